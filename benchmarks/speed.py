"""The time of one fit, beside ``arch`` and (if it is installed) ``scivol``, and how it scales.

    python benchmarks/speed.py

The packages take turns in one process, so the ratios hold even on a busy machine.
"""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

import numpy as np
from arch import arch_model

import volref

ROUNDS = 30
MODELS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "GARCH": ({}, {}),
    "GJR-t": ({"variance": volref.GJR(), "dist": volref.StudentT()}, {"o": 1, "dist": "t"}),
    "EGARCH": ({"variance": volref.EGARCH()}, {"vol": "EGARCH", "o": 1}),
}


def median_times(rivals: dict[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """Milliseconds of processor time for each, after one call that is not counted."""
    times: dict[str, list[float]] = {name: [] for name in rivals}
    for _ in range(rounds + 1):
        for name, fit in rivals.items():
            began = time.process_time()
            fit()
            times[name].append(1000 * (time.process_time() - began))
    return {name: median(found[1:]) for name, found in times.items()}


def beside_the_others() -> None:
    returns = volref.log_returns(volref.datasets.sp500_ohlc()["close"])
    scivol_models = {}
    with contextlib.suppress(ImportError):
        import scivol

        scivol_models = {
            "GARCH": scivol.GARCH(1, 1) + scivol.Normal(),
            "GJR-t": scivol.GJRGARCH(1, 1) + scivol.StudentT(),
            "EGARCH": scivol.EGARCH(1, 1) + scivol.Normal(),
        }
    # scivol's plain models have no mean, so beside it volref estimates none either.
    demeaned = (returns - returns.mean()).to_numpy()

    def with_arch(options: dict[str, Any]) -> object:
        return arch_model(returns, **options).fit(disp="off").params

    def with_volref(data: Any, options: dict[str, Any]) -> object:
        return volref.fit(data, **options).params

    def race(ours: Callable[[], object], rival: str, theirs: Callable[[], object]) -> str:
        mine, other = median_times({"volref": ours, rival: theirs}, ROUNDS).values()
        return f"volref {mine:4.1f} ms, {rival} {other:4.1f} ms ({other / mine:4.1f}x)"

    print(f"Median of {ROUNDS} fits to {len(returns)} S&P 500 returns")
    for name, (ours, theirs) in MODELS.items():
        line = race(partial(with_volref, returns, ours), "arch", partial(with_arch, theirs))
        if name in scivol_models:
            no_mean = partial(with_volref, demeaned, {**ours, "mean": volref.ZeroMean()})
            rival = partial(scivol_models[name].fit, demeaned)
            line += f"   zero mean: {race(no_mean, 'scivol', rival)}"
        print(f"  {name:7}", line)


def scaling() -> None:
    print("For each observation: time, and peak memory")
    truth = [0.05, 0.05, 0.03, 0.12, 0.87, 7.0]
    rng = np.random.default_rng(0)
    path = volref.simulate(truth, 1_000_000, volref.GJR(), dist=volref.StudentT(), rng=rng)
    for name, (options, _) in MODELS.items():
        shown = []
        for days in (10_000, 100_000, 1_000_000):
            fit = partial(volref.fit, path["returns"][:days], **options)
            ms = median_times({name: fit}, 3)[name]
            tracemalloc.start()
            fit()
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            shown.append(f"{days:>9,}: {1000 * ms / days:4.2f} us, {peak / days:3.0f} B")
        print(f"  {name:7}", "   ".join(shown))


def first_fit() -> None:
    script = "import volref; volref.fit(volref.datasets.dem_gbp())"
    with tempfile.TemporaryDirectory() as cache:
        for label in ("with nothing compiled", "from the cache"):
            began = time.perf_counter()
            env = {**os.environ, "NUMBA_CACHE_DIR": cache}
            subprocess.run([sys.executable, "-c", script], env=env, check=True)
            print(f"Start, import and first fit, {label}: {time.perf_counter() - began:.1f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    beside_the_others()
    scaling()
    first_fit()
