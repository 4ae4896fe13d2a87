"""Quads over a drawn outline: one mirror sector if it has any, else the whole."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from meshes.arrays import Floats, Line
from meshes.outline import CORNER, Outline, harmonics
from meshes.outline_lines import divided, lengths, xy
from meshes.plan import Plan, generate, jacobians
from meshes.session import MeshError, session

# How far an edge may turn along one cell at level 0. Stress peaks where the edge is hollow.
_BULGING, _HOLLOW = math.radians(30), math.radians(10)
_GROWTH = 0.6  # of the cells' size with distance
_LEAST_JACOBIAN = 0.1  # of a cell's greatest
_LEAST_CELL = 0.03  # of the outer radius: a hair-thin outline must not ask for millions
_AREA_ERROR = 2e-3
# gmsh meshes at twice the size and splits each cell, which leaves nothing but quads.
_SPLIT_INTO_QUADS = {
    "Mesh.RecombinationAlgorithm": 0,
    "Mesh.SubdivisionAlgorithm": 1,
    "Mesh.Smoothing": 5,
}
_ASKEW = 0.1  # radians off a mirror line, on which round-off would break gmsh's ties
_SAME_RADIUS = 1e-4  # of the radius: more than chords stray from their circle


def outline_plan(outline: Outline, level: int) -> Plan:
    """A plan whose cells are at least 1.5 times smaller than those of the level before."""
    turn = _own_direction(outline) if outline.sectors == 1 else 1
    outline = replace(outline, outer=outline.outer / turn, inner=outline.inner / turn)
    plan, scale = _valid_plan(outline, 1.0 if outline.sectors > 1 else 1.5)
    for _ in range(level):
        plan, scale = _valid_plan(outline, scale / 1.5)
    return Plan(xy(plan.points @ [1, 1j] * turn), plan.quads)


def _own_direction(outline: Outline) -> complex:
    """One that turns with the part, so that its mesh does not depend on how it was drawn."""
    strengths = np.abs(found := harmonics(outline.outer, outline.inner))
    lowest = np.argmax(strengths > strengths.max() / 10)
    return np.exp(1j * np.angle(found[lowest]) / (lowest + 1) + 1j * _ASKEW)


def _valid_plan(outline: Outline, largest: float) -> tuple[Plan, float]:
    """The coarsest plan up to this scale that has no bad cell and the right area, and its scale."""
    exact = outline.area
    width = 2 * exact / (lengths(outline.outer)[-1] + lengths(outline.inner)[-1])
    coarsest = max(0.6 * width, _LEAST_CELL * np.abs(outline.outer).max())
    for scale in largest * np.array([1.0, 0.9, 0.8, 0.65, 0.5]):
        loops = [_cut(loop, coarsest * scale, scale) for loop in _boundary(outline)]
        for recombine in True, False:
            with session(_SPLIT_INTO_QUADS | {"Mesh.RecombineAll": recombine}) as gmsh:
                _draw(gmsh, loops)
                plan = generate(gmsh)
            cells = jacobians(plan)
            valid = (cells.min(axis=1) > _LEAST_JACOBIAN * cells.max(axis=1)).all()
            meshed = (cells @ np.outer([1, 4, 1], [1, 4, 1]).ravel()).sum() / 9
            if valid and abs(meshed * outline.sectors / exact - 1) < _AREA_ERROR:
                return plan, scale
    raise MeshError("gmsh could not mesh the outline. Remove its slivers and very small details.")


def _boundary(outline: Outline) -> list[list[Line]]:
    """Loops of smooth pieces, with the part on their left."""
    if outline.sectors == 1:
        return [
            _pieces(_from_extreme(outline.outer, 1), 1),
            _pieces(_from_extreme(outline.inner[::-1], -1), -1),
        ]
    angle = 2 * np.pi / outline.sectors
    outer, inner = _sector(outline.outer, angle), _sector(outline.inner, angle)[::-1]
    end, start = np.linspace(outer[-1], inner[0], 50), np.linspace(inner[-1], outer[0], 50)
    return [[*_pieces(outer, 1), end, *_pieces(inner, -1), start]]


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


def _wanted_sizes(piece: Line, size: float, scale: float) -> Floats:
    """At each point: `size`, or less in a bend or on a short piece."""
    along, turns = lengths(piece), _turns(piece)
    cells = np.cumsum(np.maximum(turns / _BULGING, -turns / _HOLLOW)) / (2 * scale)
    # Averaged over a stretch, since a polygon has all its turning in its kinks.
    ends = np.clip([along - size / 8, along + size / 8], 0, along[-1])
    density = np.diff(np.interp(ends, along, cells), axis=0)[0] / (ends[1] - ends[0])
    return np.clip(np.minimum(1 / (density + 1e-12), 2 * along[-1]), size / 15, size)


def _cut(pieces: list[Line], size: float, scale: float) -> list[Line]:
    """A loop as cells of nine points each, whose lengths change gradually."""
    pieces = [divided(piece, size / 15) for piece in pieces]
    wanted = [_wanted_sizes(piece, size, scale) for piece in pieces]
    for before, piece, own in zip([pieces[-1], *pieces], pieces, wanted, strict=False):
        if np.angle((piece[1] - piece[0]) / (before[-1] - before[-2])) < -CORNER:
            own[0] = size / 15  # a sharp notch spoils the force too, unless its cells are small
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


def _draw(gmsh: Any, loops: list[list[Line]]) -> None:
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
