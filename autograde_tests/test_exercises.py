"""The same proofs for every exercise of every lesson.

For the full sweep of hidden seeds, run ``python run.py test autograde_tests -m "" --seeds 100``.
"""

import inspect
import itertools
from importlib import import_module
from importlib.util import find_spec

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from autograde_tests.harness.calling import call, caller_of
from autograde_tests.harness.diagnosis import known, worked
from autograde_tests.harness.exercise import exercises_of, hints_of
from autograde_tests.harness.judging import FAILED, NOT_ATTEMPTED, examine, grade, judge, targets
from autograde_tests.harness.plain import from_json, to_json
from volcourse.lessons import LIBRARY_RULE, all_lessons
from volcourse.notebooks import student_notebook

LESSONS = all_lessons()
EXERCISES = [(lesson, item) for lesson in LESSONS for item in exercises_of(lesson.name).values()]
REFITTING = ("walk_forward", "walk_forward_var", "choose_model")


def marks(exercise):
    """Exercises whose answers run an optimiser are among the slow tests."""
    return [pytest.mark.slow] if exercise.accept or exercise.name in REFITTING else []


every_exercise = pytest.mark.parametrize(
    ("lesson", "exercise"),
    [pytest.param(a, b, id=f"{a.name}-{b.name}", marks=marks(b)) for a, b in EXERCISES],
)


