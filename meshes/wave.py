"""Half a wave of a wave spring, from a crest (theta = 0) to a trough."""

import meshio
import numpy as np

from meshes.arrays import Floats
from meshes.plan import REFINEMENT, Sketch, Span, generate
from meshes.session import session
from meshes.solids import layer_depths, mark_mirrors, thicken, under_line


def half_wave(
    outer_diameter: float,
    inner_diameter: float,
    thickness: float,
    free_height: float,
    waves: float,
    level: int,
    layers: int,
    on_lines: bool = False,
) -> meshio.Mesh:
    """Bricks with the point sets `crest` (the line on top) and `trough` (the line beneath)."""
    inner, outer = inner_diameter / 2, outer_diameter / 2
    amplitude, angle = (free_height - thickness) / 2, np.pi / waves
    mean, scale = (inner + outer) / 2, REFINEMENT**level
    length, width = mean * angle, outer - inner
    along = round(8 * scale)
    across = round(np.clip(3 * width / length, 2, 3) * scale)
    spans = [Span(0, 1, along)]
    if on_lines:
        # A line sinks in without limit as the cells under it shrink, so these stay as long as the
        # sheet is thick.
        end = min(thickness / length, 1 / 8)
        if end > 1 / along:
            spans = [Span(0, end, 1), Span(end, 1 - end, along - 2), Span(1 - end, 1, 1)]
    with session() as gmsh:
        Sketch(gmsh).grid(spans, [Span(0, 1, across)])
        plan = generate(gmsh)

    def place(at: Floats, depth: Floats) -> Floats:
        theta, radius = at[:, 0] * angle, inner + at[:, 1] * width
        slope = -amplitude * waves * np.sin(waves * theta) / radius
        depth = under_line(depth, layers, on_lines * (1 - 2 * at[:, 0]))
        rise = depth * thickness / np.hypot(1, slope)
        cos, sin, back = np.cos(theta), np.sin(theta), -slope * rise
        height = amplitude * np.cos(waves * theta) + rise
        return np.column_stack([radius * cos - back * sin, radius * sin + back * cos, height])

    mesh = thicken(plan, layer_depths(layers), place)
    mark_mirrors(mesh, round(2 * waves))
    sets = mesh.point_sets
    sets["crest"] = np.intersect1d(sets["top"], sets["mirror_start"])
    sets["trough"] = np.intersect1d(sets["bottom"], sets["mirror_end"])
    return mesh
