"""Grading again: what is skipped, what is redone, and what must survive."""

import shutil
import signal
import subprocess
import sys
import sysconfig
import time

import nbformat
import pytest
from nbgrader.api import get_alembic_version
from sqlalchemy import text

import helpers as h
from helpers import FULL, NAME, QUESTION, SIMPLE, hand_in, marks_of, notebook
from volcourse.classroom import batch, saving
from volcourse.classroom.folder import ClassFolder
from volcourse.grading import job, processes, sandbox
from volcourse.inside import landlock


def source_path(root):
    return root / "source" / NAME / f"{NAME}.ipynb"


def test_only_changed_work_is_graded_again_and_marks_by_hand_survive(root, run):
    hand_in(root, "a", notebook(log_returns=SIMPLE))
    hand_in(root, "b", notebook())
    assert "2 graded" in run("grade", root)
    h.mark_by_hand(root, "a", 2, "Good, <b>but</b> say why.")
    assert "0 graded (0 after repair), 2 unchanged" in run("grade", root)
    page = (root / "feedback/a" / NAME / f"{NAME}.html").read_text("utf-8")
    assert "Good, &lt;b&gt;but&lt;/b&gt; say why." in page
    assert "simple returns" in page

    hand_in(root, "a", notebook())
    assert marks_of(root)["a"].status == "not graded"
    assert "1 graded" in run("grade", root)
    mark = marks_of(root)["a"]
    assert (mark.status, mark.score, mark.items[-1].comment[:4]) == ("graded", FULL + 2, "Good")

    hand_in(root, "a", notebook(**{QUESTION: "Another answer."}))
    run("grade", root)
    mark = marks_of(root)["a"]
    assert (mark.status, mark.score) == ("needs marking", FULL + 2)


def test_a_changed_check_or_seed_regrades_everyone(root, run, monkeypatch):
    hand_in(root, "a", notebook())
    run("grade", root)
    (root / "secret_seed.txt").write_text("another")
    assert "1 graded" in run("grade", root)
    monkeypatch.setattr(job, "code_version", lambda lesson: "edited")
    assert "1 graded" in run("grade", root)
    assert "0 graded" in run("grade", root)


def test_init_again_loses_nothing(root, run):
    hand_in(root, "a", notebook())
    run("grade", root)
    h.mark_by_hand(root, "a", 3)
    h.configure(root, "# mine")
    source_path(root).write_text(source_path(root).read_text("utf-8").replace("Two", "2"), "utf-8")

    def files():
        return {p: p.read_bytes() for p in root.rglob("*") if p.is_file() and p.suffix != ".db"}

    before = files(), h.gradebook_rows(root)
    assert f"differs: {NAME}" in run("init", root)
    assert (files(), h.gradebook_rows(root)) == before


def test_an_exercise_can_be_added_after_grading_but_marks_are_not_dropped(root, run):
    source = nbformat.read(source_path(root), 4)
    source.cells = [cell for cell in source.cells if not cell.id.startswith("ewma_variance")]
    source.cells[h.position(source, "log_returns")].metadata.nbgrader.points = 5
    nbformat.write(source, source_path(root))
    hand_in(root, "a", notebook())
    run("grade", root)
    h.mark_by_hand(root, "a", 3)
    assert marks_of(root)["a"].score == FULL - 2 + 4 + 3

    assert "old source is kept" in run("init", root, "--update", "01")
    assert marks_of(root)["a"].status == "not graded"
    run("grade", root)
    assert (marks_of(root)["a"].score, marks_of(root)["a"].status) == (FULL + 3, "graded")

    nbformat.write(source, source_path(root))
    run("grade", root)
    assert marks_of(root)["a"].max_score == FULL - 2 + 4 + 3
    source.cells = [cell for cell in source.cells if cell.id != QUESTION]
    nbformat.write(source, source_path(root))
    assert f"drops {QUESTION}" in run("grade", root, fails=True)
    assert marks_of(root)["a"].score == FULL - 2 + 4 + 3


