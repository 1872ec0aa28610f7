"""What a reading chose, what it dropped and what it doubts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from volref.inputs import DataWarning

__all__ = ["DataWarning", "Report", "counted", "listed", "quoted"]


@dataclass
class Report:
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, text: str) -> None:
        self.doubts.append(text)

    def dropped(self, lines: Sequence[int], why: str) -> None:
        if lines:
            where = f"line{'s' * (len(lines) > 1)} {listed(map(str, sorted(lines)), 3)}"
            self.note(f"Dropped {counted(len(lines), 'row')} {why} ({where}).")


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def listed(items: Iterable[str], most: int = 12) -> str:
    items = list(items)
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def quoted(text: str) -> str:
    return repr(text if len(text) <= 50 else text[:47] + "...")
