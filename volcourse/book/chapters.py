"""A solved lesson as a chapter: no checks or points, and every answer folded away."""

import re
import textwrap

from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_markdown_cell

from autograde_tests.harness.exercise import hints_of
from volcourse.book.reference import linked
from volcourse.grading.repair import grade_id, is_check, is_written
from volcourse.handout.addresses import Repository
from volcourse.lessons import Lesson
from volcourse.notebooks import has_tag, student_notebook

POINTS = re.compile(r" \(\d+ points?\)$| · \d+ points: [^*]*", re.MULTILINE)
HARNESS = re.compile(r"^(from autograde_tests import checker|check = checker\(.*)\n", re.MULTILINE)
IF_PASSED = re.compile(r"^if check\.passed\(.*:\n((?:    .*\n)+)", re.MULTILINE)
PASSED = re.compile(r'check\.passed\("\w+"\)')
STUB_BODY = re.compile(r"# YOUR CODE HERE\n *raise NotImplementedError\(\)")
DETAILS = re.compile(r"<details[^>]*><summary>(.*?)</summary>\s*(.*?)\s*</details>", re.DOTALL)
FOR_NOTEBOOKS = re.compile(r"\n+(Save your notebook\..*|# Continue here\.)$", re.MULTILINE)


def chapter(
    lesson: Lesson, notebook: NotebookNode, repository: Repository | None = None
) -> NotebookNode:
    stubs = {cell.id: cell.source for cell in student_notebook(lesson).cells}
    cells: list[NotebookNode] = []
    remaining = [cell for cell in notebook.cells if not is_check(cell)]
    while remaining:
        cell = remaining.pop(0)
        if is_written(cell):
            answer = cell.source.partition("**Marking scheme.**")[0].replace(
                "**Model answer.**", ""
            )
            text = _fold("Model answer", linked(answer.strip(), lesson))
        elif grade_id(cell):
            hints = hints_of(lesson.name).get(cell.id.removesuffix("-answer"), [])
            text = "\n\n".join(
                [
                    _python(STUB_BODY.sub("...", stubs[cell.id])),
                    _fold("Hints", "\n".join(f"1. {hint}" for hint in hints)),
                    _solution(cell, remaining, lesson),
                ]
            )
        elif has_tag(cell, "solution"):
            text = _solution(cell, remaining, lesson)
        elif cell.cell_type == "markdown":
            text = linked(FOR_NOTEBOOKS.sub("", POINTS.sub("", cell.source)), lesson)
            text = DETAILS.sub(lambda match: _fold(match[1], match[2]), text)
        else:
            cells.append(_code_cell(cell))
            continue
        cells.append(new_markdown_cell(text))

    download = f"{{download}}`Download the notebook <notebooks/{lesson.name}.ipynb>`"
    if repository:
        download += f" · [Open in Colab]({repository.in_colab(lesson.name)})"
    title, facts, rest = cells[0].source.split("\n\n", 2)
    cells[0].source = f"{title}\n\n{facts} · {download}\n\n{rest}"
    notebook.cells = cells
    return notebook


def _solution(first: NotebookNode, remaining: list[NotebookNode], lesson: Lesson) -> str:
    """One fold for a cell and the solution cells after it, which are taken from ``remaining``."""
    cells, parts = [first], []
    while remaining and has_tag(remaining[0], "solution"):
        cells.append(remaining.pop(0))
    for cell in cells:
        if cell.cell_type == "markdown":
            parts.append(linked(cell.source, lesson))
            continue
        parts.append(_python(cell.source))
        for output in cell.outputs:
            printed = output.get("text") or output.data["text/plain"]
            parts.append(f"```text\n{printed.rstrip()}\n```")
    return _fold("Solution", "\n\n".join(parts))


def _code_cell(cell: NotebookNode) -> NotebookNode:
    # For a reader, every exercise has been solved.
    source = IF_PASSED.sub(
        lambda match: textwrap.dedent(match[1]), HARNESS.sub("", cell.source + "\n")
    )
    cell.source = FOR_NOTEBOOKS.sub("", PASSED.sub("True", source)).rstrip()
    options = {"code_prompt_show": "Show the code", "code_prompt_hide": "Hide the code"}
    image = {"image": {"alt": cell.metadata.alt}} if "alt" in cell.metadata else {}
    tags = ["hide-input"] if has_tag(cell, "hide-input") else []
    cell.metadata = from_dict({"tags": tags, "mystnb": {**options, **image}})
    for output in cell.outputs:
        if "metadata" in output:
            output.metadata = from_dict({})
    return cell


def _python(source: str) -> str:
    return f"```python\n{source}\n```"


def _fold(title: str, body: str) -> str:
    return f"::::{{dropdown}} {title}\n{body}\n::::" if body else ""
