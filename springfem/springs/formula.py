"""A family's formula as a curve of the whole spring or stack."""

from copy import copy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from springfem.core.curves import SOLID, Floats, FormulaCurve
from springfem.core.errors import InputError
from springfem.inputs.load import Load

if TYPE_CHECKING:
    from springfem.springs.family import Family

_SAMPLES = 257  # in each pass of the search for a force
_PASSES = 6
_GAUSS_POINTS = 16  # for the work: exact for every smooth formula here


@dataclass(frozen=True)
class FormulaValues:
    """A formula's answer for one spring, at each deflection. Keys of `curves` end in their unit."""

    force: Any
    stress: dict[str, Any] = field(default_factory=dict)
    curves: dict[str, Any] = field(
        default_factory=dict
    )  # those ending in _N or _mm scale with a stack


class Unreachable(InputError):
    """The first rising branch ends below `load.force`."""

    def __init__(
        self,
        family: "Family[Any]",
        peak: float,
        deflection: float,
        by: str,
        is_crushed: bool = False,
    ) -> None:
        self.peak, self.deflection = peak, deflection
        why = f"is over this spring's peak force: {peak:.5g} N at"
        if is_crushed:  # that force is the plates', and says nothing of the spring
            why = "presses this spring solid, at"
        super().__init__(
            f"load.force {family.load.force:g} N {why} {deflection:.4g} mm, by {by}. "
            "Lower it, or give load.deflection."
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, self.args


def stroke_deflections(load: Load, deflection: float) -> Floats:
    up = np.linspace(0, deflection, load.points + 1)
    return np.concatenate([up, up[-2::-1]]) if load.unload else up


def stack_factor(key: str, series: Any, parallel: Any) -> Any:
    """What a stack does to the value of this key: lengths add in series, forces in parallel."""
    if key.endswith("_growth_mm"):  # across the axis
        return 1
    if key.endswith("_N_per_mm"):
        return parallel / series
    return series if key.endswith("_mm") else parallel if key.endswith("_N") else 1


def formula_force(family: "Family[Any]", deflection: Any, unloading: bool = False) -> Any:
    return family.parallel * family.formula(deflection / family.series, unloading).force


def formula_work(family: "Family[Any]", deflection: Any, unloading: bool = False) -> Any:
    """In N mm, from no deflection."""
    at, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    fractions = (at + 1) / 2 if np.ndim(deflection) == 0 else (at[:, None] + 1) / 2

    def work(start: Any, length: Any) -> Any:
        return weights @ formula_force(family, start + fractions * length, unloading) * length / 2

    if (corner := family.formula_corner(unloading)) is None:
        return work(0.0, deflection)
    corner = np.minimum(corner * family.series, deflection)
    return work(0.0, corner) + work(corner, deflection - corner)


def formula_rate(family: "Family[Any]", deflection: Any) -> Any:
    step = 1e-5 * deflection
    rise = formula_force(family, deflection + step) - formula_force(family, deflection - step)
    return rise / (2 * step)


def formula_deflection(family: "Family[Any]", force: float) -> float:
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
    family: "Family[Any]",
    deflection: float,
    force: float,
    rate: float,
    work: float,
    lost: float | None,
) -> dict[str, float]:
    """At the largest deflection. `work` goes in up to there, and `lost` never comes back: N mm."""
    figures = {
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


def formula_curve(family: "Family[Any]", path: Floats) -> FormulaCurve:
    reversal = int(path.argmax())
    if family.load.deflection is None:  # the way back depends on where this path turns
        family = copy(family)
        family.load = family.load.model_copy(update={"deflection": path[reversal]})
    up = family.formula(path[: reversal + 1] / family.series, False)
    down = family.formula(path[reversal + 1 :] / family.series, True)

    def joined(one: dict[str, Any], other: dict[str, Any]) -> dict[str, Floats]:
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
    if (flat := family.flat_deflection(top)) is not None:
        figures["flat_force_N"] = float(formula_force(family, flat))
    if (solid := family.is_solid(path)).any():
        curves[SOLID] = solid.astype(float)
    curve = FormulaCurve(path, force, stress, curves, figures, family.formula_name)
    return curve.with_figures(family.figures(curve))
