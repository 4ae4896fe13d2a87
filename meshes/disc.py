"""The section of a disc spring, or of a nested set.

The section is meshed flat, along its length and through its thickness, then ground and tilted.
"""

from dataclasses import dataclass
from itertools import pairwise, product

import meshio
import numpy as np

from meshes.arrays import Floats
from meshes.plan import REFINEMENT, Plan, Sketch, Span, generate, grid_plan
from meshes.session import MeshError, session

# A sharp edge sinks into a plate without limit as its cells shrink, though a real one is rounded
# and yields. So the cells at the edges keep this fraction of the thickness on every level.
_EDGE_CELL = 1 / 8
_NO_TILT = 1e-7  # radians
_ARC_CELLS = 3  # in each eighth of a rounded edge, on every level


@dataclass(frozen=True)
class Section:
    """`thickness` is the real one. A flat starts where the rounding of its edge ends."""

    outer_diameter: float
    inner_diameter: float
    thickness: float
    free_height: float
    flat_width: float = 0.0
    edge_radius: float = 0.0

    def fit(self) -> tuple[float, float]:
        """The length and tilt (radians) at which the section fills its envelope."""
        width, radius = (self.outer_diameter - self.inner_diameter) / 2, self.edge_radius
        length, tilt = width, 0.0
        for _ in range(500):
            # The rounded section is a sharp one inside it, swollen by the radius.
            core, cos, sin = self.thickness - 2 * radius, np.cos(tilt), np.sin(tilt)
            length = (width - 2 * radius - core * sin) / cos + 2 * radius
            run = length - 2 * radius - 2 * self.flat_width
            sine = (self.free_height - 2 * radius - core * cos) / run if run > 0 else 1.0
            if not -1e-8 <= sine < 1:  # a flat washer's is zero but for round-off
                break
            tilt, before = (tilt + np.arcsin(max(sine, 0.0))) / 2, tilt
            if abs(tilt - before) < 1e-15:
                return length, tilt
        raise MeshError("No disc section of this thickness fits the diameters and free height.")


def nested_set(
    section: Section,
    count: int,
    level: int,
    rings: tuple[float, float] | None = None,
    reverse: bool = False,
) -> meshio.Mesh:
    """Quads of `count` nested discs, the lowest first.

    Point sets: `top` and `bottom` of the set; `upper_N`, `lower_N`, `inner_N` and `outer_N`, the
    faces of disc N from 0; the bearing lines `inner_edge` and `outer_edge`. The point data `depth`
    runs from -1/2 to 1/2 through the thickness.

    The inner line is on top and the outer one beneath, or with `reverse` the other way round. They
    lie at the ends of the faces, or at the diameters of `rings` where those are further in.
    """
    length, tilt = section.fit()
    t, radius = section.thickness, section.edge_radius
    sides = (-1, 1) if reverse else (1, -1)  # the faces of the inner and the outer line
    lines = _line_places(section, length, tilt, rings, sides)
    plan = _flat_plan(section, length, tilt, level, lines if rings else [])
    x, y = plan.points.T
    points = _grind_and_tilt(section, length, tilt, x, y)
    near = 1e-9 * length
    corner = np.hypot(x - x.clip(radius, length - radius), (np.abs(y) - t / 2 + radius).clip(0))
    outline = (corner > radius - near) & (np.abs(y) > t / 2 - radius + near) | (
        np.abs(y) > t / 2 - near
    )
    faces = {
        "upper": y > t / 2 - near,
        "lower": y < near - t / 2,
        "inner": x < near,
        "outer": x > length - near,
    }
    sets = {
        f"{name}_{k}": np.flatnonzero(face) + k * len(x)
        for (name, face), k in product(faces.items(), range(count))
    }
    sets["top"] = np.flatnonzero(outline & (y > 0)) + (count - 1) * len(x)
    sets["bottom"] = np.flatnonzero(outline & (y < 0))
    for name, at, side in zip(("inner_edge", "outer_edge"), lines, sides, strict=True):
        node = np.hypot(x - at, y - side * t / 2).argmin()
        sets[name] = np.array([node + (side > 0) * (count - 1) * len(x)])
    lift = np.array([0, t / np.cos(tilt)])
    return meshio.Mesh(
        np.vstack([points + k * lift for k in range(count)]),
        [("quad8", np.vstack([plan.quads + k * len(x) for k in range(count)]))],
        point_data={"depth": np.tile(y / t, count)},
        point_sets=sets,
    )


def _line_places(
    section: Section,
    length: float,
    tilt: float,
    rings: tuple[float, float] | None,
    sides: tuple[int, int],
) -> list[float]:
    """Along the section. A line bears where the face begins, as a plate does on a turned disc."""
    reach = section.edge_radius + section.flat_width * (sides[0] > 0)  # the flats are at I and III
    if rings is None:
        return [reach, length - reach]
    middle = (section.outer_diameter + section.inner_diameter) / 4
    radii = np.array(rings) / 2 - np.array(sides) * section.thickness / 2 * np.sin(tilt)
    return list(np.clip(length / 2 + (radii - middle) / np.cos(tilt), reach, length - reach))


