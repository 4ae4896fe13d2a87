"""The contact law, and its nodal forces and stiffness."""

from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.jit import compiled

OPEN, STICK, SLIP = 0, 1, 2


class Linearised(NamedTuple):
    """Contact geometry at one displacement, in groups of points that share their components."""

    trial: Floats  # (points, tractions)
    gradient: Floats  # (groups, points, tractions, components): of the trial traction
    spread: Floats  # the same shape: nodal force per unit of traction
    geometric: Floats  # (groups, components, components): stiffness at fixed traction


class ContactState(NamedTuple):
    status: Ints  # (points,): OPEN, STICK or SLIP
    law: Floats  # (points, tractions, tractions)
    traction: Floats  # (points, tractions)


@compiled
def add_response(
    law: Floats, at: Linearised, placed: tuple[Ints, Floats], residual: Floats, out: Any, count: int
) -> int:
    """Add the force on the unknowns, and append the stiffness to the `count` triplets in `out`."""
    (unknowns, weights), (rows, columns, values) = placed, out
    trial, gradient, spread, geometric = at
    groups, points, tractions, size = spread.shape
    block, change = np.empty((size, size)), np.empty(size)
    for g in range(groups):
        for a in range(size):
            for b in range(size):
                block[a, b] = geometric[g, a, b]
        for p in range(points):
            point = g * points + p
            for i in range(tractions if law[point, 0, 0] else 0):
                traction, change[:] = 0.0, 0.0
                for j in range(tractions):
                    traction += law[point, i, j] * trial[point, j]
                    for b in range(size):
                        change[b] += law[point, i, j] * gradient[g, p, j, b]
                for a in range(size):
                    factor = spread[g, p, i, a]
                    if factor * weights[g, a] != 0.0:
                        residual[unknowns[g, a]] += weights[g, a] * factor * traction
                        for b in range(size):
                            block[a, b] += factor * change[b]
        for a in range(size):
            for b in range(size):
                value = weights[g, a] * weights[g, b] * block[a, b]
                if value != 0.0:
                    rows[count], columns[count] = unknowns[g, a], unknowns[g, b]
                    values[count] = value
                    count += 1
    return count


@compiled
def take_step(
    law: Floats, at: Linearised, components: Ints, step: Floats, forces: Floats, out: Any
) -> None:
    """Fill `out` with the trial and assumed traction after a nodal step, and add nodal forces."""
    trial, gradient, spread, geometric = at
    groups, points, tractions, size = spread.shape
    (stepped, traction), local = out, np.empty(size)
    for g in range(groups):
        for a in range(size):
            local[a] = step[components[g, a]]
        for a in range(size):
            for b in range(size):
                forces[components[g, a]] += geometric[g, a, b] * local[b]
        for p in range(points):
            point = g * points + p
            for i in range(tractions):
                total = trial[point, i]
                for a in range(size):
                    total += gradient[g, p, i, a] * local[a]
                stepped[point, i] = total
            for i in range(tractions):
                total = 0.0
                for j in range(tractions):
                    total += law[point, i, j] * stepped[point, j]
                traction[point, i] = total
                for a in range(size):
                    forces[components[g, a]] += spread[g, p, i, a] * total


@compiled
def update_status(
    state: ContactState, trial: Floats, area: Floats, friction: float, idle: float
) -> float:
    """Set status and law by Coulomb. Returns the force by which the state's traction was off.

    The law of a slipping point is also its exact derivative. While no point presses with more than
    the force `idle`, none opens or closes.
    """
    status, law, assumed = state
    points, tractions = trial.shape
    is_idle = True
    for p in range(points):
        is_idle &= trial[p, 0] * area[p] <= idle
    new, unbalanced = np.empty((tractions, tractions)), 0.0
    for p in range(points):
        closed = status[p] != OPEN if is_idle else trial[p, 0] > 0
        square = along = 0.0
        for i in range(1, tractions):
            square += trial[p, i] ** 2
            along += trial[p, i] * law[p, i, 0]
        shear, limit = np.sqrt(square), friction * max(trial[p, 0], 0.0)
        # A point whose slip would reverse tries sticking first, or it would flip for ever.
        slips = closed and shear > limit and along >= 0
        for i in range(tractions):
            for j in range(tractions):
                new[i, j] = closed and i == j
        for i in range(1, tractions if slips else 0):
            new[i, 0] = friction * trial[p, i] / shear
            for j in range(1, tractions):
                across = (i == j) - trial[p, i] * trial[p, j] / square if tractions == 3 else 0.0
                new[i, j] = limit / shear * across
        for i in range(tractions):
            off = -assumed[p, i]
            for j in range(tractions):
                off += new[i, j] * trial[p, j]
                law[p, i, j] = new[i, j]
            unbalanced += area[p] * abs(off)
        status[p] = SLIP if slips else STICK if closed else OPEN
    return unbalanced
