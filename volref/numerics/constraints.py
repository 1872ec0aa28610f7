"""The linear inequalities that keep an estimate valid."""

from collections.abc import Mapping
from typing import NamedTuple

# How close to one an estimate of persistence may come.
MAX_PERSISTENCE = 1 - 1e-6


class Constraint(NamedTuple):
    """``sum(weights[name] * parameter) >= minimum``, for returns scaled to unit variance.

    ``note`` is what a result says when its estimate lies on this boundary.
    """

    weights: Mapping[str, float]
    minimum: float
    note: str


def not_negative(name: str) -> Constraint:
    return Constraint({name: 1.0}, 0.0, f"{name} is on its lower bound of zero.")


def persistence_below_one(weights: Mapping[str, float]) -> Constraint:
    return Constraint(
        {name: -weight for name, weight in weights.items()},
        -MAX_PERSISTENCE,
        "Persistence is on its upper bound of one: the fit shows no finite half-life or long-run "
        "variance. A break in the level of volatility often causes this.",
    )


def falls_not_negative(lag: int) -> Constraint:
    note = f"alpha{lag} + gamma{lag} is on its lower bound of zero: falls add no variance."
    return Constraint({f"alpha{lag}": 1.0, f"gamma{lag}": 1.0}, 0.0, note)


OMEGA_POSITIVE = Constraint(
    {"omega": 1.0},
    1e-9,
    "omega is on its lower bound, next to zero: the long-run variance is not reliable.",
)
