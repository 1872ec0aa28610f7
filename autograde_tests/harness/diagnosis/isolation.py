"""A process that is thrown away, in which an answer can be rerun and edited without harm.

It has its own copy of the notebook's variables. It can write only in a scratch folder, and can
start no program and open no connection. That guards against accidents, not against an attacker:
in grading it runs inside the sandbox.
"""

import _thread
import contextlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import IO, Any

from autograde_tests.harness.calling import CappedText

Job = Callable[[], Iterable[Any]]

CAN_FORK = sys.platform == "linux"
MEMORY_BYTES, CPU_SECONDS = 1 << 30, 30
READY = b"\0"
MOST_DESCRIPTORS = 1024
WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC
# Audit events that change a file, with the number of leading arguments that are paths.
CHANGES = dict.fromkeys(["remove", "rmdir", "mkdir", "truncate", "chmod", "chown", "utime"], 1)
CHANGES = {
    f"os.{name}": n for name, n in (CHANGES | {"rename": 2, "link": 2, "symlink": 2}).items()
}
CHANGES |= {"sqlite3.connect": 1, "shutil.rmtree": 1}
REFUSED: tuple[str, ...] = (
    "socket.",
    "subprocess.",
    "os.system",
    "os.exec",
    "os.spawn",
    "os.posix_spawn",
)
REFUSED += ("os.fork", "os.kill", "os.startfile", "webbrowser.", "builtins.input")
REFUSED += ("_winapi.CreateProcess",)

_spare: list["_Spare"] = []


def isolated(job: Job, seconds: float) -> list[Any]:
    """What ``job`` yields, in another process, within ``seconds``."""
    items: list[Any] = []
    deadline = time.monotonic() + seconds
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        (_forked if CAN_FORK else _spawned)(job, scratch) as stream,
    ):
        reader = threading.Thread(target=_read, args=(stream, items), daemon=True)
        reader.start()
        # In short waits, which an interrupt can break on every system.
        while reader.is_alive() and time.monotonic() < deadline:
            reader.join(0.02)
        return list(items)


def _read(stream: IO[bytes], items: list[Any]) -> None:
    with contextlib.suppress(Exception), stream:
        while True:
            items.append(pickle.load(stream))


@contextlib.contextmanager
def _forked(job: Job, scratch: str) -> Iterator[IO[bytes]]:
    assert sys.platform != "win32"
    reading, writing = os.pipe()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of threads, which the child does not use
        child = os.fork()
    if child == 0:
        try:
            _serve(job, scratch, writing)
        finally:
            os._exit(0)
    try:
        os.close(writing)
        yield os.fdopen(reading, "rb")
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)


class _Spare:
    """A new interpreter, which makes its imports and then waits for a job."""

    def __init__(self, modules: tuple[str, ...]) -> None:
        from autograde_tests.harness.family import Family  # a system that forks needs no psutil

        self.family, self.ready = Family(), threading.Event()
        paths = os.pathsep.join(filter(None, sys.path))
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__} as m; m.wait_for_job({modules!r})"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={**os.environ, **self.family.mark, "PYTHONPATH": paths},
        )
        self.family.adopt(self.process.pid)
        threading.Thread(target=self._await_imports, daemon=True).start()

    def _await_imports(self) -> None:
        assert self.process.stderr
        with self.process.stderr as said:
            while said.read(1) not in (READY, b""):
                continue
        self.ready.set()

    def send(self, job: Job, scratch: str) -> None:
        import cloudpickle

        assert self.process.stdin
        # An answer that refers to something which cannot be copied gets no diagnosis.
        with contextlib.suppress(Exception), self.process.stdin:
            message = cloudpickle.dumps((job, scratch))
            self.ready.wait()
            self.family.limit(MEMORY_BYTES + len(message))
            self.process.stdin.write(message)


def prepare(*modules: str, count: int = 1, wait: bool = False) -> None:
    """Where there is no fork, start the next processes now, since their imports take seconds."""
    while not CAN_FORK and len(_spare) < count:
        _spare.append(_Spare(modules))
    for spare in _spare * wait:
        spare.ready.wait()


@contextlib.contextmanager
def _spawned(job: Job, scratch: str) -> Iterator[IO[bytes]]:
    prepare()
    child = _spare.pop()
    try:
        threading.Thread(target=child.send, args=(job, scratch), daemon=True).start()
        assert child.process.stdout
        yield child.process.stdout
    finally:
        child.family.end()
        child.process.kill()
        child.process.wait()


def wait_for_job(modules: Iterable[str]) -> None:
    """The life of a process that `prepare` started. It ends when its parent does."""
    writing, nothing = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nothing, 1)
    for module in modules:
        with contextlib.suppress(Exception):  # the job may not need it
            import_module(module)
    os.write(2, READY)
    os.dup2(nothing, 2)
    job, scratch = pickle.load(sys.stdin.buffer)
    expire(time.process_time() + CPU_SECONDS)
    _serve(job, scratch, writing)


def expire(seconds: float) -> None:
    """End this process at so much processor time. It stops a loop whose parent was killed."""

    def watch() -> None:
        while time.process_time() < seconds:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _serve(job: Job, scratch: str, writing: int) -> None:
    sys.stdout = sys.stderr = CappedText(0)
    warnings.simplefilter("ignore")
    os.chdir(scratch)
    tempfile.tempdir = scratch
    if sys.platform == "linux":
        _limit(keep=writing)
    _confine(Path(scratch).resolve())
    with os.fdopen(writing, "wb") as stream:
        for item in job():
            stream.write(pickle.dumps(item))
            stream.flush()


def _limit(keep: int) -> None:
    assert sys.platform != "win32"
    import resource

    # Where this fails, a lower limit holds already: the grader's sandbox has no /proc.
    with contextlib.suppress(OSError, ValueError):
        # The limit on time ends a loop whose parent was killed.
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        mapped = int(Path("/proc/self/statm").read_bytes().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (mapped + MEMORY_BYTES,) * 2)
    # Files and connections that the notebook has open now lead nowhere.
    nothing = os.open(os.devnull, os.O_RDWR)
    for descriptor in set(range(MOST_DESCRIPTORS)) - {keep, nothing}:
        with contextlib.suppress(OSError):
            os.fstat(descriptor)
            os.dup2(nothing, descriptor)


def _confine(scratch: Path) -> None:
    def refuse(event: str, arguments: tuple[Any, ...]) -> None:
        count = bool(arguments[2] & WRITING) if event == "open" else CHANGES.get(event, 0)
        paths = [Path(os.fsdecode(p)) for p in arguments[:count] if not isinstance(p, int)]
        if event.startswith(REFUSED) or any(scratch not in p.resolve().parents for p in paths):
            raise PermissionError(f"{event} is not repeated in a diagnosis")

    sys.addaudithook(refuse)


class OutOfTime(BaseException):
    """No Exception, so that an answer's own ``except`` lets it through."""


class Watchdog:
    """Stops a call that takes more than ``seconds`` of processor time. For the main thread only."""

    def __init__(self) -> None:
        self.seconds, self.until = 1.0, float("inf")
        signal.signal(signal.SIGINT, self._stop)
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while True:
            time.sleep(0.01)
            if time.process_time() > self.until:
                _thread.interrupt_main()

    def _stop(self, *_: object) -> None:
        if time.process_time() > self.until:
            self.until = time.process_time() + 0.01
            raise OutOfTime

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            self.until = time.process_time() + self.seconds
            return function(*arguments)
        finally:
            self.until = float("inf")
