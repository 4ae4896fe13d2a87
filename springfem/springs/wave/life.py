"""A wave spring's fatigue life, by the makers' allowable stresses and their stress ratio."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from analytic import fatigue
from analytic.arrays import Values
from analytic.wave import flat_crest_stress
from springfem.core.curves import FemCurve
from springfem.core.findings import Finding, breach
from springfem.springs.answers import Answers
from springfem.springs.duty import RETURN_FORCE, has_preload, preload_deflection
from springfem.springs.formula import handbook_of
from springfem.springs.limits import ROUND_OFF, Life
from springfem.springs.response import (
    Cycle,
    Response,
    by_elements,
    by_formula,
    read_at,
    sample_points,
)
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
    cycles, stress = _cycles(response), _SOLVED_STRESS if response.fem else "the formula's stress"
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


def _cycles(response: Response) -> list[Cycle]:
    if response.fem:
        return _solved_cycles(response, response.fem)
    return [response.stress_cycle("bending")]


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


def ideal_ring_life(answers: Answers) -> Iterator[Finding]:
    """Where a coil lasts by the makers' formula, but not at the stress of a ring of its strip."""
    family, top, fem = answers.family, answers.top, answers.fem
    if not top or not family.inputs.value("service.cycles"):
        return
    # A set of a progressive stack has no curve by the formula, and does not know its preload.
    omits_preload = answers.formula is None and has_preload(family)
    preload = None if omits_preload else preload_deflection(family, None, top)
    at = sample_points(top, preload)
    nominal = by_formula(family, at, preload)
    if fem and fem.deflection.max() >= top * (1 - ROUND_OFF):
        ring, source = by_elements(family, fem, at, preload), "finite elements"
    else:
        ring, source = _as_straight_beam(nominal), "the straight beam"
    makers, ideal = wave_life(nominal), wave_life(ring)
    if ideal.is_broken and (omits_preload or not makers.is_broken):
        makers_cycles, cycles = _known_cycles(makers), _known_cycles(ideal)
        stress, allowed = _worst_stress(ring, ideal.limit)
        yield breach(
            "ideal_ring_stress_MPa",
            "its life{condition} is {makers} cycles by the makers' formula, but {ideal} at the "
            "stress of an ideal ring by {source}: test it, or have the maker confirm it",
            condition=" without the preload" if omits_preload else "",
            makers=_in_words(makers_cycles),
            ideal=_in_words(cycles),
            source=source,
            makers_cycles=makers_cycles,
            ideal_cycles=cycles,
            value=stress,
            limit=allowed,
        )


def _worst_stress(response: Response, cycles: Values) -> tuple[Values, Values]:
    """The upper stress that has the least room, and what these cycles allow."""
    ultimate, _ = strength(response.family.material, "tensile_strength", "yield_strength")
    pairs = [
        (upper, fatigue.wave_allowable(cycles, ultimate, lower))
        for upper, lower in _cycles(response)
    ]
    return max(pairs, key=lambda pair: float(pair[0] / pair[1]))


def _as_straight_beam(formula: Response) -> Response:
    unit = handbook_of(formula.family).formula(1.0, False)
    stress = formula.stress["bending"] * unit.curves["beam_force_N"] / unit.force
    return replace(formula, stress={"bending": stress})


def _known_cycles(life: Life) -> float | None:
    """None if it is shorter than any in the data."""
    cycles = min(float(10**life.value), life.cycles[1])
    return cycles if cycles >= life.least_known else None


def _in_words(cycles: float | None) -> str:
    return f"{cycles:,.0f}" if cycles else f"under {fatigue.WAVE_CYCLES[0]:,.0f}"
