"""What run.py does before a command, with no network. `test_install.py` has the real installs."""

import os
import re
import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from importlib import metadata

import pytest
import yaml

import run as front_door
from installer import Environment, InstallError, environment, failures, link, pip_settings, progress
from volcourse.lessons import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def test_the_accepted_pythons_are_those_that_are_promised_and_tested():
    for page in ("README.md", "docs/studying.md"):
        named = re.search(
            r"Python (3\.\d+(?:, 3\.\d+)* or 3\.\d+)", (ROOT / page).read_text("utf-8")
        )
        assert tuple(re.findall(r"3\.\d+", named[1])) == front_door.PYTHONS
    jobs = yaml.safe_load((ROOT / ".github/workflows/tests.yml").read_bytes())["jobs"]
    assert tuple(jobs["quick"]["strategy"]["matrix"]["python"]) == front_door.PYTHONS


@pytest.mark.parametrize("minor", [10, 14])
def test_another_python_is_refused_with_the_cure(monkeypatch, minor):
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"3\.13 run\.py start"):
        patch.setattr(sys, "version_info", (3, minor, 0))
        front_door.main(["start"])


def test_the_environment_finds_the_course_with_no_path_file(tmp_path):
    course = tmp_path / "it's my 课程"
    for package in link.PACKAGES:
        (course / package).mkdir(parents=True)
        (course / package / "__init__.py").write_text(f"NAME = {package!r}")
    (course / "volcourse/__main__.py").write_text("from volref import NAME; print(NAME)")
    packages = tmp_path / "packages"
    with zipfile.ZipFile(link.wheel(course, PROJECT, tmp_path)) as wheel:
        assert not any(name.endswith(".pth") for name in wheel.namelist())
        wheel.extractall(packages)
    env = {**os.environ, "PYTHONPATH": str(packages), "LC_ALL": "C", "PYTHONUTF8": "0"}
    command = [sys.executable, "-S", "-P", "-m", "volcourse"]
    assert subprocess.check_output(command, env=env).strip() == b"volref"
    (installed,) = metadata.distributions(path=[str(packages)])
    assert [r for r in installed.requires if "extra ==" not in r] == PROJECT["dependencies"]
    assert installed.entry_points["volcourse"].value == "volcourse.cli:main"

    course.rename(tmp_path / "moved")
    assert b"The course has left" in subprocess.run(command, env=env, capture_output=True).stderr


def test_on_windows_a_deep_folder_gets_its_environment_elsewhere(tmp_path, monkeypatch):
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Local"))
    deep, other = tmp_path / ("a" * 90), tmp_path / ("b" * 90)
    places = {environment.location(root, windows=True) for root in (deep, other)}
    assert [place.parent for place in places] == [tmp_path / "Local/volcourse"] * 2
    assert environment.location(deep, windows=False) == deep / ".venv"
    (deep / ".venv").mkdir(parents=True)
    (deep / ".venv/installed.txt").touch()
    assert environment.location(deep, windows=True) == deep / ".venv"


