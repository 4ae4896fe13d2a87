"""One taper of a ring spring: half an outer ring on half an inner ring."""

import meshio
import numpy as np

from meshes.arrays import Floats
from meshes.plan import REFINEMENT, Span, grid_plan


def ring_pair(
    outer_diameter: float,
    inner_diameter: float,
    contact_diameter: float,
    ring_width: float,
    taper_angle: float,
    travel: float,
    level: int,
) -> meshio.Mesh:
    """Quads with the cell and point sets `inner_ring` and `outer_ring`.

    Further point sets: `inner_taper` and `outer_taper`, and the planes of symmetry `bottom` (of
    the outer ring) and `top` (of the inner).
    """
    half, scale = ring_width / 2, REFINEMENT**level
    wall = (outer_diameter - inner_diameter) / 4
    along = round(np.clip(2.5 * half / wall, 6, 16) * scale)
    across = round(np.clip(2 * wall / half, 2, 6) * scale)
    plan = grid_plan([Span(0, 1, across)], [Span(0, 1, along)])
    x, y = plan.points.T
    count, cells = len(x), len(plan.quads)

    def taper(z: Floats) -> Floats:
        return contact_diameter / 2 + (z - (half + travel) / 2) * np.tan(np.radians(taper_angle))

    z_inner, z_outer = travel + y * half, y * half
    r_inner = (1 - x) * inner_diameter / 2 + x * taper(z_inner)
    r_outer = (1 - x) * taper(z_outer) + x * outer_diameter / 2
    return meshio.Mesh(
        np.column_stack([np.r_[r_inner, r_outer], np.r_[z_inner, z_outer]]),
        [("quad8", np.vstack([plan.quads, plan.quads + count]))],
        cell_sets={"inner_ring": [np.arange(cells)], "outer_ring": [cells + np.arange(cells)]},
        point_sets={
            "inner_ring": np.arange(count),
            "outer_ring": count + np.arange(count),
            "inner_taper": np.flatnonzero(np.isclose(x, 1)),
            "outer_taper": count + np.flatnonzero(np.isclose(x, 0)),
            "top": np.flatnonzero(np.isclose(y, 1)),
            "bottom": count + np.flatnonzero(np.isclose(y, 0)),
        },
    )
