"""Installing as users do: in a clean environment, outside the checkout."""

import os
import re
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import helpers as h
from installer import environment, pip_settings
from run import PYTHONS
from volcourse.lessons import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name == "nt", reason="uses bin/")]
# PYTHONUTF8 and PYTHONCOERCECLOCALE stop Python from choosing UTF-8 in spite of the locale.
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def shell(*command, cwd, **env):
    env = {**os.environ, "PYTHONPATH": "", **env}
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=env, capture_output=True)
    printed = (done.stdout + done.stderr).decode(errors="replace")
    assert done.returncode == 0, printed
    return " ".join(printed.split())


def python(version):
    if sys.version.startswith(version):
        return sys.executable
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    found = [*pyenv.glob(f"versions/{version}.*/bin/python"), shutil.which(f"python{version}")]
    return found[0] or pytest.skip(f"needs Python {version}")


@pytest.fixture
def clone(tmp_path):
    """A repository of the files as they are now, committed or not."""
    target = tmp_path / "the course 课程"
    listed = subprocess.check_output(["git", "ls-files", "-co", "--exclude-standard"], cwd=ROOT)
    for name in listed.decode().splitlines():
        if (ROOT / name).is_file():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, target / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "test"]):
        shell("git", *command, cwd=target)
    return target


@pytest.mark.parametrize(
    ("version", "route", "locale"), [("3.11", "wheel", ASCII), ("3.13", "git", {})]
)
def test_an_install_can_start_check_demo_and_make_the_book(clone, tmp_path, version, route, locale):
    home = tmp_path / "my folder 文件夹"
    shell(python(version), "-m", "venv", home / "env", cwd=tmp_path)
    pip = [home / "env/bin/python", "-m", "pip"]
    package = f"git+{clone.rename(tmp_path / 'repository').as_uri()}"
    if route == "wheel":
        shell(*pip, "wheel", "--no-deps", "-w", tmp_path, tmp_path / "repository", cwd=tmp_path)
        package = next(tmp_path.glob("*.whl"))
    shell(*pip, "install", "--quiet", package, cwd=tmp_path)
    shutil.rmtree(tmp_path / "repository")

    def volcourse(*arguments):
        return shell(home / "env/bin/volcourse", *arguments, cwd=home, **locale)

    volcourse("start", "--no-lab")
    (home / "work" / f"{h.NAME}.ipynb").write_bytes(h.as_bytes(h.notebook()))
    assert "Next: Exercise 2.1" in volcourse("check")
    volcourse("demo")
    right = [r for r in h.read_csv(home / "demo-class/marks.csv") if r["name"] == "sample right"]
    assert [row["auto_score"] for row in right] == [row["auto_max"] for row in right] != []
    volcourse("book")
    assert "波动率" in (home / "book" / "glossary.html").read_text("utf-8")

    if shutil.which("bwrap"):  # here the solutions lie among the libraries that students can read
        masters = "__import__('volcourse').__path__[0] + '/content/solutions'"
        peek = h.RIGHT["log_returns"].replace(
            "return 100", f"__import__('os').listdir({masters}); return 100"
        )
        (home / "peek.ipynb").write_bytes(h.as_bytes(h.notebook(log_returns=peek)))
        assert "FileNotFoundError" in volcourse("check", "peek.ipynb")
    shutil.rmtree(home)


def test_run_py_installs_once_and_again_after_an_interruption(clone):
    def start():
        return shell(sys.executable, "run.py", "start", "--no-lab", cwd=clone)

    # An index that nothing answers at: the failure is explained, and the next run recovers.
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        nowhere = {"PIP_INDEX_URL": f"http://127.0.0.1:{closed.getsockname()[1]}/simple"}
        env = {**os.environ, **nowhere, "PIP_CONFIG_FILE": os.devnull, "PIP_RETRIES": "1"}
        command = [sys.executable, "run.py", "start"]
        failed = subprocess.run(command, cwd=clone, env=env, capture_output=True)
    assert failed.returncode == 1
    assert b"Cause: The package index could not be reached" in failed.stderr

    assert "with pip" not in (first := start())
    assert re.search(r"Fetching the packages with uv \(\d+ s\): done", first)
    assert not list(clone.glob(".venv/lib/*/site-packages/*volcourse*.pth"))
    assert "Studying" in shell(clone / ".venv/bin/volcourse", "--help", cwd=clone.parent, **ASCII)
    assert "Installing" not in start()
    (clone / ".venv" / "installed.txt").unlink()
    assert "Installing" in start()
    assert shell("git", "status", "--porcelain", cwd=clone) == ""
    shutil.rmtree(clone)


def test_every_system_has_wheels_for_every_accepted_python(tmp_path):
    shell(sys.executable, "-m", "pip", "install", "--target", tmp_path, environment.UV, cwd=ROOT)
    options, env = pip_settings.for_uv(pip_settings.read([sys.executable, "-m", "pip"]))
    resolve = [tmp_path / "bin/uv", "pip", "compile", "pyproject.toml", *environment.WHEELS_ONLY]
    for system in ("x86_64-pc-windows-msvc", "x86_64-apple-darwin", "aarch64-apple-darwin"):
        for version in PYTHONS:
            target = ["--python-platform", system, "--python-version", version]
            assert "numba==" in shell(*resolve, *options, *target, cwd=ROOT, **env)


@pytest.mark.skipif(shutil.which("bwrap") is None, reason="needs bubblewrap")
def test_a_read_only_install_with_no_home_still_fits(tmp_path):
    shutil.copytree(ROOT / "volref", tmp_path / "volref", ignore=lambda *_: ["__pycache__"])
    script = "import volref; print(volref.__file__, volref.fit(volref.datasets.dem_gbp()).loglik)"
    read_only = ["bwrap", "--ro-bind", "/", "/", "--dev", "/dev", "--remount-ro", "/dev"]
    printed = shell(*read_only, sys.executable, "-c", script, cwd=tmp_path)
    assert printed.startswith(f"{tmp_path}/volref/__init__.py -1106.60788")
