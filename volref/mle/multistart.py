"""The search for the global maximum of a likelihood, which often has several local ones.

The optimiser is run from a few starting values that the variance process supplies. If one day
dominates the sample, as when a peg breaks, it is run from many more.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from volref.inputs import Array
from volref.mle.first_order import shortcut
from volref.mle.likelihood import Likelihood, Point
from volref.mle.nonsmooth import maximise_at_kinks
from volref.model import Model
from volref.numerics.optimiser import FINISHED, Objective, Region, is_maximum, maximise
from volref.variance.sensitivity import lyapunov_exponent

# A start is skipped if its log-likelihood is this far below a maximum already found. Long samples
# tell the starts apart by far more, and so need one or two runs of the optimiser.
START_MARGIN = 40.0
# A lower maximum is tracked from one window to the next while it is this close to the best.
TRACKING_MARGIN = 10.0
# An outlier lies this many standard deviations out, and has this share of the sum of squares.
OUTLIER_SIZE, OUTLIER_SHARE = 8.0, 0.15
# A run from one of the further starts that needs more steps than this has lost its way.
FURTHER_STEPS = 60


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
    """The maxima that the model's own starts lead to, and the ``known`` ones, best first."""
    model, objective = likelihood.model, shortcut(likelihood)
    means = model.mean.starts(likelihood.returns)
    thetas = [np.concatenate([means[0], rest]) for rest in _starts_of(model)]
    # The first is most often the best. Of the rest only the values are kept, to save memory.
    first = objective(thetas[0])
    values = [first.value, *(objective(theta).value for theta in thetas[1:])]

    maxima = list(known)
    for index in np.argsort(values)[::-1]:
        if any(values[index] < point.value - START_MARGIN for point, ok in maxima if ok):
            break
        maxima += _run(likelihood, objective(thetas[index]) if index else first, maxima)
    if len(thetas) > 1 and _needs_further_starts(_ranked(maxima)[0]):
        for theta in _further_starts(likelihood, means[0]):
            found = _run(likelihood, objective(theta), maxima, steps=FURTHER_STEPS)
            maxima += [one for one in found if one.converged and is_invertible(one.point)]
    for mean in means[1:]:
        theta = np.concatenate([mean, _ranked(maxima)[0].point.theta[len(mean) :]])
        maxima += _run(likelihood, objective(theta), maxima)
    return _ranked(maxima)


@np.errstate(all="ignore")
def follow(
    likelihood: Likelihood, starts: Sequence[Array], tolerance: float = 1e-8
) -> list[LocalMaximum]:
    """The maxima that these starts lead to, best first. By default, to four digits or so."""
    maxima: list[LocalMaximum] = []
    for theta in starts:
        start = shortcut(likelihood)(_inside(theta, likelihood))
        maxima += _run(likelihood, start, maxima, tolerance)
    return _ranked(maxima)


def has_outlier(z: Array) -> bool:
    """Whether one value of a series with unit variance weighs as much as the dynamics do."""
    return bool(np.abs(z).max() ** 2 > max(OUTLIER_SIZE**2, OUTLIER_SHARE * len(z)))


def is_invertible(point: Point) -> bool:
    """Whether the recursion forgets its own errors (lesson 05).

    Where it does not, the likelihood has ridges so narrow that the eighth digit of a parameter
    matters, and they can rise without a maximum.
    """
    return lyapunov_exponent(point.sensitivity.feedback) <= 0


def _needs_further_starts(best: LocalMaximum) -> bool:
    if not (has_outlier(best.point.likelihood.returns) or has_outlier(best.point.z)):
        return False
    # A ridge without a maximum is seldom beaten, and the result will warn of it.
    return best.converged or is_invertible(best.point)


def _further_starts(likelihood: Likelihood, mean: Array) -> Iterator[Array]:
    """The process's starts, at other levels of the variance and of the mean.

    With an outlier, the sample's variance describes neither the ordinary days nor that one. The
    best fit may follow the ordinary days, or let the variance drift up to meet the outlier, or
    shift the mean so that the shock of the day before announces it.
    """
    model, returns = likelihood.model, likelihood.returns
    moves = np.abs(returns - np.median(returns))
    ordinary = max(float(np.median(moves[moves > 0])) / 0.6745, 1e-3)  # from the median deviation
    usual = model.variance.starts()
    every = [*usual, *model.variance.further_starts()]
    settings = [(mean, ordinary, every), (mean, 1.0, every), (mean, 3.0, usual)]
    if model.mean.names[:1] == ("mu",):
        shift = 0.3 * np.eye(len(mean))[0]
        settings += [(mean + shift, 3.0, usual), (mean - shift, 3.0, usual)]
    for centre, scale, starts in settings:
        for start in starts:
            theta = [centre, model.variance.rescale(start, scale), model.dist.start()]
            yield _inside(np.concatenate(theta), likelihood)


def _inside(theta: Array, likelihood: Likelihood) -> Array:
    """A change of scale can take a parameter that was on its bound just past it."""
    region = region_of(likelihood.model)
    slack = region.slack(theta)
    for broken in np.flatnonzero(slack < 0):
        normal = region.weights[broken]
        theta = theta - normal * slack[broken] / (normal @ normal)
    return theta


def _run(
    likelihood: Likelihood,
    start: Objective,
    known: Sequence[LocalMaximum],
    tolerance: float = FINISHED,
    steps: int | None = None,
) -> list[LocalMaximum]:
    """Where the optimiser ends; nothing if that is a maximum already known."""
    model, region = likelihood.model, region_of(likelihood.model)
    verified: list[Objective] = [point for point, converged in known if converged]
    end = maximise(start, region, verified, tolerance, steps)
    if end in verified:
        return []
    converged = is_maximum(end, region)
    if not (converged or model.kinked or steps):
        # On a flat ridge, as when alpha is zero, BFGS can stall. A fresh matrix sets it going.
        end = maximise(end, region, (), tolerance)
        converged = is_maximum(end, region)
    point = end if isinstance(end, Point) else likelihood(end.theta)
    if not converged and model.kinked and model.mean.names and np.isfinite(point.value):
        # This is slow, so a run from a further start must first show that it is worth it.
        if steps and (point.value < _ranked(known)[0].point.value or not is_invertible(point)):
            return []
        point, converged = maximise_at_kinks(point, region)
    return [LocalMaximum(point, converged and bool(np.isfinite(point.value)))]


def _ranked(maxima: Sequence[LocalMaximum]) -> list[LocalMaximum]:
    best, *rest = sorted(maxima, key=lambda one: -one.point.value - 1e-6 * one.converged)
    near = best.point.value - TRACKING_MARGIN
    return [best, *(one for one in rest if one.converged and one.point.value > near)]
