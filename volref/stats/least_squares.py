"""Least squares, with standard errors that allow for a changing variance (lesson 11)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from volref.inputs import Array, Data, as_count, as_varying, check_time_order, index_of
from volref.means.regression import Regression
from volref.tables import Summarised, Table

KINDS = ("classical", "white", "newey-west")


def newey_west_lags(nobs: int) -> int:
    """Newey and West's rule of thumb, ``4 (n / 100)^(2/9)``, rounded down."""
    return int(4 * (as_count(nobs, "nobs") / 100) ** (2 / 9))


def long_run_covariance(moments: ArrayLike, lags: int) -> Array:
    """``G_0 + sum_k (1 - k / (lags + 1)) (G_k + G_k')``, where ``G_k = sum_t g[t] g[t-k]' / n``.

    ``moments`` is one series, or has a row for each day. It is taken as it is, not demeaned. The
    result is a matrix, and estimates n times the covariance of the mean of the rows.
    """
    g = np.asarray(moments, dtype=float)
    g = g[:, np.newaxis] if g.ndim == 1 else g
    if g.ndim != 2 or len(g) <= as_count(lags, "lags", at_least=0) or not np.isfinite(g).all():
        raise ValueError(f"moments must be finite, with a row for each of over {lags} days.")
    if lags:
        check_time_order(moments, "moments", strict=False)
    total = g.T @ g
    for k in range(1, lags + 1):
        lagged = g[k:].T @ g[:-k]
        total += (1 - k / (lags + 1)) * (lagged + lagged.T)
    return total / len(g)


@dataclass(frozen=True, eq=False, repr=False)
class OLSResult(Summarised):
    """``params`` has the intercept, ``mu``, and then ``b_name`` for each regressor."""

    params: pd.Series
    resid: pd.Series
    r_squared: float
    _design: Array

    def covariance(self, kind: str = "white", lags: int | None = None) -> pd.DataFrame:
        """The "classical" kind divides by n - k; "white" and "newey-west" make no correction.

        ``lags`` is for "newey-west", and defaults to `newey_west_lags`.
        """
        if kind not in KINDS:
            raise ValueError(f"kind must be one of {KINDS}, not {kind!r}.")
        x, resid = self._design, self.resid.to_numpy()
        bread, n = np.linalg.inv(x @ x.T), len(resid)
        if kind == "classical":
            matrix = bread * (resid @ resid) / (n - len(x))
        else:
            lags = 0 if kind == "white" else newey_west_lags(n) if lags is None else lags
            matrix = n * bread @ long_run_covariance((x * resid).T, lags) @ bread
        return pd.DataFrame(matrix, index=self.params.index, columns=self.params.index)

    def std_errors(self, kind: str = "white", lags: int | None = None) -> pd.Series:
        """The roots of the diagonal of `covariance`."""
        errors = np.sqrt(np.diag(self.covariance(kind, lags)))
        return pd.Series(errors, index=self.params.index, name=kind)

    def summary(self) -> Table:
        """The estimates, with all three kinds of standard error."""
        return Table({"estimate": self.params, **{kind: self.std_errors(kind) for kind in KINDS}})


def ols(y: Data, regressors: Data) -> OLSResult:
    """Regress ``y`` on an intercept and the columns of ``regressors``."""
    mean = Regression(regressors)
    values = as_varying(y, "y", at_least=len(mean.names) + 1)
    mean.check(len(values), index_of(y))
    (theta,) = mean.starts(values)
    resid = mean.residuals(theta, values)
    return OLSResult(
        pd.Series(theta, index=list(mean.names), name="estimate"),
        pd.Series(resid, index=index_of(y), name="resid"),
        float(1 - resid.var() / values.var()),
        -mean.derivatives(theta, values),
    )
