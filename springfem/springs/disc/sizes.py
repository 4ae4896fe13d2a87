"""The standard disc springs of EN 16983 (DIN 2093), by name."""

import csv
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from springfem.core.errors import InputError, shown

SOURCE = "EN 16983 (DIN 2093), series A, B and C, from second-hand transcriptions."
_NAME = re.compile(r"(?:(?:DIN|EN|DINEN)(?:2093|16983))?([ABC])(\d{1,4}(?:[.,]\d{1,3})?)")


class Size(NamedTuple):
    """A row of the standard's table, whose force and stresses are calculated, not measured."""

    series: str
    group: int
    outer_diameter: float
    inner_diameter: float
    thickness: float
    reduced_thickness: float | None
    free_height: float
    force: float  # at 75 % of free_height - thickness
    tensile_stress: float  # there, at point II or III
    om_stress: float  # when flat

    @property
    def name(self) -> str:
        return f"{self.series}{self.outer_diameter:g}"

    @property
    def dimensions(self) -> dict[str, float]:
        """As keys of [spring]."""
        keys = self._fields[2:7]
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}


@cache
def sizes() -> dict[str, Size]:
    """All 87, by name."""
    lines = (Path(__file__).parent / "sizes.csv").read_text("utf-8").splitlines()
    rows = list(csv.reader(line for line in lines if not line.startswith("#")))[1:]
    found = [
        Size(series, int(group), *(float(cell) if cell else None for cell in cells))  # type: ignore[arg-type]
        for series, group, *cells in rows
    ]
    return {size.name: size for size in found}


def size_named(name: object) -> Size:
    """Takes "A40", "a 40", "A12,5" and "DIN 2093 - A 40" alike."""
    match = _NAME.fullmatch(re.sub(r"[\s_\u2013-]", "", str(name)[:60].upper()))
    if not match:
        raise InputError(
            f"spring.size = {shown(name)} is not a standard size. Give the series, A, B or C, and "
            'the outer diameter, from 8 to 250 mm, as in "A40".'
        )
    series, diameter = match[1], float(match[2].replace(",", "."))
    if (size := sizes().get(f"{series}{diameter:g}")) is not None:
        return size
    others = [size for size in sizes().values() if size.series == series]
    near = sorted(others, key=lambda size: abs(size.outer_diameter - diameter))[:2]
    raise InputError(
        f"spring.size = {shown(name)} is not a standard size. The nearest are {near[0].name} and "
        f"{near[1].name}. Take one, or give the dimensions instead."
    )
