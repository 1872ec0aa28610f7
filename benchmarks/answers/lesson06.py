import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch import arch_model
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox, het_arch

import volref
from autograde_tests import checker
from volref import plots


def lag_matrix(x, lags):
    x = np.asarray(x)
    return np.column_stack([x[lags - k : len(x) - k] for k in range(1, lags + 1)])


def arch_test(returns, lags):
    sq = (np.asarray(returns) - np.mean(returns)) ** 2
    y = sq[lags:]
    X = np.column_stack([np.ones(len(y)), lag_matrix(sq, lags)])
    e = y - X @ np.linalg.lstsq(X, y, rcond=None)[0]
    lm = len(y) * (1 - e @ e / np.sum((y - y.mean()) ** 2))
    return lm, stats.chi2.sf(lm, lags)


def lag_matrix__wrong_1(x: np.ndarray, lags: int) -> np.ndarray:
    """Slices backwards with a stop that is -1 in the first row, which leaves that row empty."""
    rows = []
    for t in range(lags, len(x)):
        rows.append(x[t - 1 : t - lags - 1 : -1])  # slip
    return np.array(rows)


def lag_matrix__wrong_2(x: np.ndarray, lags: int) -> np.ndarray:
    """Shifts forwards, so the columns hold leads instead of lags."""
    s = pd.Series(x)
    table = pd.concat([s.shift(-k) for k in range(1, lags + 1)], axis=1)  # slip
    return table.dropna().to_numpy()


def lag_matrix__wrong_3(x: np.ndarray, lags: int) -> np.ndarray:
    """Two slips: keeps the extra last window, and leaves the oldest lag first."""
    w = np.lib.stride_tricks.sliding_window_view(x, lags)  # slip
    return w.copy()  # slip


def arch_test__wrong_1(returns: np.ndarray, lags: int) -> tuple[float, float]:
    """Regresses the squared shocks on the lagged shocks instead of their squares."""
    eps = returns - returns.mean()
    y = eps[lags:] ** 2
    X = sm.add_constant(lag_matrix(eps, lags))  # slip
    res = sm.OLS(y, X).fit()
    LM = res.nobs * res.rsquared
    return LM, stats.chi2.sf(LM, lags)


def arch_test__wrong_2(returns: np.ndarray, lags: int) -> tuple[float, float]:
    """Two slips: takes the total sum of squares over all n days, and counts the intercept as a restriction."""
    e2 = (returns - np.mean(returns)) ** 2
    target = e2[lags:]
    A = np.c_[np.ones(len(target)), volref.lag_matrix(e2, lags)]
    coef = np.linalg.solve(A.T @ A, A.T @ target)
    ssr = np.sum((target - A @ coef) ** 2)
    sst = np.sum((e2 - e2.mean()) ** 2)  # slip
    stat = len(target) * (1 - ssr / sst)
    return stat, stats.chi2.sf(stat, A.shape[1])  # slip


def arch_test__wrong_3(returns: np.ndarray, lags: int) -> tuple[float, float]:
    """Subtracts the lags from a sample size that has already lost them."""
    df = pd.DataFrame({"y": (returns - returns.mean()) ** 2})
    for i in range(1, lags + 1):
        df[f"lag{i}"] = df["y"].shift(i)
    df = df.dropna()
    model = sm.OLS(df["y"], sm.add_constant(df.drop(columns="y"))).fit()
    statistic = (len(df) - lags) * model.rsquared  # slip
    return statistic, stats.chi2.sf(statistic, df=lags)


def ljung_box__wrong_1(x: np.ndarray, lags: int) -> tuple[float, float]:
    """Counts k from zero in the divisor n - k."""
    n = len(x)
    total = 0
    for k, rho in enumerate(volref.acf(x, lags)):  # slip
        total += rho**2 / (n - k)
    Q = n * (n + 2) * total
    return Q, stats.chi2.sf(Q, lags)


def ljung_box__wrong_2(x: np.ndarray, lags: int) -> tuple[float, float]:
    """Uses the pandas autocorrelation, a Pearson correlation of two sub-samples."""
    series, T = pd.Series(x), len(x)
    ks = np.arange(1, lags + 1)
    acs = np.array([series.autocorr(int(k)) for k in ks])  # slip
    q = T * (T + 2) * np.sum(acs**2 / (T - ks))
    return q, stats.chi2.sf(q, lags)


def ljung_box__wrong_3(x: np.ndarray, lags: int) -> tuple[float, float]:
    """Squares the sum instead of summing the squares."""
    N = len(x)
    r = volref.acf(x, lags).to_numpy()
    stat = N * (N + 2) * np.sum(r / (N - np.arange(1, lags + 1))) ** 2  # slip
    return stat, stats.chi2.sf(stat, lags)


def rejection_rate__wrong_1(samples: np.ndarray, lags: int, level: float) -> float:
    """Divides the count by the number of all elements instead of rows."""
    hits = 0
    for row in samples:
        if arch_test(row, lags)[1] < level:
            hits += 1
    return hits / samples.size  # slip


def rejection_rate__wrong_2(samples: np.ndarray, lags: int, level: float) -> float:
    """Compares the statistic with the lower chi-square quantile."""
    lm = np.array([volref.arch_lm(s, lags).statistic for s in samples])
    crit = stats.chi2.ppf(level, lags)  # slip
    return float((lm > crit).mean())


def rejection_rate__wrong_3(samples: np.ndarray, lags: int, level: float) -> float:
    """Does not pass the lags on, so the default of five is used."""
    pv = pd.DataFrame(samples).apply(lambda r: volref.arch_lm(r.to_numpy()).p_value, axis=1)  # slip
    return pv.lt(level).mean()


def autocorrelation_error__wrong_1(x: np.ndarray, lag: int) -> float:
    """Uses means instead of sums, so the factors of n do not cancel."""
    d2 = (x - x.mean()) ** 2
    return np.sqrt(np.mean(d2[lag:] * d2[:-lag])) / np.mean(d2)  # slip


def autocorrelation_error__wrong_2(x: np.ndarray, lag: int) -> float:
    """Two slips: starts the numerator one day late, and takes the root of the whole ratio."""
    m = sum(x) / len(x)
    dev = [v - m for v in x]
    top = 0.0
    for t in range(lag + 1, len(x)):  # slip
        top += dev[t] ** 2 * dev[t - lag] ** 2
    bottom = sum(v * v for v in dev)
    return (top / bottom) ** 0.5  # slip


def autocorrelation_error__wrong_3(x: np.ndarray, lag: int) -> float:
    """Multiplies two Series slices, which align by index and undo the lag."""
    sq = (pd.Series(x) - np.mean(x)) ** 2
    products = sq.iloc[lag:] * sq.iloc[:-lag]  # slip
    return np.sqrt(products.sum()) / sq.sum()
