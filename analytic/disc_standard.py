"""Tolerances and guide clearances of DIN 2093, as makers quote them. Outside its tables: nan."""

from collections.abc import Sequence

import numpy as np

from analytic.arrays import Floats, Values

# Each row holds up to and including its first value, in mm.
_DIAMETERS = (
    *((3, np.nan), (6, 0.12), (10, 0.15), (18, 0.18), (30, 0.21), (50, 0.25), (80, 0.3)),
    *((120, 0.35), (180, 0.4), (250, 0.46), (315, 0.52), (400, 0.57), (500, 0.63)),
)
_CLEARANCES = (
    *((16, 0.2), (20, 0.3), (26, 0.4), (31.5, 0.5)),
    *((50, 0.6), (80, 0.8), (140, 1.0), (250, 1.6)),
)
_BELOW = 1 - 1e-9
_THICKNESSES = (  # the thickness's lower and upper deviation, then the free height's
    (0.2 * _BELOW, np.nan, np.nan, np.nan, np.nan),
    (0.6, -0.06, 0.02, -0.05, 0.1),
    (1.25 * _BELOW, -0.09, 0.03, -0.05, 0.1),
    (2, -0.12, 0.04, -0.08, 0.15),
    (3, -0.12, 0.04, -0.1, 0.2),
    (3.8, -0.12, 0.04, -0.15, 0.3),
    (6, -0.15, 0.05, -0.15, 0.3),
    (14, -0.1, 0.1, -0.3, 0.3),
)


def _look_up(table: Sequence[Sequence[float]], size: Values) -> Floats:
    rows = np.vstack([table, np.full(len(table[0]), np.nan)])
    return rows[np.searchsorted(rows[:-1, 0], size), 1:].T


def guide_clearance(diameter: Values) -> Values:
    """On the diameter, between the guided edge and its rod or sleeve."""
    return _look_up(_CLEARANCES, diameter)[0]


def deviations(
    outer_diameter: float, inner_diameter: float, thickness: float
) -> dict[str, tuple[float, float]]:
    """The lower and the upper deviation of each dimension."""
    thin, thick, low, high = _look_up(_THICKNESSES, thickness).tolist()
    return {
        "outer_diameter": (-float(_look_up(_DIAMETERS, outer_diameter)[0]), 0.0),
        "inner_diameter": (0.0, float(_look_up(_DIAMETERS, inner_diameter)[0])),
        "thickness": (thin, thick),
        "free_height": (low, high),
    }
