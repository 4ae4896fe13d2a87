"""Findings that hold for every family: about the answers, and what the model leaves out."""

from collections.abc import Iterable, Iterator

import numpy as np

from analytic.arrays import Values
from springfem.checks.verdicts import Check
from springfem.core.curves import SERVICE_PEAK, SPRING_FORCE
from springfem.core.findings import Finding, formula_warning, left_out, note, unchecked, warning
from springfem.core.messages import Message, joined
from springfem.inputs.temperature import heat_left_out
from springfem.springs.answers import Answers
from springfem.springs.family import Family

PAST_YIELD, PAST_YIELD_CHECK = "past_yield", "elastic_stress_MPa"
_PRESET = Message(
    "It is past yield, and the spring is not known to be preset.< If it is, set service.preset = "
    "true.|>"
)
_DISAGREEMENT = 0.05  # of the peak force
_AFTER_YIELD = {  # what to do, by the material's model
    "elastic": '<Add [preset] to solve it as preset, or material.model = "plastic"|Solve it as '
    "preset, or with a plastic material> for its set.",
    "plastic": "The formula leaves out plasticity: use <solve|finite elements>, with [preset] if "
    "it is preset.",
    "superelastic": "",
}
_AS_PLASTIC = 'Solve it with <material.model = "plastic"|a plastic material> for its set.'


def about_answers(answers: Answers) -> Iterator[Finding]:
    yield from _pressed_solid(answers)
    yield from _disagreement(answers)
    yield from _past_yield(answers)


def _pressed_solid(answers: Answers) -> Iterator[Finding]:
    fem, force = answers.fem, answers.family.load.force
    if not fem or SPRING_FORCE not in fem.curves:
        return
    surplus = "The curve force_N has that of rigid plates crushing it: do not design to that."
    if force is not None:
        surplus = "The rest of load.force<| of> {load_N:g} passes through solid metal."
    yield warning(
        "pressed_solid",
        "The spring is pressed solid at {deflection_mm:.4g}. The finite-element force given there "
        "is its own, {force_N:,.6g}, still loaded at its edges as in a catalogue. " + surplus,
        deflection_mm=fem.deflection.max(),
        force_N=fem.spring_force[fem.reversal],
        load_N=force,
    )


def _disagreement(answers: Answers) -> Iterator[Finding]:
    """Measured against the peak force, so that a curve through zero does not set it off."""
    fem, formula, handbook = answers.deciding_fem, answers.formula, answers.family.handbook
    if not (fem and formula and handbook):
        return
    force = fem.spring_force
    gap = (formula.force[: len(force)] - force) / (np.abs(force).max() or np.inf)
    at = np.abs(gap).argmax()
    if abs(gap[at]) <= _DISAGREEMENT:
        return
    causes = [handbook.blind_spot]
    if fem.yields:
        causes.insert(0, "The spring yields, and the formula is elastic.")
    yield formula_warning(
        "answers_differ",
        "The formula and finite elements differ by over 5 %: at {deflection_mm:.4g} the formula is "
        "{side} by {percent:.1f} % of the peak force." + (" {cause}" if any(causes) else ""),
        deflection_mm=fem.deflection[at],
        side="higher" if gap[at] > 0 else "lower",
        percent=100 * abs(gap[at]),
        cause=joined(causes),
    )


def _preset_to(family: Family) -> Values | None:
    """The deflection up to which it is a catalogue part that is known to take no set."""
    standard = family.handbook.standard if family.handbook else None
    return standard.preset_to if standard and not family.inputs.is_plastic else None


def _past_yield(answers: Answers) -> Iterator[Finding]:
    family, inputs = answers.family, answers.family.inputs
    if not answers.fem and inputs.value("preset.dimensions") == "formed":
        yield formula_warning(
            "formed_dimensions",
            "The formula takes the formed dimensions, and leaves out their set: use "
            "<solve|finite elements>.",
        )
    if (
        inputs.preset
        or inputs.value("service.preset")
        or answers.top <= (_preset_to(family) or 0.0)
    ):
        return
    for (body, material), peak in zip(family.materials.items(), _peaks(answers), strict=True):
        key = "yield_strength" if material.yield_strength else "tensile_strength"
        strength, advice = getattr(material, key), _AFTER_YIELD[material.model]
        is_solved = answers.fem is not None and material.model == "plastic"  # the solve has said
        if strength is None or peak <= strength or is_solved:
            continue
        if advice and not family.envelope.travel:  # it is not loaded as it would be preset
            advice = _AS_PLASTIC
        yield warning(
            PAST_YIELD,
            "The elastic stress{where} reaches {stress_MPa:.0f} by {by}, past {key} "
            "({strength_MPa:g}). A spring that was not preset will take a set, and give less "
            f"force. {advice}".rstrip(),
            where=f" in the {body} {family.spring.type}" if body else "",
            body=body,
            stress_MPa=peak,
            by="the formula" if answers.by_formula else "finite elements",
            key=f"{material.table_name}.{key}",
            strength_MPa=strength,
        )


