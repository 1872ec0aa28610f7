"""Every name that has been published still imports, and topics load only when they are used."""

import pickle
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest

import volref
from volref._moved import MODULES

# Each line is a module and the public names that it defined. Lines are added, never removed.
PUBLISHED = Path(__file__).with_name("published_names.txt").read_text("utf-8").splitlines()


def test_every_published_name_still_imports():
    missing = []
    for path, *names in map(str.split, PUBLISHED):
        module = import_module(path)
        assert reduce(getattr, path.split(".")[1:], volref) is module, path
        missing += [f"{path}.{name}" for name in names if not hasattr(module, name)]
    assert not missing


def test_a_result_pickled_under_the_earlier_paths_loads():
    returns = volref.datasets.dem_gbp()
    fitted = volref.fit(returns)
    for result in (fitted, volref.fix(returns, fitted.params)):
        saved = pickle.dumps(result, protocol=0).replace(b"\nFixedResult\n", b"\nFiltered\n")
        for earlier, present in MODULES.items():
            saved = saved.replace(f"volref.{present}\n".encode(), f"volref.{earlier}\n".encode())
        assert b"volref.likelihood\n" in saved
        pd.testing.assert_series_equal(pickle.loads(saved).variance, result.variance)


def test_a_topic_is_listed_at_once_and_loaded_on_first_use():
    code = """
import sys, volref
topics = "gmm implied learning multivariate pricing realized stochastic".split()
assert set(topics) <= set(dir(volref)) and set(volref.__all__) <= set(dir(volref))
assert not [name for name in topics if f"volref.{name}" in sys.modules]
assert "matplotlib" not in sys.modules and not hasattr(volref, "no_such_topic")
assert volref.implied is sys.modules["volref.implied"]
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_what_an_earlier_pickle_had_cached_hides_no_method():
    process = volref.GARCH()
    vars(process)["_persistence_weights"] = [0.0, 1.0, 1.0]
    assert pickle.loads(pickle.dumps(process)).constraints() == volref.GARCH().constraints()


@pytest.mark.parametrize("name", ["fit_dcc", "fit_bekk"])
def test_a_covariance_fit_pickled_without_standard_errors_still_prints(name):
    returns = volref.log_returns(volref.datasets.euro_rates()[["USD", "GBP"]][-500:])
    result = getattr(volref.multivariate, name)(returns)
    del vars(result)["_find_influence"]
    assert "Log-likelihood" in repr(result)
    assert result.std_errors().isna().all()


def test_a_stochastic_volatility_fit_pickled_without_its_state_names_the_cure():
    params = {"level": -2.0, "phi": 0.9, "sigma_eta": 0.3}
    result = volref.stochastic.kalman(volref.datasets.dem_gbp()[:500], params)
    del vars(result)["_last"]
    with pytest.raises(ValueError, match="the fit again"):
        result.forecast()
