"""The tables of ``kinds.toml`` and ``traps.toml``."""

import tomllib
from pathlib import Path
from typing import Any, NamedTuple


class Kind(NamedTuple):
    cost: float
    say: str
    wrap: dict[str, list[str]] | None = None


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(name).read_text("utf-8"))


_TABLE = _read("kinds.toml")
FAMILIES: list[list[str]] = _TABLE["families"]
OPERATORS: dict[str, dict[str, str]] = _TABLE["operators"]
KINDS = {name: Kind(**entry) for name, entry in _TABLE["kinds"].items()}
WRAPPERS = [
    (sort, name, form if "{}" in form else f"({form}){{}}")
    for name, kind in KINDS.items()
    for sort, forms in (kind.wrap or {}).items()
    for form in forms
]
TRAPS = _read("traps.toml")
