"""Comparing a student's intermediate values with those of the worked answer."""

import ast
import time
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from autograde_tests.harness.diagnosis.findings import Evidence, Finding
from autograde_tests.harness.diagnosis.program import Program
from autograde_tests.harness.diagnosis.tracing import Tapped, Trace, assigned, keys, numbers, root

MOST_LINES = 3


class Steps:
    """``pool`` holds every number that the worked answer computes on the probe."""

    def __init__(self, program: Program, trace: Trace, evidence: Evidence) -> None:
        self.program, self.trace, self.evidence = program, trace, evidence
        self.worked = evidence.steps[evidence.probe] if evidence.steps else {}
        worked = list(self.worked.values())
        given = numbers(list(evidence.cases[evidence.probe].values()))
        # A value that is given, or trivial, is no sign that a step is right.
        self.plain = {0.0, 1.0, *keys(given).tolist()}
        self.pool = set(keys(numbers(evidence.expected[evidence.probe])).tolist()) - self.plain
        self.pool |= {key for flat in worked for key in keys(flat).tolist()} - self.plain
        named = [flat for key, flat in self.worked.items() if key in evidence.names]
        self.named = {key for flat in named for key in keys(flat).tolist()} - self.plain
        self.stores = [pair for node in program.nodes for pair in assigned(node)]
        self.stores += [(n, n.value) for n in program.nodes if isinstance(n, ast.Return) and n.value]

    def differs(self, value: Any) -> bool:
        """Whether a value holds a number that the worked answer never has."""
        flat = keys(numbers(value))
        found = set(flat[np.isfinite(flat)].tolist()) - self.plain - self.pool
        is_count = isinstance(value, int | np.integer)
        return bool(found) and not is_count

    def is_right(self, node: ast.AST) -> str | None:
        """If an expression gave all the values of a step, that step's name. It may be empty."""
        mine = keys(self.trace.flat(node))
        if not self.evidence.steps or not set(mine[np.isfinite(mine)].tolist()) - self.plain:
            return None
        same = [k for k, flat in self.worked.items() if np.array_equal(keys(flat), mine)]
        return max((self.evidence.names.get(key, "") for key in same), default=None)

    def mendable(
        self, tapped: Tapped, passes: Callable[[Any, int], bool], deadline: float
    ) -> tuple[ast.AST, str] | None:
        """The first expression which, given the values of some step, leaves the rest right."""
        steps = self.evidence.steps
        by_size = defaultdict(list)
        for key, flat in self.worked.items():
            if all(key in each for each in steps):
                by_size[len(flat)].append(key)
        numbered = {node: number for number, node in enumerate(self.program.nodes)}
        for node in dict.fromkeys(node for node, _ in self.trace.events):
            mine = self.trace.flat(node)
            is_value = isinstance(node, ast.expr) and not isinstance(node, ast.Constant)
            for key in by_size[len(mine)] if is_value and len(mine) else ():
                if time.monotonic() > deadline:
                    return None
                if not np.array_equal(keys(self.worked[key]), keys(mine)) and all(
                    passes(_transplanted(tapped, case, numbered[node], values[key]), position)
                    for position, (case, values) in enumerate(
                        zip(self.evidence.cases, steps, strict=False)
                    )
                ):
                    return node, self.evidence.names.get(key, "")
        return None

    def feeding(self, start: ast.AST) -> set[ast.AST]:
        """The stored values on which an expression depends, back as far as those that are right."""
        found, waiting = {start}, [start]
        for node in waiting:
            used = {n.id for n in ast.walk(node) if isinstance(n, ast.Name)}
            for target, value in self.stores:
                is_result = isinstance(target, ast.Return)
                names = {getattr(self.program.top(target), "name", "")} if is_result else set(root(target).split(", "))
                is_near = is_result or self.program.top(value) is self.program.top(node)
                if value not in found and used & names and is_near and self.is_right(value) is None:
                    found.add(value)
                    waiting.append(value)
        return found

    def suspects(self, mendable: ast.AST | None) -> list[ast.AST]:
        """What feeds the wrong result and differs from the worked answer, earliest first."""
        results = [v for t, v in self.stores if isinstance(t, ast.Return) and self.program.top(t) is self.program.main]
        chosen = set().union(*map(self.feeding, [mendable] if mendable else results))
        found = {n: None for n, value in self.trace.events if n in chosen and self.differs(value)}
        return [*found, *([mendable] if mendable and mendable not in found else [])]

    def finding(self, suspects: list[ast.AST], mendable: tuple[ast.AST, str] | None) -> Finding:
        program, first = self.program, suspects[0]
        order = list(dict.fromkeys(node for node, _ in self.trace.events))
        right = {
            f"`{root(target)}`": None
            for target, value in self.stores
            if isinstance(target, ast.Name) and self.is_right(value) is not None
            if order.index(value) < order.index(first)
            if sum(root(other) == target.id for other, _ in self.stores) == 1
        }
        text = f"Your {_listed(list(right)[-4:])} {'is' if len(right) == 1 else 'are'} right. " if right else ""
        statements = list(dict.fromkeys(map(program.statement, suspects)))[:MOST_LINES]
        if mendable and len(statements) == 1:
            needed = f", the {mendable[1]}" if mendable[1] else ""
            text += f"On {program.place(first)}, {program.quote(mendable[0])} does not give the value that is needed{needed}. With that value, the rest of your function works."
        else:
            text += f"The first value that differs from a worked answer is {program.quote(first)}, on {program.place(first)}."
            if len(statements) > 1:
                text += " If that is a step of your own, go on to the next line below."
        return program.finding(text, "", statements)


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _transplanted(tapped: Tapped, case: Any, number: int, values: np.ndarray) -> Callable[..., Any]:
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

    return lambda *_: tapped.call(case, tap)
