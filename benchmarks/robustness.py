"""How often a default fit finds the highest maximum, on short windows of ordinary and hard series.

    python benchmarks/robustness.py [WINDOWS] [SEED] [KIND ...]

Each fit is held against the best of: the estimates of ``arch``; SciPy's SLSQP started from them and
from random points; and volref's own optimiser from the same points. All are scored by volref's
likelihood, within volref's constraints.

Where EGARCH's recursion is not invertible, its likelihood can rise along a ridge that has no
maximum. The last column leaves out the windows in which the highest point found is not invertible.
"""

import sys
import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from arch import arch_model
from scipy.optimize import LinearConstraint, minimize

import volref
from volref.inputs import Array
from volref.mle.first_order import shortcut
from volref.mle.likelihood import Likelihood, Point
from volref.mle.multistart import follow, is_invertible, region_of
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


def _window(returns: Array, rng: np.random.Generator) -> Array:
    days = rng.integers(500, 1001)
    return returns[rng.integers(len(returns) - days + 1) :][:days].copy()


@cache
def _stocks() -> Array:
    return np.diff(np.log(volref.datasets.stocks().to_numpy()), axis=0).T


def stock(number: int, rng: np.random.Generator) -> Array:
    """500 to 1,000 days of each bundled stock in turn."""
    return _window(_stocks()[number % len(_stocks())], rng)


def huge_day(number: int, rng: np.random.Generator) -> Array:
    """A stock with one return of 10 to 50 standard deviations, as from a split or a crash."""
    returns = stock(number, rng)
    size = rng.choice([-1, 1]) * rng.uniform(10, 50) * returns.std()
    returns[rng.integers(len(returns))] = size
    return returns


def peg(number: int, rng: np.random.Generator) -> Array:
    """The franc against the euro, with the start or the end of its floor of 2011 to 2015."""
    returns = volref.log_returns(volref.datasets.euro_rates()["CHF"])
    event = returns.index.searchsorted("2015-01-15" if number % 3 else "2011-09-06")
    days = rng.integers(500, 1001)
    return returns.to_numpy()[event - rng.integers(days) :][:days]


def devaluation(number: int, rng: np.random.Generator) -> Array:
    """A euro rate held to 3% to 30% of its moves, which falls 5% to 30% in a day and floats."""
    rates = volref.datasets.euro_rates()[["USD", "JPY", "GBP"]]
    returns = _window(volref.log_returns(rates.iloc[:, number % 3].to_numpy()), rng)
    day = rng.integers(len(returns) // 5, len(returns))
    returns[:day] *= 10 ** rng.uniform(-1.5, -0.5)
    returns[day:] *= 1 + rng.uniform(0, 4) * 0.95 ** np.arange(len(returns) - day)
    returns[day] = -rng.uniform(5, 30)
    return returns


KINDS = {"stock": stock, "huge day": huge_day, "peg": peg, "devaluation": devaluation}


def windows(count: int, rng: np.random.Generator, kind: str = "stock") -> Iterator[Array]:
    """Windows of one kind, scaled to unit variance."""
    for number in range(count):
        window = KINDS[kind](number, rng)
        yield window / window.std()


def random_start(name: str, rng: np.random.Generator, level: float = 1.0) -> Array:
    """Parameters whose long-run variance is about ``level``."""
    persistence = 1 - 10 ** rng.uniform(-2.5, 0)
    if name == "EGARCH":
        omega = (1 - persistence) * np.log(level)
        return np.array([0, omega, rng.uniform(0.02, 0.4), rng.uniform(-0.15, 0.05), persistence])
    omega, news = (1 - persistence) * level, persistence * 10 ** rng.uniform(-2, 0)
    if name == "GARCH":
        return np.array([0, omega, news, persistence - news])
    falls = news * rng.uniform()
    return np.array([0, omega, news - falls, 2 * falls, persistence - news, rng.uniform(4, 15)])


def rivals(name: str, returns: Array, rng: np.random.Generator, kind: str) -> list[Point]:
    """Where the other routes end."""
    model, arch_options = MODELS[name]
    likelihood, region = Likelihood(model, returns, "sample"), region_of(model)

    def loss(theta: Array) -> tuple[float, Array]:
        if model.dist.names and theta[-1] <= 2:
            return 1e6, np.zeros(len(theta))
        point = shortcut(likelihood)(theta)
        if not np.isfinite([point.value, *point.gradient]).all():
            return 1e6, np.zeros(len(theta))
        return -point.value / len(returns), -point.gradient / len(returns)

    def allowed(theta: Array) -> bool:
        return bool((region.slack(theta) > -1e-10).all())

    theirs = arch_model(returns, **arch_options).fit(disp="off", show_warning=False)
    starts = [theirs.params.to_numpy(), *(random_start(name, rng) for _ in range(RANDOM_STARTS))]
    if kind != "stock":  # most days then have far less than the sample's variance
        starts += [random_start(name, rng, 10 ** rng.uniform(-3, 0)) for _ in range(RANDOM_STARTS)]
    walls = LinearConstraint(region.weights, region.minimum)
    ends = [
        minimize(loss, start, jac=True, method="SLSQP", constraints=walls, tol=1e-10).x
        for start in starts
    ]
    ends += [follow(likelihood, [x], FINISHED)[0].point.theta for x in starts if allowed(x)]
    return [likelihood(theta) for theta in [starts[0], *ends] if allowed(theta)]


class Outcome(NamedTuple):
    converged: bool
    shortfall: float
    """How far the fit's log-likelihood is below that of the best other route."""
    invertible: bool
    """Whether the highest point of all, the fit included, is invertible."""

    @property
    def reached(self) -> bool:
        return self.converged and self.shortfall <= 0.01


def outcomes(name: str, count: int, seed: int, kind: str = "stock") -> list[Outcome]:
    model, rng, found = MODELS[name][0], np.random.default_rng(seed), []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for returns in list(windows(count, rng, kind)):
            ours = volref.fit(returns, model.variance, dist=model.dist)
            rival = max(rivals(name, returns, rng, kind), key=lambda point: point.value)
            shortfall = rival.value - ours.loglik
            highest = rival if shortfall > 0 else rival.likelihood(ours.values)
            found.append(Outcome(ours.converged, shortfall, is_invertible(highest)))
    return found


def report(name: str, count: int, seed: int, kind: str) -> str:
    found = outcomes(name, count, seed, kind)
    converged, reached = np.mean([(one.converged, one.reached) for one in found], axis=0)
    regular = [one.reached for one in found if one.invertible]
    return f"{name:8}{kind:12}{converged:10.1%}{reached:17.1%}{sum(regular):12} of {len(regular)}"


def main(count: str = "320", seed: str = "1", *kinds: str) -> None:
    print(f"{'model':8}{'windows':12}{'converged':>10}{'and within 0.01':>17}{'if invertible':>19}")
    for kind in kinds or KINDS:
        for name in MODELS:
            print(report(name, int(count), int(seed), kind), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
