"""The formula and the rules of the CloverDome's brochure."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from analytic import clover as brochure
from analytic.arrays import Values
from springfem.core.findings import (
    Finding,
    note,
    warning,
)
from springfem.springs.answers import Answers
from springfem.springs.clover.design_space import DESIGN_SPACE
from springfem.springs.formula import FormulaValues
from springfem.springs.handbook import (
    Handbook,
    Range,
    RatedTravel,
    caveat,
    fit_under_load,
    is_past,
    omissions,
)
from springfem.springs.limits import ROUND_OFF, Life
from springfem.springs.response import Response
from springfem.springs.strength import goodman_life

if TYPE_CHECKING:
    from springfem.springs.clover.family import CloverFamily

ROUNDING = 0.01  # the brochure's own 75 % points are rounded up by this much
_STEEL_MODULI = (185_000, 215_000)


class CloverHandbook(Handbook):
    family: "CloverFamily"
    name = "brochure"
    design_space = DESIGN_SPACE
    rated_travel = RatedTravel(
        brochure.RATED_TRAVEL, "The maker rates the part up to 75 % of its cone height."
    )

    def formula(self, deflection: Values, unloading: bool) -> FormulaValues:
        family, load = self.family, self.family.load
        rate = brochure.rate(family.spring.thickness, family.spring.outer_diameter)
        if load.deflection is None:
            assert load.force is not None
            greatest: Values = load.force / family.parallel
        else:
            greatest = rate * load.deflection / family.series
        upper, lower = brochure.hysteresis_band(rate * deflection, greatest)
        band = {"loading_force_N": upper, "unloading_force_N": lower}
        return FormulaValues(rate * deflection, {}, band)

    def ranges(self) -> list[Range]:
        ratio = self.family.drawn.thickness / brochure.ADVISED_THICKNESS
        return [Range("thickness over the advised", ratio, 0.0, 1.0, ROUND_OFF)]

    def life(self, response: Response) -> Life:
        return goodman_life(response, reads_notches=False)

    def findings(self, answers: Answers) -> Iterator[Finding]:
        family, thickness = self.family, self.family.drawn.thickness
        yield from fit_under_load(family)
        if is_past(answers, brochure.RATED_TRAVEL * (1 + 2 * ROUNDING)):
            yield warning(
                "past_rated_travel",
                "The deflection is past 75 % of the cone height ({rated_mm:.4g} a spring), which "
                "is as far as the maker rates the part and says that it recovers.",
                rated_mm=brochure.RATED_TRAVEL * family.spring.rise,
            )
        if self.ranges()[0].is_outside:
            is_made = thickness <= brochure.AVAILABLE_THICKNESS * (1 + ROUND_OFF)
            yield warning(
                "outside_range" if is_made else "no_such_strip",
                "spring.thickness<| of> {thickness_mm:.4g} is over the 0.050 in (1.27 mm) that the "
                "maker advises{stock}.",
                thickness_mm=thickness,
                stock="" if is_made else ", and over the 0.060 in up to which its strip is made",
            )
        low, high = brochure.COMPLIANCE_RANGE
        yield note(
            "formula_basis",
            "The formula is a straight line from the brochure's mean coefficient of compliance, "
            f"{brochure.MEAN_COMPLIANCE:g} (its parts have {low:g} to {high:g}). It knows neither "
            "the cutouts nor the inner diameter, and gives no stress.",
        )
        if not _STEEL_MODULI[0] <= family.material.youngs_modulus <= _STEEL_MODULI[1]:
            wording = "The formula is for steel: it does not follow material.youngs_modulus."
            yield caveat(answers, "formula_is_for_steel", wording)
        yield from omissions(answers)
