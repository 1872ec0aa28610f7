import warnings

import numpy as np
import pandas as pd
from arch import arch_model
from scipy import optimize, special, stats

import volref
from autograde_tests import checker
from volref import plots
from volref.sliders import sliders


def egarch11_variance(eps, omega, alpha, gamma, beta, initial_variance):
    """Correct version, for the later exercises."""
    h = np.empty(len(eps))
    h[0] = initial_variance
    c = np.sqrt(2 / np.pi)
    for t in range(1, len(eps)):
        z = eps[t - 1] / np.sqrt(h[t - 1])
        h[t] = np.exp(omega + alpha * (abs(z) - c) + gamma * z + beta * np.log(h[t - 1]))
    return h


def egarch11_loglikelihood(params, returns):
    """Correct version, for the later exercises."""
    mu, omega, alpha, gamma, beta = params
    eps = returns - mu
    v = np.mean(eps**2)
    h = egarch11_variance(np.r_[eps.mean(), eps], omega, alpha, gamma, beta, v)[1:]
    return 0.5 * np.sum(np.log(2 * np.pi) + np.log(h) + eps**2 / h)


def simulate_egarch11__wrong_1(z, omega, alpha, gamma, beta, initial_variance):
    """Starts the log variance at the variance itself."""
    g = alpha * (np.abs(z) - np.sqrt(2 / np.pi)) + gamma * z
    logh = np.zeros(len(z))
    logh[0] = initial_variance  # slip
    for t in range(1, len(z)):
        logh[t] = omega + g[t - 1] + beta * logh[t - 1]
    return np.exp(logh / 2) * z, np.exp(logh)


def simulate_egarch11__wrong_2(z, omega, alpha, gamma, beta, initial_variance):
    """Puts the constant inside the absolute value."""
    shocks, variances, v = [], [], initial_variance
    for x in z:
        variances.append(v)
        shocks.append(x * v**0.5)
        size = abs(x - np.sqrt(2 / np.pi))  # slip
        v = np.exp(omega + alpha * size + gamma * x) * v**beta
    return np.array(shocks), np.array(variances)


def simulate_egarch11__wrong_3(z, omega, alpha, gamma, beta, initial_variance):
    """Two slips: uses today's innovation, and multiplies z by the variance."""
    k = np.sqrt(2 / np.pi)
    lv = [np.log(initial_variance)]
    for zi in z[1:]:  # slip
        lv.append(omega + alpha * (abs(zi) - k) + gamma * zi + beta * lv[-1])
    s2 = np.exp(lv)
    return s2 * z, s2  # slip


def egarch11_variance__wrong_1(eps, omega, alpha, gamma, beta, initial_variance):
    """Standardises the shock by the variance instead of the volatility."""
    ls = np.full(len(eps), np.log(initial_variance))
    for i in range(len(eps) - 1):
        u = eps[i] / np.exp(ls[i])  # slip
        ls[i + 1] = omega + alpha * (abs(u) - np.sqrt(2 / np.pi)) + gamma * u + beta * ls[i]
    return np.exp(ls)


def egarch11_variance__wrong_2(eps, omega, alpha, gamma, beta, initial_variance):
    """Uses the raw shock in the sign term."""
    path = [initial_variance]
    for e in eps[:-1]:
        size = alpha * (abs(e) / np.sqrt(path[-1]) - np.sqrt(2 / np.pi))
        sign = gamma * e  # slip
        path.append(np.exp(omega + size + sign + beta * np.log(path[-1])))
    return np.array(path)


def egarch11_variance__wrong_3(eps, omega, alpha, gamma, beta, initial_variance):
    """Exponentiates beta times the log variance as beta times the variance."""
    h = pd.Series(float(initial_variance), index=range(len(eps)))
    for t in h.index[1:]:
        z = eps[t - 1] / h[t - 1] ** 0.5
        news = alpha * (abs(z) - np.sqrt(2 / np.pi)) + gamma * z
        h[t] = np.exp(omega + news) * beta * h[t - 1]  # slip
    return h.to_numpy()


def egarch11_loglikelihood__wrong_1(params, returns):
    """Passes the log of the first variance to a filter that expects a variance."""
    mu, w, a, g, b = params
    e = returns - mu
    v = np.mean(e**2)
    z0 = e.mean() / np.sqrt(v)
    first = w + a * (abs(z0) - np.sqrt(2 / np.pi)) + g * z0 + b * np.log(v)
    h = egarch11_variance(e, w, a, g, b, first)  # slip
    return 0.5 * np.sum(np.log(2 * np.pi * h) + e**2 / h)


def egarch11_loglikelihood__wrong_2(params, returns):
    """Two slips: filters the returns instead of the shocks, and averages over the days."""
    s2 = volref.EGARCH().filter(list(params[1:]), returns)  # slip
    dens = stats.norm.logpdf(returns, params[0], np.sqrt(s2))
    return -dens.mean()  # slip


