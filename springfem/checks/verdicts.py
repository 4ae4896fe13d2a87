"""From a value and its limit to a verdict."""

import re
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from springfem.springs.limits import LIFE, ROUND_OFF, Life, Limit

# Stored results have only these notes to show that a life is a bound, so their words are fixed.
OR_MORE = "Or more: the data end there."
_UNDER = re.compile(r"The life is under ([\d,]+) cycles")


@dataclass(frozen=True)
class Check:
    """A design check. `name` ends in the unit of its value and limit, as every result key does.

    Only a limit that the case itself states can "fail"; a handbook's rule of thumb can "warn".
    """

    name: str
    value: float | None
    limit: float | None
    verdict: Literal["pass", "warn", "fail", "info"]
    note: str = ""


def is_lower_bound(check: Check) -> bool:
    """Whether its value is a life at the end of the fatigue data."""
    return check.name == LIFE and OR_MORE in check.note


def upper_bound(check: Check) -> float | None:
    """Of a life that is shorter than any in the fatigue data, and so has no value."""
    found = _UNDER.search(check.note) if check.name == LIFE else None
    return float(found[1].replace(",", "")) if found else None


def number(value: Any) -> float | None:
    return float(value) if value is not None and np.isfinite(value) else None


def verdict(limit: Limit) -> Check:
    if isinstance(limit, Life):
        return _life_verdict(limit)
    value, bound = number(limit.value), number(limit.limit)
    if value is None or bound is None:
        return Check(limit.name, value, bound, "warn" if limit.key else "info", limit.note)
    if limit.margin >= -ROUND_OFF:
        return Check(limit.name, value, bound, "pass", limit.note)
    side = "Under" if limit.least else "Over"
    note = " ".join(filter(None, (limit.key and f"{side} {limit.key}.", limit.note, limit.advice)))
    return Check(limit.name, value, bound, "fail" if limit.key else "warn", note)


def _life_verdict(limit: Life) -> Check:
    most, wanted = limit.cycles[1], limit.limit
    if np.isnan(limit.value):
        return Check(limit.name, None, wanted, "warn" if wanted else "info", limit.note)
    life = most if limit.value >= np.log10(most) else float(10**limit.value)
    if life < limit.least_known or limit.upper > limit.cap:
        return _past_the_data(limit, life)
    note = f"{OR_MORE} {limit.note}" if life == most else limit.note
    if not wanted:
        return Check(limit.name, life, None, "info", note)
    short = "warn" if life == most else "fail"
    return Check(limit.name, life, wanted, "pass" if life >= wanted else short, note)  # type: ignore[arg-type]


def _past_the_data(limit: Life, life: float) -> Check:
    """It never passes there, and fails only where the life is too short in any case."""
    wanted, notes = limit.limit or 0.0, []
    if limit.upper > limit.cap:
        notes.append(
            f"The upper stress of {limit.upper:,.0f} MPa is past the cap of {limit.cap:,.0f} "
            "MPa, the highest that the data cover."
        )
    if life < limit.least_known:
        notes.append(f"The life is under {limit.least_known:,.0f} cycles, where the data start.")
        value, fails = None, wanted >= limit.least_known
    elif life < min(wanted, limit.cycles[1]):
        notes.append("Even the line continued past the cap gives only this life.")
        value, fails = life, True
    else:
        notes.append("The life is not known there: lower the load, or test it.")
        value, fails = None, False
    note = " ".join([*notes, limit.note])
    return Check(limit.name, value, limit.limit, "fail" if fails else "warn", note)
