import math

import numpy as np
import pandas as pd
from arch import arch_model
from scipy import integrate, special, stats

import volref
from autograde_tests import checker
from volref import backtests, plots, risk


def parametric_risk__wrong_1(mu, variance, level, nu):
    """The standardised t density is not divided by the scale."""
    sd = math.sqrt(variance)
    if nu is None:
        c = stats.norm.ppf(level)
        m = stats.norm.pdf(c) / level
    else:
        s = math.sqrt((nu - 2) / nu)
        c = s * stats.t.ppf(level, nu)
        f = stats.t.pdf(c / s, nu)  # slip
        m = (nu - 2 + c**2) / (nu - 1) * f / level
    return -mu - sd * c, -mu + sd * m


def parametric_risk__wrong_2(mu, variance, level, nu):
    """The t factor has nu instead of nu minus two, as for the unstandardised t."""
    law = volref.Normal() if nu is None else volref.StudentT(nu)
    q = law.ppf(level)
    tail = law.pdf(q) / level
    if nu is not None:
        tail *= (nu + q * q) / (nu - 1)  # slip
    return -(mu + variance**0.5 * q), variance**0.5 * tail - mu


def parametric_risk__wrong_3(mu, variance, level, nu):
    """Two slips: the variance is used as the volatility, and the mean is added to the ES."""
    sigma = variance  # slip
    d = stats.t(nu, scale=np.sqrt((nu - 2) / nu)) if nu else stats.norm()
    cut = d.ppf(level)
    factor = (nu - 2 + cut**2) / (nu - 1) if nu else 1
    VaR = -mu - sigma * cut
    ES = mu + sigma * factor * d.pdf(cut) / level  # slip
    return VaR, ES


def filtered_var__wrong_1(returns, variance, window, level):
    """The k-th smallest is read at index k instead of k minus one."""
    z = returns / np.sqrt(variance)
    k = math.ceil(window * level)
    out = np.full(len(z), np.nan)
    for t in range(window, len(z)):
        out[t] = -np.sqrt(variance[t]) * np.sort(z[t - window : t])[k]  # slip
    return out


def filtered_var__wrong_2(returns, variance, window, level):
    """The shift is applied to the whole VaR, so yesterday's volatility is used."""
    vol = pd.Series(variance) ** 0.5
    resid = pd.Series(returns) / vol
    q = resid.rolling(window).apply(
        lambda x: np.quantile(x, level, method="inverted_cdf"), raw=True
    )
    return (-vol * q).shift(1).to_numpy()  # slip


def filtered_var__wrong_3(returns, variance, window, level):
    """np.percentile is given the level as a fraction and not a percentage."""
    sig = np.sqrt(variance)
    blocks = np.lib.stride_tricks.sliding_window_view(returns / sig, window)[:-1]
    c = np.percentile(blocks, level, axis=1, method="inverted_cdf")  # slip
    return np.r_[[np.nan] * window, -c * sig[window:]]


def many_day_var__wrong_1(z, omega, alpha, gamma, beta, next_variance, level):
    """The variance is updated with the innovation instead of the shock."""
    paths, h = z.shape
    s2 = np.full(paths, float(next_variance))
    total = np.zeros(paths)
    for d in range(h):
        total += np.sqrt(s2) * z[:, d]
        s2 = omega + (alpha + gamma * (z[:, d] < 0)) * z[:, d] ** 2 + beta * s2  # slip
    return -np.sort(total)[math.ceil(paths * level) - 1]


def many_day_var__wrong_2(z, omega, alpha, gamma, beta, next_variance, level):
    """The variance is not reset at the start of each path."""
    sums = []
    v = next_variance  # slip
    for path in z:
        cum = 0
        for draw in path:
            e = math.sqrt(v) * draw
            cum += e
            v = omega + (alpha + gamma if e < 0 else alpha) * e**2 + beta * v
        sums.append(cum)
    return -sorted(sums)[math.ceil(len(sums) * level) - 1]


def many_day_var__wrong_3(z, omega, alpha, gamma, beta, next_variance, level):
    """Two slips: gamma applies to positive shocks, and the quantile is interpolated."""
    var = next_variance
    shocks = []
    for col in z.T:
        eps = col * np.sqrt(var)
        shocks.append(eps)
        var = omega + np.where(eps < 0, alpha, alpha + gamma) * eps**2 + beta * var  # slip
    return float(-np.quantile(np.sum(shocks, axis=0), level))  # slip


def kupiec_test__wrong_1(returns, var, level):
    """Gains beyond the VaR are also counted as exceptions."""
    n = len(returns)
    x = int((np.abs(returns) > var).sum())  # slip

    def ll(p):
        return special.xlogy(x, p) + special.xlogy(n - x, 1 - p)

    lr = 2 * (ll(x / n) - ll(level))
    return x, lr, stats.chi2.sf(lr, 1)


def kupiec_test__wrong_2(returns, var, level):
    """With no exceptions or only exceptions, the whole statistic is set to zero."""
    hits = sum(1 for r, v in zip(returns, var) if -r > v)
    days = len(var)
    if hits == 0 or hits == days:
        return hits, 0.0, 1.0  # slip
    rate = hits / days
    stat = 2 * (hits * math.log(rate / level) + (days - hits) * math.log((1 - rate) / (1 - level)))
    return hits, stat, stats.chi2.sf(stat, df=1)


def kupiec_test__wrong_3(returns, var, level):
    """Two slips: the factor two is missing, and the p-value is the lower tail."""
    I = returns < -var
    k, T = int(I.sum()), I.size
    LR = stats.binom.logpmf(k, T, k / T) - stats.binom.logpmf(k, T, level)  # slip
    return k, LR, stats.chi2.cdf(LR, 1)  # slip


def christoffersen_test__wrong_1(exceptions, level):
    """The pooled rate is computed from all n days instead of the pairs."""
    N = np.zeros((2, 2))
    for i, j in zip(exceptions[:-1], exceptions[1:]):
        N[i, j] += 1
    two = sum(N[i, j] * np.log(N[i, j] / N[i].sum()) for i in (0, 1) for j in (0, 1) if N[i, j])
    pi = np.mean(exceptions)  # slip
    one = special.xlogy(N[:, 0].sum(), 1 - pi) + special.xlogy(N[:, 1].sum(), pi)
    ind = 2 * (two - one)
    return ind, ind + backtests.kupiec(exceptions, level).statistic


def christoffersen_test__wrong_2(exceptions, level):
    """str.count misses overlapping pairs, so the counts of 00 and 11 are too low."""
    text = "".join(str(int(h)) for h in exceptions)
    n00, n01, n10, n11 = (text.count(p) for p in ["00", "01", "10", "11"])  # slip

    def loglik(a, b):
        return sum(c * math.log(c / (a + b)) for c in (a, b) if c > 0)

    lr_ind = 2 * (loglik(n00, n01) + loglik(n10, n11) - loglik(n00 + n10, n01 + n11))
    return lr_ind, lr_ind + backtests.kupiec(exceptions, level).statistic


def christoffersen_test__wrong_3(exceptions, level):
    """The level is not passed to Kupiec's test, which then uses its default."""
    hit = np.asarray(exceptions)
    table = np.bincount(2 * hit[:-1] + hit[1:], minlength=4).reshape(2, 2)
    rates = table / np.maximum(table.sum(axis=1, keepdims=True), 1)
    pooled = table.sum(axis=0)
    indep = 2 * (
        special.xlogy(table, rates).sum() - special.xlogy(pooled, pooled / pooled.sum()).sum()
    )
    uc = backtests.kupiec(hit).statistic  # slip
    return indep, uc + indep
