"""Regressors in the variance equation: plain loops, known truths, and no look-ahead."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, optimize, stats
from statsmodels.tsa.stattools import acovf

import volref
from volref import EGARCH, GARCH, GJR, WithRegressors
from volref.mle.likelihood import Likelihood
from volref.model import Model
from volref.numerics.derivatives import jacobian

pytestmark = pytest.mark.filterwarnings("error")

OHLC = volref.datasets.sp500_ohlc()
RANGE = ((100 * np.log(OHLC["high"] / OHLC["low"])) ** 2 / (4 * np.log(2))).rename("range")
MONDAY = pd.Series(OHLC.index.day_of_week == 0, OHLC.index, name="monday")
RETURNS = volref.log_returns(OHLC["close"])["2010":"2013"]
X, D = RANGE[RETURNS.index].to_numpy(), MONDAY[RETURNS.index].to_numpy()
PARAMS = {
    GARCH(): [0.05, 0.05, 0.7, 0.25, -0.03],
    GJR(): [0.05, 0.01, 0.1, 0.7, 0.25, -0.03],
    EGARCH(): [-0.04, 0.1, -0.15, 0.9, 0.03, 0.1],
}
every_process = pytest.mark.parametrize("plain", PARAMS, ids=str)


def with_both(plain):
    return WithRegressors(plain, lagged=RANGE, same_day=MONDAY)


def next_variance(plain, params, s2, eps, x, d):
    omega, alpha, *rest, beta, c_x, c_d = params
    gamma, intercept = rest[0] if rest else 0.0, omega + c_x * x + c_d * d
    if plain == EGARCH():
        z = eps / np.sqrt(s2)
        news = alpha * (abs(z) - np.sqrt(2 / np.pi)) + gamma * z
        return np.exp(intercept + news + beta * np.log(s2))
    return intercept + (alpha + gamma * (eps < 0)) * eps**2 + beta * s2


@every_process
def test_the_filter_and_the_first_forecast_are_the_equation(plain):
    params, s2 = PARAMS[plain], [1.5]
    for eps, x, d in zip(RETURNS, X, [*D[1:], MONDAY["2014-01-02"]], strict=True):
        s2.append(next_variance(plain, params, s2[-1], eps, x, d))
    got = with_both(plain).filter(params, RETURNS, initial_variance=1.5)
    np.testing.assert_allclose(got, s2[:-1])
    result = volref.fix(RETURNS, [0.0, *params], with_both(plain))
    assert result.forecast().variance[1] == pytest.approx(s2[-1])


def test_the_fit_is_the_maximum_that_scipy_finds_from_a_plain_loop():
    r, x = RETURNS.to_numpy()[:300], X[:300]

    def minus_loglik(params):
        omega, alpha, beta, c = params
        s2 = [omega + (alpha + beta) * 1.2 + c * x.mean()]
        for t in range(1, len(r)):
            s2.append(omega + alpha * r[t - 1] ** 2 + beta * s2[-1] + c * x[t - 1])
        return -stats.norm.logpdf(r, scale=np.sqrt(s2)).sum()

    theirs = optimize.minimize(minus_loglik, [0.1, 0.05, 0.7, 0.1], bounds=[(1e-9, 1)] * 4)
    ours = volref.fit(r, WithRegressors(GARCH(), lagged=x), mean=volref.ZeroMean(), presample=1.2)
    assert ours.loglik == pytest.approx(-theirs.fun, abs=1e-5)
    np.testing.assert_allclose(ours.params, theirs.x, atol=1e-3)


@every_process
@pytest.mark.parametrize("rule", ["sample", "unconditional", 1.7])
@pytest.mark.parametrize("mean", [volref.ARMA(), volref.InMean()], ids=str)
def test_the_scores_are_the_derivatives_of_each_days_term(plain, rule, mean):
    y = RETURNS[:60]
    model = Model(mean, with_both(plain), volref.StudentT()).over(y.to_numpy(), y.index)
    likelihood, theta = Likelihood(model, y.to_numpy(), rule), np.r_[0.03, 0.1, PARAMS[plain], 7]
    numerical = jacobian(lambda theta: likelihood(theta).terms, theta)
    np.testing.assert_allclose(likelihood(theta).scores().T, numerical, rtol=1e-5, atol=1e-6)
    np.testing.assert_allclose(likelihood(theta).gradient, numerical.sum(axis=0), 1e-5, 1e-5)


@every_process
def test_known_parameters_are_recovered(plain):
    rng, days, truth = np.random.default_rng(5), 20_000, [0.05, *PARAMS[plain]]
    process = WithRegressors(
        plain, lagged=rng.chisquare(1, days), same_day=np.arange(days) % 5 == 0
    )
    path = volref.simulate(truth, days, process, rng=rng)
    result = volref.fit(path["returns"], process)
    assert result.converged
    assert (abs(result.params - truth) < 3.5 * result.std_errors()).all()
    assert result.params["c_lagged"] > 4 * result.std_errors()["c_lagged"]
    assert result.long_run_variance == pytest.approx(path["returns"].var(), rel=0.05)


def test_a_dummy_for_a_fall_in_variance_gives_each_periods_mean_square():
    r = np.random.default_rng(0).normal(size=1000) * np.repeat([2.0, 0.5], 500)
    process = WithRegressors(volref.ConstantVariance(), same_day={"after": np.arange(1000) >= 500})
    omega, slope = volref.fit(r, process, mean=volref.ZeroMean()).params
    assert (omega, omega + slope) == pytest.approx((np.mean(r[:500] ** 2), np.mean(r[500:] ** 2)))


@every_process
@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_units_of_returns_and_regressors_do_not_matter(plain, unit):
    usual = volref.fit(RETURNS, WithRegressors(plain, lagged=RANGE))
    other = volref.fit(RETURNS / 100, WithRegressors(plain, lagged=RANGE * unit))
    assert other.converged
    np.testing.assert_allclose(other.forecast(5).variance * 1e4, usual.forecast(5).variance, 1e-5)
    t_ratios = [(fit.params / fit.std_errors())["c_range"] for fit in (usual, other)]
    assert t_ratios[0] == pytest.approx(t_ratios[1], rel=1e-3)
    ends = [fit.intervals().loc["long_run_variance"] for fit in (usual, other)]
    np.testing.assert_allclose(ends[0], ends[1] * 1e4, rtol=1e-3)


def test_beta_keeps_its_standard_error_when_a_regressor_replaces_the_squared_shock():
    result = volref.fit(RETURNS, WithRegressors(GARCH(), lagged=RANGE))
    assert result.params["alpha1"] == 0
    assert result.std_errors()["beta1"] > 0
    assert not any("ARCH effect" in note for note in result.notes)
    assert (
        pickle.loads(pickle.dumps(result)).forecast(3).variance.equals(result.forecast(3).variance)
    )


def test_a_slope_that_the_bounds_hold_at_zero_has_no_standard_error():
    process = WithRegressors(GJR(), lagged=volref.datasets.vix() ** 2 / 252, same_day=MONDAY)
    result = volref.fit(volref.log_returns(OHLC["close"])["2015":"2017"], process)
    assert result.params["c_monday"] == 0
    assert result.std_errors()[["c_vix", "c_monday"]].isna().tolist() == [False, True]


@every_process
def test_forecasts_follow_given_values_and_are_the_means_of_paths(plain):
    params = PARAMS[plain]
    result = volref.fix(RETURNS, [0.0, *params], with_both(plain))
    future = pd.DataFrame({"monday": [False, True, False], "range": [9.0, 0.1, 77.0]})
    rng = np.random.default_rng(0)
    drawn = result.forecast(3, "simulation", paths=3000, rng=rng, regressors=future)
    s2, eps = drawn.variance_paths, drawn.return_paths
    np.testing.assert_allclose(s2[:, 1], next_variance(plain, params, s2[:, 0], eps[:, 0], 9.0, 1))
    np.testing.assert_allclose(s2[:, 2], next_variance(plain, params, s2[:, 1], eps[:, 1], 0.1, 0))
    np.testing.assert_allclose(result.forecast(3, regressors=future).variance, drawn.variance, 0.02)


def test_by_default_a_lagged_regressor_follows_its_autoregression():
    covariances, path = acovf(X)[:23], list(X - X.mean())
    weights = np.linalg.solve(linalg.toeplitz(covariances[:-1]), covariances[1:])
    for _ in range(10):
        path.append(weights @ path[:-23:-1])
    result = volref.fit(RETURNS, WithRegressors(GJR(), lagged=RANGE))
    given = result.forecast(10, regressors=X.mean() + np.array(path[-10:]))
    np.testing.assert_allclose(result.forecast(10).variance, given.variance)
    assert result.forecast(3000).variance[3000] == pytest.approx(result.long_run_variance)


def test_the_mean_and_the_variance_each_take_their_own_future_regressors():
    mean = volref.Regression(MONDAY[RETURNS.index].rename("first"))
    result = volref.fit(RETURNS, with_both(GJR()), mean=mean)
    ahead = result.forecast(2, regressors=pd.DataFrame({"first": [1, 0]}))
    mu, slope = result.params[:2]
    np.testing.assert_allclose(ahead.mean, [mu + slope, mu])
    np.testing.assert_allclose(ahead.variance, result.forecast(2).variance)


@every_process
def test_later_regressors_change_no_earlier_rolling_forecast(plain):
    returns, changed = RETURNS[:630], RANGE.copy()
    changed[returns.index[615] :] *= 1.5
    before, after = (
        volref.rolling_forecast(
            returns, WithRegressors(plain, lagged=x, same_day=MONDAY), window=600, horizon=3
        )
        for x in (RANGE, changed)
    )
    early = before["origin"] < returns.index[615]
    pd.testing.assert_frame_equal(before[early], after[early], check_exact=True)
    assert (before["variance"] != after["variance"])[~early].all()
    alone = volref.fit(returns[10:610], with_both(plain)).forecast(3).variance[3]
    assert before["variance"].iloc[10] == pytest.approx(alone, rel=2e-3)


def test_rolling_var_takes_regressors():
    process = WithRegressors(GJR(), lagged=RANGE)
    table = volref.risk.rolling_var(RETURNS[:605], window=600, variance=process)
    ahead = volref.fit(RETURNS[:600], process).forecast()
    expected = -stats.norm.ppf(0.01, ahead.mean[1], np.sqrt(ahead.variance[1]))
    assert table["var"].iloc[0] == pytest.approx(expected)


def test_rows_are_matched_by_date_in_any_form():
    as_text = RANGE.set_axis(RANGE.index.strftime("%Y-%m-%d"))[::-1]
    fits = [volref.fit(RETURNS, WithRegressors(GJR(), lagged=x)) for x in (X, RANGE, as_text)]
    assert fits[0].loglik == fits[1].loglik == fits[2].loglik


@pytest.mark.parametrize("x", [RANGE, volref.datasets.vix()], ids=["range", "vix"])
def test_a_regressor_that_looks_ahead_gives_a_warning(x):
    returns = volref.log_returns(OHLC["close"])["2015":"2018"]
    with pytest.warns(volref.DataWarning, match="looks ahead"):
        volref.fit(returns, WithRegressors(GJR(), same_day=x))
    assert volref.fit(returns, WithRegressors(GJR(), same_day=x.shift())).converged


def fit_with(**regressors):
    return volref.fit(RETURNS, WithRegressors(GARCH(), **regressors))


AFTER_2012 = pd.Series(RETURNS.index.year > 2012, RETURNS.index)
MISSPELT = pd.DataFrame({"monday": [0], "rnage": [1]})


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: WithRegressors(volref.TGARCH(), lagged=X), "can be added to"),
        (lambda: WithRegressors(GARCH()), "Give lagged="),
        (lambda: WithRegressors(GARCH(), lagged=RANGE, same_day=RANGE), "same name"),
        (lambda: WithRegressors(GARCH(), lagged=3.0), "one series, or a table"),
        (lambda: fit_with(lagged=X[1:]), "1006 values but the regressor lagged has 1005"),
        (lambda: fit_with(lagged=RANGE[:"2012"]), "the first is 2013-01-02"),
        (lambda: fit_with(lagged=RANGE[RETURNS.index].shift()), "with no shift"),
        (lambda: fit_with(lagged=pd.concat([RANGE, RANGE])), "occurs twice"),
        (
            lambda: fit_with(same_day=pd.get_dummies(RETURNS.index.day_of_week).values),
            "combination",
        ),
        (lambda: fit_with(same_day=D).forecast(), "Give those values"),
        (lambda: fit_with(lagged=X).forecast(3, regressors=[1, 2]), "must have 3 finite"),
        (lambda: fit_with(lagged=RANGE).forecast(2, regressors=RANGE[:2]), "after the sample"),
        (
            lambda: fit_with(lagged=RANGE, same_day=MONDAY).forecast(regressors=MISSPELT),
            "under those names",
        ),
        (lambda: with_both(GARCH()).filter([0.05, 0.05, 0.1, 1, -0.9], RETURNS), "negative"),
        (lambda: with_both(GARCH()).forecast(PARAMS[GARCH()], 1.0, 2), "forecast of a result"),
        (
            lambda: volref.rolling_forecast(
                RETURNS, WithRegressors(GARCH(), same_day=AFTER_2012), window=500
            ),
            "window that ends at 2011-12-23, the regressor same_day is constant",
        ),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize("zone", [None, "America/Chicago"])
def test_days_are_matched_across_time_zones(zone):
    process = WithRegressors(GARCH(), lagged=RANGE.tz_localize(zone))
    result = volref.fit(RETURNS.tz_localize("America/New_York"), process)
    assert result.loglik == volref.fit(RETURNS, WithRegressors(GARCH(), lagged=RANGE)).loglik
    with pytest.raises(ValueError, match="days after the sample"):
        result.forecast(2, regressors=RANGE[:2].tz_localize(zone))


def test_a_regressor_too_small_for_the_search_is_refused():
    with pytest.raises(ValueError, match="Multiply it by 1e9"):
        volref.fit(RETURNS, WithRegressors(GARCH(), lagged=1e-9 * RANGE / X.std()))
    small = volref.fit(RETURNS, WithRegressors(GARCH(), lagged=2e-7 * RANGE / X.std()))
    usual = volref.fit(RETURNS, WithRegressors(GARCH(), lagged=RANGE))
    assert small.loglik == pytest.approx(usual.loglik)
