"""One-sided contact with Coulomb friction, whatever the surfaces.

A contact is a set of points, each with a trial traction: pressure first, then shear. It is a stiff
penalty times the overlap, and the old shear plus the penalty times the step's slip. For a given
contact status (open, stick, slip) the traction is a matrix, the law, times the trial traction. An
active-set iteration finds the status on the linearised problem, so the size of the penalty neither
slows the solver nor makes it chatter.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from fem.arrays import Bools, Floats, Ints
from fem.contact_kernels import OPEN, STICK, ContactState, Linearised, take_step, update_status

PENALTY = 1000.0  # times a cell's own stiffness: the overlap is 0.1 % of the cell's indentation
TOUCHING = 1e-9  # of the model's size: a gap below this is closed at the start


@dataclass(frozen=True)
class Tractions:
    """One contact's nodes and tractions: forces on a plate, stresses on an interface."""

    nodes: Ints
    normal: Floats
    area: Floats  # that each traction acts on; 1 on a plate

    @property
    def force(self) -> float:
        return float(self.area @ self.normal)


class Contact(ABC):
    """Subclasses give the geometry; this holds the status and the history."""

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
        self.u, self._was_covered = u, self.covered  # at the last equilibrium
        self.carries = False  # whether a body would float without this contact
        self.trial: Floats = np.zeros((len(touching), tractions))
        self.state = self.committed = _sticking(touching, self.trial)

    @abstractmethod
    def linearise(self, u: Floats, load: float) -> Linearised: ...

    def driving_force(self) -> float:
        """The force that works on the load parameter."""
        return 0.0

    def update(self, at: Linearised, step: Floats, forces: Floats, noise: float = 0.0) -> float:
        """Add the nodal forces after a flat nodal `step`, and choose the status anew.

        Returns the force that the new status leaves unbalanced. A contact that carries a body keeps
        its closed points while none presses with more than the force `noise`.
        """
        status, law, _ = self.state
        self.trial, traction = np.empty(at.trial.shape), np.empty(at.trial.shape)
        take_step(law, at, self.components, step, forces, (self.trial, traction))
        self.state = ContactState(status.copy(), law.copy(), traction)
        idle = noise if self.carries else -np.inf
        return update_status(self.state, self.trial, self.area, self.friction, idle)

    def normal_force(self) -> float:
        return float(self.covered.dot(self.state.traction[:, 0]))

    def tractions(self) -> Tractions:
        return Tractions(self.nodes, self.committed.traction[:, 0], self._was_covered)

    def restart(self, sticking: bool) -> None:
        """Go back to the last equilibrium. At a load reversal, friction first sticks."""
        status, _, traction = self.committed
        self.state = _sticking(status != OPEN, traction) if sticking else self.committed

    def commit(self, u: Floats) -> None:
        if self.friction:
            # By forces, since a traction on a barely covered point may be of any size.
            shear, covered = self.state.traction[:, 1:], self.covered[:, None]
            forces = self.committed.traction[:, 1:] * self._was_covered[:, None] + shear * covered
            swept = (self.trial[:, 1:] - shear) * (self.area / self.penalty)[:, None]
            self.work += float((forces / 2 * swept / np.where(covered, covered, 1)).sum())
        self.committed, self.u, self._was_covered = self.state, u, self.covered

    def save(self) -> tuple[ContactState, Floats, float, Floats]:
        return self.committed, self.u, self.work, self._was_covered

    def restore(self, saved: tuple[ContactState, Floats, float, Floats]) -> None:
        self.committed, self.u, self.work, self._was_covered = saved
        self.state = self.committed


def _sticking(closed: Bools, traction: Floats) -> ContactState:
    return ContactState(closed * STICK, closed[:, None, None] * np.eye(traction.shape[1]), traction)
