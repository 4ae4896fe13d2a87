"""What a reader wants first: which spring, its verdict, and its working points."""

import numpy as np

from springfem.case import Case
from springfem.checks.assessment import Assessment, Verdict, counted
from springfem.checks.verdicts import Check
from springfem.core.amounts import System, amount, figure
from springfem.core.curves import FORMED_HEIGHT, SET, SPRING_FORCE
from springfem.core.errors import plural
from springfem.core.findings import Severity, texts
from springfem.core.messages import Message, joined, sentence_case
from springfem.core.units import display
from springfem.inputs.schema import kind_of
from springfem.report.summary import Row, check_cells, in_words, label, without_empty_columns
from springfem.results import ResultData
from springfem.springs.limits import FORMULA_RANGE

_ENDS = {"gap": "with a gap", "overlap": "with an overlap"}
_MAIN_LENGTHS = ("thickness", "free_height", "cone_height", "ring_width")
_POINT_KEYS = ("deflection_mm", "height_mm", "force_N", "peak_stress_MPa", "peak_tension_MPa")


def description(case: Case, system: System) -> str:
    """The part, its material and how it is held."""
    load, factor = case.load, display("length_mm", system)[2]
    materials = [
        f"{each.name or 'modulus ' + amount(each.youngs_modulus, 'MPa', system)}, {each.model}"
        for each in map(case.inputs.in_use, filter(None, (case.material, case.outer_material)))
    ]
    held = "Between plates" if case.family.support == "plates" else "On lines"
    if rings := load.support_diameters:
        held += f" of diameters {rings[0] * factor:.5g} and {amount(rings[1], 'mm', system, 5)}"
    if load.reversed:
        held += ", reversed"
    rubs = f"friction {load.friction:g}" if load.friction else "no friction"
    part = sentence_case(", ".join(_dimensions(case, system)) or case.spring.type)
    return (
        f"{part}. Material: {'; outside: '.join(materials)}. {held}, with {rubs}, at "
        f"{amount(load.temperature, '°C', system)}."
    )


def _dimensions(case: Case, system: System) -> list[str]:
    keys, stack, factor = case.spring.with_defaults(), case.stack, display("length_mm", system)[2]
    part = [f"size {keys['size']}"] if "size" in keys and not stack.sets else []
    if "outer_diameter" in keys and "inner_diameter" in keys:
        inner = amount(keys["inner_diameter"], "mm", system, 5)
        part.append(f"diameters {keys['outer_diameter'] * factor:.5g} and {inner}")
    part += [
        f"{key.replace('_', ' ')} {amount(keys[key], 'mm', system)}"
        for key in _MAIN_LENGTHS
        if key in keys and not stack.sets
    ]
    fields = type(case.spring).model_fields
    counts = [key for key in keys if type(keys[key]) is int or kind_of(fields[key]) == "number"]
    part += [f"{keys[key]:g} {key}" for key in counts if keys[key] > 1]
    part += [_ENDS[keys["ends"]]] if keys.get("ends") in _ENDS else []
    part += [f"{len(stack.sets)} sets"] if stack.sets else []
    part += [f"{stack.parallel} in parallel"] if stack.parallel > 1 else []
    part += [f"{stack.series} in series"] if stack.series > 1 else []
    return part + ([f"preset, dimensions as {case.preset.dimensions}"] if case.preset else [])


