"""Forecasts from the end of a sample (lesson 09)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from volref.inputs import Array, Data, as_count, as_generator, calendar_days_of
from volref.means.base import Mean, NotAvailable
from volref.mle.likelihood import Point
from volref.model import Model
from volref.results import plausibility
from volref.variance.base import VarianceProcess
from volref.variance.regressor_data import by_name
from volref.variance.regressors import WithRegressors

METHODS = ("analytic", "simulation", "bootstrap")


def _by_horizon(values: Array, name: str) -> pd.Series:
    return pd.Series(values, index=pd.RangeIndex(1, len(values) + 1, name="horizon"), name=name)


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """What is expected on each of the days ahead, indexed by horizon from 1.

    A part that the model cannot give raises a ValueError that says what would. ``notes`` gives any
    reasons not to rely on the forecast, which are also given as warnings.
    """

    _point: Point  # for the returns divided by _scale
    _scale: float
    _mean: Mean
    _variance: Array  # a row for each path; one row, of expectations, if there are no paths
    _shocks: Array | None
    notes: tuple[str, ...] = ()

    @property
    def variance(self) -> pd.Series:
        """The expected conditional variance of each day."""
        return _by_horizon(self._variance.mean(axis=0) * self._scale**2, "variance")

    @property
    def mean(self) -> pd.Series:
        """The expected return of each day."""
        if self._shocks is not None:
            return _by_horizon(self.return_paths.mean(axis=0), "mean")
        return _by_horizon(self.expected_returns(), "mean")

    @property
    def cumulative_variance(self) -> pd.Series:
        """The variance of the total return over the first 1, 2, ... days."""
        if self._shocks is not None:
            return _by_horizon(self.return_paths.cumsum(axis=1).var(axis=0), "cumulative_variance")
        return _by_horizon(self.variances_of_totals(), "cumulative_variance")

    @property
    def variance_paths(self) -> Array:
        """The conditional variances, with a row for each simulated path."""
        self._drawn()
        return self._variance * self._scale**2

    @property
    def return_paths(self) -> Array:
        """The returns, with a row for each simulated path."""
        history = self._point.likelihood.returns
        return (
            self._mean.generate(self._theta, self._drawn(), self._variance, history) * self._scale
        )

    def quantiles(self, probabilities: ArrayLike, of: str = "variance") -> pd.DataFrame:
        """A fan of the "variance", the "returns", or the "cumulative" return: a column for each."""
        if of not in ("variance", "returns", "cumulative"):
            raise ValueError(f'of must be "variance", "returns" or "cumulative", not {of!r}.')
        paths = self.variance_paths if of == "variance" else self.return_paths
        levels: Any = np.atleast_1d(probabilities)
        fan = np.quantile(paths.cumsum(axis=1) if of == "cumulative" else paths, levels, axis=0)
        return pd.DataFrame(fan.T, index=self.variance.index, columns=levels)

    def __repr__(self) -> str:
        notes = "".join(f"\nNote: {note}" for note in self.notes)
        return f"Forecast of the variance\n{self.variance.to_string()}{notes}"

    # The analytic parts as arrays, for loops in which pandas would take most of the time.

    def expected_variances(self) -> Array:
        return self._variance[0] * self._scale**2

    def expected_returns(self) -> Array:
        history = self._point.likelihood.returns
        return self._mean.expect(self._theta, self._variance[0], history) * self._scale

    def variances_of_totals(self) -> Array:
        # Shocks are uncorrelated, and each counts in a total with all its later effects so far.
        days = self._variance.shape[1]
        effects = np.cumsum(self._mean.responses(self._theta, days))
        return np.convolve(self.expected_variances(), effects**2)[:days]

    for_users = (
        "variance",
        "mean",
        "cumulative_variance",
        "variance_paths",
        "return_paths",
        "quantiles",
    )

    @property
    def _theta(self) -> Array:
        return self._point.likelihood.model.split(self._point.theta)[0]

    def _drawn(self) -> Array:
        if self._shocks is None:
            raise NotAvailable('An analytic forecast has no paths. Use method="simulation".')
        return self._shocks


@np.errstate(all="ignore")  # the notes report an overflow
def forecast(
    point: Point,
    scale: float,
    horizon: int,
    method: str = "analytic",
    paths: int = 0,
    rng: np.random.Generator | None = None,
    regressors: Data | None = None,
    index: pd.Index | None = None,
) -> Forecast:
    """See `volref.FixedResult.forecast`."""
    model, horizon = point.likelihood.model, as_count(horizon, "horizon")
    if method not in METHODS:
        raise ValueError(f"method must be one of {METHODS}, not {method!r}.")
    mean, process = _ahead(model, regressors, horizon, index)
    theta, past, shocks = model.split(point.theta)[1], point.latest(), None
    if method == "analytic":
        # One day ahead is known exactly, and needs no expectation.
        innovations = point.innovations(point.dist) if horizon > 1 else point.dist
        variance = process.expect(theta, past, horizon, innovations)[np.newaxis]
    else:
        rng, size = as_generator(rng), (as_count(paths, "paths"), horizon)
        z = point.dist.sample(size, rng) if method == "simulation" else rng.choice(point.z, size)
        variance = np.array([process.generate(theta, row, past, point.dist) for row in z])
        shocks = np.sqrt(variance) * z
    notes = plausibility.about_forecast(variance, point, method)
    return Forecast(point, scale, mean, variance, shocks, tuple(notes))


def _ahead(
    model: Model, regressors: Data | None, days: int, index: pd.Index | None
) -> tuple[Mean, VarianceProcess]:
    """The mean and the variance process for the days after those of ``index``."""
    if not isinstance(model.variance, WithRegressors):
        return model.mean.ahead(regressors, days), model.variance
    given, seen = by_name(regressors, model.regressor_names), calendar_days_of(index)
    for name, values, labels in given.values():
        if len(values) != days or not np.isfinite(values).all():
            raise ValueError(f"The regressor {name} must have {days} finite value(s), one a day.")
        coming = calendar_days_of(labels)
        if seen is None or coming is None:
            continue
        if not coming.is_monotonic_increasing or (seen.tz == coming.tz and coming[0] <= seen[-1]):
            raise ValueError(
                f"The rows of the regressor {name} must be for the days after the sample, in "
                "order. Do not shift a lagged regressor."
            )
    of_mean = {name: given[name].values for name in model.regressors_of_mean if name in given}
    mean = model.mean.ahead(pd.DataFrame(of_mean) if of_mean else None, days)
    return mean, model.variance.ahead(given, days)
