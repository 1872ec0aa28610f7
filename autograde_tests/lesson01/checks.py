"""Inputs, references and worked answers for ``01_stylized_facts``."""

from typing import Any

import numpy as np
import pandas as pd  # noqa: F401
from numpy.random import Generator

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import market_returns, rounded
from volref.inputs import Array

# 1.1


def price_cases(rng: Generator) -> list[Case]:
    walk = rounded(rng, 20, 3000) * np.exp(np.cumsum(market_returns(rng, 250)) / 100)
    return [
        {"prices": np.array([100.0, 110.0, 99.0])},
        {"prices": np.array([rounded(rng, 40, 50, 2), rounded(rng, 51, 60, 2)])},
        {"prices": walk},
    ]


@exercise(price_cases)
def log_returns(prices: Array) -> Array:
    return volref.log_returns(prices)


@log_returns.worked
def _(prices: Array) -> Any:
    price_ratio = prices[1:] / prices[:-1]
    log_ratio = np.log(price_ratio)
    return 100 * log_ratio


# 1.2


def sample_cases(rng: Generator) -> list[Case]:
    return [
        {"x": np.array([0.0, 1.0, 1.0, 6.0])},
        {"x": market_returns(rng, 300)},
        {"x": rounded(rng, 2, 5) - rng.exponential(0.02, 120)},
    ]


@exercise(
    sample_cases,
    parts=("skewness", "kurtosis"),
    forbidden=("scipy:skew", "scipy:kurtosis", "scipy:describe", "statsmodels:jarque_bera"),
)
def skewness_kurtosis(x: Array) -> tuple[float, float]:
    return volref.skewness(x), volref.kurtosis(x)


@skewness_kurtosis.worked
def _(x: Array) -> Any:
    mean = np.mean(x)
    deviation = x - mean
    m2 = np.mean(deviation**2)
    m3 = np.mean(deviation**3)
    m4 = np.mean(deviation**4)
    skewness = m3 / m2**1.5
    kurtosis = m4 / m2**2
    return skewness, kurtosis


# 1.3


def lag_cases(rng: Generator) -> list[Case]:
    returns = market_returns(rng, 400)
    return [
        {"x": np.array([1.0, 3.0, 2.0, 6.0, 8.0]), "lag": 1},
        {"x": np.array([1.0, 3.0, 2.0, 6.0, 8.0]), "lag": 2},
        {"x": returns, "lag": int(rng.integers(1, 6))},
        {"x": returns**2, "lag": int(rng.integers(6, 40))},
    ]


@exercise(lag_cases, forbidden=("statsmodels:acf", "statsmodels:acovf"))
def autocorrelation(x: Array, lag: int) -> float:
    return volref.autocorrelation(x, lag)


@autocorrelation.worked
def _(x: Array, lag: int) -> Any:
    mean = np.mean(x)
    deviation = x - mean
    products = deviation[lag:] * deviation[:-lag]
    numerator = np.sum(products)
    denominator = np.sum(deviation**2)
    return numerator / denominator


# 1.4


def leverage_cases(rng: Generator) -> list[Case]:
    return [
        {"returns": np.array([1.0, -2.0, 3.0, 0.5, -1.0, 2.0]), "lag": 1},
        {"returns": market_returns(rng, 400), "lag": 1},
        {"returns": market_returns(rng, 300), "lag": int(rng.integers(2, 20))},
    ]


@exercise(leverage_cases)
def leverage_correlation(returns: Array, lag: int) -> float:
    return volref.leverage_correlation(returns, lag)


@leverage_correlation.worked
def _(returns: Array, lag: int) -> Any:
    earlier_return = returns[:-lag]
    later_return = returns[lag:]
    later_square = later_return**2
    return np.corrcoef(earlier_return, later_square)[0, 1]


# 1.5


def window_cases(rng: Generator) -> list[Case]:
    return [
        {"returns": np.array([1.0, -1.0, 3.0, 0.0, 2.0]), "window": 2},
        {"returns": market_returns(rng, 200), "window": int(rng.integers(5, 15))},
        {"returns": market_returns(rng, 300), "window": int(rng.integers(20, 64))},
    ]


@exercise(window_cases, plot="Volatility (% a year)")
def moving_window_volatility(returns: Array, window: int) -> Array:
    return volref.moving_window_volatility(returns, window)


@moving_window_volatility.worked
def _(returns: Array, window: int) -> Any:
    variance = np.full(len(returns), np.nan)
    for t in range(window, len(returns)):
        window_returns = returns[t - window : t]
        variance[t] = np.mean(window_returns**2)
    annual_variance = 252 * variance
    return np.sqrt(annual_variance)


# 1.6


def ewma_cases(rng: Generator) -> list[Case]:
    small = {"returns": np.array([2.0, -1.0, 0.0, 3.0]), "decay": 0.9, "initial_variance": 1.0}
    return [small] + [
        {
            "returns": market_returns(rng, days),
            "decay": decay,
            "initial_variance": rounded(rng, 0.5, 2.5),
        }
        for days, decay in [(200, 0.94), (100, rounded(rng, 0.7, 0.99))]
    ]


@exercise(ewma_cases, plot="Variance")
def ewma_variance(returns: Array, decay: float, initial_variance: float) -> Array:
    return volref.ewma_variance(returns, decay, initial_variance)


@ewma_variance.worked
def _(returns: Array, decay: float, initial_variance: float) -> Any:
    variance = np.zeros(len(returns))
    variance[0] = initial_variance
    for t in range(1, len(returns)):
        variance[t] = decay * variance[t - 1] + (1 - decay) * returns[t - 1] ** 2
    return variance
