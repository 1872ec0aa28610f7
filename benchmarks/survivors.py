"""Small edits of every solution that its check lets through: ``python benchmarks/survivors.py 03``.

Each survivor is either the same function written another way, or a hole in the check's inputs.
"""

import ast
import linecache
import sys
import time
from typing import Any

import numpy as np

from autograde_tests.harness.calling import call
from autograde_tests.harness.diagnosis import isolation, program, worked
from autograde_tests.harness.diagnosis.edits import Editor, apply, propose
from autograde_tests.harness.diagnosis.findings import Evidence
from autograde_tests.harness.diagnosis.kinds import KINDS
from autograde_tests.harness.diagnosis.tracing import Tapped
from autograde_tests.harness.exercise import Exercise, exercises_of
from autograde_tests.harness.judging import grade, targets
from volcourse.lessons import Lesson, all_lessons

DEAREST = 3.0
SECONDS = 60
# These mostly give the same function: they add a step, or change a grouping or an order.
HARMLESS = {name for name, kind in KINDS.items() if kind.wrap} - {"wrong sign"}
HARMLESS |= {
    "brackets missing",
    "bracket misplaced",
    "lines in the wrong order",
    "outside the loop",
}
HARMLESS |= {"minus zero", "not for arrays"}


def solution(lesson: Lesson, exercise: Exercise) -> Any:
    cells = [cell for cell in lesson.master().cells if cell.cell_type == "code"]
    namespace: dict[str, Any] = {"__name__": "__main__"}
    for cell in (cells[0], next(cell for cell in cells if cell.id == f"{exercise.name}-answer")):
        name = f"<{cell.id}>"
        linecache.cache[name] = (len(cell.source), None, cell.source.splitlines(True), name)
        exec(compile(cell.source, name, "exec"), namespace)
    return namespace[exercise.name]


def survivors(exercise: Exercise, code: program.Program) -> Any:
    np.seterr(all="ignore")
    cases, expected = map(list, zip(*targets(exercise, None), strict=True))
    numbers = worked.constants(exercise)
    evidence = Evidence(cases, expected, exercise.parts, 0, 0, 0, [], {}, numbers, [])
    editor = Editor(code, [Tapped(code).trace(case) for case in cases[:4]], evidence)
    watchdog, seen = isolation.Watchdog(), {ast.dump(code.tree)}
    watchdog.seconds, deadline = 5.0, time.monotonic() + SECONDS
    edits = [e for e in propose(editor) if editor.cost(e) <= DEAREST and e.kind not in HARMLESS]
    for number, edit in enumerate(edits):
        if time.monotonic() > deadline:
            yield f"  Only {number} of {len(edits)} edits were tried."
            return
        try:
            tree = ast.parse(text := apply(code.text, edit) or "")
            function = code.define(text)
        except Exception:
            continue
        if ast.dump(tree) not in seen:
            seen.add(ast.dump(tree))
            verdict = grade(exercise, lambda c, f=function: watchdog.run(call, f, c), "survivors")  # type: ignore[misc]
            if verdict.passed:
                lines = [row for row in ast.unparse(tree).splitlines() if row not in code.text]
                changed = " / ".join(map(str.strip, lines))
                yield f"  {edit.kind}, {code.place(edit.nodes[0])}: {changed}"
    yield f"  {len(seen) - 1} edits were tried."


def main() -> None:
    for lesson in all_lessons():
        if lesson.name[:2] in sys.argv[1:] or not sys.argv[1:]:
            for exercise in exercises_of(lesson.name).values():
                code = program.read(solution(lesson, exercise))
                assert code is not None
                print(
                    exercise.number, exercise.name, *survivors(exercise, code), sep="\n", flush=True
                )


if __name__ == "__main__":
    main()
