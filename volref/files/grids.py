"""Calendars with a column for each month, and a row for each day or each year."""

import re

from volref.files.date_column import cell_at
from volref.files.numerals import is_missing
from volref.files.text import Sheet
from volref.inputs.spellings import month_of

YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
FULL_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+")  # in a title, this is the day of the export
FEWEST_MONTHS = 3


def unrolled(sheet: Sheet, name: str) -> Sheet | None:
    """The cells of a grid as dated rows; None if the sheet is not a grid.

    A grid of days takes its year from the title above it, or else from ``name``. Columns and rows
    of totals are left out.
    """
    if not any(map(_months, sheet.rows[:50])):
        return None
    found: list[tuple[tuple[int, ...], str, int]] = []
    months: dict[int, int] = {}
    above: set[str] = set()  # the years named since the last row of months
    years, title = set(YEAR.findall(name)), ""
    for line, row in sheet.numbered():
        label = next(filter(None, row[: min(months, default=0)]), "")
        if heading := _months(row):
            months = heading
            years, above = set(YEAR.findall(" ".join(row))) or above or years, set()
        elif YEAR.fullmatch(label) and any(row[min(months) :]):
            found += [((int(label), m), cell_at(row, at), line) for at, m in months.items()]
        elif re.fullmatch(r"\d\d?", label):
            if len(years) != 1:
                raise ValueError(
                    "It is a grid of days by months, but does not say of which year. Write the "
                    "year, and no other, in a line above the grid."
                )
            year, day = int(min(years)), int(label)
            found += [((year, m, day), cell_at(row, at), line) for at, m in months.items()]
        elif sum(map(bool, row)) <= 2:  # and so not a row of totals
            text = FULL_DATE.sub("", " ".join(row))
            if named := YEAR.findall(text):
                above |= set(named)
                title = title or YEAR.sub("", text).strip(" -–:/")
    found = sorted(entry for entry in found if not is_missing(entry[1]))
    if not found:
        return None
    rows = [["-".join(f"{part:02}" for part in date), cell] for date, cell, _ in found]
    lines = [1, *(line for *_, line in found)]
    return Sheet([["Date", title or "Value"], *rows], sheet.name, lines=lines)


def _months(row: list[str]) -> dict[int, int]:
    """The month of each column, if this row names consecutive months."""
    named = {}
    for at, cell in enumerate(row[:20]):
        number = re.fullmatch(r"(\d\d?) ?[月월]", cell)
        if month := int(number[1]) if number else cell[:1].isalpha() and _month_named(cell):
            named[at] = month
    months = list(named.values())
    in_order = len(months) >= FEWEST_MONTHS and months == list(range(months[0], months[-1] + 1))
    return named if in_order and 0 not in named else {}


def _month_named(cell: str) -> int | None:
    return month_of(word) if (word := cell.rstrip(".")).isalpha() else None
