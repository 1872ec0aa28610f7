import numpy as np
import pandas as pd
from arch.univariate import HARX
from scipy import optimize, signal
from statsmodels.tsa.arima_process import arma_acf

import volref
from autograde_tests import checker
from volref import evaluation, plots, realized
from volref.sliders import sliders


def sparse_variance__wrong_1(prices, step):
    """The returns are thinned instead of the prices."""
    r = 100 * np.diff(np.log(prices))[::step]  # slip
    return np.sum(r**2)


def sparse_variance__wrong_2(prices, step):
    """The loop stops before the close, losing the last return."""
    rv = 0.0
    for i in range(step, len(prices) - 1, step):  # slip
        rv += (100 * np.log(prices[i] / prices[i - step])) ** 2
    return rv


def sparse_variance__wrong_3(prices, step):
    """Two slips: simple returns replace log returns, and the sum is scaled by 100 instead of 100 squared."""
    kept = pd.Series(prices).iloc[::step]
    rets = kept.pct_change().dropna()  # slip
    return 100 * (rets**2).sum()  # slip


def two_scale_variance__wrong_1(returns, slow):
    """The log prices omit the starting zero."""
    M, K = len(returns), slow
    p = np.cumsum(returns)  # slip
    A = np.sum((p[K:] - p[:-K]) ** 2) / K
    c = (M - K + 1) / (K * M)
    return (A - c * np.sum(returns**2)) / (1 - c)


def two_scale_variance__wrong_2(returns, slow):
    """M counts the prices instead of the returns."""
    logp = [0.0]
    for r in returns:
        logp.append(logp[-1] + r)
    n = len(logp)  # slip
    grids = [np.sum(np.diff(logp[start::slow]) ** 2) for start in range(slow)]
    share = (n - slow + 1) / (slow * n)
    return (np.mean(grids) - share * sum(r * r for r in returns)) / (1 - share)


def two_scale_variance__wrong_3(returns, slow):
    """Missing brackets make only the correction be divided by 1 - c."""
    s = pd.Series(returns)
    avg = (s.rolling(slow).sum() ** 2).sum() / slow
    rv = (s**2).sum()
    c = (len(s) - slow + 1) / (slow * len(s))
    return avg - c * rv / (1 - c)  # slip


def jump_statistic__wrong_1(returns):
    """The ratio TQ / BV squared is not floored at one."""
    M, a = len(returns), np.abs(returns)
    rv = np.sum(a**2)
    bv = np.pi / 2 * M / (M - 1) * np.sum(a[1:] * a[:-1])
    tq = 1.7435 * M**2 / (M - 2) * np.sum((a[2:] * a[1:-1] * a[:-2]) ** (4 / 3))
    return bv, (1 - bv / rv) / np.sqrt(0.6090 / M * tq / bv**2)  # slip


def jump_statistic__wrong_2(returns):
    """The bipower loop starts at zero, pairing the first return with the last."""
    n = len(returns)
    two = three = 0
    for i in range(n):  # slip
        two += abs(returns[i] * returns[i - 1])
    for i in range(2, n):
        three += abs(returns[i] * returns[i - 1] * returns[i - 2]) ** (4 / 3)
    BV = np.pi / 2 * n / (n - 1) * two
    TQ = 1.7435 * n * n / (n - 2) * three
    RV = sum(x**2 for x in returns)
    return BV, (1 - BV / RV) / (0.609 / n * max(1, TQ / BV**2)) ** 0.5


def jump_statistic__wrong_3(returns):
    """Two slips: BV omits M / (M - 1), and the power 4/3 has no brackets."""
    x = pd.Series(returns).abs()
    m = x.size
    bipower = np.pi / 2 * (x * x.shift()).sum()  # slip
    tripower = 1.7435 * m**2 / (m - 2) * ((x * x.shift() * x.shift(2)) ** 4 / 3).sum()  # slip
    se = np.sqrt(0.6090 / m * max(1, tripower / bipower**2))
    return bipower, (1 - bipower / (x**2).sum()) / se


def range_variances__wrong_1(opens, highs, lows, closes):
    """The return to the low is taken as a positive number."""
    u = 100 * np.log(highs / opens)
    d = 100 * np.log(opens / lows)  # slip
    c = 100 * np.log(closes / opens)
    return (
        (u - d) ** 2 / (4 * np.log(2)),
        0.5 * (u - d) ** 2 - (2 * np.log(2) - 1) * c**2,
        u * (u - c) + d * (d - c),
    )


def range_variances__wrong_2(opens, highs, lows, closes):
    """Parkinson's estimator is multiplied by ln 2 instead of divided by it."""
    park, gk, rs = [], [], []
    for o, h, l, cl in zip(opens, highs, lows, closes):
        up, down, ret = 100 * np.log(h / o), 100 * np.log(l / o), 100 * np.log(cl / o)
        park.append((up - down) ** 2 / 4 * np.log(2))  # slip
        gk.append((up - down) ** 2 / 2 - (2 * np.log(2) - 1) * ret**2)
        rs.append(up * (up - ret) + down * (down - ret))
    return np.array(park), np.array(gk), np.array(rs)


def range_variances__wrong_3(opens, highs, lows, closes):
    """The return c runs from the previous close instead of the open."""
    bars = 100 * np.log(pd.DataFrame({"o": opens, "h": highs, "l": lows, "c": closes}))
    hi, lo = bars.h - bars.o, bars.l - bars.o
    cc = bars.c - bars.c.shift().fillna(bars.o)  # slip
    p = (hi - lo) ** 2 / np.log(16)
    g = 0.5 * (hi - lo) ** 2 - (np.log(4) - 1) * cc**2
    r = hi * (hi - cc) + lo * (lo - cc)
    return p.values, g.values, r.values


def har_forecast__wrong_1(variance, week, month):
    """The forecast uses the last regression row, which is one day old."""
    X = np.array(
        [
            [1, variance[t - 1], variance[t - week : t].mean(), variance[t - month : t].mean()]
            for t in range(month, len(variance))
        ]
    )
    b = np.linalg.lstsq(X, variance[month:], rcond=None)[0]
    return b, float(X[-1] @ b)  # slip


def har_forecast__wrong_2(variance, week, month):
    """The weekly and monthly means are not lagged, so they contain the target."""
    v = pd.Series(variance)
    table = pd.DataFrame(
        {"const": 1.0, "d": v, "w": v.rolling(week).mean(), "m": v.rolling(month).mean()}
    )
    design = table.assign(d=v.shift()).iloc[month:]  # slip
    coefs = np.linalg.lstsq(design.values, variance[month:], rcond=None)[0]
    return coefs, float(table.iloc[-1].values @ coefs)


def har_forecast__wrong_3(variance, week, month):
    """Two slips: the weekly window is fixed at five days, and the forecast omits the intercept."""
    rows = []
    for i in range(month, len(variance) + 1):
        past = variance[:i]
        wk = np.mean(past[-5:])  # slip
        rows.append([past[-1], wk, np.mean(past[-month:])])
    rows = np.array(rows)
    Z = np.c_[np.ones(len(rows) - 1), rows[:-1]]
    theta, *_ = np.linalg.lstsq(Z, variance[month:], rcond=None)
    return theta, np.dot(theta[1:], rows[-1])  # slip
