"""Student notebooks for Colab, Kaggle or a JupyterHub, with the package that they install."""

import json
from collections.abc import Mapping
from pathlib import Path

from nbformat import NotebookNode, from_dict

from volcourse import opening
from volcourse.errors import CourseError
from volcourse.files import read_json, write_if_changed
from volcourse.handout import package
from volcourse.handout.addresses import Repository
from volcourse.handout.installer import edition_of
from volcourse.notebooks import as_text

# A digest of each file as it was written, which tells it from one that somebody has worked in.
RECORD = ".volcourse-handout"


def contents(
    releases: Mapping[str, NotebookNode], address: str = "", repository: Repository | None = None
) -> dict[str, bytes]:
    """The files of a handout, from the student notebook of each lesson."""
    files = {package.NAME: package.wheel()}
    address = address or (repository.package if repository else "")
    added = opening.cells(package.NAME, edition_of(files[package.NAME]), address)
    for name, release in releases.items():
        notebook = from_dict({**release, "cells": [*added, *release.cells]})
        files[f"{name}.ipynb"] = as_text(notebook).encode()
    return files


def write(folder: Path, files: Mapping[str, bytes], repository: Repository | None = None) -> None:
    """Add to a handout, or bring it up to date. With a repository, list its lessons' links."""
    if folder.is_file():
        raise CourseError(f"{folder} is a file. Give a folder.")
    record = read_json(folder / RECORD)
    if repository:
        names = sorted(name for name in {*record, *files} if name.endswith(".ipynb"))
        present = [name for name in names if name in files or (folder / name).exists()]
        files = {**files, "README.md": _links(present, repository).encode()}
    in_use = [
        name
        for name, content in files.items()
        if (path := folder / name).exists()
        and _digest(path.read_bytes()) not in (record.get(name), _digest(content))
    ]
    if in_use:
        raise CourseError(
            f"In {folder}, these were changed or are not from a handout: {', '.join(in_use)}. "
            "Move them, or give another --output. Nothing was written."
        )
    try:
        for name, content in files.items():
            write_if_changed(folder / name, content)
            record[name] = _digest(content)
    finally:
        write_if_changed(folder / RECORD, json.dumps(record, indent=1, sort_keys=True).encode())


def _digest(content: bytes) -> str:
    return edition_of(content.replace(b"\r\n", b"\n"))  # Git may have changed the line ends


def _links(notebooks: list[str], repository: Repository) -> str:
    lessons = [name.removesuffix(".ipynb") for name in notebooks]
    rows = [f"| `{name}` | [Open in Colab]({repository.in_colab(name)}) |\n" for name in lessons]
    return "".join(["# Volatility modelling\n\n| Lesson | Link |\n|---|---|\n", *rows])
