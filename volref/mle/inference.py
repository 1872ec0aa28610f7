"""The uncertainty of estimates (lessons 04 and 08).

With ``A`` minus the Hessian and ``B`` the sum of the outer products of the daily scores, the
covariance of the estimates is ``inv(A)`` ("hessian"), ``inv(B)`` ("opg") or ``inv(A) B inv(A)``
("robust"). Only the last is right when the innovations do not have the assumed distribution.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from volref.inputs import Array, as_between, as_count
from volref.numerics.optimiser import Objective
from volref.variance.base import half_life

KINDS = ("robust", "hessian", "opg")


class Interval(NamedTuple):
    """An estimate and its confidence interval."""

    estimate: float
    lower: float
    upper: float


@np.errstate(all="ignore")
def hessian(point: Objective) -> Array:
    """The Hessian of the log-likelihood, by differences of its exact gradient."""
    columns = []
    for move in np.diag(1e-5 / np.sqrt(point.information().diagonal())):
        # EGARCH's gradient jumps where a shock is zero. A jump spoils at most one of three
        # neighbouring differences, so their median is safe; elsewhere it is the central one.
        gradients = [point.likelihood(point.theta + k * move).gradient for k in (-3, -1, 1, 3)]
        columns.append(np.median(np.diff(gradients, axis=0), axis=0) / (2 * move.sum()))
    matrix = np.array(columns)
    return (matrix + matrix.T) / 2


def covariance(hessian: Array, scores: Array, kind: str) -> Array:
    """One of the three `KINDS`, from scores with a row for each parameter. NaN if it fails."""
    if kind not in KINDS:
        raise ValueError(f"kind must be one of {KINDS}, not {kind!r}.")
    outer = scores @ scores.T
    inverse = _inverse(outer if kind == "opg" else -hessian)
    return inverse @ outer @ inverse if kind == "robust" else inverse


def sandwich_errors(hessian: ArrayLike, scores: ArrayLike) -> Array:
    """Robust standard errors, from a log-likelihood's Hessian and its scores (a row a day)."""
    second, first = np.asarray(hessian, dtype=float), np.asarray(scores, dtype=float)
    if first.ndim != 2 or second.shape != (first.shape[1],) * 2:
        raise ValueError(
            f"For k parameters, hessian is k by k and scores is days by k, not {second.shape} "
            f"and {first.shape}."
        )
    errors = np.sqrt(covariance(second, first.T, "robust").diagonal())
    if np.isnan(errors).any():
        raise ValueError("hessian must be negative definite, as at a maximum, and scores finite.")
    return errors


def _inverse(matrix: Array) -> Array:
    if np.isfinite(matrix).all() and (matrix.diagonal() > 0).all():
        units = np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))
        if (np.linalg.eigvalsh(matrix / units) > 1e-10).all():
            return np.linalg.inv(matrix / units) / units
    return np.full(matrix.shape, np.nan)


def half_life_interval(rate: float, std_error: float, level: float = 0.95) -> Interval:
    """The half-lives at an estimated rate of decay and at the two ends of its normal interval."""
    if not std_error >= 0:
        raise ValueError(f"std_error must be zero or more, not {std_error!r}.")
    margin = critical_value(level) * std_error
    return Interval(half_life(rate), half_life(max(rate - margin, 0.0)), half_life(rate + margin))


def information_criteria(loglik: float, k: int, nobs: int) -> tuple[float, float]:
    """AIC, ``-2 loglik + 2 k``, and BIC, ``-2 loglik + k ln(nobs)``, for k parameters."""
    k, nobs = as_count(k, "k", at_least=0), as_count(nobs, "nobs")
    return float(-2 * loglik + 2 * k), float(-2 * loglik + k * np.log(nobs))


def critical_value(level: float) -> float:
    """How many standard errors wide each half of a normal confidence interval is."""
    return float(special.ndtri(0.5 + as_between(level, "level", 0, 1) / 2))
