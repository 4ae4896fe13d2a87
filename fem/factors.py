"""Factors of a symmetric matrix, and its inverse among the few unknowns of a low-rank update."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fem import multifrontal
from fem.arrays import Floats, Ints
from fem.multifrontal import Panels, Paths, Tree
from fem.numbering import Pattern

Correction = Callable[[Floats], Floats]
_AT_ONCE = 128  # unit loads, whose solutions are held as a dense array
_IN_CACHE = 100_000  # numbers: a smaller factor is no quicker to read in single precision


class Factor(ABC):
    def __init__(self, size: int) -> None:
        self.updated = np.empty(0, np.int64)
        self.place = np.full(size, -1)  # of each unknown in `updated`
        self.flexibility = np.empty((0, 0))  # the inverse among them, and spare room

    @abstractmethod
    def solve(self, loads: Floats) -> Floats: ...

    @abstractmethod
    def solve_corrected(self, loads: Floats, correction: Correction) -> Floats:
        """Solve for `loads`, then again less `correction(its part on the updated unknowns)`."""

    @abstractmethod
    def _unit_solutions(self, unknowns: Ints) -> Floats:
        """The updated unknowns' motion (updated, unknowns) under unit loads on the newest ones."""

    def include(self, unknowns: Ints) -> None:
        """Add unknowns to those of the low-rank update."""
        count = len(self.updated)
        if count + len(unknowns) > len(self.flexibility):
            kept = self.flexibility[:count, :count]
            self.flexibility = np.empty((count + count // 2 + len(unknowns),) * 2)
            self.flexibility[:count, :count] = kept
        for first in range(0, len(unknowns), _AT_ONCE):
            some, start = unknowns[first : first + _AT_ONCE], len(self.updated)
            self.updated, end = np.concatenate([self.updated, some]), start + len(some)
            self.place[some] = np.arange(start, end)
            solutions = self._unit_solutions(some)
            self.flexibility[:end, start:end] = solutions
            self.flexibility[start:end, :end] = solutions.T


class LU(Factor):
    """By SuperLU, which takes any matrix. Only a symmetric one may be updated."""

    def __init__(self, matrix: sparse.csc_array) -> None:
        super().__init__(matrix.shape[0])
        try:
            self._factor = splu(matrix, "MMD_AT_PLUS_A", 0.001, options={"SymmetricMode": True})
        except RuntimeError:
            raise np.linalg.LinAlgError from None

    def solve(self, loads: Floats) -> Floats:
        return self._factor.solve(loads)

    def solve_corrected(self, loads: Floats, correction: Correction) -> Floats:
        left = loads.copy()
        left[self.updated] -= correction(self.solve(loads)[self.updated])
        return self.solve(left)

    def _unit_solutions(self, unknowns: Ints) -> Floats:
        units = np.zeros((len(self.place), len(unknowns)))
        units[unknowns, np.arange(len(unknowns))] = 1.0
        return self.solve(units)[self.updated]


class Cholesky(Factor):
    """L L' of a lower triangle plus a diagonal. Raises ArithmeticError unless positive definite.

    A solve takes as long as memory needs to deliver L. So a large L is worked out in double
    precision and kept in single, which perturbs the matrix by less than a tangent ages in one
    iteration. Columns with a contact's penalty stay double, since an update may take it away again.
    With `double`, all do.

    A unit load is taken only through L, which costs half a solve and leaves a sparse vector. The
    inverse among the updated unknowns is the products of those vectors.
    """

    def __init__(
        self, pattern: Pattern, tree: Tree, lower: Floats, diagonal: Floats, double: bool = False
    ) -> None:
        super().__init__(pattern.size)
        widths, heights = np.diff(tree.columns), np.diff(tree.starts)
        sizes = widths * heights - widths * (widths - 1) // 2
        is_double = np.logical_or.reduceat(diagonal != 0, tree.columns[:-1])
        is_double |= double or sizes.sum() < _IN_CACHE
        doubles, singles = sizes * is_double, sizes * ~is_double
        starts = np.where(is_double, doubles.cumsum(), singles.cumsum()) - sizes
        stores = np.empty(doubles.sum()), np.empty(singles.sum(), np.float32)
        self._tree, self._panels = tree, Panels(*stores, starts, is_double)
        if not multifrontal.factorise(
            tree, pattern.starts, pattern.rows, lower, diagonal, self._panels
        ):
            raise ArithmeticError
        self._paths = Paths(np.empty(0, np.int64), np.empty(0))
        self._latest: tuple[Floats, Floats] | None = None  # loads, and the same through L

    def solve(self, loads: Floats) -> Floats:
        return self._backward(self._forward(loads))

    def solve_corrected(self, loads: Floats, correction: Correction) -> Floats:
        half = self._through_lower(loads)
        forces = correction(multifrontal.project(self._tree, self._paths, half[None])[:, 0])
        return self._backward(multifrontal.combine(self._tree, self._paths, half, -forces))

    def _forward(self, loads: Floats) -> Floats:
        half = np.array(loads, dtype=float)
        multifrontal.forward(self._tree, self._panels, half[None])
        return half

    def _backward(self, half: Floats) -> Floats:
        multifrontal.backward(self._tree, self._panels, half)
        return half

    def _through_lower(self, loads: Floats) -> Floats:
        """Within an active-set iteration, the loads change on the updated unknowns alone."""
        if self._latest and (self.place[loads != self._latest[0]] >= 0).all():
            before, half = self._latest
            half = multifrontal.combine(
                self._tree, self._paths, half, (loads - before)[self.updated]
            )
        else:
            half = self._forward(loads)
        self._latest = loads.copy(), half
        return half

    def _unit_solutions(self, unknowns: Ints) -> Floats:
        units = np.zeros((len(unknowns), len(self.place)))
        units[np.arange(len(unknowns)), unknowns] = 1.0
        multifrontal.forward(self._tree, self._panels, units)
        self._paths = multifrontal.with_paths(self._tree, self._paths, unknowns, units)
        return multifrontal.project(self._tree, self._paths, units)
