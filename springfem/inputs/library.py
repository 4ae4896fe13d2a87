"""Materials by name. Each entry holds keys of [material], and says where its figures are from."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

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


@dataclass(frozen=True)
class Entry:
    keys: dict[str, Any]
    source: str
    aliases: tuple[str, ...] = ()
    hottest: float | None = None  # °C in service, from the table of spring wire
    standard_steel: bool = False  # of the kind that the handbook's fatigue lines are for
    corrosion: str = ""  # resistance, in the guide's words
    alloy: str | None = None  # its row in the table of moduli, unless it has a coefficient


def _typical(*values: float) -> dict[str, Any]:
    keys = ("youngs_modulus", "poisson_ratio", "density", "yield_strength", "fatigue_limit")
    return dict(zip(keys, map(float, values), strict=True))


ENTRIES = {
    DEFAULT: Entry(
        _STEEL | {"yield_strength": 1400.0, "fatigue_limit": 500.0},
        "Modulus and Poisson's ratio of EN 16983. Density, yield strength and fatigue limit are "
        f"typical of hardened steel. {_STEEL_HEAT}",
        ("steel",),
        standard_steel=True,
        corrosion="poor",
    ),
    "51CrV4": Entry(
        _STEEL | {"yield_strength": 1400.0, "fatigue_limit": 500.0},
        "Modulus and Poisson's ratio of EN 16983 and Simeonov et al. (2017). Density, yield "
        f"strength and fatigue limit are assumed, as for spring steel. {_STEEL_HEAT}",
        ("50CrV4", "1.8159"),
        hottest=218,
        standard_steel=True,
        corrosion="poor",
    ),
    "carbon steel": Entry(
        _STEEL | _typical(206_000, 0.3, 7850, 1200, 500),
        f"SAE 1070 to 1095. {_TYPICAL} {_STEEL_HEAT}",
        (
            *("high carbon steel", "high carbon spring steel", "carbon spring steel"),
            *("SAE 1070-1095", "SAE 1070", "SAE 1075", "SAE 1095"),
        ),
        hottest=121,
        standard_steel=True,
        corrosion="poor",
    ),
    "65Mn": Entry(
        _STEEL
        | {"youngs_modulus": 197_000.0, "poisson_ratio": 0.282, "density": 7820.0}
        | {"yield_strength": 784.0, "tensile_strength": 980.0},
        "Modulus, Poisson's ratio and density from a paper on a wet clutch's wave spring. The "
        "strengths are the least values of GB/T 1222 as suppliers quote it; hardened strip is "
        f"stronger. {_STEEL_HEAT}",
    ),
    "stainless 301": Entry(
        _typical(193_000, 0.3, 7900, 1000, 400),
        f"AISI 301. {_TYPICAL} {_TABLE_HEAT}",
        (
            "stainless steel 301",
            "301 stainless",
            "301 stainless steel",
            "AISI 301",
            "301",
            "1.4310",
        ),
        corrosion="excellent",
        alloy="X10CrNi18-8 (301)",
    ),
    "17-7PH": Entry(
        {"youngs_modulus": 203_400.0, "poisson_ratio": 0.3, "density": 7800.0}
        | {"tensile_strength": 1620.0},
        f"Condition CH900. The modulus (29.5e6 psi) and the least tensile strength (235 ksi) from "
        f"{_WIRE}. Poisson's ratio and density are assumed. {_TABLE_HEAT}",
        ("17-7PH CH900", "17-7", "AISI 631", "1.4568"),
        hottest=343,
        alloy="X7CrNiAl17-7 (17-7 PH)",
    ),
    "phosphor bronze": Entry(
        _typical(110_000, 0.34, 8860, 450, 200),
        f"C51000. {_TYPICAL}",
        ("C51000",),
        corrosion="excellent",
    ),
    "beryllium copper": Entry(
        _typical(128_000, 0.3, 8250, 1100, 350),
        f"C17200. {_TYPICAL} {_TABLE_HEAT}",
        ("C17200", "CuBe2"),
        corrosion="excellent",
        alloy="CuBe2",
    ),
    "Ti-6Al-4V": Entry(
        _typical(110_000, 0.34, 4430, 800, 500),
        _TYPICAL,
        ("titanium", "titanium alloy", "TiAl6V4"),
        corrosion="excellent",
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
}
LIBRARY: dict[str, dict[str, Any]] = {name: entry.keys for name, entry in ENTRIES.items()}
SOURCES = {name: entry.source for name, entry in ENTRIES.items()}


@cache
def modulus_ratios(alloy: str) -> dict[float, float]:
    """E(T) / E(20 °C) by the temperature T in °C, as far as the table of moduli goes."""
    lines = (Path(__file__).parent / "data" / "modulus_temperature.csv").read_text("utf-8")
    rows = csv.DictReader(line for line in lines.splitlines() if not line.startswith("#"))
    row = next(row for row in rows if row["material"] == alloy)
    columns = {20.0: "E_RT_GPa"} | {float(at): f"E_{at}C" for at in range(100, 700, 100)}
    return {at: float(row[key]) / float(row["E_RT_GPa"]) for at, key in columns.items() if row[key]}


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))


_SPELLINGS = {
    _letters(spelling): name
    for name, entry in ENTRIES.items()
    for spelling in (name, *entry.aliases)
}


def find(name: str) -> str | None:
    """The library's name for this one, whatever its letter case and punctuation."""
    return _SPELLINGS.get(_letters(name))


def nearest(name: str) -> str | None:
    import difflib

    close = difflib.get_close_matches(_letters(name), _SPELLINGS, n=1, cutoff=0.7)
    return _SPELLINGS[close[0]] if close else None
