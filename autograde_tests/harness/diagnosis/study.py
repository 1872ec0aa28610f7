"""The study of a student's code, from the quickest means to the slowest. Run it `isolated`."""

import time
from collections.abc import Iterator

import numpy as np

from autograde_tests.harness.diagnosis import traps
from autograde_tests.harness.diagnosis.edits import Edit, Editor
from autograde_tests.harness.diagnosis.findings import Evidence, Finding
from autograde_tests.harness.diagnosis.kinds import KINDS
from autograde_tests.harness.diagnosis.program import Program
from autograde_tests.harness.diagnosis.search import Search
from autograde_tests.harness.diagnosis.steps import Steps
from autograde_tests.harness.diagnosis.tracing import Tapped, numbers
from autograde_tests.harness.diagnosis.trial import Trial

MENDED = {
    1: "One small change here gives the right results:",
    2: "Two small changes here give the right results:",
}
SECONDS_TO_LOCATE = 0.4
# Traps that say more than an edit which happens to get round them.
SURE_TRAPS = ("labels matched", "length of a tuple")


def study(program: Program, deadline: float, evidence: Evidence) -> Iterator[list[Finding]]:
    """Ever better accounts of what is wrong. The last to arrive in time is the one to give."""
    began = time.monotonic()
    if (search := _search(program, evidence)) is None:
        return
    steps, trace = search.steps, search.editor.traces[0]
    nothing = traps.no_result(program, trace)
    nan = traps.first_nan(program, trace, numbers(evidence.expected[0]))
    found = [finding for finding in (nothing, *traps.seen(program, trace), nan) if finding]
    yield found
    if nothing and not program.returns:
        return
    if not (edits := search.one_edit(began + 0.6 * (deadline - began))):
        where = steps.finding(began + 0.7 * (deadline - began))
        if where and not any(finding.name and finding.lines for finding in found):
            found = [*found, traps.library_call(steps, where[0]) or where[1]]
        yield found
        yield search.into_known_mistake() or found
        edits = search.two_edits(deadline)
    if edits:
        yield _mended(search, edits, found)


def locate(program: Program, deadline: float, evidence: Evidence) -> Iterator[list[Finding]]:
    """As `study`, but brief: the cause is known, and only its line is wanted."""
    deadline = min(deadline, time.monotonic() + SECONDS_TO_LOCATE)
    if (search := _search(program, evidence)) and (edits := search.one_edit(deadline)):
        yield _mended(search, edits, [])


def _search(program: Program, evidence: Evidence) -> Search | None:
    np.seterr(all="ignore")
    trial, tapped = Trial(evidence), Tapped(program)
    if trial.works(program.define(program.text), 0):
        return None  # what was read is not the code that failed
    steps = Steps(tapped, trial)
    traces = [tapped.trace(evidence.cases[0]), steps.trace] if evidence.probe else [steps.trace]
    return Search(Editor(program, traces, evidence), trial, steps)


def _is_far_fetched(edits: list[Edit]) -> bool:
    """The less likely a kind of edit, the fewer places it may take."""
    cost = max(KINDS[edit.kind].cost for edit in edits)
    if any(len(edit.nodes) > 1 for edit in edits):
        return cost >= 2.8
    return cost >= (5.5 if len(edits) == 1 else 5)


def _mended(search: Search, edits: list[Edit], seen: list[Finding]) -> list[Finding]:
    """Edits that pass. Where they may be a roundabout repair, they give only their lines."""
    found, kinds = list(map(search.describe, edits)), {edit.kind for edit in edits}
    is_roundabout = _is_far_fetched(edits) or (
        len(edits) > 1
        and (
            found[0].lines == found[1].lines
            or kinds == {"wrong variable"}
            or "wrong number" in kinds
            or search.undo_each_other(edits)
        )
    )
    is_trapped = any(finding.name in SURE_TRAPS for finding in seen)
    if is_roundabout or (is_trapped and not kinds & {"pandas alignment", "array for one item"}):
        lines = (finding._replace(text="", name="") for finding in found)
        found = [*(finding for finding in seen if finding.name), *lines]
    return [*found, Finding(MENDED[len(edits)], is_proof=True)]
