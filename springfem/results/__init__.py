"""The answer to a case, and its stored form."""

from dataclasses import asdict, astuple, dataclass
from pathlib import Path
from typing import Any, Literal, Self

from springfem.case import Case, build_case
from springfem.checks.scatter import Scatter
from springfem.checks.verdicts import Check
from springfem.core.curves import FemCurve, FormulaCurve
from springfem.core.errors import InputError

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


@dataclass(frozen=True, eq=False)
class ResultData:
    """What a `Result` holds. That class explains each attribute, and shows and saves them."""

    status: Literal["ok", "incomplete"]
    case: Case
    formula: FormulaCurve
    fem: FemCurve | None
    checks: tuple[Check, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]  # what was assumed
    scatter: Scatter | None = None  # with [tolerances]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        scatter = self.scatter and dict(zip(_SCATTER_KEYS, astuple(self.scatter), strict=True))
        return {
            "format": FORMAT,
            "status": self.status,
            "case": self.case.to_dict(),
            **({"fem": self.fem.to_dict()} if self.fem else {}),
            "formula": self.formula.to_dict(),
            "checks": [asdict(check) for check in self.checks],
            **({"scatter": scatter} if scatter else {}),
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }

    @classmethod
    def from_dict(cls, data: Any, file: Path) -> Self:
        """From what `to_dict` gave, as it was stored in this file."""
        try:
            if data["format"] > FORMAT:
                raise InputError(
                    f"{file} has format {data['format']}. Upgrade springfem to read it."
                )
            return cls(
                data["status"],
                build_case(data["case"], file),
                FormulaCurve.from_dict(data["formula"]),
                FemCurve.from_dict(data["fem"]) if "fem" in data else None,
                tuple(Check(**check) for check in data["checks"]),
                tuple(data["warnings"]),
                tuple(data["notes"]),
                Scatter(*map(data["scatter"].get, _SCATTER_KEYS)) if "scatter" in data else None,
            )
        except (KeyError, TypeError):
            raise InputError(f"{file} is not a springfem result. Name a result.json.") from None
