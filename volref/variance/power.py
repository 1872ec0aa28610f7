"""What TGARCH and APARCH share: a recursion in a power of the standard deviation (lesson 10)::

    s[t]^delta = omega + news(eps[t-1]) + beta s[t-1]^delta

The news grows like ``|eps|^delta``, with one coefficient for rises and another for falls.
Persistence and half-life refer to ``s^delta``, and depend on the distribution of z.
"""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from volref.distributions import Distribution, Innovations
from volref.inputs import Array
from volref.numerics.compiled import compiled
from volref.numerics.constraints import MAX_PERSISTENCE, Constraint
from volref.numerics.derivatives import jacobian
from volref.variance.base import State, VarianceProcess
from volref.variance.garch import garch_recursion, garch_simulation
from volref.variance.presample import Presample
from volref.variance.sensitivity import Sensitivity

ONE = np.ones((1, 1))
GRID_POINTS = 500
BETA_BELOW_ONE = Constraint(
    {"beta1": -1.0}, -MAX_PERSISTENCE, "beta1 is on its upper bound of one."
)


class Terms(NamedTuple):
    """The equation, whatever the names of the parameters that it was given in."""

    omega: float
    rise: float
    fall: float
    beta: float
    delta: float

    def news(self, eps: Array) -> Array:
        return np.where(eps < 0, self.fall, self.rise) * np.abs(eps) ** self.delta

    def expected_news(self, dist: Innovations) -> float:
        falls = dist.fall_share(self.delta)
        return (self.rise * (1 - falls) + self.fall * falls) * dist.abs_moment(self.delta)


