"""Factors of a symmetric matrix, and its inverse among the few unknowns of a low-rank update."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from threading import Lock
from typing import Any

import cvxopt
import numpy as np
from cvxopt import cholmod
from scipy import sparse
from scipy.sparse.linalg import splu

from fem.arrays import Floats, Ints
from fem.numbering import Pattern

Correction = Callable[[Floats], Floats]
_LOWER, _UPPER, _PERMUTATION = 4, 5, 7  # CHOLMOD's numbers for these systems
_AT_ONCE = 128  # unit loads, whose solutions are held as a dense array
# Only the supernodal method refuses an indefinite matrix. Options left out take their defaults.
_OPTIONS, _OPTIONS_LOCK = {"supernodal": 2}, Lock()


def _with_options(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """CHOLMOD's options are global, so ours stand in for the caller's during each call."""
    with _OPTIONS_LOCK:
        found, cholmod.options = cholmod.options, _OPTIONS
        try:
            return function(*arguments, **keywords)
        finally:
            cholmod.options = found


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


class Symbolic:
    """What CHOLMOD works out once for a pattern. It holds the numbers of the latest factor only."""

    def __init__(self, pattern: Pattern, order: Ints | None) -> None:
        rows, columns = cvxopt.matrix(pattern.rows.astype(np.int64)), cvxopt.matrix(pattern.columns)
        self.matrix = cvxopt.spmatrix(1.0, rows, columns, (pattern.size, pattern.size))
        # CHOLMOD takes the better of this order and its own.
        offered = {} if order is None else {"p": cvxopt.matrix(order)}
        self.factor = _with_options(cholmod.symbolic, self.matrix, **offered)


class Cholesky(Factor):
    """L L' by CHOLMOD. Raises ArithmeticError unless the matrix is positive definite.

    A unit load is taken only through L, which costs half a solve and leaves a sparse vector. The
    inverse among the updated unknowns is the products of those vectors.
    """

    def __init__(self, symbolic: Symbolic, lower: Floats) -> None:
        size = symbolic.matrix.size[0]
        super().__init__(size)
        symbolic.matrix.V = cvxopt.matrix(lower)
        self._factor = symbolic.factor
        _with_options(cholmod.numeric, symbolic.matrix, self._factor)
        self._order = np.empty(0, np.int64)
        self._latest: tuple[Floats, Floats] | None = None  # loads, and the same through L

    def solve(self, loads: Floats, system: int = 0) -> Floats:
        solution = cvxopt.matrix(loads)
        _with_options(cholmod.solve, self._factor, solution, sys=system)
        return np.asarray(solution)[:, 0]

    def solve_corrected(self, loads: Floats, correction: Correction) -> Floats:
        half = self._through_lower(loads)
        corrected = half - self._columns @ correction(self._rows @ half)
        return self.solve(corrected, _UPPER)[self._rank]

    def _through_lower(self, loads: Floats) -> Floats:
        """Within an active-set iteration, the loads change on the updated unknowns alone."""
        if self._latest and (self.place[loads != self._latest[0]] >= 0).all():
            before, half = self._latest
            half = half + self._columns @ (loads - before)[self.updated]
        else:
            half = self.solve(loads[self._order], _LOWER)
        self._latest = loads.copy(), half
        return half

    def _unit_solutions(self, unknowns: Ints) -> Floats:
        size, count = len(self.place), len(unknowns)
        if is_first := not len(self._order):
            self._order = self.solve(np.arange(float(size)), _PERMUTATION).astype(np.int64)
            self._rank = self._order.argsort()
        units = cvxopt.spmatrix(1.0, self._rank[unknowns].tolist(), range(count), (size, count))
        # The sparse solve takes four loads at a time, the dense one only one.
        solved = _with_options(cholmod.spsolve, self._factor, units, sys=_LOWER)
        starts, places, values = (np.asarray(part)[:, 0] for part in solved.CCS)
        new = sparse.csr_array(
            (values, places.astype(np.int32), starts.astype(np.int32)), (count, size)
        )
        self._rows: sparse.csr_array = new if is_first else sparse.vstack([self._rows, new], "csr")
        self._columns = self._rows.T
        return self._rows @ new.toarray("F").T
