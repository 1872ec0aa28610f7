"""Grading one submission. A job holds all that it needs, so it can go to another machine."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

import autograde_tests
import volref
from autograde_tests.harness.exercise import exercises_of
from autograde_tests.harness.judging import grade
from volcourse import encodings
from volcourse.errors import CourseError
from volcourse.grading import plan, repair, sandbox
from volcourse.grading.diagnosing import diagnosed
from volcourse.grading.lesson_text import RELEASED
from volcourse.grading.processes import Surroundings
from volcourse.grading.results import Attempt, best, error_output, record
from volcourse.grading.session import Limits, Session
from volcourse.grading.submission import GRADED, Files, Ungradable, cells_for


@dataclass(frozen=True)
class Task:
    """What all the submissions of a lesson share. ``release`` is the notebook as handed out."""

    lesson: str
    release: str
    secret: str | None
    limits: Limits
    require_sandbox: bool = False
    private: tuple[str, ...] = ()
    run_every_cell: bool = False
    code_version: str = ""
    encoding: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "code_version", self.code_version or code_version(self.lesson))

    def fingerprint(self, content: bytes, files: Files | None = None) -> str:
        """Changes whenever the marks could."""
        others = sorted((name, digest(file)) for name, file in (files or {}).items())
        shared = (self.release, self.secret, self.limits, self.code_version, self.encoding, others)
        return digest(repr(shared).encode() + content)

    def surroundings(self) -> Surroundings:
        reason = sandbox.why_unavailable()
        if reason and self.require_sandbox:
            cure = sandbox.remedy(reason)
            raise CourseError(f"A sandbox is required, but {reason}. {cure} Nothing was graded.")
        imports = plan.imports_of(_setup(self.release))
        return Surroundings(reason is None, self.private, tuple(imports))


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@cache
def code_version(lesson: str) -> str:
    """A digest of the library, the harness, the grader and this lesson's checks."""
    checks, library = Path(autograde_tests.__file__).parent, Path(volref.__file__).parent
    own = checks / f"lesson{lesson[:2]}"
    files = [own / "checks.py", *own.glob("mistakes.toml"), checks / "inputs.py"]
    here = Path(__file__).parent
    for folder in (checks / "harness", library, here, here.parent / "inside"):
        files += sorted([*folder.rglob("*.py"), *folder.rglob("*.toml")])
    files.append(RELEASED)
    return digest(b"".join(file.read_bytes().replace(b"\r\n", b"\n") for file in files))


@lru_cache(maxsize=32)
def _notebook(release: str) -> NotebookNode:
    return nbformat.reads(release, 4)


def _setup(release: str) -> str:
    return next(cell.source for cell in _notebook(release).cells if cell.cell_type == "code")


def grade_submission(task: Task, content: bytes, files: Files | None = None) -> NotebookNode:
    """The graded notebook. ``metadata.volcourse`` of it and of each check holds the results."""
    return run(task, prepare(task, content, files), files)


def prepare(task: Task, content: bytes, files: Files | None = None) -> NotebookNode:
    """The submission rebuilt; or, if it cannot be graded, a notebook that says why.

    Its ``alerts`` are what both the student and the instructor must be told.
    """
    try:
        cells = cells_for(task.lesson, content, files, task.encoding)
        notebook = repair.rebuild(cells, _notebook(task.release), files)
        doubt = encodings.decode(content, task.encoding).doubt("The notebook")
        notebook.metadata.volcourse.update(status=GRADED, alerts=[doubt] * bool(doubt))
        notes = notebook.metadata.volcourse.repairs
        text = "\n".join(["**Repairs made for grading**\n", *(f"- {note}" for note in notes)])
    except Ungradable as problem:
        facts = {"status": problem.status, "reason": str(problem), "repairs": []}
        notebook = new_notebook(metadata={**_notebook(task.release).metadata, "volcourse": facts})
        notes, text = [problem], f"**Not graded.** {problem}"
    if notes:
        notebook.cells.insert(0, new_markdown_cell(text, id="grader-notes"))
    notebook.metadata.volcourse.update(
        lesson=task.lesson, submission=digest(content), fingerprint=task.fingerprint(content, files)
    )
    return notebook


def run(task: Task, notebook: NotebookNode, files: Files | None = None) -> NotebookNode:
    """Run a rebuilt notebook from the top, and judge each exercise wherever it is checked."""
    if task.code_version != code_version(task.lesson):
        raise CourseError("A worker has another version of the course. Install the same on each.")
    if notebook.metadata.volcourse.status != GRADED:
        return notebook
    exercises = exercises_of(task.lesson)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    optional = [c.source for c in cells if repair.is_check(c) or _facts(c).get("optional")]
    sources = [cell.source for cell in cells]
    needed = plan.needed(sources, [_setup(task.release), *optional], set(exercises))
    surroundings = task.surroundings()
    notebook.metadata.volcourse.sandboxed = surroundings.sandboxed
    session = Session(list(exercises), task.limits, surroundings, files)
    attempts: dict[str, list[Attempt]] = defaultdict(list)

    def judge(name: str) -> None:
        defined = session.defined_in.get(name)
        # What has passed stays passed, and what has used up its time gets no more.
        if not any(a.verdict.passed or (a.stopped and a.cell == defined) for a in attempts[name]):
            stops = len(session.stops)
            verdict = grade(exercises[name], session.answer(exercises[name]), task.secret)
            attempts[name].append(Attempt(verdict, defined, len(session.stops) > stops))

    position = 0
    try:
        for cell in notebook.cells:
            if repair.is_check(cell):
                judge(str(repair.grade_id(cell)))
            elif cell.cell_type == "code" and (position in needed or task.run_every_cell):
                errors = list(dict.fromkeys(session.run(position, plan.parse(cell.source))))
                cell.outputs = [error_output("\n".join(errors[:5]))] if errors else []
            for name in _facts(cell).get("tries", []):
                judge(name)
            position += cell.cell_type == "code"
        # A helper that stands below its use worked for a student who ran the cells out of order.
        for name in [
            name for name, made in attempts.items() if "NameError" in str(made[-1].verdict)
        ]:
            judge(name)
        # Every mark is settled by now, so nothing that a diagnosis does can move one.
        stops = list(session.stops)
        kept = {name: best(made) for name, made in attempts.items()}
        failed = [name for name, attempt in kept.items() if attempt.verdict.failing is not None]
        session.prepare([(name, kept[name].cell or 0) for name in failed])
        judged = diagnosed(session, kept)
    finally:
        session.close()
    record(notebook, judged, stops)
    return notebook


def _facts(cell: NotebookNode) -> NotebookNode:
    return cell.metadata.get("volcourse", {})
