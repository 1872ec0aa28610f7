"""GJR-GARCH (Glosten, Jagannathan and Runkle 1993)::

    s2[t] = omega + sum_i (alpha_i + gamma_i [eps[t-i] < 0]) eps[t-i]^2 + sum_j beta_j s2[t-j]

A fall counts ``gamma`` more than a rise of the same size. The persistence is
``alpha + gamma E(z^2 [z < 0]) + beta``, and that expectation is one half if z is symmetric. The
loop is in `volref.variance.garch`.
"""

from functools import cached_property

import numpy as np

from volref.distributions import Innovations
from volref.inputs import Array
from volref.numerics.compiled import compiled
from volref.numerics.constraints import Constraint, falls_not_negative, not_negative
from volref.variance.base import lag_names
from volref.variance.garch import GARCH


class GJR(GARCH):
    """GARCH with a second coefficient, ``gamma``, on each squared shock that was a fall."""

    expected_news = np.array([1.0, 0.5])

    @cached_property
    def names(self) -> tuple[str, ...]:
        lags = lag_names(alpha=self.arch_lags, gamma=self.arch_lags, beta=self.garch_lags)
        return ("omega", *lags)

    def news(self, eps: Array) -> Array:
        return _shocks_and_falls(eps) ** 2

    def expected_news_under(self, dist: Innovations) -> Array:
        return np.array([1.0, dist.fall_share()])

    def mean_news(self, eps: Array) -> Array:
        return np.einsum("kt,t->k", _shocks_and_falls(eps), eps) / len(eps)

    def news_slope(self, eps: Array) -> Array:
        return 2 * _shocks_and_falls(eps)

    def signs(self) -> list[Constraint]:
        falls = map(falls_not_negative, range(1, self.arch_lags + 1))
        return [*map(not_negative, lag_names(alpha=self.arch_lags, beta=self.garch_lags)), *falls]

    def _share_news(self, alpha: Array) -> Array:
        return np.concatenate([alpha / 2, alpha])


@compiled
def _shocks_and_falls(eps: Array) -> Array:
    both = np.empty((2, len(eps)))
    for t in range(len(eps)):
        both[0, t], both[1, t] = eps[t], min(eps[t], 0.0)
    return both
