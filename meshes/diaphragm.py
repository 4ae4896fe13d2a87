"""Half a finger of a clutch diaphragm, from the middle of a slot to the middle of the finger.

gmsh draws and meshes its plan, which is then laid on the cone. A strip of patches follows the cut
edge from the tip to the window's root; its far side runs up the middle of the finger and back along
a circle, the collar. The ring stands on the collar. The supports and the bearing are arcs.
"""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import meshio
import numpy as np

from meshes.arrays import Floats
from meshes.cone import Cone
from meshes.diaphragm_shape import DiaphragmShape
from meshes.plan import (
    AXIS,
    REFINEMENT,
    Plan,
    Point,
    Sketch,
    Span,
    first_cell_growth,
    generate,
    jacobians,
    on_patch,
    polar,
    round_the_axis,
)
from meshes.session import MeshError, session
from meshes.solids import layer_depths, mark_mirrors, thicken, under_line

_RING_SECTORS = 48  # of a bare ring, for which any number would do
_LINE_CELL = 1 / 8  # of the thickness: a line load sinks ever deeper into smaller cells
_ROOT_CELL = math.radians(22)  # of the window's outer round, at level 0
_RING_CELL = math.radians(8)  # round the axis, at level 0
_PIECES = 32  # of a spline
_SAME = 1e-6  # of the outer radius: closer circles are one
_LEAST_COLLAR = 5e-4  # of the supports' distance: a support on the root would leave a cusp


class Station(NamedTuple):
    """A mesh line across the strip: from `along` the cut edge to the polar point (r, theta)."""

    along: float
    r: float
    theta: float


class _CutEdge:
    """The cut edge by its length from the tip: slot, inner round, straight side, outer round."""

    def __init__(self, shape: DiaphragmShape) -> None:
        self.shape, self.radius = shape, shape.window_width / 2
        self._tip = math.sqrt(shape.tip_diameter**2 - shape.slot_width**2) / 2
        self.mouth = shape.mouth - self._tip
        self.neck = self.mouth + self.radius * math.acos(shape.slot_width / shape.window_width)
        self.shoulder = self.neck + shape.outer_centre - shape.inner_centre
        self.root = self.shoulder + self.radius * math.pi / 2

    def polar(self, along: Floats | float) -> tuple[Floats, Floats]:
        """(r, theta) of the edge."""
        side = np.clip(along, self.neck, self.shoulder)
        turn = (along - side) / self.radius
        x = self.shape.inner_centre + side - self.neck + self.radius * np.sin(turn)
        x = np.where(along < self.mouth, self._tip + along, x)
        y = np.where(along < self.mouth, self.shape.slot_width / 2, self.radius * np.cos(turn))
        return np.hypot(x, y), np.arctan2(y, x)

    def r(self, along: float) -> float:
        return float(self.polar(along)[0])

    def reach(self, r: float) -> float:
        """How far along the edge meets the circle r."""
        low, high = 0.0, self.root
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if self.r(middle) < r else (low, middle)
        return low

    def point(self, along: float) -> Point:
        r, theta = self.polar(along)
        return polar(float(r), float(theta))

    def draw(self, sketch: Sketch, span: Span) -> None:
        """A line or an arc; or a spline, where the span runs from one into the other."""
        ends = self.point(span.start), self.point(span.end)
        joints, near = [self.mouth, self.neck, self.shoulder], _SAME * self.radius
        first, last = np.searchsorted(joints, [span.start + near, span.end - near])
        centres = [None, (self.shape.inner_centre, 0.0), None, (self.shape.outer_centre, 0.0)]
        if first == last:
            sketch.edge(*ends, span.cells, span.growth, centres[first])
        else:
            through = [self.point(at) for at in np.linspace(*span[:2], _PIECES + 1)[1:-1]]
            sketch.edge(*ends, span.cells, span.growth, through=through)


def sectors(shape: DiaphragmShape) -> int:
    """How many such meshes make the whole spring."""
    return 2 * shape.fingers or _RING_SECTORS