def _around(
    columns: list[Span], low: float, high: float, places: list[float], edge: float
) -> list[Span]:
    """The columns, divided at each place from `low` to `high`, with an edge's cells beside it."""
    between = [span for span in columns if low - 1e-9 * edge < span[0] < high - 1e-9 * edge]
    start, end, cells, _ = max(between, key=lambda span: span[1] - span[0])
    stops = [low, high]
    beside = [at + way * edge for at in places for way in (-1, 1)]
    for group, gap in (places, 0.02 * edge), ([*beside, start, end], 0.4 * edge):
        for at in group:
            if low < at < high and np.abs(np.subtract(stops, at)).min() > gap:
                stops.append(at)
    size = (end - start) / cells
    spans = [
        Span(a, b, 1 if b - a < 1.01 * edge else int(np.ceil((b - a) / size - 1e-9)))
        for a, b in pairwise(sorted(stops))
    ]
    first = columns.index(between[0])
    return [*columns[:first], *spans, *columns[first + len(between) :]]


def _grind_and_tilt(section: Section, length: float, tilt: float, x: Floats, y: Floats) -> Floats:
    t, reach = section.thickness, section.edge_radius + section.flat_width
    inner_flat = (reach - x).clip(0, section.flat_width) * np.tan(tilt)
    outer_flat = (reach - length + x).clip(0, section.flat_width) * np.tan(tilt)
    y = y - inner_flat * (0.5 + y / t) + outer_flat * (0.5 - y / t)
    x, cos, sin = x - length / 2, np.cos(tilt), np.sin(tilt)
    middle = (section.outer_diameter + section.inner_diameter) / 4
    return np.column_stack(
        [middle + x * cos + y * sin, section.free_height / 2 - x * sin + y * cos]
    )


def _flat_plan(
    section: Section, length: float, tilt: float, level: int, rings: list[float]
) -> Plan:
    t, radius, flat = section.thickness, section.edge_radius, section.flat_width
    scale, edge = REFINEMENT**level, _EDGE_CELL * min(t, length)
    arc = _ARC_CELLS if radius else 1
    border = [0, radius / 2, radius] if radius else [0, edge]
    stops, cells = list(border), [arc] * (len(border) - 1)
    if flat:
        stops = border if radius else [0.0]
        stops, cells = (
            [*stops, radius + flat],
            [*cells[: len(stops) - 1], int(np.ceil(flat / edge))],
        )
        stops, cells = [*stops, radius + flat + edge], [*cells, 1]
    # The faces bend over a length of about sqrt(radius * thickness).
    waves = length / np.sqrt(section.outer_diameter / 2 * t)
    # One more on odd levels, lest two levels share the node that a plate touches and so agree.
    middle = round(np.clip(3 * waves, 6, 24) * scale) + level % 2
    columns = _both_ends(stops, cells, 0, length, middle)
    if rings:
        columns = _around(columns, radius + flat, length - (radius + flat), rings, edge)
    rows = _both_ends(border, [arc] * (len(border) - 1), -t / 2, t / 2, 1 + level)
    if not radius:
        return grid_plan(columns, rows)
    ends = [0, 1, len(columns) - 2, len(columns) - 1]
    with session() as gmsh:
        sketch = Sketch(gmsh)
        sketch.grid(columns, rows, skip=set(product(ends, [0, 1, 3, 4])))
        for way in product((-1, 1), repeat=2):
            centre = length / 2 + way[0] * (length / 2 - radius), way[1] * (t / 2 - radius)
            _quarter_circle(sketch, centre, radius * np.array(way), tilt)
        return generate(gmsh)


def _both_ends(
    stops: list[float], cells: list[int], low: float, high: float, middle: int
) -> list[Span]:
    """The same spans inwards from both ends, and one between them."""
    spans = list(zip(pairwise(stops), cells, strict=True))
    return [
        *(Span(low + a, low + b, count) for (a, b), count in spans),
        Span(low + stops[-1], high - stops[-1], middle),
        *(Span(high - b, high - a, count) for (a, b), count in reversed(spans)),
    ]


def _quarter_circle(
    sketch: Sketch, centre: tuple[float, float], reach: Floats, tilt: float
) -> None:
    """Three patches: a square at the centre, and two between it and the arc.

    The arc's first cell from the face spans the tilt: the stretch over which a plate rolls.
    """
    cells, fraction = _ARC_CELLS, np.clip(4 * tilt / np.pi, 0.003, 0.6)
    if tilt < _NO_TILT:  # a flat washer, which is never on plates
        fraction = 1 / cells
    crowding = (np.sqrt(4 / fraction - 3) - 1) / 2  # 1 + g + g^2 = 1 / fraction

    def at(a: float, b: float) -> tuple[float, float]:
        return centre[0] + a * reach[0], centre[1] + b * reach[1]

    inside, diagonal = at(0.45, 0.45), at(0.5**0.5, 0.5**0.5)
    sketch.patch([centre, at(0.5, 0), inside, at(0, 0.5)], cells, cells)
    for half, whole, growth in (at(0.5, 0), at(1, 0), 1), (at(0, 0.5), at(0, 1), crowding):
        sketch.edge(whole, diagonal, cells, growth, centre)
        sketch.patch([half, whole, diagonal, inside], cells, cells)
