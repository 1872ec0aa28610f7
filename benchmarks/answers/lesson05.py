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
    c = np.sqrt(2 / np.pi)
    lh = np.empty(len(eps))
    lh[0] = np.log(initial_variance)
    for t in range(1, len(eps)):
        z = eps[t - 1] * np.exp(-lh[t - 1] / 2)
        lh[t] = omega + alpha * (abs(z) - c) + gamma * z + beta * lh[t - 1]
    return np.exp(lh)


def simulate_egarch11__wrong_1(z, omega, alpha, gamma, beta, initial_variance):
    """Starts the log variance at the variance itself."""
    g = alpha * (np.abs(z) - np.sqrt(2 / np.pi)) + gamma * z
    logs = [initial_variance]  # slip
    for news in g[:-1]:
        logs.append(omega + news + beta * logs[-1])
    var = np.exp(logs)
    return np.sqrt(var) * z, var


def simulate_egarch11__wrong_2(z, omega, alpha, gamma, beta, initial_variance):
    """Leaves E|z| outside the bracket that alpha multiplies."""
    h = np.full(len(z), float(initial_variance))
    for t in range(1, len(z)):
        size = alpha * abs(z[t - 1]) - np.sqrt(2 / np.pi)  # slip
        h[t] = np.exp(omega + size + gamma * z[t - 1] + beta * np.log(h[t - 1]))
    return z * h**0.5, h


def simulate_egarch11__wrong_3(z, omega, alpha, gamma, beta, initial_variance):
    """Two slips: uses today's innovation, and scales the shocks by the variance."""
    s = pd.Series(z)
    g = alpha * (s.abs() - np.sqrt(2 / np.pi)) + gamma * s
    lv = np.zeros(len(s))
    lv[0] = np.log(initial_variance)
    for i in range(1, len(s)):
        lv[i] = omega + g[i] + beta * lv[i - 1]  # slip
    return np.exp(lv) * z, np.exp(lv)  # slip


def egarch11_variance__wrong_1(eps, omega, alpha, gamma, beta, initial_variance):
    """Standardises the shock by the variance."""
    out = [initial_variance]
    for e in eps[:-1]:
        u = e / out[-1]  # slip
        out.append(
            np.exp(
                omega + alpha * (abs(u) - np.sqrt(2 / np.pi)) + gamma * u + beta * np.log(out[-1])
            )
        )
    return np.array(out)


def egarch11_variance__wrong_2(eps, omega, alpha, gamma, beta, initial_variance):
    """Standardises with today's log variance, which is still zero."""
    logh = np.zeros(len(eps))
    logh[0] = np.log(initial_variance)
    for t in range(1, len(eps)):
        z = eps[t - 1] / np.exp(logh[t] / 2)  # slip
        logh[t] = omega + alpha * (abs(z) - np.sqrt(2 / np.pi)) + gamma * z + beta * logh[t - 1]
    return np.exp(logh)


def egarch11_variance__wrong_3(eps, omega, alpha, gamma, beta, initial_variance):
    """Uses the shock instead of the innovation in the sign term."""
    v, path = initial_variance, {}
    for day, shock in enumerate(eps):
        path[day] = v
        size = abs(shock) / np.sqrt(v) - np.sqrt(2 / np.pi)
        v = np.exp(omega + alpha * size + gamma * shock) * v**beta  # slip
    return pd.Series(path).to_numpy()


def egarch11_loglikelihood__wrong_1(params, returns):
    """Starts the filter at v without the pre-sample step."""
    e = returns - params[0]
    h = egarch11_variance(e, *params[1:], np.mean(e**2))  # slip
    return 0.5 * np.sum(np.log(2 * np.pi * h) + e**2 / h)


def egarch11_loglikelihood__wrong_2(params, returns):
    """Two slips: filters the raw returns, and averages instead of summing."""
    mu, w, a, g, b = params
    s2 = volref.EGARCH().filter([w, a, g, b], returns)  # slip
    terms = pd.Series(stats.norm.logpdf(returns, mu, np.sqrt(s2)))
    return -terms.mean()  # slip


def egarch11_loglikelihood__wrong_3(params, returns):
    """Unpacks beta before gamma."""
    mu, omega, alpha, beta, gamma = params  # slip
    resid = returns - mu
    var = volref.EGARCH().filter([omega, alpha, gamma, beta], resid)
    total = 0.0
    for x, v in zip(resid, var):
        total += np.log(2 * np.pi) + np.log(v) + x * x / v
    return total / 2


