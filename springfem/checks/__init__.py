"""Design checks: each a value, a limit and a verdict. See docs/checks.md."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from springfem.checks.stated import further_figures, guide_checks, stated_limits
from springfem.checks.verdicts import Check, verdict
from springfem.core.curves import Curve, FemCurve, FormulaCurve
from springfem.core.errors import InputError
from springfem.inputs.temperature import strength_note
from springfem.springs.family import Family
from springfem.springs.formula import (
    Unreachable,
    formula_curve,
    formula_deflection,
    formula_force,
    stroke_deflections,
)
from springfem.springs.limits import LIFE, Life, Limit
from springfem.springs.progressive import ProgressiveStack, set_deflection_key
from springfem.springs.response import Response, by_elements, by_formula, read_at, sample_points
from springfem.springs.rules import Rules

PRELOAD_FORCE, WORKING_FORCE = "preload_force_N", "working_force_N"
_FINISHED_PRELOAD = "preload_deflection_mm"  # a figure, where the case's dimensions do not tell it
C = TypeVar("C", bound=Curve)

_FINE = 2001  # points at which a curve is searched for the preload's force
_BY_FORMULA = "Checked on the makers' formula, which governs this spring, not on finite elements."
_FROM_A_CURVE = ("_MPa", "_N", "_J", "_Hz")  # endings of the checks on which two answers differ
_SEVERITY = {"fail": 0, "warn": 1, "info": 2, "pass": 2}


def design_checks(
    family: Family[Any], formula: FormulaCurve, fem: FemCurve | None, sets: Sequence[FemCurve] = ()
) -> list[Check]:
    """On the finite-element answer where there is one and it governs, else on the formula's.

    `sets` has the finite-element answer of each set of a progressive stack.
    """
    if fem is not None and family.formula_governs:
        return [
            replace(check, note=f"{check.note} {_BY_FORMULA}".strip())
            if check.name.endswith(_FROM_A_CURVE)
            else check
            for check in design_checks(family, _at_own_load(family, formula), None)
        ]
    top = float(formula.deflection.max())
    if fem is not None and fem.deflection.max() < top:  # half a curve would pass too easily
        fem, sets = None, ()
    response = _response(family, fem, top, preload_deflection(family, fem, top))
    response, rules = replace(response, figures=(fem or formula).figures), family.rules
    if isinstance(family, ProgressiveStack):
        checks = _worst_of_sets(family, response, sets)
    else:
        checks = [verdict(limit) for limit in _own_limits(response, rules)]
    if fem is not None and rules.life_is_nominal:
        checks = _with_nominal_life(checks, family, formula)
    limits = rules.whole_stack(rules.height) if rules.pieces > 1 else []
    checks += [verdict(limit) for limit in limits + stated_limits(response, rules)]
    return checks + further_figures(response, rules) + guide_checks(response, rules)


def _with_nominal_life(
    checks: list[Check], family: Family[Any], formula: FormulaCurve
) -> list[Check]:
    """The life that `formula` gives: working points that are forces are found on its curve too."""
    try:
        nominal = design_checks(family, _at_own_load(family, formula), None)
    except InputError:  # the preload is past the formula's load: keep the solved deflections
        return checks
    lives = {check.name: check for check in nominal if check.name == LIFE}
    return [lives.get(check.name, check) for check in checks]


def _at_own_load(family: Family[Any], formula: FormulaCurve) -> FormulaCurve:
    """Under `load.force` a solve draws the formula up to the finite elements' deflection."""
    if family.load.force is None:
        return formula
    try:
        top = formula_deflection(family, family.load.force)
    except Unreachable as short:
        top = short.deflection
    return formula_curve(family, stroke_deflections(family.load, top))


def _response(
    family: Family[Any], fem: FemCurve | None, top: float, preload: float | None
) -> Response:
    at = sample_points(top, preload)
    if isinstance(family, ProgressiveStack):
        at = np.union1d(at, [each for each in family.before_stops() if each < top])
    return by_elements(family, fem, at, preload) if fem else by_formula(family, at, preload)


