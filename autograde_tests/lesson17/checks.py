"""Inputs, references and worked answers for ``17_realized_volatility``."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import market_returns, rounded
from volref import realized
from volref.inputs import Array

# 17.1


def price_cases(rng: Generator) -> list[Case]:
    def case(returns: int, step: int) -> Case:
        walk = np.cumsum(rng.normal(0.0002, 0.001, returns + 1))
        return {"prices": rounded(rng, 20, 200) * np.exp(walk), "step": step}

    small = {"prices": np.array([100.0, 101.0, 103.0, 100.0, 101.0]), "step": 2}
    return [small, case(78, 1), case(390, 5), case(390, 30)]


@exercise(price_cases, allowed=(volref.log_returns,))
def sparse_variance(prices: Array, step: int) -> float:
    return float(realized.realized_variance(100 * np.diff(np.log(prices)), step))


@sparse_variance.worked
def _(prices: Array, step: int) -> Any:
    kept_prices = prices[::step]
    returns = 100 * np.diff(np.log(kept_prices))
    realised_variance = np.sum(returns**2)
    return realised_variance


# 17.2


def noisy_cases(rng: Generator) -> list[Case]:
    def case(m: int, slow: int) -> Case:
        true = rng.normal(0, rounded(rng, 0.7, 2) / m**0.5, m)
        return {"returns": realized.observe(true, noise=0.05, rng=rng), "slow": slow}

    small = {"returns": np.array([1.0, 2.0, -1.0, 3.0]), "slow": 2}
    bounce = {"returns": np.array([1.0, -1.0, 1.5, -1.0]), "slow": 2}  # the estimate is negative
    return [small, case(50, 7), case(390, 5), case(2000, int(rng.integers(20, 60))), bounce]


@exercise(noisy_cases)
def two_scale_variance(returns: Array, slow: int) -> float:
    return float(realized.two_scale(returns, slow))


@two_scale_variance.worked
def _(returns: Array, slow: int) -> Any:
    m = len(returns)
    log_prices = np.append(0, np.cumsum(returns))
    slow_returns = log_prices[slow:] - log_prices[:-slow]
    grid_average = np.sum(slow_returns**2) / slow
    realised_variance = np.sum(returns**2)
    c = (m - slow + 1) / (slow * m)
    two_scale_estimate = (grid_average - c * realised_variance) / (1 - c)
    return two_scale_estimate


# 17.3

Pair = tuple[float, float]


def jump_cases(rng: Generator) -> list[Case]:
    jumping = rng.normal(0, 0.1, 78)
    jumping[rng.integers(5, 70)] = rounded(rng, -2, -1)
    # The quarticity ratio is below one for returns of one size, and above it after a burst.
    even = rng.choice([-1, 1], 40) * rng.uniform(0.08, 0.12, 40)
    burst = rng.normal(0, 0.03, 390) * np.repeat([6, 1, 1, 1, 1, 1], 65)
    # In a short day with a ratio above one, the exact factor in front of TQ matters.
    short = np.array([0.1, -0.1, 0.1, 2.0, -3.0, rounded(rng, 1.8, 2.2), 0.1, -0.1, 0.1, 0.1])
    days = (np.array([1.0, -1.0, 8.0, 1.0, -1.0]), jumping, even, burst, short)
    return [{"returns": returns} for returns in days]


@exercise(jump_cases, parts=("bipower variation", "statistic"), rtol=1e-4, atol=1e-6)
def jump_statistic(returns: Array) -> Pair:
    return realized.bipower_variation(returns), realized.jump_test(returns).statistic


@jump_statistic.worked
def _(returns: Array) -> Any:
    m = len(returns)
    realised_variance = np.sum(returns**2)
    pair_products = np.abs(returns[1:] * returns[:-1])
    bipower_variation = np.pi / 2 * m / (m - 1) * np.sum(pair_products)
    triple_products = np.abs(returns[2:] * returns[1:-1] * returns[:-2])
    quarticity = 1.7435 * m**2 / (m - 2) * np.sum(triple_products ** (4 / 3))
    quarticity_ratio = quarticity / bipower_variation**2
    relative_jump = 1 - bipower_variation / realised_variance
    standard_error = np.sqrt(0.6090 / m * max(1, quarticity_ratio))
    statistic = relative_jump / standard_error
    return bipower_variation, statistic


# 17.4

Triple = tuple[Array, Array, Array]


def bar_cases(rng: Generator) -> list[Case]:
    paths = rounded(rng, 20, 200) * np.exp(np.cumsum(rng.normal(0, 0.003, 900))).reshape(30, 30)
    days = [paths[:, 0], paths.max(axis=1), paths.min(axis=1), paths[:, -1]]
    small = np.array([[100.0, 102.0], [103.0, 102.0], [99.0, 98.0], [101.0, 98.0]])
    names = ["opens", "highs", "lows", "closes"]
    return [dict(zip(names, map(np.array, prices), strict=True)) for prices in (small, days)]


@exercise(bar_cases, parts=("Parkinson", "Garman-Klass", "Rogers-Satchell"), atol=1e-8)
def range_variances(opens: Array, highs: Array, lows: Array, closes: Array) -> Triple:
    ohlc = pd.DataFrame({"open": opens, "high": highs, "low": lows, "close": closes})
    estimators = realized.parkinson, realized.garman_klass, realized.rogers_satchell
    first, second, third = (estimator(ohlc).to_numpy() for estimator in estimators)
    return first, second, third


@range_variances.worked
def _(opens: Array, highs: Array, lows: Array, closes: Array) -> Any:
    u = 100 * np.log(highs / opens)
    d = 100 * np.log(lows / opens)
    c = 100 * np.log(closes / opens)
    parkinson = (u - d) ** 2 / (4 * np.log(2))
    garman_klass = (u - d) ** 2 / 2 - (2 * np.log(2) - 1) * c**2
    rogers_satchell = u * (u - c) + d * (d - c)
    return parkinson, garman_klass, rogers_satchell


# 17.5

Fit = tuple[Array, float]


def har_cases(rng: Generator) -> list[Case]:
    def case(days: int, week: int, month: int) -> Case:
        smoothed = np.convolve(market_returns(rng, days) ** 2, [0.2, 0.3, 0.5], "valid")
        return {"variance": smoothed, "week": week, "month": month}

    small = {"variance": np.array([1.0, 2.0, 6.0, 4.0, 5.0, 3.0, 1.0, 2.0, 3.0])}
    # A steep fall, which the regression carries on below zero.
    falling = {"variance": np.array([20.0, 19, 15, 14, 13, 9, 8, 6, 3, 2, 0.1])}
    short = {"week": 2, "month": 3}
    return [small | short, case(300, 5, 22), case(150, 7, 30), falling | short]


@exercise(
    har_cases,
    parts=("coefficients", "forecast"),
    allowed=(volref.ols, volref.OLSResult),
    atol=1e-8,
)
def har_forecast(variance: Array, week: int, month: int) -> Fit:
    means = [pd.Series(variance).rolling(days).mean() for days in (1, week, month)]
    x = np.column_stack([np.ones(len(variance)), *means])[month - 1 :]
    line = np.linalg.lstsq(x[:-1], variance[month:])[0]
    return np.asarray(line), float(x[-1] @ line)


@har_forecast.worked
def _(variance: Array, week: int, month: int) -> Any:
    origins = range(month - 1, len(variance))
    daily = np.array([variance[t] for t in origins])
    weekly = np.array([np.mean(variance[t - week + 1 : t + 1]) for t in origins])
    monthly = np.array([np.mean(variance[t - month + 1 : t + 1]) for t in origins])
    regressors = np.column_stack([np.ones(len(origins)), daily, weekly, monthly])
    targets = variance[month:]
    coefficients = np.linalg.lstsq(regressors[:-1], targets)[0]
    forecast = regressors[-1] @ coefficients
    return coefficients, forecast
