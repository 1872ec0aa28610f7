"""Realised variance and covariance, from returns within the day (lesson 17).

``returns`` is one day's intraday returns, for which the result is a number, or a table with a row
for each day, for which it has a value for each row, and is dated if the table is. Variances are in
the square of the returns' units.
"""

from typing import Any

import numpy as np
import pandas as pd

from volref.inputs import (
    Array,
    Data,
    as_count,
    as_returns,
    check_not_prices,
    dates_of,
    position,
    require_same_dates,
    warn,
)

LONGEST_CLIMB = 30  # no day's returns are all above 1% for more intervals than this


def coarsen(returns: Data, step: int) -> Any:
    """Returns over ``step`` intervals at a time. Any left over at the close make a shorter last."""
    rows, step = as_days(returns), as_count(step, "step")
    return as_given(np.add.reduceat(rows, np.arange(0, rows.shape[1], step), axis=1), returns)


def realized_variance(returns: Data, step: int = 1) -> Any:
    """The sum of the day's squared returns, after `coarsen`. No mean is removed."""
    return by_day((as_days(coarsen(returns, step)) ** 2).sum(axis=1), returns)


def realized_covariance(first: Data, second: Data, step: int = 1) -> Any:
    """The sum of the products of two assets' returns over the same intervals, after `coarsen`.

    If the assets trade at different moments it shrinks towards zero with the interval, which is the
    Epps (1979) effect. `hayashi_yoshida` does not.
    """
    a, b = (coarsen(rows, step) for rows in _pair(first, second))
    return by_day((a * b).sum(axis=1), first)


def hayashi_yoshida(first: Data, second: Data) -> Any:
    """Hayashi and Yoshida's (2005) covariance of two assets that trade at different moments.

    It sums the products of all pairs of trade-to-trade returns that overlap in time. Both assets
    are on one fine grid, and a return of exactly zero means that there was no trade.
    """
    totals = []
    for a, b in zip(*_pair(first, second), strict=True):
        ends, others = np.flatnonzero(a), np.flatnonzero(b)
        starts = np.append(0, ends + 1)[:-1]
        # From the second asset's first trade inside the span, to its first at or after the end.
        low = np.searchsorted(others, starts)
        high = np.minimum(np.searchsorted(others, ends) + 1, len(others))
        path = np.append(0, np.cumsum(b[others]))
        totals.append(a[ends] @ (path[high] - path[low]))
    return by_day(np.array(totals), first)


def as_days(returns: Data, name: str = "returns", *, at_least: int = 1) -> Array:
    """Intraday returns as a float array with a row for each day. It may share their memory."""
    if isinstance(returns, pd.Series) and isinstance(returns.index, pd.DatetimeIndex):
        stamps = returns.index.to_series()
        if stamps.max() - stamps.min() > pd.Timedelta(days=1):
            raise ValueError(
                f"{name} spans more than a day. Pass one day's intraday returns, or a table with a "
                "row for each day."
            )
    try:
        rows = np.asarray(returns, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must hold only numbers, and as many for each day. Pass days of different "
            "lengths one at a time."
        ) from None
    if rows.ndim and rows.size and rows.shape[-1] > LONGEST_CLIMB and rows.min() > 1:
        raise ValueError(
            f"Every value of {name} is above 1, so these look like prices. Pass returns, such as "
            "100 * np.diff(np.log(prices))."
        )
    if rows.ndim == 1:
        return as_returns(returns, name, at_least=at_least)[np.newaxis]
    if rows.ndim != 2 or not len(rows) or rows.shape[1] < at_least:
        raise ValueError(
            f"{name} has shape {rows.shape}. It needs a row for each day, and a column for each of "
            f"at least {at_least} intraday return(s)."
        )
    if not (finite := np.isfinite(rows).all(axis=1)).all():
        raise ValueError(
            f"{name} has a missing or infinite value at {day_of(~finite, returns)}. An interval "
            "with no trade has a return of zero."
        )
    if rows[0].min() > 0:
        check_not_prices(rows.ravel(), name)
    # Each day stands alone, so their order does not matter. But each should come only once.
    if (
        isinstance(returns, pd.DataFrame)
        and dates_of(returns.index) is not None
        and returns.index.has_duplicates
    ):
        warn(f"{name} has several rows for one date, as when assets are stacked. Select one.")
    return rows


def by_day(values: Array, returns: Data) -> Any:
    """One value for each row of `as_days`, in the form that suits ``returns``."""
    if isinstance(returns, pd.DataFrame):
        return pd.Series(values, index=returns.index)
    return float(values[0]) if np.ndim(returns) == 1 else values


def as_given(rows: Array, returns: Data) -> Any:
    """New intraday returns: one day's if ``returns`` was, and on its dates if it had any."""
    if isinstance(returns, pd.DataFrame):
        return pd.DataFrame(rows, index=returns.index)
    return rows[0] if np.ndim(returns) == 1 else rows


def day_of(faulty: Any, returns: Data) -> str:
    """The first faulty day, in words."""
    index = returns.index if isinstance(returns, pd.DataFrame) else None
    return position(int(np.argmax(faulty)), index)


def _pair(first: Data, second: Data) -> tuple[Array, Array]:
    a, b = as_days(first, "first"), as_days(second, "second")
    cure = "Put both on one grid, with a return of zero where an asset did not trade."
    if a.shape != b.shape:
        raise ValueError(f"first and second must cover the same days and intervals. {cure}")
    if all(isinstance(x, pd.Series | pd.DataFrame) for x in (first, second)):
        require_same_dates(first, second, ("first", "second"), cure)
    times = [x.columns for x in (first, second) if isinstance(x, pd.DataFrame)]
    if (
        len(times) == 2
        and all(isinstance(t, pd.TimedeltaIndex) for t in times)
        and not times[0].equals(times[1])
    ):
        raise ValueError("first and second are at different times. Give both the same hours=.")
    return a, b
