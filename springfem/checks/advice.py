"""Warnings and notes that hold for every family."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from springfem.core.curves import (
    PLASTIC_FRACTION,
    SPRING_FORCE,
    STILL_ELASTIC,
    FemCurve,
    FormulaCurve,
)
from springfem.inputs import library
from springfem.inputs.materials import MOST_STRESS, PLASTIC_KEYS, Material
from springfem.inputs.temperature import strength_note, temperature_warnings
from springfem.springs.family import Family

_OF_FORMULA = re.compile(r"(Sets? [\d, ]+: )?The formula")
_DISAGREEMENT = 0.05  # of the peak force
_SLIPPED_MODULI = (10e3, 32e3)  # from bronze in kp/mm² to steel in ksi
_ALIKE = 4  # values that match another material's are no coincidence
_SOLD_PRESET = (
    "A standard disc is sold preset, so an elastic stress past yield is nominal. Add [preset] for "
    "the stresses in the part."
)
_UNCHECKED_PRESET = (
    "The formula is elastic. Only solve finds the set, the residual stresses, and whether the "
    "preset spring yields again."
)
# Stored results have only these words to show a stress past yield, so they are fixed.
_TAKES_A_SET = "A spring that was not preset will take a set"
_PAST_YIELD = {
    "elastic": 'Add [preset] to solve it as preset, or material.model = "plastic" for its set.',
    "plastic": "The formula leaves out plasticity: use solve, with [preset] if it is preset.",
    "superelastic": "",
}
_SMALLEST_USUAL_MM = 3.5  # outer diameter; makers' smallest washers are about 4 mm


class PastYield(str):
    """The warning of an elastic stress past yield, with what a design search ranks it by."""

    body: str
    stress: float

    @classmethod
    def of(cls, body: str, stress: float, text: str) -> "PastYield":
        warning = cls(text)
        warning.body, warning.stress = body, stress
        return warning


def is_past_yield(warnings: Sequence[str]) -> bool:
    """Whether they say that the elastic model has passed the yield strength."""
    return any(_TAKES_A_SET in each for each in warnings)


def ranked(warnings: Sequence[str]) -> tuple[str, ...]:
    """Each once and in its order, but with those about the spring before those about the formula.

    Callers put first why a solve fell short, then doubtful inputs, then what the solver found.
    """
    return tuple(sorted(dict.fromkeys(warnings), key=lambda text: bool(_OF_FORMULA.match(text))))


def design_warnings(family: Family[Any], curve: FormulaCurve, solved: bool) -> list[str]:
    """Those that need no finite elements, but for the inputs'."""
    warnings = family.warnings(curve.deflection.max() / family.series)
    return warnings + ([] if _beside_elements(family, solved) else family.formula_warnings())


def _beside_elements(family: Family[Any], solved: bool) -> bool:
    """Then no verdict rests on the formula's force, and what it leaves out is only a note."""
    return solved and not family.formula_governs


def input_warnings(family: Family[Any]) -> list[str]:
    warnings, spring = [], family.drawn
    bare = not isinstance(spring.given.get("outer_diameter", ""), str)
    thin = getattr(spring, "thickness", 1.0) < 0.1 and spring.outer_diameter < 12
    if bare and (spring.outer_diameter < _SMALLEST_USUAL_MM or thin):
        warnings.append(
            f"spring.outer_diameter is {spring.outer_diameter:g} mm: a bare number is millimetres. "
            f'If the dimensions are inches, write each as "{spring.outer_diameter:g} in".'
        )
    for material in family.materials:
        warnings += temperature_warnings(material, family.load.temperature)
    for table in filter(None, (family.inputs.material, family.inputs.outer_material)):
        warnings += _modulus_slip(table) + _name_slip(table) + _unused(family.in_use(table))
    for key in "service.max_stress", "service.max_tensile_stress":
        if (limit := family.inputs.value(key) or 0) > MOST_STRESS * family.material.youngs_modulus:
            warnings.append(
                f"{key} is {limit:g} MPa, which no spring reaches: a bare number is in MPa. If it "
                f'is psi, write "{limit:g} psi".'
            )
    return warnings


