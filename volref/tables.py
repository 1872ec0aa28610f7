"""Tables that read well both in a notebook and in a terminal."""

import textwrap
from abc import ABC, abstractmethod
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import pandas as pd


def number(value: float) -> str:
    """Four significant digits, and two decimals for the likes of a log-likelihood."""
    if np.isnan(value):
        return "-"
    return f"{value:.2f}" if 100 <= abs(value) < 1e9 else f"{value:#.4g}"


def p_value(value: float) -> str:
    if np.isnan(value):
        return "-"
    return "<0.0001" if value < 1e-4 else f"{value:.4f}"


class Table(pd.DataFrame):
    """A DataFrame that prints its numbers for reading. The values keep all their digits."""

    def _text(self) -> pd.DataFrame:
        def written(column: pd.Series) -> pd.Series:
            if column.dtype.kind != "f":
                return column.astype(object).where(column.notna(), "-")
            return column.map(p_value if column.name == "p_value" else number)

        return pd.DataFrame(self).apply(written)

    def __repr__(self) -> str:
        return str(self._text().to_string())

    def _repr_html_(self) -> str:
        return str(self._text().to_html(border=0))


@dataclass(frozen=True, repr=False)
class Summary:
    """A title, a few facts, a table and notes. ``print`` it, or leave it last in a cell."""

    title: str
    facts: dict[str, Any]
    table: Table
    notes: tuple[str, ...]

    def _facts(self) -> list[tuple[str, Any]]:
        return [
            (name, ("yes" if value else "NO") if isinstance(value, bool | np.bool_) else value)
            for name, value in self.facts.items()
        ]

    def __repr__(self) -> str:
        width = max(map(len, self.facts))
        facts = [f"{name:<{width}}  {value}" for name, value in self._facts()]
        notes = [f"\n{textwrap.fill(f'Note: {note}', 80)}" for note in self.notes]
        return "\n".join([self.title, "", *facts, "", repr(self.table), *notes])

    def _repr_html_(self) -> str:
        facts = " &middot; ".join(escape(f"{name}: {value}") for name, value in self._facts())
        notes = "".join(f"<p><em>Note:</em> {escape(note)}</p>" for note in self.notes)
        title = f"<p><strong>{escape(self.title)}</strong><br>{facts}</p>"
        return f"<div>{title}{self.table._repr_html_()}{notes}</div>"


class Summarised(ABC):
    """A result that shows itself as its summary."""

    @abstractmethod
    def summary(self) -> Summary | Table: ...

    def __repr__(self) -> str:
        return repr(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()
