"""Makes the course importable in a running kernel. It travels inside the students' package.

The host's own packages are never touched. The course, and whatever it needs that the host lacks,
go into one folder at the end of ``sys.path``. This file uses only the standard library, and any
Python from 3.8 can read it. Notebooks already handed out call `install`, so keep its arguments.
"""

from __future__ import annotations

import hashlib
import importlib
import json
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from importlib import metadata
from pathlib import Path

PYTHON = (3, 11)
# The lowest version of each. IPython is the kernel's own, and sliders can do without ipywidgets.
NEEDS = {
    "arch": "8",
    "cloudpickle": "2.2",
    "matplotlib": "3.9",
    "numba": "0.60",
    "numpy": "2.0",
    "pandas": "2.2",
    "psutil": "5.9.4",
    "python-calamine": "0.3",
    "rich": "13.7",
    "scikit-learn": "1.5",
    "scipy": "1.15",
    "statsmodels": "0.14.4",
    "threadpoolctl": "3.1",
}


class CannotInstall(RuntimeError):
    """IPython shows only the message."""

    def _render_traceback_(self) -> list[str]:
        return str(self).split("\n")


def edition_of(package: bytes) -> str:
    return hashlib.sha256(package).hexdigest()[:12]


def install(package: Path, edition: str, home: Path) -> None:
    """``edition`` is that of the package which was made with the notebook."""
    if sys.version_info[:2] < PYTHON:
        raise CannotInstall(
            f"The course needs Python {PYTHON[0]}.{PYTHON[1]} or later, and this is "
            f"{sys.version.split()[0]}. Choose a newer kernel or runtime."
        )
    have, found = installed(), edition_of(package.read_bytes())
    # What was added fits only these versions, and several kernels may share one home.
    host = [found, sys.version, sysconfig.get_platform(), [have.get(name) for name in NEEDS]]
    folder = home / edition_of(repr(host).encode())
    if not folder.is_dir():
        print("Installing the course. This can take a minute.", flush=True)
        try:
            added = _fill(folder, package, have)
        except zipfile.BadZipFile:
            raise CannotInstall(f"{package} is damaged. Delete it, and get it again.") from None
        except OSError as error:
            raise CannotInstall(f"The course could not be written to {home}: {error}") from None
        print(f"Added {', '.join(['the course', *added])}. Nothing was replaced.")
        for name, lowest in NEEDS.items():
            if name in have and numbers(have[name]) < numbers(lowest):
                print(f"Some cells may fail: {name} is {have[name]} here, and {lowest} is needed.")
    if found != edition and package.parent == home:
        package.unlink(missing_ok=True)  # the address may be behind; ask it again next time
    elif found != edition:
        print(f"{package.name} was not made with this notebook. If a check is missing, replace it.")
    sys.path.append(str(folder))
    importlib.invalidate_caches()


def installed() -> dict[str, str]:
    """Each package's version. Of two copies, the one that Python would import."""
    have: dict[str, str] = {}
    for distribution in metadata.distributions():
        facts = distribution.metadata
        if facts and "Name" in facts and "Version" in facts:
            have.setdefault(_plain(facts["Name"]), facts["Version"])
    return have


def numbers(version: str) -> list[int]:
    return [int(number) for number in [*re.findall(r"\d+", version), "0", "0", "0"][:3]]


def _plain(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def _fill(folder: Path, package: Path, have: dict[str, str]) -> list[str]:
    """The folder appears whole or not at all. Returns the other packages that were added."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        new = Path(scratch, "new")
        with zipfile.ZipFile(package) as archive:
            archive.extractall(new)
        added = _absent(have, Path(scratch))
        if added:
            _pip("--no-deps", "--no-compile", "--target", str(new), *added)
        try:
            new.rename(folder)
        except OSError:
            if not folder.is_dir():  # else another notebook has just made it
                raise
    return [pin.replace("==", " ") for pin in added]


def _absent(have: dict[str, str], scratch: Path) -> list[str]:
    """What pip would add, if it had to keep every version that is here."""
    missing = [f"{name}>={lowest}" for name, lowest in NEEDS.items() if name not in have]
    if not missing:
        return []
    pins, report = scratch / "pins.txt", scratch / "report.json"
    lines = (f"{name}=={version}" for name, version in have.items())
    usual = r"[a-z\d][a-z\d-]*==(\d+!)?\d+(\.\d+)*((a|b|rc|\.post|\.dev)\d+)*(\+[a-z\d.]+)?"
    pins.write_text("\n".join(line for line in lines if re.fullmatch(usual, line)), "utf-8")
    _pip("--dry-run", "--constraint", str(pins), "--report", str(report), *missing)
    chosen = [item["metadata"] for item in json.loads(report.read_bytes())["install"]]
    return sorted(f"{c['name']}=={c['version']}" for c in chosen if _plain(c["name"]) not in have)


def _pip(*arguments: str) -> None:
    options = ["--quiet", "--no-input", "--no-user", "--only-binary", ":all:", "--retries", "2"]
    done = subprocess.run(
        [sys.executable, "-m", "pip", "install", *options, *arguments],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env={**os.environ, "PIP_DISABLE_PIP_VERSION_CHECK": "1", "PYTHONUTF8": "1"},
    )
    if done.returncode:
        absent = ", ".join(sorted(NEEDS.keys() - installed().keys()))
        said = "\n".join(done.stderr.strip().splitlines()[-8:])
        raise CannotInstall(
            f"pip could not add {absent}. Nothing was changed. It said:\n\n{said}\n\n"
            "This step needs the internet (in Kaggle, turn it on in the notebook's settings), and "
            "pip 22.2 or later.\nOn a JupyterHub, you can ask its administrator for these packages."
        )
