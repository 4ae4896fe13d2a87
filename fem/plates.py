"""Contact of nodes with a rigid plate."""

import numpy as np

from fem.arrays import Floats, node_numbers
from fem.contact import PENALTY, TOUCHING, Contact
from fem.contact_kernels import Linearised
from fem.model import Plate


class PlateContact(Contact):
    """Tractions here are nodal forces. `stiffness` is that of a cell at each node of the mesh."""

    def __init__(self, plate: Plate, points: Floats, stiffness: Floats, u: Floats) -> None:
        if plate.side not in ("above", "below"):
            raise ValueError(f'A plate\'s side is "above" or "below", not {plate.side!r}.')
        dimensions = points.shape[1]
        self.nodes, self.rate = node_numbers(plate.nodes, len(points)), plate.rate
        self._towards = 1.0 if plate.side == "above" else -1.0
        self.closes_with_load = self._towards * plate.rate < 0
        self._meeting = plate.height - points[self.nodes, -1:]  # the motion that reaches the plate
        moved = u[self.nodes, -1:]
        touching = np.abs(self._meeting - moved) < TOUCHING * np.ptp(points, axis=0).max()
        self._meeting[touching] = moved[touching]
        gap = self._towards * (self._meeting - moved)[:, 0]
        self.interferes = bool((gap < 0).any())
        axes = [dimensions - 1, *range(dimensions - 1)][: dimensions if plate.friction else 1]
        self.components = dimensions * self.nodes[:, None] + np.array(axes)
        self.penalty = PENALTY * stiffness[self.nodes]
        self.area = self.covered = np.ones(len(self.nodes))
        signs = np.diag([self._towards, 1, 1][: len(axes)])
        self._spread = np.tile(signs, (len(self.nodes), 1, 1, 1))
        self._gradient = self._spread * self.penalty[:, None, None, None]
        self._scale = self.penalty[:, None] * signs.diagonal()
        self._geometric = np.zeros((len(self.nodes), len(axes), len(axes)))
        super().__init__(gap <= 0, len(axes), plate.friction, u)

    def linearise(self, u: Floats, load: float) -> Linearised:
        moved = u.take(self.components)
        trial = (moved - (self._meeting + self.rate * load)) * self._scale
        if self.friction:
            slip = moved - self.u.take(self.components)
            trial[:, 1:] = (self.committed.traction + slip * self._scale)[:, 1:]
        return Linearised(trial, self._gradient, self._spread, self._geometric)

    def meets_at(self, u: Floats) -> float:
        """The load parameter at which this moving plate would just touch the nearest node."""
        overlap = self._towards * (u[self.nodes, -1] - self._meeting[:, 0])
        deepest = overlap.max(where=self.penalty > 0, initial=-np.inf)  # of the nodes of bodies
        return float(self._towards * deepest / self.rate)

    def driving_force(self) -> float:
        return -self.rate * self._towards * self.normal_force() if self.rate else 0.0
