"""Materials by name. Each entry holds keys of [material], and says where its figures are from."""

import csv
import difflib
import math
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from springfem.core.data import Keys

DEFAULT = "spring steel"
_GUIDE = "the Belleville Spring Calculator guide"
_TYPICAL = (
    f"Typical values: the modulus and the low ends of the ranges of yield strength and fatigue "
    f"limit in {_GUIDE}. Poisson's ratio and density are assumed."
)
_STEEL = {
    "youngs_modulus": 206_000.0,
    "poisson_ratio": 0.3,
    "density": 7850.0,
    "modulus_coefficient": -3.4e-4,
    "thermal_expansion": 11.5e-6,
}
_STEEL_HEAT = f"The two thermal coefficients are those for spring steel in {_GUIDE}."
_WIRE = "Diamond Wire Spring's table of spring wire"
MODULUS_TABLE = "Schnorr's Handbook for Disc Springs (2003), pp. 74-75"
_TABLE_HEAT = f"The modulus follows temperature in the ratios of {MODULUS_TABLE}."
_NICKEL_EXPANSION = 14.0e-6  # X-750's 7.8e-6 per °F, from 70 to 1000 °F
_AS_X750 = "The thermal expansion is assumed, as for Inconel X-750."


@dataclass(frozen=True)
class Entry:
    keys: Keys
    source: str
    aliases: tuple[str, ...] = ()
    standard_steel: bool = False  # of the kind that the handbook's fatigue lines are for
    alloy: str | None = None  # its row in the table of moduli, unless it has a coefficient
    rated_as: str | None = None  # the row whose service temperatures it has, if not `alloy`
    hot_yield: str | None = None  # the data file of its yield strength against temperature

    @property
    def service_range(self) -> tuple[float, float]:
        """The coldest and the hottest that the maker's table allows, in °C."""
        if not (alloy := self.rated_as or self.alloy):
            return -math.inf, math.inf
        row = _alloy_row(alloy)
        return float(row["T_min_C"]), float(row["T_max_C"])


