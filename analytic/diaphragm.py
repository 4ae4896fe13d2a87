"""The clutch diaphragm as an Almen-Laszlo ring with rigid fingers.

After Simeonov et al., Finite element analysis of stress of vehicles friction clutch diaphragm
(2017), whose equation numbers are cited. Its deflection f is that across the whole ring.
"""

from typing import NamedTuple

import numpy as np

from analytic.arrays import Floats, Values
from analytic.disc import AlmenLaszlo

DYNAMIC_LIMIT = 770.0  # MPa, the paper's figure for 50CrV4


class Ring(NamedTuple):
    """The unbroken ring, in numbers or in arrays that broadcast."""

    outer_diameter: Values
    inner_diameter: Values
    thickness: Values
    cone_angle: Values
    youngs_modulus: Values
    poisson_ratio: Values


def height(ring: Ring) -> Floats:
    """h, the deflection that makes the ring flat (2)."""
    span = np.subtract(ring.outer_diameter, ring.inner_diameter)
    return span / 2 * np.tan(np.radians(ring.cone_angle))


def lever_ratio(ring: Ring, held_diameter: Values, moved_diameter: Values) -> Floats:
    """f over the travel between two circles, and their load over the ring's force.

    For the two supports this is k4 (4e). For the pivot and the bearing it gives the release load
    and travel with rigid fingers.
    """
    span = np.subtract(ring.outer_diameter, ring.inner_diameter)
    return span / np.subtract(held_diameter, moved_diameter)


def _disc(ring: Ring) -> AlmenLaszlo:
    """The paper's (3) to (5) are those of a disc spring, once its misprints are mended."""
    outer, inner, s, _, modulus, poisson = ring
    return AlmenLaszlo(outer, inner, s, height(ring) + s, modulus, poisson)


def force(ring: Ring, deflection: Values) -> Values:
    """The force on the ring's own edges at f."""
    return _disc(ring).force(deflection)


def load(ring: Ring, travel: Values, ratio: Values) -> Floats:
    """The load between two circles with this `lever_ratio`, at their own travel (6)."""
    return np.multiply(ratio, force(ring, np.multiply(ratio, travel)))


def extremes(ring: Ring) -> tuple[Floats, Floats]:
    """f at the peak and at the valley of the force (4f to 4j); nan unless h is over 1.41 s."""
    h = height(ring)
    square = 3 * h**2 - 6 * np.square(ring.thickness)
    p = np.sqrt(np.where(square >= 0, square, np.nan))
    return h - p / 3, h + p / 3


def stresses(ring: Ring, deflection: Values) -> dict[str, Values]:
    """Hoop stress at f: I and II on the inner edge (top, bottom), III and IV on the outer (5)."""
    return {name: value for name, value in _disc(ring).stresses(deflection).items() if name != "OM"}


def hoop_stress(ring: Ring, deflection: Values, diameter: Values, upper: bool) -> Floats:
    """Hoop stress anywhere on a face. Times the diameter it is linear across a rigid section."""
    at = stresses(ring, deflection)
    inner, outer = (at["I"], at["IV"]) if upper else (at["II"], at["III"])
    outside, inside = (np.subtract(diameter, edge) for edge in ring[:2])
    return (inside * outer * ring.outer_diameter - outside * inner * ring.inner_diameter) / (
        (inside - outside) * diameter
    )


def release_deflection(fitted: Values, ratio: Values, travel: Values) -> Floats:
    """f after `travel` at the bearing, from f = `fitted` (7).

    The paper fits the ring flat, and takes the `lever_ratio` from the rim to the bearing.
    """
    return fitted + np.multiply(ratio, travel)


def dynamic_stress(upper: Values, lower: Values) -> Floats:
    """What is held against DYNAMIC_LIMIT, from a cycle's upper and lower stress (10)."""
    return np.subtract(upper, np.multiply(4 / 7, lower))
