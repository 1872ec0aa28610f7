"""What every variance process offers to its users, and what it owes to the estimator."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from volref.distributions import Distribution, Innovations, named_in
from volref.inputs import (
    Array,
    Data,
    Params,
    as_array,
    as_between,
    as_count,
    as_params,
    as_returns,
    index_of,
    like,
    warn,
)
from volref.numerics.constraints import Constraint
from volref.variance.presample import Presample, settle
from volref.variance.sensitivity import Sensitivity


class Path(NamedTuple):
    """A simulated path: ``shocks[t] = sqrt(variance[t]) * z[t]``."""

    shocks: Array
    variance: Array


class State(NamedTuple):
    """The days that a recursion reads, oldest first.

    ``level`` is what the equation is written in (the variance, or its log), and ``news`` has one
    row for each function of the shock that enters it. A positive ``first`` dictates the variance
    of the next day, in place of the equation. ``shift`` is what regressors add to the intercept on
    each of the days to come.
    """

    level: Array
    news: Array
    first: float = 0.0
    shift: Array | None = None

    def intercept(self, omega: float) -> Array | float:
        """``omega``; or, with a shift, its value at each position of the `extended` state."""
        if self.shift is None:
            return omega
        return omega + np.concatenate([np.zeros(len(self.level)), self.shift])

    def last(self, days: int) -> "State":
        return State(self.level[-days:].copy(), self.news[:, -days:].copy())

    def extended(self, days: int) -> "State":
        """A copy with room for a recursion to fill in ``days`` more."""
        known = len(self.level)
        level, news = np.empty(known + days), np.empty((len(self.news), known + days))
        level[:known], news[:, :known] = self.level, self.news
        return State(level, news, self.first)


class VarianceProcess(ABC):
    """A rule for today's variance, given the past.

    In the public methods, ``params`` is a list in the order of `names`, or anything that maps
    those names to values, such as a fit's ``params``. ``dist`` matters only to a process that
    involves moments of the innovation; it defaults to the one whose shape parameters are in
    ``params``, such as Student's t for a ``nu``, and otherwise to the normal.
    """

    for_users: ClassVar[tuple[str, ...]] = (
        "label",
        "names",
        "filter",
        "simulate",
        "forecast",
        "news_impact",
        "persistence",
        "decay_rate",
        "half_life",
        "long_run_variance",
    )
    """The public methods. The others serve the estimator, and may change."""

    kinked: bool = False
    """Whether the variance has a kink where a shock is zero."""

    regressor_names: tuple[str, ...] = ()

    @property
    @abstractmethod
    def label(self) -> str:
        """A name for tables, such as ``GARCH(1,1)``. ARCH lags come first."""

    @property
    @abstractmethod
    def names(self) -> tuple[str, ...]:
        """The names of the parameters, in order."""

    @property
    def fixed(self) -> dict[str, float]:
        """Any parameters that were given to the constructor, and so are not among `names`."""
        return {}

    def filter(
        self,
        params: Params,
        shocks: Data,
        *,
        presample: Presample = "sample",
        initial_variance: float | None = None,
        dist: Distribution | None = None,
    ) -> Any:
        """The variance of each day, from the shocks of the days before it.

        The recursion starts from ``presample`` (see `volref.variance.presample`), unless
        ``initial_variance`` gives the variance of day 0 itself.
        """
        theta, dist = self._read(params, dist)
        eps = as_returns(shocks, "shocks")
        process = self.over(eps, index_of(shocks))
        past = process._begin(theta, eps, settle(presample, eps), initial_variance, dist)
        return like(process._not_negative(process.run(theta, eps, past, dist)[0]), shocks)

    def simulate(
        self,
        params: Params,
        z: Data,
        *,
        presample: Presample = "unconditional",
        initial_variance: float | None = None,
        dist: Distribution | None = None,
    ) -> Path:
        """The shocks and variances that the innovations ``z`` produce, with nothing discarded."""
        theta, dist = self._read(params, dist)
        values = as_array(z, "z")
        process = self.over(values, index_of(z))
        return process.path(theta, values, presample, initial_variance, dist)

    def path(
        self, theta: Array, z: Array, presample: Presample, first: float | None, dist: Distribution
    ) -> Path:
        if isinstance(presample, str) and presample != "unconditional":
            raise ValueError(
                'A simulation has no sample: presample is "unconditional" or a number.'
            )
        past = self._begin(theta, z, settle(presample, z), first, dist)
        variance = self._not_negative(self.generate(theta, z, past, dist))
        return Path(np.sqrt(variance) * z, variance)

    def forecast(
        self, params: Params, next_variance: float, horizon: int, dist: Distribution | None = None
    ) -> Array:
        """Expected variances for ``horizon`` days, of which the first is ``next_variance``.

        A process with more than one lag takes the earlier days to have had that variance too. To
        forecast from data, use the ``forecast`` of a fit.
        """
        theta, dist = self._read(params, dist)
        first = as_between(next_variance, "next_variance", 0)
        past = self._begin(theta, np.empty(0), first, first, dist)
        return self.expect(theta, past, as_count(horizon, "horizon"), dist)

    def news_impact(
        self,
        params: Params,
        shocks: Data,
        variance: float | None = None,
        dist: Distribution | None = None,
    ) -> Array:
        """Tomorrow's variance for each of the possible ``shocks`` today (lesson 05).

        Today's variance is held at ``variance``, by default the long-run variance.
        """
        theta, dist = self._read(params, dist)
        process, theta = self.at_means(theta)
        if variance is None:
            variance = process.long_run(theta, dist)
            if not np.isfinite(variance):
                raise ValueError("There is no long-run variance to hold today's at: give variance.")
        today = as_between(variance, "variance", 0)
        past = process._begin(theta, np.empty(0), today, today, dist)
        two_days = (np.array([shock, 0.0]) for shock in as_array(shocks, "shocks"))
        return np.array([process.run(theta, eps, past, dist)[0][1] for eps in two_days])

    def persistence(self, params: Params, dist: Distribution | None = None) -> float:
        """The share of a deviation from the long-run level that is expected to carry over."""
        return float(self.carry_over(*self._read(params, dist)).sum())

    def decay_rate(self, params: Params, dist: Distribution | None = None) -> float:
        """The factor by which a deviation shrinks each day, in the long run.

        With one lag this is the (absolute) persistence. With more, it is the largest root of the
        recursion that the forecasts follow.
        """
        return decay_rate(self.carry_over(*self._read(params, dist)))

    def half_life(self, params: Params, dist: Distribution | None = None) -> float:
        """Days until a deviation has halved, at the `decay_rate`; inf if it never does."""
        return half_life(self.decay_rate(params, dist))

    def long_run_variance(self, params: Params, dist: Distribution | None = None) -> float:
        """The unconditional variance of the shocks; inf when persistence is one or more."""
        return self.long_run(*self._read(params, dist))

    def _read(self, params: Params, dist: Distribution | None) -> tuple[Array, Distribution]:
        theta = as_params(params, self.names, self.label)
        self.validate(theta)
        dist = named_in(params) if dist is None else dist
        if isinstance(params, Mapping | pd.Series):
            # Those of a mean or a distribution are passed over, but these are another process's.
            others = unused(params, self.names, self.fixed)
            warn_of_unused([x for x in others if x in ("delta", "d") or x[:2] == "c_"], self.label)
            if any(name in params for name in dist.names):
                dist = dist.with_shape(
                    as_params(
                        {x: params[x] for x in dist.names if x in params}, dist.names, dist.label
                    )
                )
        return theta, dist

    def _not_negative(self, variance: Array) -> Array:
        if self.regressor_names and (variance <= 0).any():
            raise ValueError(
                f"The regressors make the variance negative at position {np.argmax(variance <= 0)}."
            )
        return variance

    def _begin(
        self, theta: Array, eps: Array, rule: Presample, first: float | None, dist: Distribution
    ) -> State:
        if first is not None:
            first = as_between(first, "initial_variance", 0)
            return self.past(theta, eps, first, dist)._replace(first=first)
        if rule == "unconditional" and not decay_rate(self.carry_over(theta, dist)) < 1:
            raise ValueError(
                "Persistence is one or more, so there is no long-run level to start from. "
                "Give initial_variance."
            )
        return self.past(theta, eps, rule, dist)

    def dominant(self, theta: Array, z: Array) -> NDArray[np.bool_]:
        """Which residuals would each decide an expected variance taken over the residuals ``z``."""
        return np.zeros(len(z), dtype=bool)

    # Only a process with regressors has data of its own, and needs more than these defaults.

    def over(self, returns: Array, dates: pd.Index | None) -> "VarianceProcess":
        """This process with its regressors matched to the days of ``returns``."""
        return self

    def window(self, begin: int, end: int) -> "VarianceProcess":
        """This process for the days from ``begin`` to just before ``end``."""
        return self

    def at_means(self, theta: Array) -> tuple["VarianceProcess", Array]:
        """The plain process, and its parameters, when the regressors stay at their means."""
        return self, theta

    def require_identified(self, sample: str) -> None:  # noqa: B027 - most have no data
        """Raise ValueError if the regressors in this ``sample`` leave a slope undetermined."""

    # The rest is what a new process must supply. Here theta is a checked array in the order of
    # `names`, and rule is "sample", "unconditional" or a variance.

    def signs(self) -> list[Constraint]:
        """The constraints, besides that on omega, without which a variance could be negative."""
        return []

    def validate(self, theta: Array) -> None:
        """Raise ValueError if these parameters could give a variance that is not positive."""
        broken = {"omega": theta[0]} if theta[0] < 0 else self._broken_signs(theta, 1e-12)
        for name, value in broken.items():
            raise ValueError(f"{name} is {value:g}, and could make the variance negative.")

    def _broken_signs(self, theta: Array, rounding: float) -> dict[str, float]:
        value, broken = dict(zip(self.names, theta, strict=True)), {}
        for weights, minimum, _ in self.signs():
            if sum(weight * value[name] for name, weight in weights.items()) < minimum - rounding:
                broken[" + ".join(weights)] = sum(value[name] for name in weights)
        return broken

    @abstractmethod
    def constraints(self) -> list[Constraint]:
        """What an estimate must satisfy."""

    @abstractmethod
    def starts(self) -> list[Array]:
        """Valid parameters for shocks of unit variance: one near each likely local maximum."""

    def further_starts(self) -> list[Array]:
        """More `starts`, which are tried only when an outlier dominates the sample."""
        return []

    @abstractmethod
    def rescale(self, theta: Array, scale: float) -> Array:
        """The same process for shocks multiplied by ``scale``."""

    @abstractmethod
    def past(self, theta: Array, eps: Array, rule: Presample, dist: Distribution) -> State:
        """The days before the first."""

    @abstractmethod
    def run(self, theta: Array, eps: Array, past: State, dist: Distribution) -> tuple[Array, State]:
        """The variance of each shock, and ``past`` extended by those days."""

    @abstractmethod
    def derivatives(
        self,
        theta: Array,
        eps: Array,
        d_eps: Array,
        state: State,
        rule: Presample,
        dist: Distribution,
        shapes: int,
    ) -> Sensitivity:
        """The derivatives of each day's log variance, given the ``state`` that `run` left.

        There is a row for each parameter of the mean (as in ``d_eps``), then of the process, then
        for the ``shapes`` of the distribution that are being estimated.
        """

    @abstractmethod
    def generate(self, theta: Array, z: Array, past: State, dist: Distribution) -> Array:
        """The variances when the innovations, not the shocks, are given."""

    @abstractmethod
    def expect(self, theta: Array, past: State, horizon: int, dist: Innovations) -> Array:
        """The expected variance of each of the next ``horizon`` days."""

    @abstractmethod
    def carry_over(self, theta: Array, dist: Innovations) -> Array:
        """For each lag, its coefficient in the recursion that the expected level follows."""

    @abstractmethod
    def long_run(self, theta: Array, dist: Innovations) -> float:
        """The unconditional variance."""


def unused(params: Params, names: tuple[str, ...], fixed: Mapping[str, float]) -> list[str]:
    """The names in ``params`` that are not among ``names``, nor ``fixed`` at the same value."""
    given = dict(params) if isinstance(params, Mapping | pd.Series) else {}
    return [str(x) for x, value in given.items() if x not in names and fixed.get(x) != value]


def warn_of_unused(names: list[str], label: str) -> None:
    """Parameters that a model has no place for are most often those of another model."""
    if names:
        warn(
            f"{label} has no parameter {' or '.join(names)}, so that part of params is ignored. "
            "If they are a fit's, give its variance=, mean= and dist= too, or use the result's own "
            "methods, such as result.apply(returns)."
        )


def decay_rate(carry_over: Array) -> float:
    """The largest root, in modulus, of the recursion with these coefficients."""
    if len(carry_over) == 1:
        return abs(float(carry_over[0]))
    if abs(carry_over.sum() - 1) < 1e-14:  # one is a root, which rounding must not hide
        return max(1.0, float(np.abs(np.roots(np.r_[1.0, -carry_over])).max()))
    return float(np.abs(np.roots(np.r_[1.0, -carry_over])).max(initial=0.0))


def half_life(rate: float) -> float:
    """The h for which ``rate ** h`` is one half (lesson 08); inf when the rate is one or more."""
    if not rate >= 0:
        raise ValueError(f"A rate of decay must be zero or more, not {rate!r}.")
    if rate >= 1:
        return np.inf
    return float(np.log(0.5) / np.log(rate)) if rate > 0 else 0.0


def lag_names(**orders: int) -> tuple[str, ...]:
    """``lag_names(alpha=2, beta=1)`` is ``("alpha1", "alpha2", "beta1")``."""
    return tuple(f"{name}{lag}" for name, order in orders.items() for lag in range(1, order + 1))


def spread(total: float, lags: int) -> list[Array]:
    """Ways to share a coefficient among lags, for start values: evenly, or mostly at one end."""
    if lags <= 1:
        return [np.full(lags, total)]
    falling = 0.1 ** np.arange(lags)
    falling *= total / falling.sum()
    return [np.full(lags, total / lags), falling, falling[::-1]]
