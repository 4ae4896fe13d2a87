"""The boundary of a mesh of quads, as the lines, arcs and splines that a drawing would have."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BSpline, make_interp_spline

from meshes.arrays import Floats, Ints, Line
from meshes.surface import SIDES, unshared

Kind = Literal["line", "arc", "spline"]
_CORNER = np.radians(10)  # between the tangents of two cells; far above what a smooth edge leaves
_EXACT = 1e-9  # of the mesh's size: nodes this near to a line or circle were put on it
_SEAM = 8  # points on each side; further ones change a cubic spline's slope by under 1e-4
_LARGEST_ARC = 1e3  # of the mesh's size: round-off hides any misfit of a far larger circle
_ARC_CELLS = 3  # fewer may lie on a circle by chance, as on both sides of a mirror plane


@dataclass(frozen=True)
class Edge:
    """Nodes in order, with the material on their left. A closed edge ends on its first node."""

    kind: Kind
    nodes: Ints

    @property
    def closed(self) -> bool:
        return bool(self.nodes[0] == self.nodes[-1])


def boundary(points: Floats, quads: Ints) -> list[list[Edge]]:
    """The closed loops round anticlockwise quads, judged by the points' first two coordinates."""
    following = {side[0]: side for side in unshared(quads, SIDES).tolist()}
    plane, loops = points[:, 0] + 1j * points[:, 1], []
    while following:
        nodes = [next(iter(following))]
        while nodes[-1] in following:
            _, end, middle = following.pop(nodes[-1])
            nodes += [middle, end]
        loops.append(_edges(plane, np.array(nodes)))
    return loops


def circle(line: Line) -> tuple[complex, float]:
    """The centre and radius of the circle through three well-spread points of a line."""
    a, b, c = line[[0, len(line) // 3, 2 * len(line) // 3]]
    ratio = (c - a) / (b - a)
    centre = a + (b - a) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
    return centre, abs(a - centre)


def spline(points: Floats, guide: Floats | None = None) -> BSpline:
    """The clamped cubic through points (n, ...), by the length along them or along `guide`."""
    guide = points if guide is None else guide
    at = np.append(0, np.linalg.norm(np.diff(guide, axis=0), axis=1).cumsum())
    ends = None
    if np.array_equal(guide[0], guide[-1]):
        points = np.concatenate([points[:-1], points[:1]])
        # The points' own way round, continued past both ends, gives the slope at the seam.
        near = np.concatenate([points[-_SEAM - 1 : -1], points[: _SEAM + 1]])
        around = np.concatenate([at[-_SEAM - 1 : -1] - at[-1], at[: _SEAM + 1]])
        ends = ([(1, make_interp_spline(around, near)(0, nu=1))],) * 2
    curve = make_interp_spline(at, points, k=min(3, len(points) - 1), bc_type=ends)
    curve.c[[0, -1]] = points[[0, -1]]  # to the last digit, since neighbours share them
    return curve


def _kind(line: Line, near: float) -> Kind:
    chord = line[-1] - line[0]
    if chord and np.abs(((line - line[0]) / chord).imag).max() * abs(chord) < near:
        return "line"
    with np.errstate(all="ignore"):  # the three points may be in line
        centre, radius = circle(line)
        misfit = np.abs(np.abs(line - centre) - radius).max()
    return "arc" if misfit < near and radius < _LARGEST_ARC * near / _EXACT else "spline"


def _edges(plane: Line, loop: Ints) -> list[Edge]:
    """A loop is broken at its corners, and where a line or an arc begins or ends."""
    line, cells = plane[loop], len(loop) // 2
    near = _EXACT * np.abs(line).max()
    if _kind(line, near) == "arc":
        return [Edge("arc", loop)]
    start, middle, end = line[:-1:2], line[1::2], line[2::2]
    leaving, arriving = 4 * middle - 3 * start - end, 3 * end + start - 4 * middle
    breaks = np.abs(np.angle(leaving / np.roll(arriving, 1))) > _CORNER

    def stretch(first: int, last: int) -> Ints:
        return loop[np.arange(2 * first, 2 * last + 1) % (2 * cells)]

    def kinds(before: int, after: int) -> NDArray[np.str_]:
        return np.array([_kind(plane[stretch(k - before, k + after)], near) for k in range(cells)])

    # `joined[k]`: cells k - 1 and k lie on one line, or with a neighbour on one circle.
    straight, on_arc = kinds(0, 1) == "line", kinds(1, _ARC_CELLS - 1) == "arc"
    joined = (kinds(1, 1) == "line") | on_arc | np.roll(on_arc, 1)
    exact = straight | joined | np.roll(joined, -1)
    stops = np.flatnonzero(breaks | ~joined & (exact | np.roll(exact, 1))).tolist() or [0]
    pieces = [stretch(*ends) for ends in pairwise([*stops, stops[0] + cells])]
    return [Edge(_kind(plane[nodes], near), nodes) for nodes in pieces]
