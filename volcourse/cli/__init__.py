"""The ``volcourse`` command. Each command imports what it needs, so that the rest start quickly."""

import io
import sys

import typer

from volcourse.cli import authoring, demo, handout, returning, studying, teaching, term
from volcourse.errors import CourseError

app = typer.Typer(
    help="A notebook course on volatility modelling.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
)
PANELS = {
    "Studying": studying.COMMANDS,
    "Teaching": [*demo.COMMANDS, *handout.COMMANDS, *teaching.COMMANDS, *returning.COMMANDS],
    "Points and deadlines": term.COMMANDS,
    "Authoring": authoring.COMMANDS,
}
for panel, commands in PANELS.items():
    for command in commands:
        app.command(rich_help_panel=panel)(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name that the terminal cannot show is no error
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="volcourse")
    except (CourseError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(1)
