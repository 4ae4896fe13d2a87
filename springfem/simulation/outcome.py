"""A refined trace as a curve, with what the user should be told about it."""

from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from fem.jit import on_compile
from meshes.session import MeshError
from springfem.case import Case
from springfem.curves import SOLID, SPRING_FORCE, FemCurve, Floats, PeakStress
from springfem.errors import InputError
from springfem.handbook import common_figures, formula_deflection, stack_factor
from springfem.simulation.fields import Fields
from springfem.simulation.refinement import Refined, refine
from springfem.simulation.trace import Progress, Trace
from springfem.springs.base import Family

_SOLID = 20  # times the mean rate: a spring this stiff at its end has gone solid
_FORCE_FOUND = 0.05  # of load.force: on so steep a curve, the path to it changes the force a little
_ROUGH_STRESS = 0.1  # a peak stress with a larger mesh error gets a warning


class Outcome(NamedTuple):
    curve: FemCurve
    path: Floats  # the deflections asked for, which an incomplete curve does not all reach
    complete: bool
    warnings: list[str]
    notes: list[str]
    body_peaks: list[float]  # the peak stress in each of the family's materials


@cache
def _threads() -> ThreadpoolController:
    return ThreadpoolController()


def simulate(case: Case, progress: Progress, own_force: bool = True) -> Outcome:
    """Without `own_force`, a spring that is pressed solid has only the force of its plates."""
    family = case._family
    if family.formula_governs and case.load.force is not None:
        family = _taken_to(family, formula_deflection(family, case.load.force))
    compiling = on_compile(lambda: progress("Compiling the solver: this happens once"))
    # The matrices are small: BLAS threads would only wait for each other, and for other solves.
    with _threads().limit(limits=1), compiling:
        refined = _refine(family, progress)
        trace = refined.trace
        curve = _curve(refined)
        shortfall = refined.shortfall
        if own_force and family.is_solid(curve.deflection).any():
            own = _refine(edge_loaded(family, float(trace.path.max())), progress)
            curve = _with_own_force(curve, own)
            if _reached_load(trace):  # the mesh error of the crushing force is of no account
                shortfall = own.shortfall
        elif trace.rig.lines:
            curve = replace(curve, figures=curve.figures | _flat_on_lines(trace, progress))
        shortfalls = [shortfall] if shortfall else []

        def solve(other: Case) -> FemCurve:
            further = _refine(other._family, progress)
            shortfalls.extend([further.shortfall] if further.shortfall else [])
            return _curve(further)

        if not trace.failure:
            curve = replace(curve, figures=curve.figures | family.further_figures(curve, solve))
    return Outcome(
        curve,
        trace.path,
        not shortfalls,
        [*shortfalls, *refined.warnings, *_warnings(trace, curve), *family.fem_warnings(curve)],
        _notes(trace),
        list(np.max([reading.body_peaks for reading in trace.readings()], axis=0)),
    )


def _refine(family: Family[Any], progress: Progress) -> Refined:
    try:
        return refine(family, progress)
    except MeshError as error:
        raise InputError(str(error)) from None


def _reached_load(trace: Trace) -> bool:
    asked = trace.family.load.force
    found = asked is None or np.isclose(trace.force.max(), asked, rtol=_FORCE_FOUND)
    return bool(found) and not trace.failure


def _taken_to(family: Family[Any], deflection: float, symmetry: bool = False) -> Family[Any]:
    changes = {"load.deflection": deflection, "service": None, "tolerances": None}
    other = family.case.replace(changes | ({"mesh.symmetry": True} if symmetry else {}))._family
    other.rubbing_ends = family.rubbing_ends
    return other


def edge_loaded(family: Family[Any], deflection: float) -> Family[Any]:
    """The same spring up to this deflection, between plates that never reach its faces."""
    other = _taken_to(family, deflection, symmetry=True)
    other.edge_loaded = True
    return other


def _with_own_force(curve: FemCurve, own: Refined) -> FemCurve:
    """The plates' curve and stresses, with the figures and error of the edge-loaded spring."""
    family, count = own.trace.family, len(curve.force)
    curves = curve.curves | {SOLID: family.is_solid(curve.deflection).astype(float)}
    if len(own.trace.points) < count:  # it snapped through, and the shortfall says so
        return replace(curve, curves=curves)
    deflection, force, rate, work, _ = np.array(own.trace.points[:count]).T
    turn, top = curve._turn, float(deflection.max())
    lost = work[-1] if "energy_lost_J" in curve.figures else None
    figures = common_figures(family, top, force[turn], rate[turn], work[turn], lost)
    rest = family.solid_deflection() * family.series - top
    figures["flat_force_N"] = float(force[turn] + rate[turn] * rest)
    return replace(
        curve,
        curves=curves | {SPRING_FORCE: force},
        figures=curve.figures | figures,
        force_error=own.force_error,
    )


