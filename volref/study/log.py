"""The record of a study: its decisions, their reasons, and which steps are done."""

import textwrap
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pandas as pd

from volref.files.report import listed


def say(text: str) -> None:
    print(textwrap.fill(text, 88, subsequent_indent="  ", break_on_hyphens=False))


def span_of(series: pd.Series) -> str:
    return f"{series.index[0]:%Y-%m-%d} to {series.index[-1]:%Y-%m-%d}"


class Log:
    """The decisions of a study, their reasons, and the number of steps that are ``done``.

    ``log.decide(2, start="2015", reason="...")`` sets ``log.start``. A step is written as
    ``if log.ready(2):`` and then ``with log:``, which prints an error or a warning as a sentence.
    Beginning a step cancels the later ones, so that no result outlives a change of decision.
    """

    def __init__(self) -> None:
        self.done = 0
        self._decisions: dict[int, tuple[dict[str, Any], str]] = {}

    def decide(self, step: int, *, reason: str, **choices: Any) -> None:
        self.done = min(self.done, step - 1)
        self._decisions[step] = choices, reason
        vars(self).update(choices)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"The decision {name}= has not been made. Add it to decide().")

    def ready(self, step: int, exercises: Mapping[str, bool] | None = None) -> bool:
        """Whether the earlier steps are done and ``exercises`` have passed. If not, it says so."""
        self.done = min(self.done, step - 1)
        needs = [f"finish step {self.done + 1}"] * (self.done < step - 1)
        needs += [f"pass exercise {n}" for n, passed in (exercises or {}).items() if not passed]
        if needs:
            say(f"Step {step} has not run. First {' and '.join(needs)}.")
        return not needs

    def __enter__(self) -> None:
        self._catcher = warnings.catch_warnings(record=True, action="always")
        self._warnings = self._catcher.__enter__() or []

    def __exit__(self, kind: Any, error: BaseException | None, trace: Any) -> bool:
        self._catcher.__exit__(None, None, None)
        for text in dict.fromkeys(str(warning.message) for warning in self._warnings):
            say(f"Caution: {text}")
        if error is None:
            self.done += 1
        elif isinstance(error, ValueError | OSError):
            say(f"Step {self.done + 1} stopped. {error}")
        elif isinstance(error, Exception):
            say(
                f"Step {self.done + 1} stopped, with {error!r}. Check the form of its decisions, "
                "and that your functions take their models from MODELS."
            )
        return isinstance(error, Exception)

    def show(self) -> None:
        """Print every decision with its reason."""
        for step, (choices, reason) in sorted(self._decisions.items()):
            values = (
                f"{name}={getattr(value, 'name', value)!r}" for name, value in choices.items()
            )
            say(f"Step {step}: {', '.join(values)}")
            say(f"  Reason: {reason.strip() or 'NONE GIVEN'}")


@contextmanager
def only(models: dict[str, Any], names: Iterable[str]) -> Iterator[None]:
    """Within the block, ``models`` holds these names alone, in its own order."""
    every, names = dict(models), [names] if isinstance(names, str) else list(names)
    if not names or not set(names) <= set(every):
        raise ValueError(f"{names} is not a choice among {listed(map(repr, every))}.")
    try:
        for name in set(every) - set(names):
            del models[name]
        yield
    finally:
        models.clear()
        models.update(every)