def preload_deflection(family: Family[Any], fem: Curve | None, top: float) -> float | None:
    """The lower working point, whether [service] gives it as a deflection or as a force."""
    service = family.inputs.service
    if service is None or not service.has_preload or family.has_own_stroke:
        return None
    if fem and _FINISHED_PRELOAD in fem.figures:
        return fem.figures[_FINISHED_PRELOAD]
    if service.preload_force is None:
        service.require_preload_below(top)
        return service.preload_deflection
    at = np.linspace(0, top, _FINE)
    force = read_at(fem, fem.spring_force, at) if fem else by_formula(family, at, None).force
    if service.preload_force >= force.max() * (1 - 1e-9):
        raise InputError(
            f"service.preload_force {service.preload_force:g} N is not below the highest force up "
            f"to the load ({force.max():.5g} N). Lower it: [load] is the upper working point."
        )
    end = (force >= service.preload_force).argmax()
    return float(np.interp(service.preload_force, force[end - 1 : end + 1], at[end - 1 : end + 1]))


def with_working_forces(family: Family[Any], curve: C, top: float) -> C:
    """With a preload, the loading force at both working points, if the curve gets to `top`."""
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
    figures = {PRELOAD_FORCE: float(force), WORKING_FORCE: curve.figures["force_N"]}
    if fem and family.inputs.value("preset.dimensions") == "formed":
        figures[_FINISHED_PRELOAD] = float(preload)
    return curve.with_figures(figures)


def _own_limits(response: Response, rules: Rules) -> list[Limit]:
    """Those of one kind of spring, in the order in which they are shown."""
    limits = [
        _with_strength_note(rules.static(response), rules),
        *_formula_range(rules),
        *rules.travel(response),
    ]
    limits += rules.further(response) + rules.advisory(response)
    if response.preload is not None or response.service.has_preload or response.service.cycles:
        limits.append(_with_strength_note(rules.life(response), rules))
    return limits


def _with_strength_note(limit: Limit, rules: Rules) -> Limit:
    note = strength_note(rules.family.materials[-1], rules.family.load.temperature)
    return replace(limit, note=f"{limit.note} {note}".strip())


def _formula_range(rules: Rules) -> list[Limit]:
    """The ratio that is nearest to a bound, or furthest past one."""
    slack = rules.range_slack
    limits = [
        Limit("formula_range", value, bound, least=least, note=f"{words.capitalize()}.")
        for words, value, low, high in rules.family.ranges()
        for bound, least in ((low * (1 - slack), True), (high * (1 + slack), False))
        if 0 < bound < np.inf
    ]
    return sorted(limits, key=lambda limit: limit.margin)[:1]


def _worst_of_sets(
    family: ProgressiveStack, whole: Response, sets: Sequence[FemCurve]
) -> list[Check]:
    found: dict[str, list[tuple[int, float, Check]]] = {}
    ends = np.array([whole.preload or 0.0, whole.top])
    shares = family.formula(ends, False).curves
    for index, part in enumerate(family.sets):
        key, fem = set_deflection_key(index), whole.fem
        lower, top = read_at(fem, fem.curves[key], ends) if fem else shares[key]
        preload = None if whole.preload is None else min(lower, top)
        response = _response(part, sets[index] if fem else None, top, preload)
        for limit in _own_limits(response, part.rules):
            check = verdict(limit)
            room = limit.value if isinstance(limit, Life) else limit.margin
            check = replace(check, note=f"Set {index + 1}. {check.note}".strip())
            rank = _SEVERITY[check.verdict], float(np.nan_to_num(room, nan=-np.inf))
            found.setdefault(check.name, []).append((*rank, check))
    return [min(each, key=lambda ranked: ranked[:2])[2] for each in found.values()]