def _flat_on_lines(trace: Trace, progress: Progress) -> dict[str, float]:
    """Flat falls between the points of a stroke that passes it, so it is solved for."""
    flat = trace.family.flat_deflection(max(point.deflection for point in trace.points))
    if flat is None:
        return {}
    again = Trace(trace.family, trace.level, progress).follow(np.array([0.0, flat]))
    return {} if again.failure else {"flat_force_N": float(again.force[-1])}


def _curve(refined: Refined) -> FemCurve:
    trace = refined.trace
    family, readings = trace.family, trace.readings()
    deflection, force, rate, work, _ = np.array(trace.points).T
    stress = {
        name: np.array([each.stress[name] for each in readings]) for name in readings[0].stress
    }
    gauges = {
        name: np.array([each.gauges[name] for each in readings])
        * stack_factor(name, family.series, trace.force_scale)
        for name in readings[0].gauges
    }
    turn, at = deflection.argmax(), stress["peak"].argmax()
    lost = work[-1] if family.load.unload and not trace.failure else None
    x, y, z = readings[at].place.tolist()
    peak = PeakStress(
        float(stress["peak"][at]),
        refined.stress_error,
        float(deflection[at]),
        readings[at].where,
        2 * float(np.hypot(x, y)),
        float(np.degrees(np.arctan2(y, x))),
        z - float(trace.model.points[:, -1].min()),
    )
    assert trace.deepest is not None
    curve = FemCurve(
        deflection,
        force,
        stress,
        gauges,
        common_figures(family, deflection[turn], force[turn], rate[turn], work[turn], lost),
        refined.force_error,
        trace.unknowns,
        trace.level,
        peak,
        Fields.of(trace.rig, trace.deepest),
    )
    return replace(curve, figures=curve.figures | family.figures(curve))


def _warnings(trace: Trace, curve: FemCurve) -> list[str]:
    warnings = []
    unstable = [point.deflection for point in trace.points if not point.stable]
    if unstable:
        warnings.append(
            f"The spring is unstable at {unstable[0]:.4g} mm: a real one buckles there or before, "
            "out of the shape that was solved, and then carries less force than this curve."
        )
    turn = curve._turn
    if turn and trace.rig.lines is None and SPRING_FORCE not in curve.curves:
        mean_rate = np.abs(curve.force[:turn]).max() / curve.deflection[turn]
        if curve.figures["rate_N_per_mm"] > _SOLID * mean_rate > 0:
            warnings.append(
                f"The spring is all but pressed solid at {curve.deflection[turn]:.4g} mm. The "
                "force there rises so steeply that the flatness and give of real plates decide it: "
                f"do not design to it. One point earlier it is {curve.force[turn - 1]:.5g} N."
            )
    if trace.stuck:
        warnings.append(
            f"The spring sticks at {trace.stuck.load * trace.family.series:.4g} mm on the way "
            "back: friction holds it there with no force, and it does not return."
        )
    if (curve.peak_stress.error or 0) > _ROUGH_STRESS:
        warnings.append(
            f"The peak stress has a mesh error of {curve.peak_stress.error:.0%}. "
            "Lower mesh.tolerance, or set a higher mesh.level."
        )
    if "martensite" in curve.curves and curve.curves["martensite"].max() >= 1:
        at = curve.deflection[(curve.curves["martensite"] >= 1).argmax()]
        warnings.append(
            f"The transformation is exhausted somewhere by {at:.4g} mm. Beyond it the martensite "
            "is taken as elastic, but real NiTi soon yields and does not come back."
        )
    return warnings


def _notes(trace: Trace) -> list[str]:
    sectors = trace.rig.sectors
    if sectors == 1:
        return ["The whole ring was solved."]
    part = f"One of {sectors} mirror sectors" if sectors else "The axisymmetric section"
    no_whole_ring = trace.rig.interfaces or sectors % 2  # half a wave over does not close
    check = "" if no_whole_ring else " Set mesh.symmetry = false to check that."
    return [f"{part} was solved, which cannot buckle out of its symmetry.{check}"]
