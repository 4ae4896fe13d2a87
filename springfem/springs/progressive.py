"""A progressive stack: different sets in series, seen by all other code as one spring."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from analytic.series import InSeries
from springfem.core.curves import Curve, Floats
from springfem.core.errors import InputError
from springfem.inputs.bundle import Inputs
from springfem.springs.family import ENDS_RUB, NO_GUIDE, Family
from springfem.springs.formula import FormulaValues, common_figures, formula_force
from springfem.springs.limits import Limit
from springfem.springs.rules import Rules

if TYPE_CHECKING:
    from springfem.springs.model_setup import ModelSetup

_POINTS = 4001  # of each set's formula, which is then straight between them to under 1e-6
_JUST_BEFORE = 0.9999  # of a corner's deflection: clear of the step by which a rate is taken
_FALL = 0.005  # of its peak: a set whose force falls by more gets a warning


def set_deflection_key(index: int) -> str:
    return f"set_{index + 1}_deflection_mm"


def largest_stresses(stresses: list[dict[str, Floats]]) -> dict[str, Floats]:
    """At each place, the stress of whichever set has the largest."""
    stacked = {name: np.array([each[name] for each in stresses]) for name in stresses[0]}
    return {
        name: np.take_along_axis(values, np.abs(values).argmax(axis=0)[None], axis=0)[0]
        for name, values in stacked.items()
    }


def by_set(warnings: list[list[str]]) -> list[str]:
    """Each set's warnings under its number; one that several have is said once."""
    sets: dict[str, list[str]] = {}
    for index, own in enumerate(warnings):
        for warning in own:
            sets.setdefault(warning, []).append(str(index + 1))
    return [f"Set{'s' * (len(of) > 1)} {', '.join(of)}: {warning}" for warning, of in sets.items()]


def fall_warnings(forces: list[Floats]) -> list[str]:
    return [
        f"The force of set {index + 1} falls after a peak, so it snaps through. The curve is held "
        "level there: a real stack's force dips, and it comes back by another way."
        for index, force in enumerate(forces)
        if (np.maximum.accumulate(force) - force).max() > _FALL * force.max()
    ]


def _seated(sets: list[Family[Any]]) -> list[Family[Any]]:
    """The first and last sets touch a plate. Equal sets deflect alike, and pool its friction."""
    kinds = [(each.spring.with_defaults() | {"size": None}, each.parallel) for each in sets]
    seated = []
    for each, kind in zip(sets, kinds, strict=True):
        alike = sum(other.series for other, its in zip(sets, kinds, strict=True) if its == kind)
        ends = [kinds[0], kinds[-1]].count(kind) * each.series / alike
        seated.append(each.varied({}, rubbing_ends=ends))
    return seated


class ProgressiveRules(Rules):
    """Of the whole only: each set is checked by the rules of its own family."""

    def __init__(self, family: "ProgressiveStack") -> None:
        super().__init__(family)
        self.sets = [each.rules for each in family.sets]

    @property
    def height(self) -> Any:
        return sum(each.height for each in self.sets)

    @property
    def nominal_travel(self) -> Any:
        return sum(each.nominal_travel for each in self.sets)

    @property
    def outer_diameter(self) -> Any:
        return max(each.outer_diameter for each in self.sets)

    @property
    def bore(self) -> Any:
        return min(each.bore for each in self.sets)

    @property
    def pieces(self) -> Any:
        return sum(each.pieces for each in self.sets)

    @property
    def life_is_nominal(self) -> bool:
        return all(each.life_is_nominal for each in self.sets)

    def is_sold_preset(self, deflection: float) -> bool:
        shares = self.family.formula(deflection, False).curves.values()
        return all(each.is_sold_preset(at) for each, at in zip(self.sets, shares, strict=True))

    def clearance(self, diameter: Any) -> Any:
        return self.sets[0].clearance(diameter)

    def whole_stack(self, height: Any) -> list[Limit]:
        return min(self.sets, key=lambda each: each.outer_diameter).whole_stack(height)


