"""The book: a static site made from the solved lessons, the manual and ``volref``'s docstrings."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from volcourse import build, handout
from volcourse.book import chapters, reference
from volcourse.errors import CourseError
from volcourse.handout.addresses import Repository
from volcourse.lessons import PARTS, ROOT, all_lessons
from volcourse.notebooks import as_text, student_notebook

MARKER = ".volcourse-book"
HANDOUT = "handout"
BACK = {
    "Reference": ["notation", "glossary", "references", "api/index"],
    "Manual": [
        "studying",
        "instructors",
        "hosted",
        "lms",
        "grading",
        "own-data",
        "conventions",
        "beyond-garch",
        "accuracy",
        "data",
        "map",
        "authoring",
        "diagnosis",
    ],
}


def make(output: Path, repository: Repository | None = None) -> Path:
    """Build the site in ``output``, replacing an earlier book there. Returns its front page.

    With a repository, each lesson links to Colab, and the site holds the handout to publish there.
    """
    if output.is_file() or (any(output.glob("*")) and not (output / MARKER).exists()):
        raise CourseError(f"{output} is in use, and is not a book. Give a new or empty folder.")
    with tempfile.TemporaryDirectory() as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        releases = {lesson.name: student_notebook(lesson) for lesson in all_lessons()}
        if repository:
            downloads = handout.contents(releases, repository=repository)
            handout.write(site / HANDOUT, downloads, repository)
        else:
            downloads = {f"{name}.ipynb": as_text(nb).encode() for name, nb in releases.items()}
        _gather(source, downloads, repository)
        options = ["--fail-on-warning", "--quiet", "--doctree-dir", str(Path(scratch, "cache"))]
        done = subprocess.run(
            [sys.executable, "-P", "-m", "sphinx", *options, str(source), str(site)],
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, "PYTHONUTF8": "1"},
        )
        if done.returncode:
            raise CourseError(f"The book did not build.\n{done.stderr.strip()}")
        shutil.rmtree(output, ignore_errors=True)
        output.mkdir(parents=True, exist_ok=True)
        (output / MARKER).touch()
        shutil.copytree(site, output, dirs_exist_ok=True)
    return output / "index.html"


def _gather(source: Path, downloads: dict[str, bytes], repository: Repository | None) -> None:
    shutil.copytree(ROOT / "docs" / "book", source, copy_function=shutil.copyfile)
    pages = {page.name: page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md")}
    for lesson in all_lessons():
        name = f"{lesson.name}.ipynb"
        pages[name] = as_text(chapters.chapter(lesson, build.solved(lesson), repository))
        pages[f"notebooks/{name}"] = downloads[name].decode()
    pages |= reference.api_pages()
    pages["references.md"] = reference.bibliography()

    groups = {"Start here": ["roadmap", "refresher"]}
    for lesson in all_lessons():
        groups.setdefault(": ".join(PARTS[lesson.part]), []).append(lesson.name)
    manual = [name.removesuffix(".md") for name in pages if name.endswith(".md")]
    rest = sorted(set(manual).difference(*BACK.values()))
    groups |= {**BACK, "Manual": BACK["Manual"] + rest}
    trees = "".join(
        f"\n```{{toctree}}\n:caption: '{caption}'\n:hidden:\n\n" + "\n".join(names) + "\n```\n"
        for caption, names in groups.items()
    )
    pages["index.md"] = (source / "index.md").read_text("utf-8") + trees
    roadmap = (source / "roadmap.md").read_text("utf-8")
    pages["roadmap.md"] = roadmap.replace("<!-- lessons -->", reference.road_map())
    for name, text in pages.items():
        (source / name).parent.mkdir(exist_ok=True)
        (source / name).write_text(text, "utf-8")
