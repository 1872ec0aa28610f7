"""Slips: known mistakes, each written as a small change to an exercise's worked answer.

Since a slip is only a change, two of them can be made at once, and a pair is recognised too.
"""

import ast
import inspect
import linecache
import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise, takewhile
from typing import Any

TOKEN = re.compile(r"[\w.]+|\s+|[*/<>=!+-]=|\*\*|//|.")


@dataclass(frozen=True, eq=False)
class Slip:
    """``edit`` replaces text in the worked answer, wherever it stands as whole words.

    ``first`` is a statement that runs before the answer, and ``then`` an expression that takes the
    place of its ``result``.
    """

    edit: dict[str, str] = field(default_factory=dict)
    first: str = ""
    then: str = ""

    def changes(self, body: str) -> Iterator[tuple[int, int, str]]:
        """Where the text really changes, so that two slips may quote the same context."""
        for old, new in self.edit.items():
            edges = [r"\b" * bool(re.match(r"\w", letter)) for letter in (old[0], old[-1])]
            places = [match.start() for match in re.finditer(re.escape(old).join(edges), body)]
            if not places:
                raise ValueError(f"{old!r} is not in the worked answer.")
            was, now = TOKEN.findall(old), TOKEN.findall(new)
            same = len(_common_start(was, now))
            head = len("".join(was[:same]))
            tail = len("".join(_common_start(was[same:][::-1], now[same:][::-1])))
            for start in places:
                indent = re.findall(r"(?m)^ *", body[: start + 1])[-1]
                text = new[head : len(new) - tail]
                if "\n" not in old:
                    text = text.replace("\n", "\n" + indent)
                yield start + head, start + len(old) - tail, text


def _common_start(one: list[str], other: list[str]) -> list[str]:
    return [a for a, _ in takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False))]


@cache
def body_of(function: Callable[..., Any]) -> str:
    """The statements of a function, without its docstring or its indent."""
    source = textwrap.dedent(inspect.getsource(function))
    (tree,) = ast.parse(source).body
    assert isinstance(tree, ast.FunctionDef)
    statement = tree.body[ast.get_docstring(tree) is not None]
    return textwrap.dedent("\n".join(source.splitlines()[statement.lineno - 1 :]))


def source_with(name: str, worked: Callable[..., Any], slips: Sequence[Slip]) -> str | None:
    """The worked answer with these slips in it, or None if two of them change the same words."""
    body = body_of(worked)
    changes = sorted(change for slip in slips for change in slip.changes(body))
    if any(one[1] > other[0] or one[:2] == other[:2] for one, other in pairwise(changes)):
        return None
    for start, end, text in reversed(changes):
        body = body[:start] + text + body[end:]
    body = "\n".join([*(slip.first for slip in slips if slip.first), body])
    arguments = ", ".join(inspect.signature(worked).parameters)
    if thens := [f"result = {slip.then}" for slip in slips if slip.then]:
        inner = f"def steps({arguments}):\n{textwrap.indent(body, '    ')}"
        body = "\n".join([inner, f"result = steps({arguments})", *thens, "return result"])
    return f"def {name}({arguments}):\n{textwrap.indent(body, '    ')}\n"


def define(source: str, namespace: dict[str, Any]) -> Callable[..., Any]:
    """The one function in ``source``, which sees ``namespace`` and leaves it as it is."""
    filename = f"<slip {hash(source):x}>"
    linecache.cache[filename] = (len(source), None, source.splitlines(True), filename)
    found: dict[str, Callable[..., Any]] = {}
    exec(compile(source, filename, "exec"), namespace, found)
    return found.popitem()[1]
