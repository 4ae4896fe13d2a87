"""The finite-element set-up of a slotted disc, with the hoop stress at the formula's points."""

from collections.abc import Callable

import meshio
import numpy as np

from fem import State
from fem.arrays import Floats
from fem.elements import edge_stretches, element
from meshes.cone import Cone
from meshes.outline import Outline
from meshes.slotted import drawn_mesh, slotted_mesh
from springfem.springs.model_setup import ModelSetup, Probe, hoop_strain
from springfem.springs.slotted.dimensions import Slotted

_POINTS = {  # the mesh's sets that meet in each edge
    "I": ("root", "top", "point I, the upper edge of a slot's root"),
    "II": ("root", "bottom", "point II, the lower edge of a slot's root"),
    "III": ("rim", "bottom", "point III, the lower outer edge"),
    "IV": ("rim", "top", "point IV, the upper outer edge"),
}


def slotted_setup(
    disc: Slotted, outline: Outline | None, growth: float, level: int, layers: int
) -> ModelSetup:
    """`outline` is at 20 °C, and `growth` takes it to the disc's temperature."""
    cone = Cone(disc.outer_diameter, disc.inner_diameter, disc.rise, disc.thickness)
    if outline:
        mesh, sectors = drawn_mesh(outline, cone, level, layers, growth), outline.sectors
    else:
        mesh, sectors = slotted_mesh(disc.plan, cone, level, layers), 2 * disc.plan.count
    sets = mesh.point_sets
    probes = {
        name: _edge_probe(mesh, wall, face, where)
        for name, (wall, face, where) in _POINTS.items()
        if wall in sets
    }
    return ModelSetup(mesh, sectors, clearance=disc.thickness, probes=probes)


def _edge_probe(mesh: meshio.Mesh, wall: str, face: str, where: str) -> Probe:
    """From the strain, since an edge that bears on a plate has no finite stress of its own."""
    nodes = np.intersect1d(mesh.point_sets[wall], mesh.point_sets[face])
    x, y, z = mesh.points[nodes[0]].tolist()
    if wall == "root":
        return Probe(_along_root(mesh, nodes[0], face), where, (x, y, z), from_strain=True)
    return Probe(
        lambda state: hoop_strain(state, mesh.points, nodes), where, (x, y, z), from_strain=True
    )


def _along_root(mesh: meshio.Mesh, root: int, face: str) -> Callable[[State], Floats]:
    """The strain of the cell's edge that leaves the root across its mirror plane.

    A strain that is extrapolated from the Gauss points is some 10 % too high in such a notch.
    """
    edges = mesh.cells[0].data[:, element(3).edges].reshape(-1, 3)
    edges = np.vstack([edges, edges[:, [1, 0, 2]]])
    edges = edges[(edges[:, 0] == root) & np.isin(edges[:, 1], mesh.point_sets[face])]
    directions = edge_stretches(mesh.points, np.zeros_like(mesh.points), edges)[:, 0]
    across = edges[[np.abs(directions[:, 1]).argmax()]]

    def read(state: State) -> Floats:
        at_root = edge_stretches(mesh.points, state.displacement, across)[:, 0]
        return np.linalg.norm(at_root, axis=1) - 1

    return read
