"""What must hold for every lesson. Its checks are proved in ``autograde_tests``."""

import ast
import re

import nbformat
import pytest

from autograde_tests.harness.exercise import exercises_of
from volcourse import build, kernel, pace
from volcourse.lessons import ROOT, all_lessons
from volcourse.notebooks import has_tag, source_notebook

LESSONS = all_lessons()
every_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.name)


def code(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def figures(notebook):
    return sum("image/png" in o.get("data", {}) for cell in code(notebook) for o in cell.outputs)


@every_lesson
def test_the_notebooks_are_up_to_date_small_and_free_of_local_paths(lesson):
    assert build.stale(lesson) == []
    text = lesson.solved_path.read_text("utf-8")
    assert len(text.encode()) < 600_000
    text = re.sub(r'"image/png": "[^"]*"', "", text)
    assert not re.search(rf"site-packages|/tmp/|{re.escape(str(ROOT))}|\d\d:\d\d:\d\d", text)


@every_lesson
def test_headings_number_the_exercises_as_the_checks_do(lesson):
    coded = [(item.heading.split(":")[0], item.id) for item in lesson.items if not item.written]
    checks = exercises_of(lesson.name).values()
    assert coded == [(f"Exercise {check.number}", check.name) for check in checks]
    written = [item.heading.split(":")[0] for item in lesson.items if item.written]
    assert written
    assert written == [f"Question {int(lesson.name[:2])}{x}" for x in "ABCD"[: len(written)]]


@every_lesson
def test_titles_that_reach_the_feedback_pages_are_plain_text(lesson):
    master = lesson.path.read_text("utf-8")
    assert not re.findall(r"(?m)^(?:# \d|#+ Exercise|#+ Question).*[$`*].*", master)


@every_lesson
def test_no_answer_or_marking_scheme_reaches_the_student(lesson):
    student = nbformat.read(lesson.student_path, 4)
    text = "\n".join(cell.source for cell in student.cells)
    assert not re.search(r"SOLUTION|HIDDEN|hidden=True|Marking scheme|Model answer|Why this", text)
    assert not any(cell.outputs for cell in code(student))
    for cell in lesson.master().cells:
        if has_tag(cell, "solution", "guard"):
            assert cell.source not in text
        for region in re.findall(r"BEGIN SOLUTION\n(.*?) *### END", cell.source, re.DOTALL):
            assert " ".join(region.split()) not in " ".join(text.split())
    for item in lesson.items:
        if item.written:
            answer = next(cell for cell in lesson.master().cells if cell.id == item.id).source
            assert "**Model answer.**" in answer
            assert "**Marking scheme.**" in answer


@every_lesson
def test_no_cell_needs_an_answer_or_takes_its_name(lesson):
    names = set(exercises_of(lesson.name))
    for cell in code(source_notebook(lesson)):
        for statement in ast.parse(cell.source).body:
            if isinstance(statement, ast.If) and "check.passed(" in ast.unparse(statement.test):
                continue
            nodes = list(ast.walk(statement))
            used = {node.id for node in nodes if isinstance(node, ast.Name)}
            used |= {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
            assert not used & names, cell.source


@every_lesson
def test_the_text_uses_only_markdown_that_a_notebook_shows(lesson):
    for cell in lesson.master().cells:
        if cell.cell_type == "markdown":
            assert not re.search(r"```\{|\{[a-z]+\}`|^:::|^\(.*\)=$", cell.source, re.MULTILINE)
            assert cell.source.replace(r"\$", "").count("$") % 2 == 0, cell.source


def sections(lesson):
    """The student's text under each heading of the second level."""
    cells = source_notebook(lesson).cells
    text = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    _, *pieces = re.split(r"(?m)^## (.*)$", text)
    return dict(zip(pieces[::2], pieces[1::2], strict=True))


@every_lesson
def test_a_lesson_is_two_sittings_of_about_ninety_minutes(lesson):
    assert len(lesson.sittings) == 2
    assert all(75 <= minutes <= 110 for minutes in lesson.sittings)
    assert lesson.minutes == sum(lesson.sittings)


@every_lesson
def test_each_sitting_ends_with_three_questions_whose_answers_are_folded(lesson):
    found = sections(lesson)
    headings = list(found)
    assert headings[headings.index("Break") - 1] == "Review of the first sitting"
    ending = ["Summary", "Review of the second sitting", "Practice problems (optional)"]
    assert headings[-4:] == [*ending, "References"]
    asked = r"(?s)\*\*(\d)\.\*\* .*?<details[^>]*><summary>Answer</summary>\n\n.+?\n\n</details>"
    for sitting in ("first", "second"):
        assert re.findall(asked, found[f"Review of the {sitting} sitting"]) == ["1", "2", "3"]


@every_lesson
def test_three_problems_are_solved_and_nothing_optional_is_graded(lesson):
    kinds = "".join(
        "s" if has_tag(cell, "solution") else "P" * cell.source.count("### Problem ")
        for cell in lesson.master().cells
    )
    assert re.fullmatch(r"s*(Ps+){3}", kinds)
    for heading, text in sections(lesson).items():
        assert not (pace.OPTIONAL.search(heading) and re.search("### (Exercise|Question)", text))


def slow_after(count):
    """Every lesson, with all but the first few among the slow tests."""
    later = [pytest.param(lesson, marks=pytest.mark.slow) for lesson in LESSONS[count:]]
    return pytest.mark.parametrize("lesson", [*LESSONS[:count], *later], ids=lambda x: x.name)


@slow_after(2)
def test_the_solved_lesson_runs_without_warnings_and_its_guards_hold(lesson):
    ran = build.run_solved(lesson)
    assert figures(ran) == figures(nbformat.read(lesson.solved_path, 4)) >= 5
    assert sum(has_tag(cell, "guard") for cell in lesson.master().cells) >= 4


@slow_after(1)
def test_run_all_on_the_untouched_notebook_reaches_the_end(lesson):
    ran = kernel.execute(nbformat.read(lesson.student_path, 4))
    errors = [o for cell in code(ran) for o in cell.outputs if o.output_type == "error"]
    assert [error.traceback for error in errors] == [
        [f"Exercise {check.number}  {check.name}: not attempted"]
        for check in exercises_of(lesson.name).values()
    ]
    assert figures(ran) == figures(nbformat.read(lesson.solved_path, 4))
