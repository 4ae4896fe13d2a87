"""The answer to a case, and its stored form."""

from dataclasses import astuple, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Self

from springfem.case import Case, build_case
from springfem.checks.assessment import Assessment
from springfem.checks.scatter import PointScatter, Scatter
from springfem.checks.verdicts import CheckView
from springfem.core.curves import FemCurve, FormulaCurve
from springfem.core.errors import InputError
from springfem.results import migration
from springfem.springs.answers import Answers

FORMAT = 1
_SCATTER_KEYS = (
    "samples",
    "mean_force_N",
    "standard_deviation_N",
    "percentiles_N",
    "share_in_window",
    "influence",
    "deviations",
)
_POINT_KEYS = ("name", "mean_force_N", "standard_deviation_N", "percentiles_N")

Status = Literal["ok", "incomplete"]


@dataclass(frozen=True, eq=False)
class ResultData:
    """What a `Result` holds. That class explains each attribute, and shows and saves them."""

    status: Status
    case: Case
    formula: FormulaCurve | None
    fem: FemCurve | None
    checks: tuple[CheckView, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]  # what was assumed
    scatter: Scatter | None = None  # with [tolerances]
    _assessed: Assessment | None = field(default=None, repr=False, kw_only=True)

    @cached_property
    def assessment(self) -> Assessment:
        """The verdict, with the working points, checks and findings that it rests on.

        If the fields above are not its views, as in a result of an earlier release or one that
        was edited, it is made from them.
        """
        views = self.status, self.checks, self.warnings, self.notes
        if self._assessed and _views(self._assessed) == views:
            return self._assessed
        answers = Answers.of(self.case.family, self._top, self.formula, self.fem)
        texts = self.warnings, self.notes
        return migration.assessed(self.case, answers, self.status == "ok", self.checks, *texts)

    @property
    def answers(self) -> Answers:
        by_formula = self.assessment.by_formula
        return Answers(self.case.family, self._top, self.formula, self.fem, by_formula)

    @property
    def _top(self) -> float:
        """A solve that fell short of a force, with no formula, knows only how far it came."""
        if self.formula:
            return float(self.formula.deflection.max())
        assert self.fem is not None
        stated = self.case.family.load.deflection if self.status != "ok" else None
        return stated or float(self.fem.deflection.max())

    @classmethod
    def assessed(
        cls,
        case: Case,
        formula: FormulaCurve | None,
        fem: FemCurve | None,
        assessment: Assessment,
        scatter: Scatter | None,
    ) -> Self:
        """With `status`, `checks`, `warnings` and `notes` as views of the assessment."""
        status, checks, warnings, notes = _views(assessment)
        return cls(
            status, case, formula, fem, checks, warnings, notes, scatter, _assessed=assessment
        )

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "format": FORMAT,
            "status": self.status,
            "case": self.case.to_dict(),
            **({"fem": self.fem.to_dict()} if self.fem else {}),
            **({"formula": self.formula.to_dict()} if self.formula else {}),
            "checks": [check.to_dict() for check in self.checks],
            **({"scatter": _scatter_dict(self.scatter)} if self.scatter else {}),
            "warnings": list(map(str, self.warnings)),
            "notes": list(map(str, self.notes)),
            "assessment": self.assessment.to_dict(),
        }

    @classmethod
    def from_dict(cls, data: Any, file: Path) -> Self:
        """From what `to_dict` gave, as it was stored in this file."""
        try:
            if data["format"] > FORMAT:
                raise InputError(
                    f"{file} has format {data['format']}. Upgrade springfem to read it."
                )
            case = build_case(data["case"], file)
            formula = FormulaCurve.from_dict(data["formula"]) if "formula" in data else None
            fem = _solved(data["fem"]) if "fem" in data or not formula else None
            checks = tuple(CheckView(**check) for check in data["checks"])
            spread = _stored_scatter(data["scatter"]) if "scatter" in data else None
            texts = tuple(data["warnings"]), tuple(data["notes"])
            if "assessment" in data:
                assessment = Assessment.from_dict(data["assessment"], checks)
                result = cls.assessed(case, formula, fem, assessment, spread)
                governing = formula if assessment.by_formula else fem
                if governing and result.status == data["status"]:  # else it has been edited
                    return result
            return cls(data["status"], case, formula, fem, checks, *texts, spread)
        except InputError:
            raise
        except (KeyError, TypeError, ValueError, AttributeError):
            raise InputError(f"{file} is not a springfem result. Name a result.json.") from None


def _views(
    assessment: Assessment,
) -> tuple[Status, tuple[CheckView, ...], tuple[str, ...], tuple[str, ...]]:
    checks = tuple(check.view for check in assessment.checks)
    status: Status = "incomplete" if assessment.shortfall else "ok"
    return status, checks, assessment.warnings, assessment.notes


def _scatter_dict(scatter: Scatter) -> dict[str, Any]:
    *released, points, band = astuple(scatter)
    data = dict(zip(_SCATTER_KEYS, released, strict=True))
    if points:
        data["points"] = [dict(zip(_POINT_KEYS, point, strict=True)) for point in points]
    return data | ({"band_N": band} if band else {})


def _stored_scatter(data: dict[str, Any]) -> Scatter:
    released: list[Any] = [data.get(key) for key in _SCATTER_KEYS]
    points = [PointScatter(*(each[key] for key in _POINT_KEYS)) for each in data.get("points", ())]
    return replace(Scatter(*released), points=tuple(points), band=data.get("band_N"))


def _solved(data: dict[str, Any]) -> FemCurve:
    fem = FemCurve.from_dict(data)
    where = migration.restored(fem.peak_stress.where)
    return replace(fem, peak_stress=replace(fem.peak_stress, where=where))
