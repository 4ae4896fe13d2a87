"""Finite elements for a progressive stack: each set is solved, and the curves are joined."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from analytic.series import InSeries
from springfem.core.curves import (
    FORMED_HEIGHT,
    PRESET_SET,
    SET,
    SOLID,
    SPRING_FORCE,
    Curve,
    FemCurve,
    Floats,
)
from springfem.core.errors import bad_input
from springfem.core.findings import (
    Severity,
    by_set,
    texts,
)
from springfem.core.messages import joined
from springfem.core.progress import Progress, within
from springfem.simulation.history import fields_in_stack
from springfem.simulation.plasticity import ENERGIES
from springfem.simulation.solution import SOLVED_PART, Solution, simulate
from springfem.simulation.stages import Stages
from springfem.springs.answers import known_deflection
from springfem.springs.duty import DAMPING, LOST, RETURN_FORCE, cycle_start, loop_figures
from springfem.springs.formula import Unreachable, stroke_deflections
from springfem.springs.presetting import height_setting, with_setting
from springfem.springs.progressive import (
    ProgressiveStack,
    falling_sets,
    largest_stresses,
    set_deflection_key,
)
from springfem.springs.working_points import check_points

_JUST_TOUCHING = 1e-3  # of the way to its stop: a load that any finished set can take
_NEARLY = 0.99  # of the way to its stop: beyond it a set is squeezed as a solid, not bent
_FINE = 401  # points of the joined curve, on which the preload is found
_POINTS = 48  # between which a set's curve is straight to about 1e-4


def simulate_sets(stack: ProgressiveStack, progress: Progress) -> Solution:
    """A coarse solve to the stops finds how far each set goes."""
    stages = [Stages(each, within(progress, f"Set {k}:")) for k, each in enumerate(stack.sets, 1)]
    if stack.inputs.value("preset.dimensions") == "formed":
        stack = _finished(stack, stages)
    ends = [_NEARLY * stop for stop in stack.stops]
    coarse = {
        "load.unload": False,
        "mesh.level": stack.inputs.mesh.level or 0,
        "mesh.symmetry": True,
    }
    whole_way = [_solve(stack, index, end, coarse, stages[index]) for index, end in enumerate(ends)]
    first = _join(stack, whole_way, unloading=False)
    top = known_deflection(stack)
    force = stack.load.force if top is None else None
    if top is None:
        assert force is not None
        if force > max(first.stop_forces):
            raise Unreachable(stack, max(first.stop_forces), sum(stack.stops), "finite elements")
        top = first.deflection(force)
    # While any set still bends, the stack's force is that set's own.
    all_solid = bool(stack.solid_sets(first.shares(top)).all())
    tops = np.minimum(first.shares(top), ends)
    preload = cycle_start(
        stack,
        _whole(stack, [each.curve for each in whole_way], first, first, np.linspace(0, top, _FINE)),
    )
    lows = [None if preload is None else float(at) for at in first.shares(preload or 0.0)]
    solutions = [
        _solve(stack, index, float(share), {}, stages[index], all_solid, lows[index])
        for index, share in enumerate(tops)
    ]
    up = _join(stack, solutions, unloading=False)
    stopped = any(len(solution.curve.force) < len(solution.deflections) for solution in solutions)
    down = _join(stack, solutions, unloading=True) if stack.load.unload and not stopped else up
    deflections = stroke_deflections(stack.load, top if force is None else up.deflection(force))
    curves = [solution.curve for solution in solutions]
    curve = _whole(
        stack,
        curves,
        up,
        down,
        _solved_part(solutions, up, deflections) if stopped else deflections,
    )
    if stopped:
        for key in "energy_lost_J", "damping":
            curve.figures.pop(key, None)
    else:
        if all(SPRING_FORCE in each.curves for each in curves):
            curve = _with_own_force(stack, curve, solutions)
        curve = _with_stages(stack, curve, curves)
    findings = [each for each in solutions[0].findings if each.code == SOLVED_PART]
    findings += by_set([x for x in each.findings if x.code != SOLVED_PART] for each in solutions)
    findings += falling_sets([_branch(each, each.force, False) for each in curves])
    return Solution(curve, deflections, findings, stack, tuple(curves))


def _finished(stack: ProgressiveStack, stages: list[Stages]) -> ProgressiveStack:
    """The stack of the sets that presetting leaves of the formed ones."""
    sets = [
        _solve(
            stack,
            index,
            _JUST_TOUCHING * stop,
            {"load.points": 1, "load.unload": False},
            stages[index],
        ).family
        for index, stop in enumerate(stack.stops)
    ]
    finished = ProgressiveStack(
        stack.stated,
        [
            with_setting(own, height_setting(each))
            for own, each in zip(stack.sets, sets, strict=True)
        ],
    )
    check_points(finished)
    finished.check()
    return finished


def _with_stages(stack: ProgressiveStack, whole: FemCurve, sets: list[FemCurve]) -> FemCurve:
    """The figures of plasticity and of the working cycle, from those of the sets."""
    figures = {}
    for key in dict.fromkeys(key for each in sets for key in each.figures):
        values = [each.figures[key] for each in sets if key in each.figures]
        if key in (SET, PRESET_SET, FORMED_HEIGHT, *ENERGIES) and len(values) == len(sets):
            figures[key] = sum(values)
        elif key.startswith(("residual_", "plastic_", "reverse_")):
            figures[key] = max(values, key=abs)
    for number, each in enumerate(sets, 1):
        own = (key for key in each.figures if key.startswith("formed_"))
        figures |= {f"set_{number}_{key}": each.figures[key] for key in own}
    if cycles := [each.cycle for each in sets if each.cycle and DAMPING in each.cycle.figures]:
        # The sets come back to slightly different forces, and so share the way back by compliance.
        work_in = sum(each.figures[LOST] / each.figures[DAMPING] for each in cycles) * 1000
        lost = sum(each.figures[LOST] for each in cycles) * 1000
        forces = [each.figures[RETURN_FORCE] for each in cycles]
        force = np.average(forces, weights=[_compliance(each) for each in cycles])
        figures |= loop_figures(float(force), work_in, work_in - lost)
    errors = [each.set_error for each in sets if each.set_error is not None]
    return replace(
        whole.with_figures(figures),
        first_stroke=_first_stroke([each.first_stroke for each in sets if each.first_stroke]),
        set_error=sum(errors) if len(errors) == len(sets) else None,
    )


def _compliance(cycle: Curve) -> float:
    """Over the last step down to the preload. It is never taken as negative or infinite."""
    low = int(cycle.deflection.argmin())
    step, fall = (values[low - 1] - values[low] for values in (cycle.deflection, cycle.force))
    return float(step / max(fall, 1e-6 * cycle.force.max()))


def _first_stroke(strokes: list[Curve]) -> Curve | None:
    """The way up alone, as far as the sets are bent and not crushed."""
    if not strokes:
        return None
    ways = [np.flatnonzero(~each.is_solid[: each.reversal + 1]) for each in strokes]
    pairs = [(each.deflection[up], each.force[up]) for each, up in zip(strokes, ways, strict=True)]
    stops = [float(deflection[-1]) for deflection, _ in pairs]
    deflection = np.linspace(0, sum(stops), _POINTS + 1)
    return Curve(deflection, InSeries(pairs, stops).force(deflection), {}, {}, {})


def _solve(
    stack: ProgressiveStack,
    index: int,
    deflection: float,
    changes: Mapping[str, object],
    stages: Stages,
    own_force: bool = False,
    preload: float | None = None,
) -> Solution:
    own = {"load.deflection": deflection, "load.points": _POINTS, "service": None}
    family = stack.sets[index].varied({**own, **changes})
    solution = simulate(family, stages, lambda *_: preload, own_force)
    if len(solution.curve.force) < 2:
        raise bad_input(
            "Set {number} of stack.sets has no curve to join: {why} Solve that set as a case of "
            "its own.",
            number=index + 1,
            why=texts(solution.findings, Severity.SHORTFALL)[0],
        )
    return solution


def _solved_part(solutions: list[Solution], up: InSeries, deflections: Floats) -> Floats:
    """The way up, as far as no set's solve had stopped. A way back has no end to be joined from."""
    deflections = deflections[: deflections.argmax() + 1]
    solved = np.ones(len(deflections), dtype=bool)
    for solution, share in zip(solutions, up.shares(deflections), strict=True):
        if solution.curve.reversal < _POINTS:
            solved &= share <= solution.curve.deflection.max()
    return deflections[solved]


