"""Plane meshes of 8-node quads: rectangular grids, and any other shape from gmsh."""

import math
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from meshes.arrays import Floats, Ints
from meshes.session import MeshError, session

Point = tuple[float, float]
Surface = Callable[[Floats], Floats]  # from a patch's own coordinates (n, 2), 0 to 1, to x and y
Blend = Callable[[Surface, Floats], Floats]  # places the nodes within a patch, by those coordinates
AXIS = 0.0, 0.0
REFINEMENT = 1.5  # how much smaller the cells get from one level to the next
_QUAD4, _QUAD8 = 3, 16  # gmsh's element types
REVERSED_QUAD = [0, 3, 2, 1, 7, 6, 5, 4]
_QUAD_NODES = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0)])
_LEAST_JACOBIAN = 0.1  # of a cell's greatest
_AREA_ERROR = 2e-3
# gmsh meshes at twice the size and splits each cell, which leaves nothing but quads.
_SPLIT_INTO_QUADS = {
    "Mesh.RecombinationAlgorithm": 0,
    "Mesh.SubdivisionAlgorithm": 1,
    "Mesh.Smoothing": 5,
}


@dataclass(frozen=True)
class Plan:
    """Points (n, 2) and quads (m, 8): four corners anticlockwise, then the four mid-sides."""

    points: Floats
    quads: Ints
    sets: Mapping[str, Ints] = field(default_factory=dict)  # the points of each physical group


class Span(NamedTuple):
    """An interval cut into `cells`, each `growth` times as long as the one before."""

    start: float
    end: float
    cells: int
    growth: float = 1.0


def first_cell_growth(first: float, cells: int) -> float:
    """The ratio at which `cells` fill a unit length, if the first is `first` long."""
    if cells == 1:
        return 1.0
    roots = np.roots([*[first] * (cells - 1), first - 1])
    return float(roots[np.abs(np.angle(roots)).argmin()].real)  # the one that is positive


def polar(radius: float, angle: float) -> Point:
    return radius * math.cos(angle), radius * math.sin(angle)


class Sketch:
    """Transfinite patches that share their points and edges."""

    def __init__(self, gmsh: Any) -> None:
        self._geo = gmsh.model.geo
        self._points: dict[Point, int] = {}
        self._edges: dict[tuple[int, int], int] = {}

    def point(self, at: Point) -> int:
        key = (round(at[0], 10), round(at[1], 10))
        if key not in self._points:
            self._points[key] = self._geo.addPoint(*at, 0)
        return self._points[key]

    def edge(
        self,
        a: Point,
        b: Point,
        cells: int,
        growth: float = 1.0,
        centre: Point | None = None,
        through: Sequence[Point] = (),
    ) -> int:
        """From a to b: a line, the arc about `centre`, or a spline `through` further points.

        An edge drawn before is reused.
        """
        first, last = self.point(a), self.point(b)
        if (first, last) not in self._edges:
            if centre is not None:
                tag = self._geo.addCircleArc(first, self.point(centre), last)
            elif through:
                between = [self._geo.addPoint(*at, 0) for at in through]
                tag = self._geo.addSpline([first, *between, last])
            else:
                tag = self._geo.addLine(first, last)
            self._geo.mesh.setTransfiniteCurve(tag, cells + 1, "Progression", growth)
            self._edges[first, last], self._edges[last, first] = tag, -tag
        return self._edges[first, last]

    def patch(self, corners: Sequence[Point], along: int, across: int, curved: bool = False) -> int:
        """Fill four corners with `along` cells on the first side and `across` on the second.

        A `curved` patch has coordinates of its own, which follow its sides.
        """
        edges = [
            self.edge(corners[i], corners[(i + 1) % 4], across if i % 2 else along)
            for i in range(4)
        ]
        fill = self._geo.addSurfaceFilling if curved else self._geo.addPlaneSurface
        surface: int = fill([self._geo.addCurveLoop(edges)])
        self._geo.mesh.setTransfiniteSurface(surface)
        self._geo.mesh.setRecombine(2, surface)
        return surface

    def annulus(self, radii: Span, angles: Span) -> int:
        """A patch between two circles about the axis and two rays, which are under pi apart."""
        (a, b), (d, c) = ([polar(r, angle) for angle in angles[:2]] for r in radii[:2])
        for start, end in (a, b), (d, c):
            self.edge(start, end, angles.cells, angles.growth, AXIS)
        for start, end in (a, d), (b, c):
            self.edge(start, end, radii.cells, radii.growth)
        return self.patch([a, d, c, b], radii.cells, angles.cells, curved=True)

    def name_edges(self, name: str, chain: Sequence[Point]) -> None:
        """Make a physical group of the edges that were drawn from each point to the next."""
        tags = [abs(self._edges[ends]) for ends in pairwise(map(self.point, chain))]
        self._geo.addPhysicalGroup(1, tags, name=name)

    def name_patches(self, name: str, patches: Sequence[int]) -> None:
        self._geo.addPhysicalGroup(2, patches, name=name)

    def grid(
        self, columns: Sequence[Span], rows: Sequence[Span], skip: Container[tuple[int, int]] = ()
    ) -> None:
        """A rectangle of patches, but for the (column, row) pairs in `skip`."""
        for i, x in enumerate(columns):
            for j, y in enumerate(rows):
                if (i, j) in skip:
                    continue
                corners = [(x.start, y.start), (x.end, y.start), (x.end, y.end), (x.start, y.end)]
                for a, b, span in (0, 1, x), (3, 2, x), (0, 3, y), (1, 2, y):
                    self.edge(corners[a], corners[b], span.cells, span.growth)
                self.patch(corners, x.cells, y.cells)


