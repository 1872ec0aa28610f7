"""The arguments that settle what a file leaves open."""

import re
from dataclasses import dataclass
from typing import Literal

from volref.inputs import as_count

Duplicates = Literal["error", "first", "last"]


@dataclass(frozen=True)
class Options:
    column: str | int | None = None
    symbol: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    duplicates: Duplicates = "error"
    date_column: str | int | None = None
    date_format: str | None = None
    sheet: str | None = None
    table: int | None = None
    encoding: str | None = None
    calendar: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in [
            ("dayfirst", (True, False, None)),
            ("decimal", (".", ",", None)),
            ("duplicates", ("error", "first", "last")),
            ("calendar", ("gregorian", "taiwan", "thai", None)),
        ]:
            if (value := getattr(self, name)) not in allowed:
                raise ValueError(f"{name} must be one of {allowed}, not {value!r}.")
        for name in ("column", "date_column"):
            if not isinstance(value := getattr(self, name), str | None):
                as_count(value, f"{name}, if it is not a heading,")
        if self.table is not None:
            as_count(self.table, "table")
        if not isinstance(self.date_format, str | None):
            raise ValueError(f"date_format must be text like '%d.%m.%Y', not {self.date_format!r}.")
        if self.date_format is not None and not re.search("%[YyGcx]", self.date_format):
            raise ValueError(
                f"date_format={self.date_format!r} has no year (%Y or %y), so every date would be "
                "in 1900. Export the dates with their years."
            )
