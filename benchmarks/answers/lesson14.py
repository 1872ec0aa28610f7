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
    """(name, BIC, p-value) of the simplest model within `margin` of the best BIC."""
    fits = {n: volref.fit(returns, v, dist=d) for n, (v, d) in MODELS.items()}
    best = min(f.bic for f in fits.values())
    name = next(n for n, f in fits.items() if f.bic <= best + margin)
    return name, fits[name].bic, volref.ljung_box(fits[name].std_resid ** 2, 10).p_value


def clean_returns__wrong_1(prices, split_days, ratios):
    """The split's position in the prices is used as its position in the returns."""
    r = 100 * np.diff(np.log(prices))
    for day, k in zip(split_days, ratios):
        r[day] += 100 * np.log(k)  # slip
    for i in range(len(prices) - 2):
        if prices[i] == prices[i + 1] == prices[i + 2]:
            r[i : i + 3] = np.nan
    return r


def clean_returns__wrong_2(prices, split_days, ratios):
    """A run needs three zero returns instead of three equal prices."""
    p = pd.Series(prices, dtype=float)
    ret = 100 * np.log(p / p.shift())
    flat = p.diff() == 0
    run_length = flat.groupby((~flat).cumsum()).transform("sum")
    stale = flat & (run_length >= 3)  # slip
    for pos, ratio in zip(split_days, ratios):
        ret.iloc[pos] += 100 * np.log(ratio)
    return ret.mask(stale | stale.shift(fill_value=False)).to_numpy()[1:]


def clean_returns__wrong_3(prices, split_days, ratios):
    """Two slips: the split correction lacks the factor 100, and the return after a run is kept."""
    out = np.array(volref.log_returns(prices), dtype=float)
    for j in range(len(split_days)):
        out[split_days[j] - 1] += np.log(ratios[j])  # slip
    same = np.diff(prices) == 0
    for s in np.flatnonzero(same[:-1] & same[1:]):
        out[s : s + 2] = np.nan  # slip
    return out


def choose_model__wrong_1(returns, margin):
    """The Ljung-Box test is run on the standardised residuals without squaring them."""
    results = {}
    for key, (proc, dist) in MODELS.items():
        results[key] = volref.fit(returns, proc, dist=dist)
    lowest = min(res.bic for res in results.values())
    for key, res in results.items():
        if res.bic - lowest <= margin:
            return key, res.bic, volref.ljung_box(res.std_resid, 10).p_value  # slip


def choose_model__wrong_2(returns, margin):
    """The BICs are sorted first, so the best model is always chosen whatever the margin."""
    fitted = {n: volref.fit(returns, v, dist=d) for n, (v, d) in MODELS.items()}
    bics = pd.Series({n: f.bic for n, f in fitted.items()}).sort_values()  # slip
    pick = bics[bics <= bics.min() + margin].index[0]
    return pick, bics[pick], volref.ljung_box(fitted[pick].std_resid ** 2, 10).p_value


def choose_model__wrong_3(returns, margin):
    """The test uses the last fit of the loop instead of the chosen one."""
    scores = []
    for v, d in MODELS.values():
        fit = volref.fit(returns, v, dist=d)
        scores.append(fit.bic)
    i = int(np.argmax(np.array(scores) <= min(scores) + margin))
    lb = volref.ljung_box(fit.std_resid**2, 10)  # slip
    return list(MODELS)[i], scores[i], lb.p_value


def risk_figures__wrong_1(returns, name, value, level, paths, seed):
    """The ten-day VaR uses the tenth day's return instead of the total."""
    v, d = MODELS[name]
    res = volref.fit(returns, v, dist=d)
    s2 = res.forecast().variance[1]
    one = -res.params["mu"] - np.sqrt(s2) * res.dist.ppf(level)
    sim = res.forecast(10, "simulation", paths=paths, rng=np.random.default_rng(seed))
    ten = risk.historical(sim.return_paths[:, -1], level).var  # slip
    return np.sqrt(252 * s2), value * (1 - np.exp(-one / 100)), value * (1 - np.exp(-ten / 100))


def risk_figures__wrong_2(returns, name, value, level, paths, seed):
    """The conversion to money treats the loss as a gain, exp(VaR) minus one."""
    model = volref.fit(returns, MODELS[name][0], dist=MODELS[name][1])
    tomorrow = model.forecast().variance[1]
    future = model.forecast(10, "simulation", paths=paths, rng=np.random.default_rng(seed))
    losses = np.array(
        [
            risk.parametric(model.params["mu"], tomorrow, level, model.dist)[0],
            risk.historical(future.return_paths.sum(axis=1), level)[0],
        ]
    )
    money = value * np.expm1(losses / 100)  # slip
    return (252 * tomorrow) ** 0.5, money[0], money[1]