def test_late_work_gets_nbgraders_penalty_on_its_whole_score(root, run):
    h.configure(root, 'c.LateSubmissionPlugin.penalty_method = "zero"')
    for student, when in [("early", "01 10:00"), ("late", "02 10:00"), ("excused", "02 10:00")]:
        (hand_in(root, student, notebook()).parent / "timestamp.txt").write_text(f"2027-03-{when}")
    run("grade", root)
    with ClassFolder(root).gradebook() as book:
        book.update_or_create_assignment(NAME, duedate="2027-03-01 12:00:00 UTC")
        book.grant_extension(NAME, "excused", days=2)
    h.mark_by_hand(root, "late", 3)
    scores = {student: (mark.score, mark.penalty) for student, mark in marks_of(root).items()}
    assert scores == {"early": (FULL, 0), "excused": (FULL, 0), "late": (0, FULL + 3)}
    run("grade", root)
    assert {row[5] for row in h.gradebook_rows(root) if row[0] == "late"} == {FULL + 3}


def test_a_second_grade_refuses_while_the_first_is_at_work(root, run):
    hand_in(root, "a", notebook())
    with ClassFolder(root).locked():
        assert "Another volcourse command" in run("grade", root, fails=True)
    assert "1 graded" in run("grade", root)


def mixed_class(root, count):
    for number in range(count):
        hand_in(root, f"s{number}", [notebook(), notebook(log_returns=SIMPLE), b""][number % 3])
    return root


@pytest.mark.parametrize(
    ("module", "step"),
    [(saving, "_by_id"), (batch, "write_atomically"), (saving, "save_lateness")],
    ids=["before the marks", "before the notebook", "before the feedback"],
)
def test_stopping_between_any_two_writes_loses_nothing(root, run, tmp_path, module, step):
    unbroken = shutil.copytree(mixed_class(root, 3), tmp_path / "unbroken")
    run("grade", unbroken)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, step, lambda *_: sys.exit(9))
        run("grade", root, fails=True)
    assert {mark.score for mark in marks_of(root).values()} <= {None, FULL, FULL - 1}
    run("grade", root)
    assert h.gradebook_rows(root) == h.gradebook_rows(unbroken)
    assert len(list(root.glob("feedback/*/*/*.html"))) == 3


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="uses SIGKILL")
def test_killing_grade_again_and_again_gives_the_gradebook_of_an_unbroken_run(root, run, tmp_path):
    unbroken = shutil.copytree(mixed_class(root, 60), tmp_path / "unbroken")
    run("grade", unbroken)
    for done in (1, 12, 25, 40):
        grader = subprocess.Popen([sys.executable, "-m", "volcourse", "grade", str(root)])
        while len(list(root.glob("autograded/*"))) < done and grader.poll() is None:
            time.sleep(0.013)
        grader.kill()
        assert grader.wait() == -signal.SIGKILL
    run("grade", root)
    assert h.gradebook_rows(root) == h.gradebook_rows(unbroken)


def test_without_a_sandbox_it_says_so_or_refuses(root, run, monkeypatch):
    monkeypatch.setattr(sandbox, "why_unavailable", lambda: "bubblewrap (bwrap) is not installed")
    hand_in(root, "a", notebook(log_returns="def log_returns(prices):\n    import os; os._exit(1)"))
    assert "Nothing was graded" in run("grade", root, "--require-sandbox", fails=True)
    assert not (root / "autograded").exists()
    assert "Student code runs with your rights" in run("grade", root)
    assert h.failed(marks_of(root)["a"]) == {"log_returns"}


@pytest.mark.skipif(not landlock.version(), reason="needs Landlock")
def test_where_bubblewrap_is_refused_it_names_the_cure_and_still_guards_the_class(
    root, run, monkeypatch
):
    monkeypatch.setattr(sandbox, "why_unavailable", lambda: "bubblewrap cannot start (uid map)")
    seed = str(root / "secret_seed.txt")
    actions = {
        "reads": f"open({seed!r})",
        "writes": f"open({seed!r}, 'a')",
        "own": "open('x', 'w')",
    }
    for student, action in actions.items():
        answer = h.RIGHT["log_returns"].replace("return 100", f"{action}; return 100")
        hand_in(root, student, notebook(log_returns=answer))
    assert "apparmor_restrict_unprivileged_userns" in run("grade", root)
    found = marks_of(root)
    assert h.failed(found["own"]) == set()
    assert all("PermissionError" in found[s].items[0].message for s in ("reads", "writes"))


