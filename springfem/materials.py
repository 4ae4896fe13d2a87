"""The [material] table."""

from contextlib import suppress
from itertools import combinations
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from springfem import library
from springfem.errors import InputError, require
from springfem.schema import WORD, Ratio, Stress, Table, plain_word, quantity, shown
from springfem.units import to_number

_STEEL_MODULI = (180e3, 220e3)  # MPa: an unnamed material in this range is taken for spring steel
_SOLID_MODULI = (500, 1.2e6)  # MPa: from a soft plastic to diamond
MOST_STRESS = (
    0.15  # of the modulus: no spring material bears so much, so the number is in psi or Pa
)
_TRANSFORMATION = (
    "transformation_strain",
    "loading_start",
    "loading_end",
    "unloading_start",
    "unloading_end",
)
_STRENGTHS = ("fatigue_limit", "yield_strength", "tensile_strength")  # in rising order


def _fitting(known: dict[str, Any], given: dict[str, Any], *unwanted: str) -> dict[str, Any]:
    """The library's keys, but for strengths that the user's own contradict."""
    left_out = set(unwanted)
    for low, high in combinations(_STRENGTHS, 2):
        with suppress(KeyError, ValueError):
            one, other = (to_number((known | given)[key], "stress") for key in (low, high))
            left_out |= {low, high} if one > other else set()
    return {key: value for key, value in known.items() if key not in left_out}


def own_values(keys: dict[str, Any]) -> dict[str, Any]:
    """Without those that only repeat the library's, as a saved case does."""
    name = library.find(str(keys.get("name"))) or library.DEFAULT
    known = {"model": "elastic"} | library.LIBRARY[name]
    return {key: value for key, value in keys.items() if value != known.get(key)}


