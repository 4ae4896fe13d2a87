"""A DXF: the section of a round spring or stack, or the outline of one cut from sheet."""

import ezdxf
import numpy as np
from ezdxf.document import Drawing
from ezdxf.layouts import Modelspace
from ezdxf.math import BSpline, bulge_3_points

from meshes.arrays import Floats
from meshes.edges import Edge, circle, spline
from meshes.parts import Revolved, Sheet, placed
from springfem.core.files import replacing
from springfem.exports.job import ExportJob
from springfem.exports.solids import whole_spring

_OVERHANG = 0.1  # of the radius: by this much a centre line passes the part


def write_dxf(job: ExportJob) -> list[str]:
    bodies, notes = whole_spring(job.case, single_sheet=True)
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    space, first = document.modelspace(), bodies[0][0]
    if isinstance(first, Sheet):
        what, layer = "The outline of one spring's mid-surface, seen along the axis,", "OUTLINE"
        loops = [(first.middle[:, :2], loop) for loop in first.loops]
    else:
        what, layer = "The section through the axis,", "SECTION"
        loops = [
            (placed(part.points, place) * [side, 1], part.edges)
            for part, place in bodies
            if isinstance(part, Revolved)
            for side in (1, -1)
        ]
    document.layers.add(layer)
    for points, edges in loops:
        _draw(space, points, edges, {"layer": layer})
    _centre_lines(document, np.vstack([p[e.nodes] for p, edges in loops for e in edges]), layer)
    with replacing(job.path) as scratch:
        document.saveas(scratch)
    return [f"{what} in mm, unloaded and at 20 °C.", *notes]


def _draw(space: Modelspace, points: Floats, edges: list[Edge], style: dict[str, str]) -> None:
    """A closed polyline where lines and arcs are all; else an entity for each edge."""
    lines = [points[edge.nodes] for edge in edges]
    if len(edges) > 1 and all(edge.kind != "spline" for edge in edges):
        corners = [_corner(line, edge) for line, edge in zip(lines, edges, strict=True)]
        space.add_lwpolyline(corners, "xyb", close=True, dxfattribs=style)
        return
    for line, edge in zip(lines, edges, strict=True):
        if edge.kind == "spline":
            curve = spline(line)
            space.add_spline(dxfattribs=style).apply_construction_tool(
                BSpline(curve.c.tolist(), curve.k + 1, curve.t.tolist())
            )
        elif edge.closed:
            centre, radius = circle(line[:, 0] + 1j * line[:, 1])
            space.add_circle((centre.real, centre.imag), radius, dxfattribs=style)
        else:
            space.add_lwpolyline([_corner(line, edge), (*line[-1], 0)], "xyb", dxfattribs=style)


def _corner(line: Floats, edge: Edge) -> tuple[float, ...]:
    """x and y of an edge's start, and its bulge."""
    bulge = bulge_3_points(line[0], line[-1], line[len(line) // 2]) if edge.kind == "arc" else 0.0
    return *line[0], bulge


def _centre_lines(document: Drawing, points: Floats, layer: str) -> None:
    """Dashed, so that no reader takes them for edges. The drawing opens on the part."""
    (_, low), (radius, high) = points.min(axis=0), points.max(axis=0)
    over = _OVERHANG * radius
    dashes = np.array([1.5, 1, -0.2, 0.1, -0.2]) * over
    document.linetypes.add("CENTER", dashes.tolist(), description="Dash and dot")
    document.layers.add("CENTER", color=1, linetype="CENTER")
    ends = [((0, low - over), (0, high + over))]
    if layer == "OUTLINE":
        ends.append(((-radius - over, 0), (radius + over, 0)))
    for start, end in ends:
        document.modelspace().add_line(start, end, dxfattribs={"layer": "CENTER"})
    document.set_modelspace_vport(max(high - low, 2 * radius) + 4 * over, (0, (low + high) / 2))
