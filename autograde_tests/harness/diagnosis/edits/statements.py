"""Edits of whole statements: what they assign, and where they stand."""

import ast
from collections.abc import Iterator
from itertools import combinations

from autograde_tests.harness.diagnosis.edits.base import SYMBOLS, Edit, Editor
from autograde_tests.harness.diagnosis.kinds import OPERATORS

LOOPS = ast.For | ast.While


def roles(editor: Editor, node: ast.stmt) -> Iterator[Edit]:
    """Two arguments change places throughout."""
    for pair in combinations(node.args.args, 2) if isinstance(node, ast.FunctionDef) else ():
        names = [argument.arg for argument in pair]
        uses = [each for each in ast.walk(node) if getattr(each, "id", "") in names]
        changes = tuple((*editor.span(a), b) for a, b in zip(pair, names[::-1], strict=True))
        first = min(uses, key=editor.span, default=node)
        yield Edit("roles swapped", (first,), changes, "`{}` and `{}`".format(*names))


def assignments(editor: Editor, node: ast.stmt) -> Iterator[Edit]:
    if hasattr(node, "body"):
        return
    line = editor.source(node)
    yield editor.put("line too many", node, "pass")
    if isinstance(node, ast.AugAssign):
        at, symbol = editor.span(node.target)[1] + 1, SYMBOLS.get(type(node.op), "")
        for new, kind in {**OPERATORS.get(symbol, {}), "": "added, not replaced"}.items():
            yield Edit(kind, (node,), ((at, at + len(symbol), new),), symbol)
    if isinstance(node, ast.Assign):
        yield editor.insert("replaced, not added", node, editor.span(node.targets[0])[1] + 1, "+")
        targets, value = [editor.source(t) for t in node.targets], editor.source(node.value)
        if len(targets) > 1:
            yield editor.put(
                "two names, one array", node, "; ".join(f"{t} = {value}" for t in targets)
            )
        if isinstance(node.targets[0], ast.Tuple) and isinstance(node.value, ast.Tuple):
            pairs = zip(node.targets[0].elts, node.value.elts, strict=False)
            in_turn = "; ".join(f"{editor.source(a)} = {editor.source(b)}" for a, b in pairs)
            yield editor.put("assigned at once", node, in_turn)
    if isinstance(node, ast.Expr):
        used = {getattr(each, "id", "") for each in ast.walk(node)}
        for name in editor.variables(node):
            if name in used:
                yield editor.put("result not kept", node, f"{name} = {line}")
            if line[0] in "+-":
                yield editor.put("formula cut in two", node, f"{name} = {name} + ({line})")
    if isinstance(node, ast.Break | ast.Continue):
        yield editor.put("wrong exit", node, "continue" if line == "break" else "break")


def moves(editor: Editor, node: ast.stmt) -> Iterator[Edit]:
    """Put a simple statement before or after any other."""
    program = editor.program

    def within(statement: ast.AST, kind: object) -> list[ast.AST]:
        return [each for each in program.ancestors(statement) if isinstance(each, kind)]  # type: ignore[arg-type]

    is_return, loops = isinstance(node, ast.Return), within(node, LOOPS)
    if hasattr(node, "body") or (is_return and not loops):
        return
    line, removal = editor.source(node), (*editor.span(node), "pass")
    for other in ast.walk(top := program.top(node)):
        if not isinstance(other, ast.stmt) or other in (node, top):
            continue
        deeper = len(within(other, LOOPS)) - len(loops)
        if within(other, ast.If) != within(node, ast.If):
            kind = "wrong branch"
        elif deeper:
            inside = "return inside a loop" if is_return else "inside the loop"
            kind = "outside the loop" if deeper > 0 else inside
        else:
            kind = "lines in the wrong order"
        (before, after), indent = editor.span(other), "\n" + " " * other.col_offset
        for change in [(before, before, line + indent), (after, after, indent + line)]:
            yield Edit(kind, (node,), (removal, change))
