"""Who is in the class, from a list of the instructor's own or a file that the LMS gave them."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from volcourse.classroom.sheets import HEADINGS, ID_HEADINGS, Field, Sheet, plain
from volcourse.classroom.worksheet import Worksheet, participant_of
from volcourse.errors import CourseError
from volcourse.systems import unreserved

# The start of the id of someone whose name the LMS is hiding.
ANONYMOUS = "anonymous-"


@dataclass(frozen=True)
class Person:
    """``lms_id`` is the LMS's, as in its file names. Moodle's ``participant`` lasts one lesson.

    ``groups`` are the names under which their team may hand in, and ``submitted`` is a time as
    Moodle prints it.
    """

    id: str
    name: str = ""
    email: str = ""
    lms_id: str = ""
    participant: str = ""
    groups: tuple[str, ...] = ()
    submitted: str = ""


def safe_id(text: str) -> str:
    """An id that can be a folder's name on any system, and that nbgrader's globs leave alone."""
    cleaned = re.sub(r'[\\/:*?"<>|\[\]{}\x00-\x1f]', "_", unicodedata.normalize("NFC", text))
    cleaned = cleaned.strip(". ").encode()[:120].decode(errors="ignore").strip(". ")
    return unreserved(cleaned) or "_"


def read_roster(path: Path) -> list[Person]:
    return people_in(Sheet.read(path))


def people_in(sheet: Sheet) -> list[Person]:
    moodle, file = Worksheet.of(sheet), sheet.path.name
    columns = _columns(sheet, moodle)
    if columns["id"] is None and columns["email"] is None and not moodle:
        raise CourseError(
            f"{file} has no column of ids or email addresses. Its headings are: "
            f"{', '.join(sheet.headings)[:200]}. Call one of them student_id."
        )
    rows = moodle.rows if moodle else [row for row in sheet.rows if plain("".join(row))]
    cells = [{key: "" if at is None else str(r[at]) for key, at in columns.items()} for r in rows]
    names = [f"{c['first']} {c['last']}".strip() if c["first"] else c["name"] for c in cells]
    namesakes = Counter(map(plain, names))

    people: dict[str, Person] = {}
    for row, cell, name in zip(rows, cells, names, strict=True):
        participant = participant_of(row) if moodle else ""
        # Brightspace puts # before an id and a username.
        lms_id = cell["lms_id"].removeprefix("#")
        key = cell["id"].removeprefix("#") or cell["email"] or lms_id
        if moodle and not key:
            unique = name if namesakes[plain(name)] == 1 else f"{name} {participant}"
            key = unique if name else ANONYMOUS + participant
        if not key:
            if name and not sheet.is_canvas and sum(map(bool, row)) > 1:
                raise CourseError(f"In {file}, {name} has neither an id nor an address.")
            continue  # Canvas's "Points Possible", or a footer
        if re.fullmatch(r"\d([.,]\d+)?E\+\d+", key, re.IGNORECASE):
            raise CourseError(
                f"In {file}, a spreadsheet has rounded an id to {key}. Export the roster "
                "again, with that column as text."
            )
        is_footer = len(sheet.headings) > 1 and sum(map(bool, row)) == 1 and " " in key
        if is_footer or (sheet.is_canvas and name in ("Student, Test", "Test Student")):
            continue
        key = safe_id(re.sub(r"^(\d+)\.0$", r"\1", key))
        groups = (cell["group"],) if cell["group"] else _possible_groups(row, moodle)
        details = (cell["email"], lms_id, participant, groups, cell["submitted"])
        person = Person(key, name or cell["last"], *details)
        if people.setdefault(person.id.casefold(), person) != person:
            raise CourseError(f"In {file}, two different rows have the id {person.id}.")
    if not people:
        raise CourseError(f"{file} lists nobody under its headings.")
    return list(people.values())


def _columns(sheet: Sheet, moodle: Worksheet | None) -> dict[str, int | None]:
    columns = {key: sheet.column(*names) for key, names in HEADINGS.items()}
    columns["id"] = sheet.column("id") if sheet.is_canvas else sheet.column(*ID_HEADINGS)
    with_at = (i for i in range(len(sheet.headings)) if _mostly_addresses(sheet, i))
    columns["email"] = next(with_at, None)
    columns["submitted"] = moodle.submitted if moodle else None
    if moodle:
        columns["id"] = sheet.column(*(name for name in ID_HEADINGS if name != "id")) or None
        # Under blind marking the second column is the status, which many rows share.
        distinct = 2 * len({row[1] for row in moodle.rows}) > len(moodle.rows)
        named = moodle.grade != 2 and (distinct or columns["email"] is not None)
        if (
            columns["name"] is None
            and columns["email"] != 1
            and named
            and sheet.column("status") != 1
        ):
            columns["name"] = 1
    return columns


def _possible_groups(row: list[Field], moodle: Worksheet | None) -> tuple[str, ...]:
    """In any language, a team's name is in one of the two columns before the grade."""
    return (
        tuple(map(str, row[max(moodle.grade - 2, 2) : moodle.grade]))
        if moodle and moodle.grade
        else ()
    )


def _mostly_addresses(sheet: Sheet, column: int) -> bool:
    addresses = sum(bool(re.fullmatch(r"\S+@\S+\.\S+", row[column])) for row in sheet.rows)
    return addresses > len(sheet.rows) / 2
