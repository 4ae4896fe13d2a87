"""A sparse Cholesky factor by the multifrontal method (Liu, SIAM Review 34, 1992).

The unknowns are eliminated as they are numbered. Consecutive columns with the same rows form a
supernode, whose part of L is a dense panel. It is written out here because no library at hand can
keep L in single precision or follow a unit load along its path; see docs/performance.md.

Unsigned indices spare numba its test for negative ones, which would keep a loop from vectorising.
"""

from typing import NamedTuple

import numpy as np
from numba import uint64

from fem.arrays import Bools, Floats, Ints
from fem.blas import potrf, syrk, trsm
from fem.jit import compiled, inner

# A supernode takes in a further column while the zeros that it then stores are so few, or so small
# a fraction of its panel: every supernode costs a copy of its whole update.
_FEW_ZEROS, _ZERO_FRACTION = 400, 0.12


class Tree(NamedTuple):
    """The supernodes, each before its parent."""

    columns: Ints  # supernode s has the columns from columns[s] up to columns[s + 1]
    starts: Ints  # and the rows rows[starts[s] : starts[s + 1]], its own columns first
    rows: Ints
    child: Ints  # its first child, or -1
    sibling: Ints  # the next child of its parent, or -1
    parent: Ints  # or -1


class Panels(NamedTuple):
    """L, column by column from the diagonal down. A supernode is in one of the two precisions."""

    double: Floats
    single: Floats
    starts: Ints  # of each supernode, in its array
    is_double: Bools


class Paths(NamedTuple):
    """Unit loads through the inverse of L. Each is zero off the path from its supernode up."""

    supernodes: Ints
    values: Floats  # along each path in turn


@inner
def _add_rows(rows: Ints, stamp: int, marks: Ints, found: Ints, count: int) -> int:
    """Append the rows that do not yet have the stamp."""
    for row in rows:
        if marks[row] != stamp:
            marks[row], found[count] = stamp, row
            count += 1
    return count


@compiled
def analyse(starts: Ints, rows: Ints) -> Tree:
    """The tree of a lower triangle in compressed columns."""
    size = len(starts) - 1
    columns, first = np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64)
    waiting, sibling = np.full(size, -1), np.full(size, -1)  # children, by their parent's column
    kept, found, marks = np.empty(size, np.int32), np.empty(size, np.int32), np.full(size, -1)
    s = j = 0
    while j < size:
        count = zeros = 0
        while j < size and (count == 0 or marks[j] == s):
            grown = _add_rows(rows[starts[j] : starts[j + 1]], s, marks, found, count)
            c = waiting[j]
            while c >= 0:
                below = kept[first[c] + columns[c + 1] - columns[c] : first[c + 1]]
                grown, c = _add_rows(below, s, marks, found, grown), sibling[c]
            width = j - columns[s]
            zeros += (grown - count) * width
            if grown > count and zeros > max(_FEW_ZEROS, _ZERO_FRACTION * grown * width):
                break
            count, j = grown, j + 1
        columns[s + 1], first[s + 1] = j, first[s] + count
        if first[s + 1] > len(kept):
            kept = np.concatenate((kept, kept))
        own = kept[first[s] : first[s + 1]]
        own[:] = np.sort(found[:count])
        if count > j - columns[s]:
            joins = own[j - columns[s]]
            sibling[s], waiting[joins] = waiting[joins], s
        s += 1
    child, parent = np.full(s, -1), np.full(s, -1)
    for c in range(s):
        below = first[c] + columns[c + 1] - columns[c]
        sibling[c] = -1
        if below < first[c + 1]:
            parent[c] = np.searchsorted(columns[: s + 1], kept[below], side="right") - 1
            sibling[c], child[parent[c]] = child[parent[c]], c
    return Tree(columns[: s + 1], first[: s + 1], kept[: first[s]], child, sibling[:s], parent)


