"""A market whose every tick, variance and jump is known (lesson 17)."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from volref.inputs import (
    Array,
    Data,
    Params,
    as_between,
    as_count,
    as_generator,
    as_number,
    as_params,
)
from volref.realized.intraday import as_days, as_given
from volref.variance.garch import GARCH, garch_simulation


@dataclass(frozen=True, eq=False, repr=False)
class Ticks:
    """What `simulate_ticks` returns. ``intraday`` has a row of returns for each day.

    ``daily`` has each day's total ``returns``, its integrated ``variance``, the number of ``jumps``
    and their ``jump_variation``, which is the sum of their squares.
    """

    intraday: Array
    daily: pd.DataFrame

    def __repr__(self) -> str:
        days, steps = self.intraday.shape
        return f"{days} simulated days of {steps} returns, with {self.daily['jumps'].sum()} jumps"


def simulate_ticks(
    params: Params,
    days: int,
    steps: int,
    *,
    rng: np.random.Generator,
    jump_rate: float = 0.0,
    jump_size: float = 1.0,
    feedback: bool = False,
) -> Ticks:
    """GARCH(1,1) with jumps, with each day divided into ``steps`` returns::

        r[t] = sigma[t] z[t] + J[t]
        sigma[t+1]^2 = omega + alpha1 (sigma[t] z[t])^2 + beta1 sigma[t]^2

    ``params`` are omega, alpha1 and beta1. The continuous part is a sum of ``steps`` normal returns
    of equal variance. ``J[t]`` is the sum of a Poisson number of jumps, with mean ``jump_rate``.
    Each comes at a random time, and is normal with mean zero and standard deviation ``jump_size``.
    With ``feedback``, the whole of ``r[t]`` drives the variance, jumps included.

    The variance starts at its long-run level, and no days are discarded.
    """
    omega, alpha, beta = theta = as_params(params, GARCH().names, "GARCH(1,1)")
    if omega <= 0 or min(alpha, beta) < 0 or alpha + beta >= 1:
        raise ValueError(
            "The variance needs a long-run level: omega above zero, alpha1 and beta1 not negative, "
            f"and their sum below one. Got {omega:g}, {alpha:g} and {beta:g}."
        )
    days, steps, rng = as_count(days, "days"), as_count(steps, "steps"), as_generator(rng)
    rate = as_number(jump_rate, "jump_rate", at_least=0)
    size = as_between(jump_size, "jump_size", 0)

    intraday = rng.normal(0, steps**-0.5, (days, steps))
    counts = rng.poisson(rate, days)
    day = np.repeat(np.arange(days), counts)
    jumps = rng.normal(0, size, len(day))

    fed = np.bincount(day, jumps, days).astype(float) * feedback
    level = (omega + alpha * rate * size**2 * feedback) / (1 - alpha - beta)
    variance = _variances(theta, level, intraday.sum(axis=1), fed)
    intraday *= np.sqrt(variance)[:, np.newaxis]
    np.add.at(intraday, (day, rng.integers(steps, size=len(day))), jumps)
    daily = {
        "returns": intraday.sum(axis=1),
        "variance": variance,
        "jumps": counts,
        "jump_variation": np.bincount(day, jumps**2, days).astype(float),
    }
    return Ticks(intraday, pd.DataFrame(daily))


def observe(
    returns: Data, *, rng: np.random.Generator, noise: float = 0.0, wait: float = 1.0
) -> Any:
    """The intraday returns that a record of trades would show, given the true ones.

    There is a trade at the open, and at the end of each interval with probability ``1 / wait``. Its
    log price has a normal error with standard deviation ``noise``, in the units of the returns.
    Without a trade the last price stands, and the return is zero.
    """
    rows, rng, noise = as_days(returns), as_generator(rng), as_number(noise, "noise", at_least=0)
    if as_between(wait, "wait", 0) < 1:
        raise ValueError(f"wait is the mean number of intervals a trade, at least 1, not {wait!r}.")
    path = np.pad(np.cumsum(rows, axis=1), [(0, 0), (1, 0)])
    if noise:
        path += rng.normal(0, noise, path.shape)
    if wait > 1:
        trades = np.arange(path.shape[1]) * (rng.random(path.shape) < 1 / wait)
        path = np.take_along_axis(path, np.maximum.accumulate(trades, axis=1), axis=1)
    return as_given(np.diff(path, axis=1), returns)


def _variances(params: Array, first: float, z: Array, jumps: Array) -> Array:
    """GARCH's own recursion, restarted from the whole shock on each day with a jump."""
    omega, alpha, beta = params[0], params[1:2, np.newaxis].copy(), params[2:]
    variance, news = np.full(len(z), first), (z**2)[np.newaxis]
    for start, end in pairwise(np.unique([0, *np.flatnonzero(jumps), len(z) - 1])):
        news[0, start] = (np.sqrt(variance[start]) * z[start] + jumps[start]) ** 2
        days = slice(start, end + 1)
        garch_simulation(omega, alpha, beta, news[:, days], variance[days], 1, 0.0)
    return variance
