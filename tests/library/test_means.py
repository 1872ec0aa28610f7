"""ARMA, regression and in-mean equations, least squares, and every combination of parts."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch import arch_model
from arch.univariate import GARCH as TheirGARCH
from arch.univariate import ARCHInMean
from statsmodels.tsa.arima_process import arma2ma

import volref
from volref import ARMA, InMean, Regression
from volref.mle.likelihood import Likelihood
from volref.model import Model
from volref.numerics.derivatives import jacobian

INDEX = volref.log_returns(volref.datasets.sp500())[-1500:]
RETURNS = volref.log_returns(volref.datasets.stocks()["JPM"])[-1500:]
PROCESSES = [volref.ConstantVariance(), volref.ARCH(lags=2), volref.GARCH(), volref.GJR()]
PROCESSES += [volref.EGARCH(), volref.TGARCH(), volref.APARCH(), volref.IGARCH()]
PROCESSES += [volref.FIGARCH(truncation=100)]
MEANS = [volref.ZeroMean(), volref.ConstantMean(), ARMA(ar=1, ma=1), Regression(INDEX)]
MEANS += [InMean(), InMean("variance")]
DISTS = [volref.Normal(), volref.StudentT()]


def each(name, parts):
    return pytest.mark.parametrize(name, parts, ids=[part.label for part in parts])


@each("mean", MEANS)
@each("process", PROCESSES)
@each("dist", DISTS)
def test_every_combination_fits_forecasts_and_simulates_or_refuses(mean, process, dist):
    parts, rng = {"variance": process, "mean": mean, "dist": dist}, np.random.default_rng(0)
    if isinstance(mean, InMean) and isinstance(process, volref.ConstantVariance):
        with pytest.raises(ValueError, match="cannot be told from mu"):
            volref.fit(RETURNS, **parts)
        return
    result = volref.fit(RETURNS, **parts)
    assert result.converged
    assert np.isfinite(result.std_errors()).all() or result.notes
    assert result.intervals().loc["persistence", "estimate"] == pytest.approx(result.persistence)

    decimal = volref.fit(RETURNS / 100, **parts)
    reported = volref.loglikelihood(RETURNS / 100, decimal.params, **parts)
    assert reported - 1500 * np.log(100) == pytest.approx(result.loglik, abs=1e-3)

    ahead = {"regressors": np.ones(4)} if isinstance(mean, Regression) else {}
    exact = result.forecast(4, **ahead)
    drawn = result.forecast(4, "simulation", paths=1000, rng=rng, **ahead)
    assert drawn.variance[1] == pytest.approx(exact.variance[1])
    np.testing.assert_allclose(drawn.variance, exact.variance, rtol=0.1)
    assert result.forecast(4, "bootstrap", paths=9, rng=rng, **ahead).return_paths.shape == (9, 4)

    path = volref.simulate(result.params, 1500, **parts, rng=rng, burn=0, initial_variance=1.0)
    again = volref.fix(path["returns"].to_numpy(), result.params, **parts)
    np.testing.assert_allclose(again.std_resid[-50:], path["z"][-50:], atol=1e-3)


@each("mean", [volref.ConstantMean(), ARMA(ar=2, ma=2), Regression(INDEX[:60]), *MEANS[-2:]])
@each("process", PROCESSES[2:])
@pytest.mark.parametrize("rule", ["sample", 1.7])
def test_the_scores_are_the_derivatives_of_each_days_term(mean, process, rule):
    model = Model(mean, process, volref.StudentT())
    likelihood = Likelihood(model, RETURNS.to_numpy()[:60], rule)
    theta = np.r_[np.linspace(0.05, 0.2, len(mean.names)), process.starts()[0], 7.0]
    numerical = jacobian(lambda theta: likelihood(theta).terms, theta, step=1e-6)
    np.testing.assert_allclose(likelihood(theta).scores().T, numerical, rtol=1e-4, atol=1e-5)
    np.testing.assert_allclose(likelihood(theta).gradient, numerical.sum(axis=0), 1e-4, 1e-4)


@pytest.mark.parametrize(
    ("mean", "truth"),
    [
        (ARMA(ar=2, ma=1), [0.1, 0.5, -0.3, 0.4]),
        (ARMA(ar=1, ma=1), [0.1, 0.9, -0.8]),
        (
            Regression(np.random.default_rng(0).normal(size=(40_000, 2)) * [1, 1e4]),
            [0.1, 1.2, -1e-4],
        ),
        (InMean(), [0.1, 0.4]),
        (InMean("variance"), [0.1, 0.2]),
    ],
    ids=lambda x: getattr(x, "label", ""),
)
def test_known_parameters_are_recovered(mean, truth):
    params = [*truth, 0.05, 0.12, 0.83]
    path = volref.simulate(params, 40_000, mean=mean, rng=np.random.default_rng(3))
    result = volref.fit(path["returns"], mean=mean)
    assert (abs(result.params - params) < 3.5 * result.std_errors()).all()
    np.testing.assert_allclose(result.params[1:], params[1:], rtol=0.15)


@each("mean", MEANS[2:])
def test_with_its_extra_terms_at_zero_each_is_the_constant_mean(mean):
    constant = volref.fit(RETURNS)
    params = {**dict.fromkeys(mean.names, 0.0), **constant.params}
    assert volref.loglikelihood(RETURNS, params, mean=mean) == pytest.approx(constant.loglik)


def test_regression_and_in_mean_agree_with_arch():
    ours = volref.fit(RETURNS, mean=Regression(INDEX), presample="backcast")
    theirs = arch_model(RETURNS, x=INDEX.to_frame(), mean="LS")
    assert ours.loglik == pytest.approx(theirs.fix(ours.params.to_numpy()).loglikelihood)
    np.testing.assert_allclose(ours.params, theirs.fit(disp="off").params, atol=1e-3)
    for form, their_form in [("volatility", "vol"), ("variance", "var")]:
        ours = volref.fit(RETURNS, mean=InMean(form), presample="backcast")
        theirs = ARCHInMean(RETURNS, volatility=TheirGARCH(), form=their_form).fit(disp="off")
        assert (abs(ours.params - theirs.params.to_numpy()) < 0.05 * ours.std_errors()).all()


def test_arma_agrees_with_arch_and_statsmodels():
    ours = volref.fit(INDEX, mean=ARMA(ar=1))
    mu, ar, *rest = ours.params
    theirs = arch_model(INDEX, mean="AR", lags=1).fix([mu * (1 - ar), ar, *rest])
    np.testing.assert_allclose(ours.resid[1:], theirs.resid[1:])
    ahead, their_ahead = ours.forecast(5), theirs.forecast(horizon=5)
    np.testing.assert_allclose(ahead.mean, their_ahead.mean.iloc[-1])
    np.testing.assert_allclose(ahead.variance, their_ahead.residual_variance.iloc[-1])

    flat = volref.fix(
        INDEX, [0.1, 0.6, -0.3, 2.0], volref.ConstantVariance(), mean=ARMA(ar=1, ma=1)
    )
    exact = sm.tsa.ARIMA(INDEX.to_numpy(), order=(1, 0, 1)).filter([0.1, 0.6, -0.3, 2.0])
    np.testing.assert_allclose(flat.resid[50:], exact.resid[50:], atol=1e-8)
    np.testing.assert_allclose(flat.forecast(5).mean, exact.forecast(5), atol=1e-8)
    totals = 2.0 * np.cumsum(np.cumsum(arma2ma([1, -0.6], [1, -0.3], 5)) ** 2)
    np.testing.assert_allclose(flat.forecast(5).cumulative_variance, totals)
    drawn = flat.forecast(5, "simulation", rng=np.random.default_rng(0))
    np.testing.assert_allclose(drawn.cumulative_variance, totals, rtol=0.05)


def test_least_squares_agrees_with_statsmodels():
    ours, theirs = volref.ols(RETURNS, INDEX), sm.OLS(RETURNS, sm.add_constant(INDEX))
    np.testing.assert_allclose(ours.params, theirs.fit().params)
    assert ours.r_squared == pytest.approx(theirs.fit().rsquared)
    np.testing.assert_allclose(ours.std_errors("classical"), theirs.fit().bse)
    np.testing.assert_allclose(ours.std_errors(), theirs.fit(cov_type="HC0").bse)
    newey_west = theirs.fit(cov_type="HAC", cov_kwds={"maxlags": 7})
    np.testing.assert_allclose(ours.std_errors("newey-west"), newey_west.bse)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: volref.fit(RETURNS[1:], mean=Regression(INDEX[:-1])), "different dates"),
        (
            lambda: volref.fit(RETURNS[1:], mean=Regression(INDEX)),
            "1499 values but regressors has 1500",
        ),
        (lambda: Regression(INDEX.shift()), "regressor sp500 has 1 missing"),
        (lambda: Regression(pd.DataFrame({"a": INDEX, "b": 2 * INDEX})), "combination"),
        (lambda: volref.fit(RETURNS, mean=Regression(INDEX)).forecast(2).mean, "give regressors"),
        (lambda: volref.fit(RETURNS, mean=InMean()).forecast(2).mean, "simulation"),
        (lambda: volref.fit(RETURNS).forecast(2).quantiles(0.5), "no paths"),
        (lambda: volref.fit(RETURNS).forecast(2, "bootstrap"), "rng must be"),
        (lambda: InMean("sd"), "form must be"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
