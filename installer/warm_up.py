"""Compiles the libraries after an install, at the lowest priority. It may be ended at any moment.

The grader's sandbox cannot store what it compiles, so without this it would compile on every run.
"""

import compileall
import re
import sys
import sysconfig
from importlib import import_module
from pathlib import Path

import psutil

# What the first cell of a lesson waits for comes first.
FIRST = ["ipykernel.kernelapp", "volref", "volref.plots", "autograde_tests.harness.notebook"]


def main(done: Path) -> None:
    psutil.Process().nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))
    for name in [*FIRST, "matplotlib.pyplot", "arch"]:
        import_module(name)
    volref = import_module("volref")
    volref.fit(volref.datasets.dem_gbp())
    packages = sysconfig.get_path("purelib")
    compileall.compile_dir(packages, quiet=2, rx=re.compile(r"-packages.*[\\/]tests[\\/]"))
    done.touch()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
