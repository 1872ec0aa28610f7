"""The files in a zip or a folder, without unpacking anything to disk."""

import io
import os
import re
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from volcourse.errors import CourseError
from volcourse.grading.submission import MAX_BYTES
from volref.files.text import decode_text

MAX_TOTAL_BYTES = 4 << 30
MAX_FILES = 20_000
MAX_INNER_BYTES = 200 << 20
MAX_INNER_FILES = 500
MAX_NESTING = 2
LITTER = {"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini"}
ZIP_ERRORS = (zipfile.BadZipFile, RuntimeError, NotImplementedError, EOFError, zlib.error, OSError)


class Refused(CourseError):
    """An archive or a file that will not be opened."""


@dataclass(frozen=True)
class Entry:
    parts: tuple[str, ...]
    read: Callable[[], bytes]

    @property
    def name(self) -> str:
        return "/".join(self.parts)


@contextmanager
def opened(source: Path) -> Iterator[list[Entry]]:
    """What a download holds, less the litter that operating systems and Jupyter add."""
    if source.is_dir():
        yield _from_folder(source)
    elif not source.exists():
        raise CourseError(f"There is nothing at {source}.")
    elif source.suffix.lower() == ".ipynb":
        yield [Entry((source.name,), partial(_read_file, source))]
    else:
        with _zip(source, source.name) as archive:
            yield _from_zip(archive, source.name, MAX_TOTAL_BYTES, MAX_FILES)


def unpacked(entry: Entry, depth: int = 0) -> Iterator[Entry]:
    """The entry itself, or, if it is a zip, the files inside it."""
    if not entry.name.lower().endswith(".zip"):
        yield entry
        return
    if depth >= MAX_NESTING:
        raise Refused(f"{entry.name} has zips nested more than {MAX_NESTING} deep.")
    archive = _zip(io.BytesIO(entry.read()), entry.name)
    # Each level may hold a tenth of the one above, so nesting cannot multiply the limits.
    share = 10**depth
    inside = _from_zip(archive, entry.name, MAX_INNER_BYTES // share, MAX_INNER_FILES // share)
    if sum(inner.name.lower().endswith(".zip") for inner in inside) > 5:
        raise Refused(f"{entry.name} holds more than 5 zips.")
    for inner in inside:
        yield from unpacked(Entry((*entry.parts, *inner.parts), inner.read), depth + 1)


def _zip(source: Path | io.BytesIO, name: str) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(source)
    except (*ZIP_ERRORS, ValueError) as error:
        raise Refused(f"{name} cannot be read as a zip: {error}.") from None


def _is_litter(parts: tuple[str, ...]) -> bool:
    return any(part in LITTER or part.startswith(".") for part in parts)


def _from_zip(archive: zipfile.ZipFile, name: str, max_bytes: int, max_files: int) -> list[Entry]:
    members = archive.infolist()
    if len(members) > max_files:
        raise Refused(f"{name} holds more than {max_files} files.")
    # zipfile never reads past a member's stated size, so the stated sizes can be trusted.
    if sum(member.file_size for member in members) > max_bytes:
        raise Refused(f"{name} unpacks to more than {max_bytes >> 20} MB.")
    entries = []
    for member, path in zip(members, _names(members), strict=True):
        parts = tuple(part for part in path.split("/") if part not in ("", "."))
        if ".." in parts or re.match(r"/|[A-Za-z]:/", path):
            raise Refused(f"{name} has a path that leaves its folder: {path[:200]!r}.")
        if parts and not path.endswith("/") and not _is_litter(parts):
            entries.append(Entry(parts, partial(_read_member, archive, member, path)))
    return entries


def _names(members: list[zipfile.ZipInfo]) -> list[str]:
    """Without the UTF-8 flag, names are in whatever encoding the archive's maker used."""

    def raw(member: zipfile.ZipInfo) -> bytes | None:
        return None if member.flag_bits & 0x800 else member.orig_filename.encode("cp437")

    # Decoded together, since one short name says little about its encoding.
    unflagged = [name.replace(b"\n", b" ") for name in map(raw, members) if name is not None]
    decoded = iter(decode_text(b"\n".join(unflagged).replace(b"\0", b"_")).split("\n"))
    names = [member.filename if raw(member) is None else next(decoded) for member in members]
    return [name.replace("\\", "/") for name in names]


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, path: str) -> bytes:
    _vet(path, member.file_size, stat.S_ISLNK(member.external_attr >> 16))
    try:
        with archive.open(member) as file:
            return file.read(MAX_BYTES)
    except ZIP_ERRORS as error:
        raise Refused(f"{path} cannot be unpacked: {error}.") from None


def _read_file(path: Path) -> bytes:
    _vet(path.name, path.lstat().st_size, not stat.S_ISREG(path.lstat().st_mode))
    return path.read_bytes()


def _vet(name: str, size: int, is_link: bool) -> None:
    if is_link:
        raise Refused(f"{name} is a link, not a file.")
    if size > MAX_BYTES:
        raise Refused(f"{name} is larger than {MAX_BYTES >> 20} MB.")


def _from_folder(folder: Path) -> list[Entry]:
    entries = []
    for top, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not _is_litter((name,)))
        links = [name for name in folders if Path(top, name).is_symlink()]
        for path in (Path(top, name) for name in sorted(names + links) if not _is_litter((name,))):
            parts = tuple(decode_text(os.fsencode(p)) for p in path.relative_to(folder).parts)
            entries.append(Entry(parts, partial(_read_file, path)))
        if len(entries) > MAX_FILES:
            raise Refused(f"{folder} holds more than {MAX_FILES} files.")
    return entries
