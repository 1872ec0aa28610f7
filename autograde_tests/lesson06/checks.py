"""Inputs, references and worked answers for ``06_lm_test``."""

from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import market_returns, rounded
from volref.inputs import Array

Result = tuple[float, float]


def volatility_cluster(rng: Generator) -> Array:
    """Returns whose p-value is far below 1e-16 for every seed, and far above underflow."""
    magnitude = np.repeat([0.5, 3.0, 0.5], 120) * rng.uniform(0.7, 1.3, 360)
    return 0.1 + magnitude * rng.choice([-1.0, 1.0], 360)


# 6.1


def matrix_cases(rng: Generator) -> list[Case]:
    return [
        {"x": np.array([10.0, 20.0, 30.0, 40.0, 50.0]), "lags": 2},
        {"x": rng.normal(size=6).round(2), "lags": 1},
        {"x": market_returns(rng, 80), "lags": int(rng.integers(3, 13))},
    ]


@exercise(matrix_cases, forbidden=("statsmodels:lagmat", "statsmodels:lagmat2ds"))
def lag_matrix(x: Array, lags: int) -> Array:
    return volref.lag_matrix(x, lags)


@lag_matrix.worked
def _(x: Array, lags: int) -> Any:
    matrix = np.zeros((len(x) - lags, lags))
    for t in range(lags, len(x)):
        for k in range(1, lags + 1):
            matrix[t - lags, k - 1] = x[t - k]
    return matrix


# 6.2


def return_cases(rng: Generator) -> list[Case]:
    return [
        {"returns": np.array([2.0, 0.0, 1.0, 4.0, -3.0, 3.0, 1.0, 0.0]), "lags": 1},
        {"returns": rng.normal(0.5, 1.0, 120), "lags": int(rng.integers(2, 5))},
        {"returns": market_returns(rng, 250) / 100, "lags": int(rng.integers(5, 11))},
        {"returns": volatility_cluster(rng), "lags": int(rng.integers(2, 6))},
    ]


@exercise(
    return_cases,
    parts=("statistic", "p_value"),
    allowed=(volref.lag_matrix,),
    forbidden=("statsmodels:het_arch", "statsmodels:acorr_lm", "statsmodels:het_breuschpagan"),
    atol=0.0,
)
def arch_test(returns: Array, lags: int) -> Result:
    result = volref.arch_lm(returns, lags)
    return result.statistic, result.p_value


@arch_test.worked
def _(returns: Array, lags: int) -> Any:
    shock = returns - np.mean(returns)
    squared_shock = shock**2
    y = squared_shock[lags:]
    rows = len(y)
    lagged_squares = volref.lag_matrix(squared_shock, lags)
    regressors = np.column_stack([np.ones(rows), lagged_squares])
    coefficients = np.linalg.lstsq(regressors, y, rcond=None)[0]
    fitted_values = regressors @ coefficients
    residual = y - fitted_values
    residual_sum_of_squares = np.sum(residual**2)
    total_sum_of_squares = np.sum((y - np.mean(y)) ** 2)
    r_squared = 1 - residual_sum_of_squares / total_sum_of_squares
    statistic = rows * r_squared
    p_value = stats.chi2.sf(statistic, lags)
    return statistic, p_value


# 6.3


def series_cases(rng: Generator) -> list[Case]:
    return [
        {"x": np.array([1.0, 3.0, 2.0, 6.0, 8.0]), "lags": 2},
        {"x": market_returns(rng, 200), "lags": int(rng.integers(5, 21))},
        {"x": volatility_cluster(rng) ** 2, "lags": int(rng.integers(1, 4))},
    ]


@exercise(
    series_cases,
    parts=("statistic", "p_value"),
    allowed=(volref.acf, volref.autocorrelation),
    forbidden=("statsmodels:acorr_ljungbox", "statsmodels:q_stat", "statsmodels:acf"),
    atol=0.0,
)
def ljung_box(x: Array, lags: int) -> Result:
    result = volref.ljung_box(x, lags)
    return result.statistic, result.p_value


@ljung_box.worked
def _(x: Array, lags: int) -> Any:
    n = len(x)
    sum_of_terms = 0.0
    for k in range(1, lags + 1):
        autocorrelation = volref.autocorrelation(x, k)
        term = autocorrelation**2 / (n - k)
        sum_of_terms = sum_of_terms + term
    statistic = n * (n + 2) * sum_of_terms
    p_value = stats.chi2.sf(statistic, lags)
    return statistic, p_value


# 6.4


def sample_cases(rng: Generator) -> list[Case]:
    def markets(rows: int, days: int) -> Array:
        return market_returns(rng, rows * days).reshape(rows, days) + rounded(rng, 0.5, 1.0)

    # The first row has low and then high volatility, and is the only one rejected.
    cluster, even = [0.0] * 6 + [3.0, -3.0] * 3, [1.0, -1.0, 2.0, -2.0] * 3
    small = np.array([cluster, even, np.roll(even, 1), np.roll(even, 2)])
    return [
        {"samples": small, "lags": 1, "level": 0.05},
        {"samples": markets(41, 150), "lags": int(rng.integers(2, 5)), "level": 0.05},
        {"samples": markets(53, 100), "lags": int(rng.integers(6, 11)), "level": 0.3},
        {"samples": markets(47, 60), "lags": 2, "level": rounded(rng, 0.4, 0.6, 2)},
    ]


@exercise(sample_cases, allowed=(volref.arch_lm, volref.lag_matrix))
def rejection_rate(samples: Array, lags: int, level: float) -> float:
    return volref.rejection_rate(lambda sample: volref.arch_lm(sample, lags), samples, level)


@rejection_rate.worked
def _(samples: Array, lags: int, level: float) -> Any:
    p_value = np.zeros(len(samples))
    for row in range(len(samples)):
        p_value[row] = volref.arch_lm(samples[row], lags).p_value
    rejections = np.sum(p_value < level)
    rate = rejections / len(samples)
    return rate


# 6.5


def error_cases(rng: Generator) -> list[Case]:
    return [
        {"x": np.array([1.0, 3.0, 2.0, 6.0, 8.0]), "lag": 1},
        {"x": market_returns(rng, 400), "lag": int(rng.integers(1, 4))},
        {"x": market_returns(rng, 250) / 100, "lag": int(rng.integers(4, 30))},
    ]


@exercise(error_cases)
def autocorrelation_error(x: Array, lag: int) -> float:
    # The sandwich of a regression on one lag, with the null's residuals: the deviations themselves.
    d = x - x.mean()
    scores = d[lag:, np.newaxis] * volref.lag_matrix(d, lag)[:, -1:]
    return float(volref.sandwich_errors([[-d @ d]], scores)[0])


@autocorrelation_error.worked
def _(x: Array, lag: int) -> Any:
    d = x - np.mean(x)
    squares = d**2
    products = squares[lag:] * squares[:-lag]
    sum_of_products = np.sum(products)
    numerator = np.sqrt(sum_of_products)
    denominator = np.sum(squares)
    standard_error = numerator / denominator
    return standard_error
