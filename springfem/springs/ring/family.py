"""Ring (friction) springs, with either ring in steel or superelastic NiTi."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from analytic.arrays import Values
from analytic.ring import Hoop
from springfem.core.curves import Curve, FemCurve
from springfem.core.errors import InputError, require
from springfem.core.findings import (
    Finding,
    left_out,
    warning,
)
from springfem.inputs.materials import Material
from springfem.springs.answers import Answers
from springfem.springs.family import Envelope, Family, Forming, Supports, kilograms
from springfem.springs.ring.dimensions import Ring
from springfem.springs.ring.handbook import RingHandbook
from springfem.springs.ring.sketch import ring_views
from springfem.springs.views import View

if TYPE_CHECKING:
    from springfem.springs.model_setup import ModelSetup

TEMPLATE = """\
[spring]
type = "ring"
outer_diameter = 100
inner_diameter = 84
contact_diameter = 92      # of the tapers, midway along their overlap
ring_width = 20            # of a whole ring
taper_angle = 14.5         # from the axis
travel = 2.2               # of one taper, to block
elements = 4               # tapers in series

# [outer_material]         # the outer rings, where they differ from [material]
# model = "superelastic"
# youngs_modulus = 60000
# transformation_strain = 0.07
# loading_start = 520
# loading_end = 600
# unloading_start = 300
# unloading_end = 200

[load]
deflection = 8             # of the whole spring; or: force = 100000
friction = 0.12            # between the rings
unload = true              # as many points back to zero
"""


class RingFamily(Family):
    spring: Ring
    drawn: Ring
    table = Ring
    title = "Ring spring"
    template = TEMPLATE
    handbook_class = RingHandbook
    handbook: RingHandbook
    supports = Supports(("plates",), "block")
    forming = Forming("travel")
    own_keys = dict.fromkeys(["outer_material"])

    @property
    def series(self) -> int:
        return super().series * self.spring.elements

    @property
    def materials(self) -> dict[str, Material]:
        outer = self.inputs.outer_material
        warm = self.inputs.in_use(outer, self.seating.being_preset) if outer else self.material
        return {"inner": self.material, "outer": warm}

    @property
    def envelope(self) -> Envelope:
        ring, plain = self.drawn, super().envelope
        height = self.series * (ring.ring_width / 2 + ring.travel)
        solid, pieces = self.series * ring.ring_width / 2, plain.pieces * (ring.elements + 1)
        return plain._replace(height=height, solid_height=solid, span=height, pieces=pieces)

    @property
    def hoops(self) -> tuple[Hoop, Hoop]:
        ring, (inner, outer) = self.spring, self.spring.walls
        diameters = ring.inner_diameter + inner, ring.outer_diameter - outer
        first, second = (
            Hoop(wall * ring.ring_width, diameter, material.youngs_modulus)
            for wall, diameter, material in zip(
                (inner, outer), diameters, self.materials.values(), strict=True
            )
        )
        return first, second

    def solid_deflection(self) -> float:
        return self.spring.travel

    def _volumes(self) -> list[Values]:
        """Of the two half rings. The taper moves each one's centroid towards the other."""
        half = self.spring.ring_width / 2
        shift = np.pi * half**3 * self.spring.slope**2 / 12
        inner, outer = (np.pi * hoop.diameter * hoop.area / 2 for hoop in self.hoops)
        return [inner + shift, outer - shift]

    def volume(self) -> Values:
        return sum(self._volumes())

    def mass(self) -> Values | None:
        inner, outer = (material.density for material in self.materials.values())
        if inner is None or outer is None:
            return None
        volumes = self._volumes()
        return kilograms(self, inner * volumes[0] + outer * volumes[1])

    def check(self) -> None:
        super().check()
        if not self.inputs.mesh.symmetry:
            raise InputError(
                "mesh.symmetry = false does not apply to a ring spring, whose contact is solved in "
                "its axisymmetric section. Remove it."
            )
        require(
            self.spring.taper_angle + np.degrees(np.arctan(self.load.friction)) < 80,
            "load.friction {friction:g} on spring.taper_angle {angle:g} would never let the rings "
            "slide. Lower one of them.",
            friction=self.load.friction,
            angle=self.spring.taper_angle,
        )

    def figures(self, curve: Curve) -> dict[str, float]:
        ring = self.spring
        figures = {"free_length_mm": self.series * (ring.ring_width / 2 + ring.travel)}
        if "contact_pressure_MPa" in curve.curves:
            figures["contact_pressure_MPa"] = curve.curves["contact_pressure_MPa"][curve.reversal]
        if not any(material.model == "superelastic" for material in self.materials.values()):
            return figures
        if isinstance(curve, FemCurve):
            fraction = curve.curves["martensite"]
            # the steps over which it transforms all the way
            moving = np.diff(fraction) * (np.minimum(fraction[1:], fraction[:-1]) > 0)
            moving *= np.maximum(fraction[1:], fraction[:-1]) < 1
            forces, loading = curve.force[1:], np.diff(curve.deflection) > 0
            stages = forces[(moving > 0) & loading], forces[(moving < 0) & ~loading]
            upper, lower = (stage.mean() if len(stage) else None for stage in stages)
        else:
            upper, lower = self.handbook.plateau_forces()
        plateaus = {"plateau_force_N": upper, "unloading_plateau_force_N": lower}
        if upper and lower is not None:
            plateaus["plateau_damping"] = 1 - lower / upper
        return figures | {key: float(value) for key, value in plateaus.items() if value is not None}

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        from springfem.springs.ring.model import ring_setup

        return ring_setup(self.spring, list(self.materials.values()), level)

    def sketch(self) -> list[View]:
        return ring_views(self.drawn)

    def findings(self, answers: Answers) -> Iterator[Finding]:
        if not self.load.friction:
            yield warning(
                "no_friction",
                "load.friction is 0, but a ring spring works by friction: real ones are far "
                "stiffer than this. Greased rings have about 0.1.",
            )
            yield left_out("no_friction", "friction on the tapers, by which a ring spring works")
        yield from super().findings(answers)


FAMILY = RingFamily
