"""What `volcourse handout` makes, and what its first cell does on a host without the course."""

import ast
import functools
import http.server
import io
import json
import os
import re
import shutil
import subprocess
import sys
import threading
import tomllib
import zipfile
from importlib import metadata

import nbformat
import pytest
import yaml

import helpers as h
from volcourse import handout, opening
from volcourse.book import chapters
from volcourse.errors import CourseError
from volcourse.handout import addresses, installer, package
from volcourse.lessons import ROOT, all_lessons
from volcourse.notebooks import solved_notebook

REPOSITORY = "https://github.com/OWNER/NAME"


@pytest.fixture(scope="module")
def wheel():
    return package.wheel()


@pytest.fixture(scope="module")
def shipped(wheel):
    with zipfile.ZipFile(io.BytesIO(wheel)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_the_package_has_the_library_the_data_and_the_checks_but_no_solutions(shipped, wheel):
    tops = {name.partition("/")[0] for name in shipped}
    assert tops == {"volref", "autograde_tests", "volref_installer.py", package.INFO}
    for lesson in all_lessons():
        folder = ROOT / "autograde_tests" / f"lesson{lesson.name[:2]}"
        names = {name.split("/")[-1] for name in shipped if f"/{folder.name}/" in name}
        assert names == {"__init__.py", "checks.py", *(path.name for path in folder.glob("*.toml"))}
    assert {"volref/data/sp500.csv", "autograde_tests/harness/diagnosis/kinds.toml"} <= set(shipped)
    assert not [name for name in shipped if "/test_" in name or name.endswith(".pyc")]
    assert not [name for name, content in shipped.items() if b"BEGIN SOLUTION" in content]
    assert wheel == package.wheel()


def test_whatever_is_imported_is_shipped_or_installed(shipped):
    sources = [content for name, content in shipped.items() if name.endswith(".py")]
    for lesson in all_lessons():
        sources += [cell.source for cell in lesson.master().cells if cell.cell_type == "code"]
    text = "\n".join(s if isinstance(s, str) else s.decode() for s in sources)
    found = re.findall(r"(?m)^ *(?:import (\w+)[\w.]*(?: as \w+)?$|from (\w+)[\w.]* import )", text)
    modules = set(map("".join, found)) - {"volref", "autograde_tests", "IPython", "ipywidgets"}
    owners = metadata.packages_distributions()
    needed = {owners[name][0].replace("_", "-") for name in modules - sys.stdlib_module_names}
    assert needed - {"cycler"} == set(installer.NEEDS)  # Matplotlib brings cycler
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    floors = dict(re.findall(r"([\w-]+)>=([\d.]+)", " ".join(declared["dependencies"])))
    for name, lowest in installer.NEEDS.items():
        assert installer.numbers(lowest) <= installer.numbers(floors[name])
    ast.parse(shipped["volref_installer.py"], feature_version=(3, 8))


def test_a_handout_is_the_class_notebook_behind_two_cells_and_has_no_address(run, root, tmp_path):
    out = tmp_path / "out 课"
    run("points", root, "1", "1.2=0")
    assert "upload it beside" in run("handout", "1", "--class", root, "--output", out)
    notebook = nbformat.read(out / f"{h.NAME}.ipynb", 4)
    release = nbformat.read(root / "release" / h.NAME / f"{h.NAME}.ipynb", 4)
    assert notebook.cells[2:] == release.cells
    assert "(not graded)" in json.dumps(notebook)
    assert "://" not in notebook.cells[0].source
    assert {path.name for path in out.glob("[!.]*")} == {f"{h.NAME}.ipynb", package.NAME}


def test_a_handout_is_updated_but_work_done_in_it_is_never_overwritten(run, tmp_path):
    run("handout", "1", "--output", tmp_path)
    run("handout", "1", "--output", tmp_path, "--repository", REPOSITORY)
    run("handout", "2", "--output", tmp_path, "--repository", REPOSITORY)
    assert (tmp_path / "README.md").read_text("utf-8").count("[Open in Colab]") == 2
    path = tmp_path / f"{h.NAME}.ipynb"
    assert f"/OWNER/NAME/handout/{package.NAME}" in path.read_text("utf-8")
    path.write_bytes(path.read_bytes().replace(b"YOUR ANSWER HERE", b"My answer"))
    before = h.contents(tmp_path)
    assert path.name in run("handout", "1", "3", "--output", tmp_path, fails=True)
    assert h.contents(tmp_path) == before


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--address", "example.org/course.whl"], "is not an address"),
        (["--address", "https://[oops/"], "is not an address"),
        (["--address", ""], "is not an address"),
        (["--address", "https://me:secret@example.org/"], "would see the login"),
        (["--repository", "https://example.org/a/b"], "not a repository on GitHub"),
        (["--repository", "https://github.com/OWNER"], "not a repository on GitHub"),
        (["--class", "nowhere"], "not a class folder"),
        (["99"], "no lesson"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(run, tmp_path, options, said):
    assert said in run("handout", *options, "--output", tmp_path / "out", fails=True)
    assert not (tmp_path / "out").exists()


def test_addresses():
    for form in (f"{REPOSITORY}/", f"{REPOSITORY}.git", "git@github.com:OWNER/NAME.git"):
        assert addresses.Repository.at(form) == addresses.Repository("OWNER/NAME", "handout")
    assert addresses.Repository.at(f"{REPOSITORY}/tree/main/week 1").in_colab("03_garch") == (
        "https://colab.research.google.com/github/OWNER/NAME/blob/main/week%201/03_garch.ipynb"
    )
    in_folder = f"https://example.org/%E8%AF%BE/{package.NAME}"
    assert addresses.of_package("https://example.org/课/") == in_folder
    assert addresses.of_package("https://example.org/?id=a%20b") == "https://example.org/?id=a%20b"
    with pytest.raises(CourseError):
        addresses.of_package("javascript:alert(1)")


def test_an_address_stays_text_in_the_cell():
    address = 'https://example.org/");\nprint("$edition'
    code = opening.cells(package.NAME, "edition", address)[0].source
    _, call = ast.parse(code).body
    assert ast.literal_eval(call.value.args[1]) == address
    assert opening.removed_from(code) == ""


def test_a_chapter_links_to_colab_only_if_a_repository_is_given():
    def top(*repository):
        notebook = solved_notebook(h.LESSON)
        notebook.cells = notebook.cells[:1]
        return chapters.chapter(h.LESSON, notebook, *repository).cells[0].source

    repository = addresses.Repository.at(REPOSITORY)
    assert f"[Open in Colab]({repository.in_colab(h.NAME)})" in top(repository)
    assert "olab" not in top()


@pytest.mark.skipif(sys.platform == "win32" or not shutil.which("git"), reason="needs bash and git")
def test_the_workflow_publishes_to_its_own_branch_and_over_nothing_else(tmp_path):
    workflow = yaml.safe_load((ROOT / ".github/workflows/pages.yml").read_text("utf-8"))
    step = next(s for s in workflow["jobs"]["publish"]["steps"] if "working-directory" in s)
    remote, clone = tmp_path / "remote", tmp_path / "clone"
    folder = clone / step["working-directory"]

    def git(*words):
        return subprocess.check_output(["git", "-C", remote, *words], text=True).split()

    def publish(content):
        handout.write(folder, {"01.ipynb": content})
        env = {"GITHUB_WORKSPACE": str(clone), "RUNNER_TEMP": str(tmp_path), "GITHUB_SHA": "abc"}
        env |= {"GITHUB_WORKFLOW": "Book", "PATH": os.environ["PATH"]}
        return subprocess.run(["bash", "-ec", step["run"]], cwd=folder, env=env).returncode

    remote.mkdir()
    git("init", "-b", "main")
    git("-c", "user.name=Test", "-c", "user.email=", "commit", "--allow-empty", "-m", "Begin")
    git("clone", "--depth", "1", remote.as_uri(), clone)
    git("branch", addresses.BRANCH)
    assert publish(b"one") == 1
    git("branch", "-m", addresses.BRANCH, "mine")
    assert [publish(b"one"), publish(b"one"), publish(b"two")] == [0, 0, 0]
    assert git("rev-list", "--count", addresses.BRANCH) == ["2"]
    assert git("show", f"{addresses.BRANCH}:01.ipynb") == ["two"]


def about(name, version, *needs):
    lines = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}"]
    text = "\n".join([*lines, *(f"Requires-Dist: {need}" for need in needs), ""])
    return {f"{name.replace('-', '_')}-{version}.dist-info/METADATA": text.encode()}


class Host:
    """A Python that has no course, and that says it has these packages."""

    def __init__(self, folder, wheel):
        self.work, self.site, self.home = (folder / name for name in ("my work", "site", "home 家"))
        self.python, self.edition = [sys.executable, "-S"], installer.edition_of(wheel)
        self.env = {"HOME": str(self.home), "USERPROFILE": str(self.home), "PYTHONUTF8": "1"}
        self.env |= {"PYTHONPATH": str(self.site), "no_proxy": "127.0.0.1"}
        self.work.mkdir()
        for name, version in installer.NEEDS.items():
            self.has(name, version)

    def has(self, name, version):
        for old in self.site.glob(f"{name.replace('-', '_')}-*"):
            shutil.rmtree(old)
        for path, content in about(name, version).items() if version else ():
            (self.site / path).parent.mkdir(parents=True)
            (self.site / path).write_bytes(content)

    def run(self, address="", then="", fails=False):
        """Runs the first cell twice in a new kernel, and returns what it printed."""
        cell = opening.cells(package.NAME, self.edition, address)[0].source
        found = "import importlib.util; assert importlib.util.find_spec('autograde_tests').origin"
        done = subprocess.run(
            [*self.python, "-"],
            input="\n".join([cell, cell, found, then]),
            cwd=self.work,
            env=os.environ | self.env,
            capture_output=True,
            encoding="utf-8",
        )
        assert bool(done.returncode) == fails, done.stderr
        return done.stdout + done.stderr


@pytest.fixture
def host(tmp_path, wheel):
    return Host(tmp_path, wheel)


@pytest.fixture
def served(tmp_path, wheel):
    """The address of a folder that holds the package and a login page."""
    (tmp_path / package.NAME).write_bytes(wheel)
    (tmp_path / "login").write_text("<html>Log in</html>")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_the_first_cell_fetches_once_and_then_does_nothing(host, served, tmp_path):
    assert host.run(served + package.NAME).count("Added the course. Nothing was replaced.") == 1
    (tmp_path / package.NAME).unlink()
    before = h.contents(host.home)
    assert host.run(served + package.NAME) == ""
    assert h.contents(host.home) == before
    assert list(host.work.iterdir()) == []


def test_a_package_that_the_address_gave_too_early_is_not_kept(host, served):
    host.edition = "later"
    host.run(served + package.NAME)
    assert list(host.home.rglob("*.whl")) == []


def test_the_first_cell_says_why_it_has_no_package_and_takes_an_upload(host, served, wheel):
    assert f"Upload {package.NAME}" in host.run(fails=True)
    assert "404" in host.run(served + "absent", fails=True)
    assert "It may need a login" in host.run(served + "login", fails=True)
    (host.work / package.NAME).write_bytes(wheel[:5000])
    assert f"{package.NAME} is not complete" in host.run(fails=True)
    (host.work / package.NAME.replace(".whl", " (1).whl")).write_bytes(wheel)
    host.has("scipy", "1.11.4")
    assert "scipy is 1.11.4 here" in host.run(served + "absent")
    host.edition = "later"
    assert "was not made with this notebook" in host.run()


def test_where_the_course_is_present_the_first_cell_does_nothing(host, served):
    host.env["PYTHONPATH"] = str(ROOT)
    assert host.run(served + "absent") == ""
    assert not host.home.exists()


def test_a_failed_install_names_what_is_absent_and_leaves_nothing(host, wheel):
    (host.work / package.NAME).write_bytes(wheel)
    host.has("arch", None)
    (host.site / "pip.py").write_text("raise SystemExit('No connection.')")
    said = host.run(fails=True)
    assert "pip could not add arch" in said and "No connection." in said
    assert list((host.home / ".cache" / "volref").iterdir()) == []


@pytest.mark.slow
def test_pip_adds_only_what_is_absent_in_versions_that_suit_the_host(host, wheel, tmp_path):
    def publish(name, version, *needs):
        files = about(name, version, *needs) | {f"{name}.py": f"version = {version}".encode()}
        info = f"{name}-{version}.dist-info"
        files[f"{info}/WHEEL"] = b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
        files[f"{info}/RECORD"] = b""
        (tmp_path / f"{name}-{version}-py3-none-any.whl").write_bytes(h.zipped(files))

    publish("arch", "9.0", "numpy>=3")
    publish("arch", "8.0", "numpy", "extra")
    publish("numpy", "3.0")
    publish("extra", "1.0")
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    host.python = [tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"]
    host.env |= {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": tmp_path.as_uri()}
    host.env["PIP_CONFIG_FILE"] = os.devnull
    host.has("arch", None)
    (host.work / package.NAME).write_bytes(wheel)
    before = h.contents(host.site)
    said = host.run(then="import arch, extra; assert arch.version == 8")
    assert "Added the course, arch 8.0, extra 1.0." in said
    assert h.contents(host.site) == before
    assert not list(host.home.rglob("numpy*"))
    # An administrator can install the same file for everyone.
    pip = [*host.python, "-m", "pip", "install", "--no-deps", host.work / package.NAME]
    subprocess.run(pip, check=True, env=os.environ | host.env)
    shutil.rmtree(host.home)
    assert host.run() == ""
