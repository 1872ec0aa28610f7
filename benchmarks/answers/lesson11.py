import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch.univariate import ARX, GARCH, ARCHInMean
from scipy import signal, stats

import volref
from autograde_tests import checker
from volref import plots


def arma11_shocks__wrong_1(returns: np.ndarray, mu: float, ar: float, ma: float) -> np.ndarray:
    """The AR term uses the raw lagged return rather than its deviation from mu."""
    out = []
    last_r, last_e = mu, 0.0
    for r in returns:
        m = mu + ar * last_r + ma * last_e  # slip
        last_e = r - m
        last_r = r
        out.append(last_e)
    return np.array(out)


def arma11_shocks__wrong_2(returns: np.ndarray, mu: float, ar: float, ma: float) -> np.ndarray:
    """The two filter polynomials are swapped, so it builds an ARMA series instead of inverting one."""
    x = np.asarray(returns) - mu
    return signal.lfilter([1, ma], [1, -ar], x)  # slip


def arma11_shocks__wrong_3(returns: np.ndarray, mu: float, ar: float, ma: float) -> np.ndarray:
    """Two slips: the first shock is left at zero, and the MA term is added back for lack of brackets."""
    n = len(returns)
    e = np.zeros(n)
    for i in range(1, n):  # slip
        e[i] = returns[i] - mu - ar * (returns[i - 1] - mu) + ma * e[i - 1]  # slip
    return e


def ar1_garch11_loglikelihood__wrong_1(params: np.ndarray, returns: np.ndarray) -> float:
    """The variance filter is fed the demeaned returns instead of the AR shocks."""
    mu, a, omega, alpha, beta = params
    eps = volref.ARMA(ar=1).shocks([mu, a], returns)
    s2 = volref.GARCH().filter([omega, alpha, beta], returns - mu)  # slip
    return 0.5 * np.sum(np.log(2 * np.pi) + np.log(s2) + eps**2 / s2)


def ar1_garch11_loglikelihood__wrong_2(params: np.ndarray, returns: np.ndarray) -> float:
    """The pre-sample return is filled with zero instead of mu."""
    mu, phi, w, al, be = params
    r = pd.Series(returns)
    lag = r.shift(1).fillna(0)  # slip
    resid = (r - mu - phi * (lag - mu)).to_numpy()
    h = sq = np.mean(resid**2)
    nll = 0.0
    for e in resid:
        h = w + al * sq + be * h
        nll += 0.5 * (np.log(2 * np.pi * h) + e * e / h)
        sq = e * e
    return nll


def ar1_garch11_loglikelihood__wrong_3(params: np.ndarray, returns: np.ndarray) -> float:
    """The variance is passed as the scale of the normal density."""
    u = volref.ARMA(ar=1).shocks(params[:2], returns)
    var = volref.GARCH().filter(params[2:], u)
    return -stats.norm.logpdf(u, 0, var).sum()  # slip


def garch_in_mean_filter__wrong_1(
    returns: np.ndarray,
    mu: float,
    lam: float,
    omega: float,
    alpha: float,
    beta: float,
    initial_variance: float,
) -> tuple[np.ndarray, np.ndarray]:
    """The variance is updated before it is stored, so the variances are one day ahead."""
    shocks, variances = [], []
    v = initial_variance
    for r in returns:
        e = r - mu - lam * v**0.5
        v = omega + alpha * e**2 + beta * v
        shocks.append(e)
        variances.append(v)  # slip
    return np.array(shocks), np.array(variances)


def garch_in_mean_filter__wrong_2(
    returns: np.ndarray,
    mu: float,
    lam: float,
    omega: float,
    alpha: float,
    beta: float,
    initial_variance: float,
) -> tuple[np.ndarray, np.ndarray]:
    """The variance recursion uses the return minus mu, without removing the premium."""
    h = np.full(len(returns), float(initial_variance))
    for t in range(1, len(h)):
        h[t] = omega + alpha * (returns[t - 1] - mu) ** 2 + beta * h[t - 1]  # slip
    return returns - mu - lam * np.sqrt(h), h


