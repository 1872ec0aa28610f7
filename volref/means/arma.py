"""An ARMA mean (lesson 11)::

    r[t] - mu = sum_i ar_i (r[t-i] - mu) + sum_j ma_j eps[t-j] + eps[t]

``mu`` is the unconditional mean, not an intercept. Before the sample, returns are at ``mu`` and
shocks are zero, so every observation counts and likelihoods compare with a constant mean's.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from volref.inputs import Array, Data, Params, as_count, as_params, as_returns, like
from volref.means.base import Mean
from volref.numerics.compiled import compiled
from volref.numerics.constraints import MAX_PERSISTENCE, Constraint
from volref.variance.base import lag_names


@compiled
def arma_filter(x: Array, own: Array, other: Array) -> Array:
    """``y[t] = x[t] + sum_i own_i x[t-i] + sum_j other_j y[t-j]``, from rest."""
    y = x.copy()
    for t in range(len(x)):
        for i in range(min(len(own), t)):
            y[t] += own[i] * x[t - 1 - i]
        for j in range(min(len(other), t)):
            y[t] += other[j] * y[t - 1 - j]
    return y


@dataclass(frozen=True, kw_only=True)
class ARMA(Mean):
    """A mean with ``ar`` past returns and ``ma`` past shocks."""

    ar: int = 1
    ma: int = 0

    for_users = (*Mean.for_users, "shocks")

    def __post_init__(self) -> None:
        as_count(self.ar, "ar", at_least=0)
        as_count(self.ma, "ma", at_least=0)

    @property
    def label(self) -> str:
        return f"ARMA({self.ar},{self.ma}) mean" if self.ma else f"AR({self.ar}) mean"

    @cached_property
    def names(self) -> tuple[str, ...]:
        return ("mu", *lag_names(ar=self.ar, ma=self.ma))

    @property
    def arma_terms(self) -> int:
        return self.ar + self.ma

    def shocks(self, params: Params, returns: Data) -> Any:
        """The shocks that these parameters leave in the returns."""
        if isinstance(params, Mapping | pd.Series):  # perhaps a fit's, with the variance's too
            params = {k: v for k, v in params.items() if re.fullmatch(r"mu|(ar|ma)\d+", str(k))}
        theta = as_params(params, self.names, self.label)
        return like(self.residuals(theta, as_returns(returns)), returns)

    def _split(self, theta: Array) -> tuple[float, Array, Array]:
        return theta[0], theta[1 : 1 + self.ar], theta[1 + self.ar :]

    def starts(self, returns: Array) -> list[Array]:
        # With both kinds of term, the likelihood has a ridge along ar = -ma, and a local maximum
        # can lie at either end of it.
        found = []
        for root in [0.0, 0.7, -0.7, 0.95] if self.ar and self.ma else [0.0]:
            theta = np.zeros(len(self.names))
            theta[0] = returns.mean()
            if root:
                theta[1], theta[1 + self.ar] = root, 0.01 - root
            found.append(theta)
        return found

    def residuals(self, theta: Array, returns: Array) -> Array:
        mu, ar, ma = self._split(theta)
        return arma_filter(returns - mu, -ar, -ma)

    def derivatives(self, theta: Array, returns: Array) -> Array:
        mu, ar, ma = self._split(theta)
        rows, none = np.zeros((len(theta), len(returns))), np.empty(0)
        rows[0] = arma_filter(np.full(len(returns), -1.0), -ar, -ma)
        row = 1
        for series, lags in [(returns - mu, self.ar), (self.residuals(theta, returns), self.ma)]:
            effect = arma_filter(-series, none, -ma)
            for lag in range(1, lags + 1):
                rows[row, lag:] = effect[:-lag]
                row += 1
        return rows

    def generate(self, theta: Array, shocks: Array, variance: Array, returns: Array) -> Array:
        mu, ar, ma = self._split(theta)
        # The equation is linear: what the past alone would give, plus each path's own shocks.
        quiet = np.concatenate([self.residuals(theta, returns), np.zeros(shocks.shape[1])])
        inherited = mu + arma_filter(quiet, ma.copy(), ar.copy())[len(returns) :]
        return inherited + np.array([arma_filter(row, ma.copy(), ar.copy()) for row in shocks])

    def responses(self, theta: Array, days: int) -> Array:
        _, ar, ma = self._split(theta)
        return arma_filter(np.eye(1, days)[0], ma.copy(), ar.copy())

    def rescale(self, theta: Array, scale: float) -> Array:
        return np.concatenate([theta[:1] * scale, theta[1:]])

    def constraints(self) -> list[Constraint]:
        """No root at 1 or -1, and a last coefficient below one: exact for up to two lags."""
        found = []
        for kind, lags, sign in [("ar", self.ar, -1.0), ("ma", self.ma, 1.0)]:
            note = f"The {kind.upper()} part of the mean is on its bound: it has a unit root."
            for x in (1.0, -1.0) if lags else ():
                at_x = {f"{kind}{lag}": sign * x**lag for lag in range(1, lags + 1)}
                found.append(Constraint(at_x, -MAX_PERSISTENCE, note))
                if lags > 1:
                    found.append(Constraint({f"{kind}{lags}": x}, -MAX_PERSISTENCE, note))
        return found
