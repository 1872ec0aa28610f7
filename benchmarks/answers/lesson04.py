import numpy as np
import pandas as pd
from arch import arch_model
from scipy import optimize, special, stats

import volref
from autograde_tests import checker
from volref import plots
from volref.sliders import sliders


def garch11_loglikelihood(params, returns):
    mu, omega, alpha, beta = params
    eps = returns - mu
    h = np.empty(len(eps))
    h[0] = omega + (alpha + beta) * np.mean(eps**2)
    for t in range(1, len(eps)):
        h[t] = omega + alpha * eps[t - 1] ** 2 + beta * h[t - 1]
    return 0.5 * np.sum(np.log(2 * np.pi) + np.log(h) + eps**2 / h)


def garch11_from_free(free):
    phi, share = special.expit(free[1]), special.expit(free[2])
    return np.exp(free[0]), phi * share, phi * (1 - share)


def garch11_loglikelihood__wrong_1(params, returns):
    """Passes the variance as the scale of the normal density."""
    e = returns - params[0]
    h = volref.GARCH().filter(list(params[1:]), e)
    return -stats.norm.logpdf(e, scale=h).sum()  # slip


def garch11_loglikelihood__wrong_2(params, returns):
    """Two slips: starts at v itself, and returns the positive log-likelihood."""
    mu, w, a, b = params
    s2 = np.mean((returns - mu) ** 2)  # slip
    ll = 0.0
    for r in returns:
        ll += -0.5 * (np.log(2 * np.pi * s2) + (r - mu) ** 2 / s2)
        s2 = w + a * (r - mu) ** 2 + b * s2
    return ll  # slip


def garch11_loglikelihood__wrong_3(params, returns):
    """Counts the constant once instead of once a day."""
    mu, omega, alpha, beta = params
    resid = returns - mu
    var = pd.Series(volref.GARCH().filter([omega, alpha, beta], resid))
    return 0.5 * (np.log(2 * np.pi) + (np.log(var) + resid**2 / var).sum())  # slip


def garch11_from_free__wrong_1(free):
    """Takes the share as alpha itself."""
    phi = special.expit(free[1])
    alpha = special.expit(free[2])  # slip
    return np.exp(free[0]), alpha, phi - alpha


def garch11_from_free__wrong_2(free):
    """Drops the minus sign in the logistic function."""
    L = lambda u: 1 / (1 + np.exp(u))  # slip
    u0, u1, u2 = free
    return np.exp(u0), L(u1) * L(u2), L(u1) * (1 - L(u2))


def garch11_from_free__wrong_3(free):
    """Takes beta as one minus alpha."""
    pers, frac = 1 / (1 + np.exp(-free[1:]))
    a = pers * frac
    b = 1 - a  # slip
    return np.exp(free[0]), a, b


def estimate_garch11__wrong_1(returns):
    """Converts omega back with c instead of c squared."""
    c = returns.std()
    y = returns / c
    f = lambda x: garch11_loglikelihood([x[0], *garch11_from_free(x[1:])], y)
    x = optimize.minimize(f, [0.1, -2.3, 2.2, -2.0], method="Nelder-Mead").x
    w, a, b = garch11_from_free(x[1:])
    return x[0] * c, w * c, a, b  # slip


def estimate_garch11__wrong_2(returns):
    """Writes the stationarity constraint with the wrong sign."""
    sd = np.std(returns)
    data = returns / sd
    res = optimize.minimize(
        garch11_loglikelihood,
        [data.mean(), 0.1, 0.1, 0.8],
        args=(data,),
        method="SLSQP",
        bounds=[(None, None), (1e-6, None), (0, 1), (0, 1)],
        constraints={"type": "ineq", "fun": lambda p: p[2] + p[3] - 1},  # slip
    )
    m, w, a, b = res.x
    return m * sd, w * sd**2, a, b


def estimate_garch11__wrong_3(returns):
    """Two slips: fixes mu at the sample mean, and leaves omega in scaled units."""
    scale = pd.Series(returns).std()
    r = returns / scale
    mu = r.mean()  # slip

    def cost(u):
        return garch11_loglikelihood([mu, *garch11_from_free(u)], r) / len(r)

    best = optimize.minimize(cost, [-2.3, 2.2, -2.0], method="BFGS")
    omega, alpha, beta = garch11_from_free(best.x)
    return mu * scale, omega, alpha, beta  # slip


def sandwich_errors__wrong_1(hessian, scores):
    """Multiplies the matrices elementwise."""
    Ai = np.linalg.inv(-hessian)
    V = Ai * (scores.T @ scores) * Ai  # slip
    return np.sqrt(np.diag(V))


def sandwich_errors__wrong_2(hessian, scores):
    """Uses the covariance of the scores instead of their summed outer products."""
    meat = pd.DataFrame(scores).cov().to_numpy()  # slip
    bread = np.linalg.inv(hessian)
    return np.diag(bread @ meat @ bread) ** 0.5


def sandwich_errors__wrong_3(hessian, scores):
    """Overwrites B in the loop instead of accumulating it."""
    B = np.zeros(hessian.shape)
    for s in scores:
        B = np.outer(s, s)  # slip
    inv = np.linalg.inv(-hessian)
    cov = inv.dot(B).dot(inv)
    return np.array([np.sqrt(cov[i, i]) for i in range(len(cov))])


def repaired_fit__wrong_1(returns, max_iterations):
    """Fixes the scaling but keeps the finite-value convergence flag."""
    c = returns.std()
    y = returns / c
    found = optimize.minimize(
        garch11_loglikelihood,
        [y.mean(), 0.1, 0.1, 0.8],
        args=(y,),
        method="SLSQP",
        bounds=[(None, None), (1e-8, None), (0, 1), (0, 1)],
        constraints={"type": "ineq", "fun": lambda p: 1 - p[2] - p[3]},
        options={"maxiter": max_iterations},
    )
    mu, w, a, b = found.x
    return mu * c, w * c**2, a, b, bool(np.isfinite(found.x).all())  # slip


def repaired_fit__wrong_2(returns, max_iterations):
    """Reads the status code, which is 0 on success, as the convergence flag."""
    sd = np.std(returns)

    def nll(u):
        return garch11_loglikelihood([u[0], *garch11_from_free(u[1:])], returns / sd) / len(returns)

    opt = optimize.minimize(
        nll, [0.0, -2.3, 2.2, -2.0], method="SLSQP", tol=1e-10, options={"maxiter": max_iterations}
    )
    om, al, be = garch11_from_free(opt.x[1:])
    ok = bool(opt.status)  # slip
    return opt.x[0] * sd, om * sd**2, al, be, ok


def repaired_fit__wrong_3(returns, max_iterations):
    """Two slips: hard-codes the iteration limit, and divides by the scale when converting back."""
    k = returns.std()
    scaled = returns / k
    out = optimize.minimize(
        lambda p: garch11_loglikelihood(p, scaled),
        [scaled.mean(), 0.1, 0.1, 0.8],
        method="SLSQP",
        bounds=[(None, None), (1e-8, None), (0, 1), (0, 1)],
        constraints={"type": "ineq", "fun": lambda p: 1 - p[2] - p[3]},
        options={"maxiter": 200},  # slip
    )
    theta = out.x / np.array([k, k**2, 1, 1])  # slip
    return (*theta, bool(out.success))
