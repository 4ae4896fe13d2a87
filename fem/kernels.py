"""Total Lagrangian strain, force and stiffness, for solids and axisymmetric sections alike.

A cell's unknowns are ordered by component, then by node, so that the inner loops run along memory.
"""

from typing import NamedTuple

import numpy as np

from fem.arrays import FIRST, SECOND, SQUARE, Floats, Ints
from fem.jit import compiled


class Geometry(NamedTuple):
    """The undeformed cells at their Gauss points."""

    cells: Ints  # (cells, nodes)
    gradients: Floats  # (cells, points, dimensions, nodes)
    hoop: Floats  # (cells, points, nodes): shape function over radius; no nodes in a solid
    volumes: Floats  # (cells, points)


@compiled
def kinematics(at: Geometry, u: Floats) -> tuple[Floats, Floats]:
    """F (cells, points, 3, 3) and the Green strain (cells, points, 6)."""
    cells, gradients, hoop, _ = at
    count, points, dimensions, nodes = gradients.shape
    deformation, strain = np.empty((count, points, 3, 3)), np.empty((count, points, 6))
    local, h = np.empty((dimensions, nodes)), np.zeros((3, 3))
    for e in range(count):
        for a in range(nodes):
            for i in range(dimensions):
                local[i, a] = u[cells[e, a], i]
        for q in range(points):
            for i in range(dimensions):
                for j in range(dimensions):
                    total = 0.0
                    for a in range(nodes):
                        total += local[i, a] * gradients[e, q, j, a]
                    h[i, j] = total
            if dimensions == 2:
                h[2, 2] = 0.0
                for a in range(nodes):
                    h[2, 2] += local[0, a] * hoop[e, q, a]
            for k in range(6):  # from the displacement gradient: F'F - 1 would lose digits
                i, j = FIRST[k], SECOND[k]
                quadratic = h[0, i] * h[0, j] + h[1, i] * h[1, j] + h[2, i] * h[2, j]
                twice = h[i, j] + h[j, i] + quadratic
                strain[e, q, k] = twice / 2 if k < 3 else twice
            for i in range(3):
                for j in range(3):
                    deformation[e, q, i, j] = h[i, j] + (i == j)
    return deformation, strain


@compiled
def _first_piola(f: Floats, s: Floats, factor: float, piola: Floats) -> None:
    """Fill F S, times a factor."""
    for i in range(3):
        for j in range(3):
            total = f[i, 0] * s[SQUARE[0, j]] + f[i, 1] * s[SQUARE[1, j]]
            piola[i, j] = (total + f[i, 2] * s[SQUARE[2, j]]) * factor


@compiled
def add_forces(at: Geometry, deformation: Floats, stress: Floats, forces: Floats) -> None:
    """Add the integral of F S grad N to the nodal forces (nodes, dimensions)."""
    cells, gradients, hoop, volumes = at
    count, points, dimensions, nodes = gradients.shape
    local, piola = np.empty((dimensions, nodes)), np.empty((3, 3))
    for e in range(count):
        local[:] = 0.0
        for q in range(points):
            _first_piola(deformation[e, q], stress[e, q], volumes[e, q], piola)
            for i in range(dimensions):
                for j in range(dimensions):
                    factor = piola[i, j]
                    for a in range(nodes):
                        local[i, a] += factor * gradients[e, q, j, a]
            for a in range(hoop.shape[2]):
                local[0, a] += piola[2, 2] * hoop[e, q, a]
        for a in range(nodes):
            for i in range(dimensions):
                forces[cells[e, a], i] += local[i, a]


@compiled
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


@compiled
def _weigh(moduli: Floats, volumes: Floats, b: Floats, out: Floats) -> None:
    """Fill C B dV of one cell."""
    for q in range(len(volumes)):
        c = moduli[q % len(moduli)]
        for k in range(6):
            row = out[6 * q + k]
            row[:] = 0.0
            for m in range(6):
                if c[k, m] != 0.0:
                    factor, source = c[k, m] * volumes[q], b[6 * q + m]
                    for a in range(len(row)):
                        row[a] += factor * source[a]


@compiled
def _add_initial_stress(at: Geometry, e: int, stress: Floats, matrix: Floats) -> None:
    """Add grad N . S grad N to the lower triangle of the matrix of cell `e`."""
    gradients, hoop, volumes = at.gradients[e], at.hoop[e], at.volumes[e]
    points, dimensions, nodes = gradients.shape
    scratch = np.zeros((points * dimensions, nodes))
    for q in range(points):
        for i in range(dimensions):
            for j in range(dimensions):
                factor = stress[q, SQUARE[i, j]] * volumes[q]
                for a in range(nodes):
                    scratch[q * dimensions + i, a] += factor * gradients[q, j, a]
        for a in range(hoop.shape[1]):
            for c in range(a + 1):
                matrix[a, c] += stress[q, 2] * volumes[q] * hoop[q, a] * hoop[q, c]
    product = np.dot(gradients.reshape(points * dimensions, nodes).T, scratch)
    for i in range(dimensions):
        for a in range(nodes):
            for c in range(a + 1):
                matrix[i * nodes + a, i * nodes + c] += product[a, c]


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
    _, gradients, hoop, volumes = at
    count, points, dimensions, nodes = gradients.shape
    size = dimensions * nodes
    b, weighed = np.zeros((6 * points, size)), np.empty((6 * points, size))
    matrix = np.empty((size, size))
    for e in range(count):
        first = e * points if len(moduli) > 1 else 0
        _strain_operator(deformation[e], gradients[e], hoop[e], b)
        _weigh(moduli[first : first + points], volumes[e], b, weighed)
        np.dot(b.T, weighed, matrix)
        _add_initial_stress(at, e, stress[e], matrix)
        slot, weight, k = slots[e], weights[e], 0
        for a in range(size):
            for c in range(a):
                factor = weight[a] * weight[c] * matrix[a, c]
                # two components that share an unknown meet on the diagonal from both triangles
                twice = slot[k + c] == slot[k + a]
                values[slot[k + c]] += 2 * factor if twice else factor
            values[slot[k + a]] += weight[a] ** 2 * matrix[a, a]
            k += a + 1


@compiled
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
    out, piola = np.empty_like(stress), np.empty((3, 3))
    for e in range(stress.shape[0]):
        for q in range(stress.shape[1]):
            f = deformation[e, q]
            _first_piola(f, stress[e, q], 1 / _determinant(f), piola)
            for k in range(6):
                i, j = FIRST[k], SECOND[k]
                out[e, q, k] = piola[i, 0] * f[j, 0] + piola[i, 1] * f[j, 1] + piola[i, 2] * f[j, 2]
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
