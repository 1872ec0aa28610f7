"""What the checks say of answers that were written blind: ``python benchmarks/diagnosis.py``.

A folder holds ``lessonNN.py`` files. In them ``name__wrong_1`` answers the exercise ``name``, its
docstring says what the slip is, and ``# slip`` ends each faulty line. Each answer is checked as in
a notebook. Whether a cause is the true one takes a reader, so ``--out`` writes them all down.
"""

import argparse
import contextlib
import inspect
import io
import json
import runpy
import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from autograde_tests import checker
from autograde_tests.harness.exercise import exercises_of
from autograde_tests.harness.judging import targets
from autograde_tests.harness.notebook import CheckFailed


def results(path: Path, only: str) -> Iterator[dict[str, Any]]:
    lesson, answers = path.stem[-2:], runpy.run_path(str(path))
    text = path.read_text("utf-8").splitlines()
    faulty = {number for number, line in enumerate(text, start=1) if line.endswith("# slip")}
    for key, function in answers.items():
        name, _, variant = key.partition("__")
        if name not in exercises_of(lesson) or only not in key:
            continue
        targets(exercises_of(lesson)[name], None)
        failure, began = CheckFailed("passed"), time.monotonic()
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                exec("check(name)", {"check": checker(lesson), "name": name, name: function})
        except CheckFailed as error:
            failure = error
        source, first = inspect.getsourcelines(function)
        yield {
            "answer": f"{lesson} {key}",
            "wrong": variant.startswith("wrong"),
            "slip": function.__doc__,
            "source": "".join(f"{n} {line}" for n, line in enumerate(source, start=first)),
            "message": str(failure),
            "causes": failure.causes,
            "lines": failure.lines,
            "on_line": bool(faulty & set(failure.lines)),
            "seconds": time.monotonic() - began,
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parent / "answers")
    parser.add_argument("--lessons", default="*", help="a pattern, such as 0[1-5]")
    parser.add_argument("--only", default="", help="part of an answer's name")
    parser.add_argument("--out", type=Path, help="a JSON file for every message")
    options = parser.parse_args()
    paths = sorted(options.folder.glob(f"lesson{options.lessons}.py"))
    rows = [row for path in paths for row in results(path, options.only)]
    if options.out:
        options.out.write_text(json.dumps(rows, indent=1), "utf-8")
    for row in rows:
        if row["wrong"] == (row["message"] == "passed"):
            print(f"{row['answer']}: {row['message']}")
    wrong = [row for row in rows if row["wrong"]]
    seconds = [row["seconds"] for row in wrong]
    print(f"{len(wrong)} wrong answers; {sum(bool(row['causes']) for row in wrong)} given a cause")
    print(f"{sum(row['on_line'] and not row['causes'] for row in wrong)} more shown a faulty line")
    print(f"Seconds: median {statistics.median(seconds):.2f}, longest {max(seconds):.2f}")


if __name__ == "__main__":
    main()
