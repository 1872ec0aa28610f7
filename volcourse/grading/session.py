"""One student's code, running in a process of its own that may hang or die at any moment.

When the process is lost, the next request gets a new one, in which everything that had run is
run again, less the statement that was to blame.
"""

import base64
import json
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from autograde_tests.harness.calling import Outcome
from autograde_tests.harness.diagnosis.findings import Evidence, Finding
from autograde_tests.harness.exercise import Case, Exercise
from autograde_tests.harness.plain import from_json, to_json, to_plain
from volcourse.grading import processes
from volcourse.grading.plan import Code
from volcourse.grading.processes import Lost, Process, Surroundings
from volcourse.grading.submission import Files

# Once a notebook's own statements have taken this many times `seconds`, only definitions run.
PATIENCE = 3
MOST_FINDINGS = 6


@dataclass(frozen=True)
class Limits:
    """``seconds`` is for one exercise, with all its inputs, and half of it for one statement."""

    seconds: float = 60.0
    memory_mb: int = 2048


class Session:
    def __init__(
        self,
        names: list[str],
        limits: Limits,
        surroundings: Surroundings,
        files: Files | None = None,
    ) -> None:
        self.names, self.limits, self.surroundings = names, limits, surroundings
        self.process: Process | None = None
        self.history: list[tuple[dict[str, Any], bool]] = []
        self.spent = 0.0
        self.files = {name: base64.b64encode(file).decode() for name, file in (files or {}).items()}
        # The cell that gave each exercise its present function, and each time code was stopped.
        self.defined_in: dict[str, int] = {}
        self.stops: list[str] = []

    def close(self) -> None:
        if self.process:
            self.process.close()
            self.process = None

    def run(self, position: int, code: Code) -> list[str]:
        """Run a cell, going on past a statement that fails. Returns what went wrong."""
        errors = [code.error] if code.error else []
        for statement, calls in enumerate(code.calls):
            request = {"do": "run", "cell": position, "source": code.source, "statement": statement}
            self._ready()
            error = self._statement(request, calls)
            errors += [error] if error else []
            if self.process:
                self.history.append((request, calls))
        return errors

    def _statement(self, request: dict[str, Any], calls: bool) -> str:
        assert self.process
        seconds = self.limits.seconds / 2
        if self.spent > PATIENCE * self.limits.seconds:
            if calls:
                return "Not run: the notebook's own cells have used up their time."
            seconds /= 10
        began = time.monotonic()
        try:
            reply = self.process.ask(request, seconds)
        except Lost as lost:
            return self._stopped(f"A statement {self._fate(lost, seconds)}, and was left out.")
        finally:
            self.spent += time.monotonic() - began
        if reply.get("error") == "MemoryError":
            return self._stopped(f"A statement {self._too_much_memory}, and was left out.")
        defined = _text(reply.get("defined", "")).split()
        self.defined_in |= {name: request["cell"] for name in self.names if name in defined}
        return _text(reply.get("detail", ""))

    def _stopped(self, why: str) -> str:
        self.close()
        self.stops.append(why)
        return why

    def _ready(self) -> Process:
        while self.process is None:
            cpu_seconds = self.limits.seconds * (2 * len(self.names) + PATIENCE + 2) + 60
            setup = {"names": self.names, "memory_mb": self.limits.memory_mb, "files": self.files}
            self.process = processes.start(
                self.surroundings, {**setup, "cpu_seconds": int(cpu_seconds)}
            )
            for step in list(self.history):
                self._statement(*step)
                if self.process is None:
                    self.history.remove(step)
                    break
        return self.process

    def prepare(self, answers: list[tuple[str, int]]) -> None:
        """Without fork, starting the processes that study these would use up the time for it."""
        if not answers or not isinstance(process := self._ready(), processes.Spawned):
            return
        try:
            process.limit_memory(math.inf)  # their imports are not the student's
            process.ask({"do": "prepare", "answers": answers}, self.limits.seconds)
            process.limit_memory(self.limits.memory_mb)
        except Lost:
            self.close()

    def answer(
        self, exercise: Exercise, cell: int | None = None, seconds: float | None = None
    ) -> Callable[[Case], Outcome]:
        """The student's function as the judge sees it, with one allowance of time for all calls.

        It is the latest definition, or else the one in ``cell``.
        """
        known: dict[str, Outcome] = {}
        seconds_left, fatal = seconds or self.limits.seconds, list[Outcome]()

        def outcome_of(case: Case) -> Outcome:
            nonlocal seconds_left
            request: dict[str, Any] = {"do": "call", "name": exercise.name, "cell": cell}
            request |= {"rules": exercise.rules, "case": to_json(case)}
            # The visible and the hidden inputs have their fixed cases in common.
            key = json.dumps(request)
            if key not in known and not fatal:
                process, began = self._ready(), time.monotonic()
                try:
                    known[key] = _checked(process.ask(request, seconds_left))
                    out_of_memory = known[key].kind == "error" and "Memory" in known[key].value
                    fate = self._too_much_memory if out_of_memory else ""
                except Lost as lost:
                    fate = self._fate(lost, self.limits.seconds)
                seconds_left -= time.monotonic() - began
                if fate:
                    self._stopped(f"{exercise.name} {fate}.")
                    known.pop(key, None)
                    fatal.append(Outcome("stopped", detail=f"Your function {fate}."))
            return known[key] if key in known else fatal[0]

        return outcome_of

    def study(self, name: str, cell: int, evidence: Evidence, seconds: float) -> list[Finding]:
        """What editing and tracing a failed answer finds. All of it happens in the sandbox."""
        request = {"do": "study", "name": name, "cell": cell, "seconds": seconds}
        try:
            reply = self._ready().ask({**request, "evidence": to_json(vars(evidence))}, seconds + 2)
            return [_finding(*found) for found in reply["findings"][:MOST_FINDINGS]]
        except (Lost, KeyError, TypeError, ValueError, OverflowError):
            self.close()
            return []

    @property
    def _too_much_memory(self) -> str:
        return f"needed more than the {self.limits.memory_mb} MB of memory allowed"

    def _fate(self, lost: Lost, seconds: float) -> str:
        if lost.outgrown:
            return self._too_much_memory
        if lost.timed_out:
            return f"did not finish within the {seconds:g} seconds allowed"
        return "ended or crashed the Python process"


def _text(value: Any) -> str:
    return str(value)[:1000].encode(errors="replace").decode()


def _finding(text: Any, name: Any, lines: Any, code: Any, is_proof: Any) -> Finding:
    """A finding from a reply that the student's code could have written."""
    numbers, rows = tuple(map(int, lines[:9])), tuple(map(_text, code[:9]))
    return Finding(_text(text), _text(name)[:60], numbers, rows, bool(is_proof))


def _checked(reply: dict[str, Any]) -> Outcome:
    """An outcome from a reply that the student's code could have written."""
    try:
        kind, value = reply["kind"], to_plain(from_json(reply["value"]))
    except (KeyError, TypeError, ValueError, OverflowError, AttributeError, RecursionError):
        raise Lost(timed_out=False) from None
    if kind not in ("value", "error", "stub", "delegated", "stopped"):
        raise Lost(timed_out=False)
    value = value if kind == "value" else _text(value)
    return Outcome(kind, value, _text(reply.get("detail", "")), _text(reply.get("printed", "")))
