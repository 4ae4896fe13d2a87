"""What a reader wants first: which spring, whether it passes, and its working points."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np

from springfem.case import Case
from springfem.checks import preload_deflection
from springfem.checks.advice import is_past_yield
from springfem.checks.validity import unchecked
from springfem.checks.verdicts import Check
from springfem.core.amounts import System, amount, figure
from springfem.core.curves import (
    FORMED_HEIGHT,
    PLASTIC_FRACTION,
    SERVICE_PEAK,
    SERVICE_TENSION,
    SET,
    SPRING_FORCE,
    STILL_ELASTIC,
    Curve,
    FemCurve,
    Stroke,
)
from springfem.core.errors import InputError
from springfem.core.units import display
from springfem.inputs.schema import kind_of
from springfem.report.summary import Row, check_cells, in_units, label, without_empty_columns
from springfem.results import ResultData
from springfem.springs.cycle import RETURN_FORCE
from springfem.springs.response import read_at

_ENDS = {"gap": "with a gap", "overlap": "with an overlap"}
_MAIN_LENGTHS = ("thickness", "free_height", "cone_height", "ring_width")


class Verdict(NamedTuple):
    kind: Literal["pass", "warn", "fail"]
    word: str
    reason: str


class WorkingPoint(NamedTuple):
    name: str
    deflection: float
    force: float
    stroke: str = ""  # the further stroke that it lies on, if not on the result's own curve
    returning: bool = False  # on the way back, where friction has lowered the force


def governing(result: ResultData) -> Curve:
    """The answer that the checks go by."""
    return result.formula if result.case.family.formula_governs else result.fem or result.formula


def _is_solid(result: ResultData) -> bool:
    """Whether the force at the load is the spring's own, and not that of its plates."""
    return SPRING_FORCE in governing(result).curves


def height_lost(result: ResultData) -> float:
    """From the case's dimensions to the spring that the curve is of; nan if that is not known."""
    if not result.fem or result.case.inputs.value("preset.dimensions") != "formed":
        return 0.0
    figures = result.fem.figures
    sets_again = result.case.load.unload and figures.get(PLASTIC_FRACTION, 0) > STILL_ELASTIC
    return np.nan if sets_again else figures.get(SET, np.nan)


def description(case: Case, system: System) -> str:
    """The part, its material and how it is held."""
    family, load, stack = case.family, case.load, case.stack
    keys, factor = case.spring.with_defaults(), display("length_mm", system)[2]
    outer, inner = keys["outer_diameter"], keys["inner_diameter"]
    part = [f"size {keys['size']}"] if "size" in keys and not stack.sets else []
    part.append(f"diameters {outer * factor:.5g} and {amount(inner, 'mm', system, 5)}")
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
    part += [f"{stack.parallel} in parallel"] * (stack.parallel > 1)
    part += [f"{stack.series} in series"] * (stack.series > 1)
    part += [f"preset, dimensions as {case.preset.dimensions}"] if case.preset else []
    materials = [
        f"{each.name or 'modulus ' + amount(each.youngs_modulus, 'MPa', system)}, {each.model}"
        for each in map(family.in_use, filter(None, (case.material, case.outer_material)))
    ]
    held = "Between plates" if family.support == "plates" else "On lines"
    if rings := load.support_diameters:
        held += f" of diameters {rings[0] * factor:.5g} and {amount(rings[1], 'mm', system, 5)}"
    held += ", reversed" * bool(load.reversed)
    rubs = f"friction {load.friction:g}" if load.friction else "no friction"
    text = f"{', '.join(part)}. Material: {'; outside: '.join(materials)}. {held}, with {rubs}"
    return f"{text[0].upper()}{text[1:]}, at {amount(load.temperature, '°C', system)}."


def verdict(result: ResultData, system: System) -> Verdict:
    """The range of a formula says nothing about a spring, unless the checks go by that formula."""
    by_formula = governing(result) is result.formula
    found: dict[str, list[Check]] = {"pass": [], "warn": [], "fail": [], "info": []}
    for check in result.checks:
        if check.name != "formula_range" or (by_formula and check.verdict != "pass"):
            found[check.verdict].append(check)
    fails, doubts = ("; ".join(_breach(c, system) for c in found[k]) for k in ("fail", "warn"))
    open_ended = unchecked(result.case.family, result.checks, solved=result.fem is not None)
    open_ended += ["the set that a stress past yield would leave"] * is_past_yield(result.warnings)
    open_ended += ["the higher force of the plates on the solid spring"] * _is_solid(result)
    rest = in_units(f" Not checked: {'; '.join(open_ended)}.", system) * bool(open_ended)
    if result.status != "ok":
        reason = "The solve fell short: the first warning says why. Do not rely on the checks."
        return Verdict("fail", "INCOMPLETE", reason)
    if fails:
        return Verdict("fail", "FAIL", f"{fails}.{f' Caution: {doubts}.' * bool(doubts)}{rest}")
    if doubts:
        return Verdict("warn", "CAUTION", f"{doubts}.{rest}")
    if not (count := len(found["pass"])):
        return Verdict("warn", "NOT CHECKED", f"no check has a limit.{rest}")
    few = {1: "its one design check passes", 2: "both design checks pass"}
    passed = few.get(count, f"all {count} design checks pass")
    warned = len(result.warnings)
    passed += f", with {warned} warning{'s' * (warned > 1)}" * bool(warned)
    return Verdict("pass", "PASS", f"{passed}.{rest}")


