"""Ten normals that stand in for the noise in a log square (lesson 19)."""

import numpy as np
import pandas as pd

from volref.inputs import Array
from volref.numerics.compiled import compiled
from volref.stochastic.model import NOISE_MEAN

# Weight, mean and variance for ln z^2, from Omori, Chib, Shephard and Nakajima (2007).
# The seven normals of Kim, Shephard and Chib (1998) raise sigma_eta by 2% on those authors' data.
TABLE = np.array(
    [
        [0.00115, -14.65000, 7.33342],
        [0.01575, -8.68384, 4.16591],
        [0.05591, -5.55246, 2.54498],
        [0.12047, -3.46788, 1.57469],
        [0.18842, -1.97278, 0.98583],
        [0.22715, -0.85173, 0.62699],
        [0.20674, 0.02266, 0.40611],
        [0.13057, 0.73504, 0.26768],
        [0.04775, 1.34744, 0.17788],
        [0.00609, 1.92677, 0.11265],
    ]
)
WEIGHTS, MEANS, VARIANCES = TABLE[:, 0].copy(), TABLE[:, 1] - NOISE_MEAN, TABLE[:, 2].copy()


def mixture_components() -> pd.DataFrame:
    """The ``weight``, ``mean`` and ``variance`` of the ten normals of Omori and others (2007).

    Together they approximate the distribution of ``ln z^2 + 1.27`` for a standard normal z.
    """
    return pd.DataFrame({"weight": WEIGHTS, "mean": MEANS, "variance": VARIANCES})


@compiled
def draw_components(noise: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """For each day's noise, the mean and variance of a component drawn by Bayes' rule."""
    heights, curvatures = WEIGHTS / np.sqrt(VARIANCES), -0.5 / VARIANCES
    means, variances = np.empty(len(noise)), np.empty(len(noise))
    running = np.empty(len(WEIGHTS))
    for t in range(len(noise)):
        total = 0.0
        for j in range(len(WEIGHTS)):
            total += heights[j] * np.exp(curvatures[j] * (noise[t] - MEANS[j]) ** 2)
            running[j] = total
        # If every density underflows the first is chosen, which is the widest and so the right
        # one. A missing day also gets the first, and the filter never reads it.
        target, chosen = rng.random() * total, 0
        for j in range(len(WEIGHTS) - 1):
            chosen += running[j] < target
        means[t], variances[t] = MEANS[chosen], VARIANCES[chosen]
    return means, variances
