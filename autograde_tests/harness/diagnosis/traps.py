"""Python's own traps, as seen in a run of the student's code. ``traps.toml`` words them."""

import ast
import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from autograde_tests.harness.diagnosis.findings import Finding
from autograde_tests.harness.diagnosis.kinds import KINDS, TRAPS
from autograde_tests.harness.diagnosis.program import Program
from autograde_tests.harness.diagnosis.steps import Steps
from autograde_tests.harness.diagnosis.tracing import (
    Trace,
    assigned,
    called,
    numbers,
    root,
    sort_of,
)

Seen = Iterator[tuple[str, ast.AST]]
UNSEEDED = re.compile(r"(\w+\.)?random\.(default_rng\(\)$|(?!default_rng|seed|[A-Z])\w+\()")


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


def _finding(program: Program, name: str, node: ast.AST) -> Finding:
    text = (TRAPS["seen"].get(name) or KINDS[name].say).format(code=program.quote(node))
    if isinstance(node, ast.arg | ast.FunctionDef):
        return program.finding(text, name, [])
    return program.finding(f"{program.place(node)}: {text}", name, [node])


def no_result(program: Program, trace: Trace) -> Finding | None:
    if (
        trace.result is not None
        or trace.error
        or any(r.value in trace.values for r in program.returns)
    ):
        return None
    if program.returns:
        return _finding(program, "case not covered", program.main)
    last = max((n for n in ast.walk(program.main) if isinstance(n, ast.stmt)), key=program.span)
    is_printed = isinstance(last, ast.Expr) and called(last.value) == "print"
    return _finding(program, "printed, not returned" if is_printed else "no return", last)


def seen(program: Program, trace: Trace) -> list[Finding]:
    """The first case of each trap."""
    found: dict[str, ast.AST] = {}
    for node in program.nodes:
        for look in (_names, _statements, _subscripts, _operations):
            for name, where in look(program, trace, node):
                found.setdefault(name, where)
    return [_finding(program, name, node) for name, node in found.items()]


def _names(program: Program, trace: Trace, node: ast.AST) -> Seen:
    if node is program.main:
        used = {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}
        needed = program.arguments[: trace.arguments]
        yield from (("argument never used", each) for each in needed if each.arg not in used)
    if isinstance(node, ast.Name) and node in trace.values:
        outside = program.namespace.get(node.id)
        is_data = "array" in sort_of(outside) and len(numbers(outside)) > 20
        if is_data and node.id not in program.bound_in(program.top(node)):
            yield "variable from the notebook", node


def _statements(program: Program, trace: Trace, node: ast.AST) -> Seen:
    parent = program.parent.get(node)
    if isinstance(node, ast.Return) and isinstance(parent, ast.For) and node in parent.body:  # noqa: SIM102
        if not any(isinstance(each, ast.Continue) for each in ast.walk(parent)):
            yield "return inside a loop", node
    if isinstance(node, ast.Expr) and "numeric" in sort_of(trace.first(node.value)):
        text = program.source(node)
        if "out=" not in text and called(node.value) != "pop":
            yield "formula cut in two" if text[0] in "+-" else "result not kept", node
    for target, value in assigned(node):
        if not isinstance(target, ast.Subscript):
            continue
        if "whole" in sort_of(trace.first(target.value)) and np.any(trace.flat(value) % 1 > 0):
            yield "decimals lost", target
        is_lagged = program.source(target.slice) == "1:" and len(trace.values.get(value, ())) == 1
        if is_lagged and re.search(rf"\b{root(target)}\[:-1\]", program.source(value)):
            yield "recursion without a loop", target


def _subscripts(program: Program, trace: Trace, node: ast.AST) -> Seen:
    if not isinstance(node, ast.Subscript):
        return
    index, read = trace.flat(node.slice), trace.flat(node)
    is_counted = isinstance(node.slice, ast.BinOp) and len(index) == len(read)
    if is_counted and np.any(index >= 0) and np.any(read[index < 0] != 0):
        yield "negative index", node
    for limit in ast.iter_child_nodes(node.slice) if isinstance(node.slice, ast.Slice) else ():
        if isinstance(limit, ast.UnaryOp) and np.any(trace.flat(limit) == 0):
            yield "minus zero", node


