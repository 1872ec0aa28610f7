"""Small edits of a student's code. Each undoes one kind of slip, which ``kinds.toml`` words."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import Any

from autograde_tests.harness.diagnosis.edits import calls, formulas, positions, statements, values
from autograde_tests.harness.diagnosis.edits.base import Change, Edit, Editor, apply
from autograde_tests.harness.diagnosis.tracing import called

__all__ = ["Edit", "Editor", "apply", "propose"]

OF_EXPRESSIONS = [
    positions.slices,
    positions.ends,
    positions.counts,
    formulas.operators,
    formulas.operands,
    formulas.brackets,
    calls.orders,
    calls.functions,
    calls.options,
    values.variables,
    values.constants,
    values.wrappers,
    values.missing_parts,
]
OF_STATEMENTS = [statements.roles, statements.assignments, statements.moves]


def propose(editor: Editor) -> list[Edit]:
    """Every edit that could make sense, the likeliest first."""
    program, found = editor.program, list[Edit]()
    messages = ast.JoinedStr | ast.Raise | ast.Assert
    for node in program.nodes:
        if isinstance(node, ast.stmt):
            found += [edit for rule in OF_STATEMENTS for edit in rule(editor, node)]
        elif isinstance(node, ast.expr):
            is_message = any(isinstance(each, messages) for each in program.ancestors(node))
            for each in [] if is_message else OF_EXPRESSIONS:
                found += each(editor, node)
    unique: dict[tuple[Change, ...], Edit] = {}
    for edit in sorted([*found, *_repeated(editor, found)], key=editor.cost):
        unique.setdefault(edit.changes, edit)
    return list(unique.values())


def _repeated(editor: Editor, edits: list[Edit]) -> Iterator[Edit]:
    """A slip is often made at every place where it could be."""
    groups: dict[Any, list[Edit]] = defaultdict(list)
    for edit in edits:
        node = edit.nodes[0]
        is_renaming = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
        if not isinstance(node, ast.expr) or is_renaming or editor.cost(edit) > 4:
            continue
        made = tuple(new for _, _, new in edit.changes)
        was = tuple(editor.program.text[start:end] for start, end, _ in edit.changes)
        groups[edit.kind, made, was, editor.source(node)].append(edit)
        if edit.kind.startswith("slice"):
            groups[edit.kind, edit.other].append(edit)
        elif any(was):
            groups[edit.kind, made, was].append(edit)
        elif edit.kind in ("index off by one", "range off by one"):
            groups[edit.kind, made, called(node)].append(edit)
    for group in (group for group in groups.values() if len(group) > 1):
        for some in [group, *(combinations(group, 2) if len(group) <= 4 else ())]:
            changes = tuple(change for edit in some for change in edit.changes)
            yield some[0]._replace(nodes=tuple(edit.nodes[0] for edit in some), changes=changes)
