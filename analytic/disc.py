"""Disc springs by Almen and Laszlo, as in EN 16984 (DIN 2092)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.arrays import Values

# Schnorr's handbook: h0/t of series A, B and C, and the middle of each one's range of wM and wR.
SERIES_CONE_RATIOS = (0.4, 0.75, 1.3)
_FACE_FACTORS = (0.0175, 0.0115, 0.0085)
_EDGE_FACTORS = (0.04, 0.03, 0.02)


def shape_factors(ratio: Values) -> tuple[Values, Values, Values]:
    """K1, K2 and K3 for De/Di."""
    log = np.log(ratio)
    k1 = ((ratio - 1) / ratio) ** 2 / ((ratio + 1) / (ratio - 1) - 2 / log) / np.pi
    return k1, 6 / np.pi * ((ratio - 1) / log - 1) / log, 3 / np.pi * (ratio - 1) / log


def flat_factor(thickness: Values, reduced_thickness: Values, free_height: Values) -> Values:
    """K4, which gives a disc with contact flats the force of the plain one at 0.75 h0."""
    fraction, height = reduced_thickness / thickness, free_height / thickness
    c1 = fraction**2 / ((height / 4 - fraction + 3 / 4) * (5 * height / 8 - fraction + 3 / 8))
    c2 = c1 / fraction**3 * (5 / 32 * (height - 1) ** 2 + 1)
    return np.sqrt(c2 / (c1 / 2 + np.sqrt((c1 / 2) ** 2 + c2)))


@dataclass(frozen=True)
class AlmenLaszlo:
    """One disc. `reduced_thickness` is that of a disc with contact flats."""

    outer_diameter: Values
    inner_diameter: Values
    thickness: Values
    free_height: Values
    youngs_modulus: Values
    poisson_ratio: Values
    reduced_thickness: Values | None = None

    @cached_property
    def _terms(self) -> tuple[Values, Values, Values, Values]:
        """The real thickness t, h0/t, K4, and the constant A of every equation."""
        t = self.thickness
        k4: Values = 1.0
        if self.reduced_thickness is not None:
            t = self.reduced_thickness
            k4 = flat_factor(self.thickness, t, self.free_height)
        k1 = shape_factors(self.outer_diameter / self.inner_diameter)[0]
        constant = 4 * self.youngs_modulus / (1 - self.poisson_ratio**2) / k1
        return t, self.free_height / t - 1, k4, constant / self.outer_diameter**2

    def force(self, deflection: Values) -> Values:
        t, a, k4, constant = self._terms
        x = np.divide(deflection, t)
        return constant * t**4 * k4**2 * x * (k4**2 * (a - x) * (a - x / 2) + 1)

    def rate(self, deflection: Values) -> Values:
        t, a, k4, constant = self._terms
        x = np.divide(deflection, t)
        return constant * t**3 * k4**2 * (k4**2 * (a**2 - 3 * a * x + 1.5 * x**2) + 1)

    def energy(self, deflection: Values) -> Values:
        """In N mm."""
        t, a, k4, constant = self._terms
        x = np.divide(deflection, t)
        return constant / 2 * t**5 * k4**2 * x**2 * (k4**2 * (a - x / 2) ** 2 + 1)

    def stresses(self, deflection: Values) -> dict[str, Values]:
        """Hoop stress at OM, I and II (inner edge, top and bottom), III and IV (outer edge)."""
        t, a, k4, constant = self._terms
        ratio = self.outer_diameter / self.inner_diameter
        _, k2, k3 = shape_factors(ratio)
        x = np.divide(deflection, t)
        scale, cone = -constant * t**2 * k4 * x, k4 * (a - x / 2)
        return {
            "OM": 3 * scale / np.pi,
            "I": scale * (k2 * cone + k3),
            "II": scale * (k2 * cone - k3),
            "III": scale / ratio * ((k2 - 2 * k3) * cone - k3),
            "IV": scale / ratio * ((k2 - 2 * k3) * cone + k3),
        }


def friction_factors(cone_ratio: Values) -> tuple[Values, Values]:
    """Typical wM (between nested faces) and wR (at the edges) for h0/t."""
    face = np.interp(cone_ratio, SERIES_CONE_RATIOS, _FACE_FACTORS)
    return face, np.interp(cone_ratio, SERIES_CONE_RATIOS, _EDGE_FACTORS)


def friction_share(nested: Values, face: Values, edge: Values, unloading: bool) -> Values:
    """The force of a set with friction over that without."""
    loss = face * (nested - 1) + edge
    return 1 / (1 + loss if unloading else 1 - loss)


def stack_length(free_height: float, thickness: float, nested: int, series: int) -> float:
    return series * (free_height + (nested - 1) * thickness)
