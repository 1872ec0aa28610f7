"""A process and all that it starts: limiting their memory and ending them, on any system."""

import contextlib
import secrets
import threading
import time

import psutil

WEIGH_SECONDS, SEARCH_SECONDS = 0.02, 0.25


class Family:
    """Start a process with ``mark`` among its variables, and `adopt` it."""

    def __init__(self) -> None:
        # Children inherit it, so it finds those whose parent has ended.
        self.mark = {f"VOLCOURSE_FAMILY_{secrets.token_hex(8).upper()}": "1"}
        self.outgrown = False
        self._members: set[psutil.Process] = set()
        self._born, self._most, self._ended = float("inf"), float("inf"), threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)

    def adopt(self, pid: int) -> None:
        with contextlib.suppress(psutil.Error):
            head = psutil.Process(pid)
            self._members, self._born = {head}, head.create_time()

    def limit(self, more_bytes: float) -> None:
        """End them all, and set ``outgrown``, once they hold this much more than they do now."""
        self._search()
        self._most = self._bytes() + more_bytes
        if self._watcher.ident is None:
            self._watcher.start()

    def end(self) -> None:
        self._ended.set()
        killed: set[psutil.Process] = set()
        # Again, for those that were started meanwhile.
        while found := (self._search() | self._marked()) - killed:
            for process in found:
                with contextlib.suppress(psutil.Error):
                    process.kill()
            killed |= found
        # Windows cannot remove a folder until those that worked in it are gone.
        deadline = time.monotonic() + 2
        while any(map(_is_alive, killed)) and time.monotonic() < deadline:
            time.sleep(0.005)

    def _watch(self) -> None:
        searched = time.monotonic()
        while not self._ended.wait(WEIGH_SECONDS):
            if time.monotonic() > searched + SEARCH_SECONDS:
                self._search()
                searched = time.monotonic()
            if self._bytes() > self._most:
                self.outgrown = True
                self.end()

    def _search(self) -> set[psutil.Process]:
        found: set[psutil.Process] = set()
        for process in sorted(filter(_is_alive, self._members), key=psutil.Process.create_time):
            if process not in found:
                with contextlib.suppress(psutil.Error):
                    found |= {process, *process.children(recursive=True)}
        self._members = found
        return found

    def _marked(self) -> set[psutil.Process]:
        found = set()
        for pid in psutil.pids():
            with contextlib.suppress(psutil.Error, OSError):
                process = psutil.Process(pid)
                is_younger = process.create_time() >= self._born - 1
                if is_younger and self.mark.keys() & process.environ().keys():
                    found.add(process)
        return found

    def _bytes(self) -> int:
        total = 0
        for process in self._members:
            with contextlib.suppress(psutil.Error):
                memory = process.memory_info()
                # Windows also tells what has been asked for, and is not yet in use.
                total += max(memory.rss, getattr(memory, "private", 0))
        return total


def _is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False
