"""Numerical derivatives, for the few places that have no exact ones."""

from collections.abc import Callable

import numpy as np

from volref.inputs import Array


def jacobian(function: Callable[[Array], Array | float], theta: Array, step: float = 1e-7) -> Array:
    """Central differences, with the parameters along the last axis."""
    moves = np.eye(len(theta)) * step
    slopes = [np.subtract(function(theta + move), function(theta - move)) for move in moves]
    return np.transpose(slopes) / (2 * step)
