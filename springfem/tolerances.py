"""The [tolerances] table. Any key that is not a setting names the value that scatters."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import ConfigDict, Field

from analytic.disc_standard import deviations
from springfem.errors import InputError, suggestion
from springfem.schema import WHOLE, WORD, Flag, Force, Ratio, Table, shown
from springfem.units import to_number

if TYPE_CHECKING:
    from springfem.case import Case

ASSUMED_MODULUS = 0.03  # to either side, beside the standard's tolerances, which name none
_ELSEWHERE = {
    "youngs_modulus": ("material", "stress"),
    "poisson_ratio": ("material", "number"),
    "friction": ("load", "number"),
}


class Tolerances(Table):
    model_config = ConfigDict(extra="allow")
    _title = "tolerances"

    standard: Flag | None = None  # default: true unless a tolerance is given
    samples: Annotated[int, WHOLE, Field(ge=100, le=2_000_000)] = 100_000
    seed: Annotated[int, WHOLE, Field(ge=0, le=2**53)] = 0
    distribution: Annotated[Literal["normal", "uniform"], WORD] = "normal"
    fixed: Annotated[Literal["deflection", "height"], WORD] = "deflection"
    min_force: Force | None = None
    max_force: Force | None = None
    min_share: Annotated[Ratio, Field(gt=0, le=1)] | None = None

    def _check(self) -> None:
        if self.min_force and self.max_force and self.min_force >= self.max_force:
            raise InputError(
                f"tolerances.min_force {self.min_force:g} N is not below tolerances.max_force "
                f"{self.max_force:g} N. Lower the one or raise the other."
            )
        if self.min_share and not (self.min_force or self.max_force):
            raise InputError(
                "tolerances.min_share needs tolerances.min_force or tolerances.max_force. Add one."
            )

    @property
    def _is_standard(self) -> bool:
        return not self.model_extra if self.standard is None else self.standard


def bands(case: "Case") -> dict[str, tuple[float, float]]:
    """The lower and upper deviation of each value that scatters, by `table.key`."""
    table = case.tolerances
    assert table is not None
    if case.stack.sets:
        raise InputError("[tolerances] cannot scatter stack.sets. Give each set a case of its own.")
    kinds, found = _kinds(case), {}
    for name, given in (table.model_extra or {}).items():
        if name not in kinds:
            known = [*kinds, *Tolerances.model_fields]
            raise InputError(f"tolerances.{name} is not a known key. {suggestion(name, known)}")
        title, kind = kinds[name]
        found[f"{title}.{name}"] = _band(name, given, kind, nominal(case, f"{title}.{name}"))
    if table._is_standard:
        found = _standard(case, found)
    found = {key: band for key, band in found.items() if any(band)}
    if not found:
        raise InputError("[tolerances] has nothing that scatters. Add one, as thickness = 0.05.")
    return found


def nominal(case: "Case", key: str) -> float:
    title, name = key.split(".")
    return float(getattr(case, title)._filled()[name])


def _kinds(case: "Case") -> dict[str, tuple[str, str]]:
    """What may scatter, with its table and its kind of quantity: not counts, words or files."""
    angles = [name for name in case.spring._filled() if name.endswith("angle")]
    lengths = dict.fromkeys(length_keys(case.spring), ("spring", "length"))
    return lengths | dict.fromkeys(angles, ("spring", "angle")) | _ELSEWHERE


def length_keys(table: Table) -> list[str]:
    """Those in use, derived defaults too."""
    doubled = table._lengths_times(2.0)._filled()
    return [name for name, value in table._filled().items() if value != doubled.get(name)]


def deviation(given: Any, kind: str, value: float) -> float:
    """A quantity of this kind, or a share of `value` such as "±3%". Raises ValueError."""
    text = given.strip().removeprefix("±").removeprefix("+-") if isinstance(given, str) else given
    if isinstance(text, str) and text.endswith("%"):
        return to_number(text[:-1], "number") * value / 100
    return to_number(text, kind)


def _band(name: str, given: Any, kind: str, value: float) -> tuple[float, float]:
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
        raise InputError(f'{setting} is in MPa, and so next to nothing. For a share, write "3%".')
    return low, high


def _standard(case: "Case", own: dict[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
    disc: Any = case.spring
    if disc.type != "disc":
        raise InputError(
            f"[tolerances] has no standard for a {disc.type} spring. Give your own, as "
            'outer_diameter = 0.1 and youngs_modulus = "3%".'
        )
    table = deviations(disc.outer_diameter, disc.inner_diameter, disc.thickness)
    scatter = ASSUMED_MODULUS * case.material.youngs_modulus
    found = {f"spring.{name}": band for name, band in table.items()}
    found |= {"material.youngs_modulus": (-scatter, scatter)} | own
    for key, band in found.items():
        if np.isnan(band).any():
            raise InputError(
                f"The standard has no tolerance on {key} for this disc: it covers diameters over 3 "
                f"up to 500 mm and thicknesses from 0.2 to 14 mm. Give tolerances.{key[7:]}."
            )
    return found
