"""The CloverDome: a lobed ribbon on a cone, or a drawn outline on it."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from analytic import clover as brochure
from springfem.core.curves import Curve, FemCurve
from springfem.core.errors import InputError
from springfem.springs.clover.design_space import DESIGN_SPACE
from springfem.springs.clover.dimensions import DEFAULT_WIDTH, Clover
from springfem.springs.clover.rules import CloverRules
from springfem.springs.clover.sketch import clover_views
from springfem.springs.drawn import drawn_outline, outline_warnings
from springfem.springs.family import ROLLED_SOLID_FROM, Family
from springfem.springs.formula import FormulaValues
from springfem.springs.rules import Range
from springfem.springs.views import View

if TYPE_CHECKING:
    from meshes.outline import Outline
    from springfem.springs.model_setup import ModelSetup

_ROUNDING = 0.01  # the brochure's own 75 % points are rounded up by this much
_STEEL_MODULI = (185_000, 215_000)

TEMPLATE = """\
[spring]
type = "clover"
outer_diameter = "0.896 in"
inner_diameter = "0.320 in"
thickness = "0.025 in"
# cone_height = "0.070 in" # rise of the mid-surface; by the brochure's rule unless given
# lobes = 3
# ribbon_width = 3.3       # 0.45 (outer - inner) / 2 unless given: a calibrated guess
# outline = "part.dxf"     # the real edges, in place of the ribbon

[load]
deflection = "0.052 in"    # or: force = 300
"""


class CloverFamily(Family[Clover]):
    table = Clover
    title = "CloverDome"
    formula_name = "brochure"
    template = TEMPLATE
    design_space = DESIGN_SPACE
    rules_class = CloverRules
    goes_flat = True
    solid_from = ROLLED_SOLID_FROM
    supports = ("plates",)
    formed_key = "cone_height"
    solid_name = "99 % of flat, where the plates close on the sheet"

    @cached_property
    def _outline(self) -> "Outline":
        """At 20 °C. Read when first needed, so that a stored result opens without the drawing."""
        return drawn_outline(self.drawn)

    @property
    def _slope(self) -> Any:
        """The cone's area over that of its plan."""
        return np.hypot(1, self.spring.rise / self.spring.radial_width)

    @property
    def has_default_ribbon(self) -> bool:
        clover = self.spring
        is_default = np.isclose(clover.ribbon.width, DEFAULT_WIDTH * clover.radial_width)
        return bool(is_default) and not clover.outline

    def solid_deflection(self) -> Any:
        return self.spring.rise - self.spring.thickness * (1 - 1 / self._slope)

    def longest_deflection(self) -> Any:
        """Closer to flat the force runs away, and no mesh settles it."""
        return 0.99 * self.solid_deflection()

    def volume(self) -> Any:
        clover = self.spring
        plan = self._outline.area * self.growth**2 if clover.outline else clover.ribbon.area()
        return plan * self._slope * clover.thickness

    def formula(self, deflection: Any, unloading: bool) -> FormulaValues:
        load, rate = self.load, brochure.rate(self.spring.thickness, self.spring.outer_diameter)
        if load.deflection is None:
            greatest = load.force / self.parallel
        else:
            greatest = rate * load.deflection / self.series
        upper, lower = brochure.hysteresis_band(rate * deflection, greatest)
        return FormulaValues(
            rate * deflection, {}, {"loading_force_N": upper, "unloading_force_N": lower}
        )

    def figures(self, curve: Curve) -> dict[str, float]:
        """The coefficient of compliance, from the secant to 75 % of the cone height."""
        clover, up = self.spring, slice(curve.reversal + 1)
        rated = brochure.RATED_TRAVEL * clover.rise * self.series
        at = min(rated, curve.deflection.max())
        if at < rated * (1 - 2 * _ROUNDING) or (at < curve.deflection.max() and curve.reversal < 5):
            return {}
        force = np.interp(at, curve.deflection[up], curve.force[up])
        rate = force / at * self.series / self.parallel
        value = brochure.compliance(clover.thickness, rate, clover.outer_diameter)
        return {"coefficient_of_compliance": float(value)}

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        from meshes.clover import ribbon_plan
        from meshes.cone import Cone, on_cone
        from meshes.outline_plan import outline_plan
        from meshes.plan import Plan
        from springfem.springs.model_setup import ModelSetup

        clover = self.spring
        if clover.outline:
            drawn, sectors = outline_plan(self._outline, level), self._outline.sectors
            plan = Plan(drawn.points * self.growth, drawn.quads)
        else:
            plan, sectors = ribbon_plan(clover.ribbon, level), 2 * clover.lobes
        cone = Cone(clover.outer_diameter, clover.inner_diameter, clover.rise, clover.thickness)
        return ModelSetup(on_cone(plan, cone, sectors, layers), sectors, clearance=clover.thickness)

    def sketch(self) -> list[View]:
        try:
            edges = [self._outline.outer, self._outline.inner] if self.drawn.outline else None
        except InputError:  # a stored result, without its drawing
            return super().sketch()
        return clover_views(self.drawn, edges)

    def ranges(self) -> list[Range]:
        return [
            (
                "thickness over the advised",
                self.drawn.thickness / brochure.ADVISED_THICKNESS,
                0.0,
                1.0,
            )
        ]

    def warnings(self, deflection: float) -> list[str]:
        clover, warnings = self.spring, []
        rated = brochure.RATED_TRAVEL * clover.rise
        if deflection > rated * (1 + 2 * _ROUNDING):
            warnings.append(
                f"The deflection is past 75 % of the cone height ({rated:.4g} mm a spring), which "
                "is as far as the maker rates the part and says that it recovers."
            )
        thickness = clover.thickness / self.growth * (1 - 1e-9)
        if thickness > brochure.ADVISED_THICKNESS:
            stock = thickness > brochure.AVAILABLE_THICKNESS
            warnings.append(
                f"spring.thickness {thickness:.4g} mm is over the 0.050 in (1.27 mm) that the "
                "maker advises"
                + ", and over the 0.060 in up to which its strip is made" * stock
                + "."
            )
        if clover.outline:
            warnings += outline_warnings(clover, self._outline, replaces=("lobes", "ribbon_width"))
        return warnings

    def basis_notes(self, solved: bool) -> list[str]:
        low, high = brochure.COMPLIANCE_RANGE
        return [
            f"The formula is a straight line from the brochure's mean coefficient of compliance, "
            f"{brochure.MEAN_COMPLIANCE:g} (its parts have {low:g} to {high:g}). It knows neither "
            "the cutouts nor the inner diameter, and gives no stress.",
            *super().basis_notes(solved),
        ]

    def formula_warnings(self) -> list[str]:
        warnings = []
        if not _STEEL_MODULI[0] <= self.material.youngs_modulus <= _STEEL_MODULI[1]:
            warnings.append("The formula is for steel: it does not follow material.youngs_modulus.")
        return warnings + super().formula_warnings()

    def fem_warnings(self, curve: FemCurve) -> list[str]:
        width, warnings = self.spring.ribbon.width, super().fem_warnings(curve)
        if self.has_default_ribbon:
            warnings.append(
                f"The ribbon width, {width:.4g} mm, is the default and not a dimension of the real "
                "part. It is calibrated on the brochure's four parts, and even for those gives "
                "0.80 to 1.26 times the listed force; the stress is less certain still. Give "
                "spring.ribbon_width, or the real edges as spring.outline."
            )
        return warnings


FAMILY = CloverFamily
