"""Fits in which the constant is estimated, as ``C C'``, together with the weights of the recursion.

Diagonal BEKK, full BEKK and diagonal VECH need this, because for them the constant that would
target the sample covariance need not be positive definite.
"""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.linalg import block_diag, lapack

from volref.inputs import Array, Data
from volref.multivariate.inference import Influence, likelihood_influence
from volref.multivariate.likelihood import Trial, maximise
from volref.multivariate.panels import Panel, as_sample, outer
from volref.numerics.derivatives import jacobian
from volref.numerics.optimiser import Region
from volref.results.cautions import about_data

# The least diagonal entry of C, as a share of what it would be if C C' were the sample covariance.
LEAST_ROOT = 1e-3
ATTEMPTS = 6
# With six assets, diagonal VECH has 63 parameters and full BEKK 93.
MOST_ASSETS = 5


class Standardised(NamedTuple):
    """Returns less their sample means, and divided by their standard deviations, for a search."""

    panel: Panel
    mu: Array
    scale: Array
    eps: Array

    @property
    def target(self) -> Array:
        return self.eps.T @ self.eps / len(self.eps)

    @property
    def first(self) -> Array:
        """The matrix of the first day, in the units of the returns."""
        return self.target * outer(self.scale)

    def in_units(self, matrix: Array) -> pd.DataFrame:
        return pd.DataFrame(matrix * outer(self.scale), self.panel.assets, self.panel.assets)

    def notes(self) -> list[str]:
        columns = zip(self.panel.assets, (self.panel.values / self.scale).T, strict=True)
        return [f"Asset {asset}: {note}" for asset, x in columns for note in about_data(x)]


def standardise(returns: Data) -> Standardised:
    panel = as_sample(returns)
    mu, scale = panel.values.mean(axis=0), panel.values.std(axis=0)
    return Standardised(panel, mu, scale, (panel.values - mu) / scale)


def require_few_assets(data: Standardised, label: str, parameters: int) -> None:
    days, count = data.eps.shape
    if count > MOST_ASSETS or days < 5 * parameters:
        raise ValueError(
            f"{label} has {parameters} parameters for these {count} assets. It is fitted to at "
            f"most {MOST_ASSETS} assets, with at least 5 days for each parameter, and there are "
            f'{days} days. Choose fewer assets, or use fit_dcc or fit_bekk(returns, "diagonal").'
        )


@dataclass(eq=False)
class Untargeted(Trial):
    """``theta`` is the weights of the shocks, those of the last matrix, then the triangle of C.

    C is lower triangular once its rows are put in this ``order``.
    """

    theta: Array
    eps: Array
    products: Array  # eps eps', for all days but the last
    first: Array
    order: Any = field(default_factory=lambda: slice(None))
    names: ClassVar[tuple[str, str]] = ("a", "b")

    @abstractmethod
    def shaped(self, weights: Array) -> Array:
        """One set of weights, from the last axis, in the shape that the model takes."""

    @abstractmethod
    def bounds(self) -> Region:
        """The constraints on the two sets of weights."""

    def in_units(self, weights: Array, scale: Array) -> Array:
        """`shaped` weights, for returns that are ``scale`` times as large."""
        return weights

    def likelihood(self, theta: Array) -> Self:
        return replace(self, theta=theta)

    @property
    def triangle(self) -> tuple[Any, Any]:
        """The rows and the columns of C's free entries."""
        rows, columns = np.tril_indices(len(self.first))
        return np.arange(len(self.first))[self.order][rows], columns

    @property
    def pairs(self) -> int:
        """How many weights there are in each set."""
        return (len(self.theta) - len(self.triangle[0])) // 2

    def split(self, theta: Array) -> tuple[Array, Array, Array]:
        """The two sets of weights and C, from the last axis of ``theta``."""
        a, b, entries = np.split(theta, [self.pairs, 2 * self.pairs], axis=-1)
        root = np.zeros((*theta.shape[:-1], *self.first.shape))
        root[..., *self.triangle] = entries
        return self.shaped(a), self.shaped(b), root

    @cached_property
    def parts(self) -> tuple[Array, Array, Array]:
        return self.split(self.theta)

    @property
    def constant(self) -> Array:
        return self.parts[2] @ self.parts[2].T

    @property
    def least_diagonal(self) -> Array:
        return LEAST_ROOT * np.linalg.cholesky(self.first[self.order][:, self.order]).diagonal()

    def region(self) -> Region:
        rows, columns = np.tril_indices(len(self.first))
        bounds, diagonal = self.bounds(), np.eye(len(rows))[rows == columns]
        minimum = np.append(bounds.minimum, self.least_diagonal)
        return Region(block_diag(bounds.weights, diagonal), minimum)

    def at(self, weights: Array, constant: Array) -> Self:
        """The same likelihood at these two sets of ``weights``, and at this ``constant``.

        The best constant is often singular. C is then well determined only if its small diagonal
        entries come last, so the assets are put in the order of a pivoted Cholesky factor.
        """
        root, pivots, *_ = lapack.dpstrf(constant, tol=0.0, lower=True)
        pivoted = replace(self, order=pivots - 1)
        np.fill_diagonal(root, np.maximum(root.diagonal(), pivoted.least_diagonal))
        return pivoted.likelihood(np.append(weights, root[np.tril_indices(len(root))]))


