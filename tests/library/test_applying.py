"""Given parameters on other returns: nothing is dropped, and nothing explodes in silence."""

import numpy as np
import pandas as pd
import pytest
from arch import arch_model

import volref
from volref import EGARCH, GARCH, GJR, DataWarning, StudentT, WithRegressors

pytestmark = pytest.mark.filterwarnings("error")

LONGER = volref.log_returns(volref.datasets.sp500())["2015":"2018"]
SAMPLE, VIX = LONGER[:700], volref.datasets.vix() ** 2 / 252
FRANC = volref.log_returns(volref.datasets.euro_rates()["CHF"])


@pytest.mark.parametrize(
    "parts",
    [
        {},
        {"variance": GJR(), "dist": volref.SkewT(), "mean": volref.ARMA(ar=1, ma=1)},
        {"variance": EGARCH(asymmetric=False), "dist": StudentT()},
        {"dist": StudentT(), "mean": volref.InMean("variance")},
        {"variance": volref.APARCH(), "dist": volref.GED(), "presample": "fixed"},
        {"variance": volref.FIGARCH(truncation=50), "presample": "backcast"},
        {"variance": WithRegressors(GJR(), lagged=VIX), "presample": "unconditional"},
    ],
    ids=lambda parts: str(parts.get("variance")),
)
def test_longer_returns_leave_the_fitted_days_alone_and_go_on_from_the_forecast(parts):
    result = volref.fit(SAMPLE, **parts)
    longer = result.apply(LONGER)
    np.testing.assert_allclose(longer.variance[:700], result.variance, rtol=1e-11)
    np.testing.assert_allclose(longer.resid[:700], result.resid, atol=1e-11)
    assert longer.variance.iloc[700] == pytest.approx(result.forecast().variance[1])
    assert longer.variance.index.equals(LONGER.index)
    assert longer.params.equals(result.params)
    assert longer.apply(SAMPLE).loglik == pytest.approx(result.loglik)
    assert result.apply(LONGER[:1]).variance.iloc[0] == pytest.approx(result.variance.iloc[0])


def test_out_of_sample_variances_are_those_of_arch():
    result = volref.fit(SAMPLE, GJR(), dist=StudentT())
    theirs = arch_model(LONGER, o=1, dist="t").fix(result.values).conditional_volatility ** 2
    np.testing.assert_allclose(result.apply(LONGER).variance[700:], theirs[700:])


def test_new_regressors_are_matched_by_name_and_date():
    table = pd.DataFrame({"unused": "text", "vix": VIX, "before": VIX.shift()})
    mean = volref.Regression(table.loc[SAMPLE.index, "before"])
    result = volref.fit(SAMPLE, WithRegressors(GARCH(), lagged=VIX[SAMPLE.index]), mean=mean)
    longer = result.apply(LONGER, table)
    np.testing.assert_allclose(longer.variance[:700], result.variance)
    fitted = result.params["mu"] + result.params["b_before"] * table["before"][LONGER.index]
    np.testing.assert_allclose(longer.resid, LONGER - fitted)
    with pytest.raises(ValueError, match="needs new values of before"):
        result.apply(LONGER)
    with pytest.raises(ValueError, match="vix has no finite value"):
        result.apply(LONGER, table[["before"]])


def test_regressors_without_dates_are_not_reused():
    result = volref.fit(SAMPLE.values, WithRegressors(GARCH(), lagged=VIX[SAMPLE.index].values))
    with pytest.raises(ValueError, match="Without dates"):
        result.apply(LONGER.values[-700:])
    with pytest.raises(ValueError, match="no regressors"):
        volref.fit(SAMPLE).apply(LONGER, VIX)


def test_returns_in_other_units_give_a_warning():
    with pytest.warns(DataWarning, match="percent"):
        volref.fit(SAMPLE).apply(LONGER / 100)


@pytest.mark.parametrize("dist", [StudentT(), volref.SkewT(), volref.GED()], ids=str)
def test_a_fits_params_bring_their_distribution(dist):
    result = volref.fit(SAMPLE, dist=dist)
    assert volref.fix(SAMPLE, result.params).dist == result.dist
    assert volref.loglikelihood(SAMPLE, result.params) == pytest.approx(result.loglik)
    drawn = volref.simulate(result.params, 9, rng=np.random.default_rng(0), burn=0)
    np.testing.assert_array_equal(drawn["z"], result.dist.sample(9, np.random.default_rng(0)))
    assert volref.fix(SAMPLE, result.params, dist=result.dist).dist == result.dist


