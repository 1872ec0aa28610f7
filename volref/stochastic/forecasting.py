"""Forecasts of stochastic volatility for any number of days ahead (lesson 19).

If the last day's log variance is normal with mean m and variance P, then h days later it is normal
with::

    mean = level + phi^h (m - level)
    variance = phi^(2h) P + sigma_eta^2 (1 - phi^(2h)) / (1 - phi^2)

and the expected variance is ``exp(mean + variance / 2)``. The Kalman filter gives one such normal.
The grid filter and the sampler give many points, each with P = 0, so the forecast is a mixture.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

from volref.inputs import Array, as_between, as_count
from volref.tables import Summarised, Table


class LastState(NamedTuple):
    """The last day's log variance, as a mixture of normals. Each may have its own parameters."""

    weights: Array
    mean: Array | float
    variance: Array | float
    level: Array | float
    phi: Array | float
    sigma_eta: Array | float

    def ahead(self, days: int) -> tuple[Array, Array]:
        """Each component's mean and variance, ``days`` later."""
        decay = np.power(self.phi, days)
        added = self.sigma_eta**2 * (1 - decay**2) / (1 - self.phi**2)
        return self.level + decay * (self.mean - self.level), decay**2 * self.variance + added

    def expected_variance(self, days: int) -> float:
        mean, variance = self.ahead(days)
        return float(np.sum(self.weights * np.exp(mean + variance / 2)))

    def variance_quantile(self, days: int, probability: float) -> float:
        mean, variance = self.ahead(days)
        sd = np.sqrt(variance)

        def excess(x: float) -> float:
            return float(np.sum(self.weights * special.ndtr((x - mean) / sd)) - probability)

        # A mixture's quantile lies between those of its components.
        each = mean + sd * special.ndtri(probability)
        return float(np.exp(optimize.brentq(excess, each.min() - 1, each.max() + 1, xtol=1e-7)))


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Summarised):
    """What is expected on each of the days ahead, indexed by horizon from 1, as for GARCH."""

    _state: LastState
    _horizons: pd.RangeIndex

    @property
    def variance(self) -> pd.Series:
        """The expected variance of each day."""
        expected = [self._state.expected_variance(days) for days in self._horizons]
        return pd.Series(expected, self._horizons, name="variance")

    @property
    def cumulative_variance(self) -> pd.Series:
        """The variance of the total return over the first 1, 2, ... days."""
        return self.variance.cumsum().rename("cumulative_variance")

    def quantiles(self, probabilities: ArrayLike) -> pd.DataFrame:
        """Quantiles of each day's variance, with a column for each of the ``probabilities``."""
        columns = [as_between(p, "A probability", 0, 1) for p in np.ravel(probabilities).tolist()]
        rows = [[self._state.variance_quantile(h, p) for p in columns] for h in self._horizons]
        return pd.DataFrame(rows, self._horizons, columns)

    def summary(self) -> Table:
        """The variance of each day, and of the total return."""
        return Table({"variance": self.variance, "cumulative_variance": self.cumulative_variance})


@dataclass(frozen=True, eq=False, repr=False)
class Forecaster:
    """A result that knows the distribution of the last day's log variance."""

    _last: LastState | None = field(default=None, kw_only=True)

    def forecast(self, horizon: int = 1) -> Forecast:
        """The variance on each of the ``horizon`` days after the last observation."""
        if self._last is None:
            raise ValueError(
                "This result does not hold its last day's state, as when it was saved by an "
                "earlier release. Run the filter or the fit again."
            )
        days = pd.RangeIndex(1, as_count(horizon, "horizon") + 1, name="horizon")
        return Forecast(self._last, days)
