"""Units, converted once at the edge: text to mm, N and MPa, and a result's keys to their units."""

import math
import re
from functools import cache
from typing import TYPE_CHECKING

from springfem.core.amounts import SUFFIXES, System
from springfem.core.errors import InputError
from springfem.core.messages import Message

if TYPE_CHECKING:
    import pint

# Kind of quantity: our unit as pint spells it, and an example for messages.
_KINDS = {
    "length": ("mm", "0.896 in"),
    "force": ("N", "8.5 kN"),
    "stress": ("MPa", "197 GPa"),
    "angle": ("degree", "14.5 deg"),
    "temperature": ("degC", "250 degF"),
    "density": ("kg/m**3", "7.85 g/cm^3"),
    "mass": ("kg", "3 lb"),
    "energy": ("J", "2 kJ"),
    "frequency": ("Hz", "200 Hz"),
    "stiffness": ("N/mm", "4 kN/mm"),
    "speed": ("m/s", "5 km/h"),
    "torque": ("N*m", "220 ft*lbf"),
    "change with temperature": ("1/K", "6.5e-6 1/°F"),
    "time": ("hour", "1000 h"),
    "number": ("", "0.3"),
}
_SPELLINGS = {
    '"': "in", "''": "in", "\u2033": "in", "\u201d": "in", "inches": "in", "zoll": "in",
    "in": "in", "inch": "in", "mm": "mm", "cm": "cm", "mil": "thou", "mils": "thou",
    "n": "N", "kn": "kN", "lbf": "lbf", "lbs": "lb", "kp": "kgf",
    "dan": "daN", "kgf": "kgf", "gf": "gf", "ozf": "ozf",
    "mpa": "MPa", "gpa": "GPa", "kpa": "kPa", "psi": "psi", "ksi": "ksi", "msi": "Mpsi",
    "°": "degree", "deg": "degree", "c": "degC", "f": "degF", "°c": "degC", "°f": "degF",
    "degc": "degC", "degf": "degF", "hz": "Hz", "h": "hour",
}  # fmt: skip
_SPELLINGS_OF_KIND = {  # without spaces and dots; a pound is a force in all of these
    "force": {"lb": "lbf", "lbs": "lbf", "oz": "ozf"},
    "stress": {"lb/in^2": "psi", "kp/mm^2": "kgf/mm^2", "n/mm^2": "MPa"},
    "frequency": {"1/min": "rpm", "/min": "rpm", "rpm": "rpm", "1/s": "Hz", "/s": "Hz"},
    "energy": {"nm": "J", "nmm": "mJ", "knm": "kJ"}
    | {
        name: f"{length}*lbf"
        for length in ("in", "ft")
        for force in ("lb", "lbs", "lbf")
        for name in (length + force, force + length)
    },
}
_SPELLINGS_OF_KIND |= {
    "stiffness": {"lb/in": "lbf/in", "lbs/in": "lbf/in"},
    "change with temperature": {"ppm/k": "ppm/K", "%": "percent/K"}
    | {
        f"{one}/{degree}": unit
        for one in ("", "1")
        for unit, degrees in {
            "1/K": ("k", "c", "°c", "degc"),
            "delta_degF^-1": ("f", "°f", "degf"),
        }.items()
        for degree in degrees
    },
    "speed": {"km/h": "km/hour", "kph": "km/hour"},
    "torque": _SPELLINGS_OF_KIND["energy"] | {"nm": "N*m", "nmm": "N*mm", "knm": "kN*m"},
}
_INCH, _POUND, _GRAVITY = 25.4, 0.45359237, 9.80665  # mm, kg and m/s², by definition
_LBF = _POUND * _GRAVITY
_PSI = _LBF / _INCH**2
# The commonest units, in ours. They spare a command the second that pint takes to load.
_COMMON = {
    "length": {
        "in": _INCH,
        "cm": 10.0,
        "m": 1e3,
        "um": 1e-3,
        "thou": _INCH / 1e3,
        "ft": 12 * _INCH,
    },
    "force": {"kN": 1e3, "daN": 10.0, "MN": 1e6, "lbf": _LBF, "ozf": _LBF / 16, "kgf": _GRAVITY},
    "stress": {"GPa": 1e3, "kPa": 1e-3, "Pa": 1e-6, "kgf/mm^2": _GRAVITY}
    | {"psi": _PSI, "ksi": 1e3 * _PSI, "Mpsi": 1e6 * _PSI},
    "angle": {"degrees": 1.0, "rad": 180 / math.pi},
    "temperature": {"degF": 5 / 9, "K": 1.0},
    "density": {"kg/m^3": 1.0, "g/cm^3": 1e3, "kg/dm^3": 1e3, "lb/in^3": _POUND * 1e9 / _INCH**3},
    "mass": {"g": 1e-3, "lb": _POUND, "oz": _POUND / 16},
    "energy": {"kJ": 1e3, "mJ": 1e-3, "in*lbf": _LBF * _INCH / 1e3, "ft*lbf": _LBF * _INCH * 0.012},
    "frequency": {"kHz": 1e3, "rpm": 1 / 60},
    "time": {"s": 1 / 3600, "min": 1 / 60, "day": 24.0, "days": 24.0},
    "number": {"%": 0.01},
}
_FREEZING = {"degF": 32.0, "K": 273.15}  # what these scales read at 0 °C
# Names that pint reads in one way and many users mean in another, with the choices by kind.
_DEGREES = {
    "angle": '"deg" for degrees or "gon" for gradians',
    "temperature": '"degC" or "degF"',
}
_TONS = {
    "force": '"tf" (metric, 9.807 kN), "short_ton_force" (8.896 kN) or "long_ton_force" (9.964 kN)',
    "mass": '"tonne" (1000 kg), "short_ton" (907 kg) or "long_ton" (1016 kg)',
    "stress": '"tf/cm^2" (metric), "short_ton_force/in^2" or "long_ton_force/in^2"',
    "density": '"tonne/m^3", "short_ton/m^3" or "long_ton/m^3"',
    "energy": '"tf*m" (metric), "short_ton_force*ft" or "long_ton_force*ft"',
}
_AMBIGUOUS = {
    **dict.fromkeys(("grad", "grads", "grade", "grades", "grd"), _DEGREES),
    **dict.fromkeys(("ton", "tons", "tonf", "ton_force", "force_ton", "tsi"), _TONS),
    **{name: {"force": _TONS["force"]} for name in ("t", "tonne", "tonnes")},
    **{name: {"temperature": _DEGREES["temperature"]} for name in ("°", "deg", "degrees")},
    **{name: {"mass": '"kg" or "lb"'} for name in ("cwt", "hundredweight", "gr")},
}
_FRACTION = re.compile(r"(?:(\d+)[ -])?(\d+)/([1-9]\d*)\s*([^\d\s.,].*)")  # 1 1/4 in
_QUANTITY = re.compile(r"([+-]?(?:\d[\d.,]*|[.,]\d+))([eE][+-]?\d{1,3})?\s*(.*)", re.DOTALL)
# pint evaluates what it is given, so it sees a few names with one-digit powers and nothing else.
_FACTOR = r"[A-Za-zµμ°%_]{1,24}(?:\^-?[1-4])?"
_UNIT = re.compile(rf"{_FACTOR}(?:[*/]{_FACTOR}){{0,2}}")
_LONGEST = 64


