"""Numbers with their units as a reader sees them, in millimetres or in inches."""

import math
from typing import Literal

System = Literal["mm", "inch"]

# The suffix of a result's key: its label, and the label and factor for display in inches.
SUFFIXES = {
    "N_per_mm": ("N/mm", "lbf/in", 25.4 / 4.4482216152605),
    "J_per_kg": ("J/kg", "in lbf/lb", 0.45359237 / 0.1129848290276167),
    "m_per_s": ("m/s", "ft/s", 1 / 0.3048),
    "Nm": ("N m", "ft lbf", 1 / 1.3558179483314004),
    "mm2": ("mm²", "in²", 1 / 25.4**2),
    "mm": ("mm", "in", 1 / 25.4),
    "N": ("N", "lbf", 1 / 4.4482216152605),
    "MPa": ("MPa", "ksi", 1 / 6.894757293168361),
    "J": ("J", "in lbf", 1 / 0.1129848290276167),
    "kg": ("kg", "lb", 1 / 0.45359237),
    "Hz": ("Hz", "Hz", 1.0),
    "deg": ("deg", "deg", 1.0),
}
# By our unit's label: the label in inches, and the factor and the offset to it.
IN_INCHES = {metric: (inch, factor, 0.0) for metric, inch, factor in SUFFIXES.values()} | {
    "°C": ("°F", 1.8, 32.0),
    "kg/m³": ("lb/in³", 25.4**3 / 0.45359237e9, 0.0),
    "1/K": ("1/°F", 1 / 1.8, 0.0),
}
_ENDINGS = {f"_{end}": unit for end, (unit, *_) in SUFFIXES.items()}
_ENDINGS |= {"_C": "°C", "_kg_per_m3": "kg/m³"}


def in_system(value: float, unit: str, system: System) -> tuple[float, str]:
    """A value in one of our units, such as "°C", as that system shows it; and its unit there."""
    if system == "mm" or unit not in IN_INCHES:
        return value, unit
    shown, factor, offset = IN_INCHES[unit]
    return value * factor + offset, shown


def unit_of(key: str) -> str:
    """The label of the unit that a key such as `gap_mm` or `temperature_C` ends in, if any."""
    return next((unit for end, unit in _ENDINGS.items() if key.endswith(end)), "")


def figure(value: float | None, digits: int = 4) -> str:
    """To so many significant digits, with no exponent for any size that a spring has."""
    if value is None or not math.isfinite(value):
        return ""
    if abs(value) < 1e-9:
        return "0"
    if abs(value) < 1e-4:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def amount(value: float, unit: str, system: System, digits: int = 4) -> str:
    """A value in one of our units, such as "mm", as text with the system's unit."""
    value, shown = in_system(value, unit, system)
    text = figure(value, digits)
    return f"{text.rstrip('0').rstrip('.') if '.' in text and 'e' not in text else text} {shown}"
