"""Estimates and intervals on data whose parameters are known."""

import importlib.util
from pathlib import Path

import numpy as np
import pytest

import volref

TRUTHS = {
    "GARCH": (volref.GARCH(), volref.Normal(), [0.05, 0.08, 0.12, 0.8]),
    "GJR-t": (volref.GJR(), volref.StudentT(), [0.05, 0.08, 0.06, 0.12, 0.8, 7.0]),
    "EGARCH": (volref.EGARCH(), volref.Normal(), [0.05, 0.01, 0.2, -0.1, 0.92]),
}
every_model = pytest.mark.parametrize(
    ("process", "dist", "truth"), TRUTHS.values(), ids=list(TRUTHS)
)


def covers(table, truth):
    return ((table["lower"] <= truth) & (truth <= table["upper"])).to_numpy()


@every_model
def test_a_long_sample_gives_back_its_parameters(process, dist, truth):
    path = volref.simulate(truth, 100_000, process, dist=dist, rng=np.random.default_rng(6))
    result = volref.fit(path["returns"], process, dist=dist)
    assert covers(result.conf_int(0.999), truth).all()
    np.testing.assert_allclose(result.params, truth, rtol=0.1, atol=0.005)


@pytest.mark.slow
@every_model
def test_intervals_have_their_coverage(process, dist, truth):
    rng, own = np.random.default_rng(7), truth[1 : 1 + len(process.names)]
    dynamics = [process.persistence(own), process.half_life(own), process.long_run_variance(own)]
    hits = []
    for _ in range(1000):
        returns = volref.simulate(truth, 8000, process, dist=dist, rng=rng)["returns"]
        result = volref.fit(returns, process, dist=dist)
        kinds = [covers(result.conf_int(kind=kind), truth) for kind in ("robust", "hessian", "opg")]
        hits.append(np.concatenate([*kinds, covers(result.intervals(), dynamics)]))
    rates = np.mean(hits, axis=0)
    print(f"{process.label}: {rates.min():.3f} to {rates.max():.3f}")
    np.testing.assert_allclose(rates, 0.95, atol=0.025)


@pytest.mark.slow
def test_only_robust_intervals_cover_when_the_distribution_is_wrong():
    rng, truth = np.random.default_rng(8), TRUTHS["GARCH"][2]
    hits = []
    for _ in range(1000):
        result = volref.fit(
            volref.simulate(truth, 8000, dist=volref.StudentT(7), rng=rng)["returns"]
        )
        hits.append(
            [covers(result.conf_int(kind=kind), truth)[2] for kind in ("robust", "hessian")]
        )
    robust, hessian = np.mean(hits, axis=0)
    print(f"alpha: robust {robust:.3f}, Hessian {hessian:.3f}")
    assert robust == pytest.approx(0.95, abs=0.025)
    assert hessian < 0.88


@pytest.fixture
def study():
    path = Path(__file__).parents[2] / "benchmarks" / "robustness.py"
    spec = importlib.util.spec_from_file_location("robustness", path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


@pytest.mark.slow
@pytest.mark.parametrize(("name", "share"), [("GARCH", 0.99), ("GJR-t", 0.99), ("EGARCH", 0.95)])
def test_short_windows_of_real_stocks_reach_the_best_peak(study, name, share):
    found = study.outcomes(name, 320, seed=1)
    assert np.mean([one.reached for one in found]) >= share
    assert np.mean([one.reached for one in found if one.invertible]) >= 0.99


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["huge day", "peg", "devaluation"])
@pytest.mark.parametrize("name", ["GARCH", "GJR-t"])
def test_windows_with_an_outlier_reach_the_best_peak(study, name, kind):
    assert all(one.reached for one in study.outcomes(name, 12, seed=1, kind=kind))