def to_number(value: object, kind: str) -> float:
    """A bare number, or text such as "0.896 in", in our unit for that kind of quantity.

    Raises ValueError with a phrase that can follow the key and the value in a message.
    """
    if isinstance(value, str):
        number = _parse(value, kind)
    else:
        try:
            if isinstance(value, bool):
                raise TypeError
            number = float(value)  # type: ignore[arg-type]
        except (TypeError, OverflowError):
            raise _refusal("is not a number", kind) from None
    if not math.isfinite(number):
        raise _refusal("is not a finite number", kind)
    return number


def _refusal(fault: str, kind: str) -> ValueError:
    """A form that takes other units puts its own in place of the value `bare_unit`."""
    unit, example = _KINDS[kind]
    if not unit:
        return ValueError(f"{fault}. Give a plain number such as {example}.")
    wording = '{fault}. Give a number in {bare_unit}, or one with its unit such as "{example}".'
    spelt = unit.replace("**", "^")
    return ValueError(Message(wording, fault=fault, bare_unit=spelt, example=example))


def _parse(text: str, kind: str) -> float:
    text = text.strip().replace("\u2212", "-")
    match = _QUANTITY.fullmatch(text) if len(text) <= _LONGEST else None
    if not match:
        raise _refusal("is not a number", kind)
    if kind == "length" and (fraction := _FRACTION.fullmatch(text)):
        whole, above, below, unit = fraction.groups("0")
        return convert(int(whole) + int(above) / int(below), unit, kind)
    digits, exponent, unit = match.groups()
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits):
        raise ValueError(
            f"could mean {digits.replace(',', '')} or {digits.replace(',', '.')}. Write one of "
            "these."
        )
    try:
        number = float(digits.replace(",", ".") + (exponent or ""))
    except ValueError:
        raise ValueError("has more than one separator. Leave out those for thousands.") from None
    return convert(number, unit, kind) if unit else number


