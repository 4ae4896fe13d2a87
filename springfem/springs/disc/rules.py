"""The rules of EN 16984 and the makers' handbooks for disc springs."""

from typing import TYPE_CHECKING, Any

import numpy as np

from analytic import fatigue
from analytic.disc import stack_length
from analytic.disc_standard import guide_clearance
from springfem.springs.disc.relaxation import relaxation_limits
from springfem.springs.disc.sizes import sizes
from springfem.springs.limits import Life, Limit
from springfem.springs.response import Response
from springfem.springs.rules import STATIC, Rules, strength

if TYPE_CHECKING:
    from springfem.springs.disc.family import DiscFamily

RANGE_SLACK = 0.05  # the standard's own sizes miss the formula's range by this much
STEEL_AT_OM = 1600.0  # MPa, when flat
LEAST_PRELOAD = 0.15  # of the cone height
STEEPEST_IN_SERIES = 1.3  # cone height over thickness
LONGEST_STACK = 3.0  # outer diameters
FATIGUE_POINTS = ("II", "III")
_STANDARD_KEYS = (
    "outer_diameter",
    "inner_diameter",
    "thickness",
    "reduced_thickness",
    "free_height",
)
_LISTED_ROUNDING = 0.03  # catalogues round the rated travel up to a hundredth of a millimetre


class DiscRules(Rules):
    family: "DiscFamily"
    most_travel = 0.75
    static_is_tension = False
    knows_loaded_fit = True
    range_slack = RANGE_SLACK
    travel_advice = "Past 75 % of the cone height a disc rolls on its plates, and its life falls."

    @property
    def _cone(self) -> Any:
        return self.family.spring.free_height - self.family.spring.thickness

    @property
    def full_travel(self) -> Any:
        """Zero where the load does not press a cone towards flat."""
        loading = self.family.loading
        return self._cone / loading.lever * self.family.series * loading.flattens

    @property
    def nominal_travel(self) -> Any:
        """With contact flats too it is l0 - t, as in the catalogue."""
        return self.full_travel

    @property
    def height(self) -> Any:
        disc = self.drawn
        family = self.family
        return stack_length(disc.free_height, disc.real_thickness, family.parallel, family.series)

    @property
    def solid_height(self) -> Any:
        return self.pieces * self.drawn.real_thickness

    @property
    def span(self) -> Any:
        loading, solid = self.family.loading, self.solid_height
        return solid + (self.height - solid) / loading.lever * (-1 if loading.is_reversed else 1)

    def clearance(self, diameter: Any) -> Any:
        return guide_clearance(diameter)

    def is_sold_preset(self, deflection: float) -> bool:
        """Every disc of the standard is, known by its dimensions, up to its rated travel."""
        disc, material = self.drawn, self.family.inputs.material
        own = [getattr(disc, key) for key in _STANDARD_KEYS]
        return (
            material.is_standard_steel
            and not material.has_own("yield_strength")
            and deflection <= self.most_travel * self.full_travel * (1 + _LISTED_ROUNDING)
            and any(
                own == [getattr(size, key) for key in _STANDARD_KEYS] for size in sizes().values()
            )
        )

    def static(self, response: Response) -> Limit:
        """The limit was set for the formula's stress, so `solve` uses that too."""
        family, material = self.family, self.family.inputs.material
        if not family.loading.flattens:
            return super().static(response)
        furthest = np.maximum(self.full_travel, response.top) / family.series
        stress = -family.formula(furthest, False).stress["OM"]
        limit, words = strength(family.material, "yield_strength", "tensile_strength")
        if material.is_standard_steel and not material.has_own("yield_strength"):
            limit, words = STEEL_AT_OM, "usual limit for spring steel"
        note = f"The formula's stress at OM when pressed flat, against the {words}."
        return Limit(STATIC, stress, limit, note=note)

    def travel(self, response: Response) -> list[Limit]:
        return super().travel(response) if self.family.loading.flattens else []

    def further(self, response: Response) -> list[Limit]:
        in_series = (self.family.series > 1) | self.family.seating.in_progressive_stack
        if not (np.any(in_series) and self.family.loading.flattens):
            return []
        ratio = self._cone / self.family.spring.thickness
        advice = "Discs this steep deflect unevenly in series, and some may turn over."
        limit = np.where(in_series, STEEPEST_IN_SERIES, 1e3)
        return [Limit("cone_ratio_in_series", ratio, limit, advice=advice)]

    def advisory(self, response: Response) -> list[Limit]:
        if not self.family.loading.flattens:
            return []
        return self._least_preload(response) + relaxation_limits(self.family, response)

    def _least_preload(self, response: Response) -> list[Limit]:
        if response.preload is None and not response.service.cycles:
            return []
        fraction = (response.preload or 0.0) / self.full_travel
        advice = "Under 15 % of the cone height, cracks may start at point I."
        return [Limit("preload_share", fraction, LEAST_PRELOAD, least=True, advice=advice)]

    def whole_stack(self, height: Any) -> list[Limit]:
        advice = "So long a stack bows and rubs on its guide: divide it with flat washers."
        limit = LONGEST_STACK * self.outer_diameter
        return [Limit("stack_length_mm", height, limit, advice=advice)]

    @property
    def life_is_nominal(self) -> bool:
        return self.family.inputs.material.is_standard_steel and self.family.loading.flattens

    def life(self, response: Response) -> Life:
        if not self.life_is_nominal:
            return super().life(response)
        thickness, nominal = self.drawn.thickness, response.nominal
        cycles = [nominal.stress_cycle(point) for point in FATIGUE_POINTS]
        lives = np.array([fatigue.disc_life(*cycle, thickness) for cycle in cycles])
        return Life.of(
            lives.min(axis=0),
            response.service.cycles,
            self._life_note(lives) if lives.ndim == 1 else "",
            cycles=fatigue.DISC_CYCLES,
            fewest=fatigue.disc_fewest_cycles(thickness),
            upper=np.max([upper for upper, _ in cycles], axis=0),
            cap=fatigue.disc_stress_cap(thickness),
        )

    def _life_note(self, lives: Any) -> str:
        group = fatigue.disc_group(self.drawn.thickness)
        is_short = lives.min() < np.log10(fatigue.DIAGRAM_CYCLES[0]) and group < 3
        source = "the handbook's line" if is_short else "the maker's diagram"
        return (
            f"By {source} for steel discs of group {group}, with the formula's stress at point "
            f"{FATIGUE_POINTS[lives.argmin()]}." + " Stacks last less." * bool(self.pieces > 1)
        )
