"""What can be fitted, from where it starts, and in steps of what size."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from springfem.case import Case
from springfem.comparison.measured import MeasuredCurve
from springfem.comparison.models import FORCE_OFFSET, OFFSET
from springfem.core.data import JsonObject
from springfem.core.errors import InputError, shown, suggestion
from springfem.inputs.schema import kind_of, plain_word

FRICTION = "load.friction"
MOST_KEYS = 8
TOUCH = 0.02  # of the peak force: more is not noise
_USUAL_FRICTION = 0.1  # where the search starts if the case has none
# Of their values. They move the force far less than a dimension does, so their steps are longer.
_PLASTIC_SCALES = {"yield_strength": 0.25, "hardening_modulus": 2.0}
_LEAST_HARDENING = 0.01  # of the modulus: where the search starts if the case has none
_UNITS = {"length": "mm", "stress": "MPa", "angle": "deg"}  # by kind of quantity
_TABLES = ("spring", "material", "outer_material")
_ALIASES = {
    "modulus": "youngs_modulus",
    "e": "youngs_modulus",
    "yield": "yield_strength",
    "hardening": "hardening_modulus",
    "zero": OFFSET,
    "zero_offset": OFFSET,
    "deflection_offset": OFFSET,
}


class Unknown(NamedTuple):
    """A key to fit. `scale` is a large change of it; `unit` is as result keys end."""

    key: str
    given: float
    start: float
    scale: float
    unit: str


def unknowns(case: Case, measured: MeasuredCurve, words: Sequence[str]) -> list[Unknown]:
    tables = case.to_dict()
    values: JsonObject = {
        f"{title}.{name}": tables[title].get(name)
        for title in _TABLES
        if title in tables
        for name in type(case.inputs.value(title)).model_fields
    }
    values |= {FRICTION: case.load.friction, OFFSET: 0.0, FORCE_OFFSET: 0.0}
    keys = list(dict.fromkeys(_key(word, values) for word in words))
    if len(keys) > MOST_KEYS:
        raise InputError(f"--fit names {len(keys)} keys, over the limit of {MOST_KEYS}. Fit fewer.")
    return [_unknown(case, measured, key, values[key]) for key in keys]


def _key(word: str, values: JsonObject) -> str:
    *title, name = map(plain_word, word.split("."))
    wanted = ".".join([*title, _ALIASES.get(name, name)])
    for key in values:
        if key == wanted or key.endswith("." + wanted):
            return key
    fittable = [key for key, value in values.items() if isinstance(value, float)]
    known = fittable if title else dict.fromkeys(key.rpartition(".")[2] for key in fittable)
    raise InputError(
        f"--fit {shown(word)} is nothing that can be fitted. {suggestion(word, known)}"
    )


def _unknown(case: Case, measured: MeasuredCurve, key: str, value: Any) -> Unknown:
    if key == OFFSET:
        touch = _first_touch(measured)
        return Unknown(key, 0.0, touch, 0.1 * (float(measured.deflection.max()) - touch), "mm")
    if key == FORCE_OFFSET:
        return Unknown(key, 0.0, 0.0, 0.1 * float(np.abs(measured.force).max()), "N")
    if key == FRICTION:
        return Unknown(key, value, value or _USUAL_FRICTION, _USUAL_FRICTION, "")
    if key.partition(".")[2] in _PLASTIC_SCALES:
        return _plastic_unknown(case, key, value)
    if value is None or value == 0:
        raise InputError(f"--fit {key} needs a value to start from. Give one with --set {key}=...")
    if not isinstance(value, float):
        raise InputError(
            f"--fit {key} cannot vary {shown(value)} smoothly. Try each choice with --set {key}=..."
        )
    return Unknown(key, value, value, 0.1 * abs(value), _unit(case, key))


def _plastic_unknown(case: Case, key: str, value: float | None) -> Unknown:
    title, name = key.split(".")
    material = case.inputs.in_use(case.inputs.value(title))
    if material.model != "plastic":
        raise InputError(
            f'--fit {key} has no effect on an elastic spring. Add --set {title}.model="plastic", '
            "or give the case a [preset]."
        )
    given = material.hardening if value is None else value
    start = given or _LEAST_HARDENING * material.youngs_modulus
    return Unknown(key, given, start, _PLASTIC_SCALES[name] * start, "MPa")


def _first_touch(measured: MeasuredCurve) -> float:
    """Roughly: the last deflection before the force rises, or 0 if the test starts under load."""
    order = np.argsort(measured.deflection)
    slack = np.maximum.accumulate(measured.force[order]) < TOUCH * measured.force.max()
    slack &= measured.deflection[order] < measured.deflection.max()
    return float(measured.deflection[order][slack][-1]) if slack.any() else 0.0


def _unit(case: Case, key: str) -> str:
    title, name = key.split(".")
    return _UNITS.get(kind_of(type(case.inputs.value(title)).model_fields[name]), "")
