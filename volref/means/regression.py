"""A regression mean (lesson 11)::

    r[t] = mu + sum_k b_k x[t, k] + eps[t]

Fitted with a variance that moves, this is weighted least squares with the weights estimated too.
"""

import copy

import numpy as np
import pandas as pd

from volref.inputs import Array, Data, as_array, index_of, match_names, require_same_dates
from volref.means.base import Mean, NotAvailable


def as_regressors(regressors: Data) -> tuple[list[str], Array]:
    """Their names, and a row of values for each."""
    if isinstance(regressors, pd.Series):
        regressors = regressors.to_frame("x" if regressors.name is None else regressors.name)
    if not isinstance(regressors, pd.DataFrame):
        if np.ndim(regressors) not in (1, 2):
            raise ValueError("regressors must be one series, or a table with a column for each.")
        regressors = pd.DataFrame(regressors).rename(columns=lambda at: f"x{at + 1}")
    names = [str(name) for name in regressors.columns]
    if not names or len(set(names)) < len(names):
        raise ValueError("regressors must have at least one column, and no two of the same name.")
    columns = regressors.items()
    return names, np.array([as_array(x, f"the regressor {k}", allow_bool=True) for k, x in columns])


def regressors_by_name(regressors: Data, names: list[str]) -> Array:
    """A row of values for each of ``names``. Other columns are passed over."""
    if isinstance(regressors, pd.DataFrame) and set(names) <= set(map(str, regressors.columns)):
        regressors = regressors.loc[:, [str(column) in names for column in regressors.columns]]
    given, rows = as_regressors(regressors)
    labelled = isinstance(regressors, pd.Series | pd.DataFrame)
    return rows[match_names(given if labelled else range(len(rows)), names, "regressors")]


def with_intercept(rows: Array) -> Array:
    """The regressors under a row of ones, provided that none repeats the others."""
    design = np.vstack([np.ones(rows.shape[1]), rows])
    sizes = np.abs(design).max(axis=1, keepdims=True)
    if not sizes.all() or np.linalg.matrix_rank(design / sizes, tol=1e-9) < len(design):
        raise ValueError(
            "A regressor is constant, or a combination of the others. Drop it; the intercept is "
            "there already."
        )
    return design


class Regression(Mean):
    """A mean with an intercept, ``mu``, and a slope ``b_name`` for each column of ``regressors``.

    Row t explains return t, so a predictor must be lagged first. A forecast of the variance needs
    no future regressors; one of the returns takes them as ``forecast(regressors=...)``.
    """

    label = "regression mean"

    def __init__(self, regressors: Data) -> None:
        self._columns, rows = as_regressors(regressors)
        self._index, self._design = index_of(regressors), with_intercept(rows)

    def __repr__(self) -> str:
        return f"Regression({', '.join(self._columns)})"

    @property
    def names(self) -> tuple[str, ...]:
        return ("mu", *(f"b_{name}" for name in self._columns))

    def check(self, days: int, index: pd.Index | None) -> None:
        returns = range(days) if index is None else index
        rows = range(self._design.shape[1]) if self._index is None else self._index
        require_same_dates(returns, rows, ("returns", "regressors"))

    def starts(self, returns: Array) -> list[Array]:
        sizes = np.abs(self._design).max(axis=1)
        return [np.linalg.lstsq(self._design.T / sizes, returns)[0] / sizes]

    def residuals(self, theta: Array, returns: Array) -> Array:
        return returns - theta @ self._design

    def derivatives(self, theta: Array, returns: Array) -> Array:
        return -self._design

    def generate(self, theta: Array, shocks: Array, variance: Array, returns: Array) -> Array:
        if np.isnan(self._design).any():
            raise NotAvailable("Future returns depend on future regressors: give regressors=.")
        self.check(shocks.shape[1], None)
        return theta @ self._design + shocks

    def ahead(self, regressors: Data | None, days: int) -> "Regression":
        rows = np.full((len(self._columns), days), np.nan)
        if regressors is not None:
            given = regressors_by_name(regressors, self._columns)
            if given.shape != rows.shape:
                raise ValueError(f"regressors must have {days} row(s) and {len(rows)} column(s).")
            rows = given
        later = copy.copy(self)
        later._index, later._design = None, np.vstack([np.ones(days), rows])
        return later
