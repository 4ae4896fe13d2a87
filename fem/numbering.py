"""From nodal displacements to unknowns, and where each cell's stiffness goes in the matrix."""

from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats, Ints, node_numbers
from fem.jit import compiled
from fem.model import Hold, Model
from fem.ordering import elimination_order

_PARALLEL = 1e-9
_AGREEING = 1e-6  # of the largest rate: holds that ask for motions closer than this agree


class Numbering:
    """Each component is `weight` times one unknown, plus `rate` times the load parameter.

    A node that slides on a slanted plane has one unknown for both x and y, so mirror planes need
    no penalty. A prescribed component has no weight, and the index `size`. The unknowns are
    numbered in the order in which a factor eliminates them.
    """

    def __init__(self, model: Model) -> None:
        weight, self.rate, sliding = _constrain(model)
        used = np.zeros(len(weight), dtype=bool)
        for body in model.bodies:
            used[body.cells] = True
        free = (np.abs(weight) > _PARALLEL) & used[:, None]
        own = free.copy()
        own[sliding & free[:, 0], 1] = False
        self.size = int(own.sum())
        order = elimination_order(model.points, np.vstack([body.cells for body in model.bodies]))
        index = np.zeros(own.shape, np.int64)
        index[order] = np.cumsum(own[order]).reshape(len(order), -1) - 1
        self.index = np.where(free, index, self.size).ravel()
        self.weight = np.where(free, weight, 0.0).ravel()

    def place(self, components: Ints) -> tuple[Ints, Floats]:
        """The unknowns and weights of these places in a flat nodal array."""
        return self.index[components], self.weight[components]

    def expand(self, unknowns: Floats, load: float = 0.0) -> Floats:
        """Nodal displacements (nodes, dimensions)."""
        return _expand(self.index, self.weight, unknowns, self.rate, float(load))

    def reduce(self, forces: Floats) -> Floats:
        """The force on each unknown, from nodal forces."""
        return _reduce(self.index, self.weight, forces.ravel(), self.size)


@compiled
def _expand(index: Ints, weight: Floats, unknowns: Floats, rate: Floats, load: float) -> Floats:
    u = np.empty_like(rate)
    flat, rates = u.ravel(), rate.ravel()
    for i in range(len(index)):
        flat[i] = load * rates[i] + (weight[i] * unknowns[index[i]] if weight[i] else 0.0)
    return u


@compiled
def _reduce(index: Ints, weight: Floats, forces: Floats, size: int) -> Floats:
    total = np.zeros(size + 1)
    for i in range(len(index)):
        total[index[i]] += weight[i] * forces[i]
    return total[:size]


def _constrain(model: Model) -> tuple[Floats, Floats, Ints]:
    """Weights and rates (nodes, dimensions), and which nodes slide along a line in x and y."""
    weight, rate = np.ones(model.points.shape), np.zeros(model.points.shape)
    normal, motion = np.zeros((len(weight), 2, 2)), np.zeros((len(weight), 2))
    holds = [_along_unit(hold, model.points) for hold in model.holds]
    for nodes, direction, speed in holds:
        if direction[2:].any():
            weight[nodes, 2], rate[nodes, 2] = 0, speed * direction[2]
        else:
            normal[nodes] += np.outer(direction[:2], direction[:2])
            motion[nodes] += speed * direction[:2]
    held = np.flatnonzero(normal.any(axis=(1, 2)))
    strength, axes = np.linalg.eigh(normal[held])
    sliding = np.zeros(len(weight), dtype=bool)
    sliding[held] = strength[:, 0] < _PARALLEL
    weight[held, :2] = axes[:, :, 0] * sliding[held, None]
    along = np.einsum("nik,ni->nk", axes, motion[held])  # least squares, in the principal axes
    along /= np.where(strength < _PARALLEL, np.inf, strength)
    rate[held, :2] = np.einsum("nik,nk->ni", axes, along)
    allowed = _AGREEING * np.abs([0.0, *(speed for _, _, speed in holds)]).max()
    for nodes, direction, speed in holds:
        for node in nodes[np.abs(rate[nodes] @ direction - speed) > allowed]:
            raise ValueError(
                f"The holds of node {node}, at {model.points[node].round(4).tolist()}, contradict "
                "each other: no motion has all their rates. Take the node out of one of them."
            )
    return weight, rate, sliding


def _along_unit(hold: Hold, points: Floats) -> tuple[Ints, Floats, float]:
    """A hold's node numbers, unit direction and rate."""
    direction = np.asarray(hold.direction, dtype=float)
    length = np.linalg.norm(direction)
    if direction.shape != points.shape[1:] or not 0 < length < np.inf:
        raise ValueError(
            f"Cannot hold along {hold.direction}: it needs {points.shape[1]} components, not all 0."
        )
    if direction[2:].any() and direction[:2].any():
        raise ValueError(f"Cannot hold along {hold.direction}: it must be z, or square to z.")
    return node_numbers(hold.nodes, len(points)), direction / length, hold.rate


def cell_components(cells: Ints, dimensions: int) -> Ints:
    """Each cell's places in a flat nodal array, in the kernels' order."""
    return (dimensions * cells[:, None] + np.arange(dimensions)[:, None]).reshape(len(cells), -1)


class Pattern:
    """The lower triangle of the stiffness matrix in compressed columns, diagonal first.

    `slots[body][cell]` gives the place of each entry of the cell's own lower triangle. Entries of
    prescribed components go to one spare place at the end.
    """

    def __init__(self, size: int, unknowns: Sequence[Ints]) -> None:
        table = np.vstack(unknowns)
        cells = table.ravel().argsort(kind="stable") // table.shape[1]
        first = np.cumsum(np.bincount(table.ravel() + 1, minlength=size + 2))
        self.size = size
        self.starts, self.rows, slots = _number_entries(table, first, cells)
        self.slots = np.split(slots, np.cumsum([len(part) for part in unknowns[:-1]], dtype=int))

    @property
    def columns(self) -> Ints:
        """Of each entry, as `rows` has its row."""
        return np.repeat(np.arange(self.size), np.diff(self.starts))


@compiled
def _number_entries(table: Ints, first: Ints, cells: Ints) -> tuple[Ints, Ints, Ints]:
    """`cells[first[j] : first[j + 1]]` are the cells of unknown j; `table` is the reverse."""
    count, width = table.shape
    size, triangle = len(first) - 2, width * (width + 1) // 2
    starts, seen = np.zeros(size + 1, np.int64), np.full(size, -1)
    for j in range(size):  # Count each column.
        starts[j + 1] = starts[j]
        for e in cells[first[j] : first[j + 1]]:
            for i in table[e]:
                if j <= i < size and seen[i] != j:
                    seen[i] = j
                    starts[j + 1] += 1
    rows, slots = np.empty(starts[size], np.int32), np.empty((count, triangle), np.int32)
    slots[:], seen[:] = starts[size], -1
    ends = starts[:size].copy()
    for i in range(size):  # Fill row by row, which leaves every column sorted.
        for e in cells[first[i] : first[i + 1]]:
            for a in range(width):
                if table[e, a] != i:
                    continue
                for c in range(width):
                    j = table[e, c]
                    if j > i:
                        continue
                    if seen[j] != i:
                        seen[j], rows[ends[j]] = i, i
                        ends[j] += 1
                    high, low = max(a, c), min(a, c)
                    slots[e, high * (high + 1) // 2 + low] = ends[j] - 1
    return starts, rows, slots
