"""Which column holds the dates, where they may also be spread over several."""

import re
from collections.abc import Sequence

from volref.files.dates import spell_as
from volref.files.headings import plain, role_of
from volref.files.numerals import is_missing, read_number
from volref.files.options import Options
from volref.files.report import listed, quoted
from volref.inputs.spellings import month_of, spell

SAMPLE_ROWS = 600
DATE_ROLES = ("date", "time", "year", "month", "day")


def cell_at(row: Sequence[str], at: int) -> str:
    return row[at] if at < len(row) else ""


def join_calendar(rows: Sequence[list[str]]) -> Sequence[list[str]]:
    """Columns of year, month and perhaps day become one of dates, in the year's place."""
    for top, heading in enumerate(rows[:100]):
        if not all(map(is_missing, heading)):
            continue
        roles = [role_of(cell) if cell != "月份" else "month" for cell in heading]
        if "year" in roles and "month" in roles and "date" not in roles:
            parts = [roles.index(part) for part in ("year", "month", "day") if part in roles]
            return [*rows[:top], *(_joined(row, parts, row == heading) for row in rows[top:])]
    return rows


def _joined(row: list[str], parts: list[int], is_heading: bool) -> list[str]:
    year, *rest = (re.sub(r"\.0$|[年月日]", "", cell_at(row, at)) for at in parts)
    if not (is_heading or year.isdigit()):
        return row
    rest[0] = str(month_of(rest[0].rstrip(".")) or rest[0])
    date = "Date" if is_heading else "-".join([year, *(part or "?" for part in rest)])
    return [date if at == parts[0] else "" if at in parts else cell for at, cell in enumerate(row)]


def find_date_column(rows: Sequence[list[str]], options: Options) -> int | None:
    sample = [row for row in rows[: 5 * SAMPLE_ROWS] if any(row)][:SAMPLE_ROWS]
    width = max(map(len, sample), default=0)
    if options.date_column is not None:
        if not isinstance(options.date_column, str):
            return options.date_column - 1
        wanted = plain(options.date_column)
        cells = (enumerate(row) for row in sample[:100])
        return next((at for row in cells for at, cell in row if plain(cell) == wanted), None)

    ranked: dict[int, tuple[int, str, list[str]]] = {}
    first_used = min((next(at for at, c in enumerate(row) if c) for row in sample), default=0)
    for at in range(min(width, 2 * SAMPLE_ROWS)):
        column = [cell for row in sample if (cell := cell_at(row, at))]
        figures = [cell for cell in column if not is_missing(cell)]
        # A few cells are enough to pass over a column of prices.
        if not any(spell_as(cell, options.date_format) for cell in figures[:60]):
            continue
        dated = [(c, found) for c in figures if (found := spell_as(c, options.date_format))]
        if len(dated) <= sum(read_number(c) is not None for c in set(figures) - dict(dated).keys()):
            continue
        above = column[: column.index(dated[0][0]) + 3]
        heading = next((c for c in above[::-1] if is_missing(c) and role_of(c)), "")
        headed = role_of(heading) in DATE_ROLES
        strong = sum(found.is_strong for _, found in dated) > len(figures) / 3
        serial = at == first_used and not heading and _counts_time([c for c, _ in dated])
        if strong or (len(dated) > len(figures) / 3 and (headed or serial)):
            ranked[at] = (2 * strong + headed, heading, [cell for cell, _ in dated])
    if not ranked:
        return None
    # A date of listing or of export repeats down the rows, where the dates of trading vary.
    most = max(len(set(cells)) for _, _, cells in ranked.values())
    varied = {at: entry for at, entry in ranked.items() if len(set(entry[2])) > most / 2}
    best = max(rank for rank, _, _ in varied.values())
    rivals = {at: entry for at, entry in varied.items() if entry[0] == best}
    if len({_days(cells) for _, _, cells in rivals.values()}) > 1:
        names = listed(
            f"{at + 1} ({quoted(h or cells[0])})" for at, (_, h, cells) in rivals.items()
        )
        raise ValueError(f"Columns {names} hold different dates. Choose with date_column=.")
    return min(rivals)


def _counts_time(cells: list[str]) -> bool:
    """Whole numbers without a heading pass for dates only if they run in one direction."""
    in_order = sorted(cells) in (cells, cells[::-1])
    return len(set(cells)) > 2 and in_order and all(map(str.isdigit, cells))


def _days(cells: list[str]) -> tuple[object, ...]:
    return tuple(min(found.readings.values()).date() for c in cells if (found := spell(c)))
