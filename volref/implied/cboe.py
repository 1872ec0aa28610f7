"""Cboe's free download of delayed option quotes, with every expiry of one underlying asset.

Above the table stand the asset's name and last price, and the time in the language of the browser.
Each row has a call on the left and a put on the right. A symbol such as ``SPXW260630C08100000``
gives the root, the expiry and the strike, and a spreadsheet cannot change it as it can a date.
"""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from volref.files.date_column import cell_at
from volref.files.headings import INDEX, plain
from volref.files.numerals import SIGNS, read_column, read_number
from volref.files.report import Report, listed, quoted
from volref.files.text import Sheet, read_sheets
from volref.implied.chains import COLUMNS
from volref.implied.model_free import CALENDAR_DAYS, model_free_variance, vix
from volref.inputs import as_between, warn
from volref.inputs.spellings import month_of, spell
from volref.tables import Summarised, Summary, Table, number

NEW_YORK = "America/New_York"
SYMBOL = re.compile(r"([A-Z][A-Z\d.]*?) *(\d\d(?:0[1-9]|1[0-2])[0-3]\d)([CP])(\d{8})")
# These roots settle on the opening prices of the day of expiry, and the others at its close.
MORNING_ROOTS = ("SPX", "NDX", "RUT", "DJX", "VIX", "VIXW")
OPEN, CLOSE = pd.Timedelta(hours=9, minutes=30), pd.Timedelta(hours=16)


@dataclass(frozen=True, eq=False, repr=False)
class OptionQuotes(Summarised):
    """What `read_cboe` returns. ``spot`` is NaN if the file has none, and ``time`` is New York's.

    ``quotes`` has a row for each strike of each ``expiry`` and ``root``, with the ``maturity`` in
    years and the columns of a chain.
    """

    name: str
    spot: float
    time: pd.Timestamp
    quotes: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def expiries(self) -> pd.DataFrame:
        """The ``maturity`` and the number of ``strikes`` of each expiry and root, in order."""
        groups = self.quotes.groupby(["expiry", "root"], sort=False)["maturity"]
        return groups.agg(maturity="first", strikes="size")

    def chain(self, expiry: Any, root: str | None = None) -> pd.DataFrame:
        """The quotes of one ``expiry``, a date, for `smile` and `model_free_variance`.

        ``root`` chooses where two share the date, as SPX and SPXW do once a month.
        """
        return self._rows(expiry, root)[COLUMNS].reset_index(drop=True)

    def maturity(self, expiry: Any, root: str | None = None) -> float:
        """The years of 365 days until that `chain` settles, counted in minutes as Cboe does."""
        return float(self._rows(expiry, root)["maturity"].iloc[0])

    def vix(self, rate: float, days: float = 30) -> float:
        """`volref.implied.vix`, from the nearest expiry on either side of ``days``.

        Cboe's own index uses only Friday expiries, and a rate for each, so it can differ a little.
        """
        left = CALENDAR_DAYS * self.expiries["maturity"]
        near, later = left[left <= as_between(days, "days", 0)], left[left > days]
        if near.empty or later.empty:
            raise ValueError(
                f"The expiries are {left.min():.1f} to {left.max():.1f} days away, and the index "
                f"needs one on either side of {days:g}. Download more expiries, or change days=."
            )
        first, second = (
            model_free_variance(self.chain(*key), self.maturity(*key), rate)
            for key in (near.idxmax(), later.idxmin())
        )
        for note in dict.fromkeys(first.notes + second.notes):
            warn(note)
        return vix(first, second, days)

    def summary(self) -> Summary:
        """The asset, the time and the expiries."""
        facts = {"Spot": number(self.spot), "New York time": f"{self.time:%Y-%m-%d %H:%M}"}
        expiries = self.expiries
        columns = {
            "days": CALENDAR_DAYS * expiries["maturity"].to_numpy(),
            "strikes": expiries["strikes"].to_numpy(),
        }
        table = Table(columns, _labels(expiries.index))
        return Summary(f"Options on {self.name}", facts, table, self.notes)

    def _rows(self, expiry: Any, root: str | None) -> pd.DataFrame:
        day = pd.to_datetime(str(expiry), format="ISO8601", errors="coerce")
        rows = self.quotes[self.quotes["expiry"] == day]
        rows = rows if root is None else rows[rows["root"] == str(root).upper()]
        if rows.empty:
            raise ValueError(
                f"There is no expiry {expiry!r}{f' with the root {root!r}' * (root is not None)}. "
                f"Choose from {listed(_labels(self.expiries.index))}."
            )
        if len(roots := rows["root"].unique()) > 1:
            raise ValueError(f"The roots {listed(roots)} expire on that day. Choose with root=.")
        return rows


