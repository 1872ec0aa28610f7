"""Where Windows differs: long paths, reserved names, quoting, and the meaning of its errors."""

import re
import shlex
import sys
from pathlib import Path, PureWindowsPath

WINDOWS = sys.platform == "win32"
LONGEST_PATH = 259
# What a student's own folders and file names are sure of, below their lesson's folder.
ROOM = 150
IN_USE = "Close it in any program that has it open, such as Excel or a browser"


def with_room(folder: Path) -> Path:
    """An absolute folder, spelt so that paths below it may pass Windows's limit."""
    if not WINDOWS or len(str(folder)) + ROOM <= LONGEST_PATH:
        return folder
    name = str(PureWindowsPath(folder))
    if name.startswith("\\\\?\\"):
        return folder
    return Path(f"\\\\?\\UNC{name[1:]}" if name.startswith("\\\\") else f"\\\\?\\{name}")


def unreserved(name: str) -> str:
    """Windows takes ``con`` and the like for devices, even before a dot."""
    device = r"(?i)^(con|prn|aux|nul|(com|lpt)\d)$"
    if WINDOWS:  # only there, so that a name such as con.x keeps its folder on other systems
        device = r"(?i)^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³])(?= *(\.|$))"
    return re.sub(device, r"\1_", name)


def typed(*words: object) -> str:
    """A command as the user would type it. cmd and PowerShell both take double quotes."""
    if not WINDOWS:
        return shlex.join(map(str, words))
    return " ".join(w if re.fullmatch(r"[\w.:/\\-]+", w) else f'"{w}"' for w in map(str, words))


def advice(error: OSError) -> str:
    """What to do about an error whose own words do not say."""
    names = [str(name) for name in (error.filename, error.filename2) if name]
    if WINDOWS and isinstance(error, PermissionError):
        return f"{IN_USE}, and try again."
    if WINDOWS and any(len(name) > LONGEST_PATH - 12 for name in names):  # a folder's is shorter
        return "The path is too long for Windows. Move the folder higher, or shorten its name."
    return ""
