"""A refined load path as a curve, with what the user should be told about it."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from fem.jit import on_compile
from meshes.session import MeshError
from springfem.core.curves import (
    PLASTIC_FRACTION,
    SOLID,
    SPRING_FORCE,
    FemCurve,
    Floats,
    PeakStress,
)
from springfem.core.errors import InputError
from springfem.core.progress import COMPILING
from springfem.simulation.cycle import working_cycle
from springfem.simulation.history import read_fields
from springfem.simulation.load_path import LoadPath
from springfem.simulation.plasticity import energy_balance, plastic_remarks, with_plastic_figures
from springfem.simulation.refinement import Refined, refine
from springfem.simulation.stages import Stages
from springfem.springs.family import Family
from springfem.springs.formula import common_figures, formula_deflection, stack_factor

_SOLID = 20  # times the mean rate: a spring this stiff at its end has gone solid
_FORCE_FOUND = 0.05  # of load.force: on so steep a curve, the path to it changes the force a little
_ROUGH_STRESS = 0.1  # a peak stress with a larger mesh error gets a warning

# The deflection from which a spring is cycled, found on its solved curve; None if it is not cycled.
LowerPoint = Callable[[Family[Any], FemCurve], float | None]


class Solution(NamedTuple):
    curve: FemCurve
    deflections: Floats  # the deflections asked for, which an incomplete curve does not all reach
    complete: bool
    warnings: list[str]
    notes: list[str]
    body_peaks: list[float]  # the peak stress in each of the family's materials
    family: Family[Any]  # the spring that the curve is of: if it was preset, the finished one
    unstable_at: list[float | None]  # the first such deflection, of each set of a progressive stack


@cache
def _threads() -> ThreadpoolController:
    return ThreadpoolController()


def simulate(
    family: Family[Any], stages: Stages, lower: LowerPoint, own_force: bool = True
) -> Solution:
    """Without `own_force`, a spring that is pressed solid has only the force of its plates."""
    if family.formula_governs and family.load.force is not None:
        family = family.varied({"load.deflection": formula_deflection(family, family.load.force)})
    compiling = on_compile(lambda: stages.progress(COMPILING))
    # The matrices are small: BLAS threads would only wait for each other, and for other solves.
    with _threads().limit(limits=1), compiling:
        refined = _refine(family, stages)
        cycled = path = refined.path
        family, curve = path.family, _curve(refined)
        shortfall = refined.shortfall
        if own_force and family.is_solid(curve.deflection).any():
            own = _refine(edge_loaded(family, float(path.deflections.max())), stages)
            cycled, curve = own.path, _with_own_force(curve, own)
            if _reached_load(path):  # the mesh error of the crushing force is of no account
                shortfall = own.shortfall
        elif path.setup.lines:
            curve = curve.with_figures(_flat_on_lines(path))
        shortfalls, others = [shortfall] if shortfall else [], []

        def solve(other: Family[Any]) -> FemCurve:
            further = _refine(other, stages)
            shortfalls.extend([further.shortfall] if further.shortfall else [])
            others.append(_curve(further))
            return others[-1]

        if not path.failure:
            curve = family.with_further_cases(curve, solve)
            if family.is_plastic:  # its duty may go further than its curve
                most = max(each.figures.get(PLASTIC_FRACTION, 0.0) for each in (curve, *others))
                curve = curve.with_figures({PLASTIC_FRACTION: most})
        preload = None if cycled.failure else lower(family, curve)
        if preload is not None and (cycle := working_cycle(cycled, curve, preload)):
            curve = replace(curve.with_figures(cycle.figures), cycle=cycle)
    warnings, notes = plastic_remarks(path, curve)
    warnings += [*refined.warnings, *_warnings(path, curve), *family.fem_warnings(curve)]
    return Solution(
        curve,
        path.deflections,
        not shortfalls,
        shortfalls + warnings,
        _notes(path) + notes,
        list(np.max([reading.body_peaks for reading in path.readings()], axis=0)),
        family,
        [_unstable_at(path)],
    )


def _refine(family: Family[Any], stages: Stages) -> Refined:
    try:
        return refine(family, stages)
    except MeshError as error:
        raise InputError(str(error)) from None


def _reached_load(path: LoadPath) -> bool:
    asked = path.family.load.force
    found = asked is None or np.isclose(path.force.max(), asked, rtol=_FORCE_FOUND)
    return bool(found) and not path.failure


def edge_loaded(family: Family[Any], deflection: float) -> Family[Any]:
    """The same spring up to this deflection, between plates that never reach its faces."""
    return family.varied({"load.deflection": deflection, "mesh.symmetry": True}, edge_loaded=True)


def _with_own_force(curve: FemCurve, own: Refined) -> FemCurve:
    """The plates' curve and stresses, with the figures and error of the edge-loaded spring."""
    family, count = own.path.family, len(curve.force)
    curves = curve.curves | {SOLID: family.is_solid(curve.deflection).astype(float)}
    if len(own.path.points) < count:  # it snapped through, and the shortfall says so
        return replace(curve, curves=curves)
    deflection, force, rate, work, _ = np.array(own.path.points[:count]).T
    reversal, top = curve.reversal, float(deflection.max())
    lost = work[-1] if "energy_lost_J" in curve.figures else None
    figures = common_figures(family, top, force[reversal], rate[reversal], work[reversal], lost)
    rest = family.solid_deflection() * family.series - top
    figures["flat_force_N"] = float(force[reversal] + rate[reversal] * rest)
    if family.is_plastic:
        # Whether it yields stays that of the real plates.
        figures |= energy_balance(own.path)
    return replace(
        curve,
        curves=curves | {SPRING_FORCE: force},
        figures=curve.figures | figures,
        force_error=own.force_error,
    )


