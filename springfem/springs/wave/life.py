"""A wave spring's fatigue life, by the makers' allowable stresses and their stress ratio."""

from typing import cast

import numpy as np

from analytic import fatigue
from analytic.wave import flat_crest_stress
from springfem.core.curves import FemCurve
from springfem.springs.duty import RETURN_FORCE
from springfem.springs.limits import Life
from springfem.springs.response import Cycle, Response, read_at
from springfem.springs.strength import goodman_life, strength
from springfem.springs.wave.dimensions import Wave

LINEAR_TRAVEL = 0.8  # of the way to solid: as far as makers trust a linear rate
_NOTE = (
    "By the makers' allowable fraction of the {strength} or, with a preload, by their stress ratio "
    "if that gives more. It takes {stress}."
)
_SOLVED_STRESS = "the worse of the finite-element bending stress and the formula's at that force"


def wave_life(response: Response) -> Life:
    material, wanted = response.family.material, response.service.cycles
    ultimate, words = strength(material, "tensile_strength", "yield_strength")
    if material.model == "superelastic":
        return goodman_life(response)
    if np.all(np.isnan(ultimate)):
        return Life.unknown(wanted, "No data: give material.tensile_strength.")
    if response.fem:
        cycles, stress = _solved_cycles(response, response.fem), _SOLVED_STRESS
    else:
        cycles, stress = [response.stress_cycle("bending")], "the formula's stress"
    lives = [fatigue.wave_life(upper, ultimate, lower) for upper, lower in cycles]
    rooms = [
        np.log(fatigue.wave_allowable(wanted or 1.0, ultimate, lower) / upper)
        for upper, lower in cycles
    ]
    decades, (fewest, most) = np.array(lives).min(axis=0), fatigue.WAVE_CYCLES
    if np.ndim(decades) == 0 and _is_lower_bound(cycles, ultimate, most):
        most = min(most, float(10**decades))
    note = _NOTE.format(strength=words, stress=stress)
    return Life.of(decades, wanted, note, cycles=(fewest, most), room=np.min(rooms, axis=0))


def _is_lower_bound(cycles: list[Cycle], ultimate: float, most: float) -> bool:
    """Whether each cycle is past the end of one of the makers' two tables."""
    return all(
        fatigue.wave_stress_ratio(upper, lower, ultimate) >= fatigue.WAVE_RATIOS[-1]
        or upper <= fatigue.wave_allowable(most, ultimate)
        for upper, lower in cycles
    )


def _solved_cycles(response: Response, fem: FemCurve) -> list[Cycle]:
    """Of the bending stress, and of the makers' stress at the force, which their rate understates.

    Past the linear travel a wave lies down on its plates. Its force then soars although it bends no
    further, and its stress peaks between the solved points. So both stresses are continued in
    proportion to the deflection, the solved one until the crest is flat.
    """
    family, top, preload = response.family, response.top, response.preload or 0.0
    wave, material = cast(Wave, family.spring), family.material
    linear = top
    if family.support == "plates":
        linear = min(top, LINEAR_TRAVEL * float(family.envelope.rated_travel_base))
    onward = top / linear
    flat = flat_crest_stress(
        wave.inner_diameter,
        wave.thickness,
        wave.waves,
        family.solid_deflection(),
        material.youngs_modulus / (1 - material.poisson_ratio**2),
    )
    continued = min(onward * float(read_at(fem, fem.stress["bending"], linear)), flat)
    bending = (
        max(response.highest_stress("bending"), continued),
        response.stress_cycle("bending")[1],
    )

    nominal = response.nominal
    per_force = nominal.stress["bending"][-1] / nominal.force[-1]
    highest, lowest = read_at(fem, fem.spring_force, np.array([linear, preload]))
    if fem.cycle:  # friction and yield lower the force on the way back
        lowest = min(lowest, fem.cycle.figures.get(RETURN_FORCE, lowest))
    at_force = per_force * highest * onward, per_force * lowest

    # A stress that levels off must not pass for a small range. Nor is a first stroke that yields
    # a cycle: without the way back, the preload is not counted.
    fraction = 0.0 if fem.yields and not fem.cycle else preload / top
    return [(upper, min(lower, fraction * upper)) for upper, lower in (bending, at_force)]
