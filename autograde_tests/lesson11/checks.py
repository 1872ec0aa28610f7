"""Inputs, references and worked answers for ``11_mean_models``."""

from typing import Any

import numpy as np
from numpy.random import Generator

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import garch11_params, market_returns, rounded
from volref.inputs import Array

# 11.1


def arma_cases(rng: Generator) -> list[Case]:
    small = {"returns": np.array([2.0, -1.0, 3.0, 0.0]), "mu": 1.0, "ar": 0.5, "ma": 0.2}
    pairs = [
        (rounded(rng, 0.7, 0.9), rounded(rng, -0.98, -0.92)),
        (rounded(rng, -0.5, -0.1), 0.0),
        (0.0, rounded(rng, 0.2, 0.6)),
    ]
    return [small] + [
        {"returns": market_returns(rng, 120), "mu": rounded(rng, 0.1, 0.4), "ar": ar, "ma": ma}
        for ar, ma in pairs
    ]


@exercise(
    arma_cases, plot="Shock", forbidden=("statsmodels:arma_innovations", "statsmodels:filter")
)
def arma11_shocks(returns: Array, mu: float, ar: float, ma: float) -> Array:
    return volref.ARMA(ar=1, ma=1).shocks([mu, ar, ma], returns)


@arma11_shocks.worked
def _(returns: Array, mu: float, ar: float, ma: float) -> Any:
    shock = np.zeros(len(returns))
    previous_return = mu
    previous_shock = 0.0
    for t in range(len(returns)):
        conditional_mean = mu + ar * (previous_return - mu) + ma * previous_shock
        shock[t] = returns[t] - conditional_mean
        previous_return = returns[t]
        previous_shock = shock[t]
    return shock


# 11.2


def likelihood_cases(rng: Generator) -> list[Case]:
    small = {"params": np.array([0.5, 0.4, 0.2, 0.1, 0.8]), "returns": np.array([1.5, -2.5, 2.5])}
    return [small] + [
        {
            "params": np.array([rounded(rng, 0.1, 0.4), ar, *garch11_params(rng).values()]),
            "returns": market_returns(rng, days),
        }
        for ar, days in [(rounded(rng, 0.1, 0.5), 100), (rounded(rng, -0.5, -0.1), 1000)]
    ]


@exercise(likelihood_cases, allowed=(volref.ARMA.shocks, volref.GARCH.filter))
def ar1_garch11_loglikelihood(params: Array, returns: Array) -> float:
    return -volref.loglikelihood(returns, params, mean=volref.ARMA(ar=1))


@ar1_garch11_loglikelihood.worked
def _(params: Array, returns: Array) -> Any:
    mu, ar, omega, alpha, beta = params
    previous_return = np.append(mu, returns[:-1])
    conditional_mean = mu + ar * (previous_return - mu)
    shock = returns - conditional_mean
    presample = np.mean(shock**2)
    variance = volref.GARCH().filter([omega, alpha, beta], shock, presample=presample)
    log_density = -0.5 * (np.log(2 * np.pi) + np.log(variance) + shock**2 / variance)
    log_likelihood = np.sum(log_density)
    return -log_likelihood


# 11.3

Paths = tuple[Array, Array]


def premium_cases(rng: Generator) -> list[Case]:
    small = {"returns": np.array([3.0, -2.0, 1.0, 0.5]), "mu": 0.5, "lam": 0.25}
    return [small | {"omega": 0.2, "alpha": 0.1, "beta": 0.8, "initial_variance": 4.0}] + [
        {
            "returns": market_returns(rng, 150),
            "mu": rounded(rng, 0.02, 0.1),
            "lam": sign * rounded(rng, 0.05, 0.3),
            **garch11_params(rng),
            "initial_variance": rounded(rng, 1.2, 2.5),
        }
        for sign in (1, -1)
    ]


