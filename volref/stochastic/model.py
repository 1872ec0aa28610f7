"""The stochastic volatility model, and the log squares that make it linear (lesson 19)."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from volref.inputs import (
    Array,
    Data,
    Params,
    as_between,
    as_count,
    as_generator,
    as_params,
    as_varying,
    check_not_prices,
    index_of,
    like,
    position,
)
from volref.results.cautions import about_data

NAMES = ("level", "phi", "sigma_eta")
FEWEST_DAYS = 20

# The mean and variance of ln z^2 for a standard normal z: about -1.27 and 4.93.
NOISE_MEAN = float(special.digamma(0.5) + np.log(2))
NOISE_VARIANCE = np.pi**2 / 2


def read_params(params: Params) -> tuple[float, float, float]:
    level, phi, sigma_eta = as_params(params, NAMES, "Stochastic volatility").tolist()
    return level, as_between(phi, "phi", -1, 1), as_between(sigma_eta, "sigma_eta", 0)


def simulate(params: Params, days: int, *, rng: np.random.Generator) -> pd.DataFrame:
    """Draw ``days`` returns of mean zero, with their ``log_variance`` and ``z``, as a frame.

    ``params`` are ``level``, ``phi`` and ``sigma_eta``. The first log variance is drawn from its
    stationary distribution, so no burn-in is needed.
    """
    level, phi, sigma_eta = read_params(params)
    z, eta = as_generator(rng).standard_normal((2, as_count(days, "days")))
    gap = sigma_eta * eta
    gap[0] /= np.sqrt(1 - phi**2)
    for t in range(1, days):
        gap[t] += phi * gap[t - 1]
    x = level + gap
    return pd.DataFrame({"returns": np.exp(x / 2) * z, "log_variance": x, "z": z})


def log_squares(returns: Data, offset: float | None = None) -> Any:
    """``y = ln(eps^2) + 1.27``, which is the log variance plus noise of mean zero.

    The shock ``eps`` is the return less the sample mean. **A return of exactly zero gives NaN**,
    which the filter and the sampler treat as a missing observation. So does a shock of zero.

    Give ``offset`` to keep every day instead, with ``ln(eps^2 + offset * mean(eps^2))``. Being a
    share of the variance, it does not depend on the units. Kim, Shephard and Chib's 0.001 in
    percent squared is a share of 0.002 on their data, and Harvey, Ruiz and Shephard use none.
    """
    r = as_varying(returns, "returns")
    check_not_prices(r, "returns")
    scale = np.abs(r - r.mean()).max()
    squares = ((r - r.mean()) / scale) ** 2
    vanishes = squares < 1e-24  # zero, but for rounding
    if offset is None:
        squares[vanishes | (r == 0)] = np.nan
    elif offset != 0:
        squares += as_between(offset, "offset, if not zero,", 0) * squares.mean()
    elif vanishes.any():
        raise ValueError(
            f"The shock at {position(int(vanishes.argmax()), index_of(returns))} is zero, and has "
            "no logarithm. Give a positive offset, or leave offset out to skip such days."
        )
    return like(np.log(squares) + 2 * np.log(scale) - NOISE_MEAN, returns)


def readings(returns: Data, offset: float | None) -> tuple[Array, list[str]]:
    """The log squares to be fitted, and what a reader should know about the data."""
    r = as_varying(returns, "returns", at_least=FEWEST_DAYS)
    y, notes = log_squares(r, offset), about_data(r)
    skipped = int(np.isnan(y).sum())
    if len(y) - skipped < FEWEST_DAYS:
        raise ValueError(
            f"Only {len(y) - skipped} returns are not zero, and at least {FEWEST_DAYS} are needed. "
            "Use a longer sample, or returns over longer intervals."
        )
    if skipped:
        notes.append(
            f"{skipped} of the {len(y)} days had a return or shock of zero, and are treated as "
            "missing. To keep them, give an offset."
        )
    elif zeros := int(np.sum(r == 0)):
        notes.append(f"{zeros} zero return(s) are kept, with an offset of {offset:g}.")
    return y, notes
