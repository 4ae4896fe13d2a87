"""A CloverDome: the plan of half a lobe of its ribbon."""

import math
from itertools import pairwise

import numpy as np

from meshes.arrays import Floats, Line
from meshes.clover_shape import Ribbon
from meshes.plan import REFINEMENT, Plan, Point, Sketch, first_cell_growth, generate, on_patch
from meshes.session import session

_SAMPLES = 2001  # of the centre line
_PIECES = 4  # of the spline along each cell
_TIGHTEST = 0.1  # edge radius over that of the centre line: cells crowd no more below it


def ribbon_plan(ribbon: Ribbon, level: int) -> Plan:
    """Half a lobe, from its crest on the x axis to the trough, drawn and meshed by gmsh."""
    centre, normal, curvature = ribbon.centre_line(np.linspace(0, 1, _SAMPLES))
    # Stress peaks on the hollow edge of a bend, the more sharply the tighter that edge is.
    bend = curvature * ribbon.width / 2
    tightness = 2 * np.abs(bend) / (1 - np.abs(bend)).clip(_TIGHTEST)  # width over edge radius
    effort = _running(centre, 1 + np.sqrt(tightness) + tightness / 2)
    coarsest = 2 * min(max(round(0.8 * effort[-1] / ribbon.width), 3), 12)
    along = math.ceil(coarsest * REFINEMENT**level)
    stations = np.linspace(0, effort[-1], along + 1)
    inner, outer = (
        _cut(centre + side * ribbon.width / 2 * normal, effort, stations) for side in (-1, 1)
    )
    middle = (inner + outer) / 2
    with session() as gmsh:
        sketch = Sketch(gmsh)
        # The inner edge is hollow at the crest, and the outer one at the trough.
        _draw_half(sketch, inner, middle, 1 + 2 * tightness[bend.argmax()], level)
        _draw_half(sketch, outer[::-1], middle[::-1], 1 + 2 * tightness[bend.argmin()], level)
        return generate(gmsh, on_patch)


def _cut(edge: Line, effort: Floats, stations: Floats) -> Line:
    """The edge's points at the stations of `effort`, and evenly between them."""
    length = _running(edge, np.ones(len(edge)))
    steps = np.arange(_PIECES * (len(stations) - 1) + 1) / _PIECES
    corners = np.interp(stations, effort, length)
    return np.interp(np.interp(steps, range(len(stations)), corners), length, edge)


def _draw_half(sketch: Sketch, edge: Line, middle: Line, crowding: float, level: int) -> None:
    """From an edge to the middle. Cells crowd to the edge at its start, and are even at its end."""
    across = math.ceil(max(2, round(1.5 * math.log(crowding))) * REFINEMENT**level)
    narrowest = 1 / sum(crowding ** (k / across) for k in range(across))
    outside, inside = _points(edge), _points(middle)
    stations = range(0, len(edge), _PIECES)
    for at, first in zip(stations, np.linspace(narrowest, 1 / across, len(stations)), strict=True):
        sketch.edge(outside[at], inside[at], across, first_cell_growth(first, across))
    for a, b in pairwise(stations):
        for line in outside, inside:
            sketch.edge(line[a], line[b], 1, through=line[a + 1 : b])
        sketch.patch([outside[a], outside[b], inside[b], inside[a]], 1, across, curved=True)


def _points(line: Line) -> list[Point]:
    return [(at.real, at.imag) for at in line.tolist()]


def _running(line: Line, weight: Floats) -> Floats:
    """The integral of `weight` along a line of complex points, from its start to each."""
    steps = np.abs(np.diff(line)) * (weight[1:] + weight[:-1]) / 2
    return np.concatenate([[0], np.cumsum(steps)])
