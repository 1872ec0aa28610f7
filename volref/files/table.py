"""The structure of a sheet: titles, headings, dated rows, footers and further tables."""

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, compress

import numpy as np
from numpy.typing import NDArray

from volref.files.date_column import DATE_ROLES, cell_at, find_date_column, join_calendar
from volref.files.dates import spell_as, spell_column
from volref.files.headings import EVENT, role_of
from volref.files.numerals import are_numbers, is_missing, read_number
from volref.files.options import Options
from volref.files.report import quoted
from volref.files.rows import Positions, Rows, column_of, concatenated, rows_at, widths_of
from volref.files.text import Sheet

MAX_HEADING_ROWS = 8
Numbered = list[tuple[int, list[str]]]


@dataclass
class Table:
    """``headings`` may have several rows, or none. ``undated`` rows lie among or below the rest."""

    date_at: int
    separator: str
    headings: list[list[str]]
    titles: list[str]
    rows: Sequence[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    undated: Numbered = field(default_factory=list)

    def labels(self, at: int) -> list[str]:
        return [label for row in self.headings if (label := cell_at(row, at))]

    def cells(self, at: int) -> Sequence[str]:
        return column_of(self.rows, at)

    def keep(self, wanted: list[bool]) -> None:
        self.rows = rows_at(self.rows, np.flatnonzero(wanted))
        self.lines = list(compress(self.lines, wanted))


def find_tables(sheet: Sheet, options: Options) -> list[Table]:
    rows = join_calendar(sheet.rows)
    at = find_date_column(rows, options)
    if at is None:
        return []
    tables: list[Table] = []
    runs: list[list[Positions]] = []  # of each table's rows
    waiting: Numbered = []
    lines = np.array(sheet.lines) if sheet.lines else np.arange(1, len(rows) + 1)
    usual = _usual_rows(rows, at, options)
    others, end = [*np.flatnonzero(~usual).tolist(), len(rows)], 0
    while (first := end) < len(rows):
        line, row, end = int(lines[first]), rows[first], first + 1
        if not any(row):
            continue
        in_table = _heads_dates(waiting[-1][1], at) if waiting else bool(tables)
        if not _is_dated(row, at, options, in_table):
            waiting.append((line, row))
            continue
        if waiting or not tables:
            table = _begin(waiting, row, at, sheet.separator)
            if tables and not table.headings and not _is_of_events(table):
                tables[-1].undated += waiting
            else:
                if tables:
                    tables[-1].undated += [entry for entry in waiting if _is_data(entry[1], at)]
                tables.append(table)
                runs.append([])
            waiting = []
        end = others[bisect(others, first)]
        runs[-1].append(np.arange(first, end))
    if tables:
        tables[-1].undated += waiting
    for table, positions in zip(tables, map(np.concatenate, runs), strict=True):
        table.rows, table.lines = rows_at(rows, positions), lines[positions].tolist()
    return [table for table in _merged(tables) if any(_has_number(r, at) for r in table.rows)]


def _usual_rows(rows: Sequence[list[str]], at: int, options: Options) -> NDArray[np.bool_]:
    """The rows that surely continue a table. Finding them a column at a time is much faster."""
    spellings, codes, _ = spell_column(column_of(rows, at), options.date_format)
    dated = np.array([found is not None for found in spellings])[codes]
    usual = np.array([found is not None and found.is_strong for found in spellings])[codes]
    if (dated & ~usual).any():
        middle = rows[len(rows) // 2]
        for other in [i for i, cell in enumerate(middle) if i != at and read_number(cell)][:1]:
            usual |= dated & are_numbers(column_of(rows, other))
    return usual


def _begin(waiting: Numbered, first: list[str], at: int, separator: str) -> Table:
    """A table without its rows, from what stands above the first of them."""
    headings = _headings([row for _, row in waiting], first, at)
    titles = [" ".join(filter(None, row)) for _, row in waiting if row not in headings]
    table = Table(at, separator, headings, titles)
    for line, row in reversed(waiting):
        if row in headings or not (_is_data(row, at) or (headings and _has_number(row, at))):
            break
        table.undated.insert(0, (line, row))
    return table


def _heads_dates(row: list[str], at: int) -> bool:
    return role_of(cell_at(row, at)) in DATE_ROLES and not _has_number(row, at)


def _is_of_events(table: Table) -> bool:
    return any(EVENT.occurs_in(title) and is_missing(title) for title in table.titles)


def _has_number(row: list[str], date_at: int) -> bool:
    return any(read_number(cell) for at, cell in enumerate(row) if at != date_at and cell)


def _is_data(row: list[str], at: int) -> bool:
    """Whether a row that has no date was meant to have one."""
    date = cell_at(row, at)
    return bool(re.match(r"\d+[-/.年]|\d{6}|\w+\W+\d+\W+\d+$", date)) and _has_number(row, at)


def _is_dated(row: list[str], at: int, options: Options, in_table: bool) -> bool:
    """A date with no number beside it is a day without a price in a table, or else a title."""
    found = spell_as(cell_at(row, at), options.date_format)
    if found is None:
        return False
    if in_table and found.is_strong:
        return True
    blanks = len(row) > 1 and all(len(cell) <= 4 for cell in row[:at] + row[at + 1 :])
    return _has_number(row, at) or (found.is_strong and blanks and not in_table)


def _headings(above: list[list[str]], first: list[str], at: int) -> list[list[str]]:
    """The row above the data that says the most, with its subheadings and its superheadings."""
    above = above[-MAX_HEADING_ROWS:]

    def filled(row: list[str]) -> int:
        return sum(bool(cell) for i, cell in enumerate(row) if i != at)

    def weight(i: int) -> tuple[int, int, int]:
        return sum(bool(role_of(cell)) for cell in above[i]), filled(above[i]), i

    def is_heading(row: list[str]) -> bool:
        """Numbers may be the codes of stocks, but then the dates' own heading is in the row."""
        if _has_number(row, at) and role_of(cell_at(row, at)) not in DATE_ROLES:
            codes = all(re.fullmatch(r"\d{4,6}|\D*", cell) for cell in row)
            is_topmost = row is above[0]
            return codes and not cell_at(row, at) and (is_topmost or _has_fraction(first))
        return filled(row) >= max(1, filled(first) // 2) or len(row) == len(first) - 1 == 1

    candidates = [i for i, row in enumerate(above) if is_heading(row)]
    if not candidates:
        return []
    main = max(candidates, key=weight)
    below = [row for row in above[main + 1 :] if filled(row) and not _is_data(row, at)]
    headings = [above[main], *(row for row in below if not _has_fraction(row))]
    for row in reversed(above[:main]):
        names = [name for name in zip(*headings, strict=False) if any(name)]
        if len(set(names)) < len(names) and filled(row) > 1:
            headings.append(_spread(row, len(first)))
        elif filled(row) >= filled(above[main]) > 1:
            headings.append(row)
        else:
            break
    if len(headings) > 1 and any(b and not a for a, b in zip(*headings[:2], strict=False)):
        headings[0] = _spread(headings[0], len(first))
    return headings


def _has_fraction(row: list[str]) -> bool:
    return any(read_number(cell) and not cell.isdigit() for cell in row)


def _spread(row: list[str], width: int) -> list[str]:
    """A merged heading is stored in the first of the cells that it spans."""
    spread = [cell_at(row, 0)]
    for at in range(1, width):
        spread.append(cell_at(row, at) or spread[-1])
    return spread


def _merged(tables: list[Table]) -> list[Table]:
    """Pages, or exports pasted end to end, repeat the headings but are one table."""
    merged = tables[:1]
    for table in tables[1:]:
        last = merged[-1]
        old, new = last.cells(last.date_at), table.cells(last.date_at)
        same_title = set(table.titles) <= set(last.titles)
        goes_on = set(old).isdisjoint(new) and abs(len(old[-1]) - len(new[0])) < 2
        paged = all(re.search(r"(?i)page|seite|página|页", title) for title in table.titles)
        if table.headings == last.headings and (same_title or (goes_on and paged)):
            last.rows = concatenated(last.rows, table.rows)
            last.lines += table.lines
            last.undated += table.undated
        elif not any(role_of(cell) for row in table.headings for cell in row) and (
            goes_on and table.headings != last.headings and not _is_of_events(table)
        ):  # a remark among the rows
            last.undated += [(table.lines[0] - 1, row) for row in table.headings] + table.undated
            last.rows = concatenated(last.rows, table.rows)
            last.lines += table.lines
        else:
            merged.append(table)
    return merged


def require_sound_rows(table: Table) -> None:
    """Refuse a table in which cells may have slipped from under their headings."""
    for line, row in table.undated:
        if _is_data(row, table.date_at):
            raise ValueError(
                f"{quoted(row[table.date_at])} on line {line} is not a date. Correct it, or give "
                "the spelling with date_format=, such as '%d.%m.%Y'."
            )
    if not table.separator:
        return
    may_break = not isinstance(table.rows, Rows)  # `located` refuses a cell of several lines
    for line, row in chain(
        zip(table.lines, table.rows, strict=True) if may_break else [], table.undated
    ):
        text = "".join(row)
        if ("\n" in text or "\r" in text) and re.search(
            r"[\r\n].*\d[-/.]\d+[-/.]\d|[\r\n].*\d{6}", text
        ):
            raise ValueError(f"A quotation mark on line {line} is never closed. Remove it.")
    widths = widths_of(table.rows)
    usual = int(widths[np.bincount(widths)[widths].argmax()])
    width = max(map(len, table.headings), default=usual)
    if table.headings and width == usual - 1 and _lacks_first_heading(table):
        table.headings, width = [["", *row] for row in table.headings], usual
    for at in np.flatnonzero(widths != width).tolist():
        line, row = table.lines[at], table.rows[at]
        spills = any(map(read_number, row[width:])) or len(row) > max(width, usual)
        slipped = table.separator == " " and 1 < len(row) < width
        if (spills and any(map(read_number, row[width - 1 :])) and any(row[width:])) or slipped:
            raise ValueError(
                f"Line {line} has {len(row)} cells where {width} are expected, so its numbers "
                "may be in the wrong columns. Quote numbers that contain the separator, or save "
                "the file with another one."
            )


def _lacks_first_heading(table: Table) -> bool:
    """R, and tables aligned by spaces, leave the first column without even an empty heading."""
    roles = [role_of(cell) for cell in table.headings[0]]
    if not table.rows[0][-1]:
        return False
    if table.date_at == 0:
        by_commas = table.separator == "," and table.rows[0][-1].isdigit()
        return roles[0] not in DATE_ROLES and not by_commas
    return cell_at(roles, table.date_at - 1) in DATE_ROLES
