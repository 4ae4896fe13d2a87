"""What scatters under [tolerances], and by how much."""

import numpy as np

from analytic.disc_standard import deviations
from springfem.core.errors import InputError, bad_input, shown, suggestion
from springfem.inputs.bundle import Inputs
from springfem.inputs.tolerances import Tolerances, deviation, length_keys
from springfem.springs.family import Family
from springfem.springs.formula import handbook_of

ASSUMED_MODULUS = 0.03  # to either side, beside the standard's tolerances, which name none
_SIZES = ("outer_diameter", "inner_diameter", "thickness")  # by which the standard's go
_STANDARD_COVERS = {"least_mm": 3, "most_mm": 500, "thinnest_mm": 0.2, "thickest_mm": 14}
OUTSIDE_SPRING = {
    "youngs_modulus": ("material", "stress"),
    "poisson_ratio": ("material", "number"),
    "friction": ("load", "number"),
}


def bands(family: Family) -> dict[str, tuple[float, float]]:
    """The lower and upper deviation of each value that scatters, by `table.key`."""
    inputs, table = family.inputs, family.inputs.tolerances
    assert table is not None
    handbook_of(family, "[tolerances] needs one: remove it.")
    if inputs.stack.sets:
        raise InputError("[tolerances] cannot scatter stack.sets. Give each set a case of its own.")
    kinds, found = _kinds(inputs), {}
    for name, given in (table.model_extra or {}).items():
        if name not in kinds:
            known = [*kinds, *Tolerances.model_fields]
            raise InputError(f"tolerances.{name} is not a known key. {suggestion(name, known)}")
        title, kind = kinds[name]
        found[f"{title}.{name}"] = _band(name, given, kind, nominal(inputs, f"{title}.{name}"))
    if table.is_standard:
        found = _standard(family, found)
    found = {key: band for key, band in found.items() if any(band)}
    if not found:
        raise InputError("[tolerances] has nothing that scatters. Add one, as thickness = 0.05.")
    return found


def nominal(inputs: Inputs, key: str) -> float:
    title, name = key.split(".")
    return float(getattr(inputs, title).with_defaults()[name])


def _kinds(inputs: Inputs) -> dict[str, tuple[str, str]]:
    """What may scatter, with its table and its kind of quantity: not counts, words or files."""
    angles = [name for name in inputs.spring.with_defaults() if name.endswith("angle")]
    lengths = dict.fromkeys(length_keys(inputs.spring), ("spring", "length"))
    return lengths | dict.fromkeys(angles, ("spring", "angle")) | OUTSIDE_SPRING


def _band(name: str, given: object, kind: str, value: float) -> tuple[float, float]:
    setting = f"tolerances.{name} = {shown(given)}"
    try:
        if isinstance(given, list | tuple) and len(given) == 2:
            low, high = sorted(deviation(each, kind, value) for each in given)
        else:
            high = abs(deviation(given, kind, value))
            low = -high
    except ValueError as error:
        raise InputError(
            f'{setting} {error} Or give "3%", or two deviations: [-0.1, 0.05].'
        ) from None
    if max(-low, high) >= value and (low or high):
        raise InputError(
            f"{setting} is as large as the value itself ({value:g}). Give the deviations from it, "
            "as in 0.05 or [-0.1, 0.05]."
        )
    if kind == "stress" and 0 < high - low < 1e-4 * value:
        raise InputError(
            f'{setting} is in MPa, and so next to nothing. For a fraction, write "3%".'
        )
    return low, high


def _standard(
    family: Family, own: dict[str, tuple[float, float]]
) -> dict[str, tuple[float, float]]:
    standard, disc = handbook_of(family).standard, family.drawn
    if standard is None:
        raise InputError(
            f"[tolerances] has no standard for a {disc.type} spring. Give your own, as "
            'outer_diameter = 0.1 and youngs_modulus = "3%".'
        )
    table = deviations(*(getattr(disc, key) for key in _SIZES))
    scatter = ASSUMED_MODULUS * family.inputs.material.youngs_modulus
    found = {
        f"spring.{name}": band for name, band in table.items() if name not in standard.untoleranced
    }
    found |= {"material.youngs_modulus": (-scatter, scatter)} | own
    for key, band in found.items():
        if np.isnan(band).any():
            raise bad_input(
                "The standard has no tolerance on {key} for this disc: it covers diameters over "
                "{least_mm!n:g} up to {most_mm:g} and thicknesses from {thinnest_mm!n:g} to "
                "{thickest_mm:g}. Give {own_key}.",
                key=key,
                own_key=key.replace("spring.", "tolerances."),
                **_STANDARD_COVERS,
            )
    return found