def _unused(material: Material) -> list[str]:
    title = material.table_name
    return [
        f'{title}.{key} has no effect without {title}.model = "plastic" or [preset].'
        for key in PLASTIC_KEYS
        if material.model != "plastic" and getattr(material, key) is not None
    ]


def _modulus_slip(material: Material) -> list[str]:
    """In ksi or kp/mm², a metal's modulus passes for a composite's."""
    modulus, bare = (
        material.youngs_modulus,
        not isinstance(material.given.get("youngs_modulus", ""), str),
    )
    if (
        not bare
        or material.model == "superelastic"
        or not _SLIPPED_MODULI[0] < modulus < _SLIPPED_MODULI[1]
    ):
        return []
    return [
        f"{material.table_name}.youngs_modulus is {modulus:g} MPa, far below a spring metal's: "
        f'a bare number is in MPa. Write "{modulus:g} ksi" or "{modulus:g} kp/mm2" if you mean '
        "those."
    ]


def _name_slip(material: Material) -> list[str]:
    """A saved case spells out every value, so a new name in it alone changes nothing."""
    given = material.given if "name" in material.given else {}
    own = [key for key in given if key not in ("name", "model") and material.has_own(key)]
    for name, known in library.LIBRARY.items():
        alike = [key for key in given if key in known and getattr(material, key) == known[key]]
        if (left := [key for key in own if key in alike]) and len(alike) >= _ALIKE:
            return [
                f"{material.table_name}.name is {material.name}, but [{material.table_name}] "
                f"overrides it with values of {name}: {', '.join(left)}. Remove them to get "
                f"{material.name}."
            ]
    return []


def notes(family: Family[Any], solved: bool) -> list[str]:
    """`solved`: whether finite elements were run."""
    of_formula = family.formula_warnings() if _beside_elements(family, solved) else []
    of_formula += [_UNCHECKED_PRESET] * bool(family.inputs.preset and not solved)
    nominal = [_SOLD_PRESET] * (not family.is_plastic and family.rules.is_sold_preset(0.0))
    basis = family.rules.notes() + family.basis_notes(solved)
    return basis + of_formula + nominal + material_notes(family)


def material_notes(family: Family[Any]) -> list[str]:
    notes = []
    for material in family.materials:
        notes += _assumptions(material, family.inputs.value(material.table_name))
        notes += filter(None, [strength_note(material, family.load.temperature)])
    return list(dict.fromkeys(notes))  # a ring's two materials may be the same


def _assumptions(material: Material, cold: Material) -> list[str]:
    title, notes = material.table_name, []
    assumed = [
        key.replace("_", " ")
        for key in ("poisson_ratio", "density", "yield_strength")
        if key not in material.given and getattr(material, key)
    ]
    if material.library_entry is not None:
        if material.name != library.DEFAULT:
            given = [key for key in material.given if key not in ("name", "model")]
            own = [key for key in given if cold.has_own(key)]
            overridden = f" Your own: {', '.join(own)}." if own else ""
            notes.append(f"{material.name}: {material.library_entry.source}{overridden}")
        elif not material.has_own("yield_strength") and material.yield_strength:
            notes.append(
                f"The material is taken as {material.name}, with an assumed yield strength of "
                f"{material.yield_strength:g} MPa."
            )
    elif assumed == ["poisson ratio"]:
        notes.append(f"Assumed: {title}.poisson_ratio = {material.poisson_ratio:g}.")
    elif assumed:  # only a steel's modulus brings more than Poisson's ratio
        notes.append(f"Assumed for [{title}], as for spring steel: {', '.join(assumed)}.")
    if material.model == "plastic" and material.stress_strain:
        notes.append(f"Yield and hardening follow {title}.stress_strain alone.")
    elif material.model == "plastic" and material.hardening_modulus is None:
        notes.append(
            f"Assumed: {title}.hardening_modulus = {material.hardening:.0f} MPa, a twentieth of "
            "the modulus. The set depends on it and on the yield strength: give your own."
        )
    if material.model == "elastic" and material.yield_strength is None:
        notes.append(f"No stress is checked against yield: give {title}.yield_strength.")
    return notes


