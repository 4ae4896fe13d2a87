"""The two answers to a case: `formula` and `solve`."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from springfem import advice
from springfem.case import TABLES, Case, build_case, changed, home_of
from springfem.checks import check_notes, design_checks
from springfem.curves import FormulaCurve
from springfem.errors import InputError, suggestion
from springfem.handbook import Unreachable, formula_curve, formula_deflection, load_path
from springfem.results import Result
from springfem.scatter import scatter
from springfem.springs.base import Family, Spring
from springfem.unlike import UnlikeStack


def formula(subject: Case | Spring, /, **options: Any) -> Result:
    """The closed-form answer and the design checks. Takes what `solve` takes."""
    case = as_case(subject, options)
    family, load = case._family, case.load
    deflection = load.deflection or formula_deflection(family, load.force or 0.0)
    curve = formula_curve(family, load_path(load, deflection))
    warnings = _warnings(family, curve)
    warnings += advice.yield_warnings(family, family.formula_peaks(curve), "the formula")
    checks = design_checks(family, curve, None)
    notes = check_notes(family) + advice.notes(family, solved=False)
    return _with_scatter(
        Result("ok", case, curve, None, tuple(checks), tuple(warnings), tuple(notes))
    )


def solve(
    subject: Case | Spring, /, *, progress: Callable[[str], None] | None = None, **options: Any
) -> Result:
    """The finite-element answer with its error estimate, beside the formula's.

    `options` are the keys of [load], [mesh] and [stack], such as `deflection=0.5` or `level=2`,
    `material` (a name or a `Material`), and `service` and `tolerances` (dicts of their keys).
    `progress` is called with a line of text at each step.
    Bad input raises InputError. A solve that falls short returns with `status` "incomplete".
    """
    case = as_case(subject, options)
    from springfem.simulation.outcome import simulate
    from springfem.unlike_solve import simulate_sets

    family, load, progress = case._family, case.load, progress or (lambda _: None)
    if isinstance(family, UnlikeStack):
        outcome, sets = simulate_sets(family, progress)
    else:
        outcome, sets = simulate(case, progress), []
    fem = outcome.curve
    curve = formula_curve(family, outcome.path)
    warnings = outcome.warnings + advice.about_answers(family, curve, fem)
    warnings += _warnings(family, curve)
    in_service = fem.figures.get("service_peak_stress_MPa", 0.0)  # it may lie past the curve's end
    peaks = [max(peak, in_service) for peak in outcome.body_peaks]
    warnings += advice.fem_yield_warnings(family, curve, peaks)
    if load.force is not None and not family.formula_governs:
        with suppress(Unreachable):
            own = {"deflection_for_force_mm": formula_deflection(family, load.force)}
            curve = replace(curve, figures=curve.figures | own)
            fem = replace(fem, figures=fem.figures | dict.fromkeys(own, float(outcome.path.max())))
    result = Result(
        "ok" if outcome.complete else "incomplete",
        case,
        curve,
        fem,
        tuple(design_checks(family, curve, fem, sets)),
        tuple(warnings),
        tuple(outcome.notes + check_notes(family) + advice.notes(family, solved=True)),
    )
    return _with_scatter(result)


def _with_scatter(result: Result) -> Result:
    if result.case.tolerances is None:
        return result
    found, checks, warnings, notes = scatter(result.case, result.formula, result.fem)
    return replace(
        result,
        scatter=found,
        checks=(*result.checks, *checks),
        warnings=(*result.warnings, *warnings),
        notes=(*result.notes, *notes),
    )


def _warnings(family: Family[Any], curve: FormulaCurve) -> list[str]:
    deflection = curve.deflection.max() / family.series
    return advice.input_warnings(family) + family.warnings(deflection) + family.formula_warnings()


def as_case(subject: Case | Spring, options: dict[str, Any]) -> Case:
    """The case of a spring or case with keyword options, each put in the table that has it."""
    homes = {
        key: f"{title}.{key}"
        for title in ("load", "mesh", "stack")
        for key in TABLES[title].model_fields
    } | {title: title for title in TABLES}
    for key in options:
        if key not in homes:
            home = home_of(key)
            way_out = f"It is {home}.{key}: give it there." if home else suggestion(key, homes)
            raise InputError(f"{key} is not a known option. {way_out}")
    changes = {homes[key]: value for key, value in options.items()}
    if isinstance(subject, Case):
        return subject.replace(changes) if changes else subject
    if isinstance(subject, Spring):
        return build_case(changed({"spring": subject}, changes), None)
    raise InputError(
        f"Expected a case or a spring, not a {type(subject).__name__}. "
        "Use springfem.read_case(path), or a class such as springfem.Disc."
    )