@pytest.mark.parametrize("reason", [None, "none here"], ids=["sandbox", "no sandbox"])
def test_where_forking_is_not_possible_each_student_gets_a_new_interpreter(
    root, run, monkeypatch, reason
):
    if reason:
        monkeypatch.setattr(sandbox, "why_unavailable", lambda: reason)
    monkeypatch.setattr(processes, "warm_up", lambda surroundings: None)
    h.configure(root, "c.Grading.seconds = 3")
    hand_in(root, "a", notebook(ewma_variance="def ewma_variance(*_):\n    while True: pass"))
    assert "a: ewma_variance did not finish within the 3 seconds" in run("grade", root)
    assert h.failed(marks_of(root)["a"]) == {"ewma_variance"}


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_marks(root, run, tmp_path):
    from distributed import LocalCluster

    local = shutil.copytree(mixed_class(root, 6), tmp_path / "local")
    run("grade", local)
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **options) as cluster:
        assert "6 graded" in run("grade", root, "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 6
    assert h.gradebook_rows(root) == h.gradebook_rows(local)


@pytest.mark.slow
@pytest.mark.parametrize("lost", ["no worker", "the worker", "the scheduler"])
def test_a_cluster_that_cannot_work_is_named(root, run, monkeypatch, lost):
    from distributed import LocalCluster

    monkeypatch.setattr(batch, "WORKER_SECONDS", 2)
    options = {"n_workers": int(lost != "no worker"), "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", threads_per_worker=1, **options) as cluster:
        publish = batch.publish

        def lose_it(*arguments):
            cluster.scale(0) if lost == "the worker" else cluster.close()
            return publish(*arguments)

        monkeypatch.setattr(batch, "publish", lose_it)
        address = cluster.scheduler_address
        said = run("grade", mixed_class(root, 12), "--scheduler", address, fails=True)
    assert ("has no worker" if lost == "no worker" else "was lost") in said


def test_mistakes_in_the_command_are_named(root, run, tmp_path):
    assert "not a class folder" in run("grade", tmp_path, fails=True)
    assert "Nothing has been handed in" in run("grade", root, fails=True)
    assert "no lesson called '99'" in run("grade", root, "99", fails=True)
    hand_in(root, "a", notebook())
    h.configure(root, "c.Grading.seconds = 'long'")
    assert "nbgrader_config.py cannot be loaded" in run("grade", root, fails=True)


def test_init_needs_no_activated_environment_and_stamps_nbgraders_version(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"))
    expected = get_alembic_version()
    monkeypatch.setenv("PATH", "")
    with ClassFolder.create(tmp_path).gradebook() as book:
        assert book.db.execute(text("SELECT * FROM alembic_version")).all() == [(expected,)]
        assert book.assignments == []


def test_an_unlisted_mistake_reaches_the_feedback_and_the_report(root, run):
    hand_in(
        root,
        "a",
        notebook(log_returns="def log_returns(p):\n    return 100 * np.log(p[1:] * p[:-1])"),
    )
    run("grade", root)
    assert marks_of(root)["a"].items[0].mistake == "multiplied, not divided"
    page = (root / "feedback/a" / NAME / f"{NAME}.html").read_text("utf-8")
    assert "multiplies where it should divide" in page
    run("report", root)
    assert "multiplied, not divided" in (root / "report.html").read_text("utf-8")


def test_a_diagnosis_moves_no_mark(root, run):
    """Run on any further input, this answer spoils the next exercise, and then ends the process."""
    spoiling = (
        "def log_returns(p):\n    if len(p) > 3:\n        np.mean = np.sqrt = None\n"
        "        import os; os._exit(1)\n    return p[1:]"
    )
    hand_in(root, "a", notebook(log_returns=spoiling))
    said = run("grade", root)
    assert h.failed(marks_of(root)["a"]) == {"log_returns"}
    assert "crashed" not in said
