"""Inputs, references and worked answers for ``10_garch_family``."""

from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator
from scipy import stats

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import market_returns, rounded
from volref import nesting
from volref.inputs import Array

Pair: TypeAlias = tuple[float, float]


# 10.1


def gjr_cases(rng: Generator) -> list[Case]:
    small = {"omega": 0.1, "alpha": 0.05, "gamma": 0.2, "beta": 0.8, "initial_variance": 2.0}
    return [{"eps": np.array([-2.0, 2.0, -0.5, 0.0, 3.0]), **small}] + [
        {
            "eps": market_returns(rng, 200),
            "omega": rounded(rng, 0.02, 0.1),
            "alpha": alpha,
            "gamma": gamma,
            "beta": rounded(rng, 0.75, 0.87),
            "initial_variance": rounded(rng, 1.2, 2.5),
        }
        for alpha, gamma in [(0.0, rounded(rng, 0.1, 0.2)), (0.12, rounded(rng, -0.1, -0.03))]
    ]


@exercise(gjr_cases, plot="Variance")
def gjr_variance(
    eps: Array, omega: float, alpha: float, gamma: float, beta: float, initial_variance: float
) -> Array:
    return volref.GJR().filter([omega, alpha, gamma, beta], eps, initial_variance=initial_variance)


@gjr_variance.worked
def _(
    eps: Array, omega: float, alpha: float, gamma: float, beta: float, initial_variance: float
) -> Any:
    variance = np.zeros(len(eps))
    variance[0] = initial_variance
    for t in range(1, len(eps)):
        indicator = 1 if eps[t - 1] < 0 else 0
        weight = alpha + gamma * indicator
        variance[t] = omega + weight * eps[t - 1] ** 2 + beta * variance[t - 1]
    return variance


# 10.2


def persistence_cases(rng: Generator) -> list[Case]:
    rows = [
        (0.1, 0.05, 0.1, 0.8),
        (rounded(rng, 0.01, 0.1), 0.01, rounded(rng, 0.15, 0.2), rounded(rng, 0.86, 0.88)),
        (rounded(rng, 0.01, 0.1), 0.12, rounded(rng, -0.1, -0.03), rounded(rng, 0.7, 0.85)),
        (rounded(rng, 0.01, 0.1), 0.05, rounded(rng, 0.15, 0.3), 0.9),
        (rounded(rng, 0.01, 0.1), 0.125, 0.25, 0.75),  # exactly one, in any order of adding
    ]
    return [dict(zip(("omega", "alpha", "gamma", "beta"), row, strict=True)) for row in rows]


@exercise(persistence_cases, parts=("persistence", "long-run variance"))
def gjr_persistence(omega: float, alpha: float, gamma: float, beta: float) -> Pair:
    params = [omega, alpha, gamma, beta]
    return volref.GJR().persistence(params), volref.GJR().long_run_variance(params)


@gjr_persistence.worked
def _(omega: float, alpha: float, gamma: float, beta: float) -> Any:
    persistence = alpha + gamma / 2 + beta
    if persistence >= 1:
        return persistence, np.inf
    long_run_variance = omega / (1 - persistence)
    return persistence, long_run_variance


# 10.3


def aparch_cases(rng: Generator) -> list[Case]:
    small = {"omega": 0.1, "alpha": 0.1, "gamma": 0.5, "beta": 0.8, "delta": 1.0}
    return [{"eps": np.array([-2.0, 2.0, 0.0, -1.0]), **small, "initial_variance": 4.0}] + [
        {
            "eps": market_returns(rng, 200),
            "omega": rounded(rng, 0.02, 0.1),
            "alpha": rounded(rng, 0.04, 0.1),
            "gamma": gamma,
            "beta": rounded(rng, 0.75, 0.87),
            "delta": delta,
            "initial_variance": rounded(rng, 1.5, 3),
        }
        for gamma, delta in [
            (rounded(rng, 0.3, 0.9), rounded(rng, 1.1, 1.8)),
            (rounded(rng, -0.6, -0.1), rounded(rng, 0.6, 0.9)),
            (1.0, 2.0),
        ]
    ]


@exercise(aparch_cases, plot="Variance")
def aparch_variance(
    eps: Array,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    delta: float,
    initial_variance: float,
) -> Array:
    params = [omega, alpha, gamma, beta, delta]
    return volref.APARCH().filter(params, eps, initial_variance=initial_variance)


