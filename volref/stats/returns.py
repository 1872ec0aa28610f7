"""From prices to returns (lesson 01)."""

from typing import Any

import numpy as np

from volref.inputs import Array, Data, as_array, as_between, index_of, like, position

TRADING_DAYS = 252


def log_returns(prices: Data, scale: float = 100.0) -> Any:
    """``scale * ln(P[t] / P[t-1])``: percent by default, decimals with ``scale=1``.

    There is one return fewer than there are prices. A Series gives a Series, in which each return
    bears the date of the later price; anything else gives an array.
    """
    return like(as_between(scale, "scale", 0) * np.log(_growth(prices)), prices)


def simple_returns(prices: Data, scale: float = 100.0) -> Any:
    """``scale * (P[t] / P[t-1] - 1)``, dated like `log_returns`."""
    return like(as_between(scale, "scale", 0) * (_growth(prices) - 1), prices)


def _growth(prices: Data) -> Array:
    values = as_array(prices, "prices", at_least=2)
    if (values <= 0).any():
        first = int(np.argmax(values <= 0))
        raise ValueError(
            f"prices must be positive, but the one at {position(first, index_of(prices))} is "
            f"{values[first]:g}. Drop days without a price; if these are returns, use them as is."
        )
    return values[1:] / values[:-1]
