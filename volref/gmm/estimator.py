"""Minimising ``Q = n mbar' W mbar`` for any moment conditions (lesson 12)."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import optimize

from volref.fitting.estimation import ConvergenceWarning
from volref.gmm.result import GMMResult
from volref.gmm.weighting import as_moments, as_weights, efficient_weights, is_definite
from volref.inputs import Array, Params, as_count, as_params
from volref.stats.least_squares import long_run_covariance

STEPS = {"one-step": 1, "two-step": 2, "iterated": 100}
# How far, in standard errors, an estimate may lie from the point that it stands for.
CLOSE = 1e-3
# As shares of a parameter's typical size.
DIFFERENCE, ON_BOUND, SETTLED = 1e-6, 1e-6, 1e-6

NOT_CONVERGED = (
    "The search did not converge: the estimate could not be verified as a solution. Do not rely "
    "on it; try other starting values or better instruments."
)
NOT_SETTLED = "The iterated estimates did not settle: each new weighting still moves them."
NOT_IDENTIFIED = (
    "The parameters are not identified: some change in them leaves every mean moment as it is, "
    "so the standard errors are infinite."
)


@dataclass(frozen=True)
class Problem:
    """Moment conditions, with the bounds and the typical size of each parameter."""

    moments: Callable[[Array], ArrayLike]
    names: Sequence[str]
    low: Array
    high: Array
    size: Array

    def mean(self, theta: Array) -> Array:
        with np.errstate(all="ignore"):  # the search steps back from a point that overflows
            return np.atleast_1d(np.mean(np.asarray(self.moments(theta)), axis=0))

    def slopes(self, theta: Array) -> Array:
        """D, by differences that stay within the bounds."""
        columns = []
        for k, move in enumerate(np.diag(DIFFERENCE * np.maximum(self.size, np.abs(theta)))):
            up, down = np.minimum(theta + move, self.high), np.maximum(theta - move, self.low)
            columns.append((self.mean(up) - self.mean(down)) / (up[k] - down[k]))
        return np.transpose(columns)

    def descend(self, starts: Sequence[Array], weights: Array, unit: float) -> Array:
        """The lowest minimum found. With ``W = R'R``, Q is a sum of squares of ``R mbar``."""
        root = np.linalg.cholesky(weights).T / unit
        ends = [
            optimize.least_squares(
                lambda x: root @ self.mean(x * self.size),
                start / self.size,
                bounds=(self.low / self.size, self.high / self.size),
                ftol=1e-11,
                xtol=1e-11,
                gtol=1e-13,
            )
            for start in starts
        ]
        return np.clip(min(ends, key=lambda end: end.cost).x * self.size, self.low, self.high)


def estimate(
    moments: Callable[[Array], ArrayLike],
    start: Params,
    *,
    method: str = "two-step",
    weights: ArrayLike | None = None,
    lags: int = 0,
    bounds: Sequence[tuple[float | None, float | None]] | None = None,
) -> GMMResult:
    """Find the parameters that bring the column means of ``moments(params)`` closest to zero.

    The first step uses ``weights``, by default the identity, and "one-step" ends there. "two-step"
    searches again with `efficient_weights` from that estimate, allowing for ``lags`` of
    autocorrelation, and "iterated" repeats that until the estimates stop moving.

    The search is local. It takes its idea of each parameter's size from ``start`` (1 for a zero),
    and its names too if that is a dict or a Series. ``bounds`` has a (low, high) pair for each
    parameter, with None for no limit.
    """
    if isinstance(start, Mapping | pd.Series):
        names = list(dict(start))
    else:
        names = [f"theta{k}" for k in range(np.size(start))]
    theta = as_params(start, names, "The model")
    pairs = np.array([(None, None)] * len(theta) if bounds is None else bounds, dtype=float)
    if not names or pairs.shape != (len(theta), 2):
        raise ValueError("Give a start value, and if any bounds a (low, high), for each parameter.")
    low, high = np.where(np.isnan(pairs), [-np.inf, np.inf], pairs).T
    problem = Problem(moments, names, low, high, np.where(theta == 0, 1.0, np.abs(theta)))
    return solve(problem, [theta], method, weights, lags)


