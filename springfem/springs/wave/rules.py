"""The handbook rules of wave springs."""

from typing import TYPE_CHECKING, Any

import numpy as np

from analytic import fatigue
from springfem.core.curves import Curve
from springfem.springs.limits import ROUND_OFF, Breach, Life, Limit
from springfem.springs.response import Response
from springfem.springs.rules import LOADED_OUTER, STATIC, Rules, strength

if TYPE_CHECKING:
    from springfem.springs.wave.family import WaveFamily

LINEAR_TRAVEL = 0.8  # of the way to solid: as far as makers trust a linear rate
DIAMETER_GROWTH, GAP_GROWTH = "diameter_growth_mm", "gap_growth_mm"  # curves of a split ring


class WaveRules(Rules):
    family: "WaveFamily"
    knows_loaded_fit = True
    most_travel = LINEAR_TRAVEL
    travel_advice = "The spring lies down on its plates there."

    def _strength(self) -> tuple[Any, str]:
        return strength(self.family.material, "tensile_strength", "yield_strength")

    def static(self, response: Response) -> Limit:
        (ultimate, words), family = self._strength(), self.family
        fraction = fatigue.WAVE_STATIC_SHARES[bool(response.service.preset or family.inputs.preset)]
        what = "The bending stress"
        if family.is_plastic:  # the makers' fractions are for an elastic stress, even past yield
            response, what = response.nominal, "The formula's elastic bending stress"
        note = f"{what}, against {fraction * 100:g} % of the {words}."
        return Limit(STATIC, response.highest_stress("bending"), fraction * ultimate, note=note)

    def unchecked(self, solved: bool) -> list[str]:
        rough = "a single turn's force and stress, which can be twice the formula's (use solve)"
        return [rough] * (not (solved or self.family.formula_governs)) + super().unchecked(solved)

    def breaches(self, curve: Curve) -> list[Breach]:
        found = super().breaches(curve)
        if GAP_GROWTH in curve.curves:
            gap = (self.family.spring.gap or 0.0) + curve.curves[GAP_GROWTH].min()
            clause = "its gap closes, and real ends then butt and stiffen the ring"
            found += [Breach("gap_under_load_mm", gap, 0.0, clause)] * bool(gap < -ROUND_OFF)
        return found

    def further(self, response: Response) -> list[Limit]:
        return self._in_its_bore(response) + self._overlap(response)

    def _overlap(self, response: Response) -> list[Limit]:
        wave = self.family.spring
        if wave.ends != "overlap":
            return []
        height = wave.free_height - response.top / self.family.series
        note = "Of one ring, against the two thicknesses of its overlap."
        advice = "A real one is solid there before it reaches the load."
        name = "height_at_overlap_mm"
        return [Limit(name, height, 2 * wave.thickness, least=True, note=note, advice=advice)]

    def _in_its_bore(self, response: Response) -> list[Limit]:
        """Under load, against a sleeve; a split ring also against the space that it is given."""
        service, family = response.service, self.family
        guide = service.guide_diameter or 0.0
        sleeve = np.where(guide >= self.drawn.mean_diameter, guide, np.inf)
        space = service.max_outer_diameter if self.drawn.is_split else None
        bore = np.minimum(sleeve, space or np.inf)
        if np.isinf(bore).all():
            return []
        if response.fem and self.drawn.is_split:
            growth, note = response.fem.curves[DIAMETER_GROWTH].max(), ""
        else:
            growth = family.diameter_growth(response.deflection / family.series).max(axis=0)
            note = f"The formula's growth is an estimate{': use solve' * self.drawn.is_split}."
        key = "service.guide_diameter" if np.any(bore == sleeve) else "service.max_outer_diameter"
        advice = "The ring presses on its bore and rubs there, which the force leaves out."
        loaded = self.outer_diameter + growth / family.growth
        return [Limit(LOADED_OUTER, loaded, bore[()], key, note=note, advice=advice)]

    def life(self, response: Response) -> Life:
        (ultimate, words), wanted = self._strength(), response.service.cycles
        if self.family.material.model == "superelastic":
            return super().life(response)
        if np.all(np.isnan(ultimate)):
            return Life.unknown(wanted, "No data: give material.tensile_strength.")
        stress, what = response.highest_stress("bending"), "the formula's stress"
        if response.fem:  # the makers' stress follows from the force, which their rate understates
            nominal = response.nominal
            at_force = nominal.stress["bending"][-1] / nominal.force[-1] * response.force.max()
            stress = max(stress, at_force)
            what = "the higher of the finite-element bending stress and the formula's at that force"
        decades = fatigue.wave_life(stress, ultimate)
        room = np.log(fatigue.wave_allowable(wanted or 1.0, ultimate) / stress)
        note = f"By the makers' allowable fraction of the {words}, with {what}."
        note += " It ignores the preload."
        return Life.of(decades, wanted, note, cycles=fatigue.WAVE_CYCLES, room=room)
