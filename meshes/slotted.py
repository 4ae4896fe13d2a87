"""A slotted disc: half a pitch of its slots, or a drawn outline, laid on a cone.

Both meshes have the point set `cut_edge`: the walls of the slots, holes and tabs. `rim` is the
outer wall, where that is a whole circle, and `root` the line through the sheet at a slot's end.
"""

import math
from functools import partial
from itertools import pairwise
from typing import Any

import meshio
import numpy as np

from meshes.cone import Cone, on_cone
from meshes.outline import Outline
from meshes.outline_plan import outline_plan
from meshes.plan import REFINEMENT, Plan, Span, anticlockwise, free_plan, grid_plan, set_sizes
from meshes.session import MeshError
from meshes.slotted_shape import LEAST_WEB, Slots
from meshes.surface import SIDES, unshared

_NO_SLOT = 1e-4  # of its width: a shallower notch raises the stress by under 3 %, and is left out
# Cells at level 0, before each is split in four.
_ACROSS = 3  # from the bore to the rim
_ROOT_CELL = math.radians(30)  # of the slot's round end
_RING_CELL = math.radians(15)  # round the axis
_GROWTH = 0.8  # of the cells' size with distance
_ON_CIRCLE = 1e-4  # of the radius: more than a drawing's chords stray from their circle
_ROUND = 2e-3  # of the radius: a rim that strays by less has no tab or notch


def slotted_mesh(slots: Slots, cone: Cone, level: int, layers: int = 2) -> meshio.Mesh:
    """One of `2 * slots.count` mirror sectors, from the middle of a slot to that of a finger."""
    if slots.count < 2:
        raise MeshError("A slotted disc needs two or more slots. Draw a single one as an outline.")
    if slots.root_diameter < slots.inner_diameter:
        raise MeshError("The slots end inside the bore. Raise spring.root_diameter.")
    if slots.outer_diameter - slots.root_diameter < 2 * LEAST_WEB * slots.width:
        raise MeshError("The slots cut the rim. Lower spring.root_diameter.")
    if slots.meet():
        raise MeshError("The slots meet at the bore. Lower spring.slots or spring.slot_width.")
    plan = _slotted_plan(slots, level)
    mesh = _on_cone(plan, cone, 2 * slots.count, layers)
    root = np.abs(plan.points @ [1, 1j] - slots.root_diameter / 2).argmin()
    mesh.point_sets["root"] = np.flatnonzero(mesh.point_data["plan_node"] == root)
    return mesh


def drawn_mesh(
    outline: Outline, cone: Cone, level: int, layers: int = 2, growth: float = 1.0
) -> meshio.Mesh:
    """One of `outline.sectors` mirror sectors. `growth` scales the drawing, for thermal strain."""
    plan = _with_true_circles(outline_plan(outline, level))
    mesh = _on_cone(Plan(plan.points * growth, plan.quads), cone, outline.sectors, layers)
    if np.ptp(np.abs(outline.outer)) > _ROUND * np.abs(outline.outer).max():
        del mesh.point_sets["rim"]
    return mesh


def unbroken_rings(outline: Outline) -> list[tuple[float, float]]:
    """The outer and inner diameter of each ring that no slot, hole or notch touches."""
    reach = 2 * np.abs(outline.inner).max()
    cuts = sorted((2 * np.abs(hole).min(), 2 * np.abs(hole).max()) for hole in outline.holes)
    rim, rings = 2 * np.abs(outline.outer).min(), []
    for start, end in [*cuts, (rim, rim)]:
        if min(start, rim) > reach:
            rings.append((float(min(start, rim)), float(reach)))
        reach = max(reach, end)
    return rings


def _with_true_circles(plan: Plan) -> Plan:
    """With the rim and the bore moved from a drawing's chords onto their circles.

    A plate then meets all their nodes at once. CalculiX's gap elements chatter if it does not.
    """
    points, radius = plan.points.copy(), np.hypot(*plan.points.T)
    sides = unshared(plan.quads, SIDES)
    for circle in radius.min(), radius.max():
        nodes = np.unique(sides[(np.abs(radius[sides] / circle - 1) < _ON_CIRCLE).all(axis=1)])
        points[nodes] *= radius[nodes].max(initial=0.0) / radius[nodes, None]
    return Plan(points, plan.quads)


