"""Edits of operators, their operands, and brackets."""

import ast
from collections.abc import Iterator
from itertools import accumulate, product

from autograde_tests.harness.diagnosis.edits.base import SYMBOLS, Edit, Editor
from autograde_tests.harness.diagnosis.kinds import OPERATORS

ARITHMETIC = ast.BinOp | ast.UnaryOp | ast.Compare
PARTS = {"+": "term", "-": "term", "and": "condition", "or": "condition"}


def _operands(node: ast.AST) -> list[ast.expr]:
    return [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]


def operators(editor: Editor, node: ast.expr) -> Iterator[Edit]:
    if isinstance(node, ast.UnaryOp):
        operand = f"({editor.source(node.operand)})"
        kind = "wrong sign" if isinstance(node.op, ast.USub) else "condition reversed"
        yield editor.put(kind, node, operand)
        if isinstance(node.op, ast.Invert):
            yield editor.put("tilde on integers", node, f"(1 - {operand})")
    if not isinstance(node, ast.BinOp | ast.BoolOp | ast.Compare):
        return
    sides = _operands(node)
    between = node.ops if isinstance(node, ast.Compare) else [node.op] * len(sides)
    for left, operator, right in zip(sides, between, sides[1:], strict=False):
        symbol = SYMBOLS.get(type(operator), "")
        at = editor.program.text.find(symbol, editor.span(left)[1])
        for new, kind in OPERATORS.get(symbol, {}).items():
            change = (at, at + len(symbol), new)
            yield Edit(kind, (node,), (change,), symbol)
            # The new operator may bind less tightly than the old.
            for first in (left, getattr(left, "right", left)) if new in "+-" else ():
                start, end = editor.span(first)[0], editor.span(right)[1]
                yield Edit(kind, (node,), ((start, start, "("), change, (end, end, ")")), symbol)
        if symbol in ("-", "/", "**", "@"):
            yield editor.swap("operands swapped", left, right, node)
        if symbol in ("==", "!=") and "nan" in editor.source(right).lower():
            test = f"({'not ' * (symbol == '!=')}_np.isnan({editor.source(left)}))"
            yield editor.put("compared with NaN", node, test)
        if symbol in ("**", "/") and "matrix" in editor.sort(matrix := sides[symbol == "/"]):
            yield editor.put(
                "not a matrix inverse", node, f"_np.linalg.inv({editor.source(matrix)})"
            )


def operands(editor: Editor, node: ast.expr) -> Iterator[Edit]:
    """Leave one out, or a whole condition."""
    if isinstance(parent := editor.parent[node], ast.If | ast.IfExp) and node is parent.test:
        yield editor.put("special case", node, "False")
    if not isinstance(node, ast.BinOp | ast.BoolOp):
        return
    sides, symbol = _operands(node), SYMBOLS.get(type(node.op), "")
    for extra in sides[symbol == "**" :]:
        rest = f" {symbol} ".join(f"({editor.source(side)})" for side in sides if side is not extra)
        sign = "-" * (symbol == "-" and extra is sides[0])
        part = "power" if symbol == "**" else PARTS.get(symbol, "factor")
        quoted = editor.program.quote(extra)
        yield editor.put(f"{part} too many", node, f"({sign}{rest})", other=quoted)


def brackets(editor: Editor, node: ast.expr) -> Iterator[Edit]:
    """Add a pair anywhere in a formula, or take away or move the pair that stands round a node."""
    is_call = isinstance(node, ast.Call) and len(node.args) == 1 and not node.keywords
    if not (is_call or isinstance(node, ast.BinOp | ast.Compare)):
        return
    formula, text = node, editor.program.text
    while isinstance(parent := editor.parent[formula], ARITHMETIC):
        formula = parent
    (start, end), spans = editor.span(node), _spans(editor, formula)
    if isinstance(node, ast.Call):
        spans |= _spans(editor, node.args[0])
        opening, closing = (start, editor.span(node.func)[1] + 1), end - 1
    else:
        opening, closing = (start - 1, start), end
    starts, ends = map(sorted, map(set, zip(*spans, strict=True)))
    if node is formula and not is_call:
        # In the test of an `if`, a comparison in brackets makes the factors round it idle.
        is_test = node is getattr(editor.parent[node], "test", None)
        barred = set("<=>") if is_test and not {"&", "|"} & set(editor.source(node)) else set()
        for a, b in product(starts, ends):
            if _is_balanced(text[a:b]) and (a, b) not in spans and not barred & set(text[a:b]):
                yield Edit("brackets missing", (node,), ((a, a, "("), (b, b, ")")))
    elif is_call or text[start - 1] + text[end] == "()":
        unopened, unclosed = (*opening, ""), (closing, closing + 1, "")
        moves = [] if is_call else [(unopened, unclosed)]
        for a in starts:
            if _is_balanced(text[a : opening[0]] or text[opening[1] : a]):
                moves.append((unopened, (a, a, text[slice(*opening)])))
        for b in ends:
            if _is_balanced(text[closing + 1 : b] or text[b:closing]):
                moves.append((unclosed, (b, b, ")")))
        yield from (Edit("bracket misplaced", (formula,), changes) for changes in moves)


def _spans(editor: Editor, node: ast.AST) -> set[tuple[int, int]]:
    """Where each part of a formula stands, with the brackets round it."""
    (start, end), text = editor.span(node), editor.program.text
    if not isinstance(node, ARITHMETIC):
        return {(start, end)}
    width = text[start - 1] + text[end] == "()" and isinstance(editor.parent[node], ARITHMETIC)
    return {(start - width, end + width)}.union(*(_spans(editor, side) for side in _operands(node)))


def _is_balanced(text: str) -> bool:
    depths = list(accumulate((letter in "([") - (letter in ")]") for letter in text))
    return bool(text) and min(depths) == depths[-1] == 0
