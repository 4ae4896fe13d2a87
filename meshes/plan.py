"""Plane meshes of 8-node quads: rectangular grids, and any other shape from gmsh."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from meshes.arrays import Floats, Ints
from meshes.session import MeshError, session

Point = tuple[float, float]
REFINEMENT = 1.5  # how much smaller the cells get from one level to the next
_QUAD8 = 16  # gmsh's element type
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


class Span(NamedTuple):
    """An interval cut into `cells`, each `growth` times as long as the one before."""

    start: float
    end: float
    cells: int
    growth: float = 1.0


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
        self, a: Point, b: Point, cells: int, growth: float = 1.0, centre: Point | None = None
    ) -> int:
        """The line from a to b, or the arc about `centre`. An edge drawn before is reused."""
        first, last = self.point(a), self.point(b)
        if (first, last) not in self._edges:
            if centre is None:
                tag = self._geo.addLine(first, last)
            else:
                tag = self._geo.addCircleArc(first, self.point(centre), last)
            self._geo.mesh.setTransfiniteCurve(tag, cells + 1, "Progression", growth)
            self._edges[first, last], self._edges[last, first] = tag, -tag
        return self._edges[first, last]

    def patch(self, corners: Sequence[Point], along: int, across: int) -> None:
        """Fill four corners with `along` cells on the first side and `across` on the second."""
        edges = [
            self.edge(corners[i], corners[(i + 1) % 4], across if i % 2 else along)
            for i in range(4)
        ]
        surface = self._geo.addPlaneSurface([self._geo.addCurveLoop(edges)])
        self._geo.mesh.setTransfiniteSurface(surface)
        self._geo.mesh.setRecombine(2, surface)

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


def generate(gmsh: Any) -> Plan:
    """Mesh the surfaces of the session's model, which must come out as quads alone."""
    gmsh.model.geo.synchronize()
    gmsh.option.setNumber("Mesh.ElementOrder", 2)
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 1)
    try:
        gmsh.model.mesh.generate(2)
    except Exception as error:  # gmsh raises nothing narrower
        raise MeshError(f"gmsh could not mesh this shape: {error}") from None
    kinds, _, nodes = gmsh.model.mesh.getElements(2)
    if list(kinds) != [_QUAD8]:
        raise MeshError("gmsh could not fill this shape with quadrilaterals alone.")
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    used, quads = np.unique(nodes[0], return_inverse=True)
    order = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :2]
    return anticlockwise(points, quads.reshape(-1, 8))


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
