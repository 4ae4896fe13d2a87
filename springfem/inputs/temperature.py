"""A case's spring as it is at `load.temperature`. The case gives every figure at 20 °C."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from springfem.core.errors import require
from springfem.core.findings import Finding, breach, doubt, warning
from springfem.core.messages import Message
from springfem.inputs import library
from springfem.inputs.materials import Material

ROOM = 20.0
SERVICE_TEMPERATURE = "service_temperature_C"
_LINEAR = (-60.0, 250.0)  # °C: assumed. The source of the library's coefficients uses -40 to 120.
HOT = 100.0  # °C: the lowest service limit in the table of spring alloys
_STRENGTHS = ("yield_strength", "tensile_strength", "fatigue_limit")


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
        "load.temperature {temperature_C:g} would take away over half of the modulus, far beyond "
        "what {law_text} describes. Lower it.",
        temperature_C=temperature,
        law_text=law,
    )
    warm = {"youngs_modulus": material.youngs_modulus * ratio}
    return material.model_copy(update=warm | _warm_strengths(material, temperature, ratio))


def yield_ratios(material: Material) -> dict[float, float]:
    """The yield strength over that at 20 °C, by the temperature. Empty without data."""
    entry = material.library_entry
    return library.yield_ratios(entry.hot_yield) if entry and entry.hot_yield else {}


def _strength_ratio(material: Material, temperature: float) -> float:
    """Colder than its table, the material is taken as no stronger."""
    table = yield_ratios(material)
    return _by_table(table, np.maximum(temperature, min(table))) if table else 1.0


def _warm_strengths(material: Material, temperature: float, modulus_ratio: float) -> dict[str, Any]:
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
    at = {"temperature_C": temperature, "room_C": ROOM}
    if yield_ratios(material):
        return Message(
            "At {temperature_C:.4g} the yield strength is {percent:.1f} % of that at {room_C:g}. "
            "The other strengths are assumed to follow it.",
            percent=100 * _strength_ratio(material, temperature),
            **at,
        )
    unknown = "The strengths are those at {room_C:g}: there are no data for {temperature_C:.4g}."
    return Message(unknown, **at) if temperature > ROOM else ""


def heat_left_out(materials: Iterable[Material], temperature: float, relaxes: bool = True) -> str:
    """What heat does that the model lacks, as a phrase. `relaxes`: if that is not allowed for."""
    effects = ["relaxation"] if relaxes else []
    if not all(map(yield_ratios, materials)):
        effects.append("the loss of strength")
    if temperature <= HOT or not effects:
        return ""
    return Message("{effects} at {at_C:.4g}", effects=" and ".join(effects), at_C=temperature)


def _has_warm_modulus(material: Material) -> bool:
    return material.modulus_coefficient is not None or bool(material.modulus_ratios)


def _by_table(table: dict[float, float], temperature: float) -> float:
    """Linear between the table's temperatures, and on along its first and its last step."""
    at, ratios = np.array(list(table.items())).T
    step = np.clip(np.searchsorted(at, temperature) - 1, 0, len(at) - 2)
    ratio = ratios[step] + (np.diff(ratios) / np.diff(at))[step] * (temperature - at[step])
    return ratio if np.ndim(ratio) else float(ratio)


def temperature_findings(material: Material, temperature: float) -> Iterator[Finding]:
    if temperature == ROOM:
        return
    title = material.table_name
    if material.model == "superelastic":
        yield warning(
            "transformation_not_warm",
            "The transformation stresses of {table_key} do not follow load.temperature, though "
            "real NiTi's rise with it by several MPa a kelvin. Give those measured at {at_C:g}.",
            table_key=f"[{title}]",
            at_C=temperature,
        )
        wording = "at {at_C:.4g} the transformation stresses do not follow the temperature"
        yield doubt("transformation_not_warm", wording, at_C=temperature)
        return
    unknown = "{what} not follow load.temperature: {key} is not known. Give it, per kelvin."
    if not _has_warm_modulus(material):
        key = f"{title}.modulus_coefficient"
        yield warning("modulus_not_warm", unknown, what="The modulus does", key=key)
        wording = "at {at_C:.4g} the modulus is that of {room_C:g}"
        yield doubt("modulus_not_warm", wording, at_C=temperature, room_C=ROOM)
    if material.thermal_expansion is None:
        what, key = "The height and other dimensions do", f"{title}.thermal_expansion"
        yield warning("dimensions_not_warm", unknown, what=what, key=key)
    past_service = list(_past_service_limits(material, temperature))
    yield from past_service
    yield from _past_modulus_data(material, temperature, is_said=bool(past_service))
    yield from _past_strength_data(material, temperature)


def _past_service_limits(material: Material, temperature: float) -> Iterator[Finding]:
    entry = material.library_entry
    coldest, hottest = entry.service_range if entry else (-np.inf, np.inf)
    if coldest <= temperature <= hottest:
        return
    code, side, limit, effect = "too_cold", "under", coldest, "may be brittle"
    if temperature > hottest:
        code, side, limit, effect = "too_hot", "over", hottest, "will relax"
    yield warning(
        code,
        "load.temperature<| of> {at_C:g} is {side} the {limit_C:g} that spring makers allow for "
        "{name}. It {effect}, which is not modelled.",
        at_C=temperature,
        name=material.name,
        side=side,
        limit_C=limit,
        effect=effect,
    )
    clause = "it is outside the service temperatures of its material"
    yield breach(SERVICE_TEMPERATURE, clause, value=temperature, limit=limit)


def _past_modulus_data(material: Material, temperature: float, is_said: bool) -> Iterator[Finding]:
    """`is_said`: whether a service limit has already warned of this temperature."""
    table, title, code = material.modulus_ratios, material.table_name, "modulus_extrapolated"
    low, high = (min(table), max(table)) if table else _LINEAR
    if low <= temperature <= high:
        return
    values = {"at_C": temperature, "low_C": low, "high_C": high, "name": material.name}
    outside = "load.temperature<| of> {at_C:g} is outside {low_C!n:g} to {high_C:g}, the range "
    if table:
        wording = "of the table of moduli for {name}. The modulus is extrapolated. If you have "
        key = f"{title}.modulus_coefficient"
        yield warning(code, outside + wording + "data, give {key}.", key=key, **values)
    elif not is_said:
        wording = "assumed for the figures of {key}. Their change with temperature is extrapolated."
        yield warning(code, outside + wording, key=f"[{title}]", **values)
    if _has_warm_modulus(material):
        yield doubt(code, "at {at_C:.4g} the modulus is extrapolated", at_C=temperature)


def _past_strength_data(material: Material, temperature: float) -> Iterator[Finding]:
    title, table = material.table_name, yield_ratios(material)
    if table and temperature > max(table):
        wording = "The strengths of {key} are extrapolated: their data end at {end_C:g}."
        yield warning("strengths_extrapolated", wording, key=f"[{title}]", end_C=max(table))
    elif not table and temperature > HOT:
        yield warning(
            "strengths_not_warm",
            "The strengths of {key} do not follow load.temperature, for lack of data, and real "
            "ones fall. Unless yours are for {at_C:.4g}, give {yield_key} and {tensile_key} at "
            "that temperature.",
            key=f"[{title}]",
            at_C=temperature,
            yield_key=f"{title}.yield_strength",
            tensile_key=f"{title}.tensile_strength",
        )
