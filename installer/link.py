"""A small wheel that makes an environment import the course from its own folder.

An editable install would do that with a ``.pth`` file. Python 3.11 on Windows misreads one that
holds a non-ASCII path, and Python skips one that iCloud has marked as hidden.
"""

import base64
import hashlib
import os
import zipfile
from pathlib import Path
from typing import Any

PACKAGES = ("volref", "volcourse", "autograde_tests")
STAND_IN = '''\
"""Written by run.py. It puts the package in the course's folder in its own place."""

import os
import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec

course = os.fsdecode({root!r})
spec = PathFinder.find_spec(__name__, [course])
if spec is None:
    raise ImportError(f"The course has left {{course}}. Run python run.py start where it is now.")
sys.modules[__name__] = module_from_spec(spec)
spec.loader.exec_module(sys.modules[__name__])
'''


def wheel(root: Path, project: dict[str, Any], folder: Path) -> Path:
    """``project`` is that table of ``pyproject.toml``."""
    name = f"{project['name']}-{project['version']}"
    metadata = ["Metadata-Version: 2.1", f"Name: {project['name']}"]
    metadata += [f"Version: {project['version']}"]
    metadata += [f"Requires-Dist: {needed}" for needed in project["dependencies"]]
    for extra, more in project["optional-dependencies"].items():
        metadata += [f"Provides-Extra: {extra}"]
        metadata += [f"Requires-Dist: {needed}; extra == '{extra}'" for needed in more]
    scripts = [f"{command} = {function}" for command, function in project["scripts"].items()]
    about = {
        "METADATA": metadata,
        "WHEEL": ["Wheel-Version: 1.0", "Root-Is-Purelib: true", "Tag: py3-none-any"],
        "entry_points.txt": ["[console_scripts]", *scripts],
    }
    files = {f"{p}/__init__.py": STAND_IN.format(root=os.fsencode(root)) for p in PACKAGES}
    files |= {f"{name}.dist-info/{file}": "\n".join([*rows, ""]) for file, rows in about.items()}
    record = f"{name}.dist-info/RECORD"
    files[record] = "".join(_recorded(*file) for file in files.items()) + f"{record},,\n"

    path = folder / f"{name}-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as archive:
        for file, text in files.items():
            archive.writestr(file, text)
    return path


def _recorded(file: str, text: str) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(text.encode()).digest()).rstrip(b"=")
    return f"{file},sha256={digest.decode()},{len(text.encode())}\n"


def remove_path_files(environment: Path) -> None:
    """That of an earlier, editable install can keep the environment's Python from starting."""
    for packages in ("Lib/site-packages", "lib/*/site-packages"):
        for path in environment.glob(f"{packages}/*volcourse.pth"):
            path.unlink()
