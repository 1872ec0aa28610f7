"""Finding the lessons, and reading a master. ``docs/authoring.md`` describes the format."""

import ast
import copy
import hashlib
import re
from collections import Counter
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from volcourse import pace
from volcourse.errors import CourseError
from volcourse.files import ROOT

KERNELSPEC = {"display_name": "Python 3", "language": "python", "name": "python3"}
PARTS = {
    1: ("Part I", "The core"),
    2: ("Part II", "Using the models"),
    3: ("Part III", "Beyond GARCH"),
}
HEADING = re.compile(r"^### (?:Exercise|Question) \S+: .*$", re.MULTILINE)
CHECK_CELL = """\
check("{name}")
### BEGIN HIDDEN TESTS
check("{name}", hidden=True)
### END HIDDEN TESTS"""
# How a heading ends with `points_text`, and how a lesson's first cell gives `total_text`.
POINTS = re.compile(r" \((?:[\d.]+ points?|not graded)\)$")
TOTAL = re.compile(r"(?<= · )[\d.]+ points?: [^*]*")
LIBRARY_RULE = (
    "*The check refuses any call to `volref` or `arch` that this exercise does not allow.*"
)
BREAK = """\
## Break

The first sitting ends here. The second takes about {} minutes.

Save your notebook. When you return, select this cell and choose **Run > Run All Above Selected \
Cell**, so that your functions and the data are in memory again."""


@dataclass(frozen=True)
class Item:
    """Something that earns points. ``id`` is the name of its grade in the gradebook."""

    id: str
    points: float
    written: bool
    heading: str


@dataclass(frozen=True)
class Lesson:
    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def solved_path(self) -> Path:
        return self.path.with_suffix(".ipynb")

    @property
    def student_path(self) -> Path:
        return self.path.parent.parent / "course" / f"{self.name}.ipynb"

    @property
    def title(self) -> str:
        return self._read[0].cells[0].source.partition("\n")[0].lstrip("# ")

    @property
    def part(self) -> int:
        return self._read[0].metadata.volcourse.part

    @property
    def minutes(self) -> int:
        return self._read[0].metadata.volcourse.minutes

    @property
    def sittings(self) -> list[int]:
        """The minutes of each sitting, by the rule in `volcourse.pace`."""
        return self._read[0].metadata.volcourse.sittings

    @property
    def timing(self) -> str:
        return " + ".join(map(str, self.sittings))

    @property
    def items(self) -> list[Item]:
        return self._read[1]

    def master(self) -> NotebookNode:
        """Every cell, with ids, nbgrader's metadata and the checks put in."""
        return copy.deepcopy(self._read[0])

    @cached_property
    def _read(self) -> tuple[NotebookNode, list[Item]]:
        try:
            return _expand(jupytext.reads(self.path.read_text("utf-8"), "md:myst"), self.name)
        except (CourseError, SyntaxError, ValueError) as error:
            raise CourseError(f"{self.path.name}: {error}") from None


@cache
def all_lessons() -> list[Lesson]:
    return [Lesson(path) for path in sorted((ROOT / "solutions").glob("[0-9][0-9]_*.md"))]


def find_lesson(name: str) -> Lesson:
    """A lesson by its name or its number."""
    for lesson in all_lessons():
        if name.removesuffix(".ipynb") == lesson.name or name.zfill(2) == lesson.name[:2]:
            return lesson
    names = ", ".join(lesson.name for lesson in all_lessons())
    raise CourseError(f"There is no lesson called {name!r}. The lessons are {names}.")


def points_text(points: float) -> str:
    return {0: "not graded", 1.0: "1 point"}.get(points, f"{points:g} points")


def total_text(items: list[Item]) -> str:
    coded, total = sum(i.points for i in items if not i.written), sum(i.points for i in items)
    return f"{total:g} points: {coded:g} for code and {total - coded:g} for written answers"