def test_uv_gets_the_settings_that_pip_would_use(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    (tmp_path / "pip.conf").write_text(
        "[global]\nindex-url = http://127.0.0.1/all\ncert = file.pem\ntimeout = 90.5\n"
        "extra-index-url =\n  http://127.0.0.1/a\n  http://127.0.0.1/b\ntrusted-host = 127.0.0.1\n"
        "[install]\nindex_url = http://me:secret@127.0.0.1/mirror\n[download]\nno-index = yes\n"
    )
    monkeypatch.setenv("PIP_CONFIG_FILE", str(tmp_path / "pip.conf"))
    monkeypatch.setenv("PIP_CERT", "my own.pem")
    options, env = pip_settings.for_uv(pip_settings.read([sys.executable, "-m", "pip"]))
    assert env["UV_DEFAULT_INDEX"] == "http://me:secret@127.0.0.1/mirror"
    assert env["UV_INDEX"] == "http://127.0.0.1/a http://127.0.0.1/b"
    assert (env["SSL_CERT_FILE"], env["UV_INSECURE_HOST"]) == ("my own.pem", "127.0.0.1")
    assert env["UV_HTTP_TIMEOUT"] == "90"
    assert "--no-index" not in options


@pytest.fixture
def steps(tmp_path, monkeypatch):
    """An environment that is there, and the steps taken on it. Those in ``failing`` fail."""

    class Steps(dict):
        failing = ()

    def take(title, command, env=None):
        taken[title] = command
        if any(word in title for word in taken.failing):
            raise progress.Failed("OSError: [Errno 28] No space left on device")

    taken = Steps()
    (tmp_path / "pyproject.toml").write_bytes((ROOT / "pyproject.toml").read_bytes())
    taken.env = Environment(tmp_path)
    venv.create(taken.env.folder, symlinks=os.name != "nt")
    monkeypatch.setattr(environment, "run", take)
    monkeypatch.setattr(Environment, "_has_pip", lambda self: True)
    monkeypatch.setattr(pip_settings, "read", lambda pip: {})
    return taken


@pytest.mark.parametrize("failing", [(), ("Fetching uv",), ("with uv",)])
def test_pip_takes_over_from_uv_and_neither_may_compile(steps, failing):
    steps.failing = failing
    steps.env.install(dev=False)
    assert ("Fetching the packages with pip" in steps) == bool(failing)
    fetching = [command for title, command in steps.items() if title.startswith("Fetching")]
    assert all("--only-binary :all:" in " ".join(command) for command in fetching)
    steps.clear()
    steps.env.install(dev=False)
    assert not steps


def test_an_earlier_environment_is_kept_through_a_failure_and_loses_its_path_file(steps):
    folder = str(steps.env.folder)
    packages = sysconfig.get_path("purelib", "venv", {"base": folder})
    theirs, ours = (steps.env.folder / packages / f"{n}.pth" for n in ("a", "_editable_volcourse"))
    for path in (theirs, ours, steps.env.stamp):
        path.write_text("earlier")
    steps.failing = ("Fetching",)
    with pytest.raises(InstallError, match="Cause: The disk is full"):
        steps.env.install(dev=False)
    steps.failing = ()
    steps.env.install(dev=False)
    assert "Making an environment" not in steps
    assert (theirs.exists(), ours.exists()) == (True, False)


def test_a_second_install_leaves_the_first_alone(steps):
    with steps.env.locked(), pytest.raises(InstallError, match="Another window"):
        steps.env.install(dev=False)
    assert not steps


@pytest.mark.parametrize(
    ("printed", "cure"),
    [
        ("connection broken by 'SSLError(CERTIFICATE_VERIFY_FAILED)'", "global.cert"),
        ("connection broken by 'ProxyError('Cannot connect to proxy.')'", "HTTPS_PROXY"),
        ("connection broken by 'NewConnectionError(...)'", "global.index-url"),
        ("not created successfully because ensurepip is not\navailable", "apt install python3."),
        ("OSError: [WinError 5] Access is denied", "Close JupyterLab"),
        ("", "64-bit Python"),
    ],
)
def test_a_failure_is_given_its_own_cure(printed, cure):
    assert cure in failures.explained(f"{printed}\nERROR: No matching distribution found for numba")


def test_a_step_reports_while_it_runs_and_keeps_what_it_printed(tmp_path, monkeypatch):
    seen = tmp_path / "seen"
    script = (
        "import os, sys, time\nprint('Downloading scipy')\n"
        "while not os.path.exists(sys.argv[1]): time.sleep(0.01)\nsys.exit('broken')"
    )

    def show(text, **options):
        if "Downloading scipy" in text:
            seen.touch()

    monkeypatch.setattr(progress, "print", show, raising=False)
    monkeypatch.setattr(progress, "LOG_SECONDS", 0.01)
    with pytest.raises(progress.Failed, match="Downloading scipy\nbroken"):
        progress.run("Fetching", [sys.executable, "-c", script, str(seen)])
