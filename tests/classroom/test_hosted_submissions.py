"""A hosted notebook, as Colab saves it, is graded like any other."""

import pytest
from nbformat.v4 import new_code_cell

import helpers as h
from volcourse import opening, selfcheck
from volcourse.grading import job, repair
from volcourse.grading.session import Limits
from volcourse.handout import package
from volcourse.notebooks import as_text, student_notebook

BADGE = (
    '<a href="https://colab.research.google.com/github/OWNER/NAME/blob/main/a.ipynb" '
    'target="_parent"><img src="https://colab.research.google.com/assets/colab-badge.svg" '
    'alt="Open In Colab"/></a>'
)
WIDGET = "application/vnd.jupyter.widget-view+json"


def hosted(notebook):
    notebook.cells[:0] = opening.cells(package.NAME, "edition", "https://example.org/course.whl")
    return notebook


def saved_by_colab(notebook, keeps_metadata=True):
    """Format 4.0, ids of its own in the metadata, and widgets that nbformat would refuse."""
    cells = [{"cell_type": "markdown", "metadata": {"id": "view-in-github"}, "source": [BADGE]}]
    for number, cell in enumerate(notebook.cells):
        metadata = {**(cell.metadata if keeps_metadata else {}), "id": f"Zx{number}-q_"}
        source = cell.source.splitlines(keepends=True)
        cells.append({"cell_type": cell.cell_type, "metadata": metadata, "source": source})
        if cell.cell_type == "code":
            metadata |= {"colab": {"referenced_widgets": ["w"]}, "outputId": "x"}
            said = {"output_type": "stream", "name": "stdout", "text": ["Added the course.\n"]}
            live = {"output_type": "display_data", "data": {WIDGET: {"model_id": "w"}}}
            cells[-1] |= {"execution_count": number, "outputs": [said, live]}
    widgets = {"application/vnd.jupyter.widget-state+json": {"w": {"model_name": "VBoxModel"}}}
    metadata = {"colab": {"provenance": []}, "widgets": widgets}
    return h.as_bytes({"nbformat": 4, "nbformat_minor": 0, "metadata": metadata, "cells": cells})


def rebuilt(content):
    task = job.Task(h.NAME, as_text(student_notebook(h.LESSON)), "seed", Limits())
    return job.prepare(task, h.as_bytes(content))


def test_it_is_rebuilt_into_the_same_cells_as_a_notebook_from_jupyterlab():
    theirs, usual = rebuilt(saved_by_colab(hosted(h.unanswered()))), rebuilt(h.unanswered())
    assert [cell.source for cell in theirs.cells] == [cell.source for cell in usual.cells]
    assert theirs.metadata.volcourse.repairs == []
    assert theirs.metadata.volcourse.elsewhere.text == ""
    assert {c.source for c in theirs.cells if repair.is_written(c)} == {repair.BLANK}


def test_it_earns_its_marks_even_with_no_metadata(run, root):
    content = saved_by_colab(hosted(h.notebook(log_returns=h.SIMPLE)), keeps_metadata=False)
    h.hand_in(root, "ann", content, f"Copy of {h.NAME}.ipynb")
    run("grade", root)
    assert h.failed(h.marks_of(root)["ann"]) == {"log_returns"}
    (answer,) = filter(repair.is_written, rebuilt(content).cells)
    assert answer.metadata.volcourse.text == h.RIGHT[h.QUESTION]


@pytest.mark.parametrize("edit", ["appended", "merged", "copied", "made text", "new address"])
def test_an_edited_first_cell_is_not_run_and_what_the_student_added_is_kept(edit):
    notebook, mine = hosted(h.unanswered()), "import math  # mine"
    first = notebook.cells[0]
    if edit == "merged":
        setup = next(cell for cell in notebook.cells[1:] if cell.cell_type == "code")
        setup.source = f"{notebook.cells.pop(0).source}\n\n{setup.source}\n{mine}"
    elif edit == "appended":
        first.source += f"\n{mine}"
    else:
        h.with_cell(notebook, mine)
    if edit == "copied":
        notebook.cells.insert(h.position(notebook, h.QUESTION), new_code_cell(first.source))
    if edit == "made text":
        first.cell_type = "markdown"
    if edit == "new address":
        first.source = first.source.replace("example.org", "example.com")
    result = rebuilt(saved_by_colab(notebook))
    text = "\n".join(cell.source for cell in result.cells)
    assert mine in text and "get_the_course" not in text and "urllib" not in text
    assert {c.source for c in result.cells if repair.is_written(c)} == {repair.BLANK}


def test_check_sees_that_an_untouched_one_is_not_started(tmp_path):
    path = tmp_path / "untouched.ipynb"
    path.write_bytes(saved_by_colab(hosted(student_notebook(h.LESSON))))
    checked = selfcheck.check(path)
    assert not checked.started and checked.repairs == []
