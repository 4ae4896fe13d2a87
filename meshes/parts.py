"""The bodies of a spring or stack, found from its mesh: for CAD solids, facets and drawings."""

from dataclasses import dataclass
from functools import cached_property

import meshio
import numpy as np
from scipy.spatial.transform import Rotation

from meshes.arrays import Floats, Ints
from meshes.edges import Edge, boundary
from meshes.plan import REVERSED_QUAD
from meshes.solids import nesting, whole_ring
from meshes.surface import FACES, QUAD_TRIANGLES, unshared

Placement = tuple[bool, float]  # turned over about the x axis or not, and then lifted
_AROUND = 360  # facets round a body of revolution: they lose 0.005 % of its volume
_SPLIT = 2e-4  # of the circumference: the gap of a ring whose ends do not meet
_SAME_PLACE = 1e-8  # of the mesh's size
_SAME_DIRECTION = 1e-10  # between two directions: round-off


@dataclass(frozen=True, eq=False)
class Revolved:
    """A body of revolution: one loop of edges among points (r, z)."""

    points: Floats
    edges: list[Edge]

    @property
    def top(self) -> float:
        return max(self.points[edge.nodes, 1].max() for edge in self.edges)

    def facets(self) -> Floats:
        """Triangles (n, 3, 3), anticlockwise from outside."""
        nodes = [edge.nodes[: 1 if edge.kind == "line" else -1] for edge in self.edges]
        r, z = self.points[np.concatenate(nodes)].T
        angle = np.arange(_AROUND)[:, None] * 2 * np.pi / _AROUND
        a = np.stack([r * np.cos(angle), r * np.sin(angle), z + 0 * angle], axis=2)
        b, c, d = (np.roll(a, shift, (0, 1)) for shift in [(-1, 0), (-1, -1), (0, -1)])
        return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A body between two faces. Both have the same quads, anticlockwise from above."""

    lower: Floats
    upper: Floats
    quads: Ints

    @property
    def middle(self) -> Floats:
        return (self.lower + self.upper) / 2

    @property
    def top(self) -> float:
        return self.upper[:, 2].max()

    @cached_property
    def loops(self) -> list[list[Edge]]:
        """Of the mid-surface, in plan."""
        return boundary(self.middle, self.quads)

    @cached_property
    def mirrored(self) -> "Sheet":
        """In the plane y = 0."""
        signs = np.array([1, -1, 1])
        return Sheet(self.lower * signs, self.upper * signs, self.quads[:, REVERSED_QUAD])

    @property
    def nesting(self) -> float:
        """How far above itself a copy comes to rest."""
        return nesting(self.lower, self.upper)

    def facets(self) -> Floats:
        """Triangles (n, 3, 3), anticlockwise from outside."""
        count, face = len(self.lower), self.quads[:, QUAD_TRIANGLES].reshape(-1, 3)
        edges = [edge.nodes for loop in self.loops for edge in loop]
        a, b = np.hstack([[nodes[:-1], nodes[1:]] for nodes in edges])
        wall = [np.c_[a, b, b + count], np.c_[a, b + count, a + count]]
        return np.vstack([self.lower, self.upper])[np.vstack([face[:, ::-1], face + count, *wall])]


Part = Revolved | Sheet
Body = tuple[Part, Placement]


def placed(points: Floats, place: Placement) -> Floats:
    """Points (..., 3), or (..., 2) of a section, at one of a stack's places."""
    flipped, lift = place
    signs = np.array([1, -1, -1][: points.shape[-1]]) if flipped else 1
    return points * signs + lift * np.eye(points.shape[-1])[-1]


def revolved_stack(section: meshio.Mesh, series: int, halves: bool) -> list[Body]:
    """Sets face to face. `halves` join their neighbours in planes of symmetry."""
    points, quads = section.points, section.cells[0].data
    places = _places(points[:, 1], series, [0.0])
    if halves:
        (points, quads), places = _joined(points, quads, places), [(False, 0.0)]
    parts = [Revolved(points, loop) for loop in boundary(points, quads)]
    return [(part, place) for place in places for part in parts]


