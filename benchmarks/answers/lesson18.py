import numpy as np
import pandas as pd
from arch import arch_model
from arch.bootstrap import MCS
from scipy import optimize

import volref
from autograde_tests import checker
from volref import evaluation, multivariate, plots
from volref.sliders import sliders


def portfolio_volatility__wrong_1(weights, variances, correlation):
    """D R D is multiplied elementwise, which removes the covariances."""
    D = np.diag(np.sqrt(variances))
    H = D * correlation * D  # slip
    return np.sqrt(weights @ H @ weights)


def portfolio_volatility__wrong_2(weights, variances, correlation):
    """Each pair of assets is counted once instead of twice."""
    total = 0
    for i in range(len(weights)):
        for j in range(i, len(weights)):  # slip
            total += (
                weights[i] * weights[j] * correlation[i, j] * (variances[i] * variances[j]) ** 0.5
            )
    return total**0.5


def portfolio_volatility__wrong_3(weights, variances, correlation):
    """The weights are rescaled to sum to one."""
    w = pd.Series(weights) / sum(weights)  # slip
    exposure = w * np.sqrt(variances)
    return float(np.sqrt(exposure.dot(pd.DataFrame(correlation).dot(exposure))))


def bekk_covariances__wrong_1(eps, C, A, B, initial):
    """The transposes of A and B are on the left."""
    H = [initial]
    for e in eps[:-1]:
        H.append(C @ C.T + A.T @ np.outer(e, e) @ A + B.T @ H[-1] @ B)  # slip
    return np.array(H)


def bekk_covariances__wrong_2(eps, C, A, B, initial):
    """Transposing a one-dimensional vector gives an inner product instead of an outer one."""
    n, N = eps.shape
    out = np.zeros((n, N, N))
    out[0] = initial
    for t in range(1, n):
        news = A @ eps[t - 1]
        out[t] = C @ C.T + news @ news.T + B @ out[t - 1] @ B.T  # slip
    return out


def bekk_covariances__wrong_3(eps, C, A, B, initial):
    """Two slips: the constant is C'C, and each matrix uses the same day's shock."""
    const = C.T.dot(C)  # slip
    cov = np.repeat(initial[None].astype(float), len(eps), axis=0)
    for day in range(1, len(eps)):
        col = eps[day].reshape(-1, 1)  # slip
        cov[day] = const + A.dot(col).dot(col.T).dot(A.T) + B.dot(cov[day - 1]).dot(B.T)
    return cov


def joint_loglikelihood__wrong_1(eps, covariance):
    """The sign from slogdet is taken as the log determinant."""
    ll = 0.0
    for e, H in zip(eps, covariance):
        logdet, _ = np.linalg.slogdet(H)  # slip
        ll -= 0.5 * (len(e) * np.log(2 * np.pi) + logdet + e @ np.linalg.solve(H, e))
    return ll


def joint_loglikelihood__wrong_2(eps, covariance):
    """The constant is counted once a day, without the factor N."""
    quad = np.einsum("ti,tij,tj->t", eps, np.linalg.inv(covariance), eps)
    dets = np.linalg.slogdet(covariance)[1]
    return -0.5 * np.sum(np.log(2 * np.pi) + dets + quad)  # slip


def joint_loglikelihood__wrong_3(eps, covariance):
    """The log determinant of the Cholesky factor is not doubled."""
    n, k = eps.shape
    terms = []
    for t in range(n):
        L = np.linalg.cholesky(covariance[t])
        u = np.linalg.solve(L, eps[t])
        ld = np.log(np.diag(L)).sum()  # slip
        terms.append(k * np.log(2 * np.pi) + ld + u @ u)
    return -sum(terms) / 2


def dcc_correlations__wrong_1(z, a, b, target):
    """The rescaled matrix is fed back into the recursion."""
    Q, out = target.copy(), []
    for row in z:
        s = np.sqrt(np.diag(Q))
        R = Q / np.outer(s, s)
        out.append(R)
        Q = (1 - a - b) * target + a * np.outer(row, row) + b * R  # slip
    return np.array(out)


def dcc_correlations__wrong_2(z, a, b, target):
    """Day 0 holds the target without rescaling."""
    n, N = z.shape
    R = np.empty((n, N, N))
    R[0] = target  # slip
    q = target
    for t in range(1, n):
        q = (1 - a - b) * target + a * z[t - 1][:, None] * z[t - 1] + b * q
        scale = np.diag(1 / np.sqrt(np.diag(q)))
        R[t] = scale @ q @ scale
    return R


def dcc_correlations__wrong_3(z, a, b, target):
    """Two slips: the target is weighted by 1 - b, and the rescaling has no square root."""
    qs = [target]
    for prev in z[:-1]:
        qs.append((1 - b) * target + a * np.outer(prev, prev) + b * qs[-1])  # slip
    qs = np.stack(qs)
    diag = np.diagonal(qs, axis1=1, axis2=2)
    return qs / (diag[:, :, None] * diag[:, None, :])  # slip


def estimate_dcc__wrong_1(z):
    """The log-likelihood is minimised instead of maximised."""
    target = np.cov(z.T)

    def objective(p):
        a, b = p
        if a < 0 or b < 0 or a + b >= 1:
            return np.inf
        return multivariate.loglikelihood(z, multivariate.dcc_correlations(z, a, b, target))  # slip

    res = optimize.minimize(objective, [0.05, 0.9], method="Nelder-Mead")
    return res.x[0], res.x[1]


def estimate_dcc__wrong_2(z):
    """The persistence a + b is returned in place of b."""
    qbar = np.cov(z.T)

    def nll(theta):
        pers, share = 0.9999 / (1 + np.exp(-theta))
        R = multivariate.dcc_correlations(z, pers * share, pers * (1 - share), qbar)
        return -multivariate.loglikelihood(z, R)

    best = optimize.minimize(nll, np.array([3.0, -3.0]), method="Nelder-Mead").x
    pers, share = 0.9999 / (1 + np.exp(-best))
    return pers * share, pers  # slip


def estimate_dcc__wrong_3(z):
    """A coarse grid search cannot get within 0.05 of the maximum."""
    S = np.cov(z.T)
    scores = {}
    for a in (0.01, 0.03, 0.05, 0.08, 0.12):  # slip
        for b in (0.5, 0.7, 0.8, 0.85, 0.9, 0.93, 0.96, 0.98):  # slip
            if a + b < 0.999:
                scores[a, b] = multivariate.loglikelihood(
                    z, multivariate.dcc_correlations(z, a, b, S)
                )
    return max(scores, key=scores.get)


def minimum_variance_weights__wrong_1(covariance):
    """The weights are normalised across days instead of across assets."""
    raw = np.linalg.inv(covariance).sum(axis=2)
    return raw / raw.sum(axis=0)  # slip


def minimum_variance_weights__wrong_2(covariance):
    """The weights are divided by the sum of their absolute values."""
    rows = []
    for H in covariance:
        x = np.linalg.solve(H, np.ones(len(H)))
        rows.append(x / np.linalg.norm(x, 1))  # slip
    return np.vstack(rows)


def minimum_variance_weights__wrong_3(covariance):
    """Two slips: the inverse is elementwise, and the loop skips day 0."""
    n, N, _ = covariance.shape
    w, one = np.zeros((n, N)), np.ones(N)
    for t in range(1, n):  # slip
        inv = covariance[t] ** -1.0  # slip
        w[t] = inv @ one / (one @ inv @ one)
    return w
