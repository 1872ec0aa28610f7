"""What an option pays on each simulated path (lesson 16).

``prices`` has a row for each path and a column for each close, from tomorrow's to that of expiry.
Today's price is not among them.
"""

from dataclasses import KW_ONLY, dataclass, replace

import numpy as np

from volref import implied
from volref.implied.contracts import signs_of
from volref.inputs import Array, Data, as_array, as_between, as_count
from volref.pricing.market import Market
from volref.pricing.units import as_rate

KNOCKS = ("down-and-out", "down-and-in", "up-and-out", "up-and-in")


def sign_of(kind: str) -> int:
    """1 for a call and -1 for a put."""
    if np.ndim(kind):
        raise ValueError("Each option has one kind. Price calls and puts separately.")
    return int(signs_of(kind))


def as_strikes(strike: float | Data) -> Array:
    strikes = as_array(np.atleast_1d(strike), "strike")
    if (strikes <= 0).any():
        raise ValueError(f"Every strike must be above zero, but one is {strikes.min():g}.")
    return strikes


@dataclass(frozen=True)
class European:
    """A "call" or a "put" on the last close."""

    strike: float
    kind: str = "call"

    def __post_init__(self) -> None:
        as_between(self.strike, "strike", 0)
        sign_of(self.kind)

    def payoff(self, prices: Array) -> Array:
        """What each row of ``prices`` pays at expiry, undiscounted."""
        return self._against(prices[:, -1])

    def _against(self, level: Array) -> Array:
        return np.maximum(sign_of(self.kind) * (level - self.strike), 0.0)

    def control(self, market: Market, volatility: float) -> tuple["European", float]:
        """The nearest option that has a formula at a constant volatility, and its price."""
        terms = market.spot, self.strike, market.maturity, market.rate, volatility
        price = implied.black_scholes(*terms, self.kind, market.dividend)
        return European(self.strike, self.kind), float(price)


@dataclass(frozen=True)
class Asian(European):
    """A call or put on the "arithmetic" or "geometric" ``average`` of the closes after today."""

    average: str = "arithmetic"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.average not in ("arithmetic", "geometric"):
            raise ValueError(f'average must be "arithmetic" or "geometric", not {self.average!r}.')

    def payoff(self, prices: Array) -> Array:
        """What each row of ``prices`` pays at expiry, undiscounted."""
        if self.average == "geometric":
            return self._against(np.exp(np.log(prices).mean(axis=1)))
        return self._against(prices.mean(axis=1))

    def control(self, market: Market, volatility: float) -> tuple[European, float]:
        """The same option on the geometric average, and its price at a constant volatility."""
        terms = market.spot, self.strike, market.maturity, market.rate, volatility
        price = geometric_asian(*terms, self.kind, market.dividend, fixings=market.days)
        return replace(self, average="geometric"), price


@dataclass(frozen=True)
class Barrier(European):
    """A European option that is cancelled, or comes to life, if a close reaches ``level``.

    ``knock`` is "down-and-out", "down-and-in", "up-and-out" or "up-and-in". Only closes count, a
    close exactly on the level has reached it, and a cancelled option pays nothing.
    """

    _: KW_ONLY
    level: float
    knock: str

    def __post_init__(self) -> None:
        super().__post_init__()
        as_between(self.level, "level", 0)
        if self.knock not in KNOCKS:
            raise ValueError(f"knock must be one of {KNOCKS}, not {self.knock!r}.")

    def reached(self, prices: Array) -> Array:
        """For each row of ``prices``, whether it reaches the level."""
        if self.knock.startswith("down"):
            return prices.min(axis=1) <= self.level
        return prices.max(axis=1) >= self.level

    def payoff(self, prices: Array) -> Array:
        """What each row of ``prices`` pays at expiry, undiscounted."""
        return super().payoff(prices) * (self.reached(prices) == self.knock.endswith("in"))


def geometric_asian(
    spot: float,
    strike: float,
    maturity: float,
    rate: float,
    volatility: float,
    kind: str = "call",
    dividend: float = 0.0,
    *,
    fixings: int,
) -> float:
    """An option on the geometric average, at a constant volatility (Kemna and Vorst 1990).

    The average is of ``fixings`` evenly spaced prices, the last at expiry. Its log is normal, so
    Black and Scholes's formula applies. As there, all is in years and decimals.
    """
    n, years = as_count(fixings, "fixings"), as_between(maturity, "maturity", 0)
    variance = as_between(volatility, "volatility", 0) ** 2
    carry = as_rate(rate, "rate") - as_rate(dividend, "dividend")
    mean = (carry - variance / 2) * years * (n + 1) / (2 * n)
    spread = variance * years * (n + 1) * (2 * n + 1) / (6 * n**2)
    # An asset that pays no dividend and has the average's forward is worth this today.
    equivalent = as_between(spot, "spot", 0) * np.exp(mean + spread / 2 - rate * years)
    terms = equivalent, strike, years, rate, np.sqrt(spread / years)
    return float(implied.black_scholes(*terms, kind))
