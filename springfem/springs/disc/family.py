"""Disc (Belleville) springs, single or stacked."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from analytic.disc import AlmenLaszlo, friction_factors, friction_share, stack_length
from analytic.disc_standard import deviations
from springfem.core.curves import Curve
from springfem.core.errors import InputError, require
from springfem.inputs.points import POINT_KEYS
from springfem.springs.disc.design_space import DESIGN_SPACE
from springfem.springs.disc.dimensions import DIMENSIONS, Disc
from springfem.springs.disc.loading import Loading
from springfem.springs.disc.rules import RANGE_SLACK, DiscRules
from springfem.springs.disc.sizes import size_named
from springfem.springs.disc.sketch import disc_views
from springfem.springs.family import ON_LINES, Family
from springfem.springs.formula import FormulaValues
from springfem.springs.rules import Range
from springfem.springs.views import View

if TYPE_CHECKING:
    from springfem.springs.model_setup import ModelSetup

# Where EN 16984 holds the formula to be good.
_DIAMETER_RATIOS, _SLENDERNESS, _CONE_RATIOS = (1.75, 2.5), (16, 40), (0.4, 1.3)
_NOTABLE_HEIGHT_ERROR = 0.01  # of the deflection: twice the default mesh tolerance
_SUSPECT_HEIGHT = 1.33  # thicknesses: under any plain standard disc, but usual for its cone

TEMPLATE = """\
[spring]
type = "disc"
outer_diameter = 40        # or a standard size in place of these four: size = "A40"
inner_diameter = 20.4
thickness = 2.25
free_height = 3.15         # overall: thickness plus cone height
# reduced_thickness = 2.1  # the real thickness of a disc with contact flats
# flat_width = 0.27        # with reduced_thickness, outer_diameter / 150 unless given
# edge_radius = 0.2

