"""What the user should be told about a comparison or a fit."""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from springfem.comparison.keys import FRICTION, TOUCH
from springfem.comparison.models import FORCE_OFFSET, OFFSET, Setup
from springfem.comparison.result import Comparison, Fit
from springfem.core.errors import bad_input
from springfem.core.messages import Message

_ALIKE = 0.99  # correlation: each of two such keys is seven times less sure than if fitted alone
_FAR = 0.1  # of a starting value: more than any tolerance of a drawing or a modulus
_GROSS = 0.5  # rms error, of the peak force
_NEAR_LIMIT = 1 + 1e-6  # a test to flat, with its deflection rounded


def points_used(setup: Setup, up_to: float | None) -> NDArray[np.bool_]:
    """Those within the spring's travel and `up_to`. Refuses a test that is mostly beyond."""
    within = setup.deflection <= setup.limit * _NEAR_LIMIT
    wanted = setup.measured.deflection <= (np.inf if up_to is None else up_to)
    pressed = wanted & (setup.deflection > 0)
    if not setup.force[pressed].any():
        raise bad_input(
            "--up-to {up_to_mm:g} leaves no point under load. Raise it.", up_to_mm=up_to or 0
        )
    if 2 * np.count_nonzero(pressed & within) < np.count_nonzero(pressed):
        raise bad_input(
            "{source} runs from {least_mm!n:.5g} to {most_mm:.5g}, mostly past this spring's "
            "travel of {travel_mm:.5g}. Check the unit and [stack]; if the file holds positions, "
            "give the reading at first touch with --zero.",
            source=str(setup.measured.source),
            least_mm=setup.deflection.min(),
            most_mm=setup.deflection.max(),
            travel_mm=setup.limit,
        )
    return within & wanted


def about_points(setup: Setup, up_to: float | None) -> list[str]:
    past = setup.deflection > setup.limit * _NEAR_LIMIT
    count = np.count_nonzero(past & (setup.measured.deflection <= (up_to or np.inf)))
    wording = (
        "Left out {count} of {points} points, past the spring's travel of {travel_mm:.5g}. The "
        "deflection may include that of the test machine."
    )
    return [Message(wording, count=count, points=len(past), travel_mm=setup.limit)] if count else []


def about_curves(comparison: Comparison) -> list[str]:
    case, fitted = comparison.result.case, comparison.fit.values if comparison.fit else {}
    is_fitted = bool(fitted.keys() - {OFFSET, FORCE_OFFSET})
    warnings = [_about_bound(is_fitted)] if comparison.result.assessment.by_formula else []
    if comparison.fem_errors.rms > _GROSS:
        return [
            *warnings,
            "The finite elements miss by over half the measured peak force. Check the file's "
            "units, the case's dimensions and [stack].",
        ]
    if OFFSET not in fitted and FORCE_OFFSET not in fitted and _starts_off_zero(comparison):
        warnings.append(
            "The measured force does not start at zero deflection. Give the reading at first "
            "touch with --zero, or find it with --fit offset."
        )
    elastic = all(material.model == "elastic" for material in case.family.materials.values())
    if comparison.unloading.any() and elastic and not case.load.friction:
        way = " Set load.friction, or use --fit friction." if case.family.support != "lines" else ""
        warnings.append(f"The test unloads, but the case has no friction to make a loop.{way}")
    return warnings


def _about_bound(is_fitted: bool) -> str:
    words = (
        "The finite elements of a coil are only an ideal upper bound: go by the formula's error."
    )
    fit = " The fit is to that bound, so its values take up the excess and are not the part's."
    return words + fit if is_fitted else words


def _starts_off_zero(comparison: Comparison) -> bool:
    """Whether the first stroke shows slack before the force rises, or a force at no deflection."""
    up = ~comparison.unloading
    least = TOUCH * np.abs(comparison.measured_force).max()
    measured, model = comparison.measured_force[up], comparison.fem_force[up]
    first = slice(int(measured.argmax()) if measured.size else 0)
    rising = np.maximum.accumulate(measured[first]) < least
    slack = rising & (model[first] > 3 * least)
    preload = (np.abs(model[first]) < least / 4) & (measured[first] > 2 * least)
    return bool(slack.any() or preload[:1].any())


def about_fit(fit: Fit, has_loop: bool, systematic: bool) -> list[str]:
    warnings = []
    for one, other in combinations(fit.values, 2):
        if abs(correlation := fit.correlations[one][other]) > _ALIKE:
            way = ", or test unloading too" if FRICTION in (one, other) and not has_loop else ""
            warnings.append(
                f"{one} and {other} cannot be told apart by this curve (correlation "
                f"{correlation:+.4f}), so a slight model error can move them past their intervals. "
                f"Measure one and fit the other{way}."
            )
    if FRICTION in fit.values and not has_loop and not warnings:
        warnings.append(
            "Without unloading, the fitted friction takes up any other error in the stiffness."
        )
    for key, found in fit.values.items():
        moved = 0.0 if key in (FRICTION, OFFSET, FORCE_OFFSET) else found.value / found.start - 1
        if abs(moved) > _FAR:
            warnings.append(
                f"{key} moved by {100 * moved:+.0f} %. If the part does not bear that out, the "
                "fit is making up for something else."
            )
    if systematic:
        warnings.append(
            "The errors that remain follow a pattern, so the model misses something or the test "
            "drifts. The intervals are widened for it, but the values may be further off."
        )
    return warnings