@inner
def _extend_add(update: Floats, places: Ints, width: int, panel: Floats, rest: Floats) -> None:
    """Add a child's update, whose rows have these places, to its parent's panel and update."""
    count = len(update)
    for a in range(count):
        if places[a] < width:
            for b in range(a, count):
                panel[uint64(places[a]), uint64(places[uint64(b)])] += update[uint64(a), uint64(b)]
        else:
            column = uint64(places[a] - width)
            for b in range(a, count):
                rest[column, uint64(places[uint64(b)] - width)] += update[uint64(a), uint64(b)]


@compiled
def _eliminate(panel: Floats, rest: Floats) -> bool:
    """Factorise a panel (columns, rows), and take its product from the rest of the front."""
    width, height = panel.shape
    sizes, ones = np.array([width, height, height - width, 0], np.int32), np.array([1.0, -1.0])
    letters = np.array([ord("L"), ord("R"), ord("T"), ord("N")], np.uint8)
    lower, right = letters.ctypes, letters[1:].ctypes
    turned, plain = letters[2:].ctypes, letters[3:].ctypes
    w, h, m, one = sizes.ctypes, sizes[1:].ctypes, sizes[2:].ctypes, ones.ctypes
    potrf(lower, w, panel.ctypes, h, sizes[3:].ctypes)
    if height > width and not sizes[3]:
        below = panel[0, width:].ctypes
        trsm(right, lower, turned, plain, m, w, one, panel.ctypes, h, below, h)
        syrk(lower, plain, m, w, ones[1:].ctypes, below, h, one, rest.ctypes, m)
    return not sizes[3] and panel[-1, width - 1] > 0  # LAPACK lets nan pass


@inner
def _store(panel: Floats, values: Floats, at: int) -> None:
    width, height = panel.shape
    for k in range(width):
        for i in range(k, height):
            values[uint64(at + i - k)] = panel[uint64(k), uint64(i)]
        at += height - k


@compiled
def factorise(
    tree: Tree, starts: Ints, rows: Ints, values: Floats, diagonal: Floats, out: Panels
) -> bool:
    """Fill `out` for a lower triangle plus a diagonal. False unless it is positive definite."""
    place, places = np.empty(len(diagonal), np.int32), np.empty(len(diagonal), np.int32)
    updates = [np.empty((0, 0)) for _ in range(len(tree.parent))]
    for s in range(len(tree.parent)):
        first, front = tree.columns[s], tree.rows[tree.starts[s] : tree.starts[s + 1]]
        width, height = tree.columns[s + 1] - first, len(front)
        for i in range(height):
            place[front[i]] = i
        panel, rest = np.zeros((width, height)), np.zeros((height - width, height - width))
        for k in range(width):
            for entry in range(uint64(starts[first + k]), uint64(starts[first + k + 1])):
                panel[k, uint64(place[uint64(rows[entry])])] = values[entry]
            panel[k, k] += diagonal[first + k]
        c = tree.child[s]
        while c >= 0:
            count = len(updates[c])
            for i in range(count):
                places[i] = place[tree.rows[tree.starts[c + 1] - count + i]]
            _extend_add(updates[c], places, width, panel, rest)
            updates[c], c = np.empty((0, 0)), tree.sibling[c]
        if not _eliminate(panel, rest):
            return False
        updates[s] = rest
        if out.is_double[s]:
            _store(panel, out.double, out.starts[s])
        else:
            _store(panel, out.single, out.starts[s])
    return True


@inner
def _forward_panel(values: Floats, at: int, width: int, height: int, x: Floats) -> None:
    for k in range(width):
        x[k] = known = x[k] / values[at]
        for i in range(k + 1, height):
            x[uint64(i)] -= known * values[uint64(at + i - k)]
        at += height - k


