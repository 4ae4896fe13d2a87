"""Where `design` looks for the dimensions."""

import numpy as np

from analytic.arrays import Values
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


def _bearing(d: Known) -> tuple[Values, Values]:
    bearing = np.maximum(0.3 * d.outer_diameter, 1.205 * d.bore)
    return bearing, bearing


def _per_finger(fraction: float) -> Bounds:
    """A fraction of the pitch at the ring's inner edge."""
    return lambda d: (fraction * np.pi * d.inner_diameter / np.maximum(d.fingers, 12),) * 2


DESIGN_SPACE = DesignSpace(
    {
        "outer_diameter": outer_diameters,
        "inner_diameter": inner_diameters(0.7, 0.84),
        "thickness": of_width(1 / 20, 1 / 5),
        "cone_angle": lambda d: (7.0, 17.0),
        "outer_support_diameter": across(0.96),
        "inner_support_diameter": across(0.28),
        "fingers": lambda d: (18, 18),
        "bearing_diameter": _bearing,
        "tip_diameter": times("bearing_diameter", 1 / 1.2),
        "slot_width": _per_finger(0.08),
        "window_width": _per_finger(0.35),
        "window_length": times("window_width", 1.8),
    },
    counts={"fingers": None},
    max_travel=2.0,
    assumed={"window_width": "Supports, fingers and windows not given have assumed sizes."},
)
