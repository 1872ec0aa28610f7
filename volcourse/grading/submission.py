"""Reading a file that was handed in, and telling which lesson it is."""

import contextlib
import html
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from autograde_tests.harness.exercise import exercises_of
from volcourse import encodings, opening
from volcourse.grading import pictures
from volcourse.grading.pictures import Pictures
from volcourse.lessons import all_lessons

MAX_BYTES = 50 << 20
MAX_CELLS = 2000
MAX_CELL_CHARACTERS = 200_000
MAX_OUTPUT_CHARACTERS = 5000
CUT = "\n# [The cell is too long, and is cut here: see the file that was handed in.]"

# What came with a notebook, by path.
Files = Mapping[str, bytes]

GRADED, UNREADABLE, WRONG_LESSON = "graded", "unreadable", "wrong lesson"


class Ungradable(Exception):
    def __init__(self, status: str, reason: str) -> None:
        super().__init__(reason)
        self.status = status


@dataclass(eq=False)
class Cell:
    """All that is taken from a student's cell. ``shown`` is its saved output, as Markdown."""

    is_code: bool
    source: str
    ids: set[str] = field(default_factory=set)
    shown: str = ""
    pictures: Pictures = field(default_factory=dict)

    def defines(self, name: str) -> bool:
        forms = rf"^[ \t]*def\s+{name}\b|^{name}\s*=\s*(lambda\b|\w+\s*$)|^from .*\b{name}\s*$"
        return self.is_code and re.search(forms, self.source, re.MULTILINE) is not None


def read_cells(
    content: bytes, files: Files | None = None, encoding: str | None = None
) -> list[Cell]:
    """The cells of a notebook of any format version. This asks far less than nbformat does."""
    if len(content) > MAX_BYTES:
        raise Ungradable(UNREADABLE, f"The file is larger than {MAX_BYTES >> 20} MB.")
    if not content.strip():
        raise Ungradable(UNREADABLE, "The file is empty.")
    try:
        notebook = json.loads(encodings.decode(content, encoding).text, strict=False)
        sheets = notebook.get("worksheets", [notebook])
        cells = [_cell(cell, files or {}) for sheet in sheets for cell in sheet["cells"]]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        cut = content.lstrip().startswith(b"{") and not content.rstrip().endswith(b"}")
        reason = "is cut short, as by a failed upload" if cut else "is not a Jupyter notebook"
        raise Ungradable(UNREADABLE, f"The file {reason}.") from None
    if len(cells) > MAX_CELLS:
        raise Ungradable(UNREADABLE, f"The notebook has more than {MAX_CELLS} cells.")
    return [cell for cell in cells if cell is not None]


def _cell(cell: dict[str, Any], files: Files) -> Cell | None:
    """None for a cell that opens a hosted notebook: it is neither the lesson nor the student's."""
    whole = _clean(cell.get("source", cell.get("input")) or "")
    text = opening.removed_from(whole)
    if text != whole and not text.strip():
        return None
    metadata, attached = (_as_dict(cell.get(key)) for key in ("metadata", "attachments"))
    names = (_as_dict(metadata.get("nbgrader")).get("grade_id"), cell.get("id"), metadata.get("id"))
    found = Cell(cell.get("cell_type") == "code", text, {n for n in names if isinstance(n, str)})
    if not found.is_code:
        text, found.pictures = pictures.extract(text, attached, files)
    found.source = text if len(text) <= MAX_CELL_CHARACTERS else text[:MAX_CELL_CHARACTERS] + CUT
    with contextlib.suppress(TypeError, AttributeError):  # damaged outputs cost nothing
        shown = [_output(output, found.pictures) for output in cell.get("outputs", [])]
        found.shown = "\n\n".join(filter(None, shown))
    return found


def _output(output: dict[str, Any], found: Pictures) -> str:
    data = output.get("data", {})
    if any(kind in data for kind in pictures.SHOWN):
        return pictures.add(found, data)
    text = _clean(output.get("text") or data.get("text/plain") or "")
    if text.startswith("<") or not text:  # only the name of an object that was displayed
        rich = _clean(data.get("text/markdown") or data.get("text/latex") or "")
        text = rich or without_tags(_clean(data.get("text/html", ""))) or text
    if len(text) > MAX_OUTPUT_CHARACTERS:
        text = f"{text[:MAX_OUTPUT_CHARACTERS]}\n[the rest is cut]"
    return fenced(text.rstrip()) if text.strip() else ""


def without_tags(page: str) -> str:
    text = re.sub(r"(?i)<br ?/?>|</(p|div|li|tr|h\d)>", "\n", page)
    text = re.sub(r"<img\b", "[a picture]<img", text)
    return html.unescape(re.sub(r"<[A-Za-z/!][^<>]*>", "", text)).strip()


def _clean(lines: Any) -> str:
    return "".join(lines).replace("\r\n", "\n").encode(errors="replace").decode().replace("\0", "")


def _as_dict(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def fenced(text: str, language: str = "") -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall(r"`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"


def lesson_of(cells: list[Cell], preferred: str | None = None) -> str | None:
    """The lesson whose exercises a notebook defines, or whose checks it calls."""
    code = Cell(True, "\n".join(cell.source for cell in cells if cell.is_code))
    evidence = {}
    for lesson in all_lessons():
        names = [name for name in exercises_of(lesson.name) if name in code.source]
        found = sum(code.defines(name) or f'check("{name}")' in code.source for name in names)
        evidence[lesson.name] = found + 0.5 * (f'checker("{lesson.name}")' in code.source)
    # Functions pasted in from an earlier lesson do not make it that lesson.
    if preferred in evidence and evidence[preferred] > len(exercises_of(preferred)) / 2:
        return preferred
    best = max(evidence, key=lambda name: (evidence[name], name == preferred))
    return best if evidence[best] else None


def cells_for(
    lesson: str, content: bytes, files: Files | None = None, encoding: str | None = None
) -> list[Cell]:
    """The cells of a submission for this lesson, or the reason why it cannot be graded."""
    cells = read_cells(content, files, encoding)
    found = lesson_of(cells, lesson)
    if found != lesson:
        what = f"lesson {found}" if found else "not one of the course's lessons"
        raise Ungradable(WRONG_LESSON, f"The notebook is {what}; {lesson} was expected.")
    return cells


def goes_beside(name: str, content: bytes) -> bool:
    """Any file goes with the notebook, except another notebook of the course."""
    try:
        return ".ipynb" not in name.lower() or lesson_of(read_cells(content)) is None
    except Ungradable:
        return False


def promise(lesson: str, content: bytes) -> tuple[int, int]:
    """For choosing among a student's files: the right lesson first, then the fewest stubs."""
    try:
        cells = cells_for(lesson, content)
    except Ungradable as problem:
        return int(problem.status == WRONG_LESSON), 0
    return 2, -sum(cell.source.count("raise NotImplementedError") for cell in cells)
