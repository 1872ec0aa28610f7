import numpy as np
import pandas as pd
from arch import arch_model
from numba import njit
from scipy import optimize, special
from sklearn.linear_model import GammaRegressor, Ridge
from sklearn.model_selection import KFold, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeRegressor

import volref
from autograde_tests import checker
from volref import evaluation, learning, plots, realized
from volref.sliders import sliders


def training_pairs__wrong_1(returns, spans):
    """The first complete origin is dropped."""
    sq = returns**2
    X, Y = [], []
    for t in range(max(spans), len(sq) - 1):  # slip
        X.append([sq[t - k + 1 : t + 1].mean() for k in spans])
        Y.append(sq[t + 1])
    return np.array(X), np.array(Y)


def training_pairs__wrong_2(returns, spans):
    """The features square the mean return instead of averaging the squares."""
    r = pd.Series(returns)
    df = pd.concat([r.rolling(k).mean() ** 2 for k in spans], axis=1)  # slip
    df["target"] = r.shift(-1) ** 2
    data = df.dropna().to_numpy()
    return data[:, :-1], data[:, -1]


def training_pairs__wrong_3(returns, spans):
    """Two slips: the spans are sorted, and the target is the origin's own squared return."""
    r2 = np.square(returns)
    first = max(spans) - 1
    cols = [np.convolve(r2, np.ones(k) / k)[first : len(r2) - 1] for k in sorted(spans)]  # slip
    target = r2[first:-1]  # slip
    return np.column_stack(cols), target


def best_split__wrong_1(x, y, min_leaf):
    """The two variances are added without weighting by the group sizes."""
    values = np.unique(x)
    best, answer = np.inf, None
    for cut in (values[1:] + values[:-1]) / 2:
        lo, hi = y[x < cut], y[x > cut]
        if min(len(lo), len(hi)) >= min_leaf:
            rss = lo.var() + hi.var()  # slip
            if rss < best:
                best, answer = rss, (cut, lo.mean(), hi.mean())
    return answer


def best_split__wrong_2(x, y, min_leaf):
    """Splits between equal values of x are not excluded."""
    order = np.argsort(x)
    xs, ys = x[order], y[order]
    options = []
    for i in range(min_leaf, len(xs) - min_leaf + 1):  # slip
        left, right = ys[:i], ys[i:]
        error = ((left - left.mean()) ** 2).sum() + ((right - right.mean()) ** 2).sum()
        options.append((error, (xs[i - 1] + xs[i]) / 2, left.mean(), right.mean()))
    return min(options)[1:]


def best_split__wrong_3(x, y, min_leaf):
    """The returned means belong to the last threshold tried instead of the best."""
    target = pd.Series(y)
    levels = sorted(set(x))
    scores = {}
    for a, b in zip(levels, levels[1:]):
        thr = (a + b) / 2
        below = x < thr
        if below.sum() < min_leaf or (~below).sum() < min_leaf:
            continue
        m1, m2 = target[below].mean(), target[~below].mean()
        scores[thr] = ((target - np.where(below, m1, m2)) ** 2).sum()
    return min(scores, key=scores.get), m1, m2  # slip


def boosted_forecasts__wrong_1(y, splits, rate):
    """The scale factor is a ratio of means instead of a mean of ratios."""
    f = np.full(len(y), y.mean())
    for mask in splits:
        for leaf in (mask, ~mask):
            f[leaf] *= (y[leaf].mean() / f[leaf].mean()) ** rate  # slip
    return f


def boosted_forecasts__wrong_2(y, splits, rate):
    """Only the leaf marked true is updated."""
    logf = np.ones(len(y)) * np.log(np.mean(y))
    for m in range(splits.shape[0]):
        idx = np.where(splits[m])[0]  # slip
        logf[idx] += rate * np.log(np.mean(y[idx] / np.exp(logf[idx])))
    return np.exp(logf)


def boosted_forecasts__wrong_3(y, splits, rate):
    """The learning rate shrinks the factor itself instead of its log."""
    pred = pd.Series(np.mean(y), index=range(len(y)))
    for row in splits:
        c = (y / pred).groupby(row).transform("mean")
        pred = pred * (1 + rate * (c - 1))  # slip
    return pred.to_numpy()


