"""BEKK (Engle and Kroner 1995), in its scalar and diagonal forms."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import block_diag, lapack

from volref.inputs import Array, Data, as_array
from volref.multivariate.likelihood import Trial, fit_targeted, maximise, stationary
from volref.multivariate.panels import as_matrix, as_sample, assets_of, outer, require_assets
from volref.multivariate.results import (
    CovarianceFit,
    CovarianceModel,
    about_weights,
    as_weights,
    finished,
)
from volref.multivariate.vech import accumulate, generate
from volref.numerics.optimiser import Region
from volref.results.cautions import about_data
from volref.tables import Table

# The least diagonal entry of C, as a share of what it would be if C C' were the sample covariance.
LEAST_ROOT = 1e-3
ATTEMPTS = 6


@dataclass(frozen=True, eq=False, repr=False)
class BEKK(CovarianceModel):
    """BEKK with given parameters::

        H[t] = constant + A eps[t-1] eps[t-1]' A' + B H[t-1] B'

    A and B are diagonal, and hold the *roots* of ``a`` and ``b``, so that each variance is a
    GARCH(1,1) whose alpha is a and whose beta is b. Two numbers give the scalar model, and two
    arrays, with a value for each asset, the diagonal one. ``constant`` is the textbooks' C C',
    and must be positive definite. ``mu`` holds the mean returns.
    """

    mu: Any
    constant: Any
    a: Any
    b: Any
    assets: pd.Index = field(init=False)

    def __post_init__(self) -> None:
        mu = as_array(self.mu, "mu", at_least=2)
        constant = as_matrix(self.constant, "constant", pd.RangeIndex(len(mu)), definite=True)
        assets = assets_of(self.constant, len(mu))
        if isinstance(self.mu, pd.Series):
            require_assets(self.mu.index, assets, "mu")
        a, b = as_weights(self.a, self.b, len(mu))
        vars(self).update(mu=mu, constant=constant, a=a, b=b, assets=assets)

    @property
    def label(self) -> str:
        return "Diagonal BEKK" if np.ndim(self.a) else "Scalar BEKK"

    @property
    def means(self) -> Array:
        return self.mu

    @property
    def _news(self) -> Array:
        return outer(np.sqrt(self.a * np.ones(len(self.mu))))

    @property
    def _memory(self) -> Array:
        return outer(np.sqrt(self.b * np.ones(len(self.mu))))

    def table(self) -> Table:
        columns = {"mu": self.mu, "constant": self.constant.diagonal(), "a": self.a, "b": self.b}
        return Table(columns, index=self.assets)

    def long_run_state(self) -> Array:
        return self.constant / (1 - self._news - self._memory)

    def recursion(self, shocks: Array, state: Array) -> tuple[Array, Array]:
        path = accumulate(self.constant + self._news * outer(shocks), self._memory, state)
        return path[:-1], path[-1]

    def generate(self, draws: Array, state: Array) -> tuple[Array, Array]:
        return generate(draws, self.constant, self._news, self._memory, state, False)

    def expect(self, state: Array, horizon: int) -> Array:
        constants = np.tile(self.constant, (horizon - 1, 1, 1))
        return accumulate(constants, self._news + self._memory, state)


@dataclass(eq=False)
class Diagonal(Trial):
    """The diagonal model's likelihood. ``theta`` is a, then b, then the lower triangle of C."""

    theta: Array
    eps: Array
    products: Array  # eps eps', for all days but the last
    first: Array

    def likelihood(self, theta: Array) -> "Diagonal":
        return Diagonal(theta, self.eps, self.products, self.first)

    @cached_property
    def parts(self) -> tuple[Array, Array, Array]:
        count = len(self.first)
        a, b, triangle = np.split(self.theta, [count, 2 * count])
        root = np.zeros((count, count))
        root[np.tril_indices(count)] = triangle
        return a, b, root

    @cached_property
    def matrices(self) -> Array:
        a, b, root = self.parts
        additions = root @ root.T + outer(np.sqrt(a)) * self.products
        return accumulate(additions, outer(np.sqrt(b)), self.first)

    def chain(self, slopes: Array) -> Array:
        a, b, root = self.parts

        def effect(additions: Array) -> Array:
            return slopes * accumulate(additions, outer(np.sqrt(b)), np.zeros_like(root))

        # Entry (i, j) has the weight sqrt(a[i] a[j]), and its mirror image has it too.
        by_a = effect(self.products) @ np.sqrt(a) / np.sqrt(a)
        by_b = effect(self.matrices[:-1]) @ np.sqrt(b) / np.sqrt(b)
        by_root = effect(np.ones_like(self.products)) @ (2 * root)
        return np.column_stack([by_a, by_b, by_root[:, *np.tril_indices(len(root))]])


def fit_bekk(returns: Data, kind: str = "scalar") -> CovarianceFit:
    """Estimate a "scalar" or a "diagonal" `BEKK` by the normal likelihood.

    The means are the sample means, and the first matrix is the sample covariance S (divisor n).
    The scalar model targets S, so its constant is ``(1 - a - b) S``. In the diagonal model the
    constant that targets S need not be positive definite, so C is estimated with a and b.
    """
    if kind not in ("scalar", "diagonal"):
        raise ValueError(f'kind must be "scalar" or "diagonal", not {kind!r}.')
    panel = as_sample(returns)
    mu, scale = panel.values.mean(axis=0), panel.values.std(axis=0)
    eps = (panel.values - mu) / scale
    target = eps.T @ eps / len(eps)
    a: Any
    b: Any
    a, b, converged = fit_targeted(eps, target, normalise=False)
    constant = (1 - a - b) * target
    if kind == "diagonal":
        a, b, constant, converged = _fit_diagonal(eps, target, a, b)
    notes = about_weights(a, b)
    for asset, column in zip(panel.assets, (panel.values / scale).T, strict=True):
        notes += [f"Asset {asset}: {note}" for note in about_data(column)]
    model = BEKK(mu, pd.DataFrame(constant * outer(scale), panel.assets, panel.assets), a, b)
    return finished(model, panel, target * outer(scale), converged, notes)


def _fit_diagonal(
    eps: Array, target: Array, a: float, b: float
) -> tuple[Array, Array, Array, bool]:
    """Climb from the scalar model's estimates, kept clear of the bounds."""
    count, pair = len(target), np.maximum([a, b], 0.002)
    pair *= min(1, 0.9995 / pair.sum())
    weights, constant = np.outer(pair, np.ones(count)), (1 - pair.sum()) * target
    rows, columns = np.tril_indices(count)
    bounds = stationary(count, least=1e-8)  # a root has no derivative at zero
    walls = block_diag(bounds.weights, np.eye(len(rows))[rows == columns])
    for _ in range(ATTEMPTS):
        # The best constant is often singular. C is then well determined only if its small diagonal
        # entries come last, so each attempt puts the assets in the order of a pivoted factor.
        root, pivots, *_ = lapack.dpstrf(constant, tol=0.0, lower=True)
        order = pivots - 1
        block, shocks = np.ix_(order, order), eps[:, order]
        least = LEAST_ROOT * np.linalg.cholesky(target[block]).diagonal()
        np.fill_diagonal(root, np.maximum(root.diagonal(), least))
        start = np.append(weights[:, order], root[rows, columns])
        origin = Diagonal(start, shocks, outer(shocks[:-1]), target[block])
        theta, converged = maximise(
            origin, [start], Region(walls, np.append(bounds.minimum, least))
        )
        weights[0, order], weights[1, order], root = origin.likelihood(theta).parts
        constant[block] = root @ root.T
        if converged:
            break
    return weights[0], weights[1], constant, converged
