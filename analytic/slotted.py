"""A slotted disc as an unbroken Almen-Laszlo ring with rigid levers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.arrays import Floats, Values
from analytic.disc import AlmenLaszlo

_STEPS = 40  # each cuts the error to under 0.39 of the thickness over the radial width


def cone_height(
    outer_diameter: Values, inner_diameter: Values, thickness: Values, free_height: Values
) -> Values:
    """The mid-surface's rise, from free_height = rise + t cos(phi)."""
    span, rise = (outer_diameter - inner_diameter) / 2, free_height - thickness
    for _ in range(_STEPS):
        rise = free_height - thickness * span / np.hypot(span, rise)
    return rise


@dataclass(frozen=True)
class LeveredRing:
    """A ring within a disc that is loaded at `outer_diameter` and `inner_diameter`.

    What lies inside and outside the ring only carries the load to it. For slots from the bore, the
    ring runs from the outer to the root diameter. The forces of several rings add.
    """

    outer_diameter: Values
    inner_diameter: Values
    thickness: Values
    free_height: Values
    youngs_modulus: Values
    poisson_ratio: Values
    ring_outer_diameter: Values
    ring_inner_diameter: Values

    @property
    def lever_ratio(self) -> Values:
        """The ring's deflection over the disc's, and so the disc's force over the ring's."""
        ring = self.ring_outer_diameter - self.ring_inner_diameter
        return ring / (self.outer_diameter - self.inner_diameter)

    @cached_property
    def _ring(self) -> AlmenLaszlo:
        """It is flat when the disc is, after free_height - thickness."""
        height = self.thickness + self.lever_ratio * (self.free_height - self.thickness)
        sizes = self.ring_outer_diameter, self.ring_inner_diameter, self.thickness, height
        return AlmenLaszlo(*sizes, self.youngs_modulus, self.poisson_ratio)

    def force(self, deflection: Values) -> Values:
        return self.lever_ratio * self._ring.force(self.lever_ratio * deflection)

    def rate(self, deflection: Values) -> Values:
        return self.lever_ratio**2 * self._ring.rate(self.lever_ratio * deflection)

    def energy(self, deflection: Values) -> Values:
        """In N mm."""
        return self._ring.energy(self.lever_ratio * deflection)

    def stresses(self, deflection: Values) -> dict[str, Floats]:
        """Hoop stress at the ring's points OM and I to IV, without the slots' notch effect."""
        stresses = self._ring.stresses(self.lever_ratio * deflection)
        return {name: np.asarray(stress) for name, stress in stresses.items()}
