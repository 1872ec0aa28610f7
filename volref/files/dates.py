"""One reading for a whole column of dates, or an error that says why there is none.

A long column has few days. So the time of day is taken out of all its cells together, and only the
different texts that remain are examined one at a time.
"""

import datetime as dt
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from volref.files import calendars
from volref.files.numerals import unwrapped
from volref.files.options import Options
from volref.files.patterns import first_rows, groups, text_of, with_digits_as
from volref.files.report import Report, quoted
from volref.files.rows import Bytes, Positions, characters
from volref.inputs.spellings import Spelling, spell

DAY_FIRST, MONTH_FIRST = {"dmy", "ddmmyyyy"}, {"mdy", "mmddyyyy"}
DESCRIPTIONS = {
    "dmy": "day first",
    "mdy": "month first",
    "ymd": "year first",
    "ddmmyyyy": "day first",
    "mmddyyyy": "month first",
    "yymmdd": "as YYMMDD",
    "month": "as periods, each dated by its first day",
    "year.month": "as periods, each dated by its first day",
    "year": "as years, each dated by its first day",
    "serial": "as Excel's serial numbers, counted from 1900",
    "unix": "as Unix times, in UTC",
    "yyymmdd": calendars.DESCRIPTIONS["taiwan"],
    **calendars.DESCRIPTIONS,
}


SECOND = 1_000_000  # times of day are counted in microseconds
# Each is matched with a cell whose digits have all been made zeros, a character for each byte.
CLOCK = re.compile(
    r"[^:]*?(?<!\d)(?P<hour>00?):(?P<minute>00)(?::(?P<second>00)(?:[.,](?P<fraction>0{1,9}))?)?"
)
COMPACT = re.compile(r"0{8}[tT ]?(?P<hour>00)(?P<minute>00)(?P<second>00)[zZ]?$")
UNIX = re.compile(r"(?P<unix>0{9,10})(?:(?:\.|(?<=0{10}))(?P<fraction>(?:000){1,3}))?$")


class Spelled(NamedTuple):
    """Cell i is ``spellings[codes[i]]``, which is None if it is no date, plus ``clock[i]``."""

    spellings: list[Spelling | None]
    codes: Positions
    clock: NDArray[np.timedelta64]


class Moments(NamedTuple):
    """Dates and times as they are written, and their ``offsets`` from UTC, NaT where not given."""

    dates: pd.DatetimeIndex
    offsets: pd.TimedeltaIndex


def spell_as(cell: str, date_format: str | None) -> Spelling | None:
    if date_format is None:
        return spell(cell)
    try:
        moment = dt.datetime.strptime(unwrapped(cell), date_format)
    except ValueError:
        return None
    return Spelling({"plain": moment.replace(tzinfo=None)}, moment.utcoffset())


def spell_column(cells: Sequence[str], date_format: str | None) -> Spelled:
    """`spell_as` for every cell."""
    chars, clock = characters(cells), np.zeros(len(cells), np.int64)
    patterns = with_digits_as(chars, 0)
    codes, firsts = groups(patterns)
    members = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes)))
    for first, rows in zip(firsts, members, strict=False):
        if not (fields := list(_clock_fields(text_of(patterns[first], "latin-1"), date_format))):
            continue
        block = chars[rows]
        for span, unit, modulus in fields:
            clock[rows] += np.round(unit * _take(block[:, slice(*span)], modulus)).astype(np.int64)
        chars[rows] = block
    codes, firsts = groups(chars)
    spellings = [spell_as(text_of(chars[first]), date_format) for first in firsts]
    return Spelled(spellings, codes, clock.astype("m8[us]"))


