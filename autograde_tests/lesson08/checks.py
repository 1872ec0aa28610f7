"""Inputs, references and worked answers for ``08_half_life``.

Where the persistence is exactly one, ``alpha`` is a multiple of 1/64, so that ``alpha + beta`` and
``1 - alpha - beta`` are both exact and no right answer fails on a rounding error.

A wrong formula can be combined with many ways of treating a persistence of one. Such mistakes are
recognised from the cases below one alone.
"""

from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import garch11_params, market_returns, rounded
from volref.differences import jacobian
from volref.inputs import Array

GARCH = volref.GARCH()
Pair = tuple[float, float]


def parameter_cases(rng: Generator) -> list[Case]:
    """In percent, in decimals, close to one, with no beta, above one, and exactly at one."""
    omega, alpha = rounded(rng, 0.01, 0.05), int(rng.integers(3, 13)) / 64
    return [
        {"omega": 0.2, "alpha": 0.1, "beta": 0.8},
        garch11_params(rng),
        {"omega": 2e-6, "alpha": 0.15, "beta": 0.8},
        {"omega": omega, "alpha": 0.05, "beta": rounded(rng, 0.9492, 0.9498, 5)},
        {"omega": omega, "alpha": rounded(rng, 0.2, 0.45), "beta": 0.0},
        {"omega": omega, "alpha": rounded(rng, 0.11, 0.15), "beta": 0.9},
        {"omega": omega, "alpha": alpha, "beta": 1 - alpha},
    ]


# 8.1


@exercise(
    parameter_cases, parts=("daily variance", "annual volatility"), allowed=(volref.annualise,)
)
def long_run_variance(omega: float, alpha: float, beta: float) -> Pair:
    variance = GARCH.long_run_variance([omega, alpha, beta])
    return variance, volref.annualise(variance)


@long_run_variance.worked
def _(omega: float, alpha: float, beta: float) -> Any:
    persistence = alpha + beta
    if persistence >= 1:
        return np.inf, np.inf
    daily_variance = omega / (1 - persistence)
    annual_variance = 252 * daily_variance
    annual_volatility = np.sqrt(annual_variance)
    return daily_variance, annual_volatility


# 8.2


def persistence_cases(rng: Generator) -> list[Case]:
    return [{"alpha": case["alpha"], "beta": case["beta"]} for case in parameter_cases(rng)]


@exercise(persistence_cases)
def half_life(alpha: float, beta: float) -> float:
    return volref.half_life(alpha + beta)


@half_life.worked
def _(alpha: float, beta: float) -> Any:
    persistence = alpha + beta
    if persistence >= 1:
        return np.inf
    half_life = np.log(0.5) / np.log(persistence)
    return half_life


# 8.3


def path_cases(rng: Generator) -> list[Case]:
    small, usual, _, slow, _, above, at_one = parameter_cases(rng)
    starts = [
        (usual, rounded(rng, 11, 20)),
        (slow, rounded(rng, 0.1, 0.5)),
        (above, rounded(rng, 1, 3)),
        (at_one, rounded(rng, 1, 3)),
    ]
    return [{**small, "initial_variance": 6.0, "days": 4}] + [
        {**params, "initial_variance": start, "days": int(rng.integers(40, 100))}
        for params, start in starts
    ]


@exercise(path_cases, plot="Expected variance")
def decay_path(omega: float, alpha: float, beta: float, initial_variance: float, days: int) -> Any:
    return GARCH.forecast([omega, alpha, beta], initial_variance, days)


@decay_path.worked
def _(omega: float, alpha: float, beta: float, initial_variance: float, days: int) -> Any:
    persistence = alpha + beta
    expected_variance = np.zeros(days)
    expected_variance[0] = initial_variance
    for h in range(1, days):
        expected_variance[h] = omega + persistence * expected_variance[h - 1]
    return expected_variance


# 8.4


