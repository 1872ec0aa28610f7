from dataclasses import replace

import numpy as np
import pandas as pd
from arch import arch_model
from scipy import stats

import volref
from autograde_tests import checker
from volref import implied, plots, pricing
from volref.sliders import sliders


def duan_paths__wrong_1(spot, carry, omega, alpha, gamma, beta, premium, next_variance, z):
    """The leverage indicator tests the sign of z* instead of the physical shock."""
    m, h = z.shape
    var = np.full(m, next_variance / 1e4)
    logret = np.zeros((m, h))
    for t in range(h):
        sd = np.sqrt(var)
        logret[:, t] = carry / 252 - var / 2 + sd * z[:, t]
        eps = sd * (z[:, t] - premium)
        neg = z[:, t] < 0  # slip
        var = omega / 1e4 + (alpha + gamma * neg) * eps**2 + beta * var
    return spot * np.exp(logret.cumsum(axis=1))


def duan_paths__wrong_2(spot, carry, omega, alpha, gamma, beta, premium, next_variance, z):
    """The variance is not reset between paths, so each starts where the last ended."""
    out = []
    s2 = next_variance / 100**2  # slip
    for row in z:
        S, closes = spot, []
        for draw in row:
            S = S * np.exp(carry / 252 - 0.5 * s2 + s2**0.5 * draw)
            closes.append(S)
            e = s2**0.5 * (draw - premium)
            a = alpha + gamma if e < 0 else alpha
            s2 = omega / 100**2 + a * e**2 + beta * s2
        out.append(closes)
    return np.array(out)


def duan_paths__wrong_3(spot, carry, omega, alpha, gamma, beta, premium, next_variance, z):
    """Two slips: omega stays in percent squared, and the premium is added to z* instead of subtracted."""
    w = omega  # slip
    sig2 = next_variance / 10000 * np.ones(len(z))
    price = spot * np.ones(len(z))
    cols = []
    for zt in z.T:
        price = price * np.exp(carry / 252 - sig2 / 2 + np.sqrt(sig2) * zt)
        cols.append(price)
        shock = np.sqrt(sig2) * (zt + premium)  # slip
        sig2 = w + np.where(shock < 0, alpha + gamma, alpha) * shock**2 + beta * sig2
    return np.column_stack(cols)


def antithetic_price__wrong_1(payoffs, rate, days):
    """Neighbouring payoffs are paired instead of the two halves."""
    pv = np.exp(-rate * days / 252) * payoffs
    pairs = pv.reshape(-1, 2).mean(axis=1)  # slip
    return pairs.mean(), pairs.std(ddof=1) / np.sqrt(len(pairs))


