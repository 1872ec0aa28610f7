"""The variance that a whole chain implies, by the rules of Cboe's VIX."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from volref.implied.chains import forward_of, growth_factor, read_chain
from volref.implied.formula import LOG_ROOT_TWO_PI
from volref.implied.inversion import implied_volatility
from volref.inputs import as_between
from volref.tables import Summarised, Summary, Table, number

CALENDAR_DAYS = 365
LARGEST_END = 0.05
LARGEST_OMISSION = 0.01
LONGEST_YEARS = 6


@dataclass(frozen=True, eq=False, repr=False)
class ModelFreeVariance(Summarised):
    """What `model_free_variance` returns. ``variance`` is in decimals a year.

    ``pivot`` is the strike K0 at which puts give way to calls. ``strip`` has a row for each strike
    that was used, with its ``price``, its ``width`` and its ``contribution`` to the variance.
    """

    variance: float
    maturity: float
    forward: float
    pivot: float
    strip: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def volatility(self) -> float:
        """The root of the variance, in decimals a year."""
        return float(np.sqrt(self.variance))

    def summary(self) -> Summary:
        """The result, and what the puts and the calls add to it."""
        strikes = self.strip.index
        sides = {"puts": strikes < self.pivot, "pivot": strikes == self.pivot}
        sides["calls"] = strikes > self.pivot
        rows = [
            [x.sum(), strikes[x].min(), strikes[x].max(), self.strip["contribution"][x].sum()]
            for x in sides.values()
        ]
        table = Table(rows, list(sides), ["strikes", "lowest", "highest", "contribution"])
        facts = {
            "Days": number(CALENDAR_DAYS * self.maturity),
            "Forward": number(self.forward),
            "Variance": number(self.variance),
            "Volatility": f"{self.volatility:.2%}",
        }
        return Summary("Model-free variance", facts, table, self.notes)


def model_free_variance(chain: pd.DataFrame, maturity: float, rate: float) -> ModelFreeVariance:
    """``(2 exp(rT) sum_i dK_i O_i / K_i^2 - (F / K0 - 1)^2) / T``, from one expiry's quotes.

    ``chain`` has the columns ``strike``, ``call_bid``, ``call_ask``, ``put_bid`` and ``put_ask``.
    ``maturity`` is in years of 365 days: Cboe divides the minutes to expiry by 525,600.

    - F is `parity_forward`, and K0 is the highest strike that is not above it.
    - O is the midpoint of the put below K0, of the call above it, and the mean of the two at K0.
    - Going outwards from K0, an option with a zero bid is skipped, and two in a row end that side.
    - dK is half the gap between a strike's neighbours among those kept, and at either end the
      whole gap to its one neighbour.

    This is the price of ``-2 ln(S_T / F) / T``, carried to expiry. It equals the risk-neutral
    variance if prices do not jump, and is below it if they jump down.
    """
    quotes, growth = read_chain(chain), growth_factor(maturity, rate)
    forward = forward_of(quotes, growth)
    at = int(quotes.index.searchsorted(forward, side="right")) - 1
    puts = _outwards(quotes.iloc[: max(at, 0)].iloc[::-1], "put", forward).iloc[::-1]
    calls = _outwards(quotes.iloc[at + 1 :], "call", forward)
    middle = quotes.iloc[[at]][["call_mid", "put_mid"]].mean(axis=1)

    prices, pivot = pd.concat([puts, middle, calls]), float(quotes.index[at])
    strikes = prices.index.to_numpy()
    widths = np.gradient(strikes)
    terms = 2 * growth * (widths / strikes) * (prices / strikes) / maturity
    variance = float(terms.sum() - (forward / pivot - 1) ** 2 / maturity)
    if variance <= 0:
        raise ValueError(
            "These quotes imply a variance that is not positive. Are there strikes near the "
            f"forward, {forward:g}, and are prices in the same units as strikes?"
        )
    notes: tuple[str, ...] = ()
    for kind, end in [("put", strikes[0]), ("call", strikes[-1])]:
        share = prices[end] / prices[pivot]
        omitted = _total_variance_beyond(end, growth * prices[end], forward, kind) / maturity
        if share > LARGEST_END or omitted > LARGEST_OMISSION * variance:
            notes += (
                f"The last {kind} is still worth {share:.0%} of the option at the money. The "
                f"strikes stop too soon: at its implied volatility, those beyond {end:g} would add "
                f"{omitted / variance:.1%} to the variance.",
            )
    if maturity > LONGEST_YEARS:
        notes += (
            f"The maturity is {maturity:g} years, and few options run so long. If you meant days, "
            f"divide by {CALENDAR_DAYS}.",
        )
    strip = pd.DataFrame({"price": prices, "width": widths, "contribution": terms})
    return ModelFreeVariance(variance, float(maturity), forward, pivot, strip, notes)


def _total_variance_beyond(strike: float, price: float, forward: float, kind: str) -> float:
    """What the strip omits, if further options have the implied volatility of the last one::

        2 E[S / K - 1 - ln(S / K)], over the outcomes in which that option pays

    ``price`` is carried to expiry. Under a skew the true omission on the put side is larger.
    """
    s = implied_volatility(price, forward, strike, 1, 0, kind, invalid="nan")
    w, d2 = 1 if kind == "call" else -1, np.log(forward / strike) / s - s / 2
    pays, density = special.ndtr(w * d2), np.exp(-(d2**2) / 2 - LOG_ROOT_TWO_PI)
    return float(2 * (w * price / strike - s * (d2 * pays + w * density)))


def _outwards(quotes: pd.DataFrame, kind: str, forward: float) -> pd.Series:
    """The midpoints that survive the zero-bid rule, given quotes that run away from the pivot."""
    no_bid = quotes[f"{kind}_bid"] == 0
    ended = (no_bid & no_bid.shift(fill_value=False)).cummax()
    kept = quotes[f"{kind}_mid"][~no_bid & ~ended]
    if kept.empty:
        raise ValueError(
            f"No out-of-the-money {kind} next to the forward, {forward:g}, has a bid. The variance "
            "needs quoted strikes on both sides of it."
        )
    return kept


def vix(near: ModelFreeVariance, later: ModelFreeVariance, days: float = 30) -> float:
    """The index, in **percent** a year, from two expiries on either side of ``days`` calendar days.

    Total variances are interpolated. With ``T = days / 365`` and ``w = (T2 - T) / (T2 - T1)``, the
    index is ``100 sqrt((w T1 V1 + (1 - w) T2 V2) / T)``. It is never extrapolated.
    """
    if not (isinstance(near, ModelFreeVariance) and isinstance(later, ModelFreeVariance)):
        raise ValueError("near and later must be results of model_free_variance.")
    target = as_between(days, "days", 0) / CALENDAR_DAYS
    first, second = near.maturity, later.maturity
    if first >= second or not first * (1 - 1e-12) <= target <= second * (1 + 1e-12):
        raise ValueError(
            f"near expires in {CALENDAR_DAYS * first:g} days and later in "
            f"{CALENDAR_DAYS * second:g}. Pass an earlier and then a later expiry, with {days:g} "
            "days between them and each maturity in years."
        )
    total = np.interp(target, [first, second], [first * near.variance, second * later.variance])
    return float(100 * np.sqrt(total / target))
