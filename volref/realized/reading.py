"""From a file of trades or of intraday bars to prices by time (lesson 17).

A bar is two prices: its open at its start, and its close at its end. The open matters only where
no bar has just closed, as at the start of a day. Trades and bars then have the same form.
"""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from volref.files.columns import choose_column
from volref.files.date_column import cell_at
from volref.files.dates import Moments
from volref.files.headings import Vocabulary
from volref.files.options import Options
from volref.files.reading import read_file
from volref.files.report import Report, counted
from volref.files.roles import name_at, role_at
from volref.files.table import Table
from volref.files.values import note_undated, read_times, read_values

OPEN = Vocabulary(
    "open opening eröffnung eröffnungskurs ouverture apertura abertura otwarcie açılış открытие "
    "开盘 開盤 始値 시가"
)
END = Vocabulary("close end 结束")
MINUTE = pd.Timedelta(minutes=1)
ROUND_TIME = 15 * MINUTE  # sessions open at a multiple of this


def read_intraday(
    path: str | Path,
    column: str | int | None = None,
    symbol: str | int | None = None,
    *,
    timezone: str | None = None,
    label: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    date_column: str | int | None = None,
    date_format: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    quiet: bool = False,
) -> pd.Series:
    """Prices from a file of trades or bars, in time order, for `daily_measures`.

    It reads the layouts that `volref.read_prices` does, with the same arguments and report. Trades
    that share a time are all kept. A table with a column of opens is read as bars.

    - ``timezone``: convert the times to this zone, such as "America/New_York". Times that state no
      offset are then taken to be in UTC. Without it, times stay as they are written.
    - ``label``: whether a bar's time is its "start" or its "end". Left out, it is the start, unless
      the heading says otherwise or days begin one bar after a round time, as at 09:31.
    """
    if label not in ("start", "end", None):
        raise ValueError(f'label must be "start" or "end", not {label!r}.')
    options = Options(
        column=column,
        symbol=None if symbol is None else str(symbol),
        dayfirst=dayfirst,
        decimal=decimal,
        date_column=date_column,
        date_format=date_format,
        sheet=sheet,
        encoding=encoding,
    )

    return read_file(path, "price", options, quiet, partial(_prices, options, timezone, label))


def _prices(
    options: Options, timezone: str | None, label: str | None, table: Table, report: Report
) -> pd.Series:
    if not table.headings:
        _name_bar_columns(table, report)
    at = choose_column(table, "price", options, report)
    width = range(max(map(len, table.headings), default=0))
    closes = [i for i in width if role_at(table, i) == "close"]
    if options.column is None and role_at(table, at) == "adjusted" and len(closes) == 1:
        at = closes[0]  # which is in the units of the open
    times = _in_zone(read_times(table, options, report), timezone, report)
    values, percent = read_values(table, at, "price", options, report)
    note_undated(table, report)
    rows = pd.DataFrame({"price": values, "row": np.arange(len(values))}, times).dropna()
    if percent or rows.empty or rows["price"].min() < 0:
        raise ValueError(
            f"{name_at(table, at)!r} does not hold positive prices. Choose another with column=."
        )
    rows = _in_order(rows, report)
    if rows.index.nunique() < 1.5 * rows.index.normalize().nunique():
        raise ValueError(
            "The rows have no time of day, or only one a day. For daily prices use read_prices. "
            "If the times are in a column of their own, put it directly after the dates."
        )
    opens = [i for i in width if role_at(table, i) == "quote" and OPEN.occurs_in(name_at(table, i))]
    if len(opens) == 1 and role_at(table, at) == "close":
        prices = _bars(rows, table, opens[0], options, label, report)
    else:
        report.note("Each row is read as a price at its time, as for trades.")
        prices = rows["price"]
    return prices.rename(name_at(table, at)).rename_axis("time")


def _name_bar_columns(table: Table, report: Report) -> None:
    """Many vendors give no headings. The values show whether they are open, high, low and close."""
    first = table.date_at + 1 + (":" in cell_at(table.rows[0], table.date_at + 1))
    cells = pd.DataFrame([row[first : first + 4] for row in table.rows[:200]])
    bars = cells.apply(pd.to_numeric, errors="coerce").dropna().to_numpy()
    if len(bars) < 10 or bars.shape[1] < 4:
        return
    opens, highs, lows, closes = bars.T
    in_range = (highs == bars.max(axis=1)).all() and (lows == bars.min(axis=1)).all()
    if in_range and abs(opens[1:] - closes[:-1]).sum() < abs(closes[1:] - opens[:-1]).sum():
        table.headings = [[*[""] * first, "open", "high", "low", "close"]]
        report.note(f"No headings: columns {first + 1} to {first + 4} read as open to close.")


