"""From what a failed install printed to its cause and its cure."""

import platform
import re
import sys

MIRROR = "python -m pip config set global.index-url ADDRESS"
# The first that matches is taken: pip ends with "No matching distribution" whatever went wrong.
KNOWN = [
    (
        r"No space left|Errno 28\b|WinError 112\b|quota exceeded",
        "The disk is full.",
        "Free 2 GB.",
    ),
    (
        r"ensurepip is not|No module named '?(venv|ensurepip)",
        "This Python came without its venv module.",
        "On Debian or Ubuntu, run: sudo apt install python{version}-venv",
    ),
    (
        r"Long Path|WinError 206\b|name too long",
        "A path is longer than the system allows.",
        "Move the course to a folder with a shorter path.",
    ),
    (
        r"Permission denied|WinError (5|32)\b|Read-only file system|Operation not permitted",
        "A file could not be written.",
        "Close JupyterLab, and keep the course in a folder that you can write to.",
    ),
    (
        r"Configuration file (could not|contains invalid)",
        "pip's configuration file is damaged.",
        "Correct or delete the file that is named above.",
    ),
    (
        r"CERTIFICATE_VERIFY_FAILED|SSLError|TLS CA certificate",
        "The package index's certificate is not trusted. Some networks use their own.",
        "Ask for your network's certificate, and run: python -m pip config set global.cert FILE",
    ),
    (
        r"ProxyError|proxy URL|SOCKS support",
        "The proxy could not be used.",
        "Correct or remove HTTPS_PROXY, or the proxy that python -m pip config list shows.",
    ),
    (
        r"User for |\b40[13] (Client )?Error|HTTP error 40[13]",
        "The package index refused the request.",
        f"Give its address with your user name and password, or choose another: {MIRROR}",
    ),
    (
        r"DO NOT MATCH THE HASHES|Wheel .* is invalid|BadZipFile",
        "A download was damaged.",
        "Run: python -m pip cache purge",
    ),
    (
        r"connection broken|ConnectionError|timed out|IncompleteRead|too many 5\d\d error",
        "The package index could not be reached, or the connection broke.",
        f"Check your network. If you need a mirror, run: {MIRROR}",
    ),
    (
        r"No matching distribution|ResolutionImpossible",
        "The index has no ready-built version of a package for {bits}-bit Python {version} on "
        "{machine}. The course never compiles one.",
        "Use a 64-bit Python (on Windows, the x64 one). If python -m pip config list shows a "
        "mirror or a constraint, it may be wrong or out of date: change it.",
    ),
]
UNKNOWN = (
    "It is not one that the course knows. The lines above are the installer's own.",
    "Put right what they name, or delete the folder .venv.",
)


class InstallError(Exception):
    """Its text is for the user."""


def explained(printed: str) -> str:
    lines = printed.splitlines()
    # A warning about a connection that then worked is not the cause, so the end is read first.
    ends = ["\n".join(lines[-12:]), printed]
    found = (row[1:] for text in ends for row in KNOWN if re.search(row[0], text))
    cause, cure = next(found, UNKNOWN)
    advice = f"The install failed.\nCause: {cause}\nCure: {cure}\nThen run the same command again."
    facts = {
        "version": f"{sys.version_info[0]}.{sys.version_info[1]}",
        "bits": 64 if sys.maxsize > 2**32 else 32,
        "machine": f"{platform.system()} {platform.machine()}",
    }
    return "\n".join(["", *(line[:400] for line in lines[-6:]), "", advice.format(**facts)])
