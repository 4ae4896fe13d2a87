"""One-sided contact with Coulomb friction, whatever the surfaces.

A contact is a set of points, each with a trial traction: pressure first, then shear. It is a stiff
penalty times the overlap, and the old shear plus the penalty times the step's slip. For given
modes (open, stick, slip) the traction is a matrix, the law, times the trial traction. The solver
settles the modes on the linearised problem, as a primal-dual active set method does, so the size
of the penalty neither slows it nor makes it chatter.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from fem.arrays import Bools, Floats, Ints
from fem.contact_kernels import OPEN, STICK, choose_modes, take_step

PENALTY = 1000.0  # times a cell's own stiffness: the overlap is 0.1 % of the cell's indentation
TOUCHING = 1e-9  # of the model's size: a gap below this is closed at the start


class Linearised(NamedTuple):
    """Contact geometry at one displacement, in groups of points that share their components."""

    trial: Floats  # (points, tractions)
    gradient: Floats  # (groups, points, tractions, components): of the trial traction
    spread: Floats  # the same shape: nodal force per unit of traction
    turning: Floats  # (groups, components, components): stiffness at fixed traction


class Status(NamedTuple):
    mode: Ints
    law: Floats  # (points, tractions, tractions)
    traction: Floats


Saved = tuple[Status, Floats, float, Floats]


class Contact(ABC):
    """Subclasses give the geometry; this holds the modes and the history."""

    nodes: Ints  # (points,)
    components: Ints  # (groups, components): places in a flat nodal array
    penalty: Floats  # (points,)
    area: Floats  # (points,): force per unit of traction, where a point is wholly covered
    covered: Floats  # (points,): the same as the faces now lie
    interferes: bool  # whether the surfaces overlap before anything has moved

    def __init__(self, touching: Bools, tractions: int, friction: float, u: Floats) -> None:
        if not friction >= 0:
            raise ValueError(f"A coefficient of friction must be 0 or more, not {friction}.")
        self.friction = float(friction)
        self.work = 0.0  # lost to friction so far
        self.u = u
        self.carries = False  # whether a body would float without this contact
        law = touching[:, None, None] * np.eye(tractions)
        rest = np.zeros((len(touching), tractions))
        self.status = self.committed = Status(touching * STICK, law, rest)
        self.trial: Floats = rest

    @abstractmethod
    def linearise(self, u: Floats, load: float) -> Linearised: ...

    def driving_force(self) -> float:
        """The force that works on the load parameter."""
        return 0.0

    def update(self, at: Linearised, step: Floats, forces: Floats) -> float:
        """Add the nodal forces after a flat nodal `step`, and choose the modes anew.

        Returns the force that the new modes leave unbalanced.
        """
        mode, law, _ = self.status
        self.trial, traction = np.empty(at.trial.shape), np.empty(at.trial.shape)
        take_step(law, *at, self.components, step, forces, self.trial, traction)
        self.status = mode, law, _ = Status(mode.copy(), law.copy(), traction)
        return choose_modes(self.trial, traction, self.area, self.friction, self.carries, mode, law)

    def normal_force(self) -> float:
        return float(self.covered @ self.status.traction[:, 0])

    def restart(self, sticking: bool) -> None:
        """Go back to the last equilibrium. When the load turns, friction first sticks."""
        self.status = mode, law, traction = self.committed
        if sticking:
            closed = mode != OPEN
            law = closed[:, None, None] * np.eye(law.shape[1])
            self.status = Status(closed * STICK, law, traction)

    def save(self) -> Saved:
        return self.committed, self.u, self.work, self.covered

    def restore(self, saved: Saved) -> None:
        self.committed, self.u, self.work, self.covered = saved
        self.status = self.committed

    def commit(self, u: Floats) -> None:
        if self.friction:
            before, shear = self.committed.traction[:, 1:], self.status.traction[:, 1:]
            slip = (self.trial[:, 1:] - shear) / self.penalty[:, None]
            self.work += float(self.area @ ((before + shear) / 2 * slip).sum(axis=1))
        self.committed, self.u = self.status, u
