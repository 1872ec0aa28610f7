import numpy as np
import pandas as pd
from arch.univariate import HARX
from scipy import optimize, signal
from statsmodels.tsa.arima_process import arma_acf

import volref
from autograde_tests import checker
from volref import evaluation, plots, realized
from volref.sliders import sliders


def sparse_variance__wrong_1(prices: np.ndarray, step: int) -> float:
    """The returns are thinned instead of the prices."""
    r = 100 * np.diff(np.log(prices))[::step]  # slip
    return np.sum(r**2)


def sparse_variance__wrong_2(prices: np.ndarray, step: int) -> float:
    """The loop stops before the close."""
    rv = 0
    for i in range(step, len(prices) - 1, step):  # slip
        rv += (100 * np.log(prices[i] / prices[i - step])) ** 2
    return rv


def sparse_variance__wrong_3(prices: np.ndarray, step: int) -> float:
    """The sum of squares is scaled by 100 instead of 100 squared."""
    rets = np.log(pd.Series(prices[::step])).diff().dropna()
    return 100 * (rets**2).sum()  # slip


def two_scale_variance__wrong_1(returns: np.ndarray, slow: int) -> float:
    """The initial log price of zero is left out."""
    M, K = len(returns), slow
    p = np.cumsum(returns)  # slip
    A = np.sum((p[K:] - p[:-K]) ** 2) / K
    c = (M - K + 1) / (K * M)
    return (A - c * np.sum(returns**2)) / (1 - c)


def two_scale_variance__wrong_2(returns: np.ndarray, slow: int) -> float:
    """The slow sum is averaged over its terms instead of divided by K."""
    s = pd.Series(returns)
    avg = (s.rolling(slow).sum() ** 2).mean()  # slip
    ratio = (len(s) - slow + 1) / (slow * len(s))
    return (avg - ratio * (s**2).sum()) / (1 - ratio)


def two_scale_variance__wrong_3(returns: np.ndarray, slow: int) -> float:
    """Two slips: M counts prices, and the division by 1 - c is omitted."""
    logp = np.append(0, np.cumsum(returns))
    m = len(logp)  # slip
    total = 0
    for start in range(slow):
        total += np.sum(np.diff(logp[start::slow]) ** 2)
    c = (m - slow + 1) / (slow * m)
    return total / slow - c * (returns @ returns)  # slip


def jump_statistic__wrong_1(returns: np.ndarray) -> tuple[float, float]:
    """The power 4/3 lacks its brackets."""
    M, a = len(returns), np.abs(returns)
    bv = np.pi / 2 * M / (M - 1) * np.sum(a[1:] * a[:-1])
    tq = 1.7435 * M**2 / (M - 2) * np.sum((a[2:] * a[1:-1] * a[:-2]) ** 4 / 3)  # slip
    return bv, (1 - bv / np.sum(a**2)) / np.sqrt(0.6090 / M * max(1, tq / bv**2))


def jump_statistic__wrong_2(returns: np.ndarray) -> tuple[float, float]:
    """The bipower loop starts at zero and pairs the first return with the last."""
    r, n = returns, len(returns)
    pairs = sum(abs(r[i] * r[i - 1]) for i in range(n))  # slip
    triples = sum(abs(r[i] * r[i - 1] * r[i - 2]) ** (4 / 3) for i in range(2, n))
    BV = np.pi / 2 * n / (n - 1) * pairs
    TQ = 1.7435 * n * n / (n - 2) * triples
    return BV, (1 - BV / sum(r**2)) / (0.609 / n * max(1, TQ / BV**2)) ** 0.5


def jump_statistic__wrong_3(returns: np.ndarray) -> tuple[float, float]:
    """The quarticity ratio is not floored at one."""
    s = pd.Series(returns).abs()
    m = s.size
    bipower = np.pi / 2 * m / (m - 1) * (s * s.shift()).sum()
    tri = 1.7435 * m**2 / (m - 2) * ((s * s.shift() * s.shift(2)) ** (4 / 3)).sum()
    se = np.sqrt(0.6090 / m * tri / bipower**2)  # slip
    return bipower, (1 - bipower / (s**2).sum()) / se


def range_variances__wrong_1(
    opens: np.ndarray, highs: np.ndarray, lows: np.ndarray, closes: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The low return has the wrong sign."""
    u = 100 * np.log(highs / opens)
    d = 100 * np.log(opens / lows)  # slip
    c = 100 * np.log(closes / opens)
    return (
        (u - d) ** 2 / (4 * np.log(2)),
        0.5 * (u - d) ** 2 - (2 * np.log(2) - 1) * c**2,
        u * (u - c) + d * (d - c),
    )


def range_variances__wrong_2(
    opens: np.ndarray, highs: np.ndarray, lows: np.ndarray, closes: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Parkinson multiplies by ln 2 because of missing brackets."""
    rows = []
    for o, h, l, c in zip(opens, highs, lows, closes):
        up, dn, cl = 100 * np.log(np.array([h, l, c]) / o)
        park = (up - dn) ** 2 / 4 * np.log(2)  # slip
        gk = (up - dn) ** 2 / 2 - (2 * np.log(2) - 1) * cl**2
        rows.append((park, gk, up * (up - cl) + dn * (dn - cl)))
    return tuple(np.array(rows).T)


def range_variances__wrong_3(
    opens: np.ndarray, highs: np.ndarray, lows: np.ndarray, closes: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Two slips: returns are decimals, and the Garman-Klass correction is added."""
    hi, lo, cl = (np.log(p) - np.log(opens) for p in (highs, lows, closes))  # slip
    sq = (hi - lo) ** 2
    garman = sq / 2 + (np.log(4) - 1) * cl**2  # slip
    return sq / np.log(16), garman, hi * (hi - cl) + lo * (lo - cl)


def har_forecast__wrong_1(variance: np.ndarray, week: int, month: int) -> tuple[np.ndarray, float]:
    """The forecast uses the last training row, which is one day old."""
    X = np.array(
        [
            [1, variance[t - 1], variance[t - week : t].mean(), variance[t - month : t].mean()]
            for t in range(month, len(variance))
        ]
    )
    b = np.linalg.lstsq(X, variance[month:], rcond=None)[0]
    return b, float(X[-1] @ b)  # slip


def har_forecast__wrong_2(variance: np.ndarray, week: int, month: int) -> tuple[np.ndarray, float]:
    """The regressors are not lagged."""
    v = pd.Series(variance)
    design = pd.DataFrame(
        {"c": 1.0, "d": v, "w": v.rolling(week).mean(), "m": v.rolling(month).mean()}
    ).to_numpy()
    coef = np.linalg.lstsq(design[month:], variance[month:], rcond=None)[0]  # slip
    return coef, design[-1] @ coef


def har_forecast__wrong_3(variance: np.ndarray, week: int, month: int) -> tuple[np.ndarray, float]:
    """The averages divide by 5 and 22 whatever the windows are."""
    rows = []
    for end in range(month, len(variance) + 1):
        past = variance[:end]
        rows.append([1, past[-1], sum(past[-week:]) / 5, sum(past[-month:]) / 22])  # slip
    A = np.array(rows[:-1])
    params = np.linalg.solve(A.T @ A, A.T @ variance[month:])
    return params, np.dot(rows[-1], params)
