"""Windows and macOS, as far as their ways can be followed on any system."""

import errno
import os
import runpy
import subprocess
import sys
import time
from pathlib import Path, PureWindowsPath

import psutil
import pytest

import helpers as h
from autograde_tests.harness.diagnosis import isolation
from autograde_tests.harness.family import Family
from volcourse import files, systems
from volcourse.classroom.roster import safe_id
from volcourse.grading import plan, processes, sandbox
from volcourse.grading.session import Limits, Session

SLEEP = "import time; time.sleep(600)"


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(systems, "WINDOWS", True)


@pytest.fixture
def held(monkeypatch):
    """Paths that cannot be replaced, as when Windows has them open. Each is refused so often."""
    refusals, replace = {}, Path.replace

    def refusing(self, target):
        if refusals.get(target):
            refusals[target] -= 1
            raise PermissionError(errno.EACCES, "Access is denied", str(self), 5, str(target))
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(files, "PAUSES", (0, 0))
    return refusals


def test_a_file_that_is_held_for_a_moment_is_written(held, tmp_path):
    held[tmp_path / "a"] = 2
    files.write_atomically(tmp_path / "a", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]


def test_open_files_are_named_and_stop_nobody_elses_marks(root, run, held):
    for student in "ab":
        h.hand_in(root, student, h.notebook())
    run("grade", root)
    run("export", root, "--output", root / "marks.csv")
    pages = sorted(root.glob("feedback/*/*/*.html"))
    held.update({pages[0]: 99, root / "marks.csv": 99})
    assert "out of date" not in run("grade", root)

    for student in "ab":
        h.mark_by_hand(root, student, 2, "Say why.")
    assert "a: The feedback page is out of date" in run("grade", root)
    assert [b"Say why." in page.read_bytes() for page in pages] == [False, True]
    before = (root / "marks.csv").read_bytes()
    said = run("export", root, "--output", root / "marks.csv", fails=True)
    assert "marks.csv cannot be replaced. Close it" in said
    assert (root / "marks.csv").read_bytes() == before
    held.clear()
    run("grade", root)
    assert b"Say why." in pages[0].read_bytes()


def test_redirected_output_is_utf8_whatever_the_systems_encoding():
    script = (
        "import sys; from volcourse.cli import main; sys.stderr.reconfigure(encoding='cp1252'); "
        "import volcourse.cli as cli; "
        "cli.app = lambda **_: print(chr(0x73ed), file=sys.stderr); main()"
    )
    env = {name: value for name, value in os.environ.items() if name != "PYTHONIOENCODING"}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, env=env)
    assert done.stderr.decode().strip() == "班"


@pytest.mark.parametrize("system", ["win32", "darwin"])
def test_only_linux_is_told_of_bubblewrap(monkeypatch, system):
    monkeypatch.setattr(sandbox, "why_unavailable", sandbox.why_unavailable.__wrapped__)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", system)
        warning = sandbox.warning()
    assert "needs Linux" in warning
    assert "wrap" not in warning


def test_printed_commands_suit_the_shell(monkeypatch):
    monkeypatch.setattr(systems, "WINDOWS", False)
    assert systems.typed("mark", "my class") == "mark 'my class'"
    monkeypatch.setattr(systems, "WINDOWS", True)
    assert systems.typed("mark", r"C:\班\a.zip", "my class", "R&D") == (
        r'mark C:\班\a.zip "my class" "R&D"'
    )


def test_a_device_name_is_guarded_before_a_dot_too(monkeypatch):
    names = ["con.x", "NUL .tar.gz", "com¹", "aux", "conrad.py", "..."]
    monkeypatch.setattr(systems, "WINDOWS", True)
    safe = ["con_.x", "NUL_ .tar.gz", "com¹_", "aux_", "conrad.py", "_"]
    assert list(map(safe_id, names)) == list(map(safe_id, safe)) == safe
    monkeypatch.setattr(systems, "WINDOWS", False)
    assert (safe_id("con.murphy"), safe_id("con")) == ("con.murphy", "con_")


