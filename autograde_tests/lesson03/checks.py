"""Inputs, references and worked answers for ``03_garch``."""

from typing import Any

import numpy as np
from numpy.random import Generator

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import garch11_params, market_returns, rounded
from volref.inputs import Array

GARCH11 = volref.GARCH()
ORDERS = [(1, 1), (2, 1), (1, 2), (3, 2), (2, 3), (3, 0)]


def model_for(alphas: Array, betas: Array) -> volref.GARCH:
    return volref.GARCH(arch_lags=len(alphas), garch_lags=len(betas))


def coefficients(rng: Generator, arch_lags: int, garch_lags: int) -> dict[str, Array]:
    """Positive ``alphas`` and ``betas`` with a persistence below one."""
    return {
        "alphas": np.round(rng.uniform(0.05, 0.25, arch_lags) / arch_lags, 3),
        "betas": np.round(rng.uniform(0.4, 0.72, garch_lags) / max(garch_lags, 1), 3),
    }


# 3.1


def innovation_cases(rng: Generator) -> list[Case]:
    small = {"z": np.array([2.0, -1.0, 0.5]), "omega": 0.2, "alpha": 0.1, "beta": 0.7}
    return [{**small, "initial_variance": 4.0}] + [
        {
            "z": rng.standard_normal(days),
            **garch11_params(rng),
            "initial_variance": rounded(rng, 0.3, 3),
        }
        for days in (100, 250)
    ]


@exercise(innovation_cases, parts=("eps", "variance"), plot="Variance")
def simulate_garch11(
    z: Array, omega: float, alpha: float, beta: float, initial_variance: float
) -> tuple[Array, Array]:
    path = GARCH11.simulate([omega, alpha, beta], z, initial_variance=initial_variance)
    return path.shocks, path.variance


@simulate_garch11.worked
def _(z: Array, omega: float, alpha: float, beta: float, initial_variance: float) -> Any:
    shock, variance = np.zeros(len(z)), np.full(len(z), initial_variance)
    for t in range(len(z)):
        if t > 0:
            variance[t] = omega + alpha * shock[t - 1] ** 2 + beta * variance[t - 1]
        shock[t] = np.sqrt(variance[t]) * z[t]
    return shock, variance


# 3.2


def shock_cases(rng: Generator) -> list[Case]:
    small = {"eps": np.array([1.0, -2.0, 0.5]), "omega": 0.1, "alpha": 0.1, "beta": 0.8}
    return [{**small, "initial_variance": 1.0}, {**small, "initial_variance": 3.0}] + [
        {
            "eps": market_returns(rng, days),
            **garch11_params(rng),
            "initial_variance": rounded(rng, 0.3, 3),
        }
        for days in (100, 250)
    ]


@exercise(shock_cases, plot="Variance")
def garch11_variance(
    eps: Array, omega: float, alpha: float, beta: float, initial_variance: float
) -> Array:
    return GARCH11.filter([omega, alpha, beta], eps, initial_variance=initial_variance)


@garch11_variance.worked
def _(eps: Array, omega: float, alpha: float, beta: float, initial_variance: float) -> Any:
    variance = np.zeros(len(eps))
    variance[0] = initial_variance
    for t in range(1, len(eps)):
        variance[t] = omega + alpha * eps[t - 1] ** 2 + beta * variance[t - 1]
    return variance


# 3.3


def order_cases(rng: Generator) -> list[Case]:
    small = {"eps": np.array([1.0, -2.0, 0.5, 3.0]), "omega": 0.1, "presample": 2.0}
    return [
        {**small, "alphas": np.array([0.1]), "betas": np.array([0.8])},
        {**small, "alphas": np.array([0.2, 0.1]), "betas": np.array([0.4, 0.2])},
    ] + [
        {
            "eps": market_returns(rng, 100),
            "omega": rounded(rng, 0.02, 0.3),
            **coefficients(rng, *order),
            "presample": rounded(rng, 0.3, 3),
        }
        for order in ORDERS
    ]


@exercise(order_cases, plot="Variance")
def garch_variance(
    eps: Array, omega: float, alphas: Array, betas: Array, presample: float
) -> Array:
    return model_for(alphas, betas).filter([omega, *alphas, *betas], eps, presample=presample)


