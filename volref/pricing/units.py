"""The units of pricing, and the slips between them (lesson 16).

Returns and fits are in percent a day, pricing models in decimals a day, and rates in decimals a
year. Every conversion is made here.
"""

from typing import Any

import numpy as np

from volref.inputs import Array, as_between, as_number
from volref.stats.returns import TRADING_DAYS

# Volatilities a year beyond which a slip of units is likelier than such a market.
CALMEST, WILDEST = 0.01, 3.0


def as_rate(value: Any, name: str) -> float:
    if abs(as_number(value, name)) >= 1:
        raise ValueError(f"{name} is {value:g}, but is in decimals a year: write 4% as 0.04.")
    return float(value)


def as_daily_variance(value: Any, name: str) -> float:
    volatility = np.sqrt(TRADING_DAYS * as_between(value, name, 0))
    if volatility > WILDEST:
        raise ValueError(
            f"{name} is {value:g}, a volatility of {volatility:.0%} a year. It is in decimals a "
            "day: divide a variance of percent returns by 10,000, and a yearly one by 252."
        )
    return float(value)


def as_scale(scale: float | None, returns: Array) -> float:
    """What the returns were multiplied by, as in `volref.log_returns`. None presumes percent."""
    value = 100.0 if scale is None else as_between(scale, "scale", 0)
    volatility = np.sqrt(TRADING_DAYS) * returns.std() / value
    found = f"With scale={value:g} the returns have a volatility of {volatility:.2%} a year."
    if volatility > WILDEST:
        raise ValueError(f"{found} Pass daily log returns, not prices, and scale=100 for percent.")
    if scale is None and volatility < CALMEST:
        raise ValueError(
            f"{found} Pass scale=1 if they are decimals, or scale=100 if they really are percent."
        )
    return value
