"""Volatility measured from past returns, with nothing to estimate (lesson 01).

The value for day t uses returns up to day t-1 only, so each is a forecast. The moving window and
EWMA average squared returns, taking the daily mean to be zero.

``periods`` is the number of returns in a year: 252 days, 52 weeks or 12 months. It is never changed
for you, but dates that contradict it give a `DataWarning`.
"""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from volref.inputs import (
    TRADING_DAYS,
    Data,
    as_between,
    as_count,
    as_returns,
    check_frequency,
    like,
)
from volref.variance.garch import garch_recursion


def annualise(variance: Any, periods: float = TRADING_DAYS) -> Any:
    """Turn a variance per day (or per period) into a volatility per year."""
    if np.any(np.asarray(variance) < 0):
        raise ValueError("variance must not be negative. Pass variances, not returns.")
    return np.sqrt(np.multiply(_as_periods(periods, variance, "variance"), variance))


def _as_periods(periods: float, data: Any, name: str) -> float:
    periods = as_between(periods, "periods", 0)
    check_frequency(data, name, periods, "If each value is for one such period, pass periods={}.")
    return periods


def historical_volatility(returns: Data, periods: float = TRADING_DAYS) -> float:
    """The standard deviation of the whole sample, with divisor n, annualised."""
    r = as_returns(returns, at_least=2)
    return float(annualise(r.var(), _as_periods(periods, returns, "returns")))


def moving_window_volatility(returns: Data, window: int, periods: float = TRADING_DAYS) -> Any:
    """``sqrt(periods * mean(r[t-window : t] ** 2))``; the first ``window`` values are NaN."""
    window = as_count(window, "window")
    r = as_returns(returns, at_least=window + 1)
    variance = np.full(len(r), np.nan)
    variance[window:] = sliding_window_view(r[:-1] ** 2, window).mean(axis=1)
    return like(annualise(variance, _as_periods(periods, returns, "returns")), returns)


def ewma_variance(returns: Data, decay: float = 0.94, initial_variance: float | None = None) -> Any:
    """``s2[t] = decay * s2[t-1] + (1 - decay) * r[t-1] ** 2``, a variance per day.

    ``s2[0]`` is ``initial_variance``. Its default is the first squared return, which is the one
    place where a value uses its own day: no later value looks ahead.
    """
    decay = as_between(decay, "decay", 0, 1)
    r = as_returns(returns)
    variance = np.full(len(r), r[0] ** 2)
    if initial_variance is not None:
        variance[0] = as_between(initial_variance, "initial_variance", 0)
    # This is GARCH(1,1) with no constant and weights that sum to one (lesson 08).
    garch_recursion(
        0.0, np.array([[1 - decay]]), np.array([decay]), r[np.newaxis] ** 2, variance, 1
    )
    return like(variance, returns)
