import numpy as np
import pandas as pd
from arch import arch_model
from scipy import signal

import volref
from autograde_tests import checker
from volref import plots
from volref.sliders import sliders


def simulate_garch11__wrong_1(z, omega, alpha, beta, initial_variance):
    """Never computes the shock of the last day."""
    n = len(z)
    e, h = np.zeros(n), np.zeros(n)
    h[0] = initial_variance
    for t in range(n - 1):  # slip
        e[t] = np.sqrt(h[t]) * z[t]
        h[t + 1] = omega + alpha * e[t] ** 2 + beta * h[t]
    return e, h


def simulate_garch11__wrong_2(z, omega, alpha, beta, initial_variance):
    """Records the variance after updating it, so it is one day ahead."""
    rows, v = [], initial_variance
    for draw in z:
        shock = v**0.5 * draw
        v = omega + alpha * shock**2 + beta * v
        rows.append((shock, v))  # slip
    df = pd.DataFrame(rows, columns=["eps", "v"])
    return df["eps"].to_numpy(), df["v"].to_numpy()


def simulate_garch11__wrong_3(z, omega, alpha, beta, initial_variance):
    """Two slips: uses the variance as the first volatility, and returns volatilities."""
    sd = [initial_variance]  # slip
    for k in range(len(z) - 1):
        sd.append(np.sqrt(omega + (alpha * z[k] ** 2 + beta) * sd[k] ** 2))
    sd = np.array(sd)
    return sd * z, sd  # slip


def garch11_variance__wrong_1(eps, omega, alpha, beta, initial_variance):
    """Gives lfilter a starting state that is not multiplied by beta."""
    drive = omega + alpha * eps[:-1] ** 2
    rest, _ = signal.lfilter([1], [1, -beta], drive, zi=[initial_variance])  # slip
    return np.r_[initial_variance, rest]


def garch11_variance__wrong_2(eps, omega, alpha, beta, initial_variance):
    """Vectorises the recursion, so the lagged variances are all the start value."""
    s2 = np.full(len(eps), float(initial_variance))
    s2[1:] = omega + alpha * eps[:-1] ** 2 + beta * s2[:-1]  # slip
    return s2


def garch11_variance__wrong_3(eps, omega, alpha, beta, initial_variance):
    """Two slips: subtracts the mean again, and uses today's shock."""
    u = eps - np.mean(eps)  # slip
    out = [initial_variance]
    for i in range(1, len(u)):
        out.append(omega + alpha * u[i] ** 2 + beta * out[-1])  # slip
    return np.array(out)


def garch_variance__wrong_1(eps, omega, alphas, betas, presample):
    """Slices the last p variances with [-p:], which takes them all when p is zero."""
    q, p = len(alphas), len(betas)
    sq, hs = [presample] * q, [presample] * p
    for e in eps:
        arch_part = np.dot(alphas[::-1], sq[-q:])
        garch_part = np.dot(betas[::-1], hs[-p:])  # slip
        hs.append(omega + arch_part + garch_part)
        sq.append(e**2)
    return np.array(hs[p:])


def garch_variance__wrong_2(eps, omega, alphas, betas, presample):
    """Zips the alphas with the betas, which drops the extra lags of the longer one."""
    sigma2 = np.zeros(len(eps))
    for t in range(len(eps)):
        sigma2[t] = omega
        for k, (a, b) in enumerate(zip(alphas, betas), 1):  # slip
            if t >= k:
                sigma2[t] += a * eps[t - k] ** 2 + b * sigma2[t - k]
            else:
                sigma2[t] += (a + b) * presample
    return sigma2


def garch_variance__wrong_3(eps, omega, alphas, betas, presample):
    """Leaves the variances before the sample at zero."""
    squares = pd.Series(eps) ** 2
    base = omega + sum(a * squares.shift(i + 1).fillna(presample) for i, a in enumerate(alphas))
    return signal.lfilter([1.0], np.r_[1.0, -betas], base.to_numpy())  # slip


def arch_infinity_weights__wrong_1(alphas, betas, lags):
    """Copies in all the alphas, which fails when there are more alphas than lags."""
    w = np.zeros(lags)
    w[: len(alphas)] = alphas  # slip
    for k in range(lags):
        for j in range(min(k, len(betas))):
            w[k] += betas[j] * w[k - j - 1]
    return w


def arch_infinity_weights__wrong_2(alphas, betas, lags):
    """Forgets to negate the betas in the denominator of lfilter."""
    pulse = np.zeros(lags)
    pulse[0] = 1
    return signal.lfilter(alphas, np.r_[1.0, betas], pulse)  # slip


def arch_infinity_weights__wrong_3(alphas, betas, lags):
    """Uses the betas only after the alphas have run out."""
    weights = {}
    for k in range(1, lags + 1):
        carried = sum(b * weights.get(k - j, 0.0) for j, b in enumerate(betas, 1))
        weights[k] = alphas[k - 1] if k <= len(alphas) else carried  # slip
    return np.array(list(weights.values()))


def is_valid_garch__wrong_1(omega, alphas, betas):
    """Adds the arrays as if that joined them."""
    coefs = alphas + betas  # slip
    return bool(omega > 0 and (coefs >= 0).all() and coefs.sum() < 1)


def is_valid_garch__wrong_2(omega, alphas, betas):
    """Compares the result of any() with zero, so negative weights are never found."""
    if omega <= 0:
        return False
    if alphas.any() < 0 or betas.any() < 0:  # slip
        return False
    return bool(np.sum(alphas) + np.sum(betas) < 1)


def is_valid_garch__wrong_3(omega, alphas, betas):
    """Two slips: rejects zero weights, and counts omega in the persistence."""
    for c in list(alphas) + list(betas):
        if c <= 0:  # slip
            return False
    total = omega + sum(alphas) + sum(betas)  # slip
    return bool(omega > 0 and total < 1)
