"""The worked answer of an exercise, run on an input: its steps, and its sums written out."""

import ast
import re
import sys
from collections import defaultdict
from functools import cache
from typing import Any

import numpy as np

from autograde_tests.harness import comparing, wording
from autograde_tests.harness.calling import call
from autograde_tests.harness.diagnosis.program import Program
from autograde_tests.harness.diagnosis.tracing import Tapped, assigned, numbers, root
from autograde_tests.harness.exercise import Case, Exercise

MOST_STEPS = 30
# These only make room for later steps.
ROOM = ("np.zeros", "np.empty", "np.full", "[]", "{}")


@cache
def _tapped(exercise: Exercise) -> Tapped | None:
    worked: Any = exercise.worked_answer
    return Tapped(Program(worked, helpers=False)) if worked else None


def steps(exercise: Exercise, case: Case) -> dict[str, np.ndarray]:
    """By the number of each expression, all the values that it takes."""
    if (tapped := _tapped(exercise)) is None:
        return {}
    trace, found = tapped.trace(case), {}
    for number, node in enumerate(tapped.program.nodes):
        if not isinstance(node, ast.Constant) and len(flat := trace.flat(node)):
            found[str(number)] = flat
    return found


def probe(exercise: Exercise, case: Case) -> tuple[Case, Any] | None:
    """A small input with its numbers slightly changed, and the right result on it.

    The round numbers of a small case make different formulas agree by chance.
    """

    def changed(value: Any, phase: int) -> Any:
        if isinstance(value, dict):
            return {key: changed(item, phase + n) for n, (key, item) in enumerate(value.items())}
        if isinstance(value, list | tuple):
            return type(value)(changed(item, phase + n) for n, item in enumerate(value))
        if isinstance(value, float):
            return float(changed(np.array(value), phase))
        if not isinstance(value, np.ndarray) or value.dtype.kind != "f":
            return value
        # Equal values stay equal, so a symmetric matrix stays symmetric.
        return value * (1 + 0.02 * np.sin(phase + 1000 * np.nan_to_num(value, posinf=0, neginf=0)))

    if exercise.worked_answer is None or wording.is_long(case):
        return None
    new = changed(case, 1)
    right, worked = call(exercise.reference, new), call(exercise.worked_answer, new)
    is_valid = right.kind == "value" and comparing.same(worked.value, right.value, exercise)
    return (new, right.value) if is_valid else None


def names(exercise: Exercise) -> dict[str, str]:
    if (tapped := _tapped(exercise)) is None:
        return {}
    nodes = tapped.program.nodes
    return {
        str(nodes.index(value)): root(target).replace("_", " ")
        for node in nodes
        for target, value in assigned(node)
        if not isinstance(target, ast.Tuple)
    }


def constants(exercise: Exercise) -> list[float]:
    nodes = tapped.program.nodes if (tapped := _tapped(exercise)) else []
    values: list[Any] = [node.value for node in nodes if isinstance(node, ast.Constant)]
    return sorted({value for value in values if type(value) in (int, float)})


def by_hand(exercise: Exercise, case: Case) -> list[str]:
    """Each assignment of the worked answer, with numbers in the place of its variables."""
    if (tapped := _tapped(exercise)) is None:
        return []
    program, lines = tapped.program, []
    targets: dict[ast.AST, Any] = {v: t for node in program.nodes for t, v in assigned(node)}
    targets |= {n.value: n for n in program.nodes if isinstance(n, ast.Return) and n.value}
    shown: dict[ast.AST, list[str]] = defaultdict(list)

    def tap(number: int, value: Any) -> Any:
        node = program.nodes[number]
        is_short = len(numbers(value)) and not wording.is_long(value)
        shown[node].append(wording.show(value) if is_short or isinstance(value, str) else "")
        if (target := targets.get(node)) is not None:
            is_inner = isinstance(target, ast.Return) and program.parent[target] is not program.main
            if not program.source(node).startswith(ROOM) and not is_inner:
                left = _left(target, sys._getframe(2).f_locals)
                sides = [left, _filled(node, shown, left), wording.show(value)]
                lines.append(" = ".join(dict.fromkeys(sides)))
            for inner in ast.walk(node):
                shown.pop(inner, None)
        return value

    tapped.call(case, tap)
    if len(lines) > MOST_STEPS:
        lines[MOST_STEPS - 6 : -5] = ["..."]
    return lines


def _left(target: ast.AST, variables: dict[str, Any]) -> str:
    if isinstance(target, ast.Return):
        return "result"
    index: Any = getattr(target, "slice", None)
    if index is None:
        return root(target)
    items = index.elts if isinstance(index, ast.Tuple) else [index]
    at = [
        ast.unparse(i) if isinstance(i, ast.Slice) else eval(ast.unparse(i), {}, dict(variables))
        for i in items
    ]
    return f"{root(target)}[{', '.join(map(str, at))}]"


def _filled(top: ast.AST, shown: dict[ast.AST, list[str]], left: str) -> str:
    """A formula as text. ``shown`` has the values of its parts, where they are short enough."""

    def text(words: str) -> ast.expr:
        return ast.Name(f"({words})" if words.startswith("-") else words)

    def fill(node: Any) -> Any:
        if isinstance(node, list):
            return [fill(item) for item in node]
        if not isinstance(node, ast.AST):
            return node
        values = shown.get(node, [""])
        if isinstance(node, ast.AugAssign):
            return ast.BinOp(text(left), node.op, fill(node.value))
        if isinstance(node, ast.IfExp):
            return fill(node.body if node.body in shown else node.orelse)
        if isinstance(node, ast.GeneratorExp | ast.ListComp):
            terms = shown.get(node.elt, [])
            if len(terms) == 1:
                return ast.List([fill(node.elt)])
            is_short = len(terms) <= wording.LONGEST_SHOWN and all(terms)
            return text(f"[{', '.join(terms)}]" if is_short else "...")
        is_variable = isinstance(node, ast.Name | ast.Subscript | ast.Attribute)
        if values[-1] and (is_variable or ast.unparse(node).startswith("len(")):
            return text(values[-1])
        return type(node)(**{name: fill(part) for name, part in ast.iter_fields(node)})

    written = re.sub(r"\b(np|stats|special|linalg)\.", "", ast.unparse(fill(top)))
    return written[1:-1] if re.fullmatch(r"\([^(),]*\)", written) else written
