import numpy as np
import pandas as pd
from scipy import optimize, stats

import volref
from autograde_tests import checker
from volref import evaluation, implied, plots
from volref.sliders import sliders


def call_and_put__wrong_1(
    spot: float, strike: float, maturity: float, rate: float, volatility: float, dividend: float
) -> tuple[float, float]:
    """The put comes from a parity that ignores the dividend."""
    F = spot * np.exp((rate - dividend) * maturity)
    s = volatility * np.sqrt(maturity)
    d2 = np.log(F / strike) / s - s / 2
    disc = np.exp(-rate * maturity)
    call = disc * (F * stats.norm.cdf(d2 + s) - strike * stats.norm.cdf(d2))
    put = call - spot + strike * disc  # slip
    return call, put


def call_and_put__wrong_2(
    spot: float, strike: float, maturity: float, rate: float, volatility: float, dividend: float
) -> tuple[float, float]:
    """Missing brackets multiply d1 by the root of the maturity instead of dividing."""
    N = stats.norm.cdf
    S, K, T, r, sig, q = spot, strike, maturity, rate, volatility, dividend
    d1 = (np.log(S / K) + (r - q + sig**2 / 2) * T) / sig * np.sqrt(T)  # slip
    d2 = d1 - sig * np.sqrt(T)
    a, b = S * np.exp(-q * T), K * np.exp(-r * T)
    return a * N(d1) - b * N(d2), b * N(-d2) - a * N(-d1)


def call_and_put__wrong_3(
    spot: float, strike: float, maturity: float, rate: float, volatility: float, dividend: float
) -> tuple[float, float]:
    """Two slips: the dividend is added in the forward price, and the prices are not discounted."""
    fwd = spot * np.exp((rate + dividend) * maturity)  # slip
    sd = volatility * maturity**0.5
    d = np.log(fwd / strike) / sd + np.array([sd, -sd]) / 2
    p1, p2 = stats.norm.cdf(d)
    c = fwd * p1 - strike * p2
    return c, c - (fwd - strike)  # slip


def option_vega__wrong_1(
    spot: float, strike: float, maturity: float, rate: float, volatility: float, dividend: float
) -> float:
    """The chain rule multiplies by the maturity instead of its square root."""
    F = spot * np.exp((rate - dividend) * maturity)
    s = volatility * np.sqrt(maturity)
    d1 = np.log(F / strike) / s + s / 2
    return np.exp(-rate * maturity) * F * stats.norm.pdf(d1) * maturity  # slip


def option_vega__wrong_2(
    spot: float, strike: float, maturity: float, rate: float, volatility: float, dividend: float
) -> float:
    """The distribution function replaces the density."""
    root_t = maturity**0.5
    d_one = (np.log(spot / strike) + (rate - dividend + 0.5 * volatility**2) * maturity) / (
        volatility * root_t
    )
    phi = stats.norm.cdf(d_one)  # slip
    return spot * np.exp(-dividend * maturity) * phi * root_t


def option_vega__wrong_3(
    spot: float, strike: float, maturity: float, rate: float, volatility: float, dividend: float
) -> float:
    """The spot is discounted at the interest rate where the forward price should be."""
    forward = spot * np.exp(maturity * (rate - dividend))
    w = volatility * np.sqrt(maturity)
    x = np.log(forward / strike) / w + 0.5 * w
    density = np.exp(-x * x / 2) / np.sqrt(2 * np.pi)
    return np.exp(-rate * maturity) * spot * density * np.sqrt(maturity)  # slip


def solve_volatility__wrong_1(
    price: float,
    spot: float,
    strike: float,
    maturity: float,
    rate: float,
    kind: str,
    dividend: float,
) -> float:
    """The lower bound is the intrinsic value at the spot instead of the discounted forward payoff."""
    sign = 1 if kind == "call" else -1
    lower = max(sign * (spot - strike), 0)  # slip
    upper = (
        spot * np.exp(-dividend * maturity) if kind == "call" else strike * np.exp(-rate * maturity)
    )
    if not lower < price < upper:
        return np.nan
    return optimize.brentq(
        lambda v: implied.black_scholes(spot, strike, maturity, rate, v, kind, dividend) - price,
        0.01,
        5,
    )


def solve_volatility__wrong_2(
    price: float,
    spot: float,
    strike: float,
    maturity: float,
    rate: float,
    kind: str,
    dividend: float,
) -> float:
    """Bisection stops on a small pricing error, which is too early for a tiny price."""
    a, b = spot * np.exp(-dividend * maturity), strike * np.exp(-rate * maturity)
    if kind == "put":
        a, b = b, a
    if price <= max(a - b, 0) or price >= a:
        return float("nan")
    lo, hi = 0.01, 5.0
    for _ in range(100):
        mid = (lo + hi) / 2
        err = implied.black_scholes(spot, strike, maturity, rate, mid, kind, dividend) - price
        if abs(err) < 1e-6:  # slip
            break
        if err > 0:
            hi = mid
        else:
            lo = mid
    return mid