def estimate_egarch11__wrong_1(returns):
    """Converts omega back by the GARCH rule."""
    c = returns.std()
    y = returns / c
    f = lambda p: np.fmin(-volref.loglikelihood(y, p, volref.EGARCH()) / len(y), 10)
    res = optimize.minimize(
        f,
        [y.mean(), 0, 0.1, 0, 0.9],
        method="SLSQP",
        tol=1e-10,
        bounds=[(None, None), (None, None), (0, 1), (-1, 1), (0, 0.9999)],
    )
    mu, w, a, g, b = res.x
    return mu * c, w * c**2, a, g, b  # slip


def estimate_egarch11__wrong_2(returns):
    """Shifts omega with the log of the scale instead of the log of its square."""
    sd = pd.Series(returns).std()
    data = returns / sd

    def objective(theta):
        nll = -volref.loglikelihood(data, theta, volref.EGARCH())
        return np.fmin(nll / data.size, 10)

    box = [(-1, 1), (-1, 1), (0, 1), (-1, 1), (0, 0.9999)]
    th = optimize.minimize(
        objective, [0.01, 0.01, 0.15, -0.05, 0.9], method="L-BFGS-B", bounds=box
    ).x
    omega = th[1] + (1 - th[4]) * np.log(sd)  # slip
    return th[0] * sd, omega, th[2], th[3], th[4]


def estimate_egarch11__wrong_3(returns):
    """Keeps a GARCH-style non-negativity bound on gamma."""
    s, n = np.std(returns), len(returns)
    limits = [(None, None), (None, None), (0, 1), (0, 1), (0, 0.9999)]  # slip
    sol = optimize.minimize(
        lambda x: np.fmin(-volref.loglikelihood(returns / s, x, volref.EGARCH()) / n, 10),
        [0.0, 0.0, 0.1, 0.05, 0.9],
        method="SLSQP",
        bounds=limits,
        tol=1e-10,
    )
    m, om, al, ga, be = sol.x
    return m * s, om + (1 - be) * np.log(s**2), al, ga, be


def egarch11_news_impact__wrong_1(shocks, omega, alpha, gamma, beta, variance):
    """Does not take the log of today's variance."""
    z = shocks / np.sqrt(variance)
    g = alpha * (np.abs(z) - np.sqrt(2 / np.pi)) + gamma * z
    return np.exp(omega + g + beta * variance)  # slip


def egarch11_news_impact__wrong_2(shocks, omega, alpha, gamma, beta, variance):
    """Uses the slope for falls with z instead of its absolute value."""
    base = omega - alpha * np.sqrt(2 / np.pi) + beta * np.log(variance)
    curve = []
    for e in shocks:
        x = e / variance**0.5
        slope = alpha + gamma if x > 0 else alpha - gamma
        curve.append(np.exp(base + slope * x))  # slip
    return np.array(curve)


def egarch11_news_impact__wrong_3(shocks, omega, alpha, gamma, beta, variance):
    """Two slips: does not standardise the shocks, and returns the log variance."""
    u = pd.Series(shocks)  # slip
    nxt = omega + alpha * (u.abs() - np.sqrt(2 / np.pi)) + gamma * u + beta * np.log(variance)
    return nxt.to_numpy()  # slip


def convert_egarch11__wrong_1(form, params):
    """Subtracts alpha E|z| from the uncentred intercept instead of adding it."""
    if form == "uncentred":
        w, a, g, b = params
        return w - a * np.sqrt(2 / np.pi), a, g, b  # slip
    m, theta, lam, b = params
    return m * (1 - b), lam, theta, b


def convert_egarch11__wrong_2(form, params):
    """Keeps Nelson's order of the sign and size coefficients."""
    p = np.array(params, dtype=float)
    if form == "nelson":
        return p[0] * (1 - p[3]), p[1], p[2], p[3]  # slip
    p[0] += p[1] * np.sqrt(2 / np.pi)
    return tuple(p)


def convert_egarch11__wrong_3(form, params):
    """Spells the form the American way, so it falls into Nelson's branch."""
    first, second, third, beta = params
    if form == "uncentered":  # slip
        result = (first + second * np.sqrt(2 / np.pi), second, third, beta)
    else:
        result = ((1 - beta) * first, third, second, beta)
    return result
