"""Set up the course on first use, then run a command: python run.py start | demo | test | ..."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PYTHONS = ("3.11", "3.12", "3.13")


def require_python() -> None:
    version = f"{sys.version_info[0]}.{sys.version_info[1]}"
    if version not in PYTHONS:
        command = f"py -{PYTHONS[-1]}" if os.name == "nt" else f"python{PYTHONS[-1]}"
        sys.exit(
            f"The course needs Python {', '.join(PYTHONS[:-1])} or {PYTHONS[-1]}, and this is "
            f"{version}. Install {PYTHONS[-1]} beside it, and run: {command} run.py start"
        )


def main(arguments: list) -> int:
    require_python()
    # Only now, since an older Python could not read it.
    sys.path.insert(0, str(ROOT))
    from installer import Environment, InstallError

    testing, environment = arguments[:1] == ["test"], Environment(ROOT)
    try:
        environment.install(dev=testing)
    except InstallError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("\nThe install was stopped. Run the same command again to finish it.")
    command = (
        ["pytest", "-n", "auto", "--dist", "loadgroup", *arguments[1:]]
        if testing
        else ["volcourse", *arguments]
    )
    with environment.warming_up():
        # -P: a numpy.py or volref.py in the current folder must not replace the real one.
        child = subprocess.Popen(
            [str(environment.python), "-P", "-m", *command], cwd=ROOT if testing else None
        )
        while True:
            try:
                return child.wait()
            except KeyboardInterrupt:  # the child gets it too, and decides when to stop
                continue


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
