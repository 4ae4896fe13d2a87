"""One taper of a ring spring: half an outer ring on half an inner ring."""

import meshio
import numpy as np

from meshes.plan import REFINEMENT, Point, Sketch, generate
from meshes.session import session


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
    the outer ring) and `top` (of the inner). Each is a physical group of gmsh's sections.
    """
    half, scale = ring_width / 2, REFINEMENT**level
    wall = (outer_diameter - inner_diameter) / 4
    along = round(np.clip(2.5 * half / wall, 6, 16) * scale)
    across = round(np.clip(2 * wall / half, 2, 6) * scale)

    def taper(z: float) -> Point:
        slope = np.tan(np.radians(taper_angle))
        return contact_diameter / 2 + (z - (half + travel) / 2) * slope, z

    bore, rim, top = inner_diameter / 2, outer_diameter / 2, travel + half
    inner = [(bore, travel), taper(travel), taper(top), (bore, top)]
    outer = [taper(0.0), (rim, 0.0), (rim, half), taper(half)]
    with session() as gmsh:
        sketch = Sketch(gmsh)
        sketch.name_patches("inner_ring", [sketch.patch(inner, across, along)])
        sketch.name_patches("outer_ring", [sketch.patch(outer, across, along)])
        sketch.name_edges("inner_taper", inner[1:3])
        sketch.name_edges("outer_taper", [outer[3], outer[0]])
        sketch.name_edges("top", inner[2:])
        sketch.name_edges("bottom", outer[:2])
        plan = generate(gmsh)
    cell_sets = {
        name: [np.flatnonzero(np.isin(plan.quads[:, 0], plan.sets[name]))]
        for name in ("inner_ring", "outer_ring")
    }
    cells = [("quad8", plan.quads)]
    return meshio.Mesh(plan.points, cells, cell_sets=cell_sets, point_sets=dict(plan.sets))
