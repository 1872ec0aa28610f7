"""BEKK (Engle and Kroner 1995) in its scalar and diagonal forms, and the fit of all three."""

from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from volref.inputs import Array, Data
from volref.multivariate.full_bekk import FullBEKK, fit_full
from volref.multivariate.inference import Influence, targeted_influence
from volref.multivariate.likelihood import fit_targeted, stationary
from volref.multivariate.panels import outer
from volref.multivariate.results import (
    CovarianceFit,
    CovarianceModel,
    Entrywise,
    about_weights,
    as_mean_and_constant,
    as_weights,
    finished,
)
from volref.multivariate.untargeted import ATTEMPTS as ATTEMPTS  # published under this module
from volref.multivariate.untargeted import LEAST_ROOT as LEAST_ROOT
from volref.multivariate.untargeted import (
    Maximum,
    Standardised,
    Untargeted,
    fit_untargeted,
    require_few_assets,
    standardise,
    untargeted_influence,
)
from volref.multivariate.vech import accumulate, parameter_counts
from volref.numerics.optimiser import Region
from volref.tables import Table


@dataclass(frozen=True, eq=False, repr=False)
class BEKK(Entrywise):
    """BEKK with given parameters::

        H[t] = constant + A eps[t-1] eps[t-1]' A' + B H[t-1] B'

    A and B are diagonal, and hold the *roots* of ``a`` and ``b``, so that each variance is a
    GARCH(1,1) whose alpha is a and whose beta is b. Two numbers give the scalar model, and two
    arrays, with a value for each asset, the diagonal one. ``constant`` is the textbooks' C C',
    and must be positive definite. ``mu`` holds the mean returns. For any A and B, see `FullBEKK`.
    """

    mu: Any
    constant: Any
    a: Any
    b: Any
    assets: pd.Index = field(init=False)
    symmetric = ("constant",)

    def __post_init__(self) -> None:
        mu, constant, assets = as_mean_and_constant(self.mu, self.constant)
        a, b = as_weights(self.a, self.b, len(mu))
        vars(self).update(mu=mu, constant=constant, a=a, b=b, assets=assets)

    @property
    def label(self) -> str:
        return "Diagonal BEKK" if np.ndim(self.a) else "Scalar BEKK"

    @property
    def _news(self) -> Array:
        return outer(np.sqrt(self.a * np.ones(len(self.mu))))

    @property
    def _memory(self) -> Array:
        return outer(np.sqrt(self.b * np.ones(len(self.mu))))

    def layout(self, values: dict[str, Any]) -> Table:
        return Table(values | {"constant": values["constant"].diagonal()}, index=self.assets)


class Diagonal(Untargeted):
    """The diagonal model's likelihood. The weights are each asset's a, and then its b."""

    def shaped(self, weights: Array) -> Array:
        return weights

    def bounds(self) -> Region:
        return stationary(len(self.first), least=1e-8)  # a root has no derivative at zero

    @cached_property
    def matrices(self) -> Array:
        a, b, _ = self.parts
        additions = self.constant + outer(np.sqrt(a)) * self.products
        return accumulate(additions, outer(np.sqrt(b)), self.first)

    def chain(self, slopes: Array) -> Array:
        a, b, root = self.parts

        def effect(additions: Array) -> Array:
            return slopes * accumulate(additions, outer(np.sqrt(b)), np.zeros_like(root))

        # Entry (i, j) has the weight sqrt(a[i] a[j]), and its mirror image has it too.
        by_a = effect(self.products) @ np.sqrt(a) / np.sqrt(a)
        by_b = effect(self.matrices[:-1]) @ np.sqrt(b) / np.sqrt(b)
        by_root = effect(np.ones_like(self.products)) @ (2 * root)
        return np.column_stack([by_a, by_b, by_root[:, *self.triangle]])


def fit_bekk(returns: Data, kind: str = "scalar") -> CovarianceFit:
    """Estimate a "scalar" or "diagonal" `BEKK`, or a "full" `FullBEKK`, by the normal likelihood.

    The means are the sample means, and the first matrix is the sample covariance S (divisor n).
    The scalar model targets S, so its constant is ``(1 - a - b) S``. In the others the constant
    that targets S need not be positive definite, so C is estimated with the rest.

    The full model takes up to five assets. Its likelihood often has several maxima, so the search
    has nine starts. It is not constrained to be stationary. The notes tell of both. Changing the
    sign of A or of B does not change the model, so each is given a positive trace.
    """
    if kind not in ("scalar", "diagonal", "full"):
        raise ValueError(f'kind must be "scalar", "diagonal" or "full", not {kind!r}.')
    data = standardise(returns)
    model: CovarianceModel
    if kind == "scalar":
        a, b, converged = fit_targeted(data.eps, data.target, normalise=False)
        model = BEKK(data.mu, data.in_units((1 - a - b) * data.target), a, b)
        notes, influence = about_weights(a, b), partial(_scalar_influence, data, a, b)
    elif kind == "diagonal":
        point, converged, _ = fit_diagonal(data)
        model = BEKK(data.mu, data.in_units(point.constant), *point.parts[:2])
        notes, influence = (
            about_weights(*point.parts[:2]),
            partial(untargeted_influence, point, data.scale),
        )
    else:
        require_few_assets(data, "Full BEKK", parameter_counts(len(data.mu))["BEKK"])
        point, converged, notes = fit_full(data, fit_diagonal(data).point)
        weights = (point.in_units(x, data.scale) for x in point.parts[:2])
        model = FullBEKK(data.mu, data.in_units(point.constant), *weights)
        notes, influence = notes + model.notes(), partial(untargeted_influence, point, data.scale)
    return finished(model, data.panel, data.first, converged, notes + data.notes(), influence)


def fit_diagonal(data: Standardised) -> Maximum:
    """Search from the scalar model's estimates, kept clear of the bounds."""
    pair = np.maximum(fit_targeted(data.eps, data.target, normalise=False)[:2], 0.002)
    pair *= min(1, 0.9995 / pair.sum())
    weights = np.repeat(pair, len(data.mu))
    return fit_untargeted(Diagonal, data, [(weights, (1 - pair.sum()) * data.target)])


def _scalar_influence(data: Standardised, a: float, b: float) -> Influence:
    mu = data.eps / len(data.eps)
    first_step = [(-np.ones((len(mu), 1)), column[:, np.newaxis]) for column in mu.T]
    target, on_a, on_b = targeted_influence(data.eps, data.target, a, b, False, first_step)
    constant = (1 - a - b) * target - np.multiply.outer(on_a + on_b, data.target)
    return {"mu": mu * data.scale, "constant": constant * outer(data.scale), "a": on_a, "b": on_b}
