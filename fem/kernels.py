"""Total Lagrangian strain, force and stiffness, for solids and axisymmetric sections alike.

A cell's unknowns are ordered by component, then by node, so that the inner loops run along memory.
"""

from typing import NamedTuple

import numpy as np
from numba import uint64

from fem.arrays import FIRST, SECOND, SQUARE, Floats, Ints
from fem.jit import compiled, inner


class Geometry(NamedTuple):
    """The undeformed cells at their Gauss points.

    `mapping` times `reference` gives the shape functions' gradients. In a section, the third row
    of `reference` holds the shape functions, which `mapping` divides by the radius. All cells share
    `reference`, so the sum over their nodes is one product of matrices.
    """

    cells: Ints  # (cells, nodes)
    reference: Floats  # (points * 3, nodes): the gradients in the unit cell
    mapping: Floats  # (cells, points, 3, 3): the inverse Jacobian
    volumes: Floats  # (cells, points)


@compiled
def _gradients(at: Geometry, u: Floats) -> Floats:
    """Of a nodal displacement, (cells, points, 3, 3)."""
    cells, reference, mapping, _ = at
    (count, nodes), dimensions = cells.shape, u.shape[1]
    local = np.empty((count * dimensions, nodes))
    for e in range(count):
        for a in range(nodes):
            for i in range(dimensions):
                local[uint64(e * dimensions + i), a] = u[uint64(cells[e, a]), i]
    unit, h = np.dot(local, reference.T), np.empty(mapping.shape)
    for e in range(count):
        for q in range(mapping.shape[1]):
            for i in range(3):
                row = uint64(e * dimensions + i % dimensions)
                x, y, z = unit[row, 3 * q], unit[row, 3 * q + 1], unit[row, 3 * q + 2]
                for j in range(3):
                    total = mapping[e, q, j, 0] * x + mapping[e, q, j, 1] * y
                    is_kept = dimensions == 3 or (i == 2) == (j == 2)
                    h[e, q, i, j] = total + mapping[e, q, j, 2] * z if is_kept else 0.0
    return h


@compiled
def kinematics(at: Geometry, u: Floats) -> tuple[Floats, Floats]:
    """F (cells, points, 3, 3) and the Green strain (cells, points, 6)."""
    deformation, strain = _gradients(at, u), np.empty((*at.volumes.shape, 6))
    h, green = deformation.reshape(-1, 3, 3), strain.reshape(-1, 6)
    for p in range(len(h)):
        for k in range(6):  # from the displacement gradient: F'F - 1 would lose digits
            i, j = FIRST[k], SECOND[k]
            quadratic = h[p, 0, i] * h[p, 0, j] + h[p, 1, i] * h[p, 1, j] + h[p, 2, i] * h[p, 2, j]
            twice = h[p, i, j] + h[p, j, i] + quadratic
            green[p, k] = twice / 2 if k < 3 else twice
        for i in range(3):
            h[p, i, i] += 1.0
    return deformation, strain


@compiled
def strain_change(at: Geometry, deformation: Floats, step: Floats) -> Floats:
    """B step (cells * points, 6): the Green strain of a nodal step from F, to first order."""
    h, f = _gradients(at, step).reshape(-1, 3, 3), deformation.reshape(-1, 3, 3)
    strain = np.empty((len(h), 6))
    for p in range(len(h)):
        for k in range(6):
            i, j, twice = FIRST[k], SECOND[k], 0.0
            for m in range(3):
                twice += f[p, m, i] * h[p, m, j] + f[p, m, j] * h[p, m, i]
            strain[p, k] = twice / 2 if k < 3 else twice
    return strain


@inner
def _piola_row(f: Floats, s: Floats, i: int) -> tuple[float, float, float]:
    """Row i of F S."""
    x, y, z = f[i, 0], f[i, 1], f[i, 2]
    return (
        x * s[0] + y * s[3] + z * s[5],
        x * s[3] + y * s[1] + z * s[4],
        x * s[5] + y * s[4] + z * s[2],
    )