def antithetic_price__wrong_2(payoffs, rate, days):
    """The standard error divides by the root of the number of paths, not of pairs."""
    n = len(payoffs)
    df = np.exp(-rate * days / 252)
    avg = pd.Series([df * (payoffs[i] + payoffs[i + n // 2]) / 2 for i in range(n // 2)])
    se = avg.std() / n**0.5  # slip
    return avg.mean(), se


def antithetic_price__wrong_3(payoffs, rate, days):
    """The price is discounted but its standard error is not."""
    first, second = np.split(payoffs, 2)
    y = 0.5 * (first + second)
    price = np.exp(-rate * days / 252) * np.mean(y)
    return price, stats.sem(y)  # slip


def controlled_price__wrong_1(values, twin_values, twin_price):
    """The slope divides a covariance with m - 1 by a variance with m."""
    b = np.cov(values, twin_values)[0, 1] / np.var(twin_values)  # slip
    yc = values - b * (twin_values - twin_price)
    return yc.mean(), yc.std(ddof=2) / np.sqrt(len(yc))


def controlled_price__wrong_2(values, twin_values, twin_price):
    """Two slips: X is regressed on Y, and the variance divides by m - 1."""
    slope, _ = np.polyfit(values, twin_values, 1)  # slip
    adjusted = pd.Series(values - slope * (twin_values - twin_price))
    return adjusted.mean(), adjusted.sem()  # slip


def controlled_price__wrong_3(values, twin_values, twin_price):
    """The control is centred on its sample mean instead of its known price."""
    m = len(values)
    xbar, ybar = sum(twin_values) / m, sum(values) / m
    sxy = sum((x - xbar) * (y - ybar) for x, y in zip(twin_values, values))
    sxx = sum((x - xbar) ** 2 for x in twin_values)
    new = [y - sxy / sxx * (x - xbar) for x, y in zip(twin_values, values)]  # slip
    mean = sum(new) / m
    s2 = sum((v - mean) ** 2 for v in new) / (m - 2)
    return mean, (s2 / m) ** 0.5


def generating_function__wrong_1(u, omega, alpha, gamma, beta, next_variance, days):
    """B is updated first, so A uses the new B."""
    A = B = 0.0
    for _ in range(days):
        B = (
            -u / 2
            + (beta + alpha * gamma**2) * B
            + (u - 2 * alpha * gamma * B) ** 2 / (2 * (1 - 2 * alpha * B))
        )
        A = A + omega * B - 0.5 * np.log(1 - 2 * alpha * B)  # slip
    return np.exp(A + B * next_variance)


def generating_function__wrong_2(u, omega, alpha, gamma, beta, next_variance, days):
    """Missing brackets multiply by 1 - 2 alpha B instead of dividing."""
    result = []
    for ui in u:
        a, b = 0, 0
        for day in range(days):
            k = 1 - 2 * alpha * b
            a += omega * b - np.log(k) / 2
            b = (
                -ui / 2 + (beta + alpha * gamma**2) * b + (ui - 2 * alpha * gamma * b) ** 2 / 2 * k
            )  # slip
        result.append(np.exp(a + b * next_variance))
    return np.array(result)


def generating_function__wrong_3(u, omega, alpha, gamma, beta, next_variance, days):
    """The recursion takes one step too few."""
    const, coef = np.zeros(len(u)), np.zeros(len(u))
    persistence = beta + alpha * gamma**2
    for j in range(1, days):  # slip
        den = 1 - 2 * alpha * coef
        const = const + omega * coef - 0.5 * np.log(den)
        coef = -0.5 * u + persistence * coef + 0.5 * (u - 2 * alpha * gamma * coef) ** 2 / den
    return np.exp(const + coef * next_variance)


def heston_nandi_call__wrong_1(spot, strike, days, rate, dividend, params):
    """The log strike is measured from the spot instead of the forward."""
    T = days / 252
    F = spot * np.exp((rate - dividend) * T)
    k = np.log(strike / spot)  # slip
    g = pricing.HestonNandi(**params).generating_function
    v = np.arange(0.25, 500, 0.5)
    f = (np.exp(-1j * v * k) * (F * g(1 + 1j * v, days) - strike * g(1j * v, days))).imag / v
    return np.exp(-rate * T) * ((F - strike) / 2 + 0.5 * f.sum() / np.pi)


def heston_nandi_call__wrong_2(spot, strike, days, rate, dividend, params):
    """The integrand is evaluated at the right end of each step instead of its middle."""
    model = pricing.HestonNandi(**params)
    tau = days / 252
    fwd = spot * np.exp((rate - dividend) * tau)
    grid = np.linspace(0.5, 500, 1000)  # slip
    phase = np.exp(-1j * grid * np.log(strike / fwd))
    p1 = (
        0.5
        + np.sum(np.imag(phase * model.generating_function(1 + 1j * grid, days)) / grid)
        * 0.5
        / np.pi
    )
    p2 = (
        0.5
        + np.sum(np.imag(phase * model.generating_function(1j * grid, days)) / grid) * 0.5 / np.pi
    )
    return float(np.exp(-rate * tau) * (fwd * p1 - strike * p2))


def heston_nandi_call__wrong_3(spot, strike, days, rate, dividend, params):
    """Two slips: the sum omits the step width, and the discount rate is the cost of carry."""
    years = days / 252
    forward = spot * np.exp((rate - dividend) * years)
    m = np.log(strike / forward)
    hn = pricing.HestonNandi(**params)
    vs = (np.arange(1000) + 0.5) * 0.5
    g1, g0 = hn.generating_function(1 + 1j * vs, days), hn.generating_function(1j * vs, days)
    total = 0
    for v, a, b in zip(vs, g1, g0):
        total += (np.exp(-1j * v * m) * (forward * a - strike * b)).imag / v  # slip
    return np.exp(-(rate - dividend) * years) * ((forward - strike) / 2 + total / np.pi)  # slip


def exotic_puts__wrong_1(prices, strike, barrier):
    """The Asian put averages the daily payoffs instead of the prices."""
    asian = np.maximum(strike - prices, 0).mean(axis=1)  # slip
    put = np.maximum(strike - prices[:, -1], 0)
    hit = (prices <= barrier).any(axis=1)
    return asian, put * ~hit, put * hit


def exotic_puts__wrong_2(prices, strike, barrier):
    """The last close is not compared with the barrier."""
    asian, out, knocked_in = [], [], []
    for path in prices:
        asian.append(max(strike - np.mean(path), 0))
        vanilla = max(strike - path[-1], 0)
        reached = any(p <= barrier for p in path[:-1])  # slip
        out.append(0.0 if reached else vanilla)
        knocked_in.append(vanilla if reached else 0.0)
    return np.array(asian), np.array(out), np.array(knocked_in)


def exotic_puts__wrong_3(prices, strike, barrier):
    """Two slips: a close equal to the barrier does not count, and the Asian payoff is not floored at zero."""
    df = pd.DataFrame(prices)
    touched = df.min(axis=1) < barrier  # slip
    avg_put = strike - df.mean(axis=1)  # slip
    plain = (strike - df.iloc[:, -1]).clip(lower=0)
    return (
        avg_put.to_numpy(),
        plain.where(~touched, 0).to_numpy(),
        plain.where(touched, 0).to_numpy(),
    )
