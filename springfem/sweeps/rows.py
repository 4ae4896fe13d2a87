"""What a design's row holds, by formula and by finite elements."""

import math
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np

from springfem import analysis
from springfem.analysis.result import Result
from springfem.case import Case
from springfem.core.curves import Curve, Floats, FormulaCurve
from springfem.core.data import JsonObject
from springfem.springs.duty import PRELOAD_FORCE, WORKING_FORCE, has_preload, with_working_forces
from springfem.springs.family import Family
from springfem.springs.formula import (
    formula_force,
    formula_rate,
    formula_to,
    formula_values,
    formula_work,
    stroke_deflections,
)
from springfem.springs.limits import LIFE
from springfem.sweeps import life
from springfem.sweeps.batches import Evaluation, Part, Values, failure
from springfem.sweeps.design_batch import DesignBatch, content_mark, with_files
from springfem.sweeps.store import Block

_TENSILE_POINTS = {"II": "stress_II_MPa", "III": "stress_III_MPa"}  # where a cone cracks
COLUMNS = (  # of every table, in this order; a family's own figures follow
    "force_N",
    "rate_N_per_mm",
    "peak_stress_MPa",
    "energy_J",
    "force_error",
    "formula_force_N",
    "formula_difference",
    "deflection_mm",
    "mass_kg",
    *_TENSILE_POINTS.values(),
    LIFE,
)
FORMULA_COLUMNS = ("formula_force_N", "formula_difference")
_FROM_CURVE = ("force_N", "rate_N_per_mm", "energy_J", "deflection_mm", "mass_kg")
_WORKING = (PRELOAD_FORCE, WORKING_FORCE)  # only with a preload
_OF_A_JOB = (
    *("assembled_force_N", "settled_force_N", "impact_capacity_J", "impact_deflection_mm"),
    *("impact_force_N", "rebound_speed_m_per_s", "torque_capacity_Nm", "worn_torque_capacity_Nm"),
    "failed_checks",
)
_STEPS, _HALVINGS = 256, 44  # of the search for a force: as fine as that for a single design
_NUMBER = "%.10g"  # fewer digits than arrays and single numbers agree to


def formula_of_one(case: Case) -> Values:
    if case.inputs.has_job:
        result = analysis.formula(case)
        assert result.formula is not None
        figures = {key: x for key, x in result.formula.figures.items() if key in _OF_A_JOB}
        judged = {key: x for key, x in _judged(result).items() if x is not None}
        return _formula_values(result.formula) | figures | judged
    family, curve = case.family, formula_to(case.family)
    cycles = {LIFE: life.life_of_one(family, curve)} if life.is_asked(family) else {}
    return _formula_values(with_working_forces(family, curve, curve.deflection.max())) | cycles


def _judged(result: Result) -> Values:
    return {
        LIFE: next((check.value for check in result.checks if check.name == LIFE), None),
        "failed_checks": sum(check.verdict == "fail" for check in result.checks),
    }


def _point_stresses(curve: Curve) -> Values:
    stress, at = curve.stress, curve.reversal
    return {key: stress[name][at] for name, key in _TENSILE_POINTS.items() if name in stress}


def _formula_values(curve: FormulaCurve) -> Values:
    values = {
        name: curve.figures[name] for name in (*_FROM_CURVE, *_WORKING) if name in curve.figures
    }
    peaks = [np.nanmax(np.abs(stress)) for stress in curve.stress.values()]
    return values | _point_stresses(curve) | ({"peak_stress_MPa": max(peaks)} if peaks else {})


def formula_of_many(case: Case) -> Values:
    if case.inputs.has_job:  # each design is then assessed alone
        return {"force_N": np.nan}
    family, load = case.family, case.family.load
    designs = [each for table in case.inputs.tables.values() for each in vars(table).values()]
    ones = np.ones(max(len(each) for each in designs if isinstance(each, np.ndarray)))
    given = load.deflection
    deflection = _deflections(family, ones * load.force) if given is None else ones * given  # type: ignore[operator]
    values = {
        "force_N": formula_force(family, deflection),
        "rate_N_per_mm": formula_rate(family, deflection),
        "energy_J": formula_work(family, deflection) / 1000,
        "deflection_mm": deflection,
        "mass_kg": family.mass(),
    }
    peak = None
    for index, fraction in enumerate(stroke_deflections(load, 1.0)):
        stresses = formula_values(family, fraction * deflection, index > load.points).stress
        if index == load.points:
            values |= {key: stresses.get(name) for name, key in _TENSILE_POINTS.items()}
        for stress in stresses.values():
            peak = np.abs(stress) if peak is None else np.fmax(peak, np.abs(stress))
    values["peak_stress_MPa"] = peak
    if life.is_asked(family):
        preload = _preloads(family, ones)
        values[LIFE] = life.life_of_many(family, preload, deflection)
        if has_preload(family):
            values |= {
                PRELOAD_FORCE: formula_force(family, preload),
                WORKING_FORCE: values["force_N"],
            }
    return {name: value for name, value in values.items() if value is not None}


