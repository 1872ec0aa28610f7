"""Inputs, references and worked answers for ``05_egarch``."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

import volref
from autograde_tests import Case, exercise
from autograde_tests.harness.exercise import Exercise
from autograde_tests.harness.slips import Slip
from autograde_tests.inputs import market_returns, rounded
from volref.inputs import Array

Estimates = tuple[float, ...]

EGARCH = volref.EGARCH()
PARAMETERS = ("mu", "omega", "alpha", "gamma", "beta")
BY_HAND = {"omega": 0.1, "alpha": 0.2, "gamma": -0.1, "beta": 0.9}
ROUNDINGS = (0.8, 0.79, 0.797, 0.798, 0.7978, 0.7979, 0.79788, 0.797885)


def egarch11_params(rng: Generator, sign: int = -1) -> dict[str, float]:
    """Parameters for percent returns, with a gamma of this sign and a filter that is stable."""
    return {
        "omega": rounded(rng, 0.01, 0.05),
        "alpha": rounded(rng, 0.15, 0.25),
        "gamma": sign * rounded(rng, 0.03, 0.12),
        "beta": rounded(rng, 0.85, 0.95),
    }


def _path_cases(rng: Generator, name: str, draw: Callable[[int], Array]) -> list[Case]:
    small = {name: np.array([-2.0, 2.0, 0.0, 1.0]), **BY_HAND, "initial_variance": 4.0}
    return [small] + [
        {name: draw(days), **egarch11_params(rng, sign), "initial_variance": rounded(rng, 1.2, 2.5)}
        for days, sign in [(200, -1), (100, 1)]
    ]


def _is_rounded(
    got: Any, item: Exercise, *arguments: Any, old: str = "np.sqrt(2 / np.pi)", new: str = "{}"
) -> bool:
    """Is this the worked answer's result, with a usual rounding of E|z| in place of ``old``?"""
    answers = (item.with_slips(Slip({old: new.format(value)})) for value in ROUNDINGS)
    return any(np.allclose(got, f(*arguments), rtol=1e-9, atol=0) for f in answers if f)


# 5.1


def simulation_cases(rng: Generator) -> list[Case]:
    return _path_cases(rng, "z", rng.standard_normal)


@exercise(simulation_cases, parts=("eps", "variance"))
def simulate_egarch11(
    z: Array, omega: float, alpha: float, gamma: float, beta: float, initial_variance: float
) -> tuple[Array, Array]:
    path = EGARCH.simulate([omega, alpha, gamma, beta], z, initial_variance=initial_variance)
    return path.shocks, path.variance


@simulate_egarch11.worked
def _(
    z: Array, omega: float, alpha: float, gamma: float, beta: float, initial_variance: float
) -> Any:
    mean_size = np.sqrt(2 / np.pi)
    log_variance = np.zeros(len(z))
    log_variance[0] = np.log(initial_variance)
    for t in range(1, len(z)):
        g = alpha * (abs(z[t - 1]) - mean_size) + gamma * z[t - 1]
        log_variance[t] = omega + g + beta * log_variance[t - 1]
    variance = np.exp(log_variance)
    shock = np.sqrt(variance) * z
    return shock, variance


# 5.2


def filter_cases(rng: Generator) -> list[Case]:
    return _path_cases(rng, "eps", lambda days: market_returns(rng, days))


@exercise(filter_cases, plot="Variance")
def egarch11_variance(
    eps: Array, omega: float, alpha: float, gamma: float, beta: float, initial_variance: float
) -> Array:
    return EGARCH.filter([omega, alpha, gamma, beta], eps, initial_variance=initial_variance)


@egarch11_variance.worked
def _(
    eps: Array, omega: float, alpha: float, gamma: float, beta: float, initial_variance: float
) -> Any:
    mean_size = np.sqrt(2 / np.pi)
    variance = np.zeros(len(eps))
    variance[0] = initial_variance
    for t in range(1, len(eps)):
        z = eps[t - 1] / np.sqrt(variance[t - 1])
        g = alpha * (abs(z) - mean_size) + gamma * z
        log_variance = omega + g + beta * np.log(variance[t - 1])
        variance[t] = np.exp(log_variance)
    return variance


# 5.3


def likelihood_cases(rng: Generator) -> list[Case]:
    percent = np.array([rounded(rng, 0.2, 0.4), *egarch11_params(rng).values()])
    decimal = np.array([rounded(rng, -0.4, -0.2) / 100, rounded(rng, -0.95, -0.85), 0.2, 0.05, 0.9])
    return [
        {"params": np.array([0.5, *BY_HAND.values()]), "returns": np.array([1.5, -3.5, 0.5])},
        {"params": percent, "returns": market_returns(rng, 300)},
        {"params": decimal, "returns": market_returns(rng, 400) / 100},
    ]


