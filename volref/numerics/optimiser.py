"""Finding a local maximum of a likelihood, under linear constraints.

Far from it, each step uses the information matrix (Fisher scoring), which does not depend on
the units of the parameters. Near it, BFGS updates learn the true curvature. SciPy's constrained
optimisers cannot be given that matrix, try points outside the constraints, and stop on the value
of the likelihood, which is flat to rounding error long before the estimates have eight digits.
"""

from collections.abc import Callable, Sequence
from math import isfinite
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack
from scipy.optimize import nnls

from volref.inputs import Array

# The tolerances are squared distances to the maximum, in standard errors.
FINISHED = 1e-16
CONVERGED = 1e-7
NEAR = 1.0
MAX_STEPS = 200


class Objective(Protocol):
    """A log-likelihood at ``theta``, with the shocks ``eps`` that it is made from."""

    theta: Array
    eps: Array

    @property
    def value(self) -> float: ...

    @property
    def gradient(self) -> Array: ...

    @property
    def likelihood(self) -> Callable[[Array], Any]:
        """Gives the same kind of thing at other parameters."""

    def information(self) -> Array:
        """A positive definite stand-in for minus the Hessian."""


Point = TypeVar("Point", bound=Objective)


class Region(NamedTuple):
    """The parameters for which ``weights @ theta >= minimum``."""

    weights: Array
    minimum: Array

    def slack(self, theta: Array) -> Array:
        return self.weights @ theta - self.minimum

    def cut(self, weights: Array, minimum: float) -> "Region":
        return Region(np.vstack([self.weights, weights]), np.append(self.minimum, minimum))


def newton_step(point: Objective, curvature: Array, region: Region) -> Array:
    """The step to the maximum of a quadratic model of the likelihood, within the region."""
    curvature = curvature.copy()
    # This keeps the matrix invertible where a parameter is not identified.
    curvature.flat[:: len(curvature) + 1] += 1e-10 * curvature.diagonal() + 1e-12
    root, step, failed = lapack.dposv(curvature, point.gradient)
    if failed or not isfinite(step @ step):
        return np.full(len(step), np.nan)
    slack = region.slack(point.theta)
    shortfall = -(slack + region.weights @ step)
    if not len(slack) or shortfall.max() <= 0:
        return step

    def along(active: NDArray[np.bool_]) -> tuple[Array, Array]:
        """The best step on which these constraints bind, and their Lagrange multipliers."""
        met, size = region.weights[active], len(step)
        system = np.zeros((size + len(met), size + len(met)))
        system[:size, :size], system[size:, :size], system[:size, size:] = curvature, met, -met.T
        *_, found, failed = lapack.dgesv(system, np.concatenate([point.gradient, -slack[active]]))
        found = found * np.nan if failed or not len(met) else found
        return found[:size], found[size:]

    # Most often the active constraints are just those that the free step would break.
    held, multipliers = along(shortfall > 0)
    if multipliers.min() >= 0 and (slack + region.weights @ held).min() > -1e-13:
        return held
    # Otherwise, in coordinates where the curvature is the identity, finding them is a problem of
    # least distance, and so of non-negative least squares (Lawson and Hanson 1974).
    normals, _ = lapack.dtrtrs(root, region.weights.T, trans=1)
    lengths = np.sqrt((normals * normals).sum(axis=0))
    distances = shortfall / lengths
    system = np.vstack([normals / lengths, distances / distances.max()])
    if not np.isfinite(system).all():  # the curvature has overflowed
        return np.full(len(step), np.nan)
    target = np.zeros(len(step) + 1)
    target[-1] = 1.0
    multipliers, _ = nnls(system, target)
    return along(multipliers > 0)[0]


def is_maximum(point: Objective, region: Region) -> bool:
    """Whether the constraints hold, and the gradient leaves nothing to gain within them."""
    if not np.isfinite(point.value) or (region.slack(point.theta) < -1e-9).any():
        return False
    step = newton_step(point, point.information(), region)
    return bool(abs(point.gradient @ step) < CONVERGED)


def maximise(
    point: Point,
    region: Region,
    known: Sequence[Point] = (),
    tolerance: float = FINISHED,
    steps: int | None = None,
) -> Point:
    """Take steps until nothing is left to gain, or until one of the ``known`` maxima is near."""
    curvature, fresh, stalls = point.information(), True, 0
    for _ in range(steps or MAX_STEPS):
        step = newton_step(point, curvature, region)
        slope = float(point.gradient @ step)
        if step @ curvature @ step < tolerance:
            break
        for maximum in known:
            gap = point.theta + step - maximum.theta
            if slope < NEAR and gap @ curvature @ gap < 0.05 and point.value < maximum.value:
                return maximum
        higher, share = _line_search(point, step, slope, region)
        if higher is None:
            if fresh or abs(slope) < 1e-12:
                break
            curvature, fresh = point.information(), True
            continue
        # Short steps that gain nothing, again and again, mean a kink: see `volref.mle.nonsmooth`.
        stalls += share < 1 and higher.value - point.value < 1e-6
        if fresh := slope > NEAR:
            curvature = higher.information()
        else:
            curvature = _bfgs(curvature, share * step, point.gradient - higher.gradient)
        point = higher
        if stalls > 5:
            break
    return point


def _line_search(
    point: Point, step: Array, slope: float, region: Region
) -> tuple[Point | None, float]:
    """Shorten the step until it gains a part of what the slope promises (Armijo's condition)."""
    rounding = 2e-15 * (abs(point.value) + len(point.eps))
    share = 1.0
    while slope > 0 and share > 1e-7:
        theta, gain = point.theta + share * step, -np.inf
        if not (region.slack(theta) < -1e-10).any():
            trial = point.likelihood(theta)
            gain = trial.value - point.value
            if gain >= 1e-4 * share * slope - rounding:
                return trial, share
        # The maximum of the parabola through what is known, kept within reason.
        share *= min(max(0.5 * share * slope / (share * slope - gain), 0.1), 0.5)
    return None, 0.0


def _bfgs(curvature: Array, step: Array, fall: Array) -> Array:
    """Learn from how far the gradient fell. Powell's damping keeps the matrix positive."""
    expected_fall = curvature @ step
    expected, seen = step @ expected_fall, step @ fall
    if seen < 0.2 * expected:
        mix = 0.8 * expected / (expected - seen)
        fall, seen = mix * fall + (1 - mix) * expected_fall, 0.2 * expected
    learned = fall[:, np.newaxis] * (fall / seen)
    return curvature + learned - expected_fall[:, np.newaxis] * (expected_fall / expected)
