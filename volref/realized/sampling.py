"""From prices at any times to returns on a grid, and to daily realised measures (lesson 17).

``prices`` is a Series of one asset's trades, or of what `read_intraday` makes of bars, indexed by
time. Times are read as the clock of their own time zone shows them.

``hours=("09:30", "16:00")`` keeps one session, with both ends. If it ends before it begins, as
``("18:00", "17:00")`` does, it crosses midnight and is dated by its end. Without ``hours``, a day
runs from midnight to midnight, and a price at exactly midnight belongs to both days.
"""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from volref.files.report import counted, listed
from volref.inputs import Array, as_array, as_between, index_of, position, warn
from volref.realized.jumps import bipower_variation, jump_test, jump_variation
from volref.realized.noise import FEWEST_RETURNS, realized_kernel

Hours = tuple[str | dt.time, str | dt.time]
Integers = NDArray[np.int64]

HOUR = 3_600_000_000  # times are counted in microseconds
DAY = 24 * HOUR
MOST_RETURNS = 50_000_000
SHORT_DAY = 0.5  # of the usual day's intervals with a price; an early close in the US has 0.54
STALE_SHARE = 0.1  # with 78 returns, this alone raises the jump statistic by about 1.1
LONGEST_BREAK = 3 * HOUR  # within a session, as for lunch


@dataclass(frozen=True)
class _Grid:
    """``path`` is 100 times the log of each price, and ``at[day, i]`` the last one by time i."""

    path: Array
    at: Integers
    days: pd.DatetimeIndex
    ends: pd.TimedeltaIndex

    @property
    def returns(self) -> pd.DataFrame:
        return pd.DataFrame(np.diff(self.path[self.at], axis=1), self.days, self.ends)


def intraday_returns(
    prices: pd.Series, interval: str | dt.timedelta = "5min", *, hours: Hours | None = None
) -> pd.DataFrame:
    """Percent log returns, with a row for each day and a column for the end of each ``interval``.

    This is previous-tick sampling: each time on the grid takes the last price at or before it. A
    day begins with its first price, so no return includes the night. All days share the columns,
    and an interval with no trade has a return of zero. Give two assets the same ``hours`` to put
    them on one grid.

    A day with prices in under half as many intervals as the median day is dropped, with a warning.
    """
    return _grid(prices, interval, hours).returns


def daily_measures(
    prices: pd.Series,
    interval: str | dt.timedelta = "5min",
    *,
    hours: Hours | None = None,
    level: float = 0.001,
) -> pd.DataFrame:
    """A row of realised measures for each day of `intraday_returns`, in percent squared.

    - ``rv``, ``bv`` and ``jump_p_value``: `realized_variance`, `bipower_variation` and `jump_test`.
    - ``jumps``: `jump_variation` at ``level``, for `fit_har`.
    - ``kernel``: `realized_kernel`, from every price of the day.
    - ``open_to_close``, ``overnight``: percent log returns. No variance here includes the night.
    - ``prices``: how many prices the day has.

    On a day with too few price changes for the test, its p-value is NaN and ``jumps`` is zero.
    """
    level, grid = as_between(level, "level", 0, 0.5), _grid(prices, interval, hours)
    returns, first, last = grid.returns, grid.at[:, 0], grid.at[:, -1]
    if returns.shape[1] < 3:
        raise ValueError(f"A day has only {counted(returns.shape[1], 'interval')}. Shorten them.")
    table = pd.DataFrame({"rv": (returns**2).sum(axis=1), "bv": bipower_variation(returns)})
    table["jump_p_value"], table["jumps"] = np.nan, 0.0
    if (testable := table["bv"] > 0).any():
        table["jump_p_value"] = jump_test(returns[testable])["p_value"]
        table.loc[testable, "jumps"] = jump_variation(returns[testable], level)
    ticks = [np.diff(grid.path[a : b + 1]) for a, b in zip(first, last, strict=True)]
    table["kernel"] = [realized_kernel(r) if len(r) >= FEWEST_RETURNS else np.nan for r in ticks]
    table["open_to_close"] = grid.path[last] - grid.path[first]
    table["overnight"] = np.append(np.nan, grid.path[first[1:]] - grid.path[last[:-1]])
    table["prices"] = last - first + 1
    _warn_if_stale(returns.to_numpy() != 0)
    return table


