import numpy as np
import pandas as pd
from arch import arch_model
from scipy import optimize, special, stats

import volref
from autograde_tests import checker
from volref import plots
from volref.sliders import sliders


def garch11_loglikelihood(params, returns):
    """Correct version, for the later exercises."""
    mu, omega, alpha, beta = params
    eps = returns - mu
    h = np.empty(len(eps))
    h[0] = omega + (alpha + beta) * np.mean(eps**2)
    for t in range(1, len(eps)):
        h[t] = omega + alpha * eps[t - 1] ** 2 + beta * h[t - 1]
    return 0.5 * np.sum(np.log(2 * np.pi) + np.log(h) + eps**2 / h)


def garch11_from_free(free):
    """Correct version, for the later exercises."""
    phi, share = special.expit(free[1]), special.expit(free[2])
    return np.exp(free[0]), phi * share, phi * (1 - share)


def garch11_loglikelihood__wrong_1(params, returns):
    """Passes the variance as the scale of the normal density."""
    e = returns - params[0]
    h = volref.GARCH().filter(list(params[1:]), e)
    return -stats.norm.logpdf(e, scale=h).sum()  # slip


def garch11_loglikelihood__wrong_2(params, returns):
    """Two slips: takes v about the sample mean, and returns plus the log-likelihood."""
    m, w, a, b = params
    v = np.var(returns)  # slip
    s2, ll = w + (a + b) * v, 0.0
    for r in returns:
        ll -= 0.5 * (np.log(2 * np.pi * s2) + (r - m) ** 2 / s2)
        s2 = w + a * (r - m) ** 2 + b * s2
    return ll  # slip


def garch11_loglikelihood__wrong_3(params, returns):
    """Adds the constant ln 2 pi once instead of once a day."""
    mu, omega, alpha, beta = params
    resid = returns - mu
    var = volref.GARCH().filter([omega, alpha, beta], resid)
    return 0.5 * (np.log(2 * np.pi) + np.sum(np.log(var) + resid**2 / var))  # slip


def garch11_from_free__wrong_1(free):
    """Drops the minus sign in the logistic function."""

    def L(u):
        return 1 / (1 + np.exp(u))  # slip

    phi = L(free[1])
    a = phi * L(free[2])
    return np.exp(free[0]), a, phi - a


def garch11_from_free__wrong_2(free):
    """Takes beta as one minus alpha instead of the persistence minus alpha."""
    pers, frac = special.expit(free[1:])
    alpha = pers * frac
    return np.exp(free[0]), alpha, 1 - alpha  # slip


def garch11_from_free__wrong_3(free):
    """Divides the share by the persistence instead of multiplying."""
    u0, u1, u2 = free
    p = 1 / (1 + np.exp(-u1))
    al = 1 / (1 + np.exp(-u2)) / p  # slip
    return np.exp(u0), al, p - al


def estimate_garch11__wrong_1(returns):
    """Converts omega back with the scale instead of its square."""
    c = returns.std()
    y = returns / c

    def f(x):
        return garch11_loglikelihood([x[0], *garch11_from_free(x[1:])], y)

    res = optimize.minimize(f, [y.mean(), -2.3, 2.2, -2.0], method="BFGS")
    w, a, b = garch11_from_free(res.x[1:])
    return res.x[0] * c, w * c, a, b  # slip


def estimate_garch11__wrong_2(returns):
    """Centres the returns and never adds their mean back."""
    centre, sd = np.mean(returns), np.std(returns)
    std = (returns - centre) / sd
    opt = optimize.minimize(
        garch11_loglikelihood,
        [0.0, 0.1, 0.1, 0.8],
        args=(std,),
        method="SLSQP",
        bounds=[(None, None), (1e-8, None), (0, 1), (0, 1)],
        constraints={"type": "ineq", "fun": lambda p: 1 - 1e-6 - p[2] - p[3]},
        tol=1e-9,
    )
    mu, omega, alpha, beta = opt.x
    return mu * sd, omega * sd**2, alpha, beta  # slip


def estimate_garch11__wrong_3(returns):
    """Two slips: the constraint has the wrong sign, and mu is bounded below by zero."""
    k = returns.std()
    data = returns / k
    limits = [(0, None), (1e-8, None), (0, 1), (0, 1)]  # slip
    stationary = {"type": "ineq", "fun": lambda th: th[2] + th[3] - 0.9999}  # slip
    sol = optimize.minimize(
        lambda th: -volref.loglikelihood(data, th),
        [data.mean(), 0.1, 0.1, 0.8],
        method="SLSQP",
        bounds=limits,
        constraints=stationary,
    )
    return tuple(sol.x * [k, k**2, 1, 1])


def sandwich_errors__wrong_1(hessian, scores):
    """Multiplies the matrices element by element."""
    bread = np.linalg.inv(-hessian)
    meat = scores.T @ scores
    return np.sqrt(np.diag(bread * meat * bread))  # slip


def sandwich_errors__wrong_2(hessian, scores):
    """Two slips: averages the outer products, and omits the square root."""
    B = np.zeros(hessian.shape)
    for s in scores:
        B += np.outer(s, s) / len(scores)  # slip
    Ainv = np.linalg.inv(-hessian)
    return np.diag(Ainv @ B @ Ainv)  # slip


def sandwich_errors__wrong_3(hessian, scores):
    """Solves twice from the left, so both inverses are on the same side."""
    opg = np.einsum("ti,tj->ij", scores, scores)
    V = np.linalg.solve(-hessian, np.linalg.solve(-hessian, opg))  # slip
    return V.diagonal() ** 0.5


def repaired_fit__wrong_1(returns, max_iterations):
    """Repairs the scaling but keeps the finiteness test as the convergence flag."""
    s = returns.std()
    scaled = returns / s
    found = optimize.minimize(
        lambda p: garch11_loglikelihood(p, scaled),
        [scaled.mean(), 0.1, 0.1, 0.8],
        method="SLSQP",
        bounds=[(None, None), (1e-8, None), (0, 1), (0, 1)],
        constraints={"type": "ineq", "fun": lambda p: 1 - p[2] - p[3]},
        options={"maxiter": max_iterations},
    )
    mu, omega, alpha, beta = found.x
    return mu * s, omega * s**2, alpha, beta, bool(np.isfinite(found.x).all())  # slip


def repaired_fit__wrong_2(returns, max_iterations):
    """Reads the status code as the convergence flag, although zero means success."""
    unit = np.std(returns)
    x = returns / unit

    def nll(u):
        return garch11_loglikelihood([u[0], *garch11_from_free(u[1:])], x)

    out = optimize.minimize(
        nll, [x.mean(), -2.3, 2.2, -2.0], method="SLSQP", options={"maxiter": max_iterations}
    )
    w, a, b = garch11_from_free(out.x[1:])
    return out.x[0] * unit, w * unit**2, a, b, bool(out.status)  # slip


def repaired_fit__wrong_3(returns, max_iterations):
    """Overwrites the returns when scaling, so it converts back with a factor of one."""
    returns = returns / returns.std()

    def objective(params):
        try:
            return -volref.loglikelihood(returns, params)
        except ValueError:
            return np.inf

    found = optimize.minimize(
        objective,
        [returns.mean(), 0.1 * returns.var(), 0.1, 0.8],
        method="SLSQP",
        bounds=[(None, None), (1e-8, None), (0, 1), (0, 1)],
        constraints={"type": "ineq", "fun": lambda p: 1 - p[2] - p[3]},
        options={"maxiter": max_iterations},
    )
    back = found.x * [returns.std(), returns.var(), 1, 1]  # slip
    return *back, found.success
