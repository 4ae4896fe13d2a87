"""The two answers to a case, `formula` and `solve`: the one place where all layers are joined."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Unpack

from springfem.analysis.assembly import Found, in_assembly
from springfem.analysis.options import Options, as_case
from springfem.analysis.result import Result
from springfem.case import Case
from springfem.checks import assess
from springfem.checks.scatter import Answerers, scatter
from springfem.core.findings import Finding, Severity
from springfem.core.progress import Progress, quiet, within
from springfem.inputs.spring import Spring
from springfem.springs.answers import Answers, known_deflection
from springfem.springs.duty import with_working_forces
from springfem.springs.family import Family
from springfem.springs.formula import Unreachable, formula_curve, formula_deflection, formula_to
from springfem.springs.progressive import ProgressiveStack

if TYPE_CHECKING:
    from springfem.simulation.solution import Solution

_FOR_FORCE = "deflection_for_force_mm"
# For the slopes of the scatter. The mesh's error is all but the same in each spring, and cancels.
_COARSE = {"mesh.symmetry": True, "load.points": 8, "load.unload": False}
_FEW_UNKNOWNS = 2000  # a section that yields keeps such a mesh: the coarsest misjudges its set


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
    return _result(case, *in_assembly(case, lambda each: (_by_formula(each.family), [])))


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
    tell = progress or quiet
    return _result(case, *in_assembly(case, partial(_by_elements, progress=tell)), tell)


def _by_elements(case: Case, progress: Progress) -> Found:
    solution = _simulate(case.family, progress)
    family, top = solution.family if case.preset else case.family, float(solution.deflections.max())
    fem, curve = with_working_forces(family, solution.curve, top), None
    if family.handbook:
        curve = with_working_forces(family, formula_curve(family, solution.deflections), top)
        if case.load.force is not None and known_deflection(case.family) is None:
            with suppress(Unreachable):
                curve = curve.with_figures(
                    {_FOR_FORCE: formula_deflection(family, case.load.force)}
                )
                fem = fem.with_figures({_FOR_FORCE: top})
    return Answers.of(family, top, curve, fem, solution.sets), solution.findings


def _by_formula(family: Family) -> Answers:
    curve = formula_to(family)
    top = float(curve.deflection.max())
    return Answers.of(family, top, with_working_forces(family, curve, top))


def _by_coarse_mesh(level: int, progress: Progress, family: Family) -> Answers | None:
    family.check()
    coarse = family.varied(_COARSE | {"mesh.level": level})
    solution = _simulate(coarse, within(progress, "Tolerances."))
    if any(each.severity is Severity.SHORTFALL for each in solution.findings):
        return None
    family, top = solution.family, float(solution.deflections.max())
    return Answers.of(family, top, None, with_working_forces(family, solution.curve, top))


def _simulate(family: Family, progress: Progress) -> "Solution":
    """Only this loads the solver."""
    from springfem.simulation.progressive import simulate_sets
    from springfem.simulation.solution import simulate
    from springfem.simulation.stages import Stages

    if isinstance(family, ProgressiveStack):
        return simulate_sets(family, progress)
    return simulate(family, Stages(family, progress))


def _result(
    case: Case, answers: Answers, found: Sequence[Finding] = (), progress: Progress = quiet
) -> Result:
    fem = answers.fem
    level = fem.level if fem and case.inputs.is_plastic and fem.unknowns <= _FEW_UNKNOWNS else 0
    by = Answerers(_by_formula, partial(_by_coarse_mesh, level, progress))
    spread, checks, findings = scatter(case, answers, by) if case.tolerances else (None, [], [])
    assessment = assess(case, answers, [*found, *findings], checks)
    return Result.assessed(case, answers.formula, answers.fem, assessment, spread)
