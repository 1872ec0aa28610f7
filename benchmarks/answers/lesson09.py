import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch import arch_model
from arch.bootstrap import MCS
from scipy import stats

import volref
from autograde_tests import checker
from volref import evaluation, plots


def garch11_forecast__wrong_1(
    omega: float, alpha: float, beta: float, last_shock: float, last_variance: float, horizon: int
) -> tuple[np.ndarray, np.ndarray]:
    """Keeps using the last observed shock at every horizon."""
    f = [omega + alpha * last_shock**2 + beta * last_variance]
    while len(f) < horizon:
        f.append(omega + alpha * last_shock**2 + beta * f[-1])  # slip
    return np.array(f), np.cumsum(f)


def garch11_forecast__wrong_2(
    omega: float, alpha: float, beta: float, last_shock: float, last_variance: float, horizon: int
) -> tuple[np.ndarray, np.ndarray]:
    """Two slips: divides by zero at a persistence of one, and uses the power h instead of h - 1."""
    phi = alpha + beta
    vbar = omega / (1 - phi)  # slip
    f1 = omega + alpha * last_shock**2 + beta * last_variance
    daily = vbar + phi ** np.arange(1, horizon + 1) * (f1 - vbar)  # slip
    return daily, daily.cumsum()


def garch11_forecast__wrong_3(
    omega: float, alpha: float, beta: float, last_shock: float, last_variance: float, horizon: int
) -> tuple[np.ndarray, np.ndarray]:
    """The running total leaves out the first day."""
    var, total = np.zeros(horizon), np.zeros(horizon)
    var[0] = omega + alpha * last_shock**2 + beta * last_variance
    for h in range(1, horizon):
        var[h] = omega + (alpha + beta) * var[h - 1]
        total[h] = total[h - 1] + var[h]  # slip
    return var, total


def repaired_forecast__wrong_1(
    omega: float,
    alphas: np.ndarray,
    betas: np.ndarray,
    eps: np.ndarray,
    variance: np.ndarray,
    horizon: int,
) -> np.ndarray:
    """Stores the forecast variance as a shock, which is then squared."""
    n = len(eps)
    eps = np.concatenate([eps, np.zeros(horizon)])
    variance = np.concatenate([variance, np.zeros(horizon)])
    for t in range(n, n + horizon):
        arch_terms = sum(a * eps[t - i] ** 2 for i, a in enumerate(alphas, start=1))
        garch_terms = sum(b * variance[t - j] for j, b in enumerate(betas, start=1))
        variance[t] = omega + arch_terms + garch_terms
        eps[t] = variance[t]  # slip
    return variance[n:]


def repaired_forecast__wrong_2(
    omega: float,
    alphas: np.ndarray,
    betas: np.ndarray,
    eps: np.ndarray,
    variance: np.ndarray,
    horizon: int,
) -> np.ndarray:
    """Pairs the coefficient of lag 1 with the oldest of the recent days."""
    p, q = len(alphas), len(betas)
    e2, s2 = np.square(eps), np.array(variance, dtype=float)
    for _ in range(horizon):
        nxt = omega + np.dot(alphas, e2[len(e2) - p :]) + np.dot(betas, s2[len(s2) - q :])  # slip
        e2, s2 = np.append(e2, nxt), np.append(s2, nxt)
    return s2[-horizon:]


def repaired_forecast__wrong_3(
    omega: float,
    alphas: np.ndarray,
    betas: np.ndarray,
    eps: np.ndarray,
    variance: np.ndarray,
    horizon: int,
) -> np.ndarray:
    """After the first step it replaces even the observed squared shocks by variances."""
    v = list(variance)
    for step in range(horizon):
        squares = [e**2 for e in eps] if step == 0 else v  # slip
        value = omega
        for a, s in zip(alphas, reversed(squares)):
            value += a * s
        for b, s in zip(betas, reversed(v)):
            value += b * s
        v.append(value)
    return np.array(v[len(variance) :])


def egarch11_paths__wrong_1(
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    last_shock: float,
    last_variance: float,
    z: np.ndarray,
) -> np.ndarray:
    """Each day's variance uses that same day's innovation."""

    def g(u):
        return alpha * (np.abs(u) - np.sqrt(2 / np.pi)) + gamma * u

    logv = np.empty(z.shape)
    logv[:, 0] = omega + g(last_shock / np.sqrt(last_variance)) + beta * np.log(last_variance)
    for h in range(1, z.shape[1]):
        logv[:, h] = omega + g(z[:, h]) + beta * logv[:, h - 1]  # slip
    return np.exp(logv)


def egarch11_paths__wrong_2(
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    last_shock: float,
    last_variance: float,
    z: np.ndarray,
) -> np.ndarray:
    """Does not reset the log variance between paths."""
    out = np.zeros(z.shape)
    lv = np.log(last_variance)  # slip
    for i, row in enumerate(z):
        prev = last_shock / last_variance**0.5
        for j, draw in enumerate(row):
            lv = omega + alpha * (abs(prev) - (2 / np.pi) ** 0.5) + gamma * prev + beta * lv
            out[i, j] = np.exp(lv)
            prev = draw
    return out


