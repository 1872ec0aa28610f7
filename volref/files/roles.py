"""What a column holds, where its heading may be the name of an asset and so mislead.

"S&P SmallCap 600" is not a market capitalisation, nor "S&P 500 Total Return" a return. The words
of a heading are believed unless the values contradict them.
"""

import numpy as np

from volref.files.headings import Role, name_in, role_of
from volref.files.numerals import GRAMMARS, read_number
from volref.files.table import Table
from volref.inputs import Array
from volref.inputs.words import words

SAMPLE_ROWS = 200
# These say "price" in a heading, but are as common in the name of an index.
VAGUE = {"value", "wert", "valor", "valeur"}


def role_at(table: Table, at: int) -> Role:
    """The role that the heading states."""
    return next(filter(None, map(role_of, table.labels(at))), "")


def name_at(table: Table, at: int) -> str:
    labels = table.labels(at)
    return next(filter(role_of, labels), labels[0] if labels else f"column {at + 1}")


def likely_role(table: Table, at: int) -> Role:
    """The role that the heading states, or none if the heading is only an asset's name."""
    role, heading = role_at(table, at), name_at(table, at)
    if role in ("", "close", "adjusted") or not (role == "return" or name_in(heading)):
        return role
    if role in ("return", "change"):
        return "" if moves_like_prices(table, at) else role
    if often_negative(table, at):
        return ""
    if role == "price":
        return "" if VAGUE.intersection(words(heading)) else role
    steps = np.diff(_sample(table, at))
    is_count = (steps >= 0).all() or (steps <= 0).all()  # such as a second column of dates
    return "" if moves_like_prices(table, at) and not is_count else role


def _sample(table: Table, at: int) -> Array:
    cells = (row[at] for row in table.rows[:SAMPLE_ROWS] if at < len(row))
    numbers = list(filter(None, map(read_number, cells)))
    mark = max(GRAMMARS, key=lambda mark: sum(mark in number.values for number in numbers))
    return np.array([number.values[mark] for number in numbers if mark in number.values])


def often_negative(table: Table, at: int) -> bool:
    values = _sample(table, at)
    return bool(np.count_nonzero(values < 0) > len(values) / 5)


def moves_like_prices(table: Table, at: int) -> bool:
    """Positive, and each value close to the one before.

    A riskless rate of return is like that too, but it is small; and gross returns are, but they do
    not build on one another.
    """
    values = _sample(table, at)
    values = values[values != 0]
    if len(values) < 2 or values.min() < 0 or any("%" in cell for cell in table.cells(at)[:5]):
        return False
    steps, level = np.diff(np.log(values)), np.median(values)
    if role_at(table, at) in ("return", "change") and level < 20:
        builds = len(values) >= 10 and steps.var() < np.log(values).var()
        rises_and_falls = min((steps > 0).mean(), (steps < 0).mean()) > 0.25
        return bool(level > 0.9 and builds and rises_and_falls and np.median(np.abs(steps)) < 0.03)
    return bool(np.median(np.abs(steps)) < 0.1)
