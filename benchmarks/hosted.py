"""Runs the hosted notebooks on a host's own versions of the packages.

    python benchmarks/hosted.py pip-freeze.txt [--python python3.12] [--venv FOLDER] [LESSON ...]

Colab publishes its ``pip-freeze.txt`` in the repository googlecolab/backend-info. Each lesson runs
with its answers and guards. Then every slider is moved, and every check is given a known mistake.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from volcourse import handout
from volcourse.classroom import samples
from volcourse.handout import installer, package
from volcourse.lessons import Lesson, all_lessons, find_lesson
from volcourse.notebooks import solved_notebook

# Besides what the course needs: the kernel, and what pandas uses if it is there.
ALSO = {"pip", "ipykernel", "ipywidgets", "pyarrow", "numexpr", "bottleneck", "jinja2", "openpyxl"}
MOVE_SLIDERS = """
import gc, ipywidgets
for box in [o for o in gc.get_objects() if type(o) is ipywidgets.VBox]:
    for slider in box.children[0].children:
        start = slider.value
        slider.value += slider.step if start + slider.step <= slider.max else -slider.step
        moved = box.children[1].value
        slider.value = start
        assert box.children[1].value != moved, slider.description
        print("moved")
"""
CHECK_MISTAKE = """
try:
    check("{}")
except AssertionError as failure:
    print("diagnosed" if failure.causes else "unexplained")
else:
    raise RuntimeError("a mistake passed")
"""


def make_host(folder: Path, python: str, freeze: Path) -> Path:
    """An environment with those of the host's packages that the course can touch."""
    pins = dict(re.findall(r"(?m)^([\w.-]+)==(\S+)$", freeze.read_text("utf-8")))
    wanted = [name for name in pins if name.lower() in installer.NEEDS.keys() | ALSO]
    subprocess.run([python, "-m", "venv", folder], check=True)
    (folder / "pins.txt").write_text("\n".join(map("==".join, pins.items())), "utf-8")
    host = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    options = ["--quiet", "--only-binary", ":all:", "--constraint", str(folder / "pins.txt")]
    subprocess.run([host, "-m", "pip", "install", *options, *wanted], check=True)
    return host


def versions(host: Path) -> bytes:
    return subprocess.check_output([host, "-I", "-m", "pip", "freeze", "--all"])


def trial(lesson: Lesson, scratch: Path) -> NotebookNode:
    """The solved lesson, as a handout whose address is a file."""
    address = (scratch / "published" / package.NAME).as_uri()
    files = handout.contents({lesson.name: solved_notebook(lesson)}, address)
    handout.write(scratch / "published", files)
    notebook = nbformat.reads(files[f"{lesson.name}.ipynb"].decode(), 4)
    right, extra = samples.right_answers(lesson), [MOVE_SLIDERS]
    for name, source in samples.mistaken_answers(lesson).items():
        extra += [source, CHECK_MISTAKE.format(name)] * (source != right[name])
    notebook.cells += map(new_code_cell, extra)
    return notebook


def run(notebook: NotebookNode, host: Path, scratch: Path) -> list[NotebookNode]:
    """Every output. The kernel has a home of its own, and cannot see this copy of the course."""
    argv = [str(host), "-E", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    env = {"HOME": str(scratch), "USERPROFILE": str(scratch), "VOLREF_PROGRESS": "0"}
    spec = {"argv": argv, "display_name": "Host", "language": "python", "env": env}
    (scratch / "python3").mkdir(exist_ok=True)
    (scratch / "python3" / "kernel.json").write_text(json.dumps(spec), "utf-8")
    specs = KernelSpecManager(kernel_dirs=[str(scratch)])
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=specs)
    client = NotebookClient(notebook, manager, timeout=900, allow_errors=True)
    client.execute(cwd=str(scratch), cleanup_kc=True)
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def report(lesson: Lesson, outputs: list[NotebookNode]) -> bool:
    printed = "".join(output.text for output in outputs if output.get("name") == "stdout")
    faults = ["\n".join(o.traceback) for o in outputs if o.output_type == "error"]
    faults += [output.text for output in outputs if output.get("name") == "stderr"]
    kinds = {"checks passed": r".*: passed\b.*", "sliders moved": "moved"}
    kinds |= {"mistakes diagnosed": "diagnosed", "unexplained": "unexplained"}
    counts = {kind: len(re.findall(f"(?m)^{line}$", printed)) for kind, line in kinds.items()}
    counts["figures"] = sum("image/png" in output.get("data", {}) for output in outputs)
    said = ", ".join(f"{count} {kind}" for kind, count in counts.items())
    added = re.findall(r"(?m)^Added the course.*", printed)
    print(*added, f"{lesson.name}: {said}, {len(faults)} errors or warnings", *faults, sep="\n")
    sys.stdout.flush()
    return not faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("freeze", type=Path)
    parser.add_argument("lessons", nargs="*")
    parser.add_argument("--python", default=sys.executable, help="of the host's version")
    parser.add_argument("--venv", type=Path, help="keep the environment here, for another run")
    options = parser.parse_intermixed_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        host = make_host(
            (options.venv or scratch / "host").resolve(), options.python, options.freeze
        )
        before = versions(host)
        lessons = [find_lesson(name) for name in options.lessons] or all_lessons()
        ran = [report(lesson, run(trial(lesson, scratch), host, scratch)) for lesson in lessons]
        same = versions(host) == before
    print(f"{sum(ran)} of {len(ran)} lessons ran cleanly. Installed versions unchanged: {same}.")
    sys.exit(not (all(ran) and same))


if __name__ == "__main__":
    main()
