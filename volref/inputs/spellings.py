"""The ways in which one cell or label can spell a date. A whole column decides among them."""

import datetime as dt
import re
from functools import lru_cache
from typing import NamedTuple

from volref.inputs.words import SIGNS, plain, unwrapped

MONTHS = [
    "january januar jänner janvier enero gennaio janeiro januari styczeń stycznia ocak "
    "январь января",
    "february februar février febrero febbraio fevereiro februari luty lutego şubat "
    "февраль февраля",
    "march märz maerz mrz mars marzo março maart mrt marts marzec marca mart maret марта",
    "april avril abril aprile kwiecień kwietnia nisan апрель апреля",
    "may mai mayo maggio maio mei maja mayıs май мая",
    "june juni juin junio giugno junho czerwiec czerwca haziran июнь июня",
    "july juli juillet julio luglio julho lipiec lipca temmuz июль июля",
    "august août agosto augustus augusti sierpień sierpnia ağustos agustus августа",
    "september septembre septiembre settembre setembro wrzesień września eylül сентябрь сентября",
    "october oktober octobre octubre ottobre outubro październik października ekim октябрь октября",
    "november novembre noviembre novembro listopada kasım ноябрь ноября",
    "december dezember décembre diciembre dicembre dezembro desember grudzień grudnia aralık "
    "декабрь декабря",
]
WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag "
    "freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes "
    "miercoles jueves viernes sabado domingo lunedi martedi mercoledi giovedi venerdi sabato "
    "domenica segunda terca quarta quinta sexta feira maandag dinsdag woensdag donderdag vrijdag"
)
FILLERS = {"de", "del", "of", "the", "den", "st", "nd", "rd", "th", "er", "o", "г", "года", "r"}
CLOCK = re.compile(
    r"(?:^|[ t,_]+)(?P<early>上午|下午|오전|오후)? ?(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d(?:[.,]\d+)?))? ?(?P<half>[ap]\.?m\b\.?)? ?(?:z|utc|gmt|uhr|[a-z]{1,4}t)?"
    r" ?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?(?: ?[a-z]+/[a-z_]+| utc)?(?= |$)"
)
EXCEL_EPOCH, UNIX_EPOCH = dt.datetime(1899, 12, 30), dt.datetime(1970, 1, 1)
# The year before the first of each Japanese era, and of Taiwan's calendar.
ERAS = {"s": 1925, "昭和": 1925, "h": 1988, "平成": 1988, "r": 2018, "令和": 2018}
ERAS |= {"民國": 1911, "中華民國": 1911, "民国": 1911}
ERA = re.compile(rf"({'|'.join(ERAS)}) ?(\d{{1,3}}|元)(?= ?[年./-] ?\d)")
THAI_YEARS_AHEAD = 543
# Spellings that a price, a volume or a stock's code can have by chance.
WEAK = {"year", "serial", "unix", "yymmdd", "year.month", "ddmmyyyy", "mmddyyyy", "yyymmdd"}


class Spelling(NamedTuple):
    """Every reading that a cell allows. "plain" is the reading of a date that has only one."""

    readings: dict[str, dt.datetime]
    offset: dt.timedelta | None = None
    short_year: bool = False

    @property
    def is_strong(self) -> bool:
        return not self.readings.keys() <= WEAK


@lru_cache(maxsize=1024)
def month_of(word: str) -> int | None:
    """The month with this name or abbreviation, if there is just one."""
    found = {
        month
        for month, names in enumerate(MONTHS, 1)
        if any(plain(name).startswith(plain(word)) for name in names.split())
    }
    return found.pop() if len(found) == 1 and len(word) >= 3 else None


@lru_cache(maxsize=1 << 15)
def spell(cell: str) -> Spelling | None:
    if not 4 <= len(cell) <= 70:
        return None
    text = unwrapped(cell).translate(SIGNS).lower()
    text = re.sub(r"^(\d{8})[t ]?(\d\d)(\d\d)(\d\d)(z?)$", r"\1 \2:\3:\4\5", text)
    if era := ERA.match(text):
        text = f"{ERAS[era[1]] + int(era[2].replace('元', '1'))}{text[era.end() :]}"
    time, offset = dt.timedelta(), None
    if clock := CLOCK.search(text):
        time, offset = _time_of(clock)
        text = f"{text[: clock.start()]} {text[clock.end() :]}".strip()
    if number := re.fullmatch(r"(\d+)(?:[.,](\d+))?", text):
        readings, short_year = _from_number(number[1], number[2] or ""), False
    else:
        readings, short_year = _from_parts(text)
    found = {kind: day + time for kind, day in readings.items() if day}
    return Spelling(found, offset, short_year) if found else None


def _time_of(clock: re.Match[str]) -> tuple[dt.timedelta, dt.timedelta | None]:
    hour = int(clock["hour"])
    if half := clock["half"] or clock["early"]:
        hour = hour % 12 + 12 * half.startswith(("p", "下午", "오후"))
    second = float((clock["second"] or "0").replace(",", "."))
    time = dt.timedelta(hours=hour, minutes=int(clock["minute"]), seconds=second)
    if not clock["sign"]:
        return time, None
    offset = dt.timedelta(hours=int(clock["hours"]), minutes=int(clock["minutes"] or 0))
    return time, -offset if clock["sign"] == "-" else offset


def _day(year: str, month: str | int, day: str | int) -> dt.datetime | None:
    number = int(year)
    if len(year) == 2:  # prices are of the past
        latest = dt.date.today().year + 1
        number = latest - (latest - number) % 100
    try:
        return dt.datetime(number, int(month), int(day)) if 1700 <= number < 2200 else None
    except ValueError:
        return None


