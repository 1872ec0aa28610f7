"""One page on how the class did."""

import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from autograde_tests.harness.exercise import exercises_of
from volcourse.classroom.folder import ClassFolder
from volcourse.classroom.marks import NEEDS_MARKING, Mark, marks
from volcourse.classroom.pages import render
from volcourse.grading.results import AND
from volcourse.lessons import find_lesson

MISTAKES_SHOWN = 10


class ItemStatistics(NamedTuple):
    heading: str
    pass_rate: float | None
    not_attempted: int
    discrimination: float | None


@dataclass
class LessonStatistics:
    lesson: str
    everyone: list[Mark]

    def __post_init__(self) -> None:
        self.title = find_lesson(self.lesson).title
        self.statuses = Counter(mark.status for mark in self.everyone)
        self.graded = [mark for mark in self.everyone if mark.has_score]
        self.scores = [mark.score or 0.0 for mark in self.graded]
        if self.scores:
            self.max_score = self.graded[0].max_score
            self.mean, self.median = statistics.mean(self.scores), statistics.median(self.scores)
            tenths = Counter(min(int(10 * score / self.max_score), 9) for score in self.scores)
            self.histogram = [tenths[tenth] for tenth in range(10)]

    @property
    def items(self) -> list[ItemStatistics]:
        items = self.graded[0].items
        return [self._item(position) for position in range(len(items)) if items[position].max_score]

    def _item(self, position: int) -> ItemStatistics:
        own, rest = [], []
        for mark in self.graded:
            item = mark.items[position]
            if item.status != NEEDS_MARKING:
                own.append(item.score or 0.0)
                rest.append(sum(i.score or 0.0 for i in mark.items if not i.written and i != item))
        # Blank answers are scored at once, so a rate taken before the marking would mislead.
        complete = len(own) == len(self.graded)
        varies = len(set(own)) > 1 and len(set(rest)) > 1
        return ItemStatistics(
            item.heading,
            statistics.mean(score >= item.max_score for score in own) if complete else None,
            sum(mark.items[position].status == "not attempted" for mark in self.graded),
            statistics.correlation(own, rest) if complete and varies else None,
        )

    @property
    def mistakes(self) -> list[dict[str, Any]]:
        items = [item for mark in self.graded for item in mark.items]
        made = Counter((i.id, name) for i in items if i.mistake for name in i.mistake.split(AND))
        known = exercises_of(self.lesson).values()
        hints = {(e.name, mistake.name): mistake.hint for e in known for mistake in e.mistakes}
        return [
            {
                "exercise": name,
                "name": mistake,
                "count": count,
                "hint": hints.get((name, mistake), ""),
            }
            for (name, mistake), count in made.most_common(MISTAKES_SHOWN)
        ]

    @property
    def unrecognised(self) -> int:
        return sum(i.status == "failed" and not i.mistake for m in self.graded for i in m.items)


def page(course: ClassFolder, lessons: Sequence[str]) -> str:
    found = (LessonStatistics(lesson, list(marks(course, [lesson]))) for lesson in lessons)
    return render("report.html", name=course.root.name, lessons=found)
