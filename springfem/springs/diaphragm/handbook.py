"""Almen and Laszlo's formula for a diaphragm's ring, with rigid fingers as levers."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from analytic import diaphragm as paper
from analytic.arrays import Values
from springfem.core.findings import Finding, unchecked, warning
from springfem.springs.answers import Answers
from springfem.springs.diaphragm import landmarks
from springfem.springs.diaphragm.design_space import DESIGN_SPACE
from springfem.springs.formula import FormulaValues
from springfem.springs.handbook import Handbook, Range, fit_under_load, omissions
from springfem.springs.limits import Life, Limit
from springfem.springs.response import Response

if TYPE_CHECKING:
    from springfem.springs.diaphragm.family import DiaphragmFamily


class DiaphragmHandbook(Handbook):
    family: "DiaphragmFamily"
    name = "Almen-Laszlo"
    design_space = DESIGN_SPACE

    def formula(self, deflection: Values, unloading: bool) -> FormulaValues:
        family = self.family
        ring, ratio = family.ring, family.ratio(family.at_bearing)
        f = ratio * deflection
        stress = paper.stresses(ring, f)
        for name, diameter, face in landmarks.gauges(family.load.gauges):
            if np.all(diameter >= family.drawn.inner_diameter):
                stress[name] = paper.hoop_stress(ring, f, diameter, face == "top")
        curves = {}
        if family.at_bearing:
            curves["plate_travel_mm"] = f / family.ratio(False)
        elif np.all(family.spring.fingers > 0):
            curves["bearing_travel_mm"] = f / family.ratio(True)
        return FormulaValues(paper.load(ring, deflection, ratio), stress, curves)

    def ranges(self) -> list[Range]:
        """A higher cone would pull on its supports."""
        ratio = float(paper.height(self.family.ring) / self.family.spring.thickness)
        return [Range("cone height over thickness", ratio, 0.0, 8**0.5)]

    def static(self, response: Response) -> Limit:
        return super().static(response).noting(self.family.duty.static_span)

    def life(self, response: Response) -> Life:
        return self.family.duty.life(response)

    def limits(self, response: Response) -> list[Limit]:
        return self.family.duty.limits(response)

    def findings(self, answers: Answers) -> Iterator[Finding]:
        if self.family.drawn.fingers and answers.by_formula:
            phrase = "the stress at the windows and in the fingers< (use solve)|>"
            yield unchecked("formula_is_rough", phrase)
        yield from fit_under_load(self.family)
        if self.ranges()[0].is_outside:
            yield warning(
                "outside_range",
                "The cone is over 2.83 thicknesses high, so the ring's force turns negative in the "
                "valley. The supports here can pull; a real spring would snap through and stay.",
            )
        yield from omissions(answers)
