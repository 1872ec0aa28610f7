"""Inputs, references and worked answers for ``02_arch``."""

from typing import Any

import numpy as np
from numpy.random import Generator

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import market_returns, rounded
from volref.inputs import Array


def weights(rng: Generator, lags: int, total: float) -> Array:
    """Positive weights, falling with the lag, whose sum is within rounding of ``total``."""
    shares = np.cumprod(rng.uniform(0.6, 0.9, lags))
    return np.round(total * shares / shares.sum(), 4)


# 2.1


def arch1_cases(rng: Generator) -> list[Case]:
    z = np.array([2.0, -1.0, 0.5, 1.0])
    return [{"z": z, "omega": 1.0, "alpha": 0.5, "initial_variance": 4.0}] + [
        {
            "z": rng.standard_normal(days),
            "omega": rounded(rng, 0.2, 0.9),
            "alpha": alpha,
            "initial_variance": rounded(rng, 1.2, 3),
        }
        for days, alpha in [(150, rounded(rng, 0.2, 0.8)), (40, rounded(rng, 1.05, 1.5))]
    ]


@exercise(arch1_cases, parts=("eps", "variance"))
def simulate_arch1(
    z: Array, omega: float, alpha: float, initial_variance: float
) -> tuple[Array, Array]:
    path = volref.ARCH().simulate([omega, alpha], z, initial_variance=initial_variance)
    return path.shocks, path.variance


@simulate_arch1.worked
def _(z: Array, omega: float, alpha: float, initial_variance: float) -> Any:
    shock, variance = np.zeros(len(z)), np.full(len(z), initial_variance)
    for t in range(len(z)):
        if t > 0:
            variance[t] = omega + alpha * shock[t - 1] ** 2
        shock[t] = np.sqrt(variance[t]) * z[t]
    return shock, variance


# 2.2


def kurtosis_cases(rng: Generator) -> list[Case]:
    ranges = [(0.05, 0.3), (0.35, 0.56), (0.6, 0.95), (1.1, 3.0)]
    drawn = [rounded(rng, low, high, 4) for low, high in ranges]
    return [{"alpha": alpha} for alpha in [0.5, 0.0, *drawn, 0.5772, 0.578, 1.0]]


@exercise(kurtosis_cases)
def arch1_kurtosis(alpha: float) -> float:
    return volref.ARCH().kurtosis([1.0, alpha])


@arch1_kurtosis.worked
def _(alpha: float) -> Any:
    numerator = 3 * (1 - alpha**2)
    denominator = 1 - 3 * alpha**2
    fourth_moment_is_finite = 3 * alpha**2 < 1
    return numerator / denominator if fourth_moment_is_finite else np.inf


# 2.3


def variance_cases(rng: Generator) -> list[Case]:
    eps, alphas = np.array([2.0, -1.0, 0.0, 3.0]), np.array([0.5, 0.2])
    return [{"eps": eps, "omega": 0.1, "alphas": alphas, "presample": 2.0}] + [
        {
            "eps": market_returns(rng, days),
            "omega": rounded(rng, 0.1, 0.9),
            "alphas": weights(rng, lags, rounded(rng, 0.4, 0.9)),
            "presample": rounded(rng, 1.2, 3),
        }
        for days, lags in [(60, 1), (200, int(rng.integers(3, 11)))]
    ]


@exercise(variance_cases, plot="Variance")
def arch_variance(eps: Array, omega: float, alphas: Array, presample: float) -> Array:
    return volref.ARCH(lags=len(alphas)).filter([omega, *alphas], eps, presample=presample)


@arch_variance.worked
def _(eps: Array, omega: float, alphas: Array, presample: float) -> Any:
    variance = np.full(len(eps), presample)
    for t in range(len(eps)):
        arch_terms = sum(
            alpha * (eps[t - i] ** 2 if i <= t else presample)
            for i, alpha in enumerate(alphas, start=1)
        )
        variance[t] = omega + arch_terms
    return variance


# 2.4


def level_cases(rng: Generator) -> list[Case]:
    # Halves and quarters sum to exactly one, in whatever order they are added.
    others = [
        weights(rng, 1, rounded(rng, 0.1, 0.9)),
        weights(rng, int(rng.integers(3, 9)), rounded(rng, 0.9, 0.99)),
        weights(rng, 3, rounded(rng, 1.05, 1.5)),
        np.array([0.5, 0.25, 0.25]),
    ]
    return [{"omega": 0.6, "alphas": np.array([0.5, 0.3])}] + [
        {"omega": rounded(rng, 0.1, 0.9), "alphas": alphas} for alphas in others
    ]


@exercise(level_cases)
def arch_unconditional_variance(omega: float, alphas: Array) -> float:
    return volref.ARCH(lags=len(alphas)).long_run_variance([omega, *alphas])


@arch_unconditional_variance.worked
def _(omega: float, alphas: Array) -> Any:
    persistence = np.sum(alphas)
    return omega / (1 - persistence) if persistence < 1 else np.inf


# 2.5


def burn_cases(rng: Generator) -> list[Case]:
    z, alphas = np.array([1.0, -2.0, 0.5, 1.0]), np.array([0.5, 0.25])
    return [{"z": z, "omega": 1.0, "alphas": alphas, "presample": 8.0, "burn": 1}] + [
        {
            "z": rng.standard_normal(days),
            "omega": rounded(rng, 0.1, 0.9),
            "alphas": weights(rng, lags, rounded(rng, 0.5, 0.9)),
            "presample": rounded(rng, 1.2, 3),
            "burn": burn,
        }
        for days, lags, burn in [
            (40, 1, 0),
            (200, int(rng.integers(3, 9)), int(rng.integers(10, 50))),
        ]
    ]


@exercise(burn_cases, plot="Shock")
def simulate_arch(z: Array, omega: float, alphas: Array, presample: float, burn: int) -> Array:
    model = volref.ARCH(lags=len(alphas))
    return model.simulate([omega, *alphas], z, presample=presample).shocks[burn:]


@simulate_arch.worked
def _(z: Array, omega: float, alphas: Array, presample: float, burn: int) -> Any:
    shock, variance = np.zeros(len(z)), np.zeros(len(z))
    for t in range(len(z)):
        arch_terms = sum(
            alpha * (shock[t - i] ** 2 if i <= t else presample)
            for i, alpha in enumerate(alphas, start=1)
        )
        variance[t] = omega + arch_terms
        shock[t] = np.sqrt(variance[t]) * z[t]
    return shock[burn:]
