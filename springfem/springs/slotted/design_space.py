"""Where `design` looks for the dimensions."""

from dataclasses import replace

import numpy as np

from analytic.arrays import Values
from springfem.core.errors import InputError
from springfem.springs.design_space import (
    Bounds,
    DesignSpace,
    Known,
    across,
    inner_diameters,
    of_width,
    outer_diameters,
    times,
)
from springfem.springs.drawn import FIXED_DIAMETERS
from springfem.springs.response import Response

_STIFFER = 1.3  # about what the fingers' roots add to the ring's force, as a first guess
_OVERHANG = 0.01  # of a diameter: room for the sloping edges, which pass the mid-surface's


def _with_fingers(formula: Response) -> Response:
    return replace(formula, force=formula.force * _STIFFER)


def _diameter(bounds: Bounds) -> Bounds:
    """A need's own value takes the place of these bounds, and with a drawing it must."""

    def inside_the_space(d: Known) -> tuple[Values, Values]:
        if getattr(d, "outline", None):
            raise InputError(FIXED_DIAMETERS)
        low, high = bounds(d)
        return np.maximum(low, d.bore * (1 + _OVERHANG)), high * (1 - _OVERHANG)

    return inside_the_space


def _unless_drawn(bounds: Bounds) -> Bounds:
    """A drawing replaces the slots, so there is nothing to search."""
    return lambda d: (bounds(d)[0],) * 2 if getattr(d, "outline", None) else bounds(d)


DESIGN_SPACE = DesignSpace(
    {
        "outer_diameter": _diameter(outer_diameters),
        "inner_diameter": _diameter(inner_diameters(0.4, 0.75)),
        "thickness": of_width(1 / 30, 1 / 6),
        "free_height": times("thickness", 1.5, 5),
        "root_diameter": _unless_drawn(across(0.3, 0.65)),
        "slots": lambda d: (12, 12),
        "slot_width": lambda d: (0.35 * np.pi * d.inner_diameter / d.slots,) * 2,
    },
    counts={"slots": None},
    guess=_with_fingers,
    stack=(30, 3),
)
