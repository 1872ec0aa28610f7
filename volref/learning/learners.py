"""Learners that see one row at a time (lesson 20).

The work is done by scikit-learn, which is imported when it is first needed and kept to one thread.
Each learner aims at the *mean* of its target, so that none needs a correction for a logarithm.
`HAR` is the exception, and takes its correction from the training rows.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from volref import realized
from volref.inputs import Array, as_between, as_count
from volref.learning.base import Learned, Learner, scaler

# scikit-learn's gamma loss is QLIKE plus a term in ln y, so a target of zero is raised to this.
TINY = 1e-10


@dataclass(frozen=True)
class Linear(Learner):
    """``ln f = intercept + x'b``, for standardised inputs x, by minimum QLIKE.

    The loss is the mean QLIKE plus ``penalty * |b|^2 / 2``. ``params`` are per standard deviation.
    """

    penalty: float = 0.01

    def __post_init__(self) -> None:
        as_between(self.penalty, "penalty", 0)

    def _learn(self, x: pd.DataFrame, y: Array, seed: int) -> Learned:
        from sklearn.linear_model import GammaRegressor

        standardise, unit = scaler(x), y.mean()
        z, y = standardise(x.to_numpy()), np.maximum(y / unit, TINY)
        model = GammaRegressor(alpha=self.penalty, solver="newton-cholesky", tol=1e-9)
        with _one_thread():
            model.fit(z, y)
        errors = 1 - y / model.predict(z)
        gradient = np.append(errors.mean(), errors @ z / len(y) + self.penalty * model.coef_)
        params = pd.Series([model.intercept_ + np.log(unit), *model.coef_], ["intercept", *x])
        converged = bool(np.abs(gradient).max() < 1e-6)
        return Learned(_forecaster(model, unit, standardise), params, converged)


@dataclass(frozen=True)
class Forest(Learner):
    """Breiman's (2001) random forest: the mean of ``trees`` regression trees.

    Each is grown on a bootstrap sample, may use a random third of the inputs at each split, and
    keeps at least ``min_leaf`` different rows in a leaf. Splits minimise squared error. A leaf
    forecasts its mean, which is also the constant with the least QLIKE.
    """

    trees: int = 50
    min_leaf: int = 50

    def __post_init__(self) -> None:
        as_count(self.trees, "trees")
        as_count(self.min_leaf, "min_leaf")

    def _learn(self, x: pd.DataFrame, y: Array, seed: int) -> Learned:
        from sklearn.ensemble import RandomForestRegressor

        standardise, unit = scaler(x), y.mean()
        model = RandomForestRegressor(
            self.trees, min_samples_leaf=self.min_leaf, max_features=1 / 3, random_state=seed
        )
        model.fit(standardise(x.to_numpy()), y / unit)
        return Learned(_forecaster(model, unit, standardise))


@dataclass(frozen=True)
class Boosting(Learner):
    """Friedman's (2001) gradient boosting of ``ln f``, on QLIKE.

    Each of ``rounds`` trees, ``depth`` splits deep with at least ``min_leaf`` rows in a leaf, adds
    ``rate`` times a Newton step, which in a leaf is ``1 - 1 / mean(y / f)``.
    """

    rounds: int = 60
    rate: float = 0.05
    depth: int = 2
    min_leaf: int = 50

    def __post_init__(self) -> None:
        for name in ("rounds", "depth", "min_leaf"):
            as_count(getattr(self, name), name)
        as_between(self.rate, "rate", 0, 1)

    def _learn(self, x: pd.DataFrame, y: Array, seed: int) -> Learned:
        from sklearn.ensemble import HistGradientBoostingRegressor

        standardise, unit = scaler(x), y.mean()
        model = HistGradientBoostingRegressor(
            loss="gamma",
            learning_rate=self.rate,
            max_iter=self.rounds,
            max_depth=self.depth,
            min_samples_leaf=self.min_leaf,
            early_stopping=False,  # it would hold out a shuffled share of the rows
            random_state=seed,
        )
        with _one_thread():
            model.fit(standardise(x.to_numpy()), np.maximum(y / unit, TINY))
        return Learned(_forecaster(model, unit, standardise))


@dataclass(frozen=True)
class Network(Learner):
    """``ln f = c + v' tanh(W x + b)``, with ``units`` hidden units and standardised inputs x.

    From random weights, it takes ``steps`` steps of Adam down the mean QLIKE plus
    ``penalty * (|W|^2 + |v|^2) / 2``.
    """

    units: int = 8
    penalty: float = 0.01
    steps: int = 60

    def __post_init__(self) -> None:
        as_count(self.units, "units")
        as_count(self.steps, "steps")
        as_between(self.penalty, "penalty", 0)

    def _learn(self, x: pd.DataFrame, y: Array, seed: int) -> Learned:
        from sklearn.neural_network import MLPRegressor

        standardise, unit = scaler(x), y.mean()
        z, y = standardise(x.to_numpy()), y / unit
        model = MLPRegressor(
            hidden_layer_sizes=(self.units,),
            activation="tanh",
            alpha=self.penalty * len(y),
            batch_size=len(y),
            learning_rate_init=0.05,
            shuffle=False,
            random_state=seed,
        )
        with _one_thread():
            model.partial_fit(z, np.zeros(len(y)))  # this draws the weights
            for _ in range(self.steps):
                # MLPRegressor has no QLIKE. But half the squared distance from this made-up
                # target has the slope 1 - y / f, which is QLIKE's.
                log_f = model.predict(z)
                model.partial_fit(z, log_f + y * np.exp(-log_f) - 1)
        log_forecast = _forecaster(model, 1.0, standardise)
        return Learned(lambda rows: unit * np.exp(log_forecast(rows)))


@dataclass(frozen=True)
class HAR(Learner):
    """Lesson 17's HAR in logs, as a benchmark. Its inputs are `volref.realized.har_design`'s.

    The slopes are those of `volref.realized.fit_har` on the ``day`` column. The exponential of the
    fitted value is then multiplied by the ``factor`` with the least QLIKE on the training rows, the
    mean of target over forecast. That allows both for the logarithm and for what the measure leaves
    out, as a range leaves out the night.
    """

    def _learn(self, x: pd.DataFrame, y: Array, seed: int) -> Learned:
        if list(x.columns) != ["day", "week", "month"]:
            raise ValueError("HAR's inputs must be realized.har_design(variance).dropna().")
        line = realized.fit_har(x["day"], log=True).params
        mu, *slopes = line

        def unscaled(rows: Array) -> Array:
            if rows.min() <= 0:
                raise ValueError("HAR takes logs. Use a measure that is positive on every day.")
            return np.exp(mu + np.log(rows) @ slopes)

        factor = np.mean(y / unscaled(x.to_numpy()))
        params = pd.Series({**line, "factor": factor})
        return Learned(lambda rows: factor * unscaled(rows), params)


def _forecaster(
    model: Any, unit: float, standardise: Callable[[Array], Array]
) -> Callable[[Array], Array]:
    def forecast(rows: Array) -> Array:
        with _one_thread():
            return unit * model.predict(standardise(rows))

    return forecast


def _one_thread() -> Any:
    return _thread_pools().limit(limits=1)


@cache
def _thread_pools() -> Any:
    """Made after scikit-learn is imported, or it would miss that library's own threads."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
