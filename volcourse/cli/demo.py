"""A short term with a class of samples, made with the commands that an instructor would type."""

import csv
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from volcourse.cli import returning, teaching, term
from volcourse.cli.output import say, table
from volcourse.systems import typed


def demo(
    folder: Annotated[Path, typer.Argument(help="Where to make it.")] = Path("demo-class"),
) -> None:
    """Take a class of samples through a term: collect, grade, mark, hand back and total."""
    from volcourse.classroom import demo as samples
    from volcourse.lessons import all_lessons

    lessons = all_lessons()[:4]
    roster, downloads = samples.make_downloads(folder, lessons)
    first, totals = lessons[0].name, folder / "totals.csv"

    def step(*words: object) -> None:
        say(f"\n$ volcourse {typed(*words)}", "bold cyan")

    step("init", folder)
    teaching.init(folder)
    for lesson, download in zip(lessons, downloads, strict=True):
        step("collect", folder, lesson.name, download, "--roster", roster)
        teaching.collect(folder, lesson.name, download, roster)
    step("excuse", folder, first, samples.ABSENT)
    term.excuse(folder, first, samples.ABSENT)
    step("grade", folder)
    teaching.grade(folder)
    say(f"\nIn place of volcourse mark, the answers of {first} get sample marks.", "bold cyan")
    samples.mark(folder, lessons[0])
    step("handback", folder, first, "--output", folder / "feedback.zip")
    returning.handback(folder, first, folder / "feedback.zip")
    step("export", folder, "--output", folder / "marks.csv")
    returning.export(folder, folder / "marks.csv")
    step("report", folder)
    returning.report(folder)
    step("export", folder, "--format", "totals", "--drop", 1, "--output", totals)
    returning.export(folder, totals, returning.Format.totals, drop=1)

    with totals.open(encoding="utf-8-sig", newline="") as file:
        _, *rows = (row[1:-1] for row in csv.reader(file))
    say("\nPercent in each lesson", "bold")
    table(["Name", *(lesson.name[:2] for lesson in lessons), "Total", "Final"], rows)
    page = folder.resolve() / "feedback" / "1003" / first / f"{first}.html"
    say(f"\nTo see the feedback on the mistaken sample, open {page}")
    say(f"To mark the other lessons' answers: volcourse mark {typed(folder)}")


COMMANDS: list[Callable[..., None]] = [demo]