def read_cboe(path: str | Path, *, time: Any = None) -> OptionQuotes:
    """The option quotes in a CSV file from the delayed quotes on Cboe's website.

    The quotes are taken to be from the time in the file. After a weekend or a holiday they are
    older, so pass their ``time`` in New York, such as ``"2025-10-03 16:15"``.

    Rows that have expired, or in which a bid is missing or above its ask, are dropped and counted
    in the ``notes``. Options on stocks and funds are American, which gives a `DataWarning`.
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, not a {type(path).__name__}.")
    sheet, report = max(read_sheets(path), key=lambda sheet: len(sheet.rows)), Report()
    try:
        top = _heading_row(sheet)
        moment = _time_in(sheet.rows[:top], report) if time is None else _given(time)
        quotes = _unexpired(_quotes(sheet, top, report), moment, report)
    except ValueError as error:
        raise ValueError(f"{Path(path).name}: {error}") from None
    name, spot = _asset(sheet.rows[:top]) or (quotes["root"].iloc[0], np.nan)
    is_index = INDEX.occurs_in(name) and not re.search(r"(?i)\b(etf|fund|trust)\b", name)
    if not is_index and not quotes["root"].isin([*MORNING_ROOTS, "SPXW", "XSP"]).any():
        report.warn(
            "Options on stocks and funds are American, and volref's formulas are European. The "
            "right to exercise early adds to the price, so the results are approximate."
        )
    for doubt in report.doubts:
        warn(f"{Path(path).name}: {doubt}")
    return OptionQuotes(name, spot, moment, quotes, (*report.notes, *report.doubts))


def _labels(keys: pd.Index) -> list[str]:
    return [f"{expiry:%Y-%m-%d} {root}" for expiry, root in keys]


def _heading_row(sheet: Sheet) -> int:
    for at, row in enumerate(sheet.rows[:50]):
        headings = [name for name in map(plain, row) if name in ("calls", "puts", "bid", "ask")]
        if headings == ["calls", "bid", "ask", "puts", "bid", "ask"]:
            return at
    raise ValueError(
        "This is not Cboe's table of quotes, with the headings Calls, Bid, Ask, Puts, Bid and Ask "
        f"in that order. For another source, make a DataFrame of {', '.join(COLUMNS)}."
    )


def _quotes(sheet: Sheet, top: int, report: Report) -> pd.DataFrame:
    headings = list(map(plain, sheet.rows[top]))
    calls, puts = headings.index("calls"), headings.index("puts")
    terms, rows, others = {}, [], []
    for line, row in enumerate(sheet.rows[top + 1 :], top + 2):
        call, put = (SYMBOL.fullmatch(cell_at(row, at).upper()) for at in (calls, puts))
        if call and put and call.group(1, 2, 4) == put.group(1, 2, 4) and call[3] + put[3] == "CP":
            terms[line] = (call[2], call[1], int(call[4]) / 1000)
            rows.append(row)
        elif any(row):
            others.append(line)
    if not rows:
        raise ValueError(
            "No row has a call and a put with symbols such as SPX260618C06000000. Download the "
            "file again; Cboe's layout of 2018 and earlier is not read."
        )
    report.dropped(others, "without the symbols of a matching call and put")
    quotes = pd.DataFrame.from_dict(terms, "index", columns=["expiry", "root", "strike"])
    quotes["expiry"] = pd.to_datetime("20" + quotes["expiry"], format="%Y%m%d")
    sides = [headings.index(side, at) for at in (calls, puts) for side in ("bid", "ask")]
    cells = [cell_at(row, at) for row in rows for at in sides]
    if len(rows[-1]) == sides[-1] + 1 < len(headings):  # the file may end within that number
        cells[-1] = ""
    lines = np.repeat(quotes.index, len(sides)).tolist()
    quotes[COLUMNS[1:]] = read_column(cells, lines, None, [], sheet.separator).values.reshape(-1, 4)
    bids, asks = quotes[COLUMNS[1::2]].to_numpy(), quotes[COLUMNS[2::2]].to_numpy()
    sound = ((bids >= 0) & (asks >= bids)).all(axis=1)
    report.dropped(quotes.index[~sound].tolist(), "with a quote missing, or a bid above its ask")
    quotes = quotes[sound].drop_duplicates()
    if (repeated := quotes.duplicated(["expiry", "root", "strike"])).any():
        raise ValueError(
            f"Line {repeated.idxmax()} gives other quotes for an earlier option. Keep each "
            "download in a file of its own."
        )
    return quotes


def _unexpired(quotes: pd.DataFrame, time: pd.Timestamp, report: Report) -> pd.DataFrame:
    morning = quotes["root"].isin(MORNING_ROOTS)
    settles = (quotes["expiry"] + OPEN).where(morning, quotes["expiry"] + CLOSE)
    quotes.insert(2, "maturity", (settles - time) / pd.Timedelta(days=CALENDAR_DAYS))
    report.dropped(quotes.index[quotes["maturity"] <= 0].tolist(), "that had expired")
    quotes = quotes[quotes["maturity"] > 0]
    if not (quotes[COLUMNS[1::2]] > 0).any(axis=None):
        raise ValueError(
            f"No option that expires after {time} has a bid. Download the file again while the "
            "market is open, or correct time=."
        )
    return quotes.sort_values(["maturity", "root", "strike"], ignore_index=True)


def _asset(titles: Sequence[list[str]]) -> tuple[str, float] | None:
    """The name and the last price, from ``S&P 500 INDEX,Last: 6711.2`` or without the ``Last:``."""
    for row in titles:
        if last := read_number(cell_at(row, 1).removeprefix("Last:").strip()):
            return row[0], last.values.get(".") or last.values.get(",") or np.nan
    return None


def _given(time: Any) -> pd.Timestamp:
    moment = pd.to_datetime(str(time), format="ISO8601", errors="coerce")
    if pd.isna(moment):
        raise ValueError(f'time must be like "2025-10-03 16:15", not {time!r}.')
    if moment.tz:
        return moment.tz_convert(NEW_YORK).tz_localize(None)
    return moment + CLOSE if moment == moment.normalize() else moment


def _time_in(titles: Sequence[list[str]], report: Report) -> pd.Timestamp:
    """From ``October 1, 2025 at 6:03 PM EDT``, ``2025年10月1日 GMT-4 18:03`` and the like."""
    for row in titles:
        text = re.split(r"Bid\b", " ".join(row))[0].translate(SIGNS)
        text = re.sub(r"(?i)\b([ap])\.\sm\.", r"\1m", text)
        if zone := re.search(r"(?:GMT|UTC)([-+]\d\d?)?(?::?(\d\d))?", text):
            text = text.replace(zone[0], " ")
        # Words such as "at" and "um" mean nothing, and only they stop a date from being read.
        text = re.sub(r"[^\W\d\u0e00-\uffff]+:?|@", _word_of_a_date, text)
        found = spell(" ".join(text.split())) if re.search(r"\d:\d\d", text) else None
        if not found or len(set(found.readings.values())) > 1:
            continue
        if re.search(r"\b(?!E[SD]?T)[CMP][SD]?T\b|\b(?:CES?|BS|JS|HK)T\b", " ".join(row)):
            break
        time = pd.Timestamp(next(iter(found.readings.values())))
        if zone:
            hours = zone[1] or "+0"
            time = _given(f"{time}{hours[0]}{int(hours[1:]):02}:{zone[2] or '00'}")
        if time.day_of_week > 4 or time - time.normalize() < OPEN:
            report.note(
                "The file was saved outside trading hours. If its quotes are from the last close, "
                "pass that as time=."
            )
        return time
    shown = quoted(" ".join(filter(None, titles[-1]))) if titles else "the file"
    raise ValueError(
        f"The time of the quotes is not clear from {shown}. Give it in New York time, such as "
        'time="2025-10-03 16:15".'
    )


def _word_of_a_date(word: re.Match[str]) -> str:
    return word[0] if month_of(word[0]) or word[0].lower() in ("am", "pm") else " "
