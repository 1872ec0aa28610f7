"""Edits of one value: another variable or number in its place, or one more step round it."""

import ast
from collections.abc import Iterator
from typing import Any

import numpy as np

from autograde_tests.harness.diagnosis.edits.base import Edit, Editor
from autograde_tests.harness.diagnosis.kinds import WRAPPERS
from autograde_tests.harness.diagnosis.tracing import called, numbers, sort_of

ATTRIBUTES = ("params", "statistic", "p_value", "pvalue", "x", "variance", "resid")
MISSING = [("factor", "*"), ("divisor", "/"), ("term", "+"), ("term", "-")]
SMALL = 1e-3  # a constant below this is a tolerance


def variables(editor: Editor, node: ast.expr) -> Iterator[Edit]:
    parent, own = editor.parent[node], editor.variables(node)
    if not isinstance(node, ast.Name) or node is getattr(parent, "func", None):
        return
    value = editor.values.get(node, own.get(node.id))
    if node.id not in own and value is not None and sort_of(value) == {"object"}:
        return  # a module
    # A list that holds itself fills the memory, in code that nothing can interrupt.
    holder = editor.source(parent).partition(".")[0] if called(parent) == "append" else ""
    for name, held in own.items():
        is_alike = ("sequence" in sort_of(value)) == ("sequence" in sort_of(held))
        could_fit = is_alike or value is None or held is None or editor.traces[0].error
        if could_fit and name not in (node.id, holder):
            kind = "wrong variable" if node.id in own else "not its own variable"
            yield editor.put(kind, node, name, other=editor.program.quote(editor.around(node)))


def constants(editor: Editor, node: ast.expr) -> Iterator[Edit]:
    value = node.value if isinstance(node, ast.Constant) else editor.values.get(node)
    is_number = type(value) in (int, float)
    if not isinstance(node, ast.Constant) and not (isinstance(node, ast.Attribute) and is_number):
        return
    about, written, kind = editor.around(node), editor.source(node), "wrong number"
    others: list[Any] = []
    if isinstance(value, bool):
        kind, others = "wrong truth value", [not value]
    elif isinstance(value, str):
        kind, others = "wrong text", _texts([editor.evidence.cases, editor.evidence.expected])
    elif isinstance(value, float) and 0 < value < SMALL:
        kind, others = "tolerance too wide", [value * 1e-4, value * 1e-8, 0.0]
    elif isinstance(value, int | float):
        others = [value + 1, value - 1, 0, 1, 2, 0.5, *editor.evidence.constants]
        if isinstance(about, ast.BinOp) and isinstance(about.op, ast.Pow) and node is about.right:
            kind = "wrong power"
        for exact in _rounded_to(value, editor):
            yield editor.put("constant rounded", node, repr(exact), about, written)
        for name, held in editor.variables(node).items():
            if len(numbers(held)) == 1:
                yield editor.put("number for a variable", node, name, about, written)
    for other in dict.fromkeys(others):
        if other != value:
            yield editor.put(kind, node, f"({other!r})", about, written)


def _texts(value: Any) -> list[str]:
    items = [*value, *value.values()] if isinstance(value, dict) else value
    if isinstance(items, list | tuple):
        return [text for item in items for text in _texts(item)]
    return [value] if isinstance(value, str) else []


def _rounded_to(value: float, editor: Editor) -> set[float]:
    """Constants of the worked answer, such as the root of 2 / pi, of which this is a few digits."""
    steps = editor.evidence.steps
    fixed = {flat[0] for flat in steps[0].values() if np.all(flat == flat[0])} if steps else ()
    return {float(x) for x in fixed if value % 1 and 0 < abs(x - value) < 0.005 * abs(value)}


def _is_position(editor: Editor, node: ast.AST) -> bool:
    parent = editor.parent[node]
    is_placed = isinstance(parent, ast.Subscript | ast.Slice) or called(parent) in (
        "range",
        "zeros",
    )
    return is_placed and "integer" in editor.sort(node)


def _sort_to_wrap(editor: Editor, node: ast.expr) -> set[str]:
    """The sort of a value, less what makes no difference where it stands."""
    parent, sort = editor.parent[node], editor.sort(node)
    is_measured = called(parent) == "len" or getattr(parent, "attr", "") in ("shape", "size")
    if node not in editor.values or is_measured:
        return set()
    if called(node).partition("_")[0] in ("zeros", "empty"):
        return sort & {"whole", "matrix"}
    is_indexed = isinstance(parent, ast.Subscript) and node is parent.value
    return sort & {"pandas", "matrix"} if is_indexed else sort


def _could_help(editor: Editor, node: ast.expr, kind: str) -> bool:
    value = editor.values[node]
    if isinstance(node, ast.Constant):
        return abs(value) > {"wrong sign": SMALL, "root missing": 2}.get(kind, np.inf)
    if _is_position(editor, node):
        return kind == "wrong sign" and isinstance(editor.parent[node], ast.Slice)
    if kind == "absolute value missing":
        return any(np.any(trace.flat(node) < 0) for trace in editor.traces) or np.ndim(value) == 0
    if kind == "not a whole number":
        return bool(editor.traces[0].error) and np.ndim(value) == 0
    return True


def wrappers(editor: Editor, node: ast.expr) -> Iterator[Edit]:
    sort = _sort_to_wrap(editor, node)
    if isinstance(node, ast.Constant) and "numeric" not in sort:
        return
    for suits, kind, form in WRAPPERS:
        if suits in sort and _could_help(editor, node, kind):
            yield editor.wrap(kind, node, form)
    for name in ATTRIBUTES if sort == {"object"} else ():
        if hasattr(type(value := editor.values[node]), name) or name in dir(value):
            yield editor.wrap("object for its value", node, f"{{}}.{name}")


def missing_parts(editor: Editor, node: ast.expr) -> Iterator[Edit]:
    """One more factor or term: a variable, its root, a length, or a number of the worked answer."""
    if "numeric" not in _sort_to_wrap(editor, node) or isinstance(node, ast.Constant):
        return
    for name, held in editor.variables(node).items():
        sort = sort_of(held)
        if "numeric" not in sort or name == editor.source(node):
            continue
        if _is_position(editor, node):
            forms = MISSING[2:] if "integer" in sort else []
        else:
            forms = MISSING
            if "array" not in sort:
                for part, symbol in MISSING[:2]:
                    yield editor.wrap(
                        f"{part} missing", node, f"{{}} {symbol} {name}**0.5", other=name
                    )
            elif name in editor.evidence.cases[0]:
                yield editor.wrap("sum for mean", node, f"{{}} / len({name})")
                yield editor.wrap("mean for sum", node, f"{{}} * len({name})")
        for part, symbol in forms:
            yield editor.wrap(f"{part} missing", node, f"{{}} {symbol} {name}", other=name)
    for constant in [] if _is_position(editor, node) else filter(None, editor.evidence.constants):
        for _, symbol in MISSING[2 * (constant == 1) :]:
            yield editor.wrap("constant missing", node, f"{{}} {symbol} {constant!r}")
