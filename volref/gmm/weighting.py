"""What can be computed from one matrix of moments, with a row for each day (lesson 12)."""

import numpy as np
from numpy.typing import ArrayLike

from volref.inputs import Array, as_count
from volref.stats.hypothesis_tests import HypothesisTest, chi_square_test
from volref.stats.least_squares import long_run_covariance

SINGULAR = 1e-12
NOTHING_TO_TEST = (
    "The model is exactly identified: with as many moments as parameters, none is left over "
    "to test. Add an instrument."
)


def as_moments(moments: ArrayLike) -> Array:
    matrix = np.asarray(moments, dtype=float)
    matrix = matrix[:, np.newaxis] if matrix.ndim == 1 else matrix
    if matrix.ndim != 2 or not 0 < matrix.shape[1] < len(matrix):
        raise ValueError(
            "The moments need a row for each day and a column for each condition, with more days "
            f"than conditions, but have shape {matrix.shape}."
        )
    if not np.isfinite(matrix).all():
        raise ValueError("The moments have missing or infinite values. Drop the incomplete days.")
    return matrix


def as_weights(weights: ArrayLike, size: int) -> Array:
    matrix = np.asarray(weights, dtype=float)
    if matrix.shape != (size, size):
        raise ValueError(f"weights must be {size} by {size}, but has shape {matrix.shape}.")
    matrix = (matrix + matrix.T) / 2  # a quadratic form sees only the symmetric part
    if not is_definite(matrix):
        raise ValueError("weights must be finite and positive definite.")
    return matrix


def is_definite(matrix: Array) -> bool:
    """Judged as a correlation matrix, so that the units of its rows do not matter."""
    if not np.isfinite(matrix).all() or (matrix.diagonal() <= 0).any():
        return False
    size = np.sqrt(matrix.diagonal())
    return bool(np.linalg.eigvalsh(matrix / np.outer(size, size))[0] > SINGULAR)


def objective(moments: ArrayLike, weights: ArrayLike) -> float:
    """``Q = n mbar' W mbar``, where ``mbar`` is the mean of the n rows."""
    matrix = as_moments(moments)
    mean = matrix.mean(axis=0)
    return float(len(matrix) * mean @ as_weights(weights, len(mean)) @ mean)


def efficient_weights(moments: ArrayLike, lags: int = 0) -> Array:
    """The inverse of `volref.long_run_covariance`, for which the moments are not demeaned.

    Moments that cannot be forecast from the past are uncorrelated over time, and need no ``lags``.
    """
    covariance = long_run_covariance(as_moments(moments), lags)
    if not is_definite(covariance):
        raise ValueError(
            "The covariance of the moments is singular: one of them is zero on every day, or is "
            "a combination of the others. Drop it."
        )
    sizes = np.sqrt(np.outer(covariance.diagonal(), covariance.diagonal()))
    return np.linalg.inv(covariance / sizes) / sizes


def j_test(moments: ArrayLike, weights: ArrayLike, parameters: int) -> HypothesisTest:
    """Hansen's test: the `objective`, one degree of freedom for each overidentifying restriction.

    ``moments`` is taken at the estimate that minimises the objective for these ``weights``, and
    they must be efficient ones.
    """
    df = as_moments(moments).shape[1] - as_count(parameters, "parameters", at_least=0)
    if df < 0:
        raise ValueError(f"There are fewer moments than the {parameters} parameters.")
    if df == 0:
        raise ValueError(NOTHING_TO_TEST)
    statistic = objective(moments, weights)
    return chi_square_test("Hansen's J", "every moment has mean zero", statistic, df)
