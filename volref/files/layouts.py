"""From a file to one table: the sheet, and the ways in which its cells may be arranged."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

from volref.files.columns import matching
from volref.files.grids import unrolled
from volref.files.headings import plain, role_of
from volref.files.options import Options
from volref.files.report import Report, listed, quoted
from volref.files.table import Table, find_tables
from volref.files.text import Sheet, split_text
from volref.inputs.spellings import spell

MAX_ROWS_ACROSS = 1000


def read_table(path: Path, sheets: list[Sheet], options: Options, report: Report) -> Table:
    if options.sheet is not None:
        named = [sheet for sheet in sheets if plain(sheet.name) == plain(str(options.sheet))]
        if not named:
            names = listed(quoted(sheet.name) for sheet in sheets if sheet.name) or "none"
            raise ValueError(f"There is no sheet {options.sheet!r}. Its sheets are: {names}.")
        sheets = named
    elif options.symbol is not None:
        sheets = [sheet for sheet in sheets if plain(sheet.name) == plain(options.symbol)] or sheets
    found = {sheet.name: tables for sheet in sheets if (tables := _tables(sheet, path, options))}
    if not found:
        raise ValueError(_why_none(sheets, options))
    if len(found) > 1:
        raise ValueError(
            f"Several sheets have dated rows: {listed(map(quoted, found))}. Choose with sheet=."
        )
    [(name, tables)] = found.items()
    if len(sheets) > 1:
        report.note(f"Sheet {name!r} read, the only one with dated rows.")
    titled = [i for i, t in enumerate(tables, 1) if matching(str(options.symbol or ""), t.titles)]
    number = options.table or (titled[0] if titled else 1)
    if number > len(tables):
        raise ValueError(f"There is no table={number}; the number of tables is {len(tables)}.")
    table = tables[number - 1]
    if len(tables) > 1:
        starts = listed(str(other.lines[0]) for other in tables)
        said = f"Read table {number} of {len(tables)} (from lines {starts}); table= picks another."
        is_doubtful = not (options.table or len(titled) == 1) and any(
            len(other.rows) > len(table.rows) or _are_alike(other, table) for other in tables[1:]
        )
        (report.warn if is_doubtful else report.note)(said)
    table.titles += [name, path.stem]
    return table


def _are_alike(one: Table, other: Table) -> bool:
    """The same headings and kind of dates, as for two stocks; a table of annual sums is not."""
    widths = {len(table.rows[0][table.date_at]) > 4 for table in (one, other)}
    return one.headings == other.headings and len(widths) == 1


def _tables(sheet: Sheet, path: Path, options: Options) -> list[Table]:
    # To name a column is to ask for one month of a grid.
    if options.column is None and (grid := _grid(sheet, f"{sheet.name} {path.stem}")):
        return find_tables(grid, replace(options, date_column=1, date_format=None))
    for arranged in _arrangements(sheet):
        if tables := find_tables(arranged, options):
            return tables
    return []


def _grid(sheet: Sheet, name: str) -> Sheet | None:
    """With the months across, or else down."""
    if (grid := unrolled(sheet, name)) or len(sheet.rows) > 30:
        return grid
    width = max(map(len, sheet.rows), default=0)
    titles = [row for row in sheet.rows if sum(map(bool, row)) == 1]
    body = [row for row in sheet.rows if sum(map(bool, row)) > 1]
    turned = [list(row) for row in zip_longest(*body, fillvalue="")]
    return unrolled(Sheet(titles + turned), name) if width > 2 else None


def _arrangements(sheet: Sheet) -> Iterator[Sheet]:
    """As it is; whole lines pasted into one column; aligned by spaces; with dates across."""
    yield sheet
    lines = [(sheet.separator or " ").join(filter(None, row)) for row in sheet.rows]
    if all(sum(map(bool, row)) <= 1 for row in sheet.rows):
        try:
            yield split_text("\n".join(lines))
        except csv.Error:
            return
    if sheet.separator and any(map(_opens_with_date, lines[:200])):
        yield Sheet(list(map(_split_at_spaces, lines)), separator=" ")
    if len(sheet.rows) <= MAX_ROWS_ACROSS and any(map(_is_of_dates, sheet.rows[:20])):
        yield Sheet([list(row) for row in zip_longest(*sheet.rows, fillvalue="")])


def _is_of_dates(row: list[str]) -> bool:
    return sum(found.is_strong for found in filter(None, map(spell, row))) > max(1, len(row) / 2)


def _opens_with_date(line: str) -> bool:
    """Followed by a space, that is, since otherwise spaces are not what separates the cells."""
    return len(cells := _split_at_spaces(line[:200])) > 1 and any(map(spell, cells[:3]))


def _split_at_spaces(line: str) -> list[str]:
    """A date and its time stay together, and so do headings such as "Adj Close"."""
    cells: list[str] = []
    parts = [part.strip('"') for part in re.findall(r'"[^"]*"|\S+', line)]
    for size in (4, 3, 2):
        text = " ".join(parts[:size])
        if len(parts) > size and re.search(r"[^\W\d].*\D\d{4}$", text) and spell(text):
            parts[:size] = [text]
            break
    for part in parts:
        joined = f"{cells[-1]} {part}" if cells else ""
        is_time = re.fullmatch(r"\d\d?:\d\d\S*|[AP]M", part) and spell(joined)
        is_heading = cells and role_of(cells[-1]) == "adjusted" and role_of(part) == "close"
        if is_time or is_heading:
            cells[-1] = joined
        else:
            cells.append(part)
    return cells


def _why_none(sheets: list[Sheet], options: Options) -> str:
    rows = [row for sheet in sheets for row in sheet.rows[:200] if any(row)]
    if not rows:
        return "The file is empty. Export it again."
    sample = quoted(" | ".join(rows[min(1, len(rows) - 1)]))
    if any(re.fullmatch(r"1[34]\d\d\D\d\d?\D\d\d?", cell) for row in rows for cell in row):
        return (
            f"The dates seem to be in the Persian or the Islamic calendar; one row is {sample}. "
            "Export them in the Gregorian calendar."
        )
    where = "" if options.date_column is None else f" with date_column={options.date_column!r}"
    return (
        f"No rows of a date and a number were found{where}; one row is {sample}. If the file has "
        "them, name the dates' column with date_column= and their spelling with date_format=, "
        "such as '%d.%m.%Y'."
    )