@cache
def data_rows(file: str) -> list[dict[str, str]]:
    """Those of a table in the folder `data`, whose first lines give its source."""
    lines = (Path(__file__).parent / "data" / file).read_text("utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def _alloy_row(alloy: str) -> dict[str, str]:
    return next(row for row in data_rows("modulus_temperature.csv") if row["material"] == alloy)


def _tabled(alloy: str, aliases: tuple[str, ...], remark: str = "", **further: float) -> Entry:
    """An alloy of the maker's table. `remark` gives the source of the `further` keys."""
    row = _alloy_row(alloy)
    keys = {
        "youngs_modulus": 1000 * float(row["E_RT_GPa"]),
        "poisson_ratio": 0.3,
        "density": round(1000 * float(row["density_g_cm3"]), 0),
        "tensile_strength": float(row["Rm_min_MPa"]),
    }
    source = (
        f"The figures of {alloy} in {MODULUS_TABLE}, with its least tensile strength and its "
        f"modulus against temperature. Poisson's ratio is assumed. {remark}"
    )
    return Entry(keys | further, source.strip(), aliases, alloy=alloy)


def _carbon_strip(alloy: str, *aliases: str) -> Entry:
    remark = "The thermal expansion is assumed, as for spring steel."
    entry = _tabled(alloy, aliases, remark, thermal_expansion=_STEEL["thermal_expansion"])
    return replace(entry, standard_steel=True)


def _stainless(grade: str, *others: str) -> tuple[str, ...]:
    """The ways in which an AISI grade is written."""
    forms = ["{}", "AISI {}", "SAE {}", "SUS {}", "SS {}", "{} SS", "{} stainless"]
    forms += ["{} stainless steel", "stainless steel {}"]
    return (*(form.format(grade) for form in forms), *others)


def _typical(*values: float) -> Keys:
    keys = ("youngs_modulus", "poisson_ratio", "density", "yield_strength", "fatigue_limit")
    return dict(zip(keys, map(float, values), strict=True))


ENTRIES = {
    DEFAULT: Entry(
        _STEEL | {"yield_strength": 1400.0, "fatigue_limit": 500.0},
        "Modulus and Poisson's ratio of EN 16983. Density, yield strength and fatigue limit are "
        f"typical of hardened steel. {_STEEL_HEAT}",
        ("steel",),
        rated_as="51CrV4",
        standard_steel=True,
    ),
    "51CrV4": Entry(
        _STEEL | {"yield_strength": 1400.0, "fatigue_limit": 500.0},
        "Modulus and Poisson's ratio of EN 16983 and Simeonov et al. (2017). Density, yield "
        f"strength and fatigue limit are assumed, as for spring steel. {_STEEL_HEAT}",
        (
            *("50CrV4", "1.8159", "SAE 6150", "AISI 6150", "6150", "50CrVA", "SUP10"),
            *("chrome vanadium", "chrome vanadium steel"),
        ),
        rated_as="51CrV4",
        standard_steel=True,
    ),
    "carbon steel": Entry(
        _STEEL | _typical(206_000, 0.3, 7850, 1200, 500),
        f"SAE 1070 to 1095. {_TYPICAL} {_STEEL_HEAT}",
        (
            *("high carbon steel", "high carbon spring steel", "carbon spring steel"),
            *("SAE 1070-1095", "SAE 1070", "SAE 1075", "SAE 1095"),
        ),
        rated_as="C75S",
        standard_steel=True,
    ),
    "65Mn": Entry(
        _STEEL
        | {"youngs_modulus": 197_000.0, "poisson_ratio": 0.282, "density": 7820.0}
        | {"yield_strength": 784.0, "tensile_strength": 980.0},
        "Modulus, Poisson's ratio and density from a paper on a wet clutch's wave spring. The "
        "strengths are the least values of GB/T 1222 as suppliers quote it; hardened strip is "
        f"stronger. {_STEEL_HEAT}",
        rated_as="C67S",
    ),
    "stainless 301": Entry(
        _typical(193_000, 0.3, 7900, 1000, 400),
        f"AISI 301. {_TYPICAL} {_TABLE_HEAT}",
        _stainless("301", "1.4310", "X10CrNi18-8", "stainless 1.4310", "S30100"),
        alloy="X10CrNi18-8 (301)",
    ),
    "17-7PH": Entry(
        {"youngs_modulus": 203_400.0, "poisson_ratio": 0.3, "density": 7800.0}
        | {"tensile_strength": 1620.0},
        f"Condition CH900. The modulus (29.5e6 psi) and the least tensile strength (235 ksi) from "
        f"{_WIRE}. Poisson's ratio and density are assumed. {_TABLE_HEAT}",
        (
            *("17-7PH CH900", "17-7", "AISI 631", "1.4568", "X7CrNiAl17-7", "SUS 631", "S17700"),
            *("stainless 17-7PH", "17-7PH stainless", "17-7PH stainless steel"),
        ),
        alloy="X7CrNiAl17-7 (17-7 PH)",
    ),
    "phosphor bronze": Entry(
        _typical(110_000, 0.34, 8860, 450, 200),
        f"C51000. {_TYPICAL}",
        ("C51000",),
        rated_as="CuSn8",
    ),
    "beryllium copper": Entry(
        _typical(128_000, 0.3, 8250, 1100, 350),
        f"C17200. {_TYPICAL} {_TABLE_HEAT}",
        ("C17200", "CuBe2", "2.1247"),
        alloy="CuBe2",
    ),
    "Ti-6Al-4V": Entry(
        _typical(110_000, 0.34, 4430, 800, 500),
        _TYPICAL,
        ("titanium", "titanium alloy", "TiAl6V4"),
    ),
    "NiTi": Entry(
        {"model": "superelastic", "youngs_modulus": 60_000.0, "poisson_ratio": 0.3}
        | {"density": 6450.0, "transformation_strain": 0.07}
        | {"loading_start": 520.0, "loading_end": 600.0}
        | {"unloading_start": 300.0, "unloading_end": 200.0},
        "The superelastic bar of the ANSYS verification case VM251, not a real batch: give your "
        "supplier's values. The density is assumed.",
        ("nitinol", "superelastic NiTi"),
    ),
    "C60S": _carbon_strip("C60S", "1.1211", "Ck60", "C60"),
    "C67S": _carbon_strip("C67S", "1.1231", "Ck67", "C67"),
    "C75S": _carbon_strip("C75S", "1.1248", "Ck75", "C75"),
    "stainless 302": _tabled(
        "X10CrNi18-8 (301)",
        _stainless("302", "S30200"),
        "The table has no row for AISI 302: this one, its nearest grade, is assumed.",
    ),
    "stainless 304": _tabled(
        "X5CrNi18-10 (304)", _stainless("304", "1.4301", "X5CrNi18-10", "S30400"), "Cold rolled."
    ),
    "stainless 316": _tabled(
        "X5CrNiMo17-12-2 (316)",
        _stainless("316", "1.4401", "X5CrNiMo17-12-2", "S31600"),
        "Cold rolled.",
    ),
    "X22CrMoV12-1": _tabled("X22CrMoV12-1", ("1.4923",)),
    "X39CrMo17-1": _tabled("X39CrMo17-1", ("1.4122", "X35CrMo17")),
    "CuSn8": _tabled(
        "CuSn8",
        ("2.1030", "CW453K", "C52100"),
        "The density is assumed, as for phosphor bronze: the table's 8.3 g/cm³ is far under that.",
        density=8860.0,
    ),
    "Inconel 718": replace(
        _tabled(
            "Inconel 718",
            ("alloy 718", "Inconel alloy 718", "IN718", "718", "2.4668", "N07718", "NiCr19NbMo"),
            "The yield strength is MatWeb's for ATI Allvac 718-OP, not a least value, and its "
            f"change with temperature is from MMPDS-01, both at second hand. {_AS_X750}",
            yield_strength=1104.0,
            thermal_expansion=_NICKEL_EXPANSION,
        ),
        hot_yield="inconel718_hot.csv",
    ),
    "Inconel X-750": _tabled(
        "Inconel X-750",
        (
            *("alloy X-750", "Inconel alloy X-750", "Inconel 750", "X-750"),
            *("2.4669", "N07750", "NiCr15Fe7TiAl"),
        ),
        "The thermal expansion is from the data sheet at tokkinwire.com.",
        thermal_expansion=_NICKEL_EXPANSION,
    ),
    "Nimonic 90": _tabled(
        "Nimonic 90",
        ("alloy 90", "Nimonic alloy 90", "2.4632", "N07090", "NiCr20Co18Ti"),
        _AS_X750,
        thermal_expansion=_NICKEL_EXPANSION,
    ),
    "Duratherm 600": _tabled("Duratherm 600", ("Duratherm",)),
}
LIBRARY: dict[str, Keys] = {name: entry.keys for name, entry in ENTRIES.items()}


@cache
def modulus_ratios(alloy: str) -> dict[float, float]:
    """E(T) / E(20 °C) by the temperature T in °C, as far as the table of moduli goes."""
    row = _alloy_row(alloy)
    columns = {20.0: "E_RT_GPa"} | {float(at): f"E_{at}C" for at in range(100, 700, 100)}
    return {at: float(row[key]) / float(row["E_RT_GPa"]) for at, key in columns.items() if row[key]}


@cache
def yield_ratios(file: str) -> dict[float, float]:
    """The yield strength over that at 20 °C, by the temperature in °C."""
    table = {float(row["T_C"]): float(row["yield_over_room_value"]) for row in data_rows(file)}
    return {at: ratio / table[20.0] for at, ratio in table.items()}


def _letters(text: str) -> str:
    """A leading UNS only names the system of the number."""
    return "".join(filter(str.isalnum, text.lower())).removeprefix("uns")


_SPELLINGS = {
    _letters(spelling): name
    for name, entry in ENTRIES.items()
    for spelling in (name, *entry.aliases)
}


def find(name: str) -> str | None:
    """The library's name for this one, whatever its letter case and punctuation."""
    return _SPELLINGS.get(_letters(name))


def nearest(name: str) -> str | None:
    close = difflib.get_close_matches(_letters(name), _SPELLINGS, n=1, cutoff=0.7)
    return _SPELLINGS[close[0]] if close else None
