"""The terms of European options: checked, broadcast together, and discounted to today."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from volref.inputs import Array, Data, as_array

POSITIVE = ("spot", "strike")
NOT_NEGATIVE = ("maturity", "volatility")


@dataclass(frozen=True, eq=False)
class Contracts:
    """Arrays of one shape. ``asset`` is ``S exp(-yT)``, and ``cash`` is ``K exp(-rT)``.

    ``sign`` is 1 for a call and -1 for a put. ``quote`` is the volatility or the price that came
    with the terms, and ``labels`` the pandas argument, if any, whose labels the result takes.
    """

    asset: Array
    cash: Array
    maturity: Array
    sign: Array
    quote: Array
    labels: pd.Series | pd.DataFrame | None
    spot: Array
    rate: Array
    dividend: Array

    @property
    def floor(self) -> Array:
        """The lower no-arbitrage bound, which is the price at zero volatility."""
        return np.maximum(self.sign * (self.asset - self.cash), 0.0)

    @property
    def ceiling(self) -> Array:
        """The upper no-arbitrage bound, which the price nears as volatility grows."""
        return np.where(self.sign > 0, self.asset, self.cash)

    @property
    def room(self) -> Array:
        """The gap between the bounds, which is the same for a call and a put."""
        return np.minimum(self.asset, self.cash)

    @property
    def distance(self) -> Array:
        """``|ln(K / F)|``."""
        return np.abs(np.log(self.cash / self.asset))

    def shaped(self, values: Array) -> Any:
        """A float, an array, or a Series or DataFrame, as the arguments were."""
        if isinstance(self.labels, pd.DataFrame):
            return pd.DataFrame(values, self.labels.index, self.labels.columns)
        if isinstance(self.labels, pd.Series):
            return pd.Series(values, self.labels.index)
        return float(values) if np.ndim(values) == 0 else values


def signs_of(kind: Any) -> Array:
    """1 for each call, and -1 for each put."""
    kinds = np.asarray(kind, dtype=object)
    if unknown := [x for x in kinds.flat if not isinstance(x, str) or x not in ("call", "put")]:
        raise ValueError(f'kind must be "call" or "put", not {unknown[0]!r}.')
    return np.where(kinds == "call", 1.0, -1.0)


def read_contracts(kind: Any, **given: Data) -> Contracts:
    """``given`` is spot, strike, maturity, rate and dividend, and then the quote under its name."""
    arrays = [_numbers(value, name) for name, value in given.items()]
    signs, arguments = signs_of(kind), {**given, "kind": kind}
    try:
        spot, strike, maturity, rate, dividend, quote, sign = np.broadcast_arrays(*arrays, signs)
    except ValueError:
        shapes = ", ".join(f"{k} {np.shape(x)}" for k, x in arguments.items() if np.ndim(x))
        raise ValueError(
            f"These shapes do not broadcast: {shapes}. Give each one value, or one for each option."
        ) from None
    with np.errstate(all="ignore"):
        asset, cash = spot * np.exp(-dividend * maturity), strike * np.exp(-rate * maturity)
        if not np.isfinite(np.log(cash / asset)).all():
            raise ValueError(
                "Discounting overflows. Give maturity in years, and rate and dividend in decimals."
            )
    labels = _labels(arguments, spot.shape)
    return Contracts(asset, cash, maturity, sign, quote, labels, spot, rate, dividend)


def _numbers(value: Any, name: str) -> Array:
    values = as_array(np.ravel(value), name, at_least=0)
    if name in POSITIVE and (values <= 0).any():
        raise ValueError(f"{name} must be positive, not {values.min():g}.")
    if name in NOT_NEGATIVE and (values < 0).any():
        raise ValueError(f"{name} must be zero or more, not {values.min():g}.")
    return values.reshape(np.shape(value))


def _labels(arguments: dict[str, Any], shape: tuple[int, ...]) -> pd.Series | pd.DataFrame | None:
    labelled = {
        name: value
        for name, value in arguments.items()
        if isinstance(value, pd.Series | pd.DataFrame) and value.shape == shape
    }
    if not labelled:
        return None
    (first, model), *others = labelled.items()
    for name, value in others:
        if not all(a.equals(b) for a, b in zip(model.axes, value.axes, strict=True)):
            raise ValueError(f"{first} and {name} have different labels or dates. Align them.")
    return model
