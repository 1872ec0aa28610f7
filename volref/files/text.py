"""Text and tables as spreadsheets and vendors really save them."""

import codecs
import csv
import datetime
import html
import io
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from volref.files.rows import located

LONG_TEXT = 100_000  # characters
MAX_BYTES = 50 << 20
MAX_UNPACKED_BYTES = 200 << 20
SEPARATORS = ",;\t|，；"
CODE_PAGES = ["gb18030", "cp932", "cp950", "cp949", "cp1251", "cp1250", "cp1254", "mac_roman"]
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its decimal mark is not in doubt."""


@dataclass(frozen=True)
class Sheet:
    """Rows of trimmed text. Only a workbook's sheets have names, and only text has a separator."""

    rows: Sequence[list[str]]
    name: str = ""
    separator: str = ""
    lines: list[int] | None = None  # where the rows came from, if they have been rearranged

    def numbered(self) -> list[tuple[int, list[str]]]:
        return list(zip(self.lines or range(1, len(self.rows) + 1), self.rows, strict=True))


def decode_text(content: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32 with or without a mark; failing those, GBK or Windows-1252."""
    for mark, encoding in [
        (codecs.BOM_UTF32_LE, "utf-32"),
        (codecs.BOM_UTF32_BE, "utf-32"),
        (codecs.BOM_UTF16_LE, "utf-16"),
        (codecs.BOM_UTF16_BE, "utf-16"),
    ]:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    even, odd = content[:4000:2].count(0), content[1:4000:2].count(0)
    if even + odd > len(content[:4000]) / 10:
        return content.decode("utf-16-le" if odd > even else "utf-16-be", errors="replace")
    try:
        return content.decode("utf-8").lstrip("\ufeff")
    except UnicodeDecodeError:
        mended = content.decode("utf-8", errors="replace").lstrip("\ufeff")
        if sum(not character.isascii() for character in mended) > 4 * mended.count("\ufffd"):
            return mended  # UTF-8 with a stray byte
        return content.decode("gb18030" if _is_chinese(content) else "cp1252", errors="replace")


def _is_chinese(content: bytes) -> bool:
    """Accented Latin letters can pass for GBK too, but they come out as rare characters."""
    try:
        wide = [character for character in content.decode("gb18030") if not character.isascii()]
    except UnicodeDecodeError:
        return False
    common = len("".join(wide).encode("gb2312", errors="ignore")) // 2
    return common > len(wide) / 2


def read_rows(path: str | Path) -> list[list[str]]:
    """Every row of a delimited file, or of a workbook's fullest sheet, as trimmed text."""
    return max((list(sheet.rows) for sheet in read_sheets(path)), key=len, default=[])


def read_sheets(
    path: str | Path, encoding: str | None = None, sense: Callable[[str], int] | None = None
) -> list[Sheet]:
    """The sheets of a file, whose kind is told from its content and not from its name.

    A legacy code page leaves no mark. ``sense`` counts the words that the caller recognises in a
    text, and the code page that gives the most is used.
    """
    path = Path(path).expanduser()
    try:
        if not path.is_file():
            raise ValueError(f"There is no file at {path}.")
        if path.stat().st_size > MAX_BYTES:
            raise ValueError(f"{path.name} is larger than {MAX_BYTES >> 20} MB. Export less of it.")
        content = path.read_bytes()
    except OSError as error:
        raise ValueError(f"{path.name} cannot be opened: {error.strerror}.") from None
    if content.startswith(WORKBOOK_SIGNATURES):
        return _workbook(content, path.name)
    if content.startswith((b"\x1f\x8b", b"%PDF", b"PAR1", b"\x89PNG", b"Rar!", b"7z\xbc")):
        raise ValueError(f"{path.name} is not text or a workbook. Unpack it, or export it as CSV.")
    text = _decode(content, encoding, sense, path.name).rstrip("\x1a\0")
    if text.lstrip().startswith("<") and re.search(r"(?i)<(ss:)?table\b", text):
        return [_markup(text)]
    try:
        return [split_text(text)]
    except csv.Error as error:
        raise ValueError(f"{path.name} is not a table of text: {error}.") from None


def _decode(
    content: bytes, encoding: str | None, sense: Callable[[str], int] | None, name: str
) -> str:
    if encoding is not None:
        try:
            return content.decode(encoding).lstrip("\ufeff")
        except (LookupError, UnicodeError, TypeError) as error:
            raise ValueError(f"{name} cannot be read with encoding={encoding!r}: {error}") from None
    text = decode_text(content)
    if sense is None or content.endswith(text.encode(errors="replace")):
        return text
    best = max(CODE_PAGES, key=lambda page: sense(content[:4000].decode(page, errors="replace")))
    better = sense(content[:4000].decode(best, errors="replace")) > sense(text[:4000])
    return content.decode(best, errors="replace") if better else text


def split_text(text: str) -> Sheet:
    """Delimited text, split at the separator that gives the most regular table."""
    separators = SEPARATORS
    if hint := re.match(r'(?i)"?sep=(.)"?(\r\n|\r|\n)', text):  # Excel's
        text, separators = text[hint.end(1) :].lstrip('"'), hint[1]

    def rows(text: str, separator: str) -> list[list[str]]:
        lines = io.StringIO(text, newline="")
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True))

    def regularity(separator: str) -> tuple[int, bool]:
        """The rows that share a width. The comma loses a near tie, as it occurs inside values."""
        widths = Counter(len(row) for row in rows(text[:50_000], separator) if len(row) > 1)
        count = max(widths.values(), default=0)
        return count * (2 if separator == "," else 3), separator != ","

    separator = max(separators, key=regularity)
    if len(text) > LONG_TEXT and (found := located(text, separator)) is not None:
        return Sheet(found, "", separator)
    return Sheet([list(map(_trimmed, row)) for row in rows(text, separator)], "", separator)


