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
    """Reuses the last shock at every horizon."""
    f, v = [], last_variance
    for _ in range(horizon):
        v = omega + alpha * last_shock**2 + beta * v  # slip
        f.append(v)
    return np.array(f), np.cumsum(f)


def garch11_forecast__wrong_2(
    omega: float, alpha: float, beta: float, last_shock: float, last_variance: float, horizon: int
) -> tuple[np.ndarray, np.ndarray]:
    """Two slips: relies on a long-run variance that does not exist at persistence one, and uses the power h instead of h - 1."""
    phi = alpha + beta
    first = omega + alpha * last_shock**2 + beta * last_variance
    lr = omega / (1 - phi)  # slip
    daily = lr + phi ** np.arange(1, horizon + 1) * (first - lr)  # slip
    return daily, daily.cumsum()


def garch11_forecast__wrong_3(
    omega: float, alpha: float, beta: float, last_shock: float, last_variance: float, horizon: int
) -> tuple[np.ndarray, np.ndarray]:
    """Never fills the first cumulative variance."""
    d, c = np.zeros(horizon), np.zeros(horizon)
    d[0] = omega + alpha * last_shock**2 + beta * last_variance  # slip
    for h in range(1, horizon):
        d[h] = omega + (alpha + beta) * d[h - 1]
        c[h] = c[h - 1] + d[h]
    return d, c


def repaired_forecast__wrong_1(
    omega: float,
    alphas: np.ndarray,
    betas: np.ndarray,
    eps: np.ndarray,
    variance: np.ndarray,
    horizon: int,
) -> np.ndarray:
    """Stores the forecast variance as the future shock, which is then squared."""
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
    """Slices with -0 when betas is empty, which takes the whole history."""
    e2, s2 = list(np.square(eps)), list(variance)
    for _ in range(horizon):
        nxt = omega + np.dot(alphas, e2[-len(alphas) :][::-1])
        nxt += np.dot(betas, s2[-len(betas) :][::-1])  # slip
        e2.append(nxt)
        s2.append(nxt)
    return np.array(s2[-horizon:])


def repaired_forecast__wrong_3(
    omega: float,
    alphas: np.ndarray,
    betas: np.ndarray,
    eps: np.ndarray,
    variance: np.ndarray,
    horizon: int,
) -> np.ndarray:
    """Zips the alphas and betas, dropping the extra lags of the longer one."""
    squares, hist, out = [e * e for e in eps], list(variance), []
    while len(out) < horizon:
        value = omega
        for lag, (a, b) in enumerate(zip(alphas, betas), 1):  # slip
            value += a * squares[-lag] + b * hist[-lag]
        squares.append(value)
        hist.append(value)
        out.append(value)
    return np.array(out)


def egarch11_paths__wrong_1(
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    last_shock: float,
    last_variance: float,
    z: np.ndarray,
) -> np.ndarray:
    """Does not reset the state between paths."""
    out = np.empty(z.shape)
    lv, u = np.log(last_variance), last_shock / np.sqrt(last_variance)  # slip
    for i in range(z.shape[0]):
        for j in range(z.shape[1]):
            lv = omega + alpha * (abs(u) - np.sqrt(2 / np.pi)) + gamma * u + beta * lv
            out[i, j] = np.exp(lv)
            u = z[i, j]
    return out


def egarch11_paths__wrong_2(
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    last_shock: float,
    last_variance: float,
    z: np.ndarray,
) -> np.ndarray:
    """Two slips: does not standardise the last shock, and uses the same day's innovation."""

    def g(x):
        return alpha * (np.abs(x) - np.sqrt(2 / np.pi)) + gamma * x

    logs = np.zeros(z.shape)
    logs[:, 0] = omega + g(last_shock) + beta * np.log(last_variance)  # slip
    for h in range(1, z.shape[1]):
        logs[:, h] = omega + g(z[:, h]) + beta * logs[:, h - 1]  # slip
    return np.exp(logs)


