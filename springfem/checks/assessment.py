"""The assessment of a spring, which the report, the app, the designer and sweeps all go by."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Self

import numpy as np

from springfem.checks.verdicts import Check, CheckView, number
from springfem.core.data import JsonObject
from springfem.core.findings import WARNINGS, Finding, Severity, texts
from springfem.core.messages import Message, joined
from springfem.springs.duty import WorkingPoint
from springfem.springs.limits import FORMULA_RANGE

_FIGURES = {  # of a working point, with their keys in JSON
    "deflection": "deflection_mm",
    "force": "force_N",
    "height": "height_mm",
    "peak_stress": "peak_stress_MPa",
    "peak_tension": "peak_tension_MPa",
}


class Verdict(StrEnum):
    PASS = "PASS"
    CAUTION = "CAUTION"  # a handbook's rule is broken, or a stated limit could not be checked
    FAIL = "FAIL"  # a limit that the case states is broken
    INCOMPLETE = "INCOMPLETE"  # the solve fell short
    NOT_CHECKED = "NOT CHECKED"  # no check has a limit

    @property
    def is_failure(self) -> bool:
        return self in (Verdict.FAIL, Verdict.INCOMPLETE)


def counted(checks: Sequence[Check], by_formula: bool, verdict: str) -> list[Check]:
    """The range of a formula says nothing about a spring, unless the checks go by that formula."""
    range_counts = by_formula and verdict != "pass"
    found = [check for check in checks if check.verdict == verdict]
    return [check for check in found if check.name != FORMULA_RANGE or range_counts]


def judged(checks: Sequence[Check], by_formula: bool, is_complete: bool) -> Verdict:
    if not is_complete:
        return Verdict.INCOMPLETE
    by_worst = {"fail": Verdict.FAIL, "warn": Verdict.CAUTION, "pass": Verdict.PASS}
    found = (verdict for worst, verdict in by_worst.items() if counted(checks, by_formula, worst))
    return next(found, Verdict.NOT_CHECKED)


@dataclass(frozen=True)
class Assessment:
    """Made once, by `assess`, and stored with the result."""

    verdict: Verdict
    by_formula: bool  # whether the formula is the answer that governs
    provisional: bool  # whether it only stands in for finite elements, which were not run
    points: tuple[WorkingPoint, ...]
    checks: tuple[Check, ...]
    findings: tuple[Finding, ...]  # the gravest first

    @cached_property
    def warnings(self) -> tuple[Message, ...]:
        return texts(self.findings, *WARNINGS)

    @cached_property
    def notes(self) -> tuple[Message, ...]:
        return texts(self.findings, Severity.NOTE)

    @property
    def shortfall(self) -> str:
        """Why the solve is incomplete; empty if it is not."""
        return next(iter(texts(self.findings, Severity.SHORTFALL)), "")

    def to_dict(self) -> dict[str, object]:
        """`checks` has what each of a result's own checks lacks, in their order."""
        return {
            "verdict": self.verdict.value,
            "governing": "formula" if self.by_formula else "fem",
            "provisional": self.provisional,
            "points": [
                {"name": point.name, "stroke": point.stroke, "is_main": point.is_main}
                | {key: number(getattr(point, name)) for name, key in _FIGURES.items()}
                for point in self.points
            ],
            "checks": [_beyond_view(check) for check in self.checks],
            "findings": [finding.to_dict() for finding in self.findings],
        }

    @classmethod
    def from_dict(cls, data: JsonObject, checks: Sequence[CheckView]) -> Self:
        return cls(
            Verdict(data["verdict"]),
            data["governing"] == "formula",
            data["provisional"],
            tuple(map(_stored_point, data["points"])),
            tuple(_stored_check(*pair) for pair in zip(checks, data["checks"], strict=True)),
            tuple(map(Finding.from_dict, data["findings"])),
        )


def _beyond_view(check: Check) -> dict[str, object]:
    note = check.note if isinstance(check.note, Message) else joined([check.note])
    more = {"subject": check.subject, "or_more": check.or_more, "under": check.under}
    return note.to_dict() | more | {"is_nominal": check.is_nominal}


def _stored_check(view: CheckView, more: JsonObject) -> Check:
    check = Check(view.name, view.value, view.limit, view.verdict, Message.from_dict(more))
    under = more["under"] and float(more["under"])
    own = {key: more[key] for key in ("subject", "or_more", "is_nominal")}
    return replace(check, under=under, **own)


def _stored_point(stored: JsonObject) -> WorkingPoint:
    own = {key: stored[key] for key in ("name", "stroke", "is_main")}
    for name, key in _FIGURES.items():
        own[name] = np.nan if stored[key] is None else float(stored[key])
    return WorkingPoint(**own)