def _loglik(returns: Array, params: Sequence[float] | Array) -> float:
    return volref.loglikelihood(returns, params, EGARCH)


@exercise(likelihood_cases, allowed=(volref.EGARCH.filter,))
def egarch11_loglikelihood(params: Array, returns: Array) -> float:
    return -_loglik(returns, params)


@egarch11_loglikelihood.worked
def _(params: Array, returns: Array) -> Any:
    mu, omega, alpha, gamma, beta = params
    mean_size = np.sqrt(2 / np.pi)
    shock = returns - mu
    v = np.mean(shock**2)
    z0 = np.mean(shock) / np.sqrt(v)
    g0 = alpha * (abs(z0) - mean_size) + gamma * z0
    first_log_variance = omega + g0 + beta * np.log(v)
    variance = np.zeros(len(returns))
    variance[0] = np.exp(first_log_variance)
    for t in range(1, len(returns)):
        z = shock[t - 1] / np.sqrt(variance[t - 1])
        g = alpha * (abs(z) - mean_size) + gamma * z
        log_variance = omega + g + beta * np.log(variance[t - 1])
        variance[t] = np.exp(log_variance)
    log_density = -0.5 * (np.log(2 * np.pi) + np.log(variance) + shock**2 / variance)
    loglikelihood = np.sum(log_density)
    return -loglikelihood


# 5.4

# Wider than lesson 4's. The kinks in mu create local maxima, at which a sound optimiser can stop
# as much as 0.03 below the global maximum.
TOLERANCE = 0.1


def _quiet_fit(returns: Array, start: list[float] | None = None) -> volref.FitResult:
    """A fit that fails only gets its sample drawn again, which a student need not hear of."""
    with warnings.catch_warnings(action="ignore", category=volref.ConvergenceWarning):
        return volref.fit(returns, EGARCH, start=start)


def one_peak_sample(rng: Generator) -> Array:
    """Percent returns whose likelihood has one clear maximum, at which the filter is stable.

    Samples with a flat ridge or a second maximum are drawn again. The variance is far from one, so
    that a slip in scaling shows.
    """
    while True:
        truth = [rounded(rng, 0.2, 0.4), rounded(rng, 0.15, 0.25), 0.4, -0.2, 0.85]
        path = volref.simulate(truth, 600, EGARCH, rng=rng, burn=100)
        returns = path["returns"].to_numpy().copy()
        best = _quiet_fit(returns)
        _, _, alpha, gamma, beta = best.params
        inside = 0.3 < alpha < 0.55 and -0.3 < gamma < -0.12 and 0.78 < beta < 0.9
        if not (best.converged and inside and best.std_errors("hessian")["beta1"] < 0.04):
            continue
        level = np.log(returns.var())
        refits = (
            _quiet_fit(returns, start=[returns.mean() + shift, (1 - b) * level, a, 0, b])
            for shift, a, b in [(-0.3, 0.05, 0.98), (0.3, 0.1, 0.1)]
        )
        if all(abs(refit.loglik - best.loglik) < TOLERANCE / 10 for refit in refits):
            return returns


def estimation_cases(rng: Generator) -> list[Case]:
    # Negating the second makes its gamma positive, as inverting an exchange rate may. It is in
    # decimals, with a variance so low that its omega is negative in percent too.
    return [{"returns": one_peak_sample(rng)}, {"returns": -one_peak_sample(rng) / 400}]


def reaches_the_peak(got: Sequence[float], expected: Sequence[float], returns: Array) -> str | None:
    shown = ", ".join(f"{name} = {value:.4g}" for name, value in zip(PARAMETERS, got, strict=True))
    if not (np.isfinite(got).all() and abs(got[4]) < 1):
        return f"got {shown}. The estimates must be finite, with beta between -1 and 1."
    reached, peak = _loglik(returns, got), _loglik(returns, expected)
    if reached >= peak - TOLERANCE:
        return None
    return (
        f"got {shown}, where the log-likelihood is {reached:.7g}. The maximum is {peak:.7g}, and "
        f"you must be within {TOLERANCE} of it."
    )


@exercise(
    estimation_cases,
    parts=PARAMETERS,
    allowed=(volref.loglikelihood, volref.EGARCH.filter),
    accept=reaches_the_peak,
)
def estimate_egarch11(returns: Array) -> Estimates:
    return tuple(_peak(returns))


def _peak(returns: Array) -> Array:
    return volref.fit(returns, EGARCH).params.to_numpy()


# What mistakes.toml looks for in a search's result.


def _omega_plus(params: Array, amount: float) -> Array:
    return params + np.array([0, amount, 0, 0, 0])


def _omega_in_units(params: Array, scale: float) -> Array:
    return _omega_plus(params, (1 - params[4]) * np.log(scale**2))


