"""Total Lagrangian strain, force and stiffness, for solids and axisymmetric sections alike.

Array shapes are those of `elements.Geometry`. A cell's unknowns are ordered by component, then by
node, so that the inner loops run along memory.
"""

import numpy as np

from fem.arrays import FIRST, SECOND, SQUARE, Floats, Ints
from fem.jit import compiled


@compiled
def kinematics(
    u: Floats, cells: Ints, gradients: Floats, hoop: Floats, deformation: Floats, strain: Floats
) -> None:
    """Fill F (cells, points, 3, 3) and the Green strain (cells, points, 6)."""
    count, points, dimensions, nodes = gradients.shape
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
                twice = (
                    h[i, j] + h[j, i] + h[0, i] * h[0, j] + h[1, i] * h[1, j] + h[2, i] * h[2, j]
                )
                strain[e, q, k] = twice / 2 if k < 3 else twice
            for i in range(3):
                for j in range(3):
                    deformation[e, q, i, j] = h[i, j] + (i == j)


@compiled
def add_forces(
    deformation: Floats,
    stress: Floats,
    cells: Ints,
    gradients: Floats,
    hoop: Floats,
    volumes: Floats,
    forces: Floats,
) -> None:
    """Add the integral of F S grad N to the nodal forces (nodes, dimensions)."""
    count, points, dimensions, nodes = gradients.shape
    local, piola = np.empty((dimensions, nodes)), np.empty((3, 3))
    for e in range(count):
        local[:] = 0.0
        for q in range(points):
            for i in range(3):
                for j in range(3):
                    total = 0.0
                    for k in range(3):
                        total += deformation[e, q, i, k] * stress[e, q, SQUARE[k, j]]
                    piola[i, j] = total * volumes[e, q]
            for i in range(dimensions):
                for j in range(dimensions):
                    share = piola[i, j]
                    for a in range(nodes):
                        local[i, a] += share * gradients[e, q, j, a]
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
                    share, source = c[k, m] * volumes[q], b[6 * q + m]
                    for a in range(len(row)):
                        row[a] += share * source[a]


@compiled
def _add_initial_stress(
    stress: Floats,
    gradients: Floats,
    hoop: Floats,
    volumes: Floats,
    scratch: Floats,
    matrix: Floats,
) -> None:
    """Add grad N . S grad N to the lower triangle of one cell's matrix."""
    points, dimensions, nodes = gradients.shape
    scratch[:] = 0.0
    for q in range(points):
        for i in range(dimensions):
            for j in range(dimensions):
                share = stress[q, SQUARE[i, j]] * volumes[q]
                for a in range(nodes):
                    scratch[q * dimensions + i, a] += share * gradients[q, j, a]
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
    deformation: Floats,
    stress: Floats,
    moduli: Floats,
    gradients: Floats,
    hoop: Floats,
    volumes: Floats,
    weights: Floats,
    slots: Ints,
    values: Floats,
) -> None:
    """Add each cell's lower triangle into `values` at its `slots`; see `numbering.Pattern`."""
    count, points, dimensions, nodes = gradients.shape
    size = dimensions * nodes
    b, weighed = np.zeros((6 * points, size)), np.empty((6 * points, size))
    matrix, scratch = np.empty((size, size)), np.empty((points * dimensions, nodes))
    for e in range(count):
        first = e * points if len(moduli) > 1 else 0
        _strain_operator(deformation[e], gradients[e], hoop[e], b)
        _weigh(moduli[first : first + points], volumes[e], b, weighed)
        np.dot(b.T, weighed, matrix)
        _add_initial_stress(stress[e], gradients[e], hoop[e], volumes[e], scratch, matrix)
        slot, weight, k = slots[e], weights[e], 0
        for a in range(size):
            for c in range(a):
                share = weight[a] * weight[c] * matrix[a, c]
                # two components that share an unknown meet on the diagonal from both triangles
                twice = slot[k + c] == slot[k + a]
                values[slot[k + c]] += 2 * share if twice else share
            values[slot[k + a]] += weight[a] ** 2 * matrix[a, a]
            k += a + 1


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
    out = np.zeros_like(stress)
    for e in range(stress.shape[0]):
        for q in range(stress.shape[1]):
            f = deformation[e, q]
            volume = _determinant(f)
            for k in range(6):
                for i in range(3):
                    for j in range(3):
                        out[e, q, k] += (
                            f[FIRST[k], i] * stress[e, q, SQUARE[i, j]] * f[SECOND[k], j]
                        )
                out[e, q, k] /= volume
    return out


@compiled
def add_to_nodes(values: Floats, matrix: Floats, cells: Ints, sums: Floats, counts: Floats) -> None:
    """Extrapolate (cells, points, 6) by `matrix` (nodes, points), and sum at each node."""
    for e in range(len(cells)):
        for a in range(cells.shape[1]):
            counts[cells[e, a]] += 1
            for q in range(values.shape[1]):
                for k in range(6):
                    sums[cells[e, a], k] += matrix[a, q] * values[e, q, k]
