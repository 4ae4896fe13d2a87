"""Factors of a symmetric matrix, and its inverse among a few watched unknowns."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import cvxopt
import numpy as np
from cvxopt import cholmod
from scipy import sparse
from scipy.sparse.linalg import splu

from fem.arrays import Floats, Ints
from fem.numbering import Pattern

Relief = Callable[[Floats], Floats]
_LOWER, _UPPER, _PERMUTATION = 4, 5, 7  # CHOLMOD's numbers for these systems
_AT_ONCE = 128  # unit loads, whose answers are held as a dense array


class Singular(ArithmeticError):
    """The matrix has no inverse."""


class Factor(ABC):
    def __init__(self, size: int) -> None:
        self.watched = np.empty(0, np.int64)
        self.place = np.full(size, -1)  # of each unknown in `watched`
        self.flexibility = np.empty((0, 0))  # the inverse among the watched, and spare room

    @abstractmethod
    def solve(self, loads: Floats) -> Floats: ...

    @abstractmethod
    def solve_relieved(self, loads: Floats, relief: Relief) -> Floats:
        """The answer to `loads` less `relief(the watched part of their own answer)`."""

    @abstractmethod
    def _unit_answers(self, unknowns: Ints) -> Floats:
        """The watched unknowns' motion (watched, unknowns) under unit loads on the newest ones."""

    def watch(self, unknowns: Ints) -> None:
        count = len(self.watched)
        if count + len(unknowns) > len(self.flexibility):
            kept = self.flexibility[:count, :count]
            self.flexibility = np.empty((count + count // 2 + len(unknowns),) * 2)
            self.flexibility[:count, :count] = kept
        for first in range(0, len(unknowns), _AT_ONCE):
            some, start = unknowns[first : first + _AT_ONCE], len(self.watched)
            self.watched, end = np.concatenate([self.watched, some]), start + len(some)
            self.place[some] = np.arange(start, end)
            answers = self._unit_answers(some)
            self.flexibility[:end, start:end], self.flexibility[start:end, :end] = (
                answers,
                answers.T,
            )


class LU(Factor):
    """By SuperLU, which takes any matrix. Only a symmetric one may be watched."""

    def __init__(self, matrix: sparse.csc_array) -> None:
        super().__init__(matrix.shape[0])
        try:
            self._factor = splu(matrix, "MMD_AT_PLUS_A", 0.001, options={"SymmetricMode": True})
        except RuntimeError:
            raise Singular from None

    def solve(self, loads: Floats) -> Floats:
        return self._factor.solve(loads)

    def solve_relieved(self, loads: Floats, relief: Relief) -> Floats:
        left = loads.copy()
        left[self.watched] -= relief(self.solve(loads)[self.watched])
        return self.solve(left)

    def _unit_answers(self, unknowns: Ints) -> Floats:
        units = np.zeros((len(self.place), len(unknowns)))
        units[unknowns, np.arange(len(unknowns))] = 1.0
        return self.solve(units)[self.watched]


class Elimination:
    """What CHOLMOD works out once for a pattern. It holds the numbers of the latest factor only."""

    def __init__(self, pattern: Pattern, order: Ints | None) -> None:
        size = pattern.size
        rows, columns = pattern.rows, np.repeat(np.arange(size), np.diff(pattern.starts))
        self.matrix = cvxopt.spmatrix(
            1.0, cvxopt.matrix(rows.astype(np.int64)), cvxopt.matrix(columns), (size, size)
        )
        # CHOLMOD takes the better of this order and its own.
        offered = {} if order is None else {"p": cvxopt.matrix(order)}
        self.factor = cholmod.symbolic(self.matrix, **offered)


class Cholesky(Factor):
    """L L' by CHOLMOD. Raises ArithmeticError unless the matrix is positive definite.

    A unit load is taken only through L, which costs half a solve and leaves a sparse vector. The
    inverse among the watched unknowns is the products of those vectors.
    """

    def __init__(self, elimination: Elimination, lower: Floats) -> None:
        size = elimination.matrix.size[0]
        super().__init__(size)
        elimination.matrix.V = cvxopt.matrix(lower)
        self._factor = elimination.factor
        cholmod.numeric(elimination.matrix, self._factor)
        self._order = np.empty(0, np.int64)
        self._latest: tuple[Floats, Floats] | None = None  # loads, and the same through L

    def solve(self, loads: Floats, system: int = 0) -> Floats:
        answer = cvxopt.matrix(loads)
        cholmod.solve(self._factor, answer, sys=system)
        return np.asarray(answer)[:, 0]

    def solve_relieved(self, loads: Floats, relief: Relief) -> Floats:
        half, answer = self._through_lower(loads), np.empty(len(loads))
        answer[self._order] = self.solve(half - self._columns @ relief(self._rows @ half), _UPPER)
        return answer

    def _through_lower(self, loads: Floats) -> Floats:
        """While a contact settles, the loads change on the watched unknowns alone."""
        if self._latest and (self.place[loads != self._latest[0]] >= 0).all():
            before, half = self._latest
            half = half + self._columns @ (loads - before)[self.watched]
        else:
            half = self.solve(loads[self._order], _LOWER)
        self._latest = loads.copy(), half
        return half

    def _unit_answers(self, unknowns: Ints) -> Floats:
        size, count = len(self.place), len(unknowns)
        if is_first := not len(self._order):
            self._order = self.solve(np.arange(float(size)), _PERMUTATION).astype(np.int64)
            self._rank = self._order.argsort()
        units = cvxopt.spmatrix(1.0, self._rank[unknowns].tolist(), range(count), (size, count))
        # The sparse solve takes four loads at a time, the dense one only one.
        solved = cholmod.spsolve(self._factor, units, sys=_LOWER)
        starts, places, values = (np.asarray(part)[:, 0] for part in solved.CCS)
        new = sparse.csr_array(
            (values, places.astype(np.int32), starts.astype(np.int32)), (count, size)
        )
        self._rows: sparse.csr_array = new if is_first else sparse.vstack([self._rows, new], "csr")
        self._columns = self._rows.T
        return self._rows @ new.toarray("F").T
