"""The [material] table."""

from contextlib import suppress
from functools import partial
from itertools import combinations
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from springfem.core.data import Keys
from springfem.core.errors import InputError, require, shown
from springfem.core.messages import Message, joined
from springfem.core.units import to_number
from springfem.inputs import library, stress_strain as tensile_test
from springfem.inputs.schema import WORD, CaseTable, PerKelvin, Ratio, Stress, plain_word, quantity

_STEEL_MODULI = (180e3, 220e3)  # MPa: an unnamed material in this range is taken for spring steel
# MPa: the least of a hardened spring steel. The tensile strength is C60S's, the other assumed.
HARDENED = {"yield_strength": 1000.0, "tensile_strength": 1150.0}
_SOLID_MODULI = (500, 1.2e6)  # MPa: from a soft plastic to diamond
MOST_STRESS = 0.15  # of the modulus: no spring material bears so much, so it is in psi or Pa
_TRANSFORMATION = (
    "transformation_strain",
    "loading_start",
    "loading_end",
    "unloading_start",
    "unloading_end",
)
_STRENGTHS = ("fatigue_limit", "yield_strength", "tensile_strength")  # in rising order
PLASTIC_KEYS = ("hardening_modulus", "hardening_rule", "stress_strain")
_ASSUMED_HARDENING = 0.05  # of the modulus: about 10,000 MPa for steel


def _fitting(known: Keys, given: Keys, *unwanted: str) -> Keys:
    """The library's keys, but for strengths that the user's own contradict."""
    left_out = set(unwanted)
    for low, high in combinations(_STRENGTHS, 2):
        with suppress(KeyError, ValueError):
            one, other = (to_number((known | given)[key], "stress") for key in (low, high))
            left_out |= {low, high} if one > other else set()
    return {key: value for key, value in known.items() if key not in left_out}