@pytest.mark.parametrize(
    ("extra", "parts"),
    [
        ({"lambda": 0.1}, {}),
        ({"mu": 0.1}, {"mean": volref.ZeroMean()}),
        ({"b_market": 1.0}, {}),
        ({"c_vix": 0.1}, {}),
        ({"delta": 1.2}, {}),
        ({"eta": 5.0}, {}),
        ({"nu": 5.0}, {"dist": volref.Normal()}),
        ({"nu": 5.0}, {"dist": StudentT(8)}),
        ({"skew": -0.1, "nu": 5.0}, {"dist": StudentT()}),
    ],
    ids=str,
)
def test_a_parameter_that_is_ignored_gives_a_warning(extra, parts):
    params = {"mu": 0.0, "omega": 0.1, "alpha1": 0.1, "beta1": 0.8, **extra}
    ignored = f"no parameter {next(iter(extra))},"
    with pytest.warns(DataWarning, match=ignored):
        volref.fix(SAMPLE, params, **parts)
    with pytest.warns(DataWarning, match=ignored):
        volref.simulate(params, 5, rng=np.random.default_rng(0), **parts)


def test_a_process_passes_over_only_the_parameters_of_the_other_parts():
    params = {"mu": 0.0, "lambda": 0.1, "omega": 0.1, "alpha1": 0.1, "beta1": 0.8, "nu": 5}
    assert GARCH().long_run_variance(params) == pytest.approx(1)
    with pytest.warns(DataWarning, match="no parameter c_vix"):
        GARCH().long_run_variance({**params, "c_vix": 0.2})


@pytest.mark.parametrize("dist", [StudentT(), volref.SkewT()], ids=str)
def test_the_end_of_a_peg_does_not_decide_an_egarch_forecast(dist):
    result = volref.fit(FRANC["2013":"2016"], EGARCH(), dist=dist)
    with pytest.warns(DataWarning, match="left out"):
        ahead = result.forecast(250)
    assert np.sqrt(ahead.variance).between(0.15, 0.5).all()
    assert ahead.notes[0] in result.notes
    assert ahead.variance[1] == result.forecast(1).variance[1]
    with pytest.warns(DataWarning, match="left out"):
        assert result.long_run_variance < 0.25


def test_an_ordinary_crash_is_kept_among_the_residuals():
    result = volref.fit(
        volref.log_returns(volref.datasets.stocks()["AAPL"]), EGARCH(), dist=StudentT()
    )
    assert result.std_resid.min() < -14
    assert result.forecast(250).notes == ()


@pytest.mark.parametrize("process", [GARCH(), EGARCH()], ids=str)
def test_a_bootstrap_that_one_residual_decides_gives_a_warning(process):
    result = volref.fit(FRANC["2013":"2016"], process, dist=StudentT())
    with pytest.warns(DataWarning) as caught:
        result.forecast(5, "bootstrap", paths=200, rng=np.random.default_rng(0))
    assert any("One extreme" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(("gamma", "fault"), [(-0.1, "explodes"), (0.3, "collapses")])
def test_an_absurd_forecast_for_the_day_after_a_jump_gives_a_warning(gamma, fault):
    result = volref.fix(FRANC["2014":"2015-01-15"], [0, -0.1, 0.15, gamma, 0.98], EGARCH())
    with pytest.warns(DataWarning, match=fault):
        result.forecast()


def test_estimates_that_explode_on_new_returns_give_a_warning():
    calm = volref.fix(FRANC["2014"], [0, -0.1, 0.15, -0.1, 0.98], EGARCH())
    with pytest.warns(DataWarning, match="conditional variance explodes"):
        calm.apply(FRANC["2014":"2015"])


@pytest.mark.filterwarnings("ignore::volref.ConvergenceWarning")
def test_a_rolling_study_names_its_doubtful_origins_once():
    returns = FRANC[:"2015-03-31"][-560:]
    with pytest.warns(DataWarning) as caught:
        table = volref.rolling_forecast(
            returns, EGARCH(), dist=StudentT(), window=500, horizon=5, refit_every=20
        )
    said = [str(warning.message) for warning in caught if warning.category is DataWarning]
    assert len(said) <= 3
    assert any("from 2015-01-15" in message for message in said)
    assert table["variance"][-20:].between(0.01, 100).all()


def test_a_daily_model_applied_to_weekly_returns_warns():
    with pytest.warns(DataWarning, match="52 rows a year, and the model's had 252"):
        volref.fit(SAMPLE).apply(LONGER.resample("W").sum())