@compiled
def add_forces(at: Geometry, deformation: Floats, stress: Floats, forces: Floats) -> None:
    """Add the integral of F S grad N to the nodal forces (nodes, dimensions)."""
    cells, reference, mapping, volumes = at
    (count, nodes), dimensions = cells.shape, forces.shape[1]
    unit = np.zeros((count * dimensions, len(reference)))
    for e in range(count):
        for q in range(mapping.shape[1]):
            for i in range(3):  # a section's hoop stress acts along the radius
                x, y, z = _piola_row(deformation[e, q], stress[e, q], i)
                row = uint64(e * dimensions + i % dimensions)
                for m in range(3):
                    total = mapping[e, q, 0, m] * x + mapping[e, q, 1, m] * y
                    unit[row, 3 * q + m] += (total + mapping[e, q, 2, m] * z) * volumes[e, q]
    local = np.dot(unit, reference)
    for e in range(count):
        for a in range(nodes):
            for i in range(dimensions):
                forces[uint64(cells[e, a]), i] += local[uint64(e * dimensions + i), a]


@inner
def _map(at: Geometry, e: int, gradients: Floats, hoop: Floats) -> None:
    """Fill one cell's gradients (points, dimensions, nodes), and a section's N / r."""
    points, dimensions, nodes = gradients.shape
    for q in range(points):
        x, y, z = at.reference[3 * q], at.reference[3 * q + 1], at.reference[3 * q + 2]
        for j in range(3):
            row, to = gradients[q, j] if j < dimensions else hoop[q], at.mapping[e, q, j]
            for a in range(nodes):
                row[a] = to[0] * x[a] + to[1] * y[a] + to[2] * z[a]


@inner
def _strain_operator(deformation: Floats, gradients: Floats, hoop: Floats, b: Floats) -> None:
    """Fill B (points * 6, unknowns) of one cell: the variation of the Green strain."""
    points, dimensions, nodes = gradients.shape
    for q in range(points):
        for k in range(6 if dimensions == 3 else 4):
            m, n = FIRST[k], SECOND[k]
            if n == dimensions:
                for a in range(nodes):
                    b[6 * q + k, a] = deformation[q, 2, 2] * hoop[q, a]
                continue
            for i in range(dimensions):
                first, second = deformation[q, i, m], deformation[q, i, n] if m != n else 0.0
                row = b[6 * q + k, i * nodes :]
                for a in range(nodes):
                    row[a] = first * gradients[q, n, a] + second * gradients[q, m, a]


@inner
def _weigh(moduli: Floats, volumes: Floats, b: Floats, out: Floats) -> None:
    """Fill C B dV of one cell."""
    for q in range(len(volumes)):
        c, rows = moduli[q % len(moduli)], b[6 * q : 6 * q + 6]
        for k in range(6):
            factors = c[k, 0], c[k, 1], c[k, 2], c[k, 3], c[k, 4], c[k, 5]
            row, volume = out[6 * q + k], volumes[q]
            for a in range(len(row)):
                total = 0.0
                for m in range(6):
                    total += factors[m] * rows[m, a]
                row[a] = total * volume


@inner
def _stressed_gradients(gradients: Floats, volumes: Floats, stress: Floats, out: Floats) -> None:
    """Fill S grad N dV (points * dimensions, nodes) of one cell."""
    points, dimensions, nodes = gradients.shape
    out[:] = 0.0
    for q in range(points):
        for i in range(dimensions):
            for j in range(dimensions):
                factor, row = stress[q, SQUARE[i, j]] * volumes[q], out[q * dimensions + i]
                for a in range(nodes):
                    row[a] += factor * gradients[q, j, a]


@inner
def _add_initial_stress(
    hoop: Floats, volumes: Floats, stress: Floats, product: Floats, matrix: Floats
) -> None:
    """Add `product`, grad N . S grad N, and its part along the hoop, to a cell's lower triangle."""
    nodes = len(product)
    for q in range(len(volumes)):
        for a in range(hoop.shape[1]):
            for c in range(a + 1):
                matrix[a, c] += stress[q, 2] * volumes[q] * hoop[q, a] * hoop[q, c]
    for first in range(0, len(matrix), nodes):
        for a in range(nodes):
            for c in range(a + 1):
                matrix[uint64(first + a), uint64(first + c)] += product[a, c]


