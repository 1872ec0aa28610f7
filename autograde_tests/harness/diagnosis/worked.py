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
from autograde_tests.harness.diagnosis.tracing import Tapped, assigned, called, numbers, root
from autograde_tests.harness.exercise import Case, Exercise
from autograde_tests.harness.plain import to_plain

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
    targets |= {node.value: node for node in program.returns if node.value}
    shown: dict[ast.AST, str] = {}
    terms: dict[ast.AST, list[str]] = defaultdict(list)

    def tap(number: int, value: Any) -> Any:
        node, plain = program.nodes[number], to_plain(value)
        is_shown = isinstance(plain, str | dict) or len(numbers(plain)) > 0
        shown[node] = wording.show(value if isinstance(value, tuple) else plain) if is_shown else ""
        if node is getattr(program.parent[node], "elt", None):
            terms[node].append(_filled(node, shown, terms))
        elif (target := targets.get(node)) is None:
            return value
        elif is_shown and not program.source(node).startswith(ROOM):
            left = _left(target, sys._getframe(2).f_locals)
            lines.append(
                " = ".join(dict.fromkeys([left, _filled(node, shown, terms), shown[node]]))
            )
        _, *inside = ast.walk(node)
        for inner in inside:
            shown.pop(inner, None)
            terms.pop(inner, None)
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


def _filled(top: ast.AST, shown: dict[ast.AST, str], terms: dict[ast.AST, list[str]]) -> str:
    """A formula as text, with the values in ``shown`` and the ``terms`` of each comprehension."""

    def fill(node: Any, is_operand: bool = False) -> Any:
        if isinstance(node, list):
            return [fill(item) for item in node]
        if not isinstance(node, ast.AST):
            return node
        if isinstance(node, ast.AugAssign):
            return ast.BinOp(ast.Name(root(node.target)), node.op, fill(node.value, True))
        if isinstance(node, ast.IfExp):
            return fill(node.body if node.body in shown else node.orelse, is_operand)
        if isinstance(node, ast.GeneratorExp | ast.ListComp):
            each = ", ".join(terms.get(node.elt, []))
            return ast.Name(f"[{each if len(each) < 200 else '...'}]")
        value = shown.get(node, "")
        is_variable = isinstance(node, ast.Name | ast.Subscript | ast.Attribute)
        if value and "<" not in value and (is_variable or called(node) == "len"):
            return ast.Name(f"({value})" if is_operand and value.startswith("-") else value)
        is_arithmetic = isinstance(node, ast.BinOp | ast.UnaryOp)
        return type(node)(**{key: fill(part, is_arithmetic) for key, part in ast.iter_fields(node)})

    return re.sub(r"\b(np|math|stats|special|linalg)\.", "", ast.unparse(fill(top)))
