"""What a failed check says of code that nobody listed, and what a diagnosis must never do."""

import _thread
import linecache
import os
import signal
import textwrap
import threading
import time
from functools import partial

import numpy as np
import psutil
import pytest

from autograde_tests import checker, exercise
from autograde_tests.harness import notebook
from autograde_tests.harness.calling import call, caller_of
from autograde_tests.harness.diagnosis import isolation
from autograde_tests.harness.exercise import exercises_of
from autograde_tests.harness.judging import judge
from autograde_tests.harness.notebook import CheckFailed

FILTER = """\
def garch11_variance(eps, omega, alpha, beta, initial_variance):
    s = np.zeros(len(eps))
    s[0] = initial_variance
    for t in range(1, len(eps)):
        news = alpha * eps[t - 1] ** 2
        s[t] = omega + news + beta * s[t - 1]
    return s
"""


@pytest.fixture(autouse=True)
def time_enough(monkeypatch):
    """What is found must not depend on how busy the machine is."""
    monkeypatch.setattr(notebook, "SECONDS", 60.0)


def run_cells(*cells, lesson="03_garch"):
    """A namespace in which each source has run, as in a notebook."""
    namespace = {"__name__": "__main__", "check": checker(lesson)}
    for source in ["import math\nimport numpy as np\nimport pandas as pd", *cells]:
        source, name = textwrap.dedent(source), f"<cell {hash(source)}>"
        linecache.cache[name] = (len(source), None, source.splitlines(True), name)
        exec(compile(source, name, "exec"), namespace)
    return namespace


def failure(namespace, name="garch11_variance"):
    with pytest.raises(CheckFailed) as caught:
        exec(f"check({name!r})", namespace)
    return caught.value


def edited(*pairs):
    source = FILTER
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in source
        source = source.replace(old, new)
    return source


@pytest.mark.parametrize(
    ("old", "new", "words", "line"),
    [
        ("range(1,", "range(2,", "starts or stops one position away", 4),
        ("omega + news", "omega - news", "a sign is wrong", 6),
        ("alpha * eps[t - 1]", "(alpha * eps[t - 1])", "bracket is in the wrong place", 5),
        ("    return s", "        return s", "`return` is inside the loop", 7),
        ("** 2", "^ 2", "`^` is not a power", 5),
        ("np.zeros(len(eps))", "np.full(len(eps), 0)", "array of integers", 2),
        ("    return s", "    print(s)", "prints its result", 7),
        ("beta * s", "s", "involves `beta`", 6),
        ("np.zeros(len(eps))", "np.zeroes(len(eps))", "nothing called `zeroes`", 2),
        ("+ news +", "+ new +", "`new` is not defined", 6),
    ],
)
def test_a_slip_that_nobody_listed_is_named_with_its_line(old, new, words, line):
    error = failure(run_cells(edited(old, new)))
    assert words in " ".join(error.causes)
    assert line in error.lines
    assert FILTER.splitlines()[line - 1] not in str(error) or old.strip() in str(error)


def test_two_known_slips_are_both_named():
    error = failure(run_cells(edited("eps[t - 1]", "eps[t]", "return s", "return np.sqrt(s)")))
    assert len(error.causes) == 2
    assert "today's shock" in error.causes[0]
    assert "These are volatilities" in error.causes[1]


def test_two_unlisted_slips_are_both_found():
    error = failure(
        run_cells(
            edited("= initial_variance", "= -initial_variance", "(1, len(eps)", "(1, len(eps) - 1")
        )
    )
    assert error.lines == [3, 4]
    assert "sign" in error.causes[0]
    assert "one position away" in error.causes[1]


def test_a_slip_in_a_helper_of_another_cell_is_found_there():
    helper = "def news_of(alpha, shock):\n    return alpha * shock**3"
    error = failure(
        run_cells(helper, edited("alpha * eps[t - 1] ** 2", "news_of(alpha, eps[t - 1])"))
    )
    assert error.causes == ["Line 2 of `news_of`: the power in `shock**3` is wrong."]
    assert error.lines == [5]


def test_with_no_cause_the_first_wrong_step_is_shown(monkeypatch):
    monkeypatch.setattr(notebook, "SECONDS", 4.0)
    error = failure(
        run_cells(edited("alpha * eps[t - 1] ** 2", "np.tanh(alpha + np.cos(eps[t - 1]))"))
    )
    assert (error.causes, error.lines) == ([], [5])
    assert "step by step, points to line 5" in " ".join(str(error).split())
    assert "check.explain" in str(error)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("alpha * eps[t - 1] ** 2", "alpha(eps[t - 1] ** 2)", "A product needs `*`"),
        ("eps[t - 1] ** 2", "(1 if eps[t - 1] > 0 else eps[t - 1] ** 2)", "no special treatment"),
        ("np.zeros(len(eps))", "np.zeros(len(eps), omega)", "among the arguments"),
    ],
)
def test_the_plain_repair_is_named_and_not_a_roundabout_one(old, new, cause):
    assert cause in failure(run_cells(edited(old, new))).causes[-1]


def test_a_repair_that_only_cancels_the_slip_gives_its_line_and_no_cause():
    answer = """
    def information_criteria(loglik, k, n):
        aic = 2 * k - 2 * loglik
        return aic, aic + k * np.log(n)
    """
    error = failure(run_cells(answer, lesson="07_diagnostics"), "information_criteria")
    assert (error.causes, error.lines) == ([], [4])


