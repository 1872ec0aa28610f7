"""Comparing a student's intermediate values with those of the worked answer."""

import ast
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from autograde_tests.harness.diagnosis.findings import Finding
from autograde_tests.harness.diagnosis.tracing import (
    Tapped,
    assigned,
    called,
    digest,
    keys,
    numbers,
    root,
    sort_of,
)
from autograde_tests.harness.diagnosis.trial import Trial

MOST_LINES = 3
ROUTINE = {"len", "zeros", "empty", "full", "ones", "array", "asarray", "Series", "list"}


class Steps:
    """``pool`` has every number that the worked answer computes on the probe, and ``named`` those
    that it gives a name. Numbers that are given, or trivial, are no sign that a step is right.
    """

    def __init__(self, tapped: Tapped, trial: Trial) -> None:
        self.tapped, self.trial, self.program = tapped, trial, tapped.program
        self.evidence = evidence = trial.evidence
        self.case = evidence.cases[evidence.probe]
        self.trace = tapped.trace(self.case)
        self.worked = evidence.steps[evidence.probe] if evidence.steps else {}
        self.plain = {0.0, 1.0} | keys(numbers(self.case))
        values = {key: keys(flat) - self.plain for key, flat in self.worked.items()}
        self.named = set().union(*(values[key] for key in values.keys() & evidence.names.keys()))
        result = keys(numbers(evidence.expected[evidence.probe])) - self.plain
        self.pool = result.union(*values.values())
        self.stores: list[tuple[ast.AST, ast.AST]] = []
        for node in self.program.nodes:
            is_return = isinstance(node, ast.Return) and node.value
            self.stores += [(node, node.value)] if is_return else assigned(node)  # type: ignore[attr-defined]

    def differs(self, value: Any) -> bool:
        """Whether a fair share of a value's numbers never occur in the worked answer."""
        mine = keys(numbers(value)) - self.plain
        return not isinstance(value, int | np.integer) and 4 * len(mine - self.pool) > len(mine)

    def reproduced(self, text: str) -> set[float]:
        """The numbers of the worked answer that a version of the program computes too."""
        trace = Tapped(self.program.edited(text)).trace(self.case)
        return self.pool & set().union(*(keys(trace.flat(node)) for node in trace.values))

    def finding(self, deadline: float) -> tuple[ast.AST, Finding] | None:
        """The first value on the way to the result that is wrong, and how to tell the student."""
        if self.trace.error or not self.worked:
            return None
        program, mendable = self.program, self._mendable(deadline)
        ends = [mendable] if mendable else self._wrong_parts()
        feeding = set().union(*map(self._feeding, ends))
        events = [(node, value) for node, value in self.trace.events if node in feeding]
        wrong = [n for n, value in events if self.differs(value) and not self._is_setting(n)]
        first = next(iter(wrong or ends), None)
        if first is None:
            return None
        # What cannot be compared, such as a count or an object, may have made that value wrong.
        sources = self._feeding(first)
        unknown = [n for n, _ in events if n in sources and n not in wrong and self._is_work(n)]
        branches = [b for n in sources for b in program.ancestors(n) if isinstance(b, ast.If)]
        suspects = [first, *unknown[-1:], *wrong, *ends, *unknown[::-1], *branches]
        lines = list(dict.fromkeys(map(program.statement, suspects)))[:MOST_LINES]
        # Only the line is given: that a value differs from a worked answer does not make it wrong.
        text = f"A comparison with a worked answer, step by step, points to {program.place(first)}."
        text += " Look there, and at the lines that it goes with." * (len(lines) > 1)
        return first, program.finding(text, "", sorted(lines, key=program.span))

    def _wrong_parts(self) -> list[ast.AST]:
        """What was returned; of a tuple, only the items that are wrong."""
        expected, found = self.evidence.expected[self.evidence.probe], list[ast.AST]()
        for value in (each.value for each in self.program.returns):
            items = getattr(value, "elts", [])
            if value in self.trace.values and len(items) == len(self.evidence.parts) > 0:
                pairs = zip(items, expected, strict=True)
                found += [n for n, right in pairs if digest(self.trace.first(n)) != digest(right)]
            elif value and value in self.trace.values:
                found.append(value)
        return found

    def _is_setting(self, node: ast.AST) -> bool:
        """Whether a value owes nothing to the data, as a student's own weights or grid may not."""
        given = zip(self.program.arguments, self.case.values(), strict=False)
        data = {argument.arg for argument, value in given if not isinstance(value, int | str)}
        free = set(self.program.bound_in(self.program.top(node))) - {
            a.arg for a in self.program.arguments
        }
        return not any(getattr(each, "id", "") in data | free for each in ast.walk(node))

    def _is_work(self, node: ast.AST) -> bool:
        """False for what only names a value, or makes room for some."""
        if isinstance(node, ast.Name | ast.Constant | ast.List | ast.Tuple | ast.Dict):
            return False
        return called(node).partition("_")[0] not in ROUTINE

    def _is_right(self, node: ast.AST) -> bool:
        """Whether an expression gave all the values of some step."""
        mine = self.trace.flat(node)
        return bool(keys(mine) - self.plain) and any(_same(mine, f) for f in self.worked.values())

    def _mendable(self, deadline: float) -> ast.AST | None:
        """The first expression which, given the values of some step, leaves the rest right."""
        steps, cases = self.evidence.steps, self.evidence.cases
        everywhere = {k: flat for k, flat in self.worked.items() if all(k in s for s in steps)}
        given = {argument.arg for argument in self.program.arguments}
        given -= {root(target) for target, _ in self.stores}
        for node in list(self.trace.values):
            mine, number = self.trace.flat(node), self.program.nodes.index(node)
            # An array that is to be filled in later could be given the whole result.
            is_blank = len(keys(mine)) <= ("sequence" in sort_of(self.trace.first(node)))
            # So could an argument, a comparison or a constant.
            is_given = isinstance(node, ast.Compare) or ast.unparse(node) in given
            is_given |= not any(isinstance(each, ast.Name) for each in ast.walk(node))
            if not isinstance(node, ast.expr) or is_given or is_blank:
                continue
            for key, flat in everywhere.items():
                if time.monotonic() > deadline:
                    return None
                if len(flat) == len(mine) and not _same(flat, mine):
                    calls = (self._given(cases[n], number, s[key]) for n, s in enumerate(steps))
                    if all(self.trial.works(call, n) for n, call in enumerate(calls)):
                        return node
        return None

    def _given(self, case: Any, number: int, values: np.ndarray) -> Callable[..., Any]:
        """A call in which one expression gives ``values``, in turn, in place of its own."""
        used = 0

        def tap(each: int, own: Any) -> Any:
            nonlocal used
            if each != number:
                return own
            start, used = used, used + np.size(own)
            new = values[start:used].reshape(np.shape(own)).copy()
            if isinstance(own, pd.Series):
                return pd.Series(new, own.index)
            return type(own)(new) if new.ndim == 0 or isinstance(own, list | tuple) else new

        return lambda *_: self.tapped.call(case, tap)

    def _feeding(self, end: ast.AST) -> list[ast.AST]:
        """The stored values on which an expression depends, back as far as those that are right."""
        found, top = [end], self.program.top
        for node in found:
            used = {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}
            for target, value in self.stores:
                if isinstance(target, ast.Return):
                    feeds = top(target).name in used
                else:
                    feeds = top(value) is top(node) and bool(used & set(root(target).split(", ")))
                if feeds and value not in found and not self._is_right(value):
                    found.append(value)
        return found


def _same(one: np.ndarray, other: np.ndarray) -> bool:
    return one.shape == other.shape and np.allclose(one, other, 1e-7, 0, equal_nan=True)
