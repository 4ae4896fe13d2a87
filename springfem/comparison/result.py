"""The answer of `compare`, and its stored form."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from springfem.analysis.result import Result
from springfem.case import Case
from springfem.comparison.origin import Origin
from springfem.core.curves import Floats, json_numbers
from springfem.core.data import JsonObject
from springfem.springs.formula import handbook_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from springfem.core.amounts import System

FORMAT = 1


@dataclass(frozen=True)
class Errors:
    """A model's force less the measured one, as fractions of the largest measured force."""

    rms: float
    mean: float
    largest: float  # with its sign
    largest_at: float  # deflection
    rms_loading: float | None
    rms_unloading: float | None

    def to_dict(self) -> dict[str, float | None]:
        return {"largest_at_mm" if k == "largest_at" else k: v for k, v in asdict(self).items()}


@dataclass(frozen=True)
class FittedValue:
    """`low` to `high` is the confidence interval, which includes `mesh_error` if that is known."""

    start: float
    value: float
    low: float
    high: float
    mesh_error: float | None
    unit: str


@dataclass(frozen=True)
class Fit:
    values: dict[str, FittedValue]  # by key, such as "spring.thickness"
    correlations: dict[str, dict[str, float]]
    confidence: float
    rms_before: float | None  # of the finite elements, for the case as given


@dataclass(frozen=True, eq=False)
class Comparison:
    """A measured curve beside both models: what `compare` returns.

    The arrays hold the measured points that were used, less any fitted offsets.

    Attributes
    ----------
    status : {"ok", "incomplete"}
        "incomplete" if the solve or the fit fell short; the first warning then says why.
    source : str
        The measured file's name.
    case : Case
        The given case, with its fitted values.
    result : Result
        Its solve under the test's load.
    deflection : numpy.ndarray
        In mm.
    unloading : numpy.ndarray of bool
        True for the points on the way back.
    measured_force, fem_force, formula_force : numpy.ndarray
        In N. `fem_force` is NaN beyond where a solve stopped short.
    fit : Fit or None
        The calibrated values with their confidence intervals, in mm, N and MPa.
    warnings : tuple of str
        What to act on.
    notes : tuple of str
        What was assumed, and how the file was read.
    origin : Origin or None
        The columns, units and lines that were taken, if the curve came from a file.
    fem_errors, formula_errors : Errors
        The model's force less the measured one, as fractions of the largest measured force.

    Examples
    --------
    >>> import numpy as np
    >>> import springfem
    >>> case = springfem.Case.from_dict(
    ...     {"spring": {"type": "disc", "size": "A40"}, "load": {"deflection": 0.6}}
    ... )
    >>> test = springfem.MeasuredCurve(
    ...     np.array([0.0, 0.3, 0.6]), np.array([0.0, 3100.0, 5900.0]), np.zeros(3, dtype=bool)
    ... )
    >>> comparison = springfem.compare(case, test, up_to=0.5)
    >>> comparison.to_dict()["measured"]["force_N"]
    [0.0, 3100.0]
    """

    status: Literal["ok", "incomplete"]
    source: str
    case: Case
    result: Result
    deflection: Floats
    unloading: NDArray[np.bool_]
    measured_force: Floats
    fem_force: Floats  # NaN where a solve stopped short
    formula_force: Floats
    fit: Fit | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    origin: Origin | None = None

    @property
    def fem_errors(self) -> Errors:
        return self._errors(self.fem_force)

    @property
    def formula_errors(self) -> Errors:
        return self._errors(self.formula_force)

    def _errors(self, force: Floats) -> Errors:
        known = np.isfinite(force) & (self.deflection >= 0)  # slack would flatter the model
        fractions = (force - self.measured_force)[known] / np.abs(self.measured_force).max()
        if not known.any():
            return Errors(np.nan, np.nan, np.nan, np.nan, None, None)
        worst, back = np.abs(fractions).argmax(), self.unloading[known]
        loading, unloading = (
            rms(part) if part.size else None for part in (fractions[~back], fractions[back])
        )
        at = float(self.deflection[known][worst])
        return Errors(
            rms(fractions), float(fractions.mean()), float(fractions[worst]), at, loading, unloading
        )

    def __str__(self) -> str:
        from springfem.comparison.summary import as_text

        return as_text(self, "mm")

    def __repr__(self) -> str:
        errors = f"{self.fem_errors.rms:.1%} by finite elements, {self.formula_errors.rms:.1%}"
        points = f"{self.status}, {len(self.deflection):,} points"
        return f"<Comparison: {points}, rms error {errors} by the formula>"

    def _repr_html_(self) -> str:
        from springfem.comparison.report import notebook_view

        return notebook_view(self)

    def to_dict(self) -> JsonObject:
        """What `--json` prints."""
        fem = self.result.fem
        assert fem is not None

        def model(force: Floats) -> JsonObject:
            errors = self._errors(force)
            known = not np.isnan(errors.rms)
            return {"force_N": json_numbers(force), "errors": errors.to_dict() if known else None}

        return {
            "format": FORMAT,
            "status": self.status,
            "case": self.case.to_dict(),
            "measured": {
                "source": self.source,
                "deflection_mm": json_numbers(self.deflection),
                "force_N": json_numbers(self.measured_force),
                "unloading": self.unloading.tolist(),
                "origin": asdict(self.origin) if self.origin else None,
            },
            "fem": model(self.fem_force)
            | {"force_error": fem.force_error, "unknowns": fem.unknowns, "level": fem.level},
            "formula": {"name": handbook_of(self.case.family).name} | model(self.formula_force),
            "fit": asdict(self.fit) if self.fit else None,
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }

    def plot(self, ax: "Axes | None" = None, *, units: "System" = "mm") -> "Axes":
        """Draw the test over both models, in a new pyplot figure unless axes are given."""
        from springfem.comparison.report import draw_curves

        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(layout="constrained")[1]
        draw_curves(ax, self, units)
        return ax

    def save(self, folder: str | Path, *, units: "System" = "mm") -> None:
        """Write comparison.json, comparison.csv, report.html and, after a fit, fitted.toml."""
        from springfem.comparison.report import write_folder

        write_folder(self, Path(folder), units)


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
