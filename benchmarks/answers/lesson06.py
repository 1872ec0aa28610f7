import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch import arch_model
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox, het_arch

import volref
from autograde_tests import checker
from volref import plots


def lag_matrix__wrong_1(x: np.ndarray, lags: int) -> np.ndarray:
    """Each row runs from the oldest lag to the newest."""
    rows = []
    for t in range(lags, len(x)):
        rows.append(x[t - lags : t])  # slip
    return np.array(rows)


def lag_matrix__wrong_2(x: np.ndarray, lags: int) -> np.ndarray:
    """The shifts start at 0, so the first column is x[t] itself."""
    s = pd.Series(x)
    df = pd.concat([s.shift(k) for k in range(lags)], axis=1)  # slip
    return df.iloc[lags:].to_numpy()


def lag_matrix__wrong_3(x: np.ndarray, lags: int) -> np.ndarray:
    """Rolls backwards, so the columns hold leads instead of lags."""
    M = np.column_stack([np.roll(x, -j) for j in range(1, lags + 1)])  # slip
    return M[lags:]


def arch_test__wrong_1(returns: np.ndarray, lags: int) -> tuple[float, float]:
    """Uses the adjusted R-squared."""
    e2 = (returns - np.mean(returns)) ** 2
    res = sm.OLS(e2[lags:], sm.add_constant(volref.lag_matrix(e2, lags))).fit()
    lm = res.nobs * res.rsquared_adj  # slip
    return lm, stats.chi2.sf(lm, lags)


def arch_test__wrong_2(returns: np.ndarray, lags: int) -> tuple[float, float]:
    """Centres the total sum of squares on the mean of all n squares."""
    sq = np.square(returns - returns.mean())
    y = sq[lags:]
    X = np.c_[np.ones(len(y)), volref.lag_matrix(sq, lags)]
    b = np.linalg.solve(X.T @ X, X.T @ y)
    ssr = np.sum((y - X @ b) ** 2)
    sst = np.sum((y - sq.mean()) ** 2)  # slip
    stat = len(y) * (1 - ssr / sst)
    return stat, stats.chi2.sf(stat, df=lags)


def arch_test__wrong_3(returns: np.ndarray, lags: int) -> tuple[float, float]:
    """Two slips: multiplies R-squared by n, and counts the intercept as a degree of freedom."""
    r = pd.Series(returns)
    df = pd.DataFrame({"y": (r - r.mean()) ** 2, "const": 1.0})
    for k in range(1, lags + 1):
        df[f"lag{k}"] = df["y"].shift(k)
    df = df.dropna()
    design = df.drop(columns="y")
    LM = len(r) * sm.OLS(df["y"], design).fit().rsquared  # slip
    return LM, stats.chi2.sf(LM, design.shape[1])  # slip


def ljung_box__wrong_1(x: np.ndarray, lags: int) -> tuple[float, float]:
    """Divides by n - k with k counted from zero."""
    n = len(x)
    total = 0.0
    for k, rho in enumerate(volref.acf(x, lags)):  # slip
        total += rho**2 / (n - k)
    Q = n * (n + 2) * total
    return Q, stats.chi2.sf(Q, lags)


def ljung_box__wrong_2(x: np.ndarray, lags: int) -> tuple[float, float]:
    """Uses pandas' Pearson autocorrelation instead of that of lesson 1."""
    s, T = pd.Series(x), len(x)
    ks = np.arange(1, lags + 1)
    ac = np.array([s.autocorr(int(k)) for k in ks])  # slip
    q = T * (T + 2) * (ac**2 / (T - ks)).sum()
    return q, stats.chi2.sf(q, lags)


def ljung_box__wrong_3(x: np.ndarray, lags: int) -> tuple[float, float]:
    """Two slips: does not subtract the mean, and uses 1 - cdf."""
    N = x.size
    d = np.asarray(x, dtype=float)  # slip
    terms = [(d[h:] @ d[:-h] / (d @ d)) ** 2 / (N - h) for h in range(1, lags + 1)]
    stat = N * (N + 2) * sum(terms)
    return stat, 1 - stats.chi2.cdf(stat, lags)  # slip


def rejection_rate__wrong_1(samples: np.ndarray, lags: int, level: float) -> float:
    """Divides the count by the number of days instead of the number of rows."""
    count = 0
    for row in samples:
        if volref.arch_lm(row, lags).p_value < level:
            count += 1
    return count / len(row)  # slip


def rejection_rate__wrong_2(samples: np.ndarray, lags: int, level: float) -> float:
    """Takes a two-sided critical value, with half the level in the upper tail."""
    crit = stats.chi2.ppf(1 - level / 2, lags)  # slip
    lm = np.array([volref.arch_lm(r, lags).statistic for r in samples])
    return float(np.mean(lm > crit))


def rejection_rate__wrong_3(samples: np.ndarray, lags: int, level: float) -> float:
    """Applies the test to the columns instead of the rows."""
    df = pd.DataFrame(samples)
    pvals = df.apply(lambda s: volref.arch_lm(s.values, lags).p_value)  # slip
    return (pvals < level).mean()


def autocorrelation_error__wrong_1(x: np.ndarray, lag: int) -> float:
    """The denominator is accumulated in the same loop, so it omits the first days."""
    m = np.mean(x)
    num = den = 0.0
    for t in range(lag, len(x)):
        num += (x[t] - m) ** 2 * (x[t - lag] - m) ** 2
        den += (x[t] - m) ** 2  # slip
    return num**0.5 / den


def autocorrelation_error__wrong_2(x: np.ndarray, lag: int) -> float:
    """Two slips: takes the root of the whole ratio, and shifts by one whatever the lag."""
    d2 = pd.Series(x - x.mean()) ** 2
    cross = (d2 * d2.shift()).sum()  # slip
    return np.sqrt(cross / d2.sum())  # slip


def autocorrelation_error__wrong_3(x: np.ndarray, lag: int) -> float:
    """Squares the sum of the products instead of summing their squares."""
    dev = x - x.mean()
    top = np.dot(dev[lag:], dev[:-lag]) ** 2  # slip
    return np.sqrt(top) / np.dot(dev, dev)
