"""Linear solves with a tangent whose contact part changes from call to call."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from fem.arrays import Floats, Ints
from fem.factors import LU, Cholesky, Factor
from fem.jit import compiled
from fem.multifrontal import analyse
from fem.numbering import Pattern

_UNIT_LOADS_WORTH_A_FACTOR = 80
# Beyond so many unknowns in contact, a sparse LU of everything beats the dense update.
_MOST_IN_A_SECTION = 900
_MOST_IN_A_SOLID = 20  # times the root of all the unknowns


class Entries(NamedTuple):
    """A sparse matrix as triplets; those in one place add up."""

    rows: Ints
    columns: Ints
    values: Floats


NO_ENTRIES = Entries(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


class Tangent:
    """Solves (bodies + contact) x = b.

    A Cholesky factor holds the bodies' stiffness plus the contact's diagonal.
    What the contact then differs by, on its few unknowns, is a low-rank (Woodbury) update, so a
    change of status or unsymmetric friction needs no new factor. SuperLU takes over where the
    matrix is indefinite or the update large. Newton's method checks every solution by its residual.
    """

    def __init__(self, pattern: Pattern, dimensions: int) -> None:
        self._pattern, size = pattern, pattern.size
        self._tree = analyse(pattern.starts, pattern.rows)
        self._factor: Factor | None = None
        self.values = np.zeros(len(pattern.rows) + 1)
        self._diagonal = np.zeros(size)  # the contact's, in the factor
        self._most = _MOST_IN_A_SECTION if dimensions == 2 else _MOST_IN_A_SOLID * size**0.5
        self._unfactorised: Floats | None = None  # the contact's diagonal, if SuperLU took it all
        self._double = False
        self.rank = 0  # of the latest update
        self.factorisations = 0

    @property
    def definite(self) -> bool:
        """Whether the bodies and the contact's diagonal are positive definite, as last solved."""
        if self._unfactorised is not None:
            self._factor = self._factorise(self._unfactorised)
        return not isinstance(self._factor, LU)

    def clear(self) -> None:
        """Empty `values` for a new stiffness of the bodies."""
        self.values[:], self._factor = 0.0, None

    def discard_factor(self) -> None:
        self._factor = None

    def use_double_precision(self) -> None:
        """From now on. In a very slender ring, single precision drowns the softest modes."""
        if not self._double:
            self._double, self._factor = True, None

    def solve(self, loads: Floats, contact: Entries = NO_ENTRIES) -> Floats:
        size, factor = self._pattern.size, self._factor
        place = factor.place if factor else np.full(size, -1)
        diagonal, changed, coupled, new, spared = _survey(contact, self._diagonal, place)
        self._unfactorised = diagonal if coupled > self._most else None
        if coupled > self._most:
            whole = self._whole(self.values[:-1])
            whole += sparse.csc_array((contact.values, contact[:2]), whole.shape)
            return LU(whole).solve(loads)
        if (
            factor is None
            or spared > _UNIT_LOADS_WORTH_A_FACTOR
            or len(factor.updated) + new > 1.5 * self._most
        ):
            factor = self._factor = None  # frees its memory for the next
            factor = self._factor = self._factorise(diagonal)
            changed = _survey(contact, diagonal, factor.place)[1]
        self.rank = len(changed)
        return self._update(factor, loads, changed, contact) if self.rank else factor.solve(loads)

    def _factorise(self, diagonal: Floats) -> Factor:
        self._diagonal, self._unfactorised = diagonal, None
        self.factorisations += 1
        try:
            return Cholesky(self._pattern, self._tree, self.values, diagonal, self._double)
        except ArithmeticError:
            lower = self.values[:-1].copy()
            lower[self._pattern.starts[:-1]] += diagonal
            return LU(self._whole(lower))

    def _whole(self, values: Floats) -> sparse.csc_array:
        pattern = self._pattern
        lower = sparse.csc_array((values, pattern.rows, pattern.starts), (pattern.size,) * 2)
        return sparse.csc_array(lower + sparse.triu(lower.T, 1))

    def _update(self, factor: Factor, loads: Floats, changed: Ints, contact: Entries) -> Floats:
        """The loads on the changed unknowns go into the update, and not through the factor.

        At a point that closes they are the penalty times its gap. A soft spring would move by
        that so far that taking the motion back again left nothing of the true contact force.
        """
        others = loads.copy()
        others[changed] = 0.0

        def correction(motion: Floats) -> Floats:
            matrix, right = _capacitance(
                contact, self._diagonal, changed, factor.place, factor.flexibility, motion
            )
            lu, pivots, failed = lapack.dgetrf(matrix.T, overwrite_a=True)
            if failed:
                raise np.linalg.LinAlgError
            forces, right = np.zeros(len(motion)), right - loads[changed]
            forces[factor.place[changed]] = lapack.dgetrs(lu, pivots, right, trans=1)[0]
            return forces

        factor.include(changed[factor.place[changed] < 0])
        return factor.solve_corrected(others, correction)


@compiled
def _capacitance(
    contact: Entries, factored: Floats, changed: Ints, place: Ints, inverse: Floats, motion: Floats
) -> tuple[Floats, Floats]:
    """The capacitance matrix I + D Z, and D y, on the changed unknowns.

    D is the change of stiffness, Z the factor's inverse and y the factor's solution.
    """
    count, local, at = len(changed), np.full(len(place), -1), place[changed]
    matrix, loads = np.empty((count, count)), np.empty(count)
    for i in range(count):
        local[changed[i]], loads[i] = i, -factored[changed[i]] * motion[at[i]]
        for j in range(count):
            matrix[i, j] = (i == j) - factored[changed[i]] * inverse[at[i], at[j]]
    for k, value in enumerate(contact.values):
        i, m = local[contact.rows[k]], place[contact.columns[k]]
        if i >= 0:
            loads[i] += value * motion[m]
            for j in range(count):
                matrix[i, j] += value * inverse[m, at[j]]
    return matrix, loads


@compiled
def _survey(contact: Entries, factored: Floats, place: Ints) -> tuple[Floats, Ints, int, int, int]:
    """How a contact's stiffness differs from the diagonal that is in the factor.

    Returns its own diagonal; the unknowns where it differs; how many of those are coupled; how
    many are new to the update; and how many of these a new factor would spare.
    """
    (rows, columns, values), size = contact, len(factored)
    diagonal, is_coupled = np.zeros(size), np.zeros(size, np.bool_)
    for k in range(len(rows)):
        if rows[k] == columns[k]:
            diagonal[rows[k]] += values[k]
        else:
            is_coupled[rows[k]] = is_coupled[columns[k]] = True
    changed, count, coupled, new, spared = np.empty(size, np.int64), 0, 0, 0, 0
    for i in range(size):
        differs = diagonal[i] != factored[i]
        diagonal[i] = abs(diagonal[i])  # sliding friction can make it negative
        if differs or is_coupled[i]:
            changed[count] = i
            count += 1
            coupled += is_coupled[i]
            new += place[i] < 0
            spared += place[i] < 0 and not is_coupled[i]
    return diagonal, changed[:count], coupled, new, spared
