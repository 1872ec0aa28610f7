"""Commands that send marks and feedback out of a class."""

from collections import Counter
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from volcourse.cli.output import say, say_list
from volcourse.cli.teaching import Class, Lessons, OneLesson, open_class
from volcourse.errors import CourseError

if TYPE_CHECKING:
    from volcourse.classroom.folder import ClassFolder

Zip = Annotated[Path, typer.Option(help="The zip file to write.")]


class Format(StrEnum):
    csv = "csv"
    items = "items"
    totals = "totals"
    canvas = "canvas"
    moodle = "moodle"
    brightspace = "brightspace"
    blackboard = "blackboard"


def export(
    folder: Class,
    output: Annotated[Path, typer.Option(help="The CSV file to write.")],
    kind: Annotated[Format, typer.Option("--format", help="items is per exercise.")] = Format.csv,
    lesson: Annotated[list[str] | None, typer.Option(help="Only this lesson.")] = None,
    worksheet: Annotated[
        Path | None, typer.Option(help="The LMS's gradebook or worksheet, to fill in.")
    ] = None,
    column: Annotated[
        str | None, typer.Option(help="The worksheet's column for the marks.")
    ] = None,
    weight: Annotated[
        list[str] | None, typer.Option(help="For totals, as in 14=3. The others have 1.")
    ] = None,
    drop: Annotated[int, typer.Option(min=0, help="For totals: the lowest lessons to drop.")] = 0,
) -> None:
    """Write the marks to a file. Work without a mark is left empty, never 0."""
    from volcourse.classroom import export as exporting
    from volcourse.classroom import lms_export, marks, points, totals
    from volcourse.classroom.sheets import Sheet
    from volcourse.lessons import find_lesson

    course, names = open_class(folder, lesson)
    for_lms = kind not in (Format.csv, Format.items, Format.totals)
    if output.suffix.lower() not in (".csv", ".txt", "") or output.is_dir():
        raise CourseError("The marks are written as CSV. Give a file name ending in .csv.")
    if worksheet and (not for_lms or worksheet.resolve() == output.resolve()):
        raise CourseError("--worksheet goes with an LMS's format, and must differ from --output.")
    if (weight or drop) and kind != Format.totals:
        raise CourseError("--weight and --drop go with --format totals.")
    found = list(marks.marks(course, names))
    if for_lms:
        sheet = Sheet.read(worksheet, course.term.encoding) if worksheet else None
        filled = getattr(lms_export, kind)(course, found, sheet, column)
        rows = filled.rows
        say_list("Notes", [*(sheet.remarks if sheet else []), *filled.remarks])
    elif kind == Format.totals:
        weights = (points.setting(text, "14=3") for text in weight or [])
        rows = list(totals.totals(found, {find_lesson(n).name: w for n, w in weights}, drop))
    else:
        rows = list((exporting.by_lesson if kind == Format.csv else exporting.by_item)(found))
    backups = course.root / "replaced" / "exports"
    if kept := exporting.replace_csv(output, rows, backups, quoted=kind == Format.blackboard):
        say(f"The file that was there is kept as {kept}")
    counts = Counter(mark.status for mark in found).most_common()
    say(f"Wrote {output}: {', '.join(f'{count} {status}' for status, count in counts)}.")
    if waiting := sum(mark.waiting for mark in found):
        say(f"{waiting} answers still wait for a mark, so those scores are not final.", "bold")
    if kind == Format.totals and (unfinished := sum(row[-2] == "no" for row in rows)):
        say(f"{unfinished} of {len(rows) - 1} totals are not final. The notes say why.", "bold")


def _write_zip(course: "ClassFolder", output: Path, files: dict[str, bytes]) -> None:
    from volcourse.files import replace_keeping, zipped

    if output.suffix.lower() != ".zip" or output.is_dir():
        raise CourseError("Give --output a file name ending in .zip.")
    if kept := replace_keeping(output, zipped(files), course.root / "replaced" / "exports"):
        say(f"The file that was there is kept as {kept}")


def handback(
    folder: Class,
    lesson: OneLesson,
    output: Zip,
    plain: Annotated[
        bool, typer.Option("--plain", help="Name each page for its student, whatever the LMS.")
    ] = False,
) -> None:
    """Pack the feedback pages, for one upload to the LMS that the work came from."""
    from volcourse.classroom import handback as handing_back

    course, (name,) = open_class(folder, [lesson])
    made = handing_back.handback(course, name, plain=plain)
    _write_zip(course, output, made.files)
    say(f"Wrote {output}: {len(made.files)} pages, named for {made.layout or 'their students'}.")
    say_list("Notes", made.remarks)


def report(
    folder: Class,
    lessons: Lessons = None,
    output: Annotated[Path | None, typer.Option(help="By default, report.html in CLASS.")] = None,
) -> None:
    """Write one page on the marks, each exercise, and the class's common mistakes."""
    from volcourse.classroom.report import page
    from volcourse.files import write_if_changed

    course, names = open_class(folder, lessons)
    output = output or folder / "report.html"
    if output.suffix.lower() not in (".html", ".htm"):
        raise CourseError("The report is a web page. Give a file name ending in .html.")
    write_if_changed(output, page(course, names).encode())
    say(f"Wrote {output}")


def gradescope(folder: Class, lesson: OneLesson, output: Zip) -> None:
    """Make a lesson's autograder for Gradescope, with this class's points and seed."""
    from volcourse.classroom.gradescope import autograder

    course, (name,) = open_class(folder, [lesson])
    _write_zip(course, output, autograder(course.task(name)))
    say(f"Wrote {output}. It holds the solutions and the secret seed: give it to no student.")
    say("It follows Gradescope's specification, but has not been tried on the live service.")


COMMANDS: list[Callable[..., None]] = [handback, export, report, gradescope]