def _breach(check: Check, system: System) -> str:
    words, value, limit = check_cells(check, system)
    if check.name == "formula_range":
        return "the formula is outside its range"
    words, _, unit = words.removesuffix(")").partition(" (")
    if not value:
        return f"{words} is {'not known' if check.verdict == 'warn' else 'short of its limit'}"
    number, *or_more = value.partition(" or more")
    value, limit = f"{number} {unit}".strip() + "".join(or_more), f"{limit} {unit}".strip()
    return f"{words} is {value}" + f" against a limit of {limit}" * (check.limit is not None)


def strokes(result: ResultData) -> tuple[dict[str, Stroke], dict[str, Stroke]]:
    """The further strokes by finite elements, and by the formula."""
    top = float(result.formula.deflection.max())
    return result.fem.strokes if result.fem else {}, result.case.family.formula_strokes(top)


def working_points(result: ResultData) -> list[WorkingPoint]:
    """On the governing answer."""
    family, curve = result.case.family, governing(result)
    top, complete = float(curve.deflection.max()), curve.reversal == result.formula.reversal
    solved, by_formula = strokes(result)
    own = [
        WorkingPoint(name, at, curve.figures[key], "clamp" * ("clamp" in by_formula))
        for name, (at, key) in family.own_points().items()
        if key in curve.figures
    ]
    own += [
        WorkingPoint(
            f"released, {'worn' if 'worn' in name else 'new'} (bearing)",
            float(stroke.travel[-1]),
            float(stroke.force[-1]),
            name,
        )
        for name, stroke in (solved if result.fem else by_formula).items()
        if name.endswith("release")
    ]
    with suppress(InputError):  # a preload past the end of a curve that stopped short
        fem = curve if isinstance(curve, FemCurve) else None
        if complete and (preload := preload_deflection(family, fem, top)):
            force = curve.figures.get("preload_force_N")
            force = force or float(read_at(curve, curve.spring_force, preload))
            own.append(WorkingPoint("preload", preload, force))
            if back := curve.figures.get(RETURN_FORCE):
                own.append(WorkingPoint("preload, unloading", preload, back, returning=True))
    name = "end of the curve" if family.has_own_stroke else "working load"
    name += ", solid" * _is_solid(result)
    last = float(curve.spring_force[curve.reversal])
    return [*own, WorkingPoint(name if complete else "last point solved", top, last)]


def point_rows(result: ResultData, system: System) -> list[Row]:
    """The header, then each working point. A column without any value is left out."""
    curve, family = governing(result), result.case.family
    fem = curve if isinstance(curve, FemCurve) else None
    stresses = {"peak_stress_MPa": curve.stress.get("peak")}
    stresses["peak_tension_MPa"] = curve.stress.get("peak_tensile")
    if not fem and curve.stress:
        every = np.nan_to_num(list(curve.stress.values()))
        stresses = {"peak_stress_MPa": np.abs(every).max(0), "peak_tension_MPa": every.max(0)}
    keys = ["deflection_mm", "height_mm", "force_N", *stresses]
    rows = [["working point", *(label(key, system)[0] for key in keys)]]
    free = family.rules.height * family.growth if family.support == "plates" else np.nan
    free -= height_lost(result)
    force_error = (fem.force_error or 0) * np.abs(fem.spring_force).max() if fem else 0

    def add(name: str, values: Sequence[float], errors: Sequence[float]) -> None:
        cells = zip(values, errors, (display(key, system)[2] for key in keys), strict=True)
        rows.append([name, *(_with_error(x * to, error * to) for x, error, to in cells)])

    for point in working_points(result):
        on_curve = not point.stroke and 0 < point.deflection <= curve.deflection.max()
        peak, tension = (
            float(read_at(curve, values, point.deflection))
            if on_curve and values is not None and not point.returning
            else np.nan
            for values in stresses.values()
        )
        values = [point.deflection, free - point.deflection, point.force, peak, tension]
        stress_error = (fem.peak_stress.error or 0) * peak if fem else 0
        add(point.name, values, [0, 0, force_error * (not point.stroke), stress_error, 0])
    if SERVICE_PEAK in curve.figures:
        highest = [curve.figures[SERVICE_PEAK], curve.figures[SERVICE_TENSION]]
        add("highest in service", [np.nan] * 3 + highest, [0] * 5)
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
    curve = governing(result)
    released = any(point.stroke.endswith("release") for point in working_points(result))
    bearing = " Released, the travel and the force are those at the bearing." * released
    if not isinstance(curve, FemCurve):
        return f"By the formula ({result.formula.name}), which has no error estimate.{bearing}"
    error = "± is the mesh error, and leaves out tolerances"
    if curve.force_error is None:
        error = "the mesh error is not known"
    note = f"By finite elements; {error}. The peak stress is von Mises.{bearing}"
    if _is_solid(result):
        note += " The solid spring's force is its own, as in a catalogue. Its plates carry more."
    if SET not in curve.figures:
        return note
    _, unit, factor = display(SET, system)
    lost = _with_error(curve.figures[SET] * factor, (curve.set_error or 0) * factor)
    formed = amount(curve.figures[FORMED_HEIGHT], "mm", system)
    return f"{note} The set is {lost} {unit}, from a formed height of {formed}."
