"""Regressors in the variance equation, often called GARCH-X (lesson 10)::

    s2[t] = omega + ... + sum_k c_k x[t-1, k] + sum_m c_m d[t, m]

The dots are the terms of GARCH or GJR. In EGARCH the left side is ``ln s2[t]``. Each ``x`` is
*lagged*: it is observed at the close, like the VIX or the day's range, and acts on the next day.
Each ``d`` acts on the *same day*, and so must be known in advance, like a dummy for Mondays.

The regressors only move the intercept. So the process runs with the intercept that their means
give it, plus a shift on each day, and the loops are those of the plain process.
"""

import copy
from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd

from volref.distributions import Distribution, Innovations
from volref.inputs import Array, Data, Params, dates_of
from volref.numerics.constraints import OMEGA_POSITIVE, Constraint
from volref.variance.base import State, VarianceProcess
from volref.variance.egarch import EGARCH
from volref.variance.garch import GARCH
from volref.variance.presample import Presample
from volref.variance.regressor_data import Column, as_columns, autoregression, warn_of_look_ahead
from volref.variance.sensitivity import Sensitivity

# Each regressor that is not a dummy doubles the number of constraints that keep a GARCH positive.
MOST_CONTINUOUS = 10
# Below this standard deviation, the optimiser takes the slope of a regressor to be unidentified.
SMALLEST = 1e-7


