"""The handbook rules of ring (friction) springs."""

from typing import TYPE_CHECKING, Any

import numpy as np

from springfem.springs.limits import Limit
from springfem.springs.response import Response
from springfem.springs.rules import LOADED_INNER, LOADED_OUTER, STATIC, Rules, strength

if TYPE_CHECKING:
    from springfem.springs.ring.family import RingFamily


class RingRules(Rules):
    family: "RingFamily"
    static_is_tension = False
    knows_loaded_fit = True

    @property
    def height(self) -> Any:
        ring = self.drawn
        return self.family.series * (ring.ring_width / 2 + ring.travel)

    @property
    def pieces(self) -> Any:
        return super().pieces * (self.family.spring.elements + 1)

    def static(self, response: Response) -> Limit:
        """The mean hoop stress of whichever elastic ring is nearer to its limit."""
        worst = Limit(STATIC, np.nan, np.nan, note="No ring is elastic with a known strength.")
        for side, material in zip(("inner", "outer"), self.family.materials, strict=True):
            limit, words = strength(material, "yield_strength", "tensile_strength")
            if material.model != "superelastic" and not np.all(np.isnan(limit)):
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
        family = self.family
        ring = family.spring
        rub = np.degrees(np.arctan(family.load.friction))
        advice = "The taper locks: the spring would not return."
        limits = [Limit("friction_angle_deg", rub, ring.taper_angle, advice=advice)]
        if soft := [material for material in family.materials if material.model == "superelastic"]:
            strain = 2 * ring.slope * response.top / family.series / ring.contact_diameter
            most = sum(material.transformation_strain or 0.0 for material in soft)
            advice = "The transformation is nearly exhausted, and real NiTi then yields."
            limits.append(Limit("superelastic_strain", strain, most, advice=advice))
        return limits + self._in_its_guide(response)

    def _in_its_guide(self, response: Response) -> list[Limit]:
        """The outer rings grow and the inner shrink, which a sleeve or a rod must allow for."""
        guide, family = response.service.guide_diameter, self.family
        if guide is None:
            return []
        shrink, growth = family.diameter_changes(response.top / family.series)
        is_rod = guide < (self.bore + self.outer_diameter) / 2
        words = {"note": "By the formula.", "advice": "The rings jam on their guide."}
        key = "service.guide_diameter"
        bore = self.bore - shrink / family.growth
        outer = self.outer_diameter + growth / family.growth
        rod = Limit(LOADED_INNER, bore, np.where(is_rod, guide, bore / 2)[()], key, True, **words)
        most = np.where(is_rod, 2 * outer, guide)[()]  # in a batch, out of reach of the other kind
        sleeve = Limit(LOADED_OUTER, outer, most, key, False, **words)
        return [rod] * bool(np.any(is_rod)) + [sleeve] * (not np.all(is_rod))
