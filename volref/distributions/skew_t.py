"""Hansen's (1994) skewed t: the two halves of a Student t, stretched by different amounts."""

from dataclasses import dataclass
from functools import cached_property
from math import log, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from volref.distributions.base import Distribution
from volref.distributions.student_t import StudentT
from volref.inputs import Array, as_between, as_generator
from volref.numerics.constraints import Constraint

MAX_SKEW = 0.99


@dataclass(frozen=True)
class SkewT(Distribution):
    """Hansen's skewed t (lesson 13). With g the density of ``StudentT(nu)``::

        f(z) = b g((a + b z) / (1 - skew))    where a + b z < 0
        f(z) = b g((a + b z) / (1 + skew))    elsewhere

    The constants ``a = 4 skew g(0) (nu - 2) / (nu - 1)`` and ``b^2 = 1 + 3 skew^2 - a^2`` make the
    mean zero and the variance one. ``skew`` lies between -1 and 1, and is negative when the left
    tail is the longer. Hansen and ``arch`` call the two parameters ``eta`` and ``lambda``.

    ``SkewT()`` leaves both to be estimated, and ``SkewT(nu=6, skew=-0.1)`` fixes both.
    """

    nu: float | None = None
    skew: float | None = None
    label = "skewed t"
    symmetric = False

    def __post_init__(self) -> None:
        if self.nu is None and self.skew is None:
            object.__setattr__(self, "names", ("nu", "skew"))
        elif self.nu is None or self.skew is None:
            raise ValueError(
                "Give SkewT both nu and skew to fix them, or neither to estimate them."
            )
        else:
            StudentT(self.nu)  # checks nu
            as_between(self.skew, "skew", -1, 1)

    @property
    def shape(self) -> tuple[float, ...]:
        if self.nu is None or self.skew is None:
            raise ValueError("This needs the shape: write SkewT(nu=..., skew=...).")
        return self.nu, self.skew

    @cached_property
    def _t(self) -> StudentT:
        return StudentT(self.shape[0])

    @cached_property
    def _constants(self) -> tuple[float, float, float]:
        """``skew``, ``a`` and ``b``. Hansen's ``a`` is twice ``skew`` times the t's ``E|z|``."""
        skew = self.shape[1]
        a = 2 * skew * self._t.abs_mean()
        return skew, a, sqrt(1 + 3 * skew**2 - a**2)

    def _as_t(self, z: ArrayLike) -> tuple[Array, Array]:
        """The argument of g, and the stretch of its half."""
        skew, a, b = self._constants
        from_mode = a + b * np.asarray(z, dtype=float)
        stretch = np.where(from_mode < 0, 1 - skew, 1 + skew)
        return from_mode / stretch, stretch

    def cdf(self, z: ArrayLike) -> Any:
        u, stretch = self._as_t(z)
        tail = stretch * self._t.cdf(-np.abs(u))
        return np.where(u < 0, tail, 1 - tail)[()]

    def ppf(self, probability: ArrayLike) -> Any:
        (skew, a, b), p = self._constants, np.asarray(probability, dtype=float)
        left = p < (1 - skew) / 2
        stretch, tail = np.where(left, 1 - skew, 1 + skew), np.where(left, p, 1 - p)
        return (np.where(left, stretch, -stretch) * self._t.ppf(tail / stretch) - a) / b

    def sample(self, size: int | tuple[int, ...], rng: np.random.Generator) -> Array:
        skew, a, b = self._constants
        left = as_generator(rng).random(size) < (1 - skew) / 2
        return (np.where(left, skew - 1, skew + 1) * np.abs(self._t.sample(size, rng)) - a) / b

    def _partial_moments(self, q: float) -> tuple[float, float]:
        """``E(z [z < q])`` and ``E(z^2 [z < q])``, from those of the t on each side of the mode."""
        (skew, a, b), t, u = self._constants, self._t, float(self._as_t(q)[0])

        def of_t(u: float) -> Array:
            mean = t.partial_mean(u)
            return np.array([t.cdf(u), mean, u * mean + special.stdtr(self.shape[0] - 2, u)])

        powers = np.arange(1, 4)
        left = (1 - skew) ** powers * of_t(min(u, 0.0))
        mass, first, second = left + (1 + skew) ** powers * (of_t(max(u, 0.0)) - of_t(0.0))
        return float(first - a * mass) / b, float(second - 2 * a * first + a**2 * mass) / b**2

    def partial_mean(self, q: float) -> float:
        return self._partial_moments(q)[0]

    @cached_property
    def _below_zero(self) -> tuple[float, float]:
        return self._partial_moments(0.0)

    def _side_moments(self, power: float) -> tuple[float, float]:
        """``E|z|^power`` over negative z, and over positive z."""
        mean, square = self._below_zero
        if power == 1:  # the two sides balance, since the mean is zero
            return -mean, -mean
        if power == 2:
            return square, 1 - square
        if power >= self.shape[0]:
            return np.inf, np.inf
        # There is no closed form. With |z| = exp(sinh(s)), the trapezoid rule reaches the far tail.
        s, step = np.linspace(-4, 6, 2000, retstep=True)
        size, log_weight = np.exp(np.sinh(s)), (power + 1) * np.sinh(s) + np.log(step * np.cosh(s))
        falls, rises = (np.exp(log_weight + self.logpdf(z)).sum() for z in (-size, size))
        return float(falls), float(rises)

    def abs_moment(self, power: float) -> float:
        return sum(self._side_moments(power))

    def fall_share(self, power: float = 2.0) -> float:
        falls, rises = self._side_moments(power)
        return falls / (falls + rises) if falls < np.inf else 0.5

    @property
    def has_mgf(self) -> bool:
        return False

    def start(self) -> Array:
        return np.array([*StudentT().start(), 0.0])[: len(self.names)]

    def constraints(self) -> list[Constraint]:
        if not self.names:
            return []
        note = f"skew is on its bound of {MAX_SKEW} in size: the innovations have only one tail."
        skews = [Constraint({"skew": sign}, -MAX_SKEW, note) for sign in (1.0, -1.0)]
        return [*StudentT().constraints(), *skews]

    def log_density(self, z2: Array, eps: Array | float = 1.0) -> Array:
        u, _ = self._as_t(np.copysign(np.sqrt(z2), eps))
        return log(self._constants[2]) + self._t.log_density(u * u)

    def slopes(self, z2: Array, eps: Array, variance: Array | float) -> tuple[Array, Array]:
        sd = np.sqrt(variance)
        u, stretch = self._as_t(z := eps / sd)
        by_z = -self._t.weight(u * u) * u * self._constants[2] / stretch
        return -0.5 * by_z * z - 0.5, by_z / sd

    def shape_scores(self, z2: Array, eps: Array | float = 1.0) -> Array:
        (skew, a, b), t = self._constants, self._t
        u, stretch = self._as_t(z := np.copysign(np.sqrt(z2), eps))
        # Each has a row for nu and a row for skew.
        d_a = 2 * np.array([skew * t.abs_mean_gradient(), [t.abs_mean()]])
        d_b = (np.array([[0.0], [3 * skew]]) - a * d_a) / b
        d_u = (d_a + d_b * z) / stretch
        d_u[1] -= np.abs(u) / stretch
        scores = d_b / b - t.weight(u * u) * u * d_u
        scores[0] += t.shape_scores(u * u)[0]
        return scores