def defined_by(lesson, notebook, exercise):
    """The function as a notebook defines it, with no cell run but the setup and its own."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    own = next(cell for cell in code if cell.id == f"{exercise.name}-answer")
    namespace = {"__name__": "__main__"}
    exec(code[0].source, namespace)
    exec(own.source, namespace)
    return namespace[exercise.name]


def solution(lesson, exercise):
    return defined_by(lesson, lesson.master(), exercise)


def answers(lesson, exercise, module_name):
    name = f"autograde_tests.lesson{lesson.name[:2]}.{module_name}"
    members = vars(import_module(name)) if find_spec(name) else {}
    return [item for key, item in members.items() if key.split("__")[0] == exercise.name]


def right_answers(lesson, exercise):
    others = [answers(lesson, exercise, name) for name in ("right_answers", "second_solution")]
    return [solution(lesson, exercise), *itertools.chain(*others)]


def text_of(lesson, exercise):
    cells = lesson.master().cells
    before = itertools.takewhile(lambda cell: cell.id != f"{exercise.name}-answer", cells)
    return "\n".join(cell.source for cell in before).rpartition("### Exercise")[2]


def verdict_on(function, exercise, secret=None):
    return grade(exercise, caller_of(function, exercise), secret)


@every_exercise
def test_right_answers_pass_on_visible_and_hidden_inputs(lesson, exercise, seeds):
    functions = right_answers(lesson, exercise)
    assert len(functions) >= 2, "each exercise needs a right answer besides the solution"
    for secret, function in itertools.product([None, *seeds], functions):
        verdict = examine(exercise, caller_of(function, exercise), secret)
        assert verdict.passed, f"{function.__module__}.{function.__name__}, {secret}\n{verdict}"


@every_exercise
def test_the_stub_fails(lesson, exercise):
    verdict = verdict_on(defined_by(lesson, student_notebook(lesson), exercise), exercise)
    assert verdict.status == NOT_ATTEMPTED
    assert len(str(verdict).splitlines()) <= 3


@every_exercise
def test_the_stub_has_the_arguments_of_the_reference(lesson, exercise):
    stub = solution(lesson, exercise)
    signature = inspect.signature(stub)
    assert list(signature.parameters) == list(inspect.signature(exercise.reference).parameters)
    assert stub.__doc__
    assert set(stub.__annotations__) == {*signature.parameters, "return"}


@every_exercise
def test_answers_tuned_to_the_visible_inputs_fail_the_hidden_ones(lesson, exercise, seeds):
    visible = targets(exercise, None)
    table = {repr(to_json(tuple(case.values()))): expected for case, expected in visible}

    def looked_up(*arguments):
        return table.get(repr(to_json(arguments)), visible[-1][1])

    for secret in seeds:
        replay = itertools.cycle(expected for _, expected in visible)
        for cheat in (looked_up, lambda *_, replay=replay: next(replay)):
            assert verdict_on(cheat, exercise).passed
            assert examine(exercise, caller_of(cheat, exercise), secret).status == FAILED


@every_exercise
def test_calling_the_library_fails_and_says_so(lesson, exercise):
    functions = answers(lesson, exercise, "delegating_answers")
    assert functions
    for function in functions:
        unwatched = examine(exercise, lambda case, function=function: call(function, case))
        assert unwatched.passed, f"{function.__name__} should be right in all else\n{unwatched}"
        assert "Your answer calls" in str(verdict_on(function, exercise)), function.__name__


@every_exercise
def test_each_known_mistake_fails_with_its_own_hint(lesson, exercise):
    assert len({mistake.hint for mistake in exercise.mistakes}) == len(exercise.mistakes) >= 2
    for mistake in exercise.mistakes:
        verdict = judge(exercise, lambda case, mistake=mistake: call(mistake.function, case))
        assert verdict.mistake is mistake, f"{mistake.name}\n{verdict}"
        assert mistake.hint in verdict.lines


@every_exercise
def test_the_worked_answer_is_right_and_can_be_shown(lesson, exercise, seeds):
    if exercise.worked_answer is None:
        assert exercise.accept, "only an optimiser's answer cannot be worked by hand"
        return
    for secret in [None, *seeds]:
        assert examine(exercise, lambda case: call(exercise.worked_answer, case), secret).passed
    steps = worked.by_hand(exercise, targets(exercise, None)[0][0])
    assert steps[-1].startswith("result = ")
    assert "0x" not in " ".join(steps), "an object is shown in place of its numbers"


@pytest.mark.slow
@every_exercise
def test_any_two_slips_end_when_they_are_made_together(lesson, exercise):
    slips = [mistake for mistake in exercise.mistakes if mistake.slip and not mistake.when]
    for pair in itertools.combinations(slips, 2):
        if function := known.together(exercise, *pair):
            assert call(function, targets(exercise, None)[0][0]).kind in ("value", "error")


@every_exercise
def test_the_exercise_says_which_calls_are_refused(lesson, exercise):
    text = text_of(lesson, exercise)
    assert LIBRARY_RULE in text
    for package in {name.partition(":")[0] for name in exercise.forbidden}:
        assert package.replace("sklearn", "scikit-learn") in text.lower()


def wrapped(value, wrap):
    if isinstance(value, list):
        return tuple(wrapped(item, wrap) for item in value)
    return wrap(value) if type(value) in (float, np.ndarray) else value


@every_exercise
def test_a_right_value_in_a_harmless_wrapper_passes(lesson, exercise):
    def labelled(value):
        flat = np.atleast_1d(value)
        return pd.Series(flat, [f"x{n}" for n in range(len(flat))]) if flat.ndim == 1 else value

    for wrap in [
        np.atleast_1d,
        lambda value: value if np.ndim(value) else np.array([[value]]),
        lambda value: pd.DataFrame(value) if np.ndim(value) == 2 else value,
        lambda value: pd.Series(value) if np.ndim(value) < 2 else value,
        labelled,
        lambda value: value + 0j,
    ]:
        results = iter([wrapped(expected, wrap) for _, expected in targets(exercise, None)])
        verdict = verdict_on(lambda *_, results=results: next(results), exercise)
        assert verdict.passed, str(verdict)


@every_exercise
def test_there_are_three_hints_and_none_holds_a_line_of_the_solution(lesson, exercise):
    hints = hints_of(lesson.name)[exercise.name]
    assert len(set(hints)) == 3
    answer = next(cell for cell in lesson.master().cells if cell.id == f"{exercise.name}-answer")
    lines = [line.strip() for line in answer.source.split("BEGIN SOLUTION")[1].splitlines()]
    assert not [line for line in lines if len(line) > 15 and line in " ".join(hints)]


def filled(value, filler):
    if isinstance(value, list):
        return [filled(item, filler) for item in value]
    if isinstance(value, dict):
        return {key: filled(item, filler) for key, item in value.items()}
    return np.full(value.shape, filler) if isinstance(value, np.ndarray) else filler


class EqualToAll:
    def __eq__(self, other):
        return True


@every_exercise
def test_nonsense_gets_a_plain_message(lesson, exercise):
    expected = targets(exercise, None)[0][1]
    for result, words in [
        (None, "got None. Does your function end with a return statement?"),
        (filled(expected, np.nan), "got"),
        (filled(expected, np.inf), "got"),
        (np.zeros((7, 3, 2)), "shape (7, 3, 2)"),
        ([[1.0], [1.0, 2.0], "three"] * 9, "got a tuple or list of 27 items"),
        (EqualToAll(), "got an object of type EqualToAll"),
    ]:
        verdict = verdict_on(lambda *_, result=result: result, exercise)
        assert verdict.status == FAILED
        assert words in " ".join(verdict.lines)
    for filler in (0.0, -1.0, 1e300):
        assert verdict_on(lambda *_, x=filler: filled(expected, x), exercise).status == FAILED


@every_exercise
def test_an_exception_is_shown_with_the_students_own_line(lesson, exercise):
    def broken(*arguments):
        return np.linalg.inv(np.zeros((2, 2)))

    message = str(verdict_on(broken, exercise))
    assert "LinAlgError: Singular matrix" in message
    assert "return np.linalg.inv(np.zeros((2, 2)))" in message
    assert "harness" not in message


@every_exercise
def test_inputs_reach_another_process_unchanged(lesson, exercise):
    def types(value):
        if isinstance(value, dict):
            return {key: types(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return type(value), [types(item) for item in value]
        return type(value), getattr(value, "dtype", None)

    for case in exercise.cases("any"):
        np.testing.assert_equal(from_json(to_json(case)), case)
        assert types(from_json(to_json(case))) == types(case), "use float, not np.float64"


@pytest.mark.parametrize("method", ["L-BFGS-B", "Nelder-Mead", "trust-constr"])
def test_an_exercise_that_asks_for_slsqp_refuses_other_optimisers(method):
    def answer(returns, max_iterations):
        return optimize.minimize(lambda x: x @ x, returns[:2], method=method)

    verdict = verdict_on(answer, exercises_of("04_mle")["repaired_fit"])
    assert verdict.lines == ("Your answer runs another optimiser. This exercise asks for SLSQP.",)
