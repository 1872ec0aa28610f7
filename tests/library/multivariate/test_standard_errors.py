"""Standard errors, against refits, the univariate sandwich, and coverage in simulation."""

import pickle
import runpy
from pathlib import Path

import numpy as np
import pytest

import volref
from volref import multivariate as mv
from volref.multivariate.likelihood import Targeted
from volref.multivariate.panels import outer
from volref.numerics.derivatives import jacobian

COVERAGE = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks/multivariate_coverage.py"))
MODELS = COVERAGE["MODELS"]
RETURNS = volref.datasets.stocks().apply(volref.log_returns).loc["2003":"2010", ["JPM", "XOM"]]


@pytest.mark.parametrize("normalise", [False, True])
def test_the_gradient_by_the_data_is_the_numerical_one(normalise):
    eps, level = RETURNS.to_numpy()[:30], RETURNS.cov().to_numpy()

    def trial(eps, level):
        return Targeted(np.array([0.1, 0.8]), eps, level, outer(eps[:-1]) - level, normalise)

    by_eps, by_target = trial(eps, level).data_gradient()
    expected = jacobian(lambda x: trial(x.reshape(-1, 2), level).value, eps.ravel(), 1e-6)
    np.testing.assert_allclose(by_eps.ravel(), expected, atol=1e-6)
    expected = jacobian(
        lambda x: trial(eps, x[[[0, 1], [1, 2]],]).value, level[[0, 0, 1], [0, 1, 1]]
    )
    np.testing.assert_allclose(by_target[[0, 0, 1], [0, 1, 1]] * [1, 2, 1], expected, atol=1e-5)


@pytest.mark.parametrize("process", [volref.GARCH(), volref.GJR(), volref.EGARCH()], ids=repr)
def test_the_first_step_has_the_errors_of_each_assets_own_fit(process):
    errors, alone = mv.fit_dcc(RETURNS, process).std_errors(), volref.fit(RETURNS["XOM"], process)
    np.testing.assert_allclose(errors.filter(regex=r"\[XOM\]"), alone.std_errors(), rtol=1e-5)
    assert (errors[["a", "b", "correlation[XOM, JPM]"]] > 0).all()


def test_a_constant_correlation_has_its_textbook_error():
    truth, fit = MODELS["ccc"]
    result = fit(truth.simulate(20_000, rng=np.random.default_rng(1)).returns)
    expected = (1 - 0.5**2) / np.sqrt(20_000)
    assert result.std_errors()["correlation[1, 0]"] == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("name", MODELS)
def test_estimates_lie_near_the_truth_and_errors_follow_the_units(name):
    truth, fit = MODELS[name]
    returns = truth.simulate(3000, rng=np.random.default_rng(2)).returns
    result, scaled = fit(returns), fit(returns * [0.01, 100])
    errors = result.std_errors()
    assert result.converged and ((result.params - truth.params).abs() < 3 * errors).all()
    np.testing.assert_allclose(scaled.params / scaled.std_errors(), result.params / errors, 1e-3)
    np.testing.assert_allclose(np.diag(result.cov_params()), errors**2)
    np.testing.assert_allclose(result.conf_int()["upper"], result.params + 1.959964 * errors)
    assert pickle.loads(pickle.dumps(result)).cov_params().equals(result.cov_params())


def test_an_estimate_on_a_bound_has_no_error_and_the_rest_keep_theirs():
    truth, fit = MODELS["dcc"]
    returns = truth.simulate(2000, rng=np.random.default_rng(3)).returns
    # Large and small days alternate, so this asset's alpha would be negative if it could.
    returns[2] = np.random.default_rng(4).normal(size=2000) * np.tile([1, 3], 1000)
    errors = fit(returns).std_errors()
    assert errors.index[errors.isna()].tolist() == ["alpha1[2]", "beta1[2]"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["dcc", "scalar", "diagonal"])
def test_intervals_cover_the_truth_when_the_innovations_are_not_normal(name):
    table = COVERAGE["study"](name, 100, nu=8)
    assert table["coverage"].min() >= 0.85 and 0.91 < table["coverage"].mean() < 0.98
