"""Ring (friction) springs, with either ring in steel or superelastic NiTi."""

from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from analytic.ring import Hoop, Taper
from springfem.core.curves import Curve, FemCurve
from springfem.core.errors import InputError, require
from springfem.inputs.materials import Material
from springfem.springs.family import Family
from springfem.springs.formula import FormulaValues
from springfem.springs.ring.design_space import DESIGN_SPACE
from springfem.springs.ring.dimensions import Ring
from springfem.springs.ring.rules import RingRules
from springfem.springs.ring.sketch import ring_views
from springfem.springs.rules import Range
from springfem.springs.views import View

if TYPE_CHECKING:
    from springfem.springs.model_setup import ModelSetup

THIN_WALL = 0.1  # of a ring's mean diameter: thicker ones are no longer evenly stressed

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


class RingFamily(Family[Ring]):
    table = Ring
    title = "Ring spring"
    formula_name = "thin rings"
    template = TEMPLATE
    design_space = DESIGN_SPACE
    rules_class = RingRules
    supports = ("plates",)
    solid_name = "block"
    formed_key = "travel"
    body_names = ("inner ring", "outer ring")  # in the order of `materials`
    own_keys: ClassVar[dict[str, Any]] = {"outer_material": None}

    @property
    def series(self) -> Any:
        return super().series * self.spring.elements

    @property
    def materials(self) -> list[Material]:
        """Of the inner and the outer ring."""
        outer = self.inputs.outer_material
        return [self.material, self.in_use(outer) if outer else self.material]

    @property
    def _taper(self) -> Taper:
        return Taper(self.spring.taper_angle, self.load.friction)

    @property
    def _hoops(self) -> tuple[Hoop, Hoop]:
        ring, (inner, outer) = self.spring, self.spring.walls
        diameters = ring.inner_diameter + inner, ring.outer_diameter - outer
        first, second = (
            Hoop(wall * ring.ring_width, diameter, material.youngs_modulus)
            for wall, diameter, material in zip(
                (inner, outer), diameters, self.materials, strict=True
            )
        )
        return first, second

    def solid_deflection(self) -> Any:
        return self.spring.travel

    def _volumes(self) -> list[Any]:
        """Of the two half rings. The taper moves each one's centroid towards the other."""
        half = self.spring.ring_width / 2
        shift = np.pi * half**3 * self.spring.slope**2 / 12
        inner, outer = (np.pi * hoop.diameter * hoop.area / 2 for hoop in self._hoops)
        return [inner + shift, outer - shift]

    def volume(self) -> Any:
        return sum(self._volumes())

    def mass(self) -> Any:
        inner, outer = (material.density for material in self.materials)
        if inner is None or outer is None:
            return None
        volumes = self._volumes()
        return self.kilograms(inner * volumes[0] + outer * volumes[1])

    def check(self) -> None:
        super().check()
        if not self.inputs.mesh.symmetry:
            raise InputError(
                "mesh.symmetry = false does not apply to a ring spring, whose contact is solved in "
                "its axisymmetric section. Remove it."
            )
        require(
            self.spring.taper_angle + np.degrees(np.arctan(self.load.friction)) < 80,
            lambda: (
                f"load.friction {self.load.friction:g} on spring.taper_angle "
                f"{self.spring.taper_angle:g} would never let the rings slide. Lower one of them."
            ),
        )

    def _plateau(self, unloading: bool) -> Any:
        """The hoop force at which a superelastic ring transforms, midway; else infinity."""
        way, least = "unloading" if unloading else "loading", np.inf
        for material, hoop in zip(self.materials, self._hoops, strict=True):
            if material.model == "superelastic":
                stress = (getattr(material, f"{way}_start") + getattr(material, f"{way}_end")) / 2
                least = np.minimum(least, stress * hoop.area)
        return least

    def formula(self, deflection: Any, unloading: bool) -> FormulaValues:
        taper, (inner, outer) = self._taper, self._hoops
        plateau = self._plateau(unloading)
        if unloading:  # no loop unless it has transformed
            if self.load.deflection is None:
                furthest = self.load.force / self.parallel / taper.force(1.0, 1.0, False)
            else:
                furthest = taper.hoop_force(inner, outer, self.load.deflection / self.series)
            plateau = np.where(furthest > self._plateau(False), plateau, np.inf)
        hoop = np.minimum(taper.hoop_force(inner, outer, deflection), plateau)
        stress = {"inner_hoop": -hoop / inner.area, "outer_hoop": hoop / outer.area}
        if unloading:  # a locked taper keeps a stress that this deflection does not tell
            stress = {
                name: np.where(taper.locks, np.nan, values) for name, values in stress.items()
            }
        ring = self.spring
        overlap = ring.ring_width / 2 - ring.travel + deflection
        rub = self.load.friction * ring.slope * (-1 if unloading else 1)
        pressure = hoop / (ring.contact_diameter * overlap * (1 - rub))
        return FormulaValues(
            taper.force(hoop, 1.0, unloading), stress, {"contact_pressure_MPa": pressure}
        )

    def diameter_changes(self, deflection: Any) -> list[Any]:
        """What the inner ring shrinks and the outer grows. One that transforms takes the rest."""
        stresses = self.formula(deflection, False).stress.values()
        elastic = [
            np.abs(stress) / hoop.youngs_modulus * hoop.diameter
            for stress, hoop in zip(stresses, self._hoops, strict=True)
        ]
        rest = 2 * self.spring.slope * deflection - sum(elastic)
        soft = [material.model == "superelastic" for material in self.materials]
        return [own + rest * is_soft for own, is_soft in zip(elastic, soft, strict=True)]

    def formula_corner(self, unloading: bool) -> Any:
        return self._plateau(unloading) / self._taper.hoop_force(*self._hoops, 1.0)

    def formula_peaks(self, curve: Curve) -> list[float]:
        return [np.nanmax(np.abs(curve.stress[name])) for name in ("inner_hoop", "outer_hoop")]

    def figures(self, curve: Curve) -> dict[str, float]:
        ring = self.spring
        figures = {"free_length_mm": self.series * (ring.ring_width / 2 + ring.travel)}
        if "contact_pressure_MPa" in curve.curves:
            figures["contact_pressure_MPa"] = curve.curves["contact_pressure_MPa"][curve.reversal]
        if np.isinf(self._plateau(False)):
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
            upper, lower = (
                self.parallel * self._taper.force(self._plateau(way), 1.0, way)
                for way in (False, True)
            )
        plateaus = {"plateau_force_N": upper, "unloading_plateau_force_N": lower}
        if upper and lower is not None:
            plateaus["plateau_damping"] = 1 - lower / upper
        return figures | {key: float(value) for key, value in plateaus.items() if value is not None}

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        from springfem.springs.ring.model import ring_setup

        return ring_setup(self.spring, self.materials, level)

    def sketch(self) -> list[View]:
        return ring_views(self.drawn)

    def ranges(self) -> list[Range]:
        wall = max(hoop.area / self.spring.ring_width / hoop.diameter for hoop in self._hoops)
        return [("wall over diameter", wall, 0.0, THIN_WALL)]

    def warnings(self, deflection: float) -> list[str]:
        warnings = []
        if self._taper.locks:
            warnings.append(
                "The taper locks itself: the friction angle "
                f"({np.degrees(np.arctan(self.load.friction)):.1f} degrees) is at or over "
                f"spring.taper_angle ({self.spring.taper_angle:g}). The spring would not return."
            )
        if not self.load.friction:
            warnings.append(
                "load.friction is 0, but a ring spring works by friction: real ones are far "
                "stiffer than this. Greased rings have about 0.1."
            )
        if (thickest := self.ranges()[0][1]) > THIN_WALL:
            warnings.append(
                f"The formula is outside its range: a ring's wall is {thickest:.2f} of its "
                f"diameter, not under {THIN_WALL:g}."
            )
        return warnings

    def formula_warnings(self) -> list[str]:
        return []


FAMILY = RingFamily