def test_an_edit_that_makes_a_known_mistake_is_no_diagnosis():
    """With y in place of `residuals`, this would be a mistake that the exercise knows."""
    answer = """
    def white_errors(y, design):
        residuals = np.linalg.lstsq(design, y, rcond=None)[1] ** 0.3
        bread = np.linalg.inv(design.T @ design)
        return np.diag(bread @ (design.T * residuals**2) @ design @ bread) ** 0.5
    """
    error = failure(run_cells(answer, lesson="11_mean_models"), "white_errors")
    assert "y itself" not in " ".join(error.causes)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (
            "pd.concat([pd.Series(x).shift(-k) for k in range(1, lags + 1)], axis=1).dropna()",
            "sign",
        ),
        ("[x[t - 1 : t - lags - 1 : -1] for t in range(lags, len(x))]", "not all of one length"),
    ],
)
def test_one_slip_has_one_cause(rows, cause):
    """Leads give the same table as two known mistakes together."""
    answer = f"def lag_matrix(x, lags):\n    return np.array({rows})"
    [said] = failure(run_cells(answer, lesson="06_lm_test"), "lag_matrix").causes
    assert cause in said


def test_an_answer_without_source_still_has_its_known_mistake_named():
    namespace = run_cells()
    exec(edited("eps[t - 1]", "eps[t]"), namespace)
    error = failure(namespace)
    assert "today's shock" in error.causes[0]
    assert error.lines == []


def test_a_relation_that_holds_on_one_input_only_is_not_claimed():
    item = exercises_of("08_half_life")["half_life"]
    first = item.cases()[0]

    def by_chance(alpha, beta):
        return item.reference(alpha, beta) * (100 if alpha == first["alpha"] else 37)

    assert judge(item, partial(call, by_chance)).findings == ()
    always = judge(item, partial(call, lambda *case: 100 * item.reference(*case)))
    assert [cause.name for cause in always.causes] == ["percent and decimals"]


def test_a_mistake_given_as_a_whole_function_is_recognised():
    @exercise(lambda rng: [{"x": rng.normal(size=n)} for n in (3, 30)])
    def spread(x):
        return x.std()

    @spread.mistake("That is the range.")
    def range_for_spread(x):
        return np.ptp(x)

    verdict = judge(spread, caller_of(lambda x: x.max() - x.min(), spread))
    assert (verdict.mistake.name, verdict.lines[-1]) == ("range for spread", "That is the range.")


def test_the_small_case_is_worked_with_its_numbers(capsys):
    checker("03_garch").explain("garch11_variance")
    assert "variance[2] = 0.1 + 0.1 * (-2.0) ** 2 + 0.8 * 1.0 = 1.3" in capsys.readouterr().out


@pytest.mark.parametrize("can_fork", sorted({isolation.CAN_FORK, False}))
def test_a_diagnosis_repeats_no_side_effect(tmp_path, monkeypatch, can_fork):
    monkeypatch.setattr(isolation, "CAN_FORK", can_fork)
    monkeypatch.chdir(tmp_path)
    effects = f"""\
    calls.append(1)
    for path in ["relative.log", {str(tmp_path / "absolute.log")!r}]:
        try:
            with open(path, "a") as file:
                file.write("x")
        except OSError:
            pass
    return s"""
    namespace = run_cells(
        "calls = []", edited("omega + news", "omega - news", "    return s", effects)
    )
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    assert "sign" in failure(namespace).causes[0]
    assert namespace["calls"] == [1]
    assert [path.read_text() for path in tmp_path.iterdir()] == ["x", "x"]
    assert (np.random.get_state()[1] == state).all()  # noqa: NPY002


@pytest.mark.skipif(not isolation.CAN_FORK, reason="only a fork inherits open files")
def test_a_file_that_the_notebook_holds_open_is_not_written_again(tmp_path):
    with (tmp_path / "log").open("w") as log:
        namespace = run_cells(
            edited(
                "omega + news",
                "omega - news",
                "    return",
                "    print(1, file=log, flush=True)\n    return",
            )
        )
        failure(namespace | {"log": namespace.setdefault("log", log)})
    assert (tmp_path / "log").read_text() == "1\n"


def test_edits_that_never_end_or_eat_memory_do_not_stop_the_search():
    source = """\
    def garch11_variance(eps, omega, alpha, beta, initial_variance):
        s, t = [initial_variance], 1
        while t != len(eps):
            try:
                s.append(omega + eps[t - 1] ** 2 + beta * s[t - 1])
            except:
                np.ones(2**40)
            t += 1
        return s
    """
    assert "involves `alpha`" in failure(run_cells(source)).causes[0]


def stuck():
    yield os.getpid()
    time.sleep(600)


def test_what_was_found_in_time_is_kept_and_the_process_ends():
    (child,) = isolation.isolated(partial(stuck), 0.5 if isolation.CAN_FORK else 20)
    assert not psutil.pid_exists(child)


def test_an_interrupt_ends_the_diagnosis_and_leaves_the_verdict(monkeypatch, request):
    monkeypatch.setattr(notebook, "SECONDS", 600.0)
    # A job in the background ignores interrupts.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(partial(signal.signal, signal.SIGINT, before))
    waits = "    import time\n    time.sleep(600 * (len(eps) > 3))\n    return 2 * s"
    namespace, read = run_cells(edited("    return s", waits)), isolation._read

    def read_and_interrupt(*arguments):
        threading.Timer(0.2, _thread.interrupt_main).start()
        read(*arguments)

    monkeypatch.setattr(isolation, "_read", read_and_interrupt)
    assert "expected 1.0, got 2.0" in str(failure(namespace))
