"""Value at risk and expected shortfall (lesson 13).

Both are positive for a loss, and in the units of the returns. ``level`` is the probability p of
the tail, so the "99% VaR" has ``level=0.01``. For a return with the quantile function Q::

    VaR = -Q(p)        ES = -(1 / p) * (the integral of Q from 0 to p)
"""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from volref.distributions import Distribution
from volref.fitting.rolling import rolling_fits, warn_of_failures
from volref.inputs import Array, Data, as_array, as_between, as_count, as_returns, days_of
from volref.model import DEFAULT_DIST, DEFAULT_VARIANCE
from volref.results.forecasting import Forecast
from volref.variance.base import VarianceProcess

__all__ = ["Risk", "historical", "many_day", "parametric", "rolling_var"]

METHODS = ("parametric", "historical", "filtered")


class Risk(NamedTuple):
    """The loss that is exceeded with probability ``level``, and the mean loss in that tail."""

    var: float
    es: float


def as_level(level: float) -> float:
    """A tail probability. One of a half or more is refused, as a confidence level by mistake."""
    return as_between(level, "level (the tail probability: 0.01 for a 99% VaR)", 0, 0.5)


def parametric(
    mean: float, variance: float, level: float = 0.01, dist: Distribution = DEFAULT_DIST
) -> Risk:
    """The risk of the return ``mean + sqrt(variance) * z``, where z is drawn from ``dist``.

    With q the quantile of z and f its density, z has a VaR of ``-q``. Its ES is ``f(q) / level``
    if it is normal, and ``(nu - 2 + q^2) / (nu - 1)`` times that if it is a unit-variance t.
    `SkewT` and `GED` have closed forms too.
    """
    mean, variance = as_between(mean, "mean", -np.inf), as_between(variance, "variance", 0)
    level = as_level(level)
    if not isinstance(dist, Distribution):
        raise ValueError(f"dist must be Normal() or StudentT(nu=...) or the like, not {dist!r}.")
    return _of_return(Risk(-float(dist.ppf(level)), dist.expected_shortfall(level)), mean, variance)


def _of_return(innovation: Risk, mean: float, variance: float) -> Risk:
    return Risk(*(float(math.sqrt(variance) * loss - mean) for loss in innovation))


def historical(sample: Data, level: float = 0.01) -> Risk:
    """The risk of one draw from ``sample``, with no interpolation.

    Of n values, the VaR is minus the k-th smallest, where k is ``n * level`` rounded up: NumPy's
    "inverted_cdf". The ES is minus the mean of the ``n * level`` smallest, so of 250 at 1% the two
    worst count in full and the third by half.
    """
    return _of_sample(as_returns(sample, "sample"), as_level(level))


def _tail_size(n: int, level: float, name: str) -> float:
    size = round(n * level, 9)  # or 100 * 0.07, which is 7.000000000000001, would round up to 8
    if size < 1:
        raise ValueError(
            f"{name} has {n} values, too few to show a tail of probability {level:g}. "
            f"At least {math.ceil(round(1 / level, 9))} are needed."
        )
    return size


def _of_sample(values: Array, level: float, name: str = "sample") -> Risk:
    size = _tail_size(len(values), level, name)
    tail = np.sort(values)[: math.ceil(size)]
    var = -float(tail[-1])
    return Risk(var, var + float(np.sum(tail[-1] - tail)) / size)


def many_day(forecast: Forecast, level: float = 0.01, *, horizon: int | None = None) -> Risk:
    """The risk of the total return over a simulated or bootstrapped forecast.

    It is `historical` applied to the sum of each path, or of its first ``horizon`` days.
    """
    if not isinstance(forecast, Forecast):
        raise ValueError('forecast must come from result.forecast(days, "simulation", rng=...).')
    paths = forecast.return_paths
    if horizon is not None and as_count(horizon, "horizon") > paths.shape[1]:
        raise ValueError(f"horizon is {horizon}, but the forecast has only {paths.shape[1]} days.")
    totals = as_array(paths[:, :horizon].sum(axis=1), "The simulated total return")
    return _of_sample(totals, as_level(level), "The simulated total return")


def rolling_var(
    returns: Data,
    method: str = "parametric",
    *,
    level: float = 0.01,
    window: int = 1000,
    variance: VarianceProcess = DEFAULT_VARIANCE,
    dist: Distribution = DEFAULT_DIST,
    refit_every: int = 1,
    expanding: bool = False,
    **options: Any,
) -> pd.DataFrame:
    """Each day's one-day risk from the ``window`` days before it, in a row that bears its date.

    "parametric" takes the mean, the variance and the distribution from a fitted model. "filtered"
    takes the first two, and the tail of the window's standardised residuals. "historical" takes
    the tail of the window's returns, and ignores the model. ``options`` go to `rolling_fits`.

    The columns are the ``origin``, ``var``, ``es``, the actual ``returns``, and ``exception``: was
    the loss greater than the VaR? Write ``table["var"]``, since ``table.var`` is pandas' variance.
    """
    if method not in METHODS:
        raise ValueError(f"method must be one of {METHODS}, not {method!r}.")
    level, window = as_level(level), as_count(window, "window")
    y = as_returns(returns, at_least=window + 1)
    if method != "parametric":
        _tail_size(window, level, "The window")

    rows, verdicts = [], []
    if method == "historical":
        for end in range(window, len(y)):
            rows.append(_of_sample(y[0 if expanding else end - window : end], level))
    else:
        options |= {"window": window, "refit_every": refit_every, "expanding": expanding}
        for _, result, converged in rolling_fits(returns, variance, dist=dist, **options):
            if method == "filtered":
                innovation = _of_sample(result.std_resid.to_numpy(), level)
            else:
                innovation = parametric(0.0, 1.0, level, result.dist)
            ahead = result.forecast(1)
            mean, tomorrow = ahead.expected_returns()[0], ahead.expected_variances()[0]
            rows.append(_of_return(innovation, mean, tomorrow))
            verdicts.append(converged)
    warn_of_failures(verdicts)

    dates = days_of(returns, len(y))
    table = pd.DataFrame(rows, index=dates[window:].rename("target"))
    as_array(table["es"], "The forecast of risk")  # old estimates can overflow on a new window
    table.insert(0, "origin", dates[window - 1 : -1])
    return table.assign(returns=y[window:], exception=y[window:] < -table["var"].to_numpy())
