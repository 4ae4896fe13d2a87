"""How a need states its points: all as deflections, as percentages of the travel, or as heights.

Each point has a position, a number that rises with the load and is the same for every design. For
percentages and heights, each design has its own deflection there.
"""

from dataclasses import dataclass
from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analytic.arrays import Values
from analytic.fatigue import stress_cycle
from springfem.core.curves import Floats
from springfem.inputs.points import as_percentage, percentage
from springfem.inputs.schema import LONGEST_MM
from springfem.springs.family import Family
from springfem.springs.response import Cycle, Response, by_formula
from springfem.springs.working_points import deflection_at_height

_DIGITS = 9  # decimals of a height that survive the way to a position and back
_TOUCHING = 1e-6  # of the travel: the deflection of a design that is too low to reach a height


class Scale(Enum):
    DEFLECTION = "a deflection in mm"
    PERCENTAGE = "a percentage of the travel"
    HEIGHT = "a height"

    @staticmethod
    def position(deflection: float | str | None, height: float | None) -> tuple["Scale", float]:
        """Of a point that is stated by one of the two."""
        if height is not None:
            return Scale.HEIGHT, 2 * LONGEST_MM - height
        percent = percentage(deflection)
        return (
            (Scale.DEFLECTION, float(deflection or 0))
            if percent is None
            else (Scale.PERCENTAGE, percent)
        )

    def stated(self, position: float) -> dict[str, float | str]:
        """The key of [load] that gives this position, with its value."""
        if self is Scale.HEIGHT:
            return {"height": round(2 * LONGEST_MM - position, _DIGITS)}
        return {"deflection": as_percentage(position) if self is Scale.PERCENTAGE else position}

    def deflections(self, family: Family, positions: Values, first: float) -> Values:
        """`first` is the need's least position. The way up to there is divided evenly."""
        if self is Scale.DEFLECTION:
            return positions
        travel = family.envelope.travel
        if self is Scale.PERCENTAGE:
            return positions / 100 * travel
        at = deflection_at_height(family, 2 * LONGEST_MM - np.maximum(positions, first))
        return np.maximum(at, _TOUCHING * travel) * np.minimum(positions / first, 1)


@dataclass(frozen=True, kw_only=True)
class OwnDeflections(Response):
    """The formula's answer for a batch in which each design has its own column of deflections."""

    positions: Floats
    start: float  # the position of the lower working point

    @property
    def top(self) -> Any:
        return self.deflection[-1]

    @property
    def working(self) -> NDArray[np.bool_]:
        return self.positions >= self.start

    @property
    def nominal(self) -> Response:
        plain = by_formula(self.family, self.deflection, self.preload)
        return OwnDeflections(**vars(plain), positions=self.positions, start=self.start)

    def stress_cycle(self, place: str) -> Cycle:
        at, values = self.positions[self.working], self.stress[place][self.working]
        middle = np.abs(at - (at[0] + at[-1]) / 2).argmin()
        return stress_cycle(values[0], values[middle], values[-1])
