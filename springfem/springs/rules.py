"""The handbook rules of a family that has none of its own, and the base of all others."""

from typing import TYPE_CHECKING, Any

import numpy as np

from analytic import fatigue
from springfem.core.curves import PLASTIC_FRACTION, STILL_ELASTIC, Curve
from springfem.inputs.materials import Material
from springfem.inputs.temperature import heat_left_out
from springfem.springs.limits import Breach, Life, Limit
from springfem.springs.response import NO_STRESS, Duty, Response

if TYPE_CHECKING:
    from springfem.springs.family import Family

STATIC, TRAVEL = "static_stress_MPa", "travel_share"
LOADED_OUTER, LOADED_INNER = "outer_diameter_under_load_mm", "inner_diameter_under_load_mm"
MOST_MARTENSITE = 0.99  # the fraction stops at 1
Range = tuple[str, Any, float, float]  # a ratio's words and value, and its bounds
_RESIDUAL = {
    True: " The mean stress includes the residual stress.",
    False: " The formula's mean stress leaves out the residual stress: use solve.",
}
_NO_FIXED_PLACE = (
    "With residual stress the highest tension moves from place to place, so the stress range at a "
    "notch is not known. For an estimate, solve the finished spring as elastic."
)


def strength(material: Material, *keys: str) -> tuple[Any, str]:
    """The first of these that the material has, and its words; else nan."""
    for key in keys:
        if (value := getattr(material, key)) is not None:
            return value, key.replace("_", " ")
    return np.nan, "strength (not known)"


class Rules:
    """Works on one spring or a batch. Lengths of the space are as drawn, at 20 °C."""

    most_travel: float | None = None  # as a fraction of `full_travel`
    travel_advice = ""
    static_is_tension = True
    reads_notches = True  # whether finite elements read the stress at fixed places where it cracks
    knows_loaded_fit = False  # whether its rules allow for the change of its diameters under load
    range_slack = 0.0  # the fraction by which a ratio may miss the formula's range

    def __init__(self, family: "Family[Any]") -> None:
        self.family, self.drawn = family, family.drawn

    @property
    def height(self) -> Any:
        """Of the whole, unloaded."""
        family = self.family
        solid = family.parallel * getattr(family.spring, "thickness", 0.0)
        return family.series * (family.solid_deflection() + solid) / family.growth

    @property
    def solid_height(self) -> Any:
        """Of the whole, when it is flat or blocked."""
        family = self.family
        return self.height - family.solid_deflection() * family.series / family.growth

    @property
    def nominal_travel(self) -> Any:
        """Of the whole, to flat or solid: what "75%" is taken of. Zero if it never gets there."""
        return self.family.solid_deflection() * self.family.series

    @property
    def span(self) -> Any:
        """The unloaded distance between the two supports."""
        return self.height

    @property
    def outer_diameter(self) -> Any:
        return self.drawn.outer_diameter

    @property
    def bore(self) -> Any:
        return self.drawn.inner_diameter

    @property
    def pieces(self) -> Any:
        return self.family.inputs.stack.series * self.family.inputs.stack.parallel

    @property
    def full_travel(self) -> Any:
        """Of the whole, as its handbook counts it."""
        return self.family.solid_deflection() * self.family.series

    @property
    def life_is_nominal(self) -> bool:
        """Whether the fatigue data were drawn for the formula's stress, and take no other."""
        return False

    def is_sold_preset(self, deflection: float) -> bool:
        """Whether it is a catalogue part, known to take no set up to this deflection."""
        return False

    def duty(self, response: Response) -> Duty:
        """What the verdicts are taken on: the way to the load, unless the family knows better."""
        return response

    def notes(self) -> list[str]:
        """About how the checks read the case."""
        return []

    def unchecked(self, solved: bool) -> list[str]:
        """Phrases for "Not checked:" beside the verdict. `solved`: by finite elements."""
        family = self.family
        phrases = ["the set (use solve)"] * (family.is_plastic and not solved)
        if family.inputs.value("service.guide_diameter") and not self.knows_loaded_fit:
            phrases.append("the guide's clearance under load")
        relaxes = not family.inputs.value("service.duration")
        return phrases + heat_left_out(family.materials, family.load.temperature, relaxes)

    def breaches(self, curve: Curve) -> list[Breach]:
        """Each is a check that warns, and keeps a design unconfirmed."""
        found = []
        if (fraction := curve.figures.get(PLASTIC_FRACTION, 0.0)) > STILL_ELASTIC:
            clause = "its working stroke yields, so it takes a set in use"
            found.append(Breach(PLASTIC_FRACTION, fraction, STILL_ELASTIC, clause))
        if "martensite" in curve.curves and curve.curves["martensite"].max() >= 1:
            clause = "its transformation is exhausted, and real NiTi then yields"
            found.append(Breach("martensite_fraction", 1.0, MOST_MARTENSITE, clause))
        return found

    def clearance(self, diameter: Any) -> Any:
        """What a guide needs on this diameter; nan if no handbook says."""
        return np.nan

    def static(self, response: Response) -> Limit:
        """A cone's compressed edge yields when it is preset, so the tension is what counts."""
        limit, words = strength(self.family.material, "yield_strength", "tensile_strength")
        note = f"The highest tensile stress, against the {words}."
        if response.fem and self.family.inputs.preset:
            note += " It includes the residual stress of presetting."
        stress = self.duty(response).tensile_stress
        return Limit(STATIC, stress, limit, note=NO_STRESS if np.all(np.isnan(stress)) else note)

    def travel(self, response: Response) -> list[Limit]:
        if self.most_travel is None:
            return []
        fraction = response.top / self.full_travel
        return [Limit(TRAVEL, fraction, self.most_travel, advice=self.travel_advice)]

    def further(self, response: Response) -> list[Limit]:
        """Rules that a design must keep, besides the static stress and the travel."""
        return []

    def advisory(self, response: Response) -> list[Limit]:
        """Rules that a design may break, with a warning."""
        return []

    def whole_stack(self, height: Any) -> list[Limit]:
        """Advice on a stack of this height."""
        return []

    def life(self, response: Response) -> Life:
        """By Goodman, at the worst of the places that are in tension."""
        material, wanted = self.family.materials[-1], response.service.cycles
        if material.model == "superelastic":
            return Life.unknown(wanted, "There are no fatigue data for a superelastic material.")
        ultimate, words = strength(material, "tensile_strength", "yield_strength")
        if material.fatigue_limit is None or np.all(np.isnan(ultimate)):
            missing = "fatigue_limit" if material.fatigue_limit is None else "tensile_strength"
            return Life.unknown(wanted, f"No data: give {material.table_name}.{missing}.")
        if response.has_residual_stress and not self.reads_notches:
            return Life.unknown(wanted, _NO_FIXED_PLACE)
        cycles = self.duty(response).stress_cycles
        if not cycles:
            return Life.unknown(wanted, NO_STRESS)
        lives = [
            np.where(
                upper > 0, fatigue.goodman_life(upper, lower, ultimate, material.fatigue_limit), 99
            )
            for upper, lower in cycles
        ]
        note = f"An estimate by Goodman from the {words}, with no allowance for surface or size."
        if self.family.is_plastic:
            note += _RESIDUAL[response.fem is not None]
        return Life.of(
            np.min(lives, axis=0),
            wanted,
            note,
            cycles=fatigue.GOODMAN_CYCLES,
            upper=np.max([upper for upper, _ in cycles], axis=0),
            cap=ultimate,
        )
