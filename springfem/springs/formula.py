"""A family's formula as a curve of the whole spring or stack."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np

from analytic.arrays import Values
from springfem.core.curves import SOLID, Floats, FormulaCurve
from springfem.core.errors import InputError
from springfem.core.messages import Message
from springfem.inputs.load import Load

if TYPE_CHECKING:
    from springfem.springs.family import Family
    from springfem.springs.handbook import Handbook

Shaped = TypeVar("Shaped", float, Floats)  # one deflection, or an array of them or of designs
# Of the travel to solid. From here on the flatness and give of the plates decide their force, which
# is some 40 % over a disc's own and has no limit.
SOLID_FROM = 0.98
_SAMPLES = 257  # in each pass of the search for a force
_PASSES = 6
_GAUSS_POINTS = 16  # for the work: exact for every smooth formula here


@dataclass(frozen=True)
class FormulaValues:
    """A formula's answer for one spring, at each deflection. Keys of `curves` end in their unit."""

    force: Values
    stress: Mapping[str, Values] = field(default_factory=dict)
    curves: Mapping[str, Values] = field(default_factory=dict)  # in N or mm, they scale in a stack
    corner: Values | None = None  # the deflection at which the force has one, if it has


class Unreachable(InputError):
    """The first rising branch ends below `load.force`."""

    def __init__(
        self, family: "Family", peak: float, deflection: float, by: str, is_crushed: bool = False
    ) -> None:
        self.peak, self.deflection = peak, deflection
        why = "is over this spring's peak force: {peak_N:.5g} at"
        if is_crushed:  # that force is the plates', and says nothing of the spring
            why = "presses this spring solid, at"
        wording = "load.force {force_N:g} " + why + " {at_mm:.4g}, by {by}. Lower it, or give "
        values = {"force_N": family.load.force, "peak_N": peak, "at_mm": deflection, "by": by}
        super().__init__(Message(wording + "load.deflection.", **values))

    def __reduce__(self) -> tuple[object, ...]:
        return InputError, self.args


def handbook_of(family: "Family", way_out: str = "Use solve.") -> "Handbook":
    """For what cannot be done without a formula."""
    if family.handbook is None:
        raise no_formula(family.spring.type, way_out)
    return family.handbook


def no_formula(kind: str, way_out: str) -> InputError:
    return InputError(f"A {kind} spring has no formula. {way_out}")


def stroke_deflections(load: Load, deflection: float) -> Floats:
    up = np.linspace(0, deflection, load.points + 1)
    return np.concatenate([up, up[-2::-1]]) if load.unload else up


def stack_factor(key: str, series: float, parallel: float) -> float:
    """What a stack does to the value of this key: lengths add in series, forces in parallel."""
    if key.endswith("_growth_mm"):  # across the axis
        return 1
    if key.endswith("_N_per_mm"):
        return parallel / series
    return series if key.endswith("_mm") else parallel if key.endswith("_N") else 1


def formula_values(family: "Family", deflection: Values, unloading: bool = False) -> FormulaValues:
    """Of each spring, at this deflection of the whole."""
    return handbook_of(family).formula(deflection / family.series, unloading)


def formula_force(family: "Family", deflection: Shaped, unloading: bool = False) -> Shaped:
    return cast(Shaped, family.parallel * formula_values(family, deflection, unloading).force)


def formula_work(family: "Family", deflection: Shaped, unloading: bool = False) -> Shaped:
    """In N mm, from no deflection."""
    at, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    fractions = (at + 1) / 2 if np.ndim(deflection) == 0 else (at[:, None] + 1) / 2

    def work(start: Values, length: Values) -> tuple[Shaped, Values | None]:
        one = formula_values(family, start + fractions * length, unloading)
        force = family.parallel * one.force
        return cast(Shaped, weights @ force * length / 2), one.corner

    smooth, corner = work(0.0, deflection)
    if corner is None:
        return smooth
    corner = np.minimum(corner * family.series, deflection)
    return work(0.0, corner)[0] + work(corner, deflection - corner)[0]


