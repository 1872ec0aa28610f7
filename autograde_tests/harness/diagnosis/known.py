"""Recognising a wrong answer by its results alone: a known mistake, two of them, or a shared slip.

Whatever is said is true of the answer on every input, the fresh ones included.
"""

import time
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from autograde_tests.harness import comparing
from autograde_tests.harness.calling import Outcome, call
from autograde_tests.harness.diagnosis.findings import Finding
from autograde_tests.harness.diagnosis.tracing import digest
from autograde_tests.harness.exercise import Case, Exercise, Mistake

SECONDS_FOR_PAIRS = 0.4
Relation = Callable[[Any, Any], tuple[Any, Any]]


def _times(factor: float) -> Relation:
    return lambda got, right: (got, factor * right)


UNITS = "percent and decimals"
TIME = "days and years"
# Slips that any exercise may have. Each gives two things which are equal if it was made.
SHARED: list[tuple[str, str, Relation]] = [
    ("wrong sign", "{} has the right size, and the wrong sign.", _times(-1)),
    (UNITS, "{} is 100 times too large. Percent and decimals are mixed.", _times(100)),
    (UNITS, "{} is 100 times too small. Percent and decimals are mixed.", _times(0.01)),
    (
        UNITS,
        "{} is 10,000 times too large: a factor of 100, squared. Check your units.",
        _times(1e4),
    ),
    (
        UNITS,
        "{} is 10,000 times too small: a factor of 100, squared. Check your units.",
        _times(1e-4),
    ),
    (TIME, "{} is 252 times too large. Days and years are mixed.", _times(252)),
    (TIME, "{} is 252 times too small. Days and years are mixed.", _times(1 / 252)),
    (TIME, "{} is √252 times too large. Check how you annualise.", _times(252**0.5)),
    (TIME, "{} is √252 times too small. Check how you annualise.", _times(252**-0.5)),
    ("factor of two", "{} is twice the right value.", _times(2)),
    ("factor of two", "{} is half the right value.", _times(0.5)),
    ("root missing", "{} is the square of the right value.", lambda g, r: (g, r**2)),
    ("root too many", "{} is the square root of the right value.", lambda g, r: (g, r**0.5)),
    ("exponential missing", "{} is the logarithm of the right value.", lambda g, r: (g, np.log(r))),
    ("complement", "{} is one minus the right value.", lambda g, r: (g, 1 - r)),
    ("a day late", "{} has the right values, one position late.", lambda g, r: (g[1:], r[:-1])),
    ("a day early", "{} has the right values, one position early.", lambda g, r: (g[:-1], r[1:])),
    ("order reversed", "{} has the right values, in reverse order.", lambda g, r: (g, r[::-1])),
    ("not transposed", "{} has its rows and columns the wrong way round.", lambda g, r: (g, r.T)),
    ("one value too many", "{} has one value too many, at the front.", lambda g, r: (g[1:], r)),
    ("one value too many", "{} has one value too many, at the end.", lambda g, r: (g[:-1], r)),
    ("one value too few", "{} lacks its first value.", lambda g, r: (g, r[1:])),
    ("one value too few", "{} lacks its last value.", lambda g, r: (g, r[:-1])),
    (
        "extra dimension",
        "{} has the right values, in a column or a row of a matrix.",
        lambda g, r: (g.squeeze(), r),
    ),
]


@lru_cache(maxsize=4096)
def together(exercise: Exercise, *mistakes: Mistake) -> Callable[..., Any] | None:
    try:
        return exercise.with_slips(*(mistake.slip for mistake in mistakes if mistake.slip))
    except SyntaxError:  # each edit makes sense alone
        return None


def digests(exercise: Exercise, cases: list[Case]) -> list[tuple[str, str, list[str]]]:
    """The known mistakes as `Evidence` holds them: as many as can be run in a moment."""
    found, deadline = [], time.monotonic() + SECONDS_FOR_PAIRS
    for mistake in exercise.mistakes:
        if mistake.when is None and time.monotonic() < deadline:
            results = [digest(call(mistake.function, case).value) for case in cases]
            found.append((mistake.name, mistake.hint, results))
    return found


