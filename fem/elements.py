"""scikit-fem's serendipity elements in meshio's node order, mapped onto a mesh."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from skfem import ElementHexS2, ElementQuadS2
from skfem.quadrature import get_quadrature

from fem.arrays import Floats, Ints
from fem.kernels import Geometry

_SKFEM = {2: ElementQuadS2(), 3: ElementHexS2()}
_SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
_CORNERS = {2: _SQUARE, 3: [[*corner, z] for z in (0, 1) for corner in _SQUARE]}
_SIDES = [(0, 1), (1, 2), (2, 3), (3, 0)]
_BRICK = _SIDES + [(a + 4, b + 4) for a, b in _SIDES] + [(a, a + 4) for a in range(4)]
_EDGES = {2: _SIDES, 3: _BRICK}
_FACES = [(0, 3, 2, 1), (4, 5, 6, 7), *((a, b, b + 4, a + 4) for a, b in _SIDES)]
# The slopes of a quadratic edge's shape functions at its two ends and its middle, in that order.
_EDGE_SLOPES = np.array([[s - 0.5, s + 0.5, -2 * s] for s in (-1, 1, 0)])
_GAUSS_ORDER = 3  # two points a direction: reduced, so neither thin nor isochoric parts lock


@dataclass(frozen=True)
class Element:
    nodes: Floats  # (nodes, dimensions) in the unit cell
    edges: Ints  # (edges, 3): end, end, middle
    skfem_order: Ints  # scikit-fem's number for each of our nodes
    points: Floats  # (points, dimensions), the Gauss points
    weights: Floats

    @cached_property
    def extrapolation(self) -> Floats:
        """The matrix (nodes, points) that takes values multilinearly from Gauss points to nodes."""
        return np.prod((1 + (self.nodes[:, None] - 0.5) / (self.points - 0.5)) / 2, axis=2)

    @cached_property
    def at_gauss_points(self) -> tuple[Floats, Floats]:
        return self.shape(self.points)

    def shape(self, at: Floats) -> tuple[Floats, Floats]:
        """Shape functions (points, nodes) and their gradients (points, dimensions, nodes)."""
        theirs = _SKFEM[at.shape[1]]
        values, gradients = zip(*(theirs.lbasis(at.T, i) for i in self.skfem_order), strict=True)
        return np.transpose(values), np.transpose(gradients)


@cache
def element(dimensions: int) -> Element:
    corners, ends = np.array(_CORNERS[dimensions], dtype=float), np.array(_EDGES[dimensions])
    nodes = np.vstack([corners, corners[ends].mean(axis=1)])
    order = np.abs(nodes[:, None] - _SKFEM[dimensions].doflocs).sum(axis=2).argmin(axis=1)
    points, weights = get_quadrature(_SKFEM[dimensions].refdom, _GAUSS_ORDER)
    edges = np.column_stack([ends, len(corners) + np.arange(len(ends))])
    return Element(nodes, edges, order, points.T, weights)


def geometry(points: Floats, cells: Ints) -> Geometry:
    dimensions = points.shape[1]
    values, gradients = element(dimensions).at_gauss_points
    if cells.ndim != 2 or cells.shape[1] != values.shape[1]:
        raise ValueError("Cells must be 8-node quads on (r, z) points or 20-node bricks.")
    reference, jacobians = gradients, gradients @ points[cells][:, None]
    if dimensions == 2:  # the hoop is a third direction, and the radius its Jacobian
        reference = np.concatenate([gradients, values[:, None]], axis=1)
        jacobians = np.pad(jacobians, [(0, 0), (0, 0), (0, 1), (0, 1)])
        jacobians[:, :, 2, 2] = points[cells, 0] @ values.T
    cofactors = np.cross(jacobians[:, :, [1, 2, 0]], jacobians[:, :, [2, 0, 1]])
    determinants = np.vecdot(cofactors[:, :, 0], jacobians[:, :, 0])
    volumes = determinants * element(dimensions).weights * (2 * np.pi if dimensions == 2 else 1)
    if not volumes.min() > 0:
        place = points[cells[volumes.min(axis=1).argmin()]].mean(axis=0)
        raise ValueError(f"The cell at {place.round(4).tolist()} is flat or inside out.")
    mapping = cofactors.swapaxes(2, 3) / determinants[:, :, None, None]
    arrays = reference.reshape(-1, cells.shape[1]), mapping, volumes
    return Geometry(cells, *map(np.ascontiguousarray, arrays))


def edge_stretches(points: Floats, displacement: Floats, edges: Ints) -> Floats:
    """The deformed tangents (edges, 3, dimensions) at edges' nodes, each as long as its stretch."""
    tangents = _EDGE_SLOPES @ points[edges]
    deformed = tangents + _EDGE_SLOPES @ displacement[edges]
    return deformed / np.linalg.norm(tangents, axis=2, keepdims=True)


def boundary_edges(cells: Ints, nodes: Ints) -> Ints:
    """The sides (n, 3) of quads that lie on the outline and among `nodes`, body to the left."""
    edges = cells[:, element(2).edges].reshape(-1, 3)
    outer = np.bincount(edges[:, 2])[edges[:, 2]] == 1
    return edges[outer & np.isin(edges, nodes).all(axis=1)]


def boundary_faces(cells: Ints, nodes: Ints) -> Ints:
    """The faces (n, 8) of bricks that lie on the outside and among `nodes`, seen from outside."""
    middle = {frozenset(edge[:2]): edge[2] for edge in element(3).edges.tolist()}
    local = [
        [*face, *(middle[frozenset((face[a], face[b]))] for a, b in _SIDES)] for face in _FACES
    ]
    faces = cells[:, local].reshape(-1, 8)
    faces = faces[np.isin(faces, nodes).all(axis=1)]
    _, first, count = np.unique(np.sort(faces), axis=0, return_index=True, return_counts=True)
    return faces[first[count == 1]]