def _in_zone(moments: Moments, timezone: str | None, report: Report) -> pd.DatetimeIndex:
    written, offsets = moments
    utc = written - offsets.fillna(pd.Timedelta(0))
    if timezone is not None:
        try:
            local = utc.tz_localize("UTC").tz_convert(str(timezone))
        except (KeyError, ValueError, OSError):
            raise ValueError(
                f'timezone must be a name such as "America/New_York", not {timezone!r}.'
            ) from None
        assumed = " They state no offset, and were taken to be in UTC." * offsets.hasnans
        report.note(f"Times converted to {timezone}.{assumed}")
        return local
    if (
        offsets.nunique() > 1
        and not written[np.argsort(utc, kind="stable")].is_monotonic_increasing
    ):
        report.note("Times converted to UTC, since the clock goes back among them.")
        return utc
    return written


def _in_order(rows: pd.DataFrame, report: Report) -> pd.DataFrame:
    """Trades that share a time keep their sequence, which is reversed if the file is."""
    if rows.index.is_monotonic_increasing:
        return rows
    steps = np.diff(rows.index.values).astype(np.int64)
    if (steps < 0).sum() > (steps > 0).sum():
        rows = rows.iloc[::-1]
    if rows.index.is_monotonic_increasing:
        report.note("Order: the file has the newest first; reversed.")
        return rows
    report.warn(
        "The rows are not in order of time, and were sorted. Check that they are of one asset, "
        "and that the hours are on a 24-hour clock or have AM and PM."
    )
    return rows.sort_index(kind="stable")


def _bars(
    rows: pd.DataFrame,
    table: Table,
    opens_at: int,
    options: Options,
    label: str | None,
    report: Report,
) -> pd.Series:
    if not rows.index.is_unique:
        copies = rows.set_index("price", append=True).index.duplicated()
        report.dropped([table.lines[i] for i in rows["row"][copies]], "that repeat another bar")
        rows = rows[~copies]
    if not rows.index.is_unique:
        raise ValueError(
            f"There are different bars at {rows.index[rows.index.duplicated()][0]}. Keep one "
            "asset, and one bar for each time."
        )
    length = (rows.index[1:] - rows.index[:-1]).value_counts().idxmax()
    label = label or _label(rows.index, length, name_at(table, table.date_at))
    clock = rows.index.tz_localize(None)
    if label == "end" and length >= MINUTE:  # some vendors write 09:31 as 09:30:59.999
        rows = rows.set_axis(rows.index + (clock.ceil(MINUTE) - clock))
    starts = rows.index - length if label == "end" else rows.index
    # A session's last bar may be shorter than the others, and must not overlap the next.
    gaps = (starts[1:] - starts[:-1]).append(pd.TimedeltaIndex([length]))
    ends = rows.index if label == "end" else starts + gaps.where(gaps < length, length)
    after_a_gap = np.append(True, starts[1:] > ends[:-1])
    opens = read_values(table, opens_at, "price", options, Report())[0][rows["row"][after_a_gap]]
    report.note(
        f"{counted(len(rows), 'bar')} of {length / MINUTE:g} min, with times read as "
        f"their {label}s (see label=). Each close is placed at its bar's end, and "
        f"{counted(int(np.isfinite(opens).sum()), 'open')} added where no bar had just closed."
    )
    both = [pd.Series(opens, starts[after_a_gap]).dropna(), rows["price"].set_axis(ends)]
    return pd.concat(both).sort_index(kind="stable")


def _label(times: pd.DatetimeIndex, length: pd.Timedelta, heading: str) -> str:
    clock = times.tz_localize(None)
    days = clock.normalize()
    usual = (clock - days)[~days.duplicated()].value_counts().idxmax()
    is_late = usual % ROUND_TIME and not (usual - length) % ROUND_TIME
    return "end" if END.occurs_in(heading) or (is_late and not OPEN.occurs_in(heading)) else "start"
