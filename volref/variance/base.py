"""What every variance process offers to its users, and what it owes to the estimator."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd

from volref.distributions import Distribution, Innovations, Normal, StudentT
from volref.inputs import Array, Data, Params, as_array, as_between, as_count, as_params, like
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
    of the next day, in place of the equation.
    """

    level: Array
    news: Array
    first: float = 0.0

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
    involves moments of the innovation; it defaults to the normal, or to Student's t when
    ``params`` has a ``nu``.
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

    kinked: ClassVar[bool] = False
    """Whether the variance has a corner where a shock is zero."""

    @property
    @abstractmethod
    def label(self) -> str:
        """A name for tables, such as ``GARCH(1,1)``. ARCH lags come first."""

    @property
    @abstractmethod
    def names(self) -> tuple[str, ...]:
        """The names of the parameters, in order."""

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
        eps = as_array(shocks, "shocks")
        past = self._begin(theta, eps, settle(presample, eps), initial_variance, dist)
        return like(self.run(theta, eps, past, dist)[0], shocks)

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
        z = as_array(z, "z")
        if isinstance(presample, str) and presample != "unconditional":
            raise ValueError(
                'A simulation has no sample: presample is "unconditional" or a number.'
            )
        past = self._begin(theta, z, settle(presample, z), initial_variance, dist)
        variance = self.generate(theta, z, past, dist)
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
        if variance is None:
            variance = self.long_run(theta, dist)
            if not np.isfinite(variance):
                raise ValueError("There is no long-run variance to hold today's at: give variance.")
        today = as_between(variance, "variance", 0)
        past = self._begin(theta, np.empty(0), today, today, dist)
        two_days = (np.array([shock, 0.0]) for shock in as_array(shocks, "shocks"))
        return np.array([self.run(theta, eps, past, dist)[0][1] for eps in two_days])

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
        if dist is not None and not dist.names:
            return theta, dist
        if isinstance(params, Mapping | pd.Series) and "nu" in params:
            return theta, StudentT(float(params["nu"]))
        return theta, dist or Normal()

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
        """Valid parameters for shocks of unit variance: one in each region that may hold a peak."""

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
