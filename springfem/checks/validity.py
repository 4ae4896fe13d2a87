"""What limits a verdict: where the spring leaves its model, and what was not checked."""

from collections.abc import Sequence
from typing import Any

from springfem.checks.verdicts import Check
from springfem.core.curves import Curve
from springfem.springs.family import Family
from springfem.springs.limits import LIFE
from springfem.springs.rules import STATIC

BUCKLING = "buckling_deflection_mm"


def buckling_checks(family: Family[Any], unstable_at: Sequence[float | None]) -> list[Check]:
    """`unstable_at` has a deflection, or None, for the spring or for each set of a stack."""
    if family.formula_governs:  # a coil's closed ring is only a bound
        return []
    for number, deflection in enumerate(unstable_at, 1):
        if deflection is not None:
            which = f"Set {number}. " * (len(unstable_at) > 1)
            note = f"{which}The spring buckles before the end of its stroke."
            return [Check(BUCKLING, deflection, None, "warn", note)]
    return []


def breach_checks(family: Family[Any], curve: Curve, sets: Sequence[Curve] = ()) -> list[Check]:
    """`sets` has the finite-element answer of each set of a progressive stack."""
    found: dict[str, Check] = {}
    for index, (part, own) in enumerate(zip(family.parts, sets or [curve], strict=False)):
        for name, value, limit, clause in part.rules.breaches(own):
            note = f"Set {index + 1}. " * bool(sets) + f"{clause[0].upper()}{clause[1:]}."
            found.setdefault(name, Check(name, float(value), limit, "warn", note))
    return list(found.values())


def unchecked(family: Family[Any], checks: Sequence[Check], solved: bool) -> list[str]:
    """What could decide whether the part serves, and has no verdict: a phrase each."""
    verdicts = {check.name: check.verdict for check in checks}
    phrases = ["static stress"] * (verdicts.get(STATIC) == "info")
    phrases += ["fatigue life"] * (verdicts.get(LIFE, "info") == "info")
    if verdicts.get("share_in_force_window") == "info":
        phrases.append("the force window (give tolerances.min_share)")
    for part in family.parts:  # beside a coil, every set of a stack goes by the formula
        phrases += part.rules.unchecked(solved and part.formula_governs == family.formula_governs)
    return list(dict.fromkeys(phrases))