def _grid(prices: pd.Series, interval: str | dt.timedelta, hours: Hours | None) -> _Grid:
    times, path = _read_prices(prices)
    step, (opens, length) = _step(interval), _session(hours)
    times = times - opens  # so that every session begins at a multiple of DAY
    since_open = times % DAY
    inside = since_open <= length
    if hours is None:
        _warn_if_midnight_is_in_the_session(since_open)
        # The grid need only cover the part of the day that has prices.
        begin = since_open.min() // step * step
        length = since_open.max() if since_open.all() else DAY
    else:
        begin = 0
    offsets = np.minimum(np.arange(begin, length + step, step), length if hours else DAY)
    starts = np.unique(times[inside] // DAY) * DAY
    if len(starts) * len(offsets) > MOST_RETURNS:
        raise ValueError(
            f"That makes {len(starts) * len(offsets):,} returns. Use a longer interval, fewer "
            "hours or fewer days."
        )
    first = np.searchsorted(times, starts)[:, np.newaxis]
    at = np.maximum(np.searchsorted(times, starts[:, np.newaxis] + offsets, "right") - 1, first)
    at[:, :1] = first
    traded = (np.diff(at, axis=1) > 0).sum(axis=1)
    if not traded.any():
        raise ValueError(
            f"No day has two prices within hours={hours}. These must be on the clock of the "
            f"prices, which begin at {prices.index[0]}."
        )
    if hours is not None:
        _warn_if_hours_miss_the_session(since_open, length)
    dates = starts + (DAY if opens + length > DAY and hours else 0)
    days = pd.DatetimeIndex(dates.astype("M8[us]"), name="date")
    kept = traded >= max(1, SHORT_DAY * np.median(traded[traded > 0]))
    # The close of a last bar at midnight is not a day.
    is_day = (traded > 0) | (times[first[:, 0]] > starts)
    if len(short := days[is_day & ~kept]):
        warn(
            f"Dropped {counted(len(short), 'day')} with under half of the usual day's prices: "
            f"{listed(short.strftime('%Y-%m-%d'), 5)}. If a session crosses midnight, pass hours=."
        )
    ends = pd.TimedeltaIndex(((opens + offsets[1:] - 1) % DAY + 1).astype("m8[us]"), name="until")
    return _Grid(path, at[kept], days[kept], ends)


def _read_prices(prices: pd.Series) -> tuple[Integers, Array]:
    """The times on the local clock, and 100 times the log prices."""
    values = as_array(prices, "prices", at_least=2)
    if not isinstance(index_of(prices), pd.DatetimeIndex):
        raise ValueError(
            "prices must be a Series indexed by date and time, such as read_intraday gives. "
            "For times held as text, use pd.to_datetime."
        )
    if values.min() <= 0:
        raise ValueError(
            f"prices is not positive at {position(int(np.argmax(values <= 0)), prices.index)}. "
            "Pass prices, not returns, and drop any zeros."
        )
    if prices.index.nunique() < 1.5 * prices.index.normalize().nunique():
        raise ValueError(
            "prices has about one value a day, and realised measures need many. For daily bars, "
            "use a range estimator such as garman_klass."
        )
    path = 100 * np.log(values)
    _warn_of_false_prices(np.diff(path), prices.index)
    # When summer time ends, the clock repeats an hour. It is made to wait instead.
    clock = prices.index.tz_localize(None).as_unit("us").to_numpy().astype(np.int64)
    return np.maximum.accumulate(clock), path


def _step(interval: str | dt.timedelta) -> int:
    try:
        step = pd.Timedelta(interval) // pd.Timedelta(1, "us")
    except (TypeError, ValueError):
        step = 0
    if not (isinstance(interval, str | dt.timedelta | np.timedelta64) and 1000 <= step <= DAY):
        raise ValueError(
            f'interval must be a time of up to a day with its unit, such as "5min" or "30s", not '
            f"{interval!r}."
        )
    return int(step)


def _session(hours: Hours | None) -> tuple[int, int]:
    """When it opens, and how long it lasts."""
    if hours is None:
        return 0, DAY
    try:
        opens, closes = (
            pd.Timedelta(str(time) + ":00" * (str(time).count(":") == 1)) // pd.Timedelta(1, "us")
            for time in hours
            if ":" in str(time) and not str(time).lower().endswith("m")
        )
    except (TypeError, ValueError):
        opens = closes = -1
    if not (0 <= opens < DAY and 0 <= closes <= DAY):
        raise ValueError(f'hours must be two times, such as ("09:30", "16:00"), not {hours!r}.')
    return opens, (closes - opens) % DAY or DAY


def _warn_if_midnight_is_in_the_session(time_of_day: Integers) -> None:
    """The night is the longest part of the day without prices, and it should include midnight."""
    minutes = np.unique(time_of_day // (HOUR // 60))
    gaps = np.diff(minutes, append=minutes[0] + 24 * 60)
    at = int(gaps.argmax())
    if gaps[at] > max(LONGEST_BREAK // (HOUR // 60), 2 * gaps[-1], 2 * np.median(gaps)):
        closes, opens = (f"{m // 60:02}:{m % 60:02}" for m in minutes[at : at + 2])
        warn(
            f"There are no prices between {closes} and {opens}, so each calendar day seems to "
            f"hold a night and parts of two sessions. Pass hours=({opens!r}, {closes!r}), or "
            "convert the times to the exchange's time zone."
        )


def _warn_if_hours_miss_the_session(since_open: Integers, length: int) -> None:
    """On another clock, the prices leave one end of the hours empty, and run past the other."""
    inside = since_open[since_open <= length]
    empty, share = max(inside.min(), length - inside.max()), 1 - len(inside) / len(since_open)
    if empty > 0.9 * HOUR and share > 0.05:
        warn(
            f"No day has a price in {empty / HOUR:.1f} of the hours given, and {share:.0%} of the "
            "prices lie outside them. Are both on one clock? To convert the prices' times, use "
            "read_intraday(timezone=...)."
        )


def _warn_of_false_prices(moves: Array, times: pd.Index) -> None:
    """One false price adds two large returns of opposite sign, and RV counts both."""
    reversal = np.minimum(abs(moves[1:]), abs(moves[:-1])) * (moves[1:] * moves[:-1] < 0)
    if not reversal.any():
        return
    if (reversal > 2).mean() > 0.3:
        warn(
            "The prices keep moving up and straight back down by over 2%. Check that they are "
            "those of one asset, and not several mixed."
        )
    elif (false := reversal > max(2, 30 * np.median(abs(moves[moves != 0])))).any():
        worst = int(reversal.argmax())
        warn(
            f"{counted(int(false.sum()), 'price')} far from both neighbours, by up to "
            f"{reversal[worst]:.1f}% at {position(worst + 1, times)}. Nothing was changed. "
            "Drop any that is a recording error."
        )


def _warn_if_stale(moved: NDArray[np.bool_]) -> None:
    """BV loses every return that is followed by a zero."""
    if moved[:, :-1].any() and (share := 1 - moved[:, 1:][moved[:, :-1]].mean()) > STALE_SHARE:
        warn(
            f"{share:.0%} of the price changes are followed by a return of zero, so bv is too low "
            "and the test finds false jumps. If you need those, use a longer interval."
        )
