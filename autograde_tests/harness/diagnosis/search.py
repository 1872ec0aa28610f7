"""Looking for one or two small edits after which a student's code gives the right results.

An edit counts only if it is right on every input, the fresh ones included. There are too many pairs
to try, so the first of two is one that brings the answer nearer to the worked one.
"""

import ast
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from autograde_tests.harness.diagnosis.edits import Edit, Editor, apply, propose
from autograde_tests.harness.diagnosis.findings import ONE_AT_A_TIME, Finding
from autograde_tests.harness.diagnosis.kinds import KINDS
from autograde_tests.harness.diagnosis.steps import Steps
from autograde_tests.harness.diagnosis.tracing import digest, keys, numbers
from autograde_tests.harness.diagnosis.trial import FAILED, Trial

# Once an edit passes, those that cost this much more are tried too, and the best is chosen.
MARGIN = 1.0
MOST_PROMISING = 8


class Run(NamedTuple):
    """``credit`` is for the result: a little for having one, more for each value that is right."""

    passes: bool
    result: Any
    variables: list[Any]
    credit: float


def _names_read(text: str) -> set[str]:
    names = (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Load)}


class Search:
    def __init__(self, editor: Editor, trial: Trial, steps: Steps) -> None:
        self.editor, self.trial, self.steps = editor, trial, steps
        self.program, self.edits, evidence = editor.program, propose(editor), trial.evidence
        self._probe = evidence.probe
        self._expected = numbers(evidence.expected[self._probe])
        self._slack = 2 * (evidence.atol + evidence.rtol * np.abs(self._expected))
        self._variables: dict[str, Any] = {}
        self._progress: dict[Edit, float] = {}
        self._digests: dict[Edit, str] = {}
        self._right_already: list[int] | None = None

    def one_edit(self, deadline: float) -> list[Edit]:
        passing, start, cost = list[Edit](), self._nearness(self._try()), self.editor.cost
        for edit in self.edits:
            if time.monotonic() > deadline or (passing and cost(edit) > cost(passing[0]) + MARGIN):
                break
            run = self._try(edit)
            self._progress[edit] = self._nearness(run) - start
            if self._progress[edit] >= 0:
                self._digests[edit] = digest(run.result) if run.credit else ""
            passing += [edit] * run.passes

        def rank(edit: Edit) -> tuple[float, int]:
            # Of two edits that pass, one may only cancel the slip further on.
            behind = max(self._progress[other] for other in passing) - self._progress[edit]
            return cost(edit) + 0.6 * min(behind, 1), len(self.editor.source(edit.nodes[0]))

        return sorted(passing, key=rank)[:1]

    def two_edits(self, deadline: float) -> list[Edit]:
        pairs = [
            (0.7 * place + self.editor.cost(second), first, second)
            for place, first in enumerate(self._promising())
            for second in self.edits
            if second.nodes != first.nodes or KINDS[first.kind].cost + KINDS[second.kind].cost < 5
        ]
        for _, first, second in sorted(pairs, key=lambda pair: pair[0]):
            if time.monotonic() > deadline:
                break
            # An edit that spoils what was right is no slip mended, but half of another method.
            if self._try(first, second).passes and all(map(self._spoils_nothing, (first, second))):
                return sorted([first, second], key=lambda edit: self.editor.span(edit.nodes[0]))
        return []

    def into_known_mistake(self) -> list[Finding]:
        """An edit that leaves exactly a known mistake, and that mistake.

        An edit can also make a mistake. So it must mend a step, spoil none that was right, and
        leave no variable unused.
        """
        if self.steps.trace.error:
            return []
        before, used = self.steps.reproduced(self.program.text), _names_read(self.program.text)
        for edit in self._promising():
            for name, hint, digests in self.trial.evidence.known:
                if digests[self._probe] != self._digests[edit]:
                    continue
                text = apply(self.program.text, edit) or ""
                if (
                    self.steps.reproduced(text) > before
                    and _names_read(text) >= used
                    and self._spoils_nothing(edit)
                    and (function := self._version(edit))
                ):
                    results = (self.trial.result(function, n) for n in range(len(digests)))
                    if all(digest(r) == d for r, d in zip(results, digests, strict=True)):
                        return [ONE_AT_A_TIME, self.describe(edit), Finding(hint, name)]
        return []

    def undo_each_other(self, edits: list[Edit]) -> bool:
        """Whether one of two edits spoils a step that is right without it."""
        both, *singles = (
            self.steps.reproduced(apply(self.program.text, *some) or "")
            for some in (edits, edits[:1], edits[1:])
        )
        return any(alone > both for alone in singles)

    def describe(self, edit: Edit) -> Finding:
        program, node = self.program, edit.nodes[0]
        text = KINDS[edit.kind].say.format(code=program.quote(node), other=edit.other)
        again = " The same slip is made more than once." * (len(edit.nodes) > 1)
        return program.finding(f"{program.place(node)}: {text}{again}", edit.kind, edit.nodes)

    def _version(self, *edits: Edit) -> Callable[..., Any] | None:
        """The edited function. It hands over its variables as it ends, to show how near it came."""
        if (text := apply(self.program.text, *edits)) is None:
            return None
        body = text.index("\n", ("\n" + text).rindex("\ndef "))
        watched = f"{text[:body]}\n try:{text[body:]} finally:\n  _keep(locals())\n"
        try:
            return self.program.define(watched, _keep=self._variables.update)
        except Exception:
            return None

    def _try(self, *edits: Edit) -> Run:
        """Run the edited answer on the probe, and on the other inputs if it is right there."""
        self._variables.clear()
        function = self._version(*edits)
        result = FAILED if function is None else self.trial.result(function, self._probe)
        variables = list(self._variables.values())
        if function is None or result is FAILED:
            return Run(False, result, variables, 0.0)
        flat = numbers(result)
        if flat.shape != self._expected.shape:
            return Run(False, result, [*variables, flat], 0.5)
        gaps = np.abs(flat - self._expected)
        if not np.any(gaps > self._slack) and self.trial.is_right(result, self._probe):
            return Run(self.trial.passes(function), result, [*variables, flat], 1000.0)
        right = int(np.sum((gaps <= self._slack) & (self._expected != 0)))
        return Run(False, result, [*variables, flat], 1.5 + 2 * min(right, 100))

    def _nearness(self, run: Run) -> float:
        found = [numbers(value)[:300] for value in run.variables if not isinstance(value, int)]
        mine, steps = keys(np.concatenate(found)) if found else set(), self.steps
        return run.credit + len(steps.named & mine) + len(steps.pool & mine) / 4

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

    def _spoils_nothing(self, edit: Edit) -> bool:
        """Whether the edited answer is still right on every input on which it was."""
        if self._right_already is None:
            self._right_already = self.trial.right_on(self.program.define(self.program.text))
        function, right = self._version(edit), self._right_already
        return function is not None and self.trial.right_on(function, right) == right
