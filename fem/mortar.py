"""Mortar contact between two faces of an axisymmetric model, with large sliding.

Overlap and slip are integrated over the segments where two edges face each other, weighted by
quadratic Bernstein polynomials. These are never negative, so neither is the pressure, and an edge
that is only partly covered behaves. Derivatives are taken by complex step, which is exact.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fem.arrays import Floats, Ints, node_numbers
from fem.contact import PENALTY, TOUCHING, Contact
from fem.contact_kernels import Linearised
from fem.elements import boundary_edges
from fem.jit import compiled
from fem.model import Interface

_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(3)
_STEP = 1e-30
_PROJECTION_STEPS = 3  # Newton steps from the chord's answer, on an almost straight edge
_OPPOSED = 0.1  # the least cosine between two edges that can press on each other


class MortarContact(Contact):
    """Tractions here are the Bernstein coefficients of pressure and shear stress."""

    def __init__(
        self, faces: Interface, points: Floats, cells: Ints, modulus: Floats, u: Floats
    ) -> None:
        edges, opposite = (
            boundary_edges(cells, node_numbers(nodes, len(points)))
            for nodes in (faces.nodes, faces.opposite)
        )
        if not len(edges) or not len(opposite):
            raise ValueError("Each face of an interface needs a whole edge on a body's outline.")
        links = np.ones(cells.size), (np.repeat(cells[:, 0], cells.shape[1]), cells.ravel())
        piece = connected_components(sparse.coo_array(links, (len(points),) * 2))[1]
        self._depths = _depths(points, edges, boundary_edges(cells, np.unique(cells)), piece)
        self.nodes, self._edges = np.unique(edges, return_inverse=True)
        others, self._opposite = np.unique(opposite, return_inverse=True)
        self._opposite += len(self.nodes)
        self._all = np.concatenate([self.nodes, others])
        self._points = points[self._all]
        self.components = (2 * self._all[:, None] + np.arange(2)).reshape(1, -1)
        lengths = np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1)
        radii = (points[edges, 0] + points[edges[:, 2:], 0]) / 2  # of each polynomial's centroid
        areas = 2 * np.pi * radii * lengths[:, None] / 3
        self.area = np.bincount(self._edges.ravel(), areas.ravel())
        self.penalty = PENALTY * modulus[self.nodes] / lengths.mean()
        overlap = self._integrate(u, u, np.zeros((len(self.nodes), 2)))[0]
        near = TOUCHING * np.ptp(points, axis=0).max() * self.area
        covered = self.covered > TOUCHING * self.area
        self.interferes = bool((overlap[:, 0] > near).any())
        self._tractions = 2 if faces.friction else 1
        super().__init__(covered & (overlap[:, 0] > -near), self._tractions, faces.friction, u)

    def _integrate(self, u: Floats, before: Floats, traction: Floats) -> tuple[Floats, ...]:
        now, step, count = self._points + u[self._all], (u - before)[self._all], len(self.nodes)
        pairs = _pairs(now, now - step, self._edges, self._opposite, self._depths)
        measure, gradient, spread, geometric = _sum_segments(now, step, pairs, traction)
        self.covered = np.hypot(*spread[:, 0, : 2 * count].reshape(count, -1, 2).sum(axis=1).T)
        return measure, gradient, spread, geometric

    def linearise(self, u: Floats, load: float) -> Linearised:
        used, traction = self._tractions, np.zeros((len(self.nodes), 2))
        traction[:, :used] = self.state.traction
        measure, gradient, spread, geometric = self._integrate(u, self.u, traction)
        scale = (self.penalty / self.area)[:, None]
        trial = scale * measure[:, :used]
        trial[:, 1:] += self.committed.traction[:, 1:]
        gradient = scale[:, :, None] * gradient[:, :used]
        spread = np.ascontiguousarray(spread[:, :used])
        return Linearised(trial, gradient[None], spread[None], geometric[None])


@compiled
def _on_edge(x: Any, first: int, s: complex) -> tuple[complex, complex, complex, complex]:
    """Position (r, z) and tangent at s in [-1, 1], on the edge whose nodes start at `first`."""
    r, z = x[first + 2, 0], x[first + 2, 1]
    dr, dz = (x[first + 1, 0] - x[first, 0]) * 0.5, (x[first + 1, 1] - x[first, 1]) * 0.5
    bow_r, bow_z = x[first, 0] + dr - r, x[first, 1] + dz - z
    r, z = r + s * (dr + s * bow_r), z + s * (dz + s * bow_z)
    return r, z, dr + 2 * s * bow_r, dz + 2 * s * bow_z


@compiled
def _foot(x: Any, node: int) -> complex:
    """Where on the first edge the normal passes through a node, kept within the edge."""
    s = 0j
    for _ in range(_PROJECTION_STEPS + 1):
        r, z, dr, dz = _on_edge(x, 0, s)
        s += ((x[node, 0] - r) * dr + (x[node, 1] - z) * dz) / (dr * dr + dz * dz)
        if abs(s.real) > 2:
            break
    return s if abs(s.real) < 1 else complex(np.sign(s.real))


@compiled
def _segment(x: Any, step: Any, measure: Any, spread: Any) -> None:
    """Fill weighted overlap and slip (3, 2) and their nodal forces (3, 2, 12) for two edges."""
    measure[:], spread[:] = 0, 0
    low, high = _foot(x, 4), _foot(x, 3)
    if high.real <= low.real:
        return
    for g in range(len(_GAUSS)):
        s = (low + high + _GAUSS[g] * (high - low)) * 0.5
        r, z, dr, dz = _on_edge(x, 0, s)
        t = 0j
        for _ in range(_PROJECTION_STEPS):
            r2, z2, dr2, dz2 = _on_edge(x, 3, t)
            t -= ((r2 - r) * dr + (z2 - z) * dz) / (dr2 * dr + dz2 * dz)
        r2, z2, dr2, dz2 = _on_edge(x, 3, t)
        # (dr, dz) is the tangent times the edge's Jacobian, and (dz, -dr) the outward normal.
        ring = np.pi * r * _WEIGHTS[g] * (high - low)
        shape = (s * (s - 1) * 0.5, s * (s + 1) * 0.5, 1 - s * s)
        shapes = shape + (t * (1 - t) * 0.5, -t * (t + 1) * 0.5, t * t - 1)  # noqa: RUF005
        bernstein = ((1 - s) * (1 - s) * 0.25, (1 + s) * (1 + s) * 0.25, (1 - s * s) * 0.5)
        slip = 0j
        for a in range(6):
            slip += shapes[a] * (step[a, 0] * dr + step[a, 1] * dz)
        for p in range(3):
            weight = bernstein[p] * ring
            measure[p, 0] += weight * ((r - r2) * dz - (z - z2) * dr)
            measure[p, 1] += weight * slip
            for a in range(6):
                along_r, along_z = weight * shapes[a] * dr, weight * shapes[a] * dz
                spread[p, 0, 2 * a] += along_z
                spread[p, 0, 2 * a + 1] -= along_r
                spread[p, 1, 2 * a] += along_r
                spread[p, 1, 2 * a + 1] += along_z


@compiled
def _seen_from(x: Floats, edge: Ints, other: Ints) -> tuple[float, float, float, float]:
    """The chord of `other` as a line over that of `edge`, in which `edge` runs from 0 to 1.

    Returns the part of the edge that it covers, and its gap at 0 and the gap's slope, all over the
    edge's length. A chord that is not opposed to the edge covers nothing, and is infinitely far.
    """
    dr, dz = x[edge[1], 0] - x[edge[0], 0], x[edge[1], 1] - x[edge[0], 1]
    square = dr * dr + dz * dz
    r, z = x[other[1], 0] - x[edge[0], 0], x[other[1], 1] - x[edge[0], 1]
    low, gap = (r * dr + z * dz) / square, (r * dz - z * dr) / square
    r, z = x[other[0], 0] - x[other[1], 0], x[other[0], 1] - x[other[1], 1]
    along, across = (r * dr + z * dz) / square, (r * dz - z * dr) / square
    if not along > _OPPOSED * abs(across):
        return 1.0, -1.0, np.inf, 0.0
    return max(low, 0.0), min(low + along, 1.0), gap - low * across / along, across / along


@compiled
def _pairs(now: Floats, before: Floats, edges: Ints, opposite: Ints, depths: Floats) -> Ints:
    """The six nodes of each two edges that may touch.

    An opposite edge counts if it is the first that the normal meets, and is near, now or at the
    last equilibrium: within an edge's length in front, and not beyond the body's far side behind.
    """
    pairs, count = np.empty((len(edges) * len(opposite), 6), np.int64), 0
    near, lines = np.empty(len(opposite), np.int64), np.empty((len(opposite), 4))
    for e, edge in enumerate(edges):
        found = 0
        for o, other in enumerate(opposite):
            low, high, gap, slope = _seen_from(now, edge, other)
            if high - low < -0.25:  # a bowed edge reaches further than its chord
                continue
            middle = (low + high) / 2
            _, _, old_gap, old_slope = _seen_from(before, edge, other)
            new, old = gap + middle * slope, old_gap + middle * old_slope
            if min(new, old) < 1 and max(new, old) > -depths[e]:
                near[found], line = o, lines[found]
                line[0], line[1], line[2], line[3] = low, high, gap, slope
                found += 1
        for k in range(found):
            middle, hidden = (lines[k, 0] + lines[k, 1]) / 2, False
            for m in range(found):
                nearer = lines[m, 2] - lines[k, 2] + middle * (lines[m, 3] - lines[k, 3]) < 0
                joined = opposite[near[m], 0] == opposite[near[k], 1]
                joined |= opposite[near[m], 1] == opposite[near[k], 0]
                hidden |= nearer and lines[m, 0] < middle < lines[m, 1] and not joined
            if not hidden:
                for a in range(3):
                    pairs[count, a], pairs[count, 3 + a] = edge[a], opposite[near[k], a]
                count += 1
    return pairs[:count]


@compiled
def _depths(points: Floats, edges: Ints, outline: Ints, piece: Ints) -> Floats:
    """How thick its own body is behind each edge, over its length. `piece` is each node's body."""
    depths = np.full(len(edges), np.inf)
    for e, edge in enumerate(edges):
        for other in outline:
            low, high, gap, slope = _seen_from(points, edge, other)
            if low <= 0.5 <= high and piece[other[0]] == piece[edge[0]] and gap + slope / 2 < 0:
                depths[e] = min(depths[e], -gap - slope / 2)
    return depths


