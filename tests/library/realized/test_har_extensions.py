"""HAR with regressors, jumps and longer horizons, against ``arch``, statsmodels and simulation."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.univariate import HARX

import volref
from volref import realized

NASDAQ = volref.datasets.nasdaq_ohlc()
V = realized.parkinson(NASDAQ).iloc[1:]
FALLS = volref.log_returns(NASDAQ["close"]).clip(upper=0).rename("fall")
JUMPS = V * np.random.default_rng(1).choice([0, 0.2, 0.6], len(V), p=[0.8, 0.1, 0.1])
GARCH = {"omega": 0.02, "alpha1": 0.1, "beta1": 0.88}


def test_regressors_and_other_spans_match_arch():
    # arch's row t explains day t, so it needs the shift that fit_har does itself.
    model = HARX(V, FALLS.shift(fill_value=0).to_frame(), lags=[1, 7, 30], rescale=False)
    theirs, ours = model.fit(disp="off"), realized.fit_har(V, regressors=FALLS, week=7, month=30)
    np.testing.assert_allclose(ours.params, theirs.params[:5], rtol=1e-9)
    assert ours.forecast == pytest.approx(theirs.forecast(x=[[FALLS.iloc[-1]]]).mean.iloc[-1, 0])
    assert ours.params.index[-1] == "b_fall"


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("horizon", [5, 22])
def test_jumps_and_horizons_match_a_regression_written_out(horizon, log):
    v, j, rows, targets = V.to_numpy(), JUMPS.to_numpy(), [], []
    for t in range(22, len(v) + 1):
        smooth, rough = (np.array([x[t - n : t].mean() for n in (1, 5, 22)]) for x in (v - j, j))
        terms = np.log([smooth, 1 + rough / smooth]) if log else [smooth, rough]
        rows.append([1, *terms[0], *terms[1]])
        if t + horizon <= len(v):
            targets.append(v[t : t + horizon].mean())
    lags = {"maxlags": max(9, 2 * horizon - 2)}
    model = sm.OLS(np.log(targets) if log else targets, rows[: len(targets)])
    theirs = model.fit(cov_type="HAC", cov_kwds=lags)
    ours = realized.fit_har(V, log, horizon=horizon, jumps=JUMPS)
    np.testing.assert_allclose(ours.params, theirs.params, rtol=1e-8)
    np.testing.assert_allclose(ours.std_errors(), theirs.bse, rtol=1e-8)
    line = theirs.params @ rows[-1]
    assert ours.forecast == pytest.approx(np.exp(line + theirs.resid).mean() if log else line)
    assert f"next {horizon} days" in repr(ours)
    tiny = realized.fit_har(V * 1e-8, log, horizon=horizon, jumps=JUMPS * 1e-8)
    assert tiny.forecast == pytest.approx(ours.forecast * 1e-8, rel=1e-7, abs=0)


def test_jumps_that_do_not_persist_get_no_weight_and_improve_the_forecast():
    rng = np.random.default_rng(5)
    market = realized.simulate_ticks(GARCH, 6000, 390, jump_rate=0.05, jump_size=2, rng=rng)
    rv = realized.realized_variance(market.intraday)
    jumps = realized.jump_variation(market.intraday, level=0.001)
    assert np.corrcoef(jumps, market.daily["jump_variation"])[0, 1] > 0.99
    assert (jumps[market.daily["jumps"] == 0] > 0).mean() < 0.004
    assert 0.4 < (realized.jump_variation(market.intraday) > 0).mean() < 0.6
    split, plain = realized.fit_har(rv, jumps=jumps), realized.fit_har(rv)
    assert abs(split.params["b_jump_day"]) < 0.1
    assert split.params[["b_day", "b_week", "b_month"]].sum() == pytest.approx(0.98, abs=0.06)
    truth = market.daily["variance"].to_numpy()[22:] + 0.05 * 2**2
    errors = [np.mean((rv[22:] - fit.regression.resid - truth) ** 2) for fit in (split, plain)]
    assert errors[0] < errors[1] / 2


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("expanding", [False, True])
def test_a_rolling_forecast_sees_nothing_after_its_origin(log, expanding):
    options = {"log": log, "horizon": 10, "jumps": JUMPS, "regressors": FALLS}
    study = realized.rolling_har(V.iloc[:360], 300, expanding=expanding, **options)
    assert study.index.equals(V.index[309:360])
    for end in (300, 325, 350):
        past, row = V.iloc[0 if expanding else end - 300 : end], study.iloc[end - 300]
        assert row["origin"] == past.index[-1]
        assert row["variance"] == pytest.approx(realized.fit_har(past, **options).forecast)
        assert row["actual"] == pytest.approx(V.iloc[end : end + 10].mean())
        assert row["cumulative_variance"] == pytest.approx(10 * row["variance"])


def test_a_dummy_is_left_out_of_the_windows_in_which_it_is_constant():
    v = V.iloc[:400]
    dummy = pd.Series(np.arange(400) >= 350, v.index, float, name="crisis")
    study, plain = realized.rolling_har(v, 300, regressors=dummy), realized.rolling_har(v, 300)
    assert study["b_crisis"].isna().tolist() == [True] * 52 + [False] * 48
    np.testing.assert_allclose(study["variance"][:52], plain["variance"][:52])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"regressors": FALLS.iloc[3:]}, "no row for 3 day.* 1999-01-05"),
        ({"regressors": FALLS.to_numpy()[1:]}, "but regressors has"),
        ({"regressors": pd.concat([FALLS, FALLS])}, "one asset"),
        ({"regressors": FALLS.rename("week")}, "Rename"),
        ({"regressors": FALLS.shift()}, "missing"),
        ({"jumps": 0 * V}, "jump_day is the same on every day"),
        ({"jumps": 0.9 * V}, "as BV would be"),
        ({"jumps": JUMPS - 0.01}, "negative"),
        ({"jumps": V.where(JUMPS > 0, 0), "log": True}, "minus jumps is zero"),
        ({"horizon": 0}, "horizon"),
        ({"horizon": len(V)}, "are needed"),
        ({"week": 30}, "month"),
    ],
)
def test_bad_input_is_named(options, words):
    with pytest.raises(ValueError, match=words):
        realized.fit_har(V, **options)


def test_row_numbers_never_match_regressors_to_variances():
    with pytest.raises(ValueError, match="one DataFrame"):
        realized.fit_har(V[100:].reset_index(drop=True), regressors=FALLS.reset_index(drop=True))


@pytest.mark.parametrize("dates", [FALLS.index.astype(str), FALLS.index.tz_localize("Asia/Tokyo")])
def test_regressors_are_matched_by_day_in_any_kind_of_date(dates):
    ours = realized.fit_har(V[100:], regressors=FALLS.set_axis(dates))
    assert ours.params.equals(realized.fit_har(V[100:], regressors=FALLS).params)


def test_jumps_in_decimals_beside_variances_in_percent_are_noticed():
    with pytest.warns(volref.DataWarning, match="units of variance"):
        realized.fit_har(V, jumps=JUMPS / 1e4)
