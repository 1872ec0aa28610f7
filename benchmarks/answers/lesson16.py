from dataclasses import replace

import numpy as np
import pandas as pd
from arch import arch_model
from scipy import stats

import volref
from autograde_tests import checker
from volref import implied, plots, pricing
from volref.sliders import sliders


def duan_paths__wrong_1(
    spot: float,
    carry: float,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    premium: float,
    next_variance: float,
    z: np.ndarray,
) -> np.ndarray:
    """Omega is left in percent squared."""
    v = np.full(len(z), next_variance / 1e4)
    ret = np.zeros(z.shape)
    for t in range(z.shape[1]):
        ret[:, t] = carry / 252 - v / 2 + np.sqrt(v) * z[:, t]
        e = np.sqrt(v) * (z[:, t] - premium)
        v = omega + (alpha + gamma * (e < 0)) * e**2 + beta * v  # slip
    return spot * np.exp(ret.cumsum(axis=1))


def duan_paths__wrong_2(
    spot: float,
    carry: float,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    premium: float,
    next_variance: float,
    z: np.ndarray,
) -> np.ndarray:
    """The indicator uses the sign of the risk-neutral draw instead of the physical shock."""
    out = []
    for row in z:
        s, h, closes = spot, next_variance / 10000, []
        for draw in row:
            s *= np.exp(carry / 252 - 0.5 * h + h**0.5 * draw)
            closes.append(s)
            coef = alpha + gamma if draw < 0 else alpha  # slip
            h = omega / 10000 + coef * h * (draw - premium) ** 2 + beta * h
        out.append(closes)
    return np.array(out)


def duan_paths__wrong_3(
    spot: float,
    carry: float,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    premium: float,
    next_variance: float,
    z: np.ndarray,
) -> np.ndarray:
    """Two slips: the carry is not made daily, and the premium is added to the draw."""
    sig2, price, cols = next_variance / 100**2, spot, []
    for zt in z.T:
        sig = np.sqrt(sig2)
        price = price * np.exp(carry - sig2 / 2 + sig * zt)  # slip
        cols.append(price)
        shock = sig * (zt + premium)  # slip
        sig2 = omega / 100**2 + np.where(shock < 0, alpha + gamma, alpha) * shock**2 + beta * sig2
    return np.column_stack(cols)


def antithetic_price__wrong_1(payoffs: np.ndarray, rate: float, days: int) -> tuple[float, float]:
    """Neighbouring paths are paired instead of the two halves."""
    pv = payoffs * np.exp(-rate * days / 252)
    pairs = pv.reshape(-1, 2).mean(axis=1)  # slip
    return pairs.mean(), pairs.std(ddof=1) / np.sqrt(len(pairs))


