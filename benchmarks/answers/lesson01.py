import numpy as np
import pandas as pd
from arch.univariate import EWMAVariance, ZeroMean
from scipy import stats
from statsmodels.tsa.stattools import acf

import volref
from autograde_tests import checker
from volref import plots


def log_returns__wrong_1(prices):
    """Divides the logs of the prices instead of subtracting them."""
    lp = np.log(prices)
    return 100 * (lp[1:] / lp[:-1])  # slip


def log_returns__wrong_2(prices):
    """Fills the first missing return with zero instead of dropping it."""
    s = pd.Series(prices)
    ret = 100 * np.log(s / s.shift(1))
    return ret.fillna(0).to_numpy()  # slip


def log_returns__wrong_3(prices):
    """Two slips: the loop stops one price early, and the result is not in percent."""
    out = []
    for i in range(1, len(prices) - 1):  # slip
        out.append(np.log(prices[i] / prices[i - 1]))  # slip
    return np.array(out)


def skewness_kurtosis__wrong_1(x):
    """Writes the power 3/2 without brackets."""
    d = x - x.mean()
    m2, m3, m4 = (np.mean(d**k) for k in (2, 3, 4))
    skew = m3 / m2**3 / 2  # slip
    return skew, m4 / m2**2


def skewness_kurtosis__wrong_2(x):
    """Standardises with the pandas standard deviation, which divides by n - 1."""
    s = pd.Series(x)
    z = (s - s.mean()) / s.std()  # slip
    return (z**3).mean(), (z**4).mean()


def skewness_kurtosis__wrong_3(x):
    """Forgets to centre the values in the fourth moment."""
    n = len(x)
    avg = sum(x) / n
    two = three = four = 0.0
    for val in x:
        two += (val - avg) ** 2 / n
        three += (val - avg) ** 3 / n
        four += val**4 / n  # slip
    return three / two**1.5, four / two**2


def autocorrelation__wrong_1(x, lag):
    """Takes means instead of sums, so the numerator is divided by n - k."""
    dev = x - np.mean(x)
    return np.mean(dev[lag:] * dev[:-lag]) / np.mean(dev**2)  # slip


def autocorrelation__wrong_2(x, lag):
    """Copies the one-based lower limit k + 1 into a zero-based loop."""
    xbar = x.mean()
    top = 0.0
    for t in range(lag + 1, len(x)):  # slip
        top += (x[t] - xbar) * (x[t - lag] - xbar)
    return top / sum((v - xbar) ** 2 for v in x)


def autocorrelation__wrong_3(x, lag):
    """Multiplies two pandas slices, which align on the index and undo the lag."""
    c = pd.Series(x) - np.mean(x)
    num = (c.iloc[lag:] * c.iloc[:-lag]).sum()  # slip
    return num / (c**2).sum()


def leverage_correlation__wrong_1(returns, lag):
    """Shifts the squares the wrong way, so they come from earlier days."""
    r = pd.Series(returns)
    return r.corr((r**2).shift(lag))  # slip


def leverage_correlation__wrong_2(returns, lag):
    """Two slips: subtracts the mean before squaring, and returns the whole matrix."""
    now = returns[:-lag]
    later = (returns[lag:] - returns.mean()) ** 2  # slip
    return np.corrcoef(now, later)  # slip


def leverage_correlation__wrong_3(returns, lag):
    """Divides an n - 1 covariance by standard deviations that use n."""
    a, b = [], []
    for t in range(len(returns) - lag):
        a.append(returns[t])
        b.append(returns[t + lag] ** 2)
    return np.cov(a, b)[0, 1] / (np.std(a) * np.std(b))  # slip


def moving_window_volatility__wrong_1(returns, window):
    """Two slips: the window includes today, and the volatility is multiplied by 252."""
    msq = pd.Series(returns**2).rolling(window).mean()  # slip
    return (np.sqrt(msq) * 252).to_numpy()  # slip


def moving_window_volatility__wrong_2(returns, window):
    """Ends the slice at t - 1, which leaves out yesterday."""
    vol = np.full(len(returns), np.nan)
    for t in range(window, len(returns)):
        past = returns[t - window : t - 1]  # slip
        vol[t] = np.sqrt(252 * np.sum(past**2) / window)
    return vol


def moving_window_volatility__wrong_3(returns, window):
    """Squares the mean return instead of averaging the squared returns."""
    blocks = np.lib.stride_tricks.sliding_window_view(returns, window)[:-1]
    daily = blocks.mean(axis=1) ** 2  # slip
    return np.r_[[np.nan] * window, np.sqrt(252 * daily)]


def ewma_variance__wrong_1(returns, decay, initial_variance):
    """Passes the decay factor as the pandas alpha, which swaps the weights."""
    inputs = pd.Series(np.r_[initial_variance, returns[:-1] ** 2])
    return inputs.ewm(alpha=decay, adjust=False).mean().to_numpy()  # slip


def ewma_variance__wrong_2(returns, decay, initial_variance):
    """Never updates the previous variance inside the loop."""
    prev = initial_variance
    path = [prev]
    for r in returns[:-1]:
        path.append(decay * prev + (1 - decay) * r**2)  # slip
    return np.array(path)


def ewma_variance__wrong_3(returns, decay, initial_variance):
    """Squares the previous entry although it is already a variance."""
    sig = np.zeros(len(returns))
    sig[0] = initial_variance
    for i in range(1, len(sig)):
        sig[i] = decay * sig[i - 1] ** 2 + (1 - decay) * returns[i - 1] ** 2  # slip
    return sig