def _on_cone(plan: Plan, cone: Cone, sectors: int, layers: int) -> meshio.Mesh:
    mesh = on_cone(plan, cone, sectors, layers)
    sides = unshared(plan.quads, SIDES)
    points = (plan.points @ [1, 1j])[sides]
    radius, every = np.abs(points), np.hypot(*plan.points.T)
    uncut = [np.abs(radius / circle - 1) < _ON_CIRCLE for circle in (every.min(), every.max())]
    if sectors > 1:
        uncut += [np.abs(np.angle(points) - at) < 1e-8 for at in (0, 2 * np.pi / sectors)]
    cut = sides[~np.all(uncut, axis=2).any(axis=0)]
    rim = sides[(radius > (1 - _ROUND) * every.max()).all(axis=1)]
    for name, wall in ("cut_edge", cut), ("rim", rim):
        mesh.point_sets[name] = np.flatnonzero(np.isin(mesh.point_data["plan_node"], wall))
    return mesh


def _slotted_plan(slots: Slots, level: int) -> Plan:
    if slots.root_diameter - slots.inner_diameter < 2 * _NO_SLOT * slots.width:
        return _plain_plan(slots, level)
    for shrink in 1.0, 0.9, 0.8, 0.7:
        draw = partial(_draw, slots=slots, scale=shrink / REFINEMENT**level)
        if plan := free_plan(draw, slots.area() / (2 * slots.count)):
            return plan
    raise MeshError("gmsh could not mesh these slots. Change spring.slot_width a little.")


def _plain_plan(slots: Slots, level: int) -> Plan:
    half, scale = math.pi / slots.count, 2 * REFINEMENT**level
    rows = Span(slots.inner_diameter / 2, slots.outer_diameter / 2, math.ceil(_ACROSS * scale))
    logical = grid_plan([Span(0, half, math.ceil(half / _RING_CELL * scale))], [rows])
    theta, r = logical.points.T
    return anticlockwise(np.column_stack([r * np.cos(theta), r * np.sin(theta)]), logical.quads)


def _draw(gmsh: Any, slots: Slots, scale: float) -> None:
    """The sector's exact lines and arcs, with small cells at the round end and on short edges."""
    geo, radius, mouth = gmsh.model.geo, slots.width / 2, complex(slots.mouth)
    rim, bore, root = slots.outer_diameter / 2, slots.inner_diameter / 2, slots.root_diameter / 2
    finger = np.exp(1j * math.pi / slots.count)
    # Each corner, with the centre of the arc that leaves it.
    corners = [(root, None), (rim, 0j), (rim * finger, None), (bore * finger, 0j)]
    if slots.centre - mouth.real > 1e-4 * radius:
        corners += [(mouth, None), (slots.centre + 1j * radius, slots.centre)]
    else:
        corners += [(mouth, slots.centre)]
    tags = [geo.addPoint(at.real, at.imag, 0) for at, _ in corners]
    curves = [
        geo.addLine(a, b)
        if centre is None
        else geo.addCircleArc(a, geo.addPoint(centre.real, 0, 0), b)
        for (a, b), (_, centre) in zip(pairwise([*tags, tags[0]]), corners, strict=True)
    ]
    geo.addPlaneSurface([geo.addCurveLoop(curves)])
    places = [at for at, _ in corners]
    edges = [((a + b) / 2, abs(b - a)) for a, b in pairwise([*places, places[0]])]
    bite = abs(root - mouth)

    def size(at: complex) -> float:
        from_round = max(
            abs(abs(at - slots.centre) - radius), abs(at - root) - min(bite, 1.5 * radius)
        )
        wanted = [
            (rim - bore) / _ACROSS,
            _RING_CELL * abs(at),
            _ROOT_CELL * radius + _GROWTH * from_round,
        ]
        wanted += [2 * length + _GROWTH * abs(at - middle) for middle, length in edges]
        return scale * min(wanted)

    set_sizes(gmsh, size)
