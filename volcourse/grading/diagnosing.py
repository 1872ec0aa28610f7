"""Finding why a submission's failed answers fail, for the feedback and the class report."""

import time
from collections.abc import Iterator
from dataclasses import replace

from autograde_tests.harness.diagnosis.findings import Evidence, Finding
from autograde_tests.harness.judging import diagnose
from autograde_tests.harness.notebook import SECONDS
from volcourse.grading.results import Attempt
from volcourse.grading.session import Session

# The time for the study of code, shared among the failed answers of one submission.
SECONDS_IN_ALL = 4.0


def diagnosed(session: Session, attempts: dict[str, Attempt]) -> dict[str, Attempt]:
    failed = [name for name, attempt in attempts.items() if attempt.verdict.failing is not None]
    seconds_left, found = SECONDS_IN_ALL, dict(attempts)
    for position, name in enumerate(failed):
        share = min(SECONDS, seconds_left / (len(failed) - position))
        found[name], spent = _diagnosed(session, attempts[name], share)
        seconds_left -= min(spent, share)
    return found


def _diagnosed(session: Session, attempt: Attempt, seconds: float) -> tuple[Attempt, float]:
    verdict, cell, spent = attempt.verdict, attempt.cell, 0.0

    def study(evidence: Evidence) -> Iterator[list[Finding]]:
        nonlocal spent
        began = time.monotonic()
        found = session.study(verdict.exercise.name, cell or 0, evidence, seconds)
        spent = time.monotonic() - began
        yield found

    answer = session.answer(verdict.exercise, cell, min(SECONDS, session.limits.seconds))
    *_, findings = diagnose(verdict, answer, study)
    return attempt._replace(verdict=replace(verdict, findings=findings)), spent
