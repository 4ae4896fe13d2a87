"""Any plan, laid on a cone."""

import math
from typing import NamedTuple

import meshio
import numpy as np

from meshes.arrays import Floats
from meshes.plan import Plan
from meshes.solids import layer_depths, mark_mirrors, thicken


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
        mesh.points = _seated(mesh.points)
    return mesh


def _seated(points: Floats) -> Floats:
    """Tilted to its least height, as an unsymmetric part settles between plates before it loads."""
    from scipy.optimize import linprog
    from scipy.spatial.transform import Rotation

    def slopes(points: Floats) -> Floats:
        """(a, b) for which z + a x + b y has the least range. Unknowns: a, b, top, bottom."""
        plan, ones, z = points[:, :2], np.ones((len(points), 1)), points[:, 2]
        sides = np.block([[plan, -ones, 0 * ones], [-plan, 0 * ones, ones]])
        return linprog([0, 0, 1, -1], sides, np.r_[-z, z], bounds=(None, None)).x[:2]

    a, b = slopes(points)
    points = Rotation.from_rotvec([b, -a, 0]).apply(points)
    points[:, 2] += points[:, :2] @ slopes(points)  # the last trace, so that four nodes touch
    return points
