"""A recurrent cell with one gate, whose state is the variance forecast (lesson 20).

With ``x[t]`` the day's non-negative inputs, such as those of `news`::

    scaled[t] = x[t] / (x[t] + f[t])
    gate[t]   = 1 / (1 + exp(-(bias + d'scaled[t])))
    f[t+1]    = omega + w'x[t] + gate[t] f[t]

With ``d = 0`` the gate is a constant, beta. The cell is then exactly GARCH(1,1) if the one input is
the squared shock, and GJR if the two inputs are the squares of rises and of falls.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize, special

from volref.inputs import Array, Data, Params, as_between, as_params, index_of
from volref.learning.base import Learned, Learner, as_table
from volref.numerics.compiled import compiled

WIDEST_BIAS = 12.0


def run_cell(inputs: Data, params: Params, initial_variance: float) -> pd.DataFrame:
    """The cell's ``gate`` on each day, and the ``forecast`` that it then makes for the next.

    ``params`` are ``omega``, ``w_name`` for each input, ``bias``, and ``d_name`` for each input, as
    in a trained `Cell`. ``initial_variance`` is the forecast for the first day itself.
    """
    x = as_table(inputs)
    theta = as_params(params, _names(x), "This cell")
    if theta[0] <= 0 or theta[1 : 1 + x.shape[1]].min() < 0:
        raise ValueError("omega must be positive, and no w negative, or a variance could be too.")
    start = as_between(initial_variance, "initial_variance", 0)
    forecasts, gates, _ = _recursion(_non_negative(x.to_numpy()), theta, start)
    return pd.DataFrame({"gate": gates, "forecast": forecasts}, index_of(inputs))


@dataclass(frozen=True)
class Cell(Learner):
    """The cell of `run_cell`, trained by minimum QLIKE on consecutive days.

    The loss is the *total* QLIKE plus ``penalty * |d|^2 / 2``. ``gated=False`` holds d at zero,
    which is Gaussian quasi-maximum likelihood for GARCH and its relatives. The state starts at the
    mean of the training target, so a rule should be given its rows from the first training day on.
    """

    gated: bool = True
    penalty: float = 1.0

    def __post_init__(self) -> None:
        as_between(self.penalty, "penalty", 0)

    def _learn(self, x: pd.DataFrame, y: Array, seed: int) -> Learned:
        k, unit = x.shape[1], float(y.mean())
        rows, y = _non_negative(x.to_numpy()) / unit, y / unit
        is_d = np.arange(2 * k + 2) > k + 1
        # The search sees each parameter in steps of about equal effect on the loss.
        step = np.array([0.01, *[0.03] * k, 0.3, *[1.0] * k])

        def loss(free: Array) -> tuple[float, Array]:
            theta = free * step
            f, _, slopes = _recursion(rows, theta, 1.0)
            d = theta * is_d
            total = np.sum(np.log(f) + y / f) + self.penalty * (d @ d) / 2
            gradient = ((1 - y / f) / f) @ slopes + self.penalty * d
            return total / len(y), gradient * step / len(y)

        theta = np.array([0.05, *[0.1 / (rows.sum(axis=1).mean() or 1)] * k, 0.0, *[0.0] * k])
        theta[k + 1] = special.logit(0.85)
        # The gate is opened from the best constant one, so it can only lower the training loss.
        for reach in (0.0, np.inf) if self.gated else (0.0,):
            low = np.array([1e-8, *[0.0] * k, -WIDEST_BIAS, *[-reach] * k]) / step
            high = np.array([np.inf, *[np.inf] * k, WIDEST_BIAS, *[reach] * k]) / step
            free = optimize.minimize(
                loss,
                theta / step,
                jac=True,
                method="L-BFGS-B",
                bounds=optimize.Bounds(low, high),
                options={"ftol": 0.0, "gtol": 1e-8, "maxcor": 20},
            ).x
            theta = free * step
        converged = bool(np.abs(np.clip(free - loss(free)[1], low, high) - free).max() < 1e-6)
        theta[0] *= unit

        def forecast(rows: Array) -> Array:
            return _recursion(_non_negative(rows), theta, unit)[0]

        return Learned(forecast, pd.Series(theta, _names(x), copy=True), converged)


def _names(x: pd.DataFrame) -> list[str]:
    return ["omega", *(f"w_{name}" for name in x), "bias", *(f"d_{name}" for name in x)]


def _non_negative(rows: Array) -> Array:
    if rows.min() < 0:
        raise ValueError("A cell's inputs are variances, and cannot be negative. Use news().")
    return np.array(rows, order="C")


@compiled
def _recursion(x: Array, theta: Array, start: float) -> tuple[Array, Array, Array]:
    """The forecast made on each day, that day's gate, and the forecast's derivatives."""
    days, k = x.shape
    omega, w, bias, d = theta[0], theta[1 : k + 1], theta[k + 1], theta[k + 2 :]
    forecasts, gates, slopes = np.empty(days), np.empty(days), np.zeros((days, len(theta)))
    f = start
    for t in range(days):
        added, opening, opening_by_f = omega, bias, 0.0
        for j in range(k):
            share = x[t, j] / (x[t, j] + f)
            added += w[j] * x[t, j]
            opening += d[j] * share
            opening_by_f -= d[j] * share / (x[t, j] + f)
        gate = 1 / (1 + np.exp(-opening))
        by_opening = gate * (1 - gate) * f
        slopes[t, 0], slopes[t, k + 1] = 1.0, by_opening
        for j in range(k):
            slopes[t, 1 + j] = x[t, j]
            slopes[t, k + 2 + j] = by_opening * x[t, j] / (x[t, j] + f)
        if t:
            for j in range(len(theta)):
                slopes[t, j] += (gate + by_opening * opening_by_f) * slopes[t - 1, j]
        f = added + gate * f
        forecasts[t], gates[t] = f, gate
    return forecasts, gates, slopes
