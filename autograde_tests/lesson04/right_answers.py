"""Right answers, written differently from the solutions. ``name__variant`` answers ``name``."""

import math

import numpy as np
from scipy import optimize, signal, stats

import volref


def garch11_loglikelihood(params, returns):
    mu, omega, alpha, beta = params.tolist()
    squares = [(r - mu) ** 2 for r in returns.tolist()]
    variance = news = sum(squares) / len(squares)
    total = 0.0
    for square in squares:
        variance = omega + alpha * news + beta * variance
        total += math.log(2 * math.pi * variance) + square / variance
        news = square
    return total / 2


def garch11_loglikelihood__stand_in(params, returns):
    variance = volref.GARCH().filter(params[1:], returns - params[0])
    return -stats.norm.logpdf(returns, params[0], np.sqrt(variance)).sum()


def garch11_from_free(free):
    persistence, share = (1 + np.tanh(free[1:] / 2)) / 2
    return np.array([math.exp(free[0]), share * persistence, persistence - share * persistence])


def _cost(params, returns):
    """The negative log-likelihood by a linear filter, which keeps a sweep of seeds short."""
    mu, omega, alpha, beta = params
    squares = (returns - mu) ** 2
    inflow = omega + alpha * np.r_[squares.mean(), squares[:-1]]
    variance, _ = signal.lfilter([1], [1, -beta], inflow, zi=[beta * squares.mean()])
    return 0.5 * np.sum(np.log(2 * np.pi * variance) + squares / variance)


def _in_units(params, scale):
    return params[0] * scale, params[1] * scale**2, params[2], params[3]


def estimate_garch11(returns):
    """Nelder-Mead needs no scaling, since its first steps are in proportion to the start."""

    def cost(params):
        valid = min(params[1:]) > 0 and params[2] + params[3] < 1
        return _cost(params, returns) if valid else np.inf

    start = [returns.mean(), 0.05 * returns.var(), 0.05, 0.9]
    return optimize.minimize(cost, start, method="Nelder-Mead").x


def estimate_garch11__free_numbers(returns):
    def params(x):
        return x[0], *garch11_from_free(x[1:])

    y = returns / returns.std()
    found = optimize.minimize(lambda x: _cost(params(x), y), np.zeros(4), method="L-BFGS-B")
    return _in_units(params(found.x), returns.std())


def estimate_garch11__bounds(returns):
    scale = 0.01 if returns.std() < 0.1 else 1.0
    bounds = [(None, None), (1e-6, None), (0, 1), (0, 1)]
    # A persistence of exactly one is let through, as in the lesson's hasty_fit.
    edge = {"type": "ineq", "fun": lambda p: 1 - p[2] - p[3]}
    start = [0, 0.1, 0.1, 0.8]
    found = optimize.minimize(_cost, start, (returns / scale,), bounds=bounds, constraints=edge)
    return _in_units(found.x, scale)


def sandwich_errors(hessian, scores):
    influence = np.linalg.solve(hessian, scores.T)
    return np.linalg.norm(influence, axis=1)


def sandwich_errors__averages(hessian, scores):
    n = len(scores)
    bread = np.linalg.inv(hessian / n)
    return np.sqrt(np.diag(bread @ np.cov(scores.T, ddof=0) @ bread) / n)


def repaired_fit(returns, max_iterations):
    centre, scale = returns.mean(), returns.std()
    found = optimize.minimize(
        _cost,
        [0, 0.05, 0.05, 0.9],
        args=((returns - centre) / scale,),
        method="SLSQP",
        bounds=optimize.Bounds([-1, 1e-6, 0, 0], [1, 2, 1, 1]),
        constraints=optimize.LinearConstraint([0, 0, 1, 1], ub=0.9999),
        options={"maxiter": max_iterations},
    )
    mu, *rest = _in_units(found.x, scale)
    return centre + mu, *rest, found.status == 0


def repaired_fit__slow(returns, max_iterations):
    """Free numbers, a far start and a tight tolerance, with which SLSQP takes many iterations."""

    def params(x):
        return x[0], *garch11_from_free(x[1:])

    y = returns / returns.std()
    found = optimize.minimize(
        lambda x: _cost(params(x), y) / len(y),
        [y.mean(), -0.7, 0.0, 0.0],
        method="SLSQP",
        options={"maxiter": max_iterations, "ftol": 1e-12},
    )
    return *_in_units(params(found.x), returns.std()), found.success
