"""A value against its limit: a verdict for one spring, a margin for the search over many."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from springfem.results import Check

LIFE = "fatigue_life_cycles"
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
        wanted = np.log10(np.clip(self.limit or 1.0, self._fewest, self.cycles[1]))
        return np.minimum((self.value - wanted) / DECADES, 1 - self.upper / self.cap)

    @property
    def _fewest(self) -> Any:
        return self.cycles[0] if self.fewest is None else self.fewest

    def check(self) -> Check:
        most, wanted = self.cycles[1], self.limit
        if np.isnan(self.value):
            return Check(self.name, None, wanted, "warn" if wanted else "info", self.note)
        life = most if self.value >= np.log10(most) else float(10**self.value)
        if life < self._fewest or self.upper > self.cap:
            return self._past_the_data(life)
        note = f"Or more: the data end there. {self.note}" if life == most else self.note
        if not wanted:
            return Check(self.name, life, None, "info", note)
        short = "warn" if life == most else "fail"
        return Check(self.name, life, wanted, "pass" if life >= wanted else short, note)  # type: ignore[arg-type]

    def _past_the_data(self, life: float) -> Check:
        """It never passes there, and fails only where the life is too short in any case."""
        wanted, notes = self.limit or 0.0, []
        if self.upper > self.cap:
            notes.append(
                f"The upper stress of {self.upper:,.0f} MPa is past the cap of {self.cap:,.0f} "
                "MPa, the highest that the data cover."
            )
        if life < self._fewest:
            notes.append(f"The life is under {self._fewest:,.0f} cycles, where the data start.")
            value, fails = None, wanted >= self._fewest
        elif life < min(wanted, self.cycles[1]):
            notes.append("Even the line continued past the cap gives only this life.")
            value, fails = life, True
        else:
            notes.append("The life is not known there: lower the load, or test it.")
            value, fails = None, False
        note = " ".join([*notes, self.note])
        return Check(self.name, value, self.limit, "fail" if fails else "warn", note)
