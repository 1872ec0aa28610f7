"""Looking for one or two small edits after which a student's code gives the right results.

An edit counts only if it is right on every input, the fresh ones included.
"""

import ast
import pickle
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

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
        self._order = [n for n in range(len(evidence.cases)) if n == 0 or n != evidence.probe]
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


class Run(NamedTuple):
    """``credit`` is for the result: a little for having one, and much if it is right."""

    passes: bool
    result: Any
    variables: dict[str, Any]
    credit: float


class Search:
    def __init__(self, program: Program, trial: Trial, steps: Steps, traces: list[Trace]) -> None:
        self.program, self.trial, self.steps = program, trial, steps
        self.editor = Editor(program, traces, trial.evidence)
        self.edits = self.editor.edits()
        self._probe = trial.evidence.probe
        self._expected = numbers(trial.evidence.expected[self._probe])
        self._slack = 2 * (trial.evidence.atol + trial.evidence.rtol * np.abs(self._expected))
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

    def _try(self, *edits: Edit) -> Run:
        """Run the edited answer on the probe, and on the other inputs if it is right there."""
        self._variables = {}
        function = self._version(*edits)
        result = FAILED if function is None else self.trial.result(function, self._probe)
        variables = self._variables
        if function is None or result is FAILED:
            return Run(False, "", variables, 0.0)
        expected, flat = self._expected, numbers(result)
        fits = flat.shape == expected.shape
        is_near = fits and not np.any(np.abs(flat - expected) > self._slack)
        is_right = is_near and self.trial.is_right(result, self._probe)
        right = np.sum((np.abs(flat - expected) <= self._slack) & (expected != 0)) if fits else 0
        credit = 1000 if is_right else 0.5 + fits + 2 * min(int(right), 100)
        return Run(is_right and self.trial.passes(function), result, {**variables, "": flat}, credit)

    def _nearness(self, run: Run) -> float:
        """How much of the worked answer a run reproduced."""
        found = [numbers(v)[:300] for v in run.variables.values() if not isinstance(v, int)]
        mine = keys(np.concatenate(found)).tolist() if found else []
        steps = self.steps
        return run.credit + len(steps.named.intersection(mine)) + len(steps.pool.intersection(mine)) / 4

    def one_edit(self, deadline: float, dearest: float = np.inf) -> list[Edit]:
        passing: list[Edit] = []
        self._start = self._nearness(self._try())
        for edit in self.edits:
            limit = self.editor.cost(passing[0]) + MARGIN if passing else dearest
            if self.editor.cost(edit) > limit or time.monotonic() > deadline:
                break
            run = self._try(edit)
            self._progress[edit] = self._nearness(run) - self._start
            if self._progress[edit] >= 0:
                self._digests[edit] = digest(run.result) if run.credit else ""
            passing += [edit] * run.passes
        return sorted(passing, key=self._rank)[:1]

    def _rank(self, edit: Edit) -> tuple[float, ...]:
        """Of two edits that both pass, one may only cancel the slip further on."""
        size = sum(len(self.program.source(node)) for node in edit.nodes)
        return -self._progress[edit], self.editor.cost(edit), size

    def _promising(self) -> list[Edit]:
        """Edits that bring the answer nearer, or turn it into a known mistake."""
        known = {digests[self._probe] for *_, digests in self.trial.evidence.known}
        nearer = [edit for edit in self._digests if self._progress[edit] > 0]
        nearer.sort(key=lambda edit: 0.3 * self.editor.cost(edit) - self._progress[edit])
        mistaken = [edit for edit, result in self._digests.items() if result in known]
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
            if self._try(first, second).passes:
                return sorted([first, second], key=lambda edit: self.program.span(edit.nodes[0]))
        return []

    def into_known_mistake(self) -> Iterator[Finding]:
        """An edit that brings the answer nearer, and leaves exactly a known mistake.

        One that did not bring it nearer may have made that mistake itself.
        """
        for edit in self._promising():
            for name, hint, digests in self.trial.evidence.known:
                function = self._version(edit)
                if function and digests[self._probe] == self._digests[edit]:
                    results = (self.trial.result(function, n) for n in range(len(digests)))
                    if all(digest(r) == d for r, d in zip(results, digests, strict=True)):
                        yield from (self.describe(edit), Finding(hint, name))
                        return

    def describe(self, edit: Edit) -> Finding:
        node = edit.nodes[0]
        text = KINDS[edit.kind].say.format(code=self.program.quote(node), other=edit.other)
        again = " The same slip is made more than once." * (len(edit.nodes) > 1)
        return self.program.finding(f"{self.program.place(node)}: {text}{again}", edit.kind, edit.nodes)
