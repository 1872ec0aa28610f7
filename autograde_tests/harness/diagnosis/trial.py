"""Running versions of an answer on the inputs."""

import pickle
import time
from collections.abc import Callable, Iterable
from typing import Any

from autograde_tests.harness import comparing
from autograde_tests.harness.diagnosis.findings import Evidence
from autograde_tests.harness.diagnosis.isolation import OutOfTime, Watchdog
from autograde_tests.harness.plain import to_plain

FAILED = object()


class Trial:
    """Inputs are known by their positions. A version that goes on for too long has failed."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self._watchdog = evidence, Watchdog()
        self._inputs = [pickle.dumps(list(case.values())) for case in evidence.cases]
        self._order = [n for n in range(len(evidence.cases)) if n == 0 or n != evidence.probe]
        self._seconds: dict[int, float] = {}

    def result(self, function: Callable[..., Any], position: int) -> Any:
        """The first call on an input sets the time that later ones are allowed."""
        self._watchdog.seconds, began = self._seconds.get(position, 1.0), time.process_time()
        try:
            return to_plain(self._watchdog.run(function, *pickle.loads(self._inputs[position])))
        except (Exception, OutOfTime, SystemExit):
            return FAILED
        finally:
            self._seconds.setdefault(position, 0.05 + min(10 * (time.process_time() - began), 1))

    def is_right(self, result: Any, position: int) -> bool:
        expected = self.evidence.expected[position]
        return result is not FAILED and comparing.same(result, expected, self.evidence)

    def works(self, function: Callable[..., Any], position: int) -> bool:
        return self.is_right(self.result(function, position), position)

    def right_on(
        self, function: Callable[..., Any], among: Iterable[int] | None = None
    ) -> list[int]:
        return [n for n in (self._order if among is None else among) if self.works(function, n)]

    def passes(self, function: Callable[..., Any]) -> bool:
        wrong = next((n for n in self._order if not self.works(function, n)), None)
        # An input that stopped one edit is likely to stop the next.
        self._order.sort(key=lambda position: position != wrong)
        return wrong is None
