"""Inputs, references and worked answers for ``15_implied_volatility``."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import optimize, stats

from autograde_tests import Case, exercise
from autograde_tests.inputs import market_returns, rounded
from volref import implied
from volref.inputs import Array

Pair = tuple[float, float]

# 15.1


def _terms(rng: Generator, low: float, high: float) -> Case:
    """An option whose strike is between ``low`` and ``high`` times the spot."""
    spot = rounded(rng, 40, 200, 1)
    return {
        "spot": spot,
        "strike": round(spot * rounded(rng, low, high), 1),
        "maturity": rounded(rng, 0.3, 0.8, 2),
        "rate": rounded(rng, 0.04, 0.08),
        "volatility": rounded(rng, 0.2, 0.5, 2),
        "dividend": rounded(rng, 0.01, 0.03),
    }


SIMPLEST = {"spot": 100.0, "strike": 100.0, "maturity": 0.25, "rate": 0.0, "dividend": 0.0}


def option_cases(rng: Generator) -> list[Case]:
    return [
        SIMPLEST | {"volatility": 0.4},
        _terms(rng, 0.8, 0.95) | {"dividend": 0.0},
        _terms(rng, 1.05, 1.3),
        _terms(rng, 0.7, 0.9) | {"maturity": rounded(rng, 2, 5, 1), "rate": -0.005},
    ]


@exercise(option_cases, parts=("call", "put"))
def call_and_put(
    spot: float, strike: float, maturity: float, rate: float, volatility: float, dividend: float
) -> Pair:
    kinds = ["call", "put"]
    call, put = implied.black_scholes(spot, strike, maturity, rate, volatility, kinds, dividend)
    return call, put


@call_and_put.worked
def _(
    spot: float, strike: float, maturity: float, rate: float, volatility: float, dividend: float
) -> Any:
    forward = spot * np.exp((rate - dividend) * maturity)
    discount = np.exp(-rate * maturity)
    s = volatility * np.sqrt(maturity)
    d2 = np.log(forward / strike) / s - s / 2
    d1 = d2 + s
    expected_payoff = forward * stats.norm.cdf(d1) - strike * stats.norm.cdf(d2)
    call = discount * expected_payoff
    put = call - discount * (forward - strike)
    return call, put


# 15.2


@exercise(option_cases, rtol=1e-5)
def option_vega(
    spot: float, strike: float, maturity: float, rate: float, volatility: float, dividend: float
) -> float:
    return implied.vega(spot, strike, maturity, rate, volatility, dividend)


@option_vega.worked
def _(
    spot: float, strike: float, maturity: float, rate: float, volatility: float, dividend: float
) -> Any:
    forward = spot * np.exp((rate - dividend) * maturity)
    discount = np.exp(-rate * maturity)
    s = volatility * np.sqrt(maturity)
    d1 = np.log(forward / strike) / s + s / 2
    density = stats.norm.pdf(d1)
    derivative_in_s = discount * forward * density
    vega = derivative_in_s * np.sqrt(maturity)
    return vega


# 15.3


def price_cases(rng: Generator) -> list[Case]:
    def priced(kind: str, terms: Case) -> Case:
        return terms | {"kind": kind, "price": round(implied.black_scholes(**terms, kind=kind), 4)}

    def beyond(kind: str, terms: Case, side: int) -> Case:
        del terms["volatility"]
        bound = implied.price_bounds(**terms, kind=kind)[side]
        return terms | {"kind": kind, "price": round(bound + (0.1 if side else -0.1), 2)}

    week = {"maturity": 0.02, "volatility": rounded(rng, 1.2, 1.9, 2)}
    # With high interest, a European put deep in the money is worth less than strike minus spot.
    patient = {"maturity": 2.0, "rate": 0.08, "volatility": rounded(rng, 0.15, 0.2, 2)}
    # Vega is about 0.1 here, so matching the price to six places does not fix the volatility.
    remote = {"strike": 130.0, "maturity": 0.1, "volatility": rounded(rng, 0.25, 0.27)}
    return [
        SIMPLEST | {"kind": "call", "price": 8.0},
        priced("call", _terms(rng, 0.85, 0.95)),
        priced("put", _terms(rng, 0.8, 0.9)),
        priced("put", _terms(rng, 1.4, 1.5) | patient),
        priced("call", _terms(rng, 1.4, 1.6) | week),
        priced("call", SIMPLEST | remote),
        beyond("call", _terms(rng, 0.7, 0.8), 0),
        beyond("put", _terms(rng, 1.3, 1.5), 0),
        beyond("call", _terms(rng, 0.9, 1.1), 1),
        beyond("put", _terms(rng, 0.9, 1.1), 1),
        # Out of the money the lower bound is zero, so this price is negative.
        beyond("call", _terms(rng, 1.3, 1.5), 0),
        priced("call", SIMPLEST | {"maturity": 0.02, "volatility": rounded(rng, 4.6, 4.9, 2)}),
        priced("call", SIMPLEST | {"volatility": rounded(rng, 0.012, 0.018)}),
    ]


@exercise(price_cases, allowed=(implied.black_scholes, implied.vega), rtol=0, atol=2e-6)
def solve_volatility(
    price: float,
    spot: float,
    strike: float,
    maturity: float,
    rate: float,
    kind: str,
    dividend: float,
) -> float:
    terms = (spot, strike, maturity, rate, kind, dividend)
    return implied.implied_volatility(price, *terms, invalid="nan")


@solve_volatility.worked
def _(
    price: float,
    spot: float,
    strike: float,
    maturity: float,
    rate: float,
    kind: str,
    dividend: float,
) -> Any:
    forward = spot * np.exp((rate - dividend) * maturity)
    discount = np.exp(-rate * maturity)
    if kind == "call":
        lower_bound = discount * max(forward - strike, 0)
        upper_bound = discount * forward
    else:
        lower_bound = discount * max(strike - forward, 0)
        upper_bound = discount * strike
    if price <= lower_bound or price >= upper_bound:
        return np.nan

    def pricing_error(sigma: float) -> Any:
        return implied.black_scholes(spot, strike, maturity, rate, sigma, kind, dividend) - price

    volatility = optimize.brentq(pricing_error, 0.01, 5)
    return volatility


# 15.4


def chain_cases(rng: Generator) -> list[Case]:
    def case(forward: float, scale: float) -> Case:
        strikes = scale * np.array([70.0, 80, 90, 95, 100, 105, 110, 120])
        maturity, rate = rounded(rng, 0.3, 0.7, 2), rounded(rng, 0.03, 0.08)
        market = implied.JumpMarket(rounded(rng, 0.18, 0.25), 0.5, -0.15, 0.1)
        calls, puts = (
            market.price(scale * forward, strikes, maturity, rate, kind, rate).round(2)
            for kind in ("call", "put")
        )
        # Quotes far from the money are stale, so that it matters where parity is read.
        calls[:2] += 0.25
        puts[-1] += 0.25
        quotes = {"strikes": strikes, "calls": calls, "puts": puts}
        return quotes | {"maturity": maturity, "rate": rate}

    small = {
        "strikes": np.array([80.0, 100.0, 125.0]),
        "calls": np.array([26.0, 10.0, 2.0]),
        "puts": np.array([2.0, 6.0, 23.0]),
        "maturity": 0.5,
        "rate": 0.0,
    }
    on_a_strike = small | {
        "strikes": np.array([70.0, 80.0, 100.0, 125.0]),
        "calls": np.array([31.0, 22.0, 8.0, 1.0]),
        "puts": np.array([1.0, 2.0, 8.0, 26.0]),
    }
    # Each strike gives its own forward. Prices are closest at 100, and their sum is least at 90.
    skewed = small | {
        "strikes": np.array([70.0, 90.0, 100.0, 115.0, 140.0]),
        "calls": np.array([35.5, 21.0, 17.0, 12.5, 7.0]),
        "puts": np.array([4.0, 10.0, 15.0, 25.0, 44.5]),
    }
    drawn = [case(rounded(rng, 100.5, 102), 1), case(rounded(rng, 98, 99.5), 20)]
    return [small, *drawn, on_a_strike, skewed]


@exercise(chain_cases, parts=("forward", "variance"))
def chain_variance(strikes: Array, calls: Array, puts: Array, maturity: float, rate: float) -> Pair:
    quotes = {"call_bid": calls, "call_ask": calls, "put_bid": puts, "put_ask": puts}
    found = implied.model_free_variance(pd.DataFrame({"strike": strikes, **quotes}), maturity, rate)
    return found.forward, found.variance


@chain_variance.worked
def _(strikes: Array, calls: Array, puts: Array, maturity: float, rate: float) -> Any:
    growth = np.exp(rate * maturity)
    closest = np.argmin(np.abs(calls - puts))
    call_minus_put = calls[closest] - puts[closest]
    forward = strikes[closest] + growth * call_minus_put
    k0 = strikes[strikes <= forward].max()
    prices = np.where(strikes < k0, puts, calls)
    prices = np.where(strikes == k0, (calls + puts) / 2, prices)
    widths = np.zeros(len(strikes))
    widths[0] = strikes[1] - strikes[0]
    widths[1:-1] = (strikes[2:] - strikes[:-2]) / 2
    widths[-1] = strikes[-1] - strikes[-2]
    weighted_sum = np.sum(widths / strikes**2 * prices)
    correction = (forward / k0 - 1) ** 2
    variance = 2 * growth / maturity * weighted_sum - correction / maturity
    return forward, variance


# 15.5


def expiry_cases(rng: Generator) -> list[Case]:
    def case(near: float, later: float) -> Case:
        variance = rounded(rng, 0.01, 0.2, 4)
        return {
            "near_variance": variance,
            "near_days": near,
            "later_variance": round(variance * rounded(rng, 1.2, 1.8), 4),
            "later_days": later,
        }

    return [
        {"near_variance": 0.01, "near_days": 20.0, "later_variance": 0.07, "later_days": 50.0},
        case(rounded(rng, 23.1, 25, 2), rounded(rng, 31, 33, 2)),
        case(30.0, 37.0),
    ]


@exercise(expiry_cases)
def thirty_day_index(
    near_variance: float, near_days: float, later_variance: float, later_days: float
) -> float:
    near, later = (
        implied.ModelFreeVariance(variance, days / 365, 1.0, 1.0, pd.DataFrame(), ())
        for variance, days in [(near_variance, near_days), (later_variance, later_days)]
    )
    return implied.vix(near, later)


@thirty_day_index.worked
def _(near_variance: float, near_days: float, later_variance: float, later_days: float) -> Any:
    near_total = near_variance * near_days / 365
    later_total = later_variance * later_days / 365
    near_weight = (later_days - 30) / (later_days - near_days)
    later_weight = 1 - near_weight
    total_variance = near_weight * near_total + later_weight * later_total
    variance = total_variance * 365 / 30
    index = 100 * np.sqrt(variance)
    return index


# 15.6


def premium_cases(rng: Generator) -> list[Case]:
    def case(days: int, horizon: int) -> Case:
        index = rng.uniform(12, 30, days).round(2)
        return {"index": index, "returns": market_returns(rng, days), "horizon": horizon}

    small = {"index": np.array([20.0, 30.0, 25.0, 15.0]), "returns": np.array([3.0, 1, -2, 0])}
    return [small | {"horizon": 2}, case(120, 21), case(30, int(rng.integers(3, 10)))]


@exercise(premium_cases, plot="Premium (%² a year)", atol=1e-7)
def daily_premium(index: Array, returns: Array, horizon: int) -> Array:
    return (index**2 - implied.future_variance(returns, horizon))[:-horizon]


@daily_premium.worked
def _(index: Array, returns: Array, horizon: int) -> Any:
    days = len(returns) - horizon
    implied_variance = index[:days] ** 2
    realised_variance = np.zeros(days)
    for t in range(days):
        window = returns[t + 1 : t + horizon + 1]
        realised_variance[t] = 252 / horizon * np.sum(window**2)
    premium = implied_variance - realised_variance
    return premium