def _branch(curve: FemCurve, values: Floats, unloading: bool) -> Floats:
    """In the order of rising deflection."""
    return values[curve.reversal :][::-1] if unloading else values[: curve.reversal + 1]


def _join(stack: ProgressiveStack, solutions: list[Solution], unloading: bool) -> InSeries:
    curves = [solution.curve for solution in solutions]
    pairs = [
        (_branch(curve, curve.deflection, unloading), _branch(curve, curve.force, unloading))
        for curve in curves
    ]
    return InSeries(pairs, stack.stops)


def _with_own_force(
    stack: ProgressiveStack, whole: FemCurve, solutions: list[Solution]
) -> FemCurve:
    """For a stack whose every set is solid: the sets' own forces, joined as those of the plates."""
    own = [
        each._replace(curve=replace(each.curve, force=each.curve.spring_force))
        for each in solutions
    ]
    up = _join(stack, own, unloading=False)
    down = _join(stack, own, unloading=True) if stack.load.unload else up
    deflections = whole.deflection
    force = np.where(
        np.arange(len(deflections)) <= whole.reversal,
        up.force(deflections),
        down.force(deflections),
    )
    figures = stack.series_figures(up, down, float(deflections.max()))
    return replace(
        whole,
        curves=whole.curves | {SPRING_FORCE: force},
        figures=figures | {"flat_force_N": max(up.stop_forces)},
    )


def _whole(
    stack: ProgressiveStack,
    curves: list[FemCurve],
    up: InSeries,
    down: InSeries,
    deflections: Floats,
) -> FemCurve:
    rising = np.arange(len(deflections)) <= deflections.argmax()
    shares = np.where(rising, up.shares(deflections), down.shares(deflections))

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
    at = deflections[stresses[worst]["peak"].argmax()]
    positions = along(
        curves[worst], np.arange(len(curves[worst].force), dtype=float), shares[worst]
    )
    errors = [curve.force_error for curve in curves if curve.force_error is not None]
    is_known = len(errors) == len(curves)
    solid = stack.solid_sets(shares).any(axis=0)
    return FemCurve(
        deflections,
        np.where(rising, up.force(deflections), down.force(deflections)),
        largest_stresses(stresses),
        {set_deflection_key(index): share for index, share in enumerate(shares)}
        | ({SOLID: solid.astype(float)} if solid.any() else {}),
        stack.series_figures(up, down, float(deflections.max())),
        max(errors) if is_known else None,
        max(curve.unknowns for curve in curves),
        max(curve.level for curve in curves),
        replace(
            peak, where=joined([peak.where, f"in set {worst + 1}"], ", "), deflection=float(at)
        ),
        fields_in_stack(curves[worst].fields, positions),
        body_peaks=tuple(np.max([curve.body_peaks for curve in curves], axis=0)),
    )