def _operations(program: Program, trace: Trace, node: ast.AST) -> Seen:
    if node not in trace.values:
        return
    match node:
        case ast.Compare(_, [ast.Eq() | ast.NotEq()], [right]):
            if re.fullmatch(r"\w+\.nan|float\('nan'\)", program.source(right)):
                yield "compared with NaN", node
        case ast.BinOp(left, _, right) | ast.Call(ast.Attribute(left, "corr" | "cov"), [right]):
            one, other = trace.first(left), trace.first(right)
            are_labelled = isinstance(one, pd.Series) and isinstance(other, pd.Series)
            if are_labelled and len(one) == len(other) and not one.index.equals(other.index):
                yield "labels matched", node
            is_joined = isinstance(getattr(node, "op", None), ast.Add) and isinstance(one, list)
            if is_joined and isinstance(other, np.ndarray) and len(one) <= 1:
                yield "list added to an array", node
        case ast.Call(ast.Name("zip"), arguments):
            given = {argument.arg for argument in program.arguments}
            lengths = {len(trace.flat(a)) for a in arguments if program.source(a) in given}
            if len(lengths) > 1 and all(np.ndim(trace.first(a)) == 1 for a in arguments):
                yield "zip stops early", node
        case ast.Compare(left, [ast.In()], [right]) if isinstance(trace.first(right), str):
            pairs = zip(trace.values[left], trace.values[right], strict=False)
            if any(part != whole and part in whole for part, whole in pairs):
                yield "part of a text", node
        case ast.Call(ast.Name("min" | "max"), [given], []) if isinstance(trace.first(given), dict):
            if len(numbers(trace.first(given))) and isinstance(trace.first(node), str):
                yield "keys compared", node
        case ast.Call(ast.Name("len"), [given]) if type(value := trace.first(given)) is tuple:
            if len(value) == 1 and isinstance(value[0], np.ndarray):
                yield "length of a tuple", node
        case ast.Call(ast.Attribute(_, "roll")) if isinstance(program.parent[node], ast.BinOp):
            yield "roll wraps round", node
        case ast.Call(ast.Attribute(ast.Name("np"), "diff"), [_, order]):
            if np.any(trace.flat(order) > 1):
                yield "repeated difference", node
        case ast.Call() if UNSEEDED.match(program.source(node)):
            yield "random numbers", node


def first_nan(program: Program, trace: Trace, expected: np.ndarray) -> Finding | None:
    """Where NaN first arises, if the result has one that it should not have."""
    got = numbers(trace.result)
    if got.shape != expected.shape or not np.any(np.isnan(got) & ~np.isnan(expected)):
        return None
    last: dict[ast.AST, np.ndarray] = {}
    for node, value in trace.events:
        last[node] = numbers(value)
        inputs = [last[each] for each in ast.iter_child_nodes(node) if len(last.get(each, ()))]
        if not np.isnan(last[node]).any() or not inputs or any(np.isnan(x).any() for x in inputs):
            continue
        operator, zeros = getattr(node, "op", None), [np.any(x == 0) for x in inputs]
        if isinstance(operator, ast.Div) and all(zeros):
            return _finding(program, "zero over zero", node)
        if isinstance(operator, ast.Mult) and any(zeros):
            return _finding(program, "zero times infinity", node)
        if np.any(inputs[0] < 0) and (
            called(node) in ("sqrt", "log") or isinstance(operator, ast.Pow)
        ):
            return _finding(program, "negative number", node)._replace(name="")
    return None


def library_call(steps: Steps, suspect: ast.AST) -> Finding | None:
    """A routine that is known to surprise, if it turned right values into the first wrong one."""
    program, trace, inside = steps.program, steps.trace, set(ast.walk(suspect))
    node = next((n for n, value in trace.events if n in inside and steps.differs(value)), None)
    if not isinstance(node, ast.Call):
        return None
    if called(node) == "std" and not steps.differs(trace.flat(node) ** 2):
        return None
    owner = type(trace.first(getattr(node.func, "value", node))).__name__
    for entry in TRAPS["calls"]:
        if called(node) in entry["called"] and owner in entry.get("of", [owner]):
            text = entry["say"].format(code=program.quote(node))
            return program.finding(f"{program.place(node)}: {text}", entry["name"], [node])
    return None
