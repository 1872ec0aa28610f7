"""Starts the processes in which students' code runs: ``python -m volcourse.inside.server``.

With ``once`` it serves one student, over standard input and output. With ``fork`` it imports the
libraries once and forks for each socket that it is sent. A student's code and inputs travel on that
socket alone, so the server's memory, which every child inherits, never holds any.
"""

import contextlib
import importlib.util
import os
import shutil
import signal
import socket
import sys
import tempfile
from pathlib import Path

from autograde_tests.harness.family import Family
from volcourse.inside import LIBRARY_COPY

# By process id, a student's scratch folder, and their family where no namespace holds it.
Children = dict[int, tuple[str, Family | None]]


def load(sandboxed: bool, imports: list[str]) -> None:
    if sandboxed:
        # Numba reads its cache only from a folder that it could write to.
        spec = importlib.util.find_spec("volref")
        assert spec is not None and spec.origin is not None
        shutil.copytree(Path(spec.origin).parent, Path(LIBRARY_COPY, "volref"))
        sys.path.insert(0, LIBRARY_COPY)
    import volref

    # Loading Numba's runtime and the likelihood's loops takes a moment too.
    volref.fit(volref.datasets.dem_gbp())
    for statement in ["import arch, volref.plots", *imports]:
        _import(statement)


def _import(statement: str) -> None:
    with contextlib.suppress(Exception):  # the student's process will say what is wrong
        exec(statement, {})


def serve_once(sandboxed: bool) -> None:
    from volcourse.inside import landlock, worker

    reader, writer = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    mapped = worker.address_space()
    if not sandboxed:
        landlock.confine()
    worker.serve(reader, writer, mapped)


def serve_forks(sandboxed: bool) -> None:
    control, children = socket.socket(fileno=os.dup(0)), Children()
    try:
        while True:
            message, sockets, *_ = socket.recv_fds(control, 4096, 1)
            if not message:
                return
            if message.startswith((b"import ", b"from ")):
                _import(message.decode(errors="replace"))
                control.send(b"done")
                continue
            if not sockets:
                control.send(str(_stop(int(message), children)).encode())
                continue
            scratch, family = tempfile.mkdtemp(), None if sandboxed else Family()
            if (child := os.fork()) == 0:
                control.close()
                os.environ.update(family.mark if family else {})
                _be_a_student(sockets[0], scratch, sandboxed)
            os.close(sockets[0])
            if family:
                family.adopt(child)
            children[child] = scratch, family
            control.send(str(child).encode())
    finally:
        for child in list(children):
            _stop(child, children)


def _be_a_student(descriptor: int, scratch: str, sandboxed: bool) -> None:
    from volcourse.inside import landlock, namespaces, worker

    try:
        os.setsid()
        mapped = worker.address_space()
        os.chdir(scratch)
        if sandboxed:
            namespaces.enter()
        else:
            landlock.confine()
        tempfile.tempdir = os.environ["HOME"] = os.environ["TMPDIR"] = str(Path.cwd())
        channel = socket.socket(fileno=descriptor)
        worker.serve(channel.makefile("rb"), channel.makefile("wb"), mapped)
    finally:
        os._exit(1)


def _stop(child: int, children: Children) -> int:
    scratch, family = children.pop(child)
    if family:
        family.end()
    for kill in (os.killpg, os.kill):
        with contextlib.suppress(OSError):
            kill(child, signal.SIGKILL)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    shutil.rmtree(scratch, ignore_errors=True)
    return code


if __name__ == "__main__":
    mode, is_sandboxed = sys.argv[1], sys.argv[2] == "sandboxed"
    load(is_sandboxed, sys.argv[3:])
    importlib.import_module("volcourse.inside.worker")
    # The student's code gets a __main__ of its own; this keeps the present one alive.
    this_module = sys.modules["__main__"]
    (serve_once if mode == "once" else serve_forks)(is_sandboxed)
