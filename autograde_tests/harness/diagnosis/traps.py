"""Python's own traps, as seen in a run of the student's code. ``traps.toml`` words them."""

import ast
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from autograde_tests.harness.diagnosis.edits import called, sort_of
from autograde_tests.harness.diagnosis.findings import Evidence, Finding
from autograde_tests.harness.diagnosis.kinds import KINDS, TRAPS
from autograde_tests.harness.diagnosis.program import Program
from autograde_tests.harness.diagnosis.steps import Steps
from autograde_tests.harness.diagnosis.tracing import Trace, assigned, numbers, root

Seen = Iterator[tuple[str, ast.AST]]


def of_error(detail: str) -> Finding | None:
    """An exception's message in plain words, if it is a common one."""
    for entry in TRAPS["errors"]:
        if match := re.search(entry["like"], detail.split("\nat line")[0]):
            text = entry["say"].format(*filter(None, match.groups()))
            return Finding(text[0].upper() + text[1:], entry["name"])
    return None


def line_of(detail: str) -> int | None:
    found = re.search(r"\nat line (\d{1,6}):", detail)
    return int(found[1]) if found else None


def seen(program: Program, trace: Trace, evidence: Evidence) -> list[Finding]:
    found: dict[str, Finding] = {}
    for look in (_results, _arguments, _statements, _operations):
        for name, node in look(program, trace, evidence):
            words = TRAPS["seen"].get(name) or KINDS[name].say
            text = words.format(code=program.quote(node), other="")
            is_placed = not isinstance(node, ast.arg | ast.FunctionDef)
            text = f"{program.place(node)}: {text[0].lower()}{text[1:]}" if is_placed else text
            found.setdefault(name, program.finding(text, name, [node] * is_placed))
    return list(found.values())


def _results(program: Program, trace: Trace, evidence: Evidence) -> Seen:
    if trace.result is None and trace.error is None and evidence.expected[0] is not None:
        own: list[Any] = [n for n in ast.walk(program.main) if isinstance(n, ast.stmt)]
        returns = [n for n in own if isinstance(n, ast.Return) and n.value]
        returns = [n for n in returns if next(a for a in program.ancestors(n) if isinstance(a, ast.FunctionDef)) is program.main]
        last = max(own, key=program.span)
        if not returns:
            is_printed = called(getattr(last, "value", last)) == "print"
            yield "printed, not returned" if is_printed else "no return", last
        elif not any(trace.values.get(n.value) for n in returns):
            yield "case not covered", program.main


def _arguments(program: Program, trace: Trace, evidence: Evidence) -> Seen:
    assert isinstance(program.main, ast.FunctionDef)
    names = [node for node in ast.walk(program.main) if isinstance(node, ast.Name)]
    arguments = program.main.args.args[: len(evidence.cases[0])]
    unused = [a for a in arguments if not any(node.id == a.arg for node in names)]
    if len(unused) < len(arguments) or len(arguments) == 1:
        yield from (("argument never used", argument) for argument in unused)
    for node in program.nodes:
        if isinstance(node, ast.Name) and trace.first(node) is not None:
            outside = program.namespace.get(node.id)
            bound = {getattr(n, "arg", None) or getattr(n, "id", "") for n in ast.walk(program.top(node)) if isinstance(n, ast.arg) or isinstance(getattr(n, "ctx", None), ast.Store)}
            if "array" in sort_of(outside) and np.size(outside) > 20 and node.id not in bound:
                yield "variable from the notebook", node
        is_draw = isinstance(node, ast.Call) and re.search(r"\brandom\.(?!default_rng\(\w|seed)|\.rvs$", program.source(node.func) + "(" * 0) and not (called(node) == "default_rng" and node.args)
        if is_draw and node in trace.values and "random_state" not in program.source(node):
            yield "random numbers", node