def solve_volatility__wrong_3(
    price: float,
    spot: float,
    strike: float,
    maturity: float,
    rate: float,
    kind: str,
    dividend: float,
) -> float:
    """Two slips: the call's bounds are applied to puts too, and the pricer is not given the dividend."""
    df = np.exp(-rate * maturity)
    F = spot * np.exp((rate - dividend) * maturity)
    if not (df * max(F - strike, 0) < price < df * F):  # slip
        return np.nan

    def gap(sigma):
        return implied.black_scholes(spot, strike, maturity, rate, sigma, kind) - price  # slip

    return optimize.brentq(gap, 0.01, 5, xtol=1e-10)


def chain_variance__wrong_1(
    strikes: np.ndarray, calls: np.ndarray, puts: np.ndarray, maturity: float, rate: float
) -> tuple[float, float]:
    """K0 is the strike nearest the forward price instead of the highest not above it."""
    growth = np.exp(rate * maturity)
    i = np.argmin(np.abs(calls - puts))
    F = strikes[i] + growth * (calls[i] - puts[i])
    K0 = strikes[np.argmin(np.abs(strikes - F))]  # slip
    O = np.where(strikes < K0, puts, np.where(strikes > K0, calls, (calls + puts) / 2))
    V = (
        2 * growth / maturity * np.sum(np.gradient(strikes) / strikes**2 * O)
        - (F / K0 - 1) ** 2 / maturity
    )
    return F, V


def chain_variance__wrong_2(
    strikes: np.ndarray, calls: np.ndarray, puts: np.ndarray, maturity: float, rate: float
) -> tuple[float, float]:
    """The two end strikes get half the distance to their neighbour."""
    n = len(strikes)
    best = min(range(n), key=lambda j: abs(calls[j] - puts[j]))
    fwd = strikes[best] + np.exp(rate * maturity) * (calls[best] - puts[best])
    k0 = max(k for k in strikes if k <= fwd)
    total = 0.0
    for j, k in enumerate(strikes):
        width = (strikes[min(j + 1, n - 1)] - strikes[max(j - 1, 0)]) / 2  # slip
        if k == k0:
            quote = 0.5 * (calls[j] + puts[j])
        else:
            quote = puts[j] if k < k0 else calls[j]
        total += width * quote / k**2
    return fwd, (2 * np.exp(rate * maturity) * total - (fwd / k0 - 1) ** 2) / maturity


def chain_variance__wrong_3(
    strikes: np.ndarray, calls: np.ndarray, puts: np.ndarray, maturity: float, rate: float
) -> tuple[float, float]:
    """Two slips: parity is solved without interest, and the correction term is not divided by the maturity."""
    t = pd.DataFrame({"c": calls, "p": puts}, index=strikes)
    diff = t.c - t.p
    atm = diff.abs().idxmin()
    forward = atm + diff.loc[atm]  # slip
    pivot = strikes[strikes <= forward].max()
    otm = t.p.where(t.index < pivot, t.c).astype(float)
    otm.loc[pivot] = t.loc[pivot].mean()
    strip = (otm * np.gradient(strikes) / strikes**2).sum()
    return forward, 2 * np.exp(rate * maturity) / maturity * strip - (
        forward / pivot - 1
    ) ** 2  # slip


def thirty_day_index__wrong_1(
    near_variance: float, near_days: float, later_variance: float, later_days: float
) -> float:
    """It interpolates the annual variances instead of the total variances."""
    v30 = np.interp(30, [near_days, later_days], [near_variance, later_variance])  # slip
    return 100 * np.sqrt(v30)


def thirty_day_index__wrong_2(
    near_variance: float, near_days: float, later_variance: float, later_days: float
) -> float:
    """The two interpolation weights are swapped."""
    w = (30 - near_days) / (later_days - near_days)
    total = w * near_variance * near_days + (1 - w) * later_variance * later_days  # slip
    return 100 * (total / 30) ** 0.5


def thirty_day_index__wrong_3(
    near_variance: float, near_days: float, later_variance: float, later_days: float
) -> float:
    """The total variance is annualised with 252 days."""
    tv1, tv2 = near_variance * near_days / 365, later_variance * later_days / 365
    slope = (tv2 - tv1) / (later_days - near_days)
    tv = tv1 + slope * (30 - near_days)
    return np.sqrt(tv * 252 / 30) * 100  # slip


def daily_premium__wrong_1(index: np.ndarray, returns: np.ndarray, horizon: int) -> np.ndarray:
    """The realised window starts on day t instead of the day after."""
    gains = []
    for t in range(len(index) - horizon):
        rv = 252 / horizon * sum(r**2 for r in returns[t : t + horizon])  # slip
        gains.append(index[t] ** 2 - rv)
    return np.array(gains)


def daily_premium__wrong_2(index: np.ndarray, returns: np.ndarray, horizon: int) -> np.ndarray:
    """Realised variance is the demeaned sample variance rather than the mean square."""
    realised = 252 * pd.Series(returns).rolling(horizon).var().shift(-horizon)  # slip
    return (pd.Series(index) ** 2 - realised).to_numpy()[:-horizon]


def daily_premium__wrong_3(index: np.ndarray, returns: np.ndarray, horizon: int) -> np.ndarray:
    """The index is taken from the end of each window instead of its start."""
    cum = np.cumsum(np.square(returns))
    future = (cum[horizon:] - cum[:-horizon]) * 252 / horizon
    return index[horizon:] ** 2 - future  # slip
