"""Prices as discounted means over simulated risk-neutral paths (lesson 16)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from volref import implied
from volref.inputs import Array, Data, as_count, as_generator
from volref.pricing.estimates import Estimate, estimate, pair_means
from volref.pricing.market import Market
from volref.pricing.models import PricingModel
from volref.pricing.options import Barrier, European, as_strikes
from volref.stats.returns import TRADING_DAYS
from volref.tables import Table

METHODS = ("control", "plain", "martingale")
FEW = 100  # paths that pay, below which their mean is far from normal
BATCHES = 50


@dataclass(frozen=True, eq=False, repr=False)
class Paths:
    """What `simulate` returns. Any number of options can be priced on the same paths.

    ``z``, ``variance`` and ``prices`` have a row for each path and a column for each day, starting
    with tomorrow. If ``antithetic``, the second half of ``z`` is minus the first.
    """

    model: PricingModel
    market: Market
    z: Array
    antithetic: bool

    @cached_property
    def variance(self) -> Array:
        """Each day's conditional variance, in decimals a day."""
        variance = np.empty_like(self.z)
        variance[:, 0] = self.model.next_variance
        with np.errstate(over="ignore", invalid="ignore"):
            for day in range(1, self.market.days):
                variance[:, day] = self.model.step(variance[:, day - 1], self.z[:, day - 1])
        if not np.isfinite(variance).all():
            raise ValueError(
                "The variance overflowed. Check the parameters: the risk-neutral persistence is "
                f"{self.model.persistence:.4g}."
            )
        return variance

    @cached_property
    def prices(self) -> Array:
        """Each day's close."""
        return self._closes(self.variance)

    @cached_property
    def twin_volatility(self) -> float:
        """The root of the expected variance up to expiry, in decimals a year."""
        return float(np.sqrt(TRADING_DAYS * self.model.expected_variances(self.market.days).mean()))

    @cached_property
    def twin_prices(self) -> Array:
        """The closes that the same ``z`` give at the constant `twin_volatility`."""
        return self._closes(self.twin_volatility**2 / TRADING_DAYS)

    def _closes(self, variance: Array | float) -> Array:
        logs = np.cumsum(np.sqrt(variance) * self.z - variance / 2, axis=1)
        # A path whose variance has run away ends next to zero, and must still have a log.
        return self.market.forwards * np.exp(np.maximum(logs, -600.0))

    def price(self, option: European, method: str = "control") -> Estimate:
        """The price of a `European`, `Asian` or `Barrier` option, with its standard error.

        "plain" is the discounted mean payoff. "control" regresses it on three things whose means
        are known: the last close, that of the Black-Scholes path (`twin_prices`), and that path's
        payoff on the nearest option that has a formula. "martingale" first rescales each day's
        closes so that their mean is the forward (Duan and Simonato 1998). That makes the paths
        dependent, so its standard error comes from the spread of 50 separate batches.
        """
        if not isinstance(option, European):
            raise ValueError(f'option must be such as European(100, "put"), not {option!r}.')
        if method not in METHODS:
            raise ValueError(f"method must be one of {METHODS}, not {method!r}.")
        if isinstance(option, Barrier) and option.reached(np.array([[self.market.spot]])).item():
            raise ValueError(
                f"The spot, {self.market.spot:g}, has already reached this {option.knock} barrier "
                f'at {option.level:g}. Check the level, and "up" against "down".'
            )
        values = self.market.discount * option.payoff(self.prices)
        if method == "martingale":
            found = self._martingale(option)
        else:
            controls = self._draws(self._controls(option)) if method == "control" else None
            found = estimate(self._draws(values), controls)
        return replace(found, notes=self._notes(values, option))

    def _draws(self, values: Array) -> Array:
        """Independent draws: the two paths of a pair are one draw."""
        return pair_means(values) if self.antithetic else values

    def _controls(self, option: European) -> Array:
        forward = self.market.forwards[-1]
        columns = [self.prices[:, -1] - forward, self.twin_prices[:, -1] - forward]
        nearest, known = option.control(self.market, self.twin_volatility)
        payoffs = nearest.payoff(self.twin_prices)
        # A slope that rests on a handful of paths would add more error than it shows. So would one
        # that rests on the few where a deep option's payoff is not a straight line.
        if np.count_nonzero(payoffs) >= FEW and (
            type(nearest) is not European or np.count_nonzero(payoffs == 0) >= FEW
        ):
            columns.append(payoffs - known / self.market.discount)
        return np.column_stack(columns)

    def _martingale(self, option: European) -> Estimate:
        def rescaled(prices: Array) -> float:
            closes = prices * (self.market.forwards / prices.mean(axis=0))
            return self.market.discount * float(option.payoff(closes).mean())

        if len(self.z) < 20 * BATCHES:
            raise ValueError(f'method="martingale" needs at least {20 * BATCHES} paths.')
        rows = np.arange(len(self.z)).reshape(2 if self.antithetic else 1, -1)
        batches = [self.prices[part.ravel()] for part in np.array_split(rows, BATCHES, axis=1)]
        return Estimate(rescaled(self.prices), estimate(list(map(rescaled, batches))).std_error)

    def _notes(self, values: Array, option: European) -> tuple[str, ...]:
        notes = []
        if (paying := np.count_nonzero(values)) < FEW:
            notes.append(
                f"Only {paying} of {len(values)} paths pay, so neither the price nor its error is "
                "reliable. Use more paths."
            )
        elif type(option) is European and len(values) - paying < FEW:
            notes.append(
                f"Only {len(values) - paying} of {len(values)} paths end out of the money. Once "
                "the variance is reduced the error rests on those, and may be understated."
            )
        if self.model.persistence >= 1:
            notes.append(
                f"The risk-neutral persistence is {self.model.persistence:.4f}, so the expected "
                "variance grows without limit. Distrust long expiries."
            )
        return tuple(notes)

    def smile(self, strikes: Data) -> Table:
        """By strike: the ``implied_volatility``, in decimals a year, and its ``std_error``.

        Each comes from the option that is out of the money, by the "control" method. Both are NaN
        at a strike where fewer than 100 paths pay.
        """
        market, index = self.market, pd.Index(as_strikes(strikes), name="strike")
        rows = np.full((len(index), 2), np.nan)
        for row, strike in zip(rows, index, strict=True):
            option = European(strike, "put" if strike < market.forwards[-1] else "call")
            found = self.price(option)
            if np.count_nonzero(option.payoff(self.prices)) >= FEW and found.price > 0:
                terms = market.spot, strike, market.maturity, market.rate
                sigma = implied.implied_volatility(
                    found.price, *terms, option.kind, market.dividend
                )
                row[:] = sigma, found.std_error / implied.vega(*terms, sigma, market.dividend)
        return Table(rows, index=index, columns=["implied_volatility", "std_error"])

    def __repr__(self) -> str:
        pairs = ", in antithetic pairs" if self.antithetic else ""
        return f"{len(self.z)} risk-neutral paths{pairs}\n{self.model}\n{self.market}"


def simulate(
    model: PricingModel,
    spot: float,
    days: int,
    rate: float,
    dividend: float = 0.0,
    *,
    rng: np.random.Generator,
    paths: int = 20_000,
    antithetic: bool = True,
) -> Paths:
    """Risk-neutral paths from ``spot`` over ``days`` trading days, on which to price options.

    ``rate`` and ``dividend`` are continuously compounded, in decimals a year. ``paths`` counts both
    members of an antithetic pair.
    """
    if not isinstance(model, PricingModel):
        raise ValueError(
            f"model must be a pricing model, not a {type(model).__name__}. Use "
            "pricing.from_fit(result) for a volref.fit, or the .model of a Heston-Nandi fit."
        )
    market, paths = Market(spot, days, rate, dividend), as_count(paths, "paths", at_least=10)
    if antithetic and paths % 2:
        raise ValueError(f"Antithetic paths come in pairs, so paths must be even, not {paths}.")
    # Drawn a day at a time, so that each day's column is contiguous for the recursion.
    z = as_generator(rng).standard_normal((days, paths // 2 if antithetic else paths))
    return Paths(model, market, (np.hstack([z, -z]) if antithetic else z).T, antithetic)
