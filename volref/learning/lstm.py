"""A long short-term memory network (Hochreiter and Schmidhuber 1997, lesson 20).

It has the forget gate of Gers, Schmidhuber and Cummins (2000). With ``x[t]`` the day's inputs,
``c`` the cell state, ``h`` the hidden state, and products taken entry by entry::

    i, f, o, g = the four blocks of  W x[t] + U h[t-1] + b
    c[t] = sigmoid(f) c[t-1] + sigmoid(i) tanh(g)
    h[t] = sigmoid(o) tanh(c[t])
    ln forecast[t] = intercept + v'h[t]

``sigmoid(i)``, ``sigmoid(f)`` and ``sigmoid(o)`` are the input, forget and output gates. Both
states start at zero. The gradient is exact, by backpropagation through time over the whole sample.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from volref.inputs import Array, Data, as_array, as_between, as_count, as_generator, index_of
from volref.learning.base import Learned, Learner, as_table, scaler, variances_on
from volref.numerics.compiled import compiled

LEARNING_RATE = 0.05
ADAM_DECAYS = 0.9, 0.999


@dataclass(frozen=True)
class LSTM(Learner):
    """One LSTM layer of ``units`` units on standardised inputs, whose rows are consecutive days.

    It is trained as `Network` is. From random weights, it takes ``steps`` steps of Adam down the
    mean QLIKE plus ``penalty * (|W|^2 + |U|^2 + |v|^2) / 2``. A forecast depends on the earlier
    rows too, so give a rule the days that lead up to those you want.

    These are the settings of `Network`, and are not tuned. With a few thousand noisy targets they
    can overfit, and the result depends on ``rng``. Try several seeds, and a larger ``penalty``.
    """

    units: int = 4
    penalty: float = 0.01
    steps: int = 60

    def __post_init__(self) -> None:
        as_count(self.units, "units")
        as_count(self.steps, "steps")
        as_between(self.penalty, "penalty", 0)

    def initial_weights(self, columns: int, *, rng: np.random.Generator) -> Array:
        """Random weights for ``columns`` inputs: W and U row by row, then v, b and intercept."""
        fan_in = as_count(columns, "columns") + self.units
        drawn = as_generator(rng).uniform(-1, 1, 4 * self.units * fan_in + self.units)
        # A forget gate that starts mostly open lets the gradient reach earlier days.
        biases = np.repeat([0.0, 1.0, 0.0, 0.0], self.units)
        return np.concatenate([drawn / np.sqrt(fan_in), biases, [0.0]])

    def loss(self, weights: Data, inputs: Data, target: Data) -> tuple[float, Array]:
        """The training loss at ``weights``, and its gradient. The data are used as they are."""
        x, theta = as_table(inputs), as_array(weights, "weights")
        y = variances_on(target, "target", len(x) if index_of(inputs) is None else x.index)
        if len(theta) != (count := 4 * self.units * (x.shape[1] + self.units + 1) + self.units + 1):
            raise ValueError(
                f"{self.units} units and {x.shape[1]} inputs need {count} weights, not "
                f"{len(theta)}. See initial_weights."
            )
        return self._loss(theta, x.to_numpy(), y)

    def _split(self, theta: Array, columns: int) -> tuple[Array, Array, Array, Array, Array]:
        """W, U, v, b and the intercept."""
        rows = 4 * self.units
        ends = np.cumsum([rows * columns, rows * self.units, self.units, rows])
        w, u, v, b, intercept = np.split(theta, ends)
        return w.reshape(rows, -1), u.reshape(rows, -1), v, b, intercept

    def _log_forecasts(self, theta: Array, x: Array) -> Array:
        w, u, v, b, intercept = self._split(theta, x.shape[1])
        return intercept + _forward(x @ w.T + b, u)[-1][1:] @ v

    def _loss(self, theta: Array, x: Array, y: Array) -> tuple[float, Array]:
        w, u, v, b, intercept = self._split(theta, x.shape[1])
        gates, cell, squashed, hidden = _forward(x @ w.T + b, u)
        log_f = intercept + hidden[1:] @ v
        ratio = y * np.exp(-log_f)
        by_log_f = (1 - ratio) / len(y)
        by_sums = _backward(by_log_f, v, u, gates, cell, squashed)
        by_weights = [by_sums.T @ x, by_sums.T @ hidden[:-1], by_log_f @ hidden[1:]]
        gradient = np.concatenate([*by_weights, by_sums.sum(axis=0), by_log_f.sum()], axis=None)
        decayed = theta[: -len(b) - 1]
        gradient[: len(decayed)] += self.penalty * decayed
        return float(np.mean(log_f + ratio) + self.penalty * (decayed @ decayed) / 2), gradient

    def _learn(self, x: pd.DataFrame, y: Array, seed: int) -> Learned:
        standardise, unit = scaler(x), y.mean()
        z, y = standardise(x.to_numpy()), y / unit
        theta = self.initial_weights(x.shape[1], rng=np.random.default_rng(seed))
        # Adam divides a moving average of the gradient by the root of one of its square.
        (fast, slow), mean, square = ADAM_DECAYS, np.zeros_like(theta), np.zeros_like(theta)
        for step in range(1, self.steps + 1):
            gradient = self._loss(theta, z, y)[1]
            mean = fast * mean + (1 - fast) * gradient
            square = slow * square + (1 - slow) * gradient**2
            size = np.sqrt(square / (1 - slow**step)) + 1e-8
            theta -= LEARNING_RATE * mean / (1 - fast**step) / size
        return Learned(lambda rows: unit * np.exp(self._log_forecasts(theta, standardise(rows))))


@compiled
def _sigmoid(x: float) -> float:
    return float(1 / (1 + np.exp(-x)))


@compiled
def _tanh(x: float) -> float:
    """The C library's tanh takes several times as long as its exp."""
    return 2 * _sigmoid(2 * x) - 1


