"""Likelihoods and fits against ``arch``, and derivatives against differences."""

import numpy as np
import pytest
from arch import arch_model

import volref
from volref.mle.likelihood import Likelihood
from volref.model import Model
from volref.numerics.derivatives import jacobian

RETURNS = volref.log_returns(volref.datasets.sp500_ohlc()["close"])
PROCESSES = [
    (volref.ConstantVariance(), {"vol": "Constant"}),
    (volref.ARCH(lags=3), {"vol": "ARCH", "p": 3}),
    (volref.GARCH(), {}),
    (volref.GARCH(arch_lags=2, garch_lags=2), {"p": 2, "q": 2}),
    (volref.GJR(), {"o": 1}),
    (volref.EGARCH(), {"vol": "EGARCH", "o": 1}),
    (volref.EGARCH(asymmetric=False), {"vol": "EGARCH"}),
    (volref.EGARCH(arch_lags=2, garch_lags=2), {"vol": "EGARCH", "p": 2, "o": 2, "q": 2}),
]
every_process = pytest.mark.parametrize(
    ("process", "options"), PROCESSES, ids=[process.label for process, _ in PROCESSES]
)
DISTS = {"normal": volref.Normal(), "t": volref.StudentT()}
MEANS = {"Constant": volref.ConstantMean(), "Zero": volref.ZeroMean()}


@every_process
@pytest.mark.parametrize("dist", DISTS)
@pytest.mark.parametrize("mean", MEANS)
def test_under_its_presample_rule_the_likelihood_is_that_of_arch(process, options, dist, mean):
    parts = {"mean": MEANS[mean], "dist": DISTS[dist], "presample": "backcast"}
    ours = volref.fit(RETURNS, process, **parts)
    theirs = arch_model(RETURNS, mean=mean, dist=dist, **options)
    assert ours.converged
    reached = theirs.fit(disp="off", show_warning=False)

    # arch centres |z| on the normal's mean whatever the distribution, and omega takes up the gap.
    # Its first days have no news term to do so, which is all that is then left between the two.
    params, recentred = ours.params, isinstance(process, volref.EGARCH) and dist == "t"
    if recentred:
        gap = np.sqrt(2 / np.pi) - ours.dist.abs_mean()
        params["omega"] += gap * params.filter(like="alpha").sum()
    fixed, skip = theirs.fix(params.to_numpy()), 1000 * recentred
    np.testing.assert_allclose(ours.variance[skip:], fixed.conditional_volatility[skip:] ** 2, 1e-7)
    if not recentred:
        assert ours.loglik == pytest.approx(fixed.loglikelihood, abs=1e-7)
        assert ours.loglik > reached.loglikelihood - 1e-6
        assert (ours.aic, ours.bic) == pytest.approx((fixed.aic, fixed.bic))
        assert volref.loglikelihood(RETURNS, params, process, **parts) == pytest.approx(ours.loglik)


@pytest.mark.parametrize(("process", "options"), PROCESSES[1:5], ids=str)
def test_forecasts_agree_with_arch(process, options):
    ours = volref.fit(RETURNS, process, presample="backcast")
    theirs = arch_model(RETURNS, **options).fix(ours.params.to_numpy()).forecast(horizon=20)
    np.testing.assert_allclose(ours.forecast(horizon=20).variance, theirs.variance.iloc[-1])


def test_robust_errors_agree_with_arch():
    ours = volref.fit(RETURNS, dist=volref.StudentT(), presample="backcast")
    theirs = arch_model(RETURNS, dist="t").fit(disp="off", starting_values=ours.params.to_numpy())
    np.testing.assert_allclose(ours.std_errors(), theirs.std_err, rtol=0.01)


@pytest.mark.parametrize("dist", DISTS)
def test_egarch_step_one_is_the_next_value_of_the_filter(dist):
    result = volref.fit(RETURNS, volref.EGARCH(), dist=DISTS[dist])
    following = volref.EGARCH().filter(result.params, [*result.resid, 0.0])[-1]
    forecast = result.forecast(horizon=3000).variance
    assert forecast[1] == pytest.approx(following)
    assert forecast[3000] == pytest.approx(result.long_run_variance)


@every_process
@pytest.mark.parametrize("dist", DISTS)
@pytest.mark.parametrize("rule", ["sample", "unconditional", 1.7])
def test_the_scores_are_the_derivatives_of_each_days_term(process, options, dist, rule):
    model = Model(volref.ConstantMean(), process, DISTS[dist])
    likelihood = Likelihood(model, RETURNS.to_numpy()[:60], rule)
    theta = np.r_[0.03, process.starts()[0], model.dist.start()]
    theta[1] += 0.01
    numerical = jacobian(lambda theta: likelihood(theta).terms, theta)
    np.testing.assert_allclose(likelihood(theta).scores().T, numerical, rtol=1e-5, atol=1e-6)
    np.testing.assert_allclose(likelihood(theta).gradient, numerical.sum(axis=0), 1e-5, 1e-5)


@pytest.mark.parametrize("dist", DISTS)
def test_at_the_truth_the_information_is_the_covariance_of_the_scores(dist):
    model = Model(volref.ConstantMean(), volref.GARCH(), DISTS[dist])
    theta = np.r_[0.0, 0.1, 0.1, 0.8, model.dist.start()]
    path = volref.simulate(theta, 400_000, dist=model.dist, rng=np.random.default_rng(3))
    point = Likelihood(model, path["returns"].to_numpy(), "sample")(theta)
    outer = point.scores() @ point.scores().T
    units = np.sqrt(np.outer(outer.diagonal(), outer.diagonal()))
    np.testing.assert_allclose(point.information() / units, outer / units, atol=0.03)
