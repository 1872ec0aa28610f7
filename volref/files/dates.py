"""One reading for a whole column of dates, or an error that says why there is none."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import pandas as pd

from volref.files import calendars
from volref.files.numerals import unwrapped
from volref.files.options import Options
from volref.files.report import Report, quoted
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


def spell_as(cell: str, date_format: str | None) -> Spelling | None:
    if date_format is None:
        return spell(cell)
    try:
        moment = dt.datetime.strptime(unwrapped(cell), date_format)
    except ValueError:
        return None
    return Spelling({"plain": moment.replace(tzinfo=None)}, moment.utcoffset())


def read_dates(
    cells: Sequence[tuple[int, str]], options: Options, headings: str, report: Report
) -> pd.DatetimeIndex:
    """The dates of ``cells``, which are pairs of a line number and a text that spells a date."""
    spellings = [found for _, cell in cells if (found := spell_as(cell, options.date_format))]
    places = [f"{quoted(cell)} on line {line}" for line, cell in cells]
    kinds = _kinds_that_fit(spellings, places, options.dayfirst)
    readings = {
        kind: pd.DatetimeIndex([s.readings.get("plain") or s.readings[kind] for s in spellings])
        for kind in kinds
    }
    all_short = all(spelling.short_year for spelling in spellings)
    readings = calendars.choose_calendar(readings, options.calendar, headings, all_short, report)
    kind = _settle(readings, places)
    dates = readings[kind]
    mixed = len({"plain" in spelling.readings for spelling in spellings}) > 1
    if (
        mixed
        and kind in ("dmy", "mdy")
        and _disorder(dates) > _disorder(_swapped(dates, spellings))
    ):
        raise ValueError(
            "The dates are spelled in two ways and are out of order, as when a spreadsheet has "
            "swapped day and month in some of them. Use the file as it was first exported."
        )
    short_year = any(spelling.short_year for spelling in spellings)
    if kind == "plain" and short_year and _spacing(dates) > 360:
        raise ValueError(
            f"{places[0]} may begin or end with its year. Say which with date_format=, "
            "such as '%y-%b-%d' or '%d-%b-%y'."
        )
    if kind == "month" and short_year and _spacing(dates) > 360:
        raise ValueError(
            f"{places[0]} seems to be a day without a year. Export the dates with their years; "
            "if the number is the year, say so with date_format=, such as '%b-%y'."
        )
    if kind != "plain" or short_year:
        how = DESCRIPTIONS.get(kind, "with two-digit years")
        report.note(f"Dates read {how}: {quoted(cells[0][1])} is {dates[0]:%Y-%m-%d}.")
    return _times_if_needed(dates, spellings, report)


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


def _settle(readings: dict[str, pd.DatetimeIndex], places: list[str]) -> str:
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
                f"{places[at]} may be {readings[first][at]:%d %B %Y} or "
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


def _swapped(dates: pd.DatetimeIndex, spellings: list[Spelling]) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(
        [
            d.replace(month=d.day, day=d.month) if "plain" in s.readings and d.day <= 12 else d
            for d, s in zip(dates, spellings, strict=True)
        ]
    )


def _times_if_needed(
    dates: pd.DatetimeIndex, spellings: list[Spelling], report: Report
) -> pd.DatetimeIndex:
    """Daily data keep the day as written: a change of zone could move it across midnight."""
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
    if len({spelling.offset for spelling in spellings}) > 1:
        report.note("Times converted to UTC, since the file has more than one offset.")
        return dates - pd.TimedeltaIndex([s.offset or dt.timedelta() for s in spellings])
    return dates
