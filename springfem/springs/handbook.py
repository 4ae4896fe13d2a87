"""The second of a family's parts, which it may lack: its formula, and its makers' rules."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np

from analytic.arrays import Flags, Values
from springfem.core.findings import Finding, formula_warning, note, unchecked
from springfem.springs.answers import Answers
from springfem.springs.design_space import DesignSpace
from springfem.springs.formula import FormulaValues
from springfem.springs.limits import Life, Limit
from springfem.springs.response import Response
from springfem.springs.strength import goodman_life, static_tension

if TYPE_CHECKING:
    from springfem.springs.family import Family


class Range(NamedTuple):
    """A ratio of the spring's, and the bounds within which the formula holds."""

    words: str
    value: float
    low: float
    high: float
    slack: float = 0.0  # the fraction by which it may miss them

    @property
    def bounds(self) -> tuple[float, float]:
        return self.low * (1 - self.slack), self.high * (1 + self.slack)

    @property
    def is_outside(self) -> bool:
        return not self.bounds[0] <= self.value <= self.bounds[1]


class RatedTravel(NamedTuple):
    fraction: float  # of `Envelope.rated_travel_base`
    advice: str  # for a spring that goes further


class Standard(NamedTuple):
    """Of a spring that follows DIN 2093, whose tolerances and guide clearance then hold."""

    longest_stack: Values
    untoleranced: tuple[str, ...] = ()  # keys of [spring] that a drawing fixes
    preset_to: Values | None = None  # the deflection up to which a catalogue part is preset
    is_plain: bool = (
        False  # whether it is a disc that is flattened at its edges, as in the standard
    )


class Handbook(ABC):
    """Works on one spring or a batch, but for `findings`."""

    name: str  # of the formula
    design_space: ClassVar[DesignSpace]
    rated_travel: RatedTravel | None = None

    def __init__(self, family: "Family") -> None:
        self.family = family

    @abstractmethod
    def formula(self, deflection: Values, unloading: bool) -> FormulaValues: ...

    @property
    def governs(self) -> Flags:
        """Whether the spring is sold by this formula, and finite elements are only a bound."""
        return False

    @property
    def standard(self) -> Standard | None:
        return None

    @property
    def blind_spot(self) -> str:
        """Why the formula and finite elements differ, where that is known."""
        return ""

    def ranges(self) -> list[Range]:
        return []

    def static(self, response: Response) -> Limit:
        return static_tension(response)

    def life(self, response: Response) -> Life:
        return goodman_life(response)

    def limits(self, response: Response) -> list[Limit]:
        """Its rules besides the static stress, the rated travel and the life."""
        return []

    def findings(self, answers: Answers) -> Iterator[Finding]:
        """Where the formula is not to be trusted, and what the rules leave unchecked."""
        yield from fit_under_load(self.family)
        yield from outside_ranges(self.ranges())
        yield from omissions(answers)


def fit_under_load(family: "Family") -> Iterator[Finding]:
    """For a spring whose rules do not allow for the change of its diameters."""
    if family.inputs.value("service.guide_diameter"):
        yield unchecked("guide_under_load", "the guide's clearance under load")


def outside_ranges(ranges: list[Range]) -> Iterator[Finding]:
    def bounds(each: Range) -> str:
        if np.isinf(each.high):
            return f"{each.low:g} or more"
        return f"{each.low:g} to {each.high:g}" if each.low else f"under {each.high:g}"

    if outside := [each for each in ranges if each.is_outside]:
        ratios = "; ".join(f"{x.words} is {x.value:.3g}, not {bounds(x)}" for x in outside)
        wording = "The formula is outside its range: {ratios}."
        yield formula_warning("outside_range", wording, ratios=ratios)


def caveat(answers: Answers, code: str, wording: str, **values: object) -> Finding:
    """What the formula leaves out: a warning if the verdict rests on it, and else a note."""
    return (formula_warning if answers.by_formula else note)(code, wording, **values)


def omissions(answers: Answers, has_friction: bool = False) -> Iterator[Finding]:
    """For an elastic formula, which may have friction."""
    effects = ["friction"] if answers.family.load.friction and not has_friction else []
    if answers.family.material.model == "superelastic":
        effects.append("superelasticity")
    if effects:
        wording = "The formula leaves out {effects}."
        yield caveat(answers, "formula_omits", wording, effects=" and ".join(effects))


def is_past(answers: Answers, fraction: float) -> bool:
    """Whether the load takes the spring past this fraction of what its handbook rates it by."""
    return bool(answers.top > fraction * answers.family.envelope.rated_travel_base)
