import itertools

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy import integrate, stats

import volref
from volref import backtests, risk

RETURNS = volref.log_returns(volref.datasets.sp500())["2018-06":"2020-04"]
MODEL = {"variance": volref.GJR(), "dist": volref.StudentT(), "window": 400, "refit_every": 7}
every_method = pytest.mark.parametrize("method", risk.METHODS)


def first(count, days):
    return np.arange(days) < count


def every_test(hits, level, **options):
    pair = backtests.christoffersen(hits, level, **options)
    return [backtests.kupiec(hits, level, **options), *pair]


@pytest.mark.parametrize("level", [0.001, 0.01, 0.025, 0.3])
@pytest.mark.parametrize("nu", [None, 2.5, 5, 60])
def test_parametric_risk_agrees_with_numerical_integration(level, nu):
    law = stats.t(nu, 0.1, 2 * np.sqrt(1 - 2 / nu)) if nu else stats.norm(0.1, 2)
    var, es = risk.parametric(0.1, 4.0, level, volref.StudentT(nu) if nu else volref.Normal())
    assert law.cdf(-var) == pytest.approx(level, rel=1e-8)
    area = integrate.quad(lambda x: x * law.pdf(x), -np.inf, -var)[0]
    assert es == pytest.approx(-area / level, rel=1e-7)


@pytest.mark.parametrize(("n", "level"), [(100, 0.01), (250, 0.01), (400, 0.025), (33, 0.1)])
def test_historical_risk_is_that_of_the_empirical_quantile_function(n, level):
    sample = RETURNS[:n].round(1)  # with ties
    var, es = risk.historical(sample, level)
    assert var == -np.quantile(sample, level, method="inverted_cdf")
    grid = level * (np.arange(3300) + 0.5) / 3300
    assert es == pytest.approx(-np.quantile(sample, grid, method="inverted_cdf").mean())


def test_rounding_error_does_not_move_the_rank():
    assert risk.historical(np.arange(-100, 0), 0.07) == (94, 97)


@every_method
@pytest.mark.parametrize("expanding", [False, True])
def test_later_data_change_no_earlier_forecast(method, expanding):
    changed = RETURNS.copy()
    changed.iloc[430:] = -3 * abs(changed.iloc[430:]) - 9
    before = risk.rolling_var(RETURNS, method, expanding=expanding, **MODEL)[["var", "es"]]
    after = risk.rolling_var(changed[:433], method, expanding=expanding, **MODEL)[["var", "es"]]
    pd.testing.assert_frame_equal(before[:31], after[:31], check_exact=True)
    assert before["es"].iloc[31] != after["es"].iloc[31]


@every_method
def test_rolling_risk_is_dated_by_its_target_and_has_the_units_of_the_returns(method):
    table = risk.rolling_var(RETURNS, method, **MODEL)
    assert list(table) == ["origin", "var", "es", "returns", "exception"]
    assert list(table.index) == list(RETURNS.index[400:])
    assert list(table["origin"]) == list(RETURNS.index[399:-1])
    assert list(table["exception"]) == list(-RETURNS[400:] > table["var"])
    decimal = risk.rolling_var(RETURNS.to_numpy() / 100, method, **MODEL)
    assert decimal.index[0] == 400
    np.testing.assert_allclose(100 * decimal[["var", "es"]], table[["var", "es"]], rtol=1e-5)


def test_the_first_rolling_forecast_agrees_with_arch_and_pandas():
    params = volref.fit(RETURNS[:400], volref.GJR(), dist=volref.StudentT()).params
    model = arch_model(RETURNS[:400], o=1, dist="t")
    theirs = model.fix(params.to_numpy())
    sd = np.sqrt(theirs.forecast().variance.iloc[-1, 0])
    quantile = model.distribution.ppf(0.01, [params["nu"]])
    found = risk.rolling_var(RETURNS[:401], "parametric", **MODEL)["var"].item()
    assert found == pytest.approx(-params["mu"] - sd * quantile, rel=1e-5)
    found = risk.rolling_var(RETURNS[:401], "filtered", **MODEL)["var"].item()
    assert found == pytest.approx(-params["mu"] - sd * np.sort(theirs.std_resid)[3], rel=1e-5)
    fourth = RETURNS.rolling(400).quantile(0.01, interpolation="lower").shift().dropna()
    assert list(risk.rolling_var(RETURNS, "historical", window=400)["var"]) == list(-fourth)


def test_many_days_of_constant_normal_risk_follow_the_square_root_rule():
    model = volref.fix(RETURNS, [0.1, 4.0], volref.ConstantVariance())
    ahead = model.forecast(10, "simulation", paths=20_000, rng=np.random.default_rng(1))
    # Each estimate has a standard error of about 0.8%.
    assert risk.many_day(ahead, 0.1) == pytest.approx(risk.parametric(1, 40, 0.1), rel=0.04)
    assert risk.many_day(ahead, 0.1, horizon=4) == pytest.approx(
        risk.parametric(0.4, 16, 0.1), rel=0.04
    )
    with pytest.raises(ValueError, match="only 10 days"):
        risk.many_day(ahead, horizon=11)
    with pytest.raises(ValueError, match="no paths"):
        risk.many_day(model.forecast(10))


