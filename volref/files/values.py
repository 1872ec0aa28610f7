"""One column of a table as a dated series, with an account of every row that is left out."""

import re
from collections import Counter, defaultdict

import numpy as np
import pandas as pd

from volref.files import crsp
from volref.files.columns import Kind
from volref.files.date_column import cell_at
from volref.files.dates import read_dates
from volref.files.headings import EVENT
from volref.files.numerals import MISSING_CODES, decimal_mark, is_missing, read_number
from volref.files.options import Duplicates, Options
from volref.files.report import Report, quoted
from volref.files.roles import role_at
from volref.files.table import Table
from volref.inputs import position


def read_series(
    table: Table, at: int, kind: Kind, options: Options, report: Report
) -> tuple[pd.Series, bool]:
    """The values in ascending order of date, and whether they carry percent signs."""
    cells = list(zip(table.lines, _date_cells(table, options), strict=True))
    headings = " ".join(table.titles + [cell for row in table.headings for cell in row])
    dates = read_dates(cells, options, headings, report)
    values, percent = _read_values(table, at, kind, options, report)
    if table.undated:
        first = quoted(" ".join(filter(None, table.undated[0][1])))
        report.dropped([line for line, _ in table.undated], f"without a date, such as {first}")
    rows = pd.DataFrame({"value": values, "line": table.lines}, index=dates).dropna()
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


def _date_cells(table: Table, options: Options) -> list[str]:
    """With the time of day, if the next column has it."""
    dates, times = table.cells(table.date_at), table.cells(table.date_at + 1)
    if role_at(table, table.date_at + 1) == "time":
        times = [re.sub(r"^(\d\d?)(\d\d)(\d\d)$", r"\1:\2:\3", time) for time in times]
    timed = all(re.fullmatch(r"(?i)\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?", time) for time in times)
    if not timed or options.date_format or any(":" in date for date in dates):
        return dates
    return [f"{date} {time}" for date, time in zip(dates, times, strict=True)]


def _events(table: Table, at: int) -> set[int]:
    """Rows that record a dividend or a split, as against a day's prices with a remark."""
    per_date = Counter(table.cells(table.date_at))

    def figures(row: list[str]) -> int:
        return sum(
            read_number(cell) is not None for i, cell in enumerate(row) if i != table.date_at
        )

    usual = np.median([figures(row) for row in table.rows[:50]])
    return {
        line
        for line, row in zip(table.lines, table.rows, strict=True)
        if any(EVENT.occurs_in(cell) for cell in row if cell.strip("0123456789.,:/+- "))
        and (
            per_date[row[table.date_at]] > 1
            or figures(row) < usual
            or not read_number(cell_at(row, at))
        )
    }


def _read_values(
    table: Table, at: int, kind: Kind, options: Options, report: Report
) -> tuple[list[float], bool]:
    dropped: dict[str, list[int]] = defaultdict(list)
    events, cells, numbers, places = _events(table, at), [], [], []
    shortest = min(map(len, table.rows[:-1]), default=0)
    for place, (line, row) in enumerate(zip(table.lines, table.rows, strict=True)):
        cell = cell_at(row, at)
        if line in events:
            dropped["for a dividend or a split"].append(line)
        elif is_missing(cell):
            dropped[f"with no {kind}"].append(line)
        elif table.separator and at + 1 == len(row) < shortest:
            dropped["cut off by the end of the file"].append(line)
        elif number := read_number(cell):
            cells.append((line, cell))
            numbers.append(number)
            places.append(place)
        else:
            raise ValueError(
                f"{quoted(cell)} on line {line} is not a number. Correct it or clear the cell, "
                "or choose another column with column=."
            )
    others = (c for row in table.rows[:500] for i, c in enumerate(row) if i != table.date_at)
    mark = decimal_mark(numbers, cells, options.decimal, others, table.separator)
    if mark == ",":
        report.note("Numbers read with a decimal comma.")
    values = [np.nan] * len(table.rows)  # by place, since the cells of a grid share their lines
    units: dict[str, str] = {}
    for place, (line, cell), number in zip(places, cells, numbers, strict=True):
        value = number.values[mark]
        if value in MISSING_CODES:
            dropped[f"with the missing-value code {value:g}"].append(line)
        elif value == 0 and kind == "price":
            dropped["with a price of zero"].append(line)
        else:
            values[place] = value
            if value and number.unit not in units:
                units[number.unit] = f"{quoted(cell)} on line {line}"
    if len(units.keys() - {""}) > 1 or ("%" in units and len(units) > 1):
        raise ValueError(
            f"The column mixes units: {', '.join(units.values())}. Write it all in one unit."
        )
    for why, lines in dropped.items():
        report.dropped(lines, why)
    return values, "%" in units


def _without_duplicates(rows: pd.DataFrame, duplicates: Duplicates, report: Report) -> pd.DataFrame:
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
