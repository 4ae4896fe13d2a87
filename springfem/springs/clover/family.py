"""The CloverDome: a lobed ribbon on a cone, or a drawn outline on it."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from analytic import clover as brochure
from springfem.core.curves import Curve
from springfem.core.errors import InputError
from springfem.core.findings import (
    Finding,
    unchecked,
    warning,
)
from springfem.springs.answers import Answers
from springfem.springs.clover.dimensions import DEFAULT_WIDTH, Clover
from springfem.springs.clover.handbook import ROUNDING, CloverHandbook
from springfem.springs.clover.sketch import clover_views
from springfem.springs.drawn import drawn_outline, outline_findings
from springfem.springs.family import (
    ROLLED_SOLID_FROM,
    Envelope,
    Family,
    Forming,
    Supports,
)
from springfem.springs.views import View

if TYPE_CHECKING:
    from meshes.outline import Outline
    from springfem.springs.model_setup import ModelSetup

_DEFAULT_RIBBON = (
    "The ribbon width, {width_mm:.4g}, is the default and not a dimension of the real part. It is "
    "calibrated on the brochure's four parts, and even for those gives 0.80 to 1.26 times the "
    "listed force; the stress is less certain still. Give spring.ribbon_width, or the real edges "
    "as spring.outline."
)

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


class CloverFamily(Family):
    spring: Clover
    drawn: Clover
    table = Clover
    title = "CloverDome"
    template = TEMPLATE
    handbook_class = CloverHandbook
    supports = Supports(("plates",), "99 % of flat", ROLLED_SOLID_FROM)
    forming = Forming("cone_height")

    @cached_property
    def _outline(self) -> "Outline":
        """At 20 °C. Read when first needed, so that a stored result opens without the drawing."""
        return drawn_outline(self.drawn)

    @property
    def _slope(self) -> float:
        """The cone's area over that of its plan."""
        return np.hypot(1, self.spring.rise / self.spring.radial_width)

    @property
    def envelope(self) -> Envelope:
        return super().envelope._replace(rated_travel_base=self.spring.rise * self.series)

    def solid_deflection(self) -> float:
        return self.spring.rise - self.spring.thickness * (1 - 1 / self._slope)

    def longest_deflection(self) -> float:
        """Closer to flat the plates close on the sheet: the force runs away, on any mesh."""
        return 0.99 * self.solid_deflection()

    def volume(self) -> float:
        clover = self.spring
        plan = (
            self._outline.area * self.inputs.growth**2 if clover.outline else clover.ribbon.area()
        )
        return plan * self._slope * clover.thickness

    def figures(self, curve: Curve) -> dict[str, float]:
        """The coefficient of compliance, from the secant to 75 % of the cone height."""
        clover, up = self.spring, slice(curve.reversal + 1)
        rated = brochure.RATED_TRAVEL * clover.rise * self.series
        at = min(rated, curve.deflection.max())
        if at < rated * (1 - 2 * ROUNDING) or (at < curve.deflection.max() and curve.reversal < 5):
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
            plan = Plan(drawn.points * self.inputs.growth, drawn.quads)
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

    def findings(self, answers: Answers) -> Iterator[Finding]:
        clover, width = self.spring, self.spring.ribbon.width
        if clover.outline:
            yield from outline_findings(clover, self._outline, replaces=("lobes", "ribbon_width"))
        elif np.isclose(width, DEFAULT_WIDTH * clover.radial_width):
            phrase = "the real cutouts, for which a calibrated ribbon stands in"
            yield unchecked("default_ribbon", phrase)
            if answers.fem:
                yield warning("default_ribbon", _DEFAULT_RIBBON, width_mm=width)
        yield from super().findings(answers)


FAMILY = CloverFamily