def antithetic_price__wrong_2(payoffs: np.ndarray, rate: float, days: int) -> tuple[float, float]:
    """The standard error divides by the root of the number of paths instead of pairs."""
    n = len(payoffs)
    disc = np.exp(-rate * days / 252)
    avg = pd.Series([disc * (payoffs[i] + payoffs[i + n // 2]) / 2 for i in range(n // 2)])
    return avg.mean(), avg.std() / n**0.5  # slip


def antithetic_price__wrong_3(payoffs: np.ndarray, rate: float, days: int) -> tuple[float, float]:
    """The standard error is not discounted."""
    first, second = np.split(payoffs, 2)
    mid = 0.5 * (first + second)
    return np.exp(-rate * days / 252) * mid.mean(), stats.sem(mid)  # slip


def controlled_price__wrong_1(
    values: np.ndarray, twin_values: np.ndarray, twin_price: float
) -> tuple[float, float]:
    """The slope mixes a covariance with ddof 1 and a variance with ddof 0."""
    b = np.cov(values, twin_values)[0, 1] / np.var(twin_values)  # slip
    yc = values - b * (twin_values - twin_price)
    return yc.mean(), yc.std(ddof=2) / np.sqrt(len(yc))


def controlled_price__wrong_2(
    values: np.ndarray, twin_values: np.ndarray, twin_price: float
) -> tuple[float, float]:
    """The control is centred on its sample mean instead of the exact price."""
    df = pd.DataFrame({"y": values, "x": twin_values})
    slope = df.y.cov(df.x) / df.x.var()
    adj = df.y - slope * (df.x - df.x.mean())  # slip
    return adj.mean(), adj.std(ddof=2) / len(df) ** 0.5


def controlled_price__wrong_3(
    values: np.ndarray, twin_values: np.ndarray, twin_price: float
) -> tuple[float, float]:
    """Two slips: X is regressed on Y, and the variance divides by m - 1."""
    m = len(values)
    coef = np.polyfit(values, twin_values, 1)[0]  # slip
    new = [v - coef * (x - twin_price) for v, x in zip(values, twin_values)]
    price = sum(new) / m
    var = sum((v - price) ** 2 for v in new) / (m - 1)  # slip
    return price, (var / m) ** 0.5


def generating_function__wrong_1(
    u: np.ndarray,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    next_variance: float,
    days: int,
) -> np.ndarray:
    """A is updated with the new B."""
    A, B = 0, 0
    for _ in range(days):
        B = (
            -u / 2
            + (beta + alpha * gamma**2) * B
            + (u - 2 * alpha * gamma * B) ** 2 / (2 * (1 - 2 * alpha * B))
        )
        A = A + omega * B - 0.5 * np.log(1 - 2 * alpha * B)  # slip
    return np.exp(A + B * next_variance)


def generating_function__wrong_2(
    u: np.ndarray,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    next_variance: float,
    days: int,
) -> np.ndarray:
    """The recursion runs one step too few."""
    result = []
    for x in u:
        a = b = 0.0
        for j in range(1, days):  # slip
            k = 1 - 2 * alpha * b
            a += omega * b - np.log(k) / 2
            b = -x / 2 + (beta + alpha * gamma**2) * b + (x - 2 * alpha * gamma * b) ** 2 / (2 * k)
        result.append(np.exp(a + b * next_variance))
    return np.array(result)


def generating_function__wrong_3(
    u: np.ndarray,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    next_variance: float,
    days: int,
) -> np.ndarray:
    """Missing brackets multiply by the denominator instead of dividing."""
    const, slope = np.zeros(len(u)), np.zeros(len(u))
    pers = beta + alpha * gamma**2
    for day in range(days):
        den = 1 - 2 * alpha * slope
        const += omega * slope - 0.5 * np.log(den)
        slope = -0.5 * u + pers * slope + (u - 2 * alpha * gamma * slope) ** 2 / 2 * den  # slip
    return np.exp(const + slope * next_variance)


def heston_nandi_call__wrong_1(
    spot: float,
    strike: float,
    days: int,
    rate: float,
    dividend: float,
    params: dict[str, float],
) -> float:
    """The midpoint sum is not multiplied by the step."""
    T = days / 252
    F = spot * np.exp((rate - dividend) * T)
    g = pricing.HestonNandi(**params).generating_function
    v = np.arange(0.25, 500, 0.5)
    f = (
        np.exp(-1j * v * np.log(strike / F)) * (F * g(1 + 1j * v, days) - strike * g(1j * v, days))
    ).imag / v
    return np.exp(-rate * T) * ((F - strike) / 2 + f.sum() / np.pi)  # slip


def heston_nandi_call__wrong_2(
    spot: float,
    strike: float,
    days: int,
    rate: float,
    dividend: float,
    params: dict[str, float],
) -> float:
    """Log moneyness is measured against the spot instead of the forward."""
    model = pricing.HestonNandi(**params)
    fwd = spot * np.exp((rate - dividend) * days / 252)
    k = np.log(strike / spot)  # slip
    grid = (np.arange(1000) + 0.5) * 0.5
    g1, g0 = (
        model.generating_function(1 + 1j * grid, days),
        model.generating_function(1j * grid, days),
    )
    total = 0
    for i, v in enumerate(grid):
        total += 0.5 * np.imag(np.exp(-1j * v * k) * (fwd * g1[i] - strike * g0[i])) / v
    return np.exp(-rate * days / 252) * (0.5 * (fwd - strike) + total / np.pi)


def heston_nandi_call__wrong_3(
    spot: float,
    strike: float,
    days: int,
    rate: float,
    dividend: float,
    params: dict[str, float],
) -> float:
    """The grid uses right endpoints instead of midpoints."""
    tau = days / 252
    forward = spot * np.exp((rate - dividend) * tau)
    hn = pricing.HestonNandi(**params)
    w = np.linspace(0.5, 500, 1000)  # slip
    phase = (strike / forward) ** (-1j * w)
    p1 = 0.5 + 0.5 * np.sum((phase * hn.generating_function(1 + 1j * w, days)).imag / w) / np.pi
    p2 = 0.5 + 0.5 * np.sum((phase * hn.generating_function(1j * w, days)).imag / w) / np.pi
    return float(np.exp(-rate * tau) * (forward * p1 - strike * p2))


def exotic_puts__wrong_1(
    prices: np.ndarray, strike: float, barrier: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The Asian put averages daily payoffs instead of prices."""
    asian = np.maximum(strike - prices, 0).mean(axis=1)  # slip
    put = np.maximum(strike - prices[:, -1], 0)
    hit = prices.min(axis=1) <= barrier
    return asian, put * ~hit, put * hit


def exotic_puts__wrong_2(
    prices: np.ndarray, strike: float, barrier: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The barrier is checked only at the last close."""
    a, o, i = [], [], []
    for p in prices:
        a.append(max(strike - p.mean(), 0))
        pay = max(strike - p[-1], 0)
        knocked = p[-1] <= barrier  # slip
        o.append(0 if knocked else pay)
        i.append(pay if knocked else 0)
    return np.array(a), np.array(o), np.array(i)


def exotic_puts__wrong_3(
    prices: np.ndarray, strike: float, barrier: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Two slips: the vanilla payoff is not floored, and the barrier options are swapped."""
    df = pd.DataFrame(prices)
    avg_put = (strike - df.mean(axis=1)).clip(lower=0).to_numpy()
    vanilla = strike - df.iloc[:, -1]  # slip
    touched = df.le(barrier).any(axis=1)
    return avg_put, np.where(touched, vanilla, 0), np.where(touched, 0, vanilla)  # slip
