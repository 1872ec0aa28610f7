"""Numbers as people write them, with one decimal mark settled for a whole column."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from volref.files.patterns import first_rows, groups, with_digits_as
from volref.files.report import quoted
from volref.files.rows import Bytes, Positions, characters
from volref.files.text import StoredNumber
from volref.inputs import Array
from volref.inputs.words import SIGNS, unwrapped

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


class Column(NamedTuple):
    """Each cell's value, NaN if it is missing, and its unit; and the decimal mark of them all."""

    values: Array
    units: NDArray[np.object_]
    mark: str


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


def are_numbers(cells: Sequence[str]) -> NDArray[np.bool_]:
    """Whether `read_number` reads each cell."""
    codes, examples = _patterns(cells, characters(cells))
    return np.array([read_number(cells[at]) is not None for at in examples], dtype=bool)[codes]


def read_column(
    cells: Sequence[str],
    lines: Sequence[int],
    decimal: str | None,
    neighbours: Iterable[str],
    separator: str,
    cure: str = "",
) -> Column:
    """What `read_number` gives for each cell, under the `decimal_mark` of the column."""
    chars = characters(cells)
    codes, examples = _patterns(cells, chars)
    numbers: dict[int, Number] = {}
    for at in examples:
        if is_missing(cells[at]):
            continue
        if not (number := read_number(cells[at])):
            raise ValueError(
                f"{quoted(cells[at])} on line {lines[at]} is not a number. Correct it or clear "
                f"the cell{cure}."
            )
        numbers[at] = number
    places = [(lines[at], cells[at]) for at in numbers]
    mark = decimal_mark(list(numbers.values()), places, decimal, neighbours, separator)

    values, units = np.full(len(examples), np.nan), np.full(len(examples), "", dtype=object)
    is_plain = np.zeros(len(examples), bool)
    for at, number in numbers.items():
        values[codes[at]], units[codes[at]] = number.values[mark], number.unit
        is_plain[codes[at]] = _is_plain(cells[at])
    values, plain = values[codes], is_plain[codes]
    # A pattern fixes the sign. Without that, the unit and the thousands, NumPy can read the cell.
    others = bytes(set(range(256)) - set(f"0123456789{mark}\0".encode()))
    bare = chars[plain].tobytes().translate(bytes.maketrans(b",\0", b". "), others)
    values[plain] = np.copysign(np.fromstring(bare, sep=" "), values[plain])
    return Column(values, units[codes], mark)


def _is_plain(cell: str) -> bool:
    """No exponent, no digits of another script, and no "Rs." whose point is not a decimal mark."""
    strange = re.search(r"(?i)[\d.,]e[-+]?\d|[^\W\d]\.|[^ -~£¥€−\xa0\u202f]", cell)
    return not (strange or isinstance(cell, StoredNumber))


def _patterns(cells: Sequence[str], chars: Bytes) -> tuple[Positions, list[int]]:
    """Each cell's pattern, and the position of the first cell with each.

    A number that is not plain is a pattern by itself.
    """
    if isinstance(cells, list) and StoredNumber in set(map(type, cells)):
        return np.arange(len(cells)), list(range(len(cells)))
    # Zero stays apart, since "0.123" cannot be a number of thousands and "1.123" can.
    codes, firsts = groups(with_digits_as(chars, 1))
    alone = [not (_is_plain(cells[at]) or is_missing(cells[at])) for at in firsts]
    if any(alone):
        codes = pd.factorize(np.where(np.array(alone)[codes], -1 - np.arange(len(cells)), codes))[0]
    return codes, first_rows(codes)
