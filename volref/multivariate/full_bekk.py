"""The full BEKK model (Engle and Kroner 1995), which has volatility spillovers."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from volref.inputs import Array
from volref.multivariate.likelihood import total_density
from volref.multivariate.panels import as_square
from volref.multivariate.results import CovarianceModel, as_mean_and_constant
from volref.multivariate.untargeted import Maximum, Standardised, Untargeted, fit_untargeted
from volref.numerics.compiled import compiled
from volref.numerics.optimiser import Region

# How far each further start lies from the diagonal model, in the entries of A.
SPREADS = [0.05] * 4 + [0.15] * 4


@dataclass(frozen=True, eq=False, repr=False)
class FullBEKK(CovarianceModel):
    """BEKK with given square matrices ``A`` and ``B``::

        H[t] = constant + A eps[t-1] eps[t-1]' A' + B H[t-1] B'

    ``A[i, j]`` carries the shock of asset j to the variance of asset i. Engle and Kroner, and most
    software, put the transposes on the left, so their matrices are the transposes of these.
    ``constant`` must be positive definite, and ``mu`` holds the mean returns.
    """

    mu: Any
    constant: Any
    A: Any
    B: Any
    assets: pd.Index = field(init=False)
    symmetric = ("constant",)
    for_users = (*CovarianceModel.for_users, "persistence")

    def __post_init__(self) -> None:
        mu, constant, assets = as_mean_and_constant(self.mu, self.constant)
        a, b = as_square(self.A, "A", assets), as_square(self.B, "B", assets)
        vars(self).update(mu=mu, constant=constant, A=a, B=b, assets=assets)

    @property
    def label(self) -> str:
        return "Full BEKK"

    @property
    def means(self) -> Array:
        return self.mu

    @property
    def _transition(self) -> Array:
        """What multiplies a forecast, as one column, to give the next day's."""
        return np.kron(self.A, self.A) + np.kron(self.B, self.B)

    @property
    def persistence(self) -> float:
        """The spectral radius of ``kron(A, A) + kron(B, B)``. Stationarity needs it below one."""
        return float(np.abs(np.linalg.eigvals(self._transition)).max())

    def parameters(self) -> dict[str, Any]:
        return {"mu": self.mu, "constant": self.constant, "A": self.A, "B": self.B}

    def notes(self) -> list[str]:
        if self.persistence < 1:
            return []
        return [
            f"The persistence is {self.persistence:.4f}, so the model is not stationary: its "
            "forecasts grow without limit. Try a longer sample, or the diagonal model."
        ]

    def long_run_state(self) -> Array:
        if self.persistence >= 1:
            raise ValueError(
                f"The persistence is {self.persistence:.4f}, so there is no long-run covariance to "
                "start from. Use smaller A and B, or carry on from a fit."
            )
        level = np.linalg.solve(np.eye(self.A.size) - self._transition, self.constant.ravel())
        return level.reshape(self.A.shape)

    def recursion(self, shocks: Array, state: Array) -> tuple[Array, Array]:
        response = shocks @ self.A.T
        additions = self.constant + np.einsum("ti,tj->tij", response, response)
        path = accumulate_full(additions, self.B, state)
        return path[:-1], path[-1]

    def generate(self, draws: Array, state: Array) -> tuple[Array, Array]:
        shocks, path = np.empty_like(draws), np.empty((len(draws), *state.shape))
        for t, draw in enumerate(draws):
            path[t], shocks[t] = state, np.linalg.cholesky(state) @ draw
            response = self.A @ shocks[t]
            state = self.constant + np.outer(response, response) + self.B @ state @ self.B.T
        return shocks, path

    def expect(self, state: Array, horizon: int) -> Array:
        path = [state]
        for _ in range(horizon - 1):
            today = path[-1]
            path.append(self.constant + self.A @ today @ self.A.T + self.B @ today @ self.B.T)
        return np.array(path)


