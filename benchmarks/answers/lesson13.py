import math

import numpy as np
import pandas as pd
from arch import arch_model
from scipy import integrate, special, stats

import volref
from autograde_tests import checker
from volref import backtests, plots, risk


def parametric_risk__wrong_1(
    mu: float, variance: float, level: float, nu: float | None
) -> tuple[float, float]:
    """The rescaled t density is not divided by s."""
    sd = math.sqrt(variance)
    if nu is None:
        c = stats.norm.ppf(level)
        m = stats.norm.pdf(c) / level
    else:
        s = math.sqrt((nu - 2) / nu)
        c = s * stats.t.ppf(level, nu)
        dens = stats.t.pdf(c / s, nu)  # slip
        m = (nu - 2 + c**2) / (nu - 1) * dens / level
    return -mu - sd * c, -mu + sd * m


def parametric_risk__wrong_2(
    mu: float, variance: float, level: float, nu: float | None
) -> tuple[float, float]:
    """The mean is added to the losses instead of subtracted."""
    law = volref.Normal() if nu is None else volref.StudentT(nu)
    q = law.ppf(level)
    tail = law.pdf(q) / level
    if nu is not None:
        tail *= (nu - 2 + q * q) / (nu - 1)
    return mu - variance**0.5 * q, mu + variance**0.5 * tail  # slip


def parametric_risk__wrong_3(
    mu: float, variance: float, level: float, nu: float | None
) -> tuple[float, float]:
    """Two slips: the variance is used as the volatility, and the t uses the normal's ES formula."""
    sigma = variance  # slip
    d = volref.StudentT(nu) if nu else volref.Normal()
    z = d.ppf(level)
    VaR = -(mu + sigma * z)
    ES = -mu + sigma * d.pdf(z) / level  # slip
    return VaR, ES


def filtered_var__wrong_1(
    returns: np.ndarray, variance: np.ndarray, window: int, level: float
) -> np.ndarray:
    """The k-th smallest residual is read at index k instead of k minus one."""
    z = returns / np.sqrt(variance)
    k = math.ceil(window * level)
    out = np.full(len(returns), np.nan)
    for t in range(window, len(returns)):
        out[t] = -np.sqrt(variance[t]) * sorted(z[t - window : t])[k]  # slip
    return out


def filtered_var__wrong_2(
    returns: np.ndarray, variance: np.ndarray, window: int, level: float
) -> np.ndarray:
    """The whole VaR is shifted rather than the quantile, so it uses yesterday's volatility."""
    vol = pd.Series(variance) ** 0.5
    resid = pd.Series(returns) / vol
    q = resid.rolling(window).apply(
        lambda x: np.quantile(x, level, method="inverted_cdf"), raw=True
    )
    return (-vol * q).shift(1).to_numpy()  # slip


def filtered_var__wrong_3(
    returns: np.ndarray, variance: np.ndarray, window: int, level: float
) -> np.ndarray:
    """The window is sorted in place, which scrambles the residuals for later days."""
    sig = np.sqrt(variance)
    std = returns / sig
    rank = int(np.ceil(level * window))
    result = [np.nan] * window
    for i in range(window, len(std)):
        past = std[i - window : i]
        past.sort()  # slip
        result.append(-sig[i] * past[rank - 1])
    return np.array(result)


def many_day_var__wrong_1(
    z: np.ndarray,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    next_variance: float,
    level: float,
) -> float:
    """The variance is not reset at the start of each path."""
    totals = []
    s2 = next_variance  # slip
    for path in z:
        total = 0.0
        for draw in path:
            e = math.sqrt(s2) * draw
            total += e
            s2 = omega + (alpha + (gamma if e < 0 else 0)) * e * e + beta * s2
        totals.append(total)
    totals.sort()
    return -totals[math.ceil(len(totals) * level) - 1]


def many_day_var__wrong_2(
    z: np.ndarray,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    next_variance: float,
    level: float,
) -> float:
    """The leverage indicator tests the cumulative return instead of the day's shock."""
    h = np.full(z.shape[0], float(next_variance))
    cum = np.zeros(z.shape[0])
    for col in z.T:
        shock = np.sqrt(h) * col
        cum += shock
        h = omega + (alpha + gamma * (cum < 0)) * shock**2 + beta * h  # slip
    return float(-np.quantile(cum, level, method="inverted_cdf"))