@pytest.mark.parametrize(
    ("top", "spelt"), [("C:\\", "\\\\?\\C:\\"), ("\\\\host\\share\\", "\\\\?\\UNC\\host\\share\\")]
)
def test_a_deep_folder_is_spelt_so_that_windows_allows_long_paths(windows, top, spelt):
    shallow, deep = PureWindowsPath(top, "class"), PureWindowsPath(top, "a" * 120)
    assert systems.with_room(shallow) == shallow
    assert str(systems.with_room(systems.with_room(deep))) == spelt + "a" * 120


def test_windows_errors_are_given_a_cure(windows):
    assert "too long" in systems.advice(FileNotFoundError(errno.ENOENT, "Not found", "a" * 260))
    assert "Excel" in systems.advice(PermissionError(errno.EACCES, "Denied", "roster.xlsx"))
    assert systems.advice(FileNotFoundError(errno.ENOENT, "Not found", "a")) == ""


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def starting(code):
    """Code that starts other code, in a session of its own."""
    return (
        "import subprocess, sys\n"
        f"child = subprocess.Popen([sys.executable, '-c', {code!r}], start_new_session=True)\n"
    )


def test_a_family_ends_with_its_orphans_and_spares_a_stranger():
    family = Family()
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as stranger:
        command = [sys.executable, "-c", starting(SLEEP) + "print(child.pid, flush=True); input()"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(command, env=os.environ | family.mark, **pipes) as head:
            family.adopt(head.pid)
            orphan = int(head.stdout.readline())
            head.stdin.write(b"\n")
        assert not is_gone(orphan)
        family.end()
        assert is_gone(orphan)
        stranger.communicate(b"\n")
    assert stranger.returncode == 0


def test_a_new_interpreter_is_lent_fonts_and_is_limited_and_ended_with_its_children(monkeypatch):
    monkeypatch.setattr(processes, "warm_up", lambda surroundings: None)
    # A list of fonts that Matplotlib had made again would lack this space.
    lists = {name: content + b" " for name, content in sandbox._font_lists().items()}
    monkeypatch.setattr(sandbox, "_font_lists", lambda: lists)
    session = Session([], Limits(120, 200), processes.Surroundings(False, (), ()))
    try:
        fonts = (
            "import matplotlib.font_manager, pathlib\n"
            "lists = pathlib.Path(matplotlib.get_cachedir()).glob('fontlist*')\n"
            "assert {path.read_bytes()[-1:] for path in lists} == {b' '}"
        )
        assert session.run(0, plan.parse(fonts)) == []
        head = psutil.Process(session.process.server.process.pid)
        hoarder = starting(f"hoard = b'x' * 120_000_000; {SLEEP}")
        assert session.run(1, plan.parse(hoarder)) == []
        children = [child.pid for child in head.children(recursive=True)]
        (error,) = session.run(2, plan.parse(f"exec({hoarder + SLEEP!r})"))
    finally:
        session.close()
    assert "more than the 200 MB of memory" in error
    assert children
    assert all(map(is_gone, children))


def test_without_fork_a_diagnosis_has_a_limit_on_memory(monkeypatch):
    def hoarding():
        yield "began"
        hoard = b"x" * 200_000_000
        time.sleep(30)
        yield len(hoard)

    monkeypatch.setattr(isolation, "CAN_FORK", False)
    monkeypatch.setattr(isolation, "MEMORY_BYTES", 100 << 20)
    assert isolation.isolated(hoarding, 120) == ["began"]


def test_without_fork_the_grader_starts_each_study_before_its_clock():
    script = """if True:
        import sys
        from volcourse.inside.worker import Notebook, isolation
        isolation.CAN_FORK, notebook = False, Notebook(["f", "g"])
        for statement in range(2):
            notebook.run(0, "import fractions\\nf = g = lambda: fractions", statement)
        notebook.prepare([["f", 0], ["g", 0]])
        for spare in isolation._spare:
            print(spare.ready.is_set(), "'fractions'" in spare.process.args[-1])
        """
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"True"] * 4


@pytest.mark.skipif(not isolation.CAN_FORK, reason="hosted notebooks run on Linux")
def test_where_there_is_fork_a_diagnosis_needs_neither_psutil_nor_cloudpickle(monkeypatch):
    for name in ("psutil", "cloudpickle", Family.__module__):
        monkeypatch.setitem(sys.modules, name, None)
    assert runpy.run_path(isolation.__file__)["isolated"](lambda: [1], 120) == [1]
