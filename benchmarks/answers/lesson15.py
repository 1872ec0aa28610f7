import numpy as np
import pandas as pd
from scipy import optimize, stats

import volref
from autograde_tests import checker
from volref import evaluation, implied, plots
from volref.sliders import sliders


def call_and_put__wrong_1(spot, strike, maturity, rate, volatility, dividend):
    """The put comes from the parity formula without dividends."""
    F = spot * np.exp((rate - dividend) * maturity)
    s = volatility * np.sqrt(maturity)
    d2 = np.log(F / strike) / s - s / 2
    C = np.exp(-rate * maturity) * (F * stats.norm.cdf(d2 + s) - strike * stats.norm.cdf(d2))
    P = C - spot + strike * np.exp(-rate * maturity)  # slip
    return C, P


def call_and_put__wrong_2(spot, strike, maturity, rate, volatility, dividend):
    """Missing brackets multiply d1 by the root of the maturity instead of dividing."""
    N, T = stats.norm.cdf, maturity
    d1 = (
        (np.log(spot / strike) + (rate - dividend + volatility**2 / 2) * T) / volatility * T**0.5
    )  # slip
    d2 = d1 - volatility * T**0.5
    a, b = spot * np.exp(-dividend * T), strike * np.exp(-rate * T)
    return a * N(d1) - b * N(d2), b * N(-d2) - a * N(-d1)


def call_and_put__wrong_3(spot, strike, maturity, rate, volatility, dividend):
    """Two slips: the dividend is added to the rate, and the prices are not discounted."""
    fwd = spot * np.exp((rate + dividend) * maturity)  # slip
    sd = volatility * np.sqrt(maturity)
    up, low = stats.norm.cdf(np.log(fwd / strike) / sd + np.array([sd, -sd]) / 2)
    call = fwd * up - strike * low
    return call, call - (fwd - strike)  # slip


def option_vega__wrong_1(spot, strike, maturity, rate, volatility, dividend):
    """The chain rule multiplies by the maturity instead of its square root."""
    F = spot * np.exp((rate - dividend) * maturity)
    s = volatility * np.sqrt(maturity)
    d1 = np.log(F / strike) / s + s / 2
    return np.exp(-rate * maturity) * F * stats.norm.pdf(d1) * maturity  # slip


def option_vega__wrong_2(spot, strike, maturity, rate, volatility, dividend):
    """The spot is discounted at the interest rate instead of the dividend yield."""
    root = maturity**0.5
    x = (np.log(spot / strike) + (rate - dividend + 0.5 * volatility**2) * maturity) / (
        volatility * root
    )
    density = np.exp(-x * x / 2) / np.sqrt(2 * np.pi)
    return spot * np.exp(-rate * maturity) * density * root  # slip


def option_vega__wrong_3(spot, strike, maturity, rate, volatility, dividend):
    """The formula for d2 is copied for d1."""
    forward = spot * np.exp(maturity * (rate - dividend))
    total_sd = np.sqrt(volatility**2 * maturity)
    d_1 = np.log(forward / strike) / total_sd - total_sd / 2  # slip
    return forward * stats.norm.pdf(d_1) * np.sqrt(maturity) / np.exp(rate * maturity)


def solve_volatility__wrong_1(price, spot, strike, maturity, rate, kind, dividend):
    """The dividend is not passed to the pricing function."""
    F, D = spot * np.exp((rate - dividend) * maturity), np.exp(-rate * maturity)
    if kind == "call":
        lo, hi = D * max(F - strike, 0), D * F
    else:
        lo, hi = D * max(strike - F, 0), D * strike
    if not lo < price < hi:
        return np.nan

    def error(sig):
        return implied.black_scholes(spot, strike, maturity, rate, sig, kind) - price  # slip

    return optimize.brentq(error, 0.01, 5)


def solve_volatility__wrong_2(price, spot, strike, maturity, rate, kind, dividend):
    """The lower bound is the undiscounted intrinsic value at the spot."""
    floor = max(spot - strike, 0) if kind == "call" else max(strike - spot, 0)  # slip
    cap = (
        spot * np.exp(-dividend * maturity) if kind == "call" else strike * np.exp(-rate * maturity)
    )
    if price <= floor or price >= cap:
        return float("nan")
    a, b = 0.01, 5.0
    while b - a > 1e-9:
        mid = (a + b) / 2
        if implied.black_scholes(spot, strike, maturity, rate, mid, kind, dividend) > price:
            b = mid
        else:
            a = mid
    return (a + b) / 2


