"""How a heading shows that its column holds the deflection, the force or the time."""

import re
from dataclasses import dataclass
from functools import lru_cache

from springfem.core.units import convert

# A scale's reading of mass is the force that it feels under standard gravity.
_WEIGHTS = {
    **dict.fromkeys(("g", "gram", "grams", "gramm", "gramme", "grammes"), "gf"),
    **dict.fromkeys(("kg", "kgs", "kilogram", "kilograms"), "kgf"),
    **dict.fromkeys(("ounce", "ounces"), "ozf"),
}
_SPELLINGS = {
    "force": _WEIGHTS
    | {"kips": "kip", "pound": "lbf", "pounds": "lbf", "н": "N", "кн": "kN", "кгс": "kgf"},
    "length": {"мм": "mm", "мкм": "um"},
}


@dataclass(frozen=True)
class Quantity:
    """What is looked for. `words` finds it in a heading; `name` begins its flags."""

    name: str
    kind: str
    units: tuple[str, ...]
    words: str

    def is_named(self, name: str) -> bool:
        return bool(re.search(self.words, name, re.IGNORECASE))

    def factor(self, unit: str) -> float | None:
        """From that unit to ours; None if it is a unit of something else."""
        return _factor(unit, self.kind) if unit else None

    def fits(self, name: str, unit: str) -> bool:
        """Whether a column with this name and unit may hold the quantity."""
        return bool(self.factor(unit)) if unit else self.is_named(name)


DEFLECTION = Quantity(
    "deflection",
    "length",
    ("mm", "in"),
    r"defle|disp|exten|travel|stroke|posit|deform|crosshead|distan|lvdt|^compression$|^[sxduδ]$"
    r"|weg|hub|course|déplace|flèche|desplaz|desloca|sposta|corsa|przemieszcz|ugięcie|wydłuż"
    r"|dráha|posuv|位移|行程|变形|變形|変位|ストローク|변위|перемещ|деформац",
)
FORCE = Quantity(
    "force",
    "force",
    ("N", "kN", "lbf"),
    r"force|load|kraft|\blast|charge|fuerza|carga|forza|força|carico|obciąż|siła|síla|zatíž"
    r"|kuvvet|^[fp]$|試験力|试验力|荷重|载荷|負荷|力|荷|하중|сила|нагрузк|усилие",
)
_CLOCK = re.compile(
    r"time|zeit|temps|tiempo|tempo|czas|время|時間|时间|^(?:t|no\.?|nr\.?|reading|index|point)$",
    re.IGNORECASE,
)


def is_weight(unit: str) -> bool:
    return unit.lower() in _WEIGHTS


def is_clock(name: str, unit: str) -> bool:
    """Whether the column counts up through a test: its time, or the number of the reading."""
    return bool(_CLOCK.search(name)) or unit.lower() in ("s", "sec", "ms", "min")


@lru_cache(maxsize=1000)
def _factor(unit: str, kind: str) -> float | None:
    unit = unit.removesuffix(".")
    try:
        return convert(1.0, _SPELLINGS[kind].get(unit.lower(), unit), kind)
    except ValueError:
        return None
