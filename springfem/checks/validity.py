"""What limits a verdict: where the spring leaves its model, and what was not checked."""

import re
from collections.abc import Sequence
from typing import Any

from springfem.checks.verdicts import Check
from springfem.core.curves import Curve
from springfem.springs.family import Family
from springfem.springs.limits import LIFE
from springfem.springs.rules import STATIC

BUCKLING = "buckling_deflection_mm"
_UNSTABLE = re.compile(r"(Sets? [\d, ]+: )?The spring is unstable at (\S+) mm")


def buckling_checks(family: Family[Any], solver_warnings: Sequence[str]) -> list[Check]:
    """The solver tells of buckling only in words. All else reads this check."""
    found = next(filter(None, map(_UNSTABLE.match, solver_warnings)), None)
    if found is None or family.formula_governs:  # a coil's closed ring is only a bound
        return []
    note = f"{found[1] or ''}The spring buckles before the end of its stroke."
    return [Check(BUCKLING, float(found[2]), None, "warn", note)]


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
