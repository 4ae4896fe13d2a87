"""A value against its limit: for one spring, or for a batch of them in a search."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from analytic.arrays import Values
from springfem.core.messages import joined

# Names of checks that shared code knows.
STATIC, TRAVEL, LIFE = "static_stress_MPa", "travel_share", "fatigue_life_cycles"
FORMULA_RANGE, BUCKLING = "formula_range", "buckling_deflection_mm"
LOADED_OUTER, LOADED_INNER = "outer_diameter_under_load_mm", "inner_diameter_under_load_mm"
MOST_MARTENSITE = 0.99  # the fraction stops at 1
ROUND_OFF = 1e-9  # a value this close to its limit keeps it
DECADES = 10  # of life weigh as much as a factor e in stress, roughly as the handbook's lines run


@dataclass(frozen=True)
class Limit:
    """`key` is that of the case which states the limit. Without one it is a handbook's rule.

    A value or a limit that is not known is nan.
    """

    name: str
    value: Values
    limit: Values
    key: str = ""
    least: bool = False  # the limit is a lower one
    note: str = ""
    advice: str = ""  # added to the note if the limit is broken
    subject: str = ""  # what the value is, where the name does not tell
    is_advisory: bool = False  # a design may break it, with a warning
    of_tension: bool = False  # so that service.max_tensile_stress can take its place
    is_nominal: bool = False  # the value is the formula's, whichever answer governs

    @property
    def margin(self) -> Values:
        """The logarithm of the room that is left: negative if broken, nan if not known."""
        ratio = np.log(np.maximum(self.value / self.limit, 1e-6))
        return ratio if self.least else -ratio

    @property
    def is_broken(self) -> bool:
        return bool(self.margin < -ROUND_OFF)

    def noting(self, remark: str) -> Self:
        return replace(self, note=joined([self.note, remark])) if remark else self


@dataclass(frozen=True)
class Life(Limit):
    """`value` is the decimal logarithm of the cycles, and `limit` the cycles asked for, or 0."""

    cycles: tuple[float, float] = (1.0, np.inf)  # over which the data hold
    fewest: Values | None = None  # where they start, if that differs from design to design
    upper: Values = 0.0  # the highest stress of the cycle, in MPa
    cap: Values = np.inf  # the highest for which the data hold
    room: Values | None = None  # the margin, where the life is too steep in the stress to be one

    @classmethod
    def unknown(cls, wanted: float | None, why: str) -> "Life":
        return cls.of(np.nan, wanted, why)

    @classmethod
    def of(cls, decades: Values, wanted: float | None, note: str, **data: Any) -> "Life":
        if wanted is None:
            return cls(LIFE, decades, 0.0, "", True, note, **data)
        return cls(LIFE, decades, wanted, "service.cycles", True, note, **data)

    @property
    def margin(self) -> Values:
        if self.room is not None:
            return self.room
        wanted = np.log10(np.clip(self.limit, self.least_known, self.cycles[1]))
        return np.minimum((self.value - wanted) / DECADES, 1 - self.upper / self.cap)

    @property
    def least_known(self) -> Values:
        return self.cycles[0] if self.fewest is None else self.fewest
