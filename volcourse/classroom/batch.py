"""Grading a class: many submissions at once, and one writer."""

import threading
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from nbformat import NotebookNode
from nbgrader.api import Gradebook

from volcourse.classroom import assignments, feedback, marks, saving
from volcourse.classroom.folder import ClassFolder
from volcourse.classroom.work import Work
from volcourse.errors import CourseError, InUse
from volcourse.files import write_atomically
from volcourse.grading.job import Task, grade_submission
from volcourse.lessons import Item
from volcourse.notebooks import as_text

WORKER_SECONDS = 20
STALE_PAGE = (
    "The feedback page is out of date, since another program has it open. Close it, and run "
    "volcourse grade again."
)


@dataclass
class Tally:
    """What one run did for one lesson."""

    graded: int = 0
    skipped: int = 0
    repaired: int = 0
    unconfined: int = 0
    statuses: Counter[str] = field(default_factory=Counter)
    problems: list[str] = field(default_factory=list)
    alerts: list[str] = field(default_factory=list)
    moved: list[str] = field(default_factory=list)
    # The students about whom there is each doubt.
    doubts: dict[str, list[str]] = field(default_factory=dict)


@contextmanager
def workers(jobs: int, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """Something to run jobs on, and how many to keep in its hands."""
    if scheduler is None:
        # Threads are enough: each spends its time waiting for a student's process.
        pool = ThreadPoolExecutor(jobs)
        try:
            yield pool, jobs
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        return
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise CourseError('--scheduler needs Dask: pip install ".[cluster]"') from None
    try:
        client = Client(scheduler, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CourseError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise CourseError(
                f"The scheduler at {scheduler} has no worker. Start one: dask worker {scheduler}"
            ) from None
        finished = threading.Event()
        threading.Thread(target=_watch, args=(client, finished), daemon=True).start()
        try:
            yield client.get_executor(pure=False), 2 * max(sum(client.nthreads().values()), 1)
        except Exception as error:  # Dask has many ways of saying that it has lost its cluster
            if client.status == "running" and not isinstance(error, CancelledError | KilledWorker):
                raise
            raise CourseError(
                f"The scheduler at {scheduler}, or its last worker, was lost. What was graded is "
                "saved: run grade again for the rest."
            ) from None
        finally:
            finished.set()


def _watch(client: Any, finished: threading.Event) -> None:
    """Jobs would wait for ever on a cluster without workers. Closing the client cancels them."""
    while not finished.wait(1):
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except Exception:
            client.close()
            return


def publish(
    course: ClassFolder, book: Gradebook, lesson: str, student: str, order: list[Item]
) -> marks.Mark:
    """Bring the penalty and the feedback page of graded work into line with its marks."""
    saving.save_lateness(course, book, book.find_submission_notebook(lesson, lesson, student))
    mark = marks.mark_of(course, book, lesson, student, order)
    try:
        feedback.write(course, mark)
    except InUse:  # the marks are saved, and no other student need wait
        mark.doubts.append(STALE_PAGE)
    return mark


def refresh(course: ClassFolder) -> list[str]:
    """Publish all graded work. Returns a line for each page that could not be written."""
    stale = []
    with course.gradebook() as book:
        for lesson in marks.active_lessons(course):
            order = marks.item_order(course, lesson)
            for student in course.students_of(lesson):
                if saving.find_work(book, lesson, student):
                    mark = publish(course, book, lesson, student, order)
                    stale += [f"{student}, {lesson}: {STALE_PAGE}"] * (STALE_PAGE in mark.doubts)
    return stale


def grade_lesson(
    course: ClassFolder,
    task: Task,
    executor: Executor,
    window: int,
    *,
    force: bool = False,
    only: Collection[str] = (),
    advance: Callable[[], None] = lambda: None,
) -> Tally:
    """Grade what is new or changed, and bring every feedback page up to date.

    With ``only``, those students are graded again, and nobody else is touched.
    """
    lesson, tally = task.lesson, Tally()
    assignments.record(course, lesson, course.source(lesson))
    order = marks.item_order(course, lesson)
    running: dict[Future[NotebookNode], str] = {}

    with course.gradebook() as book:

        def finish(student: str) -> None:
            mark = publish(course, book, lesson, student, order)
            tally.statuses[mark.status] += 1
            for doubt in mark.doubts:
                tally.doubts.setdefault(doubt, []).append(student)
            if not mark.has_score and mark.status != marks.EXCUSED:
                tally.problems.append(f"{student}: {mark.status}. {' '.join(mark.notes)}")
            advance()

        def collect_one() -> None:
            future = wait(running, return_when=FIRST_COMPLETED).done.pop()
            student, notebook = running.pop(future), future.result()
            before = course.graded(lesson, student)
            saving.save_marks(book, student, notebook, before)
            tally.moved += [f"{student}: {change}" for change in saving.moved(before, notebook)]
            # The notebook goes last. Its fingerprint is what says that this student is done.
            path = course.notebook("autograded", lesson, student)
            write_atomically(path, as_text(notebook).encode())
            facts = notebook.metadata.volcourse
            tally.alerts += [f"{student}: {alert}" for alert in facts.get("alerts", [])]
            tally.graded += 1
            tally.repaired += bool(facts.repairs)
            tally.unconfined += facts.get("sandboxed") is False
            finish(student)

        for student in course.students_of(lesson):
            if only and student not in only:
                continue
            content, files, _ = course.work(lesson, student) or Work(b"", {}, [])
            before = course.graded(lesson, student)
            done = before.metadata.get("volcourse", {}).get("fingerprint") if before else None
            unchanged = done == task.fingerprint(content, files) and not (force or only)
            if unchanged and saving.find_work(book, lesson, student):
                tally.skipped += 1
                finish(student)
                continue
            running[executor.submit(grade_submission, task, content, files)] = student
            if len(running) > window:
                collect_one()
        while running:
            collect_one()
    return tally
