"""Noticing an answer that hands its job to a library."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import FrameType
from typing import NamedTuple


class Rules(NamedTuple):
    """``allowed`` holds ``"module:qualified.name"``, and ``forbidden`` ``"package:name"``."""

    allowed: Sequence[str]
    forbidden: Sequence[str]
    method: str = ""


OTHER_METHOD = "another optimiser"


class Delegated(BaseException):
    """Stops the call. It is no Exception, so that an answer's own ``except`` lets it through."""


@contextmanager
def watching(rules: Rules) -> Iterator[list[str]]:
    """Stop at the first refused call, and put its name in the list that this yields.

    Calls are seen as they happen, so an alias or a helper function makes no difference.
    """
    refused: list[str] = []
    forbidden_names = {name.partition(":")[2] for name in rules.forbidden}
    outside = sys._getframe(2)

    def on_call(frame: FrameType, event: str, arg: object) -> None:
        name = frame.f_code.co_name
        if rules.method and _is_other_method(frame, rules.method):
            refused.append(OTHER_METHOD)
            raise Delegated
        if _in_library(frame):
            barred = _from_the_answer(frame, outside) and not _is_allowed(frame, rules)
        elif name in forbidden_names:
            listed = f"{_package(frame)}:{name}" in rules.forbidden
            barred = listed and _from_the_answer(frame, outside)
        else:
            return
        if barred:
            refused.append(f"{_package(frame)}'s {name}")
            raise Delegated

    previous = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield refused
    finally:
        sys.settrace(previous)


def _is_other_method(frame: FrameType, method: str) -> bool:
    """By SciPy's inner names. If it changes them, nothing is refused."""
    start, _, own = frame.f_code.co_name.partition("_minimize_")
    is_method = not start and _package(frame) == "scipy" and not own.startswith("scalar")
    return is_method and own != method.lower().replace("-", "")


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _package(frame: FrameType) -> str:
    return _module(frame).partition(".")[0]


def _in_library(frame: FrameType) -> bool:
    module = _module(frame)
    package = module.partition(".")[0]
    is_reference = package == "autograde_tests" and module.endswith(".checks")
    return is_reference or package in ("volref", "arch")


def _from_the_answer(frame: FrameType, outside: FrameType) -> bool:
    """False when a library, or an import, is making a call of its own."""
    caller = frame.f_back
    while caller is not None and caller is not outside:
        if _in_library(caller) or _package(caller) == "importlib":
            return False
        # SciPy and statsmodels enter a routine through the inner function of a decorator.
        is_internal = _package(caller) == _package(frame) and not _in_library(frame)
        if is_internal and "<locals>" not in caller.f_code.co_qualname:
            return False
        caller = caller.f_back
    return True


def _is_allowed(frame: FrameType, rules: Rules) -> bool:
    code = frame.f_code
    # Making a model object, or reading its names, computes nothing.
    if code.co_name.startswith("__") or code.co_name in ("names", "label"):
        return True
    classes = type(frame.f_locals.get("self")).__mro__
    names = [f"{kind.__module__}:{kind.__qualname__}" for kind in classes]
    return any(name in rules.allowed for name in [f"{_module(frame)}:{code.co_qualname}", *names])
