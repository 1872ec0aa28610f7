"""Choosing among fitted models by information criteria (lesson 07)."""

from collections.abc import Iterable, Mapping

import numpy as np

from volref.results.fitted import FitResult
from volref.tables import Table


def compare(results: Mapping[str, FitResult] | Iterable[FitResult], by: str = "bic") -> Table:
    """Fits to the same returns, best first by "bic" or "aic", with each one's gap to the best.

    A mapping gives the rows their names; otherwise they are named after their models.
    """
    if by not in ("aic", "bic"):
        raise ValueError(f'by must be "aic" or "bic", not {by!r}.')
    fits = list(results.values() if isinstance(results, Mapping) else results)
    if not fits or not all(isinstance(fit, FitResult) for fit in fits):
        raise ValueError("compare takes a list or a dict of one or more results of volref.fit.")
    require_same_returns(fits)
    names = list(results) if isinstance(results, Mapping) else _names(fits)
    rows = [(len(f.model.names), f.loglik, f.aic, f.bic, f.converged) for f in fits]
    table = Table(rows, index=names, columns=["k", "loglik", "aic", "bic", "converged"])
    table.insert(4, f"{by}_gap", table[by] - table[by].min())
    return Table(table.sort_values(by, kind="stable"))


def require_same_returns(fits: list[FitResult]) -> None:
    first = fits[0].returns.to_numpy()
    for fit in fits:
        if fit.nobs != len(first) or not np.allclose(fit.returns, first, rtol=1e-9, atol=0):
            raise ValueError(
                "These fits are to different returns, or in different units, so their "
                "likelihoods cannot be compared. Fit every model to the same series."
            )


def _names(fits: list[FitResult]) -> list[str]:
    """Each model's variance process, and its mean or distribution where those differ."""
    parts = [(f.model.variance.label, f.model.mean.label, f.model.dist.label) for f in fits]
    shown = [0, *(i for i in (1, 2) if len({part[i] for part in parts}) > 1)]
    return [", ".join(part[i] for i in shown) for part in parts]