class Material(Table):
    """A name from the library, values, or a name with some of its values overridden."""

    _title = "material"
    _hints: ClassVar[dict[str, str]] = {
        "density": 'A bare number is in kg/m³; or write "7.85 g/cm^3" or "0.284 lb/in^3".',
        "thermal_expansion": "It is a share per kelvin: steel has 11.5e-6.",
        "modulus_coefficient": "It is a share per kelvin: steel has -3.4e-4.",
    }

    name: str | None = None
    model: Annotated[Literal["elastic", "superelastic"], WORD] = "elastic"
    youngs_modulus: Stress
    poisson_ratio: Annotated[Ratio, Field(ge=0, le=0.49)] = 0.3
    density: Annotated[float, quantity("density"), Field(ge=100, le=25_000)] | None = None  # kg/m³
    yield_strength: Stress | None = None
    tensile_strength: Stress | None = None
    fatigue_limit: Stress | None = None  # amplitude of a fully reversed stress, at a million cycles
    modulus_coefficient: Annotated[Ratio, Field(ge=-0.005, le=0.005)] | None = None  # per kelvin
    thermal_expansion: Annotated[Ratio, Field(ge=0, le=3e-4)] | None = None  # per kelvin
    transformation_strain: Annotated[Ratio, Field(gt=0, le=0.15)] | None = None
    loading_start: Stress | None = None
    loading_end: Stress | None = None
    unloading_start: Stress | None = None
    unloading_end: Stress | None = None
    martensite_modulus: Stress | None = None

    @classmethod
    def _complete(cls, keys: dict[str, Any]) -> dict[str, Any]:
        if "name" in keys:
            return cls._named(keys)
        if plain_word(keys.get("model", "elastic")) != "elastic":
            return keys
        if "youngs_modulus" not in keys:
            return cls._complete(keys | {"name": library.DEFAULT})
        with suppress(ValueError):  # the field's own check will say what is wrong
            if _STEEL_MODULI[0] <= to_number(keys["youngs_modulus"], "stress") <= _STEEL_MODULI[1]:
                return _fitting(library.LIBRARY[library.DEFAULT], keys, "fatigue_limit") | keys
        return keys

    @classmethod
    def _named(cls, keys: dict[str, Any]) -> dict[str, Any]:
        name = library.find(str(keys["name"]))
        if name is None:
            near = library.nearest(str(keys["name"]))
            raise InputError(
                f"{cls._title}.name = {shown(keys['name'])} is not in the library. "
                + (
                    f"Did you mean {near}?"
                    if near
                    else f"Choose from: {', '.join(library.LIBRARY)}."
                )
                + " Or leave out the name, and give youngs_modulus and poisson_ratio."
            )
        elastic = plain_word(keys.get("model")) == "elastic"
        known = _fitting(library.LIBRARY[name], keys, *(_TRANSFORMATION if elastic else ()))
        return known | keys | {"name": name}

    @property
    def _entry(self) -> library.Entry | None:
        return library.ENTRIES[self.name] if self.name else None

    @property
    def _modulus_ratios(self) -> dict[float, float]:
        """E(T) / E(20 °C) by the name's table. Empty with no table, or beside a coefficient."""
        alloy = self._entry.alloy if self._entry and self.modulus_coefficient is None else None
        return library.modulus_ratios(alloy) if alloy else {}

    def _has_own(self, key: str) -> bool:
        """Whether the value differs from the library's: a saved case gives every one."""
        known = library.LIBRARY[self.name or library.DEFAULT].get(key)
        return bool(np.any(getattr(self, key) != known))

    @property
    def _is_standard_steel(self) -> bool:
        """Whether the handbook's fatigue lines hold. One's own fatigue limit overrules them."""
        if self._entry is not None:
            return self._entry.standard_steel and not self._has_own("fatigue_limit")
        like = np.all(np.abs(self.youngs_modulus / 206e3 - 1) < 0.025)  # stainless is lower
        return bool(like) and self.model == "elastic" and self.fatigue_limit is None

    def _check(self) -> None:
        title, modulus = self._title, self.youngs_modulus
        for plausible, unit in (
            (modulus >= _SOLID_MODULI[0], "GPa"),
            (modulus <= _SOLID_MODULI[1], "psi"),
        ):
            require(
                plausible,
                lambda unit=unit: (
                    f"{title}.youngs_modulus {modulus:g} MPa is outside the range of "  # type: ignore[misc]
                    f"spring materials ({_SOLID_MODULI[0]} to {_SOLID_MODULI[1]:,.0f} MPa). "
                    f'A bare number is in MPa: did you mean "{modulus:g} '
                    f'{"Pa" if modulus > 5e8 else unit}"?'
                ),
            )
        self._check_strengths()
        if self.model == "superelastic":
            self._check_transformation()
            return
        for key in (*_TRANSFORMATION, "martensite_modulus"):
            if getattr(self, key) is not None:
                raise InputError(f'{title}.{key} needs {title}.model = "superelastic". Add that.')

    def _check_strengths(self) -> None:
        for key in (*_STRENGTHS, *_TRANSFORMATION[1:]):
            if getattr(self, key) is not None and self._has_own(key):
                require(
                    getattr(self, key) <= MOST_STRESS * self.youngs_modulus,
                    lambda key=key: (  # type: ignore[misc]
                        f"{self._title}.{key} {getattr(self, key):g} MPa is over "
                        f"{100 * MOST_STRESS:g} % of the modulus, which no spring material bears. "
                        f'A bare number is in MPa: did you mean "{getattr(self, key):g} psi"?'
                    ),
                )
        for low, high in combinations(_STRENGTHS, 2):
            one, other = getattr(self, low), getattr(self, high)
            if one is not None and other is not None:
                require(
                    one <= other,
                    lambda low=low, high=high: (  # type: ignore[misc]
                        f"{self._title}.{low} {getattr(self, low):g} MPa is over {self._title}."
                        f"{high} {getattr(self, high):g} MPa. Lower the one or raise the other."
                    ),
                )

    def _check_transformation(self) -> None:
        title = self._title
        for key in _TRANSFORMATION:
            if getattr(self, key) is None:
                raise InputError(f"{title}.{key} is missing. A superelastic material needs it.")
        for low, high in (
            ("loading_start", "loading_end"),
            ("unloading_end", "unloading_start"),
            ("unloading_end", "loading_start"),
            ("unloading_start", "loading_end"),
        ):
            self._require_below(low, high)
        ratio = (self.martensite_modulus or self.youngs_modulus) / self.youngs_modulus
        require(
            (ratio >= 0.2) & (ratio <= 2),
            lambda: (
                f"{title}.martensite_modulus {self.martensite_modulus:g} MPa is {ratio:.3g} times "
                f"{title}.youngs_modulus. Keep it between 0.2 and 2 times."
            ),
        )

    def _require_below(self, low: str, high: str) -> None:
        require(
            getattr(self, low) < getattr(self, high),
            lambda: (
                f"{self._title}.{low} {getattr(self, low):g} MPa is not below {self._title}.{high} "
                f"{getattr(self, high):g} MPa. Lower the one or raise the other."
            ),
        )


class OuterMaterial(Material):
    _title = "outer_material"

    def _check_beside(self, inner: Material) -> None:
        """Unnamed it is spring steel, which beside another material is hardly what was meant."""
        if self.name == library.DEFAULT != inner.name and "name" not in self._given:
            raise InputError(
                "[outer_material] takes nothing from [material]. Give it a name or a "
                "youngs_modulus of its own."
            )