def _expand(written: NotebookNode, name: str) -> tuple[NotebookNode, list[Item]]:
    facts = written.metadata.get("volcourse", {})
    if facts.get("part") not in PARTS or "minutes" not in facts:
        raise CourseError("the front matter needs volcourse: {part: ..., minutes: ...}")
    sittings = pace.sittings(written.cells)
    cells: list[NotebookNode] = []
    items: list[Item] = []
    seen: Counter[str] = Counter()
    for cell in written.cells:
        # An id follows the cell's text, so that editing one cell renames no other.
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]}{cell.source}".encode()).hexdigest()[:12]
        # Without a margin, JupyterLab sets a closed answer against the next question.
        cell.source = cell.source.replace("<details>", '<details style="margin-bottom: 1.5em">')
        if "hide-input" in cell.metadata.get("tags", []):
            cell.metadata.jupyter = {"source_hidden": True}
        if "points" not in cell.metadata:
            cells.append(cell)
            if cell.source.startswith(pace.FIRST_REVIEW):
                cells.append(new_markdown_cell(BREAK.format(sittings[1]), id="break"))
            continue
        cell.metadata.pop("minutes", None)
        points = cell.metadata.pop("points")
        heading = _add_points_to_heading(cells, points)
        if cell.cell_type == "code" and cells[-1].cell_type == "markdown":
            cells[-1].source += f"\n\n{LIBRARY_RULE}"
        graded = (_coded if cell.cell_type == "code" else _written)(cell, points)
        cells += graded
        items.append(Item(graded[-1].id, points, cell.cell_type != "code", heading))

    title, _, rest = cells[0].source.partition("\n")
    split = " in two sittings ({} and {})".format(*sittings) if len(sittings) == 2 else ""
    cells[0].source = (
        f"{title}\n\n*{PARTS[facts['part']][0]} · about {facts['minutes']} minutes{split} · "
        f"{total_text(items)}*\n{rest}"
    )
    about = {"lesson": name, **facts, "sittings": sittings}
    metadata = {"kernelspec": KERNELSPEC, "volcourse": about}
    notebook = nbformat.v4.new_notebook(metadata=nbformat.from_dict(metadata))
    notebook.cells = cells
    return notebook, items


def _add_points_to_heading(before: list[NotebookNode], points: int) -> str:
    for cell in reversed(before):
        if "nbgrader" in cell.metadata:
            break
        if cell.cell_type == "markdown" and (headings := HEADING.findall(cell.source)):
            with_points = f"{headings[-1]} ({points_text(points)})"
            cell.source = cell.source.replace(headings[-1], with_points)
            return headings[-1].removeprefix("### ")
    raise CourseError("a cell with points needs '### Exercise N.M: ...' or a Question above it")


def _mark(cell: NotebookNode, grade_id: str, *, solution: bool, points: int | None) -> NotebookNode:
    cell.id = grade_id
    cell.metadata.nbgrader = {
        "grade": points is not None,
        "grade_id": grade_id,
        "locked": not solution,
        "schema_version": 3,
        "solution": solution,
        "task": False,
        **({} if points is None else {"points": points}),
    }
    return cell


def _coded(answer: NotebookNode, points: int) -> list[NotebookNode]:
    names = [
        node.name for node in ast.parse(answer.source).body if isinstance(node, ast.FunctionDef)
    ]
    if not names:
        raise CourseError("a code cell with points must define the exercise's function")
    # The tag lets Run All carry on past a check that fails.
    check = nbformat.v4.new_code_cell(CHECK_CELL.format(name=names[-1]))
    check.metadata.tags = ["raises-exception"]
    return [
        _mark(answer, f"{names[-1]}-answer", solution=True, points=None),
        _mark(check, names[-1], solution=False, points=points),
    ]


def _written(answer: NotebookNode, points: int) -> list[NotebookNode]:
    if "question" not in answer.metadata:
        raise CourseError('a written answer needs an id: +++ {"question": "...", "points": ...}')
    return [_mark(answer, answer.metadata.pop("question"), solution=True, points=points)]
