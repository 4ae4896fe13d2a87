"""What a spring family supplies. See docs/architecture.md."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar

import numpy as np

from springfem.core.curves import Curve, FemCurve, Stroke
from springfem.core.errors import InputError, require
from springfem.inputs.bundle import Inputs
from springfem.inputs.materials import Material
from springfem.inputs.spring import Spring
from springfem.inputs.temperature import warm_material, warm_spring
from springfem.springs.design_space import DesignSpace
from springfem.springs.formula import FormulaValues
from springfem.springs.rules import Range, Rules
from springfem.springs.views import View, plain_ring
from springfem.springs.working_points import deflections

if TYPE_CHECKING:
    from springfem.springs.model_setup import ModelSetup

ON_LINES = 4  # times the travel to solid
# Of the travel to solid. From here on the flatness and give of the plates decide their force, which
# is some 40 % over a disc's own and has no limit.
SOLID_FROM = 0.98
# An elastic sheet that rolls onto its plates has no edges to be loaded at, and its own force
# ripples by 1 % from mesh to mesh. So it keeps the plates' force at 98 %, where that converges.
ROLLED_SOLID_FROM = 0.981

ENDS_RUB = "Only the two ends of the stack rub on plates: springs in series move together. "
NO_GUIDE = "Friction on the guide is left out, so a guided stack has a wider loop."


@dataclass(frozen=True)
class Seating:
    """How a spring sits between its neighbours or plates, where its inputs do not tell."""

    in_progressive_stack: bool = False
    rubbing_ends: float = 2.0  # on plates; fewer for a set within a progressive stack
    edge_loaded: bool = False  # whether the plates are kept off the faces, for the force at flat
    being_preset: bool = False  # in the maker's press, where the material is at 20 °C


S = TypeVar("S", bound=Spring)


class Family(ABC, Generic[S]):
    """One spring or stack under its load. Deflections are of one spring unless a curve's.

    `drawn` has the dimensions as given, for 20 °C. `spring` and `material` are at the load's
    temperature. `stated` has the working points as given; `inputs` and `load` have a height or a
    percentage as a deflection.
    """

    table: ClassVar[type[Spring]]
    title: ClassVar[str]
    formula_name: ClassVar[str]
    template: ClassVar[str]  # the commented [spring] and [load] tables that `new` prints
    design_space: ClassVar[DesignSpace]
    rules_class: ClassVar[type[Rules]] = Rules
    has_calculator: ClassVar[bool] = False  # whether the workbook's live formulas are its own
    body_names: ClassVar[tuple[str, ...]] = ()  # in the order of `materials`, if there are several
    supports: ClassVar[tuple[str, ...]] = ("plates", "lines")  # the first is the default
    solid_name: ClassVar[str] = "solid"
    goes_flat: ClassVar[bool] = False  # a sheet, whose edges rub on plates that then crush it
    solid_from: ClassVar[float] = SOLID_FROM  # while it is elastic
    own_keys: ClassVar[dict[str, Any]] = {}  # `table.key` that others refuse, with its default
    formed_key: ClassVar[str] = "free_height"  # the key of [spring] that a set lowers
    preset_load: ClassVar[dict[str, Any]] = {}  # how [load] differs while it is preset, by key

    def __init__(self, inputs: Inputs, seating: Seating | None = None) -> None:
        self.inputs, self.load, self.seating = inputs, inputs.load, seating or Seating()
        self.drawn: S = inputs.spring  # type: ignore[assignment]
        self.spring = warm_spring(self.drawn, inputs.material, self.load.temperature)
        self.material = self.in_use(inputs.material)
        self.support = self.load.support or self.default_support
        self.stated = inputs
        if resolved := deflections(self):
            self.inputs = inputs.unchecked(resolved)
            self.load = self.inputs.load

    @property
    def default_support(self) -> str:
        return self.supports[0]

    def in_use(self, material: Material) -> Material:
        """At the load's temperature, and with the model that [preset] selects."""
        cold = self.seating.being_preset
        warm = material if cold else warm_material(material, self.load.temperature)
        return warm.as_plastic() if self.inputs.preset else warm

    @property
    def is_plastic(self) -> bool:
        return any(material.model == "plastic" for material in self.materials)

    def varied(self, changes: Mapping[str, Any], **seating: Any) -> Self:
        """The same spring under other inputs, by `table.key`. They are not checked."""
        if "load.deflection" in changes:
            changes = {"load.force": None, "load.height": None, **changes}
        return type(self)(self.stated.unchecked(changes), replace(self.seating, **seating))

    @cached_property
    def rules(self) -> Rules:
        return self.rules_class(self)

    @property
    def parts(self) -> list["Family[Any]"]:
        """Those that are solved one by one: itself, or the sets of a progressive stack."""
        return [self]

    @property
    def has_own_stroke(self) -> bool:
        """Whether its duty is not the stroke from the preload to the load, as in a clutch."""
        return False

    @property
    def series(self) -> Any:
        """The whole's deflection over one spring's."""
        return self.inputs.stack.series

    @property
    def parallel(self) -> Any:
        """The whole's force over one spring's."""
        return self.inputs.stack.parallel

    @property
    def rubbing_fraction(self) -> Any:
        """Of the bearing edges, those that slide on a plate. Neighbours in series move together."""
        return self.seating.rubbing_ends / (2 * self.series)

    @property
    def growth(self) -> Any:
        """Of every length, from 20 °C to the load's temperature."""
        return self.spring.outer_diameter / self.drawn.outer_diameter

    @property
    def materials(self) -> list[Material]:
        return [self.material]

    @property
    def formula_governs(self) -> bool:
        """Whether checks and designs go by the formula even where finite elements were run."""
        return False

    @abstractmethod
    def solid_deflection(self) -> Any:
        """Where the spring is flat or blocked."""

    def is_solid(self, deflection: Any) -> Any:
        """Whether plates press a spring solid, at each deflection of the whole."""
        fraction = SOLID_FROM if self.is_plastic else self.solid_from
        near = fraction * (1 - 1e-9) * self.solid_deflection() * self.series
        return (self.goes_flat and self.support == "plates") & (np.asarray(deflection) >= near)

    def flat_deflection(self, top: float) -> float | None:
        """Of the whole, at which `flat_force_N` is read; None if a stroke to `top` ends short."""
        flat = float(self.solid_deflection() * self.series)
        reached = self.goes_flat and top >= SOLID_FROM * (1 - 1e-9) * flat
        return flat if reached else None

    def longest_deflection(self) -> Any:
        """The most that may be asked for. Lines can go on to the mirrored shape and beyond."""
        return self.solid_deflection() * (1 if self.support == "plates" else ON_LINES)

    @abstractmethod
    def volume(self) -> Any:
        """Of one spring, in mm³."""

    def mass(self) -> Any:
        """Of the whole, in kg, if the density is known."""
        if self.material.density is None:
            return None
        return self.kilograms(self.volume() * self.material.density)

    def kilograms(self, one: Any) -> Any:
        """Of the whole, from one spring's warm volume times its density, which is for 20 °C."""
        return one / self.growth**3 * self.series * self.parallel / 1e9

    @abstractmethod
    def formula(self, deflection: Any, unloading: bool) -> FormulaValues: ...

    def formula_corner(self, unloading: bool) -> Any:
        """The deflection at which the formula's force has a corner, if it has one."""
        return None

    @abstractmethod
    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        """The mesh and how it is held. Import `meshes` here, not at the top of the file.

        `layers` are those of a sheet's bricks. A section is refined both ways by `level` alone.
        """

    def figures(self, curve: Curve) -> dict[str, float]:
        """The family's own figures from a formula or finite-element curve of the whole."""
        return {}

    def formula_peaks(self, curve: Curve) -> list[float]:
        """The formula's highest stress in each of `materials`."""
        return [max((np.abs(values).max() for values in curve.stress.values()), default=0.0)]

    def fem_peaks(self, curve: FemCurve, along_curve: list[float]) -> list[float]:
        """The same by finite elements. Override where the duty goes past the curve's end."""
        return along_curve

    def with_further_cases(
        self, curve: FemCurve, solve: Callable[["Family[Any]"], FemCurve]
    ) -> FemCurve:
        """With the figures and strokes that need another load case, which `solve` runs."""
        return curve

    def formula_strokes(self, top: float) -> dict[str, Stroke]:
        """The formula's counterparts of `FemCurve.strokes`, for a curve that ends at `top`."""
        return {}

    def own_points(self) -> dict[str, tuple[float, str]]:
        """If it `has_own_stroke`: each working point's deflection, and its force's figure."""
        return {}

    def sketch(self) -> list[View]:
        """The dimensioned views of one spring, as drawn."""
        return plain_ring(self.drawn)

    def ranges(self) -> list[Range]:
        """Where the formula holds."""
        return []

    def standard_tolerances(self) -> dict[str, tuple[float, float]]:
        """The lower and upper deviation of each dimension; nan where the standard has none."""
        raise InputError(
            f"[tolerances] has no standard for a {self.drawn.type} spring. Give your own, as "
            'outer_diameter = 0.1 and youngs_modulus = "3%".'
        )

    def warnings(self, deflection: float) -> list[str]:
        """About the design and the formula's range, up to this deflection."""
        return []

    def formula_warnings(self) -> list[str]:
        """What the formula leaves out of this case. Override where it has friction or NiTi."""
        left_out = ["friction"] * (self.load.friction > 0)
        left_out += ["superelasticity"] * (self.material.model == "superelastic")
        return [f"The formula leaves out {' and '.join(left_out)}."] if left_out else []

    def basis_notes(self, solved: bool) -> list[str]:
        """What the answer rests on and leaves out. `solved`: whether finite elements were run."""
        stack = self.inputs.stack
        if stack.series == stack.parallel == 1:
            return []
        ends = self.goes_flat and stack.series > 1 and self.load.friction > 0
        return [*(self.stacking_notes() if solved else []), ENDS_RUB * ends + NO_GUIDE]

    def stacking_notes(self) -> list[str]:
        """How the finite-element curve of a stack was put together."""
        return [
            "The stack's curve is one spring's, added up ideally: no friction between the springs."
        ]

    def disagreement_cause(self) -> str:
        """Why the formula and finite elements differ, where that is known."""
        return ""

    def fem_warnings(self, curve: FemCurve) -> list[str]:
        """About the finite-element answer alone."""
        return []

    def check(self) -> None:
        """Refuse a load that this spring cannot take. Extend it for rules across tables."""
        name = self.spring.type
        for key in self.inputs.family_keys():
            if key not in self.own_keys:
                title, _, word = key.partition(".")
                hint = self.inputs.value(title).hints.get(word, "")
                raise InputError(
                    f"{key} does not apply to a {name} spring. Remove it. {hint}".strip()
                )
        if self.support not in self.supports:
            raise InputError(
                f'load.support = "{self.support}" does not apply to a {name} spring, which is '
                f"always on {self.supports[0]}. Remove it."
            )
        if self.support == "lines":
            require(
                self.load.friction == 0,
                lambda: (
                    f"load.friction {self.load.friction:g} has nothing to act on: lines do not "
                    "rub. Remove it"
                    + (', or set load.support = "plates".' * ("plates" in self.supports) or ".")
                ),
            )
        if self.load.deflection is not None:
            self.check_deflection(self.load.deflection)

    def check_service(self) -> None:
        if service := self.inputs.service:
            weightless = any(material.density is None for material in self.materials)
            service.check_beside(self.load, weightless, reads_preload=not self.has_own_stroke)

    def check_deflection(self, deflection: float) -> None:
        limit = self.longest_deflection() * self.series
        plates = self.support == "plates"
        way_out = ', or set load.support = "lines"' if plates and "lines" in self.supports else ""
        beyond = f"{ON_LINES} times the travel to {self.solid_name}"
        warm = self.spring is not self.drawn
        require(
            deflection <= limit * (1 + 1e-9),  # 3.15 - 2.25 is not quite 0.9
            lambda: (
                f"load.deflection {deflection:g} mm is past "
                f"{self.solid_name if plates else beyond} ({limit:.6g} mm"
                f"{f' at {self.load.temperature:g} °C' if warm else ''}). Lower it{way_out}."
            ),
        )
        require(
            deflection >= 1e-6 * limit,
            lambda: (
                f"load.deflection {deflection:g} mm is under a millionth of the spring's travel "
                f"({limit:.6g} mm). Raise it."
            ),
        )
