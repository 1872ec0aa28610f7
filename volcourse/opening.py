"""The two cells that open a hosted notebook, and how to take them out of a submission."""

import json
import re
from importlib.resources import files
from string import Template

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

# Submissions hold these very lines, so a change of wording must keep the old ones in `_ADDED`.
TITLE = "# @title Run this cell first. It gets the course, if the course is missing."
NOTE = """\
**In Colab,** first choose **File > Save a copy in Drive**, or your work will be lost. To hand it \
in, choose **File > Download > Download .ipynb**.

After a break, run the cells again from the top. Colab stops at a check that fails; continue from \
the next cell."""
# The function and its call go by their form, which is the same in every release.
_ADDED = re.compile(
    "|".join(
        [
            r"^def get_the_course\(edition, address\):\n(?:\n*    .*\n?)*",
            r"^get_the_course\(.*\)[ \t]*$",
            *(rf"^{re.escape(line)}[ \t]*$" for line in [TITLE, *NOTE.split("\n\n")]),
            # Colab puts this above a notebook that it saves to GitHub.
            r'^<a href="https://colab\.research\.google\.com/[^<>]*><img [^<>]*></a>$',
        ]
    ),
    re.MULTILINE,
)


def cells(package: str, edition: str, address: str) -> list[NotebookNode]:
    """``package`` is the file's name. With an empty ``address``, the student uploads it."""
    template = Template((files("volcourse") / "templates/first-cell.txt").read_text("utf-8"))
    code = template.substitute(
        package=package, edition=json.dumps(edition), address=json.dumps(address)
    )
    folded = {"cellView": "form", "jupyter": {"source_hidden": True}}
    return [
        new_code_cell(f"{TITLE}\n{code.strip()}", id="get-the-course", metadata=folded),
        new_markdown_cell(NOTE, id="in-colab"),
    ]


def removed_from(source: str) -> str:
    """A cell's text, less what was added. Whatever a student typed around that stays."""
    rest, found = _ADDED.subn("", source)
    return rest.strip("\n") if found else source
