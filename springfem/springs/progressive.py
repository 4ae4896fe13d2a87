"""A progressive stack: different sets in series, seen by all other code as one spring."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from analytic.arrays import Flags, Values
from analytic.series import InSeries
from springfem.core.curves import Curve, Floats
from springfem.core.errors import InputError
from springfem.core.findings import WARNINGS, Finding, Severity, by_set, warning
from springfem.inputs.bundle import Inputs
from springfem.springs.answers import Answers, goes_by_formula
from springfem.springs.family import Envelope, Family, Supports, check_deflection
from springfem.springs.formula import (
    FormulaValues,
    common_figures,
    formula_force,
    formula_values,
    handbook_of,
)
from springfem.springs.handbook import Handbook, Standard

if TYPE_CHECKING:
    from springfem.springs.model_setup import ModelSetup

_POINTS = 4001  # of each set's formula, which is then straight between them to under 1e-6
_JUST_BEFORE = 0.9999  # of a corner's deflection: clear of the step by which a rate is taken
_OF_A_SET = (*WARNINGS, Severity.BREACH)
_FALL = 0.005  # of its peak: a set whose force falls by more gets a warning


def set_deflection_key(index: int) -> str:
    return f"set_{index + 1}_deflection_mm"


def largest_stresses(stresses: Sequence[Mapping[str, Values]]) -> dict[str, Floats]:
    """At each place, the stress of whichever set has the largest."""
    stacked = {name: np.array([each[name] for each in stresses]) for name in stresses[0]}
    return {
        name: np.take_along_axis(values, np.abs(values).argmax(axis=0)[None], axis=0)[0]
        for name, values in stacked.items()
    }


def falling_sets(forces: list[Floats]) -> list[Finding]:
    wording = (
        "The force of set {number} falls after a peak, so it snaps through. The curve is held "
        "level there: a real stack's force dips, and it comes back by another way."
    )
    return [
        warning("set_snaps", wording, number=number)
        for number, force in enumerate(forces, 1)
        if (np.maximum.accumulate(force) - force).max() > _FALL * force.max()
    ]


def _seated(sets: list[Family]) -> list[Family]:
    """The first and last sets touch a plate. Equal sets deflect alike, and pool its friction."""
    kinds = [(each.spring.with_defaults() | {"size": None}, each.parallel) for each in sets]
    seated = []
    for each, kind in zip(sets, kinds, strict=True):
        alike = sum(other.series for other, its in zip(sets, kinds, strict=True) if its == kind)
        ends = [kinds[0], kinds[-1]].count(kind) * each.series / alike
        seated.append(each.varied({}, rubbing_ends=ends))
    return seated


class ProgressiveHandbook(Handbook):
    """Of the whole only: each set is checked by the rules of its own handbook."""

    family: "ProgressiveStack"

    def __init__(self, family: "ProgressiveStack") -> None:
        super().__init__(family)
        self._sets = [
            handbook_of(each, "stack.sets needs one: solve each set alone.") for each in family.sets
        ]
        self.name = self._sets[0].name

    @property
    def governs(self) -> bool:
        return any(each.governs for each in self._sets)

    @property
    def blind_spot(self) -> str:
        return self._sets[0].blind_spot

    @property
    def standard(self) -> Standard | None:
        standards = [each.standard for each in self._sets if each.standard]
        if not standards:
            return None
        longest = min(each.longest_stack for each in standards)
        if not all(each.preset_to for each in standards):
            return Standard(longest)
        pairs = zip(self.family.sets, standards, strict=True)
        force = min(formula_force(each, float(standard.preset_to or 0)) for each, standard in pairs)
        return Standard(longest, preset_to=self.family.branches[0].deflection(force))

    def formula(self, deflection: Values, unloading: bool) -> FormulaValues:
        branch = self.family.branches[unloading]
        shares = branch.shares(deflection)
        pairs = zip(self.family.sets, shares, strict=True)
        stresses = [formula_values(each, share, unloading).stress for each, share in pairs]
        curves = {set_deflection_key(index): share for index, share in enumerate(shares)}
        return FormulaValues(branch.force(deflection), largest_stresses(stresses), curves)

    def findings(self, answers: Answers) -> Iterator[Finding]:
        return _of_sets(self.family, answers, lambda own: handbook_of(own.family).findings(own))


def _of_sets(
    stack: "ProgressiveStack", whole: Answers, find: Callable[[Answers], Iterator[Finding]]
) -> Iterator[Finding]:
    """Those that say what the answer rests on hold for the whole, and name no set."""
    shares, named = stack.branches[0].shares(whole.top), []
    for index, (each, share) in enumerate(zip(stack.sets, shares, strict=True)):
        fem = whole.sets[index] if whole.sets else None
        own = list(find(Answers(each, float(share), None, fem, whole.by_formula)))
        if goes_by_formula(each) != goes_by_formula(stack):  # as a single turn beside a coil
            own = [finding for finding in own if finding.severity is not Severity.NOTE]
        named.append([finding for finding in own if finding.severity in _OF_A_SET])
        yield from (finding for finding in own if finding.severity not in _OF_A_SET)
    yield from by_set(named)


class ProgressiveStack(Family):
    """`sets` has the family of each set, loaded to its stop."""

    handbook_class = ProgressiveHandbook

    def __init__(self, inputs: Inputs, sets: list[Family]) -> None:
        self.sets, first = _seated(sets), sets[0]
        self.stops = [float(each.solid_deflection() * each.series) for each in self.sets]
        self.title = f"Progressive stack of {first.drawn.type} springs"
        self.supports = Supports(("plates",), first.supports.solid_name)
        self.own_keys = first.own_keys
        super().__init__(inputs)

    def varied(self, changes: Mapping[str, object], **seating: Any) -> Self:
        """With the same sets."""
        if "load.deflection" in changes:
            changes = {"load.force": None, "load.height": None, **changes}
        return type(self)(self.stated.unchecked(changes), self.sets)

    @property
    def parts(self) -> list[Family]:
        return self.sets

    @property
    def envelope(self) -> Envelope:
        sets = Envelope(*np.array([each.envelope for each in self.sets]).T)
        height, travel = np.sum(sets.height), np.sum(sets.travel)
        solid = height - self.solid_deflection() / self.inputs.growth
        diameters, pieces = (np.max(sets.outer_diameter), np.min(sets.bore)), np.sum(sets.pieces)
        return Envelope(height, solid, height, *diameters, pieces, travel, self.solid_deflection())

    def solid_deflection(self) -> float:
        return sum(self.stops)

    def solid_sets(self, shares: Iterable[Values]) -> NDArray[np.bool_]:
        """Whether each set is solid (sets, points), from the deflection of each."""
        return np.array([each.is_solid(at) for each, at in zip(self.sets, shares, strict=True)])

    def is_solid(self, deflection: Values) -> Flags:
        return self.solid_sets(self.branches[0].shares(deflection)).any(axis=0)

    def volume(self) -> Values:
        return sum(each.volume() * each.series * each.parallel for each in self.sets)

    def set_curves(self, unloading: bool) -> list[tuple[Floats, Floats]]:
        ways = [np.linspace(0, stop, _POINTS) for stop in self.stops]
        pairs = zip(self.sets, ways, strict=True)
        return [(way, formula_force(each, way, unloading)) for each, way in pairs]

    @cached_property
    def branches(self) -> list[InSeries]:
        """The formula's, loading and unloading."""
        return [InSeries(self.set_curves(way), self.stops) for way in (False, True)]

    def before_stops(self) -> list[float]:
        """The deflections just before a set closes, where the whole tends to be softest."""
        up = self.branches[0]
        return [_JUST_BEFORE * up.deflection(force) for force in up.stop_forces]

    def figures(self, curve: Curve) -> dict[str, float]:
        (up, down), top = self.branches, float(curve.deflection.max())
        is_flat = self.solid_sets(up.shares(top)).all()
        flat = {"flat_force_N": float(up.force(self.solid_deflection()))} if is_flat else {}
        return flat | self.series_figures(up, down, top)

    def series_figures(self, up: InSeries, down: InSeries, top: float) -> dict[str, float]:
        """The curve has corners, which the general sums for work and rate would round off."""
        work, force = up.work(top), float(up.force(top))
        lost = work - down.work(top) if self.load.unload else None
        figures = common_figures(self, top, force, up.rate(top), work, lost)
        figures["free_length_mm"] = float(self.envelope.height * self.inputs.growth)
        return figures | {
            set_deflection_key(i): float(share) for i, share in enumerate(up.shares(top))
        }

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        raise InputError(
            "stack.sets has no one mesh: its sets are solved one by one, which only solve does. "
            "For this, give each set a case of its own."
        )

    def check(self) -> None:
        check_deflection(self)

    def findings(self, answers: Answers) -> Iterator[Finding]:
        yield from falling_sets([force for _, force in self.set_curves(False)])
        yield from _of_sets(self, answers, lambda own: own.family.findings(own))
