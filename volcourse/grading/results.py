"""Putting the verdicts into a graded notebook, with the code that each is about."""

from dataclasses import replace
from typing import NamedTuple

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_output

from autograde_tests.harness.judging import NOT_ATTEMPTED, Verdict
from volcourse.grading.repair import grade_id

# Between the names of an answer's mistakes, as they are stored.
AND = "; "


class Attempt(NamedTuple):
    """``cell`` is the position, among the code cells, of the definition that was judged."""

    verdict: Verdict
    cell: int | None
    stopped: bool


def best(made: list[Attempt]) -> Attempt:
    """Failing a pass, the last attempt at the student's own work has the most to tell them."""
    return max(reversed(made), key=lambda attempt: _worth(attempt.verdict))


def record(notebook: NotebookNode, attempts: dict[str, Attempt], stops: list[str]) -> None:
    """A check's outputs are those from which nbgrader itself would read the same mark."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    facts = notebook.metadata.volcourse
    facts.alerts += dict.fromkeys(stops)
    for name, (verdict, position, _) in attempts.items():
        if position is not None:
            _show_as_answer(cells, cells[position], name)
        if not verdict.passed:
            cause = _failed_cell(verdict, cells)
            verdict = replace(verdict, facts=(*verdict.facts, *cause))
            why = " ".join(" ".join(cause or verdict.facts[-1:] or [verdict.status]).split())
            if name in facts.seen_to_pass:
                facts.alerts.append(f"{name} is saved as passed, but fails when graded: {why}")
            elif cause and "SyntaxError" not in why:
                facts.alerts.append(f"{name} fails for want of something else. {why}")
        check = next(cell for cell in cells if grade_id(cell) == name)
        names = dict.fromkeys(cause.name for cause in verdict.causes)
        text, mistake = str(verdict), AND.join(names) or None
        check.outputs = [new_output("stream", text=text) if verdict.passed else error_output(text)]
        result = {"passed": verdict.passed, "status": verdict.status, "mistake": mistake}
        check.metadata.volcourse = nbformat.from_dict({**result, "message": text})


def _worth(verdict: Verdict) -> tuple[bool, ...]:
    return verdict.passed, verdict.status != NOT_ATTEMPTED, verdict.case is not None


def _show_as_answer(cells: list[NotebookNode], judged: NotebookNode, name: str) -> None:
    holder = next((cell for cell in cells if grade_id(cell) == f"{name}-answer"), judged)
    # A later cell that failed is the student's answer, and what was judged is only its stub.
    if holder is judged or (holder.outputs and "NotImplementedError" in judged.source):
        return
    if grade_id(judged):
        holder.metadata.volcourse = nbformat.from_dict({"text": judged.source})
    else:
        judged.metadata.nbgrader = holder.metadata.pop("nbgrader")


def _failed_cell(verdict: Verdict, cells: list[NotebookNode]) -> tuple[str, ...]:
    """When a cell failed and took the answer with it, that is what the student needs to hear."""
    failed = [cell for cell in cells if cell.outputs and not _is_judged(cell)]
    own = [cell for cell in failed if grade_id(cell) == f"{verdict.exercise.name}-answer"]
    if own and verdict.case is None:
        return (f"Its cell failed: {own[0].outputs[0].evalue}",)
    if failed and any(sign in str(verdict) for sign in ("NameError", "There is no function")):
        return (f"A cell of the notebook failed: {(own or failed)[0].outputs[0].evalue}",)
    return ()


def _is_judged(cell: NotebookNode) -> bool:
    return "passed" in cell.metadata.get("volcourse", {})


def error_output(text: str) -> NotebookNode:
    return new_output("error", ename="Error", evalue=text, traceback=text.split("\n"))
