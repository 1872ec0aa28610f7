import warnings

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.tsa.statespace.sarimax import SARIMAX

import volref
from autograde_tests import checker
from volref import evaluation, plots, stochastic
from volref.sliders import sliders


def bayes_update__wrong_1(prior, log_variances, shock):
    """The variance is passed as the normal's scale."""
    joint = prior * stats.norm.pdf(shock, 0, np.exp(log_variances))  # slip
    return joint / joint.sum(), joint.sum()


def bayes_update__wrong_2(prior, log_variances, shock):
    """The normal density omits its factor of two pi."""
    products = []
    for p, x in zip(prior, log_variances):
        var = np.exp(x)
        products.append(p * np.exp(-(shock**2) / (2 * var)) / np.sqrt(var))  # slip
    total = sum(products)
    return np.array(products) / total, total


def bayes_update__wrong_3(prior, log_variances, shock):
    """The density is summed after the posterior has been normalised."""
    post = prior * stats.norm(scale=np.exp(log_variances / 2)).pdf(shock)
    post /= np.sum(post)
    return post, float(np.sum(post))  # slip


def kalman_filter__wrong_1(y, level, phi, sigma_eta, noise_variance):
    """A missing day skips the prediction step as well as the update."""
    a, P, ll = level, sigma_eta**2 / (1 - phi**2), 0.0
    means, variances = np.zeros(len(y)), np.zeros(len(y))
    for t, obs in enumerate(y):
        if np.isnan(obs):
            means[t], variances[t] = a, P
            continue  # slip
        v, F = obs - a, P + noise_variance
        means[t], variances[t] = a + P / F * v, (1 - P / F) * P
        ll -= 0.5 * (np.log(2 * np.pi * F) + v**2 / F)
        a, P = level + phi * (means[t] - level), phi**2 * variances[t] + sigma_eta**2
    return means, variances, ll


def kalman_filter__wrong_2(y, level, phi, sigma_eta, noise_variance):
    """Missing values are tested by comparing with np.nan, which never detects them."""
    m, s2 = level, sigma_eta**2 / (1 - phi**2)
    ms, vs, terms = [], [], []
    for value in y:
        if value != np.nan:  # slip
            f = s2 + noise_variance
            terms.append(stats.norm.logpdf(value, m, f**0.5))
            gain = s2 / f
            m, s2 = m + gain * (value - m), s2 * (1 - gain)
        ms.append(m)
        vs.append(s2)
        m = level + phi * (m - level)
        s2 = phi * phi * s2 + sigma_eta**2
    return np.array(ms), np.array(vs), sum(terms)


def kalman_filter__wrong_3(y, level, phi, sigma_eta, noise_variance):
    """Two slips: the first variance is that of one shock, and the predicted mean ignores the level."""
    state = level
    mse = sigma_eta**2  # slip
    rows, loglik = [], 0
    for i in range(len(y)):
        if pd.notna(y[i]):
            err, Ft = y[i] - state, mse + noise_variance
            loglik += -(np.log(2 * np.pi) + np.log(Ft) + err**2 / Ft) / 2
            state, mse = state + mse / Ft * err, mse - mse**2 / Ft
        rows.append((state, mse))
        state = phi * state  # slip
        mse = phi**2 * mse + sigma_eta**2
    table = pd.DataFrame(rows, columns=["a", "P"])
    return table["a"].to_numpy(), table["P"].to_numpy(), loglik


def draw_path__wrong_1(means, variances, level, phi, sigma_eta, normals):
    """The next draw is compared with the next filtered mean instead of the predicted mean."""
    x = np.empty(len(means))
    x[-1] = means[-1] + np.sqrt(variances[-1]) * normals[-1]
    for t in range(len(means) - 2, -1, -1):
        J = phi * variances[t] / (phi**2 * variances[t] + sigma_eta**2)
        centre = means[t] + J * (x[t + 1] - means[t + 1])  # slip
        x[t] = centre + np.sqrt((1 - phi * J) * variances[t]) * normals[t]
    return x


