"""Inputs, references and worked answers for ``04_mle``."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import optimize

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import garch11_params, market_returns, rounded
from volref.inputs import Array

Estimates = tuple[float, ...]
Report = tuple[Any, ...]

PARAMETERS = ("mu", "omega", "alpha", "beta")
STAND_INS = (volref.loglikelihood, volref.GARCH.from_free, volref.GARCH.filter)

# 4.1


def likelihood_cases(rng: Generator) -> list[Case]:
    percent = np.array([rounded(rng, 0.05, 0.3), *garch11_params(rng).values()])
    decimal = np.array([rounded(rng, -0.3, -0.05) / 100, rounded(rng, 2, 9) / 1e6, 0.12, 0.8])
    return [
        {"params": np.array([0.5, 0.2, 0.1, 0.8]), "returns": np.array([1.5, -2.5, 2.5])},
        {"params": percent, "returns": market_returns(rng, 300)},
        # Long enough for a product of the densities to overflow.
        {"params": decimal, "returns": market_returns(rng, 600) / 100},
    ]


@exercise(likelihood_cases, allowed=(volref.GARCH.filter,))
def garch11_loglikelihood(params: Array, returns: Array) -> float:
    return -volref.loglikelihood(returns, params)


@garch11_loglikelihood.worked
def _(params: Array, returns: Array) -> Any:
    mu, omega, alpha, beta = params
    shock = returns - mu
    v = np.mean(shock**2)
    variance = np.zeros(len(returns))
    variance[0] = omega + alpha * v + beta * v
    for t in range(1, len(returns)):
        variance[t] = omega + alpha * shock[t - 1] ** 2 + beta * variance[t - 1]
    log_density = -0.5 * (np.log(2 * np.pi) + np.log(variance) + shock**2 / variance)
    loglikelihood = np.sum(log_density)
    return -loglikelihood


# 4.2


def free_cases(rng: Generator) -> list[Case]:
    usual = [rounded(rng, -4, -1), rounded(rng, 1, 4), rounded(rng, -3, -1)]
    unusual = [rounded(rng, -14, -9), rounded(rng, -4, -1), rounded(rng, 1, 4)]
    return [{"free": np.array(free)} for free in ([-2.0, 2.0, -1.0], usual, unusual)]


@exercise(free_cases, parts=PARAMETERS[1:])
def garch11_from_free(free: Array) -> Estimates:
    return tuple(volref.GARCH().from_free(free))


@garch11_from_free.worked
def _(free: Array) -> Any:
    omega = np.exp(free[0])
    persistence = 1 / (1 + np.exp(-free[1]))
    fraction = 1 / (1 + np.exp(-free[2]))
    alpha = persistence * fraction
    beta = persistence - alpha
    return omega, alpha, beta


# 4.3

TOLERANCE = 0.01
ROUNDING = 1e-6  # by how much SLSQP may overstep a constraint and call it met


def one_peak_sample(rng: Generator) -> Array:
    """Percent returns whose likelihood has one clear peak, well inside the valid region.

    A correct search may stop at a local maximum, a flat ridge or a boundary, so samples with one
    are drawn again. The variance is far from one, so that a slip in scaling shows.
    """
    while True:
        truth = [rounded(rng, 0.1, 0.3), rounded(rng, 0.25, 0.45), 0.2, 0.7]
        returns = volref.simulate(truth, 700, rng=rng, burn=100)["returns"].to_numpy().copy()
        best = volref.fit(returns)
        _, _, alpha, beta = best.params
        inside = 0.12 < alpha < 0.3 and 0.6 < beta < 0.8 and alpha + beta < 0.95
        if not (inside and best.std_errors("hessian")["beta1"] < 0.055):
            continue
        starts = [(0.02, 0.97), (0.05, 0.05), (0.7, 0.1)]
        searches = (
            volref.fit(returns, start=[returns.mean(), (1 - a - b) * returns.var(), a, b])
            for a, b in starts
        )
        if all(found.loglik > best.loglik - 1e-6 for found in searches):
            return returns


def edge_sample() -> Array:
    """Bank of America in 2008, whose likelihood peaks at a persistence of 1.04."""
    return volref.log_returns(volref.datasets.stocks()["BAC"])["2008"].to_numpy().copy()


def _on_the_edge(peak: Sequence[float] | Array) -> bool:
    return bool(peak[2] + peak[3] > 0.999)


def estimation_cases(rng: Generator) -> list[Case]:
    return [
        {"returns": one_peak_sample(rng)},
        {"returns": volref.datasets.dem_gbp().to_numpy().copy()},
        {"returns": one_peak_sample(rng) / 100},
        {"returns": edge_sample()},
    ]


def reaches_the_peak(got: Sequence[float], expected: Sequence[float], returns: Array) -> str | None:
    shown = ", ".join(f"{name} = {value:.4g}" for name, value in zip(PARAMETERS, got, strict=True))
    invalid = f"got {shown}. A valid model has omega > 0, alpha >= 0, beta >= 0, alpha + beta < 1."
    if _on_the_edge(expected):
        # Correct searches stop at different distances from the edge, so height is not judged.
        inside = got[1] > 0 and min(got[2:]) >= 0 and got[2] + got[3] <= 1 + ROUNDING
        return None if inside else invalid
    if not volref.GARCH().is_valid(got[1:]):
        return invalid
    reached, peak = (volref.loglikelihood(returns, params) for params in (got, expected))
    if reached >= peak - TOLERANCE:
        return None
    return (
        f"got {shown}, where the log-likelihood is {reached:.3f}. The maximum is {peak:.3f}, and "
        f"you need to come within {TOLERANCE} of it."
    )


@exercise(estimation_cases, parts=PARAMETERS, allowed=STAND_INS, accept=reaches_the_peak)
def estimate_garch11(returns: Array) -> Estimates:
    return tuple(volref.fit(returns).params)


# What mistakes.toml looks for in a search's result. Many faults can lead a search to the same
# place, so each hint states what is seen, and offers its causes only as things to look for.


def _peak(returns: Array) -> Array:
    return volref.fit(returns).params.to_numpy()


def _near(got: Sequence[float] | Array, wanted: Array) -> bool:
    return bool(np.allclose(got, wanted, rtol=0.03, atol=0))


def _left_scaled(got: Report, returns: Array, mu: int | None = None, omega: int = 0) -> bool:
    """Is this the peak, with mu and omega divided by these powers of a usual scale?

    With no power for mu, it may have any value.
    """
    peak, first = _peak(returns), int(mu is None)
    scaled = (peak / scale ** np.array([mu or 0, omega, 0, 0]) for scale in (returns.std(), 0.01))
    return any(_near(got[first:4], wanted[first:]) for wanted in scaled)


def _in_decimals(returns: Array) -> bool:
    return bool(returns.std() < 0.1)


def _height(got: Report, returns: Array) -> float:
    """The log-likelihood, or NaN, which fails every comparison, if a parameter is negative."""
    return volref.loglikelihood(returns, got[:4]) if min(got[1:4]) >= 0 else np.nan


def _worse_than_a_constant(got: Report, returns: Array) -> bool:
    return _height(got, returns) < _height((returns.mean(), returns.var(), 0, 0), returns)


def _past_the_edge(got: Report) -> bool:
    return min(got[1:4]) >= 0 and got[2] + got[3] > 1 + ROUNDING


# 4.4


def sandwich_cases(rng: Generator) -> list[Case]:
    small = {
        "hessian": np.array([[-2.0, -1.0], [-1.0, -3.0]]),
        "scores": np.array([[1.0, 2.0], [-3.0, 1.0], [2.0, -3.0]]),
    }
    mixing = rng.uniform(0.2, 1, (3, 3)) + 2 * np.eye(3)
    scores = rng.standard_t(6, (40, 3)) @ mixing
    three = {"hessian": -40 * mixing.T @ mixing, "scores": scores - scores.mean(axis=0)}
    fitted = volref.fit(one_peak_sample(rng))
    scores = fitted.scores().to_numpy()
    # At a peak the scores sum to zero. Made exact, so that centring them changes nothing.
    four = {"hessian": fitted.hessian().to_numpy().copy(), "scores": scores - scores.mean(axis=0)}
    return [small, three, four]


@exercise(sandwich_cases)
def sandwich_errors(hessian: Array, scores: Array) -> Array:
    return volref.sandwich_errors(hessian, scores)


@sandwich_errors.worked
def _(hessian: Array, scores: Array) -> Any:
    A = -hessian
    B = scores.T @ scores
    A_inverse = np.linalg.inv(A)
    covariance = A_inverse @ B @ A_inverse
    variances = np.diag(covariance)
    return np.sqrt(variances)


# 4.5

# No search finishes within TOO_FEW iterations, and with a few more it depends on the start. On
# DEM/GBP in percent, SLSQP needs well under ENOUGH.
AMPLE, ENOUGH, TOO_FEW = 200, 80, 3


def repair_cases(rng: Generator) -> list[Case]:
    percent = one_peak_sample(rng)
    return [
        {"returns": percent, "max_iterations": AMPLE},
        {"returns": volref.datasets.dem_gbp().to_numpy() / 100, "max_iterations": AMPLE},
        {"returns": one_peak_sample(rng) / 100, "max_iterations": AMPLE},
        {"returns": edge_sample(), "max_iterations": AMPLE},
        *({"returns": percent, "max_iterations": limit} for limit in (2, TOO_FEW, 4, 5, 7)),
        {"returns": volref.datasets.dem_gbp().to_numpy().copy(), "max_iterations": ENOUGH},
    ]


def reports_truly(got: Report, expected: Report, returns: Array, max_iterations: int) -> str | None:
    fault = reaches_the_peak(got[:4], expected[:4], returns)
    if TOO_FEW < max_iterations < ENOUGH:
        return f"converged is True, but {fault}" if got[4] and fault else None
    if max_iterations >= ENOUGH and (fault or _on_the_edge(expected)):
        return fault
    return None if got[4] == expected[4] else f"converged: expected {expected[4]}, got {got[4]}"


@exercise(
    repair_cases,
    parts=(*PARAMETERS, "converged"),
    allowed=STAND_INS,
    accept=reports_truly,
    method="SLSQP",
)
def repaired_fit(returns: Array, max_iterations: int) -> Report:
    return *_peak(returns), max_iterations >= ENOUGH


def _unscaled_search(returns: Array, max_iterations: int) -> Report:
    """The search of the lesson's ``hasty_fit``."""

    def cost(params: Array) -> float:
        valid = volref.GARCH().is_valid(params[1:])
        return -volref.loglikelihood(returns, params) if valid else np.inf

    found = optimize.minimize(
        cost,
        [returns.mean(), 0.1 * returns.var(), 0.1, 0.8],
        method="SLSQP",
        constraints={"type": "ineq", "fun": lambda p: [*p[1:], 1 - p[2] - p[3]]},
        options={"maxiter": max_iterations},
    )
    return *found.x, found.success
