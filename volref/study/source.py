"""Step 1: prices from a file or a Series, or an index compounded from returns."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from volref.files import read_prices, read_returns
from volref.files.report import listed
from volref.inputs import check_not_prices, check_time_order, dates_of
from volref.study.log import say

HOLDS = ("prices", "percent returns", "decimal returns")
HOLDS_LOGS = ("percent log returns", "decimal log returns")


def read(
    source: str | Path | pd.Series, holds: str = "prices", invert: bool = False, **options: Any
) -> pd.Series:
    """Prices from a file or a dated Series. Returns are compounded into an index from 100.

    ``invert`` gives 1 / price: an exchange rate as the holder of the other currency sees it.
    """
    if isinstance(source, pd.DataFrame):
        raise ValueError(f"Choose one column of this table: add [{source.columns[0]!r}] to it.")
    if holds not in HOLDS + HOLDS_LOGS:
        raise ValueError(f"holds= must be one of {listed(map(repr, HOLDS + HOLDS_LOGS))}.")
    if isinstance(source, pd.Series):
        dates = dates_of(source)
        values = (source if dates is None else source.set_axis(dates)).dropna().sort_index()
        check_time_order(values, "the series")
    else:
        try:
            values = (read_prices if holds == "prices" else read_returns)(source, **options)
        except ValueError as error:
            text = str(error).replace("Use read_returns", 'Set holds="percent returns"')
            text = text.replace("Use read_prices and then log_returns", 'Set holds="prices"')
            raise ValueError(text) from None
    if not isinstance(values.index, pd.DatetimeIndex) or len(values) < 3:
        raise ValueError("The series needs dates, and more than two rows. Choose another file.")
    if holds != "prices":
        values = _compounded(values, holds)
    if (values <= 0).any():
        raise ValueError(
            f"Prices are zero or negative as late as {values.index[values <= 0][-1]:%Y-%m-%d}, "
            "so they have no log returns. Export later dates, or prices adjusted by ratios."
        )
    if invert:
        say("The study uses 1 / price, so a rise in the quoted price is a loss.")
    return 1 / values if invert else values


def _compounded(returns: pd.Series, holds: str) -> pd.Series:
    check_not_prices(returns.to_numpy(dtype=float), "the series")
    typical, percent = returns.abs().median(), holds.startswith("percent")
    decimals = returns / 100 if percent else returns
    lost_all = holds in HOLDS and decimals.min() <= -1
    if lost_all or (0 < typical < 0.03 if percent else typical > 0.2):
        raise ValueError(
            f"These do not look like {holds}: the median magnitude is {typical:.2g}, and the "
            f"lowest value is {returns.min():.3g}. Check holds= and column=."
        )
    index = 100 * np.exp((decimals if holds in HOLDS_LOGS else np.log1p(decimals)).cumsum())
    say(f"The {holds} are compounded into a price index that starts at 100.")
    before = returns.index[0] - returns.index.to_series().diff().median()
    return pd.concat([pd.Series([100.0], index=[before]), index]).rename(returns.name)