def _take(digits: Bytes, modulus: int) -> NDArray[np.int64]:
    """Each number modulo ``modulus``. What remains of it is written back into ``digits``."""
    value = np.zeros(len(digits), np.int64)
    for digit in digits.T:
        value = 10 * value + (digit - ord("0"))
    codes, multiples = pd.factorize(value // modulus)
    left = [f"{multiple * modulus:0{digits.shape[1]}}" for multiple in multiples.tolist()]
    digits[:] = characters(left)[codes, : digits.shape[1]]
    return value - multiples[codes] * modulus


def _clock_fields(
    pattern: str, date_format: str | None
) -> Iterator[tuple[tuple[int, int], float, int]]:
    """Where each number of the time of day stands, its unit, and the modulus to take it by."""
    if date_format is None:
        found = CLOCK.match(pattern) or COMPACT.match(pattern) or UNIX.match(pattern)
    else:
        found = CLOCK.match(pattern) if re.match("[^:]*%H:%M", date_format) else None
    if not found:
        return
    # Where a word may say "AM", 12 o'clock must stay in the text.
    hours = 12 if re.search(r"(?i)[^\W\dtz]", pattern) else 24
    units = {"hour": (3600, hours), "minute": (60, 60), "second": (1, 60), "unix": (1, 86_400)}
    for name, digits in found.groupdict().items():
        if digits:
            unit, modulus = units.get(name, (10.0 ** -len(digits), 10 ** len(digits)))
            yield found.span(name), unit * SECOND, modulus


def read_dates(
    cells: Sequence[str], lines: Sequence[int], options: Options, headings: str, report: Report
) -> Moments:
    """The dates and times of ``cells``, which spell dates and stand on ``lines``."""

    def place(at: int) -> str:
        return f"{quoted(cells[at])} on line {lines[at]}"

    found, codes, clock = spell_column(cells, options.date_format)
    spellings, firsts = [spelling for spelling in found if spelling], first_rows(codes)
    if len(spellings) < len(found):
        raise ValueError(f"{place(firsts[found.index(None)])} is not a date and time. Correct it.")
    kinds = _kinds_that_fit(spellings, list(map(place, firsts)), options.dayfirst)
    readings = {
        kind: pd.DatetimeIndex([s.readings.get("plain") or s.readings[kind] for s in spellings])[
            codes
        ]
        + clock
        for kind in kinds
    }
    all_short = all(spelling.short_year for spelling in spellings)
    readings = calendars.choose_calendar(readings, options.calendar, headings, all_short, report)
    kind = _settle(readings, place)
    dates = readings[kind]
    is_plain = np.array(["plain" in spelling.readings for spelling in spellings])[codes]
    if (
        kind in ("dmy", "mdy")
        and is_plain.any()
        and _disorder(dates) > _disorder(_swapped(dates, is_plain))
    ):
        raise ValueError(
            "The dates are spelled in two ways and are out of order, as when a spreadsheet has "
            "swapped day and month in some of them. Use the file as it was first exported."
        )
    short_year = any(spelling.short_year for spelling in spellings)
    if kind == "plain" and short_year and _spacing(dates) > 360:
        raise ValueError(
            f"{place(0)} may begin or end with its year. Say which with date_format=, "
            "such as '%y-%b-%d' or '%d-%b-%y'."
        )
    if kind == "month" and short_year and _spacing(dates) > 360:
        raise ValueError(
            f"{place(0)} seems to be a day without a year. Export the dates with their years; "
            "if the number is the year, say so with date_format=, such as '%b-%y'."
        )
    if kind != "plain" or short_year:
        how = DESCRIPTIONS.get(kind, "with two-digit years")
        report.note(f"Dates read {how}: {quoted(cells[0])} is {dates[0]:%Y-%m-%d}.")
    offsets = [dt.timedelta() if kind == "unix" else spelling.offset for spelling in spellings]
    return Moments(dates, pd.to_timedelta(offsets)[codes])


def _kinds_that_fit(
    spellings: list[Spelling], places: list[str], dayfirst: bool | None
) -> set[str]:
    kinds: set[str] = set()
    witness = ""
    for spelling, place in zip(spellings, places, strict=True):
        allowed = set(spelling.readings)
        if "plain" in allowed:
            continue
        if dayfirst is not None and allowed & (DAY_FIRST | MONTH_FIRST):
            allowed &= DAY_FIRST | {"thai"} if dayfirst else MONTH_FIRST | {"ymd", "taiwan"}
            if not allowed:
                raise ValueError(f"{place} is not a date with dayfirst={dayfirst}. Correct either.")
        if kinds and not kinds & allowed:
            raise ValueError(
                f"The dates are written in different ways: {witness}, but {place}. "
                "Write them all in one way."
            )
        if not kinds or not kinds <= allowed:
            kinds, witness = kinds & allowed or allowed, place
    if dayfirst is False and "mdy" in kinds:
        return {"mdy"}
    return kinds or {"plain"}


def _settle(readings: dict[str, pd.DatetimeIndex], place: Callable[[int], str]) -> str:
    """Day against month is never guessed. Where the year stands may show in the rows' order."""
    if "month" in readings:
        return "month"
    if "ymd" in readings and len(readings) > 1:
        year_first = readings["ymd"]
        others = min(_disorder(dates) for kind, dates in readings.items() if kind != "ymd")
        if _disorder(year_first) < others / 2:
            return "ymd"
        if _disorder(year_first) > others or _spacing(year_first) > 360:
            readings = {kind: dates for kind, dates in readings.items() if kind != "ymd"}
    first, *rest = sorted(readings)
    for other in rest:
        if len(differ := np.flatnonzero(readings[first] != readings[other])):
            at = differ[0]
            cure = "dayfirst=True or dayfirst=False"
            if "ymd" in readings:
                cure += ", or date_format= (such as '%y/%m/%d') if the year is first"
            raise ValueError(
                f"{place(at)} may be {readings[first][at]:%d %B %Y} or "
                f"{readings[other][at]:%d %B %Y}, and no other date settles it. Pass {cure}."
            )
    return first


def _steps(dates: pd.DatetimeIndex) -> np.ndarray:
    return np.diff(dates.to_numpy()) / np.timedelta64(1, "D")


def _disorder(dates: pd.DatetimeIndex) -> int:
    steps = _steps(dates)
    return int(min((steps > 0).sum(), (steps < 0).sum()))


def _spacing(dates: pd.DatetimeIndex) -> float:
    steps = np.abs(_steps(dates.unique()))
    return float(np.median(steps)) if len(steps) else 0.0


def _swapped(dates: pd.DatetimeIndex, is_plain: NDArray[np.bool_]) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(
        [
            d.replace(month=d.day, day=d.month) if plain and d.day <= 12 else d
            for d, plain in zip(dates, is_plain, strict=True)
        ]
    )


def times_if_needed(moments: Moments, report: Report) -> pd.DatetimeIndex:
    """Daily data keep the day as written: a change of zone could move it across midnight."""
    dates, offsets = moments
    days = dates.normalize()
    if dates.nunique() < 1.5 * days.nunique():
        if (dates != days).any():
            report.note("Times of day left out; each date is the one written.")
        sundays, fridays = ((days.day_of_week == day).sum() for day in (6, 4))
        if (dates.hour >= 12).all() and sundays > fridays + 1:
            report.warn(
                "The dates fall on Sundays rather than Fridays, late in the day. They may be the "
                "midnights of another time zone, and so one day early."
            )
        return days
    if offsets.nunique(dropna=False) > 1:
        report.note("Times converted to UTC, since the file has more than one offset.")
        return dates - offsets.fillna(pd.Timedelta(0))
    return dates
