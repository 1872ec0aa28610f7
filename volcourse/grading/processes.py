"""Getting a fresh process for a student's code, talking to it, and ending it."""

import atexit
import contextlib
import json
import socket
import subprocess
import sys
import tempfile
import threading
from abc import ABC, abstractmethod
from typing import IO, Any, NamedTuple

from autograde_tests.harness.family import Family
from volcourse.errors import CourseError
from volcourse.grading import sandbox
from volcourse.inside import SCRATCH

MAX_REPLY = 32 << 20
START_SECONDS = 300


class Surroundings(NamedTuple):
    """Whether to use the sandbox, the folders to hide in it, and the imports to have ready."""

    sandboxed: bool
    private: tuple[str, ...]
    imports: tuple[str, ...]


class Lost(Exception):
    """The process ran out of time or memory, died, or stopped making sense."""

    def __init__(self, timed_out: bool, outgrown: bool = False) -> None:
        self.timed_out, self.outgrown = timed_out, outgrown


class Process(ABC):
    reader: IO[bytes]
    writer: IO[bytes]

    def ask(self, request: dict[str, Any], seconds: float) -> dict[str, Any]:
        late = threading.Event()

        def give_up() -> None:
            late.set()
            self.interrupt()

        clock = threading.Timer(max(seconds, 0), give_up)
        clock.daemon = True
        clock.start()
        try:
            self.writer.write(json.dumps(request).encode() + b"\n")
            self.writer.flush()
            reply = json.loads(self.reader.readline(MAX_REPLY))
        except (OSError, ValueError, RecursionError):
            reply = None
        finally:
            clock.cancel()
        if late.is_set() or not isinstance(reply, dict):
            raise Lost(late.is_set(), self.outgrown)
        return reply

    @property
    def outgrown(self) -> bool:
        """Whether it was ended for the memory that it took."""
        return False

    def limit_memory(self, megabytes: float) -> None:  # noqa: B027 - a fork limits itself
        """Allow this much more than it has now."""

    @abstractmethod
    def interrupt(self) -> None:
        """Make a blocked `ask` return."""

    def close(self) -> None:
        """End the process and all that it started."""
        self.interrupt()
        for stream in (self.writer, self.reader):
            with contextlib.suppress(OSError):
                stream.close()


class Server:
    """A running `volcourse.inside.server`."""

    def __init__(self, mode: str, surroundings: Surroundings, stdin: Any, stdout: Any) -> None:
        self.scratch = tempfile.TemporaryDirectory(prefix="volcourse-", ignore_cleanup_errors=True)
        self.errors = tempfile.TemporaryFile()  # noqa: SIM115 - closed with the server
        command = [sys.executable, "-P", "-m", "volcourse.inside.server", mode]
        if surroundings.sandboxed:
            # A forking server ends when its socket closes, and must outlive the thread that
            # started it, which is what --die-with-parent watches.
            tied = ["--die-with-parent"] if mode == "once" else []
            command = [*sandbox.bubblewrap(surroundings.private), *tied, *command, "sandboxed"]
        else:
            command.append("open")
        self.family = Family()
        env = sandbox.environment(SCRATCH if surroundings.sandboxed else self.scratch.name)
        if mode == "once" and not surroundings.sandboxed:
            env |= sandbox.lend_fonts(self.scratch.name)
        self.process = subprocess.Popen(
            [*command, *surroundings.imports],
            stdin=stdin,
            stdout=stdout,
            stderr=self.errors,
            cwd=self.scratch.name,
            env=env | self.family.mark,
            start_new_session=True,
        )
        self.family.adopt(self.process.pid)

    def kill(self) -> None:
        self.family.end()

    def complaint(self) -> str:
        self.errors.seek(0)
        return self.errors.read()[-1000:].decode(errors="replace").strip()

    def close(self) -> None:
        self.process.wait()
        self.errors.close()
        self.scratch.cleanup()


