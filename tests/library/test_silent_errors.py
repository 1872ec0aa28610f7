"""Input on which a result could be wrong with no warning, or be refused for no reason."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox

import volref
from volref import DataWarning, study
from volref.variance.sensitivity import lyapunov_exponent

pytestmark = pytest.mark.filterwarnings("error::volref.DataWarning")

PRICES = volref.datasets.stocks().iloc[-800:, :3]
RETURNS = volref.log_returns(PRICES.iloc[:, 0])


def test_a_table_of_prices_gives_a_table_of_returns():
    expected = 100 * np.log(PRICES).diff().iloc[1:]
    pd.testing.assert_frame_equal(volref.log_returns(PRICES), expected, atol=1e-12)
    pd.testing.assert_frame_equal(volref.simple_returns(PRICES, 1), PRICES.pct_change().iloc[1:])
    np.testing.assert_allclose(volref.log_returns(PRICES.to_numpy()), expected, atol=1e-12)
    pd.testing.assert_series_equal(volref.log_returns(PRICES.iloc[:, :1]), RETURNS)
    with pytest.raises(ValueError, match="set_index"):
        volref.log_returns(PRICES.reset_index())
    with pytest.raises(ValueError, match="Column late of prices has 5 missing"):
        volref.log_returns(PRICES.assign(late=PRICES.iloc[5:, 0]))


def test_stacked_prices_without_dates_are_known_by_their_jumps():
    pair = PRICES.iloc[:, :1].to_numpy() * [1, 0.1]
    volref.log_returns(pair[:, 0])
    for stacked in (pair.T.ravel(), (pair * [1, 5]).ravel()):
        with pytest.warns(DataWarning, match="stacked"):
            volref.log_returns(stacked)


def test_monthly_returns_are_annualised_by_twelve_only_when_asked():
    market = volref.datasets.factors().iloc[:, 0]
    with pytest.warns(DataWarning, match=r"\(monthly\).*periods=12"):
        assert volref.historical_volatility(market) == pytest.approx(market.std(ddof=0) * 252**0.5)
    assert volref.historical_volatility(market, 12) == pytest.approx(market.std(ddof=0) * 12**0.5)


def test_statistics_of_any_series_take_positive_ones_that_are_not_prices():
    volatility = np.sqrt(volref.fit(volref.datasets.dem_gbp()).variance)
    for series in (RETURNS**2, RETURNS.abs() + 5, volatility, volref.datasets.vix()):
        assert volref.autocorrelation(series, 1) > 0


def test_a_true_or_false_regressor_is_a_dummy():
    monday = pd.Series(RETURNS.index.day_of_week == 0, RETURNS.index, name="monday")
    gap = RETURNS[monday].mean() - RETURNS[~monday].mean()
    for dummy in (monday, monday.to_numpy(), monday.astype("boolean"), monday.to_frame()):
        assert volref.ols(RETURNS, dummy).params.iloc[1] == pytest.approx(gap)


def test_future_regressors_go_by_name():
    x = volref.log_returns(PRICES.iloc[:, 1:]).set_axis(["a", "b"], axis=1)
    result = volref.fit(RETURNS, mean=volref.Regression(x))
    expected = result.params["mu"] + result.params["b_a"] + 3 * result.params["b_b"]

    def mean(regressors):
        return result.forecast(1, regressors=regressors).expected_returns()[0]

    assert mean(pd.DataFrame({"note": ["text"], "b": 3, "a": 1})) == pytest.approx(expected)
    assert mean([[1, 3]]) == pytest.approx(expected)
    with pytest.warns(DataWarning, match="taken in that order"):
        assert mean(pd.DataFrame({"a": [1], "B": 3})) == pytest.approx(expected)
    with pytest.raises(ValueError, match="are expected"):
        mean(pd.DataFrame({"B": [3], "a": 1}))


def test_an_arma_mean_refuses_a_lag_that_it_lacks():
    with pytest.raises(ValueError, match="has no ar2"):
        volref.ARMA().shocks({"mu": 0.0, "ar1": 0.1, "ar2": 0.2, "alpha1": 0.1}, RETURNS)


def test_ljung_box_on_arma_residuals_loses_a_degree_of_freedom_for_each_coefficient():
    result = volref.fit(RETURNS, mean=volref.ARMA(ar=2, ma=1))
    table, z = result.diagnostics(), result.std_resid
    theirs = acorr_ljungbox(z, [10], model_df=3)["lb_pvalue"].item()
    assert table.loc["Ljung-Box(10) on z", "p_value"] == pytest.approx(theirs)
    statistic, p_value, _ = table.loc["Ljung-Box(10) on z^2"]
    assert p_value == pytest.approx(stats.chi2.sf(statistic, 10))


@pytest.mark.parametrize("scale", [1, 100])
@pytest.mark.parametrize("rate", [1e-4, 0.01])
def test_rounding_error_is_not_data_once_its_mean_is_subtracted(scale, rate):
    prices = 100 * np.exp(rate * np.arange(500))
    for returns in (volref.log_returns(prices, scale), scale * np.diff(np.log(prices))):
        noise = returns - returns.mean()
        for test in (volref.ljung_box, volref.diagnose, volref.jarque_bera):
            for series in (noise, noise**2):
                with pytest.raises(ValueError, match="constant"):
                    test(series)
    tiny = volref.ljung_box(1e-15 * RETURNS).statistic
    assert tiny == pytest.approx(volref.ljung_box(RETURNS).statistic)


def test_the_lyapunov_exponent_has_its_closed_forms():
    feedback = np.random.default_rng(1).normal(0.9, 0.5, (1, 500))
    assert lyapunov_exponent(feedback) == pytest.approx(np.log(np.abs(feedback)).mean())
    for betas in ([0.5, 0.3], [0.9, 0.4], [0.2, -1.3], [0.0, 0.0, 1.1]):
        root = np.abs(np.roots([1, *np.negative(betas)])).max()
        constant = np.repeat(np.array([betas]).T, 20_000, axis=1)
        assert lyapunov_exponent(constant) == pytest.approx(np.log(root), abs=1e-3)


def test_an_egarch_with_several_lags_says_when_it_is_not_invertible():
    returns = volref.log_returns(volref.datasets.sp500())
    process = volref.EGARCH(arch_lags=2)
    for days, invertible in [(returns["2006-02-10":][:250], False), (returns[-3000:], True)]:
        result = volref.fit(days, process)
        assert any("not invertible" in note for note in result.notes) != invertible
        # The definition: a small error in the starting variance grows, or dies away.
        one, other = (
            process.filter(result.params, result.resid, presample=start).iloc[-1]
            for start in days.var() * np.array([1, 1 + 1e-9])
        )
        assert (abs(one / other - 1) < 1e-9) == invertible


def test_a_study_takes_dates_as_text_and_cautions_against_stacked_assets():
    prices = PRICES.iloc[:, 0]
    as_text = prices.set_axis(prices.index.strftime("%d/%m/%Y"))[::-1]
    assert study.read(as_text).tolist() == prices.tolist()
    with pytest.warns(DataWarning, match="stacked"):
        study.read(PRICES.stack())
    with pytest.warns(DataWarning, match="look like prices"):
        study.read(prices / 100, "percent returns")
