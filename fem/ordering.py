"""Orders of elimination that keep a factor small: minimum degree, and nested dissection."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spilu

from fem.arrays import Bools, Floats, Ints
from fem.jit import compiled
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
    orders = [minimum_degree(graph)]
    if points.shape[1] == 3 and len(nodes) >= _WORTH_DISSECTING:
        orders.append(np.searchsorted(nodes, dissection(points, cells)))
        orders.sort(key=lambda order: _operations(graph[order][:, order]))
    return nodes[orders[0]]


def minimum_degree(graph: sparse.csc_array) -> Ints:
    """SuperLU's order (multiple minimum degree) of a symmetric graph that has its diagonal.

    SciPy gives it only with a factor, so it is asked for one that drops every entry.
    """
    columns = np.repeat(np.arange(graph.shape[0]), np.diff(graph.indptr))
    lower = graph.indices >= columns
    rows, columns = graph.indices[lower].astype(np.int32), columns[lower]
    starts = np.searchsorted(columns, np.arange(graph.shape[0] + 1)).astype(np.int32)
    factor = spilu(
        sparse.csc_array(((rows == columns).astype(float), rows, starts), graph.shape),
        drop_tol=1,
        fill_factor=1,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        relax=1,
        panel_size=1,
        options={"SymmetricMode": True},
    )
    pattern = graph.indptr.astype(np.int64), graph.indices.astype(np.int32, copy=False)
    return _postorder(*pattern, factor.perm_c.astype(np.int64))


@compiled
def _postorder(starts: Ints, rows: Ints, rank: Ints) -> Ints:
    """The nodes, with each subtree of the elimination tree together: a postorder.

    The fill is that of eliminating them by `rank`, but the supernodes are fewer and wider.
    """
    size = len(rank)
    order, parent, ancestor = np.empty(size, np.int64), np.full(size, size), np.full(size, size)
    for node in range(size):
        order[rank[node]] = node
    for j in range(size):
        for row in rows[starts[order[j]] : starts[order[j] + 1]]:
            i = rank[row]
            while i < j:
                above, ancestor[i] = ancestor[i], j
                if above == size:
                    parent[i] = j
                i = above
    count = np.full(size + 1, 1)  # of the nodes in each subtree
    for j in range(size):
        count[parent[j]] += count[j]
    free, result = np.full(size + 1, size - 1), np.empty(size, np.int64)  # the last place not taken
    for j in range(size - 1, -1, -1):
        place = free[parent[j]]
        result[place], free[j] = order[j], place - 1
        free[parent[j]] -= count[j]
    return result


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
