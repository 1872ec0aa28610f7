"""Commands for students."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from volcourse.cli.output import say, table
from volcourse.errors import CourseError

if TYPE_CHECKING:
    from volcourse.selfcheck import Checked

WORK = Path("work")
Browser = Annotated[bool, typer.Option(help="Have JupyterLab open a browser.")]
Port = Annotated[int | None, typer.Option(help="JupyterLab's port.")]


def start(
    folder: Annotated[Path, typer.Argument(help="Where your notebooks are kept.")] = WORK,
    lab: Annotated[bool, typer.Option(help="Open JupyterLab afterwards.")] = True,
    browser: Browser = True,
    port: Port = None,
) -> None:
    """Copy the lessons to a work folder, never over your work, and open JupyterLab."""
    from volcourse import jupyterlab, workspace

    for line in workspace.prepare(folder):
        say(line)
    if lab:
        raise typer.Exit(jupyterlab.for_student(folder, browser=browser, port=port))


def check(
    notebooks: Annotated[list[Path] | None, typer.Argument(help="Notebooks, or a folder.")] = None,
) -> None:
    """Run notebooks afresh and show their points. With no argument, show your progress."""
    from volcourse import selfcheck

    if not notebooks:
        here = (Path.cwd() / ".volcourse").is_dir() or any(Path.cwd().glob("[0-9][0-9]_*.ipynb"))
        notebooks = [Path() if here else WORK]
        if not notebooks[0].is_dir():
            raise CourseError("There are no lessons here. Run volcourse start, or name a notebook.")
    for path in notebooks:
        _progress(path) if path.is_dir() else _details(selfcheck.check(path))


def _details(checked: "Checked") -> None:
    say(f"{checked.path}: {checked.lesson.title}", "bold")
    rows = []
    for result in checked.results:
        earned = result.item.points * (result.status == "passed")
        points = f"{'?' if result.status == 'answered' else f'{earned:g}'} / {result.item.points:g}"
        rows.append([result.item.heading, result.status, points])
    table(["Exercise", "Result", "Points"], rows)
    for result in checked.to_do:
        if "\n" in result.message:
            say(f"\n{result.message}")
    for repair in checked.repairs:
        say(f"Note: {repair}")
    say(f"\n{checked.points:g} of {checked.possible:g} points for code.", "bold")


def _progress(folder: Path) -> None:
    from volcourse import selfcheck
    from volcourse.lessons import all_lessons

    # Of several copies of a lesson, the one that has got furthest speaks for it.
    best: dict[str, Checked] = {}
    for path in sorted(folder.glob("*.ipynb")):
        try:
            checked = selfcheck.check(path)
        except CourseError as error:
            say(f"Skipped: {error}")
            continue
        rivals = [best.get(checked.lesson.name, checked), checked]
        best[checked.lesson.name] = max(rivals, key=lambda c: (-len(c.to_do), c.started))
    if not best:
        raise CourseError(f"There are no lessons in {folder.resolve()}. Run volcourse start.")

    rows, done = [], [best[lesson.name] for lesson in all_lessons() if lesson.name in best]
    for checked in done:
        state = f"{len(checked.to_do)} to do" if checked.started else "not started"
        points = f"{checked.points:g} / {checked.possible:g}"
        rows.append([checked.path.name, points, state if checked.to_do else "complete"])
    table(["Lesson", "Points for code", "State"], rows)
    say(f"\n{sum(c.points for c in done):g} of {sum(c.possible for c in done):g} points.", "bold")
    if (following := next((c for c in done if c.to_do), None)) is None:
        say("You have finished every lesson here.")
        return
    result = following.to_do[0]
    say(f"Next: {result.item.heading}, in {following.path}.")
    if "\n" in result.message:
        say(f"\n{result.message}")


def book(
    output: Annotated[Path, typer.Option(help="The folder for the site.")] = Path("book"),
    repository: Annotated[
        str | None, typer.Option(help='Your GitHub repository, for "Open in Colab" links.')
    ] = None,
) -> None:
    """Build the course as a web site, to read with no network."""
    from volcourse.book import HANDOUT, make
    from volcourse.handout.addresses import Repository

    home = None if repository is None else Repository.at(repository)
    say("Building the book. This takes a minute or so.")
    say(f"Open {make(output, home).resolve()}")
    if home:
        say(f"The links to Colab work once {output / HANDOUT} is published at {home.page}")


COMMANDS: list[Callable[..., None]] = [start, check, book]