def diaphragm_mesh(shape: DiaphragmShape, level: int, layers: int = 2) -> meshio.Mesh:
    """Bricks with the point data `radius` (on the mid-surface) and `depth`, and these sets.

    `outer_support` (lower face), `inner_support` (upper face), `pivot` (the inner support circle
    on the lower face) and, with fingers, `bearing` (upper face) and `cut_edge`.
    """
    rim = shape.outer_diameter / 2
    height = (rim - shape.inner_diameter / 2) * math.tan(math.radians(shape.cone_angle))
    cone = Cone(shape.outer_diameter, shape.inner_diameter, height, shape.thickness)

    def place(at: Floats, depth: Floats) -> Floats:
        if shape.fingers:
            diameters = [shape.bearing_diameter, shape.inner_diameter]
            depth = under_line(depth, layers, np.interp(2 * np.hypot(*at.T), diameters, [1, 0]))
        return cone.place(at, depth * shape.thickness)

    plan = _valid_plan(shape, level) if shape.fingers else _ring_plan(shape, level)
    mesh = thicken(plan, layer_depths(layers), place)
    radius = mesh.point_data["radius"] = np.hypot(*plan.points.T)[mesh.point_data["plan_node"]]

    def circle(face: str, r: float) -> Floats:
        nodes = mesh.point_sets[face]
        return nodes[np.abs(radius[nodes] - r) <= 2 * _SAME * rim]

    mesh.point_sets["outer_support"] = circle("bottom", shape.outer_support_diameter / 2)
    mesh.point_sets["inner_support"] = circle("top", _inner_support(shape))
    mesh.point_sets["pivot"] = circle("bottom", _inner_support(shape))
    if shape.fingers:
        mesh.point_sets["bearing"] = circle("top", shape.bearing_diameter / 2)
    mark_mirrors(mesh, sectors(shape))
    return mesh


def _cells(coarsest: float, level: int) -> int:
    return math.ceil(max(1, round(coarsest)) * REFINEMENT**level - 1e-9)


def _inner_support(shape: DiaphragmShape) -> float:
    lever = (shape.outer_support_diameter - shape.inner_support_diameter) / 2
    least = shape.inner_diameter / 2 + (_LEAST_COLLAR * lever if shape.fingers else 0)
    return max(shape.inner_support_diameter / 2, least)


def _ring_rows(shape: DiaphragmShape, start: float, level: int) -> list[Span]:
    """Spans of radius from `start` to the rim, broken at the supports."""
    rim = shape.outer_diameter / 2
    size = (rim - shape.inner_diameter / 2) / 6
    circles = [start]
    for r in _inner_support(shape), shape.outer_support_diameter / 2, rim:
        if r > circles[-1] + _SAME * rim:
            circles.append(r)
    rows = []
    for a, b in pairwise(circles):
        most = max(1, int((b - a) / (_LINE_CELL * shape.thickness)))
        rows.append(Span(a, b, min(_cells((b - a) / size, level), most)))
    return rows


def _ring_plan(shape: DiaphragmShape, level: int) -> Plan:
    with session() as gmsh:
        sketch = Sketch(gmsh)
        for row in _ring_rows(shape, shape.inner_diameter / 2, level):
            sketch.annulus(row, Span(0, 2 * np.pi / _RING_SECTORS, 1))
        return generate(gmsh, on_patch)


def _finger_stations(shape: DiaphragmShape, edge: _CutEdge) -> list[Station]:
    """From the tip to the window's outer round: circles, but for the line from the mouth."""
    half, bearing = math.pi / shape.fingers, edge.reach(shape.bearing_diameter / 2)
    stations: list[Station] = []
    marks = [0.0, bearing, edge.mouth]
    for smooth in edge.shoulder, edge.neck:  # no corners, so left out rather than leave a sliver
        if min(abs(smooth - mark) for mark in marks) > edge.radius / 4:
            marks.append(smooth)
    for along in sorted(marks):
        r = edge.r(along)
        if stations and r - edge.r(stations[-1].along) < _SAME * shape.outer_diameter / 2:
            continue
        if along == edge.mouth and abs(along - bearing) > _SAME * shape.outer_diameter:
            # A circle would graze the inner round, so this line leans towards the tip.
            neck = shape.inner_centre * math.sin(half) - edge.radius
            r -= min((edge.neck - edge.mouth) / 3, neck, (r - stations[-1].r) / 2)
        stations.append(Station(along, r, half))
    return stations


def _root_stations(shape: DiaphragmShape, edge: _CutEdge) -> list[Station]:
    """Rays from the outer round to the collar, the last of them through the root."""
    half, root = math.pi / shape.fingers, shape.inner_diameter / 2
    collar = _inner_support(shape)
    if collar - root > 1.5 * root * half:
        collar = root + root * half
    depth = collar - shape.outer_centre
    corner = math.atan2(collar * half, depth)
    rays = [(corner, half), (0.0, 0.0)]
    if corner > math.radians(60):  # a wide finger: keep the cells at the root square
        near = math.radians(40)
        rays[:1] = [(math.radians(68), half), (near, depth * math.tan(near) / collar)]
    return [Station(edge.root - edge.radius * turn, collar, theta) for turn, theta in rays]


