"""Every name that has been published still imports, and topics load only when they are used."""

import pickle
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pandas as pd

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