@compiled
def _sum_segments(now: Floats, step: Floats, pairs: Ints, traction: Floats) -> tuple[Floats, ...]:
    """Weighted overlap and slip, their gradient, their nodal forces and the geometric stiffness."""
    count, size = len(traction), now.size
    measure, geometric = np.zeros((count, 2)), np.zeros((size, size))
    gradient, spread = np.zeros((count, 2, size)), np.zeros((count, 2, size))
    x, moved = np.empty((6, 2), np.complex128), np.empty((6, 2), np.complex128)
    part, forces = np.empty((3, 2), np.complex128), np.empty((3, 2, 12), np.complex128)
    place = np.empty(12, np.int64)
    for pair in pairs:
        for c in range(12):
            a, i = c // 2, c % 2
            place[c], x[a, i], moved[a, i] = 2 * pair[a] + i, now[pair[a], i], step[pair[a], i]
        for c in range(12):
            a, i = c // 2, c % 2
            x[a, i] += 1j * _STEP
            moved[a, i] += 1j * _STEP
            _segment(x, moved, part, forces)
            x[a, i], moved[a, i] = x[a, i].real, moved[a, i].real
            for p in range(3):
                for k in range(2):
                    if c == 0:
                        measure[pair[p], k] += part[p, k].real
                    gradient[pair[p], k, place[c]] += part[p, k].imag / _STEP
                    spread[pair[p], k, place[c]] += forces[p, k, c].real
                    factor = traction[pair[p], k] / _STEP
                    for b in range(12):
                        geometric[place[b], place[c]] += factor * forces[p, k, b].imag
    return measure, gradient, spread, geometric
