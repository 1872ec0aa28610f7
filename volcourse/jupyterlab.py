"""Starting JupyterLab on a folder, with this interpreter as its kernel."""

import json
import os
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from volcourse.files import write_if_changed
from volcourse.kernel import write_kernelspec
from volcourse.workspace import OWN, WELCOME

# The welcome page opens as a page, not as its source. nbgrader's menus are for instructors, and
# its server extensions complain when there is no class.
NBGRADER_PARTS = ["assignment_list", "course_list", "formgrader", "validate_assignment"]
STUDENT_SETTINGS = {
    "settings/overrides.json": {
        "@jupyterlab/docmanager-extension:plugin": {
            "defaultViewers": {"markdown": "Markdown Preview"}
        }
    },
    "labconfig/page_config.json": {
        "disabledExtensions": {
            "@jupyter/nbgrader": True,
            "@jupyterlab/apputils-extension:announcements": True,
        }
    },
    "jupyter_server_config.json": {
        "ServerApp": {
            "jpserver_extensions": {
                f"nbgrader.server_extensions.{part}": False for part in NBGRADER_PARTS
            }
        }
    },
}


def for_student(folder: Path, *, browser: bool, port: int | None) -> int:
    return _run(folder.resolve(), f"/lab/tree/{WELCOME}", STUDENT_SETTINGS, browser, port)


def for_instructor(folder: Path, *, browser: bool, port: int | None) -> int:
    return _run(folder.resolve(), "/formgrader/gradebook", {}, browser, port)


def _run(folder: Path, page: str, settings: dict[str, Any], browser: bool, port: int | None) -> int:
    """Until the user stops it. The settings stay in the folder, and change no other Jupyter."""
    own = folder / OWN
    write_kernelspec(own)
    for name, content in settings.items():
        write_if_changed(own / name, json.dumps(content).encode())
    env = dict(os.environ, PYTHONUTF8="1")
    scripts = sysconfig.get_path("scripts")
    for name, first in [("JUPYTER_PATH", own), ("JUPYTER_CONFIG_PATH", own), ("PATH", scripts)]:
        env[name] = os.pathsep.join(filter(None, [str(first), env.get(name)]))
    options = [
        f"--ServerApp.root_dir={folder}",
        f"--LabApp.default_url={page}",
        f"--LabApp.app_settings_dir={own / 'settings'}",
        f"--LabApp.workspaces_dir={own / 'workspaces'}",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        *([] if browser else ["--no-browser"]),
        *([] if port is None else [f"--port={port}"]),
        *(["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
    ]
    command = [sys.executable, "-P", "-m", "jupyterlab", *options]
    lab = subprocess.Popen(command, cwd=folder, env=env)
    signal.signal(signal.SIGTERM, lambda *_: lab.terminate())
    while True:
        try:
            return lab.wait()
        except KeyboardInterrupt:  # JupyterLab gets it too, and asks whether to stop
            continue
