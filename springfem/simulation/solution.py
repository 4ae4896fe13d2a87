"""A refined load path as a curve, with what the user should be told about it."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from functools import cache
from typing import NamedTuple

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
from springfem.core.findings import (
    Finding,
    breach,
    note,
    warning,
)
from springfem.core.progress import COMPILING
from springfem.simulation.cycle import working_cycle
from springfem.simulation.history import read_fields
from springfem.simulation.load_path import LoadPath
from springfem.simulation.plasticity import energy_balance, plastic_findings, with_plastic_figures
from springfem.simulation.refinement import Refined, refine
from springfem.simulation.stages import Stages
from springfem.springs.answers import known_deflection
from springfem.springs.duty import cycle_start
from springfem.springs.family import Family
from springfem.springs.formula import common_figures, flat_deflection, stack_factor
from springfem.springs.limits import BUCKLING, MOST_MARTENSITE

SOLVED_PART = "solved_part"  # the code of the note on the sector or section
_SOLID = 20  # times the mean rate: a spring this stiff at its end has gone solid
_FORCE_FOUND = 0.05  # of load.force: on so steep a curve, the path to it changes the force a little
_ROUGH_STRESS = 0.1  # a peak stress with a larger mesh error gets a warning

# The deflection from which a spring is cycled, found on its solved curve; None if it is not cycled.
LowerPoint = Callable[[Family, FemCurve], float | None]


class Solution(NamedTuple):
    curve: FemCurve
    deflections: Floats  # the deflections asked for, which an incomplete curve does not all reach
    findings: list[Finding]
    family: Family  # the spring that the curve is of: if it was preset, the finished one
    sets: tuple[FemCurve, ...] = ()  # of each set of a progressive stack


@cache
def _threads() -> ThreadpoolController:
    return ThreadpoolController()


def simulate(
    family: Family, stages: Stages, lower: LowerPoint = cycle_start, own_force: bool = True
) -> Solution:
    """Without `own_force`, a spring that is pressed solid has only the force of its plates."""
    if family.load.deflection is None and (deflection := known_deflection(family)):
        family = family.varied({"load.deflection": deflection})
    compiling = on_compile(lambda: stages.progress(COMPILING))
    # The matrices are small: BLAS threads would only wait for each other, and for other solves.
    with _threads().limit(limits=1), compiling:
        refined = _refine(family, stages)
        cycled = path = refined.path
        family, curve = path.family, _curve(refined)
        shortfalls, others = [refined.shortfall], []
        if own_force and np.any(family.is_solid(curve.deflection)):
            own = _refine(edge_loaded(family, float(path.deflections.max())), stages)
            cycled, curve = own.path, _with_own_force(curve, own)
            if _reached_load(path):  # the mesh error of the crushing force is of no account
                shortfalls = [own.shortfall]
        elif path.setup.lines:
            curve = curve.with_figures(_flat_on_lines(path))

        def solve(other: Family) -> FemCurve:
            further = _refine(other, stages)
            shortfalls.append(further.shortfall)
            others.append(_curve(further))
            return others[-1]

        if not path.failure:
            curve = family.duty.solved(curve, solve)
            if family.inputs.is_plastic:  # its duty may go further than its curve
                most = max(each.figures.get(PLASTIC_FRACTION, 0.0) for each in (curve, *others))
                curve = curve.with_figures({PLASTIC_FRACTION: most})
        preload = None if cycled.failure else lower(family, curve)
        if preload is not None and (cycle := working_cycle(cycled, curve, preload)):
            curve = replace(curve.with_figures(cycle.figures), cycle=cycle)
    findings = [*filter(None, shortfalls), *plastic_findings(path, curve), *refined.warnings]
    findings = [_symmetry(path), *findings, *_about_path(path, curve)]
    return Solution(curve, path.deflections, findings, family)


def _refine(family: Family, stages: Stages) -> Refined:
    try:
        return refine(family, stages)
    except MeshError as error:
        raise InputError(str(error)) from None


def _reached_load(path: LoadPath) -> bool:
    asked = path.family.load.force
    found = asked is None or np.isclose(path.force.max(), asked, rtol=_FORCE_FOUND)
    return bool(found) and not path.failure


def edge_loaded(family: Family, deflection: float) -> Family:
    """The same spring up to this deflection, between plates that never reach its faces."""
    return family.varied({"load.deflection": deflection, "mesh.symmetry": True}, edge_loaded=True)


def _with_own_force(curve: FemCurve, own: Refined) -> FemCurve:
    """The plates' curve and stresses, with the figures and error of the edge-loaded spring."""
    family, count = own.path.family, len(curve.force)
    curves = curve.curves | {SOLID: np.asarray(family.is_solid(curve.deflection), dtype=float)}
    if len(own.path.points) < count:  # it snapped through, and the shortfall says so
        return replace(curve, curves=curves)
    deflection, force, rate, work, _ = np.array(own.path.points[:count]).T
    reversal, top = curve.reversal, float(deflection.max())
    lost = work[-1] if "energy_lost_J" in curve.figures else None
    figures = common_figures(family, top, force[reversal], rate[reversal], work[reversal], lost)
    rest = family.solid_deflection() * family.series - top
    figures["flat_force_N"] = float(force[reversal] + rate[reversal] * rest)
    if family.inputs.is_plastic:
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
    flat = flat_deflection(path.family, max(point.deflection for point in path.points))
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
        body_peaks=tuple(np.max([each.body_peaks for each in readings], axis=0)),
    )
    curve = curve.with_figures(family.figures(curve))
    return with_plastic_figures(curve, path, refined.set_error)