def many_day_var__wrong_3(
    z: np.ndarray,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    next_variance: float,
    level: float,
) -> float:
    """Two slips: the update squares the innovation instead of the shock, and the quantile is interpolated."""
    paths, days = z.shape
    eps = np.zeros((paths, days))
    var = next_variance * np.ones(paths)
    for d in range(days):
        eps[:, d] = var**0.5 * z[:, d]
        var = (
            omega + np.where(z[:, d] < 0, alpha + gamma, alpha) * z[:, d] ** 2 + beta * var
        )  # slip
    return -np.percentile(eps.sum(axis=1), 100 * level)  # slip


def kupiec_test__wrong_1(
    returns: np.ndarray, var: np.ndarray, level: float
) -> tuple[int, float, float]:
    """Large gains are counted as exceptions too."""
    x = int(np.sum(np.abs(returns) > var))  # slip
    n = len(returns)
    ll = lambda p: special.xlogy(x, p) + special.xlogy(n - x, 1 - p)
    lr = 2 * (ll(x / n) - ll(level))
    return x, lr, stats.chi2.sf(lr, 1)


def kupiec_test__wrong_2(
    returns: np.ndarray, var: np.ndarray, level: float
) -> tuple[int, float, float]:
    """With no exceptions, or only exceptions, the whole statistic is set to zero."""
    N = len(returns)
    hits = sum(1 for r, v in zip(returns, var) if -r > v)
    if hits in (0, N):
        return hits, 0.0, 1.0  # slip
    phat = hits / N
    stat = 2 * (hits * math.log(phat / level) + (N - hits) * math.log((1 - phat) / (1 - level)))
    return hits, stat, stats.chi2.sf(stat, df=1)


def kupiec_test__wrong_3(
    returns: np.ndarray, var: np.ndarray, level: float
) -> tuple[int, float, float]:
    """The likelihood ratio lacks its factor of two."""
    exc = pd.Series(returns < -var)
    k, T = int(exc.sum()), exc.size
    LR = stats.binom.logpmf(k, T, exc.mean()) - stats.binom.logpmf(k, T, level)  # slip
    return k, LR, stats.chi2(1).sf(LR)


def christoffersen_test__wrong_1(exceptions: np.ndarray, level: float) -> tuple[float, float]:
    """The pooled rate divides by n instead of n minus one."""
    c = np.zeros((2, 2))
    for a, b in zip(exceptions[:-1], exceptions[1:]):
        c[a, b] += 1
    two = sum(c[i, j] * np.log(c[i, j] / c[i].sum()) for i in (0, 1) for j in (0, 1) if c[i, j])
    pi = c[:, 1].sum() / len(exceptions)  # slip
    one = special.xlogy(c[:, 0].sum(), 1 - pi) + special.xlogy(c[:, 1].sum(), pi)
    ind = 2 * (two - one)
    return ind, ind + backtests.kupiec(exceptions, level).statistic


def christoffersen_test__wrong_2(exceptions: np.ndarray, level: float) -> tuple[float, float]:
    """The transitions are counted with str.count, which misses overlapping pairs."""
    text = "".join(str(int(i)) for i in exceptions)
    n00, n01, n10, n11 = (text.count(p) for p in ("00", "01", "10", "11"))  # slip

    def loglik(zeros, ones):
        return sum(m * math.log(m / (zeros + ones)) for m in (zeros, ones) if m > 0)

    lr_ind = 2 * (loglik(n00, n01) + loglik(n10, n11) - loglik(n00 + n10, n01 + n11))
    return lr_ind, lr_ind + backtests.kupiec(exceptions, level).statistic


def christoffersen_test__wrong_3(exceptions: np.ndarray, level: float) -> tuple[float, float]:
    """Two slips: zero counts give zero times log zero, and Kupiec's statistic ignores the level."""
    n00, n01, n10, n11 = np.bincount(2 * exceptions[:-1] + exceptions[1:], minlength=4)
    p0, p1 = n01 / max(n00 + n01, 1), n11 / max(n10 + n11, 1)
    p = (n01 + n11) / (len(exceptions) - 1)
    gain = np.sum(
        np.array([n00, n01, n10, n11])
        * np.log(np.array([1 - p0, p0, 1 - p1, p1]) / np.array([1 - p, p, 1 - p, p]))
    )  # slip
    uc = backtests.kupiec(exceptions).statistic  # slip
    return 2 * gain, 2 * gain + uc