def egarch11_paths__wrong_3(
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    last_shock: float,
    last_variance: float,
    z: np.ndarray,
) -> np.ndarray:
    """Two slips: does not standardise the last shock, and returns the log variances."""
    lagged = np.column_stack([np.full(len(z), last_shock), z[:, :-1]])  # slip
    news = alpha * (np.abs(lagged) - np.sqrt(2 / np.pi)) + gamma * lagged
    state, cols = np.log(last_variance), []
    for col in news.T:
        state = omega + col + beta * state
        cols.append(state)
    return np.column_stack(cols)  # slip


def walk_forward__wrong_1(returns: np.ndarray, window: int, refit_every: int) -> np.ndarray:
    """Counts the refit schedule from position 0 instead of from the first target."""
    out = np.full(len(returns), np.nan)
    params = None
    for t in range(window, len(returns)):
        past = returns[t - window : t]
        if params is None or t % refit_every == 0:  # slip
            params = volref.fit(past).params
        out[t] = volref.fix(past, params).forecast(1).variance[1]
    return out


def walk_forward__wrong_2(returns: np.ndarray, window: int, refit_every: int) -> np.ndarray:
    """Label slicing includes its end, so the window contains the target."""
    r = pd.Series(returns)
    fc = pd.Series(np.nan, index=r.index)
    for i, day in enumerate(r.index[window:]):
        sample = r.loc[day - window : day].to_numpy()  # slip
        if i % refit_every == 0:
            theta = volref.fit(sample).params
        fc[day] = volref.fix(sample, theta).forecast(1).variance[1]
    return fc.to_numpy()


def walk_forward__wrong_3(returns: np.ndarray, window: int, refit_every: int) -> np.ndarray:
    """Two slips: estimates on an expanding window, and pads with zeros instead of NaN."""
    n = len(returns)
    preds = [0.0] * window  # slip
    for start in range(window, n, refit_every):
        est = volref.fit(returns[:start]).params  # slip
        for t in range(start, min(start + refit_every, n)):
            preds.append(volref.fix(returns[t - window : t], est).forecast(1).variance[1])
    return np.array(preds)


def qlike_losses__wrong_1(proxy: np.ndarray, forecast: np.ndarray) -> np.ndarray:
    """Uses the normalised QLIKE from the literature, which is infinite at a zero proxy."""
    ratio = proxy / forecast
    return ratio - np.log(ratio) - 1  # slip


def qlike_losses__wrong_2(proxy: np.ndarray, forecast: np.ndarray) -> np.ndarray:
    """Squares the proxy, which is already a variance."""
    return np.log(forecast) + proxy**2 / forecast  # slip


def qlike_losses__wrong_3(proxy: np.ndarray, forecast: np.ndarray) -> np.ndarray:
    """Gives a loss of zero on days with a zero proxy."""
    losses = []
    for y, f in zip(proxy, forecast):
        losses.append(np.log(f) + y / f if y > 0 else 0.0)  # slip
    return np.array(losses)


def diebold_mariano__wrong_1(
    loss_a: np.ndarray, loss_b: np.ndarray, lags: int
) -> tuple[float, float]:
    """Each autocovariance divides by n - j instead of n."""
    d = loss_a - loss_b
    u = d - d.mean()
    S = np.mean(u**2)
    for j in range(1, lags + 1):
        S += 2 * (1 - j / (lags + 1)) * np.mean(u[j:] * u[:-j])  # slip
    dm = d.mean() / np.sqrt(S / len(d))
    return dm, 2 * stats.norm.sf(abs(dm))


def diebold_mariano__wrong_2(
    loss_a: np.ndarray, loss_b: np.ndarray, lags: int
) -> tuple[float, float]:
    """Two slips: the weights use L instead of L + 1, and the p-value omits the absolute value."""
    diff = pd.Series(loss_a - loss_b)
    T, dev = len(diff), diff - diff.mean()
    c = [(dev * dev.shift(k)).sum() / T for k in range(lags + 1)]
    lrv = c[0] + 2 * sum((1 - k / lags) * c[k] for k in range(1, lags + 1))  # slip
    stat = diff.mean() / (lrv / T) ** 0.5
    return stat, 2 * stats.norm.sf(stat)  # slip


def diebold_mariano__wrong_3(
    loss_a: np.ndarray, loss_b: np.ndarray, lags: int
) -> tuple[float, float]:
    """Counts the lag-zero autocovariance twice."""
    x = np.subtract(loss_a, loss_b)
    n, xbar = x.size, x.mean()
    gam = np.correlate(x - xbar, x - xbar, "full")[n - 1 : n + lags] / n
    w = 1 - np.arange(lags + 1) / (lags + 1)
    s = 2 * w @ gam  # slip
    t = xbar * np.sqrt(n / s)
    return t, 2 * stats.norm.cdf(-abs(t))