def _about_path(path: LoadPath, curve: FemCurve) -> Iterator[Finding]:
    if unstable := [point.deflection for point in path.points if not point.stable]:
        yield warning(
            "unstable",
            "The spring is unstable at {deflection_mm:.4g}: a real one buckles there or before, "
            "out of the shape that was solved, and then carries less force than this curve.",
            deflection_mm=unstable[0],
        )
        clause = "it buckles before the end of its stroke"
        yield breach(BUCKLING, clause, value=unstable[0], limit=None)
    reversal = curve.reversal
    if reversal and path.setup.lines is None and SPRING_FORCE not in curve.curves:
        mean_rate = np.abs(curve.force[:reversal]).max() / curve.deflection[reversal]
        if curve.figures["rate_N_per_mm"] > _SOLID * mean_rate > 0:
            yield warning(
                "nearly_solid",
                "The spring is all but pressed solid at {deflection_mm:.4g}. The force there rises "
                "so steeply that the flatness and give of real plates decide it: do not design to "
                "it. One point earlier it is {earlier_N:.5g}.",
                deflection_mm=curve.deflection[reversal],
                earlier_N=curve.force[reversal - 1],
            )
    if path.stuck:
        yield warning(
            "sticks",
            "The spring sticks at {deflection_mm:.4g} on the way back: friction holds it there "
            "with no force, and it does not return.",
            deflection_mm=path.stuck.load * path.family.series,
        )
    if (curve.peak_stress.error or 0) > _ROUGH_STRESS:
        yield warning(
            "rough_stress",
            "The peak stress has a mesh error of {error:.0%}. Lower mesh.tolerance, or set a "
            "higher <mesh.level|mesh level>.",
            error=curve.peak_stress.error,
        )
    if (is_exhausted := curve.curves.get("martensite", np.zeros(1)) >= 1).any():
        yield warning(
            "transformation_exhausted",
            "The transformation is exhausted somewhere by {deflection_mm:.4g}. Beyond it the "
            "martensite is taken as elastic, but real NiTi soon yields and does not come back.",
            deflection_mm=curve.deflection[is_exhausted.argmax()],
        )
        clause = "its transformation is exhausted, and real NiTi then yields"
        yield breach("martensite_fraction", clause, value=1.0, limit=MOST_MARTENSITE)


def _symmetry(path: LoadPath) -> Finding:
    sectors = path.setup.sectors
    if sectors == 1:
        return note(SOLVED_PART, "The whole ring was solved.", sectors=1)
    wording = "One of {sectors} mirror sectors" if sectors else "The axisymmetric section"
    wording += " was solved, which cannot buckle out of its symmetry."
    if not (path.setup.interfaces or sectors % 2):  # half a wave over does not close
        wording += " <Set mesh.symmetry = false to|A solve of the whole spring would> check that."
    return note(SOLVED_PART, wording, sectors=sectors)