def yield_checks(answers: Answers, findings: Iterable[Finding]) -> list[Check]:
    """For the body that is furthest past yield, unless it is a standard size, which is preset."""
    found = [
        (float(each.values["stress_MPa"] or 0), float(each.values["strength_MPa"] or 0))
        for each in findings
        if each.code == PAST_YIELD
    ]
    if not found or all(_preset_to(part) is not None for part in answers.family.parts):
        return []
    stress, strength = max(found, key=lambda pair: pair[0] / pair[1])
    stress = answers.governing.figures.get(SERVICE_PEAK, stress)  # a curve may outrun its duty
    return [Check(PAST_YIELD_CHECK, stress, strength, "warn", _PRESET)] if stress > strength else []


def _peaks(answers: Answers) -> list[float]:
    """The highest stress in each body, on the governing curve or on the strokes of its duty."""
    curve, fem = answers.governing, answers.deciding_fem
    if fem:
        peaks = list(fem.body_peaks)
    else:
        sizes = {name: np.nanmax(np.abs(values)) for name, values in curve.stress.items()}
        peaks = [
            max((size for name, size in sizes.items() if name.startswith(body)), default=0.0)
            for body in answers.family.materials
        ]
    return [max(peak, curve.figures.get(SERVICE_PEAK, 0.0)) for peak in peaks]


def limits_of_model(answers: Answers) -> Iterator[Finding]:
    family, inputs = answers.family, answers.family.inputs
    materials, temperature = family.materials.values(), family.load.temperature
    if inputs.is_plastic and not answers.fem:
        yield unchecked("set_not_solved", "the set< (use solve)|>")
    if inputs.stack.series > 1:
        yield left_out("guide_friction", "friction on the stack's guide")
    if heat := heat_left_out(materials, temperature, not inputs.value("service.duration")):
        yield unchecked("heat", "{effects}", effects=heat)
    if heat := heat_left_out(materials, temperature):
        yield left_out("heat", "{effects}", effects=heat)
    if not (inputs.value("service.max_stress") or inputs.value("service.max_tensile_stress")):
        for each in materials:
            if each.model == "elastic" and not (each.yield_strength or each.tensile_strength):
                wording = "the strength, which is not known (give {key})"
                yield left_out("strength", wording, key=f"{each.table_name}.yield_strength")
    yield from _stack_friction(answers)
    if inputs.preset and not answers.fem:
        yield note(
            "formula_is_elastic",
            "The formula is elastic. Only solve finds the set, the residual stresses, and whether "
            "the preset spring yields again.",
        )
    if inputs.value("service.preset") and not inputs.is_plastic:
        yield note(
            "said_preset",
            "The spring is taken as preset beyond its working stroke, so an elastic stress past "
            "yield is nominal. <Add [preset] for|A solve with presetting gives> the stresses in "
            "the part.",
        )
    elif _preset_to(family) is not None:
        yield note(
            "sold_preset",
            "A standard disc is sold preset, so an elastic stress past yield is nominal. "
            "<Add [preset] for|A solve with presetting gives> the stresses in the part.",
        )


def _stack_friction(answers: Answers) -> Iterator[Finding]:
    family, stack = answers.family, answers.family.inputs.stack
    if not stack.sets and stack.series == stack.parallel == 1:
        return
    wording = "Friction on the guide is left out, so a guided stack has a wider loop."
    are_sheets_in_series = stack.sets or (family.supports.solid_from and stack.series > 1)
    if are_sheets_in_series and family.load.friction:
        ends = "Only the two ends of the stack rub on plates: springs in series move together."
        wording = f"{ends} {wording}"
    yield note("guide_friction", wording)
