"""The rules of waves, CloverDomes and rings, and which rules a spring gets."""

from typing import Any

import numpy as np

from analytic import clover, fatigue
from springfem.checks.diaphragm import DiaphragmRules
from springfem.checks.disc import DiscRules
from springfem.checks.limits import Life, Limit
from springfem.checks.response import Response
from springfem.checks.rules import STATIC, Range, Rules, strength
from springfem.springs.base import Family
from springfem.springs.ring import THIN_WALL
from springfem.springs.wave import LINEAR_TRAVEL
from springfem.unlike import UnlikeStack


class WaveRules(Rules):
    most_travel = LINEAR_TRAVEL
    travel_advice = "The spring lies down on its plates there."

    def _strength(self) -> tuple[Any, str]:
        return strength(self.family.material, "tensile_strength", "yield_strength")

    def static(self, response: Response) -> Limit:
        ultimate, words = self._strength()
        share = fatigue.WAVE_STATIC_SHARES[bool(response.service.preset)]
        note = f"The bending stress, against {share * 100:g} % of the {words}."
        return Limit(STATIC, response.stress["bending"].max(axis=0), share * ultimate, note=note)

    def ranges(self) -> list[Range]:
        return self.family.ranges()  # type: ignore[attr-defined]

    @property
    def life_is_nominal(self) -> bool:
        return self.family.material.model == "elastic"

    def life(self, response: Response) -> Life:
        (ultimate, words), wanted = self._strength(), response.service.cycles
        if not self.life_is_nominal:
            return super().life(response)
        if np.all(np.isnan(ultimate)):
            return Life.unknown(wanted, "No data: give material.tensile_strength.")
        stress = response.nominal.stress["bending"].max(axis=0)
        decades = fatigue.wave_life(stress, ultimate)
        room = np.log(fatigue.wave_allowable(wanted or 1.0, ultimate) / stress)
        note = (
            f"By the makers' allowable share of the {words}, with the formula's stress, for which "
            "it was drawn. It ignores the preload."
        )
        return Life.of(decades, wanted, note, cycles=fatigue.WAVE_CYCLES, room=room)


class CloverRules(Rules):
    most_travel = clover.RATED_TRAVEL
    travel_advice = "The maker rates the part up to 75 % of its cone height."

    @property
    def full_travel(self) -> Any:
        return self.family.spring._height * self.family.series

    def ranges(self) -> list[Range]:
        thickness = self.drawn.thickness  # type: ignore[attr-defined]
        return [("thickness over the advised", thickness / clover.ADVISED_THICKNESS, 0.0, 1.0)]


class RingRules(Rules):
    static_is_tension = False

    @property
    def height(self) -> Any:
        ring: Any = self.drawn
        return self.family.series * (ring.ring_width / 2 + ring.travel)

    @property
    def pieces(self) -> Any:
        return super().pieces * (self.family.spring.elements + 1)

    def static(self, response: Response) -> Limit:
        """The mean hoop stress of whichever elastic ring is nearer to its limit."""
        worst = Limit(STATIC, np.nan, np.nan, note="No ring is elastic with a known strength.")
        for side, material in zip(("inner", "outer"), self.family.materials, strict=True):
            limit, words = strength(material, "yield_strength", "tensile_strength")
            if material.model == "elastic" and not np.all(np.isnan(limit)):
                stress = np.abs(response.stress[f"{side}_hoop"]).max(axis=0)
                keep = worst.value / worst.limit > stress / limit
                worst = Limit(
                    STATIC,
                    np.where(keep, worst.value, stress),
                    np.where(keep, worst.limit, limit),
                    note=f"The rings' mean hoop stress, against the {words}.",
                )
        return worst

    def further(self, response: Response) -> list[Limit]:
        family: Any = self.family
        ring = family.spring
        rub = np.degrees(np.arctan(family.load.friction))
        advice = "The taper locks: the spring would not return."
        limits = [Limit("friction_angle_deg", rub, ring.taper_angle, advice=advice)]
        if soft := [material for material in family.materials if material.model != "elastic"]:
            strain = 2 * ring._slope * response.top / family.series / ring.contact_diameter
            most = sum(material.transformation_strain for material in soft)
            advice = "The transformation is nearly exhausted, and real NiTi then yields."
            limits.append(Limit("superelastic_strain", strain, most, advice=advice))
        return limits

    def ranges(self) -> list[Range]:
        family: Any = self.family
        width = family.spring.ring_width
        wall = max(hoop.area / width / hoop.diameter for hoop in family._hoops)
        return [("wall over diameter", wall, 0.0, THIN_WALL)]


class UnlikeRules(Rules):
    """Of the whole only: each set is checked by the rules of its own family."""

    def __init__(self, family: UnlikeStack) -> None:
        super().__init__(family)
        self.sets = [rules_for(each) for each in family.sets]

    @property
    def height(self) -> Any:
        return sum(each.height for each in self.sets)

    @property
    def outer_diameter(self) -> Any:
        return max(each.outer_diameter for each in self.sets)

    @property
    def bore(self) -> Any:
        return min(each.bore for each in self.sets)

    @property
    def pieces(self) -> Any:
        return sum(each.pieces for each in self.sets)

    @property
    def life_is_nominal(self) -> bool:
        return all(each.life_is_nominal for each in self.sets)

    def clearance(self, diameter: Any) -> Any:
        return self.sets[0].clearance(diameter)

    def whole_stack(self, height: Any) -> list[Limit]:
        return min(self.sets, key=lambda each: each.outer_diameter).whole_stack(height)


_RULES: dict[str, type[Rules]] = {
    "disc": DiscRules,
    "wave": WaveRules,
    "clover": CloverRules,
    "diaphragm": DiaphragmRules,
    "ring": RingRules,
}


def rules_class(kind: str) -> type[Rules]:
    return _RULES.get(kind, Rules)


def rules_for(family: Family[Any]) -> Rules:
    if isinstance(family, UnlikeStack):
        return UnlikeRules(family)
    return rules_class(family.spring.type)(family)
