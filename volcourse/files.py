"""Files that must come to no harm: an interruption never leaves half of one."""

import hashlib
import io
import json
import os
import time
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from volcourse.errors import InUse
from volcourse.systems import IN_USE

_PACKAGE = Path(__file__).resolve().parent
# An installed wheel carries the lessons inside the package, and a checkout beside it.
ROOT = _PACKAGE / "content" if (_PACKAGE / "content").is_dir() else _PACKAGE.parent
# On Windows, a virus scanner or OneDrive holds a new file for a moment.
PAUSES = (0.01, 0.05, 0.2, 0.5)


def write_atomically(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        _replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def _replace(new: Path, path: Path) -> None:
    for pause in (0, *PAUSES):
        time.sleep(pause)
        with suppress(PermissionError):
            new.replace(path)
            return
    raise InUse(f"{path} cannot be replaced. {IN_USE}, and run the command again.")


def write_if_absent(path: Path, content: bytes) -> bool:
    """Write a new file, and say whether it was new. Whatever is there already stays."""
    if path.exists() or path.is_symlink():
        return False
    write_atomically(path, content)
    return True


def write_if_changed(path: Path, content: bytes) -> bool:
    """Write a file unless it holds this already, and say whether it was written."""
    if changed := not path.is_file() or path.read_bytes() != content:
        write_atomically(path, content)
    return changed


def replace_keeping(path: Path, content: bytes, backups: Path) -> Path | None:
    """Write a file. A different one that is there, perhaps edited by hand, is copied first."""
    kept = keep_a_copy(path, backups) if path.exists() and path.read_bytes() != content else None
    write_if_changed(path, content)
    return kept


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes. Those that begin with #! can be run."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            member = zipfile.ZipInfo(name)
            member.create_system = 3  # Unix, for the sake of the permissions
            member.external_attr = (0o100755 if data.startswith(b"#!") else 0o100644) << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def keep_a_copy(path: Path, folder: Path) -> Path:
    """Copy a file into ``folder``, under a name that follows its contents."""
    content = path.read_bytes()
    copy = folder / f"{path.stem}-{hashlib.sha256(content).hexdigest()[:8]}{path.suffix}"
    write_if_absent(copy, content)
    return copy


def read_json(path: Path) -> dict[str, Any]:
    """The contents of one of the course's own records; empty if it is missing or damaged."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}
