"""A model's bodies, loads and contacts, summed on the unknowns."""

import numpy as np

from fem.arrays import Floats
from fem.contact import Contact
from fem.contact_kernels import OPEN, Linearised, add_response
from fem.linear import Entries, Tangent
from fem.loads import Loads
from fem.mixed import AssumedStress
from fem.model import Model, Plate
from fem.mortar import MortarContact
from fem.numbering import Numbering, Pattern
from fem.plates import PlateContact
from fem.solid import Solid


class System:
    def __init__(self, model: Model, start: Floats | None = None) -> None:
        """`start` is the displacement that an earlier stage left, from which holds move on."""
        self.points = np.ascontiguousarray(model.points, dtype=float)
        self._start = start
        self.numbering = Numbering(model)
        self.solids = [Solid(self.points, body, self.numbering) for body in model.bodies]
        self.assumed = AssumedStress(self.solids)
        self._cells = np.vstack([solid.cells for solid in self.solids])
        self.pattern = Pattern(self.numbering.size, [solid.unknowns for solid in self.solids])
        self.tangent = Tangent(self.pattern, self.points.shape[1])
        self.contacts = self._make_contacts(model)
        self._placed = [self.numbering.place(contact.components) for contact in self.contacts]
        most = sum(c.components.size * c.components.shape[1] for c in self.contacts)
        self._triplets = np.empty(most, np.int64), np.empty(most, np.int64), np.empty(most)
        self._latest = self.displacement(np.zeros(self.numbering.size), 0.0), 0.0
        self._loads = Loads(self.points, self._cells, model.loads)
        self._loaded = bool(model.loads)
        # Between bodies the factor holds only part of the contact, so it proves nothing.
        self.judges_stability = all(isinstance(each, Plate) for each in model.contacts)
        # Under forces alone the load parameter moves nothing, and its reaction is round-off.
        prescribes = any(hold.rate for hold in model.holds)
        moving = [c for c in self.contacts if isinstance(c, PlateContact) and c.rate]
        self.driven = prescribes or bool(moving)
        senses = {plate.closes_with_load for plate in moving}
        self.closes_with_load = True in senses
        # The moving plates, if they alone load the model, and all press in one sense.
        self._presses = [] if prescribes or model.loads or len(senses) > 1 else moving
        self._factor_is_free = False  # whether the moving plates were open in the latest factor
        self.inelastic = any(solid.material.variables for solid in self.solids)
        self.rubs = any(contact.friction for contact in self.contacts)
        self.dissipative = self.inelastic or self.rubs
        carrying = [c for c in self.contacts if isinstance(c, PlateContact) and c.carries]
        is_carried = not all(plate.rate for plate in carrying)
        self._may_lift = [plate for plate in carrying if plate.rate and is_carried]
        keeps_shape = start is None and not self.inelastic
        self._springs_back = keeps_shape and self.judges_stability and bool(self._presses)

    def _make_contacts(self, model: Model) -> list[Contact]:
        modulus, stiffness = np.zeros(len(self.points)), np.zeros(len(self.points))
        for solid in self.solids:
            modulus[solid.cells] = solid.material.youngs_modulus
            volume = solid.geometry.volumes.sum()
            if self.points.shape[1] == 3:
                length = (volume / len(solid.cells)) ** (1 / 3)
            else:
                length = 2 * np.pi * self.points[solid.cells, 0].mean()
            stiffness[solid.cells] = solid.material.youngs_modulus * length
        floats = not any(hold.direction[-1] for hold in model.holds)
        contacts: list[Contact] = []
        u = self.displacement(np.zeros(self.numbering.size), 0.0)
        for each in model.contacts:
            if isinstance(each, Plate):
                contacts.append(PlateContact(each, self.points, stiffness, u))
            elif self.points.shape[1] == 2:
                contacts.append(MortarContact(each, self.points, self._cells, modulus, u))
            else:
                raise ValueError("Contact between bodies needs an axisymmetric model.")
            contacts[-1].carries = floats and bool((contacts[-1].state.status != OPEN).any())
        return contacts

    def free_plates(self, load: float) -> None:
        """Where a fixed plate carries the bodies, let the moving ones lift off if they can.

        An elastic body between plates alone springs back whole, so they stay on it down to no load.
        """
        for plate in self._may_lift:
            plate.carries = self._springs_back and (load if plate.closes_with_load else -load) >= 0

    def displacement(self, unknowns: Floats, load: float) -> Floats:
        u = self.numbering.expand(unknowns, load)
        return u if self._start is None else u + self._start

    def has_lifted_off(self, trial: bool = False) -> bool:
        """Whether the load parameter does nothing but move plates, none of which touches."""
        states = [plate.state if trial else plate.committed for plate in self._presses]
        return bool(states) and not any(np.count_nonzero(state.status) for state in states)

    def first_touch(self, u: Floats) -> float:
        """The load parameter at which the first moving plate meets the body again."""
        loads = [plate.meets_at(u) for plate in self._presses]
        return min(loads) if self.closes_with_load else max(loads)

    def forces(self, u: Floats, load: float) -> Floats:
        """Internal less applied nodal forces, contact apart."""
        self._latest = u, load
        forces = -load * self._loads.forces(u) if self._loaded else np.zeros(u.shape)
        for solid in self.solids:
            solid.add_forces(u, forces)
        return forces

    def strain_work(self) -> float:
        """Stress times strain over the bodies: a scale for the energy left unbalanced."""
        return sum(solid.strain_work() for solid in self.solids)

    def is_inverted(self) -> bool:
        """Whether the displacement of the latest `forces` turns a cell inside out."""
        return any(solid.is_inverted() for solid in self.solids)

    def assemble(self, assumed: Floats | None = None) -> None:
        """Renew the tangent, at the displacement of the latest `forces`."""
        self.tangent.clear()
        stresses = {} if assumed is None else self.assumed.by_solid(assumed)
        for solid, slots in zip(self.solids, self.pattern.slots, strict=True):
            solid.add_stiffness(slots, self.tangent.values, stresses.get(solid))
        self._loads.add_stiffness(*self._latest, self.numbering, self.pattern, self.tangent.values)

    def assemble_elastic(self) -> None:
        """Renew the tangent for unloading from the last equilibrium: the elastic predictor."""
        for solid in self.solids:
            solid.rest()
        self.assemble()

    def add_contact(self, geometry: list[Linearised], residual: Floats) -> Entries:
        """Add the contacts' force on the unknowns, at their status. Return their stiffness."""
        if self.has_lifted_off(trial=True) != self._factor_is_free:
            # A low-rank update between a free and a pressed spring would lose nine digits.
            self._factor_is_free = not self._factor_is_free
            self.tangent.discard_factor()
        (rows, columns, values), count = self._triplets, 0
        for contact, at, placed in zip(self.contacts, geometry, self._placed, strict=True):
            count = add_response(contact.state.law, at, placed, residual, self._triplets, count)
        return Entries(rows[:count], columns[:count], values[:count])

    def commit(self, u: Floats) -> None:
        for solid in self.solids:
            solid.commit()
        for contact in self.contacts:
            contact.commit(u)
