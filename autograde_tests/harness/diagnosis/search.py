"""Looking for one or two small edits after which a student's code gives the right results.

An edit counts only if it is right on every input, the fresh ones included.
"""

import ast
import copy
import pickle
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from autograde_tests.harness import comparing
from autograde_tests.harness.diagnosis.edits import Edit, Editor, apply
from autograde_tests.harness.diagnosis.findings import Evidence, Finding
from autograde_tests.harness.diagnosis.isolation import OutOfTime, Watchdog
from autograde_tests.harness.diagnosis.kinds import KINDS
from autograde_tests.harness.diagnosis.program import Program
from autograde_tests.harness.diagnosis.steps import Steps
from autograde_tests.harness.diagnosis.tracing import Trace, digest, keys, numbers
from autograde_tests.harness.plain import to_plain

FAILED = object()
# Once an edit passes, those that cost this much more are tried too, and the best is chosen.
MARGIN = 1.0
MOST_PROMISING = 8


class Trial:
    """Runs versions of an answer on the inputs, and stops those that go on for too long."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.watchdog = evidence, Watchdog()
        self._inputs = [pickle.dumps(list(case.values())) for case in evidence.cases]
        self._order = list(range(len(evidence.cases)))
        self._seconds: dict[int, float] = {}

    def result(self, function: Callable[..., Any], position: int) -> Any:
        """The first call on an input, which is the unedited answer's, sets the time allowed."""
        self.watchdog.seconds, began = self._seconds.get(position, 1.0), time.process_time()
        try:
            return to_plain(self.watchdog.run(function, *pickle.loads(self._inputs[position])))
        except (Exception, OutOfTime, SystemExit):
            return FAILED
        finally:
            self._seconds.setdefault(position, 0.05 + 10 * (time.process_time() - began))

    def is_right(self, result: Any, position: int) -> bool:
        expected = self.evidence.expected[position]
        return result is not FAILED and comparing.same(result, expected, self.evidence)

    def passes(self, function: Callable[..., Any]) -> bool:
        for position in self._order:
            if not self.is_right(self.result(function, position), position):
                # An input that stopped one edit is likely to stop the next.
                self._order.sort(key=lambda other: other != position)
                return False
        return True


class Search:
    def __init__(self, program: Program, trial: Trial, steps: Steps, traces: list[Trace]) -> None:
        self.program, self.trial, self.steps = program, trial, steps
        self.editor = Editor(program, traces, trial.evidence)
        self.edits = self.editor.edits()
        self._right: dict[str, bool] = {}
        self._variables: dict[str, Any] = {}
        self._progress: dict[Edit, float] = {}
        self._digests: dict[Edit, str] = {}
        # The function hands over its variables as it ends, to show how near it has come.
        main = program.main
        assert isinstance(main, ast.FunctionDef)
        self._watched = main.name

    def _version(self, *edits: Edit) -> Callable[..., Any] | None:
        if (text := apply(self.program.text, *edits)) is None:
            return None
        head, _, body = text.rpartition(f"def {self._watched}(")
        first, _, rest = body.partition("\n")
        ending = " finally:\n  _keep(locals())\n"
        try:
            return self.program.define(
                f"{head}def {self._watched}({first}\n try:\n{rest}{ending}", _keep=self._keep
            )
        except Exception:
            return None

    def _keep(self, variables: dict[str, Any]) -> None:
        self._variables = variables

    def _try(self, *edits: Edit) -> tuple[bool, Any]:
        """Whether the edits make the answer pass, and its result on the input that it failed."""
        self._variables = {}
        if (function := self._version(*edits)) is None:
            return False, FAILED
        result = self.trial.result(function, 0)
        if result is FAILED:
            return False, result
        if (key := digest(result)) not in self._right:
            self._right[key] = self.trial.is_right(result, 0)
        variables = self._variables
        passes = self._right[key] and self.trial.passes(function)
        self._variables = variables
        return passes, result

    def _nearness(self, result: Any) -> float:
        """How much of the worked answer the last run reproduced."""
        values = [*self._variables.values(), result]
        found = np.concatenate([numbers(copy.copy(value))[:300] for value in values if isinstance(value, float | list | np.ndarray) or hasattr(value, "iloc")] or [np.empty(0)])
        score = float(len(self.steps.pool.intersection(keys(found).tolist())))
        if result is FAILED:
            return score
        try:
            comparing.conform(result, self.trial.evidence.expected[0], self.trial.evidence.parts)
        except comparing.Misfit:
            return score + 0.25
        return score + 0.5 + 1000 * self._right[digest(result)]

    def one_edit(self, deadline: float, dearest: float = np.inf) -> list[Edit]:
        passing: list[Edit] = []
        self._start = self._nearness(self._try()[1])
        for edit in self.edits:
            limit = self.editor.cost(passing[0]) + MARGIN if passing else dearest
            if self.editor.cost(edit) > limit or time.monotonic() > deadline:
                break
            if edit in self._progress:
                continue
            passes, result = self._try(edit)
            self._progress[edit] = self._nearness(result) - self._start
            self._digests[edit] = "" if result is FAILED else digest(result)
            passing += [edit] * passes
        return sorted(passing, key=self._rank)[:1]

    def _rank(self, edit: Edit) -> tuple[float, ...]:
        """Of two edits that both pass, one may only cancel the slip further on."""
        size = sum(len(self.program.source(node)) for node in edit.nodes)
        return -self._progress[edit], self.editor.cost(edit), size

    def _promising(self) -> list[Edit]:
        """Edits that bring the answer nearer, or turn it into a known mistake."""
        known = {digests[0] for *_, digests in self.trial.evidence.known}
        ranked = sorted(self._progress, key=self._rank)
        nearer = [edit for edit in ranked if self._progress[edit] > 0]
        mistaken = [e for e in self.edits if self._digests.get(e) in known and self._progress[e] >= 0]
        distinct: dict[Any, Edit] = {}
        for edit in [*nearer[:1], *mistaken, *nearer]:
            distinct.setdefault(self._digests[edit] or edit, edit)
        return list(distinct.values())[:MOST_PROMISING]

    def two_edits(self, deadline: float) -> list[Edit]:
        cost = self.editor.cost
        pairs = [
            (0.7 * place + cost(second), first, second)
            for place, first in enumerate(self._promising())
            for second in self.edits
            if second is not first
        ]
        for _, first, second in sorted(pairs, key=lambda pair: pair[0]):
            if time.monotonic() > deadline:
                break
            if self._try(first, second)[0]:
                return sorted([first, second], key=lambda edit: self.program.span(edit.nodes[0]))
        return []

    def into_known_mistake(self) -> Iterator[Finding]:
        """An edit that brings the answer nearer, and leaves exactly a known mistake.

        One that did not bring it nearer may have made that mistake itself.
        """
        for edit in self._promising():
            for name, hint, digests in self.trial.evidence.known:
                function = self._version(edit)
                if self._progress[edit] > 0 and function and digests[0] == self._digests[edit]:
                    results = (self.trial.result(function, n) for n in range(len(digests)))
                    if all(digest(r) == d for r, d in zip(results, digests, strict=True)):
                        yield from (self.describe(edit), Finding(hint, name))
                        return

    def describe(self, edit: Edit) -> Finding:
        node = edit.nodes[0]
        text = KINDS[edit.kind].say.format(code=self.program.quote(node), other=edit.other)
        again = " The same slip is made more than once." * (len(edit.nodes) > 1)
        return self.program.finding(f"{self.program.place(node)}: {text}{again}", edit.kind, edit.nodes)
