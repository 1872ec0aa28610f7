"""Moments and correlations that describe a series of returns (lessons 01 and 07).

Every moment here divides by the number of observations, not by one fewer.
"""

import numpy as np
import pandas as pd
from scipy.linalg import solve_toeplitz

from volref.inputs import (
    Array,
    Data,
    as_count,
    as_stationary,
    as_varying,
    check_not_prices,
    require_variation,
)
from volref.tables import Table


def _standardised(x: Data, at_least: int = 2) -> Array:
    values = as_stationary(x, "the series", at_least=at_least)
    return (values - values.mean()) / values.std()


def skewness(x: Data) -> float:
    """The third central moment over the cube of the standard deviation."""
    return float(np.mean(_standardised(x) ** 3))


def kurtosis(x: Data) -> float:
    """The fourth central moment over the squared variance: 3 for a normal, not the excess."""
    return float(np.mean(_standardised(x) ** 4))


def autocorrelation(x: Data, lag: int) -> float:
    """The sample autocorrelation at one lag, with the mean and variance of the whole series."""
    lag = as_count(lag, "lag", at_least=0)
    z = _standardised(x, lag + 1)
    return float(z[lag:] @ z[: len(z) - lag] / len(z))


def acf(x: Data, lags: int) -> pd.Series:
    """Sample autocorrelations, indexed by lag from 1 to ``lags``."""
    z = _standardised(x, as_count(lags, "lags") + 1)
    index = pd.RangeIndex(1, lags + 1, name="lag")
    return pd.Series([z[k:] @ z[:-k] / len(z) for k in index], index=index, name="acf")


def pacf(x: Data, lags: int) -> pd.Series:
    """Partial autocorrelations at lags 1 to ``lags``, from the Yule-Walker equations."""
    correlations = acf(x, lags)
    rho = np.r_[1.0, correlations]
    last = [solve_toeplitz(rho[:k], rho[1 : k + 1])[-1] for k in correlations.index]
    return pd.Series(last, index=correlations.index, name="pacf")


def leverage_correlation(returns: Data, lag: int = 1) -> float:
    """Pearson's correlation of the return ``r[t]`` with the square ``r[t + lag] ** 2``.

    It is negative when falls are followed by more volatility than rises. A negative ``lag`` asks
    the opposite question: whether volatility tells the sign of later returns.
    """
    r = as_varying(returns, "returns", at_least=3)
    check_not_prices(r, "returns")
    lag = as_count(lag, "lag", at_least=3 - len(r))
    pairs = len(r) - abs(lag)
    if pairs < 3:
        raise ValueError(f"lag {lag} leaves fewer than 3 pairs of the {len(r)} returns.")
    signed, squared = r[max(-lag, 0) :][:pairs], r[max(lag, 0) :][:pairs] ** 2
    require_variation(signed, "returns")
    require_variation(squared, "the square of returns")
    return float(np.corrcoef(signed, squared)[0, 1])


def describe(returns: Data) -> Table:
    """Size, moments and extremes: one row for a series, or one for each column of a frame."""
    if isinstance(returns, pd.DataFrame):
        columns = list(returns.items())
    else:
        columns = [(getattr(returns, "name", None) or "returns", returns)]
    rows = []
    for name, column in columns:
        r = as_varying(column, str(name))
        check_not_prices(r, str(name))
        z = (r - r.mean()) / r.std()
        rows.append([len(r), r.mean(), r.std(), np.mean(z**3), np.mean(z**4), r.min(), r.max()])
    headings = ["n", "mean", "sd", "skewness", "kurtosis", "min", "max"]
    return Table(rows, index=[name for name, _ in columns], columns=headings)
