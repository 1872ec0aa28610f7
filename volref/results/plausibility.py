"""Whether variances and their forecasts can be believed. Each check gives a list of notes.

Nothing in EGARCH bounds the variance: one huge residual, or estimates that do not suit newer data,
can send it to 1e20 or to zero although the fit has converged.
"""

import numpy as np

from volref.inputs import Array
from volref.mle.likelihood import Point

# Fewer shocks than this say too little about the size that a variance should have.
FEWEST = 30
ADVICE = "Look for an extreme return, and try GJR."


def about_variances(variance: Array, point: Point, what: str) -> list[str]:
    """Variances, in the units of ``point``, that bear no relation to its shocks."""
    if not (np.isfinite(variance) & (variance > 0)).all():
        negative = point.likelihood.model.variance.regressor_names and (variance < 0).any()
        cure = "A regressor is beyond the values that the estimates allow." if negative else ADVICE
        return [f"{what} is not always a positive, finite number. {cure}"]
    largest = max(np.abs(point.eps).max() ** 2, point.variance[0])
    if len(point.eps) >= FEWEST and variance.max() > 3**2 * largest:
        return [
            f"{what} explodes: the volatility is more than three times the largest shock in the "
            f"sample. Do not rely on it. {ADVICE}"
        ]
    return []


def about_forecast(variance: Array, point: Point, method: str) -> list[str]:
    """``variance`` has a row for each path, or one row of expectations."""
    expected, days = variance.mean(axis=0), variance.shape[1]
    notes = about_variances(expected, point, "The forecast of the variance")
    recent = np.sort(np.abs(point.eps[-250:]))
    if (
        not notes
        and len(recent) >= FEWEST
        and expected.min() < (recent[len(recent) // 2] / 30) ** 2
    ):
        notes.append(
            "The forecast of the variance collapses: the volatility is less than a thirtieth of "
            f"the median recent shock. Do not rely on it. {ADVICE}"
        )
    if days > 1 and method == "analytic":
        notes += about_residuals_left_out(point)
    elif days > 1 and method == "bootstrap" and _one_residual_decides(point):
        notes.append(
            "One extreme standardised residual decides the mean of the bootstrapped variances. "
            'Use their quantiles, or method="analytic".'
        )
    elif len(variance) >= 1000 and (variance.max(axis=0) > variance.sum(axis=0) / 2).any():
        notes.append(
            "One path decides the mean of the simulated variances, so it will change with the "
            'seed. Use their quantiles, or method="analytic".'
        )
    return notes


def _one_residual_decides(point: Point) -> bool:
    z2 = point.z**2
    return len(z2) >= FEWEST and bool(point.dominant.any() or z2.max() > z2.sum() / 2)


def about_residuals_left_out(point: Point) -> list[str]:
    if point.dist.has_mgf or not point.dominant.any():
        return []
    return [
        "Beyond one day, EGARCH's expected variance is a mean over the standardised residuals. "
        "Any so extreme that it alone would decide that mean is left out, and here there is at "
        "least one. So the expected variance assumes that no such day comes again."
    ]
