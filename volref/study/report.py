"""Step 7: the forecast in words, beside benchmarks and with its cautions."""

import numpy as np
import pandas as pd

from volref.results.fitted import FitResult
from volref.stats.historical import annualise, ewma_variance
from volref.study.log import say, span_of

MILLION = 1e6


def print_forecast(
    name: str,
    result: FitResult,
    figures: tuple[float, float, float],
    used: pd.Series,
    level: float,
    limit: float | None,
    *,
    period: str,
    per_year: int,
    last_date: pd.Timestamp,
) -> None:
    """See `Sample.report`."""
    returns, (volatility, one, ten) = result.returns, figures
    if not 0 < one < ten < MILLION:
        raise ValueError(
            f"The VaR does not grow from one {period} to ten, so the fitted mean dominates "
            "the risk. Choose a longer window, a shorter period or a lower level."
        )
    ewma = annualise(ewma_variance(np.append(returns, 0.0))[-1], per_year)
    worst = -MILLION * np.expm1(used.min() / 100)
    one_text, ten_text, worst_text = (f"{float(f'{x:.2g}'):,.0f}" for x in (one, ten, worst))
    say(f"{name}, estimated on {span_of(returns)}, for a position of one million:")
    say(f"  volatility of the next {period}: {volatility:.1f}% a year (EWMA: {ewma:.1f}%)")
    say(f"  {100 * level:g}% VaR: {one_text} for one {period}, {ten_text} for ten {period}s")
    say(f"  worst {period} in the sample: {worst_text} lost, {used.idxmin():%Y-%m-%d}")
    say(f"  fitted mean, included in both VaRs: {result.params['mu']:.2f}% a {period}")
    notes = list(result.notes)
    if returns.index[-1] < last_date:
        notes.append("The last returns were left out, so this forecast is out of date.")
    if not 2 / 3 < volatility / ewma < 3 / 2:
        notes.append("The model's volatility is far from that of EWMA. Report both.")
    if min(volatility, ewma) < 5:
        notes.append(
            "Volatility is very low. If a central bank manages this price, the main risk is "
            "a change of policy, and the VaR does not include it."
        )
    if limit and period == "day":
        cap = MILLION * limit / 100
        less = ", less than this VaR" if cap < one else ""
        notes.append(
            f"The model ignores the price limit, which allows a loss of {cap:,.0f} a day"
            f"{less}. A fall can continue for several days with no chance to sell, so give "
            "more weight to the ten-day VaR."
        )
    for note in notes:
        say(f"Caution: {note}")
