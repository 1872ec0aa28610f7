"""An exercise: its reference answer, its inputs and its known mistakes."""

import hashlib
import inspect
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from importlib import import_module
from importlib.resources import files
from typing import Any, TypeAlias, TypeVar

import numpy as np

from autograde_tests.harness.delegation import Rules
from autograde_tests.harness.slips import Slip, define, source_with

Case: TypeAlias = dict[str, Any]
"""The arguments of one call, by name."""

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True, eq=False)
class Mistake:
    """A known wrong answer, and what to tell a student whose results are the same.

    ``name`` is what a class report calls it. ``slip`` is None if it was given as a whole function.
    """

    name: str
    hint: str
    make: Callable[[], Callable[..., Any] | None]
    when: Callable[..., bool] | None = None
    only: Callable[..., bool] | None = None
    part: int | None = None
    slip: Slip | None = None

    @cached_property
    def function(self) -> Callable[..., Any]:
        if (function := self.make()) is None:
            raise ValueError(f"The edits of the mistake '{self.name}' overlap.")
        return function


@dataclass(eq=False)
class Exercise:
    """See `exercise`, which makes these."""

    reference: Callable[..., Any]
    make_cases: Callable[[np.random.Generator], list[Case]]
    parts: tuple[str, ...]
    allowed: tuple[Any, ...]
    forbidden: tuple[str, ...]
    rtol: float
    atol: float
    accept: Callable[..., str | None] | None
    plot: str | None
    method: str = ""
    number: str = ""
    mistakes: list[Mistake] = field(default_factory=list)
    worked_answer: Callable[..., Any] | None = None

    @property
    def name(self) -> str:
        """The name of the student's function, which is also the exercise's id."""
        return self.reference.__name__

    @property
    def rules(self) -> Rules:
        names = [f"{item.__module__}:{item.__qualname__}" for item in self.allowed]
        return Rules(names, self.forbidden, self.method)

    def cases(self, secret: str | None = None) -> list[Case]:
        """The visible inputs, smallest first, or the hidden ones of a class with this secret."""
        digest = hashlib.sha256(f"{secret or ''}/{self.name}".encode()).digest()
        rng = np.random.default_rng(list(digest))
        order = list(inspect.signature(self.reference).parameters)
        cases = [{name: case[name] for name in order} for case in self.make_cases(rng)]
        # Shuffled, so that replaying the visible answers in turn cannot pass a yes-or-no exercise.
        return cases if secret is None else [cases[i] for i in rng.permutation(len(cases))]

    def worked(self, function: Function) -> Function:
        """Register the answer written out in named steps, as one would work it by hand.

        The slips in ``mistakes.toml`` are changes to it, a student's intermediate values are
        compared with its steps, and ``check.explain`` shows it with the numbers put in.
        """
        self.worked_answer = function
        return function

    def with_slips(self, *slips: Slip) -> Callable[..., Any] | None:
        """The worked answer with these slips in it, or None if they cannot be made together."""
        worked = self.worked_answer or self.reference
        source = source_with(self.name, worked, slips)
        return define(source, worked.__globals__) if source else None

    def mistake(
        self,
        hint: str,
        *,
        when: Callable[..., bool] | None = None,
        only: Callable[..., bool] | None = None,
        part: int | None = None,
    ) -> Callable[[Function], Function]:
        """Register a wrong answer. It is recognised when it agrees with the student on every case.

        ``only(**case)`` narrows that to some of the cases, and ``part`` to one item of a tuple, so
        that a second slip elsewhere does not hide this one. Where no two wrong answers agree to the
        digit, as with an optimiser's, give ``when(got, **case)`` to recognise it from the student's
        result on the failing case.
        """

        def register(function: Function) -> Function:
            name = function.__name__.replace("_", " ")
            self.mistakes.append(Mistake(name, hint, lambda: function, when, only, part))
            return function

        return register


def exercise(
    cases: Callable[[np.random.Generator], list[Case]],
    *,
    parts: tuple[str, ...] = (),
    allowed: tuple[Any, ...] = (),
    forbidden: tuple[str, ...] = (),
    rtol: float = 1e-6,
    atol: float = 1e-12,
    accept: Callable[..., str | None] | None = None,
    plot: str | None = None,
    method: str = "",
) -> Callable[[Callable[..., Any]], Exercise]:
    """Turn a reference answer into an exercise of the same name and arguments.

    cases
        Makes the inputs from a generator, smallest first. Visible and hidden inputs both come from
        it, so every kind of input must appear whatever the seed; only the numbers may vary.
    parts
        Names for the items of a result that is a tuple.
    allowed
        The ``volref`` functions, methods or whole classes that an answer may call. Any other call
        into ``volref`` or ``arch`` is refused.
    forbidden
        Routines of other libraries that do the exercise's job, as ``"statsmodels:acf"``.
    accept
        ``accept(got, expected, **case)`` replaces the comparison of values, once type and shape
        are right. It returns None, or a sentence saying what is wrong.
    plot
        The axis label under which a wrong path is drawn against the target.
    method
        The only method of ``scipy.optimize.minimize`` that an answer may run.
    """
    return lambda reference: Exercise(
        reference, cases, parts, allowed, forbidden, rtol, atol, accept, plot, method
    )


@cache
def exercises_of(lesson: str) -> dict[str, Exercise]:
    """The exercises of a lesson such as ``"03_garch"``, by name, in the order of their file."""
    number = lesson.partition("_")[0]
    name = f"autograde_tests.lesson{number}.checks"
    try:
        module = import_module(name)
    except ModuleNotFoundError as error:
        if not name.startswith(error.name or "?"):
            raise
        raise ValueError(f"There are no checks for a lesson called {lesson!r}.") from None
    found = [
        item
        for item in vars(module).values()
        if isinstance(item, Exercise) and item.reference.__module__ == name
    ]
    for position, item in enumerate(found, start=1):
        item.number = f"{int(number)}.{position}"
    by_name = {item.name: item for item in found}
    for key, entries in _table(lesson, "mistakes.toml").items():
        by_name[key].mistakes += [_mistake(by_name[key], n, **e) for n, e in entries.items()]
    return by_name


def _mistake(
    exercise: Exercise,
    name: str,
    say: str,
    when: str = "",
    only: str = "",
    part: int | None = None,
    **change: Any,
) -> Mistake:
    def test(expression: str) -> Callable[..., bool] | None:
        def holds(got: Any = None, /, **case: Any) -> bool:
            return bool(eval(expression, {**exercise.reference.__globals__, **case, "got": got}))

        return holds if expression else None

    slip = Slip(**change)
    make = partial(exercise.with_slips, slip)
    return Mistake(name.replace("_", " "), say, make, test(when), test(only), part, slip)


@cache
def hints_of(lesson: str) -> dict[str, list[str]]:
    """For each exercise of a lesson, its hints, from a nudge to an outline."""
    return _table(lesson, "hints.toml")


def _table(lesson: str, name: str) -> dict[str, Any]:
    path = files(f"autograde_tests.lesson{lesson.partition('_')[0]}") / name
    return tomllib.loads(path.read_text("utf-8")) if path.is_file() else {}