class Spawned(Process):
    """A new interpreter. It works everywhere, and spends some seconds on its imports."""

    def __init__(self, surroundings: Surroundings) -> None:
        self.server = Server("once", surroundings, subprocess.PIPE, subprocess.PIPE)
        assert self.server.process.stdin and self.server.process.stdout
        self.writer, self.reader = self.server.process.stdin, self.server.process.stdout

    @property
    def outgrown(self) -> bool:
        return self.server.family.outgrown

    def limit_memory(self, megabytes: float) -> None:
        self.server.family.limit(megabytes * 2**20)

    def interrupt(self) -> None:
        self.server.kill()

    def close(self) -> None:
        super().close()
        self.server.close()


class ForkServer:
    def __init__(self, surroundings: Surroundings) -> None:
        self.control, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self.control.settimeout(START_SECONDS)
        with theirs:
            self.server = Server("fork", surroundings, theirs, subprocess.DEVNULL)
        self.lock, self.imported, self.used = threading.Lock(), set[str](), False
        atexit.register(self.close)

    def tell(self, message: bytes, descriptors: list[int]) -> bytes:
        with self.lock:
            self.used = True
            socket.send_fds(self.control, [message], descriptors)
            return self.control.recv(64)

    def prepare(self, imports: tuple[str, ...]) -> None:
        """Have the server make a lesson's imports, so that no student's process needs to."""
        for statement in (statement for statement in imports if statement not in self.imported):
            with contextlib.suppress(OSError):  # the fork that follows will fail too
                self.tell(statement.encode(), [])
            self.imported.add(statement)

    def close(self) -> None:
        self.control.close()
        if not self.used:  # it may still be loading, and has no children to see to
            self.server.kill()
        self.server.close()


class Forked(Process):
    """A copy of a server that has made its imports already."""

    def __init__(self, server: ForkServer) -> None:
        self.server = server
        self.channel, theirs = socket.socketpair()
        self.reader, self.writer = self.channel.makefile("rb"), self.channel.makefile("wb")
        self.pid = b""
        with theirs, contextlib.suppress(OSError):  # the first `ask` will fail
            self.pid = server.tell(b"fork", [theirs.fileno()])

    def interrupt(self) -> None:
        with contextlib.suppress(OSError):
            self.channel.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        super().close()
        self.channel.close()
        if self.pid:
            with contextlib.suppress(OSError):
                self.server.tell(self.pid, [])


_servers: dict[Surroundings, ForkServer | None] = {}
_servers_lock = threading.Lock()


def warm_up(surroundings: Surroundings) -> ForkServer | None:
    """This process's fork server, started if need be. None where forking does not work."""
    # One server does for every lesson, and for every class that needs no hiding of its own.
    surroundings = Surroundings(surroundings.sandboxed, sandbox.exposed(surroundings.private), ())
    with _servers_lock:
        if surroundings not in _servers:
            # On macOS, forking after NumPy has loaded the system's libraries is not safe.
            _servers[surroundings] = ForkServer(surroundings) if sys.platform == "linux" else None
        return _servers[surroundings]


def start(surroundings: Surroundings, setup: dict[str, Any]) -> Process:
    """A process that has answered ``setup``, and has run no student code."""
    if server := warm_up(surroundings):
        server.prepare(surroundings.imports)
        forked = Forked(server)
        try:
            forked.ask(setup, START_SECONDS)
            return forked
        except Lost:  # the server is gone, or the system allows no namespaces inside the sandbox
            forked.close()
            _servers.update({key: None for key, known in _servers.items() if known is server})
    spawned = Spawned(surroundings)
    try:
        spawned.ask(setup, START_SECONDS)
        spawned.limit_memory(setup["memory_mb"])
        return spawned
    except Lost:
        complaint = spawned.server.complaint()
        spawned.close()
        raise CourseError(f"No process could be started for student code. {complaint}") from None
