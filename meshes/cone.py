"""Any plan, laid on a cone."""

import math
from typing import NamedTuple

import meshio
import numpy as np

from meshes.arrays import Floats
from meshes.plan import Plan
from meshes.solids import layer_depths, mark_mirrors, seated, thicken


class Cone(NamedTuple):
    """A sheet whose mid-surface rises by `height` from the outer to the inner diameter."""

    outer_diameter: float
    inner_diameter: float
    height: float
    thickness: float

    def place(self, at: Floats, depth: Floats) -> Floats:
        """The nodes at `depth` along the normal from points (n, 2) of the mid-surface's plan."""
        angle = math.atan2(2 * self.height, self.outer_diameter - self.inner_diameter)
        r = np.hypot(*at.T)
        rise = (self.outer_diameter / 2 - r) * math.tan(angle)
        z = rise + (depth + self.thickness / 2) * math.cos(angle)
        return np.column_stack([at * (1 + depth * math.sin(angle) / r)[:, None], z])


def on_cone(plan: Plan, cone: Cone, sectors: int, layers: int = 2) -> meshio.Mesh:
    """Bricks on the cone, over a plan that is one of `sectors` (1: the whole)."""
    mesh = thicken(plan, layer_depths(layers) * cone.thickness, cone.place)
    if sectors > 1:
        mark_mirrors(mesh, sectors)
    else:
        mesh.points = seated(mesh.points)
    return mesh
