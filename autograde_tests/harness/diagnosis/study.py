"""The study of a student's code, from the quickest means to the slowest. Run it `isolated`."""

import time
from collections.abc import Iterator

import numpy as np

from autograde_tests.harness.diagnosis import traps
from autograde_tests.harness.diagnosis.findings import Evidence, Finding
from autograde_tests.harness.diagnosis.program import Program
from autograde_tests.harness.diagnosis.search import Search, Trial
from autograde_tests.harness.diagnosis.steps import Steps
from autograde_tests.harness.diagnosis.tracing import Tapped

MENDED = [
    "One small change there gives the right results.",
    "A small change in each of these two places gives the right results.",
]


def study(program: Program, deadline: float, evidence: Evidence, line_only: bool = False) -> Iterator[list[Finding]]:
    """Ever better accounts of what is wrong. The last to arrive in time is the one to give."""
    np.seterr(all="ignore")
    began = time.monotonic()
    seconds = deadline - began
    trial, tapped = Trial(evidence), Tapped(program)
    unedited = program.define(program.text)
    if trial.is_right(trial.result(unedited, 0), 0):
        return  # what was read is not the code that failed
    trace = tapped.trace(evidence.cases[0])
    found = traps.seen(program, trace, evidence)
    if nan := traps.first_nan(program, trace, evidence):
        found.append(nan)
    yield found
    if trace.result is None and trace.error is None and found and found[0].name != "case not covered":
        return

    probed = tapped.trace(evidence.cases[evidence.probe]) if evidence.probe else trace
    steps = Steps(program, probed, evidence)
    search = Search(program, trial, steps, [trace, probed])
    edits = search.one_edit(began + (0.15 if line_only else 0.55) * seconds)
    if not edits and not line_only:
        where = []
        if probed.error is None:
            mendable = steps.mendable(
                tapped, lambda f, n: trial.is_right(trial.result(f, n), n), began + 0.65 * seconds
            )
            suspects = steps.suspects(mendable and mendable[0]) if evidence.steps else []
            if suspects and not any(finding.name and finding.lines for finding in found):
                call = traps.library_call(steps, suspects[0])
                where = [call or steps.finding(suspects, mendable)]
        yield list(search.into_known_mistake()) or found + where
        edits = search.two_edits(began + seconds)
    if edits:
        yield [*map(search.describe, edits), Finding(MENDED[len(edits) - 1], is_proof=True)]


def locate(program: Program, deadline: float, evidence: Evidence) -> Iterator[list[Finding]]:
    """As `study`, but brief: the cause is known, and only its line is wanted."""
    return study(program, deadline, evidence, line_only=True)