@compiled
def accumulate_full(additions: Array, memory: Array, first: Array) -> Array:
    """``path[t+1] = additions[t] + memory path[t] memory'``, with products of matrices."""
    days, count, _ = additions.shape
    path, half = np.empty((days + 1, count, count)), np.empty(count)
    for i in range(count):
        for j in range(count):
            path[0, i, j] = first[i, j]
    for t in range(days):
        for i in range(count):
            for j in range(count):
                half[j] = 0.0
                for k in range(count):
                    half[j] += memory[i, k] * path[t, k, j]
            for j in range(count):
                total = additions[t, i, j]
                for k in range(count):
                    total += half[k] * memory[j, k]
                path[t + 1, i, j] = total
    return path


class Full(Untargeted):
    """The full model's likelihood. The weights are the entries of A and of B, row by row."""

    names = ("A", "B")

    def shaped(self, weights: Array) -> Array:
        return weights.reshape(*weights.shape[:-1], *self.first.shape)

    def bounds(self) -> Region:
        # Any A and B give positive definite matrices, and stationarity is not a linear constraint.
        return Region(np.empty((0, 2 * self.first.size)), np.empty(0))

    def in_units(self, weights: Array, scale: Array) -> Array:
        return weights * np.outer(scale, 1 / scale)

    @cached_property
    def matrices(self) -> Array:
        a, b, _ = self.parts
        response = self.eps[:-1] @ a.T
        additions = self.constant + np.einsum("ti,tj->tij", response, response)
        return accumulate_full(additions, b, self.first)

    def _factors(self) -> list[tuple[Array, tuple[Any, Any]]]:
        """For A, B and C in turn: a matrix F for each day, and where the free entries are.

        A unit change in entry (i, j) adds row j of F to row i of tomorrow's H, and to its column i.
        """
        a, b, root = self.parts
        every = np.divmod(np.arange(a.size), len(a))
        by_root = np.broadcast_to(root.T, self.products.shape)
        by_a, by_b = (
            np.tensordot(x, m, (2, 1)) for x, m in [(self.products, a), (self.matrices[:-1], b)]
        )
        return [(by_a, every), (by_b, every), (by_root, self.triangle)]

    def chain(self, slopes: Array) -> Array:
        scores = []
        for factor, entries in self._factors():
            for i, j in zip(*entries, strict=True):
                additions = np.zeros_like(self.products)
                additions[:, i] = factor[:, j]
                effect = accumulate_full(additions, self.parts[1], np.zeros_like(self.first))
                scores.append(2 * np.einsum("tij,tij->t", slopes, effect))
        return np.column_stack(scores)

    @cached_property
    def gradient(self) -> Array:
        """The sum of the scores, by one recursion backwards and not one for each parameter."""
        memory, nothing = self.parts[1].T.copy(), np.zeros_like(self.first)
        total = accumulate_full(self.slopes()[:0:-1].copy(), memory, nothing)[:0:-1]
        sums = [(np.tensordot(total, f, ([0, 2], [0, 2])), at) for f, at in self._factors()]
        return 2 * np.concatenate([matrix[at] for matrix, at in sums])


def fit_full(data: Standardised, diagonal: Untargeted) -> Maximum:
    """Search from the ``diagonal`` model's estimates, and from points scattered around them."""
    centre = np.array([np.diag(np.sqrt(x)) for x in diagonal.parts[:2]])
    starts = [(centre, diagonal.constant)]
    rng = np.random.default_rng(0)  # the same data must always give the same fit
    for spread in SPREADS:
        a, b = centre + spread * rng.standard_normal(centre.shape) * [[[1.0]], [[0.5]]]
        b *= min(1, 0.97 / np.abs(np.linalg.eigvals(b)).max())  # or H would overflow
        starts.append((np.array([a, b]), diagonal.constant + 0.01 * data.target))
    point, converged, notes = fit_untargeted(Full, data, starts)
    # With no dynamics A and B are not identified, so the chi-square is only a rough guide.
    constant = total_density(data.eps, np.tile(data.target, (len(data.eps), 1, 1)))
    if 2 * (point.value - constant) < special.chdtri(centre.size, 0.001):
        notes.append("There is little sign that the covariances move, so A and B mean little.")
    signs = [np.copysign(1.0, np.trace(x)) for x in point.split(point.theta)[:2]]
    weights, root = np.split(point.theta, [centre.size])
    theta = np.append(np.repeat(signs, point.pairs) * weights, root)
    return Maximum(point.likelihood(theta), converged, notes)