class ProgressiveStack(Family[Any]):
    """`sets` has the family of each set, loaded to its stop."""

    rules_class = ProgressiveRules

    def __init__(self, inputs: Inputs, sets: list[Family[Any]]) -> None:
        self.sets, first = _seated(sets), sets[0]
        self.stops = [float(each.solid_deflection() * each.series) for each in self.sets]
        super().__init__(inputs)
        vars(self).update(
            title=f"Progressive stack of {first.drawn.type} springs",
            formula_name=first.formula_name,
            solid_name=first.solid_name,
            own_keys=first.own_keys,
            supports=("plates",),
        )

    @property
    def parts(self) -> list[Family[Any]]:
        return self.sets

    @property
    def formula_governs(self) -> bool:
        return any(each.formula_governs for each in self.sets)

    def solid_deflection(self) -> float:
        return sum(self.stops)

    def solid_sets(self, shares: Any) -> Any:
        """Whether each set is solid (sets, points), from the deflection of each."""
        return np.array([each.is_solid(at) for each, at in zip(self.sets, shares, strict=True)])

    def is_solid(self, deflection: Any) -> Any:
        return self.solid_sets(self._branches[0].shares(deflection)).any(axis=0)

    def flat_deflection(self, top: float) -> float | None:
        every = self.solid_sets(self._branches[0].shares(top)).all()
        return self.solid_deflection() if every else None

    def volume(self) -> float:
        return sum(each.volume() * each.series * each.parallel for each in self.sets)

    def set_curves(self, unloading: bool) -> list[tuple[Floats, Floats]]:
        ways = [np.linspace(0, stop, _POINTS) for stop in self.stops]
        pairs = zip(self.sets, ways, strict=True)
        return [(way, formula_force(each, way, unloading)) for each, way in pairs]

    @cached_property
    def _branches(self) -> list[InSeries]:
        """Loading, and unloading."""
        return [InSeries(self.set_curves(way), self.stops) for way in (False, True)]

    def before_stops(self) -> list[float]:
        """The deflections just before a set closes, where the whole tends to be softest."""
        up = self._branches[0]
        return [_JUST_BEFORE * up.deflection(force) for force in up.stop_forces]

    def formula(self, deflection: Any, unloading: bool) -> FormulaValues:
        branch = self._branches[unloading]
        shares = branch.shares(deflection)
        stresses = [
            each.formula(share / each.series, unloading).stress
            for each, share in zip(self.sets, shares, strict=True)
        ]
        curves = {set_deflection_key(index): share for index, share in enumerate(shares)}
        return FormulaValues(branch.force(deflection), largest_stresses(stresses), curves)

    def figures(self, curve: Curve) -> dict[str, float]:
        up, down = self._branches
        return self.series_figures(up, down, float(curve.deflection.max()))

    def series_figures(self, up: InSeries, down: InSeries, top: float) -> dict[str, float]:
        """The curve has corners, which the general sums for work and rate would round off."""
        work, force = up.work(top), float(up.force(top))
        lost = work - down.work(top) if self.load.unload else None
        figures = common_figures(self, top, force, up.rate(top), work, lost)
        figures["free_length_mm"] = float(self.rules.height * self.growth)
        return figures | {
            set_deflection_key(i): float(share) for i, share in enumerate(up.shares(top))
        }

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        raise InputError(
            "stack.sets has no one mesh: its sets are solved one by one, which only solve does. "
            "For this, give each set a case of its own."
        )

    def check(self) -> None:
        if self.load.deflection is not None:
            self.check_deflection(self.load.deflection)

    def warnings(self, deflection: float) -> list[str]:
        shares = self._branches[0].shares(deflection)
        warnings = fall_warnings([force for _, force in self.set_curves(False)])
        pairs = zip(self.sets, shares, strict=True)
        return warnings + by_set([each.warnings(float(at) / each.series) for each, at in pairs])

    def basis_notes(self, solved: bool) -> list[str]:
        governing = next(each for each in self.sets if each.formula_governs == self.formula_governs)
        notes = [note for note in governing.basis_notes(solved) if not note.endswith(NO_GUIDE)]
        return [*notes, ENDS_RUB * (self.load.friction > 0) + NO_GUIDE]

    def disagreement_cause(self) -> str:
        return self.sets[0].disagreement_cause()

    def formula_warnings(self) -> list[str]:
        each = [warning for family in self.sets for warning in family.formula_warnings()]
        return list(dict.fromkeys(each))
