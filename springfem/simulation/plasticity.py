"""What a load path of the plastic model tells: the set, residual stresses, and further yield."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import fem
from springfem.core.curves import (
    FORMED_HEIGHT,
    PLASTIC_FRACTION,
    PRESET_SET,
    REVERSE_FRACTION,
    SERVICE_PEAK,
    SET,
    SOLID,
    STILL_ELASTIC,
    Curve,
    FemCurve,
)
from springfem.core.findings import (
    Finding,
    breach,
    note,
    warning,
)
from springfem.simulation.load_path import LoadPath
from springfem.simulation.release import is_locked
from springfem.springs.presetting import height_setting, setting_text, setting_unit

ENERGIES = ("stored_energy_J", "plastic_work_J", "friction_work_J")
_MISSED_HEIGHT = 1e-3  # of the travel


def with_plastic_figures(curve: FemCurve, path: LoadPath, set_error: float | None) -> FemCurve:
    if not path.family.inputs.is_plastic or path.deepest is None:
        return curve
    preset = path.preset
    first_stroke = _first_stroke(preset) if preset else None
    if preset and preset.failure:
        return replace(curve, first_stroke=first_stroke)
    figures = energy_balance(path) | {PLASTIC_FRACTION: _plastic_fraction(path)}
    figures["plastic_strain"] = path.plastic_strain()
    if preset:
        figures[PRESET_SET] = path.earlier_set * path.family.series
    unloaded = [each for each in (preset, path) if each and each.released]
    if unloaded:
        figures |= {SET: path.total_set} | _formed(path)
        figures[REVERSE_FRACTION] = max(map(_reverse_fraction, unloaded))
        figures |= {
            f"residual_stress_{name}_MPa": value for name, value in path.residual_stress().items()
        }
    error = set_error * path.travel if unloaded and set_error is not None else None
    return replace(curve.with_figures(figures), first_stroke=first_stroke, set_error=error)


def _first_stroke(pressed: LoadPath) -> Curve:
    deflection, force = np.array(pressed.points)[:, :2].T
    solid = np.asarray(pressed.family.is_solid(deflection))
    return Curve(deflection, force, {}, {SOLID: solid.astype(float)} if solid.any() else {}, {})


def _formed(path: LoadPath) -> dict[str, float]:
    formed = path.formed
    height, setting = float(formed.envelope.span), height_setting(formed)
    if not path.preset or np.isclose(height, setting):
        return {FORMED_HEIGHT: height}
    return {FORMED_HEIGHT: height, f"formed_{formed.forming.key}_{setting_unit(formed)}": setting}


def energy_balance(path: LoadPath) -> dict[str, float]:
    """Where the work up to the load has gone."""
    top, start = path.deepest, path.start
    assert top is not None
    stored, plastic = (start.stored_energy, start.plastic_work) if start else (0.0, 0.0)
    to_joules = path.force_scale * path.family.series / 1000
    parts = np.array([top.stored_energy - stored, top.plastic_work - plastic, top.friction_work])
    figures = zip(ENERGIES, parts * to_joules, strict=True)
    return {key: float(value) for key, value in figures if np.isfinite(value)}


def _plastic_fraction(path: LoadPath) -> float:
    top, before = path.deepest, path.start.plastic_work if path.start else 0.0
    assert top is not None
    return float(abs(top.plastic_work - before) / (top.internal_work or np.inf))


def _reverse_fraction(path: LoadPath) -> float:
    top, rest = path.deepest, path.released
    assert top is not None and rest is not None
    stored = np.nan_to_num(top.stored_energy, nan=top.internal_work)  # NiTi does not tell
    # It can be negative: what kinematic hardening has taken up comes back in reverse.
    return float(abs(rest.plastic_work - top.plastic_work) / stored)


def plastic_findings(path: LoadPath, curve: FemCurve) -> Iterator[Finding]:
    figures = curve.figures
    if PLASTIC_FRACTION not in figures:
        return
    yield from _past_the_data(path, figures["plastic_strain"])
    if path.preset:
        yield from _about_forming(path, path.preset)
    if path.deepest and path.released and is_locked(path.deepest, path.released, path.setup):
        wording = "Friction holds the spring on its way back, and its set includes that."
        yield warning("set_includes_friction", wording)
    if figures.get(REVERSE_FRACTION, 0.0) > STILL_ELASTIC:
        yield warning(
            "reverse_yield",
            "The spring yields in reverse as it is released: {fraction:.1%} of its stored energy "
            "goes into plastic work. Each such stroke yields to and fro, which shortens its life "
            "and may add to its set. Press it less far, or use a stronger steel.",
            fraction=figures[REVERSE_FRACTION],
        )
    if (fraction := figures[PLASTIC_FRACTION]) <= STILL_ELASTIC:
        yield note("stays_elastic", "The working stroke stays elastic.")
        return
    wording = "The working stroke yields: {fraction:.1%} of its energy is plastic work."
    if path.released:
        wording += " It leaves a set of {set_mm:.4g}."
    elif not path.family.load.unload:
        wording += " <Set load.unload = true|Solve the unloading too> for the set that it leaves."
    if path.preset:
        wording += " Preset the spring at least as far as it works."
    else:
        wording += " This is a first stroke, and later ones differ: add [preset] for those."
        wording += (
            " Every figure of its duty is of a first stroke." if SERVICE_PEAK in figures else ""
        )
    yield warning("yields", wording, fraction=fraction, set_mm=path.own_set * path.family.series)
    clause = "its working stroke yields, so it takes a set in use"
    yield breach(PLASTIC_FRACTION, clause, value=fraction, limit=STILL_ELASTIC)


def _about_forming(path: LoadPath, preset: LoadPath) -> Iterator[Finding]:
    formed = preset.family
    yield note(
        "formed_higher",
        "Presetting takes {set_mm:.4g} off the spring, which is formed with <{key} = {typed:.6g}|"
        "{key} of {setting}>. The curve starts at the finished spring's first touch, and its "
        "stresses include the residual ones.",
        set_mm=path.earlier_set * formed.series,
        key=f"spring.{formed.forming.key}",
        typed=height_setting(formed),
        setting=setting_text(formed, height_setting(formed), ".6g"),
    )
    finished = path.family.varied(path.family.forming.load).solid_deflection()
    miss = formed.solid_deflection() - preset.own_set - finished
    if abs(miss) > _MISSED_HEIGHT * finished:
        yield warning(
            "height_missed",
            "The forming height was found only roughly: it leaves each spring {miss_mm:.3g} {side} "
            "than [spring] has it. Try another <mesh.level|mesh level>.",
            miss_mm=abs(miss),
            side="higher" if miss > 0 else "lower",
        )


def _past_the_data(path: LoadPath, strain: float) -> Iterator[Finding]:
    if strain > fem.VonMises.strain_limit:
        yield warning(
            "past_strain_limit",
            "The plastic strain reaches {strain:.0%}, past the {limit:.0%} up to which the "
            "material model holds. Hardened spring steel would crack before that.",
            strain=strain,
            limit=fem.VonMises.strain_limit,
        )
    for body in path.model.bodies:
        table = getattr(body.material, "hardening_table", ())
        if table and strain > table[-1][0]:
            yield warning(
                "past_tensile_table",
                "The plastic strain reaches {strain:.2%}, past the end of the stress_strain table "
                "({end:.2%}). Beyond it the slope is hardening_modulus, 0 unless given.",
                strain=strain,
                end=table[-1][0],
            )
