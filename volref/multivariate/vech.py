"""VECH (Bollerslev, Engle and Wooldridge 1988), in its diagonal form::

    H[t] = constant + news * eps[t-1] eps[t-1]' + memory * H[t-1]

The products are entry by entry. Every recursion in this package but full BEKK's is a special case.
"""

from typing import Any

import numpy as np

from volref.inputs import Array, Data, as_between, as_count
from volref.multivariate.panels import as_matrix, as_panel, like_panel, outer
from volref.numerics.compiled import compiled


@compiled
def accumulate(additions: Array, memory: Array, first: Array) -> Array:
    """``path[t+1] = additions[t] + memory * path[t]``, which ends a day after the additions."""
    days, count, _ = additions.shape
    path = np.empty((days + 1, count, count))
    for i in range(count):
        for j in range(count):
            path[0, i, j] = first[i, j]
    for t in range(days):
        for i in range(count):
            for j in range(count):
                path[t + 1, i, j] = additions[t, i, j] + memory[i, j] * path[t, i, j]
    return path


@compiled
def generate(
    draws: Array, constant: Array, news: Array, memory: Array, first: Array, unit_variance: bool
) -> tuple[Array, Array]:
    """Shocks made from independent ``draws``, and their matrices. DCC's have ``unit_variance``."""
    days, count = draws.shape
    shocks, path = np.zeros((days, count)), np.empty((days, count, count))
    today, root = first.copy(), np.zeros((count, count))
    for t in range(days):
        cholesky(today, root)
        for i in range(count):
            for j in range(i + 1):
                shocks[t, i] += root[i, j] * draws[t, j]
            if unit_variance:
                shocks[t, i] /= np.sqrt(today[i, i])
        for i in range(count):
            for j in range(count):
                path[t, i, j] = today[i, j]
                product = shocks[t, i] * shocks[t, j]
                today[i, j] = constant[i, j] + news[i, j] * product + memory[i, j] * today[i, j]
    return shocks, path


@compiled
def cholesky(matrix: Array, root: Array) -> None:
    """Fill in the lower triangle of ``root``. Where LAPACK would raise, this leaves NaN."""
    for i in range(len(matrix)):
        for j in range(i + 1):
            rest = matrix[i, j]
            for k in range(j):
                rest -= root[i, k] * root[j, k]
            root[i, j] = np.sqrt(rest) if i == j else rest / root[j, j]


def parameter_counts(assets: int) -> dict[str, int]:
    """The parameters of each model with one lag, not counting the means.

    A matrix that is targeted counts too, since it is still estimated.
    """
    n = as_count(assets, "assets", at_least=2)
    entries = n * (n + 1) // 2
    return {
        "VECH": entries + 2 * entries**2,
        "diagonal VECH": 3 * entries,
        "BEKK": entries + 2 * n**2,
        "diagonal BEKK": entries + 2 * n,
        "scalar BEKK": entries + 2,
        "CCC": 3 * n + entries - n,
        "DCC": 3 * n + entries - n + 2,
    }


def diagonal_vech(shocks: Data, constant: Data, news: Data, memory: Data, initial: Data) -> Any:
    """Each day's ``constant + news * eps[t-1] eps[t-1]' + memory * H[t-1]``, entry by entry.

    The last four arguments are symmetric matrices, and ``initial`` is that of day 0. **The results
    need not be positive definite**, which is this model's fault, and is left for you to see.
    """
    panel = as_panel(shocks, "shocks")
    assets = panel.assets
    additions = as_matrix(news, "news", assets) * outer(panel.values[:-1])
    additions += as_matrix(constant, "constant", assets)
    first = as_matrix(initial, "initial", assets, definite=True)
    return like_panel(
        accumulate(additions, as_matrix(memory, "memory", assets), first), panel, shocks
    )


def ewma_covariance(returns: Data, initial: Data, decay: float = 0.94) -> Any:
    """``H[t] = decay * H[t-1] + (1 - decay) * r[t-1] r[t-1]'``, from ``initial`` on day 0."""
    decay = as_between(decay, "decay", 0, 1)
    ones = np.ones((len(as_panel(returns, "returns").assets),) * 2)
    return diagonal_vech(returns, 0 * ones, (1 - decay) * ones, decay * ones, initial)
