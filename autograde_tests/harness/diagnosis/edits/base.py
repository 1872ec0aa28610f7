"""What an edit is, and what is known of the code to be edited."""

import ast
from collections import defaultdict
from typing import Any, NamedTuple

from autograde_tests.harness.diagnosis.findings import Evidence
from autograde_tests.harness.diagnosis.kinds import KINDS
from autograde_tests.harness.diagnosis.program import Program
from autograde_tests.harness.diagnosis.tracing import Trace, assigned, sort_of

Change = tuple[int, int, str]
"""The start and the end of some text, and what replaces it."""

SYMBOLS: dict[type, str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.FloorDiv: "//", ast.Mod: "%"},
    **{ast.Pow: "**", ast.MatMult: "@", ast.BitXor: "^", ast.BitAnd: "&", ast.BitOr: "|"},
    **{ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="},
    **{ast.And: "and", ast.Or: "or"},
}


class Edit(NamedTuple):
    """``nodes`` are where the slip is, and ``other`` is one more word for its description."""

    kind: str
    nodes: tuple[Any, ...]
    changes: tuple[Change, ...]
    other: str = ""


def apply(text: str, *edits: Edit) -> str | None:
    """The text with the edits made, or None if they overlap."""
    untouched = len(text)
    for start, end, new in sorted((c for edit in edits for c in edit.changes), reverse=True):
        if end > untouched:
            return None
        text, untouched = text[:start] + new + text[end:], start
    return text


class Editor:
    """A program, with a value that each of its expressions and variables took in ``traces``."""

    def __init__(self, program: Program, traces: list[Trace], evidence: Evidence) -> None:
        self.program, self.traces, self.evidence = program, traces, evidence
        self.source, self.span, self.parent = program.source, program.span, program.parent
        self.values = {n: v[0] for trace in traces[::-1] for n, v in trace.values.items() if v}
        self._variables: dict[ast.AST, dict[str, Any]] = defaultdict(dict)
        for definition in program.tree.body:
            self._variables[definition] = known = dict.fromkeys(program.bound_in(definition))
            for node in reversed(list(ast.walk(definition))):
                for target, value in [*assigned(node), (node, node)]:
                    if isinstance(target, ast.Name) and target.id in known and value in self.values:
                        known[target.id] = self.values[value]
        given = zip(program.arguments, evidence.cases[0].values(), strict=False)
        self._variables[program.main] |= {argument.arg: value for argument, value in given}

    def variables(self, node: ast.AST) -> dict[str, Any]:
        """The variables of the function that holds a node. None stands for an unknown value."""
        return self._variables[self.program.top(node)]

    def sort(self, node: ast.AST | None) -> set[str]:
        return sort_of(self.values.get(node)) if node else set()

    def cost(self, edit: Edit) -> float:
        """A helper may be right, and serve other answers too, so it is suspected last."""
        kind, in_helper = KINDS[edit.kind], edit.nodes[0].lineno < self.program.main.lineno
        again = (0.7 if kind.wrap else 0.2) * (len(edit.nodes) > 1)
        return kind.cost + 1.5 * in_helper + again

    def around(self, node: ast.AST) -> ast.AST:
        """The least that a message must quote to show where a name or a number stands."""
        parent = self.parent[node]
        return parent if hasattr(parent, "lineno") and not hasattr(parent, "body") else node

    def put(self, kind: str, node: ast.AST, new: str, about: Any = None, other: str = "") -> Edit:
        return Edit(kind, (about or node,), ((*self.span(node), new),), other)

    def insert(self, kind: str, node: ast.AST, at: int, new: str, other: str = "") -> Edit:
        return Edit(kind, (node,), ((at, at, new),), other)

    def wrap(self, kind: str, node: ast.AST, form: str, about: Any = None, other: str = "") -> Edit:
        """As two insertions, so that another edit can be made between them."""
        (start, end), (before, after) = self.span(node), form.split("{}")
        changes = ((start, start, f"({before}("), (end, end, f"){after})"))
        return Edit(kind, (about or node,), changes, other)

    def swap(self, kind: str, one: ast.AST, other: ast.AST, about: ast.AST) -> Edit:
        pairs = [(one, other), (other, one)]
        return Edit(kind, (about,), tuple((*self.span(a), f"({self.source(b)})") for a, b in pairs))