@inner
def _scatter(matrix: Floats, weight: Floats, slot: Ints, values: Floats) -> None:
    k = 0
    for a in range(len(matrix)):
        diagonal, own = slot[k + a], weight[a]
        for c in range(a):
            place, factor = slot[uint64(k + c)], own * weight[c] * matrix[a, c]
            # two components that share an unknown meet on the diagonal from both triangles
            values[uint64(place)] += 2 * factor if place == diagonal else factor
        values[diagonal] += own**2 * matrix[a, a]
        k += a + 1


@compiled
def add_stiffness(
    at: Geometry,
    deformation: Floats,
    stress: Floats,
    moduli: Floats,
    weights: Floats,
    slots: Ints,
    values: Floats,
) -> None:
    """Add each cell's lower triangle into `values` at its `slots`; see `numbering.Pattern`."""
    (count, points), volumes = at.volumes.shape, at.volumes
    nodes, size = at.cells.shape[1], weights.shape[1]
    dimensions = size // nodes
    gradients = np.empty((points, dimensions, nodes))
    hoop = np.empty((points, nodes * (3 - dimensions)))
    b, weighed = np.zeros((6 * points, size)), np.empty((6 * points, size))
    stressed, product = np.empty((points * dimensions, nodes)), np.empty((nodes, nodes))
    matrix = np.empty((size, size))
    for e in range(count):
        first = e * points if len(moduli) > 1 else 0
        _map(at, e, gradients, hoop)
        _strain_operator(deformation[e], gradients, hoop, b)
        _weigh(moduli[first : first + points], volumes[e], b, weighed)
        np.dot(b.T, weighed, matrix)
        _stressed_gradients(gradients, volumes[e], stress[e], stressed)
        np.dot(gradients.reshape(points * dimensions, nodes).T, stressed, product)
        _add_initial_stress(hoop, volumes[e], stress[e], product, matrix)
        _scatter(matrix, weights[e], slots[e], values)


@inner
def _determinant(f: Floats) -> float:
    total = 0.0
    for i in range(3):
        j, k = (i + 1) % 3, (i + 2) % 3
        total += f[0, i] * (f[1, j] * f[2, k] - f[1, k] * f[2, j])
    return total


@compiled
def is_inverted(deformation: Floats, axisymmetric: bool) -> bool:
    """Whether a cell is inside out at a Gauss point, or a section has passed through its axis."""
    for f in deformation.reshape(-1, 3, 3):
        if not _determinant(f) > 0 or (axisymmetric and f[2, 2] <= 0):
            return True
    return False


@compiled
def cauchy(deformation: Floats, stress: Floats) -> Floats:
    """F S F' / det F, (cells, points, 6)."""
    out = np.empty_like(stress)
    for e in range(stress.shape[0]):
        for q in range(stress.shape[1]):
            f = deformation[e, q]
            volume = _determinant(f)
            for k in range(6):
                (x, y, z), j = _piola_row(f, stress[e, q], FIRST[k]), SECOND[k]
                out[e, q, k] = (x * f[j, 0] + y * f[j, 1] + z * f[j, 2]) / volume
    return out


@compiled
def work(stress: Floats, strain: Floats, volumes: Floats) -> float:
    """The integral of stress times strain."""
    total = 0.0
    for e in range(volumes.shape[0]):
        for q in range(volumes.shape[1]):
            for k in range(6):
                total += stress[e, q, k] * strain[e, q, k] * volumes[e, q]
    return total


@compiled
def add_to_nodes(values: Floats, matrix: Floats, cells: Ints, sums: Floats, counts: Floats) -> None:
    """Extrapolate (cells, points, 6) by `matrix` (nodes, points), and sum at each node."""
    for e in range(len(cells)):
        for a in range(cells.shape[1]):
            counts[cells[e, a]] += 1
            for q in range(values.shape[1]):
                for k in range(6):
                    sums[cells[e, a], k] += matrix[a, q] * values[e, q, k]