def solve(
    problem: Problem, starts: Sequence[Array], method: str, weights: ArrayLike | None, lags: int
) -> GMMResult:
    """`estimate` from several ``starts``, which the first two steps all try."""
    if method not in STEPS:
        raise ValueError(f"method must be one of {tuple(STEPS)}, not {method!r}.")
    lags = as_count(lags, "lags", at_least=0)
    low, high = problem.low, problem.high
    if not ((low <= starts) & (starts <= high) & (low < high)).all():
        raise ValueError("start must lie within the bounds, and each low must be below its high.")
    matrix = as_moments(problem.moments(starts[0]))
    count = matrix.shape[1]
    if count < len(low):
        raise ValueError(f"{count} moment(s) cannot identify {len(low)} parameters.")
    w = np.eye(count) if weights is None else as_weights(weights, count)

    # A day's weighted moments are brought to a size of one, so that the tolerances have no units.
    unit = float(np.sqrt(np.sum(w * (matrix.T @ matrix)) / len(matrix))) or 1.0
    path = [problem.descend(starts, w, unit)]
    settled = method != "iterated"
    for step in range(1, STEPS[method]):
        w = efficient_weights(problem.moments(path[-1]), lags)
        others = starts if step == 1 and len(starts) > 1 else []
        path.append(problem.descend([path[-1], *others], w, 1.0))
        if (np.abs(path[-1] - path[-2]) < SETTLED * problem.size).all():
            settled = True
            break

    matrix = as_moments(problem.moments(path[-1]))
    covariance, at_minimum, notes = _examine(problem, path[-1], matrix, w, lags)
    notes = [NOT_CONVERGED] * (not at_minimum) + [NOT_SETTLED] * (not settled) + notes
    if not (converged := at_minimum and settled):
        message = "The GMM estimate did not converge. Read the result's notes."
        warnings.warn(message, ConvergenceWarning, stacklevel=3)
    history = pd.DataFrame(path, pd.RangeIndex(1, len(path) + 1, name="step"), problem.names)
    return GMMResult(method, history, matrix, w, converged, tuple(notes), covariance)


def _examine(
    problem: Problem, theta: Array, matrix: Array, w: Array, lags: int
) -> tuple[Array, bool, list[str]]:
    """The covariance, whether the slope of Q is zero to within `CLOSE`, and any notes."""
    n, mean, d = len(matrix), matrix.mean(axis=0), problem.slopes(theta)
    s = long_run_covariance(matrix, lags)
    gradient, noise = d.T @ w @ mean, d.T @ w @ s @ w @ d / n
    held = _held(problem, theta, gradient)
    notes = [
        f"{name} is on a bound, so it has no standard error, and the other errors and the J test "
        "are only a rough guide."
        for name in np.array(problem.names)[held]
    ]
    covariance, free = np.full((len(theta), len(theta)), np.nan), np.ix_(~held, ~held)
    if held.all():
        return covariance, True, notes
    # The slope, against its own sampling noise: this is the distance left, in standard errors.
    spread = np.sqrt(noise.diagonal()[~held].clip(np.finfo(float).tiny))
    slope = gradient[~held] / spread
    inverse = np.linalg.pinv(noise[free] / np.outer(spread, spread), rcond=1e-14, hermitian=True)
    at_minimum = bool(slope @ inverse @ slope < CLOSE**2)

    # With as many moments as parameters W drops out, and a badly scaled one would cost digits.
    # A minimum is then not enough: the equations must be solved.
    if len(mean) == (~held).sum() and s.diagonal().all():
        w = np.diag(1 / s.diagonal())
        at_minimum &= bool(n * mean @ w @ mean < CLOSE**2)
    d = d[:, ~held]
    if is_definite(d.T @ w @ d):
        bread = np.linalg.solve(d.T @ w @ d, d.T @ w)
        covariance[free] = bread @ s @ bread.T / n
    else:
        covariance[free] = np.inf
        notes.append(NOT_IDENTIFIED)
    return covariance, at_minimum, notes


def _held(problem: Problem, theta: Array, gradient: Array) -> NDArray[np.bool_]:
    """Which parameters are on a bound, with Q falling beyond it."""
    margin = ON_BOUND * problem.size
    below = (theta - problem.low < margin) & (gradient >= 0)
    return below | ((problem.high - theta < margin) & (gradient <= 0))