def _mu_in_units(params: Array, scale: float) -> Array:
    return params * [scale, 1, 1, 1, 1]


# For each slip in undoing the scale c, what would turn the estimates p into the right ones.
REPAIRS: dict[str, Callable[[Array, float], Array]] = {
    "both left": lambda p, c: _mu_in_units(_omega_in_units(p, c), c),
    "omega left": _omega_in_units,
    "mu left": _mu_in_units,
    "as in GARCH": lambda p, c: _omega_in_units(p / [1, c**2, 1, 1, 1], c),
    "full shift": lambda p, c: _omega_plus(p, -p[4] * np.log(c**2)),
    "half shift": lambda p, c: _omega_in_units(p, np.sqrt(c)),
    "reversed shift": lambda p, c: _omega_in_units(p, c**2),
}


def _passes_after(repair: str, got: Estimates, returns: Array) -> bool:
    """Do the estimates pass after this repair, for a usual scale?

    Two slips can leave much the same omega, so no other repair may come closer to the maximum.
    """
    if not (np.isfinite(got).all() and abs(got[4]) < 1):
        return False

    def height(name: str) -> float:
        changed = (REPAIRS[name](np.array(got), scale) for scale in (returns.std(), 0.01))
        heights = [_loglik(returns, params) for params in changed if np.isfinite(params).all()]
        return max(heights, default=-np.inf)

    own = height(repair)
    best = all(height(other) <= own for other in REPAIRS)
    return best and own >= _loglik(returns, _peak(returns)) - TOLERANCE


def _omega_on_zero(got: Estimates, returns: Array) -> bool:
    searched = (_omega_in_units(np.array(got), 1 / c)[1] for c in (1.0, returns.std(), 0.01))
    return abs(got[4]) < 1 and any(-1e-9 < omega < 1.1e-4 for omega in searched)


def _worse_than_a_constant(got: Estimates, returns: Array) -> bool:
    constant = _loglik(returns, [returns.mean(), np.log(returns.var()), 0, 0, 0])
    peak = _peak(returns)
    astray = np.isfinite(got).all() and not np.allclose(got[2:], peak[2:], rtol=0, atol=0.05)
    return bool(astray and _loglik(returns, got) < constant)


# 5.5


def impact_cases(rng: Generator) -> list[Case]:
    return [{"shocks": np.array([-2.0, 0.0, 2.0]), **BY_HAND, "variance": 4.0}] + [
        {"shocks": shocks, **egarch11_params(rng, sign), "variance": rounded(rng, low, high)}
        for shocks, sign, low, high in [
            (np.linspace(-5, 5, 41), -1, 1.5, 3),
            (rng.normal(0, 1, 10).round(2), 1, 0.3, 0.7),
        ]
    ]


@exercise(impact_cases)
def egarch11_news_impact(
    shocks: Array, omega: float, alpha: float, gamma: float, beta: float, variance: float
) -> Array:
    return EGARCH.news_impact([omega, alpha, gamma, beta], shocks, variance)


@egarch11_news_impact.worked
def _(shocks: Array, omega: float, alpha: float, gamma: float, beta: float, variance: float) -> Any:
    mean_size = np.sqrt(2 / np.pi)
    z = shocks / np.sqrt(variance)
    g = alpha * (abs(z) - mean_size) + gamma * z
    next_log_variance = omega + g + beta * np.log(variance)
    return np.exp(next_log_variance)


# 5.6


def form_cases(rng: Generator) -> list[Case]:
    _, alpha, gamma, beta = egarch11_params(rng).values()
    return [
        {"form": "uncentred", "params": np.array([-0.1, 0.2, -0.1, 0.9])},
        {"form": "nelson", "params": np.array([-9.0, -0.1, 0.2, 0.9])},
        {"form": "uncentred", "params": np.array([rounded(rng, -0.9, -0.3), alpha, gamma, beta])},
        {"form": "nelson", "params": np.array([rounded(rng, 0.2, 1.5), -gamma, alpha, beta])},
    ]


@exercise(form_cases, parts=PARAMETERS[1:])
def convert_egarch11(form: str, params: Array) -> Estimates:
    if form == "uncentred":
        intercept, alpha, gamma, beta = params
        return intercept + alpha * volref.Normal().abs_mean(), alpha, gamma, beta
    level, gamma, alpha, beta = params
    return (1 - beta) * level, alpha, gamma, beta


@convert_egarch11.worked
def _(form: str, params: Array) -> Any:
    if form == "uncentred":
        w, alpha, gamma, beta = params
        mean_size = np.sqrt(2 / np.pi)
        omega = w + alpha * mean_size
    else:
        m, gamma, alpha, beta = params
        omega = (1 - beta) * m
    return omega, alpha, gamma, beta
