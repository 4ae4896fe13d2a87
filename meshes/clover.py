"""A CloverDome: the plan of half a lobe of its ribbon."""

import math

import numpy as np

from meshes.arrays import Floats, Line
from meshes.clover_shape import Ribbon
from meshes.plan import REFINEMENT, Plan, Sketch, Span, anticlockwise, generate
from meshes.session import session

_SAMPLES = 2001  # of the centre line
_TIGHTEST = 0.1  # edge radius over that of the centre line: cells crowd no more below it


def ribbon_plan(ribbon: Ribbon, level: int) -> Plan:
    """Half a lobe, from its crest on the x axis to the trough."""
    centre, normal, curvature = ribbon.centre_line(np.linspace(0, 1, _SAMPLES))
    # Stress peaks on the hollow edge of a bend, the more sharply the tighter that edge is.
    bend = curvature * ribbon.width / 2
    tightness = 2 * np.abs(bend) / (1 - np.abs(bend)).clip(_TIGHTEST)  # width over edge radius
    effort = _running(centre, 1 + np.sqrt(tightness) + tightness / 2)
    coarsest = 2 * min(max(round(0.8 * effort[-1] / ribbon.width), 3), 12)
    along = math.ceil(coarsest * REFINEMENT**level)
    with session() as gmsh:
        sketch, rows = Sketch(gmsh), []
        for side, hollow, end in (0.0, bend.argmax(), 0), (1.0, bend.argmin(), along):
            ratio = 1 + 2 * tightness[hollow]
            across = math.ceil(max(2, round(1.5 * math.log(ratio))) * REFINEMENT**level)
            sketch.edge((end, side), (end, 0.5), across, ratio ** (1 / across))
            rows.append(Span(side / 2, side / 2 + 0.5, across))
        sketch.grid([Span(0, along, along)], rows)
        logical = generate(gmsh)
    u, v = logical.points.T
    sides = []
    for edge in centre - ribbon.width / 2 * normal, centre + ribbon.width / 2 * normal:
        # Mid-side nodes halve each edge's own length, or a tight bend would turn a cell over.
        length = _running(edge, np.ones(len(edge)))
        corners = np.interp(np.linspace(0, effort[-1], along + 1), effort, length)
        sides.append(np.interp(np.interp(u, range(along + 1), corners), length, edge))
    points = (1 - v) * sides[0] + v * sides[1]
    return anticlockwise(np.column_stack([points.real, points.imag]), logical.quads)


def _running(line: Line, weight: Floats) -> Floats:
    """The integral of `weight` along a line of complex points, from its start to each."""
    steps = np.abs(np.diff(line)) * (weight[1:] + weight[:-1]) / 2
    return np.concatenate([[0], np.cumsum(steps)])
