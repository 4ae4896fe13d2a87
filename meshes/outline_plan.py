"""Quads over a drawn outline: one mirror sector if it has any, else the whole."""

import math
from functools import partial
from itertools import pairwise, product
from typing import Any

import numpy as np
import shapely

from meshes.arrays import Floats, Line
from meshes.outline import CORNER, Outline
from meshes.outline_lines import divided, lengths, points_of, polygon, xy
from meshes.outline_symmetry import harmonics
from meshes.plan import Plan, free_plan, set_sizes
from meshes.session import MeshError

# How far an edge may turn along one cell at level 0. Stress peaks where the edge is hollow.
_BULGING, _HOLLOW = math.radians(30), math.radians(10)
_ROUND_HOLE = 2  # times as far round a hole, or many holes would take too many cells
_GROWTH = 0.6  # of the cells' size with distance
_LEAST_CELL = 0.03  # of the outer radius: a hair-thin outline must not ask for millions
_FINEST = (15, 100)  # the largest cell over the smallest; the second for what the first cannot mesh
_ASKEW = 0.1  # radians off a mirror line, on which round-off would break gmsh's ties
_SAME_RADIUS = 1e-4  # of the radius: more than chords stray from their circle


def outline_plan(outline: Outline, level: int) -> Plan:
    """A plan whose cells are at least 1.5 times smaller than those of the level before."""
    turn = _own_direction(outline) if outline.sectors == 1 else 1
    outline = outline.turned_from(turn)
    plan, scale = _valid_plan(outline, 1.0 if outline.sectors > 1 else 1.5)
    for _ in range(level):
        plan, scale = _valid_plan(outline, scale / 1.5)
    return Plan(xy(plan.points @ [1, 1j] * turn), plan.quads)


def _own_direction(outline: Outline) -> complex:
    """One that turns with the part, so that its mesh does not depend on how it was drawn."""
    strengths = np.abs(found := harmonics(outline.loops))
    lowest = np.argmax(strengths > strengths.max() / 10)
    return np.exp(1j * np.angle(found[lowest]) / (lowest + 1) + 1j * _ASKEW)


def _valid_plan(outline: Outline, largest: float) -> tuple[Plan, float]:
    """The coarsest plan up to this scale that has no bad cell and the right area, and its scale."""
    width = 2 * outline.area / sum(lengths(loop)[-1] for loop in outline.loops)
    coarsest = max(0.6 * width, _LEAST_CELL * np.abs(outline.outer).max())
    boundary, edges = _boundary(outline), 2 if outline.sectors == 1 else 1
    for finest, scale in product(_FINEST, largest * np.array([1.0, 0.9, 0.8, 0.65, 0.5])):
        loops = [_cut(pieces, coarsest * scale, scale, finest) for pieces in boundary[:edges]]
        for pieces in boundary[edges:]:  # a small hole has cells of its own size
            size = min(coarsest, lengths(np.concatenate(pieces))[-1] / 4) * scale
            loops.append(_cut(pieces, size, scale * _ROUND_HOLE, finest))
        draw = partial(_draw, loops=loops, largest=coarsest * scale if outline.holes else None)
        if plan := free_plan(draw, outline.area / outline.sectors):
            return plan, scale
    raise MeshError("gmsh could not mesh the outline. Remove its slivers and very small details.")


def _boundary(outline: Outline) -> list[list[Line]]:
    """Loops of smooth pieces, with the part on their left."""
    if outline.sectors == 1:
        signs = [1] + [-1] * (1 + len(outline.holes))
        return [
            _pieces(_from_extreme(x, sign), sign)
            for x, sign in zip(outline.loops, signs, strict=True)
        ]
    angle = 2 * np.pi / outline.sectors
    outer, inner = _sector(outline.outer, angle), _sector(outline.inner, angle)[::-1]
    wedge = polygon(3 * np.abs(outer).max() * np.r_[0, np.exp(1j * np.linspace(0, angle, 3))])
    holes = [cut for hole in outline.loops[2:] if len(cut := _clipped(hole, wedge))]
    # A hole on a mirror line is halved by it, and becomes a notch in the sector's edge.
    halves = sorted((x for x in holes if x[0] != x[-1]), key=lambda half: abs(half[0]))
    on_start = [half for half in halves if np.angle(half[0]) < angle / 2]
    on_end = [half for half in halves if np.angle(half[0]) > angle / 2][::-1]
    edges, around = [outer, *on_end, inner, *on_start], []
    for edge, following in pairwise([*edges, outer]):
        around += [
            *_pieces(edge, 1 if edge is outer else -1),
            np.linspace(edge[-1], following[0], 50),
        ]
    return [around, *(_pieces(_from_extreme(x, -1), -1) for x in holes if x[0] == x[-1])]


def _clipped(hole: Line, wedge: shapely.Polygon) -> Line:
    """The part of a hole's edge within the sector, in the same direction."""
    if wedge.contains(edge := shapely.LineString(xy(hole))):
        return hole
    part = shapely.line_merge(edge.intersection(wedge), directed=True)
    return points_of(shapely.remove_repeated_points(part, 1e-4 * edge.length))


def _from_extreme(loop: Line, sign: int) -> Line:
    """The loop from its outermost (sign 1) or innermost point; a circle from the x axis."""
    reach = sign * np.abs(loop[:-1])
    if np.ptp(reach) < _SAME_RADIUS * np.abs(reach).max():
        return _sector(loop[::sign], 2 * np.pi)[::sign]
    extremes = np.flatnonzero(reach > reach.max() - _SAME_RADIUS * np.abs(reach).max())
    peaks = extremes[(reach >= np.maximum(np.roll(reach, 1), np.roll(reach, -1)))[extremes]]
    first = peaks[np.angle(loop[peaks]).argmax()]
    return np.concatenate([loop[first:-1], loop[: first + 1]])


