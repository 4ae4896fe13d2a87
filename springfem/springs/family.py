"""The first of a family's three parts: its shape and supports. See docs/architecture.md."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np

from analytic.arrays import Flags, Values
from springfem.core.curves import Curve
from springfem.core.errors import InputError, require
from springfem.core.findings import Finding, left_out, note
from springfem.core.messages import Message
from springfem.inputs.bundle import Inputs
from springfem.inputs.materials import Material
from springfem.inputs.spring import RoundSpring, Spring
from springfem.springs.duty import Duty
from springfem.springs.formula import SOLID_FROM
from springfem.springs.views import View, plain_ring
from springfem.springs.working_points import deflections, when_warm

if TYPE_CHECKING:
    from springfem.springs.answers import Answers
    from springfem.springs.handbook import Handbook
    from springfem.springs.model_setup import ModelSetup

ON_LINES = 4  # times the travel to solid
# An elastic sheet that rolls onto its plates has no edges to be loaded at, and its own force
# ripples by 1 % from mesh to mesh. So it keeps the plates' force at 98 %, where that converges.
ROLLED_SOLID_FROM = 0.981

NESTED_FRICTION = left_out(
    "nested_friction", "friction between the nested springs, which raises the force"
)


class Supports(NamedTuple):
    """What a spring can be loaded between, and how its travel ends."""

    kinds: tuple[str, ...] = ("plates", "lines")  # the first is the default
    solid_name: str = "solid"
    # Of the travel: from here on plates crush an elastic sheet. None for a spring that is no sheet.
    solid_from: float | None = None


class Forming(NamedTuple):
    """How a spring is formed higher, and preset."""

    key: str = "free_height"  # of [spring], which a set lowers
    load: Mapping[str, str] = {}  # how [load] differs in the press, by `table.key`


class Envelope(NamedTuple):
    """The room that the whole spring or stack takes, unloaded and at 20 °C, and its travels."""

    height: Values
    solid_height: Values
    span: Values  # between the two supports
    outer_diameter: Values  # nan if it has none
    bore: Values
    pieces: Values
    travel: Values  # at the load's temperature: what "75%" is of. Zero if it never gets solid
    rated_travel_base: Values  # what its handbook's rated travel is a fraction of


@dataclass(frozen=True)
class Seating:
    """How a spring sits between its neighbours or plates, where its inputs do not tell."""

    in_progressive_stack: bool = False
    rubbing_ends: float = 2.0  # on plates; fewer for a set within a progressive stack
    edge_loaded: bool = False  # whether the plates are kept off the faces, for the force at flat
    being_preset: bool = False  # in the maker's press, where the material is at 20 °C

    def rubbing_fraction(self, series: int) -> float:
        """Of the bearing edges, those that slide on a plate. Neighbours in series move together."""
        return self.rubbing_ends / (2 * series)


class Family(ABC):
    """One spring or stack under its load. Deflections are of one spring unless a curve's.

    `drawn` has the dimensions as given, for 20 °C. `spring` and `material` are at the load's
    temperature. `stated` has the working points as given; `inputs` and `load` have a height or a
    percentage as a deflection. In a batch of designs, any number of the inputs may be an array.
    """

    table: ClassVar[type[Spring]]
    title: str
    template: ClassVar[str]  # the commented [spring] and [load] tables that `new` prints
    handbook_class: "ClassVar[type[Handbook] | None]" = None
    supports = Supports()
    forming = Forming()
    own_keys: Mapping[str, str | None] = {}  # `table.key` that others refuse, with its default

    def __init__(self, inputs: Inputs, seating: Seating | None = None) -> None:
        self.stated, self.seating = inputs, seating or Seating()
        self.inputs, self.load = inputs, inputs.load
        self.drawn, self.spring = inputs.spring, inputs.warm_spring()
        self.material = inputs.in_use(inputs.material, cold=self.seating.being_preset)
        default = "lines" if self.load.needs_lines else self.supports.kinds[0]
        self.support = self.load.support or default
        self.handbook = self.handbook_class(self) if self.handbook_class else None
        if resolved := deflections(self):
            self.inputs = inputs.unchecked(resolved)
            self.load = self.inputs.load

    def varied(self, changes: Mapping[str, object], **seating: Any) -> Self:
        """The same spring under other inputs, by `table.key`. They are not checked."""
        if "load.deflection" in changes:
            changes = {"load.force": None, "load.height": None, **changes}
        return type(self)(self.stated.unchecked(changes), replace(self.seating, **seating))

    @cached_property
    def duty(self) -> Duty:
        return Duty(self)

    @property
    def parts(self) -> list["Family"]:
        """Those that are solved one by one: itself, or the sets of a progressive stack."""
        return [self]

    @property
    def series(self) -> int:
        """The whole's deflection over one spring's."""
        return self.inputs.stack.series

    @property
    def parallel(self) -> int:
        """The whole's force over one spring's."""
        return self.inputs.stack.parallel

    @property
    def materials(self) -> dict[str, Material]:
        """By body, with that in tension last. The names of a body's stresses start with its own."""
        return {"": self.material}

    @abstractmethod
    def solid_deflection(self) -> float:
        """Where the spring is flat or blocked."""

    @abstractmethod
    def volume(self) -> Values:
        """Of one spring, in mm³."""

    @abstractmethod
    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        """The mesh and how it is held. Import `meshes` here, not at the top of the file.

        `layers` are those of a sheet's bricks. A section is refined both ways by `level` alone.
        """

    def longest_deflection(self) -> float:
        """The most that may be asked for. Lines can go on to the mirrored shape and beyond."""
        return self.solid_deflection() * (1 if self.support == "plates" else ON_LINES)

    def is_solid(self, deflection: Values) -> Flags:
        """Whether plates press a spring solid, at each deflection of the whole."""
        return np.asarray(deflection) >= (1 - 1e-9) * uncrushed_travel(self)

    def mass(self) -> Values | None:
        """Of the whole, in kg, if the density is known."""
        if self.material.density is None:
            return None
        return kilograms(self, self.volume() * self.material.density)

    @property
    def envelope(self) -> Envelope:
        drawn, stack, growth = self.drawn, self.inputs.stack, self.inputs.growth
        travel = self.solid_deflection() * self.series
        solid = self.series * self.parallel * getattr(self.spring, "thickness", 0.0) / growth
        height, pieces = solid + travel / growth, stack.series * stack.parallel
        outer, inner = np.nan, np.nan
        if isinstance(drawn, RoundSpring):
            outer, inner = drawn.outer_diameter, drawn.inner_diameter
        return Envelope(height, solid, height, outer, inner, pieces, travel, travel)

    def sketch(self) -> list[View]:
        """The dimensioned views of one spring, as drawn."""
        return plain_ring(self.drawn) if isinstance(self.drawn, RoundSpring) else []

    def figures(self, curve: Curve) -> dict[str, float]:
        """The family's own figures from a formula or finite-element curve of the whole."""
        return {}

    def findings(self, answers: "Answers") -> Iterator[Finding]:
        """About the part and its model. Those about its formula are the handbook's."""
        if answers.fem and self.inputs.stack.series * self.inputs.stack.parallel > 1:
            yield note(
                "stack_added_up",
                "The stack's curve is one spring's, added up ideally: no friction between the "
                "springs.",
            )
        if self.parallel > 1:
            yield NESTED_FRICTION

    def check(self) -> None:
        """Refuse a load that this spring cannot take. Extend it for rules across tables."""
        name, kinds = self.spring.type, self.supports.kinds
        for key in self.inputs.family_keys():
            if key not in self.own_keys:
                title, _, word = key.partition(".")
                hint = self.inputs.value(title).hints.get(word, "")
                raise InputError(
                    f"{key if word else f'[{key}]'} does not apply to a {name} spring. "
                    f"Remove it. {hint}".strip()
                )
        if self.support not in kinds:
            raise InputError(
                f'load.support = "{self.support}" does not apply to a {name} spring, which is '
                f"always on {kinds[0]}. Remove it."
            )
        if self.support == "lines":
            require(
                self.load.friction == 0,
                "load.friction {friction:g} has nothing to act on: lines do not rub. Remove "
                "it{or_text}.",
                friction=self.load.friction,
                or_text=', or set load.support = "plates"' if "plates" in kinds else "",
            )
        check_deflection(self)


