"""The students' package: a wheel of ``volref`` and the checks, with no solutions."""

import base64
import csv
import hashlib
import io
import re
from pathlib import Path

import autograde_tests
import volref
from volcourse.files import ROOT, zipped
from volcourse.handout import installer

# The version never moves, since notebooks already handed out have this name in their address.
NAME = "volref-1-py3-none-any.whl"
INFO = "volref-1.dist-info"
# Among the checks: answers written as a student would write them, and the tests that use them.
WITHHELD = re.compile(r"answers|solution|^test_|^conftest", re.IGNORECASE)


def wheel() -> bytes:
    """The same course always gives the same bytes."""
    files = {"volref_installer.py": Path(installer.__file__).read_bytes()}
    for module in (volref, autograde_tests):
        top = Path(str(module.__file__)).parent
        for path in top.rglob("*"):
            name = path.relative_to(top.parent)
            stray = any(part.startswith((".", "__pycache__")) for part in name.parts)
            withheld = module is autograde_tests and any(map(WITHHELD.search, name.parts))
            if path.is_file() and not stray and not withheld:
                files[name.as_posix()] = path.read_bytes()
    return _with_record(dict(sorted(files.items())) | _about())


def _about() -> dict[str, bytes]:
    facts = [
        "Metadata-Version: 2.1",
        "Name: volref",
        "Version: 1",
        "Summary: The library and the checks of a notebook course on volatility modelling",
        "License: MIT",
        "Requires-Python: >={}.{}".format(*installer.PYTHON),
        *(f"Requires-Dist: {name}>={lowest}" for name, lowest in installer.NEEDS.items()),
    ]
    form = "Wheel-Version: 1.0\nGenerator: volcourse\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    notices = [path for path in (ROOT / "LICENSE", ROOT / "docs" / "data.md") if path.is_file()]
    return {
        f"{INFO}/METADATA": "".join(f"{line}\n" for line in facts).encode(),
        f"{INFO}/WHEEL": form.encode(),
        **{f"{INFO}/{path.name}": path.read_bytes() for path in notices},
    }


def _with_record(files: dict[str, bytes]) -> bytes:
    record = io.StringIO()
    rows = csv.writer(record, lineterminator="\n")
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        rows.writerow([name, f"sha256={digest}", len(content)])
    rows.writerow([f"{INFO}/RECORD", "", ""])
    return zipped({**files, f"{INFO}/RECORD": record.getvalue().encode()})
