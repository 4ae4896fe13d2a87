"""Finite elements for a stack of unlike sets: each set is solved, and the curves are joined."""

from dataclasses import replace
from typing import Any

import numpy as np

from analytic.series import InSeries
from springfem.curves import SOLID, SPRING_FORCE, FemCurve, Floats
from springfem.errors import InputError
from springfem.handbook import Unreachable, formula_deflection, load_path
from springfem.simulation.outcome import Outcome, simulate
from springfem.simulation.trace import Progress
from springfem.unlike import UnlikeStack, by_set, fall_warnings, largest, share_key

_NEARLY = 0.99  # of the way to its stop: beyond it a set is squeezed as a solid, not bent
_POINTS = 48  # between which a set's curve is straight to about 1e-4


def simulate_sets(stack: UnlikeStack, progress: Progress) -> tuple[Outcome, list[FemCurve]]:
    """The whole, and each set. A coarse solve to the stops finds how far each set goes."""
    ends = [_NEARLY * stop for stop in stack.stops]
    coarse = {"load.unload": False, "mesh.level": stack.case.mesh.level or 0, "mesh.symmetry": True}
    whole_way = [_solve(stack, index, end, coarse, progress) for index, end in enumerate(ends)]
    first = _join(stack, whole_way, unloading=False)
    force, top = stack.load.force, stack.load.deflection
    if force is not None and stack.formula_governs:
        top, force = formula_deflection(stack, force), None
    if top is None:
        assert force is not None
        if force > max(first.stop_forces):
            raise Unreachable(stack, max(first.stop_forces), sum(stack.stops), "finite elements")
        top = first.deflection(force)
    # While any set still bends, the stack's force is that set's own.
    all_solid = bool(stack.solid_sets(first.shares(top)).all())
    outcomes = [
        _solve(stack, index, min(float(share), ends[index]), {}, progress, all_solid)
        for index, share in enumerate(first.shares(top))
    ]
    up = _join(stack, outcomes, unloading=False)
    stopped = any(len(outcome.curve.force) < len(outcome.path) for outcome in outcomes)
    down = _join(stack, outcomes, unloading=True) if stack.load.unload and not stopped else up
    path = load_path(stack.load, top if force is None else up.deflection(force))
    curves = [outcome.curve for outcome in outcomes]
    warnings = by_set([outcome.warnings[:1] * (not outcome.complete) for outcome in outcomes])
    warnings += by_set([outcome.warnings[not outcome.complete :] for outcome in outcomes])
    if not fall_warnings([force for _, force in stack._set_curves(False)]):  # else said already
        warnings += fall_warnings([_branch(curve, curve.force, False) for curve in curves])
    curve = _whole(stack, curves, up, down, _solved_part(outcomes, up, path) if stopped else path)
    for key in ("energy_lost_J", "damping") * stopped:
        curve.figures.pop(key, None)
    if not stopped and all(SPRING_FORCE in each.curves for each in curves):
        curve = _with_own_force(stack, curve, outcomes)
    peaks = list(np.max([outcome.body_peaks for outcome in outcomes], axis=0))
    complete = all(outcome.complete for outcome in outcomes)
    return Outcome(curve, path, complete, warnings, outcomes[0].notes, peaks), curves


def _solve(
    stack: UnlikeStack,
    index: int,
    deflection: float,
    changes: dict[str, Any],
    progress: Progress,
    own_force: bool = False,
) -> Outcome:
    own = {"load.deflection": deflection, "load.points": _POINTS, "service": None}
    case = stack.sets[index].case.replace(own | changes)
    ends = stack.sets[index].rubbing_ends
    if case.mesh.symmetry:
        case._family.rubbing_ends = ends
    else:  # its sector is made anew from the case; with no nested faces, only the plates rub
        case = case.replace({"load.friction": case.load.friction * ends / 2})
    outcome = simulate(case, lambda text: progress(f"Set {index + 1}: {text}"), own_force)
    if len(outcome.curve.force) < 2:
        raise InputError(
            f"Set {index + 1} of stack.sets has no curve to join: {outcome.warnings[0]} "
            "Solve that set as a case of its own."
        )
    return outcome


def _solved_part(outcomes: list[Outcome], up: InSeries, path: Floats) -> Floats:
    """The way up, as far as no set's solve had stopped. A way back has no end to be joined from."""
    path = path[: path.argmax() + 1]
    solved = np.ones(len(path), dtype=bool)
    for outcome, share in zip(outcomes, up.shares(path), strict=True):
        if outcome.curve._turn < _POINTS:
            solved &= share <= outcome.curve.deflection.max()
    return path[solved]


def _branch(curve: FemCurve, values: Floats, unloading: bool) -> Floats:
    """In the order of rising deflection."""
    return values[curve._turn :][::-1] if unloading else values[: curve._turn + 1]


def _join(stack: UnlikeStack, outcomes: list[Outcome], unloading: bool) -> InSeries:
    curves = [outcome.curve for outcome in outcomes]
    pairs = [
        (_branch(curve, curve.deflection, unloading), _branch(curve, curve.force, unloading))
        for curve in curves
    ]
    return InSeries(pairs, stack.stops)


def _with_own_force(stack: UnlikeStack, whole: FemCurve, outcomes: list[Outcome]) -> FemCurve:
    """For a stack whose every set is solid: the sets' own forces, joined as those of the plates."""
    own = [
        each._replace(curve=replace(each.curve, force=each.curve._spring_force))
        for each in outcomes
    ]
    up = _join(stack, own, unloading=False)
    down = _join(stack, own, unloading=True) if stack.load.unload else up
    path = whole.deflection
    force = np.where(np.arange(len(path)) <= whole._turn, up.force(path), down.force(path))
    figures = stack.series_figures(up, down, float(path.max()))
    return replace(
        whole,
        curves=whole.curves | {SPRING_FORCE: force},
        figures=figures | {"flat_force_N": max(up.stop_forces)},
    )


def _whole(
    stack: UnlikeStack, curves: list[FemCurve], up: InSeries, down: InSeries, path: Floats
) -> FemCurve:
    rising = np.arange(len(path)) <= path.argmax()
    shares = np.where(rising, up.shares(path), down.shares(path))

    def along(curve: FemCurve, values: Floats, share: Floats) -> Floats:
        going, coming = (
            np.interp(share, _branch(curve, curve.deflection, way), _branch(curve, values, way))
            for way in (False, True)
        )
        return np.where(rising, going, coming)

    stresses = [
        {name: along(curve, values, share) for name, values in curve.stress.items()}
        for curve, share in zip(curves, shares, strict=True)
    ]
    worst = int(np.argmax([curve.peak_stress.value for curve in curves]))
    peak = curves[worst].peak_stress
    at = path[stresses[worst]["peak"].argmax()]
    errors = [curve.force_error for curve in curves if curve.force_error is not None]
    solid = stack.solid_sets(shares).any(axis=0)
    return FemCurve(
        path,
        np.where(rising, up.force(path), down.force(path)),
        largest(stresses),
        {share_key(index): share for index, share in enumerate(shares)}
        | ({SOLID: solid.astype(float)} if solid.any() else {}),
        stack.series_figures(up, down, float(path.max())),
        max(errors, default=None),
        max(curve.unknowns for curve in curves),
        max(curve.level for curve in curves),
        replace(peak, where=f"{peak.where}, in set {worst + 1}", deflection=float(at)),
        curves[worst]._fields,
    )