def _columns(
    shape: DiaphragmShape, edge: _CutEdge, stations: list[Station], level: int
) -> list[Span]:
    """One span between each two stations: short cells on the rounds, long ones by the slot."""
    columns = []
    for a, b in pairwise(stations):
        length, middle = b.along - a.along, (a.along + b.along) / 2
        if middle > edge.shoulder:
            around = (a.theta - b.theta) / _RING_CELL + (a.theta > b.theta > 0)
            coarsest = max(length / edge.radius / _ROOT_CELL, around)
        elif edge.mouth < middle < edge.neck:
            coarsest = length / edge.radius / (2 * _ROOT_CELL)
        else:
            coarsest = length / edge.shoulder * (10 if middle > edge.neck else 6)
        cells, growth = _cells(coarsest, level), 1.0
        if a.theta > b.theta > 0:  # from the small cells at the root out across a wide finger
            growth = (b.theta / a.theta) ** (0.5 / cells)
        on_bearing = [abs(edge.r(x.along) / shape.bearing_diameter - 0.5) < _SAME for x in (a, b)]
        if any(on_bearing):
            # A turning finger warps the bearing's line, which is held flat. The force depends
            # on how far the line sinks in, so its cells have one size at every level.
            first = _LINE_CELL * shape.thickness / length
            cells = _cells(max(coarsest + 1, math.log(1 + 2 / first, 3)), level)
            cells = max(1, min(cells, int(1 / first)))
            growth = first_cell_growth(first, cells) ** (1 if on_bearing[0] else -1)
        columns.append(Span(a.along, b.along, cells, growth))
    return columns


def _valid_plan(shape: DiaphragmShape, level: int) -> Plan:
    """Coarse cells may fold: such levels are passed over."""
    valid = 0
    for tried in range(level + 4):
        plan = _slotted_plan(shape, tried)
        valid += bool(jacobians(plan).min() > 0)
        if valid > level:
            return plan
    raise MeshError(
        "The windows are too small beside the fingers to be meshed. "
        "Raise spring.window_width, spring.slot_width or spring.inner_support_diameter a little."
    )


@lru_cache(maxsize=6)  # a clutch asks for each again: with more layers, and for its other strokes
def _slotted_plan(shape: DiaphragmShape, level: int) -> Plan:
    """With the set `cut_edge`."""
    edge = _CutEdge(shape)
    stations = _finger_stations(shape, edge) + _root_stations(shape, edge)
    collar = stations[-1].r
    columns = _columns(shape, edge, stations, level)
    rows = _ring_rows(shape, collar, level)
    reach = shape.inner_diameter / 2 * math.pi / shape.fingers / edge.radius
    coarsest = max(3, 1.5 * math.log(reach + 1) + 1, math.pi / shape.fingers / _RING_CELL)
    across = _cells(coarsest, level)
    with session() as gmsh:
        sketch = Sketch(gmsh)
        for station in stations:  # cells crowd to the edge only near the root
            away = max(edge.shoulder - station.along, 0) / edge.radius
            ratio = 1 + reach * edge.r(station.along) / edge.r(edge.root) / (1 + away)
            _draw_station(sketch, edge, station, across, ratio ** (1 / across))
        for (a, b), column in zip(pairwise(stations), columns, strict=True):
            edge.draw(sketch, column)
            far = polar(a.r, a.theta), polar(b.r, b.theta)
            on_collar = a.r == collar
            sketch.edge(*far, column.cells, column.growth, AXIS if on_collar else None)
            corners = [edge.point(a.along), edge.point(b.along), far[1], far[0]]
            sketch.patch(corners, column.cells, across, curved=True)
            for row in rows if on_collar else ():
                sketch.annulus(row, column._replace(start=a.theta, end=b.theta))
        sketch.name_edges("cut_edge", [edge.point(station.along) for station in stations])
        return generate(gmsh, round_the_axis)


def _draw_station(
    sketch: Sketch, edge: _CutEdge, station: Station, cells: int, growth: float
) -> None:
    """An arc about the axis, or else a spiral, which bends as the arcs beside it do."""
    start, end = np.array(edge.polar(station.along)), np.array([station.r, station.theta])
    ends = edge.point(station.along), polar(*end)
    if start[0] == station.r:
        sketch.edge(*ends, cells, growth, AXIS)
    else:
        through = [polar(*at) for at in np.linspace(start, end, _PIECES + 1)[1:-1]]
        sketch.edge(*ends, cells, growth, through=through)
