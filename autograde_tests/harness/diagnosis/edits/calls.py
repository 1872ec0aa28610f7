"""Edits of calls: the function, the order of its arguments, and its options."""

import ast
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from autograde_tests.harness.diagnosis.edits.base import Edit, Editor
from autograde_tests.harness.diagnosis.kinds import FAMILIES
from autograde_tests.harness.diagnosis.tracing import called, sort_of

DISTRIBUTIONS = FAMILIES[0]
VARIANCES = {"var", "std", "cov"}
AXES = VARIANCES | {"sum", "mean", "cumsum", "cumprod", "min", "max", "diff", "any", "all"}


def _is_method(editor: Editor, node: ast.Call) -> bool:
    """As in ``x.sum()``, and not in ``np.sum(x)``."""
    return isinstance(node.func, ast.Attribute) and "object" not in editor.sort(node.func.value)


def orders(editor: Editor, node: ast.expr) -> Iterator[Edit]:
    is_call = isinstance(node, ast.Call)
    items = node.args if isinstance(node, ast.Call) else getattr(node, "elts", [])
    # Among bounds, which are pairs, another order fits by chance.
    for one, other in combinations([n for n in items[:8] if not isinstance(n, ast.Tuple)], 2):
        yield editor.swap("arguments swapped" if is_call else "wrong order", one, other, node)


def functions(editor: Editor, node: ast.expr) -> Iterator[Edit]:
    if not isinstance(node, ast.Call):
        return
    name, written, end = called(node), editor.source(node.func), editor.span(node.func)[1]
    for other in {other for family in FAMILIES if name in family for other in family} - {name}:
        new = f"_np.{other}" if written == name and hasattr(np, other) else other
        yield Edit("wrong function", (node,), ((end - len(name), end, new),), name)
    if written in (f"math.{name}", name) and isinstance(getattr(np, name, None), np.ufunc):
        yield editor.put("not for arrays", node.func, f"_np.{name}", node, written)
    is_value = "numeric" in sort_of(editor.variables(node).get(written))
    if is_value or isinstance(node.func, ast.Constant | ast.BinOp):
        yield editor.insert("star missing", node, editor.program.text.index("(", end), "*")
    if name in ("zeros", "empty", "zeros_like", "empty_like"):
        yield editor.wrap("zeros for NaN", node, "{} * _np.nan")
    if name == "append" and len(node.args) == 1 and "sequence" in editor.sort(node.args[0]):
        yield editor.wrap("same list stored", node.args[0], "{}.copy()")
    for inner in [node.func.value] if _is_method(editor, node) else node.args[:1]:  # type: ignore[attr-defined]
        yield editor.put("step too many", node, f"({editor.source(inner)})", other=name)


def options(editor: Editor, node: ast.expr) -> Iterator[Edit]:
    if not isinstance(node, ast.Call):
        return
    name, given = called(node), {keyword.arg: keyword.value for keyword in node.keywords}
    is_method = _is_method(editor, node)
    if is_method and name in AXES and node.args:
        given["axis"] = node.args[0]

    def set_to(kind: str, option: str, value: str, other: str = "") -> Edit:
        if option in given:
            return editor.put(kind, given[option], value, node, other)
        new = ", " * bool(node.args or given) + f"{option}=" * bool(option) + value
        return editor.insert(kind, node, editor.span(node)[1] - 1, new, other)

    operands = [node.func.value] if is_method else node.args[:1]  # type: ignore[attr-defined]
    if name in AXES and not any("vector" in editor.sort(operand) for operand in operands):
        yield from (set_to("wrong axis", "axis", value) for value in "01")
        yield set_to("dimension dropped", "keepdims", "True")
    if name in VARIANCES:
        yield from (set_to("wrong divisor", "ddof", value) for value in "01")
    if name in ("cov", "corrcoef"):
        yield set_to("wrong axis", "rowvar", "False")
    if name == "enumerate" and len(node.args) == 1:
        yield set_to("range off by one", "start", "1")
    if name in ("min", "max") and node.args and isinstance(editor.values.get(node.args[0]), dict):
        yield set_to("keys compared", "key", f"({editor.source(node.args[0])}).get")
    if name in [*DISTRIBUTIONS, "t", "norm"] and len(node.args) > 1:
        yield editor.insert("location for scale", node, editor.span(node.args[-1])[0], "scale=")
    if len(node.args) > 1:
        last, change = node.args[-1], (*editor.span(node.args[-1]), "*()")
        yield Edit("argument too many", (node,), (change,), editor.program.quote(last))
    for keyword in node.keywords:
        yield editor.put("wrong option", keyword, "**{}", node, keyword.arg or "")
    if isinstance(node.func, ast.Attribute) and not is_method and not hasattr(np, name):
        for variable in editor.variables(node):
            for option in (variable, ""):
                yield set_to("argument left out", option, variable, variable)
