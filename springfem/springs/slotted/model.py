"""The finite-element set-up of a slotted disc, with the hoop stress at the formula's points."""

import meshio
import numpy as np

from fem.arrays import Ints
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
        name: _edge_probe(mesh, np.intersect1d(sets[wall], sets[face]), where)
        for name, (wall, face, where) in _POINTS.items()
        if wall in sets
    }
    return ModelSetup(mesh, sectors, clearance=disc.thickness, probes=probes)


def _edge_probe(mesh: meshio.Mesh, nodes: Ints, where: str) -> Probe:
    """From the strain, since an edge that bears on a plate has no finite stress of its own."""
    x, y, z = mesh.points[nodes[0]].tolist()
    return Probe(
        lambda state: hoop_strain(state, mesh.points, nodes), where, (x, y, z), from_strain=True
    )
