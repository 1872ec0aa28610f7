"""The command for students who work in Colab, Kaggle or a JupyterHub."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from volcourse.cli.output import say


def handout(
    lessons: Annotated[
        list[str] | None, typer.Argument(help="Names or numbers. Without any, all.")
    ] = None,
    output: Annotated[Path, typer.Option(help="The folder for the files.")] = Path("handout"),
    address: Annotated[
        str | None, typer.Option(help="Where you will put the package, for notebooks to fetch.")
    ] = None,
    repository: Annotated[
        str | None, typer.Option(help="The GitHub repository in which you will publish all this.")
    ] = None,
    folder: Annotated[
        Path | None, typer.Option("--class", help="A class, for its own exercises and points.")
    ] = None,
) -> None:
    """Make notebooks for Colab, Kaggle or a JupyterHub, and the package that they install."""
    import nbformat

    from volcourse import handout as making
    from volcourse.classroom.folder import ClassFolder
    from volcourse.handout import addresses, package
    from volcourse.lessons import all_lessons, find_lesson
    from volcourse.notebooks import student_notebook

    address = "" if address is None else addresses.of_package(address)
    home = None if repository is None else addresses.Repository.at(repository)
    chosen = [find_lesson(name) for name in lessons] if lessons else all_lessons()
    if folder:
        course = ClassFolder(folder)
        releases = {each.name: nbformat.reads(course.task(each.name).release, 4) for each in chosen}
    else:
        releases = {each.name: student_notebook(each) for each in chosen}
    making.write(output, making.contents(releases, address, home), home)
    count = f"{len(releases)} notebook{'s' * (len(releases) != 1)}"
    say(f"{count} and {package.NAME} are in {output.resolve()}")
    if home:
        say(f"Publish them at {home.page}")
        say('README.md has each lesson\'s "Open in Colab" link.')
    if address:
        say(f"Put the package at {address}")
    if not (home or address):
        say("Hand out the package too. Students upload it beside the notebook.")


COMMANDS: list[Callable[..., None]] = [handout]
