"""`compare`: a measured curve against both models, after any calibration."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from fem.jit import on_compile
from springfem.analysis import solve
from springfem.analysis.result import Result
from springfem.case import Case, build_case
from springfem.case.changes import changed
from springfem.comparison import remarks
from springfem.comparison.fit import BestFit, FitSearch, Stopped
from springfem.comparison.intervals import CONFIDENCE
from springfem.comparison.keys import Unknown, unknowns
from springfem.comparison.measured import MeasuredCurve, length_option, read_measured
from springfem.comparison.models import Setup
from springfem.comparison.result import Comparison, Fit, FittedValue, rms
from springfem.core.curves import FemCurve, Floats
from springfem.core.data import Keys
from springfem.core.errors import InputError, reason
from springfem.core.messages import Message, joined
from springfem.core.progress import COMPILING, Progress, quiet
from springfem.inputs.points import POINT_KEYS
from springfem.inputs.schema import plain_word
from springfem.simulation.refinement import refuse_too_large
from springfem.springs.formula import handbook_of

_MOST_ROUNDS = 4  # of searching, each on the mesh and the points that the one before asks for
_SYSTEMATIC = 1e-3  # rms, of the peak force: a smaller pattern may be the mesh's


def compare(
    case: Case,
    measured: MeasuredCurve | str | PathLike[str],
    /,
    *,
    fit: Sequence[str] = (),
    up_to: float | str | None = None,
    progress: Callable[[str], None] | None = None,
    specimen: int | None = None,
    encoding: str | None = None,
) -> Comparison:
    """Lay a measured curve over the formula and the finite elements, and give their errors.

    The test sets the deflection and the unloading, whatever the case's [load] says.

    Parameters
    ----------
    case : Case
        The spring that was tested.
    measured : MeasuredCurve, str or path
        The curve, or the CSV, TSV or XLSX file that holds it. To choose a file's columns, units
        or zero, read it with `read_measured`.
    fit : sequence of str, optional
        Keys to calibrate to the curve first, such as "thickness", "friction" or "offset".
    up_to : float or str, optional
        Points with a larger deflection are left out: in mm, or text such as "0.025 in".
    progress : callable, optional
        Called with a line of text at each step.
    specimen : int, optional
        Which of the file's specimens to read, counted from 1.
    encoding : str, optional
        The encoding of a text file, such as "cp1250".

    Returns
    -------
    Comparison
        Both models' forces at the measured points, in N, with their errors and any fit.

    Raises
    ------
    InputError
        If the file is unclear, or its curve lies mostly past the spring's travel.

    Examples
    --------
    >>> import numpy as np
    >>> import springfem
    >>> case = springfem.Case.from_dict(
    ...     {"spring": {"type": "disc", "size": "A40"}, "load": {"deflection": 0.6}}
    ... )
    >>> test = springfem.MeasuredCurve(
    ...     np.array([0.0, 0.3, 0.6]), np.array([0.0, 3100.0, 5900.0]), np.zeros(3, dtype=bool)
    ... )
    >>> comparison = springfem.compare(case, test)
    >>> comparison.status, comparison.fem_errors.rms < 0.05
    ('ok', True)
    """
    if not isinstance(case, Case):
        raise InputError(f"Expected a case, not a {type(case).__name__}. Use springfem.read_case.")
    handbook_of(case.family, "A comparison needs both answers: use solve for the curve.")
    if not isinstance(measured, MeasuredCurve):
        curve = read_measured(measured, specimen=specimen, encoding=encoding)
    elif specimen is None and encoding is None:
        curve = measured
    else:
        raise InputError("specimen and encoding are for a file. Give them to read_measured.")
    keys = unknowns(case, curve, [fit] if isinstance(fit, str) else fit)
    limit = None if up_to is None else length_option("--up-to", up_to)
    setup, say = Setup(case, curve), progress or quiet
    with threadpool_limits(1), on_compile(lambda: say(COMPILING)):
        try:
            if keys:
                return _calibrated(setup, keys, limit, say)
            shortfall = None
        except Stopped as error:
            shortfall = joined(["Nothing was fitted:", reason(error)])
        remarks.points_used(setup, limit)  # refuses before anything is solved
        return _compared(setup, solve(setup.case, progress=say), limit, say, shortfall)


def case_of_test(tables: Keys, path: Path, measured: MeasuredCurve) -> Case:
    """The case of a file that need not hold a load: it then takes the test's peak force."""
    load = tables.get("load") or {}
    if isinstance(load, dict) and not set(POINT_KEYS["load"]) & set(map(plain_word, load)):
        tables = changed(tables, {"load.force": float(measured.force.max())})
    return build_case(tables, path)