def _sector(loop: Line, angle: float) -> Line:
    """The part of a loop from theta = 0 to `angle`. It crosses each mirror line just once."""
    laps = np.concatenate([loop[:-1]] * 3)
    theta, along = np.unwrap(np.angle(laps)), lengths(laps)
    theta -= 2 * np.pi * (theta[0] > 0)
    ends = []
    for mirror in 0.0, angle:
        i = int((theta > mirror).argmax())
        ends.append(np.interp(mirror, theta[i - 1 : i + 1], along[i - 1 : i + 1]))
    margin = 1e-4 * (ends[1] - ends[0])
    between = laps[(along > ends[0] + margin) & (along < ends[1] - margin)]
    first, last = np.abs(np.interp(ends, along, laps))
    return np.concatenate([[first], between, [last * np.exp(1j * angle)]])


def _turns(line: Line) -> Floats:
    chords = np.diff(line)
    return np.pad(np.angle(chords[1:] / chords[:-1]), 1)


def _pieces(edge: Line, sign: int) -> list[Line]:
    """An edge, broken at its corners and where it comes outermost (sign 1) or innermost (-1)."""
    along, reach = lengths(edge), sign * np.abs(edge)
    breaks = [0, len(edge) - 1, *np.flatnonzero(np.abs(_turns(edge)) > CORNER)]
    size = np.abs(edge).max()
    near = np.flatnonzero(reach > reach.max() - 0.01 * size)
    for lobe in np.split(near, np.flatnonzero(np.diff(near) > 1) + 1):
        tip = lobe[reach[lobe].argmax()]
        ahead = reach[tip] - reach[lobe][np.isin(lobe, breaks)].max(initial=-np.inf)
        if ahead > 1e-4 * size and np.abs(along[breaks] - along[tip]).min() > 0.02 * size:
            breaks.append(tip)
    return [edge[a : b + 1] for a, b in pairwise(sorted(set(breaks)))]


def _wanted_sizes(piece: Line, size: float, scale: float, finest: float) -> Floats:
    """At each point: `size`, or down to `size / finest` in a bend or on a short piece."""
    along, turns = lengths(piece), _turns(piece)
    cells = np.cumsum(np.maximum(turns / _BULGING, -turns / _HOLLOW)) / (2 * scale)
    # Averaged over a stretch, since a polygon has all its turning in its kinks.
    reach = size / 8 * _FINEST[0] / finest
    ends = np.clip([along - reach, along + reach], 0, along[-1])
    density = np.diff(np.interp(ends, along, cells), axis=0)[0] / (ends[1] - ends[0])
    return np.clip(np.minimum(1 / (density + 1e-12), 2 * along[-1]), size / finest, size)


def _cut(pieces: list[Line], size: float, scale: float, finest: float) -> list[Line]:
    """A loop as cells of nine points each, whose lengths change gradually."""
    pieces = [divided(piece, size / finest) for piece in pieces]
    wanted = [_wanted_sizes(piece, size, scale, finest) for piece in pieces]
    for before, piece, own in zip([pieces[-1], *pieces], pieces, wanted, strict=False):
        if np.angle((piece[1] - piece[0]) / (before[-1] - before[-2])) < -CORNER:
            own[0] = size / finest  # a sharp notch spoils the force too, unless its cells are small
    along, sizes = lengths(np.concatenate(pieces)), np.concatenate(wanted)
    # Three laps, so that small cells are felt across the loop's seam.
    slope = _GROWTH * np.concatenate([along - along[-1], along, along + along[-1]])
    sizes = np.tile(sizes, 3)
    ahead = np.minimum.accumulate(sizes - slope) + slope
    behind = np.minimum.accumulate((sizes + slope)[::-1])[::-1] - slope
    graded = np.minimum(ahead, behind)[len(along) :]
    cells = []
    for piece, own in zip(
        pieces, np.split(graded, np.cumsum([len(p) for p in pieces])), strict=False
    ):
        along = lengths(piece)
        count = np.concatenate([[0], np.cumsum(np.diff(along) * 2 / (own[1:] + own[:-1]))])
        nodes = np.interp(np.linspace(0, count[-1], max(1, round(count[-1])) + 1), count, along)
        cells += [np.interp(np.linspace(a, b, 9), along, piece) for a, b in pairwise(nodes)]
    return cells


def _draw(gmsh: Any, loops: list[list[Line]], largest: float | None) -> None:
    """With `largest`, cells grow to it from the edges; else gmsh blends the edges' sizes."""
    geo = gmsh.model.geo
    tags = []
    for cells in loops:
        points = [[geo.addPoint(p.real, p.imag, 0) for p in cell[:-1]] for cell in cells]
        curves = []
        for cell, following in zip(points, [*points[1:], points[0]], strict=True):
            curves.append(geo.addPolyline([*cell, following[0]]))
            geo.mesh.setTransfiniteCurve(curves[-1], 2)
        tags.append(geo.addCurveLoop(curves))
    geo.addPlaneSurface(tags)
    if largest is not None:  # blended, the small cells of holes would fill all that lies between
        edges = np.concatenate(loops)
        middles, sizes = edges[:, 4], np.abs(edges[:, -1] - edges[:, 0])
        set_sizes(gmsh, lambda at: min(largest, (sizes + _GROWTH * np.abs(middles - at)).min()))
