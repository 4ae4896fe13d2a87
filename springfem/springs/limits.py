"""A value against its limit: for one spring, or for a batch of them in a search."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

LIFE = "fatigue_life_cycles"
ROUND_OFF = 1e-9  # a value this close to its limit keeps it
DECADES = 10  # of life weigh as much as a factor e in stress, roughly as the handbook's lines run


@dataclass(frozen=True)
class Limit:
    """`key` is that of the case which states the limit. Without one it is a handbook's rule."""

    name: str
    value: Any
    limit: Any
    key: str = ""
    least: bool = False  # the limit is a lower one
    note: str = ""
    advice: str = ""  # added to the note if the limit is broken

    @property
    def margin(self) -> Any:
        """The logarithm of the room that is left: negative if broken, nan if not known."""
        ratio = np.log(np.maximum(self.value / self.limit, 1e-6))
        return ratio if self.least else -ratio


class Breach(NamedTuple):
    """A figure that shows that the spring will not work as its curve has it."""

    name: str
    value: float
    limit: float
    clause: str  # why, as it follows "not confirmed:"


@dataclass(frozen=True)
class Life(Limit):
    """`value` is the decimal logarithm of the cycles, and `limit` the cycles that are asked for."""

    cycles: tuple[float, float] = (1.0, np.inf)  # over which the data hold
    fewest: Any = None  # where they start, if that differs from design to design
    upper: Any = 0.0  # the highest stress of the cycle, in MPa
    cap: Any = np.inf  # the highest for which the data hold
    room: Any = None  # the margin, where the life is too steep in the stress to serve as one

    @classmethod
    def unknown(cls, wanted: float | None, why: str) -> "Life":
        return cls.of(np.nan, wanted, why)

    @classmethod
    def of(cls, decades: Any, wanted: float | None, note: str, **data: Any) -> "Life":
        key = "service.cycles" if wanted else ""
        return cls(LIFE, decades, wanted, key, True, note, **data)

    @property
    def margin(self) -> Any:
        if self.room is not None:
            return self.room
        wanted = np.log10(np.clip(self.limit or 1.0, self.least_known, self.cycles[1]))
        return np.minimum((self.value - wanted) / DECADES, 1 - self.upper / self.cap)

    @property
    def least_known(self) -> Any:
        return self.cycles[0] if self.fewest is None else self.fewest
