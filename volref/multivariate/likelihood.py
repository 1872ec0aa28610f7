"""The multivariate normal likelihood, and the search for its maximum. Day t contributes::

    -(N ln(2 pi) + ln det H[t] + eps[t]' inv(H[t]) eps[t]) / 2

The scores are exact. Differentiating a recursion gives another with the same memory, so the
derivative of every ``H[t]`` comes from the loop that gave ``H[t]`` itself.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from volref.inputs import Array, Data, index_of, require_same_dates
from volref.mle.multistart import START_MARGIN
from volref.multivariate.panels import (
    as_definite,
    as_panel,
    normalised,
    outer,
    require_assets,
    variances,
)
from volref.multivariate.vech import accumulate, cholesky
from volref.numerics import optimiser
from volref.numerics.compiled import compiled
from volref.numerics.constraints import MAX_PERSISTENCE
from volref.numerics.optimiser import Region, is_maximum

# (a, b): the usual daily fit, slow drifts, and short memories.
STARTS = [(0.04, 0.93), (0.01, 0.98), (0.003, 0.995), (0.05, 0.7), (0.05, 0.1)]
# A squared distance to the maximum, in standard errors.
TOLERANCE = 1e-10


@compiled
def normal_terms(shocks: Array, matrices: Array, slopes: Array) -> Array:
    """Each day's log density. Unless ``slopes`` is empty, it gets the derivatives by ``H[t]``."""
    days, count = shocks.shape
    terms, white = np.empty(days), np.empty(count)
    root, inverse, weighted = np.zeros((count, count)), np.zeros((count, count)), np.empty(count)
    for t in range(days):
        cholesky(matrices[t], root)
        total = count * np.log(2 * np.pi)
        for i in range(count):
            rest = shocks[t, i]
            for k in range(i):
                rest -= root[i, k] * white[k]
            white[i] = rest / root[i, i]
            total += 2 * np.log(root[i, i]) + white[i] ** 2
        terms[t] = -total / 2
        if not len(slopes):
            continue
        for j in range(count):  # row j of `inverse` is column j of the root's inverse
            weighted[j] = 0.0
            for i in range(j, count):
                rest = 1.0 if i == j else 0.0
                for k in range(j, i):
                    rest -= root[i, k] * inverse[j, k]
                inverse[j, i] = rest / root[i, i]
                weighted[j] += inverse[j, i] * white[i]
        for i in range(count):  # (v v' - inv(H)) / 2, with v = inv(H) eps
            for j in range(i + 1):
                rest = weighted[i] * weighted[j]
                for k in range(i, count):
                    rest -= inverse[i, k] * inverse[j, k]
                slopes[t, i, j] = slopes[t, j, i] = rest / 2
    return terms


def total_density(shocks: Array, matrices: Array) -> float:
    """The sum of the log densities; -inf if a matrix is not positive definite."""
    total = float(normal_terms(shocks, matrices, np.empty((0, 0, 0))).sum())
    return total if np.isfinite(total) else -np.inf


def loglikelihood(shocks: Data, covariance: Data) -> float:
    """The normal log-likelihood of ``shocks``, given a covariance matrix for each of their days."""
    panel, stack = as_panel(shocks, "shocks"), as_definite(covariance, "covariance")
    if stack.values.shape[:2] != panel.values.shape:
        raise ValueError(
            f"shocks has shape {panel.values.shape}, so covariance needs a matrix of that size "
            f"for each day, but it has shape {stack.values.shape}."
        )
    if stack.days is not None and index_of(shocks) is not None:
        require_same_dates(panel.days, stack.days, ("shocks", "covariance"), "Align them.")
    require_assets(panel.assets, stack.assets, "shocks")
    return total_density(panel.values, stack.values)


class Trial(ABC):
    """A likelihood at one value of its parameters, as a `volref.numerics.optimiser.Objective`."""

    eps: Array
    theta: Array

    @property
    @abstractmethod
    def matrices(self) -> Array:
        """The covariance matrix of each row of ``eps``."""

    @abstractmethod
    def likelihood(self, theta: Array) -> "Trial":
        """The same likelihood somewhere else."""

    @abstractmethod
    def chain(self, slopes: Array) -> Array:
        """The scores, a row a day, from the derivatives of the log density by the matrices."""

    @cached_property
    def value(self) -> float:
        return total_density(self.eps, self.matrices)

    def slopes(self) -> Array:
        """The derivatives of each day's log density by its matrix."""
        slopes = np.empty_like(self.matrices)
        normal_terms(self.eps, self.matrices, slopes)
        return slopes

    @cached_property
    def scores(self) -> Array:
        return self.chain(self.slopes())

    @cached_property
    def gradient(self) -> Array:
        return self.scores.sum(axis=0)

    def information(self) -> Array:
        """The outer product of the scores, with no day counting for more than three typical ones.

        A few crashes would otherwise overstate the curvature, and make every step too short.
        """
        squares = self.scores**2
        sizes = squares @ (1 / (squares.sum(axis=0) + 1e-300)) + 1e-300
        return np.minimum(1, 3 * np.median(sizes) / sizes) * self.scores.T @ self.scores


