"""Plain data: all that a verdict ever sees of an answer.

An object that defines its own equality, or anything else that could run code while it is being
compared, does not survive the conversion. Plain data also cross between processes, as JSON.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

MAX_VALUES = 1_000_000
MAX_DEPTH = 6


@dataclass(frozen=True)
class Opaque:
    """Stands for something that is not plain data."""

    description: str


def to_plain(value: Any, depth: int = 0) -> Any:
    """None, bools, numbers, strings, arrays of numbers, and lists and dicts of these."""
    if isinstance(value, pd.Series) and len(value) and all(isinstance(k, str) for k in value.index):
        value = value.to_dict()
    if isinstance(value, pd.Series | pd.DataFrame | pd.Index):
        value = value.to_numpy()
    if isinstance(value, np.ndarray | np.generic):
        return _array(value, depth)
    if value is None:
        return None
    if type(value) is Opaque:
        return Opaque(str(value.description))
    if isinstance(value, int) and abs(value) > 2**63:
        return Opaque("an enormous integer")
    for kind in (bool, int, float, str):
        if isinstance(value, kind):
            return kind(value)
    if isinstance(value, complex | Fraction | Decimal):
        return _array(np.array(complex(value)), depth)
    if not isinstance(value, Mapping | list | tuple):
        return Opaque(f"an object of type {type(value).__name__[:40]}")
    if depth > MAX_DEPTH or len(value) > MAX_VALUES:
        return Opaque("something far too large")
    if isinstance(value, Mapping):
        return {str(key): to_plain(item, depth + 1) for key, item in value.items()}
    return [to_plain(item, depth + 1) for item in value]


def _array(value: Any, depth: int) -> Any:
    array = np.ma.filled(value.astype(float), np.nan) if np.ma.isMA(value) else np.asarray(value)
    if array.size > MAX_VALUES:
        return Opaque(f"an array of {array.size} values")
    if array.dtype.kind == "c":
        # Complex arithmetic on real numbers can leave a rounding error in the imaginary part.
        if np.any(np.abs(array.imag) > 1e-12 * np.abs(array.real)):
            return Opaque("a complex value whose imaginary part is not zero")
        array = array.real
    if array.dtype.kind not in "biuf":
        return to_plain(array.tolist(), depth + 1)
    array = np.array(array, dtype=float if array.dtype.kind == "f" else None)
    return array.item() if array.ndim == 0 else array


def to_json(value: Any) -> Any:
    """Plain data, or a tuple of them, as something that `json` can write."""
    if isinstance(value, np.ndarray):
        return {"array": value.ravel().tolist(), "shape": value.shape, "kind": value.dtype.kind}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Opaque):
        return {"opaque": value.description}
    if isinstance(value, dict):
        return {"dict": {key: to_json(item) for key, item in value.items()}}
    if isinstance(value, tuple):
        return {"tuple": [to_json(item) for item in value]}
    return [to_json(item) for item in value] if isinstance(value, list) else value


def from_json(value: Any) -> Any:
    """The inverse of `to_json`."""
    if isinstance(value, list):
        return [from_json(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "array" in value:
        dtype = {"b": bool, "i": np.int64}.get(value["kind"], float)
        return np.array(value["array"], dtype=dtype).reshape(value["shape"])
    if "tuple" in value:
        return tuple(from_json(item) for item in value["tuple"])
    if "dict" in value:
        return {key: from_json(item) for key, item in value["dict"].items()}
    return Opaque(str(value["opaque"])[:80])