def uncrushed_travel(family: Family) -> float:
    """The deflection of the whole from which plates crush it; infinite if they never do."""
    if family.supports.solid_from is None or family.support != "plates":
        return np.inf
    fraction = SOLID_FROM if family.inputs.is_plastic else family.supports.solid_from
    return fraction * family.solid_deflection() * family.series


def kilograms(family: Family, one: Values) -> Values:
    """Of the whole, from one spring's warm volume times its density, which is for 20 °C."""
    return one / family.inputs.growth**3 * family.series * family.parallel / 1e9


def check_deflection(family: Family) -> None:
    deflection, limit = family.load.deflection, family.longest_deflection() * family.series
    if deflection is None:
        return
    end, way_out = family.supports.solid_name, ""
    if family.support != "plates":
        end = f"{ON_LINES} times the travel to {end}"
    elif "lines" in family.supports.kinds:
        way_out = ', or set load.support = "lines"'
    require(
        deflection <= limit * (1 + 1e-9),  # 3.15 - 2.25 is not quite 0.9
        lambda: Message(
            "load.deflection {given_mm:g} is past {end} ({limit_mm:.6g}{warm}). Lower it{or_text}.",
            given_mm=deflection,
            end=end,
            limit_mm=limit,
            warm=when_warm(family),
            or_text=way_out,
        ),
    )
    require(
        deflection >= 1e-6 * limit,
        "load.deflection {given_mm:g} is under a millionth of the spring's travel "
        "({limit_mm:.6g}). Raise it.",
        given_mm=deflection,
        limit_mm=limit,
    )
