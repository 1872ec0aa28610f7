import numpy as np
import pandas as pd
from arch import arch_model
from scipy import optimize, stats

import volref
from autograde_tests import checker
from volref import plots


def simulate_arch1__wrong_1(z, omega, alpha, initial_variance):
    """Leaves the first shock at zero."""
    e, h = np.zeros(len(z)), np.zeros(len(z))
    h[0] = initial_variance  # slip
    for t in range(1, len(z)):
        h[t] = omega + alpha * e[t - 1] ** 2
        e[t] = np.sqrt(h[t]) * z[t]
    return e, h


def simulate_arch1__wrong_2(z, omega, alpha, initial_variance):
    """Drives the variance with the lagged innovation instead of the shock."""
    var = omega + alpha * pd.Series(z).shift(1) ** 2  # slip
    var.iloc[0] = initial_variance
    return np.sqrt(var.to_numpy()) * z, var.to_numpy()


def simulate_arch1__wrong_3(z, omega, alpha, initial_variance):
    """Two slips: scales by the variance, and returns the pair in the wrong order."""
    shocks, variances = [], []
    v = initial_variance
    for draw in z:
        variances.append(v)
        shocks.append(v * draw)  # slip
        v = omega + alpha * shocks[-1] ** 2
    return np.array(variances), np.array(shocks)  # slip


def arch1_kurtosis__wrong_1(alpha):
    """Tests the sign of the result, which is positive again above alpha = 1."""
    k = 3 * (1 - alpha**2) / (1 - 3 * alpha**2)
    return k if k > 0 else np.inf  # slip


def arch1_kurtosis__wrong_2(alpha):
    """Squares 3 alpha in the condition."""
    if (3 * alpha) ** 2 >= 1:  # slip
        return np.inf
    return 3 * (1 - alpha**2) / (1 - 3 * alpha**2)


def arch1_kurtosis__wrong_3(alpha):
    """Puts the square outside the bracket in the numerator."""
    top = 3 * (1 - alpha) ** 2  # slip
    bottom = 1 - 3 * alpha * alpha
    if bottom <= 0:
        return float("inf")
    return top / bottom


def arch_variance__wrong_1(eps, omega, alphas, presample):
    """Applies the first weight to the oldest shock."""
    q = len(alphas)
    sq = np.concatenate([np.full(q, presample), eps**2])
    return np.array([omega + alphas @ sq[t : t + q] for t in range(len(eps))])  # slip


def arch_variance__wrong_2(eps, omega, alphas, presample):
    """Fills in the pre-sample value before squaring."""
    s = pd.Series(eps)
    total = omega
    for lag, a in enumerate(alphas, start=1):
        total = total + a * s.shift(lag).fillna(presample) ** 2  # slip
    return total.to_numpy()


def arch_variance__wrong_3(eps, omega, alphas, presample):
    """Treats position 0 as a pre-sample day."""
    out = np.zeros(len(eps))
    for t in range(len(eps)):
        out[t] = omega
        for i in range(len(alphas)):
            j = t - i - 1
            out[t] += alphas[i] * (eps[j] ** 2 if j > 0 else presample)  # slip
    return out


def arch_unconditional_variance__wrong_1(omega, alphas):
    """Tests each weight instead of their sum."""
    if np.any(alphas >= 1):  # slip
        return np.inf
    return omega / (1 - alphas.sum())


def arch_unconditional_variance__wrong_2(omega, alphas):
    """Subtracts each weight from one before summing."""
    if sum(alphas) < 1:
        return omega / sum(1 - alphas)  # slip
    return np.inf


def arch_unconditional_variance__wrong_3(omega, alphas):
    """Two slips: skips the first weight, and omits the brackets of the denominator."""
    phi = 0.0
    for i in range(1, len(alphas)):  # slip
        phi += alphas[i]
    if phi >= 1:
        return np.inf
    return omega / 1 - phi  # slip


def simulate_arch__wrong_1(z, omega, alphas, presample, burn):
    """Discards the burn-in innovations before simulating."""
    past = [presample] * len(alphas)
    out = []
    for zt in z[burn:]:  # slip
        e = np.sqrt(omega + np.dot(alphas, past)) * zt
        past = [e**2] + past[:-1]
        out.append(e)
    return np.array(out)


def simulate_arch__wrong_2(z, omega, alphas, presample, burn):
    """Rolls the lag buffer in the wrong direction."""
    buf = np.full(len(alphas), float(presample))
    eps = np.empty(len(z))
    for t in range(len(z)):
        eps[t] = z[t] * np.sqrt(omega + alphas @ buf)
        buf = np.roll(buf, -1)  # slip
        buf[0] = eps[t] ** 2
    return eps[burn:]


def simulate_arch__wrong_3(z, omega, alphas, presample, burn):
    """Two slips: stores unsquared absolute shocks, and drops the last days instead of the first."""
    hist = [presample] * len(alphas)
    ys = []
    for innov in z:
        s2 = omega + sum(a * hist[-k - 1] for k, a in enumerate(alphas))
        ys.append(s2**0.5 * innov)
        hist.append(abs(ys[-1]))  # slip
    return np.array(ys[: len(z) - burn])  # slip
