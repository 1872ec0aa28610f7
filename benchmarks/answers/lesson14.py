import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from arch import arch_model
from scipy import stats

import volref
from autograde_tests import checker
from volref import backtests, plots, risk

MODELS = {
    "constant-normal": (volref.ConstantVariance(), volref.Normal()),
    "constant-t": (volref.ConstantVariance(), volref.StudentT()),
    "GARCH-normal": (volref.GARCH(), volref.Normal()),
    "GARCH-t": (volref.GARCH(), volref.StudentT()),
    "GJR-normal": (volref.GJR(), volref.Normal()),
    "GJR-t": (volref.GJR(), volref.StudentT()),
}


def choose_model(returns, margin):
    fits = {n: volref.fit(returns, v, dist=d) for n, (v, d) in MODELS.items()}
    best = min(f.bic for f in fits.values())
    name = next(n for n, f in fits.items() if f.bic <= best + margin)
    return name, fits[name].bic, volref.ljung_box(fits[name].std_resid ** 2, 10).p_value


def clean_returns__wrong_1(
    prices: np.ndarray, split_days: list[int], ratios: list[float]
) -> np.ndarray:
    """The split correction uses the price's position as the return's position."""
    r = 100 * np.diff(np.log(prices))
    for day, k in zip(split_days, ratios):
        r[day] += 100 * np.log(k)  # slip
    for i in range(len(prices) - 2):
        if prices[i] == prices[i + 1] == prices[i + 2]:
            r[i : i + 3] = np.nan
    return r


def clean_returns__wrong_2(
    prices: np.ndarray, split_days: list[int], ratios: list[float]
) -> np.ndarray:
    """A run needs three zero returns instead of three equal prices."""
    p = pd.Series(prices, dtype=float)
    ret = 100 * np.log(p / p.shift())
    for d, ratio in zip(split_days, ratios):
        ret.iloc[d] += 100 * np.log(ratio)
    size = p.groupby((p != p.shift()).cumsum()).transform("size")
    stale = size - 1 >= 3  # slip
    return ret.mask(stale.shift(1, fill_value=False)).to_numpy()[1:]


def clean_returns__wrong_3(
    prices: np.ndarray, split_days: list[int], ratios: list[float]
) -> np.ndarray:
    """Two slips: the split correction lacks its factor of 100, and the return after a run is kept."""
    out = [100 * np.log(b / a) for a, b in zip(prices, prices[1:])]
    for j in range(len(split_days)):
        out[split_days[j] - 1] += np.log(ratios[j])  # slip
    for t in range(2, len(prices)):
        if prices[t] == prices[t - 1] and prices[t] == prices[t - 2]:
            out[t - 2] = out[t - 1] = np.nan  # slip
    return np.array(out)


def choose_model__wrong_1(returns: np.ndarray, margin: float) -> tuple[str, float, float]:
    """The Ljung-Box test uses the last model fitted instead of the chosen one."""
    bics = {}
    for name, (var, dist) in MODELS.items():
        res = volref.fit(returns, var, dist=dist)
        bics[name] = res.bic
    pick = [m for m in bics if bics[m] <= min(bics.values()) + margin][0]
    p = volref.ljung_box(res.std_resid**2, 10).p_value  # slip
    return pick, bics[pick], p


def choose_model__wrong_2(returns: np.ndarray, margin: float) -> tuple[str, float, float]:
    """The BICs are sorted first, so the smallest always wins whatever the margin."""
    fits = {k: volref.fit(returns, m[0], dist=m[1]) for k, m in MODELS.items()}
    bic = pd.Series({k: f.bic for k, f in fits.items()}).sort_values()  # slip
    winner = bic[bic <= bic.min() + margin].index[0]
    return winner, bic[winner], volref.ljung_box(fits[winner].std_resid ** 2, 10).p_value


def choose_model__wrong_3(returns: np.ndarray, margin: float) -> tuple[str, float, float]:
    """Two slips: the residuals are not squared, and the smallest BIC is returned instead of the chosen model's."""
    names = list(MODELS)
    results = [volref.fit(returns, v, dist=d) for v, d in MODELS.values()]
    scores = np.array([r.bic for r in results])
    i = int(np.argmax(scores - scores.min() <= margin))
    lb = volref.ljung_box(results[i].std_resid, 10)  # slip
    return names[i], scores.min(), lb.p_value  # slip


def risk_figures__wrong_1(
    returns: np.ndarray, name: str, value: float, level: float, paths: int, seed: int
) -> tuple[float, float, float]:
    """The VaRs are converted to money with a positive exponent."""
    process, dist = MODELS[name]
    fit = volref.fit(returns, process, dist=dist)
    fc = fit.forecast(10, "simulation", paths=paths, rng=np.random.default_rng(seed))
    s2 = fit.forecast().variance[1]
    one = risk.parametric(fit.params["mu"], s2, level, fit.dist).var
    ten = risk.historical(fc.return_paths.sum(axis=1), level).var
    money = lambda x: value * (np.exp(x / 100) - 1)  # slip
    return np.sqrt(252 * s2), money(one), money(ten)


def risk_figures__wrong_2(
    returns: np.ndarray, name: str, value: float, level: float, paths: int, seed: int
) -> tuple[float, float, float]:
    """The ten-day VaR uses only the tenth day's return."""
    res = volref.fit(returns, MODELS[name][0], dist=MODELS[name][1])
    sigma = res.forecast().variance[1] ** 0.5
    q1 = res.params["mu"] + sigma * res.dist.ppf(level)
    sims = res.forecast(10, "simulation", paths=paths, rng=np.random.default_rng(seed)).return_paths
    pnl = value * np.expm1(sims[:, -1] / 100)  # slip
    return sigma * 252**0.5, -value * np.expm1(q1 / 100), risk.historical(pnl, level).var


