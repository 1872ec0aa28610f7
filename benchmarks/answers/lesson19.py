import warnings

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.tsa.statespace.sarimax import SARIMAX

import volref
from autograde_tests import checker
from volref import evaluation, plots, stochastic
from volref.sliders import sliders


def bayes_update__wrong_1(
    prior: np.ndarray, log_variances: np.ndarray, shock: float
) -> tuple[np.ndarray, float]:
    """The variance is passed as the scale."""
    joint = prior * stats.norm.pdf(shock, 0, np.exp(log_variances))  # slip
    return joint / joint.sum(), joint.sum()


def bayes_update__wrong_2(
    prior: np.ndarray, log_variances: np.ndarray, shock: float
) -> tuple[np.ndarray, float]:
    """The density lacks its 2 pi constant."""
    products = []
    for p, x in zip(prior, log_variances):
        products.append(p * np.exp(-x / 2 - shock**2 / (2 * np.exp(x))))  # slip
    total = sum(products)
    return np.array(products) / total, total


def bayes_update__wrong_3(
    prior: np.ndarray, log_variances: np.ndarray, shock: float
) -> tuple[np.ndarray, float]:
    """Two slips: the exponent lacks its half, and the predictive density ignores the prior."""
    var = np.exp(log_variances)
    like = np.exp(-(shock**2) / var) / np.sqrt(2 * np.pi * var)  # slip
    post = prior * like
    return post / post.sum(), float(like.mean())  # slip


def kalman_filter__wrong_1(
    y: np.ndarray, level: float, phi: float, sigma_eta: float, noise_variance: float
) -> tuple[np.ndarray, np.ndarray, float]:
    """The prediction step is skipped on missing days."""
    a, P, ll = level, sigma_eta**2 / (1 - phi**2), 0.0
    means, variances = np.zeros(len(y)), np.zeros(len(y))
    for t in range(len(y)):
        if np.isnan(y[t]):
            means[t], variances[t] = a, P
            continue  # slip
        v, F = y[t] - a, P + noise_variance
        means[t], variances[t] = a + P / F * v, (1 - P / F) * P
        ll -= 0.5 * (np.log(2 * np.pi * F) + v**2 / F)
        a, P = level + phi * (means[t] - level), phi**2 * variances[t] + sigma_eta**2
    return means, variances, ll


def kalman_filter__wrong_2(
    y: np.ndarray, level: float, phi: float, sigma_eta: float, noise_variance: float
) -> tuple[np.ndarray, np.ndarray, float]:
    """Missing values are tested by comparison with np.nan."""
    m, s2, loglik, rows = level, sigma_eta**2 / (1 - phi**2), 0, []
    for obs in y:
        if obs != np.nan:  # slip
            f = s2 + noise_variance
            loglik += stats.norm.logpdf(obs, m, f**0.5)
            gain = s2 / f
            m, s2 = m + gain * (obs - m), (1 - gain) * s2
        rows.append((m, s2))
        m, s2 = level + phi * (m - level), phi**2 * s2 + sigma_eta**2
    rows = np.array(rows)
    return rows[:, 0], rows[:, 1], loglik


def kalman_filter__wrong_3(
    y: np.ndarray, level: float, phi: float, sigma_eta: float, noise_variance: float
) -> tuple[np.ndarray, np.ndarray, float]:
    """Two slips: the predicted mean omits the level, and phi is not squared in the predicted variance."""
    x, p = level, sigma_eta**2 / (1 - phi * phi)
    xs, ps, terms = [], [], []
    for value in y:
        if pd.notna(value):
            err, tot = value - x, p + noise_variance
            terms.append(np.log(2 * np.pi) + np.log(tot) + err * err / tot)
            x += p / tot * err
            p *= noise_variance / tot
        xs.append(x)
        ps.append(p)
        x = phi * x  # slip
        p = phi * p + sigma_eta**2  # slip
    return np.array(xs), np.array(ps), -0.5 * sum(terms)


def draw_path__wrong_1(
    means: np.ndarray,
    variances: np.ndarray,
    level: float,
    phi: float,
    sigma_eta: float,
    normals: np.ndarray,
) -> np.ndarray:
    """Tomorrow's filtered mean is used instead of its predicted mean."""
    x = np.zeros(len(means))
    x[-1] = means[-1] + np.sqrt(variances[-1]) * normals[-1]
    for t in range(len(x) - 2, -1, -1):
        J = phi * variances[t] / (phi**2 * variances[t] + sigma_eta**2)
        mu = means[t] + J * (x[t + 1] - means[t + 1])  # slip
        x[t] = mu + np.sqrt((1 - phi * J) * variances[t]) * normals[t]
    return x


