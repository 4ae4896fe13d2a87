"""Nested dissection: an order of elimination that keeps the factor of a large solid small."""

from collections.abc import Iterator

import numpy as np

from fem.arrays import Bools, Floats, Ints

_FEWEST_CELLS = 4  # a part this small is not cut again
_MOST_LOPSIDED = 0.3  # a cut leaves each side within this of half the cells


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
