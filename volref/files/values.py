"""One column of a table as a dated series, with an account of every row that is left out."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from volref.files import crsp
from volref.files.columns import Kind
from volref.files.date_column import cell_at
from volref.files.dates import Moments, read_dates, times_if_needed
from volref.files.headings import EVENT
from volref.files.numerals import (
    MISSING_CODES,
    is_missing,
    read_column,
    read_number,
)
from volref.files.options import Duplicates, Options
from volref.files.patterns import groups, with_digits_as
from volref.files.report import Report, quoted
from volref.files.roles import role_at
from volref.files.rows import NUMERIC, characters, side_by_side, widths_of, words_of
from volref.files.table import Table
from volref.inputs import Array, position
from volref.inputs.words import plain


def read_series(
    table: Table, at: int, kind: Kind, options: Options, report: Report
) -> tuple[pd.Series, bool]:
    """The values in ascending order of date, and whether they carry percent signs."""
    dates = times_if_needed(read_times(table, options, report), report)
    values, percent = read_values(table, at, kind, options, report)
    note_undated(table, report)
    rows = pd.DataFrame({"value": values, "line": np.array(table.lines)}, index=dates).dropna()
    rows = (crsp.midpoints if kind == "price" else crsp.without_codes)(rows, table, at, report)
    if rows.empty:
        raise ValueError(f"No row has a {kind} in that column. Choose another with column=.")
    rows = _without_duplicates(rows, options.duplicates, report)
    if rows.index.is_monotonic_increasing:
        report.note("Order: oldest first, as in the file.")
    elif rows.index.is_monotonic_decreasing:
        report.note("Order: the file has the newest first; reversed.")
    else:
        report.note("Order: the file's rows are not in order of date; sorted.")
    return rows["value"].sort_index(), percent


def read_times(table: Table, options: Options, report: Report) -> Moments:
    """Each row's date and time, as written."""
    headings = " ".join(table.titles + [cell for row in table.headings for cell in row])
    return read_dates(_date_cells(table, options), table.lines, options, headings, report)


def note_undated(table: Table, report: Report) -> None:
    if table.undated:
        first = quoted(" ".join(filter(None, table.undated[0][1])))
        report.dropped([line for line, _ in table.undated], f"without a date, such as {first}")


def _date_cells(table: Table, options: Options) -> Sequence[str]:
    """With the time of day, if the next column has it."""
    dates, after = table.cells(table.date_at), table.date_at + 1
    if options.date_format or (characters(dates) == ord(":")).any():
        return dates
    clock = r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?"
    compact = role_at(table, after) == "time"
    if not (compact or re.fullmatch(clock, cell_at(table.rows[0], after), re.IGNORECASE)):
        return dates
    times = table.cells(after)
    if compact and all(t.isdecimal() and len(t) <= 6 for t in times):
        # 93000 or 930. A column that counts the rows is often headed "time" too, but reaches 60.
        scale = 1 if max(map(len, times)) > 4 else 100
        clocks = {t: f"{int(t) * scale:06}" for t in set(times)}
        if max(clocks.values()) > "010000" and all(
            c[2] < "6" and c[4] < "6" and c < "25" for c in clocks.values()
        ):
            clocks = {t: f"{c[:2]}:{c[2:4]}:{c[4:]}" for t, c in clocks.items()}
            times = [clocks[t] for t in times]
    _, firsts = groups(with_digits_as(characters(times), 0))
    if not all(re.fullmatch(clock, times[at], re.IGNORECASE) for at in firsts):
        return dates
    return side_by_side(dates, times)


def _events(table: Table, at: int) -> list[int]:
    """Rows that record a dividend or a split, as against a day's prices with a remark."""
    # Most tables have no such word anywhere, which one pass over all their letters shows.
    word = re.compile("|".join(EVENT.whole))
    if not any(word.search(plain(text)) for text in words_of(table.rows)):
        return []
    per_date = Counter(table.cells(table.date_at))

    def figures(row: list[str]) -> int:
        return sum(
            read_number(cell) is not None for i, cell in enumerate(row) if i != table.date_at
        )

    usual = np.median([figures(row) for row in table.rows[:50]])

    def is_event(row: list[str]) -> bool:
        return any(EVENT.occurs_in(cell) for cell in row if cell.strip(NUMERIC)) and (
            per_date[row[table.date_at]] > 1
            or figures(row) < usual
            or not read_number(cell_at(row, at))
        )

    return [i for i, row in enumerate(table.rows) if is_event(row)]


def read_values(
    table: Table, at: int, kind: Kind, options: Options, report: Report
) -> tuple[Array, bool]:
    """Each row's value, NaN if the row is to be dropped, and whether they carry percent signs."""
    cells, lines, last = table.cells(at), table.lines, table.rows[-1]
    reasons = dict.fromkeys(_events(table, at), "for a dividend or a split")
    ends_here = table.separator and at + 1 == len(last) and not is_missing(last[at])
    if ends_here and len(cells) > 1 and len(last) < widths_of(table.rows)[:-1].min():
        reasons.setdefault(len(cells) - 1, "cut off by the end of the file")
    if reasons:
        cells = ["" if i in reasons else cell for i, cell in enumerate(cells)]
    others = (c for row in table.rows[:500] for i, c in enumerate(row) if i != table.date_at)
    cure = ", or choose another column with column="
    values, units, mark = read_column(
        cells, table.lines, options.decimal, others, table.separator, cure
    )
    if mark == ",":
        report.note("Numbers read with a decimal comma.")
    for why, faulty in [
        (f"with no {kind}", np.isnan(values)),
        *((f"with the missing-value code {code:g}", values == code) for code in MISSING_CODES),
        ("with a price of zero", (values == 0) & (kind == "price")),
    ]:
        reasons = dict.fromkeys(np.flatnonzero(faulty).tolist(), why) | reasons
        values[faulty] = np.nan
    firsts = pd.Series(units, dtype=object)[np.abs(values) > 0].drop_duplicates()
    found = {unit: f"{quoted(cells[i])} on line {lines[i]}" for i, unit in firsts.items()}
    if len(found.keys() - {""}) > 1 or ("%" in found and len(found) > 1):
        raise ValueError(
            f"The column mixes units: {', '.join(found.values())}. Write it all in one unit."
        )
    for why in dict.fromkeys(reasons[i] for i in sorted(reasons)):
        report.dropped([lines[i] for i in reasons if reasons[i] == why], why)
    return values, "%" in found


def _without_duplicates(rows: pd.DataFrame, duplicates: Duplicates, report: Report) -> pd.DataFrame:
    if rows.index.is_unique:
        return rows
    copies = rows.set_index("value", append=True).index.duplicated(
        "last" if duplicates == "last" else "first"
    )
    report.dropped(rows["line"][copies].tolist(), "with the date and value of another")
    rows = rows[~copies]
    rivals = rows.index.duplicated("last" if duplicates == "last" else "first")
    if rivals.any() and duplicates == "error":
        at = int(np.argmax(rivals))
        both = rows[rows.index == rows.index[at]].head(2)
        found = " and ".join(f"{v:.10g} on line {n}" for v, n in both.itertuples(index=False))
        raise ValueError(
            f"{position(at, rows.index)} has different values: {found}. Pass duplicates='first' "
            "or duplicates='last' to keep the one that comes first or last in the file."
        )
    report.dropped(rows["line"][rivals].tolist(), f"with a repeated date, keeping the {duplicates}")
    return rows[~rivals]
