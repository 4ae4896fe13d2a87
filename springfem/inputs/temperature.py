"""A case's spring as it is at `load.temperature`. The case gives every figure at 20 °C."""

from typing import Any, TypeVar

import numpy as np

from springfem.core.errors import require
from springfem.inputs import library
from springfem.inputs.materials import Material
from springfem.inputs.schema import InputTable

ROOM = 20.0
_LINEAR = (-60.0, 250.0)  # °C: assumed. The source of the library's coefficients uses -40 to 120.
HOT = 100.0  # °C: the lowest service limit in the table of spring alloys
_STRENGTHS = ("yield_strength", "tensile_strength", "fatigue_limit")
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
    warm = {"youngs_modulus": material.youngs_modulus * ratio}
    return material.model_copy(update=warm | _warm_strengths(material, temperature, ratio))


def yield_ratios(material: Material) -> dict[float, float]:
    """The yield strength over that at 20 °C, by the temperature. Empty without data."""
    entry = material.library_entry
    return library.yield_ratios(entry.hot_yield) if entry and entry.hot_yield else {}


def _strength_ratio(material: Material, temperature: Any) -> Any:
    """Colder than its table, the material is taken as no stronger."""
    table = yield_ratios(material)
    return _by_table(table, np.maximum(temperature, min(table))) if table else 1.0


def _warm_strengths(material: Material, temperature: Any, modulus_ratio: Any) -> dict[str, Any]:
    """All follow the yield strength. The rows of a tensile test keep their plastic strains."""
    ratio, modulus = _strength_ratio(material, temperature), material.youngs_modulus
    warm = {
        key: value * ratio for key in _STRENGTHS if (value := getattr(material, key)) is not None
    }
    if material.stress_strain:
        warm["stress_strain"] = tuple(
            (strain + stress / modulus * (ratio / modulus_ratio - 1), stress * ratio)
            for strain, stress in material.stress_strain
        )
    return warm


def strength_note(material: Material, temperature: float) -> str:
    """What the strengths are at this temperature; empty at 20 °C, and in the cold without data."""
    if temperature == ROOM or material.model == "superelastic":
        return ""
    if yield_ratios(material):
        return (
            f"At {temperature:.4g} °C the yield strength is "
            f"{100 * _strength_ratio(material, temperature):.1f} % of that at 20 °C. The other "
            "strengths are assumed to follow it."
        )
    unknown = f"The strengths are those at 20 °C: there are no data for {temperature:.4g} °C."
    return unknown if temperature > ROOM else ""


def heat_left_out(materials: list[Material], temperature: float, relaxes: bool = True) -> list[str]:
    """What heat does that the model lacks, as a phrase. `relaxes`: if that is not allowed for."""
    effects = ["relaxation"] * relaxes
    effects += ["the loss of strength"] * (not all(map(yield_ratios, materials)))
    is_hot = temperature > HOT
    return [f"{' and '.join(effects)} at {temperature:.4g} °C"] if is_hot and effects else []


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
    return (
        [
            f"{what} not follow load.temperature: {title}.{key} is not known. Give it, per kelvin."
            for key, what in unknown.items()
            if what and getattr(material, key) is None
        ]
        + _range_warnings(material, temperature)
        + _strength_warnings(material, temperature)
    )


def _strength_warnings(material: Material, temperature: float) -> list[str]:
    title, table = material.table_name, yield_ratios(material)
    if table and temperature > max(table):
        return [
            f"The strengths of [{title}] are extrapolated: their data end at {max(table):g} °C."
        ]
    if table or temperature <= HOT:
        return []
    return [
        f"The strengths of [{title}] do not follow load.temperature, for lack of data, and real "
        f"ones fall. Unless yours are for {temperature:.4g} °C, give {title}.yield_strength and "
        f"{title}.tensile_strength at that temperature."
    ]


def _range_warnings(material: Material, temperature: float) -> list[str]:
    entry = material.library_entry
    coldest, hottest = (entry.coldest, entry.hottest) if entry else (None, None)
    (low, high), warnings = _data_range(material), []
    if hottest is not None and temperature > hottest:
        warnings.append(
            f"load.temperature {temperature:g} °C is over the {hottest:g} °C that spring makers "
            f"allow for {material.name}. It will relax, which is not modelled."
        )
    if coldest is not None and temperature < coldest:
        warnings.append(
            f"load.temperature {temperature:g} °C is under the {coldest:g} °C that spring makers "
            f"allow for {material.name}. It may be brittle, which is not modelled."
        )
    if low <= temperature <= high:
        return warnings
    outside = f"load.temperature {temperature:g} °C is outside {low:g} to {high:g} °C"
    if material.modulus_ratios:
        return [
            *warnings,
            f"{outside}, the range of the table of moduli for {material.name}. The modulus is "
            "extrapolated. If you have data, give "
            f"{material.table_name}.modulus_coefficient.",
        ]
    return warnings or [
        f"{outside}, the range assumed for the figures of [{material.table_name}]. Their change "
        "with temperature is extrapolated."
    ]
