"""The ``check`` that a student calls in a notebook."""

import copy
import sys
import textwrap
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from autograde_tests.harness import comparing, wording
from autograde_tests.harness.calling import call_by_name, caller_of
from autograde_tests.harness.diagnosis import isolation, program, worked
from autograde_tests.harness.diagnosis.study import locate, study
from autograde_tests.harness.exercise import Case, Exercise, exercises_of, hints_of
from autograde_tests.harness.judging import Answer, Verdict, diagnose, examine, targets

SECRET_FILE = "secret_seed.txt"
# The longest that a student waits for a diagnosis, less the time to start and stop its process.
SECONDS = 2.7
Drawing = tuple[str, Any, Any]


class CheckFailed(AssertionError):
    """nbgrader gives no points to a cell that raises. IPython shows only the message.

    ``causes`` holds a sentence for each cause that was found, and ``lines`` the numbers of the
    lines that the message points to, counted in the answer's cell.
    """

    def __init__(self, message: str, causes: Sequence[str] = (), lines: Sequence[int] = ()) -> None:
        super().__init__(message)
        self.causes, self.lines = list(causes), list(lines)

    def _render_traceback_(self) -> list[str]:
        return str(self).split("\n")


class Checker:
    """``check("log_returns")`` tests the notebook's function of that name.

    After a failure, ``check.inputs`` holds the arguments on which it failed.
    ``check.hint("log_returns")`` gives hints, one at a time, and ``check.explain("log_returns")``
    works a small case by hand.
    """

    def __init__(self, lesson: str) -> None:
        self._lesson, self._exercises = lesson, exercises_of(lesson)
        self._hints, self._hints_given = hints_of(lesson), Counter[str]()
        self._verdicts: dict[str, Verdict] = {}
        self.inputs: Case | None = None
        isolation.prepare(__name__, "volref")

    def __call__(self, name: str, *, hidden: bool = False) -> None:
        __tracebackhide__ = True
        exercise, namespace = self._find(name), sys._getframe(1).f_globals
        answer = partial(call_by_name, namespace, name, exercise.rules)
        verdict = examine(exercise, answer, _class_secret() if hidden else None)
        self._verdicts[name] = verdict
        if verdict.passed:
            print(f"{verdict}{' on the hidden inputs' * hidden}")
            return
        if verdict.failing is not None:
            verdict = self._diagnosed(verdict, namespace[name])
        advice = []
        if verdict.case is not None:
            # A copy, since the cached inputs serve every later check.
            self.inputs = copy.deepcopy(verdict.case)
            if wording.is_long(verdict.case):
                advice.append(f"To try these inputs yourself: {name}(**check.inputs)")
            if not verdict.causes:
                advice.append(f'For a hint: check.hint("{name}")')
                if exercise.worked_answer:
                    advice.append(f'To see a small case worked by hand: check.explain("{name}")')
        message = "\n  ".join([str(verdict), *advice])
        raise CheckFailed(message, [cause.text for cause in verdict.causes], verdict.pointed_to)

    def _diagnosed(self, verdict: Verdict, function: Callable[..., Any]) -> Verdict:
        exercise = verdict.exercise
        facts = {**vars(verdict), "exercise": exercise.name}
        draws = bool(exercise.plot and verdict.case and "ipykernel" in sys.modules)
        job = partial(_look_into, self._lesson, facts, function, program.read(function), draws)
        try:
            found = dict(isolation.isolated(job, SECONDS))
        except KeyboardInterrupt:  # the verdict stands without its diagnosis
            found = {}
        isolation.prepare(__name__, "volref")
        if found.get("drawing"):
            _draw(exercise, found["drawing"])
        return replace(verdict, findings=found.get("findings", ()))

    def explain(self, name: str) -> None:
        """Work the input on which the check last failed, or the smallest, with its numbers."""
        exercise, verdict = self._find(name), self._verdicts.get(name)
        case = verdict.case if verdict else None
        if case is None or wording.is_long(case):
            case = targets(exercise, None)[0][0]
        if steps := worked.by_hand(exercise, case):
            for line in [f"With {wording.arguments(case)}", *(f"  {step}" for step in steps)]:
                print(textwrap.fill(line, 96, subsequent_indent="      "))
        else:
            print(f'This exercise cannot be worked by hand. Try check.hint("{name}").')

    def hint(self, name: str) -> None:
        """Show the next hint for an exercise, under those that were shown before."""
        self._find(name)
        hints = self._hints[name]
        count = self._hints_given[name] = min(self._hints_given[name] + 1, len(hints))
        for number, text in enumerate(hints[:count], start=1):
            print(
                textwrap.fill(f"Hint {number} of {len(hints)}: {text}", 96, subsequent_indent="  ")
            )
        print("Run this again for the next." if count < len(hints) else "That was the last hint.")

    def _find(self, name: str) -> Exercise:
        if not isinstance(name, str) or name not in self._exercises:
            known = ", ".join(f'"{known}"' for known in self._exercises)
            raise CheckFailed(f"Give the exercise's name, in quotes. This lesson has {known}.")
        return self._exercises[name]

    def passed(self, name: str) -> bool:
        """Whether the exercise passed the last time that it was checked."""
        return name in self._verdicts and self._verdicts[name].passed


def checker(lesson: str) -> Checker:
    """The ``check`` for a lesson such as ``"03_garch"``."""
    return Checker(lesson)


def _look_into(
    lesson: str,
    facts: dict[str, Any],
    function: Callable[..., Any],
    code: program.Program | None,
    draws: bool,
) -> Iterator[tuple[str, Any]]:
    """Every further run of a failed answer. It happens in a process of its own."""
    deadline = time.monotonic() + SECONDS - 0.1
    exercise = exercises_of(lesson)[facts["exercise"]]
    verdict, answer = Verdict(**{**facts, "exercise": exercise}), caller_of(function, exercise)
    if draws:
        yield "drawing", _wrong_path(exercise, answer)
    looks = [partial(look, code, deadline) for look in (study, locate)] if code else []
    for findings in diagnose(verdict, answer, *looks):
        yield "findings", findings


def _class_secret() -> str:
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / SECRET_FILE).is_file():
            return (folder / SECRET_FILE).read_text(encoding="utf-8").strip()
    raise CheckFailed(f"Hidden checks run only inside a class folder, which has a {SECRET_FILE}.")


def _draw(exercise: Exercise, drawing: Drawing) -> None:
    import matplotlib.pyplot as plt

    from volref import plots

    part, got, wanted = drawing
    ax = plots.figure("Your path and the expected one, on a longer input", height=2.4)
    ax.plot(wanted, color=plots.GREY, linewidth=3, alpha=0.6, label="expected")
    ax.plot(got, color=plots.RED, label="yours")
    ax.set(xlabel="Position", ylabel=part or exercise.plot)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    plt.show()


def _wrong_path(exercise: Exercise, answer: Answer) -> Drawing | None:
    """The start of the first long path that is wrong, with its name and the right one."""
    for case, expected in targets(exercise, None):
        if not wording.is_long(expected):
            continue
        try:
            got = comparing.conform(answer(case).value, expected, exercise.parts)
        except comparing.Misfit:
            continue
        for part, mine, wanted in comparing.paired(got, expected, exercise):
            is_path = isinstance(wanted, np.ndarray) and wanted.ndim == 1
            if is_path and not comparing.close(mine[:80], wanted[:80], exercise).all():
                return part, np.where(np.abs(mine) < 1e100, mine, np.nan)[:80], wanted[:80]
    return None
