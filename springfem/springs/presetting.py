"""A spring before and after its set: the same but for the family's `forming.key`."""

import numpy as np

from springfem.core.errors import InputError, require
from springfem.core.messages import Message
from springfem.springs.family import Family

MOST_FORMED = 3  # times the finished travel: no higher forming is tried
_BISECTIONS = 10
_SECANT_STEPS = 8  # the travel is all but linear in the key


def check_preset(family: Family) -> None:
    inputs, preset = family.inputs, family.inputs.preset
    if preset is None:
        return
    for material in filter(None, (inputs.material, inputs.outer_material)):
        preset.check_beside(material)
    if preset.deflection is None:
        return
    if inputs.stack.sets:
        raise InputError(
            "preset.deflection does not say how far each of stack.sets is pressed. Give "
            'preset.force, or preset.to = "flat".'
        )
    pressed = family.varied(family.forming.load)
    limit = pressed.longest_deflection() * pressed.series / inputs.growth
    require(
        preset.deflection <= limit * (1 + 1e-9 if preset.dimensions == "formed" else MOST_FORMED),
        lambda: past_solid(pressed, limit),
    )


def past_solid(family: Family, limit: float) -> str:
    return Message(
        "preset.deflection {given_mm:g} is past the most that the spring can be pressed "
        '({limit_mm:.4g}). Lower it, or give preset.to = "flat".',
        given_mm=family.inputs.value("preset.deflection"),
        limit_mm=limit,
    )


def height_setting(family: Family) -> float:
    """The value of its `forming.key`, given or derived."""
    return float(family.drawn.with_defaults()[family.forming.key])


def setting_unit(family: Family) -> str:
    return "deg" if family.forming.key.endswith("angle") else "mm"


def setting_text(family: Family, value: float, spec: str) -> Message:
    """A value of its `forming.key`, with its unit."""
    if setting_unit(family) == "deg":
        return Message(f"{{angle:{spec}}} degrees", angle=value)
    return Message(f"{{length_mm:{spec}}}", length_mm=value)


def with_setting(family: Family, value: float) -> Family:
    return family.varied({f"spring.{family.forming.key}": float(value)})


def setting_for_travel(family: Family, travel: float) -> float:
    """The value of its `forming.key` that gives one spring this travel to solid."""
    value = height_setting(family)
    for _ in range(_SECANT_STEPS):
        here, ahead = (
            with_setting(family, at).solid_deflection() for at in (value, value * 1.0001)
        )
        if np.isclose(here, travel, rtol=1e-12, atol=0):
            break
        value += (travel - here) / (ahead - here) * 1e-4 * value
    return float(value)


def highest_travel(family: Family) -> float:
    """The longest travel to which its family's rules let it be formed."""

    def can_be_made(travel: float) -> bool:
        try:
            with_setting(family, setting_for_travel(family, travel)).drawn.check_rules()
        except InputError:
            return False
        return True

    low = float(family.solid_deflection())
    high = MOST_FORMED * low
    if can_be_made(high):
        return high
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if can_be_made(middle) else (low, middle)
    return low
