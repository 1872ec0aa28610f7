"""Edits of indices, slices and counts."""

import ast
from collections.abc import Iterator

from autograde_tests.harness.diagnosis.edits.base import Edit, Editor
from autograde_tests.harness.diagnosis.tracing import called, sort_of

LENGTHS = {"zeros", "empty", "full", "ones", "rolling", "shift"}
RANGES = {"range", "arange", "enumerate"}


def _holder(editor: Editor, node: ast.AST) -> ast.AST:
    parent = editor.parent[node]
    return editor.parent[parent] if isinstance(parent, ast.Tuple) else parent


def slices(editor: Editor, node: ast.expr) -> Iterator[Edit]:
    if not isinstance(node, ast.Slice):
        return
    start, stop, step = (editor.source(n) if n else "" for n in (node.lower, node.upper, node.step))
    later = f"{start or 0} + 1", f"({stop} + 1) or None" if stop else ""
    earlier = f"{start} - 1" if start else "", f"{stop or 0} - 1"
    limits = {
        "slice off by one": [
            (later[0], stop),
            (earlier[0], stop),
            (start, later[1]),
            (start, earlier[1]),
        ],
        "slice shifted": [later, earlier],
        "wrong slice": [("", stop), (start, ""), (f"-({stop or 0})", ""), ("", f"-({start or 0})")],
        "minus zero": [(start, f"({stop}) or None")] * stop.startswith("-")
        + [(f"({start}) or 10**9", stop)] * start.startswith("-"),
    }
    for kind, pairs in limits.items():
        for way, pair in enumerate(pairs):
            if pair != (start, stop):
                new = ":".join([*pair, step])
                yield editor.put(kind, node, new, _holder(editor, node), other=str(way))


def ends(editor: Editor, node: ast.expr) -> Iterator[Edit]:
    if isinstance(node, ast.Subscript) and editor.source(node.slice) in ("0", "-1"):
        for name in ("max", "min") if "integer" in editor.sort(node) else ():
            yield editor.put("last for largest", node, f"{name}({editor.source(node.value)})")


def counts(editor: Editor, node: ast.expr) -> Iterator[Edit]:
    # What was never evaluated may be a count too.
    if isinstance(node, ast.Slice) or not sort_of(editor.values.get(node, 0)) & {
        "integer",
        "whole",
    }:
        return
    parent, about = editor.parent[node], _holder(editor, node)
    if isinstance(about, ast.Subscript) and node is not about.value:
        kind = "index off by one"
    elif isinstance(parent, ast.Call) and called(parent) in RANGES and node is not parent.func:
        kind, about = "range off by one", parent
        if parent.args == [node]:
            for stop in ("", " + 1"):
                yield editor.put(kind, node, f"1, {editor.source(node)}{stop}", about)
    elif node in editor.values and not isinstance(node, ast.Constant):
        kind, about = "length off by one" if called(about) in LENGTHS else "count off by one", node
    else:
        return
    for form in ("{} + 1", "{} - 1"):
        yield editor.wrap(kind, node, form, about)
