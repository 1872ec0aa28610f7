"""Standard errors of estimates that are made in steps (Newey and McFadden 1994, section 6).

To first order, an estimate's error is a sum over days of uncorrelated terms, its *influence*. The
covariance of the estimates is then the sum of the outer products of these terms. For a likelihood
with Hessian ``-A``, maximised with the earlier estimates ``phi`` held::

    influence[t] = inv(A) (score[t] + (d gradient / d phi) influence_of_phi[t])

Without the second term this gives the sandwich of lesson 04. With it, it allows for the earlier
steps, as Engle and Sheppard (2001) do for DCC. Neither needs normal innovations.
"""

from typing import TypeAlias

import numpy as np
from scipy.linalg import null_space

from volref.inputs import Array
from volref.mle.inference import covariance
from volref.multivariate.likelihood import Targeted, Trial, stationary
from volref.multivariate.panels import outer, variances
from volref.numerics.derivatives import jacobian
from volref.numerics.optimiser import Region

# For each name in a model's `parameters`, an array of that shape for each day.
Influence: TypeAlias = dict[str, Array]
STEP = 1e-4  # in standard errors, roughly


@np.errstate(all="ignore")
def likelihood_influence(point: Trial, region: Region, pairs: int, earlier: Array) -> Array:
    """Each day's influence on ``point.theta``, which begins with ``pairs`` of a and as many of b.

    ``earlier`` is the second term above. A constraint that binds is taken as known, so an estimate
    on its own bound has no influence. All is NaN unless the likelihood curves down.
    """
    binding = region.weights[region.slack(point.theta) < 1e-10]
    unidentified = np.eye(len(point.theta))[pairs : 2 * pairs][np.abs(point.theta[:pairs]) < 1e-7]
    units = 1 / np.sqrt(1 + point.information().diagonal())
    free = null_space(np.vstack([binding, unidentified, np.zeros_like(units)]) * units)
    free = np.where(np.abs(free) < 1e-10, 0.0, free) * units[:, np.newaxis]
    if not free.size:
        return np.zeros_like(earlier)

    def gradient(move: Array) -> Array:
        return point.likelihood(point.theta + free @ move).gradient @ free

    hessian, scores = jacobian(gradient, np.zeros(free.shape[1]), STEP), point.scores + earlier
    inverse = covariance((hessian + hessian.T) / 2, (scores @ free).T, "hessian")
    return scores @ free @ inverse @ free.T


def targeted_influence(
    eps: Array,
    target: Array,
    a: float,
    b: float,
    normalise: bool,
    first_step: list[tuple[Array, Array]],
) -> tuple[Array, Array, Array]:
    """Each day's influence on the target, on a and on b, for scalar BEKK or DCC.

    ``first_step`` has two arrays for each asset, with a row for each day and a column for each of
    its parameters: the derivatives of its column of ``eps``, and the influence.
    """
    point, days = (
        Targeted(np.array([a, b]), eps, target, outer(eps[:-1]) - target, normalise),
        len(eps),
    )
    # The target is the mean of eps eps', so it moves with the first step too.
    moved = np.stack([own @ (slopes.T @ eps) / days for slopes, own in first_step], axis=1)
    on_target = _mean_product_influence(point) + moved + moved.transpose(0, 2, 1)

    def gain(theta: Array) -> Array:
        """The change in the log-likelihood from each day's influence on the earlier estimates."""
        by_eps, by_target = point.likelihood(theta).data_gradient()
        pairs = zip(by_eps.T, first_step, strict=True)
        through_eps = sum(own @ (by_column @ slopes) for by_column, (slopes, own) in pairs)
        return through_eps + np.einsum("tij,ij->t", on_target, by_target)

    if not a:
        return on_target, np.zeros(days), np.zeros(days)
    # Mixed derivatives can be taken in either order. This order needs differences in a and b only,
    # however many assets there are.
    on_a, on_b = likelihood_influence(point, stationary(1), 1, jacobian(gain, point.theta, 1e-7)).T
    return on_target, on_a, on_b


def _mean_product_influence(point: Targeted) -> Array:
    """The influence on the sample mean of ``eps eps'``.

    These products are autocorrelated, but their forecast errors are not. One error adds to its own
    day, and adds ``a (a + b)^k`` of itself to the expected product k + 1 days later. In DCC it does
    so through the correlations, whose response is taken to first order.
    """
    (a, b), days = point.theta, len(point.eps)
    errors = response = outer(point.eps) - point.matrices
    if point.normalise:
        own = variances(errors)
        response = errors - point.matrices * (own[:, :, np.newaxis] + own[:, np.newaxis, :]) / 2
    later = a * (1 - (a + b) ** np.arange(days)[::-1]) / (1 - a - b)
    return (errors + later[:, np.newaxis, np.newaxis] * response) / days
