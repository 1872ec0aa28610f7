"""Sample submissions, for the demo, the benchmark and the tests."""

import ast
import re
from collections.abc import Mapping

from nbformat import NotebookNode

from autograde_tests.harness.exercise import Exercise, exercises_of
from autograde_tests.harness.slips import source_with
from volcourse.lessons import Lesson
from volcourse.notebooks import solved_notebook, student_notebook


def answered(lesson: Lesson, answers: Mapping[str, str]) -> NotebookNode:
    """The student notebook with these sources in its answer cells, by exercise or question id."""
    notebook = student_notebook(lesson)
    for cell in notebook.cells:
        if cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = answers.get(cell.id.removesuffix("-answer"), cell.source)
    return notebook


def right_answers(lesson: Lesson) -> dict[str, str]:
    cells = {cell.id: cell.source for cell in solved_notebook(lesson).cells}
    return {
        i.id: _model(cells[i.id]) if i.written else cells[f"{i.id}-answer"] for i in lesson.items
    }


def _model(cell: str) -> str:
    return cell.partition("**Marking scheme.**")[0].replace("**Model answer.**", "").strip()


def _begun(lesson: Lesson, answers: dict[str, str]) -> dict[str, str]:
    """With each written answer cut to its first two sentences."""
    written = [item.id for item in lesson.items if item.written]
    return answers | {
        name: " ".join(re.split(r"(?<=\D\.)\s+", answers[name])[:2]) for name in written
    }


def mistaken_answers(lesson: Lesson, which: int = 0) -> dict[str, str]:
    """The right answers, with a known mistake in each exercise that has one fit for a notebook."""
    answers = right_answers(lesson)
    for name, exercise in exercises_of(lesson.name).items():
        if sources := _mistakes_as_answers(exercise):
            answers[name] = sources[which % len(sources)]
    return answers


def _mistakes_as_answers(exercise: Exercise) -> list[str]:
    """The slips that, written out, need nothing but NumPy and SciPy."""
    worked, sources = exercise.worked_answer, []
    for slip in (mistake.slip for mistake in exercise.mistakes):
        if worked and slip and not slip.then:
            source = source_with(exercise.name, worked, [slip]) or ""
            used = {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}
            outside = sorted(used & worked.__globals__.keys() - {"np", "_"})
            if set(outside) <= {"special", "stats"}:
                imports = "".join(f"from scipy import {name}\n" for name in outside)
                sources.append(f"{imports}\n\n{source}".strip())
    return sources


def sample_class(lesson: Lesson) -> dict[str, NotebookNode | None]:
    """One notebook for each kind of student, by name. None stands for a failed upload."""
    right, coded = right_answers(lesson), list(exercises_of(lesson.name))
    wrong = mistaken_answers(lesson)
    slip = [name for name in coded if wrong[name] != right[name]][-1:]
    untidy = answered(lesson, right)
    untidy.cells = [cell for cell in untidy.cells if cell.id != coded[0]]
    for cell in untidy.cells:
        cell.metadata = {}
    return {
        "sample right": answered(lesson, right),
        "sample partly right": answered(lesson, {n: right[n] for n in coded[: len(coded) // 2]}),
        "sample mistaken": answered(lesson, _begun(lesson, wrong)),
        "sample one slip": answered(lesson, right | {name: wrong[name] for name in slip}),
        "sample untouched": answered(lesson, {}),
        "sample untidy": untidy,
        "sample cut short": None,
    }
