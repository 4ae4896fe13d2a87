"""A comparison as rows of text, for the terminal and the report alike."""

import math
from pathlib import PurePath
from typing import TYPE_CHECKING

import numpy as np

from springfem.core.amounts import System, figure
from springfem.core.errors import printable
from springfem.core.messages import Reader
from springfem.core.units import display
from springfem.report.summary import Row, label, paragraphs, percent, text_table
from springfem.springs.formula import handbook_of

if TYPE_CHECKING:
    from springfem.comparison.result import Comparison, Errors

_SHARES = np.array([0.25, 0.5, 0.75, 1.0])  # of the largest deflection: the points shown


def heading(comparison: "Comparison") -> str:
    state = " (INCOMPLETE)" if comparison.status != "ok" else ""
    text = f"{comparison.result.case.heading} against {PurePath(comparison.source).name}{state}"
    return printable(text)


def error_rows(comparison: "Comparison", system: System) -> list[Row]:
    words, factor = label("largest_at_mm", system)

    def column(errors: "Errors") -> dict[str, str]:
        if math.isnan(errors.rms):
            return {}
        cells = {"rms": percent(errors.rms)}
        if errors.rms_loading is not None and errors.rms_unloading is not None:
            cells["rms, loading"] = percent(errors.rms_loading)
            cells["rms, unloading"] = percent(errors.rms_unloading)
        cells |= {"mean": percent(errors.mean, "+"), "largest": percent(errors.largest, "+")}
        return cells | {words: figure(errors.largest_at * factor)}

    fem, formula = column(comparison.fem_errors), column(comparison.formula_errors)
    rows = [[name, fem.get(name, ""), cell] for name, cell in formula.items()]
    if comparison.fit and comparison.fit.rms_before is not None:
        rows.append(["rms before the fit", percent(comparison.fit.rms_before), ""])
    if comparison.result.fem and comparison.result.fem.force_error is not None:
        rows.append(["mesh error", percent(comparison.result.fem.force_error), ""])
    return [
        ["error, of the peak force", "finite elements", handbook_of(comparison.case.family).name],
        *rows,
    ]


def point_rows(comparison: "Comparison", system: System) -> list[Row]:
    """A few measured points on each branch, with each model's error as a fraction of that force."""
    travel, to_length = label("deflection_mm", system)
    measured, to_force = label("measured_N", system)
    formula = handbook_of(comparison.case.family).name
    rows = [["", travel, measured, "finite elements", "error", formula, "error"]]
    least = 0.01 * np.abs(comparison.measured_force).max()
    for back, fractions in (False, _SHARES), (True, _SHARES[-2::-1]):
        points = np.flatnonzero(comparison.unloading == back)
        gaps = np.abs(
            comparison.deflection[points] - fractions[:, None] * comparison.deflection.max()
        )
        for i in dict.fromkeys(points[gaps.argmin(axis=1)] if points.size else ()):
            force = comparison.measured_force[i]
            row = ["unloading" if back else "loading", figure(comparison.deflection[i] * to_length)]
            row.append(figure(force * to_force))
            for model in comparison.fem_force[i], comparison.formula_force[i]:
                known = abs(force) > least and math.isfinite(model)
                error = model / force - 1 if known else None
                row += [figure(model * to_force), percent(error, "+")]
            rows.append(row)
    return rows


def fit_rows(comparison: "Comparison", system: System) -> list[Row]:
    if not comparison.fit:
        return []
    rows = [["fitted", "start", "value", f"{100 * comparison.fit.confidence:g} % interval"]]
    for key, found in comparison.fit.values.items():
        _, unit, factor = display(f"value_{found.unit}", system)
        width = max(found.high - found.low, 1e-5 * abs(found.value), 1e-9) * factor
        places = max(0, 1 - math.floor(math.log10(width / 2)))
        start, value, low, high = (
            f"{each * factor:z,.{places}f}"
            for each in (found.start, found.value, found.low, found.high)
        )
        rows.append([f"{key} ({unit})" if unit else key, start, value, f"{low} to {high}"])
    return rows


def note_lines(comparison: "Comparison") -> list[str]:
    fem, back = comparison.result.fem, int(comparison.unloading.sum())
    assert fem is not None
    is_fixed = comparison.result.case.mesh.level is not None
    fixed = " It was fixed, so there is no error estimate." if is_fixed else ""
    loop = f", {back:,} of them unloading" if back else ""
    lines = [
        f"Compared at {len(comparison.deflection):,} points{loop}."
        " An error is the model's force less the measured one.",
        f"Mesh level {fem.level} has {fem.unknowns:,} unknowns.{fixed}",
    ]
    if comparison.fit:
        covered = "the test's noise" if is_fixed else "the test's noise and the mesh error"
        lines.append(
            f"The intervals cover {covered}. They take every other input and the load cell as "
            "exact. Both models use the fitted values."
        )
    return [*lines, *comparison.notes]


def as_text(comparison: "Comparison", system: System) -> str:
    tables = (rows(comparison, system) for rows in (fit_rows, error_rows, point_rows))
    say = Reader(system).say
    parts = [
        heading(comparison),
        *(text_table(rows) for rows in tables if rows),
        paragraphs(printable(say(note)) for note in note_lines(comparison)),
        paragraphs((printable(say(each)) for each in comparison.warnings), "Warning: "),
    ]
    return "\n\n".join(filter(None, parts))
