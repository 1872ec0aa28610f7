"""From prices to returns (lesson 01)."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from volref.inputs import (
    TRADING_DAYS,
    Array,
    Data,
    as_array,
    as_between,
    as_floats,
    dates_of,
    index_of,
    like,
    position,
    warn,
)

__all__ = ["TRADING_DAYS", "log_returns", "simple_returns"]


def log_returns(prices: Data, scale: float = 100.0) -> Any:
    """``scale * ln(P[t] / P[t-1])``: percent by default, decimals with ``scale=1``.

    There is one return fewer than there are prices. A Series gives a Series, in which each return
    bears the date of the later price; anything else gives an array. A table with a column for each
    of several assets gives a table.
    """
    scale = as_between(scale, "scale", 0)
    return _returns(prices, lambda growth: scale * np.log(growth))


def simple_returns(prices: Data, scale: float = 100.0) -> Any:
    """``scale * (P[t] / P[t-1] - 1)``, dated like `log_returns`."""
    scale = as_between(scale, "scale", 0)
    return _returns(prices, lambda growth: scale * (growth - 1))


def _returns(prices: Data, formula: Callable[[Array], Array]) -> Any:
    if isinstance(prices, pd.DataFrame) and prices.shape[1] > 1:
        if dates_of(prices.index) is None and dates_of(prices) is not None:
            raise ValueError("prices has its dates in a column. Move them with .set_index().")
        columns = [_growth(column, f"Column {name} of prices") for name, column in prices.items()]
        return pd.DataFrame(formula(np.column_stack(columns)), prices.index[1:], prices.columns)
    if index_of(prices) is None:
        table = as_floats(prices, "prices")
        if table.ndim == 2 and len(table) > table.shape[1] > 1:  # or the days may be the columns
            return _returns(pd.DataFrame(table), formula).to_numpy(copy=True)
    return like(formula(_growth(prices, "prices")), prices)


def _growth(prices: Data, name: str) -> Array:
    values = as_array(prices, name, at_least=2)
    if (values <= 0).any():
        first = int(np.argmax(values <= 0))
        raise ValueError(
            f"{name} must be positive, but the one at {position(first, index_of(prices))} is "
            f"{values[first]:g}. Drop days without a price; if these are returns, use them as is."
        )
    growth = values[1:] / values[:-1]
    if len(growth) >= 30 and dates_of(prices) is None:  # then only a jump shows a change of asset
        moves = np.abs(np.log(growth))
        if moves.max() > np.log(5) or np.median(moves) > 0.3:
            at = int(moves.argmax())
            warn(
                f"{name} goes from {values[at]:g} to {values[at + 1]:g} at position {at + 1}, as "
                "when several assets are stacked, or at a split. Pass one asset's adjusted prices."
            )
    return growth