def yield_warnings(family: Family[Any], top: float, peaks: Sequence[float], by: str) -> list[str]:
    """`peaks` has the highest elastic stress in each of the family's materials, up to `top`."""
    if family.inputs.value("preset.dimensions") == "formed":
        return ["The formula takes the formed dimensions, and leaves out their set: use solve."]
    if family.inputs.preset or (not family.is_plastic and family.rules.is_sold_preset(top)):
        return []
    warnings: list[str] = []
    parts = [f" in the {name}" for name in family.body_names] or [""]
    for material, peak, where in zip(family.materials, peaks, parts, strict=True):
        key = "yield_strength" if material.yield_strength else "tensile_strength"
        if (strength := getattr(material, key)) is not None and peak > strength:
            advice = _PAST_YIELD[material.model]
            if advice and not family.rules.nominal_travel:  # it is not loaded as it would be preset
                advice = 'Solve it with material.model = "plastic" for its set.'
            text = (
                f"The elastic stress{where} reaches {peak:.0f} MPa by {by}, past "
                f"{material.table_name}.{key} ({strength:g} MPa). {_TAKES_A_SET}, and give less "
                f"force. {advice}".rstrip()
            )
            warnings.append(PastYield.of(where, peak, text))
    return warnings


def fem_yield_warnings(
    family: Family[Any], formula: FormulaCurve, peaks: Sequence[float]
) -> list[str]:
    """By the finite elements' `peaks`, unless the formula governs."""
    top = float(formula.deflection.max())
    if all(material.model == "plastic" for material in family.materials):  # the solve has said
        return []
    if family.formula_governs:
        return yield_warnings(family, top, family.formula_peaks(formula), "the formula")
    kinds = zip(family.materials, peaks, strict=True)
    elastic = [0.0 if material.model == "plastic" else peak for material, peak in kinds]
    return yield_warnings(family, top, elastic, "finite elements")


def about_answers(family: Family[Any], formula: FormulaCurve, fem: FemCurve) -> list[str]:
    """Warnings about the forces of a solve."""
    return _pressed_solid(family, fem) + _disagreement(family, formula, fem)


def _pressed_solid(family: Family[Any], fem: FemCurve) -> list[str]:
    if SPRING_FORCE not in fem.curves:
        return []
    surplus = "The curve force_N has that of rigid plates crushing it: do not design to that."
    if family.load.force is not None:
        surplus = f"The rest of load.force {family.load.force:g} N passes through solid metal."
    return [
        f"The spring is pressed solid at {fem.deflection.max():.4g} mm. The finite-element force "
        f"given there is its own, {fem.spring_force[fem.reversal]:,.6g} N, still loaded at its "
        f"edges as in a catalogue. {surplus}"
    ]


def _disagreement(family: Family[Any], formula: FormulaCurve, fem: FemCurve) -> list[str]:
    """Measured against the peak force, so that a curve through zero does not set it off."""
    if family.formula_governs:  # finite elements are then only a bound, and the family says so
        return []
    force = fem.spring_force
    gap = (formula.force[: len(force)] - force) / (np.abs(force).max() or np.inf)
    at = np.abs(gap).argmax()
    if abs(gap[at]) <= _DISAGREEMENT:
        return []
    cause = family.disagreement_cause()
    if fem.figures.get(PLASTIC_FRACTION, 0.0) > STILL_ELASTIC:
        cause = f"The spring yields, and the formula is elastic. {cause}"
    return [
        f"The formula and finite elements differ by over 5 %: at {fem.deflection[at]:.4g} mm the "
        f"formula is {'higher' if gap[at] > 0 else 'lower'} by {100 * abs(gap[at]):.1f} % of the "
        f"peak force. {cause}".rstrip()
    ]
