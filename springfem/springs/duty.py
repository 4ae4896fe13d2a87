"""The third of a family's parts: what the spring goes through in use."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar, NamedTuple, TypeVar

import numpy as np

from springfem.core.curves import (
    SET,
    SPRING_FORCE,
    Curve,
    FemCurve,
    Stroke,
)
from springfem.core.errors import InputError, require
from springfem.springs.formula import formula_force, formula_work
from springfem.springs.response import Extremes, Response, read_at

if TYPE_CHECKING:
    from springfem.springs.answers import Answers
    from springfem.springs.family import Family

PRELOAD_FORCE, WORKING_FORCE = "preload_force_N", "working_force_N"
RETURN_FORCE, LOST, DAMPING = "preload_return_force_N", "cycle_energy_lost_J", "cycle_damping"
# The keys of the deflection and the force at the points of [housing] and [impact].
ASSEMBLED, IN_SERVICE = (
    ("assembled_deflection_mm", "assembled_force_N"),
    ("deflection_mm", "force_N"),
)
SETTLED = "settled_deflection_mm", "settled_force_N"
STRUCK = "impact_deflection_mm", "impact_force_N"
_FINISHED_PRELOAD = "preload_deflection_mm"  # a figure, where the case's dimensions do not tell it
_JUST_PAST = 1.01  # times the curve's end: where a housing's balance may lie
_FINE = 2001  # points at which a curve is searched for the preload's force

AnyCurve = TypeVar("AnyCurve", bound=Curve)
Solve = Callable[["Family"], FemCurve]  # runs a further load case


@dataclass(frozen=True)
class WorkingPoint:
    """On the governing answer, in mm, N and MPa. What is not known there is nan."""

    name: str
    deflection: float
    force: float
    height: float = np.nan
    peak_stress: float = np.nan
    peak_tension: float = np.nan
    stroke: str = ""  # the name of the one that it lies on, if not on the case's own curve
    is_main: bool = False  # where the spring does its job


class DutyStroke(NamedTuple):
    """One on which working points lie. Its curves are by the state of the assembly, as "worn"."""

    name: str  # empty for the case's own curve
    caption: str
    solved: dict[str, Stroke] = {}  # noqa: RUF012
    by_formula: dict[str, Stroke] = {}  # noqa: RUF012
    remark: str = ""  # on how to read its working points


@dataclass(frozen=True)
class Duty:
    """One stroke along the case's curve, from the preload of [service] to the load."""

    family: "Family"
    on_curve: ClassVar[bool] = True  # whether it works between those two

    def solved(self, curve: FemCurve, solve: Solve) -> FemCurve:
        """With the figures and strokes that need another load case."""
        return curve

    def extremes(self, response: Response) -> Extremes:
        """What the checks are taken on."""
        return response

    def strokes(self, answers: "Answers") -> list[DutyStroke]:
        """The case's own curve first."""
        back = ", up and back" if self.family.load.unload else ""
        return [DutyStroke("", f"Force against deflection{back}.")]

    def points(self, answers: "Answers") -> list[WorkingPoint]:
        curve, points = answers.governing, []
        top = float(curve.deflection.max())
        with suppress(InputError):  # a preload that only the other answer reaches
            if answers.reaches_load(curve) and (
                preload := preload_deflection(self.family, answers.deciding_fem, top)
            ):
                force = curve.figures.get(PRELOAD_FORCE)
                force = force or float(read_at(curve, curve.spring_force, preload))
                points.append(point_on_curve(self.family, answers, "preload", preload, force))
                if back := curve.figures.get(RETURN_FORCE):
                    height = points[0].height
                    points.append(WorkingPoint("preload, unloading", preload, back, height))

        def stated(name: str, keys: tuple[str, str]) -> list[WorkingPoint]:
            at = [curve.figures[key] for key in keys if key in curve.figures]
            return [point_on_curve(self.family, answers, name, *at)] if at else []

        points += stated("impact", STRUCK) if self.family.inputs.impact else []
        if ASSEMBLED[0] not in curve.figures:
            return [
                *points,
                replace(last_point(self.family, answers, "working load"), is_main=True),
            ]
        cold = answers.assembled or answers
        points.append(last_point(cold.family, cold, "assembled"))
        points.append(replace(stated("in service", IN_SERVICE)[0], is_main=True))
        settled = stated("settled", SETTLED)
        if self.family.inputs.needs_return:  # its stresses are not those of loading
            settled = [replace(x, peak_stress=np.nan, peak_tension=np.nan) for x in settled]
        return points + settled


def last_point(family: "Family", answers: "Answers", name: str) -> WorkingPoint:
    curve = answers.governing
    if not answers.reaches_load(curve):
        name = "last point solved"
    elif SPRING_FORCE in curve.curves:
        name += ", solid"
    top, force = float(curve.deflection.max()), float(curve.spring_force[curve.reversal])
    return point_on_curve(family, answers, name, top, force)


