"""A case's spring as it is at `load.temperature`. Dimensions and moduli are given at 20 °C."""

from typing import Any, TypeVar

import numpy as np

from springfem.core.errors import require
from springfem.inputs.materials import Material
from springfem.inputs.schema import InputTable

ROOM = 20.0
_LINEAR = (-60.0, 250.0)  # °C: assumed. The source of the library's coefficients uses -40 to 120.
Sized = TypeVar("Sized", bound=InputTable)


def warm_spring(spring: Sized, material: Material, temperature: float) -> Sized:
    if material.thermal_expansion is None or np.all(temperature == ROOM):
        return spring
    return spring.lengths_times(1 + material.thermal_expansion * (temperature - ROOM))


def warm_material(material: Material, temperature: float) -> Material:
    if np.all(temperature == ROOM) or not _has_warm_modulus(material):
        return material
    if material.modulus_coefficient is None:
        ratio, law = _by_table(material.modulus_ratios, temperature), "the table of moduli"
    else:
        ratio = 1 + material.modulus_coefficient * (temperature - ROOM)
        law = f"{material.table_name}.modulus_coefficient"
    require(
        ratio > 0.5,
        lambda: (
            f"load.temperature {temperature:g} °C would take away over half of the modulus, "
            f"far beyond what {law} describes. Lower it."
        ),
    )
    return material.model_copy(update={"youngs_modulus": material.youngs_modulus * ratio})


def _has_warm_modulus(material: Material) -> bool:
    return material.modulus_coefficient is not None or bool(material.modulus_ratios)


def _by_table(table: dict[float, float], temperature: Any) -> Any:
    """Linear between the table's temperatures, and on along its first and its last step."""
    at, ratios = np.array(list(table.items())).T
    step = np.clip(np.searchsorted(at, temperature) - 1, 0, len(at) - 2)
    ratio = ratios[step] + (np.diff(ratios) / np.diff(at))[step] * (temperature - at[step])
    return ratio if np.ndim(ratio) else float(ratio)


def _data_range(material: Material) -> tuple[float, float]:
    table = material.modulus_ratios
    return (min(table), max(table)) if table else _LINEAR


def stiffness_doubt(material: Material, temperature: float) -> str | None:
    """Why a force at this temperature rests on no data, as a clause; None if it has data."""
    if temperature == ROOM:
        return None
    if material.model == "superelastic":
        return "the transformation stresses do not follow the temperature"
    if not _has_warm_modulus(material):
        return "the modulus is that of 20 °C"
    low, high = _data_range(material)
    return None if low <= temperature <= high else "the modulus is extrapolated"


def temperature_warnings(material: Material, temperature: float) -> list[str]:
    if temperature == ROOM:
        return []
    title = material.table_name
    if material.model == "superelastic":
        return [
            f"The transformation stresses of [{title}] do not follow load.temperature, though real "
            f"NiTi's rise with it by several MPa a kelvin. Give those measured at {temperature:g} "
            "°C."
        ]
    unknown = {
        "modulus_coefficient": "The modulus does" * (not _has_warm_modulus(material)),
        "thermal_expansion": "The height and other dimensions do",
    }
    return [
        f"{what} not follow load.temperature: {title}.{key} is not known. Give it, per kelvin."
        for key, what in unknown.items()
        if what and getattr(material, key) is None
    ] + _range_warnings(material, temperature)


def _range_warnings(material: Material, temperature: float) -> list[str]:
    hottest = material.library_entry.hottest if material.library_entry else None
    (low, high), warnings = _data_range(material), []
    if hottest is not None and temperature > hottest:
        warnings.append(
            f"load.temperature {temperature:g} °C is over the {hottest:g} °C that spring makers "
            f"allow for {material.name}. It will relax and lose strength, which is not modelled."
        )
    if low <= temperature <= high:
        return warnings
    outside = f"load.temperature {temperature:g} °C is outside {low:g} to {high:g} °C"
    if material.modulus_ratios:
        return [
            *warnings,
            f"{outside}, the range of the table of moduli for {material.name}. The modulus is "
            "extrapolated, and the strengths are those at 20 °C. If you have data, give "
            f"{material.table_name}.modulus_coefficient.",
        ]
    return warnings or [
        f"{outside}, the range assumed for the figures of [{material.table_name}]. Their change "
        "with temperature is extrapolated, and the strengths are those at 20 °C."
    ]
