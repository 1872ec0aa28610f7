"""Walk-forward studies: their dates, and that nothing looks ahead."""

import numpy as np
import pandas as pd
import pytest

import volref
from volref import learning, realized
from volref.learning.base import Learned

OHLC = volref.datasets.sp500_ohlc()[:701]
RETURNS = volref.log_returns(OHLC["close"])
RANGES = realized.parkinson(OHLC)[RETURNS.index]
every_learner = pytest.mark.parametrize(
    "learner",
    [
        learning.Linear(),
        learning.Forest(trees=5, min_leaf=20),
        learning.Boosting(rounds=10, min_leaf=20),
        learning.Network(steps=10),
        learning.LSTM(steps=10),
        learning.HAR(),
        learning.Cell(),
    ],
    ids=lambda learner: type(learner).__name__,
)


def study(learner, r=RETURNS, ranges=RANGES, seed=0, **options):
    level = learning.level(r)
    if isinstance(learner, learning.HAR):
        x = realized.har_design(ranges)
    elif isinstance(learner, learning.Cell):
        x = learning.news(r, sign=True, ranges=ranges)
    else:
        x, options["level"] = learning.features(r, sign=True, ranges=ranges), level
    options |= {"window": 400, "refit_every": 120, "rng": np.random.default_rng(seed)}
    return learning.walk_forward(learner, x.loc[level.index], r[level.index] ** 2, **options)


@every_learner
@pytest.mark.parametrize(
    ("horizon", "expanding"), [(1, True), pytest.param(5, False, marks=pytest.mark.slow)]
)
def test_changing_later_data_leaves_earlier_forecasts_the_same_to_the_bit(
    learner, horizon, expanding
):
    options = {"horizon": horizon, "expanding": expanding}
    before = study(learner, **options)
    # The evening of a refit, when training is closest to the future, and one in mid-block.
    for last in before["origin"].iloc[[120, 50]]:
        factor = np.where(RETURNS.index > last, -3.0, 1.0)
        after = study(learner, RETURNS * factor, RANGES * factor**2, **options)
        same = before["variance"] == after["variance"]
        assert same[before["origin"] <= last].all()
        assert not same[before["origin"] > last].iloc[0]


@pytest.mark.slow
@every_learner
def test_forecasts_do_not_depend_on_units(learner):
    decimal = study(learner, RETURNS / 100, RANGES / 100**2)
    np.testing.assert_allclose(decimal["variance"] * 100**2, study(learner)["variance"], rtol=1e-5)


@pytest.mark.parametrize(
    "learner", [learning.Forest(trees=3), learning.Network(steps=3), learning.LSTM(steps=3)]
)
def test_the_seed_decides_what_is_random(learner):
    first, again, other = (study(learner, seed=seed) for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


class MeanTimesInput(learning.Learner):
    def _learn(self, x, y, seed):
        return Learned(lambda rows: y.mean() * rows[:, 0])


@pytest.mark.parametrize("horizon", [1, 4])
@pytest.mark.parametrize("expanding", [False, True])
def test_the_schedule_matches_a_plain_loop(horizon, expanding):
    rng = np.random.default_rng(4)
    x, proxy, level = rng.uniform(1, 2, (3, 90))
    plan = {"window": 40, "refit_every": 7, "horizon": horizon, "expanding": expanding}
    table = learning.walk_forward(MeanTimesInput(), x, proxy, level=level, rng=rng, **plan)
    rows = {}
    for t in range(39, 90 - horizon):
        if (t - 39) % 7 == 0:
            seen = [s for s in range(0 if expanding else t - 39, t) if s + horizon <= t]
            mean = np.mean([proxy[s + 1 : s + 1 + horizon].mean() / level[s] for s in seen])
        rows[t + horizon] = [t, mean * x[t] * level[t], proxy[t + 1 : t + 1 + horizon].mean()]
    assert list(table.index) == list(rows)
    np.testing.assert_allclose(table, list(rows.values()))


def test_a_fixed_gate_follows_the_rolling_garch_on_the_same_dates():
    r = volref.log_returns(volref.datasets.sp500())["2010":"2015"]
    plan = {"window": 1000, "refit_every": 252, "expanding": True}
    garch = volref.rolling_forecast(r, mean=volref.ZeroMean(), progress=False, **plan)
    rng = np.random.default_rng(0)
    cell = learning.walk_forward(learning.Cell(False), learning.news(r), r**2, rng=rng, **plan)
    pd.testing.assert_series_equal(cell["origin"], garch["origin"])
    np.testing.assert_allclose(cell["variance"], garch["variance"], rtol=0.02)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"learner": learning.Forest}, "such as learning.Forest"),
        ({"proxy": RETURNS}, "proxy is negative"),
        ({"proxy": RANGES[1:]}, "not on the same days"),
        ({"level": 0 * RANGES}, "level is zero at 1999"),
        ({"window": 700}, "at least 701 are needed for window=700"),
        ({"window": 10}, "window must be"),
        ({"horizon": 0}, "horizon must be"),
    ],
)
def test_bad_input_is_explained(change, words):
    given = {"learner": learning.Linear(), "inputs": RANGES, "proxy": RANGES, "window": 400}
    with pytest.raises(ValueError, match=words):
        learning.walk_forward(**given | change, rng=np.random.default_rng(0))


@pytest.mark.parametrize("make", [learning.features, learning.news, learning.level])
def test_prices_are_not_taken_for_returns(make):
    with pytest.raises(ValueError, match="not prices"):
        make(OHLC["close"])
