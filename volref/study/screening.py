"""Step 3: which returns may be false, by their size or by the time that they cover."""

import numpy as np
import pandas as pd

from volref.files.report import counted
from volref.inputs import as_between
from volref.study.log import say

FAR = 8  # local standard deviations
LARGE = 25  # percent, whatever the volatility


def gaps_of(prices: pd.Series) -> pd.Series:
    """The calendar days that each return covers."""
    return prices.index.to_series().diff().iloc[1:] / pd.Timedelta(days=1)


def is_long(gaps: pd.Series) -> pd.Series:
    """Which gaps are longer than a holiday."""
    return gaps > max(25, 1.5 * gaps.median())


def suspicious(
    returns: pd.Series, prices: pd.Series, period: str, limit: float | None
) -> pd.Series:
    """The reason to doubt each return that has one, by date."""
    # For normal returns, the standard deviation is 1.48 times the median magnitude.
    # Zeros are left out, or a suspension would make the days around it look extreme.
    moved = returns.abs().where(returns != 0)
    local = 1.48 * moved.rolling(61, center=True, min_periods=1).median()
    local = local.clip(lower=moved.median())
    doubts = pd.Series("", index=returns.index)
    doubts[returns.abs() > FAR * local] = f"far larger than nearby {period}s"
    doubts[returns.abs() > LARGE] = "large enough for a split"
    gaps = gaps_of(prices)
    moves = np.abs(100 * np.expm1(returns / 100))
    if period == "day" and limit is None:
        for usual in (5, 10, 20, 30):
            at, around = (((moves - usual).abs() < reach).sum() for reach in (0.1, 1))
            if at >= 4 and at > 0.4 * around:  # by chance, a tenth would be
                raise ValueError(
                    f"On {at} days the price moved by almost exactly {usual}%, as under a "
                    f"price limit. Set limit={usual}, or limit=0 if the market has none."
                )
    elif period == "day" and limit:
        reached = int(((moves - as_between(limit, "limit", 0)).abs() < 0.1).sum())
        say(f"The price closed at the {limit:g}% limit on {counted(reached, 'day')}.")
        doubts[moves > limit + 0.3] = "beyond the price limit"  # prices are rounded
    for date in returns.index.intersection(gaps.index[is_long(gaps)]):
        doubts[date] = f"{doubts[date]}, covers {gaps[date]:.0f} days".lstrip(", ")
    return doubts[doubts != ""]