def draw_path__wrong_2(
    means: np.ndarray,
    variances: np.ndarray,
    level: float,
    phi: float,
    sigma_eta: float,
    normals: np.ndarray,
) -> np.ndarray:
    """The backward loop never reaches the first day."""
    pred = level + phi * (means - level)
    gain = phi * variances / (phi**2 * variances + sigma_eta**2)
    sd = np.sqrt((1 - phi * gain) * variances)
    path = means + np.sqrt(variances) * normals
    for i in range(len(means) - 2, 0, -1):  # slip
        path[i] = means[i] + gain[i] * (path[i + 1] - pred[i]) + sd[i] * normals[i]
    return path


def draw_path__wrong_3(
    means: np.ndarray,
    variances: np.ndarray,
    level: float,
    phi: float,
    sigma_eta: float,
    normals: np.ndarray,
) -> np.ndarray:
    """Two slips: the conditional variance omits phi, and the path is left in reverse order."""
    draws = [means[-1] + variances[-1] ** 0.5 * normals[-1]]
    for m, p, e in list(zip(means, variances, normals))[-2::-1]:
        j = phi * p / (phi * phi * p + sigma_eta**2)
        spread = np.sqrt(abs(1 - j) * p)  # slip
        draws.append(m + j * (draws[-1] - level - phi * (m - level)) + spread * e)
    return np.array(draws)  # slip


def gibbs_normal__wrong_1(rho: float, start: float, normals: np.ndarray) -> np.ndarray:
    """Tuple assignment draws v from the previous u."""
    u, v, s, out = start, start, np.sqrt(1 - rho**2), []
    for e1, e2 in normals:
        u, v = rho * v + s * e1, rho * u + s * e2  # slip
        out.append((u, v))
    return np.array(out)


def gibbs_normal__wrong_2(rho: float, start: float, normals: np.ndarray) -> np.ndarray:
    """The conditional variance is used as the standard deviation."""
    draws, v = np.empty(normals.shape), start
    sd = 1 - rho**2  # slip
    for i in range(len(normals)):
        u = rho * v + sd * normals[i, 0]
        v = rho * u + sd * normals[i, 1]
        draws[i] = u, v
    return draws


def gibbs_normal__wrong_3(rho: float, start: float, normals: np.ndarray) -> np.ndarray:
    """Every sweep restarts from the first value of v."""
    noise = (1 - rho * rho) ** 0.5 * normals
    first = rho * start + noise[:, 0]  # slip
    return np.column_stack([first, rho * first + noise[:, 1]])


def split_rhat__wrong_1(chains: np.ndarray) -> float:
    """L is the length of a whole chain."""
    halves = np.vstack(np.hsplit(chains, 2))
    L = chains.shape[1]  # slip
    return np.sqrt(
        (L - 1) / L + halves.mean(axis=1).var(ddof=1) / halves.var(axis=1, ddof=1).mean()
    )


def split_rhat__wrong_2(chains: np.ndarray) -> float:
    """The variance of the means uses ddof 0."""
    n = len(chains[0]) // 2
    parts = [c[:n] for c in chains] + [c[n:] for c in chains]
    within = np.mean([np.var(p, ddof=1) for p in parts])
    between = np.var([np.mean(p) for p in parts])  # slip
    return ((n - 1) / n + between / within) ** 0.5


def split_rhat__wrong_3(chains: np.ndarray) -> float:
    """Two slips: the chains are not split, and the square root is omitted."""
    df = pd.DataFrame(chains.T)  # slip
    size = len(df)
    return (size - 1) / size + df.mean().var() / df.var().mean()  # slip


def variance_forecasts__wrong_1(
    means: np.ndarray, variances: np.ndarray, level: float, phi: float, sigma_eta: float
) -> np.ndarray:
    """The predictions are not shifted by a day."""
    a = level + phi * (means - level)
    P = phi**2 * variances + sigma_eta**2
    return np.exp(a + P / 2)  # slip


def variance_forecasts__wrong_2(
    means: np.ndarray, variances: np.ndarray, level: float, phi: float, sigma_eta: float
) -> np.ndarray:
    """The first day omits the lognormal correction."""
    out = [np.exp(level)]  # slip
    for m, v in zip(means[:-1], variances[:-1]):
        out.append(np.exp(level + phi * (m - level) + 0.5 * (phi**2 * v + sigma_eta**2)))
    return np.array(out)


def variance_forecasts__wrong_3(
    means: np.ndarray, variances: np.ndarray, level: float, phi: float, sigma_eta: float
) -> np.ndarray:
    """The filtered values are lagged without the prediction step."""
    log_f = pd.Series(means + variances / 2).shift(1)  # slip
    return np.exp(log_f.fillna(level + sigma_eta**2 / (1 - phi**2) / 2)).to_numpy()