@dataclass(eq=False)
class Targeted(Trial):
    """``M[t] = (1 - a - b) target + a eps eps' + b M[t-1]``: scalar BEKK's H, or DCC's Q."""

    theta: Array
    eps: Array
    target: Array
    surprises: Array  # eps eps' - target, for all days but the last
    normalise: bool

    def likelihood(self, theta: Array) -> "Targeted":
        return Targeted(theta, self.eps, self.target, self.surprises, self.normalise)

    def _remembered(self, additions: Array) -> Array:
        memory = np.full_like(self.target, self.theta[1])
        return accumulate(additions, memory, np.zeros_like(memory))

    @cached_property
    def _by_a(self) -> Array:
        """``M[t] - target`` is a times this sum of the surprises, weighted by powers of b."""
        return self._remembered(self.surprises)

    @cached_property
    def matrices(self) -> Array:
        path = self.theta[0] * self._by_a + self.target
        return normalised(path) if self.normalise else path

    def _by_path(self, slopes: Array) -> Array:
        """Turn derivatives by each day's matrix into derivatives by its M, in place."""
        if self.normalise:
            diagonal = self.theta[0] * variances(self._by_a) + variances(self.target)
            through_scale = np.einsum("tij,tij->ti", slopes, self.matrices) / diagonal
            slopes *= outer(1 / np.sqrt(diagonal))
            np.einsum("tii->ti", slopes)[:] -= through_scale
        return slopes

    def data_gradient(self) -> tuple[Array, Array]:
        """The derivatives of the log-likelihood by ``eps`` and by ``target``."""
        a, b = self.theta
        # Each M reaches the later days too, so its whole effect is summed from the last day back.
        total = self._remembered(self._by_path(self.slopes())[::-1].copy())[::-1]
        columns = self.eps[:, :, np.newaxis]
        by_eps = 2 * a * total[1:] @ columns - np.linalg.solve(self.matrices, columns)
        return by_eps[:, :, 0], total[0] + (1 - a - b) * total[1:].sum(axis=0)

    def chain(self, slopes: Array) -> Array:
        slopes = self._by_path(slopes)
        by_a = np.einsum("tij,tij->t", slopes, self._by_a)
        by_b = np.einsum("tij,tij->t", slopes, self._remembered(self._by_a[:-1]))
        return np.column_stack([by_a, self.theta[0] * by_b])


def stationary(count: int, least: float = 0.0) -> Region:
    """``count`` values of a and then of b: none below ``least``, and each ``a + b`` below one."""
    weights = np.vstack([np.eye(2 * count), -np.tile(np.eye(count), 2)])
    return Region(weights, np.repeat([least, least, -MAX_PERSISTENCE], count))


@np.errstate(all="ignore")  # a trial point may overflow; its likelihood is then -inf
def maximise(origin: Trial, starts: Sequence[Array], region: Region) -> tuple[Array, bool]:
    """The highest maximum that the starts lead to, and whether the gradient confirms it."""
    values = [origin.likelihood(theta).value for theta in starts]
    maxima: list[Trial] = []
    for at in np.argsort(values)[::-1]:
        if any(values[at] < end.value - START_MARGIN for end in maxima):
            break
        maxima.append(optimiser.maximise(origin.likelihood(starts[at]), region, maxima, TOLERANCE))
    best = max(maxima, key=lambda end: end.value)
    return np.where(np.abs(best.theta) < 1e-12, 0.0, best.theta), is_maximum(best, region)


def fit_targeted(eps: Array, target: Array, normalise: bool) -> tuple[float, float, bool]:
    """The estimates of a and b, and whether they converged. Without a, b means nothing."""
    starts = [np.array(start) for start in STARTS]
    origin = Targeted(starts[0], eps, target, outer(eps[:-1]) - target, normalise)
    (a, b), converged = maximise(origin, starts, stationary(1))
    return float(a), float(b) if a else 0.0, converged
