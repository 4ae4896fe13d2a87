"""The static stress and the life of a spring whose handbook has no method of its own."""

import numpy as np

from analytic import fatigue
from springfem.core.messages import Message, joined
from springfem.inputs.materials import Material
from springfem.springs.limits import STATIC, Life, Limit
from springfem.springs.response import NO_STRESS, Response

_WITH_RESIDUAL = "The mean stress includes the residual stress."
_WITHOUT_RESIDUAL = Message(
    "The formula's mean stress leaves out the residual stress: use <solve|finite elements>."
)
_NO_FIXED_PLACE = (
    "With residual stress the highest tension moves from place to place, so the stress range at a "
    "notch is not known. For an estimate, solve the finished spring as elastic."
)


def strength(material: Material, *keys: str) -> tuple[float, str]:
    """The first of these that the material has, and its words; else nan."""
    for key in keys:
        if (value := getattr(material, key)) is not None:
            return value, key.replace("_", " ")
    return np.nan, "strength (not known)"


def static_tension(response: Response) -> Limit:
    """A cone's compressed edge yields when it is preset, so the tension is what counts."""
    family = response.family
    limit, words = strength(family.material, "yield_strength", "tensile_strength")
    note = f"The highest tensile stress, against the {words}."
    if response.fem and family.inputs.preset:
        note += " It includes the residual stress of presetting."
    stress = family.duty.extremes(response).tensile_stress
    note = NO_STRESS if np.all(np.isnan(stress)) else note
    return Limit(STATIC, stress, limit, note=note, of_tension=True)


def goodman_life(response: Response, reads_notches: bool = True) -> Life:
    """At the worst of the places that are in tension.

    `reads_notches`: whether finite elements read the stress at fixed places where it cracks.
    """
    family, wanted = response.family, response.service.cycles
    *_, material = family.materials.values()
    if material.model == "superelastic":
        return Life.unknown(wanted, "There are no fatigue data for a superelastic material.")
    ultimate, words = strength(material, "tensile_strength", "yield_strength")
    if material.fatigue_limit is None or np.all(np.isnan(ultimate)):
        missing = "fatigue_limit" if material.fatigue_limit is None else "tensile_strength"
        return Life.unknown(wanted, f"No data: give {material.table_name}.{missing}.")
    if response.has_residual_stress and not reads_notches:
        return Life.unknown(wanted, _NO_FIXED_PLACE)
    cycles = family.duty.extremes(response).stress_cycles
    if not cycles:
        return Life.unknown(wanted, NO_STRESS)
    limit = material.fatigue_limit
    lives = [
        np.where(upper > 0, fatigue.goodman_life(upper, lower, ultimate, limit), 99)
        for upper, lower in cycles
    ]
    note = f"An estimate by Goodman from the {words}, with no allowance for surface or size."
    if family.inputs.is_plastic:
        note = joined([note, _WITH_RESIDUAL if response.fem else _WITHOUT_RESIDUAL])
    return Life.of(
        np.min(lives, axis=0),
        wanted,
        note,
        cycles=fatigue.GOODMAN_CYCLES,
        upper=np.array(cycles)[:, 0].max(axis=0),
        cap=ultimate,
    )
