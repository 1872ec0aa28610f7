"""Derivatives of a recursion with respect to its parameters.

GARCH, GJR and EGARCH all have the form::

    level[t] = omega + sum_kind sum_i alpha[kind, i] news[kind, t-i] + sum_j beta[j] level[t-j]

A parameter moves today's level directly, and also through the earlier levels that it has moved.
So the derivative obeys a recursion of its own (Fiorentini, Calzolari and Panattoni 1996).
"""

from typing import NamedTuple

import numpy as np

from volref.inputs import Array
from volref.numerics.compiled import compiled


class Sensitivity(NamedTuple):
    """How each day's log variance depends on each parameter.

    ``direct`` comes from `direct_effects`. ``feedback[j, t]`` is the derivative of the level on day
    ``t + j + 1`` with respect to that on day ``t``. ``to_log`` is the derivative of the log
    variance with respect to the level.
    """

    direct: Array
    feedback: Array
    to_log: Array | float
    outside: tuple[Array, Array] | None = None
    """An effect that does not pass through the level: a factor for each parameter, and each day."""

    def rows(self) -> Array:
        """The derivatives themselves, with a row for each parameter."""
        rows = self.direct.copy()
        _feed_forward(rows, self.feedback)
        rows *= self.to_log
        return rows if self.outside is None else rows + np.outer(*self.outside)

    def weighted_sum(self, weights: Array) -> Array:
        """``rows() @ weights``, for the price of one recursion and not one for each parameter."""
        total_weights = weights * self.to_log
        _feed_backward(total_weights, self.feedback)
        total = np.einsum("kt,t->k", self.direct, total_weights)
        return (
            total if self.outside is None else total + self.outside[0] * (self.outside[1] @ weights)
        )


@compiled
def lyapunov_exponent(feedback: Array) -> float:
    """The mean daily growth, in logs, of an error in the variance. Invertibility needs it below 0.

    ``feedback[j, t]`` carries the error of day t to day ``t + j + 1``. With one lag, the result is
    the mean of ``ln |feedback|``.
    """
    lags, days = feedback.shape
    if lags == 0:
        return -np.inf
    pending, total = np.zeros(lags), 0.0  # what has been passed on to today and the days after
    pending[0] = 1.0
    for t in range(days):
        error = pending[0]
        for j in range(lags):
            pending[j] = (pending[j + 1] if j + 1 < lags else 0.0) + feedback[j, t] * error
        size = np.abs(pending).max()
        if size == 0:
            return -np.inf
        pending /= size
        total += np.log(size)
    return total / days


@compiled
def direct_effects(
    alpha: Array,
    beta: Array,
    news: Array,
    level: Array,
    news_slope: Array,
    d_eps: Array,
    d_past_news: Array,
    d_past_level: Array,
) -> Array:
    """Each parameter's effect on each day's level, with the sample's earlier levels held still.

    ``news`` and ``level`` begin with the pre-sample days, whose own derivatives are the last two
    arguments. The rows are the mean's parameters, omega, the alphas, the betas, then any others.
    """
    means, days = d_eps.shape
    kinds, arch_lags = alpha.shape
    lags = len(level) - days
    rows = np.zeros((len(d_past_level), days))
    for t in range(days):
        rows[means, t] = 1.0
    for kind in range(kinds):
        for i in range(arch_lags):
            _add(rows[means + 1 + kind * arch_lags + i], news[kind, lags - 1 - i :])
            for m in range(means):
                later, slope, shock = rows[m, i + 1 :], news_slope[kind], d_eps[m]
                for t in range(len(later)):
                    later[t] += alpha[kind, i] * slope[t] * shock[t]
            _add_to_first(rows, i + 1, alpha[kind, i], d_past_news[kind])
    for j in range(len(beta)):
        _add(rows[means + 1 + alpha.size + j], level[lags - 1 - j :])
        _add_to_first(rows, j + 1, beta[j], d_past_level)
    return rows


@compiled
def _add(row: Array, values: Array) -> None:
    for t in range(len(row)):
        row[t] += values[t]


@compiled
def _add_to_first(rows: Array, days: int, coefficient: float, d_past: Array) -> None:
    for row in range(len(rows)):
        for t in range(min(days, rows.shape[1])):
            rows[row, t] += coefficient * d_past[row]


@compiled
def _feed_forward(rows: Array, feedback: Array) -> None:
    """Add to each day the effects that arrive through earlier levels."""
    for t in range(1, rows.shape[1]):
        for j in range(min(len(feedback), t)):
            coefficient = feedback[j, t - 1 - j]
            for row in range(len(rows)):
                rows[row, t] += coefficient * rows[row, t - 1 - j]


@compiled
def _feed_backward(weights: Array, feedback: Array) -> None:
    """Add to each day's weight those of the later days that its level reaches."""
    if len(feedback) == 1:
        later = 0.0
        for t in range(len(weights) - 1, -1, -1):
            later = weights[t] = weights[t] + feedback[0, t] * later
        return
    for t in range(len(weights) - 1, -1, -1):
        for j in range(min(len(feedback), len(weights) - 1 - t)):
            weights[t] += feedback[j, t] * weights[t + 1 + j]
