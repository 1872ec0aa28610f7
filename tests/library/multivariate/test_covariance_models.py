"""CCC, DCC and BEKK, against plain loops, SciPy and known truths."""

from functools import cache, partial

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import volref
from volref import multivariate as mv
from volref.multivariate.bekk import Diagonal
from volref.multivariate.dvech import Vech
from volref.multivariate.full_bekk import Full
from volref.multivariate.likelihood import Targeted
from volref.multivariate.panels import outer
from volref.numerics.derivatives import jacobian

STOCKS = volref.datasets.stocks().apply(volref.log_returns)
RETURNS = STOCKS.loc["2005":"2010", ["JPM", "KO", "XOM"]]
PAST, LATER = RETURNS[:1200], RETURNS[1200:]
FITS = {
    "ccc": mv.fit_ccc,
    "dcc": mv.fit_dcc,
    "scalar": mv.fit_bekk,
    "diagonal": partial(mv.fit_bekk, kind="diagonal"),
    "full": partial(mv.fit_bekk, kind="full"),
    "vech": mv.fit_diagonal_vech,
}
LEVEL = np.array([[1.0, 0.5, -0.2], [0.5, 1.0, 0.1], [-0.2, 0.1, 1.0]])
MARGINS = [[0.05, 0.05, 0.1, 0.85], [0.0, 0.1, 0.05, 0.9], [-0.1, 0.2, 0.15, 0.7]]
MU = [0.1, 0.0, -0.1]
TRUTHS = {
    "ccc": mv.DCC(MARGINS, LEVEL),
    "dcc": mv.DCC(MARGINS, LEVEL, 0.05, 0.9),
    "scalar": mv.BEKK(MU, 0.1 * LEVEL, 0.06, 0.9),
    "diagonal": mv.BEKK(MU, 0.1 * LEVEL, [0.04, 0.08, 0.12], [0.93, 0.87, 0.8]),
    "full": mv.FullBEKK(
        MU,
        0.1 * LEVEL,
        [[0.3, 0, 0], [0.1, 0.25, 0], [0, -0.1, 0.3]],
        [[0.9, 0.03, 0], [-0.05, 0.92, 0], [0, 0, 0.88]],
    ),
    "vech": mv.DiagonalVECH(MU, 0.1 * LEVEL, 0.06 + 0.03 * np.eye(3), 0.84 + 0.02 * np.eye(3)),
}
every_model = pytest.mark.parametrize("name", FITS)


@cache
def fitted(name):
    return FITS[name](PAST)


def cube(frame):
    return frame.to_numpy().reshape(-1, frame.shape[1], frame.shape[1])


def by_hand(model, returns, first):
    """The textbook equations, with a matrix for each day and one for the day after."""
    path = [first]
    if isinstance(model, mv.BEKK):
        a, b = (np.diag(np.sqrt(x) * np.ones(3)) for x in (model.a, model.b))
        for e in returns.to_numpy() - model.mu:
            path.append(model.constant + a @ np.outer(e, e) @ a.T + b @ path[-1] @ b.T)
        return np.array(path)
    if not isinstance(model, mv.DCC):
        for e in returns.to_numpy() - model.mu:
            if isinstance(model, mv.FullBEKK):
                moving = model.A @ np.outer(e, e) @ model.A.T + model.B @ path[-1] @ model.B.T
            else:
                moving = model.a * np.outer(e, e) + model.b * path[-1]
            path.append(model.constant + moving)
        return np.array(path)
    mu, omega, alpha, beta = model.margins.to_numpy().T
    variance, q = first.diagonal(), model.target
    for e in returns.to_numpy() - mu:
        z = e / np.sqrt(variance)
        q = (1 - model.a - model.b) * model.target + model.a * np.outer(z, z) + model.b * q
        variance = omega + alpha * e**2 + beta * variance
        scale = np.diag(np.sqrt(variance / q.diagonal()))
        path.append(scale @ q @ scale)
    return np.array(path)


@every_model
def test_a_fit_and_its_continuation_follow_the_textbook_equations(name):
    result = fitted(name)
    carried = result.filter(LATER)
    found = np.concatenate(
        [cube(x) for x in (result.covariance, carried.covariance, carried.forecast())]
    )
    assert result.converged
    np.testing.assert_allclose(found, by_hand(result.model, RETURNS, found[0]), rtol=1e-9)
    assert carried.covariance.index.unique(0).equals(LATER.index)
    assert np.linalg.eigvalsh(found).min() > 0


@every_model
def test_the_likelihood_is_scipys(name):
    result = fitted(name).filter(LATER)
    pairs = zip(LATER.to_numpy(), cube(result.covariance), strict=True)
    expected = sum(stats.multivariate_normal.logpdf(r, result.model.means, h) for r, h in pairs)
    assert result.loglik == pytest.approx(expected, rel=1e-12)
    assert mv.loglikelihood(LATER - result.model.means, result.covariance) == pytest.approx(
        expected
    )