def _statements(program: Program, trace: Trace, evidence: Evidence) -> Seen:
    for node in program.nodes:
        parent = program.parent.get(node)
        if isinstance(node, ast.Return) and isinstance(parent, ast.For) and node in parent.body:
            if not any(isinstance(n, ast.Continue) for n in ast.walk(parent)):
                yield "return inside a loop", node
        if isinstance(node, ast.Expr) and "numeric" in sort_of(trace.first(node.value)):
            if "out=" not in (text := program.source(node)):
                yield "formula cut in two" if text[0] in "+-" else "result not kept", node
        for target, value in assigned(node):
            if not isinstance(target, ast.Subscript):
                continue
            stored = trace.flat(value)
            if "whole" in sort_of(trace.first(target.value)) and np.any(stored % 1 > 0):
                yield "decimals lost", target
            is_whole = isinstance(target.slice, ast.Slice) and program.source(target.slice) == "1:"
            if is_whole and f"{root(target)}[:-1]" in program.source(value) and not any(isinstance(a, ast.For | ast.While) for a in program.ancestors(node)):
                yield "recursion without a loop", target


def _operations(program: Program, trace: Trace, evidence: Evidence) -> Seen:
    for node in program.nodes:
        if isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Load):
            index = trace.flat(node.slice)
            if isinstance(node.slice, ast.BinOp) and len(index) == len(read := trace.flat(node)):
                if np.any(index >= 0) and np.any(read[index < 0] != 0):
                    yield "negative index", node
            for end in (getattr(node.slice, "lower", None), getattr(node.slice, "upper", None)):
                if isinstance(end, ast.UnaryOp) and np.any(trace.flat(end) == 0):
                    yield "minus zero", node
        if isinstance(node, ast.Compare) and isinstance(node.ops[0], ast.Eq | ast.NotEq):
            if re.fullmatch(r"\w+\.nan|float\('nan'\)", program.source(node.comparators[0])):
                yield "compared with NaN", node
        if isinstance(node, ast.BinOp):
            left, right = trace.first(node.left), trace.first(node.right)
            if isinstance(left, pd.Series) and isinstance(right, pd.Series):
                if len(left) == len(right) and not left.index.equals(right.index):
                    yield "labels matched", node
            for one, other in [(left, right), (right, left)] * isinstance(node.op, ast.Add):
                if isinstance(one, list) and isinstance(other, np.ndarray) and len(one) < other.size:
                    yield "list added to an array", node


def first_nan(program: Program, trace: Trace, evidence: Evidence) -> Finding | None:
    """Where NaN first arises, if the result has one that it should not have."""
    got, expected = numbers(trace.result), numbers(evidence.expected[0])
    if got.shape != expected.shape or not np.any(np.isnan(got) & ~np.isnan(expected)):
        return None
    last: dict[ast.AST, np.ndarray] = {}
    for node, value in trace.events:
        last[node] = numbers(value)
        inputs = [last[n] for n in ast.iter_child_nodes(node) if len(last.get(n, ()))]
        if not np.isnan(last[node]).any() or not inputs or any(np.isnan(x).any() for x in inputs):
            continue
        place, code = program.place(node), program.quote(node)
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div | ast.Mult):
            is_quotient = isinstance(node.op, ast.Div)
            if all(np.any(x == 0) for x in inputs) if is_quotient else any(np.any(x == 0) for x in inputs):
                name = "zero over zero" if is_quotient else "zero times infinity"
                text = TRAPS["seen"][name].format(code=code)
                return program.finding(f"{place}: {text}", name, [node])
        if np.any(inputs[0] < 0) and (called(node) in ("sqrt", "log") or isinstance(getattr(node, "op", None), ast.Pow)):
            text = f"NaN first appears on {place}, where {code} takes the root or the logarithm of a negative number."
            return program.finding(text, "", [node])
    return None


def library_call(steps: Steps, suspect: ast.AST) -> Finding | None:
    """A routine that is known to surprise, if it turned right values into the first wrong one."""
    program, trace, inside = steps.program, steps.trace, set(ast.walk(suspect))
    node = next((n for n, value in trace.events if n in inside and steps.differs(value)), None)
    if not isinstance(node, ast.Call):
        return None
    owner = type(trace.first(getattr(node.func, "value", node))).__name__
    for entry in TRAPS["calls"]:
        is_like = called(node) in entry["called"] and owner in entry.get("of", [owner])
        if is_like and len(node.args) >= entry.get("arguments", 0):
            text = entry["say"].format(code=program.quote(node))
            return program.finding(f"{program.place(node)}: {text}", entry["name"], [node])
    return None
