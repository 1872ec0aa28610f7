"""From the outcomes of an answer's calls to a verdict.

Nothing here runs the answer. It arrives as a function from a case to an `Outcome`, which may be
making its calls in another process.
"""

import marshal
import textwrap
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import numpy as np

from autograde_tests.harness import comparing, wording
from autograde_tests.harness.calling import Outcome, call
from autograde_tests.harness.delegation import OTHER_METHOD
from autograde_tests.harness.diagnosis import traps, worked
from autograde_tests.harness.diagnosis.findings import ONE_AT_A_TIME, Evidence, Finding
from autograde_tests.harness.diagnosis.known import Recogniser, digests
from autograde_tests.harness.exercise import Case, Exercise, Mistake
from autograde_tests.harness.plain import to_json

PASSED, FAILED, NOT_ATTEMPTED = "passed", "not yet", "not attempted"
# The seed of the inputs on which a diagnosis is confirmed. It is no secret, and marks nothing.
FRESH = "fresh"
# How near an edited answer must come to an optimiser's result, which `accept` judges otherwise.
ROUGHLY = 0.01
NEAR_ENOUGH = "A small change here gives about the right results:"

Answer = Callable[[Case], Outcome]
Study = Callable[[Evidence], Iterable[list[Finding]]]


@dataclass(frozen=True)
class Verdict:
    """``facts`` say what went wrong, and ``findings`` why.

    ``failing`` is the position of the input on which it did, among the hidden ones if there is a
    ``secret``.
    """

    exercise: Exercise
    status: str
    facts: tuple[str, ...] = ()
    failing: int | None = None
    secret: str | None = None
    outcome: Outcome | None = None
    findings: tuple[Finding, ...] = ()

    @property
    def passed(self) -> bool:
        return self.status == PASSED

    @property
    def case(self) -> Case | None:
        """The visible inputs on which the answer failed."""
        is_visible = self.failing is not None and self.secret is None
        return targets(self.exercise, None)[self.failing or 0][0] if is_visible else None

    @property
    def causes(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.name]

    @property
    def mistake(self) -> Mistake | None:
        """The first of the exercise's known mistakes that the answer has."""
        known = {mistake.hint: mistake for mistake in self.exercise.mistakes}
        return next((known[cause.text] for cause in self.causes if cause.text in known), None)

    @property
    def pointed_to(self) -> list[int]:
        """Line numbers in the answer's cell: those of the findings, or else of its exception."""
        found = [line for finding in self.findings for line in finding.lines]
        raised = traps.line_of(self.outcome.detail) if self.outcome and self.case else None
        return list(dict.fromkeys(found or ([raised] if raised else [])))

    @property
    def lines(self) -> tuple[str, ...]:
        """The message, paragraph by paragraph."""
        said = [*self.facts, *(finding.text for finding in self.findings if finding.text)]
        for code in dict.fromkeys(code for finding in self.findings for code in finding.code):
            said += [f"  {code}"] * (code not in "".join(self.facts))
        if self.case and self.outcome and (printed := self.outcome.printed.strip()):
            said.append(f"Your function printed:\n{printed}")
        return tuple(said)

    def __str__(self) -> str:
        heading = f"Exercise {self.exercise.number}  {self.exercise.name}: {self.status}"
        rows = [row for line in self.lines for row in line.split("\n")]
        wrapped = (
            textwrap.fill(row, 96, initial_indent="  ", subsequent_indent="  ") for row in rows
        )
        return "\n".join([heading, *wrapped])


@lru_cache(maxsize=512)
def targets(exercise: Exercise, secret: str | None) -> list[tuple[Case, Any]]:
    """Each case with the reference's result. A class shares these, so they are computed once."""
    found = []
    for case in exercise.cases(secret):
        outcome = call(exercise.reference, case)
        if outcome.kind != "value":
            raise RuntimeError(f"The reference for {exercise.name} failed: {outcome.detail}")
        found.append((case, outcome.value))
    return found


def examine(exercise: Exercise, answer: Answer, secret: str | None = None) -> Verdict:
    """Pass or fail on the visible inputs, or on the hidden ones of a class with this ``secret``."""
    for position, (case, expected) in enumerate(targets(exercise, secret)):
        outcome = answer(case)
        if outcome.kind == "stub":
            if position == 0 and secret is None:
                return Verdict(exercise, NOT_ATTEMPTED)
            outcome = Outcome("error", "NotImplementedError", "NotImplementedError")
        if outcome.kind == "delegated":
            return Verdict(exercise, FAILED, (_refusal(exercise, outcome.detail),))
        if outcome.kind == "stopped":
            return Verdict(exercise, FAILED, (outcome.detail,))
        if fault := _fault(exercise, case, expected, outcome):
            facts = [f"With {wording.arguments(case)}", fault]
            if secret is not None:
                # Feedback goes back to the class, so it says nothing of the hidden numbers.
                how = "raised an error" if outcome.kind == "error" else "gave a wrong result"
                facts = [
                    f"Your function {how} on the hidden inputs: other numbers, of the same kinds."
                ]
            return Verdict(exercise, FAILED, tuple(facts), position, secret, outcome)
    return Verdict(exercise, PASSED)