def _taiwanese(year: str, month: str | int, day: str | int) -> dt.datetime | None:
    """Its exchange opened in the year 51, so a smaller number is a day or a Gregorian year."""
    number = int(year) + ERAS["民國"]
    return _day(str(number), month, day) if 1951 <= number <= dt.date.today().year + 1 else None


def _thai(year: str, month: str | int, day: str | int) -> dt.datetime | None:
    number = int(year) + 2500 * (len(year) == 2) - THAI_YEARS_AHEAD
    return _day(str(number), month, day) if 1975 <= number <= dt.date.today().year + 1 else None


def _month(year: str, month: str | int) -> dt.datetime | None:
    """A month is dated by its first day, as in `volref.datasets.factors`."""
    return _day(year, month, 1)


def _from_number(digits: str, fraction: str) -> dict[str, dt.datetime | None]:
    size, value = len(digits), float(f"{digits}.{fraction}0")
    if size == 5 and 10_000 <= value < 80_000:
        return {"serial": EXCEL_EPOCH + dt.timedelta(seconds=round(value * 86_400))}
    if size in (9, 10, 12, 13, 16, 19):
        if size == 12 and (day := _day(digits[:4], digits[4:6], digits[6:8])):
            return {"plain": day + dt.timedelta(hours=int(digits[8:10]), minutes=int(digits[10:]))}
        seconds = value / 1000 ** ((size - 9) // 3)
        return {"unix": UNIX_EPOCH + dt.timedelta(seconds=seconds) if seconds < 4e9 else None}
    if size == 4 and len(fraction) == 2:
        return {"year.month": _month(digits, fraction)}
    if size <= 2 and len(fraction) == 4:
        return {"year.month": _month(fraction, digits)}
    if fraction.strip("0"):
        return {}
    if size == 8 and (day := _day(digits[:4], digits[4:6], digits[6:])):
        return {"plain": day}
    if size in (7, 8):
        first, second, year = digits[:-6], digits[-6:-4], digits[-4:]
        return {
            "ddmmyyyy": _day(year, second, first),
            "mmddyyyy": _day(year, first, second),
            "yyymmdd": _taiwanese(digits[:3], digits[3:5], digits[5:]) if size == 7 else None,
        }
    if size == 6:
        daily = _day(digits[:2], digits[2:4], digits[4:])
        return {"month": _month(digits[:4], digits[4:]), "yymmdd": daily}
    return {"year": _month(digits, 1)} if size == 4 else {}


def _from_parts(text: str) -> tuple[dict[str, dt.datetime | None], bool]:
    if match := re.fullmatch(r"(\d{4})\W?([qm])(\d\d?)", re.sub(r"^(q\d)\W?(.*)", r"\2\1", text)):
        first = 3 * int(match[3]) - 2 if match[2] == "q" else int(match[3])
        return {"month": _month(match[1], first)}, False
    year_leads = bool(re.match(r"\d+ ?[年년]", text))
    text = re.sub(r"(星期|周|週).|.曜日|.요일|\(\D*\)|[年月日号년월일]", " ", text)
    if re.search(r"[^\w\s.,/'-]", text) or re.match(r"-|\d+[,. ']\d{3}\b", text):
        return {}, False
    numbers = re.findall(r"\d+", text)
    names = [word for word in re.findall(r"[^\W\d_]+", text) if word not in FILLERS]
    # "mar" is both a Tuesday and March; the weekday comes first.
    named = [word for word in names if month_of(word)][-1:]
    rest = {*names} - {*named}
    if any(len(word) < 2 or f" {plain(word)}" not in f" {WEEKDAYS}" for word in rest):
        return {}, False
    month = month_of(named[0]) if named else None
    sizes = "".join("y" if len(n) == 4 else "n" if len(n) <= 2 else "?" for n in numbers)
    short = "y" not in sizes
    if not month and sizes in ("?nn", "?n") and len(numbers[0]) == 3:
        if sizes == "?n" and not year_leads and "/" not in text:  # 101.5 is a price
            return {}, False
        return {"taiwan": _taiwanese(numbers[0], numbers[1], [*numbers, "1"][2])}, False
    if month and sizes in ("y", "n"):
        return {"month": _month(numbers[0], month)}, short
    if month and sizes in ("yn", "ny", "nn"):
        a, b = numbers
        year, day = (a, b) if sizes == "yn" else (b, a)
        if not short and int(year) > 2400:
            return {"thai": _thai(year, month, day)}, False
        return {"plain": _day(year, month, day)}, short
    if not month and sizes in ("yn", "ny"):
        year, number = numbers if sizes == "yn" else numbers[::-1]
        return {"month": _month(year, number)}, False
    if not month and sizes in ("ynn", "nny", "nnn"):
        a, b, c = numbers
        if not short and int(year := a if sizes == "ynn" else c) > 2400:
            return {"thai": _thai(year, b, c if sizes == "ynn" else a)}, False
        if sizes == "ynn" or (year_leads and not short):
            return {"plain": _day(a, b, c)}, short
        readings = {} if year_leads else {"dmy": _day(c, b, a), "mdy": _day(c, a, b)}
        if short:
            readings |= {"ymd": _day(a, b, c), "taiwan": _taiwanese(a, b, c)}
            readings |= {} if year_leads else {"thai": _thai(c, b, a)}
        return readings, short
    return {}, False
