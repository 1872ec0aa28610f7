import numpy as np
import pandas as pd
from arch import arch_model
from arch.bootstrap import MCS
from scipy import optimize

import volref
from autograde_tests import checker
from volref import evaluation, multivariate, plots
from volref.sliders import sliders


def portfolio_volatility__wrong_1(
    weights: np.ndarray, variances: np.ndarray, correlation: np.ndarray
) -> float:
    """Variances are used as standard deviations."""
    D = np.diag(variances)  # slip
    return np.sqrt(weights @ D @ correlation @ D @ weights)


def portfolio_volatility__wrong_2(
    weights: np.ndarray, variances: np.ndarray, correlation: np.ndarray
) -> float:
    """Each covariance is counted only once."""
    total = 0
    for i in range(len(weights)):
        for j in range(i + 1):  # slip
            total += (
                weights[i] * weights[j] * correlation[i, j] * (variances[i] * variances[j]) ** 0.5
            )
    return total**0.5


def portfolio_volatility__wrong_3(
    weights: np.ndarray, variances: np.ndarray, correlation: np.ndarray
) -> float:
    """Broadcasting scales the columns twice and the rows not at all."""
    sd = np.sqrt(variances)
    cov = sd * correlation * sd.T  # slip
    return float(np.sqrt(weights.dot(cov).dot(weights)))


def bekk_covariances__wrong_1(
    eps: np.ndarray, C: np.ndarray, A: np.ndarray, B: np.ndarray, initial: np.ndarray
) -> np.ndarray:
    """The transposes of A and B are on the left."""
    H = [initial]
    for e in eps[:-1]:
        H.append(C @ C.T + A.T @ np.outer(e, e) @ A + B.T @ H[-1] @ B)  # slip
    return np.array(H)


def bekk_covariances__wrong_2(
    eps: np.ndarray, C: np.ndarray, A: np.ndarray, B: np.ndarray, initial: np.ndarray
) -> np.ndarray:
    """An inner product replaces the outer product."""
    n, N = eps.shape
    out = np.zeros((n, N, N))
    out[0] = initial
    for t in range(1, n):
        news = A @ eps[t - 1]
        out[t] = C @ C.T + news @ news.T + B @ out[t - 1] @ B.T  # slip
    return out


def bekk_covariances__wrong_3(
    eps: np.ndarray, C: np.ndarray, A: np.ndarray, B: np.ndarray, initial: np.ndarray
) -> np.ndarray:
    """Two slips: the constant is C'C, and the same day's shock is used."""
    const = np.dot(C.T, C)  # slip
    covs = {0: initial}
    for day in range(1, len(eps)):
        col = eps[day].reshape(-1, 1)  # slip
        covs[day] = const + A @ col @ col.T @ A.T + B @ covs[day - 1] @ B.T
    return np.stack(list(covs.values()))


def joint_loglikelihood__wrong_1(eps: np.ndarray, covariance: np.ndarray) -> float:
    """The sign from slogdet is taken as the log determinant."""
    ll = 0
    for e, H in zip(eps, covariance):
        logdet, _ = np.linalg.slogdet(H)  # slip
        ll -= 0.5 * (len(e) * np.log(2 * np.pi) + logdet + e @ np.linalg.solve(H, e))
    return ll


def joint_loglikelihood__wrong_2(eps: np.ndarray, covariance: np.ndarray) -> float:
    """The constant is not multiplied by the number of assets."""
    quad = np.einsum("ti,tij,tj->t", eps, np.linalg.inv(covariance), eps)
    return -0.5 * np.sum(np.log(2 * np.pi) + np.linalg.slogdet(covariance)[1] + quad)  # slip


def joint_loglikelihood__wrong_3(eps: np.ndarray, covariance: np.ndarray) -> float:
    """The Cholesky log determinant is not doubled."""
    terms = []
    for t in range(len(eps)):
        L = np.linalg.cholesky(covariance[t])
        u = np.linalg.solve(L, eps[t])
        ld = np.log(np.diag(L)).sum()  # slip
        terms.append(eps.shape[1] * np.log(2 * np.pi) + ld + u @ u)
    return -sum(terms) / 2