def test_fits_start_as_documented():
    margins = [volref.fit(PAST[asset], presample="backcast") for asset in PAST]
    z = pd.concat([one.std_resid for one in margins], axis=1)
    result = mv.fit_dcc(PAST, presample="backcast")
    np.testing.assert_allclose(result.std_resid, z, rtol=1e-9)
    np.testing.assert_allclose(result.model.target, z.cov())
    np.testing.assert_allclose(cube(result.correlation)[0], z.corr())
    np.testing.assert_allclose(
        cube(mv.fit_ccc(PAST, presample="backcast").correlation)[-1], z.corr()
    )
    for name in ("scalar", "diagonal"):
        np.testing.assert_allclose(cube(fitted(name).covariance)[0], PAST.cov(ddof=0))


def test_the_second_step_finds_what_a_simplex_finds():
    result = fitted("dcc")
    z = result.std_resid.to_numpy()

    def loss(theta):
        if min(theta) < 0 or sum(theta) >= 1:
            return np.inf
        return -mv.loglikelihood(z, mv.dcc_correlations(z, *theta, np.cov(z.T)))

    found = optimize.minimize(loss, [0.05, 0.85], method="Nelder-Mead", tol=1e-7)
    np.testing.assert_allclose([result.model.a, result.model.b], found.x, atol=1e-6)


def test_scores_are_the_derivatives_of_the_likelihood():
    eps = PAST.to_numpy()[:200]
    level, products = np.cov(eps.T), outer(eps[:-1])
    theta = np.array([0.03, 0.06, 0.1, 0.9, 0.85, 0.8, 0.3, 0.1, 0.2, -0.1, 0.05, 0.4])
    for trial in [
        Targeted(np.array([0.06, 0.85]), eps, level, products - level, False),
        Targeted(np.array([0.06, 0.85]), eps, level, products - level, True),
        Diagonal(theta, eps, products, level),
        Full(theta, eps, products, level).at([TRUTHS["full"].A, TRUTHS["full"].B], 0.1 * level),
        Vech(theta, eps, products, level).at([0.07, 0.05] * 3 + [0.85] * 6, 0.1 * level),
    ]:
        expected = jacobian(lambda x, at=trial: at.likelihood(x).value, trial.theta, 1e-6)
        np.testing.assert_allclose(trial.gradient, expected, rtol=1e-5)
        np.testing.assert_allclose(trial.scores.sum(axis=0), expected, rtol=1e-5)


@every_model
def test_no_matrix_sees_its_own_day_or_a_later_one(name):
    changed = LATER.copy()
    changed.iloc[100:] *= 3
    # The full BEKK of these years is not stationary, so it has no long-run level to start from.
    for source in (fitted(name), TRUTHS[name] if name == "full" else fitted(name).model):
        before, after = (cube(source.filter(x).covariance) for x in (LATER, changed))
        assert np.array_equal(before[:101], after[:101])
        assert not np.allclose(before[101], after[101])


def test_a_rolling_study_uses_only_the_window_before_each_block():
    changed = RETURNS.copy()
    changed.iloc[1300:] *= 3
    before, after = (
        mv.rolling_covariance(x, window=1200, refit_every=100) for x in (RETURNS, changed)
    )
    assert before.index.unique("target").equals(LATER.index)
    assert np.array_equal(cube(before)[:101], cube(after)[:101])
    np.testing.assert_allclose(cube(before)[100], mv.fit_dcc(RETURNS[100:1300]).forecast())


@pytest.mark.parametrize("name", ["ccc", "dcc", "scalar", "diagonal"])
def test_each_asset_may_have_its_own_units(name):
    units = np.array([0.01, 1.0, 1e4])
    scaled = FITS[name](PAST * units)
    expected = cube(fitted(name).covariance) * np.outer(units, units)
    np.testing.assert_allclose(cube(scaled.covariance), expected, rtol=1e-4)


@every_model
def test_simulated_returns_have_the_matrices_that_the_filter_gives(name):
    truth, rng = TRUTHS[name], np.random.default_rng(1)
    returns, covariance = truth.simulate(20_000, rng=rng, burn=0)
    np.testing.assert_allclose(truth.filter(returns).covariance, covariance, atol=1e-9)
    shocks = returns.to_numpy() - truth.means
    white = np.linalg.solve(np.linalg.cholesky(cube(covariance)), shocks[..., None])[..., 0]
    np.testing.assert_allclose(white.T @ white / len(white), np.eye(3), atol=0.04)
    future = fitted(name).simulate(5, rng=rng)
    np.testing.assert_allclose(future.covariance, fitted(name).filter(future.returns).covariance)


