"""A class folder: an ordinary nbgrader course, with a secret seed and a few settings."""

import json
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

import nbformat
import sqlalchemy
from filelock import FileLock, Timeout
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from nbgrader.dbutil import ALEMBIC_DIR
from traitlets import Bool, Float, Integer
from traitlets.config import Config, Configurable
from traitlets.config.loader import PyFileConfigLoader

from autograde_tests.harness.exercise import exercises_of
from autograde_tests.harness.notebook import SECRET_FILE
from volcourse.classroom.term import Term
from volcourse.classroom.work import ORIGIN, Work, files_in, work_in
from volcourse.errors import CourseError
from volcourse.files import read_json, write_if_absent
from volcourse.grading.job import Task
from volcourse.grading.repair import grade_id, is_check
from volcourse.grading.session import Limits
from volcourse.lessons import ROOT
from volcourse.notebooks import as_text, released
from volcourse.systems import with_room

FORMAT = 1
MARKER, CONFIG, TERM = "volcourse.json", "nbgrader_config.py", "term.json"


class Grading(Configurable):
    """The ``c.Grading`` settings of a class's ``nbgrader_config.py``."""

    seconds = Float(Limits.seconds, min=0.1).tag(config=True)
    memory_mb = Integer(Limits.memory_mb, min=64).tag(config=True)
    require_sandbox = Bool(False).tag(config=True)
    run_every_cell = Bool(False).tag(config=True)


def _stamp_if_new(url: str) -> None:
    """Record the schema's version in an empty database.

    Left to itself, nbgrader asks the ``alembic`` command, which is found only in an environment
    that has been activated.
    """
    engine = sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool)
    with engine.begin() as connection:
        if not sqlalchemy.inspect(connection).get_table_names():
            from alembic.migration import MigrationContext
            from alembic.script import ScriptDirectory

            MigrationContext.configure(connection).stamp(ScriptDirectory(ALEMBIC_DIR), "head")


class ClassFolder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        try:
            version = json.loads((self.root / MARKER).read_bytes())["format"]
        except (OSError, ValueError, KeyError, TypeError):
            raise CourseError(
                f"{root} is not a class folder. Make one with volcourse init."
            ) from None
        if version != FORMAT:
            raise CourseError(f"{root} was made by a later version of the course. Update this one.")

    @classmethod
    def create(cls, root: Path) -> "ClassFolder":
        """Add whatever a class folder lacks, and change nothing that it has."""
        if root.is_file() or root.resolve() == ROOT:
            raise CourseError(f"{root} cannot be a class. Give a new folder, outside the course.")
        write_if_absent(root / CONFIG, (files("volcourse") / "templates/config.txt").read_bytes())
        if write_if_absent(root / SECRET_FILE, f"{secrets.token_hex(16)}\n".encode()):
            (root / SECRET_FILE).chmod(0o600)
        (root / "submitted").mkdir(exist_ok=True)
        write_if_absent(root / MARKER, json.dumps({"format": FORMAT}).encode())
        return cls(root)

    @cached_property
    def config(self) -> Config:
        try:
            config = PyFileConfigLoader(CONFIG, str(self.root)).load_config()
            Grading(config=config)
        except Exception as error:  # it is the instructor's own Python
            raise CourseError(f"{self.root / CONFIG} cannot be loaded: {error}") from None
        config.CourseDirectory.root = str(self.root)
        return config

    @cached_property
    def term(self) -> Term:
        return Term.read(self.root / TERM)

    @contextmanager
    def deciding(self) -> Iterator[Term]:
        """Change the term's settings. The caller holds the lock."""
        self.term = Term.read(self.root / TERM)
        yield self.term
        self.term.write(self.root / TERM)

    @cached_property
    def directory(self) -> CourseDirectory:
        return CourseDirectory(config=self.config)

    def gradebook(self) -> Gradebook:
        _stamp_if_new(self.directory.db_url)
        return Gradebook(self.directory.db_url, self.directory.course_id)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """One writer at a time. The system drops the lock when its holder dies."""
        lock = FileLock(self.root / ".lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            busy = f"Another volcourse command is at work in {self.root}. Wait for it to finish."
            raise CourseError(busy) from None
        try:
            yield
        finally:
            lock.release()

    def folder(self, step: str, lesson: str, student: str = ".") -> Path:
        folder = self.root / step / student / lesson
        return folder if student == "." else with_room(folder)

    def notebook(self, step: str, lesson: str, student: str = ".") -> Path:
        return self.folder(step, lesson, student) / f"{lesson}.ipynb"

    def students_of(self, lesson: str) -> list[str]:
        """Everyone who has handed in anything for a lesson."""
        everyone = sorted((self.root / "submitted").glob("[!.]*"))
        return [path.name for path in everyone if files_in(with_room(path / lesson))]

    def submission(self, lesson: str, student: str) -> bytes | None:
        work = self.work(lesson, student)
        return work.content if work else None

    def work(self, lesson: str, student: str) -> Work | None:
        return work_in(self.folder("submitted", lesson, student), lesson)

    def origin(self, lesson: str, student: str) -> dict[str, Any]:
        """What `collect` learned about a submission from the name of its file."""
        return read_json(self.folder("submitted", lesson, student) / ORIGIN)

    def graded(self, lesson: str, student: str) -> NotebookNode | None:
        stored = read_json(self.notebook("autograded", lesson, student))
        for cell in stored.get("cells", []):
            cell["source"] = "".join(cell["source"])
        return nbformat.from_dict(stored) if stored else None

    def source(self, lesson: str) -> NotebookNode:
        path = self.notebook("source", lesson)
        if not path.exists():
            raise CourseError(f"This class has no {lesson}. Run volcourse init on it again.")
        try:
            return nbformat.reads(path.read_text("utf-8"), 4)
        except ValueError as error:
            raise CourseError(f"{path} is damaged: {error}") from None

    def task(self, lesson: str, *, require_sandbox: bool = False) -> Task:
        release = released(self.source(lesson))
        for name in (grade_id(cell) for cell in release.cells if is_check(cell)):
            if name not in exercises_of(lesson):
                raise CourseError(
                    f"source/{lesson} has a test cell, {name}, that is no check of the course. "
                    "Add it as an exercise, and run volcourse init --update for this lesson."
                )
        path = self.root / SECRET_FILE
        if not (secret := path.read_text("utf-8").strip() if path.exists() else ""):
            raise CourseError(f"{path} is missing or empty. Restore it, or put any text in it.")
        settings = Grading(config=self.config)
        return Task(
            lesson,
            as_text(release),
            secret,
            Limits(settings.seconds, settings.memory_mb),
            require_sandbox or settings.require_sandbox,
            (str(self.root),),
            settings.run_every_cell,
            encoding=self.term.encoding,
        )
