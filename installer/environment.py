"""The course's own Python environment: where it is, and bringing it up to date."""

import hashlib
import os
import sqlite3
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from installer import link, pip_settings
from installer.failures import InstallError, explained
from installer.progress import Failed, run

WINDOWS = sys.platform == "win32"
UV = "uv>=0.11,<1"
WHEELS_ONLY = ("--only-binary", ":all:")
# The packages' own paths take the rest of the 260 characters that Windows allows.
DEEPEST_ON_WINDOWS = 90
# What the stamp says until an install is complete.
NEW, CHANGING = "new", "changing"


def location(root: Path, windows: bool = WINDOWS) -> Path:
    """``.venv``, unless Windows could not reach the files in it."""
    beside = root / ".venv"
    if not windows or len(str(root)) <= DEEPEST_ON_WINDOWS or (beside / "installed.txt").exists():
        return beside
    local = Path(os.environ.get("LOCALAPPDATA") or Path.home())
    return local / "volcourse" / _short_name(root)


def _short_name(root: Path) -> str:
    return hashlib.sha256(bytes(root)).hexdigest()[:8]


class Environment:
    def __init__(self, root: Path) -> None:
        self.root, self.folder = root, location(root)
        self.python = self.folder / ("Scripts/python.exe" if WINDOWS else "bin/python")
        self.pip = [str(self.python), "-m", "pip", "--disable-pip-version-check", "--no-input"]
        self.stamp, self.warm = self.folder / "installed.txt", self.folder / "warm.txt"

    def install(self, dev: bool) -> None:
        """Do nothing if all is there. ``dev`` adds what the tests need."""
        settings = (self.root / "pyproject.toml").read_bytes()
        # The path is part of the stamp, since an environment does not survive being moved.
        wanted = hashlib.sha256(settings + bytes(self.root)).hexdigest()
        stamp = self.stamp.read_text("utf-8") if self.stamp.exists() else ""
        if stamp in (f"{wanted} dev", f"{wanted} dev" if dev else wanted) and self._has_python():
            return
        project = tomllib.loads(settings.decode())["project"]
        needed = project["dependencies"] + project["optional-dependencies"]["dev"] * dev
        if hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(errors="replace")
        shown = ".venv" if self.folder.parent == self.root else self.folder
        try:
            with self.locked(), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
                print(f"Installing the course into {shown}. This happens once.", flush=True)
                self._create(stamp)
                self._fill(needed, link.wheel(self.root, project, Path(scratch)))
                self.stamp.write_text(f"{wanted} dev" if dev else wanted, "utf-8")
        except (Failed, OSError, sqlite3.Error) as error:
            raise InstallError(explained(str(error))) from None

    @contextmanager
    def locked(self) -> Iterator[None]:
        """One install at a time. SQLite has the standard library's only lock for every system."""
        path = Path(tempfile.gettempdir(), f"volcourse-{_short_name(self.root)}.lock")
        with closing(sqlite3.connect(path, timeout=0)) as lock:
            try:
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                    raise InstallError("Another window is installing. Wait for it.") from None
            yield

    def _has_python(self) -> bool:
        """An environment is of no use once the Python that made it has been removed."""
        with suppress(OSError):
            for line in (self.folder / "pyvenv.cfg").read_bytes().splitlines():
                key, _, value = os.fsdecode(line).partition("=")
                if key.strip() == "home":
                    return self.python.exists() and Path(value.strip()).exists()
        return False

    def _create(self, stamp: str) -> None:
        # A first install that failed is begun afresh, since the cure may be another Python.
        # Any other environment may hold packages that the user added, and is kept.
        fresh = stamp == NEW or not self.folder.exists()
        self.folder.mkdir(parents=True, exist_ok=True)
        self.warm.unlink(missing_ok=True)
        link.remove_path_files(self.folder)
        inside = Path(sys.prefix).resolve() == self.folder.resolve()
        try:
            if (fresh and not inside) or not (self._has_python() and self._has_pip()):
                for old in self.python.parent.glob("python*"):
                    if not old.exists():  # a link to a Python that is gone
                        old.unlink()
                clear = ["--clear"] * (fresh and not inside)
                command = [sys.executable, "-I", "-m", "venv", *clear, str(self.folder)]
                run("Making an environment", command)
        finally:
            self.stamp.write_text(NEW if fresh else CHANGING, "utf-8")

    def _has_pip(self) -> bool:
        command = [str(self.python), "-I", "-c", "import pip"]
        return subprocess.run(command, capture_output=True).returncode == 0

    def _fill(self, needed: list[str], course: Path) -> None:
        def install_with(name: str, command: list[str], env: dict[str, str]) -> None:
            run(f"Fetching the packages with {name}", [*command, *WHEELS_ONLY, *needed], env)
            run("Adding the course", [*command, "--no-deps", "--force-reinstall", str(course)], env)

        # Bytecode is left to `warming_up`.
        pip = [*self.pip, "install", "--no-compile", "--progress-bar", "off"]
        try:
            run("Fetching uv, a fast installer", [*pip, *WHEELS_ONLY, "--retries", "1", UV])
            options, env = pip_settings.for_uv(pip_settings.read(self.pip))
            uv = [str(self.python.with_stem("uv")), "pip", "install", "--python", str(self.python)]
            install_with("uv", [*uv, *options], env)
        except (Failed, OSError):
            print("  uv could not do it, so pip will. That takes longer.", flush=True)
            install_with("pip", pip, {})

    @contextmanager
    def warming_up(self) -> Iterator[None]:
        """While a command runs, use idle time for what would slow later ones, until it is done."""
        if self.warm.exists():
            yield
            return
        script = Path(__file__).with_name("warm_up.py")
        helper = subprocess.Popen(
            [str(self.python), "-P", str(script), str(self.warm)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        try:
            yield
        finally:
            helper.kill()
            helper.wait()