@exercise(premium_cases, parts=("eps", "variance"))
def garch_in_mean_filter(
    returns: Array,
    mu: float,
    lam: float,
    omega: float,
    alpha: float,
    beta: float,
    initial_variance: float,
) -> Paths:
    presample = (initial_variance - omega) / (alpha + beta)  # one step before position 0
    params = [mu, lam, omega, alpha, beta]
    result = volref.fix(returns, params, mean=volref.InMean(), presample=presample)
    return result.resid.to_numpy(), result.variance.to_numpy()


@garch_in_mean_filter.worked
def _(
    returns: Array,
    mu: float,
    lam: float,
    omega: float,
    alpha: float,
    beta: float,
    initial_variance: float,
) -> Any:
    shock, variance = np.zeros(len(returns)), np.full(len(returns), initial_variance)
    for t in range(len(returns)):
        if t > 0:
            variance[t] = omega + alpha * shock[t - 1] ** 2 + beta * variance[t - 1]
        premium = lam * np.sqrt(variance[t])
        conditional_mean = mu + premium
        shock[t] = returns[t] - conditional_mean
    return shock, variance


# 11.4

STATSMODELS = tuple(
    f"statsmodels:{name}"
    for name in ("fit", "cov_hac_simple", "cov_white_simple", "S_hac_simple", "S_white_simple")
)


def _regression(rng: Generator, days: int, regressors: int) -> Case:
    x = np.column_stack([market_returns(rng, days) for _ in range(regressors)])
    noise = np.convolve(market_returns(rng, days + 3), np.ones(4), "valid") * (1 + abs(x[:, 0]))
    y = 0.5 + x @ rng.uniform(0.5, 1.5, regressors) + noise
    return {"y": y, "design": np.column_stack([np.ones(days), x])}


def regression_cases(rng: Generator) -> list[Case]:
    design = np.column_stack([np.ones(5), [-1.0, 0.0, 1.0, 2.0, 3.0]])
    small = {"y": np.array([0.0, 2.0, 1.0, 2.0, 7.0]), "design": design}
    return [small, _regression(rng, 200, 1), _regression(rng, 120, 3)]


@exercise(regression_cases, forbidden=STATSMODELS)
def white_errors(y: Array, design: Array) -> Array:
    return volref.ols(y, design[:, 1:]).std_errors("white").to_numpy()


@white_errors.worked
def _(y: Array, design: Array) -> Any:
    inverse = np.linalg.inv(design.T @ design)
    coefficients = inverse @ design.T @ y
    residual = y - design @ coefficients
    g = design * residual[:, np.newaxis]
    S = g.T @ g
    covariance = inverse @ S @ inverse
    standard_errors = np.sqrt(np.diag(covariance))
    return standard_errors


# 11.5


def overlap_cases(rng: Generator) -> list[Case]:
    lags = [2, int(rng.integers(5, 30)), int(rng.integers(2, 5))]
    cases = [case | {"lags": n} for case, n in zip(regression_cases(rng), lags, strict=True)]
    return [*cases, _regression(rng, 60, 1) | {"lags": 0}, _regression(rng, 12, 1) | {"lags": 11}]


@exercise(overlap_cases, forbidden=STATSMODELS)
def newey_west_errors(y: Array, design: Array, lags: int) -> Array:
    return volref.ols(y, design[:, 1:]).std_errors("newey-west", lags).to_numpy()


@newey_west_errors.worked
def _(y: Array, design: Array, lags: int) -> Any:
    inverse = np.linalg.inv(design.T @ design)
    coefficients = inverse @ design.T @ y
    residual = y - design @ coefficients
    g = design * residual[:, np.newaxis]
    S = g.T @ g
    for j in range(1, lags + 1):
        weight = 1 - j / (lags + 1)
        Gamma = g[j:].T @ g[: len(y) - j]
        S = S + weight * (Gamma + Gamma.T)
    covariance = inverse @ S @ inverse
    standard_errors = np.sqrt(np.diag(covariance))
    return standard_errors
