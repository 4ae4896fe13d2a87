"""The clutch diaphragm: clamp load at the plate, or release load at the bearing."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from analytic import diaphragm as paper
from analytic.arrays import as_input
from springfem.core.curves import Curve, FemCurve
from springfem.core.errors import require
from springfem.core.findings import (
    Finding,
    warning,
)
from springfem.inputs.load import CLUTCH_KEYS
from springfem.springs.answers import Answers
from springfem.springs.diaphragm import landmarks
from springfem.springs.diaphragm.dimensions import Diaphragm
from springfem.springs.diaphragm.duty import BenchTest, Clutch
from springfem.springs.diaphragm.handbook import DiaphragmHandbook
from springfem.springs.diaphragm.sketch import diaphragm_views
from springfem.springs.family import Envelope, Family, Forming, Supports
from springfem.springs.views import View

if TYPE_CHECKING:
    from springfem.springs.model_setup import ModelSetup

TEMPLATE = """\
[spring]
type = "diaphragm"         # every size is in plan, on the mid-surface
outer_diameter = 395
inner_diameter = 313       # of the unbroken ring
thickness = 5.21
cone_angle = 12.5
outer_support_diameter = 392
inner_support_diameter = 336
bearing_diameter = 120
fingers = 24               # 0 for the bare ring
tip_diameter = 100
slot_width = 4
window_width = 16
window_length = 30
# release = "push"         # pivots on the inner support; the default is "pull"

[load]
deflection = 9.3           # from the free shape; or: force = 30000
# at = "bearing"           # the release curve; the default is "plate", the clamp curve
# installed_deflection = 6 # at the plate, with new linings; flat unless given
# wear = 1.5               # for the clamp load left after it
# release_travel = 12      # at the bearing, for the lift, the release force and the life
# gauges = [383, 325]      # diameters, for hoop strain and stress on both faces
"""


class DiaphragmFamily(Family):
    spring: Diaphragm
    drawn: Diaphragm
    table = Diaphragm
    title = "Clutch diaphragm"
    template = TEMPLATE
    handbook_class = DiaphragmHandbook
    supports = Supports(("lines",), "flat")
    forming = Forming("cone_angle", {"load.at": "plate"})
    own_keys = dict.fromkeys(f"load.{key}" for key in CLUTCH_KEYS) | {
        "load.at": "plate",
        "clutch": None,
    }

    @cached_property
    def duty(self) -> BenchTest:
        load = self.load
        keys = load.installed_deflection, load.wear, load.release_travel, self.inputs.clutch
        return BenchTest(self) if all(key is None for key in keys) else Clutch(self)

    @property
    def at_bearing(self) -> bool:
        return self.load.at == "bearing"

    @property
    def ring(self) -> paper.Ring:
        spring, material = self.spring, self.material
        sizes = spring.outer_diameter, spring.inner_diameter, spring.thickness, spring.cone_angle
        return paper.Ring(*sizes, material.youngs_modulus, material.poisson_ratio)

    def ratio(self, at_bearing: bool) -> float:
        """The ring's deflection over the plate's travel or, with rigid fingers, the bearing's."""
        spring = self.spring
        outer, inner = spring.outer_support_diameter, spring.inner_support_diameter
        if not at_bearing:
            return as_input(paper.lever_ratio(self.ring, outer, inner))
        pivot = inner if spring.release == "push" else outer
        return as_input(paper.lever_ratio(self.ring, pivot, spring.finger_sizes[0]))

    @property
    def flat_travel(self) -> float:
        """Of the plate, for the whole stack."""
        return as_input(paper.height(self.ring) / self.ratio(False) * self.series)

    def plate_travel(self, deflection: float) -> float:
        """At this deflection of the case's own curve, with rigid fingers."""
        return deflection * self.ratio(self.at_bearing) / self.ratio(False)

    def solid_deflection(self) -> float:
        return as_input(paper.height(self.ring) / self.ratio(self.at_bearing))

    def volume(self) -> float:
        spring = self.spring
        return spring.plan_area() * spring.thickness / np.cos(np.radians(spring.cone_angle))

    @property
    def envelope(self) -> Envelope:
        """From the rim to the finger tips."""
        spring, angle = self.drawn, np.radians(self.drawn.cone_angle)
        bore = np.where(spring.fingers > 0, spring.finger_sizes[1], spring.inner_diameter)
        rise = (spring.outer_diameter - bore) / 2 * np.tan(angle)
        nested = (self.parallel - 1) / np.cos(angle)
        height = self.series * (rise + spring.thickness * (np.cos(angle) + nested))
        return super().envelope._replace(height=height, bore=bore)

    def check(self) -> None:
        require(
            (self.spring.fingers > 0) | (not self.at_bearing),
            'load.at = "bearing" needs fingers to push on, and spring.fingers is 0. Give the '
            'fingers, or set load.at = "plate".',
        )
        super().check()
        self.duty.check()
        self._check_gauges()

    def _check_gauges(self) -> None:
        cold = self.drawn
        on_finger = (cold.fingers > 0) & (self.load.gauge_line != "window")
        least = np.where(on_finger, cold.finger_sizes[1], cold.inner_diameter)
        if gauges := self.load.gauges:
            require(
                (min(gauges) >= least) & (max(gauges) <= cold.outer_diameter),
                "load.gauges {gauges} has a diameter off the spring, whose {part} runs from "
                "{least_mm!n:g} to {outer_mm:g}. Give diameters in that range.",
                gauges=str(list(gauges)),
                part="finger" if np.all(on_finger) else "ring",
                least_mm=least,
                outer_mm=cold.outer_diameter,
            )

    def figures(self, curve: Curve) -> dict[str, float]:
        if isinstance(curve, FemCurve):
            return landmarks.fem_points(self, curve)
        return landmarks.formula_points(self) | self.duty.formula_figures(curve.deflection.max())

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        from springfem.springs.diaphragm.model import diaphragm_setup

        return diaphragm_setup(self.spring, self.load, level, layers)

    def sketch(self) -> list[View]:
        return diaphragm_views(self.drawn)

    def findings(self, answers: Answers) -> Iterator[Finding]:
        yield from self.duty.findings(answers)
        if answers.fem:
            yield from self._about_the_model(answers.fem)
        yield from super().findings(answers)

    def _about_the_model(self, curve: FemCurve) -> Iterator[Finding]:
        spring, load = self.spring, self.load
        if not landmarks.resolves_points(self, curve):
            yield warning(
                "too_few_points",
                "There are too few points to place the peak, flat and valley. Raise load.points.",
            )
        if spring.fingers and (self.at_bearing or load.release_travel) and not load.bearing_contact:
            yield landmarks.bearing_warning(curve)
        is_near_root = spring.inner_support_diameter - spring.inner_diameter < spring.thickness
        if spring.fingers and is_near_root:
            yield warning(
                "support_at_root",
                "The inner support is within half a thickness of the window's root, so the stress "
                "there holds some of the support's own pressure and depends more on the mesh.",
            )
        supports = np.array([spring.outer_support_diameter, spring.inner_support_diameter])
        if any(np.abs(supports - at).min() < spring.thickness for at in load.gauges or ()):
            yield warning(
                "gauge_at_support",
                "A gauge is within half a thickness of a support. On that face its stress depends "
                "on the mesh; its strain holds.",
            )


FAMILY = DiaphragmFamily
