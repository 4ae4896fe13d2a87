"""The handbook rules of wave springs."""

from typing import TYPE_CHECKING, Any

import numpy as np

from analytic import fatigue
from springfem.springs.limits import Life, Limit
from springfem.springs.response import Response
from springfem.springs.rules import STATIC, Rules, strength

if TYPE_CHECKING:
    from springfem.springs.wave.family import WaveFamily

LINEAR_TRAVEL = 0.8  # of the way to solid: as far as makers trust a linear rate
DIAMETER_GROWTH, GAP_GROWTH = "diameter_growth_mm", "gap_growth_mm"  # curves of a split ring


class WaveRules(Rules):
    family: "WaveFamily"
    most_travel = LINEAR_TRAVEL
    travel_advice = "The spring lies down on its plates there."

    def _strength(self) -> tuple[Any, str]:
        return strength(self.family.material, "tensile_strength", "yield_strength")

    def static(self, response: Response) -> Limit:
        (ultimate, words), family = self._strength(), self.family
        fraction = fatigue.WAVE_STATIC_SHARES[bool(response.service.preset or family.inputs.preset)]
        stress, what = response.stress, "The bending stress"
        if family.is_plastic:  # the makers' fractions are for an elastic stress, even past yield
            stress, what = response.nominal.stress, "The formula's elastic bending stress"
        note = f"{what}, against {fraction * 100:g} % of the {words}."
        return Limit(STATIC, stress["bending"].max(axis=0), fraction * ultimate, note=note)

    def further(self, response: Response) -> list[Limit]:
        """A split ring under load, against a sleeve or the space that [service] gives it."""
        service, family = response.service, self.family
        guide = service.guide_diameter or 0.0
        sleeve = np.where(guide >= self.drawn.mean_diameter, guide, np.inf)
        bore = np.minimum(sleeve, service.max_outer_diameter or np.inf)
        if not self.drawn.is_split or np.isinf(bore).all():
            return []
        curves = response.fem or family.formula(response.deflection / family.series, False)
        loaded = self.outer_diameter + curves.curves[DIAMETER_GROWTH].max(axis=0) / family.growth
        key = "service.guide_diameter" if np.any(bore == sleeve) else "service.max_outer_diameter"
        advice = "The ring presses on its bore and rubs there, which the force leaves out."
        note = "" if response.fem else "The formula's growth is an estimate: use solve."
        name = "outer_diameter_under_load_mm"
        return [Limit(name, loaded, bore[()], key, note=note, advice=advice)]

    def life(self, response: Response) -> Life:
        (ultimate, words), wanted = self._strength(), response.service.cycles
        if self.family.material.model == "superelastic":
            return super().life(response)
        if np.all(np.isnan(ultimate)):
            return Life.unknown(wanted, "No data: give material.tensile_strength.")
        stress, what = response.stress["bending"].max(axis=0), "the formula's stress"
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