def estimate(rng: Generator, persistence: float, std_error: float) -> Case:
    """Estimates whose errors partly cancel, and whose sum has about this standard error."""
    alpha = rounded(rng, 0.05, 0.15)
    first, second = rng.uniform(1, 2), rng.uniform(2.5, 4)
    shared = (1 - first - second) / 2
    covariance = std_error**2 * np.array([[first, shared], [shared, second]])
    return {"alpha": alpha, "beta": round(persistence - alpha, 3), "covariance": covariance}


def estimate_cases(rng: Generator) -> list[Case]:
    small = np.array([[0.0004, -0.0003], [-0.0003, 0.0006]])
    return [
        {"alpha": 0.1, "beta": 0.8, "covariance": small},
        estimate(rng, rounded(rng, 0.94, 0.97), rounded(rng, 0.003, 0.008)),
        estimate(rng, rounded(rng, 0.99, 0.996), rounded(rng, 0.008, 0.012)),
        estimate(rng, rounded(rng, 0.2, 0.3), rounded(rng, 0.22, 0.26)),
    ]


@exercise(estimate_cases, allowed=(volref.half_life,))
def half_life_std_error(alpha: float, beta: float, covariance: Array) -> float:
    gradient = jacobian(lambda theta: volref.half_life(theta.sum()), np.array([alpha, beta]))
    return float(np.sqrt(gradient @ covariance @ gradient))


@half_life_std_error.worked
def _(alpha: float, beta: float, covariance: Array) -> Any:
    persistence = alpha + beta
    variance_of_persistence = covariance[0, 0] + covariance[1, 1] + 2 * covariance[0, 1]
    standard_error_of_persistence = np.sqrt(variance_of_persistence)
    slope = np.log(2) / (persistence * np.log(persistence) ** 2)
    standard_error_of_half_life = slope * standard_error_of_persistence
    return standard_error_of_half_life


# 8.5


def bounds_cases(rng: Generator) -> list[Case]:
    """The third interval for the persistence passes one, the fourth zero, and the last both."""
    criticals = [2.0, rounded(rng, 1.6, 2.6, 2), 1.96, 1.96]
    pairs = zip(estimate_cases(rng), criticals, strict=True)
    wide = {"alpha": 0.1, "beta": 0.4, "covariance": np.diag([0.02, 0.14]), "critical": 2.0}
    return [*({**case, "critical": critical} for case, critical in pairs), wide]


@exercise(bounds_cases, parts=("lower", "upper"), allowed=(volref.half_life,))
def half_life_bounds(alpha: float, beta: float, covariance: Array, critical: float) -> Pair:
    level = 2 * special.ndtr(critical) - 1
    interval = volref.half_life_interval(alpha + beta, np.sqrt(covariance.sum()), level)
    return interval.lower, interval.upper


@half_life_bounds.worked
def _(alpha: float, beta: float, covariance: Array, critical: float) -> Any:
    persistence = alpha + beta
    variance_of_persistence = covariance[0, 0] + covariance[1, 1] + 2 * covariance[0, 1]
    standard_error_of_persistence = np.sqrt(variance_of_persistence)
    margin = critical * standard_error_of_persistence
    lowest_persistence = max(persistence - margin, 0.0)
    highest_persistence = persistence + margin
    lower = volref.half_life(lowest_persistence)
    upper = volref.half_life(highest_persistence)
    return lower, upper


# 8.6


def target_cases(rng: Generator) -> list[Case]:
    small = {"returns": np.array([3.0, -1.0, 3.0, -1.0]), "alpha": 0.1, "beta": 0.8}
    return [small] + [
        {**garch11_params(rng), "returns": market_returns(rng, 250) / scale} for scale in (1, 100)
    ]


@exercise(target_cases)
def targeted_omega(returns: Array, alpha: float, beta: float) -> float:
    return GARCH.target_omega(float(returns.var()), [alpha, beta])


@targeted_omega.worked
def _(returns: Array, alpha: float, beta: float) -> Any:
    deviation = returns - np.mean(returns)
    sample_variance = np.sum(deviation**2) / len(returns)
    persistence = alpha + beta
    omega = sample_variance * (1 - persistence)
    return omega
