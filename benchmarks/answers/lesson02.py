import numpy as np
import pandas as pd
from arch import arch_model
from scipy import optimize, stats

import volref
from autograde_tests import checker
from volref import plots


def simulate_arch1__wrong_1(z, omega, alpha, initial_variance):
    """Feeds the squared innovation into the variance instead of the squared shock."""
    h = np.r_[initial_variance, omega + alpha * z[:-1] ** 2]  # slip
    return np.sqrt(h) * z, h


def simulate_arch1__wrong_2(z, omega, alpha, initial_variance):
    """Makes the shocks and the variances two names for one array."""
    e = s2 = np.zeros(len(z))  # slip
    s2[0] = initial_variance
    e[0] = np.sqrt(s2[0]) * z[0]
    for t in range(1, len(z)):
        s2[t] = omega + alpha * e[t - 1] ** 2
        e[t] = np.sqrt(s2[t]) * z[t]
    return e, s2


def simulate_arch1__wrong_3(z, omega, alpha, initial_variance):
    """Two slips: the first shock has no square root, and the tuple is reversed."""
    variances = [initial_variance]
    shocks = [initial_variance * z[0]]  # slip
    for draw in z[1:]:
        variances.append(omega + alpha * shocks[-1] ** 2)
        shocks.append(variances[-1] ** 0.5 * draw)
    return np.array(variances), np.array(shocks)  # slip


def arch1_kurtosis__wrong_1(alpha):
    """Tests the sign of the result, which is positive again above alpha = 1."""
    k = 3 * (1 - alpha**2) / (1 - 3 * alpha**2)
    return k if k > 0 else np.inf  # slip


def arch1_kurtosis__wrong_2(alpha):
    """Squares the 3 along with alpha in the denominator."""
    if alpha >= 1 / np.sqrt(3):
        return np.inf
    return 3 * (1 - alpha**2) / (1 - (3 * alpha) ** 2)  # slip


def arch1_kurtosis__wrong_3(alpha):
    """Two slips: uses the rounded limit, and squares 1 - alpha in the numerator."""
    if alpha < 0.577:  # slip
        top = 3 * (1 - alpha) ** 2  # slip
        return top / (1 - 3 * alpha * alpha)
    return float("inf")


def arch_variance__wrong_1(eps, omega, alphas, presample):
    """Pairs the weight of lag 1 with the oldest shock in the window."""
    q = len(alphas)
    sq = np.concatenate([np.full(q, presample), eps**2])
    return np.array([omega + alphas @ sq[t : t + q] for t in range(len(eps))])  # slip


def arch_variance__wrong_2(eps, omega, alphas, presample):
    """Fills the missing lags before squaring, so the pre-sample value is squared."""
    e = pd.Series(eps)
    total = pd.Series(omega, index=e.index)
    for k, a in enumerate(alphas, start=1):
        total = total + a * e.shift(k).fillna(presample) ** 2  # slip
    return total.to_numpy()


def arch_variance__wrong_3(eps, omega, alphas, presample):
    """Treats position 0 as part of the pre-sample period."""
    res = np.zeros(len(eps))
    for day in range(len(eps)):
        acc = omega
        for i in range(len(alphas)):
            back = day - i - 1
            if back > 0:  # slip
                acc += alphas[i] * eps[back] ** 2
            else:
                acc += alphas[i] * presample
        res[day] = acc
    return res


def arch_unconditional_variance__wrong_1(omega, alphas):
    """Tests each weight against 1 instead of their sum."""
    if np.all(alphas < 1):  # slip
        return omega / (1 - alphas.sum())
    return np.inf


def arch_unconditional_variance__wrong_2(omega, alphas):
    """Leaves out the brackets round the denominator."""
    phi = sum(alphas)
    return omega / 1 - phi if phi < 1 else np.inf  # slip


def arch_unconditional_variance__wrong_3(omega, alphas):
    """Overwrites the running total, so only the last weight counts."""
    pers = 0
    for w in alphas:
        pers = +w  # slip
    if pers >= 1:
        return np.inf
    return omega / (1 - pers)


def simulate_arch__wrong_1(z, omega, alphas, presample, burn):
    """Discards the burn-in innovations before simulating."""
    recent = [presample] * len(alphas)
    kept = []
    for zt in z[burn:]:  # slip
        e = np.sqrt(omega + np.dot(alphas, recent)) * zt
        kept.append(e)
        recent = [e**2] + recent[:-1]
    return np.array(kept)


def simulate_arch__wrong_2(z, omega, alphas, presample, burn):
    """Rolls the buffer of lags in the wrong direction."""
    buf = np.ones(len(alphas)) * presample
    x = np.empty(len(z))
    for t in range(len(z)):
        x[t] = z[t] * np.sqrt(omega + (alphas * buf).sum())
        buf = np.roll(buf, -1)  # slip
        buf[0] = x[t] ** 2
    return x[burn:]


def simulate_arch__wrong_3(z, omega, alphas, presample, burn):
    """Two slips: pads the shocks with the squared value, and keeps the padding in the count."""
    q = len(alphas)
    hist = [presample] * q  # slip
    for innov in z:
        h = omega + sum(alphas[j] * hist[-1 - j] ** 2 for j in range(q))
        hist.append(h**0.5 * innov)
    return np.array(hist[burn:])  # slip
