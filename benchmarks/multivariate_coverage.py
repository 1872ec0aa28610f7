"""How often the 95% intervals of the multivariate models hold the truth.

python benchmarks/multivariate_coverage.py [samples] [model ...]
"""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from volref import multivariate as mv

DAYS = 4000
MU, LEVEL = [0.05, 0.0], np.array([[1.0, 0.5], [0.5, 1.0]])
MARGINS = [[0.05, 0.05, 0.08, 0.87], [0.0, 0.2, 0.1, 0.8]]
MODELS: dict[str, tuple[Any, Callable[[Any], mv.CovarianceFit]]] = {
    "ccc": (mv.DCC(MARGINS, LEVEL), mv.fit_ccc),
    "dcc": (mv.DCC(MARGINS, LEVEL, 0.05, 0.9), mv.fit_dcc),
    "scalar": (mv.BEKK(MU, 0.05 * LEVEL, 0.06, 0.9), mv.fit_bekk),
    "diagonal": (
        mv.BEKK(MU, 0.1 * LEVEL, [0.05, 0.1], [0.9, 0.82]),
        partial(mv.fit_bekk, kind="diagonal"),
    ),
    "vech": (
        mv.DiagonalVECH(MU, 0.1 * LEVEL, [[0.08, 0.05], [0.05, 0.1]], [[0.87, 0.83], [0.83, 0.82]]),
        mv.fit_diagonal_vech,
    ),
    "full": (
        mv.FullBEKK(MU, 0.1 * LEVEL, [[0.3, 0.0], [0.1, 0.25]], [[0.9, 0.03], [-0.05, 0.92]]),
        partial(mv.fit_bekk, kind="full"),
    ),
}


def study(name: str, samples: int, nu: float | None = None) -> pd.DataFrame:
    """Each parameter's coverage, and its median standard error over the spread of its estimates.

    The innovations are normal, or multivariate t with ``nu`` degrees of freedom. An interval that
    is missing counts as a miss.
    """
    (truth, fit), rng = MODELS[name], np.random.default_rng(18)
    estimates, errors = [], []
    for _ in range(samples):
        draws = rng.standard_normal((DAYS + 500, len(MU)))
        if nu is not None:
            draws *= np.sqrt((nu - 2) / rng.chisquare(nu, (len(draws), 1)))
        result = fit(truth.generate(draws, truth.long_run_state())[0][500:] + truth.means)
        estimates.append(result.params)
        errors.append(result.std_errors())
    names = truth.params.index
    misses, error = pd.DataFrame(estimates)[names] - truth.params, pd.DataFrame(errors)[names]
    covered = misses.abs().to_numpy() < 1.96 * error.to_numpy()
    return pd.DataFrame({"coverage": covered.mean(axis=0), "ratio": error.median() / misses.std()})


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 500
    for model in sys.argv[2:] or MODELS:
        both = {"normal": study(model, count), "t, 8 degrees": study(model, count, 8)}
        print(model, pd.concat(both, axis=1).round(3), sep="\n", flush=True)