def risk_figures__wrong_3(returns, name, value, level, paths, seed):
    """Two slips: the last fitted variance stands for tomorrow's, and the ten-day VaR ignores the level."""
    process, law = MODELS[name]
    f = volref.fit(returns, process, dist=law)
    sigma = np.sqrt(np.asarray(f.variance)[-1])  # slip
    q = f.params["mu"] + sigma * f.dist.ppf(level)
    fc = f.forecast(10, "simulation", paths=paths, rng=np.random.default_rng(seed))
    pnl = value * np.expm1(fc.return_paths.sum(axis=1) / 100)
    var10 = risk.historical(pnl).var  # slip
    return sigma * np.sqrt(252), -value * np.expm1(q / 100), var10


def walk_forward_var__wrong_1(returns, window, refit_every, level):
    """Refits fall on multiples of refit_every instead of being counted from the window."""
    v, d = MODELS[choose_model(returns[:window], 2)[0]]
    out = np.full(len(returns), np.nan)
    params = None
    for t in range(window, len(returns)):
        sample = returns[t - window : t]
        if params is None or t % refit_every == 0:  # slip
            params = volref.fit(sample, v, dist=d).params
        now = volref.fix(sample, params, v, dist=d)
        out[t] = risk.parametric(params["mu"], now.forecast().variance[1], level, now.dist)[0]
    return out


def walk_forward_var__wrong_2(returns, window, refit_every, level):
    """The forecast comes from the last fit and not the newly filtered window."""
    best, _, _ = choose_model(returns[:window], 2)
    process, law = MODELS[best]
    forecasts = [np.nan] * window
    for i in range(len(returns) - window):
        past = returns[i : i + window]
        if i % refit_every == 0:
            fitted = volref.fit(past, process, dist=law)
        filtered = volref.fix(past, fitted.params, process, dist=law)
        sd = fitted.forecast().variance[1] ** 0.5  # slip
        forecasts.append(-fitted.params["mu"] - sd * fitted.dist.ppf(level))
    return np.array(forecasts)


def walk_forward_var__wrong_3(returns, window, refit_every, level):
    """Two slips: the model is chosen on the whole sample, and the mean is left out of the VaR."""
    n = len(returns)
    variance, dist = MODELS[choose_model(returns, 2)[0]]  # slip
    VaR = np.nan * np.ones(n)
    for start in range(window, n, refit_every):
        est = volref.fit(returns[start - window : start], variance, dist=dist)
        for day in range(start, min(start + refit_every, n)):
            h = (
                volref.fix(returns[day - window : day], est.params, variance, dist=dist)
                .forecast()
                .variance[1]
            )
            VaR[day] = -np.sqrt(h) * est.dist.ppf(level)  # slip
    return VaR


def review_record__wrong_1(returns, var, level):
    """The days with no forecast are kept and count as days without an exception."""
    hits = -returns > var  # slip
    zone = backtests.traffic_light(hits[-250:], level).zone
    if backtests.kupiec(hits, level).p_value < 0.05:
        verdict = "too many" if hits.mean() > level else "too few"
    elif (
        backtests.backtest(returns, np.nan_to_num(var, nan=1e9), level)["p_value"]["independence"]
        < 0.05
    ):
        verdict = "clustered"
    else:
        verdict = "not rejected"
    return int(hits.sum()), zone, verdict


def review_record__wrong_2(returns, var, level):
    """Clustering is tested first, so it overrides a rejection by Kupiec's test."""
    df = pd.DataFrame({"r": returns, "v": var}).dropna()
    exc = (df.r < -df.v).to_numpy()
    p = backtests.backtest(df.r, df.v, level)["p_value"]
    count, light = int(exc.sum()), backtests.traffic_light(exc[-250:], level).zone
    if p["independence"] < 0.05:  # slip
        return count, light, "clustered"
    if p["coverage"] < 0.05:
        return count, light, "too many" if count > level * len(df) else "too few"
    return count, light, "not rejected"


def review_record__wrong_3(returns, var, level):
    """The zone uses the limits for 1% and 250 days, whatever the level and length."""
    ok = ~np.isnan(var)
    r, limit = returns[ok], var[ok]
    breach = r + limit < 0
    last = breach[-250:].sum()
    colour = "green" if last <= 4 else "yellow" if last <= 9 else "red"  # slip
    pvals = backtests.backtest(r, limit, level)["p_value"]
    word = "not rejected"
    if pvals["coverage"] < 0.05:
        word = "too few" if breach.mean() < level else "too many"
    elif pvals["independence"] < 0.05:
        word = "clustered"
    return int(breach.sum()), colour, word
