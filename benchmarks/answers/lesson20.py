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


def training_pairs__wrong_1(returns: np.ndarray, spans: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """The feature windows exclude the origin."""
    sq = returns**2
    origins = range(max(spans), len(sq) - 1)
    x = [[sq[t - k : t].mean() for k in spans] for t in origins]  # slip
    return np.array(x), np.array([sq[t + 1] for t in origins])


def training_pairs__wrong_2(returns: np.ndarray, spans: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """The mean return is squared instead of averaging the squares."""
    r = pd.Series(returns)
    df = pd.concat([r.rolling(k).mean() ** 2 for k in spans], axis=1, ignore_index=True)  # slip
    df["y"] = r.shift(-1) ** 2
    df = df.dropna()
    return df.drop(columns="y").to_numpy(), df["y"].to_numpy()


def training_pairs__wrong_3(returns: np.ndarray, spans: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """Two slips: the spans are sorted, and the target is the origin's own square."""
    r2, longest = np.square(returns), max(spans)
    cols = []
    for k in sorted(spans):  # slip
        cols.append(np.convolve(r2, np.ones(k) / k, "valid")[longest - k : -1])
    return np.column_stack(cols), r2[longest - 1 : -1]  # slip


def best_split__wrong_1(x: np.ndarray, y: np.ndarray, min_leaf: int) -> tuple[float, float, float]:
    """The two variances are added without weighting by group size."""
    vals, best, answer = np.unique(x), np.inf, None
    for c in (vals[1:] + vals[:-1]) / 2:
        lo, hi = y[x < c], y[x > c]
        if min(len(lo), len(hi)) >= min_leaf:
            rss = lo.var() + hi.var()  # slip
            if rss < best:
                best, answer = rss, (c, lo.mean(), hi.mean())
    return answer


def best_split__wrong_2(x: np.ndarray, y: np.ndarray, min_leaf: int) -> tuple[float, float, float]:
    """Leaves with exactly min_leaf rows are rejected."""
    xs, found = sorted(set(x)), []
    for p, q in zip(xs, xs[1:]):
        mask = x < (p + q) / 2
        if mask.sum() > min_leaf and (~mask).sum() > min_leaf:  # slip
            l, r = y[mask].mean(), y[~mask].mean()
            found.append((np.sum((y - np.where(mask, l, r)) ** 2), (p + q) / 2, l, r))
    return min(found)[1:]


def best_split__wrong_3(x: np.ndarray, y: np.ndarray, min_leaf: int) -> tuple[float, float, float]:
    """Splits between repeated values of x are allowed."""
    df = pd.DataFrame({"x": x, "y": y}).sort_values("x")
    xs, ys, rss = df.x.to_numpy(), df.y.to_numpy(), {}
    for i in range(min_leaf, len(xs) - min_leaf + 1):  # slip
        rss[i] = i * ys[:i].var() + (len(ys) - i) * ys[i:].var()
    i = min(rss, key=rss.get)
    return (xs[i - 1] + xs[i]) / 2, ys[:i].mean(), ys[i:].mean()


def boosted_forecasts__wrong_1(y: np.ndarray, splits: np.ndarray, rate: float) -> np.ndarray:
    """The leaf factor is a ratio of means instead of a mean of ratios."""
    f = np.full(len(y), y.mean())
    for s in splits:
        for leaf in (s, ~s):
            f[leaf] *= (y[leaf].mean() / f[leaf].mean()) ** rate  # slip
    return f


def boosted_forecasts__wrong_2(y: np.ndarray, splits: np.ndarray, rate: float) -> np.ndarray:
    """Only the leaf marked true is updated."""
    logf = np.log(np.mean(y)) * np.ones(len(y))
    for m in range(len(splits)):
        ratio = y / np.exp(logf)
        logf[splits[m]] += rate * np.log(ratio[splits[m]].mean())  # slip
    return np.exp(logf)


def boosted_forecasts__wrong_3(y: np.ndarray, splits: np.ndarray, rate: float) -> np.ndarray:
    """Two slips: the leaf mean is added without a log, and log forecasts are returned."""
    target = pd.Series(y)
    score = pd.Series(np.log(target.mean()), index=target.index)
    for row in splits:
        score += rate * (target / np.exp(score)).groupby(row).transform("mean")  # slip
    return score.to_numpy()  # slip


def network_gradient__wrong_1(
    x: np.ndarray,
    y: np.ndarray,
    weights: np.ndarray,
    b: np.ndarray,
    v: np.ndarray,
    c: float,
) -> tuple[np.ndarray, np.ndarray]:
    """The gradient is of the total loss instead of the mean."""
    u = np.tanh(x @ weights.T + b)
    f = np.exp(c + u @ v)
    return f, ((1 - y / f)[:, None] * v * (1 - u**2)).T @ x  # slip


def network_gradient__wrong_2(
    x: np.ndarray,
    y: np.ndarray,
    weights: np.ndarray,
    b: np.ndarray,
    v: np.ndarray,
    c: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Tanh is applied twice in the derivative."""
    grad, preds = np.zeros(weights.shape), []
    for row, target in zip(x, y):
        h = np.tanh(b + weights @ row)
        preds.append(np.exp(c + v @ h))
        grad += (1 - target / preds[-1]) * np.outer(v * (1 - np.tanh(h) ** 2), row)  # slip
    return np.array(preds), grad / len(y)


def network_gradient__wrong_3(
    x: np.ndarray,
    y: np.ndarray,
    weights: np.ndarray,
    b: np.ndarray,
    v: np.ndarray,
    c: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Two slips: the output bias is omitted, and the pseudo-residual gives the wrong sign."""
    hidden = np.tanh(np.einsum("ji,ti->tj", weights, x) + b)
    forecast = np.exp(hidden.dot(v))  # slip
    resid = y / forecast - 1  # slip
    return forecast, np.einsum("t,j,tj,ti->ji", resid, v, 1 - hidden**2, x) / len(x)


def gated_cell__wrong_1(
    x: np.ndarray,
    omega: float,
    w: np.ndarray,
    bias: float,
    d: np.ndarray,
    initial_variance: float,
) -> np.ndarray:
    """Each forecast uses the same day's inputs."""
    f = np.zeros(len(x))
    f[0] = initial_variance
    for t in range(1, len(x)):
        inp = x[t]  # slip
        g = special.expit(bias + d @ (inp / (inp + f[t - 1])))
        f[t] = omega + w @ inp + g * f[t - 1]
    return f


def gated_cell__wrong_2(
    x: np.ndarray,
    omega: float,
    w: np.ndarray,
    bias: float,
    d: np.ndarray,
    initial_variance: float,
) -> np.ndarray:
    """The minus sign in the sigmoid covers only the bias."""
    out = [initial_variance]
    for row in x[:-1]:
        s = row / (row + out[-1])
        gate = 1 / (1 + np.exp(-bias + np.sum(d * s)))  # slip
        out.append(omega + np.sum(w * row) + gate * out[-1])
    return np.array(out)


def gated_cell__wrong_3(
    x: np.ndarray,
    omega: float,
    w: np.ndarray,
    bias: float,
    d: np.ndarray,
    initial_variance: float,
) -> np.ndarray:
    """Two slips: the scaled inputs are used in the update, and one forecast too many is returned."""
    state, history = initial_variance, [initial_variance]
    for today in x:  # slip
        scaled = today / (today + state)
        keep = special.expit(bias + np.dot(d, scaled))
        state = omega + np.dot(w, scaled) + keep * state  # slip
        history.append(state)
    return np.asarray(history)


def honest_forecasts__wrong_1(
    x: np.ndarray, y: np.ndarray, origin: int, horizon: int
) -> np.ndarray:
    """The last row with a known target is left out."""
    n = origin - horizon  # slip
    z = (x - x[:n].mean(axis=0)) / x[:n].std(axis=0)
    f = np.exp(Ridge(alpha=10).fit(z[:n], np.log(y[:n])).predict(z))
    return f[origin:] * np.mean(y[:n] / f[:n])


def honest_forecasts__wrong_2(
    x: np.ndarray, y: np.ndarray, origin: int, horizon: int
) -> np.ndarray:
    """The scale factor still uses targets that are not yet known."""
    known = np.arange(len(y)) + horizon <= origin
    pipe = make_pipeline(StandardScaler(), Ridge(alpha=10))
    pipe.fit(x[known], np.log(y[known]))
    pred = np.exp(pipe.predict(x))
    scale = np.mean(y[:origin] / pred[:origin])  # slip
    return scale * pred[origin:]


def honest_forecasts__wrong_3(
    x: np.ndarray, y: np.ndarray, origin: int, horizon: int
) -> np.ndarray:
    """Two slips: pandas standard deviations divide by n - 1, and the test rows are standardised by their own moments."""
    stop = origin - horizon + 1
    train, test = pd.DataFrame(x[:stop]), pd.DataFrame(x[origin:])
    ztrain = (train - train.mean()) / train.std()  # slip
    ztest = (test - test.mean()) / test.std(ddof=0)  # slip
    reg = Ridge(alpha=10).fit(ztrain, np.log(y[:stop]))
    factor = (y[:stop] / np.exp(reg.predict(ztrain))).mean()
    return np.exp(reg.predict(ztest)) * factor