def garch_in_mean_filter__wrong_3(
    returns: np.ndarray,
    mu: float,
    lam: float,
    omega: float,
    alpha: float,
    beta: float,
    initial_variance: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Two slips: the first day has no premium, and later premiums use yesterday's volatility."""
    T = len(returns)
    eps, sig2 = np.empty(T), np.empty(T)
    sig2[0] = initial_variance
    eps[0] = returns[0] - mu  # slip
    for t in range(1, T):
        sig2[t] = omega + alpha * eps[t - 1] ** 2 + beta * sig2[t - 1]
        eps[t] = returns[t] - (mu + lam * np.sqrt(sig2[t - 1]))  # slip
    return eps, sig2


def white_errors__wrong_1(y: np.ndarray, design: np.ndarray) -> np.ndarray:
    """The sandwich is multiplied element by element."""
    X = design
    bread = np.linalg.inv(X.T @ X)
    e = y - X @ bread @ X.T @ y
    meat = X.T @ np.diag(e**2) @ X
    return np.sqrt(np.diag(bread * meat * bread))  # slip


def white_errors__wrong_2(y: np.ndarray, design: np.ndarray) -> np.ndarray:
    """S is averaged over the days while the outer matrices stay sums."""
    n, k = design.shape
    coef = np.linalg.lstsq(design, y, rcond=None)[0]
    S = np.zeros((k, k))
    for row, obs in zip(design, y):
        g = row * (obs - row @ coef)
        S += np.outer(g, g) / n  # slip
    A = np.linalg.inv(design.T @ design)
    return np.sqrt((A @ S @ A).diagonal())


def white_errors__wrong_3(y: np.ndarray, design: np.ndarray) -> np.ndarray:
    """The scores use squared residuals, so S holds fourth powers."""
    xtx_inv = np.linalg.inv(design.T.dot(design))
    res = y - design.dot(xtx_inv.dot(design.T.dot(y)))
    scores = design * (res**2).reshape(-1, 1)  # slip
    cov = xtx_inv.dot(scores.T.dot(scores)).dot(xtx_inv)
    return np.diag(cov) ** 0.5


def newey_west_errors__wrong_1(y: np.ndarray, design: np.ndarray, lags: int) -> np.ndarray:
    """The loop stops one lag early."""
    B = np.linalg.inv(design.T @ design)
    g = design * (y - design @ B @ design.T @ y)[:, None]
    S = g.T @ g
    for j in range(1, lags):  # slip
        G = g[j:].T @ g[:-j]
        S += (1 - j / (lags + 1)) * (G + G.T)
    return np.sqrt(np.diag(B @ S @ B))


def newey_west_errors__wrong_2(y: np.ndarray, design: np.ndarray, lags: int) -> np.ndarray:
    """The lagged scores come from np.roll, which wraps the end of the sample to the start."""
    theta = np.linalg.solve(design.T @ design, design.T @ y)
    score = (design.T * (y - design @ theta)).T
    middle = score.T @ score
    for lag in range(1, lags + 1):
        gamma = score.T @ np.roll(score, lag, axis=0)  # slip
        middle = middle + (lags + 1 - lag) / (lags + 1) * (gamma + gamma.T)
    inv = np.linalg.inv(design.T @ design)
    return np.sqrt(np.diag(inv @ middle @ inv))


def newey_west_errors__wrong_3(y: np.ndarray, design: np.ndarray, lags: int) -> np.ndarray:
    """Two slips: lag zero is counted twice, and variances are returned without a square root."""
    Q = np.linalg.inv(design.T @ design)
    u = y - design @ (Q @ design.T @ y)
    df = pd.DataFrame(design).mul(u, axis=0)
    total = 0
    for l in range(lags + 1):  # slip
        c = df.values.T @ df.shift(l).fillna(0).values
        total = total + (1 - l / (lags + 1)) * (c + c.T)
    return np.diag(Q @ total @ Q)  # slip