@garch_variance.worked
def _(eps: Array, omega: float, alphas: Array, betas: Array, presample: float) -> Any:
    variance = np.full(len(eps), presample)
    for t in range(len(eps)):
        arch_terms = sum(
            alpha * (eps[t - i] ** 2 if i <= t else presample)
            for i, alpha in enumerate(alphas, start=1)
        )
        garch_terms = sum(
            beta * (variance[t - j] if j <= t else presample)
            for j, beta in enumerate(betas, start=1)
        )
        variance[t] = omega + arch_terms + garch_terms
    return variance


# 3.4


def weight_cases(rng: Generator) -> list[Case]:
    return [
        {"alphas": np.array([0.2]), "betas": np.array([0.5]), "lags": 3},
        {"alphas": np.array([0.2]), "betas": np.array([0.5]), "lags": 1},
        {"alphas": np.array([0.2, 0.1]), "betas": np.array([0.5, 0.1]), "lags": 4},
        *({**coefficients(rng, *order), "lags": int(rng.integers(15, 40))} for order in ORDERS),
        {**coefficients(rng, 3, 1), "lags": 2},
        {**coefficients(rng, 1, 2), "lags": 2},
        {**coefficients(rng, 1, 3), "lags": 2},
    ]


@exercise(
    weight_cases,
    forbidden=("statsmodels:arma2ma", "statsmodels:arma2ar", "statsmodels:arma_impulse_response"),
    plot="Weight",
)
def arch_infinity_weights(alphas: Array, betas: Array, lags: int) -> Array:
    return model_for(alphas, betas).arch_weights([1.0, *alphas, *betas], lags)


@arch_infinity_weights.worked
def _(alphas: Array, betas: Array, lags: int) -> Any:
    weight = np.zeros(lags)
    for k in range(lags):
        weight[k] = alphas[k] if k < len(alphas) else 0.0
        for j, beta in enumerate(betas, start=1):
            if j <= k:
                weight[k] = weight[k] + beta * weight[k - j]
    return weight


# 3.5


def validity_cases(rng: Generator) -> list[Case]:
    """Sums on the boundary are of binary fractions, exact in any order of addition."""
    rows: list[tuple[float, list[float], list[float]]] = [
        (0.1, [0.1], [0.8]),
        (0.1, [0.3], [0.8]),
        (0.1, [0.25], [0.75]),
        (0.0, [0.1], [0.8]),
        (0.1, [-0.1], [0.8]),
        (0.1, [0.1], [0.0]),
    ]
    for _ in range(2):
        omega = rounded(rng, 0.01, 0.09)
        a, b = int(rng.integers(2, 12)) / 64, int(rng.integers(20, 40)) / 64
        rest = 1 - a - b
        rows += [
            (omega, [a], [b]),
            (omega + 1, [a], [b]),
            (omega, [0.0], [b]),
            (omega, [0.0, a], [b, 0.0]),
            (omega, [a, b], []),
            (omega, [a, rest / 4], [b, rest / 4]),
            (omega, [a], [1 - a - 2**-10]),
            (0.0, [a], [b]),
            (-omega, [a], [b]),
            (omega, [a], [-b]),
            (omega, [a, -a / 2], [b]),
            (omega, [a], [b, -a / 2]),
            (omega, [a], [1 - a]),
            (omega, [a, rest], [b]),
            (omega, [a], [b, rest + a]),
            (omega, [a, b, rest], []),
        ]
    # These defeat a tolerance. The first sum is 1 - 1e-14, in terms that a message shows in full.
    rows += [
        (0.1, [9.99999e-7, 9.9e-13], [0.999999]),
        (1e-20, [0.1], [0.8]),
        (0.1, [-1e-20], [0.8]),
        (0.1, [0.1], [-1e-20]),
    ]
    return [{"omega": w, "alphas": np.array(x), "betas": np.array(y)} for w, x, y in rows]


@exercise(validity_cases)
def is_valid_garch(omega: float, alphas: Array, betas: Array) -> bool:
    return model_for(alphas, betas).is_valid([omega, *alphas, *betas])


@is_valid_garch.worked
def _(omega: float, alphas: Array, betas: Array) -> Any:
    omega_is_positive = omega > 0
    no_coefficient_is_negative = all(alphas >= 0) and all(betas >= 0)
    persistence = sum(alphas) + sum(betas)
    return omega_is_positive and no_coefficient_is_negative and persistence < 1
