"""Running one step of an install, while showing that it is alive and what it is doing."""

import os
import shutil
import subprocess
import sys
import threading
import time

# Between two reports: in a terminal, where each replaces the last, and in a log.
TERMINAL_SECONDS, LOG_SECONDS = 0.2, 5.0


class Failed(Exception):
    """Its text is all that the step printed."""


def run(title: str, command: list[str], env: dict[str, str] | None = None) -> None:
    terminal, began, lines = sys.stdout.isatty(), time.monotonic(), list[str]()
    width = shutil.get_terminal_size().columns - 1

    def report(news: str, end: str) -> None:
        text = f"  {title} ({time.monotonic() - began:.0f} s): {news}"[:width]
        print(text.ljust(width * terminal), end=end, flush=True)

    env = {**os.environ, "PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1", **(env or {})}
    # With the course's folder on that path, pip would take its packages for installed ones.
    env.pop("PYTHONPATH", None)
    step = subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=env,
        encoding="utf-8",
        errors="replace",
    )

    def listen() -> None:
        for line in step.stdout or []:
            if line.strip():
                lines.append(line.rstrip())

    listener = threading.Thread(target=listen, daemon=True)
    listener.start()
    try:
        while listener.is_alive():
            report(lines[-1].strip() if lines else "working", "\r" if terminal else "\n")
            listener.join(TERMINAL_SECONDS if terminal else LOG_SECONDS)
    except KeyboardInterrupt:
        step.kill()
        raise
    finally:
        step.wait()
    report("failed" if step.returncode else "done", "\n")
    if step.returncode:
        raise Failed("\n".join(lines))