def dcc_correlations__wrong_1(z: np.ndarray, a: float, b: float, target: np.ndarray) -> np.ndarray:
    """The recursion carries the rescaled matrix forward instead of Q."""
    Q, out = target, []
    for row in z:
        s = np.sqrt(np.diag(Q))
        R = Q / np.outer(s, s)
        out.append(R)
        Q = (1 - a - b) * target + a * np.outer(row, row) + b * R  # slip
    return np.array(out)


def dcc_correlations__wrong_2(z: np.ndarray, a: float, b: float, target: np.ndarray) -> np.ndarray:
    """Day zero is not rescaled."""
    n, N = z.shape
    corr = np.empty((n, N, N))
    corr[0] = target  # slip
    q = target.copy()
    for t in range(1, n):
        q = (1 - a - b) * target + a * np.outer(z[t - 1], z[t - 1]) + b * q
        D = np.diag(np.diag(q) ** -0.5)
        corr[t] = D @ q @ D
    return corr


def dcc_correlations__wrong_3(z: np.ndarray, a: float, b: float, target: np.ndarray) -> np.ndarray:
    """Two slips: the same day's residual is used, and the rescaling has no square root."""
    qs = [target]
    for x in z[1:]:  # slip
        qs.append((1 - a - b) * target + a * x[:, None] * x + b * qs[-1])
    qs = np.array(qs)
    diag = np.diagonal(qs, axis1=1, axis2=2)
    return qs / (diag[:, :, None] * diag[:, None, :])  # slip


def estimate_dcc__wrong_1(z: np.ndarray) -> tuple[float, float]:
    """The log-likelihood is minimised."""
    target = np.cov(z.T)

    def objective(p):
        if min(p) < 0 or sum(p) >= 1:
            return np.inf
        return multivariate.loglikelihood(
            z, multivariate.dcc_correlations(z, p[0], p[1], target)
        )  # slip

    return tuple(optimize.minimize(objective, [0.05, 0.9], method="Nelder-Mead").x)


def estimate_dcc__wrong_2(z: np.ndarray) -> tuple[float, float]:
    """The transformed parameters are returned as persistence and share instead of a and b."""
    qbar = np.cov(z.T)

    def nll(theta):
        pers, share = 0.9999 / (1 + np.exp(-theta))
        R = multivariate.dcc_correlations(z, pers * share, pers * (1 - share), qbar)
        return -multivariate.loglikelihood(z, R)

    res = optimize.minimize(nll, [3.0, -3.0], method="Nelder-Mead")
    a, b = 0.9999 / (1 + np.exp(-res.x))  # slip
    return a, b


def estimate_dcc__wrong_3(z: np.ndarray) -> tuple[float, float]:
    """A coarse grid replaces the optimiser."""
    S = np.cov(z.T)
    scores = {}
    for a in (0.01, 0.03, 0.05, 0.1):  # slip
        for b in (0.7, 0.8, 0.85, 0.9, 0.95):  # slip
            if a + b < 0.999:
                scores[a, b] = multivariate.loglikelihood(
                    z, multivariate.dcc_correlations(z, a, b, S)
                )
    return max(scores, key=scores.get)


def minimum_variance_weights__wrong_1(covariance: np.ndarray) -> np.ndarray:
    """The weights are normalised over all days together."""
    raw = np.linalg.inv(covariance).sum(axis=2)
    return raw / raw.sum()  # slip


def minimum_variance_weights__wrong_2(covariance: np.ndarray) -> np.ndarray:
    """The matrix is inverted element by element."""
    ones = np.ones(covariance.shape[1])
    weights = []
    for H in covariance:
        inv = H**-1.0  # slip
        weights.append(inv @ ones / (ones @ inv @ ones))
    return np.array(weights)


def minimum_variance_weights__wrong_3(covariance: np.ndarray) -> np.ndarray:
    """The weights are scaled by the sum of their absolute values."""
    w = pd.DataFrame([np.linalg.solve(m, np.ones(len(m))) for m in covariance])
    return w.div(w.abs().sum(axis=1), axis=0).to_numpy()  # slip
