"""Arguments other than series: counts, numbers, parameters and named columns."""

import re
from collections.abc import Hashable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from volref.inputs.base import Array, Params, warn
from volref.inputs.series import as_floats


def as_count(value: Any, name: str, *, at_least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < at_least:
        raise ValueError(f"{name} must be a whole number of at least {at_least}, not {value!r}.")
    return int(value)


def as_between(value: Any, name: str, low: float, high: float = np.inf) -> float:
    """A number strictly between ``low`` and ``high``."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low < float(value) < high:
        allowed = f"above {low:g}" if high == np.inf else f"between {low:g} and {high:g}"
        raise ValueError(f"{name} must be a finite number {allowed}, not {value!r}.")
    return float(value)


def as_number(value: Any, name: str, *, at_least: float = -np.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not np.isfinite(float(value)):
        raise ValueError(f"{name} must be one finite number, not {value!r}.")
    if float(value) < at_least:
        raise ValueError(f"{name} must be at least {at_least:g}, not {value!r}.")
    return float(value)


def as_generator(rng: Any) -> np.random.Generator:
    if not isinstance(rng, np.random.Generator):
        raise ValueError(f"rng must be a Generator, such as np.random.default_rng(1), not {rng!r}.")
    return rng


def as_params(params: Params, names: Sequence[str], label: str) -> Array:
    """Parameters given by name, or in the order of ``names``.

    Names that belong to another part of a model are passed over, so that a fit's ``params`` can
    go straight to its variance process. A lag that the process lacks is an error.
    """
    wanted = f"{label} takes the parameters {', '.join(names)}"
    if not isinstance(params, pd.Series) and hasattr(params, "params"):
        raise ValueError(f"{wanted}. This is a whole result: pass its .params.")
    if isinstance(params, Mapping | pd.Series):
        given = dict(params)
        if missing := [name for name in names if name not in given]:
            raise ValueError(f"{wanted}; missing: {', '.join(missing)}.")
        kinds = "alpha|beta|gamma|ar|ma" if "mu" in names else "alpha|beta|gamma"
        lags = [str(key) for key in given if re.fullmatch(rf"({kinds})\d*", str(key))]
        if extra := [name for name in lags if name not in names]:
            raise ValueError(f"{wanted}; it has no {', '.join(extra)}.")
        params = [given[name] for name in names]
    values = as_floats(params, "params")
    if values.shape != (len(names),):
        raise ValueError(f"{wanted}, but {values.size} value(s) were given.")
    if not np.isfinite(values).all():
        raise ValueError(f"{wanted}, and all must be finite; got {values.tolist()}.")
    return values


def match_names(given: Sequence[Hashable], wanted: Sequence[Hashable], name: str) -> list[int]:
    """The position in ``given`` of each of the names ``wanted``.

    If some are missing, the columns are taken in order, with a warning, provided that no name
    contradicts that order. Pass ``range(count)`` for columns that have no names.
    """
    have, want = list(map(str, given)), list(map(str, wanted))
    if isinstance(given, range) and len(have) == len(want):
        return list(range(len(want)))
    if all(have.count(label) == 1 for label in want):
        return [have.index(label) for label in want]
    fault = f"{name} has the columns {have}, where {want} are expected."
    if len(have) != len(want) or any(a != b and a in want for a, b in zip(have, want, strict=True)):
        raise ValueError(f"{fault} Pass those columns, under those names.")
    if not (_are_placeholders(have) or _are_placeholders(want)):
        warn(f"{fault} They are taken in that order. Rename them if that is right.")
    return list(range(len(want)))


def _are_placeholders(labels: list[str]) -> bool:
    """The names that pandas and `volref.Regression` give to columns that have none."""
    count = len(labels)
    return labels in ([str(i) for i in range(count)], [f"x{i + 1}" for i in range(count)], ["x"])