class Material(CaseTable):
    """A name from the library, values, or a name with some of its values overridden.

    Parameters
    ----------
    name : str, optional
        Such as "51CrV4" or "17-7PH". Spring steel, if there is no modulus either.
    model : "elastic", "plastic" or "superelastic"
    youngs_modulus : float or str
        In MPa at 20 °C, or text with a unit.
    poisson_ratio : float
    density : float or str, optional
        In kg/m³.
    yield_strength : float or str, optional
        In MPa.
    tensile_strength : float or str, optional
        In MPa.
    fatigue_limit : float or str, optional
        In MPa: the amplitude of a fully reversed stress at a million cycles.
    hardening_modulus : float or str, optional
        Of the plastic model: stress over plastic strain, in MPa. A twentieth of the modulus unless
        given. With a table it is the slope beyond the last row, and 0 unless given.
    hardening_rule : "kinematic" or "isotropic", default "kinematic"
    stress_strain : sequence of (float, float), optional
        A tensile test, in total true strain and true stress (MPa), for the plastic model.
    modulus_coefficient : float, optional
        The fraction by which the modulus changes, per kelvin.
    thermal_expansion : float, optional
        The fraction by which a length changes, per kelvin.
    loading_start, loading_end, unloading_start, unloading_end : float or str, optional
        The stresses in MPa between which a superelastic material transforms.
    transformation_strain : float, optional
    martensite_modulus : float or str, optional
        In MPa; `youngs_modulus` unless given.

    Examples
    --------
    >>> import springfem
    >>> springfem.Material(youngs_modulus="110 GPa", poisson_ratio=0.34).youngs_modulus
    110000.0
    """

    table_name = "material"
    named_by = "name"
    hints: ClassVar[dict[str, str]] = {
        "density": Message(
            'A bare number is in {bare_unit}; or write "7.85 g/cm^3" or "0.284 lb/in^3".',
            bare_unit="kg/m³",
        ),
        "thermal_expansion": "It is a fraction per kelvin: steel has 11.5e-6.",
        "modulus_coefficient": "It is a fraction per kelvin: steel has -3.4e-4.",
    }

    name: str | None = None
    model: Annotated[Literal["elastic", "plastic", "superelastic"], WORD] = "elastic"
    youngs_modulus: Stress
    poisson_ratio: Annotated[Ratio, Field(ge=0, le=0.49)] = 0.3
    density: Annotated[float, quantity("density"), Field(ge=100, le=25_000)] | None = None  # kg/m³
    yield_strength: Stress | None = None
    tensile_strength: Stress | None = None
    fatigue_limit: Stress | None = None  # amplitude of a fully reversed stress, at a million cycles
    modulus_coefficient: Annotated[PerKelvin, Field(ge=-0.005, le=0.005)] | None = None
    thermal_expansion: Annotated[PerKelvin, Field(ge=0, le=3e-4)] | None = None
    transformation_strain: Annotated[Ratio, Field(gt=0, le=0.15)] | None = None
    loading_start: Stress | None = None
    loading_end: Stress | None = None
    unloading_start: Stress | None = None
    unloading_end: Stress | None = None
    martensite_modulus: Stress | None = None
    hardening_modulus: Annotated[float, quantity("stress"), Field(ge=0, le=1e12)] | None = None
    hardening_rule: Annotated[Literal["kinematic", "isotropic"], WORD] | None = None
    stress_strain: tensile_test.StressStrain | None = None

    @classmethod
    def complete(cls, keys: Keys) -> Keys:
        filled = cls._from_library(keys)
        if "stress_strain" in keys and "yield_strength" not in keys:
            with suppress(KeyError, ValueError):  # the fields' own checks will say what is wrong
                table = tensile_test.checked_rows(keys["stress_strain"])
                modulus = to_number(filled["youngs_modulus"], "stress") or np.inf
                proof = tensile_test.proof_stress(table, modulus)
                return cls._from_library(keys | {"yield_strength": proof})
        return filled

    @classmethod
    def _from_library(cls, keys: Keys) -> Keys:
        if "name" in keys:
            return cls._named(keys)
        model = plain_word(keys.get("model", "elastic"))
        if model == "superelastic":
            return keys
        if "youngs_modulus" not in keys:
            return cls._named(keys | {"name": library.DEFAULT})
        # Who asks for plasticity in a material of their own must say where it yields.
        unwanted = ["fatigue_limit", "yield_strength"] if model == "plastic" else ["fatigue_limit"]
        with suppress(ValueError):  # the field's own check will say what is wrong
            if _STEEL_MODULI[0] <= to_number(keys["youngs_modulus"], "stress") <= _STEEL_MODULI[1]:
                return _fitting(library.LIBRARY[library.DEFAULT], keys, *unwanted) | keys
        return keys

    @classmethod
    def names(cls) -> list[str]:
        return list(library.LIBRARY)

    @classmethod
    def without_named(cls, keys: Keys) -> Keys:
        """A saved case repeats all the library's values."""
        name = library.find(str(keys.get("name"))) or library.DEFAULT
        known = {"model": "elastic"} | library.LIBRARY[name]
        return {key: value for key, value in keys.items() if value != known.get(key)}

    @classmethod
    def _named(cls, keys: Keys) -> Keys:
        name = library.find(str(keys["name"]))
        if name is None:
            near = library.nearest(str(keys["name"]))
            hint = f"Did you mean {near}?" if near else f"Choose from: {', '.join(cls.names())}."
            raise InputError(
                f"{cls.table_name}.name = {shown(keys['name'])} is not in the library. {hint} "
                "Or leave out the name, and give youngs_modulus and poisson_ratio."
            )
        plain = plain_word(keys.get("model")) in ("elastic", "plastic")
        known = _fitting(library.LIBRARY[name], keys, *(_TRANSFORMATION if plain else ()))
        return known | keys | {"name": name}

    @property
    def library_entry(self) -> library.Entry | None:
        return library.ENTRIES[self.name] if self.name else None

    @property
    def modulus_ratios(self) -> dict[float, float]:
        """E(T) / E(20 °C) by the name's table. Empty with no table, or beside a coefficient."""
        entry = self.library_entry
        alloy = entry.alloy if entry and self.modulus_coefficient is None else None
        return library.modulus_ratios(alloy) if alloy else {}

    @property
    def hardening(self) -> float:
        """The hardening modulus of the plastic model: as given, or as assumed."""
        if self.hardening_modulus is not None:
            return self.hardening_modulus
        return 0.0 if self.stress_strain else _ASSUMED_HARDENING * self.youngs_modulus

    def as_plastic(self) -> Self:
        return self.model_copy(update={"model": "plastic"})

    def has_own(self, key: str) -> bool:
        """Whether the value differs from the library's: a saved case gives every one."""
        known = library.LIBRARY[self.name or library.DEFAULT].get(key)
        return bool(np.any(getattr(self, key) != known))

    @property
    def is_standard_steel(self) -> bool:
        """Whether the makers' data for discs hold. One's own fatigue limit overrules them."""
        if self.library_entry is not None:
            like = self.library_entry.standard_steel and not self.has_own("fatigue_limit")
        else:
            like = self.model != "superelastic" and self.fatigue_limit is None
            like &= np.abs(self.youngs_modulus / 206e3 - 1) < 0.025  # stainless is lower
        for key, least in HARDENED.items():
            like &= getattr(self, key) is None or getattr(self, key) >= least
        if np.any(like) != np.all(like):
            raise ValueError("Spring steel and other materials have other rules: split the batch.")
        return bool(np.all(like))

    def check_rules(self) -> None:
        title, modulus, (least, most) = self.table_name, self.youngs_modulus, _SOLID_MODULI
        require((modulus >= least) & (modulus <= most), self._modulus_fault)
        self._check_strengths()
        self._check_plasticity()
        if self.model == "superelastic":
            self._check_transformation()
            return
        for key in (*_TRANSFORMATION, "martensite_modulus"):
            if getattr(self, key) is not None:
                raise InputError(f'{title}.{key} needs {title}.model = "superelastic". Add that.')

    def _modulus_fault(self) -> str:
        modulus, (least, most) = self.youngs_modulus, _SOLID_MODULI
        fault = Message(
            "is outside the range of spring materials ({least_MPa!n} to {most_MPa:,.0f}).",
            least_MPa=least,
            most_MPa=most,
        )
        if modulus < least:
            return self._with_unit_hint("youngs_modulus", fault, "GPa")
        return self._with_unit_hint("youngs_modulus", fault, "Pa" if modulus > 5e8 else "psi")

    def _with_unit_hint(self, key: str, fault: str, likely: str) -> str:
        """For a stress that is far out of range. A bare number is quoted as it was typed."""
        if isinstance(given := self.given.get(key), str):
            return joined([self.stated(key), fault, f"Check the unit of {shown(given)}."])
        meant = f"{getattr(self, key):g} {likely}"
        return f'{self.stated(key)} {fault} A bare number is in MPa: did you mean "{meant}"?'

    def _check_strengths(self) -> None:
        fault = f"is over {100 * MOST_STRESS:g} % of the modulus, which no spring material bears."
        for key in (*_STRENGTHS, *_TRANSFORMATION[1:]):
            if getattr(self, key) is not None and self.has_own(key):
                bearable = getattr(self, key) <= MOST_STRESS * self.youngs_modulus
                require(bearable, partial(self._with_unit_hint, key, fault, "psi"))
        for low, high in combinations(_STRENGTHS, 2):
            one, other = getattr(self, low), getattr(self, high)
            if one is not None and other is not None:
                wording = f"{{{low}}} is over {{{high}}}. Lower the one or raise the other."
                self.require(one <= other, wording)

    def _check_plasticity(self) -> None:
        title = self.table_name
        if self.model == "plastic" and self.yield_strength is None:
            raise InputError(
                f'{title}.yield_strength is missing. {title}.model = "plastic" needs it, or '
                f"{title}.stress_strain."
            )
        if self.stress_strain:
            tensile_test.check_against_hooke(self.stress_strain, self.youngs_modulus, title)
        self.require(
            self.hardening <= self.youngs_modulus,
            f"{{hardening_modulus}} is over {title}.youngs_modulus. "
            "It is the slope of stress over plastic strain, in MPa: some 10,000 for steel.",
        )

    def _check_transformation(self) -> None:
        title = self.table_name
        for key in _TRANSFORMATION:
            if getattr(self, key) is None:
                raise InputError(f"{title}.{key} is missing. A superelastic material needs it.")
        for low, high in (
            ("loading_start", "loading_end"),
            ("unloading_end", "unloading_start"),
            ("unloading_end", "loading_start"),
            ("unloading_start", "loading_end"),
        ):
            self.require_below(low, high)
        ratio = (self.martensite_modulus or self.youngs_modulus) / self.youngs_modulus
        self.require(
            (ratio >= 0.2) & (ratio <= 2),
            "{martensite_modulus} is {ratio:.3g} times {key}. Keep it between 0.2 and 2 times.",
            ratio=ratio,
            key=f"{title}.youngs_modulus",
        )


class OuterMaterial(Material):
    table_name = "outer_material"

    def check_beside(self, inner: Material) -> None:
        """Unnamed it is spring steel, which beside another material is hardly what was meant."""
        if self.name == library.DEFAULT != inner.name and "name" not in self.given:
            raise InputError(
                "[outer_material] takes nothing from [material]. Give it a name or a "
                "youngs_modulus of its own."
            )
