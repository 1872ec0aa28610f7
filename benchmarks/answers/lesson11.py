import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch.univariate import ARX, GARCH, ARCHInMean
from scipy import signal, stats

import volref
from autograde_tests import checker
from volref import plots


def arma11_shocks__wrong_1(returns, mu, ar, ma):
    """The loop starts on the second day, so the first shock stays zero."""
    e = np.zeros(len(returns))
    for t in range(1, len(returns)):  # slip
        r_prev = returns[t - 1] if t > 0 else mu
        e_prev = e[t - 1] if t > 0 else 0.0
        e[t] = returns[t] - (mu + ar * (r_prev - mu) + ma * e_prev)
    return e


def arma11_shocks__wrong_2(returns, mu, ar, ma):
    """The MA polynomial in the filter has the wrong sign."""
    centred = np.asarray(returns) - mu
    return signal.lfilter([1, -ar], [1, -ma], centred)  # slip


def arma11_shocks__wrong_3(returns, mu, ar, ma):
    """Two slips: the pre-sample return is zero, and the lagged return is not demeaned."""
    last_r, last_shock = 0.0, 0.0  # slip
    out = []
    for r in returns:
        expected = mu + ar * last_r + ma * last_shock  # slip
        last_shock = r - expected
        last_r = r
        out.append(last_shock)
    return np.array(out)


def ar1_garch11_loglikelihood__wrong_1(params, returns):
    """The likelihood squares the demeaned returns instead of the AR shocks."""
    mu, a, omega, alpha, beta = params
    eps = volref.ARMA(ar=1).shocks([mu, a], returns)
    s2 = volref.GARCH().filter([omega, alpha, beta], eps)
    return 0.5 * np.sum(np.log(2 * np.pi) + np.log(s2) + (returns - mu) ** 2 / s2)  # slip


def ar1_garch11_loglikelihood__wrong_2(params, returns):
    """The variance is passed as the scale of the normal density."""
    resid = volref.ARMA(ar=1).shocks(params[:2], returns)
    h = volref.GARCH().filter(params[2:], resid)
    return -stats.norm.logpdf(resid, loc=0, scale=h).sum()  # slip


def ar1_garch11_loglikelihood__wrong_3(params, returns):
    """The first day is dropped because it has no lag."""
    m, phi, w, a, b = params
    r = pd.Series(returns)
    u = (r - m - phi * (r.shift(1) - m)).dropna()  # slip
    prev_sq = var = (u**2).mean()
    total = 0.0
    for shock in u:
        var = w + a * prev_sq + b * var
        total += 0.5 * (np.log(2 * np.pi * var) + shock**2 / var)
        prev_sq = shock**2
    return total


def garch_in_mean_filter__wrong_1(returns, mu, lam, omega, alpha, beta, initial_variance):
    """The premium uses the standard deviation on the first day but the variance afterwards."""
    n = len(returns)
    eps, sig2 = np.zeros(n), np.zeros(n)
    sig2[0] = initial_variance
    eps[0] = returns[0] - mu - lam * np.sqrt(sig2[0])
    for t in range(1, n):
        sig2[t] = omega + alpha * eps[t - 1] ** 2 + beta * sig2[t - 1]
        eps[t] = returns[t] - mu - lam * sig2[t]  # slip
    return eps, sig2


def garch_in_mean_filter__wrong_2(returns, mu, lam, omega, alpha, beta, initial_variance):
    """The variance is stored after it is updated, so each entry is tomorrow's."""
    shocks, variances = [], []
    h = initial_variance
    for r in returns:
        e = r - (mu + lam * h**0.5)
        h = omega + alpha * e * e + beta * h
        shocks.append(e)
        variances.append(h)  # slip
    return np.array(shocks), np.array(variances)


def garch_in_mean_filter__wrong_3(returns, mu, lam, omega, alpha, beta, initial_variance):
    """The variance recursion uses shocks from which the premium is not subtracted."""
    x = np.asarray(returns, dtype=float) - mu
    v = np.full(x.size, float(initial_variance))
    for i in range(x.size - 1):
        v[i + 1] = omega + alpha * x[i] ** 2 + beta * v[i]  # slip
    return x - lam * np.sqrt(v), v


def white_errors__wrong_1(y, design):
    """The middle of the sandwich is averaged while the bread is a sum."""
    X = design
    bread = np.linalg.inv(X.T @ X)
    e = y - X @ bread @ X.T @ y
    g = X * e[:, None]
    S = g.T @ g / len(y)  # slip
    return np.sqrt(np.diag(bread @ S @ bread))


def white_errors__wrong_2(y, design):
    """On one-dimensional rows, row @ row.T is a scalar and not the outer product."""
    coef = np.linalg.lstsq(design, y, rcond=None)[0]
    k = design.shape[1]
    meat = np.zeros((k, k))
    for row, obs in zip(design, y):
        meat += (obs - row @ coef) ** 2 * (row @ row.T)  # slip
    inv = np.linalg.inv(design.T @ design)
    return np.sqrt((inv @ meat @ inv).diagonal())


def white_errors__wrong_3(y, design):
    """Two slips: the sandwich is multiplied elementwise, and the square root is missing."""
    A = np.linalg.inv(np.dot(design.T, design))
    res = y - design.dot(A.dot(design.T.dot(y)))
    B = (design.T * res**2).dot(design)
    cov = A * B * A  # slip
    return np.diag(cov)  # slip


def newey_west_errors__wrong_1(y, design, lags):
    """The loop leaves out the last lag."""
    X = design
    XtXi = np.linalg.inv(X.T @ X)
    g = X * (y - X @ (XtXi @ X.T @ y))[:, None]
    S = g.T @ g
    for j in range(1, lags):  # slip
        G = g[j:].T @ g[:-j]
        S += (1 - j / (lags + 1)) * (G + G.T)
    return np.sqrt(np.diag(XtXi @ S @ XtXi))


def newey_west_errors__wrong_2(y, design, lags):
    """Lag zero goes through the symmetric sum, so it is counted twice."""
    theta = np.linalg.solve(design.T @ design, design.T @ y)
    scores = pd.DataFrame(design).mul(y - design @ theta, axis=0)
    middle = 0
    for lag in range(lags + 1):
        gamma = scores.values.T @ scores.shift(lag).fillna(0).values
        middle = middle + (1 - lag / (lags + 1)) * (gamma + gamma.T)  # slip
    outer = np.linalg.inv(design.T @ design)
    return np.diag(outer @ middle @ outer) ** 0.5


def newey_west_errors__wrong_3(y, design, lags):
    """Two slips: the Bartlett weight lacks its brackets, and the lags wrap round the sample."""
    u = y - design @ np.linalg.pinv(design) @ y
    xu = design * u.reshape(-1, 1)
    total = xu.T @ xu
    for l in range(1, lags + 1):
        w = 1 - l / lags + 1  # slip
        c = xu.T @ np.roll(xu, l, axis=0)  # slip
        total = total + w * (c + c.T)
    q = np.linalg.inv(design.T @ design)
    return np.sqrt(np.diag(q @ total @ q))
