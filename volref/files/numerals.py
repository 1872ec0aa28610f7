"""Numbers as people write them, with one decimal mark settled for a whole column."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from volref.files.report import quoted
from volref.inputs.words import SIGNS, unwrapped
from volref.files.text import StoredNumber

MISSING_CODES = (-99.99, -999.0, -999.99, -9999.0, -99999.0)
CURRENCY = (
    r"(?:[a-z]{0,2}\$|[£¥¢\u20a0-\u20bf฿元円원]|usd|eur|gbp|gbx|chf|jpy|cny|rmb|hkd|cad|aud|nzd|sgd"
    r"|inr|krw|brl|mxn|rub|sek|nok|dkk|pln|czk|huf|try|zar|twd|kr\.?|zł|kč|руб\.?|rs\.?|fr\.?|tl)"
)
NUMBER = re.compile(
    rf"(?P<before>[-+( ]*)(?P<prefix>{CURRENCY}|%)?(?P<between>[-+( ]*)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?P<exponent>e[-+]?\d{1,3})?"
    rf"(?P<after>[) ]*)(?P<suffix>{CURRENCY}|%)?(?P<end>[-) ]*)"
)


def _grammar(decimal: str, other: str) -> re.Pattern[str]:
    """Thousands come in threes, or in India in twos before the last three."""
    grouped = rf"[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    return re.compile(rf"(\d*|{grouped})(?:[{decimal}](\d*))?")


GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


class Number(NamedTuple):
    """A cell's value under each decimal mark that it allows, and its currency or percent sign."""

    values: dict[str, float]
    unit: str = ""


def read_number(cell: str) -> Number | None:
    if isinstance(cell, StoredNumber) and re.fullmatch(r"-?\d+\.?\d*([eE][-+]?\d+)?", cell):
        return Number(dict.fromkeys(GRAMMARS, float(cell)))
    match = len(cell) < 60 and NUMBER.fullmatch(unwrapped(cell).translate(SIGNS).lower())
    if not match:
        return None
    signs = "".join(match.group("before", "between", "after", "end")).replace(" ", "")
    if signs not in ("", "+", "-", "()"):
        return None
    values = {}
    for decimal, grammar in GRAMMARS.items():
        if parts := grammar.fullmatch(match["digits"]):
            whole = re.sub(r"\D", "", parts[1])
            value = float(f"{whole or 0}.{parts[2] or 0}{match['exponent'] or ''}")
            if math.isfinite(value):
                values[decimal] = -value if signs in ("-", "()") else value
    return Number(values, match["prefix"] or match["suffix"] or "") if values else None


def is_missing(cell: str) -> bool:
    """Every mark for "no value" lacks digits (".", "NA", "--", "停牌"), but for Excel's one."""
    return not re.search(r"\d", cell) or cell.upper() == "#DIV/0!"


def decimal_mark(
    numbers: Sequence[Number],
    cells: Sequence[tuple[int, str]],
    given: str | None,
    neighbours: Iterable[str],
    separator: str,
) -> str:
    """The mark that fits a whole column. If both do, the rest of the table may settle it."""
    against: dict[str, str] = {}
    doubtful = ""
    for number, (line, cell) in zip(numbers, cells, strict=True):
        for mark in GRAMMARS.keys() - number.values.keys() - against.keys():
            against[mark] = f"{quoted(cell)} on line {line}"
        if not doubtful and len(set(number.values.values())) > 1:
            doubtful = f"{quoted(cell)} on line {line}"
    if given in against:
        raise ValueError(f"{against[given]} does not fit decimal={given!r}. Correct either.")
    if len(against) == 2:
        raise ValueError(
            f"{against[',']} has a decimal point, but {against['.']} has a decimal comma. "
            "Write the whole column in one way."
        )
    if given or against or not doubtful:
        return given or ("," if "." in against else ".")
    others = filter(None, map(read_number, neighbours))
    marks = {mark for number in others if len(number.values) == 1 for mark in number.values}
    if len(marks) == 1:
        return marks.pop()
    if separator == "," and not any("," in cell for _, cell in cells):
        return "."
    raise ValueError(
        f"The mark in {doubtful} may set off decimals or thousands. "
        "Say which is the decimal mark with decimal='.' or decimal=','."
    )
