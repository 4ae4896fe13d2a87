"""A body's internal force and stiffness."""

from typing import NamedTuple

import numpy as np

from fem import kernels
from fem.arrays import Floats, Ints
from fem.elements import geometry
from fem.materials import Response
from fem.model import Body
from fem.numbering import Numbering, cell_components


class Strained(NamedTuple):
    """A body at its Gauss points, each array (cells, points, ...)."""

    deformation: Floats
    strain: Floats
    stress: Floats
    response: Response


class Solid:
    """Stiffness and commit act on the displacement of the latest `add_forces`."""

    def __init__(self, points: Floats, body: Body, numbering: Numbering) -> None:
        self.cells = np.ascontiguousarray(body.cells, dtype=np.int64)
        self.material, self.is_section = body.material, points.shape[1] == 2
        self.geometry = geometry(points, self.cells)
        components = cell_components(self.cells, points.shape[1])
        self.unknowns, self._weights = numbering.place(components)
        self.work = 0.0  # done on the body so far: for an elastic one, the stored energy
        state = np.zeros((self.geometry.volumes.size, len(self.material.variables)))
        self.committed = self.trial = self._strain(np.zeros(points.shape), state)
        self.linearised_at = self.trial.deformation  # of the latest stiffness

    def _strain(self, u: Floats, state: Floats) -> Strained:
        deformation, strain = kernels.kinematics(self.geometry, u)
        # A copy, in case the material works in place: the last equilibrium must stay as it is.
        response = self.material.respond(strain.reshape(-1, 6), state.copy())
        stress = np.ascontiguousarray(response.stress).reshape(strain.shape)
        return Strained(deformation, strain, stress, response)

    def add_forces(self, u: Floats, forces: Floats) -> None:
        self.trial = now = self._strain(u, self.committed.response.state)
        kernels.add_forces(self.geometry, now.deformation, now.stress, forces)

    def rest(self) -> None:
        """Take the last equilibrium as the trial, with no step: its tangent is then elastic."""
        at = self.committed
        response = self.material.respond(at.strain.reshape(-1, 6), at.response.state.copy())
        self.trial = at._replace(response=response)

    def add_stiffness(self, slots: Ints, values: Floats, assumed: Floats | None = None) -> None:
        """With the `assumed` stress of a mixed iteration, or else with its own."""
        deformation, _, stress, response = self.trial
        self.linearised_at, stress = deformation, stress if assumed is None else assumed
        moduli, at = np.ascontiguousarray(response.tangent()), self.geometry
        kernels.add_stiffness(at, deformation, stress, moduli, self._weights, slots, values)

    def strain_work(self) -> float:
        return abs(kernels.work(self.trial.stress, self.trial.strain, self.geometry.volumes))

    def is_inverted(self) -> bool:
        return kernels.is_inverted(self.trial.deformation, self.is_section)

    def save(self) -> tuple[Strained, float]:
        return self.committed, self.work

    def restore(self, saved: tuple[Strained, float]) -> None:
        self.committed, self.work = saved

    def commit(self) -> None:
        old, new, volumes = self.committed, self.trial, self.geometry.volumes
        self.work += kernels.work(old.stress + new.stress, new.strain - old.strain, volumes) / 2
        self.committed = new
