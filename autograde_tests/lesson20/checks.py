"""Inputs, references and worked answers for ``20_machine_learning``."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from autograde_tests import Case, exercise
from autograde_tests.inputs import market_returns, rounded
from volref import learning
from volref.inputs import Array

# In the first case of an exercise that could look ahead, what lies in the future has this size.
ABSURD = 1e6

# 20.1

Pairs = tuple[Array, Array]


def pair_cases(rng: Generator) -> list[Case]:
    return [
        {"returns": np.array([1.0, -3.0, 2.0, -4.0, ABSURD**0.5]), "spans": [1, 2]},
        {"returns": market_returns(rng, 12), "spans": [1]},
        {"returns": market_returns(rng, 120), "spans": [1, 5, 22]},
        {"returns": market_returns(rng, 60), "spans": [int(rng.integers(8, 15)), 2, 4]},
    ]


def trailing_means(values: Array, spans: list[int]) -> Array:
    """A column for each span, and a row for each day with full windows, except the last."""
    columns = [pd.Series(values).rolling(k).mean() for k in spans]
    return np.column_stack(columns)[max(spans) - 1 : -1]


@exercise(pair_cases, parts=("x", "y"))
def training_pairs(returns: Array, spans: list[int]) -> Pairs:
    return trailing_means(returns**2, spans), returns[max(spans) :] ** 2


@training_pairs.worked
def _(returns: Array, spans: list[int]) -> Any:
    squares = returns**2
    origins = range(max(spans) - 1, len(returns) - 1)
    x, y = np.zeros((len(origins), len(spans))), np.zeros(len(origins))
    for row, t in enumerate(origins):
        for column, k in enumerate(spans):
            x[row, column] = np.mean(squares[t - k + 1 : t + 1])
        y[row] = squares[t + 1]
    return x, y


# 20.2

Split = tuple[float, float, float]


def _rss(side: Array) -> Any:
    return len(side) * side.var()


def split_cases(rng: Generator) -> list[Case]:
    def case(rows: int, min_leaf: int, grid: int, outlier: int | None = None) -> Case:
        x = np.round(grid * rng.normal(0, 1, rows)) / grid
        y = (0.5 + 2 * (x < -0.5)) * rng.chisquare(4, rows) / 4
        if outlier is not None:  # at one end, where it would be best in a leaf of its own
            y[np.argsort(x)[outlier]] += 60
        return {"x": x, "y": y, "min_leaf": min_leaf}

    def disputed(loss: Callable[[Array], Any]) -> Case:
        """Rows that are cut elsewhere if ``loss`` replaces the RSS, on one side or on both."""
        while True:
            x, y = rng.permutation(10).astype(float), rng.chisquare(2, 10)
            sides = [(y[x < cut], y[x >= cut]) for cut in range(2, 9)]
            rules = [(_rss, _rss), (_rss, loss), (loss, _rss), (loss, loss)]
            right, *wrong = (np.argmin([f(a) + g(b) for a, b in sides]) for f, g in rules)
            if right not in wrong:
                return {"x": x, "y": y, "min_leaf": 2}

    small = {"x": np.array([1.0, -2.0, 4.0, 0.0, -1.0]), "y": np.array([1.0, 9.0, 2.0, 0.0, 5.0])}
    # The best cut of the sorted rows would fall between two equal values of x.
    tied = {"x": np.repeat([0.0, 1.0, 2.0], [2, 4, 2]), "y": np.repeat([9.0, 1.0, 2.0], [4, 2, 2])}
    return [
        small | {"min_leaf": 1},
        tied | {"min_leaf": 1},
        case(40, 5, 1024, outlier=0),
        case(40, 8, 1024, outlier=-1),
        case(150, int(rng.integers(5, 20)), 4),
        case(12, 1, 1024, outlier=-1),
        case(12, 1, 1024, outlier=0),
        disputed(lambda side: len(side) * side.std()),
        disputed(lambda side: (len(side) - 1) * side.var()),
    ]


@exercise(split_cases, parts=("threshold", "left", "right"), forbidden=("sklearn:fit",))
def best_split(x: Array, y: Array, min_leaf: int) -> Split:
    values = np.unique(x)
    midpoints = (values[1:] + values[:-1]) / 2
    cuts = [c for c in midpoints if min_leaf <= sum(x < c) <= len(x) - min_leaf]
    best = min(cuts, key=lambda c: _rss(y[x < c]) + _rss(y[x > c]))
    return float(best), float(y[x < best].mean()), float(y[x > best].mean())


@best_split.worked
def _(x: Array, y: Array, min_leaf: int) -> Any:
    values = np.unique(x)
    midpoints = (values[:-1] + values[1:]) / 2
    rss = np.full(len(midpoints), np.inf)
    for i, midpoint in enumerate(midpoints):
        below = y[x < midpoint]
        above = y[x > midpoint]
        if min(len(below), len(above)) >= min_leaf:
            rss[i] = len(below) * np.var(below) + len(above) * np.var(above)
    best = np.argmin(rss)
    threshold = midpoints[best]
    left = np.mean(y[x < threshold])
    right = np.mean(y[x > threshold])
    return threshold, left, right


# 20.3


def boost_cases(rng: Generator) -> list[Case]:
    def case(rounds: int, days: int, rate: float) -> Case:
        y = market_returns(rng, days) ** 2
        y[int(rng.integers(days))] = 0.0
        splits = [rng.permutation(days) < rng.integers(5, days - 5) for _ in range(rounds)]
        return {"y": y, "splits": np.array(splits), "rate": rate}

    halves = np.array([[True, True, False, False], [True, False, True, False]])
    small = {"y": np.array([0.5, 1.5, 4.0, 10.0]), "splits": halves, "rate": 0.5}
    return [small, case(1, 20, 1.0), case(25, 60, rounded(rng, 0.05, 0.3))]


@exercise(boost_cases)
def boosted_forecasts(y: Array, splits: Array, rate: float) -> Array:
    f = np.full(len(y), y.mean())
    for left in splits:
        for leaf in (left, ~left):
            f[leaf] *= np.mean(y[leaf] / f[leaf]) ** rate
    return f


@boosted_forecasts.worked
def _(y: Array, splits: Array, rate: float) -> Any:
    forecasts = np.full(len(y), np.mean(y))
    for split in splits:
        for leaf in (split, ~split):
            mean_ratio = np.mean(y[leaf] / forecasts[leaf])
            step = rate * np.log(mean_ratio)
            forecasts[leaf] = forecasts[leaf] * np.exp(step)
    return forecasts


# 20.4


def network_cases(rng: Generator) -> list[Case]:
    def case(days: int, features: int, units: int) -> Case:
        return {
            "x": rng.normal(0, 1, (days, features)).round(2),
            "y": rng.chisquare(1, days).round(3),
            "weights": rng.normal(0, 0.6, (units, features)).round(2),
            "b": rng.normal(0, 0.5, units).round(2),
            "v": rng.normal(0, 0.6, units).round(2),
            "c": rounded(rng, 0.1, 0.5),
        }

    small = {"x": np.array([[1.0], [2.0]]), "y": np.array([3.0, 1.0]), "weights": np.array([[1.0]])}
    small_rest = {"b": np.array([-1.0]), "v": np.array([2.0]), "c": 0.0}
    return [small | small_rest, case(30, 2, 5), case(20, 3, 3)]


@exercise(network_cases, parts=("forecasts", "gradient"), rtol=1e-5, atol=1e-8)
def network_gradient(x: Array, y: Array, weights: Array, b: Array, v: Array, c: float) -> Pairs:
    u = np.tanh(x @ weights.T + b)
    f = np.exp(c + u @ v)
    return f, np.einsum("t,tj,ti->ji", 1 - y / f, v * (1 - u**2), x) / len(y)


@network_gradient.worked
def _(x: Array, y: Array, weights: Array, b: Array, v: Array, c: float) -> Any:
    hidden_units = np.tanh(b + x @ weights.T)
    log_forecasts = c + hidden_units @ v
    forecasts = np.exp(log_forecasts)
    qlike_derivative = 1 - y / forecasts
    tanh_derivative = 1 - hidden_units**2
    unit_derivative = qlike_derivative[:, np.newaxis] * v * tanh_derivative
    gradient = unit_derivative.T @ x / len(y)
    return forecasts, gradient


# 20.5


def cell_cases(rng: Generator) -> list[Case]:
    def case(x: Array, d: Array) -> Case:
        return {
            "x": x,
            "omega": rounded(rng, 0.02, 0.1),
            "w": np.round(rng.uniform(0.02, 0.12, x.shape[1]), 3),
            "bias": rounded(rng, 1, 2),
            "d": d,
            "initial_variance": rounded(rng, 0.5, 2),
        }

    r = market_returns(rng, 80)
    three = learning.news(r, sign=True, ranges=r**2 / 3 + rng.uniform(0.1, 1, 80))
    small = {"x": np.array([[2.0], [6.0], [ABSURD]]), "omega": 0.5, "w": np.array([0.25])}
    return [
        small | {"bias": -1.0, "d": np.array([2.0]), "initial_variance": 2.0},
        case(learning.news(r).to_numpy().copy(), np.zeros(1)),
        case(three.to_numpy().copy(), rng.normal([-3, 2, 0.5], 0.3, 3).round(2)),
    ]


@exercise(cell_cases, plot="Variance")
def gated_cell(
    x: Array, omega: float, w: Array, bias: float, d: Array, initial_variance: float
) -> Array:
    made = learning.run_cell(x, [omega, *w, bias, *d], initial_variance)["forecast"]
    return np.append(initial_variance, made.iloc[:-1])


@gated_cell.worked
def _(x: Array, omega: float, w: Array, bias: float, d: Array, initial_variance: float) -> Any:
    forecasts = np.zeros(len(x))
    forecasts[0] = initial_variance
    for t in range(len(x) - 1):
        scaled_inputs = x[t] / (x[t] + forecasts[t])
        gate = 1 / (1 + np.exp(-bias - d @ scaled_inputs))
        new_information = omega + w @ x[t]
        forecasts[t + 1] = new_information + gate * forecasts[t]
    return forecasts


# 20.6

PENALTY = 10.0


def leak_cases(rng: Generator) -> list[Case]:
    def case(days: int, origin: int, horizon: int) -> Case:
        squares = market_returns(rng, days + 22 + horizon) ** 2 + 0.01
        squares[origin + 22 :] *= 4  # volatility doubles on the day after the origin
        x = np.log(trailing_means(squares, [1, 5, 22])[:days])
        y = pd.Series(squares).rolling(horizon).mean().to_numpy()[21 + horizon :][:days]
        return {"x": x, "y": y.copy(), "origin": origin, "horizon": horizon}

    small = {
        "x": np.array([[0.0], [2.0], [4.0], [3.0], [1.0], [7.0], [5.0]]),
        "y": np.array([0.5, 2.0, 1.0, *[ABSURD] * 4]),
    }
    return [
        small | {"origin": 5, "horizon": 3},
        case(80, int(rng.integers(50, 70)), 1),
        case(150, int(rng.integers(90, 120)), int(rng.integers(5, 23))),
    ]


def ridge_forecasts(x: Array, y: Array, known: int, scaling: int) -> Array:
    """Every row's forecast, trained on ``known`` rows and standardised on ``scaling`` rows."""
    z = (x - x[:scaling].mean(axis=0)) / x[:scaling].std(axis=0)
    z, logs = z - z[:known].mean(axis=0), np.log(y[:known])
    gram = z[:known].T @ z[:known] + PENALTY * np.eye(x.shape[1])
    f = np.exp(logs.mean() + z @ np.linalg.solve(gram, z[:known].T @ logs))
    return f * np.mean(y[:known] / f[:known])


@exercise(leak_cases)
def honest_forecasts(x: Array, y: Array, origin: int, horizon: int) -> Array:
    known = origin - horizon + 1
    return ridge_forecasts(x, y, known, known)[origin:]


@honest_forecasts.worked
def _(x: Array, y: Array, origin: int, horizon: int) -> Any:
    known = origin - horizon + 1
    mean = x[:known].mean(axis=0)
    standard_deviation = x[:known].std(axis=0)
    z = (x - mean) / standard_deviation
    log_targets = np.log(y[:known])
    # Ridge regression, with no penalty on the intercept.
    centred = z[:known] - z[:known].mean(axis=0)
    penalty = PENALTY * np.eye(x.shape[1])
    slopes = np.linalg.solve(centred.T @ centred + penalty, centred.T @ log_targets)
    intercept = np.mean(log_targets - z[:known] @ slopes)
    unscaled_forecasts = np.exp(intercept + z @ slopes)
    scale_factor = np.mean(y[:known] / unscaled_forecasts[:known])
    forecasts = scale_factor * unscaled_forecasts[origin:]
    return forecasts
