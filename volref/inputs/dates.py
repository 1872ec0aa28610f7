"""What the labels of a series say about time: its order, its frequency and its alignment.

Dates come as timestamps, periods, `datetime.date` objects, text, numbers such as 20240312, or one
level of a MultiIndex. `dates_of` reads them all, so that each check is written once.
"""

import datetime as dt
import re
import warnings
import weakref
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from volref.inputs.base import Data, warn
from volref.inputs.spellings import spell

TRADING_DAYS = 252
DATE_NAME = re.compile(r"(?i)date|time|year|month|datum|fecha|caldt|trddt|日期|日付")
# Parsing text takes longer than a fit, and an index never changes, so each is parsed once.
_parsed: dict[int, pd.DatetimeIndex | None] = {}


def index_of(data: Data) -> pd.Index | None:
    return data.index if isinstance(data, pd.Series | pd.DataFrame) else None


def days_of(data: Data, count: int) -> pd.Index:
    """The dates of ``data`` or, if it has none, its ``count`` positions."""
    index = index_of(data)
    return pd.RangeIndex(count) if index is None else index


def position(at: int, index: pd.Index | None) -> str:
    """Where an observation is, in words: its date if it has one."""
    if isinstance(index, pd.DatetimeIndex):
        return str(index[at]).removesuffix(" 00:00:00")
    return f"position {at}"


def dates_of(data: Any) -> pd.DatetimeIndex | None:
    """The date of each row of a Series, a DataFrame or an index; None if it has no dates.

    A DataFrame may have them in a column, as it does straight from ``pd.read_csv``.
    """
    index = data if isinstance(data, pd.Index) else index_of(data)
    if index is None or isinstance(index, pd.DatetimeIndex):
        return index
    if not isinstance(index, pd.RangeIndex) and id(index) not in _parsed:
        _parsed[id(index)] = _parse(index)
        weakref.finalize(index, _parsed.pop, id(index), None)
    dates = _parsed.get(id(index))
    if dates is None and isinstance(data, pd.DataFrame):
        named = [column for name, column in data.items() if DATE_NAME.search(str(name))]
        return _finest([pd.Index(column) for column in named])
    return dates


def calendar_days_of(data: Any) -> pd.DatetimeIndex | None:
    """Like `dates_of`, for matching rows: a whole day is the same day in every time zone."""
    dates = dates_of(data)
    return dates.tz_localize(None) if dates is not None and dates.is_normalized else dates


def _finest(candidates: Sequence[pd.Index]) -> pd.DatetimeIndex | None:
    found = [dates for dates in map(_parse, candidates) if dates is not None]
    return max(found, key=lambda dates: dates.nunique(), default=None)


def _parse(index: pd.Index) -> pd.DatetimeIndex | None:
    if isinstance(index, pd.MultiIndex):
        return _parse_levels([index.get_level_values(at) for at in range(index.nlevels)])
    if isinstance(index, pd.CategoricalIndex):
        return _parse(pd.Index(np.asarray(index), name=index.name))
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        return index.copy()  # or the cache would keep the index alive
    if isinstance(index, pd.IntervalIndex):
        return _parse(index.left)
    if isinstance(index, pd.TimedeltaIndex):
        return pd.Timestamp(0) + index
    if not len(labels := index.dropna()) or isinstance(index, pd.RangeIndex):
        return None
    if isinstance(labels[0], dt.date | np.datetime64):
        aware = getattr(labels[0], "tzinfo", None) is not None
        return pd.to_datetime(index, errors="coerce", utc=aware)
    if isinstance(labels[0], str | bytes | pd.Period):
        return _parse_text(index.astype(str).fillna(""))
    is_number = (
        index.dtype.kind in "iuf" and np.isfinite(index.to_numpy(float, na_value=np.nan)).all()
    )
    return _parse_numbers(index) if is_number else None


def _parse_levels(levels: list[pd.Index]) -> pd.DatetimeIndex | None:
    """The level with the most dates, made finer by a level that counts within each of them."""
    dates = _finest(levels)
    if dates is None or dates.is_unique:
        return dates
    for level in levels:
        if re.fullmatch(r"\d\d?:\d\d(:[\d.]+)?", str(level[0])):
            clock = level.astype(str).str.replace(r"^(\d+:\d+)$", r"\1:00", regex=True)
            dates += pd.to_timedelta(clock, errors="coerce")
        elif level.dtype.kind == "m":
            dates += level
        elif level.dtype.kind in "iu" and level.min() in (0, 1) and level.max() <= 1440:
            in_years = (dates.day_of_year == 1).all()  # so these are its quarters, months or weeks
            if in_years or level.max() > 12:  # bars of a day, and not the numbers of a few assets
                step = 365 / (level.max() + 1 - level.min()) if in_years else 1 / 1441
                dates += pd.to_timedelta((level - level.min()) * step, unit="D")
    return dates


