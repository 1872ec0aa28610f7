"""A function's source, with that of its helpers, in a form that can be edited and run."""

import ast
import builtins
import copy
import inspect
import linecache
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import accumulate
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from autograde_tests.harness.diagnosis.findings import Finding

LONGEST = 20_000  # characters of source
LONGEST_QUOTE = 60


class Program:
    """``text`` has one statement to a line, and ``nodes`` lists its syntax tree.

    What is said of a node is said in terms of the source as its author wrote it.
    """

    def __init__(self, function: FunctionType, helpers: bool = True) -> None:
        self.namespace: dict[str, Any] = {}
        self.name = function.__name__.strip("<>") + "_" * (function.__name__ == "<lambda>")
        self._file = function.__code__.co_filename
        found: dict[str, tuple[ast.stmt, str]] = {}
        waiting = [(self.name, function)]
        for name, each in waiting:
            found[name] = (_definition(name, each), each.__code__.co_filename)
            outside = {**each.__globals__, **inspect.getclosurevars(each).nonlocals}
            used = {n.id for n in ast.walk(found[name][0]) if isinstance(n, ast.Name)}
            for key in sorted(used & outside.keys() - self.namespace.keys() - {self.name}):
                value = self.namespace[key] = outside[key]
                if helpers and _has_source(value) and value.__globals__ is function.__globals__:
                    waiting.append((key, value))
        # Helpers come first, since one may be the default value of an argument.
        ordered = list(found.items())[::-1]
        self._parse("\n\n".join(ast.unparse(node) for _, (node, _) in ordered) + "\n")
        self._written: dict[ast.AST, tuple[str, str, Any]] = {}
        for ours, (name, (theirs, file)) in zip(self.tree.body, ordered, strict=True):
            pairs = zip(ast.walk(ours), ast.walk(theirs), strict=True)
            self._written |= {node: (name, file, original) for node, original in pairs}
        self._sources = {file: linecache.getlines(file) for _, file in found.values()}

    def _parse(self, text: str) -> None:
        self.text, self.tree = text, ast.parse(text)
        main: Any = self.tree.body[-1]
        self.main: ast.FunctionDef = main
        self.arguments: list[ast.arg] = [*self.main.args.posonlyargs, *self.main.args.args]
        self.nodes = list(ast.walk(self.tree))
        self.parent = {c: node for node in self.nodes for c in ast.iter_child_nodes(node)}
        self._lines = text.encode().splitlines(True)
        self._starts = [0, *accumulate(len(line.decode()) for line in self._lines)]
        # Those that give the function's own result.
        self.returns = [
            node
            for node in self.nodes
            if isinstance(node, ast.Return) and node.value
            if [n for n in self.ancestors(node) if isinstance(n, ast.FunctionDef)] == [self.main]
        ]

    def edited(self, text: str) -> "Program":
        """The program with another text. It can be run and traced, but not quoted."""
        other = copy.copy(self)
        other._parse(text)
        return other

    def bound_in(self, definition: ast.AST) -> list[str]:
        """The names of a function's arguments and variables."""
        nodes = list(ast.walk(definition))
        stored = [n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
        return list(dict.fromkeys([*(n.arg for n in nodes if isinstance(n, ast.arg)), *stored]))

    def span(self, node: Any) -> tuple[int, int]:
        """Where a node begins and ends in ``text``."""
        start, end = (
            self._starts[line - 1] + len(self._lines[line - 1][:column].decode())
            for line, column in [
                (node.lineno, node.col_offset),
                (node.end_lineno, node.end_col_offset),
            ]
        )
        return start, end

    def source(self, node: ast.AST) -> str:
        return self.text[slice(*self.span(node))]

    def ancestors(self, node: ast.AST) -> Iterator[ast.AST]:
        while node in self.parent:
            yield (node := self.parent[node])

    def statement(self, node: ast.AST) -> ast.stmt:
        return next(n for n in (node, *self.ancestors(node)) if isinstance(n, ast.stmt))

    def top(self, node: ast.AST) -> Any:
        """The definition, of the function or of a helper, that holds a node."""
        return [node, *self.ancestors(node)][-2]

    def quote(self, node: ast.AST) -> str:
        """A node as a message shows it."""
        _, file, original = self._written[node]
        text = self.source(node)
        if original.lineno == original.end_lineno:
            line = self._sources[file][original.lineno - 1].encode()
            text = line[original.col_offset : original.end_col_offset].decode(errors="replace")
        half = LONGEST_QUOTE // 2
        return f"`{text}`" if len(text) <= LONGEST_QUOTE else f"`{text[:half]} … {text[-half:]}`"

    def place(self, node: ast.AST) -> str:
        """Such as "line 5", counted in the node's own cell."""
        name, _, original = self._written[node]
        number = getattr(original, "lineno", 0)
        return f"line {number}" if name == self.name else f"line {number} of `{name}`"

    def finding(self, text: str, name: str, nodes: Iterable[ast.AST]) -> Finding:
        """It points to these nodes. A helper of another cell is pointed to where it is used."""
        found = {}
        for node in nodes:
            helper, file, original = self._written[node]
            number = pointed = getattr(original, "lineno", 1)
            if file != self._file:
                uses = (n for n in ast.walk(self.main) if getattr(n, "id", "") == helper)
                pointed = getattr(self._written[next(uses, self.main)][2], "lineno", 1)
            found[pointed] = f"{self.place(node)}:  {self._sources[file][number - 1].strip()[:200]}"
        return Finding(text[:1].upper() + text[1:], name, tuple(found), tuple(found.values()))

    def define(self, source: str | ast.Module, **extra: Any) -> Callable[..., Any]:
        """The function that an edited text, or tree, defines. Edits know NumPy as ``_np``."""
        namespace = {"__name__": "__main__", "__builtins__": builtins, "_np": np, **extra}
        for key, value in self.namespace.items():
            is_data = isinstance(value, list | dict | set | np.ndarray)
            namespace[key] = copy.copy(value) if is_data else value
        if isinstance(source, str):
            for definition in source.split("\n\ndef "):
                exec(_compiled(definition, source.startswith(definition)), namespace)
        else:
            exec(compile(ast.fix_missing_locations(source), "<answer>", "exec"), namespace)
        return namespace[self.name]


def read(function: Any) -> Program | None:
    """The program of a student's function, if its source can be had."""
    try:
        function = inspect.unwrap(getattr(function, "py_func", function))
        program = Program(function) if _has_source(function) else None
    except (SyntaxError, ValueError, LookupError, RecursionError, StopIteration):
        return None
    return program if program and len(program.text) <= LONGEST else None


def _has_source(value: Any) -> bool:
    return isinstance(value, FunctionType) and bool(linecache.getlines(value.__code__.co_filename))


@lru_cache(maxsize=32)
def _compiled(definition: str, whole: bool) -> CodeType:
    return compile(definition if whole else f"def {definition}", "<answer>", "exec")


@lru_cache(maxsize=4)
def _parsed(source: str) -> ast.Module:
    return ast.parse(source)


def _definition(name: str, function: FunctionType) -> ast.stmt:
    """A function's ``def``, less the docstring, the annotations and the decorators."""
    code = function.__code__
    node = next(
        node
        for node in ast.walk(_parsed("".join(linecache.getlines(code.co_filename))))
        if isinstance(node, ast.FunctionDef | ast.Lambda)
        and getattr(node, "name", "<lambda>") == code.co_name
        and min(n.lineno for n in [node, *getattr(node, "decorator_list", [])])
        == code.co_firstlineno
    )
    node = copy.deepcopy(node)
    if isinstance(node, ast.Lambda):
        body: list[ast.stmt] = [ast.copy_location(ast.Return(node.body), node)]
    else:
        body = node.body[ast.get_docstring(node) is not None :] or node.body
    for argument in ast.walk(node.args):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    definition: Any = ast.parse("def f(): pass").body[0]
    definition.name, definition.args, definition.body = name, node.args, body
    return ast.copy_location(definition, node)