@inner
def _backward_panel(values: Floats, at: int, width: int, height: int, x: Floats) -> None:
    """The rows below the triangle come first, so that memory is read in its own order."""
    for k in range(width):
        total = 0.0
        for i in range(width, height):
            total += x[uint64(i)] * values[uint64(at + i - k)]
        x[k] -= total
        at += height - k
    for k in range(width - 1, -1, -1):
        at -= height - k
        total = 0.0
        for i in range(k + 1, width):
            total += x[uint64(i)] * values[uint64(at + i - k)]
        x[k] = (x[k] - total) / values[at]


@compiled
def forward(tree: Tree, panels: Panels, loads: Floats) -> None:
    """Take each row of `loads` through the inverse of L. Supernodes without load cost nothing."""
    local = np.empty(loads.shape[1])
    for s in range(len(tree.parent)):
        first, start = tree.columns[s], tree.starts[s]
        width, height = tree.columns[s + 1] - first, tree.starts[s + 1] - start
        for n in range(len(loads)):
            is_loaded = False
            for k in range(width):
                is_loaded |= loads[n, uint64(first + k)] != 0
            if not is_loaded:
                continue
            for i in range(height):
                local[i] = loads[n, uint64(tree.rows[uint64(start + i)])]
            if panels.is_double[s]:
                _forward_panel(panels.double, panels.starts[s], width, height, local)
            else:
                _forward_panel(panels.single, panels.starts[s], width, height, local)
            for i in range(height):
                loads[n, uint64(tree.rows[uint64(start + i)])] = local[i]


@compiled
def backward(tree: Tree, panels: Panels, x: Floats) -> None:
    """Take `x` through the inverse of L transposed."""
    local = np.empty(len(x))
    for s in range(len(tree.parent) - 1, -1, -1):
        first, start = tree.columns[s], tree.starts[s]
        width, height = tree.columns[s + 1] - first, tree.starts[s + 1] - start
        for i in range(height):
            local[i] = x[uint64(tree.rows[uint64(start + i)])]
        if panels.is_double[s]:
            _backward_panel(panels.double, panels.starts[s], width, height, local)
        else:
            _backward_panel(panels.single, panels.starts[s], width, height, local)
        for k in range(width):
            x[first + k] = local[k]


@compiled
def with_paths(tree: Tree, paths: Paths, unknowns: Ints, solved: Floats) -> Paths:
    """Append the unit loads on these unknowns, which `forward` has made the rows of `solved`."""
    supernodes, values, at = np.empty_like(unknowns), np.empty(solved.size), 0
    for n in range(len(unknowns)):
        s = 0
        while tree.columns[s + 1] <= unknowns[n]:
            s += 1
        supernodes[n] = s
        while s >= 0:
            for j in range(tree.columns[s], tree.columns[s + 1]):
                values[at], at = solved[n, j], at + 1
            s = tree.parent[s]
    values = np.concatenate((paths.values, values[:at]))
    return Paths(np.concatenate((paths.supernodes, supernodes)), values)


@compiled
def project(tree: Tree, paths: Paths, vectors: Floats) -> Floats:
    """The product (paths, vectors) of each with each."""
    products, at = np.zeros((len(paths.supernodes), len(vectors))), 0
    for p, s in enumerate(paths.supernodes):
        while s >= 0:
            first, width = tree.columns[s], tree.columns[s + 1] - tree.columns[s]
            for n in range(len(vectors)):
                total = 0.0
                for k in range(width):
                    total += paths.values[uint64(at + k)] * vectors[n, uint64(first + k)]
                products[p, n] += total
            at, s = at + width, tree.parent[s]
    return products


@compiled
def combine(tree: Tree, paths: Paths, start: Floats, weights: Floats) -> Floats:
    """`start` plus the weighted sum of the paths' vectors."""
    total, at = start.copy(), 0
    for p, s in enumerate(paths.supernodes):
        weight = weights[p]
        while s >= 0:
            first, width = tree.columns[s], tree.columns[s + 1] - tree.columns[s]
            for k in range(width if weight else 0):
                total[uint64(first + k)] += weight * paths.values[uint64(at + k)]
            at, s = at + width, tree.parent[s]
    return total
