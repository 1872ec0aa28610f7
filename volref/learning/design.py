"""What a learner is shown (lesson 20).

Every row is dated by its *origin*: it holds what was known at the close of that day.
`walk_forward` pairs it with a later day's target.
"""

import numpy as np
import pandas as pd

from volref.inputs import Data, as_array, check_not_prices, index_of, position
from volref.learning.base import variances_on

MONTH, QUARTER = 22, 66


def level(returns: Data) -> pd.Series:
    """The mean of the last 22 squared returns, on the days for which `features` has a row."""
    r = _series(returns, "returns")
    recent = _mean(r**2, MONTH)
    if not recent.all():
        raise ValueError(
            f"returns are zero on all {MONTH} days up to "
            f"{position(QUARTER - 1 + int(recent.argmin()), r.index)}, so there is no level to "
            "measure by. Drop the days on which the market was closed."
        )
    return recent.rename("level")


def features(returns: Data, *, sign: bool = False, ranges: Data | None = None) -> pd.DataFrame:
    """A row for each day from the 66th on. With m the `level`, and means over the last k days::

        log_level                         ln m
        size_1, size_5, size_66           sqrt(mean of squared returns / m)
        trend_1, trend_5, trend_22        (mean of returns) sqrt(k / m)        if sign
        range_1, range_5, range_22        sqrt(mean of ranges / m)             if ranges

    ``ranges`` is a daily variance such as `volref.realized.parkinson` gives, on the days of the
    returns and in their squared units. Only ``log_level`` depends on the units, by a constant.
    """
    r, m = _series(returns, "returns"), level(returns)
    columns = {"log_level": np.log(m)}
    columns |= {f"size_{k}": np.sqrt(_mean(r**2, k) / m) for k in (1, 5, QUARTER)}
    if sign:
        columns |= {f"trend_{k}": _mean(r, k) * np.sqrt(k / m) for k in (1, 5, MONTH)}
    if ranges is not None:
        v = _ranges(ranges, r)
        columns |= {f"range_{k}": np.sqrt(_mean(v, k) / m) for k in (1, 5, MONTH)}
    return pd.DataFrame(columns)


def news(returns: Data, *, sign: bool = False, ranges: Data | None = None) -> pd.DataFrame:
    """The inputs of a `Cell`, which needs no averages, with a row for every day.

    The one column is the ``square`` of the return or, if ``sign``, that square split into ``rise``
    and ``fall``. ``ranges``, as in `features`, adds ``range``.
    """
    r = _series(returns, "returns", 1)
    columns = {"square": r**2}
    if sign:
        columns = {"rise": r.clip(lower=0) ** 2, "fall": r.clip(upper=0) ** 2}
    if ranges is not None:
        columns["range"] = _ranges(ranges, r)
    return pd.DataFrame(columns)


def _mean(values: pd.Series, days: int) -> pd.Series:
    return values.rolling(days).mean().iloc[QUARTER - 1 :]


def _series(data: Data, name: str, at_least: int = QUARTER) -> pd.Series:
    values = as_array(data, name, at_least=at_least)
    if len(values) >= QUARTER and values.min() > 0:
        raise ValueError(f"Every value of {name} is positive. Pass returns, not prices or squares.")
    check_not_prices(values, name)
    return pd.Series(values, index=index_of(data))


def _ranges(ranges: Data, returns: pd.Series) -> pd.Series:
    return pd.Series(variances_on(ranges, "ranges", returns.index, "returns"), returns.index)
