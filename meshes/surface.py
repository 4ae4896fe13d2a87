"""The outside of a whole spring as triangles, from its sector or section."""

from dataclasses import dataclass

import meshio
import numpy as np

from meshes.arrays import Floats, Ints
from meshes.solids import sector_maps

# Each face of a brick and each side of a quad, seen from outside: corners, then mid-sides.
FACES = [
    [0, 3, 2, 1, 11, 10, 9, 8],
    [4, 5, 6, 7, 12, 13, 14, 15],
    [0, 1, 5, 4, 8, 17, 12, 16],
    [1, 2, 6, 5, 9, 18, 13, 17],
    [2, 3, 7, 6, 10, 19, 14, 18],
    [3, 0, 4, 7, 11, 16, 15, 19],
]
SIDES = [[0, 1, 4], [1, 2, 5], [2, 3, 6], [3, 0, 7]]
QUAD_TRIANGLES = [[0, 4, 7], [1, 5, 4], [2, 6, 5], [3, 7, 6], [4, 5, 6], [4, 6, 7]]


@dataclass(frozen=True)
class Surface:
    points: Floats
    triangles: Ints  # anticlockwise from outside
    source: Ints  # each point's node in the mesh


def unshared(cells: Ints, pattern: list[list[int]]) -> Ints:
    """The `FACES` or `SIDES` that belong to one cell alone."""
    faces = cells[:, pattern].reshape(-1, len(pattern[0]))
    _, first, count = np.unique(np.sort(faces), axis=0, return_index=True, return_counts=True)
    return faces[first[count == 1]]


def whole_surface(mesh: meshio.Mesh, points: Floats, sectors: int, around: int = 180) -> Surface:
    """`points` are the mesh's, deformed or not. A section (`sectors` 0) is cut `around` times."""
    faces = unshared(mesh.cells[0].data, FACES if sectors else SIDES)
    for plane in ("mirror_start", "mirror_end") if sectors > 1 else ():
        faces = faces[~np.isin(faces, mesh.point_sets[plane]).all(axis=1)]
    nodes, faces = np.unique(faces, return_inverse=True)
    if sectors:
        copies = np.einsum("kij,nj->kni", sector_maps(sectors), points[nodes])
        one = faces[:, QUAD_TRIANGLES].reshape(-1, 3)
        triangles = [one[:, :: -1 if k % 2 else 1] + k * len(nodes) for k in range(sectors)]
    else:
        angles, (r, z) = np.arange(around)[:, None] * 2 * np.pi / around, points[nodes].T
        copies = np.stack([r * np.cos(angles), r * np.sin(angles), z + 0 * angles], axis=2)
        a, b = np.vstack([faces[:, [0, 2]], faces[:, [2, 1]]]).T
        one = np.vstack([np.c_[a, a + len(nodes), b], np.c_[b, a + len(nodes), b + len(nodes)]])
        triangles = [(one + k * len(nodes)) % (around * len(nodes)) for k in range(around)]
    return Surface(copies.reshape(-1, 3), np.vstack(triangles), np.tile(nodes, len(copies)))