def on_patch(surface: Surface, at: Floats) -> Floats:
    """As gmsh blends a curved patch from its sides."""
    return surface(at)


def round_the_axis(surface: Surface, at: Floats) -> Floats:
    """Coons' blend in polar coordinates: in x and y, a thin patch on a long arc folds."""
    u, v = at.T

    def boundary(a: Floats | int, b: Floats | int) -> Floats:
        x, y = surface(np.column_stack(np.broadcast_arrays(a, b))).T
        return np.array([np.hypot(x, y), np.arctan2(y, x)])

    def off_its_chord(b: int) -> Floats:
        return boundary(u, b) - (1 - u) * boundary(0, b) - u * boundary(1, b)

    between = (1 - u) * boundary(0, v) + u * boundary(1, v)
    r, theta = between + (1 - v) * off_its_chord(0) + v * off_its_chord(1)
    return np.column_stack([r * np.cos(theta), r * np.sin(theta)])


def generate(gmsh: Any, blend: Blend | None = None) -> Plan:
    """Mesh the surfaces of the session's model, which must come out as quads alone.

    Curved patches need a `blend`, by which the edges within each bend as its sides do.
    """
    gmsh.model.geo.synchronize()
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 1)
    gmsh.option.setNumber("Mesh.SecondOrderLinear", blend is not None)
    try:
        gmsh.model.mesh.generate(2)
        blended = [_blended(gmsh, tag, blend) for _, tag in gmsh.model.getEntities(2) if blend]
        gmsh.model.mesh.setOrder(2)
    except Exception as error:  # gmsh raises nothing narrower
        raise MeshError(f"gmsh could not mesh this shape: {error}") from None
    kinds, _, nodes = gmsh.model.mesh.getElements(2)
    if list(kinds) != [_QUAD8]:
        raise MeshError("gmsh could not fill this shape with quadrilaterals alone.")
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    used, quads = np.unique(nodes[0], return_inverse=True)
    order = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :2]
    quads = quads.reshape(-1, 8)
    if blend:
        points[quads] = np.concatenate(blended)
    sets = {
        gmsh.model.getPhysicalName(*group): np.searchsorted(
            used, np.unique(gmsh.model.mesh.getNodesForPhysicalGroup(*group)[0])
        )
        for group in gmsh.model.getPhysicalGroups()
    }
    return replace(anticlockwise(points, quads), sets=sets)


