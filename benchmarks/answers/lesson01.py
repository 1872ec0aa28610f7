import numpy as np
import pandas as pd
from arch.univariate import EWMAVariance, ZeroMean
from scipy import stats
from statsmodels.tsa.stattools import acf

import volref
from autograde_tests import checker
from volref import plots


def log_returns__wrong_1(prices):
    """Keeps the leading NaN that pandas' diff produces."""
    logp = np.log(pd.Series(prices))
    return (100 * logp.diff()).to_numpy()  # slip


def log_returns__wrong_2(prices):
    """Divides the two logs instead of taking the log of the ratio."""
    out = []
    for i in range(1, len(prices)):
        out.append(100 * np.log(prices[i]) / np.log(prices[i - 1]))  # slip
    return np.array(out)


def log_returns__wrong_3(prices):
    """Two slips: the ratio is upside down, and the result is not in percent."""
    ratio = prices[:-1] / prices[1:]  # slip
    return np.log(ratio)  # slip


def skewness_kurtosis__wrong_1(x):
    """Standardises with pandas' std, which divides by n - 1."""
    s = pd.Series(x)
    u = (s - s.mean()) / s.std()  # slip
    return (u**3).mean(), (u**4).mean()


def skewness_kurtosis__wrong_2(x):
    """Writes the power 3/2 without brackets."""
    d = x - x.mean()
    m2, m3, m4 = (np.mean(d**k) for k in (2, 3, 4))
    return m3 / m2**3 / 2, m4 / m2**2  # slip


def skewness_kurtosis__wrong_3(x):
    """Never divides the sums of powers by n."""
    xbar = sum(x) / len(x)
    mom = {}
    for k in (2, 3, 4):
        mom[k] = sum((v - xbar) ** k for v in x)  # slip
    return mom[3] / mom[2] ** 1.5, mom[4] / mom[2] ** 2


def autocorrelation__wrong_1(x, lag):
    """Divides a mean of n - k products by a mean of n squares."""
    dev = x - np.mean(x)
    return np.mean(dev[lag:] * dev[:-lag]) / np.var(x)  # slip


def autocorrelation__wrong_2(x, lag):
    """Multiplies two pandas slices, which align on the index and undo the lag."""
    s = pd.Series(x) - np.mean(x)
    top = (s.iloc[lag:] * s.iloc[:-lag]).sum()  # slip
    return top / (s**2).sum()


def autocorrelation__wrong_3(x, lag):
    """Two slips: the numerator starts one day late, and the denominator is not centred."""
    m = x.mean()
    num = 0.0
    for t in range(lag + 1, len(x)):  # slip
        num += (x[t] - m) * (x[t - lag] - m)
    den = sum(v**2 for v in x)  # slip
    return num / den


def leverage_correlation__wrong_1(returns, lag):
    """Shifts the squares the wrong way, so they come from earlier days."""
    r = pd.Series(returns)
    return r.corr((r**2).shift(lag))  # slip


def leverage_correlation__wrong_2(returns, lag):
    """Reads the diagonal of the correlation matrix."""
    c = np.corrcoef(returns[:-lag], returns[lag:] ** 2)
    return c[1, 1]  # slip


def leverage_correlation__wrong_3(returns, lag):
    """Divides an n - 1 covariance by n standard deviations."""
    now = [returns[t] for t in range(len(returns) - lag)]
    later = [returns[t + lag] ** 2 for t in range(len(returns) - lag)]
    return np.cov(now, later)[0, 1] / (np.std(now) * np.std(later))  # slip


def moving_window_volatility__wrong_1(returns, window):
    """Omits the shift, so the window includes the current day."""
    ms = pd.Series(returns**2).rolling(window).mean()  # slip
    return np.sqrt(252 * ms).to_numpy()


def moving_window_volatility__wrong_2(returns, window):
    """Two slips: subtracts the window's mean, and annualises the volatility with 252."""
    vol = np.full(len(returns), np.nan)
    for t in range(window, len(returns)):
        daily = np.std(returns[t - window : t])  # slip
        vol[t] = daily * 252  # slip
    return vol


def moving_window_volatility__wrong_3(returns, window):
    """Ends the slice at t - 1, which leaves out yesterday."""
    res = [np.nan] * window
    for i in range(window, len(returns)):
        chunk = returns[i - window : i - 1]  # slip
        res.append(np.sqrt(252 * np.sum(chunk**2) / window))
    return np.array(res)


def ewma_variance__wrong_1(returns, decay, initial_variance):
    """Passes the decay as pandas' alpha, which swaps the weights."""
    s = pd.Series(np.r_[initial_variance, returns[:-1] ** 2])
    return s.ewm(alpha=decay, adjust=False).mean().to_numpy()  # slip


def ewma_variance__wrong_2(returns, decay, initial_variance):
    """Loops over every return and gives one value too many."""
    path = [initial_variance]
    for r in returns:  # slip
        path.append(decay * path[-1] + (1 - decay) * r**2)
    return np.array(path)


def ewma_variance__wrong_3(returns, decay, initial_variance):
    """Two slips: the start value is squared, and today's return is used."""
    s2 = np.zeros(len(returns))
    s2[0] = initial_variance**2  # slip
    for t in range(1, len(s2)):
        s2[t] = decay * s2[t - 1] + (1 - decay) * returns[t] ** 2  # slip
    return s2
