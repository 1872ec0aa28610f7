"""What a student's code can see: the command and the environment that it runs under."""

import os
import shutil
import site
import subprocess
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from volcourse.files import ROOT
from volcourse.inside import LIBRARY_COPY, SCRATCH, SYSTEM, landlock

NOBODY = "65534"


def _package(name: str) -> Path:
    """The course's three packages lie side by side, however it was installed."""
    return Path(__file__).resolve().parents[2] / name


def _import_paths() -> list[str]:
    own = [str(_package(name).parent) for name in ("volref", "autograde_tests", "volcourse")]
    user = [site.getusersitepackages()] if site.ENABLE_USER_SITE else []
    installed = {*site.getsitepackages(), *user}
    return list(dict.fromkeys([*own, *(path for path in sys.path if path in installed)]))


def environment(scratch: str) -> dict[str, str]:
    """Nothing of the instructor's environment but what Python needs in order to start."""
    needed = ("SYSTEMROOT", "WINDIR", "LD_LIBRARY_PATH", "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
    return {
        **{name: os.environ[name] for name in needed if name in os.environ},
        **dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP"), scratch),
        **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
        "PATH": os.environ.get("PATH", "") if sys.platform == "win32" else os.defpath,
        "PYTHONPATH": os.pathsep.join(_import_paths()),
        "PYTHONHASHSEED": "0",
        "PYTHONUTF8": "1",
        "MPLBACKEND": "agg",
        "PIP_NO_INDEX": "1",
    }


@cache
def _font_lists() -> dict[str, bytes]:
    import matplotlib.font_manager  # which makes the list, if this user has none yet

    lists = Path(matplotlib.get_cachedir()).glob("fontlist-*.json")
    return {path.name: path.read_bytes() for path in lists}


def lend_fonts(scratch: str) -> dict[str, str]:
    """Copy in Matplotlib's list of fonts, which takes seconds to make. Returns where, for it."""
    folder = Path(scratch, ".matplotlib")
    folder.mkdir()
    for name, content in _font_lists().items():
        (folder / name).write_bytes(content)
    return {"MPLCONFIGDIR": str(folder)}


def _shown() -> set[Path]:
    checks, course = _package("autograde_tests"), _package("volcourse")
    shown = {Path(path) for path in [*SYSTEM, sys.prefix, sys.base_prefix]}
    shown |= {Path(sys.prefix).resolve(), Path(sys.base_prefix).resolve()}
    shown |= {Path(path) for path in _import_paths() if Path(path).name.endswith("-packages")}
    shown |= {_package("volref"), checks / "__init__.py", checks / "harness"}
    return shown | {course / "__init__.py", course / "inside"}


def exposed(folders: Iterable[str | Path]) -> tuple[str, ...]:
    """Those of these folders that lie inside something which the sandbox must show."""
    shown, paths = _shown(), {Path(folder).resolve() for folder in folders}
    return tuple(
        sorted(str(p) for p in paths - shown if p.is_dir() and shown.intersection(p.parents))
    )


def bubblewrap(private: tuple[str, ...] = ()) -> list[str]:
    """The start of a command that sees Python and the libraries, read-only, and nothing else.

    The ``private`` folders, the home folder, the lessons and the checks stay hidden even where
    they lie inside something that Python needs.
    """
    own = [ROOT, _package("autograde_tests"), _package("volcourse"), Path.home()]
    shown, hidden = _shown(), set(map(Path, exposed([*own, *private])))

    command = [shutil.which("bwrap") or "bwrap", "--unshare-all", "--unshare-user", "--new-session"]
    command += ["--uid", NOBODY, "--gid", NOBODY, "--cap-drop", "ALL"]
    command += ["--proc", "/proc", "--dev", "/dev", "--tmpfs", SCRATCH, "--tmpfs", LIBRARY_COPY]
    # Shallow paths go first, so that a deeper one can hide, or show again, a part of them.
    for path in sorted(shown | hidden, key=lambda path: (len(path.parts), path)):
        name = str(path)
        command += ["--tmpfs", name] if path in hidden else ["--ro-bind-try", name, name]
    for name in [*sorted(map(str, hidden)), "/dev", "/"]:
        command += ["--remount-ro", name]
    return [*command, "--chdir", SCRATCH]


@cache
def why_unavailable() -> str | None:
    """None if the sandbox starts on this machine; otherwise the reason."""
    if sys.platform != "linux":
        return "this system has none"
    if shutil.which("bwrap") is None:
        return "bubblewrap (bwrap) is not installed"
    command = [*bubblewrap(), sys.executable, "-P", "-c", "import volcourse.inside"]
    try:
        trial = subprocess.run(command, env=environment(SCRATCH), capture_output=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired) as error:
        return f"bubblewrap cannot start ({error})"
    reason = trial.stderr.decode(errors="replace").strip()[-200:]
    return f"bubblewrap cannot start ({reason})" if trial.returncode else None


def remedy(reason: str) -> str:
    if sys.platform != "linux":
        return "The sandbox needs Linux: grade there, in a virtual machine if need be."
    if "not installed" in reason:
        return "Install it, as with: sudo apt install bubblewrap."
    return (
        "The usual cause is that this system refuses user namespaces to ordinary programs. On "
        "Ubuntu 24.04 and later AppArmor does that: allow them until the next restart with "
        "sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0. In a container, grade on the "
        "host instead. The instructor's guide has a lasting cure."
    )


def warning() -> str | None:
    if (reason := why_unavailable()) is None:
        return None
    risk = "and could read or change your files, this class included"
    if landlock.version():
        risk = "but Landlock keeps it from your files, and its time and memory are limited"
    return (
        f"No sandbox: {reason}. {remedy(reason)} Student code runs with your rights, {risk}. "
        "To refuse instead, use --require-sandbox."
    )