def _trimmed(cell: str) -> str:
    return cell.strip() if cell.isascii() else re.sub("[\u200b-\u200f\ufeff]", "", cell).strip()


def _markup(text: str) -> Sheet:
    """The rows of a web page or of Excel's XML, both of which vendors save as ``.xls``."""
    rows = []
    for row in re.split(r"(?i)<(?:tr|(?:ss:)?row)\b[^<>]*>", text)[1:]:
        row = re.split(r"(?i)</(?:tr|table|(?:ss:)?row)>", row)[0]
        parts = re.split(r"(?i)<(?:td|th|(?:ss:)?cell)\b([^<>]*)>", row)[1:]
        cells: list[str] = []
        for attributes, body in zip(parts[::2], parts[1::2], strict=True):
            spans = dict(re.findall(r"(index|colspan|across)=\W?(\d{1,3})", attributes.lower()))
            cell = html.unescape(re.sub(r"<[^<>]*>", "", re.sub(r"(?i)<br\W*>", " ", body)))
            cell = _trimmed(" ".join(cell.split()))
            cells += [""] * (int(spans.get("index", 0)) - 1 - len(cells))
            cells.append(StoredNumber(cell) if 'Type="Number"' in body else cell)
            cells += [""] * (int(spans.get("colspan", 1)) - 1 + int(spans.get("across", 0)))
        rows.append(cells)
    return Sheet(rows)


def _workbook(content: bytes, name: str) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if content.startswith(b"PK"):
            _require_modest(zipfile.ZipFile(io.BytesIO(content)), name)
        else:
            content = _workbook_stream_alone(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            title: book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            for title in book.sheet_names
        }
    except (CalamineError, zipfile.BadZipFile) as error:
        raise ValueError(
            f"{name} cannot be read as a workbook: {error}. If it is an archive, unpack it; "
            "if not, save it again without a password."
        ) from None
    return [
        Sheet([list(map(_as_text, row)) for row in rows], title) for title, rows in sheets.items()
    ]


def _workbook_stream_alone(content: bytes) -> bytes:
    """An xls file whose directory lists nothing but the workbook, in whole sectors.

    The directory is a tree of 128-byte entries. Vendors' software often leaves it unsorted, or
    cuts the last sector short, which Excel accepts and a strict reader does not.
    """
    size = 4096 if content[30:31] == b"\x0c" else 512
    root = size * (int.from_bytes(content[48:52], "little") + 1)
    names = [f"{name}\0".encode("utf-16-le") for name in ("Workbook", "WORKBOOK", "Book")]
    offsets = range(size, len(content) - 127, 128)
    found = [at for name in names for at in offsets if content.startswith(name, at)]
    if len(found) != 1 or root + 256 > len(content):  # an embedded workbook has the same name
        return content
    mended, no_links = bytearray(content + bytes(-len(content) % size)), b"\xff" * 12
    entry = content[found[0] : found[0] + 68] + no_links + content[found[0] + 80 : found[0] + 128]
    mended[found[0] : found[0] + 128] = bytes(68) + no_links + bytes(48)
    mended[root + 128 : root + 256] = entry
    mended[root + 76 : root + 80] = (1).to_bytes(4, "little")  # the root's only child
    return bytes(mended)


def _require_modest(archive: zipfile.ZipFile, name: str) -> None:
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise ValueError(
            f"{name} unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB. Export less of it."
        )


def _as_text(cell: Any) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return StoredNumber(int(cell) if float(cell).is_integer() else cell)
    return cell.isoformat(" ") if isinstance(cell, datetime.datetime) else _trimmed(str(cell))
