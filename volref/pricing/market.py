"""The terms that every price needs, besides a model and a payoff (lesson 16)."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np

from volref.inputs import Array, as_between
from volref.pricing.units import as_rate
from volref.stats.returns import TRADING_DAYS


@dataclass(frozen=True)
class Market:
    """Today's price, the trading days to expiry, and two rates in decimals a year."""

    spot: float
    days: int
    rate: float
    dividend: float = 0.0

    def __post_init__(self) -> None:
        as_between(self.spot, "spot", 0)
        if isinstance(self.days, bool) or not isinstance(self.days, Integral) or self.days < 1:
            raise ValueError(
                f"days must be a whole number of trading days, not {self.days!r}. "
                "Three months are 63."
            )
        as_rate(self.rate, "rate")
        as_rate(self.dividend, "dividend")

    @property
    def maturity(self) -> float:
        """The years to expiry."""
        return self.days / TRADING_DAYS

    @property
    def discount(self) -> float:
        """What one unit of money at expiry is worth today."""
        return float(np.exp(-self.rate * self.maturity))

    @property
    def forwards(self) -> Array:
        """The risk-neutral mean of each day's close, starting with tomorrow's."""
        years = np.arange(1, self.days + 1) / TRADING_DAYS
        return self.spot * np.exp((self.rate - self.dividend) * years)