def _parse_numbers(index: pd.Index) -> pd.DatetimeIndex | None:
    """Row numbers are not dates, and may come in any order once a table has been sorted."""
    values, named = index.to_numpy(), bool(DATE_NAME.search(str(index.name)))
    low, high, whole = values.min(), values.max(), not (values % 1).any()
    if 1700 < low <= high < 2200 and named:  # years, perhaps with a fraction
        years = pd.to_datetime(values.astype(int).astype(str), format="%Y")
        return years + pd.to_timedelta(values % 1 * 365, unit="D")
    if 10_000 < low <= high < 80_000:  # Excel's serial numbers, known by their lack of weekends
        is_serial = named or (len(values) > 60 and (values % 7 >= 2).all())
        return pd.to_datetime(values, unit="D", origin="1899-12-30") if is_serial else None
    if not (whole and 170_000 < low <= high < 4e18):
        return None
    for form in ("%Y%m", "%Y%m%d", "%Y%m%d%H%M", "%Y%m%d%H%M%S"):
        if len(str(int(low))) == len(form) + 2:
            dates = pd.to_datetime(
                values.astype(np.int64).astype(str), format=form, errors="coerce"
            )
            if not dates.hasnans:
                return dates
    if low > 1e8:  # Unix times
        return pd.to_datetime(values, unit=["s", "ms", "us", "ns"][int(np.log10(high) - 8) // 3])
    return None


def _parse_text(labels: pd.Index) -> pd.DatetimeIndex | None:
    """Where 01/02/2024 could be either day, the reading that is nearest to being in order."""
    if re.fullmatch(r"\d{4}-?W\d\d", labels[0]):  # an ISO week
        return pd.to_datetime(labels.str.replace("-", "") + "1", format="%GW%V%u", errors="coerce")
    if re.fullmatch(r"[\d-]{10}/[\d-]{10}", labels[0]):  # a week, as pandas writes it
        labels = labels.str[:10]
    first = spell(labels[0]) or spell(labels[-1])
    if first is None or not (first.is_strong or DATE_NAME.search(str(labels.name))):
        return None
    readings = _read_by_pandas(labels)
    if not readings:
        spellings = [found.readings if (found := spell(str(label))) else {} for label in labels]
        readings = [
            pd.DatetimeIndex([days.get("plain") or days.get(kind) for days in spellings])
            for kind in first.readings
        ]

    def disorder(dates: pd.DatetimeIndex) -> tuple[int, int, float]:
        steps = _days_between(dates)
        return dates.isna().sum(), min((steps < 0).sum(), (steps > 0).sum()), np.nanmax(abs(steps))

    best = min(readings, key=disorder) if len(labels.unique()) > 2 else readings[0]
    return best if best.isna().mean() < 0.1 else None


def _read_by_pandas(labels: pd.Index) -> list[pd.DatetimeIndex]:
    """Ten times as fast as `spell`, for the spellings that pandas knows."""
    with warnings.catch_warnings(action="ignore"):
        forms = {guess_datetime_format(str(labels[0]), dayfirst=first) for first in (False, True)}
    readings = []
    for form in sorted(form for form in forms if form and not re.match(r"%Y\W?%d", form)):
        with suppress(ValueError):
            readings.append(pd.to_datetime(labels, format=form, utc="%z" in form, cache=False))
    return readings


def _days_between(dates: pd.DatetimeIndex) -> np.ndarray:
    return np.diff(dates.tz_localize(None).to_numpy()) / np.timedelta64(1, "D")


def check_time_order(data: Data, name: str, *, strict: bool = True) -> None:
    """Notice rows that are out of time order, or that belong to several assets.

    Disorder in pandas' own dates is an error, if ``strict``. Other labels only seem to be dates,
    and a date may be repeated on purpose, so those give a warning.
    """
    index = index_of(data)
    if index is None:
        return
    dates = dates_of(data)
    if dates is None:
        return _check_labels(index, name)
    if dates.is_monotonic_increasing and dates.is_unique:
        return
    typed = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)
    if strict and typed and index.hasnans:
        raise ValueError(f"{name} has rows with no date (NaT). Drop them, or repair their dates.")
    dates = dates.dropna()
    stacked = _repeats(dates)
    if not dates.is_monotonic_increasing:
        cure = "Use" if typed else "Make them the index with pd.to_datetime, and use"
        order = "newest first" if dates.is_monotonic_decreasing else "not in time order"
        fault = f"The dates of {name} are not in ascending order: the rows are {order}."
        message = f"{fault} {stacked or f'{cure} .sort_index().'}"
        if strict and typed:
            raise ValueError(message)
        warn(message)
    elif stacked:
        warn(f"{name} has more than one row for a date. {stacked}")


def _repeats(dates: pd.DatetimeIndex) -> str:
    """What repeated dates suggest, in words; or nothing, if they are the times of trades."""
    counts = dates.value_counts()
    if counts.empty or counts.iloc[0] == 1:
        return ""
    usual = counts.value_counts()
    regular = usual.index[0] > 1 and usual.iloc[0] > 0.8 * len(counts)
    if not regular and dates.normalize().nunique() < len(counts) / 2:
        return ""
    example = f"{position(0, counts.index)} occurs {counts.iloc[0]} times"
    if (counts > 1).mean() < 0.05:
        return f"{example}. Keep one row for each date, in ascending order."
    return f"{example}, as when several assets are stacked. Select one, or give each a column."


def _check_labels(index: pd.Index, name: str) -> None:
    """With no dates, the names of assets may still show that several are stacked."""
    if isinstance(index, pd.RangeIndex) or len(index) < 30:
        return
    for level in map(index.get_level_values, range(index.nlevels)):
        if isinstance(level[0], str) and 1 < level.nunique() <= len(level) / 10:
            names = ", ".join(map(str, level.unique()[:3]))
            return warn(
                f"The rows of {name} have labels that repeat ({names}), as when several assets "
                "are stacked. Select one, or give each a column."
            )


def periods_per_year(data: Any) -> float | None:
    """How many rows make a year, from the usual gap between dates; None if that is unknown."""
    dates = dates_of(data)
    if dates is None or len(dates) < 5:
        return None
    gaps = np.abs(_days_between(dates))
    if not len(gaps := gaps[gaps > 0]):
        return None
    usual = float(np.median(gaps))
    if usual > 4:
        return 365.25 / usual
    days = dates.dropna().tz_localize(None).to_numpy().astype("datetime64[D]").astype(np.int64)
    weekdays = np.bincount(days % 7, minlength=7)
    a_year = 365.0 if weekdays.min() > 0.5 * weekdays.max() else float(TRADING_DAYS)
    return a_year if usual > 0.9 else a_year * float(np.median(np.unique_counts(days).counts))


def check_frequency(
    data: Any, name: str, periods: float = TRADING_DAYS, cure: str = "Pass daily data."
) -> None:
    """Warn if a year is taken to have ``periods`` rows, and the dates of ``data`` disagree.

    Other ``periods``, such as 1 or 21, do not annualise, and are not checked. In ``cure``, ``{}``
    stands for the number that the dates suggest.
    """
    if not (round(periods) in (12, 52) or periods >= 240):
        return
    found = periods_per_year(data)
    if found is None or 1 / 1.3 < periods / found < 1.3:
        return
    count = f"{found:.0f}" if found >= 1 else f"{found:.2g}"
    kinds = {"1": "annual", "4": "quarterly", "12": "monthly", "52": "weekly", "252": "daily"}
    kind = kinds.get(
        count, "daily, with weekends" if count == "365" else "intraday" * (found > 366)
    )
    warn(
        f"The dates of {name} show about {count} rows a year{f' ({kind})' * bool(kind)}, but a "
        f"year is taken to have {periods:g}. {cure.format(count)}"
    )


def require_same_dates(
    first: Any,
    second: Any,
    names: tuple[str, str],
    cure: str = "Put both in one DataFrame, and use .dropna().",
) -> pd.Index | None:
    """Refuse two series that are not for the same days. Gives their labels, if either has any.

    Each may be data, an index, or for rows without labels a ``range``. They are never aligned in
    silence, which would hide a series that is out by a day.
    """
    one, other = names
    if len(first) != len(second):
        raise ValueError(f"{one} has {len(first)} values but {other} has {len(second)}. {cure}")
    left, right = (x if isinstance(x, pd.Index) else index_of(x) for x in (first, second))
    if left is not None and right is not None and not left.equals(right):
        at = next((at for at, (a, b) in enumerate(zip(left, right, strict=True)) if a != b), 0)
        a, b = (repr(x) if isinstance(x, str) else str(x) for x in (left[at], right[at]))
        example = f"{a} against {b}".replace(" 00:00:00", "")
        raise ValueError(f"{one} and {other} are on different dates ({example}). {cure}")
    return right if left is None else left