class Recogniser:
    """``cases`` are inputs with their right results, and the first is the one that failed."""

    def __init__(
        self,
        exercise: Exercise,
        cases: list[tuple[Case, Any]],
        outcome_of: Callable[[int], Outcome],
    ) -> None:
        self.exercise, self.cases, self.outcome_of = exercise, cases, outcome_of
        self.exact = [mistake for mistake in exercise.mistakes if mistake.when is None]
        self._first: dict[Any, Outcome] = {}

    def mistakes(self) -> tuple[list[Mistake], bool]:
        """The known mistakes of the answer, and whether they explain all that is wrong with it."""
        for mistake in self.exact:
            if self._agrees(mistake.function):
                return [mistake], self._is_telling()
        partly = [m for m in self.exercise.mistakes if self._explains_a_part(m)][:1]
        deadline = time.monotonic() + SECONDS_FOR_PAIRS
        for pair in combinations([mistake for mistake in self.exact if mistake.slip], 2):
            if time.monotonic() > deadline:
                break
            if set(partly) <= set(pair) and self._agrees(together(self.exercise, *pair)):
                if not self._is_telling():
                    break
                return sorted(pair, key=lambda mistake: mistake not in partly), True
        return [mistake for mistake in partly if not self._may_follow(mistake)], False

    def _may_follow(self, mistake: Mistake) -> bool:
        """Whether an earlier part is zero by another slip, which can make a later one match."""
        got, expected = self._conforming(0), self.cases[0][1]
        earlier = range(mistake.part or 0) if got is not None else ()
        return any(not np.any(got[part]) and np.any(expected[part]) for part in earlier)

    def _is_telling(self) -> bool:
        """False if the answer gives one result whatever the input, as many kinds of code do."""
        return len({digest(self.outcome_of(n).value) for n in range(len(self.cases))}) > 1

    def _known(self, function: Callable[..., Any], position: int) -> Outcome:
        if (function, position) not in self._first:
            self._first[function, position] = call(function, self.cases[position][0])
        return self._first[function, position]

    def _agrees(self, function: Callable[..., Any] | None) -> bool:
        return function is not None and all(self._same(function, n) for n in range(len(self.cases)))

    def _same(self, function: Callable[..., Any], position: int) -> bool:
        known = self._known(function, position)
        theirs = self.outcome_of(position)
        if theirs.kind != "value" or known.kind != "value":
            # The message too: errors of one type have many causes.
            words = [outcome.detail.split("\n")[0] for outcome in (theirs, known)]
            return theirs.kind == known.kind == "error" and words[0] == words[1]
        return comparing.same(theirs.value, known.value, self.exercise)

    def _conforming(self, position: int) -> Any:
        outcome = self.outcome_of(position)
        try:
            expected = self.cases[position][1]
            return (
                comparing.conform(outcome.value, expected, self.exercise.parts)
                if outcome.kind == "value"
                else None
            )
        except comparing.Misfit:
            return None

    @np.errstate(all="ignore")
    def _explains_a_part(self, mistake: Mistake) -> bool:
        exercise, (case, expected), got = self.exercise, self.cases[0], self._conforming(0)
        if mistake.when:
            is_finite = got is not None and not comparing.difference(got, expected, exercise, True)
            return is_finite and mistake.when(got, **case)
        positions = [
            n for n, (c, _) in enumerate(self.cases) if not mistake.only or mistake.only(**c)
        ]
        if 0 not in positions:
            return False
        if (part := mistake.part) is None:
            return all(self._same(mistake.function, n) for n in positions)

        def same_part(position: int) -> bool:
            mine, known = self._conforming(position), self._known(mistake.function, position)
            if mine is None or known.kind != "value":
                return self._same(mistake.function, position)
            return comparing.same(mine[part], known.value[part], exercise)

        is_wrong = got is None or not comparing.same(got[part], expected[part], exercise)
        return is_wrong and all(map(same_part, positions))

    def shared_slips(self) -> Iterator[Finding]:
        """For each part of the result that is wrong, a simple relation to the right one."""
        parts, count = self.exercise.parts, len(self.cases)
        if self.outcome_of(0).kind != "value":
            return
        for part in range(len(parts)) if parts else [None]:
            subject = "Your result" if part is None else f"Your {parts[part]}"
            if self._holds(lambda got, right: (got, right), part, part, 1):
                continue
            others = [other for other in range(len(parts)) if other != part]
            if any(self._holds(lambda g, r: (g, r), part, other, count) for other in others):
                order = ", ".join(parts)
                yield Finding(
                    f"Your results are in the wrong order. It is ({order}).", "wrong order"
                )
                return
            for name, text, relation in SHARED:
                if self._holds(relation, part, part, count):
                    yield Finding(text.format(subject), name)
                    break

    @np.errstate(all="ignore")
    def _holds(self, relation: Relation, mine: int | None, theirs: int | None, count: int) -> bool:
        seen = set()
        for position, (_, expected) in enumerate(self.cases[:count]):
            got = self.outcome_of(position).value
            try:
                if mine is not None and theirs is not None:
                    got, expected = got[mine], expected[theirs]
                one, other = relation(
                    np.asarray(got, dtype=float), np.asarray(expected, dtype=float)
                )
            except (TypeError, ValueError, LookupError):
                return False
            if one.shape != np.shape(other) or not comparing.close(one, other, self.exercise).all():
                return False
            seen |= set(one[np.isfinite(one)].ravel()[:20].tolist())
        # One or two values can agree by chance.
        return count == 1 or len(seen - {0.0}) > 2