def egarch11_paths__wrong_3(
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    last_shock: float,
    last_variance: float,
    z: np.ndarray,
) -> np.ndarray:
    """Standardises the simulated innovations again, as if they were shocks."""
    var = np.full(len(z), float(last_variance))
    shock, cols = np.full(len(z), last_shock), []
    for draw in z.T:
        std = shock / np.sqrt(var)
        var = np.exp(
            omega + alpha * (abs(std) - (2 / np.pi) ** 0.5) + gamma * std + beta * np.log(var)
        )
        cols.append(var)
        shock = draw  # slip
    return np.column_stack(cols)


def walk_forward__wrong_1(returns: np.ndarray, window: int, refit_every: int) -> np.ndarray:
    """Counts the refit dates from position zero instead of from the window."""
    out, params = np.full(len(returns), np.nan), None
    for t in range(window, len(returns)):
        past = returns[t - window : t]
        if params is None or t % refit_every == 0:  # slip
            params = volref.fit(past).params
        out[t] = volref.fix(past, params).forecast(1).variance[1]
    return out


def walk_forward__wrong_2(returns: np.ndarray, window: int, refit_every: int) -> np.ndarray:
    """Slices with loc, whose inclusive end puts the target in the window."""
    r = pd.Series(returns)
    fc = pd.Series(np.nan, index=r.index)
    for step, day in enumerate(r.index[window:]):
        sample = r.loc[day - window : day].to_numpy()  # slip
        if step % refit_every == 0:
            theta = volref.fit(sample).params
        fc[day] = volref.fix(sample, theta).forecast(1).variance[1]
    return fc.to_numpy()


def walk_forward__wrong_3(returns: np.ndarray, window: int, refit_every: int) -> np.ndarray:
    """Two slips: pads with zeros instead of NaN, and filters from the start of the refit window."""
    preds = [0.0] * window  # slip
    for start in range(window, len(returns), refit_every):
        est = volref.fit(returns[start - window : start]).params
        for i in range(start, min(start + refit_every, len(returns))):
            data = returns[start - window : i]  # slip
            preds.append(volref.fix(data, est).forecast(1).variance[1])
    return np.array(preds)


def qlike_losses__wrong_1(proxy: np.ndarray, forecast: np.ndarray) -> np.ndarray:
    """Squares the proxy, which is already a variance."""
    return np.log(forecast) + proxy**2 / forecast  # slip


def qlike_losses__wrong_2(proxy: np.ndarray, forecast: np.ndarray) -> np.ndarray:
    """Skips the days with a zero proxy."""
    losses = []
    for y, f in zip(proxy, forecast):
        if y > 0:  # slip
            losses.append(np.log(f) + y / f)
    return np.array(losses)


def qlike_losses__wrong_3(proxy: np.ndarray, forecast: np.ndarray) -> np.ndarray:
    """Closes the logarithm's bracket too late."""
    ratio = np.asarray(proxy) / np.asarray(forecast)
    return np.log(forecast + ratio)  # slip


def diebold_mariano__wrong_1(
    loss_a: np.ndarray, loss_b: np.ndarray, lags: int
) -> tuple[float, float]:
    """Divides each autocovariance by n - j instead of n."""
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
    """Two slips: doubles the lag-zero term too, and omits the absolute value in the p-value."""
    diff = np.subtract(loss_a, loss_b)
    T, dev = len(diff), diff - diff.mean()
    c = np.array([dev[k:] @ dev[: T - k] / T for k in range(lags + 1)])
    w = 1 - np.arange(lags + 1) / (lags + 1)
    lrv = 2 * np.sum(w * c)  # slip
    stat = diff.mean() / (lrv / T) ** 0.5
    return stat, 2 * stats.norm.sf(stat)  # slip


def diebold_mariano__wrong_3(
    loss_a: np.ndarray, loss_b: np.ndarray, lags: int
) -> tuple[float, float]:
    """Overwrites the differential with its deviations before taking its mean."""
    d = pd.Series(loss_a - loss_b)
    n = len(d)
    d = d - d.mean()
    cov = [(d * d.shift(j)).sum() / n for j in range(lags + 1)]
    s = cov[0] + 2 * sum((1 - j / (lags + 1)) * cov[j] for j in range(1, lags + 1))
    t = d.mean() / np.sqrt(s / n)  # slip
    return t, 2 * stats.norm.cdf(-abs(t))