@pytest.mark.parametrize("name", ["ccc", "dcc", "scalar", "diagonal"])
def test_known_parameters_are_recovered(name):
    truth = TRUTHS[name]
    result = FITS[name](truth.simulate(20_000, rng=np.random.default_rng(2)).returns)
    assert result.converged and not result.notes
    np.testing.assert_allclose(result.model.a, truth.a, atol=0.012)
    np.testing.assert_allclose(result.model.b, truth.b, atol=0.025)
    if isinstance(truth, mv.DCC):
        np.testing.assert_allclose(result.model.margins, truth.margins, atol=0.05)
        np.testing.assert_allclose(result.model.target, LEVEL, atol=0.05)
    else:
        np.testing.assert_allclose(result.model.constant, truth.constant, atol=0.025)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["dcc", "scalar", "diagonal"])
def test_estimates_centre_on_the_truth(name):
    truth, rng = TRUTHS[name], np.random.default_rng(3)
    results = [FITS[name](truth.simulate(4000, rng=rng).returns) for _ in range(50)]
    assert all(result.converged for result in results)
    errors = np.array([[r.model.a - truth.a, r.model.b - truth.b] for r in results])
    assert (np.abs(errors.mean(axis=0)) < 0.75 * errors.std(axis=0)).all()


@every_model
def test_forecasts_are_near_the_mean_of_simulated_futures(name):
    truth, rng = TRUTHS[name], np.random.default_rng(4)
    storm = truth.filter(np.array([[6.0, -5.0, 5.0], [-6.0, 6.0, -5.0]]))
    forecast = cube(storm.forecast(15))
    futures = np.mean([cube(storm.simulate(15, rng=rng).covariance) for _ in range(400)], axis=0)
    sd = np.sqrt(np.einsum("tii->ti", forecast))
    np.testing.assert_allclose(forecast[0], futures[0])
    assert np.abs((forecast - futures) / outer(sd)).max() < 0.08
    assert np.abs((forecast - forecast[0]) / outer(sd)).max() > 0.25


def test_distant_forecasts_reach_the_long_run_level():
    scalar = cube(fitted("scalar").forecast(20_000))[-1]
    np.testing.assert_allclose(scalar, PAST.cov(ddof=0), rtol=1e-6)
    far = TRUTHS["dcc"].filter(PAST).forecast(1000).loc[1000]
    np.testing.assert_allclose(far, LEVEL * outer(np.sqrt([1, 2, 4 / 3])))


@pytest.mark.parametrize("process", [volref.GJR(), volref.EGARCH(), volref.APARCH()], ids=repr)
def test_any_process_with_one_lag_can_supply_the_variances(process):
    result, alone = mv.fit_dcc(PAST, process), volref.fit(PAST["KO"], process)
    np.testing.assert_allclose(result.variance["KO"], alone.variance)
    np.testing.assert_allclose(cube(result.forecast(5))[:, 1, 1], alone.forecast(5).variance)


def test_the_diagonal_fit_copes_with_a_singular_constant_in_any_order():
    returns = STOCKS[756:2756]
    forwards, backwards = (mv.fit_bekk(x, "diagonal") for x in (returns, returns.iloc[:, ::-1]))
    assert forwards.converged and backwards.converged
    assert np.linalg.eigvalsh(forwards.model.constant)[0] < 1e-5
    assert forwards.loglik == pytest.approx(backwards.loglik, abs=0.01)
    assert forwards.loglik > mv.fit_bekk(returns).loglik
    assert np.linalg.eigvalsh(cube(forwards.covariance)).min() > 0.01


def test_a_search_cut_short_is_reported(monkeypatch):
    monkeypatch.setattr("volref.numerics.optimiser.MAX_STEPS", 1)
    with pytest.warns(volref.ConvergenceWarning):
        result = mv.fit_bekk(PAST)
    assert not result.converged and "could not be verified" in repr(result)


def test_notes_tell_of_prices_and_of_an_a_of_zero():
    with pytest.warns(volref.DataWarning, match="Column .* prices"):
        result = mv.fit_bekk(volref.datasets.stocks()[["KO", "XOM"]][:500])
    assert "as prices do" in repr(result.notes)
    # Large and small days alternate, so a large shock foretells a small one.
    alternating = np.random.default_rng(5).normal(size=(1000, 2)) * np.tile([[1], [3]], (500, 1))
    result = mv.fit_bekk(alternating)
    assert result.converged and result.model.a == 0 and "not identified" in result.notes[0]
    assert result.std_errors().isna().tolist() == [False] * 5 + [True] * 2
    assert "standard error is missing" in repr(result)


def test_the_larger_models_fit_at_least_as_well_as_the_diagonal_bekk_that_they_nest():
    assert min(fitted("full").loglik, fitted("vech").loglik) > fitted("diagonal").loglik


