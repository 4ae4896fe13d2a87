"""Almen and Laszlo's formula, and the rules of EN 16984 and the makers' handbooks."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from analytic import fatigue
from analytic.arrays import Floats, Values
from analytic.disc import AlmenLaszlo, friction_factors, friction_share
from springfem.core.findings import (
    Finding,
    formula_warning,
)
from springfem.springs.answers import Answers
from springfem.springs.disc.design_space import DESIGN_SPACE
from springfem.springs.disc.relaxation import relaxation_limits
from springfem.springs.disc.sizes import sizes
from springfem.springs.family import Family
from springfem.springs.formula import FormulaValues, formula_values
from springfem.springs.handbook import (
    Handbook,
    Range,
    RatedTravel,
    Standard,
    caveat,
    is_past,
    omissions,
    outside_ranges,
)
from springfem.springs.limits import STATIC, Life, Limit
from springfem.springs.response import Response
from springfem.springs.strength import strength

if TYPE_CHECKING:
    from springfem.springs.disc.family import DiscFamily

# Where EN 16984 holds the formula to be good.
_DIAMETER_RATIOS, _SLENDERNESS, _CONE_RATIOS = (1.75, 2.5), (16, 40), (0.4, 1.3)
RANGE_SLACK = 0.05  # the standard's own sizes miss the formula's range by this much
RATED = 0.75  # of the cone height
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


class DiscHandbook(Handbook):
    family: "DiscFamily"
    name = "Almen-Laszlo"
    design_space = DESIGN_SPACE
    rated_travel = RatedTravel(
        RATED, "Past 75 % of the cone height a disc rolls on its plates, and its life falls."
    )

    def _friction_factors(self) -> tuple[Values, Values]:
        family, stack = self.family, self.family.inputs.stack
        face, edge = friction_factors(family.spring.free_height / family.spring.thickness - 1)
        rubs, ends = family.load.friction > 0, family.seating.rubbing_fraction(family.series)
        return (
            face * rubs if stack.face_factor is None else stack.face_factor,
            edge * rubs * ends if stack.edge_factor is None else stack.edge_factor,
        )

    def formula(self, deflection: Values, unloading: bool) -> FormulaValues:
        family, disc = self.family, self.family.spring
        cone = AlmenLaszlo(
            disc.outer_diameter,
            disc.inner_diameter,
            disc.thickness,
            disc.free_height,
            family.material.youngs_modulus,
            family.material.poisson_ratio,
            disc.reduced_thickness,
        )
        share = friction_share(family.parallel, *self._friction_factors(), unloading)
        lever = family.loading.lever * (-1 if family.loading.is_reversed else 1)
        at_edges = lever * deflection
        return FormulaValues(share * lever * cone.force(at_edges), cone.stresses(at_edges))

    def ranges(self) -> list[Range]:
        disc = self.family.spring
        outer, t = disc.outer_diameter, disc.thickness
        ratios = [
            ("outer over inner diameter", outer / disc.inner_diameter, *_DIAMETER_RATIOS),
            ("outer diameter over thickness", outer / t, *_SLENDERNESS),
            ("cone height over thickness", disc.free_height / t - 1, *_CONE_RATIOS),
        ]
        return [Range(*ratio, RANGE_SLACK) for ratio in ratios]

    @property
    def _is_catalogue_steel(self) -> bool:
        material = self.family.inputs.material
        return material.is_standard_steel and not material.has_own("yield_strength")

    @cached_property
    def standard(self) -> Standard:
        """Every disc of the standard is preset, known by its dimensions, up to its rated travel."""
        family, loading = self.family, self.family.loading
        own = [getattr(family.drawn, key) for key in _STANDARD_KEYS]
        listed = ([getattr(size, key) for key in _STANDARD_KEYS] for size in sizes().values())
        is_listed = not any(map(np.ndim, own)) and own in listed and self._is_catalogue_steel
        rated = RATED * family.envelope.travel * (1 + _LISTED_ROUNDING)
        return Standard(
            LONGEST_STACK * family.drawn.outer_diameter,
            preset_to=rated if is_listed else None,
            is_plain=loading.flattens and loading.rings is None,
        )

    def static(self, response: Response) -> Limit:
        """The limit was set for the formula's stress, so `solve` uses that too."""
        family = self.family
        if not family.loading.flattens:
            return replace(super().static(response), of_tension=False)
        furthest = np.maximum(family.envelope.travel, response.top)
        stress = -formula_values(family, furthest).stress["OM"]
        limit, words = strength(family.material, "yield_strength", "tensile_strength")
        if self._is_catalogue_steel:
            limit, words = STEEL_AT_OM, "usual limit for spring steel"
        note = f"The formula's stress at OM when pressed flat, against the {words}."
        return Limit(STATIC, stress, limit, note=note, is_nominal=True)

    def limits(self, response: Response) -> list[Limit]:
        family, disc = self.family, self.family.spring
        if not family.loading.flattens:
            return []
        limits = steepness_in_series(family, (disc.free_height - disc.thickness) / disc.thickness)
        if response.deflection.ndim > 1:  # a search has no use for advice
            return limits
        return limits + self._least_preload(response) + relaxation_limits(family, response)

    def _least_preload(self, response: Response) -> list[Limit]:
        if response.preload is None and not response.service.cycles:
            return []
        fraction = (response.preload or 0.0) / self.family.envelope.travel
        advice = "Under 15 % of the cone height, cracks may start at point I."
        name = "preload_share"
        return [Limit(name, fraction, LEAST_PRELOAD, least=True, advice=advice, is_advisory=True)]

    def life(self, response: Response) -> Life:
        family = self.family
        if not (family.inputs.material.is_standard_steel and family.loading.flattens):
            return super().life(response)
        thickness, nominal = family.drawn.thickness, response.nominal
        cycles = [nominal.stress_cycle(point) for point in FATIGUE_POINTS]
        lives = np.array([fatigue.disc_life(*cycle, thickness) for cycle in cycles])
        return Life.of(
            lives.min(axis=0),
            response.service.cycles,
            self._life_note(lives) if lives.ndim == 1 else "",
            cycles=fatigue.DISC_CYCLES,
            fewest=fatigue.disc_fewest_cycles(thickness),
            upper=np.array(cycles)[:, 0].max(axis=0),
            cap=fatigue.disc_stress_cap(thickness),
            is_nominal=True,
        )

    def _life_note(self, lives: Floats) -> str:
        group = fatigue.disc_group(self.family.drawn.thickness)
        is_short = lives.min() < np.log10(fatigue.DIAGRAM_CYCLES[0]) and group < 3
        source = "the handbook's line" if is_short else "the maker's diagram"
        stacks = " Stacks last less." if self.family.envelope.pieces > 1 else ""
        return (
            f"By {source} for steel discs of group {group}, with the formula's stress at point "
            f"{FATIGUE_POINTS[lives.argmin()]}.{stacks}"
        )

    def findings(self, answers: Answers) -> Iterator[Finding]:
        family, stack = self.family, self.family.inputs.stack
        yield from outside_ranges(self.ranges())
        if family.support == "plates" and is_past(answers, RATED * (1 + RANGE_SLACK)):
            yield formula_warning(
                "past_rated_travel",
                "The formula is outside its range past 75 % of the cone height ({rated_mm:.4g} a "
                "disc): a real disc starts to roll on its plates, and stiffens.",
                rated_mm=RATED * family.envelope.travel / family.series,
            )
        yield from omissions(answers, has_friction=True)
        at_ends = family.seating.rubbing_fraction(family.series) != 1
        if family.load.friction and None in (stack.face_factor, stack.edge_factor):
            face, edge = self._friction_factors()
            is_spread = at_ends and stack.edge_factor is None
            yield caveat(
                answers,
                "friction_assumed",
                "The formula's friction is assumed: wM {face:.3g} and wR {edge:.3g} are handbook "
                "values{spread} that do not follow load.friction. Set stack.face_factor and "
                "stack.edge_factor to change them.",
                face=face,
                edge=edge,
                spread=" (wR for the ends of the stack alone)" if is_spread else "",
            )
        if stack.edge_factor and at_ends:
            yield caveat(
                answers,
                "edge_factor_on_every_set",
                "stack.edge_factor<| of> {edge:g} is applied to every set, but only the two ends "
                "of a stack rub on plates. If it is the wR of a single set, divide it by the "
                "number of sets in series.",
                edge=stack.edge_factor,
            )


def steepness_in_series(family: Family, cone_ratio: Values, note: str = "") -> list[Limit]:
    in_series = (family.series > 1) | family.seating.in_progressive_stack
    if not np.any(in_series):
        return []
    limit = np.where(in_series, STEEPEST_IN_SERIES, 1e3)
    advice = "Discs this steep deflect unevenly in series, and some may turn over."
    return [Limit("cone_ratio_in_series", cone_ratio, limit, note=note, advice=advice)]
