"""From a fresh clone to a first lesson: python benchmarks/first_start.py COMMIT [COMMIT ...]

Each commit is cloned, and started with empty caches. It needs the network, and Chromium.
"""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from autograde_tests.harness.family import Family

ROOT = Path(__file__).resolve().parents[1]
EMPTY = ("PIP_CACHE_DIR", "UV_CACHE_DIR", "MPLCONFIGDIR", "JUPYTER_CONFIG_DIR", "IPYTHONDIR")


def stages(page: Page, start: "subprocess.Popen[bytes]", port: int) -> Iterator[str]:
    while True:
        if start.poll() is not None:
            sys.exit("run.py start failed.")
        with socket.socket() as client:
            if client.connect_ex(("127.0.0.1", port)) == 0:
                break
        time.sleep(0.2)
    yield "JupyterLab answers"
    page.goto(f"http://127.0.0.1:{port}/lab/tree/01_stylized_facts.ipynb?token=benchmark")
    expect(page.locator("#jp-main-statusbar")).to_contain_text("Idle")
    yield "lesson open"
    cell = page.locator(".jp-CodeCell").first
    cell.locator(".jp-InputPrompt").click()
    page.keyboard.press("Control+Enter")
    expect(cell.locator(".jp-InputPrompt")).to_contain_text("[1]")
    yield "first cell run"


def measure(page: Page, commit: str, scratch: Path) -> None:
    subprocess.run(["git", "clone", "-q", "--no-checkout", ROOT, scratch / "course"], check=True)
    subprocess.run(["git", "checkout", "-q", commit], cwd=scratch / "course", check=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    family = Family()
    env = {**os.environ, **family.mark, "JUPYTER_TOKEN": "benchmark", "PYTHONPATH": ""}
    env |= {name: str(scratch / name) for name in EMPTY}
    began = time.monotonic()
    start = subprocess.Popen(
        [sys.executable, "run.py", "start", "--no-browser", "--port", str(port)],
        cwd=scratch / "course",
        env=env,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    family.adopt(start.pid)
    try:
        for stage in stages(page, start, port):
            print(f"{commit}: {stage} after {time.monotonic() - began:.0f} s", flush=True)
    finally:
        family.end()
        start.wait()


if __name__ == "__main__":
    expect.set_options(timeout=300_000)
    with sync_playwright() as playwright:
        for name in sys.argv[1:]:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            with browser, tempfile.TemporaryDirectory() as folder:
                tab = browser.new_page(viewport={"width": 1280, "height": 2000})
                tab.set_default_timeout(300_000)
                measure(tab, name, Path(folder))
