"""How often a default fit finds the best peak, on short windows of real stocks.

    python benchmarks/robustness.py [WINDOWS] [SEED]

Each fit is held against the best of: the estimates of ``arch``; SciPy's SLSQP started from them and
from random points; and volref's own climb from the same points. All are scored by volref's
likelihood, within volref's constraints.
"""

import sys
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from arch import arch_model
from scipy.optimize import LinearConstraint, minimize

import volref
from volref.inputs import Array
from volref.mle.likelihood import Likelihood
from volref.mle.multistart import follow, region_of
from volref.model import Model
from volref.numerics.optimiser import FINISHED

RANDOM_STARTS = 12
MODELS: dict[str, tuple[Model, dict[str, Any]]] = {
    "GARCH": (Model(volref.ConstantMean(), volref.GARCH(), volref.Normal()), {}),
    "GJR-t": (Model(volref.ConstantMean(), volref.GJR(), volref.StudentT()), {"o": 1, "dist": "t"}),
    "EGARCH": (
        Model(volref.ConstantMean(), volref.EGARCH(), volref.Normal()),
        {"vol": "EGARCH", "o": 1},
    ),
}


def windows(count: int, rng: np.random.Generator) -> Iterator[Array]:
    """Windows of 500 to 1,000 days, from each bundled stock in turn, scaled to unit variance."""
    prices = volref.datasets.stocks()
    for number in range(count):
        returns = volref.log_returns(prices.iloc[:, number % prices.shape[1]].to_numpy())
        days = rng.integers(500, 1001)
        window = returns[rng.integers(len(returns) - days + 1) :][:days]
        yield window / window.std()


def random_start(name: str, rng: np.random.Generator) -> Array:
    persistence = 1 - 10 ** rng.uniform(-2.5, 0)
    if name == "EGARCH":
        return np.array([0, 0, rng.uniform(0.02, 0.4), rng.uniform(-0.15, 0.05), persistence])
    news = persistence * 10 ** rng.uniform(-2, 0)
    if name == "GARCH":
        return np.array([0, 1 - persistence, news, persistence - news])
    falls = news * rng.uniform()
    nu = rng.uniform(4, 15)
    return np.array([0, 1 - persistence, news - falls, 2 * falls, persistence - news, nu])


def best_rival(name: str, returns: Array, rng: np.random.Generator) -> float:
    """The highest log-likelihood that any other route reaches."""
    model, arch_options = MODELS[name]
    likelihood, region = Likelihood(model, returns, "sample"), region_of(model)

    def loss(theta: Array) -> tuple[float, Array]:
        if model.dist.names and theta[-1] <= 2:
            return 1e6, np.zeros(len(theta))
        point = likelihood(theta)
        if not np.isfinite([point.value, *point.gradient]).all():
            return 1e6, np.zeros(len(theta))
        return -point.value / len(returns), -point.gradient / len(returns)

    def allowed(theta: Array) -> bool:
        return bool((region.slack(theta) > -1e-10).all())

    theirs = arch_model(returns, **arch_options).fit(disp="off", show_warning=False)
    starts = [theirs.params.to_numpy(), *(random_start(name, rng) for _ in range(RANDOM_STARTS))]
    walls = LinearConstraint(region.weights, region.minimum)
    ends = [
        minimize(loss, start, jac=True, method="SLSQP", constraints=walls, tol=1e-10).x
        for start in starts
    ]
    ends += [follow(likelihood, [x], FINISHED)[0].point.theta for x in starts if allowed(x)]
    return max(likelihood(theta).value for theta in [starts[0], *ends] if allowed(theta))


def outcomes(name: str, count: int, seed: int) -> list[tuple[bool, float]]:
    """For each window: whether the fit converged, and how far it fell short of the best rival."""
    model, rng, found = MODELS[name][0], np.random.default_rng(seed), []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for returns in list(windows(count, rng)):
            ours = volref.fit(returns, model.variance, dist=model.dist)
            found.append((ours.converged, best_rival(name, returns, rng) - ours.loglik))
    return found


def main(count: int = 320, seed: int = 1) -> None:
    print(f"{'model':8}{'windows':>8}{'converged':>11}{'and within 0.01':>17}")
    for name in MODELS:
        found = outcomes(name, count, seed)
        converged = np.mean([ok for ok, _ in found])
        best = np.mean([ok and shortfall <= 0.01 for ok, shortfall in found])
        print(f"{name:8}{count:8}{converged:11.1%}{best:17.1%}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
