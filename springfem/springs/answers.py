"""A spring's two answers, and the one place where it is decided which of them governs."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from springfem.core.curves import Curve, FemCurve, FormulaCurve
from springfem.springs.formula import formula_deflection

if TYPE_CHECKING:
    from springfem.springs.family import Family


def goes_by_formula(family: "Family") -> bool:
    """Whether checks and designs do, even where finite elements were run."""
    return bool(family.handbook and family.handbook.governs)


def known_deflection(family: "Family") -> float | None:
    """That of the load, unless finite elements have to find it for a force."""
    if family.load.force is not None and goes_by_formula(family):
        return formula_deflection(family, family.load.force)
    return family.load.deflection


@dataclass(frozen=True)
class Answers:
    """What the formula and finite elements give. At least one of the curves is there."""

    family: "Family"  # the spring that they are of: if it was preset, the finished one
    top: float  # the deflection of the load, which a solve that fell short has not reached
    formula: FormulaCurve | None
    fem: FemCurve | None
    by_formula: bool  # whether the formula governs
    sets: tuple[FemCurve, ...] = ()  # of each set of a progressive stack
    assembled: "Answers | None" = None  # at 20 °C, of a spring that a housing holds at another

    @classmethod
    def of(
        cls,
        family: "Family",
        top: float,
        formula: FormulaCurve | None,
        fem: FemCurve | None = None,
        sets: tuple[FemCurve, ...] = (),
    ) -> "Answers":
        return cls(family, top, formula, fem, fem is None or goes_by_formula(family), sets)

    @property
    def governing(self) -> Curve:
        curve = self.formula if self.by_formula else self.fem
        assert curve is not None
        return curve

    @property
    def deciding_fem(self) -> FemCurve | None:
        """The finite-element answer, if it governs."""
        return None if self.by_formula else self.fem

    @property
    def provisional(self) -> bool:
        """Whether the formula only stands in for finite elements, which would govern."""
        return self.by_formula and not goes_by_formula(self.family)

    def reaches_load(self, curve: Curve) -> bool:
        return bool(curve.deflection.max() >= self.top)