def _preloads(family: Family, ones: Floats) -> Floats:
    """The lower working point of each design."""
    at, force = (family.inputs.value(f"service.preload_{key}") for key in ("deflection", "force"))
    if not has_preload(family):
        return 0 * ones
    return ones * at if force is None else _deflections(family, ones * force)


def _deflections(family: Family, force: Floats) -> Floats:
    """Where each first rising branch reaches the force; nan if it is not plain that it does."""
    step = family.longest_deflection() * family.series / _STEPS
    high, before, rising = np.full_like(force, np.nan), 0 * force, np.ones(len(force), bool)
    for count in range(1, _STEPS + 1):
        now = formula_force(family, np.full_like(force, count) * step)
        high = np.where(rising & (now >= force), count * step, high)
        rising, before = rising & (now < force) & (now >= before), now
        if not rising.any():
            break
    for _ in range(_HALVINGS):
        step = step / 2
        high = np.where(formula_force(family, high - step) >= force, high - step, high)
    return high


FORMULA = Evaluation(formula_of_one, formula_of_many, explain=True)


def formula_blocks(parts: Iterable[Part], keys: list[str]) -> Iterator[Block]:
    """One block for each status and set of columns among the parts."""
    blocks: dict[tuple[str, tuple[str, ...]], Block] = {}
    for rows, values, reasons, status in parts:
        working = [name for name in (*_WORKING, *_OF_A_JOB) if name in (values or ())]
        names = (*COLUMNS[:-1], *working, LIFE) if values else ()
        block = blocks.setdefault((status, names), Block(status, [], names, [], []))
        block.keys.extend(keys[row] for row in rows.tolist())
        block.reasons.extend(reasons)
        if values:
            pattern = ",".join(_NUMBER if name in values else "" for name in names)
            columns = [np.ravel(values[name]).tolist() for name in names if name in values]
            lines = (pattern % row for row in zip(*columns, strict=True))
            unknown = "," + _NUMBER % life.UNKNOWN  # the life is the last column
            block.numbers.extend(x[: 1 - len(unknown)] if x.endswith(unknown) else x for x in lines)
    return iter(blocks.values())


def fem_block(designs: DesignBatch, key: str, progress: Callable[[str], None]) -> Block:
    """Of the first design. Only one that is `ok` has numbers: the others are not at full load."""
    try:
        result = analysis.solve(designs.case(designs.changes(0)), progress=progress)
        data = _stored(result)
    except Exception as error:
        return Block.failed(*failure(error, designs), [key])
    if result.status != "ok":
        return Block(
            result.status, [key], (), [], [designs.message(result.assessment.shortfall)], data
        )
    values = dict.fromkeys(COLUMNS) | _fem_values(result)
    cells = [_NUMBER % x if x is not None and math.isfinite(x) else "" for x in values.values()]
    return Block("ok", [key], tuple(values), [",".join(cells)], [], data)


def _fem_values(result: Result) -> Values:
    fem = result.fem
    assert fem is not None
    force, formula = fem.figures["force_N"], result.formula
    by_formula = formula.figures["force_N"] if formula else None
    values = fem.figures | {
        "peak_stress_MPa": fem.peak_stress.value,
        **_point_stresses(fem),
        "force_error": fem.force_error,
        "formula_force_N": by_formula,
        "formula_difference": by_formula / force - 1 if force and by_formula is not None else None,
        **_judged(result),
        "warnings": len(result.warnings),
    }
    if formula and result.assessment.by_formula:
        bound = {"force_error": None, "formula_governs": 1, "upper_bound_force_N": force}
        values |= formula.figures | _formula_values(formula) | bound
    return values


def _stored(result: Result) -> JsonObject:
    """With each file named as in the sweep's folder, not as on this worker."""
    data = result.to_dict()
    data["case"] = with_files("", data["case"], lambda path: content_mark(path) + Path(path).name)
    return data