def choices_for(unit: str, kind: str) -> str | None:
    """The units to choose from in place of an ambiguous one, such as "ton"; else None."""
    names = [re.sub(r"[\s.]", "", name) for name in re.split(r"[*/^]|-force", unit.lower())]
    return next((_AMBIGUOUS[n][kind] for n in names if kind in _AMBIGUOUS.get(n, {})), None)


def convert(number: float, unit: str, kind: str) -> float:
    """`number` of `unit` in our unit for that kind of quantity."""
    if choices := choices_for(unit, kind):
        raise ValueError(f'has the unit "{unit}", which is ambiguous. Write {choices}.')
    name = re.sub(r"\s+", "", unit.replace("**", "^").replace("²", "^2").replace("³", "^3"))
    name = re.sub(r"(?<=[a-z])([23])\b", r"^\1", _SPELLINGS.get(name.lower(), name))
    name = _SPELLINGS_OF_KIND.get(kind, {}).get(re.sub(r"[-.·]", "", name.lower()), name)
    target = _KINDS[kind][0]
    if name == target:
        return number
    if factor := _COMMON.get(kind, {}).get(name):
        return float(f"{(number - _FREEZING.get(name, 0.0)) * factor:.15g}")
    fault = f"which is no unit of {kind}" if target else "but takes none"
    problem = _refusal(f'has the unit "{unit}", {fault}', kind)
    if not _UNIT.fullmatch(name):
        raise problem
    import pint

    try:
        quantity = _registry().Quantity(number, name)
        # To pint an angle has no dimension: it would take 60 rpm for 6.28 Hz.
        root = quantity.to_root_units().units
        if kind == "frequency" and root == "radian / second":
            quantity = quantity / _registry().turn
        elif ("radian" in str(root)) != (kind == "angle"):
            raise problem
        return float(f"{quantity.to(target).magnitude:.15g}")
    except (pint.PintError, AttributeError, TypeError, ValueError):
        raise problem from None


@cache
def _registry() -> "pint.UnitRegistry":
    import pint

    return pint.UnitRegistry()


def require_system(system: str) -> None:
    if system not in ("mm", "inch"):
        raise InputError(f'units = "{system}" is not known. Choose from: mm, inch.')


def display(key: str, system: System = "mm") -> tuple[str, str, float]:
    """For a key such as `peak_force_N`: its words, its unit, and the factor to that unit."""
    require_system(system)
    for suffix, (metric, inch, factor) in SUFFIXES.items():
        if key.endswith("_" + suffix):
            words = key.removesuffix("_" + suffix).replace("_", " ")
            return (words, inch, factor) if system == "inch" else (words, metric, 1.0)
    return key.replace("_", " "), "", 1.0
