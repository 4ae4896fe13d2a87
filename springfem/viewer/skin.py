"""The outside of some bricks as triangles, which follow their nodes."""

import numpy as np
import pyvista

from meshes.arrays import Floats, Ints
from meshes.surface import FACES, SIDES

_SHARP = 35  # degrees between two faces that meet in an edge
_CENTRE = np.repeat([-0.25, 0.5], 4)  # the shape functions of a face's nodes, at its centre
HALF_SIDES = np.array(SIDES)[:, [0, 2, 2, 1]].reshape(-1, 2)  # of a face, in turn


def outer_faces(bricks: Ints) -> Ints:
    """Two of its mid-side nodes tell a face from all others, which is quick for a whole spring."""
    faces = bricks[:, FACES].reshape(-1, 8)
    keys = faces[:, 4:].min(axis=1) * (faces.max() + 1) + faces[:, 4:].max(axis=1)
    _, first, count = np.unique(keys, return_index=True, return_counts=True)
    return faces[first[count == 1]]


class Skin:
    """Each face is a fan about its centre: on VTK's own triangles, bands of colour zigzag."""

    def __init__(self, points: Floats, faces: Ints) -> None:
        self.nodes, local = np.unique(faces, return_inverse=True)
        self._faces = local
        centres = np.repeat(len(self.nodes) + np.arange(len(faces)), len(HALF_SIDES))
        triangles = np.c_[local[:, HALF_SIDES].reshape(-1, 2), centres]
        surface = pyvista.PolyData.from_regular_faces(self._spread(points[self.nodes]), triangles)
        self.outline = surface.extract_feature_edges(
            _SHARP, non_manifold_edges=False, manifold_edges=False
        )
        surface["before"] = np.arange(surface.n_points)
        self.surface = surface.compute_normals(
            cell_normals=False, consistent_normals=False, split_vertices=True, feature_angle=_SHARP
        )
        self._before_split = np.array(self.surface["before"])
        self.surface.clear_data()

    def _spread(self, values: Floats) -> Floats:
        """At the nodes, and then at the centres."""
        return np.concatenate([values, np.tensordot(values[self._faces], _CENTRE, (1, 0))])

    def move(self, points: Floats, values: Floats) -> None:
        """Both are at `nodes`. The values become the surface's scalars."""
        surface = self.surface
        surface.points = self._spread(points)[self._before_split]
        surface.point_data.active_normals = surface.compute_normals(
            cell_normals=False, consistent_normals=False
        )["Normals"]
        surface.point_data.set_scalars(self._spread(values)[self._before_split], "value")
