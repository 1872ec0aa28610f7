"""Comparing plain data: type and shape first, then values."""

from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np

from autograde_tests.harness import wording


class Standard(Protocol):
    """What a comparison needs to know of an exercise."""

    parts: tuple[str, ...]
    rtol: float
    atol: float


class Misfit(Exception):
    """A result has the wrong type or shape."""


def conform(got: Any, expected: Any, parts: tuple[str, ...] = (), where: str = "") -> Any:
    """``got`` in the form of ``expected``. The container of a right value does not matter."""
    if isinstance(got, dict) and isinstance(expected, list | np.ndarray):
        # A Series with labels. Those that are the names of the parts rule over their order.
        got = [got[key] for key in (parts if set(got) == set(parts) else got)]
    if isinstance(expected, list):
        items = _items(got) if isinstance(got, np.ndarray) else got
        if isinstance(items, list) and len(items) == len(expected):
            pairs = zip(items, expected, _labels(expected, parts), strict=True)
            return [conform(item, model, where=label) for item, model, label in pairs]
    elif isinstance(expected, dict):
        if isinstance(got, dict) and set(got) == set(expected):
            return {key: conform(got[key], expected[key], where=repr(key)) for key in expected}
    elif isinstance(expected, np.ndarray):
        if (array := _numbers(got)) is not None:
            got = array
            if array.shape == expected.shape:
                return array
    else:
        item = _unwrapped(got)
        is_number = type(expected) in (int, float)
        if type(item) in ((int, float) if is_number else (type(expected),)):
            return item

    wanted = f"a tuple ({', '.join(parts)})" if parts else wording.kind_of(expected)
    advice = " Does your function end with a return statement?" if got is None and not where else ""
    prefix = f"{where}: " if where else ""
    raise Misfit(f"{prefix}expected {wanted}, got {wording.kind_of(got)}.{advice}")


def _unwrapped(value: Any) -> Any:
    """The one item of an array, a matrix or a Series that has only one."""
    if isinstance(value, np.ndarray) and value.size == 1:
        return value.item()
    items = list(value.values()) if isinstance(value, dict) else value
    return _unwrapped(items[0]) if isinstance(items, list) and len(items) == 1 else value


def _items(array: np.ndarray) -> list[Any]:
    return array.tolist() if array.ndim == 1 else list(array)


def _labels(items: list[Any], parts: tuple[str, ...]) -> list[str]:
    return list(parts) or [f"item {i}" for i in range(len(items))]


def _numbers(value: Any) -> np.ndarray | None:
    if not isinstance(value, list | np.ndarray):
        return None
    try:
        array = np.asarray(value)
    except ValueError:  # rows of different lengths
        return None
    return array.astype(float) if array.dtype.kind in "biuf" else None


def leaves(value: Any, parts: tuple[str, ...] = (), where: str = "") -> Iterator[tuple[str, Any]]:
    """The numbers, arrays and strings inside a result, each with its name."""
    if isinstance(value, list):
        for label, item in zip(_labels(value, parts), value, strict=True):
            yield from leaves(item, where=f"{where} {label}".strip())
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from leaves(item, where=f"{where} {key!r}".strip())
    else:
        yield where, value


def paired(got: Any, expected: Any, exercise: Standard) -> Iterator[tuple[str, Any, Any]]:
    """The leaves of a result that conforms, beside the expected ones."""
    for (where, wanted), (_, mine) in zip(
        leaves(expected, exercise.parts), leaves(got, exercise.parts), strict=True
    ):
        yield where, mine, wanted


def close(got: Any, expected: Any, exercise: Standard) -> np.ndarray:
    """Element by element. NaN matches NaN, and an infinity matches itself."""
    if expected is None or isinstance(expected, bool | str):
        return np.array(got == expected)
    tolerance = {"rtol": exercise.rtol, "atol": exercise.atol}
    return np.asarray(
        np.isclose(np.asarray(got, dtype=float), expected, equal_nan=True, **tolerance)
    )


def difference(got: Any, expected: Any, exercise: Standard, nan_only: bool = False) -> str | None:
    """The first place where a result that conforms differs from the expected one."""
    for where, mine, wanted in paired(got, expected, exercise):
        wrong = ~close(mine, wanted, exercise)
        if nan_only:
            wrong &= isinstance(mine, float | np.ndarray) and ~np.isfinite(mine)
        if not wrong.any():
            continue
        if isinstance(wanted, np.ndarray):
            at = tuple(int(i) for i in np.argwhere(wrong)[0])
            place = f"position {at[0] if len(at) == 1 else list(at)}"
            where = f"{where}, {place}" if where else place
            mine, wanted = mine[at].item(), wanted[at].item()
        if isinstance(mine, str):
            mine = mine[:100]
        return f"{where}: " * bool(where) + wording.contrast(wanted, mine)
    return None


def same(got: Any, other: Any, exercise: Standard) -> bool:
    try:
        return difference(conform(got, other), other, exercise) is None
    except (Misfit, ValueError):  # ValueError: a wrong answer with other parts than the exercise's
        return False