def sheet_stack(sector: meshio.Mesh, sectors: int, series: int, nested: int) -> list[Body]:
    """Sets of nested copies, face to face, of a mesh from `solids.thicken`."""
    mesh = _ring(sector, sectors)
    depth = mesh.point_data["depth"]
    lower, upper = (np.flatnonzero(depth == face) for face in (depth.min(), depth.max()))
    faces = unshared(mesh.cells[0].data, FACES)
    quads = np.searchsorted(upper, faces[np.isin(faces, upper).all(axis=1)])
    sheet = _upright(Sheet(mesh.points[lower], mesh.points[upper], quads))
    lifts = (np.arange(nested) * sheet.nesting).tolist()
    heights = np.concatenate([sheet.lower, sheet.upper])[:, 2]
    return [_body(sheet, place) for place in _places(heights, series, lifts)]


def _upright(sheet: Sheet) -> Sheet:
    """An unsymmetric cone is meshed tilted, as it settles between plates: stand it on its axis."""
    across = sheet.upper - sheet.lower
    axis = np.linalg.lstsq(across, np.ones(len(across)))[0]  # a cone's normals lean alike from it
    if (
        np.abs(across @ axis - 1).max() > _SAME_DIRECTION
        or np.hypot(*axis[:2]) < _SAME_DIRECTION * axis[2]
    ):
        return sheet
    x, y, z = (sheet.middle @ Rotation.align_vectors([axis], [[0, 0, 1]])[0].as_matrix()).T
    # Settling also shears it by a trace, so it is laid on its cone afresh.
    r = np.hypot(x, y)
    slope, apex = np.polyfit(r, z, 1)
    middle = np.column_stack([x, y, apex + slope * r])
    normal = np.column_stack([-slope * x / r, -slope * y / r, np.ones_like(r)]) / np.hypot(1, slope)
    half = normal * np.linalg.norm(across, axis=1).mean() / 2
    return Sheet(middle - half, middle + half, sheet.quads)


def progressive_stack(sets: list[list[Body]]) -> list[Body]:
    """Different sets, each standing on z = 0, put face to face from the first upwards."""
    bodies: list[Body] = []
    floor = 0.0
    for k, nested in enumerate(sets):
        ceiling = floor + max(part.top + lift for part, (_, lift) in nested)
        for part, (_, lift) in nested:
            bodies.append(_body(part, (True, ceiling - lift) if k % 2 else (False, floor + lift)))
        floor = ceiling
    return bodies


def _body(part: Part, place: Placement) -> Body:
    """Merely turned over, a split ring would nest in its neighbour, not meet it crest to crest."""
    if place[0] and isinstance(part, Sheet) and len(part.loops) == 1:
        return part.mirrored, place
    return part, place


def _places(heights: Floats, series: int, lifts: list[float]) -> list[Placement]:
    """Of nested copies in sets face to face, standing on z = 0."""
    low, pitch = heights.min(), np.ptp(heights) + lifts[-1]
    return [
        (True, (k + 1) * pitch + low - lift) if k % 2 else (False, k * pitch - low + lift)
        for k in range(series)
        for lift in lifts
    ]


def _joined(points: Floats, quads: Ints, places: list[Placement]) -> tuple[Floats, Ints]:
    copies = np.array([placed(points, place) for place in places])
    number = np.arange(copies.size // 2).reshape(len(places), -1)
    for k in range(1, len(places)):
        shared = np.abs(copies[k, :, 1] - copies[k - 1, :, 1]) < _SAME_PLACE * points.max()
        number[k, shared] = number[k - 1, shared]
    cells = [number[k][quads[:, REVERSED_QUAD] if k % 2 else quads] for k in range(len(places))]
    return copies.reshape(-1, 2), np.vstack(cells)


def _ring(sector: meshio.Mesh, sectors: int) -> meshio.Mesh:
    """An odd number of mirror sectors does not close, so that ring is left split."""
    ring = sector if sectors == 1 else whole_ring(sector, sectors)
    if sectors > 1 and sectors % 2:
        plane = ring.points[:, :2] @ [1, 1j]
        middle = (ring.point_data["sector"] + 0.5) * 2 * np.pi / sectors
        angle = middle + np.angle(plane * np.exp(-1j * middle))  # from 0 to a whole turn
        plane *= np.exp(-1j * _SPLIT * angle)
        ring.points[:, :2] = np.column_stack([plane.real, plane.imag])
    return ring