class WithRegressors(VarianceProcess):
    """An ARCH, GARCH, GJR or EGARCH ``process`` with a slope ``c_name`` for each regressor.

    ``lagged`` and ``same_day`` are each a series, or a table with a column for each regressor. Date
    every row by the day that it describes, and do not shift it. Rows are matched to the returns by
    date, so there may be more of them; without dates, the lengths must be equal.

    >>> import volref
    >>> vix = volref.datasets.vix()
    >>> returns = volref.log_returns(volref.datasets.sp500())["2015":"2018"]
    >>> process = volref.WithRegressors(volref.GJR(), lagged=vix**2 / 252)
    >>> volref.fit(returns, process).model.names
    ('mu', 'omega', 'alpha1', 'gamma1', 'beta1', 'c_vix')

    Before the first day, a lagged regressor is at its sample mean. The long-run variance and the
    news impact curve hold all regressors at their means. Persistence and half-life describe the
    effect of a shock when the regressors do not respond to it.

    Except in EGARCH, a fit keeps the intercept positive for all values from zero to those seen. A
    slope may be negative within that limit.
    """

    def __init__(
        self, process: VarianceProcess, *, lagged: Data | None = None, same_day: Data | None = None
    ) -> None:
        if not isinstance(process, GARCH | EGARCH):
            raise ValueError(
                f"Regressors can be added to ARCH(), GARCH(), GJR() or EGARCH(), not {process!r}."
            )
        if lagged is None and same_day is None:
            raise ValueError(
                "Give lagged= for regressors that are observed at the close, such as the VIX, or "
                "same_day= for those that are known in advance, such as a dummy for Mondays."
            )
        self.process, self.kinked = process, process.kinked
        self._columns = [] if lagged is None else as_columns(lagged, "lagged")
        self._lagged = len(self._columns)
        self._columns += [] if same_day is None else as_columns(same_day, "same_day")
        self.regressor_names = tuple(column.name for column in self._columns)
        if len(set(self.regressor_names)) < len(self._columns):
            raise ValueError(f"Two regressors have the same name: {self.regressor_names}.")

        # Until there are returns, there are no days. Each array has a row for each regressor.
        self._means = np.array([x[np.isfinite(x)].mean() for _, x, _ in self._columns])
        self._observed = self._acting = np.empty((len(self._columns), 0))
        self._upcoming: list[Array] = []

    def __repr__(self) -> str:
        return f"WithRegressors({self.process!r}, {', '.join(self.regressor_names)})"

    @property
    def label(self) -> str:
        return f"{self.process.label} with {' and '.join(self.regressor_names)}"

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.process.names, *(f"c_{name}" for name in self.regressor_names))

    def forecast(
        self, params: Params, next_variance: float, horizon: int, dist: Distribution | None = None
    ) -> Array:
        """Not available, since it depends on the regressors: use the ``forecast`` of a fit."""
        raise ValueError(
            f"A forecast of {self.label} depends on the regressors' latest values. Use the "
            "forecast of a result of volref.fit or volref.fix."
        )

    # Which value acts on which day

    def over(self, returns: Array, dates: pd.Index | None) -> "WithRegressors":
        observed, upcoming = zip(*(x.on(len(returns), dates) for x in self._columns), strict=True)
        for name, x in list(zip(self.regressor_names, observed, strict=True))[self._lagged :]:
            warn_of_look_ahead(name, x, returns)
        return self._with_days(np.array(observed), list(upcoming))

    def _with_days(self, observed: Array, upcoming: list[Array]) -> "WithRegressors":
        new = copy.copy(self)
        new._observed, new._upcoming, new._means = observed, upcoming, observed.mean(axis=1)
        new._acting = self._delayed(observed, new._means)
        return new

    def _delayed(self, values: Array, before: Array) -> Array:
        acting, lagged = values.copy(), slice(self._lagged)
        acting[lagged, 0], acting[lagged, 1:] = before[lagged], values[lagged, :-1]
        return acting

    def window(self, begin: int, end: int) -> "WithRegressors":
        upcoming = zip(self._observed[:, end:], self._upcoming, strict=True)
        return self._with_days(self._observed[:, begin:end], [np.append(*x) for x in upcoming])

    def reapplied(
        self, returns: Array, dates: pd.Index | None, given: Mapping[str, Column]
    ) -> "WithRegressors":
        """Over other returns, with the same values before the first day as in the fit."""
        new = copy.copy(self)
        new._columns = [given.get(column.name, column) for column in self._columns]
        for name, _, own in new._columns:
            # Positions start again in new data, so only dates can show which rows belong to them.
            if name not in given and (dates_of(dates) is None or dates_of(own) is None):
                raise ValueError(f"Without dates, give the new values of {name} as regressors=.")
        new = new.over(returns, dates)
        new._means, new._acting = self._means, self._delayed(new._observed, self._means)
        return new

    def after_burn_in(self, days: int) -> "WithRegressors":
        """With ``days`` more at the start, on which the regressors are at their means."""
        new = copy.copy(self)
        new._acting = np.hstack([np.outer(self._means, np.ones(days)), self._acting])
        return new

    def ahead(self, given: Mapping[str, Column], days: int) -> "WithRegressors":
        """This process for the ``days`` after the sample, with any ``given`` values for them."""
        future = np.empty((len(self._columns), days))
        for row, name in enumerate(self.regressor_names):
            if name in given:
                future[row] = given[name].values
            elif row < self._lagged:  # its later rows, if it has any, were not yet known
                future[row] = autoregression(self._observed[row], days) if days > 1 else np.nan
            elif len(known := self._upcoming[row][:days]) == days and np.isfinite(known).all():
                future[row] = known
            else:
                raise ValueError(
                    f"The variance depends on the regressor {name} on each of the next {days} "
                    "day(s). Give those values as forecast(regressors=...)."
                )
        new = copy.copy(self)
        new._acting = self._delayed(future, self._observed[:, -1])
        return new

    def require_identified(self, sample: str) -> None:
        centred = self._acting - self._means[:, np.newaxis]
        sizes = np.abs(self._acting).max(axis=1, keepdims=True).clip(1e-300)
        for count, name in enumerate(self.regressor_names, start=1):
            if np.linalg.matrix_rank(centred[:count] / sizes[:count], tol=1e-9) < count:
                raise ValueError(
                    f"In {sample}, the regressor {name} is constant, or a combination of the "
                    "others and the intercept, so its slope cannot be estimated."
                )
            if (size := centred[count - 1].std()) < SMALLEST:
                raise ValueError(
                    f"In {sample}, the regressor {name} varies by only {size:.1g}, which "
                    f"is too little for the search. Multiply it by 1e{-np.log10(size):.0f}."
                )

    # The plain process, with a moving intercept

    def _plain(self, theta: Array) -> Array:
        """The parameters of ``process``, with the regressors at their means."""
        plain = theta[: -len(self._columns)].copy()
        plain[0] += theta[len(plain) :] @ self._means
        return plain

    def _shifted(self, theta: Array, past: State, days: int) -> State:
        if days != self._acting.shape[1]:
            raise ValueError(f"There are {days} days, but regressors for {self._acting.shape[1]}.")
        slopes = theta[-len(self._columns) :]
        return past._replace(shift=slopes @ self._acting - slopes @ self._means)

    def at_means(self, theta: Array) -> tuple[VarianceProcess, Array]:
        return self.process, self._plain(theta)

    def validate(self, theta: Array) -> None:
        self.process.validate(self._plain(theta))

    def constraints(self) -> list[Constraint]:
        found = self.process.constraints()
        if OMEGA_POSITIVE not in found:
            return found
        note = (
            "The intercept is on its lower bound, next to zero, at some values of the regressors. "
            "EGARCH has no such bound."
        )
        slopes = self.names[len(self.process.names) :]
        for corner in _corners(self._acting):
            weights = {"omega": 1.0, **dict(zip(slopes, corner, strict=True))}
            found += [Constraint(weights, OMEGA_POSITIVE.minimum, note)] if corner.any() else []
        return found

    def starts(self) -> list[Array]:
        none = np.zeros(len(self._columns))
        return [np.concatenate([start, none]) for start in self.process.starts()]

    def further_starts(self) -> list[Array]:
        return [np.pad(start, (0, len(self._columns))) for start in self.process.further_starts()]

    def rescale(self, theta: Array, scale: float) -> Array:
        own = len(self.process.names)
        factor = 1.0 if isinstance(self.process, EGARCH) else scale**2
        return np.concatenate([self.process.rescale(theta[:own], scale), theta[own:] * factor])

    def past(self, theta: Array, eps: Array, rule: Presample, dist: Distribution) -> State:
        return self.process.past(self._plain(theta), eps, rule, dist)

    def run(self, theta: Array, eps: Array, past: State, dist: Distribution) -> tuple[Array, State]:
        return self.process.run(self._plain(theta), eps, self._shifted(theta, past, len(eps)), dist)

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
        plain = self.process.derivatives(self._plain(theta), eps, d_eps, state, rule, dist, shapes)
        omega, end = len(d_eps), len(d_eps) + len(self.process.names)
        # A slope acts as omega does, in proportion to its regressor's mean, and through the shift.
        slopes = self._acting + np.outer(self._means, plain.direct[omega] - 1)
        return plain._replace(direct=np.vstack([plain.direct[:end], slopes, plain.direct[end:]]))

    def generate(self, theta: Array, z: Array, past: State, dist: Distribution) -> Array:
        shifted = self._shifted(theta, past, len(z))
        return self.process.generate(self._plain(theta), z, shifted, dist)

    def expect(self, theta: Array, past: State, horizon: int, dist: Innovations) -> Array:
        shifted = self._shifted(theta, past, horizon)
        return self.process.expect(self._plain(theta), shifted, horizon, dist)

    def carry_over(self, theta: Array, dist: Innovations) -> Array:
        return self.process.carry_over(self._plain(theta), dist)

    def long_run(self, theta: Array, dist: Innovations) -> float:
        return self.process.long_run(self._plain(theta), dist)


def _corners(x: Array) -> Array:
    """The extreme values of the regressors, a row for each combination.

    A linear intercept is positive between them if it is positive at each. Dummies count only in
    the combinations that occur: no day is both a Monday and a Friday.
    """
    is_dummy = ((x == 0) | (x == 1)).all(axis=1)
    if (~is_dummy).sum() > MOST_CONTINUOUS:
        raise ValueError(
            f"GARCH and GJR take at most {MOST_CONTINUOUS} regressors that are not dummies. "
            "EGARCH takes any number."
        )
    patterns = np.unique(x[is_dummy].T, axis=0) if is_dummy.any() else np.empty((1, 0))
    ends = [(row.min(initial=0.0), row.max(initial=0.0)) for row in x[~is_dummy]]
    corners = np.empty((len(patterns) * 2 ** len(ends), len(x)))
    for corner, (pattern, extremes) in zip(corners, product(patterns, product(*ends)), strict=True):
        corner[is_dummy], corner[~is_dummy] = pattern, extremes
    return corners
