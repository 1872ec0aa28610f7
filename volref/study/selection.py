"""Step 2: the dates and the period of the sample."""

from typing import Any

import pandas as pd

from volref.files.report import counted
from volref.inputs import check_time_order
from volref.stats.historical import annualise
from volref.study.log import say, span_of
from volref.study.sample import SHORTEST_WINDOW, Sample
from volref.study.screening import gaps_of, is_long

# For each period: pandas' name for it, and the least and most days that are usual between rows.
PERIODS = {"day": ("D", 0.9, 4), "week": ("W-FRI", 6, 8), "month": ("M", 27, 33)}


def select(prices: pd.Series, start: Any = None, end: Any = None, period: Any = None) -> Sample:
    """The prices from ``start`` to ``end``, at the last of each ``period`` if one is given."""
    check_time_order(prices, "prices")
    if not isinstance(getattr(prices, "index", None), pd.DatetimeIndex):
        raise ValueError("prices needs dates as its index, as volref.study.read gives it.")
    try:
        chosen = prices.loc[start and str(start) : end and str(end)]
    except (TypeError, ValueError, KeyError):
        raise ValueError('Write start= and end= as "2015", "2015-06-30" or None.') from None
    if len(chosen) < 3:
        raise ValueError(f"The file covers {span_of(prices)}. Choose start= and end= within it.")
    usual = gaps_of(chosen).median()
    own = next((name for name, (_, low, high) in PERIODS.items() if low <= usual <= high), None)
    period = period or own
    if period not in PERIODS or usual > PERIODS[period][2]:
        fitting = [f'"{name}"' for name, (*_, high) in PERIODS.items() if usual <= high]
        advice = f"Set period= to {' or '.join(fitting)}" if fitting else "Find daily prices"
        raise ValueError(f"The rows are usually {usual:.2g} days apart. {advice}.")
    if period != own:
        spans = chosen.index.to_period(PERIODS[period][0])
        kept = ~spans.duplicated(keep="last")
        if (chosen.index[-1] + pd.offsets.BDay()).to_period(spans.freq) == spans[-1]:
            kept[-1] = False
            say(f"The last {period} is incomplete, and is left out.")
        chosen = chosen[kept].set_axis(chosen.index[kept].normalize())
    if len(chosen) <= SHORTEST_WINDOW + 50:
        raise ValueError(
            f"There are only {counted(max(len(chosen) - 1, 0), period)} of returns. Estimation "
            f"needs {SHORTEST_WINDOW}, and a backtest needs more. Use a longer sample or file."
        )
    gaps = gaps_of(chosen)
    per_year = {"week": 52, "month": 12}.get(period) or round(365.25 / gaps[~is_long(gaps)].mean())
    if period == "day" and per_year < 200:
        raise ValueError(f'There are only {per_year} prices a year. Set period="week".')
    sample = Sample(chosen, period, per_year)
    returns = sample.returns
    say(f"{len(returns)} returns, {span_of(returns)}. One period is a {period}: {per_year} a year.")
    dates = chosen.index
    first_days = dates.day_of_week.isin([6, 0]) if period == "week" else dates.day == 1
    if period == own != "day" and first_days.mean() > 0.9:
        say(
            f"Caution: each row may be dated by the first day of its {period}. If so, its price "
            f"is from the end of that {period}. Check this before you date an event or the memo."
        )
    zeros = (returns == 0).rolling(per_year).mean() > 1 / 3
    fixed = zeros | (annualise(returns.pow(2).rolling(per_year).mean().abs(), per_year) < 1)
    if fixed.any():
        last = returns.index[fixed][-1]
        advice = "Set start= after that date, or"
        if (dates > last).sum() <= SHORTEST_WINDOW + 50:
            advice = "Too few prices follow that date, so use a later end= if you can, or"
        raise ValueError(
            f"In the year to {last:%Y-%m-%d} the price hardly moved "
            "(volatility below 1%, or over a third of returns zero), as with a peg, a suspension "
            f"or thin trading. Our models cannot measure that risk. {advice} choose another series."
        )
    return sample
