import numpy as np
import pandas as pd
from arch import arch_model
from scipy import optimize, stats

import volref
from autograde_tests import checker
from volref import plots


def long_run_variance__wrong_1(omega: float, alpha: float, beta: float) -> tuple[float, float]:
    """Passes a volatility to annualise, which expects a variance."""
    if alpha + beta >= 1:
        return np.inf, np.inf
    v = omega / (1 - alpha - beta)
    return v, volref.annualise(np.sqrt(v))  # slip


def long_run_variance__wrong_2(omega: float, alpha: float, beta: float) -> tuple[float, float]:
    """Omits the brackets around the persistence."""
    daily = omega / (1 - alpha + beta) if alpha + beta < 1 else np.inf  # slip
    return daily, (252 * daily) ** 0.5


def long_run_variance__wrong_3(omega: float, alpha: float, beta: float) -> tuple[float, float]:
    """Returns one infinity instead of a pair."""
    phi = alpha + beta
    if phi >= 1:
        return np.inf  # slip
    sigma2 = omega / (1 - phi)
    return sigma2, np.sqrt(sigma2) * np.sqrt(252)


def half_life__wrong_1(alpha: float, beta: float) -> float:
    """Uses the approximation of the log persistence instead of the exact formula."""
    p = alpha + beta
    return np.inf if p >= 1 else np.log(2) / (1 - p)  # slip


def half_life__wrong_2(alpha: float, beta: float) -> float:
    """Two slips: catches only a persistence of exactly one, and loses the minus sign."""
    persistence = alpha + beta
    if persistence == 1:  # slip
        return np.inf
    return np.log(2) / np.log(persistence)  # slip


def half_life__wrong_3(alpha: float, beta: float) -> float:
    """Counts whole days until the gap has halved."""
    if alpha + beta >= 1:
        return np.inf
    gap, days = 1.0, 0
    while gap > 0.5:
        gap *= alpha + beta
        days += 1
    return float(days)  # slip


def decay_path__wrong_1(
    omega: float, alpha: float, beta: float, initial_variance: float, days: int
) -> np.ndarray:
    """Uses the IGARCH straight line for a persistence above one too."""
    phi, h = alpha + beta, np.arange(days)
    if phi >= 1:
        return initial_variance + omega * h  # slip
    level = omega / (1 - phi)
    return level + phi**h * (initial_variance - level)


def decay_path__wrong_2(
    omega: float, alpha: float, beta: float, initial_variance: float, days: int
) -> np.ndarray:
    """Updates before storing, so the path starts at v_1."""
    v, path = initial_variance, []
    for _ in range(days):
        v = omega + (alpha + beta) * v
        path.append(v)  # slip
    return np.array(path)


def decay_path__wrong_3(
    omega: float, alpha: float, beta: float, initial_variance: float, days: int
) -> np.ndarray:
    """Squares the previous variance in the alpha term."""
    out = np.zeros(days)
    out[0] = initial_variance
    for i in range(1, days):
        out[i] = omega + alpha * out[i - 1] ** 2 + beta * out[i - 1]  # slip
    return out


def half_life_std_error__wrong_1(alpha: float, beta: float, covariance: np.ndarray) -> float:
    """Counts the covariance once instead of twice."""
    phi = alpha + beta
    var_phi = covariance[0, 0] + covariance[1, 1] + covariance[0, 1]  # slip
    return np.log(2) / (phi * np.log(phi) ** 2) * np.sqrt(var_phi)


def half_life_std_error__wrong_2(alpha: float, beta: float, covariance: np.ndarray) -> float:
    """Two slips: drops the chain rule's 1 / phi, and returns the variance."""
    slope = np.log(2) / np.log(alpha + beta) ** 2  # slip
    grad = np.array([slope, slope])
    return float(grad @ covariance @ grad)  # slip


def half_life_std_error__wrong_3(alpha: float, beta: float, covariance: np.ndarray) -> float:
    """Squares the persistence inside the logarithm."""
    p = alpha + beta
    dH = np.log(2) / (p * np.log(p**2))  # slip
    return abs(dH) * np.sum(covariance) ** 0.5


def half_life_bounds__wrong_1(
    alpha: float, beta: float, covariance: np.ndarray, critical: float
) -> tuple[float, float]:
    """Hard-codes 1.96 instead of using the critical value."""
    margin = 1.96 * np.sqrt(covariance.sum())  # slip
    lo, hi = alpha + beta - margin, alpha + beta + margin
    lower = volref.half_life(lo) if lo > 0 else 0.0
    upper = volref.half_life(hi) if hi < 1 else np.inf
    return lower, upper


def half_life_bounds__wrong_2(
    alpha: float, beta: float, covariance: np.ndarray, critical: float
) -> tuple[float, float]:
    """Clips the upper end just below one, giving a huge finite half-life."""
    se = np.sqrt(np.ones(2) @ covariance @ np.ones(2))
    ends = alpha + beta + critical * se * np.array([-1, 1])
    ends = np.clip(ends, 0, 0.999999)  # slip
    return volref.half_life(ends[0]), volref.half_life(ends[1])


def half_life_bounds__wrong_3(
    alpha: float, beta: float, covariance: np.ndarray, critical: float
) -> tuple[float, float]:
    """Two slips: ignores the covariance term, and does not handle an end below zero."""
    sd = np.sqrt(np.trace(covariance))  # slip
    result = []
    for sign in (-1, 1):
        rate = alpha + beta + sign * critical * sd
        result.append(np.inf if rate >= 1 else np.log(0.5) / np.log(rate))  # slip
    return tuple(result)


def targeted_omega__wrong_1(returns: np.ndarray, alpha: float, beta: float) -> float:
    """Uses pandas' variance, which divides by n - 1."""
    target = pd.Series(returns).var()  # slip
    return target * (1 - alpha - beta)


def targeted_omega__wrong_2(returns: np.ndarray, alpha: float, beta: float) -> float:
    """Divides by one minus the persistence instead of multiplying."""
    return np.var(returns) / (1 - (alpha + beta))  # slip


def targeted_omega__wrong_3(returns: np.ndarray, alpha: float, beta: float) -> float:
    """Subtracts the mean instead of its square from the mean square."""
    n = len(returns)
    s2 = sum(r * r for r in returns) / n - sum(returns) / n  # slip
    return (1 - alpha - beta) * s2
