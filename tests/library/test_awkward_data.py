"""Inputs on which other GARCH software has failed its users."""

import warnings

import numpy as np
import pandas as pd
import pytest

import volref
from volref.numerics import optimiser

RETURNS = volref.log_returns(volref.datasets.stocks()["JPM"])["2015":"2018"]
MODELS = {
    "GARCH": {},
    "GJR-t": {"variance": volref.GJR(), "dist": volref.StudentT()},
    "EGARCH": {"variance": volref.EGARCH()},
    "EGARCH-t": {"variance": volref.EGARCH(), "dist": volref.StudentT()},
}
every_model = pytest.mark.parametrize("model", MODELS.values(), ids=list(MODELS))


def notes(result):
    return " ".join(result.notes)


@every_model
@pytest.mark.parametrize("scale", [1e-4, 1e-3, 0.01, 0.37, 100, 1e4])
def test_the_fit_is_the_same_in_any_units(model, scale):
    base, scaled = volref.fit(RETURNS, **model), volref.fit(scale * RETURNS, **model)
    assert scaled.converged
    assert scaled.loglik + len(RETURNS) * np.log(scale) == pytest.approx(base.loglik, abs=1e-7)
    np.testing.assert_allclose(scaled.variance, scale**2 * base.variance, rtol=1e-6)
    np.testing.assert_allclose(scaled.params[2:], base.params[2:], rtol=1e-6)
    np.testing.assert_allclose(scaled.std_errors()[2:], base.std_errors()[2:], rtol=1e-4)
    assert scaled.params["mu"] == pytest.approx(scale * base.params["mu"], rel=1e-6)
    np.testing.assert_allclose(
        scaled.forecast(5).variance, scale**2 * base.forecast(5).variance, 1e-6
    )
    # The reported parameters, not only the inner ones, are right for the new units.
    assert volref.loglikelihood(scale * RETURNS, scaled.params, **model) == pytest.approx(
        scaled.loglik
    )


def test_persistence_at_one_is_noted_and_has_no_half_life():
    growing = np.random.default_rng(0).normal(size=2000) * np.exp(np.linspace(0, 4, 2000))
    result = volref.fit(growing)
    assert result.converged
    assert "upper bound of one" in notes(result)
    assert result.half_life == result.long_run_variance == np.inf
    assert (result.intervals().loc[["half_life", "long_run_variance"], "upper"] == np.inf).all()


def test_forty_observations_are_called_short():
    assert "sample is short (40" in notes(volref.fit(RETURNS[:40]))


def test_without_an_arch_effect_beta_is_said_to_be_unidentified():
    results = [volref.fit(x) for x in np.random.default_rng(1).normal(size=(40, 800))]
    assert all(result.converged for result in results)
    assert sum("beta is not identified" in notes(result) for result in results) >= 36
    at_zero = [result for result in results if result.params["alpha1"] == 0]
    assert at_zero
    for result in at_zero:
        assert "beta is not identified" in notes(result)
        assert result.std_errors()[["alpha1", "beta1"]].isna().all()
        assert result.std_errors()["mu"] == pytest.approx(800**-0.5, rel=0.15)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (np.full(300, 0.1), "constant"),
        (np.zeros(300), "constant"),
        (RETURNS.shift(), "missing or infinite.*2015-01-02"),
        (RETURNS.astype("Float64").shift(), "missing or infinite"),
        (np.r_[RETURNS, np.inf], "position 1006"),
        (np.ma.masked_less(RETURNS.to_numpy(), -5), "missing"),
        (RETURNS[::-1], "ascending"),
        (RETURNS[:5], "5 values"),
        ([], "0 values"),
        (np.ones((300, 2)), "single column"),
        (["1.5%"] * 300, "numbers"),
        (RETURNS.index, "real numbers"),
        (RETURNS * 1j, "real numbers"),
        (RETURNS * 1e200, "Are they returns"),
        (None, "returns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_data_gets_an_error_that_names_the_cause(data, cause):
    with pytest.raises(ValueError, match=cause):
        volref.fit(data)


def test_a_class_in_place_of_a_model_gets_the_cure():
    with pytest.raises(ValueError, match="with the parentheses"):
        volref.fit(RETURNS, volref.GARCH)


@every_model
@pytest.mark.filterwarnings("ignore::volref.ConvergenceWarning")
def test_prices_in_place_of_returns_are_noted(model):
    assert "log_returns" in notes(volref.fit(volref.datasets.sp500()[-1500:], **model))


@every_model
def test_a_peg_gets_a_finite_fit_or_a_stated_failure(model):
    rng = np.random.default_rng(2)
    pegged = 0.05 * rng.standard_t(3, 3000) * (np.arange(3000) % 900 > 269)
    pegged[1400] = 40.0
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        result = volref.fit(pegged, **model)
        summary = str(result.summary())
    assert np.isfinite([result.loglik, *result.params]).all()
    assert "36% of the returns are exactly zero" in summary
    assert "standard deviations from the mean" in summary
    assert ("did not converge" in summary) == (not result.converged)
    assert [w.category for w in warned] == [volref.ConvergenceWarning] * (not result.converged)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(optimiser, "MAX_STEPS", 1)
    with pytest.warns(volref.ConvergenceWarning):
        result = volref.fit(RETURNS)
    assert not result.converged
    assert "did not converge" in notes(result)


def test_an_egarch_peak_on_a_corner_is_found_and_has_standard_errors():
    returns = volref.log_returns(volref.datasets.stocks()["KO"]).to_numpy()
    results = [volref.fit(returns[at : at + 2000], volref.EGARCH()) for at in range(0, 6000, 200)]
    cornered = [result for result in results if result.resid.abs().min() < 1e-7]
    assert cornered
    for result in cornered:
        assert result.converged
        assert result.std_errors("hessian")["mu"] == pytest.approx(
            result.std_errors("opg")["mu"], 0.3
        )
        for step in (-1e-4, 1e-4):
            moved = result.params + np.eye(5)[0] * step
            assert volref.loglikelihood(result.returns, moved, volref.EGARCH()) < result.loglik


def test_lists_integers_series_and_frames_give_one_fit():
    points = (100 * RETURNS).round().astype(int)
    expected = volref.fit(points.to_numpy(dtype=float)).params
    for data in (points, points.tolist(), points.to_numpy(), points.to_frame(), tuple(points)):
        pd.testing.assert_series_equal(volref.fit(data).params, expected)
    assert volref.fit(points.to_frame()).variance.index.equals(RETURNS.index)


def test_a_result_cannot_be_changed_through_what_it_returns():
    data = RETURNS.to_numpy().copy()
    result = volref.fit(data)
    before = result.variance.copy(), result.params.copy()
    data[:] = 0
    params = result.params
    params["mu"] = 9
    pd.testing.assert_series_equal(result.variance, before[0])
    pd.testing.assert_series_equal(result.params, before[1])