@aparch_variance.worked
def _(
    eps: Array,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    delta: float,
    initial_variance: float,
) -> Any:
    sigma_to_the_delta = np.zeros(len(eps))
    sigma_to_the_delta[0] = initial_variance ** (delta / 2)
    for t in range(1, len(eps)):
        shock_term = (abs(eps[t - 1]) - gamma * eps[t - 1]) ** delta
        sigma_to_the_delta[t] = omega + alpha * shock_term + beta * sigma_to_the_delta[t - 1]
    variance = sigma_to_the_delta ** (2 / delta)
    return variance


# 10.4


def conversion_cases(rng: Generator) -> list[Case]:
    return [
        {"alpha": 0.1, "gamma": 0.4},
        {"alpha": rounded(rng, 0.03, 0.15), "gamma": rounded(rng, 0.1, 0.9)},
        {"alpha": rounded(rng, 0.03, 0.15), "gamma": rounded(rng, -0.8, -0.1)},
        {"alpha": rounded(rng, 0.03, 0.15), "gamma": 1.0},
    ]


@exercise(conversion_cases, parts=("GJR's alpha", "GJR's gamma"))
def aparch_as_gjr(alpha: float, gamma: float) -> Pair:
    converted = nesting.aparch_to_gjr([1.0, alpha, gamma, 0.0])
    return float(converted["alpha1"]), float(converted["gamma1"])


@aparch_as_gjr.worked
def _(alpha: float, gamma: float) -> Any:
    weight_of_a_rise = alpha * (1 - gamma) ** 2
    weight_of_a_fall = alpha * (1 + gamma) ** 2
    extra_weight_of_a_fall = weight_of_a_fall - weight_of_a_rise
    return weight_of_a_rise, extra_weight_of_a_fall


# 10.5


def ratio_cases(rng: Generator) -> list[Case]:
    base = rounded(rng, -9000, -1000)
    rows = [
        (-100.0, -98.0, 1, False),
        (base, round(base + rounded(rng, 1, 6), 3), int(rng.integers(2, 5)), False),
        (base, round(base + rounded(rng, 0.5, 3), 3), 1, True),
        (-base, round(-base + rounded(rng, 60, 120), 3), 1, False),
        (base, base, 1, True),
        (base, base, 2, False),
        (base, round(base + rounded(rng, 0.001, 0.004), 3), 1, True),
    ]
    return [dict(zip(("restricted", "general", "df", "boundary"), r, strict=True)) for r in rows]


@exercise(ratio_cases, parts=("statistic", "p-value"), atol=0)
def likelihood_ratio_test(restricted: float, general: float, df: int, boundary: bool) -> Pair:
    test = nesting.likelihood_ratio_from_logliks(restricted, general, df, boundary)
    return test.statistic, test.p_value


@likelihood_ratio_test.worked
def _(restricted: float, general: float, df: int, boundary: bool) -> Any:
    gain = general - restricted
    statistic = 2 * gain
    p_value = stats.chi2.sf(statistic, df)
    if boundary and statistic > 0:
        p_value = p_value / 2
    return statistic, p_value


# 10.6


def weight_cases(rng: Generator) -> list[Case]:
    rows = [
        (0.2, 0.4, 0.5, 4),
        (rounded(rng, 0.05, 0.2), rounded(rng, 0.4, 0.6), rounded(rng, 0.2, 0.4), 1000),
        (rounded(rng, 0.9, 0.98), 0.0, rounded(rng, 0.7, 0.85), 20),
        (0.0, 1.0, rounded(rng, 0.8, 0.95), 20),
        (0.1, rounded(rng, 0.3, 0.6), 0.3, 1),
    ]
    return [dict(zip(("psi", "d", "beta", "lags"), row, strict=True)) for row in rows]


@exercise(weight_cases)
def figarch_weights(psi: float, d: float, beta: float, lags: int) -> Array:
    return volref.FIGARCH().arch_weights([1.0, psi, d, beta], lags)


@figarch_weights.worked
def _(psi: float, d: float, beta: float, lags: int) -> Any:
    c, weight = np.zeros(lags + 1), np.zeros(lags + 1)
    c[1] = d
    weight[1] = psi - beta + d
    for k in range(2, lags + 1):
        c[k] = (k - 1 - d) / k * c[k - 1]
        weight[k] = beta * weight[k - 1] + c[k] - psi * c[k - 1]
    return weight[1:]
