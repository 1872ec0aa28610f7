import numpy as np
import pandas as pd
from arch import arch_model
from scipy import stats

import volref
from autograde_tests import checker
from volref import evaluation, nesting, plots


def gjr_variance__wrong_1(
    eps: np.ndarray, omega: float, alpha: float, gamma: float, beta: float, initial_variance: float
) -> np.ndarray:
    """The indicator looks at today's shock instead of yesterday's."""
    s2 = np.empty(len(eps))
    s2[0] = initial_variance
    for t in range(1, len(eps)):
        neg = 1 if eps[t] < 0 else 0  # slip
        s2[t] = omega + (alpha + gamma * neg) * eps[t - 1] ** 2 + beta * s2[t - 1]
    return s2


def gjr_variance__wrong_2(
    eps: np.ndarray, omega: float, alpha: float, gamma: float, beta: float, initial_variance: float
) -> np.ndarray:
    """Falls get the weight gamma instead of alpha plus gamma."""
    impact = np.where(eps < 0, gamma, alpha) * eps**2  # slip
    h = [initial_variance]
    for news in impact[:-1]:
        h.append(omega + news + beta * h[-1])
    return np.array(h)


def gjr_variance__wrong_3(
    eps: np.ndarray, omega: float, alpha: float, gamma: float, beta: float, initial_variance: float
) -> np.ndarray:
    """Missing brackets turn the whole weight into a comparison."""
    var, out = initial_variance, []
    for e in eps:
        out.append(var)
        var = omega + (alpha + gamma * e < 0) * e**2 + beta * var  # slip
    return np.array(out)


def gjr_persistence__wrong_1(
    omega: float, alpha: float, gamma: float, beta: float
) -> tuple[float, float]:
    """Halves alpha as well as gamma."""
    phi = (alpha + gamma) / 2 + beta  # slip
    return phi, omega / (1 - phi) if phi < 1 else np.inf


def gjr_persistence__wrong_2(
    omega: float, alpha: float, gamma: float, beta: float
) -> tuple[float, float]:
    """Returns infinity for the persistence too."""
    p = alpha + 0.5 * gamma + beta
    if p >= 1:
        return np.inf, np.inf  # slip
    return p, omega / (1 - p)


def gjr_persistence__wrong_3(
    omega: float, alpha: float, gamma: float, beta: float
) -> tuple[float, float]:
    """Keeps plain GARCH's denominator in the long-run variance."""
    persistence = alpha + beta + gamma / 2
    level = np.inf
    if persistence < 1:
        level = omega / (1 - alpha - beta)  # slip
    return persistence, level


def aparch_variance__wrong_1(
    eps: np.ndarray,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    delta: float,
    initial_variance: float,
) -> np.ndarray:
    """Starts the recursion from the variance without converting it to the power delta."""
    s = np.zeros(len(eps))
    s[0] = initial_variance  # slip
    for t in range(1, len(eps)):
        s[t] = omega + alpha * (abs(eps[t - 1]) - gamma * eps[t - 1]) ** delta + beta * s[t - 1]
    return s ** (2 / delta)


def aparch_variance__wrong_2(
    eps: np.ndarray,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    delta: float,
    initial_variance: float,
) -> np.ndarray:
    """Two slips: adds the gamma term instead of subtracting it, and returns standard deviations."""
    news = alpha * (np.abs(eps) + gamma * eps) ** delta  # slip
    powered = [np.sqrt(initial_variance) ** delta]
    for x in news[:-1]:
        powered.append(omega + x + beta * powered[-1])
    return np.array(powered) ** (1 / delta)  # slip


def aparch_variance__wrong_3(
    eps: np.ndarray,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    delta: float,
    initial_variance: float,
) -> np.ndarray:
    """Omits the brackets in the exponent 2 / delta."""
    v = np.full(len(eps), float(initial_variance))
    for i, e in enumerate(eps[:-1]):
        nxt = omega + alpha * (abs(e) - gamma * e) ** delta + beta * v[i] ** (delta / 2)
        v[i + 1] = nxt**2 / delta  # slip
    return v


def aparch_as_gjr__wrong_1(alpha: float, gamma: float) -> tuple[float, float]:
    """Returns the whole weight of a fall instead of its extra weight."""
    rise = alpha * (1 - gamma) ** 2
    fall = alpha * (1 + gamma) ** 2
    return rise, fall  # slip


def aparch_as_gjr__wrong_2(alpha: float, gamma: float) -> tuple[float, float]:
    """Overwrites alpha before using it in gamma."""
    alpha = alpha * (1 - gamma) ** 2  # slip
    gamma = 4 * alpha * gamma
    return alpha, gamma


def aparch_as_gjr__wrong_3(alpha: float, gamma: float) -> tuple[float, float]:
    """Forgets to square the two factors."""
    up, down = alpha * np.array([1 - gamma, 1 + gamma])  # slip
    return up, down - up


def likelihood_ratio_test__wrong_1(
    restricted: float, general: float, df: int, boundary: bool
) -> tuple[float, float]:
    """Halves the p-value even when the statistic is zero."""
    lr = 2 * (general - restricted)
    p = stats.chi2.sf(lr, df)
    if boundary:  # slip
        p /= 2
    return lr, p


def likelihood_ratio_test__wrong_2(
    restricted: float, general: float, df: int, boundary: bool
) -> tuple[float, float]:
    """Two slips: omits the factor 2, and uses 1 - cdf."""
    stat = general - restricted  # slip
    if stat == 0:
        return 0.0, 1.0
    pval = 1 - stats.chi2(df).cdf(stat)  # slip
    return stat, 0.5 * pval if boundary else pval


def likelihood_ratio_test__wrong_3(
    restricted: float, general: float, df: int, boundary: bool
) -> tuple[float, float]:
    """Halves the statistic inside the tail probability instead of halving the p-value."""
    LR = -2 * (restricted - general)
    factor = 0.5 if boundary and LR > 0 else 1.0
    return LR, stats.chi2.sf(factor * LR, df)  # slip


def figarch_weights__wrong_1(psi: float, d: float, beta: float, lags: int) -> np.ndarray:
    """Uses the array position as the lag k in the binomial recursion."""
    c, w = np.zeros(lags), np.zeros(lags)
    c[0], w[0] = d, psi - beta + d
    for k in range(1, lags):
        c[k] = (k - 1 - d) / k * c[k - 1]  # slip
        w[k] = beta * w[k - 1] + c[k] - psi * c[k - 1]
    return w


def figarch_weights__wrong_2(psi: float, d: float, beta: float, lags: int) -> np.ndarray:
    """Overwrites the previous coefficient before psi multiplies it."""
    coef, weights = d, [psi - beta + d]
    for k in range(2, lags + 1):
        coef *= (k - 1 - d) / k
        weights.append(beta * weights[-1] + coef - psi * coef)  # slip
    return np.array(weights)


def figarch_weights__wrong_3(psi: float, d: float, beta: float, lags: int) -> np.ndarray:
    """Two slips: starts the coefficients at 1 instead of d, and leaves out the beta feedback."""
    k = np.arange(2, lags + 1)
    c = np.cumprod(np.r_[1.0, (k - 1 - d) / k])  # slip
    later = c[1:] - psi * c[:-1]  # slip
    return np.r_[psi - beta + d, later]