def _blended(gmsh: Any, patch: int, blend: Blend) -> Floats:
    """The corners of a patch's first-order quads, and the middles of their sides: (cells, 8, 2).

    gmsh would leave those of inner edges on their chords, where a thin cell on a bend folds.
    """

    def surface(at: Floats) -> Floats:
        return gmsh.model.getValue(2, patch, at.ravel()).reshape(-1, 3)[:, :2]

    tags, _, own = gmsh.model.mesh.getNodes(2, patch, includeBoundary=True)
    quads = gmsh.model.mesh.getElementsByType(_QUAD4, patch)[1].reshape(-1, 4)
    order = np.argsort(tags)
    corners = own.reshape(-1, 2)[order[np.searchsorted(tags[order], quads)]]
    middles = (corners + corners[:, [1, 2, 3, 0]]) / 2
    return blend(surface, np.hstack([corners, middles]).reshape(-1, 2)).reshape(-1, 8, 2)


def grid_plan(columns: Sequence[Span], rows: Sequence[Span]) -> Plan:
    """A rectangle, which the caller maps onto its shape.

    It is what `Sketch.grid` gives, without gmsh, which takes longer to load than a disc to solve.
    """
    x, y = np.meshgrid(_stations(columns), _stations(rows), indexing="ij")
    is_node = np.ones(x.shape, dtype=bool)
    is_node[1::2, 1::2] = False  # the cells' centres
    number = is_node.cumsum().reshape(x.shape) - 1
    i, j = np.nonzero(~is_node)
    quads = number[i[:, None] + _QUAD_NODES[:, 0], j[:, None] + _QUAD_NODES[:, 1]]
    return anticlockwise(np.column_stack([x[is_node], y[is_node]]), quads)


def _stations(spans: Sequence[Span]) -> Floats:
    """The ends and middles of the cells of spans that follow each other."""
    ends = [float(spans[0].start)]
    for start, end, cells, growth in spans:
        reach = list(accumulate(growth**k for k in range(cells)))
        ends += [start + (end - start) * each / reach[-1] for each in reach[:-1]] + [end]
    return np.interp(np.arange(2 * len(ends) - 1) / 2, np.arange(len(ends)), ends)


def free_plan(draw: Callable[[Any], None], area: float) -> Plan | None:
    """Unstructured quads on what `draw(gmsh)` draws; None for a bad cell or a wrong area."""
    for recombine in True, False:
        with session(_SPLIT_INTO_QUADS | {"Mesh.RecombineAll": recombine}) as gmsh:
            draw(gmsh)
            try:
                plan = generate(gmsh)
            except MeshError:
                continue
        cells = jacobians(plan)
        valid = (cells.min(axis=1) > _LEAST_JACOBIAN * cells.max(axis=1)).all()
        meshed = (cells @ np.outer([1, 4, 1], [1, 4, 1]).ravel()).sum() / 9
        if valid and abs(meshed / area - 1) < _AREA_ERROR:
            return plan
    return None


def set_sizes(gmsh: Any, size: Callable[[complex], float]) -> None:
    """Make the cells of a free plan `size(x + iy)` long, before they are split."""
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)  # each size is a call into Python
    gmsh.model.mesh.setSizeCallback(lambda _dimension, _tag, x, y, _z, _own: size(complex(x, y)))


def anticlockwise(points: Floats, quads: Ints) -> Plan:
    """The plan of these quads, with the clockwise ones turned over."""
    a, b = points[quads[:, 2]] - points[quads[:, 0]], points[quads[:, 3]] - points[quads[:, 1]]
    clockwise = a[:, 0] * b[:, 1] < a[:, 1] * b[:, 0]
    return Plan(points, np.where(clockwise[:, None], quads[:, REVERSED_QUAD], quads))


def jacobians(plan: Plan) -> Floats:
    """The Jacobian (cells, 9) of each quad, on a grid of three by three points."""
    a, b = _QUAD_NODES.T
    basis = np.column_stack([a**0, a, b, a * a, a * b, b * b, a * a * b, a * b * b])
    a, b = np.mgrid[-1:2, -1:2].reshape(2, -1)
    o = np.zeros(9)
    by_a = np.column_stack([o, o + 1, o, 2 * a, b, o, 2 * a * b, b * b]) @ np.linalg.inv(basis)
    by_b = np.column_stack([o, o, o + 1, o, a, 2 * b, a * a, 2 * a * b]) @ np.linalg.inv(basis)
    nodes = (plan.points @ [1, 1j])[plan.quads]
    return (np.conj(nodes @ by_a.T) * (nodes @ by_b.T)).imag