def verdict_reason(assessment: Assessment, system: System) -> str:
    """What follows the verdict's word: the checks that decide, and what was not checked."""
    if assessment.verdict is Verdict.INCOMPLETE:
        return "The solve fell short: the first warning says why. Do not rely on the checks."
    failed, warned, passed = (
        counted(assessment.checks, assessment.by_formula, kind) for kind in ("fail", "warn", "pass")
    )
    fails, doubts = (
        "; ".join(_broken(x, system) + _source(x, assessment) for x in each)
        for each in (failed, warned)
    )
    reason = f"{fails}. Caution: {doubts}" if fails and doubts else fails or doubts
    if assessment.verdict is Verdict.NOT_CHECKED:
        reason = "no check has a limit"
    elif assessment.verdict is Verdict.PASS:
        few = {1: "its one design check passes", 2: "both design checks pass"}
        reason = few.get(len(passed), f"all {len(passed)} design checks pass")
        if count := len(assessment.warnings):
            reason += f", with {count} {plural(count, 'warning')}"
    phrases = joined(texts(assessment.findings, Severity.UNCHECKED), "; ")
    wording = "{reason}. Not checked: {phrases}." if phrases else "{reason}."
    return Message(wording, reason=reason, phrases=phrases)


def _source(check: Check, assessment: Assessment) -> str:
    """Where the other numbers are by finite elements."""
    return " (by the formula)" if check.is_nominal and not assessment.by_formula else ""


def _broken(check: Check, system: System) -> str:
    if check.name == FORMULA_RANGE:
        return "the formula is outside its range"
    (words, unit, _), (value, limit) = in_words(check.name, system), check_cells(check, system)
    if not value:
        return f"{words} is {'not known' if check.verdict == 'warn' else 'short of its limit'}"
    parts = [words, "is", value, unit, "or more" if check.or_more else ""]
    parts += [] if check.limit is None else ["against a limit of", limit, unit]
    return " ".join(filter(None, parts))


def point_rows(result: ResultData, system: System) -> list[Row]:
    """The header, then each working point. A column without any value is left out."""
    fem, factors = result.answers.deciding_fem, [display(key, system)[2] for key in _POINT_KEYS]
    force_error = (fem.force_error or 0) * np.abs(fem.spring_force).max() if fem else 0
    stress_error = (fem.peak_stress.error or 0) if fem else 0
    rows = [["working point", *(label(key, system)[0] for key in _POINT_KEYS)]]
    for point in result.assessment.points:
        peak = point.peak_stress
        values = [point.deflection, point.height, point.force, peak, point.peak_tension]
        is_on_curve = not point.stroke and np.isfinite(point.deflection)
        errors = [0, 0, force_error, stress_error * peak, 0] if is_on_curve else [0] * len(values)
        cells = zip(values, errors, factors, strict=True)
        rows.append([point.name, *(_with_error(x * to, error * to) for x, error, to in cells)])
    return without_empty_columns(rows)


def _with_error(value: float, error: float) -> str:
    """The error is rounded up to the value's last digit."""
    text = figure(value)
    if not text or not error or "e" in text:
        return text
    decimals = len(text.partition(".")[2])
    return f"{text} ± {np.ceil(error * 10**decimals) / 10**decimals:,.{decimals}f}"


def point_note(result: ResultData, system: System) -> str:
    """What the table of working points rests on."""
    answers, used = result.answers, {point.stroke for point in result.assessment.points}
    remarks = [each.remark for each in answers.family.duty.strokes(answers) if each.name in used]
    if not (fem := answers.deciding_fem):
        name = answers.formula.name if answers.formula else ""
        return joined([f"By the formula ({name}), which has no error estimate.", *remarks])
    error = "± is the mesh error, and leaves out tolerances"
    if fem.force_error is None:
        error = "the mesh error is not known"
    notes = [f"By finite elements; {error}. The peak stress is von Mises.", *remarks]
    if SPRING_FORCE in fem.curves:
        notes.append(
            "The solid spring's force is its own, as in a catalogue. Its plates carry more."
        )
    if SET in fem.figures:
        _, unit, factor = display(SET, system)
        lost = _with_error(fem.figures[SET] * factor, (fem.set_error or 0) * factor)
        formed = amount(fem.figures[FORMED_HEIGHT], "mm", system)
        notes.append(f"The set is {lost} {unit}, from a formed height of {formed}.")
    return joined(notes)
