"""Implied variance against the variance that followed.

Unlike the option formulas, these work in the units of the VIX and of the course's returns: percent.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from volref.inputs import Data, as_array, as_count, as_returns, check_frequency, like
from volref.stats.least_squares import long_run_covariance
from volref.stats.returns import TRADING_DAYS
from volref.tables import Summarised, Summary, Table, number


def future_variance(returns: Data, horizon: int = 21) -> Any:
    """``(252 / h) (r[t+1]^2 + ... + r[t+h]^2)``, dated by its *origin* t.

    It looks ahead on purpose: it is the outcome against which a forecast made on day t is scored.
    No mean is subtracted, and the last ``horizon`` days are NaN.
    """
    horizon = as_count(horizon, "horizon")
    squares = as_returns(returns, at_least=horizon + 1) ** 2
    check_frequency(returns, "returns")
    ahead = TRADING_DAYS * sliding_window_view(squares[1:], horizon).mean(axis=1)
    return like(np.concatenate([ahead, np.full(horizon, np.nan)]), returns)


@dataclass(frozen=True, eq=False, repr=False)
class VariancePremium(Summarised):
    """What `variance_premium` returns, in percent squared a year.

    ``daily`` has the ``implied`` and ``realised`` variance and their difference, the ``premium``,
    for each origin. ``std_error`` is Newey and West's for the ``mean`` premium, with ``lags``.
    """

    daily: pd.DataFrame
    mean: float
    std_error: float
    lags: int

    def summary(self) -> Summary:
        """The mean premium and its standard error, and the range of each daily series."""
        facts = {
            "Origins": len(self.daily),
            "Mean": number(self.mean),
            f"Standard error ({self.lags} lags)": number(self.std_error),
            "Positive": f"{(self.daily['premium'] > 0).mean():.0%}",
        }
        table = Table(self.daily.agg(["mean", "median", "min", "max"]).T)
        return Summary("Variance risk premium (%² a year)", facts, table, ())


def variance_premium(
    index: pd.Series, returns: pd.Series, horizon: int = 21, lags: int | None = None
) -> VariancePremium:
    """The square of a volatility ``index`` such as the VIX, minus `future_variance`.

    Both series are dated and in percent. The origins are the dates that they share and that have
    ``horizon`` later returns. A positive premium means that variance was sold for more than it
    turned out to be; some papers reverse the sign. Neighbouring outcomes overlap, so ``lags``
    defaults to twice the horizon.
    """
    for name, series in [("index", index), ("returns", returns)]:
        if not isinstance(series, pd.Series) or series.index.has_duplicates:
            raise ValueError(f"{name} must be a Series with one value for each date.")
    implied = like(as_array(index, "index"), index)
    if implied.min() <= 0:
        raise ValueError("index must be a positive volatility. Are the two series swapped?")
    realised = future_variance(returns, horizon).dropna()
    dates = implied.index.intersection(realised.index)
    lags = 2 * horizon if lags is None else as_count(lags, "lags", at_least=0)
    if len(dates) <= lags + 1:
        raise ValueError(
            f"index and returns share {len(dates)} dates with {horizon} later returns, which is "
            f"too few for {lags} lags. Pass longer series, on the same calendar."
        )
    daily = pd.DataFrame({"implied": implied.loc[dates] ** 2, "realised": realised.loc[dates]})
    if not 0.01 < daily["realised"].mean() / daily["implied"].mean() < 100:
        raise ValueError(
            "Implied and realised volatility differ more than tenfold. Give index in percent a "
            "year, and returns in percent a day."
        )
    daily["premium"] = gap = daily["implied"] - daily["realised"]
    error = np.sqrt(long_run_covariance(gap - gap.mean(), lags).item() / len(gap))
    return VariancePremium(daily, float(gap.mean()), float(error), lags)