def network_gradient__wrong_1(x, y, weights, b, v, c):
    """The derivative of tanh applies tanh to the activations a second time."""
    u = np.tanh(x @ weights.T + b)
    f = np.exp(c + u @ v)
    delta = (1 - y / f)[:, None] * v * (1 - np.tanh(u) ** 2)  # slip
    return f, delta.T @ x / len(y)


def network_gradient__wrong_2(x, y, weights, b, v, c):
    """Two slips: the pseudo-residual's sign is used, and the gradient is summed instead of averaged."""
    grad = np.zeros(weights.shape)
    preds = []
    for row, target in zip(x, y):
        hidden = np.tanh(b + weights @ row)
        pred = np.exp(c + v @ hidden)
        preds.append(pred)
        resid = target / pred - 1  # slip
        grad += resid * np.outer(v * (1 - hidden**2), row)
    return np.array(preds), grad  # slip


def network_gradient__wrong_3(x, y, weights, b, v, c):
    """The forecasts are returned as log variances."""
    act = np.tanh(np.einsum("ji,ti->tj", weights, x) + b)
    out = c + act.dot(v)
    dW = np.einsum("t,j,tj,ti->ji", 1 - y * np.exp(-out), v, 1 - act**2, x) / x.shape[0]
    return out, dW  # slip


def gated_cell__wrong_1(x, omega, w, bias, d, initial_variance):
    """The gate reads the forecast day's input instead of the previous day's."""
    f = np.full(len(x), float(initial_variance))
    for t in range(1, len(x)):
        s = x[t] / (x[t] + f[t - 1])  # slip
        f[t] = omega + w @ x[t - 1] + special.expit(bias + d @ s) * f[t - 1]
    return f


def gated_cell__wrong_2(x, omega, w, bias, d, initial_variance):
    """The minus sign in the sigmoid applies only to the bias."""
    out = [initial_variance]
    for row in x[:-1]:
        prev = out[-1]
        push = sum(di * xi / (xi + prev) for di, xi in zip(d, row))
        gate = 1 / (1 + np.exp(-bias + push))  # slip
        out.append(omega + sum(wi * xi for wi, xi in zip(w, row)) + gate * prev)
    return np.array(out)


def gated_cell__wrong_3(x, omega, w, bias, d, initial_variance):
    """Each input is scaled by the sum of all inputs plus the forecast."""
    drive = omega + x.dot(w)
    state, history = initial_variance, np.zeros(len(x))
    for day, inputs in enumerate(x):
        history[day] = state
        scaled = inputs / (inputs.sum() + state)  # slip
        state = drive[day] + state / (1 + np.exp(-(bias + np.dot(d, scaled))))
    return history


def honest_forecasts__wrong_1(x, y, origin, horizon):
    """The last row whose target is known is left out."""
    n = origin - horizon  # slip
    z = (x - x[:n].mean(axis=0)) / x[:n].std(axis=0)
    f = np.exp(Ridge(alpha=10).fit(z[:n], np.log(y[:n])).predict(z))
    return f[origin:] * np.mean(y[:n] / f[:n])


def honest_forecasts__wrong_2(x, y, origin, horizon):
    """The forecast rows are standardised with their own mean and deviation."""
    known = np.arange(len(y)) + horizon <= origin
    scaler = StandardScaler()
    x_train = scaler.fit_transform(x[known])
    x_test = scaler.fit_transform(x[origin:])  # slip
    reg = Ridge(alpha=10).fit(x_train, np.log(y[known]))
    factor = (y[known] / np.exp(reg.predict(x_train))).mean()
    return factor * np.exp(reg.predict(x_test))


def honest_forecasts__wrong_3(x, y, origin, horizon):
    """Two slips: pandas divides the variance by n - 1, and the scale factor uses targets not yet known."""
    stop = origin - horizon + 1
    df = pd.DataFrame(x)
    past = df.iloc[:stop]
    scaled = ((df - past.mean()) / past.std()).to_numpy()  # slip
    ridge = Ridge(alpha=10).fit(scaled[:stop], np.log(y[:stop]))
    fitted = np.exp(ridge.predict(scaled))
    smear = np.mean(y[:origin] / fitted[:origin])  # slip
    return smear * fitted[origin:]
