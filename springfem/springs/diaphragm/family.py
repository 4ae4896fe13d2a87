"""The clutch diaphragm: clamp load at the plate, or release load at the bearing."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from analytic import diaphragm as paper
from springfem.core.curves import SERVICE_PEAK, Curve, FemCurve, Stroke
from springfem.core.errors import require
from springfem.inputs.load import CLUTCH_KEYS
from springfem.springs.diaphragm import clutch, landmarks
from springfem.springs.diaphragm.design_space import DESIGN_SPACE
from springfem.springs.diaphragm.dimensions import Diaphragm
from springfem.springs.diaphragm.rules import DiaphragmRules
from springfem.springs.diaphragm.sketch import diaphragm_views
from springfem.springs.family import Family
from springfem.springs.formula import FormulaValues
from springfem.springs.rules import Range
from springfem.springs.views import View

if TYPE_CHECKING:
    from springfem.springs.model_setup import ModelSetup

_FURTHEST = 3  # times the travel to flat: the limit for a released clutch
_LEAST_LOADED = 0.01  # of its travel: an engaged spring with less is slack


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


class DiaphragmFamily(Family[Diaphragm]):
    table = Diaphragm
    title = "Clutch diaphragm"
    formula_name = "Almen-Laszlo"
    template = TEMPLATE
    design_space = DESIGN_SPACE
    rules_class = DiaphragmRules
    supports = ("lines",)
    solid_name = "flat"
    formed_key = "cone_angle"
    preset_load: ClassVar[dict[str, Any]] = {"load.at": "plate"}
    own_keys: ClassVar[dict[str, Any]] = dict.fromkeys(f"load.{key}" for key in CLUTCH_KEYS) | {
        "load.at": "plate"
    }

    @property
    def at_bearing(self) -> bool:
        return self.load.at == "bearing"

    @property
    def has_own_stroke(self) -> bool:
        """A clutch's runs from engaged to released."""
        keys = self.load.installed_deflection, self.load.wear, self.load.release_travel
        return any(key is not None for key in keys)

    @property
    def ring(self) -> paper.Ring:
        spring, material = self.spring, self.material
        sizes = spring.outer_diameter, spring.inner_diameter, spring.thickness, spring.cone_angle
        return paper.Ring(*sizes, material.youngs_modulus, material.poisson_ratio)

    def ratio(self, at_bearing: bool) -> Any:
        """The ring's deflection over the plate's travel or, with rigid fingers, the bearing's."""
        spring = self.spring
        outer, inner = spring.outer_support_diameter, spring.inner_support_diameter
        if not at_bearing:
            return paper.lever_ratio(self.ring, outer, inner)
        pivot = inner if spring.release == "push" else outer
        return paper.lever_ratio(self.ring, pivot, spring.finger_sizes[0])

    @property
    def flat_travel(self) -> Any:
        """Of the plate, for the whole stack."""
        return paper.height(self.ring) / self.ratio(False) * self.series

    @property
    def engaged_by_preload(self) -> Any:
        """Whether `service.preload_deflection` stands in for `load.installed_deflection`."""
        load = self.load
        if load.installed_deflection is not None or not self.has_own_stroke:
            return False
        slack = np.maximum(_LEAST_LOADED * self.flat_travel, (load.wear or 0) / (1 - _LEAST_LOADED))
        return self._preload >= slack

    @property
    def _preload(self) -> Any:
        return self.plate_travel(self.inputs.value("service.preload_deflection") or 0.0)

    @property
    def installed(self) -> Any:
        """The plate's travel in the new, engaged clutch."""
        if self.load.installed_deflection is not None:
            return self.load.installed_deflection
        return np.where(self.engaged_by_preload, self._preload, self.flat_travel)[()]

    def plate_travel(self, deflection: Any) -> Any:
        """At this deflection of the case's own curve, with rigid fingers."""
        return deflection * self.ratio(self.at_bearing) / self.ratio(False)

    def solid_deflection(self) -> Any:
        return paper.height(self.ring) / self.ratio(self.at_bearing)

    def volume(self) -> Any:
        spring = self.spring
        return spring.plan_area() * spring.thickness / np.cos(np.radians(spring.cone_angle))

    def check(self) -> None:
        require(
            (self.spring.fingers > 0) | (not self.at_bearing),
            lambda: (
                'load.at = "bearing" needs fingers to push on, and spring.fingers is 0. '
                'Give the fingers, or set load.at = "plate".'
            ),
        )
        super().check()
        self._check_clutch()
        self._check_gauges()

    def _check_clutch(self) -> None:
        load, installed, furthest = self.load, self.installed, _FURTHEST * self.flat_travel
        require(
            (installed <= furthest) & (installed >= _LEAST_LOADED * self.flat_travel),
            lambda: (
                f"load.installed_deflection {installed:g} mm is far from flat "
                f"({self.flat_travel:.4g} mm). It is the plate's travel: keep it from 1 % to "
                f"{_FURTHEST} times that."
            ),
        )
        if load.wear is not None:
            require(
                load.wear <= (1 - _LEAST_LOADED) * installed,
                lambda: (
                    f"load.wear {load.wear:g} mm leaves the spring slack: it is installed at "
                    f"{installed:.4g} mm. Lower it, or raise load.installed_deflection."
                ),
            )
        if load.release_travel is not None:
            require(
                self.spring.bearing_diameter is not None,
                lambda: "load.release_travel needs spring.bearing_diameter. Add it to [spring].",
            )
            most = (furthest - installed) * self.ratio(False) / self.ratio(True)
            require(
                load.release_travel <= most,
                lambda: (
                    f"load.release_travel {load.release_travel:g} mm turns the spring inside out. "
                    f"Keep it under {most:.4g} mm."
                ),
            )

    def _check_gauges(self) -> None:
        cold: Any = self.drawn
        on_finger = (cold.fingers > 0) & (self.load.gauge_line != "window")
        least = np.where(on_finger, cold.finger_sizes[1], cold.inner_diameter)
        if gauges := self.load.gauges:
            require(
                (min(gauges) >= least) & (max(gauges) <= cold.outer_diameter),
                lambda: (
                    f"load.gauges {list(gauges)} has a diameter off the spring, whose "
                    f"{'finger' if on_finger else 'ring'} runs from {least:g} to "
                    f"{cold.outer_diameter:g} mm. Give diameters in that range."
                ),
            )

    def formula(self, deflection: Any, unloading: bool) -> FormulaValues:
        ring, ratio = self.ring, self.ratio(self.at_bearing)
        f = ratio * deflection
        stress = paper.stresses(ring, f)
        for name, diameter, face in landmarks.gauges(self.load.gauges):
            if np.all(diameter >= self.drawn.inner_diameter):
                stress[name] = paper.hoop_stress(ring, f, diameter, face == "top")
        curves = {}
        if self.at_bearing:
            curves["plate_travel_mm"] = f / self.ratio(False)
        elif np.all(self.spring.fingers > 0):
            curves["bearing_travel_mm"] = f / self.ratio(True)
        return FormulaValues(paper.load(ring, deflection, ratio), stress, curves)

    def figures(self, curve: Curve) -> dict[str, float]:
        if isinstance(curve, FemCurve):
            return landmarks.fem_points(self, curve)
        return landmarks.formula_points(self) | clutch.formula_figures(self, curve.deflection.max())

    def formula_peaks(self, curve: Curve) -> list[float]:
        return [max(*super().formula_peaks(curve), curve.figures.get(SERVICE_PEAK, 0.0))]

    def fem_peaks(self, curve: FemCurve, along_curve: list[float]) -> list[float]:
        return [max(*along_curve, curve.figures.get(SERVICE_PEAK, 0.0))]

    def with_further_cases(
        self, curve: FemCurve, solve: Callable[[Family[Any]], FemCurve]
    ) -> FemCurve:
        curve = clutch.with_strokes(self, curve, solve)
        if self.at_bearing and self.load.bearing_contact is None:
            return curve.with_figures(landmarks.point_contact(self, curve, solve))
        return curve

    def formula_strokes(self, top: float) -> dict[str, Stroke]:
        return clutch.formula_strokes(self, top)

    def own_points(self) -> dict[str, tuple[float, str]]:
        return clutch.engaged_points(self) if self.has_own_stroke else {}

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        from springfem.springs.diaphragm.model import diaphragm_setup

        return diaphragm_setup(self.spring, self.load, level, layers)

    def sketch(self) -> list[View]:
        return diaphragm_views(self.drawn)

    def ranges(self) -> list[Range]:
        """A higher cone would pull on its supports."""
        return [
            (
                "cone height over thickness",
                paper.height(self.ring) / self.spring.thickness,
                0.0,
                8**0.5,
            )
        ]

    def warnings(self, deflection: float) -> list[str]:
        figures = clutch.formula_figures(self, deflection * self.series)
        warnings = clutch.fatigue_warnings(figures, "the formula")
        if paper.height(self.ring) > 8**0.5 * self.spring.thickness:
            warnings.append(
                "The cone is over 2.83 thicknesses high, so the ring's force turns negative in the "
                "valley. The supports here can pull; a real spring would snap through and stay."
            )
        return warnings

    def fem_warnings(self, curve: FemCurve) -> list[str]:
        spring, load = self.spring, self.load
        warnings = super().fem_warnings(curve)
        warnings += clutch.fatigue_warnings(curve.figures, "finite elements")
        if not landmarks.resolves_points(self, curve):
            warnings.append(
                "There are too few points to place the peak, flat and valley. Raise load.points."
            )
        if spring.fingers and (self.at_bearing or load.release_travel) and not load.bearing_contact:
            warnings.append(landmarks.bearing_warning(curve))
        if load.release_travel and not spring.fingers:
            warnings.append(
                "With spring.fingers = 0, the plate's lift and the release force are the formula's."
            )
        if curve.figures.get("plate_lift_mm") == 0:
            warnings.append("The plate does not lift: bending takes up all of load.release_travel.")
        elif curve.figures.get("worn_plate_lift_mm") == 0:
            warnings.append(
                "Worn, the plate does not lift: bending takes up all of load.release_travel."
            )
        if (
            spring.fingers
            and spring.inner_support_diameter - spring.inner_diameter < spring.thickness
        ):
            warnings.append(
                "The inner support is within half a thickness of the window's root, so the stress "
                "there holds some of the support's own pressure and depends more on the mesh."
            )
        supports = np.array([spring.outer_support_diameter, spring.inner_support_diameter])
        if any(np.abs(supports - at).min() < spring.thickness for at in load.gauges or ()):
            warnings.append(
                "A gauge is within half a thickness of a support. On that face its stress depends "
                "on the mesh; its strain holds."
            )
        return warnings


FAMILY = DiaphragmFamily
