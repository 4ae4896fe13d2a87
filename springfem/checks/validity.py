"""Checks that appear only if they are broken: the solved spring is not the one in service."""

import re
from collections.abc import Sequence
from typing import Any

from springfem.checks.verdicts import Check
from springfem.springs.family import Family

BUCKLING = "buckling_deflection_mm"
_UNSTABLE = re.compile(r"(Sets? [\d, ]+: )?The spring is unstable at (\S+) mm")


def buckling_checks(family: Family[Any], solver_warnings: Sequence[str]) -> list[Check]:
    """The solver tells of buckling only in words. All else reads this check."""
    found = next(filter(None, map(_UNSTABLE.match, solver_warnings)), None)
    if found is None or family.formula_governs:  # a coil's closed ring is only a bound
        return []
    note = f"{found[1] or ''}The spring buckles before the end of its stroke."
    return [Check(BUCKLING, float(found[2]), None, "warn", note)]