def risk_figures__wrong_3(
    returns: np.ndarray, name: str, value: float, level: float, paths: int, seed: int
) -> tuple[float, float, float]:
    """The last in-sample variance stands in for the next day's forecast."""
    v, d = MODELS[name]
    model = volref.fit(returns, v, dist=d)
    h = np.asarray(model.variance)[-1]  # slip
    var1, _ = risk.parametric(model.params["mu"], h, level, model.dist)
    future = model.forecast(10, "simulation", paths=paths, rng=np.random.default_rng(seed))
    var10, _ = risk.historical(np.sum(future.return_paths, 1), level)
    return np.sqrt(h * 252), value * (1 - np.exp(-var1 / 100)), value * (1 - np.exp(-var10 / 100))


def walk_forward_var__wrong_1(
    returns: np.ndarray, window: int, refit_every: int, level: float
) -> np.ndarray:
    """Between refits the forecast comes from the old fit rather than the freshly filtered window."""
    variance, dist = MODELS[choose_model(returns[:window], 2)[0]]
    out = np.full(len(returns), np.nan)
    for t in range(window, len(returns)):
        sample = returns[t - window : t]
        if (t - window) % refit_every == 0:
            fit = volref.fit(sample, variance, dist=dist)
        now = volref.fix(sample, fit.params, variance, dist=dist)
        s2 = fit.forecast().variance[1]  # slip
        out[t] = risk.parametric(now.params["mu"], s2, level, now.dist).var
    return out


def walk_forward_var__wrong_2(
    returns: np.ndarray, window: int, refit_every: int, level: float
) -> np.ndarray:
    """The refit schedule counts from position zero instead of from the window."""
    best, _, _ = choose_model(returns[:window], 2)
    v, d = MODELS[best]
    theta = None
    forecasts = [np.nan] * window
    for i in range(window, len(returns)):
        past = returns[i - window : i]
        if theta is None or i % refit_every == 0:  # slip
            theta = volref.fit(past, v, dist=d).params
        m = volref.fix(past, theta, v, dist=d)
        forecasts.append(-theta["mu"] - np.sqrt(m.forecast().variance[1]) * m.dist.ppf(level))
    return np.array(forecasts)


def walk_forward_var__wrong_3(
    returns: np.ndarray, window: int, refit_every: int, level: float
) -> np.ndarray:
    """Two slips: the model is chosen on the whole sample, and the VaR leaves out the fitted mean."""
    n = len(returns)
    proc, law = MODELS[choose_model(returns, 2)[0]]  # slip
    VaR = pd.Series(np.nan, index=range(n))
    for start in range(window, n, refit_every):
        est = volref.fit(returns[start - window : start], proc, dist=law)
        for day in range(start, min(start + refit_every, n)):
            f = volref.fix(returns[day - window : day], est.params, proc, dist=law)
            VaR[day] = -(f.forecast().variance[1] ** 0.5) * est.dist.ppf(level)  # slip
    return VaR.to_numpy()


def review_record__wrong_1(
    returns: np.ndarray, var: np.ndarray, level: float
) -> tuple[int, str, str]:
    """The NaN days are kept and count as days without an exception."""
    hits = -returns > var  # slip
    x = int(hits.sum())
    last = hits[-250:]
    prob = stats.binom.cdf(last.sum(), len(last), level)
    zone = "green" if prob < 0.95 else "yellow" if prob < 0.9999 else "red"
    if backtests.kupiec(hits, level).p_value < 0.05:
        return x, zone, "too many" if hits.mean() > level else "too few"
    p = backtests.backtest(returns, np.nan_to_num(var, nan=1e9), level)["p_value"]
    return x, zone, "clustered" if p["independence"] < 0.05 else "not rejected"


def review_record__wrong_2(
    returns: np.ndarray, var: np.ndarray, level: float
) -> tuple[int, str, str]:
    """The zone uses the cut-offs of the 1% VaR at every level."""
    df = pd.DataFrame({"r": returns, "v": var}).dropna()
    exc = df.r < -df.v
    recent = exc.tail(250).sum()
    colour = "green" if recent <= 4 else "yellow" if recent <= 9 else "red"  # slip
    p = backtests.backtest(df.r, df.v, level)["p_value"]
    if p["coverage"] < 0.05:
        verdict = "too many" if exc.mean() > level else "too few"
    elif p["independence"] < 0.05:
        verdict = "clustered"
    else:
        verdict = "not rejected"
    return int(exc.sum()), colour, verdict


def review_record__wrong_3(
    returns: np.ndarray, var: np.ndarray, level: float
) -> tuple[int, str, str]:
    """The direction of a rejection compares the count, not the rate, with the level."""
    ok = ~np.isnan(var)
    r, v = returns[ok], var[ok]
    I = (r + v < 0).astype(int)
    count = int(I.sum())
    cdf = stats.binom.cdf(I[-250:].sum(), min(250, I.size), level)
    light = ["green", "yellow", "red"][int(cdf >= 0.95) + int(cdf >= 0.9999)]
    pvals = backtests.backtest(r, v, level)["p_value"]
    answer = "not rejected"
    if pvals["coverage"] < 0.05:
        answer = "too many" if count > level else "too few"  # slip
    elif pvals["independence"] < 0.05:
        answer = "clustered"
    return count, light, answer