def point_on_curve(
    family: "Family", answers: "Answers", name: str, deflection: float, force: float
) -> WorkingPoint:
    """With its height between plates, and its stresses while loading."""
    curve, height = answers.governing, np.nan
    if family.support == "plates":
        free = family.envelope.height * family.inputs.growth - height_lost(family, answers.fem)
        height = float(free - deflection)
    if not curve.stress or not 0 < deflection <= _JUST_PAST * curve.deflection.max():
        return WorkingPoint(name, deflection, force, height)
    if answers.by_formula:
        every = np.nan_to_num(list(curve.stress.values()))
        peaks, tensions = np.abs(every).max(axis=0), every.max(axis=0)
    else:
        peaks, tensions = curve.stress["peak"], curve.stress["peak_tensile"]
    peak, tension = (float(read_at(curve, each, deflection)) for each in (peaks, tensions))
    return WorkingPoint(name, deflection, force, height, peak, tension)


def height_lost(family: "Family", fem: FemCurve | None) -> float:
    """From the case's dimensions to the spring that the curve is of; nan if that is not known."""
    if not fem or family.inputs.value("preset.dimensions") != "formed":
        return 0.0
    sets_again = family.load.unload and fem.yields
    return np.nan if sets_again else fem.figures.get(SET, np.nan)


def check_service(family: "Family") -> None:
    if service := family.inputs.service:
        weightless = any(each.density is None for each in family.materials.values())
        service.check_beside(family.load, weightless, family.duty.on_curve)
        if service.preset and all(x.model == "superelastic" for x in family.materials.values()):
            raise InputError("service.preset needs a metal that yields, not NiTi. Remove it.")


def has_preload(family: "Family") -> bool:
    service = family.inputs.service
    return service is not None and service.has_preload and family.duty.on_curve


def preload_deflection(family: "Family", fem: Curve | None, top: float) -> float | None:
    """The lower working point, whether [service] gives it as a deflection or as a force."""
    service = family.inputs.service
    if service is None or not has_preload(family):
        return None
    if fem and _FINISHED_PRELOAD in fem.figures:
        return fem.figures[_FINISHED_PRELOAD]
    if service.preload_force is None:
        service.require_preload_below(top)
        return service.preload_deflection
    at = np.linspace(0, top, _FINE)
    force = read_at(fem, fem.spring_force, at) if fem else formula_force(family, at)
    require(
        service.preload_force < force.max() * (1 - 1e-9),
        "service.preload_force {given_N:g} is not below the highest force up to the load "
        "({highest_N:.5g}). Lower it: [load] is the upper working point.",
        given_N=service.preload_force,
        highest_N=force.max(),
    )
    end = (force >= service.preload_force).argmax()
    return float(np.interp(service.preload_force, force[end - 1 : end + 1], at[end - 1 : end + 1]))


def with_working_forces(family: "Family", curve: AnyCurve, top: float) -> AnyCurve:
    """With a preload, the forces at both working points, if the curve gets to `top`."""
    fem = curve if isinstance(curve, FemCurve) else None
    try:
        preload = preload_deflection(family, fem, top) if curve.deflection.max() >= top else None
    except InputError:  # the checks say so, if this is the answer that governs
        return curve
    if preload is None:
        return curve
    force = family.inputs.value("service.preload_force")
    if force is None:
        force = read_at(fem, fem.spring_force, preload) if fem else formula_force(family, preload)
    figures = {} if fem else _formula_loop(family, preload, top)
    figures |= {PRELOAD_FORCE: float(force), WORKING_FORCE: curve.figures["force_N"]}
    if fem and family.inputs.value("preset.dimensions") == "formed":
        figures[_FINISHED_PRELOAD] = float(preload)
    return curve.with_figures(figures)


def cycle_start(family: "Family", fem: FemCurve) -> float | None:
    """Where a cycle that is worth solving turns. A spring that yields needs one for its life."""
    inputs = family.inputs
    if not family.duty.on_curve or not (family.load.friction or inputs.is_plastic):
        return None
    preload = preload_deflection(family, fem, float(fem.deflection.max()))
    needs_life = inputs.is_plastic and inputs.value("service.cycles")
    return 0.0 if preload is None and needs_life else preload


def loop_figures(return_force: float, work_in: float, work_out: float) -> dict[str, float]:
    """From the force at the preload on the way back, and the work (N mm) of the two strokes."""
    lost = work_in - work_out
    figures = {RETURN_FORCE: return_force, LOST: lost / 1000}
    figures |= {DAMPING: lost / work_in} if work_in > 0 else {}
    return {key: float(value) for key, value in figures.items()}


def _formula_loop(family: "Family", preload: float, top: float) -> dict[str, float]:
    """The force jumps between the formula's two branches. Nothing, if they are one."""
    work_in, work_out = (
        formula_work(family, top, unloading) - formula_work(family, preload, unloading)
        for unloading in (False, True)
    )
    if work_in == work_out or formula_force(family, top, True) <= 0:  # or the taper locks
        return {}
    return loop_figures(formula_force(family, preload, True), work_in, work_out)
