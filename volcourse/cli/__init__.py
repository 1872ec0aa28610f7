"""The ``volcourse`` command. Each command imports what it needs, so that the rest start quickly."""

import io
import os
import sys

import typer

from volcourse.cli import authoring, demo, handout, returning, studying, teaching, term
from volcourse.errors import CourseError
from volcourse.systems import advice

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
            # A file or a pipe would get the system's encoding, which on Windows lacks most scripts.
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")
    try:
        app(prog_name="volcourse")
    except (CourseError, OSError) as error:
        cure = "" if isinstance(error, CourseError) else advice(error)
        print(f"Error: {error}\n{cure}".rstrip(), file=sys.stderr)
        sys.exit(1)
