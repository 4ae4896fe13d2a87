"""Design checks: each a value, a limit and a verdict."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from springfem.checks.duties import duty_limits
from springfem.checks.stated import further_figures, guide_checks, stated_limits
from springfem.checks.verdicts import Check, verdict
from springfem.core.curves import Curve, FemCurve
from springfem.core.messages import joined
from springfem.inputs.temperature import strength_note
from springfem.springs.answers import Answers
from springfem.springs.duty import preload_deflection
from springfem.springs.family import Family
from springfem.springs.formula import formula_values
from springfem.springs.handbook import Handbook
from springfem.springs.limits import FORMULA_RANGE, TRAVEL, Life, Limit
from springfem.springs.progressive import ProgressiveStack, set_deflection_key
from springfem.springs.response import Response, by_elements, by_formula, read_at, sample_points
from springfem.springs.strength import goodman_life, static_tension

_BY_FORMULA = "Checked on the makers' formula, which governs this spring, not on finite elements."
_FROM_A_CURVE = ("_MPa", "_N", "_J", "_Hz")  # endings of the checks on which two answers differ
_SEVERITY = {"fail": 0, "warn": 1, "info": 2, "pass": 2}


def design_checks(answers: Answers) -> list[Check]:
    """On the governing answer. Half a curve would pass too easily, so the formula stands in."""
    curve = answers.governing if answers.reaches_load(answers.governing) else answers.formula
    checks = _checks(answers.family, curve, answers.sets) if curve else []
    if not (answers.fem and answers.by_formula):
        return checks
    return [
        replace(check, note=joined([check.note, _BY_FORMULA]))
        if check.name.endswith(_FROM_A_CURVE)
        else check
        for check in checks
    ]


def _checks(family: Family, curve: Curve, sets: Sequence[FemCurve] = ()) -> list[Check]:
    fem, top = curve if isinstance(curve, FemCurve) else None, float(curve.deflection.max())
    response = _response(family, fem, top, preload_deflection(family, fem, top))
    response = replace(response, figures=curve.figures)
    if isinstance(family, ProgressiveStack):
        of_parts = [_own_limits(each) for each in _responses_of_sets(family, response, sets)]
        checks = _worst_of_sets(of_parts)
    else:
        of_parts = [_own_limits(response)]
        checks = [verdict(limit) for limit in of_parts[0]]
    checks += [verdict(limit) for limit in _stack_length(family) + stated_limits(response)]
    checks += map(verdict, duty_limits(response))
    return checks + further_figures(response) + guide_checks(response)


def _response(family: Family, fem: FemCurve | None, top: float, preload: float | None) -> Response:
    at = sample_points(top, preload)
    if isinstance(family, ProgressiveStack):
        at = np.union1d(at, [each for each in family.before_stops() if each < top])
    return by_elements(family, fem, at, preload) if fem else by_formula(family, at, preload)


def _own_limits(response: Response) -> list[Limit]:
    """Those of one kind of spring, in the order in which they are shown."""
    family, handbook, service = response.family, response.family.handbook, response.service
    *_, material = family.materials.values()
    warm = strength_note(material, family.load.temperature)
    limits = [(handbook.static if handbook else static_tension)(response).noting(warm)]
    if handbook:
        limits += _formula_range(handbook) + _travel(response, handbook) + handbook.limits(response)
    if response.preload is not None or service.has_preload or service.cycles:
        limits.append((handbook.life if handbook else goodman_life)(response).noting(warm))
    return limits


def _formula_range(handbook: Handbook) -> list[Limit]:
    """The ratio that is nearest to a bound, or furthest past one."""
    limits = [
        Limit(FORMULA_RANGE, x.value, bound, "", least, f"{x.words.capitalize()}.", subject=x.words)
        for x in handbook.ranges()
        for bound, least in zip(x.bounds, (True, False), strict=True)
        if 0 < bound < np.inf
    ]
    return sorted(limits, key=lambda limit: float(limit.margin))[:1]


def _travel(response: Response, handbook: Handbook) -> list[Limit]:
    rated, base = handbook.rated_travel, response.family.envelope.rated_travel_base
    if rated is None or not base or response.family.support != "plates":
        return []
    return [Limit(TRAVEL, response.top / base, rated.fraction, advice=rated.advice)]


def _stack_length(family: Family) -> list[Limit]:
    standard, envelope = family.handbook.standard if family.handbook else None, family.envelope
    if standard is None or envelope.pieces == 1:
        return []
    advice = "So long a stack bows and rubs on its guide: divide it with flat washers."
    return [Limit("stack_length_mm", envelope.height, standard.longest_stack, advice=advice)]


def _responses_of_sets(
    stack: ProgressiveStack, whole: Response, sets: Sequence[FemCurve]
) -> list[Response]:
    ends, fem, responses = np.array([whole.preload or 0.0, whole.top]), whole.fem, []
    shares = formula_values(stack, ends).curves
    for index, part in enumerate(stack.sets):
        key = set_deflection_key(index)
        lower, top = read_at(fem, fem.curves[key], ends) if fem else np.asarray(shares[key])
        preload = None if whole.preload is None else min(lower, top)
        responses.append(_response(part, sets[index] if fem else None, top, preload))
    return responses


def _worst_of_sets(of_sets: list[list[Limit]]) -> list[Check]:
    found: dict[str, list[tuple[int, float, Check]]] = {}
    for number, limits in enumerate(of_sets, 1):
        for limit in limits:
            check = verdict(limit).of_set(number)
            room = limit.value if isinstance(limit, Life) else limit.margin
            rank = _SEVERITY[check.verdict], float(np.nan_to_num(room, nan=-np.inf))
            found.setdefault(check.name, []).append((*rank, check))
    return [min(each, key=lambda ranked: ranked[:2])[2] for each in found.values()]
