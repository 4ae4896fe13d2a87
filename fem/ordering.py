"""Orders of elimination that keep a factor small: minimum degree, and nested dissection."""

from collections.abc import Iterator

import cvxopt
import numpy as np
from cvxopt import amd
from scipy import sparse

from fem.arrays import Bools, Floats, Ints
from fem.multifrontal import analyse

_WORTH_DISSECTING = 7_000  # nodes of a solid; below, minimum degree is as good
_FEWEST_CELLS = 4  # a part this small is not cut again
_MOST_LOPSIDED = 0.3  # a cut leaves each side within this of half the cells


def elimination_order(points: Floats, cells: Ints) -> Ints:
    """The cells' nodes, each once."""
    nodes, local = np.unique(cells, return_inverse=True)
    starts = np.arange(0, cells.size + 1, cells.shape[1])
    incidence = sparse.csr_array((np.ones(cells.size), local.ravel(), starts))
    graph = incidence.T @ incidence
    rows, columns = (cvxopt.matrix(each.astype(np.int64)) for each in sparse.tril(graph).coords)
    orders = [np.ravel(amd.order(cvxopt.spmatrix(1.0, rows, columns)))]
    if points.shape[1] == 3 and len(nodes) >= _WORTH_DISSECTING:
        orders.append(np.searchsorted(nodes, dissection(points, cells)))
        orders.sort(key=lambda order: _operations(graph[order][:, order]))
    return nodes[orders[0]]


def _operations(graph: sparse.csc_array) -> float:
    """In proportion to those of a factorisation."""
    lower = sparse.tril(graph, format="csc")
    tree = analyse(lower.indptr.astype(np.int64), lower.indices.astype(np.int32))
    heights = np.diff(tree.starts).astype(float)
    return float((heights**3 - (heights - np.diff(tree.columns)) ** 3).sum())


def dissection(points: Floats, cells: Ints) -> Ints:
    """The cells' nodes, each once: both halves of a part come before the nodes that they share."""
    x, y, z = points[cells].mean(axis=1).T
    # A sector is best cut along a circle or a ray, and a block along a plane.
    keys = np.array([x, y, z, np.hypot(x, y), np.arctan2(y, x)])
    return np.concatenate(list(_parts(cells, keys, np.ones(len(points), dtype=bool))))


def _parts(cells: Ints, keys: Floats, waiting: Bools) -> Iterator[Ints]:
    nodes, local = np.unique(cells, return_inverse=True)
    last = waiting[nodes]
    sides: list[Bools] = []
    if len(cells) > _FEWEST_CELLS:
        cuts = (_cut(local.reshape(cells.shape), key, last) for key in keys)
        _, first, last = min(cuts, key=lambda cut: cut[0])
        sides = [first, ~first]
    waiting[nodes[last]] = False
    for side in sides:
        yield from _parts(cells[side], keys[:, side], waiting)
    yield nodes[last]


def _cut(cells: Ints, key: Floats, waiting: Bools) -> tuple[float, Bools, Bools]:
    """The best cut of the cells as `key` sorts them: its cost, one side, and the shared nodes."""
    count = len(cells)
    rank = key.argsort(kind="stable").argsort()
    lowest, highest = np.full(len(waiting), count), np.zeros(len(waiting), dtype=np.int64)
    np.minimum.at(lowest, cells, rank[:, None])
    np.maximum.at(highest, cells, rank[:, None])
    begun, ended = (np.bincount(each[waiting], minlength=count) for each in (lowest, highest))
    fraction = np.arange(1, count) / count
    cost = np.cumsum(begun - ended)[:-1] / np.sqrt(fraction * (1 - fraction))
    cost[np.abs(fraction - 0.5) > _MOST_LOPSIDED] = np.inf
    at = cost.argmin()
    return cost[at], rank <= at, waiting & (lowest <= at) & (highest > at)
