"""Axisymmetric bodies without hardening, under pressure up to their plastic collapse."""

from itertools import islice

import numpy as np

import fem
from fem.arrays import Floats, Ints
from meshes.plan import Span, grid_plan
from validation.study import FellShort

# The references are of small-strain theory. With the modulus this much higher the shape hardly
# changes; displacements are then multiplied by the same number.
STIFFER = 1e4
_MOST_STEPS = 500


def grid(across: Span, along: Span) -> tuple[Floats, Ints]:
    plan = grid_plan([across], [along])
    return plan.points, plan.quads


def on_line(points: Floats, axis: int, value: float) -> Ints:
    return np.flatnonzero(np.isclose(points[:, axis], value))


def limit_load(model: fem.Model, first_load: float, displacement: float) -> float:
    """The load, by arc length, once a node has moved by this `displacement`."""
    for state in islice(fem.arc_length(model, first_load), _MOST_STEPS):
        if STIFFER * np.abs(state.displacement).max() >= displacement:
            return state.load
    raise FellShort(f"The plastic collapse was not reached in {_MOST_STEPS} steps.")
