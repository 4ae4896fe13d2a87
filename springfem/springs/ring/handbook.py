"""Ring (friction) springs as thin rings, and the rules of their handbook."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from analytic.arrays import Values
from analytic.ring import Taper
from springfem.core.findings import (
    Finding,
    warning,
)
from springfem.springs.answers import Answers
from springfem.springs.formula import FormulaValues
from springfem.springs.handbook import (
    Handbook,
    Range,
    outside_ranges,
)
from springfem.springs.limits import LOADED_INNER, LOADED_OUTER, STATIC, Limit
from springfem.springs.response import Response
from springfem.springs.ring.design_space import DESIGN_SPACE
from springfem.springs.strength import strength

if TYPE_CHECKING:
    from springfem.springs.ring.family import RingFamily

THIN_WALL = 0.1  # of a ring's mean diameter: thicker ones are no longer evenly stressed


class RingHandbook(Handbook):
    family: "RingFamily"
    name = "thin rings"
    design_space = DESIGN_SPACE

    @property
    def _taper(self) -> Taper:
        return Taper(self.family.spring.taper_angle, self.family.load.friction)

    def _plateau(self, unloading: bool) -> Values:
        """The hoop force at which a superelastic ring transforms, midway; else infinity."""
        way, least = "unloading" if unloading else "loading", np.inf
        for material, hoop in zip(self.family.materials.values(), self.family.hoops, strict=True):
            if material.model == "superelastic":
                stress = (getattr(material, f"{way}_start") + getattr(material, f"{way}_end")) / 2
                least = np.minimum(least, stress * hoop.area)
        return least

    def formula(self, deflection: Values, unloading: bool) -> FormulaValues:
        family, taper, (inner, outer) = self.family, self._taper, self.family.hoops
        plateau = self._plateau(unloading)
        if unloading:  # no loop unless it has transformed
            if family.load.deflection is None:
                assert family.load.force is not None
                furthest = family.load.force / family.parallel / taper.force(1.0, 1.0, False)
            else:
                furthest = taper.hoop_force(inner, outer, family.load.deflection / family.series)
            plateau = np.where(furthest > self._plateau(False), plateau, np.inf)
        hoop = np.minimum(taper.hoop_force(inner, outer, deflection), plateau)
        stress = {"inner_hoop": -hoop / inner.area, "outer_hoop": hoop / outer.area}
        if unloading:  # a locked taper keeps a stress that this deflection does not tell
            stress = {
                name: np.where(taper.locks, np.nan, values) for name, values in stress.items()
            }
        ring = family.spring
        overlap = ring.ring_width / 2 - ring.travel + deflection
        rub = family.load.friction * ring.slope * (-1 if unloading else 1)
        pressure = hoop / (ring.contact_diameter * overlap * (1 - rub))
        corner = self._plateau(unloading) / taper.hoop_force(inner, outer, 1.0)
        force = taper.force(hoop, 1.0, unloading)
        return FormulaValues(force, stress, {"contact_pressure_MPa": pressure}, corner)

    def plateau_forces(self) -> list[Values]:
        """Of the whole, on loading and on unloading."""
        forces = (self._taper.force(self._plateau(way), 1.0, way) for way in (False, True))
        return [self.family.parallel * force for force in forces]

    def _diameter_changes(self, deflection: Values) -> list[Values]:
        """What the inner ring shrinks and the outer grows. One that transforms takes the rest."""
        stresses = self.formula(deflection, False).stress.values()
        elastic = [
            np.abs(stress) / hoop.youngs_modulus * hoop.diameter
            for stress, hoop in zip(stresses, self.family.hoops, strict=True)
        ]
        rest = 2 * self.family.spring.slope * deflection - sum(elastic)
        soft = [material.model == "superelastic" for material in self.family.materials.values()]
        return [own + rest * is_soft for own, is_soft in zip(elastic, soft, strict=True)]

    def ranges(self) -> list[Range]:
        width = self.family.spring.ring_width
        wall = max(hoop.area / width / hoop.diameter for hoop in self.family.hoops)
        return [Range("wall over diameter", float(wall), 0.0, THIN_WALL)]

    def static(self, response: Response) -> Limit:
        """The mean hoop stress of whichever elastic ring is nearer to its limit."""
        worst = Limit(STATIC, np.nan, np.nan, note="No ring is elastic with a known strength.")
        for side, material in self.family.materials.items():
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

    def _locking(self) -> Limit:
        angle = np.degrees(np.arctan(self.family.load.friction))
        advice = "The taper locks: the spring would not return."
        return Limit("friction_angle_deg", angle, self.family.spring.taper_angle, advice=advice)

    def limits(self, response: Response) -> list[Limit]:
        family, ring, limits = self.family, self.family.spring, [self._locking()]
        if soft := [each for each in family.materials.values() if each.model == "superelastic"]:
            strain = 2 * ring.slope * response.top / family.series / ring.contact_diameter
            most = sum(material.transformation_strain or 0.0 for material in soft)
            advice = "The transformation is nearly exhausted, and real NiTi then yields."
            limits.append(Limit("superelastic_strain", strain, most, advice=advice))
        return limits + self._in_its_guide(response)

    def _in_its_guide(self, response: Response) -> list[Limit]:
        """The outer rings grow and the inner shrink, which a sleeve or a rod must allow for."""
        guide, family, ring = response.service.guide_diameter, self.family, self.family.drawn
        if guide is None:
            return []
        shrink, growth = self._diameter_changes(response.top / family.series)
        is_rod = guide < (ring.inner_diameter + ring.outer_diameter) / 2
        bore = ring.inner_diameter - shrink / family.inputs.growth
        outer = ring.outer_diameter + growth / family.inputs.growth
        words = "By the formula.", "The rings jam on their guide."
        key, limits = "service.guide_diameter", []
        if np.any(is_rod):  # in a batch, the limit of the other kind is out of reach
            least = np.where(is_rod, guide, bore / 2)[()]
            limits.append(Limit(LOADED_INNER, bore, least, key, True, *words))
        if not np.all(is_rod):
            most = np.where(is_rod, 2 * outer, guide)[()]
            limits.append(Limit(LOADED_OUTER, outer, most, key, False, *words))
        return limits

    def findings(self, answers: Answers) -> Iterator[Finding]:
        if self._taper.locks:
            yield warning(
                "taper_locks",
                "The taper locks itself: the friction angle ({friction:.1f} degrees) is at or over "
                "spring.taper_angle ({taper:g}). The spring would not return.",
                friction=self._locking().value,
                taper=self._locking().limit,
            )
        yield from outside_ranges(self.ranges())
