"""A value against its limit: a verdict for one spring, a margin for the search over many."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from springfem.results import Check

ROUND_OFF = 1e-9  # a value this close to its limit keeps it
DECADES = 10  # of life weigh as much as a factor e in stress, roughly as the handbook's lines run


def number(value: Any) -> float | None:
    return float(value) if value is not None and np.isfinite(value) else None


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

    def check(self) -> Check:
        value, limit = number(self.value), number(self.limit)
        if value is None or limit is None:
            return Check(self.name, value, limit, "warn" if self.key else "info", self.note)
        if self.margin >= -ROUND_OFF:
            return Check(self.name, value, limit, "pass", self.note)
        side = "Under" if self.least else "Over"
        note = " ".join(filter(None, (self.key and f"{side} {self.key}.", self.note, self.advice)))
        return Check(self.name, value, limit, "fail" if self.key else "warn", note)


@dataclass(frozen=True)
class Life(Limit):
    """`value` is the decimal logarithm of the cycles, and `limit` the cycles that are asked for."""

    cycles: tuple[float, float] = (1.0, np.inf)  # over which the data hold
    overstress: Any = 0.0  # the upper stress over the highest for which they hold
    room: Any = None  # the margin, where the life is too steep in the stress to serve as one

    @classmethod
    def unknown(cls, wanted: float | None, why: str) -> "Life":
        return cls.of(np.nan, wanted, why)

    @classmethod
    def of(cls, decades: Any, wanted: float | None, note: str, **data: Any) -> "Life":
        key = "service.cycles" if wanted else ""
        return cls("fatigue_life_cycles", decades, wanted, key, True, note, **data)

    @property
    def margin(self) -> Any:
        if self.room is not None:
            return self.room
        wanted = np.log10(np.clip(self.limit or 1.0, *self.cycles))
        return np.minimum((self.value - wanted) / DECADES, 1 - self.overstress)

    def check(self) -> Check:
        (fewest, most), wanted = self.cycles, self.limit
        if np.isnan(self.value):
            return Check(self.name, None, wanted, "warn" if wanted else "info", self.note)
        if self.value < np.log10(fewest) or self.overstress > 1:
            note = f"The stress is past the data, which start at {fewest:,.0f} cycles. {self.note}"
            return Check(
                self.name, None, wanted, "fail" if (wanted or 0) >= fewest else "warn", note
            )
        life = most if self.value >= np.log10(most) else float(10**self.value)
        note = f"Or more: the data end there. {self.note}" if life == most else self.note
        if not wanted:
            return Check(self.name, life, None, "info", note)
        short = "warn" if life == most else "fail"
        return Check(self.name, life, wanted, "pass" if life >= wanted else short, note)  # type: ignore[arg-type]
