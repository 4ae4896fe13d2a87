"""The formula and the rules of the makers of wave springs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from analytic import fatigue
from analytic.arrays import Flags, Floats, Values
from analytic.wave import WaveBeam, coil_growth_at_solid, split_ring_growth
from springfem.core.findings import (
    Finding,
    formula_warning,
    note,
    unchecked,
    warning,
)
from springfem.core.messages import Message
from springfem.springs.answers import Answers
from springfem.springs.formula import FormulaValues
from springfem.springs.handbook import (
    Handbook,
    Range,
    RatedTravel,
    is_past,
    omissions,
    outside_ranges,
)
from springfem.springs.limits import (
    LOADED_OUTER,
    ROUND_OFF,
    STATIC,
    Life,
    Limit,
)
from springfem.springs.response import Response
from springfem.springs.strength import strength
from springfem.springs.wave.design_space import DESIGN_SPACE
from springfem.springs.wave.life import LINEAR_TRAVEL, ideal_ring_life, wave_life

if TYPE_CHECKING:
    from springfem.springs.wave.family import WaveFamily

DIAMETER_GROWTH, GAP_GROWTH = "diameter_growth_mm", "gap_growth_mm"  # curves of a split ring
_NARROW = 8  # mean diameter over radial width: from here on makers treat the ring as a beam
_CLOSED_GROWTH = 0.5  # of a split ring's
_SOLVED_AS = {
    "closed": "a closed ring",
    "gap": "a ring with a gap on a crest",
    "overlap": "a ring that is cut at a crest",
}


class WaveHandbook(Handbook):
    family: "WaveFamily"
    name = "corrected beam"
    design_space = DESIGN_SPACE
    rated_travel = RatedTravel(LINEAR_TRAVEL, "The spring lies down on its plates there.")

    @property
    def governs(self) -> Flags:
        """A coil is sold by the makers' formula. Scaled closed rings are only an upper bound."""
        return self.family.spring.turns > 1

    def formula(self, deflection: Values, unloading: bool) -> FormulaValues:
        wave, modulus = self.family.spring, self.family.material.youngs_modulus
        turn = WaveBeam(
            wave.outer_diameter, wave.inner_diameter, wave.thickness, wave.waves, modulus
        )
        force = turn.corrected_rate * deflection
        curves = {"beam_force_N": turn.beam_rate * deflection}
        if wave.is_split:
            curves[DIAMETER_GROWTH] = self._diameter_growth(deflection)
        return FormulaValues(force, {"bending": turn.stress(force)}, curves)

    def _diameter_growth(self, deflection: Values) -> Floats:
        """A closed ring grows by its length alone.

        The makers give only a coil's greatest diameter. Up to that, it opens as a split ring does.
        """
        wave, travel = self.family.spring, self.family.solid_deflection()
        free = split_ring_growth(wave.mean_diameter, wave.waves, travel, deflection)
        coil = np.minimum(free, coil_growth_at_solid(wave.mean_diameter, wave.waves, travel))
        return np.where(wave.turns > 1, coil, free if wave.is_split else _CLOSED_GROWTH * free)

    def ranges(self) -> list[Range]:
        outer, inner = self.family.spring.outer_diameter, self.family.spring.inner_diameter
        ratio = (outer + inner) / (outer - inner)
        return [Range("mean diameter over radial width", ratio, _NARROW, np.inf)]

    @property
    def blind_spot(self) -> str:
        if self.family.spring.is_split:
            return (
                "The makers' formula is empirical, and has no term for the ends. Catalogues follow "
                "it, mostly below the force of an ideal ring, for a reason that is not known."
            )
        return Message(
            "The makers' formula is for rings with a gap or an overlap, and this one is closed"
            "< (see spring.ends)|>. A gap takes 11 to 26 % off the force (6 to 3 waves); "
            "catalogues go lower still, for a reason that is not known."
        )

    def static(self, response: Response) -> Limit:
        ultimate, words = strength(self.family.material, "tensile_strength", "yield_strength")
        inputs = self.family.inputs
        fraction = fatigue.WAVE_STATIC_SHARES[bool(response.service.preset or inputs.preset)]
        what = "The bending stress"
        if inputs.is_plastic:  # the makers' fractions are for an elastic stress, even past yield
            response, what = response.nominal, "The formula's elastic bending stress"
        note = f"{what}, against {fraction * 100:g} % of the {words}."
        stress = response.highest_stress("bending")
        return Limit(STATIC, stress, fraction * ultimate, note=note, of_tension=True)

    def limits(self, response: Response) -> list[Limit]:
        return self._in_its_bore(response) + self._overlap(response.top)

    def _overlap(self, top: Values) -> list[Limit]:
        wave = self.family.spring
        if wave.ends != "overlap":
            return []
        height = wave.free_height - top / self.family.series
        note = "Of one ring, against the two thicknesses of its overlap."
        advice = "A real one is solid there before it reaches the load."
        name = "height_at_overlap_mm"
        return [Limit(name, height, 2 * wave.thickness, least=True, note=note, advice=advice)]

    def _in_its_bore(self, response: Response) -> list[Limit]:
        """Under load, against a sleeve; a split ring also against the space that it is given."""
        service, family, wave = response.service, self.family, self.family.drawn
        guide = service.guide_diameter or 0.0
        sleeve = np.where(guide >= wave.mean_diameter, guide, np.inf)
        space = service.max_outer_diameter if wave.is_split else None
        bore = np.minimum(sleeve, space or np.inf)
        if np.isinf(bore).all():
            return []
        if response.fem and wave.is_split:
            growth, note = response.fem.curves[DIAMETER_GROWTH].max(), ""
        else:
            growth = self._diameter_growth(response.deflection / family.series).max(axis=0)
            better = ": use <solve|finite elements>" if wave.is_split else ""
            note = Message(f"The formula's growth is an estimate{better}.")
            if np.all(self.governs):
                note = "An estimate, and at most the makers' diameter at solid."
        key = "service.guide_diameter" if np.any(bore == sleeve) else "service.max_outer_diameter"
        advice = "The ring presses on its bore and rubs there, which the force leaves out."
        loaded = wave.outer_diameter + growth / family.inputs.growth
        return [Limit(LOADED_OUTER, loaded, bore[()], key, note=note, advice=advice)]

    def life(self, response: Response) -> Life:
        return wave_life(response)

    def findings(self, answers: Answers) -> Iterator[Finding]:
        if answers.by_formula and not self.governs:
            yield unchecked(
                "formula_is_rough",
                "a single turn's force and stress, which can be twice the formula's< (use solve)|>",
            )
        if is_past(answers, LINEAR_TRAVEL * (1 + ROUND_OFF)):
            yield formula_warning(
                "past_rated_travel",
                "The formula is outside its range past 80 % of the way to solid: a real spring "
                "lies down on its plates there, and stiffens.",
            )
        for overlap in self._overlap(answers.top):
            if overlap.is_broken:
                yield warning(
                    "overlap_is_solid",
                    "The overlap is two thicknesses high ({overlap_mm:.4g}), and a ring is pressed "
                    "to {height_mm:.4g}. A real one is solid there before it reaches the load, "
                    "which the model leaves out.",
                    overlap_mm=overlap.limit,
                    height_mm=overlap.value,
                )
        if self.governs:
            yield from ideal_ring_life(answers)
        yield from outside_ranges(self.ranges())
        yield from self._basis(answers)
        yield from omissions(answers)

    def _basis(self, answers: Answers) -> Iterator[Finding]:
        wave = self.family.spring
        if self.governs:
            yield note(
                "formula_governs",
                f"The makers' formula ({self.name}) governs a spring of several turns: it is what "
                "a maker will quote, and the checks and tolerances go by it.",
            )
        elif answers.fem:
            yield note(
                "elements_govern",
                f"Finite elements govern a single turn, solved as {_SOLVED_AS[wave.ends]}. The "
                f"makers' formula ({self.name}) stands beside them as what a catalogue would list.",
            )
        else:
            yield note(
                "formula_basis",
                f"This is the makers' formula ({self.name}), which catalogues follow. It is the "
                "same whatever the ends, and finite elements govern a single turn: use "
                "<solve|finite elements>.",
            )
        if self.governs and answers.fem:
            yield note(
                "turns_scaled",
                "The finite-element curve is one closed turn's, scaled to {turns} turns {winding}, "
                "without their ends or the friction between them. It is an ideal upper bound: "
                "design to the makers' formula.",
                turns=wave.turns,
                winding=wave.winding.replace("_", " "),
            )