@pytest.mark.slow
def test_a_full_bekk_of_independent_returns_is_doubted():
    notes = mv.fit_bekk(np.random.default_rng(5).normal(size=(300, 2)), "full").notes
    assert "little sign" in repr(notes) and "several local maxima" in repr(notes)
    assert "little sign" not in repr(fitted("full").notes)


def test_a_full_bekk_that_is_not_stationary_says_so():
    model = mv.FullBEKK([0, 0], np.eye(2), np.diag([0.3, 0.6]), np.diag([0.9, 0.9]))
    assert model.persistence == pytest.approx(0.36 + 0.81)
    assert "not stationary" in model.notes()[0]
    with pytest.raises(ValueError, match="no long-run covariance"):
        model.simulate(5, rng=np.random.default_rng(1))


def test_a_vech_never_hands_over_a_matrix_that_is_not_positive_definite():
    model = mv.DiagonalVECH([0, 0], np.eye(2), [[0.01, 0.3], [0.3, 0.01]], np.full((2, 2), 0.6))
    returns = pd.DataFrame([[0.1, -0.1], [9, 9], [0, 0]], pd.date_range("2020-01-01", periods=3))
    with pytest.raises(ValueError, match=r"2020-01-03 .* not positive definite"):
        model.filter(returns)
    for ahead in (
        lambda x: x.forecast(),
        lambda x: x.simulate(3, rng=np.random.default_rng(1)),
    ):
        with pytest.raises(ValueError, match="not positive definite"):
            ahead(model.filter(returns[:2]))


@every_model
@pytest.mark.parametrize(
    ("returns", "words"),
    [
        (PAST.assign(copy=PAST["KO"]), "KO, copy of returns are collinear"),
        (PAST.assign(mix=(PAST["JPM"] - 2 * PAST["XOM"]).round(4)), "JPM, XOM, mix of returns"),
        (PAST[["KO", "JPM", "KO"]], "duplicate columns called KO"),
        (PAST.assign(cash=0.0), "Column cash of returns is constant"),
        (PAST.assign(KO=PAST["KO"].shift()), "Column KO .* missing .* 2005-01-03"),
        (PAST[::-1], "ascending"),
        (PAST["KO"], "two or more assets"),
        (PAST.to_numpy().T, "Days go in rows"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_bad_returns_are_refused_with_the_cause(name, returns, words):
    with pytest.raises(ValueError, match=words):
        FITS[name](returns)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fitted("dcc").filter(RETURNS), "already seen"),
        (lambda: fitted("dcc").filter(LATER.iloc[:, ::-1]), "same order"),
        (lambda: fitted("dcc").forecast(0), "horizon"),
        (lambda: fitted("dcc").simulate(5, rng=1), "Generator"),
        (lambda: mv.fit_bekk(PAST, "triangular"), "kind"),
        (lambda: mv.fit_dcc(PAST, volref.GARCH(arch_lags=2)), "one lag"),
        (lambda: mv.fit_bekk(STOCKS, "full"), "164 parameters .* at most 5 assets"),
        (lambda: mv.fit_diagonal_vech(PAST[:80]), "5 days for each parameter"),
        (lambda: mv.FullBEKK(MU, LEVEL, 0.3, np.eye(3)), "A must be one 3 by 3"),
        (lambda: mv.DiagonalVECH(MU, LEVEL, np.eye(3), np.eye(3)), "below one"),
        (lambda: mv.fit_dcc(PAST, volref.FIGARCH()), "one lag"),
        (lambda: mv.DCC(MARGINS, LEVEL, 0.1, 0.9), "below one"),
        (lambda: mv.DCC(MARGINS, np.ones((3, 3))), "not positive definite"),
        (lambda: mv.DCC(MARGINS, np.eye(2)), "3 by 3"),
        (lambda: mv.DCC(np.ones((3, 3)), LEVEL), "mu, omega, alpha1, beta1"),
        (lambda: mv.DCC([[0, 0.1, 0.2, 0.8]] * 3, LEVEL).filter(PAST), "no long-run variance"),
        (lambda: mv.BEKK(MU, LEVEL, [0.1, 0.1], [0.8, 0.8]), "each of the 3 assets"),
        (lambda: mv.BEKK(MU, np.tril(LEVEL), 0.1, 0.8), "symmetric"),
        (lambda: mv.rolling_covariance(PAST, window=1200), "Shorten the window"),
        (lambda: mv.loglikelihood(PAST[:5], cube(LATER.cov())), "each day"),
        (lambda: mv.loglikelihood(RETURNS[1:1201], fitted("ccc").covariance), "Align"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_bad_arguments_are_refused_with_the_cause(call, words):
    with pytest.raises(ValueError, match=words):
        call()
