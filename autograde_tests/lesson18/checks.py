"""Inputs, references and worked answers for ``18_multivariate``."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import optimize

from autograde_tests import Case, exercise
from autograde_tests.inputs import rounded
from volref import multivariate
from volref.inputs import Array
from volref.multivariate.likelihood import fit_targeted
from volref.multivariate.panels import normalised, outer


def _correlation(rng: Generator, assets: int) -> Array:
    """Two factors, so that the pairs differ, and far from singular."""
    loadings = np.column_stack([rng.uniform(0.5, 1.2, assets), rng.uniform(-0.9, 0.9, assets)])
    return normalised(loadings @ loadings.T + np.eye(assets)).round(3)


def _covariances(rng: Generator, days: int, assets: int) -> Array:
    correlations = np.array([_correlation(rng, assets) for _ in range(days)])
    return correlations * outer(rng.uniform(0.5, 3, (days, assets)))


# 18.1


def portfolio_cases(rng: Generator) -> list[Case]:
    def case(weights: Array) -> Case:
        count = len(weights)
        variance = rng.uniform(0.5, 6, count).round(2)
        return {"weights": weights, "variances": variance, "correlation": _correlation(rng, count)}

    small = {
        "weights": np.array([0.5, 0.5]),
        "variances": np.array([4.0, 16.0]),
        "correlation": np.array([[1.0, 0.25], [0.25, 1.0]]),
    }
    hedged = np.array([1.0, -rounded(rng, 0.3, 0.8)])
    return [small, case(hedged), case(rng.dirichlet(np.ones(3))), case(rng.normal(0.2, 0.3, 8))]


@exercise(portfolio_cases)
def portfolio_volatility(weights: Array, variances: Array, correlation: Array) -> float:
    covariance = correlation * outer(np.sqrt(variances))
    return multivariate.portfolio_variance(weights, covariance) ** 0.5


@portfolio_volatility.worked
def _(weights: Array, variances: Array, correlation: Array) -> Any:
    volatilities = np.sqrt(variances)
    D = np.diag(volatilities)
    H = D @ correlation @ D
    portfolio_variance = weights @ H @ weights
    return np.sqrt(portfolio_variance)


# 18.2


def bekk_cases(rng: Generator) -> list[Case]:
    def case(days: int, count: int, spill: float) -> Case:
        def weights(low: float, high: float) -> Array:
            own = np.diag(rng.uniform(low, high, count))
            return (own + rng.uniform(-spill, spill, (count, count))).round(3)

        return {
            "eps": rng.normal(0, 1.5, (days, count)).round(2),
            "C": np.tril(rng.uniform(0.05, 0.3, (count, count))).round(2),
            "A": weights(0.2, 0.35),
            "B": weights(0.8, 0.9),
            "initial": 2 * _correlation(rng, count),
        }

    small = {
        "eps": np.array([[2.0, -1.0], [0.0, 3.0]]),
        "C": np.array([[1.0, 0.0], [0.5, 1.0]]),
        "A": np.array([[0.5, 0.0], [0.1, 0.4]]),
        "B": np.array([[0.5, 0.1], [0.0, 0.5]]),
        "initial": np.array([[4.0, 0.0], [0.0, 4.0]]),
    }
    return [small, case(6, 2, 0.0), case(40, 3, 0.05), case(20, 5, 0.03)]


def _walk(eps: Array, initial: Array, step: Callable[[Array, Array], Array]) -> Array:
    """A matrix for each day, from the shock and the matrix of the day before."""
    path = [initial]
    for shock in eps[:-1]:
        path.append(step(shock, path[-1]))
    return np.array(path)


@exercise(bekk_cases)
def bekk_covariances(eps: Array, C: Array, A: Array, B: Array, initial: Array) -> Array:
    return _walk(eps, initial, lambda e, h: C @ C.T + outer(A @ e) + B @ h @ B.T)


@bekk_covariances.worked
def _(eps: Array, C: Array, A: Array, B: Array, initial: Array) -> Any:
    constant = C @ C.T
    H = np.zeros((len(eps), *initial.shape))
    H[0] = initial
    for t in range(1, len(eps)):
        outer_product = np.outer(eps[t - 1], eps[t - 1])
        shock_term = A @ outer_product @ A.T
        covariance_term = B @ H[t - 1] @ B.T
        H[t] = constant + shock_term + covariance_term
    return H


# 18.3


def likelihood_cases(rng: Generator) -> list[Case]:
    def case(days: int, count: int, scale: float = 1.0) -> Case:
        eps, covariance = rng.normal(0, 1.5, (days, count)), _covariances(rng, days, count)
        return {"eps": scale * eps, "covariance": scale**2 * covariance}

    small = {
        "eps": np.array([[1.0, -1.0], [2.0, 0.0]]),
        "covariance": np.array([[[2.0, 1.0], [1.0, 2.0]], [[4.0, -1.0], [-1.0, 1.0]]]),
    }
    return [small, case(30, 3), case(5, 8), case(2, 100, 0.005)]


@exercise(likelihood_cases, forbidden=("scipy:logpdf", "scipy:pdf"))
def joint_loglikelihood(eps: Array, covariance: Array) -> float:
    return multivariate.loglikelihood(eps, covariance)


@joint_loglikelihood.worked
def _(eps: Array, covariance: Array) -> Any:
    n, N = eps.shape
    constant = N * np.log(2 * np.pi)
    log_density = np.zeros(n)
    for t in range(n):
        log_determinant = np.linalg.slogdet(covariance[t])[1]
        inverse = np.linalg.inv(covariance[t])
        quadratic_form = eps[t] @ inverse @ eps[t]
        log_density[t] = -0.5 * (constant + log_determinant + quadratic_form)
    return np.sum(log_density)


# 18.4


def dcc_cases(rng: Generator) -> list[Case]:
    def case(days: int, count: int, a: float) -> Case:
        # As in a fit, the target's diagonal is near one and not exactly one.
        target = _correlation(rng, count) * outer(rng.uniform(0.95, 1.05, count))
        z = rng.normal(size=(days, count)).round(2)
        return {"z": z, "a": a, "b": rounded(rng, 0.8, 0.9), "target": target}

    small = {
        "z": np.array([[2.0, 2.0], [1.0, -3.0], [0.0, 1.0]]),
        "a": 0.1,
        "b": 0.8,
        "target": np.array([[1.0, 0.5], [0.5, 1.0]]),
    }
    return [small, case(50, 2, rounded(rng, 0.02, 0.09)), case(30, 5, 0.05), case(4, 3, 0.0)]


@exercise(dcc_cases)
def dcc_correlations(z: Array, a: float, b: float, target: Array) -> Array:
    return multivariate.dcc_correlations(z, a, b, target)


@dcc_correlations.worked
def _(z: Array, a: float, b: float, target: Array) -> Any:
    Q = np.zeros((len(z), *target.shape))
    R = np.zeros((len(z), *target.shape))
    Q[0] = target
    for t in range(len(z)):
        if t > 0:
            outer_product = np.outer(z[t - 1], z[t - 1])
            Q[t] = (1 - a - b) * target + a * outer_product + b * Q[t - 1]
        scale = np.sqrt(np.diag(Q[t]))
        R[t] = Q[t] / np.outer(scale, scale)
    return R


# 18.5

Pair = tuple[float, float]
SHORTFALL = 0.05
ROUNDING = 1e-6  # by how much SLSQP may overstep a constraint and call it met


def _residuals(rng: Generator, days: int, target: Array, a: float, b: float) -> Case:
    truth = multivariate.DCC([[0.0, 1.0, 0.0, 0.0]] * len(target), target, a, b)
    return {"z": truth.simulate(days, rng=rng, burn=100).returns.to_numpy().copy()}


def estimation_cases(rng: Generator) -> list[Case]:
    """The last three test the limits of a search, and are the same for every class.

    They peak at b = -0.13, at a + b = 0.98 and at b = 0.28. None peaks beyond a + b = 1, where the
    logistic function of a correct reparameterisation would round to exactly one.
    """

    def case(count: int, a: float, b: float) -> Case:
        return _residuals(rng, 500, _correlation(rng, count), a, b)

    target = np.full((3, 3), 0.4) + 0.6 * np.eye(3)
    return [
        case(4, rounded(rng, 0.13, 0.17), 0.7),
        case(5, rounded(rng, 0.05, 0.07), 0.89),
        _residuals(np.random.default_rng(11), 300, target, 0.25, 0.0),
        _residuals(np.random.default_rng(1), 500, target, 0.06, 0.93),
        _residuals(np.random.default_rng(1), 400, target, 0.3, 0.3),
    ]


def _height(z: Array, a: float, b: float) -> float:
    return multivariate.loglikelihood(z, multivariate.dcc_correlations(z, a, b, np.cov(z.T)))


def _is_valid(a: float, b: float) -> bool:
    return a >= 0 and b >= 0 and a + b < 1


def reaches_the_peak(got: Sequence[float], expected: Sequence[float], z: Array) -> str | None:
    a, b = got
    yours = f"a = {a:.4g} and b = {b:.4g}"
    # Correct searches stop at different distances from an edge, so there height is not judged.
    on_the_edge = expected[1] < ROUNDING
    if on_the_edge and -ROUNDING < b < 0:
        b = 0.0
    if not _is_valid(a, b):
        return f"got {yours}. Both must be zero or more, with a sum below one."
    if not on_the_edge and (gap := _height(z, *expected) - _height(z, a, b)) > SHORTFALL:
        return f"got {yours}, where the log-likelihood is {gap:.3g} below its maximum."
    return None


@exercise(
    estimation_cases,
    parts=("a", "b"),
    allowed=(multivariate.dcc_correlations, multivariate.loglikelihood),
    accept=reaches_the_peak,
)
def estimate_dcc(z: Array) -> Pair:
    return fit_targeted(z, np.cov(z.T), normalise=True)[:2]


# The wrong searches of mistakes.toml, and how it recognises their results.


def _near(got: Sequence[float], wanted: Sequence[float]) -> bool:
    return bool(np.allclose(got, wanted, rtol=0, atol=0.002))


def _simplex(z: Array, height: Callable[..., float], bounds: Any = None) -> Array:
    return optimize.minimize(
        lambda p: -height(z, *p), [0.05, 0.9], method="Nelder-Mead", bounds=bounds
    ).x


def _unchecked_height(z: Array, a: float, b: float) -> float:
    """`_height` with a student's own filter, which takes any a and b."""
    target = np.cov(z.T)
    q = _walk(z, target, lambda x, last: (1 - a - b) * target + a * outer(x) + b * last)
    is_definite = np.linalg.eigvalsh(q).min() > 0
    return multivariate.loglikelihood(z, normalised(q)) if is_definite else -np.inf


# 18.6


def weight_cases(rng: Generator) -> list[Case]:
    small = np.array([[[1.0, 0.5], [0.5, 4.0]], [[1.0, 1.5], [1.5, 4.0]], [[2.0, 1.0], [1.0, 2.0]]])
    stacks = [small, _covariances(rng, 1, 3), _covariances(rng, 4, 4), _covariances(rng, 30, 8)]
    return [{"covariance": stack} for stack in stacks]


@exercise(weight_cases)
def minimum_variance_weights(covariance: Array) -> Array:
    return multivariate.minimum_variance_weights(covariance)


@minimum_variance_weights.worked
def _(covariance: Array) -> Any:
    n, N, _ = covariance.shape
    weights = np.zeros((n, N))
    for t in range(n):
        inverse = np.linalg.inv(covariance[t])
        numerator = inverse @ np.ones(N)
        denominator = np.sum(numerator)
        weights[t] = numerator / denominator
    return weights
