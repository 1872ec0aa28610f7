import numpy as np
import pandas as pd
from arch import arch_model
from scipy import signal

import volref
from autograde_tests import checker
from volref import plots
from volref.sliders import sliders


def simulate_garch11__wrong_1(z, omega, alpha, beta, initial_variance):
    """Makes both names refer to one array."""
    eps = var = np.zeros(len(z))  # slip
    var[0] = initial_variance
    eps[0] = np.sqrt(var[0]) * z[0]
    for t in range(1, len(z)):
        var[t] = omega + alpha * eps[t - 1] ** 2 + beta * var[t - 1]
        eps[t] = np.sqrt(var[t]) * z[t]
    return eps, var


def simulate_garch11__wrong_2(z, omega, alpha, beta, initial_variance):
    """Records the variance after updating it."""
    h, rows = initial_variance, []
    for x in z:
        e = h**0.5 * x
        h = omega + alpha * e * e + beta * h
        rows.append({"e": e, "h": h})  # slip
    df = pd.DataFrame(rows)
    return df["e"].to_numpy(), df["h"].to_numpy()


def simulate_garch11__wrong_3(z, omega, alpha, beta, initial_variance):
    """Two slips: uses the innovation in the ARCH term, and scales shocks by the variance."""
    sig2 = [initial_variance]
    for i in range(len(z) - 1):
        sig2.append(omega + alpha * z[i] ** 2 + beta * sig2[i])  # slip
    sig2 = np.array(sig2)
    return sig2 * z, sig2  # slip


def garch11_variance__wrong_1(eps, omega, alpha, beta, initial_variance):
    """Gives lfilter the wrong sign for beta."""
    drive = np.r_[initial_variance, omega + alpha * eps[:-1] ** 2]
    return signal.lfilter([1], [1, beta], drive)  # slip


def garch11_variance__wrong_2(eps, omega, alpha, beta, initial_variance):
    """Squares the lagged variance again."""
    sigma = np.empty(len(eps))
    sigma[0] = initial_variance
    for t in range(1, len(eps)):
        sigma[t] = omega + alpha * eps[t - 1] ** 2 + beta * sigma[t - 1] ** 2  # slip
    return sigma


def garch11_variance__wrong_3(eps, omega, alpha, beta, initial_variance):
    """Loops over the shocks from position 1, so each day uses its own shock."""
    hs = [initial_variance]
    for e in eps[1:]:  # slip
        hs.append(omega + alpha * e**2 + beta * hs[-1])
    return np.asarray(hs)


def garch_variance__wrong_1(eps, omega, alphas, betas, presample):
    """Zips alphas with betas, which drops the unmatched lags."""
    m = max(len(alphas), len(betas))
    e2, h = [presample] * m, [presample] * m
    for e in eps:
        v = omega
        for k, (a, b) in enumerate(zip(alphas, betas), 1):  # slip
            v += a * e2[-k] + b * h[-k]
        h.append(v)
        e2.append(e**2)
    return np.array(h[m:])


def garch_variance__wrong_2(eps, omega, alphas, betas, presample):
    """Lets negative indices wrap for the pre-sample variances, which reads zeros."""
    s2 = np.zeros(len(eps))
    for t in range(len(eps)):
        acc = omega
        for i in range(1, len(alphas) + 1):
            acc += alphas[i - 1] * (eps[t - i] ** 2 if t >= i else presample)
        for j in range(1, len(betas) + 1):
            acc += betas[j - 1] * s2[t - j]  # slip
        s2[t] = acc
    return s2


def garch_variance__wrong_3(eps, omega, alphas, betas, presample):
    """Two slips: squares the pre-sample value, and does not reverse the betas."""
    q, p, n = len(alphas), len(betas), len(eps)
    sq = np.r_[np.full(q, presample), eps] ** 2  # slip
    v = np.r_[np.full(p, presample), np.zeros(n)]
    for t in range(n):
        news = alphas[::-1] @ sq[t : t + q]
        v[t + p] = omega + news + betas @ v[t : t + p]  # slip
    return v[p:]


def arch_infinity_weights__wrong_1(alphas, betas, lags):
    """Copies all the alphas even when there are fewer lags."""
    w = np.zeros(lags)
    w[: len(alphas)] = alphas  # slip
    for k in range(lags):
        for j in range(min(k, len(betas))):
            w[k] += betas[j] * w[k - j - 1]
    return w


def arch_infinity_weights__wrong_2(alphas, betas, lags):
    """Adds the beta terms only after the alphas have run out."""
    wts = {}
    for k in range(1, lags + 1):
        carry = sum(b * wts.get(k - j, 0) for j, b in enumerate(betas, 1))
        wts[k] = alphas[k - 1] if k <= len(alphas) else carry  # slip
    return pd.Series(wts, dtype=float).to_numpy()


def arch_infinity_weights__wrong_3(alphas, betas, lags):
    """Starts the impulse response at lag 0."""
    pulse = np.zeros(lags)
    pulse[0] = 1
    return signal.lfilter(np.r_[0, alphas], np.r_[1, -betas], pulse)  # slip


def is_valid_garch__wrong_1(omega, alphas, betas):
    """Adds the arrays elementwise, which broadcasts when the lengths differ."""
    phi = np.sum(alphas + betas)  # slip
    return bool(omega > 0 and np.all(alphas >= 0) and np.all(betas >= 0) and phi < 1)


def is_valid_garch__wrong_2(omega, alphas, betas):
    """Compares the result of all() with zero instead of the coefficients."""
    coefs = np.concatenate([alphas, betas])
    positive = omega > 0 and coefs.all() >= 0  # slip
    return bool(positive and coefs.sum() < 1)


def is_valid_garch__wrong_3(omega, alphas, betas):
    """Two slips: rejects zero coefficients, and counts omega in the persistence."""
    if omega <= 0:
        return False
    for c in list(alphas) + list(betas):
        if c <= 0:  # slip
            return False
    return bool(omega + sum(alphas) + sum(betas) < 1)  # slip