class Maximum(NamedTuple):
    """Where a search ended, and whether the gradient confirms it as a maximum."""

    point: Untargeted
    converged: bool
    notes: list[str]


def fit_untargeted(
    kind: type[Untargeted], data: Standardised, starts: list[tuple[Array, Array]]
) -> Maximum:
    """The highest maximum that the ``starts`` lead to. Each is the weights and a constant."""
    origin = kind(np.empty(0), data.eps, outer(data.eps[:-1]), data.target)

    def search(weights: Array, constant: Array) -> tuple[Untargeted, bool]:
        start = origin.at(weights, constant)
        theta, converged = maximise(start, [start.theta], start.region())
        return start.likelihood(theta), converged

    ends = [search(*start) for start in starts]
    best, converged = max(ends, key=lambda end: end[0].value)
    for _ in range(ATTEMPTS - 1):
        if not converged:  # the order of the assets may no longer suit the constant
            best, converged = search(best.theta[: 2 * best.pairs], best.constant)
    rivals = [gap for end, verified in ends if verified and (gap := best.value - end.value) > 0.01]
    notes = []
    # A few starts that end far below the rest are no reason for doubt.
    if rivals and (min(rivals) < 10 or len(rivals) > len(starts) / 2):
        notes.append(
            f"The likelihood has several local maxima. This is the highest from {len(starts)} "
            f"starting points, and the next is {min(rivals):.2f} lower. A higher one may exist, "
            "and the standard errors describe only this one."
        )
    return Maximum(replace(best), converged, notes)  # a copy has no cached arrays to keep


def untargeted_influence(point: Untargeted, scale: Array) -> Influence:
    """Each day's influence on every estimate. The sample means are the earlier step."""
    point, mu = replace(point), point.eps / len(point.eps)  # as in `fit_untargeted`

    def gradient(shift: Array) -> Array:
        return replace(
            point, eps=point.eps - shift, products=outer(point.eps[:-1] - shift)
        ).gradient

    earlier = mu @ jacobian(gradient, np.zeros(len(scale)), 1e-5).T
    pairs = point.pairs if len(point.bounds().minimum) else 0
    a, b, root = point.split(likelihood_influence(point, point.region(), pairs, earlier))
    half = root @ point.parts[2].T
    weights = zip(point.names, (point.in_units(a, scale), point.in_units(b, scale)), strict=True)
    constant = (half + half.transpose(0, 2, 1)) * outer(scale)
    return {"mu": mu * scale, "constant": constant, **dict(weights)}