class PowerProcess(VarianceProcess):
    kinked = True

    @abstractmethod
    def terms(self, theta: Array) -> Terms: ...

    @abstractmethod
    def terms_jacobian(self, theta: Array) -> Array:
        """The derivatives of `terms`: a row for each parameter."""

    def rescale(self, theta: Array, scale: float) -> Array:
        return np.concatenate([theta[:1] * scale ** self.terms(theta).delta, theta[1:]])

    def past(self, theta: Array, eps: Array, rule: Presample, dist: Distribution) -> State:
        terms = self.terms(theta)
        if rule == "sample":
            level, news = np.mean(eps * eps) ** (terms.delta / 2), terms.news(eps).mean()
        else:
            if rule == "unconditional":
                gap = 1 - self.carry_over(theta, dist)[0]
                level = terms.omega / gap if gap > 0 else np.inf
            else:
                level = float(rule) ** (terms.delta / 2)
            news = level * terms.expected_news(dist)
        return State(np.array([level]), np.array([[news]]))

    def run(self, theta: Array, eps: Array, past: State, dist: Distribution) -> tuple[Array, State]:
        terms, state = self.terms(theta), past.extended(len(eps))
        state.news[0, 1:] = terms.news(eps)
        state.level[1] = past.first ** (terms.delta / 2)
        begin = 2 if past.first else 1
        garch_recursion(terms.omega, ONE, np.array([terms.beta]), state.news, state.level, begin)
        return state.level[1:] ** (2 / terms.delta), state

    def derivatives(
        self,
        theta: Array,
        eps: Array,
        d_eps: Array,
        state: State,
        rule: Presample,
        dist: Distribution,
        shapes: int,
    ) -> Sensitivity:
        terms, to_terms = self.terms(theta), self.terms_jacobian(theta)
        means, own = len(d_eps), slice(len(d_eps), len(d_eps) + len(theta))
        news, level = state.news[0, 1:], state.level[1:]
        size = np.where(eps == 0, 1.0, np.abs(eps))  # where the shock is zero, so is the news
        powers = np.abs(eps) ** terms.delta

        d_news = np.zeros((own.stop + shapes, len(eps)))
        d_news[:means] = d_eps * (terms.delta * news * np.sign(eps) / size)
        by_term = np.array([powers * (eps > 0), powers * (eps < 0), news * np.log(size)])
        d_news[own] = to_terms[:, [1, 2, 4]] @ by_term

        direct = np.zeros_like(d_news)
        direct[:, 1:] = d_news[:, :-1]
        direct[own] += to_terms[:, [0]] + to_terms[:, [3]] * state.level[:-1]
        if rule == "sample":
            variance = np.mean(eps * eps)
            d_log_level = np.zeros(len(direct))
            d_log_level[:means] = terms.delta * (d_eps @ eps) / (len(eps) * variance)
            d_log_level[own] = to_terms[:, 4] * np.log(variance) / 2
            direct[:, 0] += d_news.mean(axis=1) + terms.beta * state.level[0] * d_log_level
        else:
            direct[means:, 0] += self._past_effect(theta, rule, dist, shapes)
        # ln s2 = (2 / delta) ln level, so delta also acts on the variance from outside the loop.
        outside = np.zeros(len(direct))
        outside[own] = -2 / terms.delta**2 * to_terms[:, 4]
        feedback = np.full((1, len(eps)), terms.beta)
        return Sensitivity(direct, feedback, 2 / (terms.delta * level), (outside, np.log(level)))

    def _past_effect(self, theta: Array, rule: Presample, dist: Distribution, shapes: int) -> Array:
        """On the first day's level, of a past that is a smooth function of the parameters alone."""
        beta = self.terms(theta).beta

        def inherited(both: Array) -> float:
            shaped = type(dist)(*both[len(theta) :]) if shapes else dist
            past = self.past(both[: len(theta)], np.empty(0), rule, shaped)
            return past.news[0, 0] + beta * past.level[0]

        return jacobian(inherited, np.concatenate([theta, dist.shape[:shapes]]), step=1e-6)

    def generate(self, theta: Array, z: Array, past: State, dist: Distribution) -> Array:
        terms, state = self.terms(theta), past.extended(len(z))
        state.news[0, 1:] = terms.news(z)
        first = past.first ** (terms.delta / 2)
        garch_simulation(
            terms.omega, ONE, np.array([terms.beta]), state.news, state.level, 1, first
        )
        return state.level[1:] ** (2 / terms.delta)

    def carry_over(self, theta: Array, dist: Innovations) -> Array:
        terms = self.terms(theta)
        return np.array([terms.beta + terms.expected_news(dist)])

    def expect(self, theta: Array, past: State, horizon: int, dist: Innovations) -> Array:
        terms = self.terms(theta)
        level = terms.omega + past.news[0, -1] + terms.beta * past.level[-1]
        level = past.first ** (terms.delta / 2) if past.first else level
        expected = [level ** (2 / terms.delta)]
        if horizon > 1:
            grid, step = _chain(terms, dist, level)
            probabilities = _interpolation(grid, np.array([[level]]), np.ones(1))[0]
            for _ in range(horizon - 1):
                probabilities = probabilities @ step
                expected.append(probabilities @ grid ** (2 / terms.delta))
        return np.array(expected)

    def long_run(self, theta: Array, dist: Innovations) -> float:
        terms, (z, probabilities) = self.terms(theta), dist.quadrature()
        if probabilities @ (terms.beta + terms.news(z)) ** (2 / terms.delta) >= 1 - 1e-9:
            return np.inf
        grid, step = _chain(terms, dist, terms.omega / (1 - terms.beta))
        # The stationary probabilities. In units of variance, those of the tail are not tiny.
        variance = (grid / grid[0]) ** (2 / terms.delta)
        system = (step.T - np.eye(len(grid))) * variance[:, np.newaxis] / variance
        system[0] = 1 / variance
        return float(
            np.linalg.solve(system, np.eye(len(grid))[0]).sum() * grid[0] ** (2 / terms.delta)
        )


def _chain(terms: Terms, dist: Innovations, level: float) -> tuple[Array, Array]:
    """A grid of levels, and the matrix of transition probabilities from one day to the next.

    The mean of ``s^delta`` has a simple recursion, but its power ``2 / delta`` is not the mean
    variance. That needs the whole distribution, which this carries forward by quadrature.
    """
    floor = terms.omega / (1 - terms.beta) if terms.omega > 0 and terms.beta < 1 else level
    low = min(floor, level) / (1.0 if terms.omega > 0 else 1e3)
    grid = np.geomspace(low, max(floor, level) * 1e14 ** (terms.delta / 2), GRID_POINTS)
    z, probabilities = dist.quadrature()
    following = terms.omega + np.outer(grid, terms.beta + terms.news(z))
    return grid, _interpolation(grid, following.clip(grid[0], grid[-1]), probabilities)


@compiled
def _interpolation(grid: Array, points: Array, probabilities: Array) -> Array:
    """For each row of points, its probabilities shared among the grid by cubic interpolation."""
    shares = np.zeros((len(points), len(grid)))
    spacing = np.log(grid[1] / grid[0])
    for row in range(len(points)):
        for column in range(len(probabilities)):
            x = points[row, column]
            first = min(max(int(np.log(x / grid[0]) / spacing) - 1, 0), len(grid) - 4)
            for i in range(first, first + 4):
                share = probabilities[column]
                for j in range(first, first + 4):
                    if j != i:
                        share *= (x - grid[j]) / (grid[i] - grid[j])
                shares[row, i] += share
    return shares
