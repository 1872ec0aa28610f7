"""The Greeks: derivatives of the Black-Scholes price (lesson 15). `vega` is beside the formula.

With ``A = S exp(-yT)``, ``B = K exp(-rT)``, and ``w`` equal to 1 for a call and -1 for a put, the
price is ``w (A Phi(w d1) - B Phi(w d2))``. Since ``A pdf(d1) = B pdf(d2)``, the terms that come
from differentiating d1 and d2 in the spot or in the rate cancel.

Arguments, units and broadcasting are those of `black_scholes`. A maturity or a volatility of zero
gives the limit. Exactly at the money, gamma's limit is infinite, and so is theta's at expiry.
"""

from typing import Any

import numpy as np
from scipy import special

from volref.implied.contracts import Contracts, read_contracts
from volref.implied.formula import LOG_ROOT_TWO_PI
from volref.inputs import Array, Data


def delta(
    spot: Data,
    strike: Data,
    maturity: Data,
    rate: Data,
    volatility: Data,
    kind: Data = "call",
    dividend: Data = 0.0,
) -> Any:
    """``w exp(-yT) Phi(w d1)``, the derivative of the price with respect to the spot.

    >>> round(delta(49, 50, 20 / 52, 0.05, 0.20), 3)
    0.522
    """
    options, d1, _ = _read(spot, strike, maturity, rate, volatility, kind, dividend)
    return options.shaped(_leg(options, options.asset, d1) / options.spot)


def gamma(
    spot: Data, strike: Data, maturity: Data, rate: Data, volatility: Data, dividend: Data = 0.0
) -> Any:
    """``exp(-yT) pdf(d1) / (S sigma sqrt(T))``, the derivative of `delta` with respect to the spot.

    It is the same for a call and a put.
    """
    options, d1, _ = _read(spot, strike, maturity, rate, volatility, "call", dividend)
    spread = options.quote * np.sqrt(options.maturity)
    return options.shaped(_ratio(options.asset / options.spot * _pdf(d1), options.spot * spread))


def theta(
    spot: Data,
    strike: Data,
    maturity: Data,
    rate: Data,
    volatility: Data,
    kind: Data = "call",
    dividend: Data = 0.0,
) -> Any:
    """The change in price **per year** as time passes: minus the derivative in ``maturity``::

        -A pdf(d1) sigma / (2 sqrt(T)) + w y A Phi(w d1) - w r B Phi(w d2)

    Divide by 365 for a calendar day, or by 252 for a trading day.
    """
    options, d1, d2 = _read(spot, strike, maturity, rate, volatility, kind, dividend)
    decay = _ratio(options.asset * _pdf(d1) * options.quote, 2 * np.sqrt(options.maturity))
    dividends = options.dividend * _leg(options, options.asset, d1)
    return options.shaped(dividends - options.rate * _leg(options, options.cash, d2) - decay)


def rho(
    spot: Data,
    strike: Data,
    maturity: Data,
    rate: Data,
    volatility: Data,
    kind: Data = "call",
    dividend: Data = 0.0,
) -> Any:
    """``w T B Phi(w d2)``, the derivative with respect to ``rate``, at a fixed spot and dividend.

    It is per unit of the rate: divide by 100 for the change from one percentage point.
    """
    options, _, d2 = _read(spot, strike, maturity, rate, volatility, kind, dividend)
    return options.shaped(options.maturity * _leg(options, options.cash, d2))


def _read(
    spot: Data,
    strike: Data,
    maturity: Data,
    rate: Data,
    volatility: Data,
    kind: Data,
    dividend: Data,
) -> tuple[Contracts, Array, Array]:
    """The checked terms, d1 and d2."""
    terms = {"spot": spot, "strike": strike, "maturity": maturity, "rate": rate}
    options = read_contracts(kind, **terms, dividend=dividend, volatility=volatility)
    spread = options.quote * np.sqrt(options.maturity)
    middle = _ratio(np.log(options.asset / options.cash), spread)
    return options, middle + spread / 2, middle - spread / 2


def _leg(options: Contracts, amount: Array, d: Array) -> Array:
    """``w amount Phi(w d)``: one of the price's two terms."""
    return options.sign * amount * special.ndtr(options.sign * d)


def _pdf(d: Array) -> Array:
    with np.errstate(over="ignore"):
        return np.exp(-(d**2) / 2 - LOG_ROOT_TWO_PI)


def _ratio(top: Array, bottom: Array) -> Array:
    """Zero over zero is zero, which is the limit wherever it arises here."""
    with np.errstate(all="ignore"):
        return np.where(top == 0, 0.0, top / bottom)