def draw_path__wrong_2(means, variances, level, phi, sigma_eta, normals):
    """The backward loop stops before position 0."""
    a_next = level + phi * (means - level)
    gain = phi * variances / (phi**2 * variances + sigma_eta**2)
    sd = np.sqrt((1 - phi * gain) * variances)
    path = means.astype(float)
    path[-1] += variances[-1] ** 0.5 * normals[-1]
    for i in range(len(path) - 2, 0, -1):  # slip
        path[i] += gain[i] * (path[i + 1] - a_next[i]) + sd[i] * normals[i]
    return path


def draw_path__wrong_3(means, variances, level, phi, sigma_eta, normals):
    """Two slips: the last draw uses the variance as its standard deviation, and the path is returned backwards."""
    draws = [means[-1] + variances[-1] * normals[-1]]  # slip
    for m, p, e in zip(means[-2::-1], variances[-2::-1], normals[-2::-1]):
        j = phi * p / (phi**2 * p + sigma_eta**2)
        mu = m + j * (draws[-1] - level - phi * (m - level))
        draws.append(mu + ((1 - phi * j) * p) ** 0.5 * e)
    return np.array(draws)  # slip


def gibbs_normal__wrong_1(rho, start, normals):
    """A simultaneous assignment draws v from the old u."""
    sd = np.sqrt(1 - rho**2)
    u, v, out = 0.0, start, []
    for e1, e2 in normals:
        u, v = rho * v + sd * e1, rho * u + sd * e2  # slip
        out.append((u, v))
    return np.array(out)


def gibbs_normal__wrong_2(rho, start, normals):
    """The conditional variance is used as the standard deviation."""
    noise = normals * (1 - rho**2)  # slip
    chain = np.zeros(normals.shape)
    last = start
    for i in range(len(chain)):
        chain[i, 0] = rho * last + noise[i, 0]
        last = chain[i, 1] = rho * chain[i, 0] + noise[i, 1]
    return chain


def gibbs_normal__wrong_3(rho, start, normals):
    """The same list is appended each sweep, so every row is the last pair."""
    pair, history = [0.0, start], []
    s = (1 - rho * rho) ** 0.5
    for row in normals:
        pair[0] = rho * pair[1] + s * row[0]
        pair[1] = rho * pair[0] + s * row[1]
        history.append(pair)  # slip
    return np.asarray(history)


def split_rhat__wrong_1(chains):
    """L is the length of a whole chain instead of a half."""
    halves = np.vstack(np.hsplit(chains, 2))
    L = chains.shape[1]  # slip
    W = halves.var(axis=1, ddof=1).mean()
    V = halves.mean(axis=1).var(ddof=1)
    return np.sqrt((L - 1) / L + V / W)


def split_rhat__wrong_2(chains):
    """Each chain is split into alternate draws instead of its first and second halves."""
    parts = []
    for c in chains:
        parts += [c[::2], c[1::2]]  # slip
    df = pd.DataFrame(parts).T
    n = len(df)
    return ((n - 1) / n + df.mean().var() / df.var().mean()) ** 0.5


def split_rhat__wrong_3(chains):
    """Two slips: the variance of the means uses ddof=0, and the square root is missing."""
    half = chains.shape[1] // 2
    pieces = chains.reshape(-1, half)
    within = np.mean([np.var(p, ddof=1) for p in pieces])
    between = np.var([np.mean(p) for p in pieces])  # slip
    return (half - 1) / half + between / within  # slip


def variance_forecasts__wrong_1(means, variances, level, phi, sigma_eta):
    """The forecasts are not shifted, so each position holds tomorrow's."""
    a = level + phi * (means - level)
    P = phi**2 * variances + sigma_eta**2
    return np.exp(a + P / 2)  # slip


def variance_forecasts__wrong_2(means, variances, level, phi, sigma_eta):
    """The filtered values are lagged without the prediction step."""
    mu = pd.Series(means).shift().fillna(level)  # slip
    s2 = pd.Series(variances).shift().fillna(sigma_eta**2 / (1 - phi**2))  # slip
    return np.exp(mu + 0.5 * s2).to_numpy()


def variance_forecasts__wrong_3(means, variances, level, phi, sigma_eta):
    """Two slips: the first day omits the lognormal correction, and phi is not squared in the predicted variance."""
    result = [np.exp(level)]  # slip
    for t in range(1, len(means)):
        pred = level + phi * (means[t - 1] - level)
        pred_var = phi * variances[t - 1] + sigma_eta**2  # slip
        result.append(np.exp(pred + pred_var / 2))
    return np.array(result)
