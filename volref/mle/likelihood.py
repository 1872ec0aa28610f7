"""The log-likelihood and its derivatives (lesson 04)::

    l[t] = ln f(z[t]) - ln(s2[t]) / 2,        z[t] = eps[t] / s[t]

Every observation counts, and no constant is dropped.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from volref.distributions import Distribution, Innovations, Residuals
from volref.inputs import Array
from volref.means.in_mean import InMean
from volref.model import Model
from volref.variance.base import State
from volref.variance.presample import Presample
from volref.variance.sensitivity import Sensitivity


@dataclass(frozen=True, eq=False)
class Likelihood:
    """A model with its data. ``presample`` has been through `volref.variance.presample.settle`.

    ``past`` overrides that rule with the pre-sample days of an earlier fit, to filter only.
    """

    model: Model
    returns: Array
    presample: Presample
    past: State | None = None

    def __call__(self, theta: Array) -> "Point":
        return (PremiumPoint if isinstance(self.model.mean, InMean) else Point)(self, theta)


class Point:
    """The likelihood at one value of the parameters. Derivatives are computed when asked for."""

    def __init__(self, likelihood: Likelihood, theta: Array) -> None:
        model = likelihood.model
        self.likelihood, self.theta = likelihood, theta
        self._mean, self._process, shape = model.split(theta)
        self.dist = model.dist.with_shape(shape)
        self._filter(model.mean.residuals(self._mean, likelihood.returns))
        self.z2 = self.eps * self.eps / self.variance
        self.terms = self.dist.log_density(self.z2, self.eps) - 0.5 * np.log(self.variance)
        total = float(self.terms.sum())
        self.value = total if np.isfinite(total) else -np.inf

    def _filter(self, eps: Array) -> None:
        process, self.eps = self.likelihood.model.variance, eps
        past = self.likelihood.past or process.past(
            self._process, eps, self.likelihood.presample, self.dist
        )
        self.variance, self.state = process.run(self._process, eps, past, self.dist)

    def innovations(self, dist: Distribution) -> Innovations:
        """``dist``, with the residuals to fall back on where its expectations are infinite."""
        return dist if dist.has_mgf else Residuals(self.z[~self.dominant], dist)

    @property
    def z(self) -> Array:
        """The standardised residuals."""
        return self.eps / np.sqrt(self.variance)

    @cached_property
    def dominant(self) -> NDArray[np.bool_]:
        """For each residual, whether it alone would decide a mean that is taken over them all."""
        process, theta = self.likelihood.model.variance.at_means(self._process)
        return process.dominant(theta, self.z)

    def earliest(self) -> State:
        """The days before the sample."""
        days = len(self.state.level) - len(self.eps)
        return State(self.state.level[:days], self.state.news[:, :days])

    def latest(self) -> State:
        """The last days of the sample: as many as the recursion needs to go on."""
        return self.state.last(len(self.state.level) - len(self.eps))

    @cached_property
    def d_eps(self) -> Array:
        return self.likelihood.model.mean.derivatives(self._mean, self.likelihood.returns)

    @cached_property
    def sensitivity(self) -> Sensitivity:
        return self._respond(self.d_eps)

    def _respond(self, d_eps: Array) -> Sensitivity:
        model, rule = self.likelihood.model, self.likelihood.presample
        return model.variance.derivatives(
            self._process, self.eps, d_eps, self.state, rule, self.dist, len(model.dist.names)
        )

    def _slopes(self) -> tuple[Array, Array]:
        """The derivatives of each day's term with respect to its log variance and its shock."""
        return self.dist.slopes(self.z2, self.eps, self.variance)

    def scores(self) -> Array:
        """The gradient of each day's term: one row for each parameter.

        A parameter acts through the variance, through the shock, or on the density's shape.
        """
        by_variance, by_shock = self._slopes()
        scores = self.sensitivity.rows() * by_variance
        scores[: len(self.d_eps)] += self.d_eps * by_shock
        if shapes := len(self.likelihood.model.dist.names):
            scores[-shapes:] += self.dist.shape_scores(self.z2, self.eps)
        return scores

    @cached_property
    def gradient(self) -> Array:
        """The sum of the `scores`, by a quicker route."""
        by_variance, by_shock = self._slopes()
        total = self.sensitivity.weighted_sum(by_variance)
        total[: len(self.d_eps)] += np.einsum("mt,t->m", self.d_eps, by_shock)
        if shapes := len(self.likelihood.model.dist.names):
            total[-shapes:] += self.dist.shape_scores(self.z2, self.eps).sum(axis=1)
        return total

    def information(self) -> Array:
        """Minus the Hessian, as the model expects it to be. It needs first derivatives only."""
        unit, rows, means = self.dist.information(), self.sensitivity.rows(), len(self.d_eps)
        total = unit[1, 1] * (rows @ rows.T)
        total[:means, :means] += unit[0, 0] * (self.d_eps / self.variance) @ self.d_eps.T
        if shapes := len(self.likelihood.model.dist.names):
            cross = np.outer(rows.sum(axis=1), unit[1, 2:])
            total[:, -shapes:] += cross
            total[-shapes:] += cross.T
            total[-shapes:, -shapes:] += len(self.eps) * unit[2:, 2:]
        if not self.dist.symmetric:  # the shock's score is then correlated with the others
            d_z = self.d_eps / np.sqrt(self.variance)
            cross = unit[0, 1] * (d_z @ rows.T)
            cross[:, len(rows) - shapes :] += np.outer(d_z.sum(axis=1), unit[0, 2 : 2 + shapes])
            total[:means] += cross
            total[:, :means] += cross.T
        return total


class PremiumPoint(Point):
    """When the mean involves the variance, each shock depends on all the shocks before it.

    Filtering again and again, each time with the last premiums, settles on the solution within a
    dozen passes or so. That needs nothing of the variance process, so it serves them all.
    """

    PASSES = 100

    @property
    def _premium(self) -> tuple[float, float]:
        mean = self.likelihood.model.mean
        assert isinstance(mean, InMean)
        return self._mean[1], mean.power

    def _filter(self, eps: Array) -> None:
        (price, power), with_premium = self._premium, eps
        for _ in range(self.PASSES):
            super()._filter(eps)
            eps = with_premium - price * self.variance**power
            if not np.abs(eps - self.eps).max() > 1e-14 * np.abs(eps).max():
                return
        self.variance = np.full(len(eps), np.nan)  # the feedback is explosive

    @cached_property
    def _both(self) -> tuple[Array, Array]:
        """The derivatives of the shocks and of the log variances, for every parameter."""
        (price, power), size = self._premium, len(self.theta)
        risk = self.variance**power
        direct = np.zeros((size, len(risk)))
        direct[0], direct[1] = -1.0, -risk
        d_eps = direct
        for _ in range(self.PASSES):
            rows = self._respond(d_eps).rows()
            rows[len(self._mean) : size] += rows[size:]
            d_eps, before = direct - price * power * risk * rows[:size], d_eps
            if not np.abs(d_eps - before).max() > 1e-12 * np.abs(d_eps).max():
                break
        return d_eps, rows[:size]

    @cached_property
    def d_eps(self) -> Array:
        return self._both[0]

    @cached_property
    def sensitivity(self) -> Sensitivity:
        return Sensitivity(self._both[1], np.empty((0, len(self.eps))), 1.0)
