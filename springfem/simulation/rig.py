"""A family's mesh with the names of what holds it, and the solver's model of that."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import meshio
import numpy as np

import fem
from meshes.solids import revolve, whole_ring
from springfem.materials import Material
from springfem.springs.base import Family

REVOLVED_SECTORS = 24  # a section is revolved in these, for `symmetry = false`
# Of the travel to flat: up to the makers' rated travel, a spring bears on its edges or crests.
_SEATING = (0.1, 0.4, 0.75)


@dataclass(frozen=True)
class Probe:
    """A stress that converges. One with a `place` (x, y, z) may be reported as the peak."""

    read: Callable[[fem.State], Any]
    where: str = ""
    place: tuple[float, float, float] | None = None
    # If so, `read` gives the strains of free edges, and the stress is the largest of their fibres'.
    from_strain: bool = False


@dataclass(frozen=True)
class Rig:
    """Names are those of the mesh's sets. The sector's nodes keep their numbers in a whole ring."""

    mesh: meshio.Mesh
    sectors: int  # mirror sectors in the ring; 0 for an axisymmetric section, 1 for a whole ring
    clearance: float  # the peak stress is sought no nearer than this to a support
    lines: tuple[str, str] | None = None  # held and pushed; without them, plates on bottom and top
    interfaces: Sequence[tuple[str, str]] = ()
    bodies: Mapping[str, Material] = field(default_factory=dict)  # by cell set; else one material
    springs: int = 1  # in parallel, in the mesh
    probes: Mapping[str, Probe] = field(default_factory=dict)
    # Other curves, by a key that ends in its unit. Those in _mm and _N scale like the main curve.
    gauges: Mapping[str, Callable[[fem.State], float]] = field(default_factory=dict)
    planes: bool = False  # the lines are planes of symmetry: their stress is finite, and none pulls


def layers_at(level: int) -> int:
    """Of a sheet's bricks. Two quadratic layers go a long way."""
    return max(2, 1 + level // 2)


def make_rig(family: Family[Any], level: int, layers: int | None = None) -> Rig:
    rig = family.rig(level, layers or layers_at(level))
    if family.case.mesh.symmetry or rig.sectors == 1:
        return rig
    mesh, sectors = rig.mesh, rig.sectors
    if not sectors:
        sectors = REVOLVED_SECTORS
        mesh = revolve(mesh, sectors, 1 + level // 2)
    return replace(rig, mesh=whole_ring(mesh, sectors), sectors=1)


def make_model(family: Family[Any], rig: Rig) -> fem.Model:
    """The load parameter is the deflection of one spring.

    One spring or set stands for all in series, so its plates get its part of the two ends'
    friction. To first order in the friction, that loses the energy that the ends do.
    """
    points, sets, friction = rig.mesh.points, rig.mesh.point_sets, family.load.friction
    cells, axis = rig.mesh.cells[0].data, np.eye(points.shape[1])[-1].tolist()
    bodies = [
        fem.Body(cells[rig.mesh.cell_sets[name][0]], solver_material(material))
        for name, material in rig.bodies.items()
    ]
    holds = _side_holds(rig)
    contacts: list[fem.Plate | fem.Interface] = []
    if rig.lines:
        holds += [fem.Hold(sets[rig.lines[0]], axis), fem.Hold(sets[rig.lines[1]], axis, -1.0)]
    else:
        top, bottom = sets["top"], sets["bottom"]
        on_plates = friction * family.rubbing_fraction
        contacts.append(fem.Plate(top, points[top, -1].max(), "above", -1.0, on_plates))
        contacts.append(fem.Plate(bottom, points[bottom, -1].min(), "below", 0.0, on_plates))
    contacts += [fem.Interface(sets[one], sets[other], friction) for one, other in rig.interfaces]
    return fem.Model(
        points, bodies or [fem.Body(cells, solver_material(family.material))], holds, contacts
    )


def loaded_at_edges(model: fem.Model, travel: float) -> fem.Model:
    """The model with plates that keep to the nodes on which they bear early in the `travel`.

    The faces then pass through the plates, so the force at flat is the spring's own.
    """
    solver = fem.Solver(model, travel)
    states = [solver.advance(fraction * travel) for fraction in _SEATING]
    contacts = list(model.contacts)
    for index, contact in enumerate(contacts):
        if isinstance(contact, fem.Plate):
            touches = [state.contacts[index] for state in states]
            pressed = np.concatenate([touch.nodes[touch.normal > 0] for touch in touches])
            contacts[index] = replace(contact, nodes=np.unique(pressed))
    return replace(model, contacts=contacts)


def solver_material(material: Material) -> fem.Material:
    kind: Any = fem.Superelastic if material.model == "superelastic" else fem.Elastic
    return kind(**{key: getattr(material, key) for key in kind.__dataclass_fields__})


def _side_holds(rig: Rig) -> list[fem.Hold]:
    """Mirror planes; or for a whole ring three nodes that stop it drifting, and carry nothing."""
    points, sets = rig.mesh.points, rig.mesh.point_sets
    if rig.sectors == 0:
        return []
    if rig.sectors > 1:
        planes = {"mirror_start": 0.0, "mirror_end": 2 * np.pi / rig.sectors}
        return [fem.Hold(sets[name], (-np.sin(at), np.cos(at), 0.0)) for name, at in planes.items()]
    # On mirror planes where there are any, so that friction does not load them either.
    on_planes = np.concatenate([sets.get(name, []) for name in ("mirror_start", "mirror_end")])
    nodes = on_planes.astype(int) if len(on_planes) else np.arange(len(points))
    angles, holds = np.arctan2(points[nodes, 1], points[nodes, 0]), []
    for wanted in 0, 2 * np.pi / 3, -2 * np.pi / 3:
        nearest = np.cos(angles - wanted).argmax()
        across = (-np.sin(angles[nearest]), np.cos(angles[nearest]), 0.0)
        holds.append(fem.Hold(nodes[nearest : nearest + 1], across))
    return holds
