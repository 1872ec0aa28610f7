"""The skewed t and the GED, against ``arch``, SciPy, integrals and simulations."""

import numpy as np
import pytest
from arch import arch_model
from arch.univariate import GeneralizedError, SkewStudent
from scipy import integrate, stats

import volref
from volref import APARCH, EGARCH, GARCH, GED, GJR, TGARCH, SkewT
from volref.mle.likelihood import Likelihood
from volref.model import Model
from volref.numerics.derivatives import jacobian

pytestmark = pytest.mark.filterwarnings("error::volref.DataWarning")

RETURNS = volref.log_returns(volref.datasets.sp500_ohlc()["close"])[-2500:]
LEFT = SkewT(8.0, -0.5)
FIXED = [SkewT(3.5, 0.3), LEFT, GED(1.1), GED(1.6), GED(5.0)]
every_shape = pytest.mark.parametrize("dist", FIXED, ids=str)


def mean_of(dist, function, upper=np.inf):
    halves = [(-np.inf, min(upper, 0)), (0, max(upper, 0))]
    return sum(integrate.quad(lambda z: function(z) * dist.pdf(z), *ends)[0] for ends in halves)


@every_shape
def test_the_density_and_its_tail_are_those_of_arch(dist):
    theirs = SkewStudent() if isinstance(dist, SkewT) else GeneralizedError()
    shape, z, p = np.array(dist.shape), np.linspace(-3, 3, 13), np.array([1e-4, 0.01, 0.4, 0.95])
    np.testing.assert_allclose(dist.logpdf(z), theirs.loglikelihood(shape, z, np.ones(13), True))
    np.testing.assert_allclose(dist.cdf(z), theirs.cdf(z, shape), atol=1e-14)
    np.testing.assert_allclose(dist.ppf(p), theirs.ppf(p, shape))
    for level in (0.01, 0.4):
        q = theirs.ppf(level, shape)
        expected = (-2 * q - 0.1, -2 * theirs.partial_moment(1, q, shape) / level - 0.1)
        assert volref.risk.parametric(0.1, 4.0, level, dist) == pytest.approx(expected)


@every_shape
def test_moments_are_their_integrals(dist):
    assert (mean_of(dist, float), mean_of(dist, np.square)) == pytest.approx((0, 1), abs=1e-6)
    for power in (0.6, 1.0, 1.4, 2.0, 2.5):
        total, falls = (mean_of(dist, lambda z, p=power: abs(z) ** p, end) for end in (np.inf, 0))
        assert dist.abs_moment(power) == pytest.approx(total, rel=1e-5)
        assert dist.fall_share(power) == pytest.approx(falls / total, rel=1e-5)
    assert stats.kstest(dist.sample(5000, np.random.default_rng(0)), dist.cdf).pvalue > 0.01


def test_special_cases():
    z = np.linspace(-6, 6, 9)
    np.testing.assert_allclose(SkewT(5, 0).pdf(z), volref.StudentT(5).pdf(z))
    np.testing.assert_allclose(GED(1).pdf(z), stats.laplace(scale=np.sqrt(0.5)).pdf(z))
    params = [0.02, 0.3, -0.15, 0.9]
    np.testing.assert_allclose(
        EGARCH().forecast(params, 2.0, 50, GED(2)), EGARCH().forecast(params, 2.0, 50)
    )


@pytest.mark.parametrize(("dist", "name"), [(SkewT(), "skewt"), (GED(), "ged")], ids=str)
@pytest.mark.parametrize("process", [GARCH(), GJR()], ids=str)
def test_fits_agree_with_arch(dist, name, process):
    ours = volref.fit(RETURNS, process, dist=dist, presample="backcast")
    theirs = arch_model(RETURNS, o=int(process == GJR()), dist=name)
    reached = theirs.fit(disp="off")
    assert ours.converged
    assert ours.loglik == pytest.approx(theirs.fix(ours.values).loglikelihood, abs=1e-7)
    assert ours.loglik > reached.loglikelihood - 1e-6
    np.testing.assert_allclose(ours.params, reached.params, rtol=2e-3, atol=2e-4)
    if process == GARCH():
        np.testing.assert_allclose(ours.std_errors()[1:], reached.std_err[1:], rtol=0.02)


@pytest.mark.parametrize("dist", [SkewT(6.0, -0.3), GED(1.4)], ids=str)
@pytest.mark.parametrize("process", [GJR(), EGARCH(), TGARCH(), APARCH()], ids=str)
@pytest.mark.parametrize("rule", ["sample", "unconditional", 1.7])
def test_the_scores_are_the_derivatives_of_each_days_term(dist, process, rule):
    likelihood = Likelihood(Model(volref.ARMA(), process, type(dist)()), RETURNS.values[:60], rule)
    theta = np.r_[0.03, 0.1, process.starts()[3], dist.shape]
    numerical = jacobian(lambda theta: likelihood(theta).terms, theta, step=1e-6)
    np.testing.assert_allclose(likelihood(theta).scores().T, numerical, rtol=1e-5, atol=1e-6)
    np.testing.assert_allclose(likelihood(theta).gradient, numerical.sum(axis=0), 1e-5, 1e-5)