def _flat_on_lines(path: LoadPath) -> dict[str, float]:
    """Flat falls between the points of a stroke that passes it, so it is solved for."""
    flat = path.family.flat_deflection(max(point.deflection for point in path.points))
    if flat is None:
        return {}
    again = copy(path).follow(np.array([0.0, flat]))
    return {} if again.failure else {"flat_force_N": float(again.force[-1])}


def _curve(refined: Refined) -> FemCurve:
    path = refined.path
    family, readings = path.family, path.readings()
    deflection, force, rate, work, _ = np.array(path.points).T
    stress = {
        name: np.array([each.stress[name] for each in readings]) for name in readings[0].stress
    }
    gauges = {
        name: np.array([each.gauges[name] for each in readings])
        * stack_factor(name, family.series, path.force_scale)
        for name in readings[0].gauges
    }
    reversal, at = deflection.argmax(), stress["peak"].argmax()
    lost = work[-1] if family.load.unload and not path.failure else None
    x, y, z = readings[at].place.tolist()
    peak = PeakStress(
        float(stress["peak"][at]),
        refined.stress_error,
        float(deflection[at]),
        readings[at].where,
        2 * float(np.hypot(x, y)),
        float(np.degrees(np.arctan2(y, x))),
        z - float(path.model.points[:, -1].min()),
    )
    curve = FemCurve(
        deflection,
        force,
        stress,
        gauges,
        common_figures(
            family, deflection[reversal], force[reversal], rate[reversal], work[reversal], lost
        ),
        refined.force_error,
        path.unknowns,
        path.level,
        peak,
        read_fields(path),
    )
    curve = curve.with_figures(family.figures(curve))
    return with_plastic_figures(curve, path, refined.set_error)


def _unstable_at(path: LoadPath) -> float | None:
    return next((float(point.deflection) for point in path.points if not point.stable), None)


def _warnings(path: LoadPath, curve: FemCurve) -> list[str]:
    warnings = []
    if (unstable := _unstable_at(path)) is not None:
        warnings.append(
            f"The spring is unstable at {unstable:.4g} mm: a real one buckles there or before, "
            "out of the shape that was solved, and then carries less force than this curve."
        )
    reversal = curve.reversal
    if reversal and path.setup.lines is None and SPRING_FORCE not in curve.curves:
        mean_rate = np.abs(curve.force[:reversal]).max() / curve.deflection[reversal]
        if curve.figures["rate_N_per_mm"] > _SOLID * mean_rate > 0:
            warnings.append(
                f"The spring is all but pressed solid at {curve.deflection[reversal]:.4g} mm. The "
                "force there rises so steeply that the flatness and give of real plates decide it: "
                f"do not design to it. One point earlier it is {curve.force[reversal - 1]:.5g} N."
            )
    if path.stuck:
        warnings.append(
            f"The spring sticks at {path.stuck.load * path.family.series:.4g} mm on the way "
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


def _notes(path: LoadPath) -> list[str]:
    sectors = path.setup.sectors
    if sectors == 1:
        return ["The whole ring was solved."]
    part = f"One of {sectors} mirror sectors" if sectors else "The axisymmetric section"
    no_whole_ring = path.setup.interfaces or sectors % 2  # half a wave over does not close
    check = "" if no_whole_ring else " Set mesh.symmetry = false to check that."
    return [f"{part} was solved, which cannot buckle out of its symmetry.{check}"]
