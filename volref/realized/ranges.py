"""Variance from a day's open, high, low and close (lesson 17).

With ``u``, ``d`` and ``c`` the percent log returns from the open to the high, the low and the
close, every result is in percent squared a day. Only `yang_zhang` includes the night.

The formulas suppose that the price is watched without a break. A high and a low taken from
separate trades, or from an index whose members trade at different times, are too close together,
and the estimates are then too low.
"""

import numpy as np
import pandas as pd

from volref.inputs import as_array, as_count, position

COLUMNS = ("open", "high", "low", "close")


def parkinson(ohlc: pd.DataFrame) -> pd.Series:
    """Parkinson's (1980) ``(u - d)^2 / (4 ln 2)``, for each day. It assumes no drift."""
    u, d, _ = _from_the_open(ohlc)
    return ((u - d) ** 2 / (4 * np.log(2))).rename("parkinson")


def garman_klass(ohlc: pd.DataFrame) -> pd.Series:
    """Garman and Klass's (1980) ``(u - d)^2 / 2 - (2 ln 2 - 1) c^2``. It assumes no drift."""
    u, d, c = _from_the_open(ohlc)
    return ((u - d) ** 2 / 2 - (2 * np.log(2) - 1) * c**2).rename("garman_klass")


def rogers_satchell(ohlc: pd.DataFrame) -> pd.Series:
    """Rogers and Satchell's (1991) ``u (u - c) + d (d - c)``, which is unbiased with any drift.

    It is zero on a day that opens at one extreme and closes at the other.
    """
    u, d, c = _from_the_open(ohlc)
    return (u * (u - c) + d * (d - c)).rename("rogers_satchell")


def overnight_returns(ohlc: pd.DataFrame) -> pd.Series:
    """The percent log return from each close to the next open, dated by the open.

    The first day has NaN. Many exact zeros mean that the source copies the close into the open,
    as the bundled S&P 500 does on most days before 2006.
    """
    prices = _prices(ohlc)
    return (100 * np.log(prices["open"] / prices["close"].shift())).rename("overnight")


def yang_zhang(ohlc: pd.DataFrame, window: int = 21) -> pd.Series:
    """Yang and Zhang's (2000) variance of a whole day, over the ``window`` days ending at each::

        var(overnight) + k var(c) + (1 - k) mean(rogers_satchell)
        k = 0.34 / (1.34 + (window + 1) / (window - 1))

    The two variances divide by ``window - 1``. A row includes its own day, so it is a measurement
    and not a forecast. The first ``window`` rows are NaN, since the first day has no night.
    """
    window, (_, _, c) = as_count(window, "window", at_least=2), _from_the_open(ohlc)
    if len(c) <= window:
        raise ValueError(f"ohlc has {len(c)} days, and a window of {window} needs {window + 1}.")
    k = 0.34 / (1.34 + (window + 1) / (window - 1))
    day = k * c.rolling(window).var() + (1 - k) * rogers_satchell(ohlc).rolling(window).mean()
    return (overnight_returns(ohlc).rolling(window).var() + day).rename("yang_zhang")


def _from_the_open(ohlc: pd.DataFrame) -> tuple[pd.Series, pd.Series, pd.Series]:
    prices = _prices(ohlc)
    u, d, c = (100 * np.log(prices[name] / prices["open"]) for name in COLUMNS[1:])
    return u, d, c


def _prices(ohlc: pd.DataFrame) -> pd.DataFrame:
    """The four columns, whatever the case of their names, once they are known to make sense."""
    names = _field_names(ohlc.columns) if isinstance(ohlc, pd.DataFrame) else []
    if any(names.count(name) != 1 for name in COLUMNS):
        raise ValueError(
            "ohlc must be a DataFrame with one column each called open, high, low and close, like "
            "volref.datasets.sp500_ohlc()."
        )
    columns = {name: as_array(ohlc.iloc[:, names.index(name)], f"the {name}") for name in COLUMNS}
    prices = pd.DataFrame(columns, index=ohlc.index)
    ends = prices[["open", "close"]]
    outside = (ends.max(axis=1) > prices["high"]) | (ends.min(axis=1) < prices["low"])
    for faulty, fault, cure in [
        (prices.min(axis=1) <= 0, "A price is not positive", "Pass prices, not logs or returns"),
        (outside, "The open or close is outside the range", "Adjust all four prices alike"),
    ]:
        if faulty.any():
            first = position(int(faulty.argmax()), ohlc.index)
            raise ValueError(
                f"{fault} on {faulty.sum()} day(s), the first at {first}. {cure}, or drop the rows."
            )
    return prices


def _field_names(columns: pd.Index) -> list[str]:
    """yfinance gives two levels, the field and the ticker, in either order."""
    levels = [
        [str(name).strip().lower() for name in columns.get_level_values(level)]
        for level in range(columns.nlevels)
    ]
    names = max(levels, key=lambda level: len(set(level) & set(COLUMNS)))
    if len(levels) > 1:
        at = levels.index(names)
        assets = columns[np.isin(names, COLUMNS)].droplevel(at).unique()
        if len(assets) > 1:
            raise ValueError(
                f"ohlc holds {len(assets)} assets. Choose one, as with "
                f"ohlc.xs({assets[0]!r}, axis=1, level={int(at == 0)})."
            )
    return names
