"""The rows of a table, and the few things that are asked of all of them at once.

Making a Python string of every cell of a long file takes most of the time of reading it. So `Rows`
only records where each cell stands in the text. It behaves as a list of rows does, and each
function here accepts either.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Positions = NDArray[np.intp]

LONGEST = 72  # bytes; no date or number has so many
NUMERIC = "0123456789.,:/+- "
QUOTE, SPACE, NEWLINE = b'" \n'


@dataclass(frozen=True, eq=False)
class Cells(Sequence[str]):
    """Cell i is ``text[starts[i]:ends[i]]``, in UTF-8."""

    text: bytes
    starts: Positions
    ends: Positions

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return list(Cells(self.text, self.starts[at], self.ends[at]))
        return self.text[self.starts[at] : self.ends[at]].decode()

    def __iter__(self) -> Iterator[str]:
        text = self.text
        for at in range(0, len(self), 1024):  # a caller often stops after a few
            starts, ends = self.starts[at : at + 1024].tolist(), self.ends[at : at + 1024].tolist()
            yield from [text[start:end].decode() for start, end in zip(starts, ends, strict=True)]


@dataclass(frozen=True, eq=False)
class Rows(Sequence[list[str]]):
    """Row i has ``widths[i]`` of the ``cells``, from ``firsts[i]`` on."""

    cells: Cells
    firsts: Positions
    widths: Positions

    def __len__(self) -> int:
        return len(self.firsts)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [self[i] for i in range(len(self))[at]]
        return self.cells[self.firsts[at] : self.firsts[at] + self.widths[at]]


def located(text: str, separator: str) -> Rows | None:
    """The rows that the csv module gives, trimmed; or None if the text needs that module.

    It does if it has control characters or unusual spaces, or quotation marks anywhere but around
    a cell that lies within one line.
    """
    content = text.encode(errors="replace")
    content = content.replace(b"\r\n", b"\n") if b"\r" in content else content
    unusual = content.translate(None, bytes(range(32, 127)) + b"\n" + b"\t" * (separator == "\t"))
    if separator not in ",;|\t" or re.search(r"[\0-\x1f\s\u200b-\u200f\ufeff]", unusual.decode()):
        return None
    # The padding lets `characters` take as many bytes at the last cell as at any other.
    content += b"\n" * (not content.endswith(b"\n")) + bytes(LONGEST)
    data = np.frombuffer(content, np.uint8)
    ends = np.flatnonzero((data == ord(separator)) | (data == NEWLINE))
    quotes = np.flatnonzero(data == QUOTE) if b'"' in content else ends[:0]
    if len(quotes):
        inside = np.searchsorted(quotes, ends) % 2 == 1
        if (data[ends[inside]] < SPACE).any():
            return None
        ends = ends[~inside]
    starts, lasts = np.append(0, ends[:-1] + 1), np.flatnonzero(data[ends] == NEWLINE)
    firsts = np.append(0, lasts[:-1] + 1)
    widths = np.where(starts[firsts] == ends[lasts], 0, lasts + 1 - firsts)
    if len(quotes):
        quoted = (data[starts] == QUOTE) & (data[ends - 1] == QUOTE)
        if 2 * quoted.sum() != len(quotes):
            return None
        starts, ends = starts + quoted, ends - quoted
    for edge, step in [(starts, 1), (ends, -1)] * (b" " in content):
        at = np.flatnonzero(data[edge - (step < 0)] == SPACE)
        while len(at := at[(data[edge[at] - (step < 0)] == SPACE) & (starts[at] < ends[at])]):
            edge[at] += step
    return Rows(Cells(content, starts, ends), firsts, widths)


def column_of(rows: Sequence[list[str]], at: int) -> Sequence[str]:
    """With an empty cell for a row that is too short."""
    if not isinstance(rows, Rows):
        return [row[at] if at < len(row) else "" for row in rows]
    present = at < rows.widths
    cells = np.where(present, rows.firsts + at, 0)
    return Cells(
        rows.cells.text, rows.cells.starts[cells] * present, rows.cells.ends[cells] * present
    )


def widths_of(rows: Sequence[list[str]]) -> Positions:
    return rows.widths if isinstance(rows, Rows) else np.array(list(map(len, rows)), np.intp)


def rows_at(rows: Sequence[list[str]], positions: Positions) -> Sequence[list[str]]:
    if isinstance(rows, Rows):
        return replace(rows, firsts=rows.firsts[positions], widths=rows.widths[positions])
    return [rows[at] for at in positions.tolist()]


def concatenated(one: Sequence[list[str]], other: Sequence[list[str]]) -> Sequence[list[str]]:
    """Two sets of rows from the same sheet."""
    if isinstance(one, Rows) and isinstance(other, Rows):
        return Rows(
            one.cells, np.append(one.firsts, other.firsts), np.append(one.widths, other.widths)
        )
    return [*one, *other]


def words_of(rows: Sequence[list[str]]) -> set[str]:
    """What remains of the rows without their numbers, and perhaps of rows that lie among them."""
    if not isinstance(rows, Rows) or not rows:
        without_numbers = str.maketrans("", "", NUMERIC)
        return {"".join(row).translate(without_numbers) for row in rows}
    start = rows.cells.starts[rows.firsts.min()]
    end = rows.cells.ends[(rows.firsts + rows.widths).max() - 1]
    return set(rows.cells.text[start:end].translate(None, NUMERIC.encode()).decode().split("\n"))


def characters(cells: Sequence[str]) -> Bytes:
    """A row of UTF-8 bytes for each cell, padded with zeros to a multiple of eight."""
    if not isinstance(cells, Cells):
        encoded = [cell.encode(errors="replace") for cell in cells]
        ends = np.cumsum([0, *map(len, encoded)])
        cells = Cells(b"".join(encoded) + bytes(LONGEST), ends[:-1], ends[1:])
    lengths = np.minimum(cells.ends - cells.starts, LONGEST - 1)
    width = lengths.max(initial=0) // 8 * 8 + 8
    chars = sliding_window_view(np.frombuffer(cells.text, np.uint8), width)[cells.starts]
    chars *= np.tri(width, width, -1, np.uint8)[lengths]
    return chars


def side_by_side(left: Sequence[str], right: Sequence[str]) -> Cells:
    """Each pair of short cells as one, with a space between them."""
    chars = np.hstack(
        [characters(left), np.full((len(left), 1), SPACE, np.uint8), characters(right)]
    )
    ends = np.append(0, np.count_nonzero(chars, axis=1).cumsum())
    return Cells(chars[chars > 0].tobytes() + bytes(LONGEST), ends[:-1], ends[1:])
