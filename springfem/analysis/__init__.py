"""The two answers to a case, `formula` and `solve`: the one place where all layers are joined."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

from springfem.analysis.options import Options, as_case
from springfem.analysis.result import Result
from springfem.case import Case
from springfem.checks import advice, design_checks, preload_deflection, with_working_forces
from springfem.checks.scatter import scatter
from springfem.checks.validity import breach_checks, buckling_checks
from springfem.core.curves import FemCurve, FormulaCurve
from springfem.core.errors import InputError
from springfem.core.progress import Progress
from springfem.inputs.spring import Spring
from springfem.springs.cycle import formula_loop
from springfem.springs.family import Family
from springfem.springs.formula import (
    Unreachable,
    formula_curve,
    formula_deflection,
    stroke_deflections,
)
from springfem.springs.progressive import ProgressiveStack

if TYPE_CHECKING:
    from springfem.simulation.solution import Solution

_FOR_FORCE = "deflection_for_force_mm"


def formula(subject: Case | Spring, /, **options: Unpack[Options]) -> Result:
    """The handbook formula's answer, with the design checks. It needs no mesh.

    Parameters
    ----------
    subject : Case, or a spring such as Disc
    **options
        As for `solve`.

    Returns
    -------
    Result
        Its `fem` is None.

    Examples
    --------
    >>> import springfem
    >>> disc = springfem.Disc(size="A40")
    >>> round(springfem.formula(disc, deflection=0.675).formula.figures["force_N"])
    6500
    """
    case = as_case(subject, options)
    family, load = case.family, case.family.load
    deflection = load.deflection or formula_deflection(family, load.force or 0.0)
    curve = _with_loop(family, formula_curve(family, stroke_deflections(load, deflection)))
    curve = with_working_forces(family, curve, deflection)
    warnings = advice.input_warnings(family)
    warnings += advice.yield_warnings(
        family, deflection, family.formula_peaks(curve), "the formula"
    )
    warnings += advice.design_warnings(family, curve, solved=False)
    checks = design_checks(family, curve, None) + breach_checks(family, curve)
    notes = advice.notes(family, solved=False)
    return _with_scatter(
        Result("ok", case, curve, None, tuple(checks), advice.ranked(warnings), tuple(notes))
    )


def solve(
    subject: Case | Spring, /, *, progress: Progress | None = None, **options: Unpack[Options]
) -> Result:
    """The finite-element answer with its error estimate, beside the formula's.

    A number is in mm, N, MPa, degrees or °C. Text carries its own unit, as in "0.026 in".

    Parameters
    ----------
    subject : Case, or a spring such as Disc
    progress : callable, optional
        Is called with a line of text at each step.
    deflection, height, force : float or str
        The load of the whole spring or stack, in mm or N. A spring needs one of them. A deflection
        may be a percentage of the travel, "75%". The height is the overall one, under load.
    material : str, Material or dict, optional
        Spring steel unless given.
    **options
        Any other key of [load], [mesh] or [stack], such as `friction=0.1`, `level=2` or
        `series=4`, or a whole table as a dict, such as `service={"cycles": 1e6}`.

    Returns
    -------
    Result
        Its `status` is "incomplete" if the solve fell short; it then holds the converged part.

    Raises
    ------
    InputError
        For bad input.

    Examples
    --------
    >>> import springfem
    >>> disc = springfem.Disc(size="A40")
    >>> result = springfem.solve(disc, deflection=0.675)
    >>> result.status, round(result.fem.figures["force_N"], -2)
    ('ok', 6200.0)
    """
    case = as_case(subject, options)
    solution, sets = _simulate(case.family, progress or (lambda _: None))
    family, force = solution.family if case.preset else case.family, case.load.force
    fem, curve = solution.curve, _with_loop(family, formula_curve(family, solution.deflections))
    top = float(solution.deflections.max())
    fem, curve = with_working_forces(family, fem, top), with_working_forces(family, curve, top)
    first = int(not solution.complete)  # why it fell short
    warnings = solution.warnings[:first] + advice.input_warnings(family) + solution.warnings[first:]
    warnings += advice.about_answers(family, curve, fem)
    warnings += advice.fem_yield_warnings(family, curve, family.fem_peaks(fem, solution.body_peaks))
    warnings += advice.design_warnings(family, curve, solved=True)
    if force is not None and not family.formula_governs:
        with suppress(Unreachable):
            curve = curve.with_figures({_FOR_FORCE: formula_deflection(family, force)})
            fem = fem.with_figures({_FOR_FORCE: float(solution.deflections.max())})
    checks = design_checks(family, curve, fem, sets) + breach_checks(family, fem, sets)
    result = Result(
        "ok" if solution.complete else "incomplete",
        case,
        curve,
        fem,
        (*checks, *buckling_checks(family, solution.unstable_at)),
        advice.ranked(warnings),
        tuple(solution.notes + advice.notes(family, solved=True)),
    )
    return _with_scatter(result)


def _simulate(family: Family[Any], progress: Progress) -> tuple["Solution", list[FemCurve]]:
    """The whole, and each set of a progressive stack. Only this loads the solver."""
    from springfem.simulation.progressive import simulate_sets
    from springfem.simulation.solution import simulate
    from springfem.simulation.stages import Stages

    if isinstance(family, ProgressiveStack):
        return simulate_sets(family, progress, _lower_point)
    return simulate(family, Stages(family, progress), _lower_point), []


def _lower_point(family: Family[Any], fem: FemCurve) -> float | None:
    """Where the working cycle turns. A spring that yields needs one for its life, too."""
    if family.has_own_stroke or not (family.load.friction or family.is_plastic):
        return None
    preload = preload_deflection(family, fem, float(fem.deflection.max()))
    needs_life = family.is_plastic and family.inputs.value("service.cycles")
    return 0.0 if preload is None and needs_life else preload


def _with_loop(family: Family[Any], curve: FormulaCurve) -> FormulaCurve:
    top = float(curve.deflection.max())
    with suppress(InputError):  # the checks say so, if the answer that governs has no such preload
        if (preload := preload_deflection(family, None, top)) is not None:
            return curve.with_figures(formula_loop(family, preload, top))
    return curve


def _with_scatter(result: Result) -> Result:
    if result.case.tolerances is None:
        return result
    found, checks, warnings, notes = scatter(result.case, result.formula, result.fem)
    return replace(
        result,
        scatter=found,
        checks=(*result.checks, *checks),
        warnings=advice.ranked([*result.warnings, *warnings]),
        notes=(*result.notes, *notes),
    )
