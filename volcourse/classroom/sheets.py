"""A roster, or a file from an LMS's gradebook, as a table of text."""

import csv
import io
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from volcourse import encodings
from volcourse.errors import CourseError
from volref.files.text import read_sheets, split_text

# Headings, as `plain` writes them, in order of preference.
ID_HEADINGS = ["studentid", "studentnumber", "学号", "idnumber", "orgdefinedid", "id", "username"]
ID_HEADINGS += ["用户名", "userid", "login", "netid", "matrikelnummer", "idnummer"]
HEADINGS = {
    "name": ["fullname", "name", "studentname", "student", "姓名", "全名", "vollständigername"],
    "first": ["firstname", "givenname", "名", "名字", "vorname", "prénom"],
    "last": ["lastname", "surname", "familyname", "姓", "姓氏", "nachname", "nom"],
    "lms_id": ["lmsid", "lmsuserid", "canvasid", "username", "用户名"],
    "group": [
        "group",
        "team",
        "groupname",
        "gruppe",
        "groupe",
        "grupo",
        "groep",
        "小组",
        "グループ",
    ],
}


def plain(text: str) -> str:
    """For comparing headings and names: letters and digits only, in one case."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


def number(text: str) -> float | None:
    return float(text.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", text) else None


class Field(str):
    """A cell, tidied for comparing. ``raw`` is what the file has, for writing it back."""

    raw: str

    def __new__(cls, raw: str) -> "Field":
        text = re.sub("[\0\u200b-\u200f\ufeff]", "", raw).strip()
        text = text if "\n" in text else " ".join(text.split())
        # Spreadsheets keep leading zeros as ="007" or as '007.
        wrapped = re.fullmatch(r"""="(.*)"|'(\d+)""", text)
        self = super().__new__(cls, (wrapped[1] or wrapped[2] or "") if wrapped else text)
        self.raw = str(self) if wrapped else raw
        return self


@dataclass
class Sheet:
    """A table with its heading row found, and any titles above it dropped."""

    path: Path
    headings: list[Field]
    rows: list[list[Field]]
    remarks: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, path: Path, encoding: str | None = None) -> "Sheet":
        cells, doubt = _cells(path, encoding)
        if not (rows := [row for row in ([*map(Field, row)] for row in cells) if any(row)]):
            raise CourseError(f"{path.name} is empty.")
        width = max(map(len, rows))
        rows = [row + [Field("")] * (width - len(row)) for row in rows]
        known = {*ID_HEADINGS, *HEADINGS["name"], "identifier", "email", "emailaddress"}
        top = next((i for i, row in enumerate(rows[:20]) if known & set(map(plain, row))), None)
        if top is None:  # headings in another language: the first full row
            top = next(i for i, row in enumerate(rows) if sum(map(bool, row)) > (width - 1) // 2)
        used = [i for i in range(width) if any(row[i] for row in rows[top:])]
        table = [[row[i] for i in used] for row in rows[top:]]
        return cls(
            path, table[0], [row for row in table[1:] if row != table[0]], [doubt] * bool(doubt)
        )

    def column(self, *names: str) -> int | None:
        headings = [plain(heading) for heading in self.headings]
        return next((headings.index(name) for name in names if name in headings), None)

    @property
    def is_canvas(self) -> bool:
        first = [plain(heading) for heading in self.headings[:4]]
        named_apart = first[:3] == ["lastname", "firstname", "id"]
        return first[:2] == ["student", "id"] or (
            named_apart and self.column("section") is not None
        )


def _cells(path: Path, encoding: str | None) -> tuple[list[list[str]], str]:
    try:
        sheet = max(read_sheets(path), key=lambda sheet: len(sheet.rows))
        if not sheet.separator:  # a workbook
            return list(sheet.rows), ""
        decoded = encodings.decode(path.expanduser().read_bytes(), encoding)
        sheet = split_text(decoded.text)
        raw = list(csv.reader(io.StringIO(decoded.text, newline=""), delimiter=sheet.separator))
    except (ValueError, OSError, csv.Error) as error:
        raise CourseError(str(error)) from None
    same = [[*map(Field, row)] for row in raw] == [[*map(Field, row)] for row in sheet.rows]
    return raw if same else list(sheet.rows), decoded.doubt(path.name)