@compiled
def _forward(from_inputs: Array, u: Array) -> tuple[Array, Array, Array, Array]:
    """The gates with tanh(g), then c, tanh(c) and h. Both c and h begin with a row of zeros."""
    days, n = len(from_inputs), u.shape[1]
    gates, squashed = np.empty((days, 4 * n)), np.empty((days, n))
    cell, hidden = np.zeros((days + 1, n)), np.zeros((days + 1, n))
    for t in range(days):
        for row in range(4 * n):
            total = from_inputs[t, row]
            for j in range(n):
                total += u[row, j] * hidden[t, j]
            gates[t, row] = _sigmoid(total) if row < 3 * n else _tanh(total)
        for j in range(n):
            i, f, o, g = gates[t, j], gates[t, n + j], gates[t, 2 * n + j], gates[t, 3 * n + j]
            cell[t + 1, j] = f * cell[t, j] + i * g
            squashed[t, j] = _tanh(cell[t + 1, j])
            hidden[t + 1, j] = o * squashed[t, j]
    return gates, cell, squashed, hidden


@compiled
def _backward(
    by_log_f: Array, v: Array, u: Array, gates: Array, cell: Array, squashed: Array
) -> Array:
    """The derivative of the loss by each day's ``W x + U h + b``, from the last day back."""
    days, n = squashed.shape
    by_sums, by_cell = np.zeros((days + 1, 4 * n)), np.zeros(n)
    for t in range(days - 1, -1, -1):
        for j in range(n):
            i, f, o, g = gates[t, j], gates[t, n + j], gates[t, 2 * n + j], gates[t, 3 * n + j]
            by_hidden = by_log_f[t] * v[j]  # h[t] enters today's forecast, and tomorrow's gates
            for row in range(4 * n):
                by_hidden += u[row, j] * by_sums[t + 1, row]
            by_cell[j] += by_hidden * o * (1 - squashed[t, j] ** 2)
            by_sums[t, j] = by_cell[j] * g * i * (1 - i)
            by_sums[t, n + j] = by_cell[j] * cell[t, j] * f * (1 - f)
            by_sums[t, 2 * n + j] = by_hidden * squashed[t, j] * o * (1 - o)
            by_sums[t, 3 * n + j] = by_cell[j] * i * (1 - g**2)
            by_cell[j] *= f
    return by_sums[:-1]
