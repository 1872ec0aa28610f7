"""What a diagnosis starts from, and what it ends with."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from autograde_tests.harness.exercise import Case


class Finding(NamedTuple):
    """Something found about a wrong answer.

    ``name`` is what a class report calls the cause. A finding without one only shows the way.
    ``code`` holds the text of the ``lines``. ``is_proof`` marks the last of a list whose causes,
    once mended, leave the answer right.
    """

    text: str
    name: str = ""
    lines: tuple[int, ...] = ()
    code: tuple[str, ...] = ()
    is_proof: bool = False


# A known mistake's hint may say that the rest is right.
ONE_AT_A_TIME = Finding("There are two mistakes. Each is described as if the other were corrected.")


@dataclass
class Evidence:
    """All that the study of a student's code is told. It is plain data, of public inputs only.

    cases, expected
        The inputs and the right results. The first is the input on which the check failed.
    probe
        The position of the input on which values are compared. If it is not the first, it is that
        one slightly changed, and no answer has to be right on it.
    steps
        For the first few cases: by number, the values of each expression of the worked answer.
    names
        By the same numbers, what the worked answer calls those that it names.
    constants
        The numbers that are written in the worked answer.
    known
        For each known mistake: its name, its hint, and a digest of its result on each case.
    """

    cases: list[Case]
    expected: list[Any]
    parts: tuple[str, ...]
    rtol: float
    atol: float
    probe: int
    steps: list[dict[str, Any]]
    names: dict[str, str]
    constants: list[float]
    known: list[tuple[str, str, list[str]]]
