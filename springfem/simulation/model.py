"""From a family's model set-up to the solver's model."""

from dataclasses import replace

import numpy as np

import fem
from meshes.solids import revolve, seated, whole_ring
from springfem.simulation.materials import solver_material
from springfem.springs.family import Family
from springfem.springs.model_setup import ModelSetup

REVOLVED_SECTORS = 24  # a section is revolved in these, for `symmetry = false`
# Of the travel to flat: up to the makers' rated travel, a spring bears on its edges or crests.
# The first gives the nodes on which it stands unloaded, without which it would float.
_SEATING = (1e-4, 0.1, 0.4, 0.75)


def layers_at(level: int, plastic: bool = False) -> int:
    """Of a sheet's bricks. Two quadratic layers go a long way, but not where it yields."""
    return max(4, 3 + (level + 1) // 2) if plastic else max(2, 1 + level // 2)


def make_setup(family: Family, level: int, layers: int | None = None) -> ModelSetup:
    setup = family.model_setup(level, layers or layers_at(level, family.inputs.is_plastic))
    if family.inputs.mesh.symmetry or setup.sectors == 1:
        return setup
    mesh, sectors = setup.mesh, setup.sectors
    if not sectors:
        sectors = REVOLVED_SECTORS
        mesh = revolve(mesh, sectors, 1 + level // 2)
    return replace(setup, mesh=whole_ring(mesh, sectors), sectors=1)


def make_model(family: Family, setup: ModelSetup) -> fem.Model:
    """The load parameter is the deflection of one spring.

    One spring or set stands for all in series, so its plates get its part of the two ends'
    friction. To first order in the friction, that loses the energy that the ends do.
    """
    points, sets, friction = setup.mesh.points, setup.mesh.point_sets, family.load.friction
    cells, axis = setup.mesh.cells[0].data, np.eye(points.shape[1])[-1].tolist()
    bodies = [
        fem.Body(cells[setup.mesh.cell_sets[name][0]], solver_material(material))
        for name, material in setup.bodies.items()
    ]
    holds = _side_holds(setup)
    if setup.anchor and not friction:  # with friction it would carry a force, and the plates hold
        holds.append(fem.Hold(sets[setup.anchor], (1.0, 0.0, 0.0)))
    contacts: list[fem.Plate | fem.Interface] = []
    if setup.lines:
        holds += [fem.Hold(sets[setup.lines[0]], axis), fem.Hold(sets[setup.lines[1]], axis, -1.0)]
    else:
        top, bottom = sets["top"], sets["bottom"]
        on_plates = friction * family.seating.rubbing_fraction(family.series)
        contacts.append(fem.Plate(top, points[top, -1].max(), "above", -1.0, on_plates))
        contacts.append(fem.Plate(bottom, points[bottom, -1].min(), "below", 0.0, on_plates))
    contacts += [fem.Interface(sets[one], sets[other], friction) for one, other in setup.interfaces]
    return fem.Model(
        points, bodies or [fem.Body(cells, solver_material(family.material))], holds, contacts
    )


def settled(setup: ModelSetup, model: fem.Model, state: fem.State) -> fem.State:
    """A released part that can rock, tilted as its plates will seat it, and with that set.

    Once a plate has lifted off, nothing fixes the tilt of a half or a whole ring.
    """
    if not setup.can_rock:
        return state
    shape = model.points + state.displacement
    whole = np.vstack([shape, shape * [1, -1, 1]]) if setup.sectors == 2 else shape
    shape = seated(whole)[: len(shape)]
    shape[:, 2] += model.points[:, 2].min() - shape[setup.mesh.point_sets["bottom"], 2].min()
    state = replace(state, displacement=shape - model.points)
    return replace(state, load=height_lost(model, state))


def touching(model: fem.Model, state: fem.State) -> fem.Model:
    """The model with its plates brought up to the shape that an earlier stage left."""
    heights = (model.points + state.displacement)[:, -1]
    contacts = [
        replace(each, height=heights[each.nodes].max())
        if isinstance(each, fem.Plate) and each.side == "above"
        else each
        for each in model.contacts
    ]
    return replace(model, contacts=contacts)


def height_lost(model: fem.Model, state: fem.State) -> float:
    """How far the supports of the unstrained model must close to meet that shape."""
    moved = state.displacement
    if plates := [each for each in model.contacts if isinstance(each, fem.Plate)]:
        top = next(plate for plate in plates if plate.side == "above")
        return float(top.height - (model.points + moved)[top.nodes, -1].max())
    held, pushed = (hold for hold in model.holds if hold.direction[-1])
    return float((moved[pushed.nodes, -1].mean() - moved[held.nodes, -1].mean()) / pushed.rate)


def loaded_at_edges(model: fem.Model, travel: float, start: fem.State | None) -> fem.Model:
    """The model with plates that keep to the nodes on which they bear early in the `travel`.

    The faces then pass through the plates, so the force at flat is the spring's own.
    """
    solver = fem.Solver(model, travel, start=start)
    states = [solver.advance(fraction * travel) for fraction in _SEATING]
    contacts = list(model.contacts)
    for index, contact in enumerate(contacts):
        if isinstance(contact, fem.Plate):
            touches = [state.contacts[index] for state in states]
            pressed = np.concatenate([touch.nodes[touch.normal > 0] for touch in touches])
            contacts[index] = replace(contact, nodes=np.unique(pressed))
    return replace(model, contacts=contacts)


def _side_holds(setup: ModelSetup) -> list[fem.Hold]:
    """Mirror planes; or for a whole ring three nodes that stop it drifting, and carry nothing."""
    points, sets = setup.mesh.points, setup.mesh.point_sets
    if setup.sectors == 0:
        return []
    if setup.sectors > 1:
        planes = {"mirror_start": 0.0, "mirror_end": 2 * np.pi / setup.sectors}
        normals = {name: (-np.sin(at), np.cos(at), 0.0) for name, at in planes.items()}
        return [fem.Hold(sets[name], way) for name, way in normals.items() if len(sets[name])]
    if setup.anchor:  # the third node
        plane = sets["mirror_start"]
        ends = plane[[points[plane, 0].argmin(), points[plane, 0].argmax()]]
        return [fem.Hold(ends, (0.0, 1.0, 0.0))]
    # On mirror planes where there are any, so that friction does not load them either.
    on_planes = np.concatenate([sets.get(name, []) for name in ("mirror_start", "mirror_end")])
    nodes = on_planes.astype(int) if len(on_planes) else np.arange(len(points))
    angles, holds = np.arctan2(points[nodes, 1], points[nodes, 0]), []
    for wanted in 0, 2 * np.pi / 3, -2 * np.pi / 3:
        nearest = np.cos(angles - wanted).argmax()
        across = (-np.sin(angles[nearest]), np.cos(angles[nearest]), 0.0)
        holds.append(fem.Hold(nodes[nearest : nearest + 1], across))
    return holds
