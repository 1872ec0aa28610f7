"""The diagonal VECH model (Bollerslev, Engle and Wooldridge 1988), and its estimation."""

from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from volref.inputs import Array, Data, position
from volref.multivariate.bekk import fit_diagonal
from volref.multivariate.likelihood import stationary
from volref.multivariate.panels import Panel, as_matrix, outer
from volref.multivariate.results import (
    CovarianceFit,
    Covariances,
    Entrywise,
    about_weights,
    as_mean_and_constant,
    as_weights,
    finished,
)
from volref.multivariate.untargeted import (
    Untargeted,
    fit_untargeted,
    require_few_assets,
    standardise,
    untargeted_influence,
)
from volref.multivariate.vech import accumulate, parameter_counts
from volref.numerics.optimiser import Region

# Further starts, as the (a, b) of every entry: a long memory and a shorter one.
STARTS = [(0.02, 0.97), (0.08, 0.85)]


@dataclass(frozen=True, eq=False, repr=False)
class DiagonalVECH(Entrywise):
    """Diagonal VECH with given symmetric matrices. Each entry of H is a GARCH(1,1) of its own::

        h[i,j,t] = constant[i,j] + a[i,j] eps[i,t-1] eps[j,t-1] + b[i,j] h[i,j,t-1]

    ``constant`` is positive definite. No a or b is negative, and each ``a + b`` is below one. Every
    H is positive definite if ``a`` and ``b`` are positive semidefinite (Schur's product theorem).
    Otherwise some may not be, and a filter, forecast or simulation that meets one raises an error.
    """

    mu: Any
    constant: Any
    a: Any
    b: Any
    assets: pd.Index = field(init=False)
    symmetric = ("constant", "a", "b")

    def __post_init__(self) -> None:
        mu, constant, assets = as_mean_and_constant(self.mu, self.constant)
        a, b = as_matrix(self.a, "a", assets), as_matrix(self.b, "b", assets)
        as_weights(a.ravel(), b.ravel(), a.size)
        vars(self).update(mu=mu, constant=constant, a=a, b=b, assets=assets)

    @property
    def label(self) -> str:
        return "Diagonal VECH"

    @property
    def _news(self) -> Array:
        return self.a

    @property
    def _memory(self) -> Array:
        return self.b

    def run(self, panel: Panel, state: Array) -> Covariances:
        result = super().run(panel, state)
        _require_definite(result._matrices, "the returns", panel.days)
        return result

    def generate(self, draws: Array, state: Array) -> tuple[Array, Array]:
        shocks, matrices = super().generate(draws, state)
        return shocks, _require_definite(matrices, "the simulation")

    def expect(self, state: Array, horizon: int) -> Array:
        return _require_definite(super().expect(state, horizon), "the forecast")


def _require_definite(matrices: Array, where: str, days: pd.Index | None = None) -> Array:
    failed = np.linalg.eigvalsh(np.nan_to_num(matrices))[:, 0] <= 0
    if failed.any():
        raise ValueError(
            f"At {position(int(failed.argmax()), days)} of {where}, this diagonal VECH gives a "
            "matrix that is not positive definite, so some portfolio would have a negative "
            "variance. BEKK and DCC never do. To see the matrices anyway, use diagonal_vech."
        )
    return matrices


class Vech(Untargeted):
    """The model's likelihood. The weights are the lower triangles of a and of b."""

    def shaped(self, weights: Array) -> Array:
        rows, columns = np.tril_indices(len(self.first))
        matrix = np.empty((*weights.shape[:-1], *self.first.shape))
        matrix[..., rows, columns] = matrix[..., columns, rows] = weights
        return matrix

    def bounds(self) -> Region:
        return stationary(self.pairs)

    @cached_property
    def matrices(self) -> Array:
        a, b, _ = self.parts
        return accumulate(self.constant + a * self.products, b, self.first)

    def chain(self, slopes: Array) -> Array:
        (_, b, root), (rows, columns) = self.parts, np.tril_indices(len(self.first))

        def effect(additions: Array) -> Array:
            return slopes * accumulate(additions, b, np.zeros_like(b))

        copies = np.where(rows == columns, 1, 2)  # an entry off the diagonal has a mirror image
        by_a, by_b = (
            copies * effect(x)[:, rows, columns] for x in (self.products, self.matrices[:-1])
        )
        by_root = effect(np.ones_like(self.products)) @ (2 * root)
        return np.column_stack([by_a, by_b, by_root[:, *self.triangle]])


def fit_diagonal_vech(returns: Data) -> CovarianceFit:
    """Estimate `DiagonalVECH` for up to five assets, by the normal likelihood.

    The means and the first matrix are those of `fit_bekk`. One start of the search is diagonal
    BEKK, which this model nests. The matrices of the sample are kept positive definite, and a note
    says if the estimates do not guarantee that for other days.
    """
    data = standardise(returns)
    count = len(data.mu)
    require_few_assets(data, "Diagonal VECH", parameter_counts(count)["diagonal VECH"])
    nested, lower = fit_diagonal(data).point, np.tril_indices(count)
    starts = [(np.array([outer(np.sqrt(x))[lower] for x in nested.parts[:2]]), nested.constant)]
    starts += [(np.repeat(x, len(lower[0])), (1 - sum(x)) * data.target) for x in STARTS]
    point, converged, notes = fit_untargeted(Vech, data, starts)
    a, b, _ = point.parts
    notes += about_weights(a, b)
    if np.linalg.eigvalsh([a, b]).min() < -1e-10:
        notes.append(
            "The matrix a or b has a negative eigenvalue, so a covariance matrix after the sample "
            "may not be positive definite. If one is not, you will get an error."
        )
    model = DiagonalVECH(data.mu, data.in_units(point.constant), a, b)
    influence = partial(untargeted_influence, point, data.scale)
    return finished(model, data.panel, data.first, converged, notes + data.notes(), influence)