def test_the_statistics_are_the_g_tests_of_scipy():
    hits = RETURNS.to_numpy() < -1.5
    n, count = len(hits), hits.sum()
    rate = stats.power_divergence([count, n - count], [0.05 * n, 0.95 * n], lambda_=0)
    order = stats.chi2_contingency(pd.crosstab(hits[:-1], hits[1:]), correction=False, lambda_=0)
    total = rate.statistic + order.statistic
    found = [(test.statistic, test.p_value) for test in every_test(hits, 0.05, exact=False)]
    np.testing.assert_allclose(found, [rate[:2], order[:2], (total, stats.chi2.sf(total, 2))])


def test_exact_p_values_agree_with_a_list_of_every_sequence():
    sequences = np.array(list(itertools.product([0, 1], repeat=8)))
    counts = sequences.sum(axis=1)
    chances = 0.2**counts * 0.8 ** (8 - counts)
    for kind, tests in enumerate(zip(*(every_test(row, 0.2) for row in sequences), strict=True)):
        statistics = np.array([test.statistic for test in tests])
        for test, count in zip(tests, counts, strict=True):
            weights = counts == count if kind == 1 else chances
            reached = np.average(statistics > test.statistic - 1e-9, weights=weights)
            assert test.p_value == pytest.approx(reached)


def test_in_one_year_the_chi_square_doubles_the_size_of_kupiecs_test():
    for exact, size in [(False, 0.095), (True, 0.014)]:
        p = np.array([backtests.kupiec(first(x, 250), exact=exact).p_value for x in range(251)])
        assert round(stats.binom.pmf(np.flatnonzero(p < 0.05), 250, 0.01).sum(), 3) == size


@pytest.mark.parametrize(
    ("days", "level", "samples", "least"),
    [(250, 0.01, 1000, 0.0), pytest.param(2500, 0.05, 4000, 0.05, marks=pytest.mark.slow)],
)
def test_exact_tests_keep_to_their_size_and_reach_it_with_many_exceptions(
    days, level, samples, least
):
    rng = np.random.default_rng(2)
    p = [[t.p_value for t in every_test(rng.random(days) < level, level)] for _ in range(samples)]
    size, margin = np.mean(np.less(p, 0.05), axis=0), 3 * np.sqrt(0.05 * 0.95 / samples)
    assert (size < 0.05 + margin).all()
    assert (size > least - margin).all()


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize(("loss", "chance", "zone"), [(1.0, 0.99, "green"), (2.0, 0.01, "red")])
def test_no_exceptions_and_nothing_but_exceptions(loss, chance, zone, exact):
    table = backtests.backtest(np.full(3000, -loss), np.ones(3000), exact=exact)
    assert table.notna().all().all()
    assert table.loc["coverage", "statistic"] == pytest.approx(-6000 * np.log(chance))
    assert table.loc["independence", "p_value"] == 1
    assert list(table["verdict"]) == ["rejected", "not rejected", "rejected", zone]


def test_the_zones_are_those_of_basel():
    zones = [backtests.traffic_light(count) for count in range(251)]
    assert zones == ["green"] * 5 + ["yellow"] * 5 + ["red"] * 241
    assert backtests.traffic_light(0, 3) == "green"


def test_the_table_counts_the_days_that_each_test_looks_at():
    table = backtests.backtest(-2.0 * np.isin(np.arange(500), [3, 4, 5, 300, 499]), np.ones(500))
    assert list(table["days"]) == [500, 4, 500, 250]
    assert list(table["exceptions"]) == [5, 2, 5, 2]
    assert list(table["verdict"]) == ["not rejected", "rejected", "rejected", "green"]
    assert table.loc["traffic light", "p_value"] == pytest.approx(stats.binom.sf(1, 250, 0.01))


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        (risk.parametric, (0, 1, 0.99), "tail probability"),
        (risk.parametric, (np.nan, 1), "mean"),
        (risk.parametric, (0, -1), "variance"),
        (risk.parametric, (0, 1, 0.01, "t"), "dist must be"),
        (risk.parametric, (0, 1, 0.01, volref.StudentT()), "degrees of freedom"),
        (risk.historical, (RETURNS[:99],), "At least 100"),
        (risk.many_day, (RETURNS,), "must come from"),
        (risk.rolling_var, (RETURNS, "normal"), "method must be"),
        (risk.rolling_var, (RETURNS, "historical"), "at least 1001"),
        (backtests.kupiec, (RETURNS,), "True or False"),
        (backtests.kupiec, (5,), "one series"),
        (backtests.christoffersen, ([True],), "at least 2"),
        (backtests.traffic_light, (251,), "cannot be"),
        (backtests.backtest, (RETURNS, RETURNS[1:]), "but var has"),
        (backtests.backtest, (RETURNS[1:], RETURNS[:-1]), "different dates"),
        (backtests.backtest, (RETURNS, RETURNS.shift()), "missing"),
        (backtests.backtest, (RETURNS, RETURNS - 50), "is a loss"),
    ],
)
def test_bad_input_is_named(function, arguments, words):
    with pytest.raises(ValueError, match=words):
        function(*arguments)