def egarch11_loglikelihood__wrong_3(params, returns):
    """Divides the pre-sample shock by v instead of its square root."""
    mu, omega, alpha, gamma, beta = params
    shocks = returns - mu
    v = (shocks**2).mean()
    z = shocks.mean() / v  # slip
    lv, total = np.log(v), 0.0
    for s in shocks:
        lv = omega + alpha * (abs(z) - np.sqrt(2 / np.pi)) + gamma * z + beta * lv
        z = s * np.exp(-lv / 2)
        total += np.log(2 * np.pi) + lv + z * z
    return total / 2


def estimate_egarch11__wrong_1(returns):
    """Shifts omega in the wrong direction when converting back."""
    c = returns.std()
    y = returns / c
    res = optimize.minimize(
        lambda p: np.fmin(-volref.loglikelihood(y, p, volref.EGARCH()) / len(y), 10),
        [y.mean(), 0.0, 0.1, 0.0, 0.9],
        method="SLSQP",
        bounds=[(None, None), (None, None), (0, 1), (-1, 1), (0, 0.9999)],
        tol=1e-10,
    )
    mu, w, a, g, b = res.x
    return mu * c, w - (1 - b) * np.log(c**2), a, g, b  # slip


def estimate_egarch11__wrong_2(returns):
    """Applies the cap before dividing by n, so the objective is flat."""
    sd, n = np.std(returns), len(returns)

    def cost(theta):
        return np.fmin(egarch11_loglikelihood(theta, returns / sd), 10) / n  # slip

    box = [(-1, 1), (-2, 2), (0, 1), (-1, 1), (0, 0.999)]
    th = optimize.minimize(cost, [0.01, 0.01, 0.15, -0.05, 0.95], method="L-BFGS-B", bounds=box).x
    return th[0] * sd, th[1] + 2 * (1 - th[4]) * np.log(sd), th[2], th[3], th[4]


def estimate_egarch11__wrong_3(returns):
    """Two slips: allows only a negative gamma, and rescales omega as in GARCH."""
    scale = returns.std()
    x = returns / scale

    def obj(par):
        return np.fmin(egarch11_loglikelihood(par, x) / x.size, 10)

    bnds = [(None, None), (None, None), (0, 1), (-1, 0), (0, 0.9999)]  # slip
    best = optimize.minimize(
        obj, [x.mean(), 0, 0.1, -0.05, 0.9], method="SLSQP", bounds=bnds, tol=1e-10
    ).x
    best[0] *= scale
    best[1] *= scale**2  # slip
    return tuple(best)


def egarch11_news_impact__wrong_1(shocks, omega, alpha, gamma, beta, variance):
    """Treats the shocks as innovations."""
    g = alpha * (np.abs(shocks) - np.sqrt(2 / np.pi)) + gamma * shocks  # slip
    return variance**beta * np.exp(omega + g)


def egarch11_news_impact__wrong_2(shocks, omega, alpha, gamma, beta, variance):
    """Uses the slope for falls with the signed innovation instead of its magnitude."""
    level = omega - alpha * np.sqrt(2 / np.pi) + beta * np.log(variance)
    curve = []
    for e in shocks:
        z = e / variance**0.5
        slope = alpha + gamma if z > 0 else alpha - gamma
        curve.append(np.exp(level + slope * z))  # slip
    return np.array(curve)


def egarch11_news_impact__wrong_3(shocks, omega, alpha, gamma, beta, variance):
    """Takes the log of today's volatility instead of today's variance."""
    sigma = np.sqrt(variance)
    u = shocks / sigma
    news = alpha * (abs(u) - np.sqrt(2 / np.pi)) + gamma * u
    return np.exp(omega + news + beta * np.log(sigma))  # slip


def convert_egarch11__wrong_1(form, params):
    """Subtracts alpha times the constant instead of adding it."""
    if form == "uncentred":
        w, a, g, b = params
        return w - a * np.sqrt(2 / np.pi), a, g, b  # slip
    m, theta, lam, b = params
    return m * (1 - b), lam, theta, b


def convert_egarch11__wrong_2(form, params):
    """Spells the form the American way, so it falls through to Nelson's form."""
    p = list(params)
    if form == "uncentered":  # slip
        p[0] += p[1] * np.sqrt(2 / np.pi)
    else:
        p = [p[0] * (1 - p[3]), p[2], p[1], p[3]]
    return tuple(p)


def convert_egarch11__wrong_3(form, params):
    """Two slips: in Nelson's form it divides m by 1 - beta, and keeps the sign term first."""
    const, first, second, beta = params
    if form == "nelson":
        omega = const / (1 - beta)  # slip
        alpha, gamma = first, second  # slip
    else:
        omega = const + first * np.sqrt(2 / np.pi)
        alpha, gamma = first, second
    return omega, alpha, gamma, beta