def formula_rate(family: "Family", deflection: Shaped) -> Shaped:
    step = 1e-5 * deflection
    rise = formula_force(family, deflection + step) - formula_force(family, deflection - step)
    return rise / (2 * step)


def formula_deflection(family: "Family", force: float) -> float:
    """Where the formula's first rising branch reaches this force."""
    low, high = 0.0, family.longest_deflection() * family.series
    for _ in range(_PASSES):
        deflections = np.linspace(low, high, _SAMPLES)
        forces = formula_force(family, deflections)
        ends = np.flatnonzero((forces[1:] >= force) | (np.diff(forces) < 0))
        last = ends[0] + 1 if len(ends) else _SAMPLES - 1
        low, high = deflections[max(last - 2, 0)], deflections[last]
    if forces[last] < force * (1 - 1e-9):
        raise Unreachable(family, forces[last], high, "the formula")
    return float(high)


def common_figures(
    family: "Family",
    deflection: float,
    force: float,
    rate: float,
    work: float,
    lost: float | None,
) -> dict[str, float]:
    """At the largest deflection. `work` goes in up to there, and `lost` never comes back: N mm."""
    figures: dict[str, Values] = {
        "deflection_mm": deflection,
        "force_N": force,
        "rate_N_per_mm": rate,
        "energy_J": work / 1000,
    }
    if lost is not None and work > 0:
        figures |= {"energy_lost_J": lost / 1000, "damping": lost / work}
    if (mass := family.mass()) is not None:
        figures |= {"mass_kg": mass, "energy_per_mass_J_per_kg": work / 1000 / mass}
    return {key: float(value) for key, value in figures.items()}


def flat_deflection(family: "Family", top: float) -> float | None:
    """Of the whole, at which `flat_force_N` is read; None if a stroke to `top` ends short."""
    if family.supports.solid_from is None or not family.envelope.travel:
        return None
    flat = float(family.solid_deflection() * family.series)
    return flat if top >= SOLID_FROM * (1 - 1e-9) * flat else None


def formula_to(family: "Family", deflection: float | None = None) -> FormulaCurve:
    """At the case's points up to this deflection, or else up to its load."""
    load = family.load
    top = deflection or load.deflection or formula_deflection(family, load.force or 0.0)
    return formula_curve(family, stroke_deflections(load, top))


def formula_curve(family: "Family", path: Floats) -> FormulaCurve:
    reversal = int(path.argmax())
    if family.load.deflection is None:  # the way back depends on where this path turns
        family = copy(family)
        family.load = family.load.model_copy(update={"deflection": path[reversal]})
        family.handbook = type(handbook_of(family))(family)
    up = formula_values(family, path[: reversal + 1])
    down = formula_values(family, path[reversal + 1 :], unloading=True)

    def joined(one: Mapping[str, Values], other: Mapping[str, Values]) -> dict[str, Floats]:
        return {
            key: np.concatenate([one[key], other[key]])
            * stack_factor(key, family.series, family.parallel)
            for key in one
        }

    force, top = np.concatenate([up.force, down.force]) * family.parallel, path[reversal]
    work = formula_work(family, top)
    lost = work - formula_work(family, top, unloading=True) if family.load.unload else None
    figures = common_figures(family, top, force[reversal], formula_rate(family, top), work, lost)
    stress, curves = joined(up.stress, down.stress), joined(up.curves, down.curves)
    if (flat := flat_deflection(family, top)) is not None:
        figures["flat_force_N"] = float(formula_force(family, flat))
    if (solid := np.asarray(family.is_solid(path))).any():
        curves[SOLID] = solid.astype(float)
    curve = FormulaCurve(path, force, stress, curves, figures, handbook_of(family).name)
    return curve.with_figures(family.figures(curve))