def _compared(
    setup: Setup,
    result: Result,
    up_to: float | None,
    say: Progress,
    shortfall: str | None,
    fit: Fit | None = None,
    about_fit: Sequence[str] = (),
) -> Comparison:
    """With the warnings in order of weight: why it fell short, the fit's, the curves', the rest."""
    fem, used, measured = _fem(result), remarks.points_used(setup, up_to), setup.measured
    forces, stopped = fem.spring_force, result.assessment.shortfall
    if setup.has_own_path:  # again, with the steps closer after the turn
        forces, _, failure = setup.solved(fem.level, say)
        if failure and not stopped:
            stopped = Message("The solve stopped on the way back: {why_text}.", why_text=failure)
    reasons = tuple(filter(None, (shortfall, stopped)))
    comparison = Comparison(
        "incomplete" if reasons else "ok",
        measured.source,
        setup.own_case(),
        result,
        setup.deflection[used],
        measured.unloading[used],
        setup.force[used],
        setup.at_points(forces)[used],
        setup.formula(result.formula)[used],
        fit,
        reasons,
        (*measured.notes, *result.notes),
        measured.origin,
    )
    warnings = [*reasons, *about_fit, *remarks.about_curves(comparison)]
    warnings += [each for each in result.warnings if each != stopped]
    warnings += [*measured.warnings, *remarks.about_points(setup, up_to)]
    return replace(comparison, warnings=tuple(warnings))


def _calibrated(
    given: Setup, keys: list[Unknown], up_to: float | None, say: Progress
) -> Comparison:
    """Search on the coarsest mesh, then again on the one that the fitted spring needs."""
    setup = replace(given, values={key.key: key.start for key in keys})
    level, used = given.given.mesh.level or 0, remarks.points_used(setup, up_to)
    for part in setup.case.family.parts:
        refuse_too_large(part, level)
    _require_points(int((setup.deflection[used] > 0).sum()), len(keys))
    for turn in range(_MOST_ROUNDS):
        found = FitSearch(setup, keys, used, level, say).run()
        setup = found.setup
        result = solve(setup.case, progress=say)
        level, used = max(level, _fem(result).level), remarks.points_used(setup, up_to)
        same = level == found.level and np.array_equal(used, found.used)
        if same and (turn or not found.shortfall):
            break
    fit = _fit(found, keys, _fem(result).force_error, _rms_before(given, found, say))
    systematic = found.spread.systematic and rms(found.residuals) > _SYSTEMATIC
    warnings = remarks.about_fit(fit, bool(setup.measured.unloading[used].any()), systematic)
    return _compared(setup, result, up_to, say, found.shortfall, fit, warnings)


def _require_points(points: int, keys: int) -> None:
    if points <= keys:
        raise InputError(
            f"--fit needs more points under load ({points}) than keys ({keys}) to give intervals. "
            "Measure more points, or fit fewer keys."
        )


def _fit(
    found: BestFit, keys: list[Unknown], force_error: float | None, before: float | None
) -> Fit:
    """The mesh error is added to each interval in squares."""
    shifts = _mesh_shifts(found) * force_error if force_error else np.zeros(len(keys))
    values = {}
    for key, noise, shift in zip(keys, found.spread.half_widths, shifts, strict=True):
        value, half = found.setup.values[key.key], float(np.hypot(noise, shift)) * key.scale
        low = max(value - half, 0.0) if key.start > 0 and "." in key.key else value - half
        mesh_error = None if force_error is None else float(shift) * key.scale
        values[key.key] = FittedValue(key.given, value, low, value + half, mesh_error, key.unit)
    rows = (dict(zip(values, row, strict=True)) for row in found.spread.correlations.tolist())
    return Fit(values, dict(zip(values, rows, strict=True)), CONFIDENCE, before)


def _mesh_shifts(found: BestFit) -> Floats:
    """How far a mesh error as large as the peak force would move each value.

    The error may scale the whole curve, or be shaped like the change from the mesh before.
    """
    setup, used = found.setup, found.used
    peak = np.abs(setup.measured.force[used]).max()
    forces = setup.force[used] / peak + found.residuals
    shapes = [forces]
    if found.level and not (coarser := setup.solved(found.level - 1, quiet)).failure:
        change = setup.at_points(coarser.force)[used] / peak - forces
        shapes.append(change / (np.abs(change).max() or 1.0))
    return np.abs(np.array(shapes) @ found.spread.influence.T).max(axis=0)


def _rms_before(given: Setup, found: BestFit, say: Progress) -> float | None:
    solved = given.solved(found.level, say)
    used = found.used & (found.setup.deflection >= 0)
    errors = (given.at_points(solved.force) - given.force)[used]
    return None if solved.failure else rms(errors / np.abs(given.force[used]).max())


def _fem(result: Result) -> FemCurve:
    assert result.fem is not None
    return result.fem