def solve_volatility__wrong_3(price, spot, strike, maturity, rate, kind, dividend):
    """Two slips: the call's bounds are used for puts too, and the search stops on a small price error."""
    asset, cash = spot * np.exp(-dividend * maturity), strike * np.exp(-rate * maturity)
    if price <= max(asset - cash, 0) or price >= asset:  # slip
        return np.nan
    left, right = 0.01, 5
    for _ in range(100):
        vol = 0.5 * (left + right)
        gap = implied.black_scholes(spot, strike, maturity, rate, vol, kind, dividend) - price
        if abs(gap) < 1e-6:  # slip
            break
        left, right = (vol, right) if gap < 0 else (left, vol)
    return vol


def chain_variance__wrong_1(strikes, calls, puts, maturity, rate):
    """K0 is the strike where the prices are closest and not the highest below the forward."""
    g = np.exp(rate * maturity)
    i = np.argmin(np.abs(calls - puts))
    F = strikes[i] + g * (calls[i] - puts[i])
    K0 = strikes[i]  # slip
    O = np.where(strikes < K0, puts, np.where(strikes > K0, calls, (calls + puts) / 2))
    V = (
        2 * g / maturity * np.sum(np.gradient(strikes) / strikes**2 * O)
        - (F / K0 - 1) ** 2 / maturity
    )
    return F, V


def chain_variance__wrong_2(strikes, calls, puts, maturity, rate):
    """The widths at the two ends are halved like the others."""
    n = len(strikes)
    atm = min(range(n), key=lambda j: abs(calls[j] - puts[j]))
    fwd = strikes[atm] + np.exp(rate * maturity) * (calls[atm] - puts[atm])
    pivot = max(k for k in strikes if k <= fwd)
    acc = 0
    for j, k in enumerate(strikes):
        width = (strikes[min(j + 1, n - 1)] - strikes[max(j - 1, 0)]) / 2  # slip
        quote = puts[j] if k < pivot else calls[j] if k > pivot else (puts[j] + calls[j]) / 2
        acc += width * quote / k**2
    return fwd, (2 * np.exp(rate * maturity) * acc - (fwd / pivot - 1) ** 2) / maturity


def chain_variance__wrong_3(strikes, calls, puts, maturity, rate):
    """Two slips: parity is solved with the absolute difference, and the correction is not divided by T."""
    tab = pd.DataFrame({"c": calls, "p": puts}, index=strikes, dtype=float)
    diff = (tab.c - tab.p).abs()
    forward = diff.idxmin() + np.exp(rate * maturity) * diff.min()  # slip
    k0 = tab.index[tab.index <= forward].max()
    otm = tab.p.where(tab.index < k0, tab.c)
    otm.loc[k0] = tab.loc[k0].mean()
    strip = (otm * np.gradient(strikes) / strikes**2).sum()
    return forward, 2 * np.exp(rate * maturity) / maturity * strip - (forward / k0 - 1) ** 2  # slip


def thirty_day_index__wrong_1(near_variance, near_days, later_variance, later_days):
    """The annual variances are interpolated instead of the total variances."""
    v30 = np.interp(30, [near_days, later_days], [near_variance, later_variance])  # slip
    return 100 * np.sqrt(v30)


def thirty_day_index__wrong_2(near_variance, near_days, later_variance, later_days):
    """The two interpolation weights are swapped."""
    w = (30 - near_days) / (later_days - near_days)
    total = w * near_variance * near_days + (1 - w) * later_variance * later_days  # slip
    return 100 * (total / 30) ** 0.5


def thirty_day_index__wrong_3(near_variance, near_days, later_variance, later_days):
    """The total variance is annualised with 252 days instead of 365."""
    T1, T2 = near_days / 365, later_days / 365
    slope = (T2 * later_variance - T1 * near_variance) / (T2 - T1)
    tv = T1 * near_variance + slope * (30 / 365 - T1)
    return np.sqrt(tv * 252 / 30) * 100  # slip


def daily_premium__wrong_1(index, returns, horizon):
    """The realised window starts on day t instead of the day after."""
    gains = []
    for t in range(len(index) - horizon):
        rv = 252 / horizon * np.sum(returns[t : t + horizon] ** 2)  # slip
        gains.append(index[t] ** 2 - rv)
    return np.array(gains)


def daily_premium__wrong_2(index, returns, horizon):
    """Realised variance is the sample variance instead of the mean square."""
    realised = 252 * pd.Series(returns).rolling(horizon).var().shift(-horizon)  # slip
    return (pd.Series(index) ** 2 - realised).to_numpy()[:-horizon]


def daily_premium__wrong_3(index, returns, horizon):
    """Two slips: the sum is not divided by the horizon, and the index comes from the window's end."""
    cs = np.cumsum(returns**2)
    future = 252 * (cs[horizon:] - cs[:-horizon])  # slip
    return index[horizon:] ** 2 - future  # slip
