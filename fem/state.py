"""One equilibrium, and the stresses recovered from it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements import extrapolation
from fem.kernels import add_to_nodes, cauchy
from fem.solid import Solid, Strained
from fem.system import System

# Von Mises is the length of the three differences over root 2 and the three shears times root 3.
_DISTORTION = np.diag([0.5**0.5] * 3 + [3**0.5] * 3)
_DISTORTION[[1, 2, 0], [0, 1, 2]] = -(0.5**0.5)


@dataclass(frozen=True)
class Touch:
    """One contact's nodes and tractions: forces on a plate, stresses on an interface."""

    nodes: Ints
    normal: Floats
    area: Floats  # that each traction acts on; 1 on a plate

    @property
    def force(self) -> float:
        return float(self.area @ self.normal)


@dataclass(frozen=True)
class State:
    load: float
    force: float  # the reaction of whatever the load parameter moves
    rate: float  # the force's slope, from the last steps
    displacement: Floats  # (nodes, dimensions)
    work: float  # of that force so far, by trapezoids over the solver's own steps
    internal_work: float  # done on the bodies: stored, or taken up by a transformation
    friction_work: float
    contacts: tuple[Touch, ...]  # in the model's order
    stable: bool
    _bodies: list[tuple[Solid, Strained]] = field(repr=False)

    @cached_property
    def stress(self) -> Floats:
        """Cauchy stress (nodes, 6): xx, yy, zz, xy, yz, xz, or in a section rr, zz, hoop, rz."""
        return self._at_nodes([cauchy(at.deformation, at.stress) for _, at in self._bodies])

    @cached_property
    def strain(self) -> Floats:
        """Green strain (nodes, 6) on the undeformed axes, with the shears doubled."""
        return self._at_nodes([strained.strain for _, strained in self._bodies])

    @cached_property
    def variables(self) -> dict[str, Floats]:
        """The materials' state variables by name: the highest in the cells round each node."""
        fields: dict[str, Floats] = {}
        for solid, strained in self._bodies:
            for name, values in zip(
                solid.material.variables, strained.response.state.T, strict=True
            ):
                nodal = fields.setdefault(name, np.full(len(self.displacement), -np.inf))
                np.maximum.at(
                    nodal, solid.cells, values.reshape(len(solid.cells), -1).max(1)[:, None]
                )
        return {name: np.where(np.isneginf(nodal), 0.0, nodal) for name, nodal in fields.items()}

    def _at_nodes(self, values: list[Floats]) -> Floats:
        """Extrapolate from the Gauss points of each cell, then average at each node."""
        count, dimensions = self.displacement.shape
        sums, counts = np.zeros((count, 6)), np.zeros(count)
        for (solid, _), part in zip(self._bodies, values, strict=True):
            add_to_nodes(part, extrapolation(dimensions), solid.cells, sums, counts)
        return sums / np.maximum(counts, 1)[:, None]


def von_mises(stress: Floats) -> Floats:
    """The equivalent stress of rows in Voigt order."""
    parts = stress @ _DISTORTION
    return np.sqrt(np.einsum("...k,...k->...", parts, parts))


def snapshot(
    system: System, load: float, force: float, rate: float, u: Floats, work: float, stable: bool
) -> State:
    """The system's committed state, safe from what it does next."""
    touches = tuple(
        Touch(each.nodes, each.committed.traction[:, 0], each.covered) for each in system.contacts
    )
    return State(
        load,
        force,
        rate,
        u,
        work,
        sum(solid.work for solid in system.solids),
        sum(contact.work for contact in system.contacts),
        touches,
        stable,
        [(solid, solid.committed) for solid in system.solids],
    )
