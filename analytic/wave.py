"""Wave springs: the straight beam, and the makers' corrected formula."""

from dataclasses import dataclass

import numpy as np

from analytic.arrays import Values

# Rotor Clip's formula sheet: K from 2, 4.5, 7 and 10 waves a turn.
_FIRST_WAVES = (4.5, 7.0, 10.0)
_WAVE_FACTORS = np.array([3.88, 2.90, 2.30, 2.13])


def wave_factor(waves: Values) -> Values:
    return _WAVE_FACTORS[np.searchsorted(_FIRST_WAVES, waves, side="right")]


@dataclass(frozen=True)
class WaveBeam:
    """`turns` lie crest to crest, or are `nested`."""

    outer_diameter: Values
    inner_diameter: Values
    thickness: Values
    waves: Values
    youngs_modulus: Values
    turns: Values = 1
    nested: bool = False

    @property
    def _plan(self) -> tuple[Values, Values]:
        """Radial width and mean diameter."""
        outer, inner = self.outer_diameter, self.inner_diameter
        return (outer - inner) / 2, (outer + inner) / 2

    @property
    def _stiffness(self) -> Values:
        width, mean = self._plan
        one_turn = self.youngs_modulus * width * self.thickness**3 * self.waves**4 / mean**3
        return one_turn * self.turns if self.nested else one_turn / self.turns

    @property
    def beam_rate(self) -> Values:
        """Of the ring unrolled into a straight beam on 2N supports."""
        return 16 / np.pi**3 * self._stiffness

    @property
    def corrected_rate(self) -> Values:
        return self._stiffness / wave_factor(self.waves) * self.outer_diameter / self.inner_diameter

    def stress(self, force: Values) -> Values:
        """The bending stress at a crest."""
        width, mean = self._plan
        one_turn = np.divide(force, self.turns if self.nested else 1)
        return 3 * np.pi * one_turn * mean / (4 * width * self.thickness**2 * self.waves**2)


def flat_crest_stress(
    diameter: Values, thickness: Values, waves: Values, travel: Values, modulus: Values
) -> Values:
    """At this diameter, of a crest of z = travel/2 cos(N theta) that has lost its curvature."""
    curvature = travel / 2 * (2 * waves / diameter) ** 2
    return modulus * thickness / 2 * curvature


def coil_growth_at_solid(mean_diameter: Values, waves: Values, travel: Values) -> Values:
    """Of the diameter, from the length of a strip of circular arcs (Rotor Clip's formula sheet)."""
    chord, rise = np.pi * mean_diameter / (2 * waves), travel / 2
    radius = (4 * rise**2 + chord**2) / (8 * rise)
    return 4 / np.pi * radius * waves * np.arcsin(chord / (2 * radius)) - mean_diameter


def split_ring_growth(
    mean_diameter: Values, waves: Values, travel: Values, deflection: Values
) -> Values:
    """Of the diameter of a free ring with a gap, whose waves are flat after `travel`.

    The strip keeps its length and its curvature in its own surface. With a mean square slope m,
    a ring of diameter D so lies flat at D (1 + m): twice the growth that its length alone asks for.
    """
    return waves**2 * (travel**2 - (travel - deflection) ** 2) / (2 * mean_diameter)
