"""Small edits of a student's code: each undoes one kind of slip, which ``kinds.toml`` words."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from autograde_tests.harness.diagnosis.findings import Evidence
from autograde_tests.harness.diagnosis.kinds import FAMILIES, KINDS, OPERATORS, WRAPPERS
from autograde_tests.harness.diagnosis.program import Program
from autograde_tests.harness.diagnosis.tracing import Trace, assigned, numbers, root

Change = tuple[int, int, str]
SYMBOLS = {
    type(ast.parse(f"a {symbol} b", mode="eval").body.__dict__.get("op") or ast.Add()): symbol
    for symbol in ("-", "*", "/", "//", "%", "**", "@", "^", "&", "|", "and", "or", "+")
} | {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
COUNTING = {"range", "arange", "enumerate", "zeros", "empty", "full", "ones", "rolling", "shift"}


class Edit(NamedTuple):
    """``nodes`` are where the slip is, and ``other`` is one more word for its description."""

    kind: str
    nodes: tuple[Any, ...]
    changes: tuple[Change, ...]
    other: str = ""


def apply(text: str, *edits: Edit) -> str | None:
    """The text with the edits made, or None if they overlap."""
    end_of_last = len(text)
    for start, end, new in sorted((c for edit in edits for c in edit.changes), reverse=True):
        if end > end_of_last:
            return None
        text, end_of_last = text[:start] + new + text[end:], start
    return text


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
    function = getattr(node, "func", None)
    return getattr(function, "attr", getattr(function, "id", ""))


class Editor:
    """Proposes edits. The values of a run tell it which could make sense."""

    def __init__(self, program: Program, traces: list[Trace], evidence: Evidence) -> None:
        self.program, self.evidence, self.source = program, evidence, program.source
        self.traces = traces
        self.values = {n: v[0] for trace in traces[::-1] for n, v in trace.values.items() if v}
        self.variables: dict[ast.AST, dict[str, Any]] = defaultdict(dict)
        for node in program.nodes:
            if isinstance(node, ast.arg) or isinstance(getattr(node, "ctx", None), ast.Store):
                name = getattr(node, "arg", getattr(node, "id", None))
                self.variables[program.top(node)].setdefault(name or "", None)
        own = [a.arg for a in ast.walk(program.main) if isinstance(a, ast.arg)]
        self.variables[program.main] |= dict(zip(own, evidence.cases[0].values(), strict=False))
        for node in program.nodes:
            for target, value in [*assigned(node), (node, node)]:
                if isinstance(target, ast.Name) and value in self.values:
                    known = self.variables[program.top(node)]
                    if target.id in known and known[target.id] is None:
                        known[target.id] = self.values[value]

    def edits(self) -> list[Edit]:
        """All of them, the likeliest first."""
        found: list[Edit] = []
        for node in self.program.nodes:
            if isinstance(node, ast.expr) and not self._in_text(node):
                for propose in (self._counts, self._operators, self._calls, self._values):
                    found += propose(node)
                found += self._brackets(node)
            elif isinstance(node, ast.stmt):
                found += self._statements(node)
        found += self._repeated(found)
        unique: dict[tuple[Change, ...], Edit] = {}
        for edit in sorted(found, key=self.cost):
            unique.setdefault(edit.changes, edit)
        return list(unique.values())

    def cost(self, edit: Edit) -> float:
        in_helper = edit.nodes[0].lineno < self.program.main.lineno
        return KINDS[edit.kind].cost + 1.5 * in_helper + 0.1 * (len(edit.nodes) > 1)

    def _in_text(self, node: ast.AST) -> bool:
        kinds = ast.JoinedStr | ast.Raise | ast.Assert
        return any(isinstance(each, kinds) for each in self.program.ancestors(node))

    def _put(self, kind: str, node: ast.AST, new: str, about: Any = None, other: str = "") -> Edit:
        return Edit(kind, (about or node,), ((*self.program.span(node), new),), other)

    def _wrap(self, kind: str, node: ast.AST, form: str, about: Any = None, other: str = "") -> Edit:
        """As two insertions, so that another edit can be made between them."""
        (start, end), (before, after) = self.program.span(node), form.split("{}")
        changes = ((start, start, f"({before}("), (end, end, f"){after})"))
        return Edit(kind, (about or node,), changes, other)

    def _swap(self, kind: str, one: ast.AST, other: ast.AST, about: ast.AST) -> Edit:
        form = "{}" if isinstance(getattr(one, "ctx", None), ast.Store) else "({})"
        pairs = [(one, other), (other, one)]
        changes = tuple((*self.program.span(a), form.format(self.source(b))) for a, b in pairs)
        return Edit(kind, (about,), changes)

    def _repeated(self, edits: list[Edit]) -> Iterator[Edit]:
        """A slip is often made at every place where it could be."""
        groups: dict[Any, list[Edit]] = defaultdict(list)
        for edit in edits:
            is_target = isinstance(getattr(edit.nodes[0], "ctx", None), ast.Store) and "variable" in edit.kind
            if isinstance(edit.nodes[0], ast.expr) and KINDS[edit.kind].cost <= 4 and not is_target:
                made = tuple(new for _, _, new in edit.changes)
                was = tuple(self.program.text[a:b] for a, b, _ in edit.changes)
                groups[edit.kind, made, was, self.source(edit.nodes[0])].append(edit)
                if any(was):
                    groups[edit.kind, made, was].append(edit)
                elif KINDS[edit.kind].cost <= 1:
                    groups[edit.kind, made, called(edit.nodes[0])].append(edit)
        for group in groups.values():
            pairs = list(combinations(group, 2)) if 2 < len(group) <= 4 else []
            for some in [group, *pairs] if len(group) > 1 else []:
                changes = tuple(change for edit in some for change in edit.changes)
                yield some[0]._replace(nodes=tuple(e.nodes[0] for e in some), changes=changes)

    def _counts(self, node: ast.expr) -> Iterator[Edit]:
        parent = self.program.parent[node]
        holder = self.program.parent[parent] if isinstance(parent, ast.Tuple) else parent
        if isinstance(node, ast.Slice):
            ends = [self.source(end) if end else "" for end in (node.lower, node.upper)]
            step = f":{self.source(node.step)}" if node.step else ""
            lower, upper = ends
            lowers = [f"{lower} + 1", f"{lower} - 1"] if lower else ["1"]
            uppers = [f"({upper} + 1) or None", f"{upper} - 1"] if upper else ["-1"]
            for new in [*(f"{a}:{upper}" for a in lowers), *(f"{lower}:{b}" for b in uppers)]:
                yield self._put("slice off by one", node, new + step, holder)
            for a, b in zip([*lowers, ""], uppers, strict=False):
                yield self._put("slice shifted", node, f"{a}:{b}{step}", holder)
            for new in (f":{upper}", f"{lower}:", f"-({upper or 0}):", f":-({lower or 0})"):
                yield self._put("wrong slice", node, new + step, holder)
            if upper.startswith("-"):
                yield self._put("minus zero", node, f"{lower}:({upper}) or None{step}", holder)
            if lower.startswith("-"):
                yield self._put("minus zero", node, f"({lower}) or 10**9:{upper}{step}", holder)
            return
        value = self.values.get(node, 0)
        if "integer" not in sort_of(value) and "whole" not in sort_of(value):
            return
        if isinstance(holder, ast.Subscript) and node is not holder.value:
            kind, about = "index off by one", holder
        elif called(parent) in COUNTING and node is not getattr(parent, "func", None):
            kind, about = "range off by one", parent
        elif node in self.values and not isinstance(node, ast.Constant):
            kind, about = "count off by one", node
        else:
            return
        for form in ("{} + 1", "{} - 1"):
            yield self._wrap(kind, node, form, about)
        if kind == "range off by one" and getattr(parent, "args", []) == [node]:
            yield self._put(kind, node, f"1, {self.source(node)}", about)
            yield self._put(kind, node, f"1, {self.source(node)} + 1", about)

    def _operators(self, node: ast.expr) -> Iterator[Edit]:
        if isinstance(node, ast.UnaryOp):
            kind = "wrong sign" if isinstance(node.op, ast.USub) else "condition reversed"
            yield self._put(kind, node, f"({self.source(node.operand)})")
            if isinstance(node.op, ast.Invert):
                yield self._put("tilde on integers", node, f"(1 - ({self.source(node.operand)}))")
        if not isinstance(node, ast.BinOp | ast.BoolOp | ast.Compare):
            return
        operands = [n for n in ast.iter_child_nodes(node) if isinstance(n, ast.expr)]
        operators = node.ops if isinstance(node, ast.Compare) else [node.op] * (len(operands) - 1)
        for left, operator, right in zip(operands, operators, operands[1:], strict=False):
            symbol = SYMBOLS.get(type(operator), "")
            start = self.program.text.find(symbol, self.program.span(left)[1])
            for new, kind in OPERATORS.get(symbol, {}).items():
                change = (start, start + len(symbol), new)
                yield Edit(kind, (node,), (change,), symbol)
                # The new operator may bind less tightly than the old.
                for first in (left, getattr(left, "right", left)) if new in "+-" else ():
                    a, b = self.program.span(first)[0], self.program.span(right)[1]
                    yield Edit(kind, (node,), ((a, a, "("), change, (b, b, ")")), symbol)
            if symbol in ("-", "/", "**", "@"):
                yield self._swap("operands swapped", left, right, node)
            if symbol in ("==", "!=") and "nan" in self.source(right).lower():
                new = f"({'not ' * (symbol == '!=')}_np.isnan({self.source(left)}))"
                yield self._put("compared with NaN", node, new)
        if isinstance(node, ast.Compare):
            return
        for extra in operands:
            rest = f" {symbol} ".join(f"({self.source(n)})" for n in operands if n is not extra)
            if symbol == "**":
                if extra is operands[1]:
                    yield self._put("power too many", node, rest)
                continue
            kind = {"+": "term", "-": "term", "and": "condition", "or": "condition"}.get(symbol)
            rest = f"-{rest}" if symbol == "-" and extra is operands[0] else rest
            quoted = self.program.quote(extra)
            yield self._put(f"{kind or 'factor'} too many", node, f"({rest})", other=quoted)

    def _calls(self, node: ast.expr) -> Iterator[Edit]:
        items = [*getattr(node, "args", [])] if isinstance(node, ast.Call) else []
        if isinstance(node, ast.Tuple | ast.List):
            items = node.elts
        for one, other in combinations(items[:8], 2):
            kind = "arguments swapped" if isinstance(node, ast.Call) else "wrong order"
            yield self._swap(kind, one, other, node)
        if not isinstance(node, ast.Call):
            return
        name, function, end = called(node), node.func, self.program.span(node)[1] - 1
        owner = function.value if isinstance(function, ast.Attribute) else None
        name_end = self.program.span(function)[1]
        for family in (family for family in FAMILIES if name in family):
            for other in (other for other in family if other != name):
                new = other if owner or not hasattr(np, other) else f"_np.{other}"
                yield Edit("wrong function", (node,), ((name_end - len(name), name_end, new),), name)
        if hasattr(np, name) and name not in ('bool', 'int') and (owner is None or self.source(owner) == "math"):
            yield self._put("not for arrays", function, f"_np.{name}", node, self.source(function))
        is_method = owner is not None and "object" not in sort_of(self.values.get(owner))
        for inner in [owner] if is_method else items[:1]:
            yield self._put("step too many", node, f"({self.source(inner or node)})", other=name)
        comma = ", " if items or node.keywords else ""
        options = {"ddof": "wrong divisor", "axis": "wrong axis"} if name in AXES else {}
        for option, kind in options.items():
            given = [k.value for k in node.keywords if k.arg == option]
            for new in ("0", "1") if option == "axis" or name in ("var", "std", "cov") else ():
                if given or (option == "axis" and is_method and len(items) == 1):
                    yield self._put(kind, (given or items)[0], new, node)
                else:
                    yield Edit(kind, (node,), ((end, end, f"{comma}{option}={new}"),))
        if name in ("cov", "corrcoef"):
            yield Edit("wrong axis", (node,), ((end, end, f"{comma}rowvar=False"),))
        if name == "enumerate" and len(items) == 1 and not node.keywords:
            yield Edit("range off by one", (node,), ((end, end, ", 1"),))
        if name in FAMILIES[0] and len(items) > 1:
            start = self.program.span(items[-1])[0]
            yield Edit("location for scale", (node,), ((start, start, "scale="),))
        for keyword in node.keywords:
            yield self._put("wrong option", keyword, "**{}", node, keyword.arg or "")
        if owner is not None and not is_method and not hasattr(np, name):
            for variable in filter(None, self.variables[self.program.top(node)]):
                for new in (f"{variable}={variable}", variable):
                    yield Edit("argument left out", (node,), ((end, end, comma + new),), variable)

    def _values(self, node: ast.expr) -> Iterator[Edit]:
        parent, variables = self.program.parent[node], self.variables[self.program.top(node)]
        is_name = isinstance(node, ast.Name) and called(parent) != node.id
        value = self.values.get(node, variables.get(getattr(node, "id", "?")))
        sort = sort_of(value)
        if isinstance(node, ast.Name) and is_name and (node.id in variables or node not in self.values or sort != {"object"}):
            for name, held in variables.items():
                if name not in ("", node.id) and (
                    value is None or held is None or (sort & sort_of(held)) - {'numeric', 'real'} or sort == sort_of(held) or self.traces[0].error
                ):
                    kind = "wrong variable" if node.id in variables else "not its own variable"
                    yield self._put(kind, node, name, other=self.program.quote(self._around(node)))
        if isinstance(node, ast.Constant):
            yield from self._constants(node)
        if value is None or not isinstance(getattr(node, "ctx", ast.Load()), ast.Load):
            return
        if called(parent) == "len" or getattr(parent, "attr", "") in ("shape", "size"):
            return
        if called(node).partition("_")[0] in ("zeros", "empty"):
            sort &= {"whole", "matrix"}
        is_index = isinstance(parent, ast.Subscript | ast.Slice) and "integer" in sort
        is_index |= called(parent) in ("range", "zeros", "empty", "enumerate") and "integer" in sort
        if isinstance(parent, ast.Subscript) and node is parent.value:
            sort &= {"pandas", "matrix"}
        for suits, kind, form in WRAPPERS:
            if suits in sort and self._could_help(kind, node, is_index):
                yield self._wrap(kind, node, form)
        if sort == {"object"} and not isinstance(node, ast.Constant):
            for name in ("params", "statistic", "p_value", "pvalue", "x", "variance", "resid"):
                if hasattr(value, name):
                    yield self._wrap("object for its value", node, f"{{}}.{name}")
        if "numeric" not in sort or is_index or isinstance(node, ast.Constant):
            return
        for name, held in variables.items():
            if name and "numeric" in sort_of(held) and name != getattr(node, "id", ""):
                for kind, form in [("factor", "*"), ("divisor", "/"), ("term", "+"), ("term", "-")]:
                    yield self._wrap(f"{kind} missing", node, f"{{}} {form} {name}", other=name)
                if "array" in sort_of(held) and name in self.evidence.cases[0]:
                    yield self._wrap("sum for mean", node, f"{{}} / len({name})")
                    yield self._wrap("mean for sum", node, f"{{}} * len({name})")
                elif "array" not in sort_of(held):
                    for kind, form in [("factor", "*"), ("divisor", "/")]:
                        yield self._wrap(f"{kind} missing", node, f"{{}} {form} {name}**0.5", other=name)
        for constant in self.evidence.constants:
            for form in ("*", "/", "+", "-") if constant not in (0, 1) else ("+", "-"):
                yield self._wrap("constant missing", node, f"{{}} {form} {constant!r}")

    def _could_help(self, kind: str, node: ast.expr, is_index: bool) -> bool:
        """False where an edit would change nothing, or undo a slip that nobody makes."""
        if isinstance(node, ast.Constant):
            return node.value != 0 and (kind == "wrong sign" or (kind == "root missing" and node.value > 2))
        if is_index:
            return kind == "wrong sign"
        if kind == "absolute value missing":
            return any(np.any(trace.flat(node) < 0) for trace in self.traces) or node not in self.values
        if kind == "not a whole number":
            return isinstance(value := self.values.get(node), float) and (value % 1 == 0 or isinstance(self.program.parent[node], ast.Subscript | ast.Slice))
        return True

    def _around(self, node: ast.AST) -> ast.AST:
        parent = self.program.parent[node]
        return parent if hasattr(parent, "lineno") and not hasattr(parent, "body") else node

    def _constants(self, node: ast.Constant) -> Iterator[Edit]:
        value, about = node.value, self._around(node)
        others: list[Any] = []
        if isinstance(value, bool):
            others = [not value]
        elif isinstance(value, str):
            given = [*(v for case in self.evidence.cases for v in case.values())]
            for item in [*given, *self.evidence.expected]:
                inner = [*item, *item.values()] if isinstance(item, dict) else item
                others += inner if isinstance(inner, list) else [inner]
            others = [other for other in others if isinstance(other, str)]
        elif isinstance(value, int | float):
            others = [value + 1, value - 1, 0, 1, 2, 0.5, *self.evidence.constants]
            variables = self.variables[self.program.top(node)]
            for name in (n for n, held in variables.items() if len(numbers(held)) == 1):
                yield self._put("number for a variable", node, name, about, repr(value))
        is_power = isinstance(getattr(about, "op", None), ast.Pow) and node is getattr(about, "right", None)
        kind = "wrong text" if isinstance(value, str) else "wrong power" if is_power else "wrong number"
        for other in dict.fromkeys(others):
            if other != value:
                yield self._put(kind, node, f"({other!r})", about, repr(value))

    def _brackets(self, node: ast.expr) -> Iterator[Edit]:
        """Add, remove or move one pair, in the whole of a formula."""
        arithmetic, text = ast.BinOp | ast.UnaryOp | ast.Compare, self.program.text
        if not isinstance(node, ast.BinOp | ast.Compare | ast.Call):
            return
        above = [node]
        while isinstance(parent := self.program.parent[above[-1]], arithmetic):
            above.append(parent)  # type: ignore[arg-type]

        def spans(top: ast.AST) -> list[tuple[int, int]]:
            inner = ast.iter_child_nodes(top) if isinstance(top, arithmetic) else []
            below = [span for n in inner if isinstance(n, ast.expr) for span in spans(n)]
            start, end = self.program.span(top)
            is_bracketed = text[start - 1] + text[end] == "()" and isinstance(top, arithmetic)
            return [(start - is_bracketed, end + is_bracketed), *below]

        def balanced(start: int, end: int) -> bool:
            depths = np.cumsum([(c in "([") - (c in ")]") for c in text[start:end]])
            return start < end and depths[-1] == 0 and depths.min() >= 0

        start, end = self.program.span(node)
        whole, pair = spans(above[-1]), None
        if isinstance(node, ast.Call):
            if len(node.args) != 1 or node.keywords:
                return
            pair, whole = (self.program.span(node.func)[1], end - 1), whole + spans(node.args[0])
        elif len(above) == 1:
            for a in {a for a, _ in whole}:
                for b in {b for _, b in whole}:
                    if balanced(a, b) and (a, b) not in whole:
                        yield Edit("brackets missing", (node,), ((a, a, "("), (b, b, ")")))
        elif text[start - 1] + text[end] == "()":
            pair = (start - 1, end)
            changes = ((start - 1, start, ""), (end, end + 1, ""))
            yield Edit("bracket misplaced", (above[1],), changes)
            for a in {a for a, _ in whole}:
                if balanced(*sorted((a, start - (a < start)))) or start < a < end:
                    yield Edit("bracket misplaced", (above[-1],), (changes[0], (a, a, "(")))
        for b in {b for _, b in whole} if pair else ():
            assert pair
            if balanced(pair[0] + 1, b) if b < pair[1] else balanced(pair[1] + 1, b):
                changes = ((pair[1], pair[1] + 1, ""), (b, b, ")"))
                yield Edit("bracket misplaced", (above[-1],), changes)
        if isinstance(node, ast.Call) and pair:
            for a in {a for a, _ in whole if a < start and balanced(a, start)}:
                changes = ((start, pair[0] + 1, ""), (a, a, text[start : pair[0] + 1]))
                yield Edit("bracket misplaced", (above[-1],), changes)

    def _statements(self, node: ast.stmt) -> Iterator[Edit]:
        program, (start, end) = self.program, self.program.span(node)
        parent, top = program.parent[node], program.top(node)
        if isinstance(node, ast.FunctionDef):
            for one, other in combinations(node.args.args, 2):
                changes = tuple((*program.span(a), b.arg) for a, b in [(one, other), (other, one)])
                uses = [n for n in ast.walk(node) if getattr(n, "id", "") in (one.arg, other.arg)]
                where = min(uses, key=program.span, default=node)
                yield Edit("roles swapped", (where,), changes, f"`{one.arg}` and `{other.arg}`")
        if hasattr(node, "body"):
            return
        line = self.source(node)
        yield self._put("line too many", node, "pass")
        if isinstance(node, ast.AugAssign):
            at = program.span(node.target)[1] + 1
            symbol = SYMBOLS.get(type(node.op), "")
            for new, kind in {**OPERATORS.get(symbol, {}), "": "added, not replaced"}.items():
                yield Edit(kind, (node,), ((at, at + len(symbol), new),), symbol)
        if isinstance(node, ast.Assign):
            at = program.span(node.targets[0])[1] + 1
            yield Edit("replaced, not added", (node,), ((at, at, "+"),))
        if isinstance(node, ast.Expr):
            for name in filter(None, self.variables[top]):
                if name in {getattr(n, "id", "") for n in ast.walk(node)}:
                    yield self._put("result not kept", node, f"{name} = {line}")
                if line[0] in "+-":
                    yield self._put("formula cut in two", node, f"{name} = {name} + ({line})")
        if isinstance(node, ast.Break | ast.Continue):
            yield self._put("wrong exit", node, {"break": "continue"}.get(line, "break"))
        loops = [n for n in program.ancestors(node) if isinstance(n, ast.For | ast.While)]
        if isinstance(node, ast.Return) and not loops:
            return
        for other in ast.walk(top):
            if not isinstance(other, ast.stmt) or other in (node, top):
                continue
            around = [n for n in program.ancestors(other) if isinstance(n, ast.For | ast.While)]
            kind = "lines in the wrong order" if program.parent[other] is parent else "wrong branch"
            if len(around) != len(loops):
                kind = "outside the loop" if len(around) > len(loops) else "inside the loop"
                kind = "return inside a loop" if isinstance(node, ast.Return) else kind
            if program.text.startswith("elif", program.span(other)[0]):
                continue
            (before, after), indent = program.span(other), "\n" + " " * other.col_offset
            written = root(assigned(node)[0][0]) if assigned(node) else ""
            for change in [(before, before, line + indent), (after, after, indent + line)]:
                yield Edit(kind, (node,), ((start, end, "pass"), change), written)


AXES = {"sum", "mean", "var", "std", "cov", "cumsum", "cumprod", "min", "max", "diff", "any", "all"}
