"""One sweep of the mixture sampler (Kim, Shephard and Chib 1998, lesson 19)."""

from dataclasses import dataclass, fields
from math import log1p, sqrt

import numpy as np

from volref.inputs import Array, as_between
from volref.stochastic.mixture import draw_components
from volref.stochastic.state_space import backward, forward

Theta = tuple[float, float, float]


@dataclass(frozen=True)
class Prior:
    """Independent priors for the three parameters, before the returns are seen::

        (phi + 1) / 2 ~ Beta(phi_a, phi_b)
        sigma_eta^2 ~ inverse gamma(shape, scale)
        level ~ normal(ln of the sample variance, level_variance)

    The first two default to Kim, Shephard and Chib's. The third is wide, and is centred on the
    data only so that results do not depend on the units.
    """

    phi_a: float = 20.0
    phi_b: float = 1.5
    shape: float = 2.5
    scale: float = 0.025
    level_variance: float = 10.0

    def __post_init__(self) -> None:
        for field in fields(self):
            as_between(getattr(self, field.name), field.name, 0)


def draw_path(y: Array, noise: Array, theta: Theta, rng: np.random.Generator) -> Array:
    """The log variances given normal observations: filter forwards, then sample backwards."""
    _, _, means, variances = forward(y, noise, *theta)
    return backward(means, variances, *theta, rng.standard_normal(len(y)))


def draw_params(x: Array, theta: Theta, prior: Prior, rng: np.random.Generator) -> Theta:
    """Each parameter in turn, given the path and the others. The level's prior mean is zero."""
    level, phi, _ = theta
    n, gap = len(x), x - level
    first, before, after = float(gap[0] ** 2), gap[:-1], gap[1:]

    eta = after - phi * before
    squares = (1 - phi**2) * first + float(eta @ eta)
    variance = (prior.scale + squares / 2) / rng.gamma(prior.shape + n / 2)

    def left_out(phi: float) -> float:
        """The log of what the regression ignores: the prior, and the density of the first day."""
        beta = (prior.phi_a - 1) * log1p(phi) + (prior.phi_b - 1) * log1p(-phi)
        return beta + log1p(-(phi**2)) / 2 - (1 - phi**2) * first / (2 * variance)

    # A Metropolis-Hastings step: propose from the regression of each gap on the one before.
    size = before @ before
    proposal = float(rng.normal(before @ after / size, sqrt(variance / size)))
    if abs(proposal) < 1 and -rng.exponential() < left_out(proposal) - left_out(phi):
        phi = proposal

    precision = (1 - phi**2 + (n - 1) * (1 - phi) ** 2) / variance + 1 / prior.level_variance
    pull = ((1 - phi**2) * x[0] + (1 - phi) * (x[1:] - phi * x[:-1]).sum()) / variance
    return rng.normal(pull / precision, precision**-0.5), phi, sqrt(variance)


def sweep(
    y: Array, x: Array, theta: Theta, prior: Prior, rng: np.random.Generator
) -> tuple[Array, Theta]:
    """Components given the path, the path given the components, parameters given the path."""
    means, variances = draw_components(y - x, rng)
    x = draw_path(y - means, variances, theta, rng)
    return x, draw_params(x, theta, prior, rng)
