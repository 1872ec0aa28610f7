"""Runs a notebook's statements and calls its functions, on request, one line of JSON each way."""

import ast
import base64
import builtins
import codeop
import contextlib
import importlib
import inspect
import json
import linecache
import os
import sys
import time
import types
import warnings
from functools import partial
from pathlib import Path
from typing import IO, Any

import autograde_tests
from autograde_tests.harness.calling import CappedText, call_by_name, explain
from autograde_tests.harness.delegation import Rules
from autograde_tests.harness.diagnosis import isolation, program
from autograde_tests.harness.diagnosis.findings import Evidence
from autograde_tests.harness.diagnosis.study import study
from autograde_tests.harness.plain import from_json, to_json
from volcourse.inside.magics import Shell


class SilentCheck:
    """The notebook's ``check``. The real one is run from outside."""

    inputs = None

    def __call__(self, *arguments: Any, **options: Any) -> None:
        pass

    hint = __call__

    def passed(self, name: str) -> bool:
        return False


class Notebook:
    def __init__(self, names: list[str]) -> None:
        # A real __main__, which dataclasses and pickle look for.
        self.main = sys.modules["__main__"] = types.ModuleType("__main__")
        self.namespace = vars(self.main)
        shell = Shell(self.namespace)
        vars(builtins).update(get_ipython=lambda: shell, display=shell.ignore)
        vars(autograde_tests)["checker"] = lambda lesson: SilentCheck()
        self.compile = codeop.Compile()  # remembers `from __future__` imports
        self.names, self.functions = names, dict[str, Any]()
        # By cell, what it defined. The best attempt at an exercise may not be the last.
        self.versions: dict[int, dict[str, Any]] = {}

    def prepare(self, answers: list[tuple[str, int]]) -> dict[str, Any]:
        """Have a process ready for the study of each answer, with the modules that it uses."""
        programs = [program.read(self.versions.get(cell, {}).get(name)) for name, cell in answers]
        used = [value for code in programs if code for value in code.namespace.values()]
        modules = {module.__name__ for value in used if (module := inspect.getmodule(value))}
        isolation.prepare(study.__module__, *sorted(modules), count=len(answers), wait=True)
        return {}

    def run(self, cell: int, source: str, statement: int) -> dict[str, Any]:
        filename = f"<ipython-input-{cell}-0>"
        linecache.cache[filename] = (len(source), None, source.splitlines(True), filename)
        reply: dict[str, Any] = {}
        try:
            module: Any = ast.Module([ast.parse(source).body[statement]], [])
            exec(self.compile(module, filename, "exec"), self.namespace)
        except BaseException as error:
            reply = {"error": type(error).__name__, "detail": explain(error, self.namespace)}
        # `half_life = half_life(0.9)` further down does not undo a definition.
        now = {name: self.namespace.get(name) for name in self.names}
        new = {n: f for n, f in now.items() if callable(f) and f is not self.functions.get(n)}
        self.functions |= new
        self.versions.setdefault(cell, {}).update(new)
        reply["defined"] = " ".join(new)
        if "matplotlib.pyplot" in sys.modules:
            sys.modules["matplotlib.pyplot"].close("all")
        return reply

    def call(self, name: str, rules: list[Any], case: Any, cell: int | None) -> dict[str, Any]:
        functions = self.functions if cell is None else self.versions.get(cell, {})
        try:
            outcome = call_by_name(functions, name, Rules(*rules), from_json(case))
        except KeyboardInterrupt:  # nobody is at the keyboard: the answer raised it
            return {"kind": "error", "value": "KeyboardInterrupt", "detail": "KeyboardInterrupt"}
        return {**vars(outcome), "value": to_json(outcome.value)}

    def study(self, name: str, cell: int, evidence: Any, seconds: float) -> dict[str, Any]:
        if (code := program.read(self.versions.get(cell, {}).get(name))) is None:
            return {"findings": []}
        job = partial(study, code, time.monotonic() + seconds, Evidence(**from_json(evidence)))
        return {"findings": [[], *isolation.isolated(job, seconds + 0.1)][-1]}


def address_space() -> int:
    """The bytes that this process has mapped, where the system tells."""
    try:
        return int(Path("/proc/self/statm").read_bytes().split()[0]) * os.sysconf("SC_PAGESIZE")
    except OSError:
        return 0


def restrict(memory_mb: int, cpu_seconds: int, mapped: int) -> None:
    if sys.platform == "win32":
        isolation.expire(cpu_seconds)
        return
    import resource

    limits = {resource.RLIMIT_CORE: 0, resource.RLIMIT_FSIZE: 100 << 20}
    # The grader keeps the clock. This ends a loop whose grader was killed.
    limits[resource.RLIMIT_CPU] = cpu_seconds
    if mapped:
        limits[resource.RLIMIT_AS] = mapped + (memory_mb << 20)
    for kind, value in limits.items():
        hard = resource.getrlimit(kind)[1]
        value = value if hard == resource.RLIM_INFINITY else min(value, hard)
        resource.setrlimit(kind, (value, value))


def lay_out(files: dict[str, str]) -> None:
    """Put what came with the notebook in the scratch folder, to be read or imported."""
    for name, content in files.items():
        with contextlib.suppress(OSError):
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(base64.b64decode(content))
    # Last, so that a student's numpy.py or volref.py never replaces the real one.
    sys.path.append(str(Path.cwd()))
    importlib.invalidate_caches()


def serve(reader: IO[bytes], writer: IO[bytes], mapped: int) -> None:
    """The first request sets things up, and is answered before any student code has run."""
    nothing = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nothing, stream)
    sys.stdout = sys.stderr = CappedText(0)
    warnings.simplefilter("ignore")
    # Bound now, so that a notebook that patches json breaks nothing but itself.
    decode, encode = json.JSONDecoder().decode, json.JSONEncoder().encode
    notebook = None
    for line in reader:
        request = decode(line.decode())
        if notebook is None:
            restrict(request["memory_mb"], request["cpu_seconds"], mapped)
            lay_out(request["files"])
            notebook, reply = Notebook(request["names"]), dict[str, Any]()
        else:
            reply = getattr(notebook, request.pop("do"))(**request)
        writer.write(encode(reply).encode() + b"\n")
        writer.flush()
