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
    """Takes the indicator from today's shock."""
    neg = eps < 0
    h = np.empty(len(eps))
    h[0] = initial_variance
    for t in range(1, len(eps)):
        h[t] = omega + (alpha + gamma * neg[t]) * eps[t - 1] ** 2 + beta * h[t - 1]  # slip
    return h


def gjr_variance__wrong_2(
    eps: np.ndarray, omega: float, alpha: float, gamma: float, beta: float, initial_variance: float
) -> np.ndarray:
    """Two slips: gives falls the weight gamma alone, and returns one value too many."""
    out = [initial_variance]
    for e in eps:  # slip
        weight = gamma if e < 0 else alpha  # slip
        out.append(omega + weight * e * e + beta * out[-1])
    return np.array(out)


def gjr_variance__wrong_3(
    eps: np.ndarray, omega: float, alpha: float, gamma: float, beta: float, initial_variance: float
) -> np.ndarray:
    """Tests the sign of the squared shock, which is never negative."""
    sq = np.square(eps)
    news = omega + np.where(sq < 0, alpha + gamma, alpha) * sq  # slip
    sigma2 = np.full(len(sq), float(initial_variance))
    for i in range(len(sq) - 1):
        sigma2[i + 1] = news[i] + beta * sigma2[i]
    return sigma2


def gjr_persistence__wrong_1(
    omega: float, alpha: float, gamma: float, beta: float
) -> tuple[float, float]:
    """Halves alpha together with gamma."""
    phi = (alpha + gamma) / 2 + beta  # slip
    return phi, omega / (1 - phi) if phi < 1 else np.inf


def gjr_persistence__wrong_2(
    omega: float, alpha: float, gamma: float, beta: float
) -> tuple[float, float]:
    """Returns an infinite persistence too when it is one or more."""
    p = alpha + 0.5 * gamma + beta
    if p >= 1:
        return np.inf, np.inf  # slip
    return p, omega / (1 - p)


def gjr_persistence__wrong_3(
    omega: float, alpha: float, gamma: float, beta: float
) -> tuple[float, float]:
    """Gets the sign of gamma wrong when expanding the denominator."""
    persistence = alpha + beta + gamma / 2
    level = np.inf
    if persistence < 1:
        level = omega / (1 - alpha - beta + gamma / 2)  # slip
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
    """Omits the brackets around the final exponent 2/delta."""
    s = np.zeros(len(eps))
    s[0] = np.sqrt(initial_variance) ** delta
    for t in range(1, len(eps)):
        s[t] = omega + alpha * (abs(eps[t - 1]) - gamma * eps[t - 1]) ** delta + beta * s[t - 1]
    return s**2 / delta  # slip


def aparch_variance__wrong_2(
    eps: np.ndarray,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    delta: float,
    initial_variance: float,
) -> np.ndarray:
    """Two slips: starts the powered recursion at the variance itself, and flips the sign of gamma."""
    news = (np.abs(eps) + gamma * eps) ** delta  # slip
    powered = [initial_variance]  # slip
    for x in news[:-1]:
        powered.append(omega + alpha * x + beta * powered[-1])
    return np.power(powered, 2 / delta)


def aparch_variance__wrong_3(
    eps: np.ndarray,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    delta: float,
    initial_variance: float,
) -> np.ndarray:
    """Raises the lagged variance to delta instead of delta/2."""
    var = [initial_variance]
    for e in eps[:-1]:
        new = omega + alpha * (abs(e) - gamma * e) ** delta + beta * var[-1] ** delta  # slip
        var.append(new ** (2 / delta))
    return np.asarray(var)


def aparch_as_gjr__wrong_1(alpha: float, gamma: float) -> tuple[float, float]:
    """Returns the whole weight of a fall instead of its extra weight."""
    up, down = alpha * (1 - gamma) ** 2, alpha * (1 + gamma) ** 2
    return up, down  # slip


def aparch_as_gjr__wrong_2(alpha: float, gamma: float) -> tuple[float, float]:
    """Overwrites alpha before using it for gamma."""
    alpha = alpha * (1 - gamma) ** 2
    gamma = 4 * alpha * gamma  # slip
    return alpha, gamma


def aparch_as_gjr__wrong_3(alpha: float, gamma: float) -> tuple[float, float]:
    """Puts the square on gamma alone in the weight of a rise."""
    a = alpha * (1 - gamma**2)  # slip
    return a, alpha * (1 + gamma) ** 2 - a


def likelihood_ratio_test__wrong_1(
    restricted: float, general: float, df: int, boundary: bool
) -> tuple[float, float]:
    """Halves the statistic instead of the p-value on the boundary."""
    lr = 2 * (general - restricted)
    if boundary:
        return lr, stats.chi2.sf(lr / 2, 1)  # slip
    return lr, stats.chi2.sf(lr, df)


def likelihood_ratio_test__wrong_2(
    restricted: float, general: float, df: int, boundary: bool
) -> tuple[float, float]:
    """Two slips: omits the factor 2, and halves the p-value of a zero statistic too."""
    stat = general - restricted  # slip
    p = stats.chi2.sf(stat, df)
    if boundary:  # slip
        p /= 2
    return stat, p


def likelihood_ratio_test__wrong_3(
    restricted: float, general: float, df: int, boundary: bool
) -> tuple[float, float]:
    """Takes the log of the ratio of two values that are already log-likelihoods."""
    LR = -2 * np.log(general / restricted)  # slip
    if LR == 0:
        return 0.0, 1.0
    return LR, stats.chi2(df).sf(LR) * (0.5 if boundary else 1.0)


def figarch_weights__wrong_1(psi: float, d: float, beta: float, lags: int) -> np.ndarray:
    """Uses the array position as the lag k in the recursion for c."""
    c, w = np.zeros(lags), np.zeros(lags)
    c[0], w[0] = d, psi - beta + d
    for k in range(1, lags):
        c[k] = (k - 1 - d) / k * c[k - 1]  # slip
        w[k] = beta * w[k - 1] + c[k] - psi * c[k - 1]
    return w


def figarch_weights__wrong_2(psi: float, d: float, beta: float, lags: int) -> np.ndarray:
    """Never moves the previous coefficient on, so it stays at d."""
    weights, previous = [psi - beta + d], d
    for k in range(2, lags + 1):
        current = (k - 1 - d) / k * previous  # slip
        weights.append(beta * weights[-1] + current - psi * previous)
    return np.array(weights)


def figarch_weights__wrong_3(psi: float, d: float, beta: float, lags: int) -> np.ndarray:
    """Applies the ratio at k = 1 too, so the coefficients start from -d."""
    k = np.arange(1, lags + 1)
    coef = np.cumprod((k - 1 - d) / k)  # slip
    res = [psi - beta + d]
    for direct in coef[1:] - psi * coef[:-1]:
        res.append(beta * res[-1] + direct)
    return np.array(res)
