"""Ring springs, by Spaggiari, Scire' Mammano and Dragoni, Mater. Sci. Forum 941 (2018) 1457-1462.

Numbers in brackets are the paper's equations. An area is the section of a whole ring.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analytic.arrays import Values


class Hoop(NamedTuple):
    """One ring."""

    area: Values
    diameter: Values  # mean
    youngs_modulus: Values


@dataclass(frozen=True)
class Taper:
    """`angle` is in degrees from the axis."""

    angle: Values
    friction: Values

    @property
    def locks(self) -> NDArray[np.bool_]:
        return np.arctan(self.friction) >= np.radians(self.angle)

    def wedge(self, unloading: bool = False) -> Values:
        """Axial over radial force: tan(alpha +- phi). A locked taper gives nothing back."""
        rub = np.arctan(self.friction)
        return np.maximum(np.tan(np.radians(self.angle) + (-rub if unloading else rub)), 0.0)

    def hoop_stress(self, force: Values, area: Values) -> Values:
        """Its size while loading: compression in the inner ring (1), tension in the outer (2)."""
        return force / (np.pi * area * self.wedge())

    def force(self, stress: Values, area: Values, unloading: bool = False) -> Values:
        """At a hoop stress; with a plateau's stress, that plateau's force (9, 10)."""
        return stress * np.pi * area * self.wedge(unloading)

    def hoop_force(self, inner: Hoop, outer: Hoop, deflection: Values) -> Values:
        """Stress times area in both elastic rings, at the deflection of one taper."""
        compliance = sum(
            ring.diameter / (ring.area * ring.youngs_modulus) for ring in (inner, outer)
        )
        return 2 * np.tan(np.radians(self.angle)) * deflection / compliance

    def stiffness(
        self, inner: Hoop, outer: Hoop, tapers: Values, unloading: bool = False
    ) -> Values:
        """(5, 6), and so the deflections (3, 4)."""
        return np.pi * self.wedge(unloading) * self.hoop_force(inner, outer, 1 / tapers)

    def restitution(self, stress_ratio: Values = 1.0) -> Values:
        """Energy out over energy in (7), or (11) with the lower over the upper plateau."""
        return stress_ratio * self.wedge(unloading=True) / self.wedge()

    def damping(self, stress_ratio: Values = 1.0) -> Values:
        """Energy lost over energy in (8, 12)."""
        return 1 - self.restitution(stress_ratio)

    def deflection(self, diameter: Values, strain: Values, tapers: Values = 1) -> Values:
        """That one ring's hoop strain gives (13)."""
        return tapers * diameter * strain / (2 * np.tan(np.radians(self.angle)))


class Sizing(NamedTuple):
    """In mm and kg. `length` is unloaded, of a spring that blocks at its full force."""

    inner_area: Values
    outer_area: Values
    ring_width: Values
    tapers: Values
    deflection: Values
    length: Values
    mass: Values


class Plateaus(NamedTuple):
    """A superelastic outer ring: its two stresses, its working strain, and kg/m³."""

    loading: Values
    unloading: Values
    strain: Values
    density: Values = 6450.0


def size_ring_spring(
    force: Values,
    energy: Values,
    contact_diameter: Values,
    taper: Taper,
    steel_stress: Values,
    niti: Plateaus | None = None,
    slenderness: Values = 5.0,
    steel_modulus: Values = 206_000.0,
    steel_density: Values = 7850.0,
) -> Sizing:
    """The spring that loses `energy` (J) in one stroke up to `force` (N).

    Steel rings work at `steel_stress`. The paper leaves the rings' proportions open: here the
    width is `slenderness` times the wall of a steel ring for this force, with NiTi too.
    All is nan where there is no such spring: the inner ring would have no bore, or a stroke
    would lose nothing.
    """
    inner_area = force / taper.force(steel_stress, 1.0)
    outer_area = force / taper.force(niti.loading, 1.0) if niti else inner_area
    width = np.sqrt(slenderness * inner_area)
    inner, outer = contact_diameter - inner_area / width, contact_diameter + outer_area / width
    if niti:  # rigid up to the plateau, on a rigid inner ring
        stroke = taper.deflection(outer, niti.strain)
        lost = force * stroke * taper.damping(niti.unloading / niti.loading)
    else:
        stroke = taper.deflection(inner + outer, steel_stress / steel_modulus)
        lost = force * stroke / 2 * taper.damping()
    possible = np.where((inner > inner_area / width) & (lost > 0), 1.0, np.nan)
    tapers = np.ceil(1000 * energy / (lost * possible))
    outer_density = niti.density if niti else steel_density
    pair = np.pi * (steel_density * inner_area * inner + outer_density * outer_area * outer) / 1e9
    length = tapers * (width / 2 + stroke)
    sections = (size * possible for size in (inner_area, outer_area, width))
    return Sizing._make([*sections, tapers, tapers * stroke, length, tapers * pair / 2])