[load]
deflection = 0.675         # or: force = 6000
# support_diameters = [24, 38]  # loading rings inside the edges
# reversed = true          # pushes so that the cone grows
"""


class DiscFamily(Family[Disc]):
    table = Disc
    title = "Disc spring"
    formula_name = "Almen-Laszlo"
    template = TEMPLATE
    design_space = DESIGN_SPACE
    rules_class = DiscRules
    goes_flat = True
    solid_name = "flat"
    own_keys: ClassVar[dict[str, Any]] = dict.fromkeys(
        ("stack.face_factor", "stack.edge_factor", "load.support_diameters", "load.reversed")
    )

    @cached_property
    def loading(self) -> Loading:
        return Loading(self.drawn, self.load)

    @property
    def default_support(self) -> str:
        return "lines" if self.loading.needs_lines else "plates"

    @property
    def has_calculator(self) -> bool:  # type: ignore[override]
        return self.loading.flattens and self.loading.rings is None

    def solid_deflection(self) -> Any:
        """Where the load never makes it flat, this is only the scale of its stroke."""
        disc = self.spring
        cone = disc.free_height - disc.real_thickness
        travel = cone if self.loading.flattens else np.maximum(cone, disc.thickness)
        return travel / self.loading.lever

    def flat_deflection(self, top: float) -> float | None:
        return super().flat_deflection(top) if self.loading.flattens else None

    def volume(self) -> Any:
        disc = self.spring
        width = (disc.outer_diameter - disc.inner_diameter) / 2
        t, height = disc.real_thickness, disc.free_height
        radius, flat = 0.0 if disc.edge_radius is None else disc.edge_radius, disc.contact_flat
        length, core = np.hypot(width, height - t), t - 2 * radius
        for _ in range(20):  # the section that fills the envelope; see docs/disc.md
            run = length - 2 * radius - 2 * flat
            tilt = np.arcsin((height - 2 * radius) / np.hypot(run, core)) - np.arctan2(core, run)
            length = (width - 2 * radius - core * np.sin(tilt)) / np.cos(tilt) + 2 * radius
        area = length * t - (4 - np.pi) * radius**2 - flat * (flat + 2 * radius) * np.tan(tilt)
        return np.pi * (disc.outer_diameter - width) * area

    def check(self) -> None:
        self.loading.check(self.support, is_preset=self.inputs.preset is not None)
        super().check()
        if not self.inputs.mesh.symmetry and np.any(self.parallel > 1):
            raise InputError(
                "mesh.symmetry = false cannot solve nested discs (stack.parallel "
                f"{self.parallel}). Check one disc that way, and the set with symmetry."
            )

    def check_deflection(self, deflection: float) -> None:
        limit = self.longest_deflection() * self.series
        require(
            self.loading.flattens | (deflection <= limit * (1 + 1e-9)),
            lambda: (
                f"load.deflection {deflection:g} mm moves the edges by over {ON_LINES} times the "
                f"thickness and the cone height. Keep it under {limit:.6g} mm."
            ),
        )
        super().check_deflection(deflection)

    def _friction_factors(self) -> tuple[Any, Any]:
        stack, rubs = self.inputs.stack, self.load.friction > 0
        face, edge = friction_factors(self.spring.free_height / self.spring.thickness - 1)
        return (
            face * rubs if stack.face_factor is None else stack.face_factor,
            edge * rubs * self.rubbing_fraction if stack.edge_factor is None else stack.edge_factor,
        )

    def formula(self, deflection: Any, unloading: bool) -> FormulaValues:
        disc = self.spring
        handbook = AlmenLaszlo(
            disc.outer_diameter,
            disc.inner_diameter,
            disc.thickness,
            disc.free_height,
            self.material.youngs_modulus,
            self.material.poisson_ratio,
            disc.reduced_thickness,
        )
        share = friction_share(self.parallel, *self._friction_factors(), unloading)
        lever = self.loading.lever * (-1 if self.loading.is_reversed else 1)
        at_edges = lever * deflection
        return FormulaValues(share * lever * handbook.force(at_edges), handbook.stresses(at_edges))

    def figures(self, curve: Curve) -> dict[str, float]:
        if self.series == self.parallel == 1:
            return {}
        disc = self.spring
        length = stack_length(disc.free_height, disc.real_thickness, self.parallel, self.series)
        return {"free_length_mm": length}

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        from meshes.disc import Section, nested_set
        from springfem.springs.disc.model import edge_probes
        from springfem.springs.model_setup import ModelSetup

        disc, count = self.spring, self.parallel
        t, radius = disc.real_thickness, disc.edge_radius or 0.0
        section = Section(
            disc.outer_diameter, disc.inner_diameter, t, disc.free_height, disc.contact_flat, radius
        )
        rings = self.loading.rings
        rings = rings and (rings[0] * self.growth, rings[1] * self.growth)
        mesh = nested_set(section, count, level, rings, self.loading.is_reversed)
        lines = (
            ("inner_edge", "outer_edge")
            if self.loading.is_reversed
            else ("outer_edge", "inner_edge")
        )
        return ModelSetup(
            mesh,
            sectors=0,
            clearance=t / 2,
            lines=lines if self.support == "lines" else None,
            interfaces=[(f"upper_{k}", f"lower_{k + 1}") for k in range(count - 1)],
            springs=count,
            probes=edge_probes(mesh, count),
        )

    def sketch(self) -> list[View]:
        return disc_views(self.loading)

    def ranges(self) -> list[Range]:
        """Each ratio that bounds the formula: its words, value, and lowest and highest value."""
        disc = self.spring
        outer, t = disc.outer_diameter, disc.thickness
        return [
            ("outer over inner diameter", outer / disc.inner_diameter, *_DIAMETER_RATIOS),
            ("outer diameter over thickness", outer / t, *_SLENDERNESS),
            ("cone height over thickness", disc.free_height / t - 1, *_CONE_RATIOS),
        ]

    def standard_tolerances(self) -> dict[str, tuple[float, float]]:
        disc = self.drawn
        return deviations(disc.outer_diameter, disc.inner_diameter, disc.thickness)

    def warnings(self, deflection: float) -> list[str]:
        cone = self.spring.free_height - self.spring.thickness
        outside = [
            f"{name} is {value:.3g}, not {low:g} to {high:g}"
            for name, value, low, high in self.ranges()
            if not low * (1 - RANGE_SLACK) <= value <= high * (1 + RANGE_SLACK)
        ]
        warnings = [f"The formula is outside its range: {'; '.join(outside)}."] if outside else []
        warnings += self._slips() + self.nested_height_warnings()
        if self.support == "plates" and deflection > 0.75 * cone * (1 + RANGE_SLACK):
            warnings.append(
                f"The formula is outside its range past 75 % of the cone height ({0.75 * cone:.4g} "
                "mm a disc): a real disc starts to roll on its plates, and stiffens."
            )
        return warnings

    def nested_height_warnings(self) -> list[str]:
        """A stated height counts from the handbook's free length, which a nested set exceeds."""
        stated = [
            self.inputs.value(f"{table}.{deflection}")
            for table, (deflection, height, _) in POINT_KEYS.items()
            if self.stated.value(f"{table}.{height}") is not None
        ]
        if self.parallel == 1 or not any(stated):
            return []
        t = self.drawn.real_thickness
        each = (self.sketch()[0].nesting_pitch or t) - t
        taller = self.series * (self.parallel - 1) * each
        fraction = taller / min(filter(None, stated))
        if fraction < _NOTABLE_HEIGHT_ERROR:
            return []
        return [
            f"Nested discs rest on their sloping faces, so the stack stands {taller:.3g} mm higher "
            "than the handbook's free length, from which your heights count. At those heights it "
            f"is deflected up to {100 * fraction:.1f} % further than shown, and its force is "
            "higher. Measure the free length, and give the working points as deflections."
        ]

    def _slips(self) -> list[str]:
        disc: Any = self.drawn
        standard = size_named(disc.size).dimensions if disc.size else {}
        own = [key for key in DIMENSIONS if standard and getattr(disc, key) != standard[key]]
        if own:
            return [f"This is no standard {disc.size}: it has your own {', '.join(own)}."]
        plain = not (disc.size or disc.reduced_thickness or disc.is_flat)
        if plain and disc.free_height / disc.thickness < _SUSPECT_HEIGHT:
            return [
                f"spring.free_height is the overall height: if {disc.free_height:g} mm is the cone "
                f"height, give {disc.free_height + disc.thickness:g} mm."
            ]
        return []

    def formula_warnings(self) -> list[str]:
        stack = self.inputs.stack
        is_niti = self.material.model == "superelastic"
        warnings = ["The formula leaves out superelasticity."] * is_niti
        if self.load.friction and None in (stack.face_factor, stack.edge_factor):
            face, edge = self._friction_factors()
            spread = self.rubbing_fraction != 1 and stack.edge_factor is None
            warnings.append(
                f"The formula's friction is assumed: wM {face:.3g} and wR {edge:.3g} are handbook "
                f"values{' (wR for the ends of the stack alone)' * spread} that do not follow "
                "load.friction. Set stack.face_factor and stack.edge_factor to change them."
            )
        if stack.edge_factor and self.rubbing_fraction != 1:
            warnings.append(
                f"stack.edge_factor {stack.edge_factor:g} is applied to every set, but only the "
                "two ends of a stack rub on plates. If it is the wR of a single set, divide it by "
                "the number of sets in series."
            )
        return warnings

    def basis_notes(self, solved: bool) -> list[str]:
        return self.loading.notes() + super().basis_notes(solved)

    def stacking_notes(self) -> list[str]:
        if self.series == 1:
            return []
        rubbing = ", which has its part of the two ends' friction" * (self.load.friction > 0)
        return [
            f"Equal sets in series are added up from one set{rubbing}. All are taken to deflect "
            "alike."
        ]


FAMILY = DiscFamily
