import numpy as np
import pandas as pd
from arch import arch_model
from scipy import optimize, stats

import volref
from autograde_tests import checker
from volref import plots


def long_run_variance__wrong_1(omega: float, alpha: float, beta: float) -> tuple[float, float]:
    """Omits the brackets around the persistence in the denominator."""
    if alpha + beta >= 1:
        return np.inf, np.inf
    var = omega / (1 - alpha + beta)  # slip
    return var, np.sqrt(252 * var)


def long_run_variance__wrong_2(omega: float, alpha: float, beta: float) -> tuple[float, float]:
    """Gives annualise a volatility instead of a variance."""
    phi = alpha + beta
    daily = omega / (1 - phi) if phi < 1 else np.inf
    return daily, volref.annualise(np.sqrt(daily))  # slip


def long_run_variance__wrong_3(omega: float, alpha: float, beta: float) -> tuple[float, float]:
    """Two slips: returns one infinity instead of a pair, and multiplies the volatility by 252."""
    gap = 1 - (alpha + beta)
    if gap <= 0:
        return np.inf  # slip
    lr = omega / gap
    return lr, 252 * lr**0.5  # slip


def half_life__wrong_1(alpha: float, beta: float) -> float:
    """Uses ln 2 without the minus sign."""
    p = alpha + beta
    if p >= 1:
        return np.inf
    return np.log(2) / np.log(p)  # slip


def half_life__wrong_2(alpha: float, beta: float) -> float:
    """Treats only a persistence of exactly one as infinite."""
    if alpha + beta == 1:  # slip
        return float("inf")
    return np.log(0.5) / np.log(alpha + beta)


def half_life__wrong_3(alpha: float, beta: float) -> float:
    """Uses log1p on the persistence itself."""
    persistence = alpha + beta
    return np.inf if persistence >= 1 else np.log(2) / np.log1p(persistence)  # slip


def decay_path__wrong_1(
    omega: float, alpha: float, beta: float, initial_variance: float, days: int
) -> np.ndarray:
    """Uses the unit-root line for every persistence of one or more."""
    phi, h = alpha + beta, np.arange(days)
    if phi >= 1:  # slip
        return initial_variance + omega * h
    level = omega / (1 - phi)
    return level + phi**h * (initial_variance - level)


def decay_path__wrong_2(
    omega: float, alpha: float, beta: float, initial_variance: float, days: int
) -> np.ndarray:
    """Two slips: takes one step too many, and squares the variance in the alpha term."""
    path = [initial_variance]
    for _ in range(days):  # slip
        path.append(omega + alpha * path[-1] ** 2 + beta * path[-1])  # slip
    return np.array(path)


def decay_path__wrong_3(
    omega: float, alpha: float, beta: float, initial_variance: float, days: int
) -> np.ndarray:
    """Stores the variances in an integer array."""
    v = np.array([0] * days)  # slip
    v[0] = initial_variance
    for i in range(1, days):
        v[i] = omega + (alpha + beta) * v[i - 1]
    return v


def half_life_std_error__wrong_1(alpha: float, beta: float, covariance: np.ndarray) -> float:
    """Squares the diagonal entries, which are already variances."""
    phi = alpha + beta
    var_phi = covariance[0, 0] ** 2 + covariance[1, 1] ** 2 + 2 * covariance[0, 1]  # slip
    return np.log(2) / (phi * np.log(phi) ** 2) * np.sqrt(var_phi)


def half_life_std_error__wrong_2(alpha: float, beta: float, covariance: np.ndarray) -> float:
    """Squares inside the logarithm."""
    p = alpha + beta
    grad = np.ones(2) * np.log(2) / (p * np.log(p**2))  # slip
    return float(np.sqrt(grad @ covariance @ grad))


def half_life_std_error__wrong_3(alpha: float, beta: float, covariance: np.ndarray) -> float:
    """Leaves the slope unsquared under the root."""
    rate = alpha + beta
    slope = -volref.half_life(rate) / (rate * np.log(rate))
    return (slope * covariance.sum()) ** 0.5  # slip


def half_life_bounds__wrong_1(
    alpha: float, beta: float, covariance: np.ndarray, critical: float
) -> tuple[float, float]:
    """Uses if/elif, so the lower end is not clipped when the upper end reaches one."""
    se = np.sqrt(covariance.sum())
    lo, hi = alpha + beta - critical * se, alpha + beta + critical * se
    if hi >= 1:
        return np.log(0.5) / np.log(lo), np.inf  # slip
    elif lo <= 0:
        return 0.0, np.log(0.5) / np.log(hi)
    return np.log(0.5) / np.log(lo), np.log(0.5) / np.log(hi)


def half_life_bounds__wrong_2(
    alpha: float, beta: float, covariance: np.ndarray, critical: float
) -> tuple[float, float]:
    """Two slips: counts the covariance once, and hard-codes 1.96."""
    sd = np.sqrt(covariance[0][0] + covariance[1][1] + covariance[0][1])  # slip
    out = []
    for sign in (-1, 1):
        end = alpha + beta + sign * 1.96 * sd  # slip
        out.append(np.inf if end >= 1 else volref.half_life(max(end, 0)))
    return tuple(out)


def half_life_bounds__wrong_3(
    alpha: float, beta: float, covariance: np.ndarray, critical: float
) -> tuple[float, float]:
    """Adds the two standard errors to get that of the persistence."""
    error = np.sqrt(np.diag(covariance)).sum()  # slip
    ends = np.clip(alpha + beta + np.array([-1, 1]) * critical * error, 0, None)
    lower, upper = (volref.half_life(e) if e < 1 else np.inf for e in ends)
    return lower, upper


def targeted_omega__wrong_1(returns: np.ndarray, alpha: float, beta: float) -> float:
    """Uses the pandas variance, with divisor n - 1."""
    return pd.Series(returns).var() * (1 - alpha - beta)  # slip


def targeted_omega__wrong_2(returns: np.ndarray, alpha: float, beta: float) -> float:
    """Omits the brackets around one minus the persistence."""
    phi = alpha + beta
    s2 = np.var(returns)
    return s2 * 1 - phi  # slip


def targeted_omega__wrong_3(returns: np.ndarray, alpha: float, beta: float) -> float:
    """Subtracts the mean instead of its square from the mean square."""
    n = len(returns)
    mean = sum(returns) / n
    target = sum(r * r for r in returns) / n - mean  # slip
    return (1 - alpha - beta) * target
