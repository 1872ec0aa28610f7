import itertools

import numpy as np
import pandas as pd
import pytest
from arch import arch_model

import volref
from volref.fitting import rolling

RETURNS = volref.log_returns(volref.datasets.stocks()["MSFT"])[-620:]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"variance": volref.GJR(), "dist": volref.StudentT(), "refit_every": 7, "horizon": 5},
        {"variance": volref.EGARCH(), "expanding": True, "presample": "backcast"},
        {"mean": volref.ARMA(), "variance": volref.TGARCH(), "refit_every": 20},
    ],
    ids=["GARCH", "GJR-t", "EGARCH", "AR-TGARCH"],
)
def test_later_data_change_no_earlier_forecast_by_one_bit(options):
    changed = RETURNS.copy()
    changed.iloc[570:] *= -3
    before, after, shorter = (
        volref.rolling_forecast(r, window=500, **options).drop(
            columns=["returns", "cumulative_returns"]
        )
        for r in (RETURNS, changed, RETURNS[:590])
    )
    early = before["origin"] < RETURNS.index[570]
    assert early.sum() == 71
    pd.testing.assert_frame_equal(before[early], after[early], check_exact=True)
    pd.testing.assert_frame_equal(before[: len(shorter)], shorter, check_exact=True)
    assert (before["variance"] != after["variance"])[~early].all()


def test_each_row_is_a_fit_up_to_its_origin_and_a_forecast_for_its_target():
    table = volref.rolling_forecast(RETURNS, window=500, horizon=3, presample="backcast")
    assert (table["origin"].iloc[0], table.index[0]) == (RETURNS.index[499], RETURNS.index[502])
    assert table.index[-1] == RETURNS.index[-1]
    np.testing.assert_allclose(table["returns"], RETURNS[502:])
    np.testing.assert_allclose(table["cumulative_returns"], RETURNS.rolling(3).sum()[502:])
    for _, row in table[::13].iterrows():
        theirs = arch_model(RETURNS[: row["origin"]][-500:]).fit(disp="off")
        forecast = theirs.forecast(horizon=3).variance.iloc[-1]
        assert row["loglik"] > theirs.loglikelihood - 1e-4
        assert row["variance"] == pytest.approx(forecast.iloc[-1], rel=2e-3)
        assert row["cumulative_variance"] == pytest.approx(forecast.sum(), rel=2e-3)


def test_between_refits_the_estimates_stay_and_the_forecast_moves():
    table = volref.rolling_forecast(RETURNS.to_numpy(), window=500, refit_every=50)
    assert (table["origin"].iloc[0], table.index[0]) == (499, 500)
    assert list(np.flatnonzero(table["alpha1"].diff().abs() > 1e-12)) == [50, 100]
    params = table.iloc[30][["mu", "omega", "alpha1", "beta1"]].astype(float)
    expected = volref.fix(RETURNS[30:530], params).forecast().variance[1]
    assert table["variance"].iloc[30] == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore::volref.ConvergenceWarning")
@pytest.mark.parametrize(
    ("refit_every", "end", "days"),
    [(21, "2005-09-02", 6), pytest.param(1, "2005-11-30", 235, marks=pytest.mark.slow)],
)
def test_an_egarch_with_a_negative_alpha_spoils_no_later_forecast(refit_every, end, days):
    returns = volref.log_returns(volref.datasets.sp500())[:end].iloc[-1000 - days :]
    table = volref.rolling_forecast(returns, volref.EGARCH(), refit_every=refit_every)
    assert table["alpha1"].min() < 0
    assert table["variance"].between(0.1, 2).all()


def test_a_slow_study_shows_a_bar_and_skips_no_day(monkeypatch, capsys):
    clock = itertools.count(step=0.1)
    monkeypatch.setattr(rolling, "monotonic", lambda: next(clock))
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    assert [origin.position for origin in volref.rolling_fits(RETURNS, window=600)] == [
        *range(599, 619)
    ]
    assert "Rolling" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("returns", "options", "cause"),
    [
        (RETURNS, {"window": 620}, "at least 621"),
        (RETURNS, {"window": 615, "horizon": 9}, "no return is 9 days ahead"),
        (RETURNS, {"window": 500, "mean": volref.Regression(RETURNS)}, "not known at the origin"),
        (np.r_[np.zeros(50), RETURNS], {"window": 50}, "ends at position 49 is constant"),
    ],
)
def test_refusals_name_the_cause(returns, options, cause):
    with pytest.raises(ValueError, match=cause):
        volref.rolling_forecast(returns, **options)
