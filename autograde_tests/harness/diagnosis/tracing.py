"""Running a program, and keeping the values that each of its expressions takes."""

import ast
import copy
import zlib
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from autograde_tests.harness.diagnosis.program import Program
from autograde_tests.harness.exercise import Case

MOST_EVALUATIONS = 600
MOST_NUMBERS = 20_000
NOTHING = np.empty(0)


def numbers(value: Any, depth: int = 0) -> np.ndarray:
    """The numbers in a value, in one flat array of their own."""
    if isinstance(value, int | float | np.bool_ | np.integer | np.floating):
        is_enormous = isinstance(value, int) and value.bit_length() > 1000
        return NOTHING if is_enormous else np.array([value], dtype=float)
    if isinstance(value, np.ndarray | pd.Series | pd.DataFrame):
        array = np.asarray(value)
        is_numeric = array.dtype.kind in "biuf" and array.size <= MOST_NUMBERS
        return array.astype(float).ravel() if is_numeric else NOTHING
    if isinstance(value, list | tuple | dict) and 0 < len(value) <= MOST_NUMBERS and depth < 3:
        items = list(value.values() if isinstance(value, dict) else value)
        if all(isinstance(item, float) for item in items):
            return np.array(items)
        return np.concatenate([numbers(item, depth + 1) for item in items])
    return NOTHING


@np.errstate(over="ignore")
def keys(values: np.ndarray) -> set[float]:
    """Values to about seven digits, so that equal ones can be looked up. NaN is left out."""
    return set(values[values == values].astype(np.float32).tolist())


@np.errstate(all="ignore")
def digest(value: Any) -> str:
    """The same for two results that agree to about five digits, in whatever container."""
    if isinstance(value, str | dict) or value is None:
        return str(sorted(value.items()) if isinstance(value, dict) else value)[:2000]
    flat, items = numbers(value), value if isinstance(value, list | tuple) else []
    # The sum rounds off what is next to nothing, and fmin makes every NaN the same.
    bits = np.fmin(flat + 1e-3 - 1e-3, 3e38).astype(np.float32).view(np.uint32)
    words = [item for item in items if isinstance(item, str)]
    return f"{len(flat)} {zlib.crc32(((bits + 37) >> 7).tobytes())} {words}"


def sort_of(value: Any) -> set[str]:
    """The words by which ``kinds.toml`` says what an edit suits."""
    if isinstance(value, bool | np.bool_):
        return {"truth"}
    if isinstance(value, int | float | complex | np.number):
        return {"numeric", "integer" if isinstance(value, int | np.integer) else "real"}
    if isinstance(value, list | tuple | range):
        return {"sequence", "list"}
    if isinstance(value, np.ndarray | pd.Series | pd.DataFrame):
        shape = "matrix" if value.ndim > 1 else "vector"
        words = {"numeric", "sequence", "array", shape, "real"}
        if not isinstance(value, np.ndarray):
            return words | {"pandas"}
        return words | {"whole"} if value.dtype.kind in "iub" else words
    return {"object"}


def called(node: ast.AST) -> str:
    """The last name of the function, if a node is a call."""
    function = getattr(node, "func", None)
    return getattr(function, "attr", getattr(function, "id", ""))


@dataclass
class Trace:
    """One run. ``events`` has each expression with its value, in the order of evaluation."""

    arguments: int
    events: list[tuple[ast.AST, Any]] = field(default_factory=list)
    values: dict[ast.AST, list[Any]] = field(default_factory=lambda: defaultdict(list))
    result: Any = None
    error: BaseException | None = None

    def first(self, node: ast.AST) -> Any:
        return self.values[node][0] if self.values.get(node) else None

    def flat(self, node: ast.AST) -> np.ndarray:
        """Every number that an expression gave. Empty if there were too many to keep."""
        values = self.values.get(node, [])
        return numbers(values, -1) if len(values) < MOST_EVALUATIONS else NOTHING


class Tapped:
    """A program in which each expression hands its value to a function, and takes that one's."""

    def __init__(self, program: Program) -> None:
        self.program, self.tap = program, lambda number, value: value
        tree = ast.parse(program.text)
        numbered = {node: number for number, node in enumerate(ast.walk(tree))}
        chosen = {n for n, node in enumerate(program.nodes) if _is_value(node, program)}

        class Tapping(ast.NodeTransformer):
            def visit(self, node: Any) -> Any:
                number = numbered[node]
                self.generic_visit(node)
                if isinstance(node, ast.AugAssign):
                    after = f"_tap({number}, {program.source(node.target)})"
                    return [node, ast.parse(after).body[0]]
                if number not in chosen:
                    return node
                return ast.Call(ast.Name("_tap", ast.Load()), [ast.Constant(number), node], [])

        self._function = program.define(Tapping().visit(tree), _tap=lambda n, v: self.tap(n, v))

    def call(self, case: Case, tap: Any) -> Any:
        self.tap = tap
        return self._function(*copy.deepcopy(list(case.values())))

    def trace(self, case: Case) -> Trace:
        trace = Trace(len(case))

        def keep(number: int, value: Any) -> Any:
            node = self.program.nodes[number]
            if len(trace.values[node]) < MOST_EVALUATIONS:
                # A copy, since arrays are filled in later; but not of a whole array for one item.
                is_data = isinstance(value, np.ndarray | list | dict | pd.Series | pd.DataFrame)
                is_indexed = isinstance(self.program.parent[node], ast.Subscript)
                kept = value.copy() if is_data and not is_indexed else value
                trace.values[node].append(kept)
                trace.events.append((node, kept))
            return value

        try:
            trace.result = self.call(case, keep)
        except Exception as error:
            trace.error = error
        return trace


def _is_value(node: ast.AST, program: Program) -> bool:
    if not isinstance(node, ast.expr) or not isinstance(getattr(node, "ctx", ast.Load()), ast.Load):
        return False
    parent = program.parent[node]
    if isinstance(node, ast.Slice | ast.Starred | ast.Lambda | ast.GeneratorExp):
        return False
    if isinstance(parent, ast.Call) and node is parent.func:
        return False
    if isinstance(node, ast.Tuple) and isinstance(parent, ast.Subscript):
        return False
    return not any(isinstance(n, ast.JoinedStr | ast.pattern) for n in program.ancestors(node))


def assigned(statement: ast.AST) -> list[tuple[ast.expr, ast.AST]]:
    """Each target of a statement, with the node whose values it is given."""
    if isinstance(statement, ast.AugAssign):
        return [(statement.target, statement)]
    if isinstance(statement, ast.Assign):
        target, value = statement.targets[0], statement.value
        if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
            return list(zip(target.elts, value.elts, strict=False))
        return [(target, value)]
    match statement:
        case ast.AnnAssign(target=target, value=ast.expr() as value):
            return [(target, value)]
        case ast.Expr(ast.Call(ast.Attribute(target, "append"), [value])):
            return [(target, value)]
    return []


def root(target: ast.AST) -> str:
    """The variable in ``variance[t]``, or those in ``a, b``."""
    if isinstance(target, ast.Tuple | ast.List):
        return ", ".join(map(root, target.elts))
    inner = getattr(target, "value", None)
    return root(inner) if isinstance(inner, ast.AST) else getattr(target, "id", "")
