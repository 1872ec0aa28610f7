"""Finding the highest peak of a likelihood, which on a short sample often has several."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from volref.inputs import Array
from volref.mle.likelihood import Likelihood, Point
from volref.mle.nonsmooth import maximise_at_kinks
from volref.model import Model
from volref.numerics.optimiser import FINISHED, Region, is_maximum, maximise

# A start is worth a climb unless it lies this far below a peak already found. Long samples tell
# the starts apart by far more, and so need one or two climbs.
START_MARGIN = 40.0
# A lower peak is worth following from one window to the next while it is this close to the best.
TRACKING_MARGIN = 10.0


class LocalMaximum(NamedTuple):
    point: Point
    converged: bool


@lru_cache(maxsize=64)
def region_of(model: Model) -> Region:
    constraints = model.constraints()
    weights = [[rule.weights.get(name, 0.0) for name in model.names] for rule in constraints]
    return Region(
        np.array(weights).reshape(len(constraints), len(model.names)),
        np.array([rule.minimum for rule in constraints]),
    )


@lru_cache(maxsize=64)
def _starts_of(model: Model) -> list[Array]:
    return [np.concatenate([start, model.dist.start()]) for start in model.variance.starts()]


@np.errstate(all="ignore")  # a trial point may overflow; its likelihood is then -inf
def search(likelihood: Likelihood, known: Sequence[LocalMaximum] = ()) -> list[LocalMaximum]:
    """The peaks that the model's own starts lead to, and the ``known`` ones. The best is first."""
    means = likelihood.model.mean.starts(likelihood.returns)
    thetas = [np.concatenate([means[0], rest]) for rest in _starts_of(likelihood.model)]
    # The first is most often the best. Of the rest only the heights are kept, to save memory.
    first = likelihood(thetas[0])
    heights = [first.value, *(likelihood(theta).value for theta in thetas[1:])]

    summits = list(known)
    for index in np.argsort(heights)[::-1]:
        if any(heights[index] < point.value - START_MARGIN for point, ok in summits if ok):
            break
        _explore(likelihood(thetas[index]) if index else first, summits, FINISHED)
    for mean in means[1:]:
        theta = np.concatenate([mean, _ranked(summits)[0].point.theta[len(mean) :]])
        _explore(likelihood(theta), summits, FINISHED)
    return _ranked(summits)


@np.errstate(all="ignore")
def follow(
    likelihood: Likelihood, starts: Sequence[Array], tolerance: float = 1e-8
) -> list[LocalMaximum]:
    """The peaks that these starts lead to, best first. By default, to four digits or so."""
    summits: list[LocalMaximum] = []
    for theta in starts:
        _explore(likelihood(_inside(theta, likelihood)), summits, tolerance)
    return _ranked(summits)


def _inside(theta: Array, likelihood: Likelihood) -> Array:
    """A change of scale can take a parameter that was on its bound just past it."""
    region = region_of(likelihood.model)
    slack = region.slack(theta)
    for wall in np.flatnonzero(slack < 0):
        normal = region.weights[wall]
        theta = theta - normal * slack[wall] / (normal @ normal)
    return theta


def _explore(start: Point, summits: list[LocalMaximum], tolerance: float) -> None:
    """Climb, and add the summit to the list unless it is there already."""
    model = start.likelihood.model
    region, peaks = region_of(model), [point for point, converged in summits if converged]
    point = maximise(start, region, peaks, tolerance)
    if point in peaks:
        return
    converged = is_maximum(point, region)
    if not converged and model.kinked and model.mean.names and np.isfinite(point.value):
        point, converged = maximise_at_kinks(point, region)
    summits.append(LocalMaximum(point, converged))


def _ranked(summits: list[LocalMaximum]) -> list[LocalMaximum]:
    best, *rest = sorted(summits, key=lambda summit: -summit.point.value - 1e-6 * summit.converged)
    near = best.point.value - TRACKING_MARGIN
    return [best, *(summit for summit in rest if summit.converged and summit.point.value > near)]
