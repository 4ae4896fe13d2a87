"""From a value and its limit to a verdict."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from analytic.arrays import Values
from springfem.core.messages import Message, joined
from springfem.springs.limits import ROUND_OFF, Life, Limit

OR_MORE = Message("<Or more: the data|The data> end there.")
IN_WINDOW = "share_in_force_window"


@dataclass(frozen=True)
class CheckView:
    """A design check. `name` ends in the unit of its value and limit, as every result key does.

    Only a limit that the case itself states can "fail"; a handbook's rule of thumb can "warn".
    """

    name: str
    value: float | None
    limit: float | None
    verdict: Literal["pass", "warn", "fail", "info"]
    note: str = ""

    def to_dict(self) -> dict[str, object]:
        keys = ("name", "value", "limit", "verdict")
        return {key: getattr(self, key) for key in keys} | {"note": str(self.note)}


@dataclass(frozen=True)
class Check(CheckView):
    """As an assessment has it. `Result.checks` keeps to the five fields that were released."""

    subject: str = ""  # what the value is, where the name does not tell
    or_more: bool = False  # of a life at the end of the fatigue data
    under: float | None = None  # of a life that is shorter than any in the data, and has no value
    is_nominal: bool = False  # the value is the formula's, whichever answer governs

    def of_set(self, number: int) -> "Check":
        subject = self.subject and f"set {number}, {self.subject}"
        return replace(self, note=joined([f"Set {number}.", self.note]), subject=subject)

    @property
    def view(self) -> CheckView:
        return CheckView(self.name, self.value, self.limit, self.verdict, self.note)


def number(value: Values | str | None) -> float | None:
    return None if value is None or not np.isfinite(value) else float(value)


def verdict(limit: Limit) -> Check:
    check = _life_verdict(limit) if isinstance(limit, Life) else _plain_verdict(limit)
    return replace(check, is_nominal=limit.is_nominal)


def _plain_verdict(limit: Limit) -> Check:
    value, bound = number(limit.value), number(limit.limit)
    check = Check(limit.name, value, bound, "pass", limit.note, limit.subject)
    if value is None or bound is None:
        return replace(check, verdict="warn" if limit.key else "info")
    if limit.margin >= -ROUND_OFF:
        return check
    side = "Under" if limit.least else "Over"
    note = joined([limit.key and f"{side} {limit.key}.", limit.note, limit.advice])
    return replace(check, verdict="fail" if limit.key else "warn", note=note)


def _life_verdict(limit: Life) -> Check:
    most, wanted = limit.cycles[1], float(limit.limit) or None
    if np.isnan(limit.value):
        return Check(limit.name, None, wanted, "warn" if wanted else "info", limit.note)
    life = most if limit.value >= np.log10(most) else float(10**limit.value)
    if life < limit.least_known or limit.upper > limit.cap:
        return _past_the_data(limit, life)
    note = joined([OR_MORE, limit.note]) if life == most else limit.note
    check = Check(
        limit.name, life, wanted, "pass" if wanted else "info", note, or_more=life == most
    )
    if wanted and life < wanted:
        return replace(check, verdict="warn" if check.or_more else "fail")
    return check


def _past_the_data(limit: Life, life: float) -> Check:
    """It never passes there, and fails only where the life is too short in any case."""
    wanted, value, under, past_cap = float(limit.limit), None, None, ""
    if limit.upper > limit.cap:
        past_cap = Message(
            "The upper stress of {upper_MPa:,.0f} is past the cap of {cap_MPa:,.0f}, the highest "
            "that the data cover.",
            upper_MPa=limit.upper,
            cap_MPa=limit.cap,
        )
    if life < limit.least_known:
        under = float(limit.least_known)
        why, fails = (
            f"The life is under {under:,.0f} cycles, where the data start.",
            wanted >= under,
        )
    elif life < min(wanted, limit.cycles[1]):
        why, value, fails = "Even the line continued past the cap gives only this life.", life, True
    else:
        why, fails = "The life is not known there: lower the load, or test it.", False
    note = joined([past_cap, why, limit.note])
    return Check(limit.name, value, wanted or None, "fail" if fails else "warn", note, under=under)