@pytest.mark.parametrize("dist", [LEFT, GED(1.5)], ids=str)
def test_the_truth_is_recovered_and_its_information_is_the_covariance_of_the_scores(dist):
    model = Model(volref.ConstantMean(), GJR(), type(dist)())
    truth = np.r_[0.05, 0.1, 0.04, 0.1, 0.8, dist.shape]
    path = volref.simulate(truth, 100_000, GJR(), dist=model.dist, rng=np.random.default_rng(3))
    point = Likelihood(model, path["returns"].to_numpy(), "sample")(truth)
    outer = point.scores() @ point.scores().T
    units = np.sqrt(np.outer(outer.diagonal(), outer.diagonal()))
    np.testing.assert_allclose(point.information() / units, outer / units, atol=0.06)
    result = volref.fit(path["returns"][:10_000], GJR(), dist=model.dist)
    assert (abs(result.params - truth) < 3.5 * result.std_errors()).all()


@pytest.mark.parametrize(
    ("process", "params", "dist"),
    [
        (GJR(), [0.1, 0.0, 0.15, 0.75], LEFT),
        (TGARCH(), [0.1, 0.02, 0.15, 0.8], LEFT),
        (APARCH(), [0.1, 0.06, 0.7, 0.75, 1.6], LEFT),
        (EGARCH(), [0.02, 0.25, -0.1, 0.85], GED(1.3)),
    ],
    ids=str,
)
def test_forecasts_and_the_long_run_variance_are_those_of_simulations(process, params, dist):
    rng = np.random.default_rng(1)
    long = process.simulate(params, dist.sample(1_000_000, rng), dist=dist).variance
    assert process.long_run_variance(params, dist) == pytest.approx(long.mean(), rel=0.01)
    result = volref.fix([0.5, -3.0], [0.0, *params], process, dist=dist)
    paths = result.forecast(8, "simulation", paths=4000, rng=rng).variance_paths
    assert (
        abs(paths.mean(axis=0) - result.forecast(8).variance) < 4 * stats.sem(paths) + 1e-9
    ).all()


def test_gjrs_persistence_counts_the_variance_that_comes_from_falls():
    params = {"omega": 0.1, "alpha1": 0.02, "gamma1": 0.2, "beta1": 0.86, "nu": 8, "skew": -0.5}
    expected = 0.88 + 0.2 * mean_of(LEFT, np.square, upper=0)
    assert expected > 1
    assert GJR().persistence(params) == pytest.approx(expected)
    assert GJR().long_run_variance(params) == np.inf
    assert not GJR().is_valid(params)


def test_egarchs_forecast_over_skewed_residuals_keeps_their_signs():
    params, rng = [0.0, 0.0, 0.1, -0.25, 0.9], np.random.default_rng(2)
    path = volref.simulate(params, 100_000, EGARCH(), dist=SkewT(30, -0.8), rng=rng)
    result = volref.fix(path["returns"], params, EGARCH(), dist=SkewT(30, -0.8))
    assert result.long_run_variance == pytest.approx(path["variance"].mean(), rel=0.02)


@pytest.mark.slow
def test_under_the_ged_no_tiny_residual_decides_the_standard_error_of_the_mean():
    rng, truth = np.random.default_rng(4), [0.05, 1.0, 1.15]
    samples = 0.05 + GED(1.15).sample((150, 500), rng)
    fits = [volref.fit(r, volref.ConstantVariance(), dist=GED(), start=truth) for r in samples]
    errors = np.array([fit.std_errors()["mu"] for fit in fits])
    assert errors.mean() == pytest.approx(np.std([fit.values[0] for fit in fits]), rel=0.15)
    assert errors.min() > 0.7 * errors.mean()


def test_returns_of_exactly_zero_do_no_harm():
    rounded = RETURNS.round(1)
    assert volref.fit(rounded, mean=volref.ZeroMean(), dist=GED()).std_errors().notna().all()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: SkewT(nu=5), "both nu and skew"),
        (lambda: SkewT(2, 0), "exceeds 2"),
        (lambda: SkewT(5, 1), "skew must be"),
        (lambda: GED(0), "power must be"),
        (lambda: volref.risk.parametric(0, 1, dist=SkewT()), r"SkewT\(nu="),
        (lambda: GED().ppf(0.1), r"GED\(power="),
        (lambda: EGARCH().forecast([0, 0.1, 0, 0.9], 1, 2, LEFT), "infinite"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