def grade(exercise: Exercise, answer: Answer, secret: str | None) -> Verdict:
    """The visible check and then, given a secret, the hidden one. It gives the mark."""
    verdict = examine(exercise, answer)
    return examine(exercise, answer, secret) if verdict.passed and secret else verdict


def judge(exercise: Exercise, answer: Answer, secret: str | None = None) -> Verdict:
    """`examine`, with as much of a diagnosis as the answer's results alone can give."""
    verdict = examine(exercise, answer, secret)
    return replace(verdict, findings=[(), *diagnose(verdict, answer)][-1])


def diagnose(
    verdict: Verdict, answer: Answer, study: Study | None = None, locate: Study | None = None
) -> Iterator[tuple[Finding, ...]]:
    """Ever better findings on a failed answer, so that the work can be stopped at any time.

    ``study`` looks into the answer's code. Where the results have shown the whole cause, ``locate``
    does instead, and only to find the line.
    """
    exercise, failed = verdict.exercise, verdict.outcome
    if verdict.failing is None or failed is None:
        return
    is_error = failed.kind == "error" and verdict.secret is None
    plain = [error] if is_error and (error := traps.of_error(failed.detail)) else []
    yield tuple(plain)
    cases = _inputs(exercise, verdict.secret, verdict.failing)
    outcome_of = cache(lambda position: answer(cases[position][0]) if position else failed)
    recogniser = Recogniser(exercise, cases, outcome_of)
    mistakes, explains_all = recogniser.mistakes()
    known = [Finding(mistake.hint, mistake.name) for mistake in mistakes]
    lead = [ONE_AT_A_TIME] * (len(known) > 1)
    shared = [] if mistakes else list(recogniser.shared_slips())
    yield (*lead, *(known or shared or plain))
    study = locate if explains_all else study
    if study is None or verdict.secret is not None:
        return
    evidence = _evidence(exercise, verdict.failing, probed=True)
    if evidence.probe:
        case, expected = evidence.cases[evidence.probe], evidence.expected[evidence.probe]
        if (outcome := answer(case)).kind != failed.kind or not _fault(
            exercise, case, expected, outcome
        ):
            evidence = _evidence(exercise, verdict.failing, probed=False)
    for found in study(evidence):
        is_mended = bool(found) and found[-1].is_proof
        lines = [finding._replace(text="", name="") for finding in found if is_mended]
        if explains_all and not (lead and is_mended):
            yield (*lead, *known, *lines)
        elif explains_all and not exercise.accept:
            yield tuple(found)  # one slip, which only looks like two
        elif is_mended and exercise.accept:
            # Many an edit happens to free an optimiser, so the kind of edit proves nothing.
            yield (*known, *plain, Finding(NEAR_ENOUGH), *lines)
        elif is_mended:
            exact = [k for k, mistake in zip(known, mistakes, strict=True) if not mistake.when]
            yield (*_unless_in(found, plain), *exact, *found)
        else:
            yield (*known, *shared, *_unless_in(found, plain), *found)


def _unless_in(found: list[Finding], others: list[Finding]) -> list[Finding]:
    return [other for other in others if other.name not in {finding.name for finding in found}]


@lru_cache(maxsize=256)
def _inputs(exercise: Exercise, secret: str | None, failing: int) -> list[tuple[Case, Any]]:
    """The input that failed, the rest of its set, and fresh ones, unless each needs a search."""
    cases = targets(exercise, secret)
    fresh = [] if exercise.accept else targets(exercise, FRESH)
    return list({_key(pair[0]): pair for pair in [cases[failing], *cases, *fresh]}.values())


def _key(case: Case) -> bytes:
    return marshal.dumps(to_json(case), 2)


@lru_cache(maxsize=64)
def _evidence(exercise: Exercise, failing: int, probed: bool) -> Evidence:
    cases = _inputs(exercise, None, failing)
    probe = worked.probe(exercise, cases[0][0]) if probed else None
    cases = [cases[0], probe, *cases[1:]] if probe else cases
    return Evidence(
        cases=[case for case, _ in cases],
        expected=[expected for _, expected in cases],
        parts=exercise.parts,
        rtol=ROUGHLY if exercise.accept else exercise.rtol,
        atol=exercise.atol,
        probe=int(probe is not None),
        steps=[steps for case, _ in cases[:3] if (steps := worked.steps(exercise, case))],
        names=worked.names(exercise),
        constants=worked.constants(exercise),
        known=digests(exercise, [case for case, _ in cases]),
    )


def _fault(exercise: Exercise, case: Case, expected: Any, outcome: Outcome) -> str | None:
    if outcome.kind == "error":
        return f"your function raised {outcome.detail}"
    try:
        got = comparing.conform(outcome.value, expected, exercise.parts)
    except comparing.Misfit as misfit:
        return str(misfit)
    fault = comparing.difference(got, expected, exercise, nan_only=bool(exercise.accept))
    with np.errstate(all="ignore"):
        return fault or (exercise.accept(got, expected, **case) if exercise.accept else None)


def _refusal(exercise: Exercise, routine: str) -> str:
    if routine == OTHER_METHOD:
        return f"Your answer runs another optimiser. This exercise asks for {exercise.method}."
    text = f"Your answer calls {routine}, and this exercise asks you to do that work yourself."
    names = ", ".join(item.__name__ for item in exercise.allowed)
    return f"{text} From volref you may use: {names}." if names else text
