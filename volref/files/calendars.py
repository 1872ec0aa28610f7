"""Two-digit years that are not Gregorian: 99/01/04 is in 2010 in Taiwan."""

import re

import numpy as np
import pandas as pd

from volref.files.report import Report

DESCRIPTIONS = {
    "taiwan": "in Taiwan's calendar, whose year 1 is 1912",
    "thai": "in Thailand's calendar, which is 543 years ahead",
}
# Characters of the usual headings in traditional Chinese, which Japanese headings lack; and Thai.
SCRIPTS = {"taiwan": re.compile("[盤價數證號灣國]"), "thai": re.compile("[\u0e01-\u0e5b]")}


def choose_calendar(
    readings: dict[str, pd.DatetimeIndex],
    calendar: str | None,
    headings: str,
    short_year: bool,
    report: Report,
) -> dict[str, pd.DatetimeIndex]:
    """Those of ``readings`` that are in the calendar that was asked for, or is the likeliest.

    The evidence is the language of the headings, and that markets are closed at weekends.
    """
    gregorian = {kind: dates for kind, dates in readings.items() if kind not in DESCRIPTIONS}
    others = {kind: dates for kind, dates in readings.items() if kind in DESCRIPTIONS}
    if calendar == "taiwan" and "yyymmdd" in readings:
        return readings
    if calendar in others:
        return {calendar: others[calendar]}
    if calendar is not None:
        if not gregorian or calendar != "gregorian":
            raise ValueError(
                f"Not all of the dates exist with calendar={calendar!r}. Correct either."
            )
        return gregorian
    if not (gregorian and others):
        if others and short_year:
            _doubt(*next(iter(others.items())), report)
        return readings
    usual = min(map(_on_weekends, gregorian.values()))
    for kind, dates in others.items():
        weekends, in_its_script = _on_weekends(dates), SCRIPTS[kind].search(headings)
        daily = len(dates) >= 20 and dates.day_of_week.nunique() >= 5
        by_weekdays = daily and usual > 0.1 and (dates.day_of_week < 5).all()
        if by_weekdays or (in_its_script and weekends <= usual + (0 if daily else 1)):
            _doubt(kind, dates, report)
            return {kind: dates}
    return gregorian


def _doubt(kind: str, dates: pd.DatetimeIndex, report: Report) -> None:
    report.warn(
        f"The years have two digits, and were read {DESCRIPTIONS[kind]}, so the dates begin in "
        f"{dates.min().year}. If that is wrong, pass calendar='gregorian'; if it is right, "
        f"calendar={kind!r} stops this warning."
    )


def _on_weekends(dates: pd.DatetimeIndex) -> float:
    """The share of such dates. A Saturday counts for less, since markets used to open then."""
    return float(np.mean(0.6 * (dates.day_of_week == 5) + (dates.day_of_week == 6)))
