"""A slotted disc as an unbroken Almen-Laszlo ring with rigid levers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.arrays import Number
from analytic.disc import AlmenLaszlo

_STEPS = 40  # each cuts the error to under 0.39 of the thickness over the radial width


def cone_height(
    outer_diameter: Number, inner_diameter: Number, thickness: Number, free_height: Number
) -> Number:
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

    outer_diameter: Number
    inner_diameter: Number
    thickness: Number
    free_height: Number
    youngs_modulus: Number
    poisson_ratio: Number
    ring_outer_diameter: Number
    ring_inner_diameter: Number

    @property
    def lever_ratio(self) -> Number:
        """The ring's deflection over the disc's, and so the disc's force over the ring's."""
        ring = self.ring_outer_diameter - self.ring_inner_diameter
        return ring / (self.outer_diameter - self.inner_diameter)

    @cached_property
    def _ring(self) -> AlmenLaszlo:
        """It is flat when the disc is, after free_height - thickness."""
        height = self.thickness + self.lever_ratio * (self.free_height - self.thickness)
        sizes = self.ring_outer_diameter, self.ring_inner_diameter, self.thickness, height
        return AlmenLaszlo(*sizes, self.youngs_modulus, self.poisson_ratio)

    def force(self, deflection: Number) -> Number:
        return self.lever_ratio * self._ring.force(self.lever_ratio * deflection)

    def rate(self, deflection: Number) -> Number:
        return self.lever_ratio**2 * self._ring.rate(self.lever_ratio * deflection)

    def energy(self, deflection: Number) -> Number:
        """In N mm."""
        return self._ring.energy(self.lever_ratio * deflection)

    def stresses(self, deflection: Number) -> dict[str, Number]:
        """Hoop stress at the ring's points OM and I to IV, without the slots' notch effect."""
        return self._ring.stresses(self.lever_ratio * deflection)
