"""Finding the cells of a column that are alike, from the matrix of their `characters`.

Examining a cell takes Python some microseconds, and a long column has few *patterns*: apart from
their digits, "$1,234.50" and "$9,876.30" are the same. So each pattern is examined only once.
"""

import numpy as np
import pandas as pd

from volref.files.rows import Bytes, Positions


def text_of(row: Bytes, encoding: str = "utf-8") -> str:
    return row.tobytes().rstrip(b"\0").decode(encoding, errors="replace")


def with_digits_as(chars: Bytes, lowest: int) -> Bytes:
    """The patterns: every digit above ``lowest`` becomes that digit."""
    excess = chars - (ord("0") + lowest)  # being unsigned, earlier characters wrap round
    return chars - excess * (excess < 10 - lowest)


def groups(chars: Bytes) -> tuple[Positions, list[int]]:
    """A number for each row, the same for equal rows; and the first row with each number."""
    codes = np.zeros(len(chars), np.intp)
    for part in chars.view(np.uint64).T:
        if (part != part[:1]).any():
            own = pd.factorize(part)[0]
            codes = pd.factorize(codes * len(chars) + own)[0] if codes.any() else own
    return codes, first_rows(codes)


def first_rows(codes: Positions) -> list[int]:
    """Where each code first occurs, if they are numbered in that order."""
    highest = np.maximum.accumulate(codes)
    return np.searchsorted(highest, np.arange(codes.max(initial=-1) + 1)).tolist()
