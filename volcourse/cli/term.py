"""Commands for an instructor's decisions: points, deadlines, extensions and excuses."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from volcourse.cli.output import say, say_list, table
from volcourse.cli.teaching import Class, OneLesson, Zone, open_class
from volcourse.errors import CourseError

if TYPE_CHECKING:
    from volcourse.classroom.folder import ClassFolder

Student = Annotated[str, typer.Argument(help="An id, an address or a full name.")]
Remove = Annotated[bool, typer.Option("--remove", help="Take it back.")]


def points(
    folder: Class,
    lesson: OneLesson,
    choices: Annotated[
        list[str] | None, typer.Argument(help="As in 3.2=4 3A=0. With 0, it does not count.")
    ] = None,
) -> None:
    """Show a lesson's points in this class, or choose them."""
    from volcourse.classroom import assignments, marks
    from volcourse.classroom.points import read_choices

    course, (name,) = open_class(folder, [lesson])
    if choices:
        with course.locked():
            chosen = read_choices(marks.item_order(course, name), choices)
            if again := assignments.set_points(course, name, chosen):
                say(
                    f"{again} marks were given out of other points. They are kept, to be confirmed."
                )
        say(f"Hand out {course.notebook('release', name)}")
        if course.students_of(name):
            say("Run volcourse grade, to bring the marks up to date.")
    items = marks.item_order(course, name)
    rows = [[item.heading, f"{item.points:g}" if item.points else "not graded"] for item in items]
    table(["Exercise", "Points"], [*rows, ["Total", f"{sum(i.points for i in items):g}"]])


@contextmanager
def _changing(course: "ClassFolder") -> Iterator[None]:
    """Hold the lock, and afterwards bring penalties and feedback pages up to date."""
    from volcourse.classroom import batch

    with course.locked():
        yield
        say_list("To look at", batch.refresh(course))


def _find(course: "ClassFolder", text: str) -> str:
    from volcourse.classroom.enrolment import find_student

    return find_student(course, text)


def late(
    folder: Class,
    per_day: Annotated[
        float | None,
        typer.Option(min=0, max=100, help="Percent of the lesson's points, for each day begun."),
    ] = None,
    remove: Remove = False,
) -> None:
    """Show or set the penalty for late work."""
    from volcourse.classroom.folder import ClassFolder

    course = ClassFolder(folder)
    if per_day is not None and (remove or per_day != per_day):
        raise CourseError("Give either --per-day, with a number, or --remove.")
    if per_day is not None or remove:
        with _changing(course), course.deciding() as term:
            term.percent_a_day = per_day
    if (percent := course.term.percent_a_day) is None:
        say("No penalty by the day is set. Any in nbgrader_config.py applies.")
    else:
        say(f"Late work loses {percent:g}% of the lesson's points for each day or part of a day.")


def extend(
    folder: Class,
    lesson: OneLesson,
    student: Student,
    days: Annotated[float | None, typer.Option(min=0, max=999, help="After the due date.")] = None,
    until: Annotated[str | None, typer.Option(help='As in "2027-03-05 23:59".')] = None,
    timezone: Zone = None,
    remove: Remove = False,
) -> None:
    """Give one student more time, before or after they hand in."""
    from volcourse.classroom import times

    course, (name,) = open_class(folder, [lesson])
    if (days is not None) + (until is not None) + remove != 1 or days != days:
        raise CourseError("Give one of --days, --until and --remove.")
    zone = times.read_zone(timezone or course.term.timezone)
    time = times.read_time(until, zone).strftime(times.STAMP) if until else None
    who = _find(course, student)
    with _changing(course), course.deciding() as term:
        # Zero days also takes back an extension that was given in the formgrader.
        term.extensions.setdefault(name, {})[who] = time or days or 0.0
    given = f"until {time}" if time else f"{days:g} more days" if days else "no extension"
    say(f"{who} has {given} for {name}.")
    with course.gradebook() as book:
        if days and book.find_assignment(name).duedate is None:
            say("This lesson has no due date yet. Give collect one, with --due.")


def excuse(folder: Class, lesson: OneLesson, student: Student, remove: Remove = False) -> None:
    """Leave one lesson out of one student's total. Their work and marks are kept."""
    course, (name,) = open_class(folder, [lesson])
    who = _find(course, student)
    with _changing(course), course.deciding() as term:
        others = set(term.excused.get(name, [])) - {who}
        term.excused[name] = sorted(others if remove else others | {who})
    say(f"{who} is {'no longer ' * remove}excused from {name}.")


COMMANDS: list[Callable[..., None]] = [points, late, extend, excuse]
