"""Maximising a likelihood where it has a kink.

A process that uses ``|eps|`` has one wherever a shock is zero, and a maximum can sit on it. The
gradient is not zero there: it points back to the kink from either side.
"""

import numpy as np
from scipy.optimize import nnls

from volref.inputs import Array
from volref.mle.likelihood import Point
from volref.numerics.optimiser import Region, is_maximum, maximise

# In standard errors: how near a gradient must be taken to count, and how short the step must be.
NEARBY = 0.01


def maximise_at_kinks(point: Point, region: Region) -> tuple[Point, bool]:
    """The best point that can be reached, and whether it is a maximum."""
    point, converged = _on_one_kink(point, region)
    return (point, True) if converged else _among_kinks(point, region)


def _on_one_kink(point: Point, region: Region) -> tuple[Point, bool]:
    """Each side is smooth, so each is maximised with the kink as a constraint.

    The kink is a maximum if that constraint binds on both sides.
    """
    for _ in range(3):
        # The mean shock has a kink too, since it may serve as the pre-sample shock.
        shocks = np.append(point.eps, point.eps.mean())
        slopes = np.column_stack([point.d_eps, point.d_eps.mean(axis=1)])
        day = np.argmin(np.abs(shocks))
        normal = np.zeros(len(point.theta))
        normal[: len(slopes)] = slopes[:, day]
        sides, binding = [], []
        for side in (1.0, -1.0):
            theta = point.theta + normal * (side * 1e-9 - shocks[day]) / (normal @ normal)
            if (region.slack(theta) < -1e-10).any():
                return point, False
            half = region.cut(side * normal, side * normal @ theta)
            end = maximise(point.likelihood(theta), half)
            sides.append(end)
            binding.append(half.slack(end.theta)[-1] < 1e-10 and is_maximum(end, half))
        best = max(sides, key=lambda end: end.value)
        if best.value > point.value - 1e-6 and (all(binding) or is_maximum(best, region)):
            return best, True
        if best.value <= point.value:
            break
        point = best
    return point, False


def _among_kinks(point: Point, region: Region) -> tuple[Point, bool]:
    """Where several kinks meet, or one is curved, as happens with a mean of several parameters.

    Gradients are gathered from all sides. A point is a maximum when some average of them is zero;
    until then, the shortest average is a direction of ascent (Clarke's condition, as in bundle
    methods).
    """
    try:
        whiten = np.linalg.inv(np.linalg.cholesky(point.information()))
    except np.linalg.LinAlgError:
        return point, False
    bundle = [point]
    for _ in range(150):
        gradients = whiten @ np.transpose([near.gradient for near in bundle])
        normals = whiten @ region.weights[region.slack(point.theta) < 1e-8].T
        if not np.isfinite(gradients).all():
            break
        ascent = _shortest_average(gradients, normals)
        length = float(np.linalg.norm(ascent))
        if length < NEARBY:
            return point, True
        step = whiten.T @ ascent
        room = region.slack(point.theta).clip(1e-12) / (-(region.weights @ step)).clip(1e-300)
        share = room.min(initial=1.0)
        trial = point.likelihood(point.theta + share * step)
        while trial.value <= point.value and share * length > NEARBY:
            share /= 4
            trial = point.likelihood(point.theta + share * step)
        if trial.value > point.value:
            point = trial
        distances = [np.linalg.solve(whiten.T, near.theta - point.theta) for near in bundle]
        close = np.linalg.norm(distances, axis=1) <= NEARBY
        kept = [near for near, keep in zip(bundle, close, strict=True) if keep]
        bundle = [*kept[-20:], trial]
    return point, False


def _shortest_average(gradients: Array, normals: Array) -> Array:
    """The shortest weighted mean of the gradients, plus multiples of the constraints' normals."""
    columns, heavy = np.hstack([gradients, normals]), 1e4
    is_gradient = np.arange(columns.shape[1]) < gradients.shape[1]
    weights = nnls(
        np.vstack([columns, heavy * is_gradient]), np.append(np.zeros(len(columns)), heavy)
    )[0]
    return columns @ weights / max(weights[is_gradient].sum(), 1e-300)
