"""A case and its result as plain values: all that families other than the disc get."""

import re
from itertools import zip_longest

from springfem.analysis.result import Result
from springfem.case import Case
from springfem.checks.scatter import Scatter
from springfem.core.amounts import System
from springfem.core.curves import Curve
from springfem.exports.workbook.charts import Chart, Series
from springfem.exports.workbook.sheet import Sheet, number_style
from springfem.exports.workbook.switch import Unit
from springfem.exports.workbook.terms import Term
from springfem.report.inputs import input_entries
from springfem.report.page import worded
from springfem.report.summary import (
    difference,
    heading,
    in_words,
    label as report_label,
    mesh_lines,
    place_name,
    scatter_lines,
    stresses_at,
)

FEM = "finite elements"
FIGURE_WIDTHS = (38, 15, 15, 11, 62)


def label(key: str, units: System) -> str:
    """As the report has it."""
    return report_label(key, units)[0]


def write_case(sheet: Sheet, case: Case, units: System) -> None:
    """As the report has it, with each number in a cell of its own."""
    sheet.begin(case.family.title, (34, 34, 14))
    sheet.page.set_portrait()
    sheet.say(
        "A record of the case: this workbook holds values, and changing one changes nothing else."
    )
    sheet.line(["name", case.heading], ["", "text"])
    sheet.book.define_name("case_name", "=" + sheet.area(*(sheet.row - 1, 1) * 2))
    for title, entries in input_entries(case, units).items():
        sheet.head([title, "value", "unit"], (1,))
        for words, text, unit, number in entries:
            value = text if number is None else float(f"{number:.7g}")
            sheet.line([words, value, unit or None], ["", "right wrap", "unit"])


def _at_load(curve: Curve | None) -> dict[str, float]:
    return curve.figures | stresses_at(curve, curve.reversal) if curve else {}


def write_figures(sheet: Sheet, result: Result, units: System, title: str) -> dict[str, Term]:
    """Returns the cells of the finite-element figures, if the solve reached the load."""
    assert result.fem is not None
    sheet.begin(title, FIGURE_WIDTHS)
    sheet.say(
        heading(result, units, named=False),
        "" if result.status == "ok" else "alert",
    )
    ours, theirs, cells = _at_load(result.fem), _at_load(result.formula), {}
    peak = ours["stress_peak_MPa"]
    reached = result.answers.reaches_load(result.fem)
    sheet.head(
        ["at the load", FEM, *([result.formula.name, "difference"] if result.formula else [])],
        (1, 2, 3),
    )
    for key in sorted(ours | theirs, key=lambda key: key.endswith("_MPa")):
        one, other = (Unit.of(key).within(units, side.get(key)) for side in (ours, theirs))
        gap = difference(key, theirs.get(key), ours.get(key), peak) if reached else None
        row = sheet.line(
            [label(key, units), one, other, gap], ["", *[number_style(key)] * 2, "share"]
        )
        if reached and one is not None:
            cells[key] = sheet.from_afar(row[1])
    error = result.fem.force_error
    sheet.line(["mesh error of the force (%)", error and 100 * error], ["", "number"])
    _write_checks(sheet, result, units)
    if result.scatter:
        _write_scatter(sheet, result.scatter, units)
    sheet.row += 1
    for warning in worded(result.assessment.warnings, result, units):
        sheet.say(f"Warning: {warning}", "alert")
    notes = *scatter_lines(result), *mesh_lines(result, units), *result.assessment.notes
    for note in worded(notes, result, units):
        sheet.say(note)
    return cells


def _write_checks(sheet: Sheet, result: Result, units: System) -> None:
    sheet.head(["check", "value", "limit", "verdict", ""], (1, 2))
    top = sheet.row
    for check in result.assessment.checks:
        numbers = (Unit.of(check.name).within(units, x) for x in (check.value, check.limit))
        cells = [
            label(check.name, units),
            *numbers,
            check.verdict,
            *worded([check.note], result, units),
        ]
        sheet.line(cells, ["", *[number_style(check.name)] * 2, "unit", "note wrap unit"])
    sheet.colour_verdicts(top, 3)


def _write_scatter(sheet: Sheet, scatter: Scatter, units: System) -> None:
    """A column for each working point."""
    points, unit = scatter.points, Unit.of("force_N")
    title = f"{label('force_N', units)}, {scatter.samples:,} samples"
    sheet.head([title, *(point.name for point in points)], range(1, len(points) + 1))
    rows = {"mean": [x.mean for x in points]}
    rows["standard deviation"] = [x.standard_deviation for x in points]
    rows |= {f"percentile {at}": [x.percentiles[at] for x in points] for at in scatter.percentiles}
    for words, forces in rows.items():
        cells = [unit.within(units, force) for force in forces]
        sheet.line([words, *cells], ["", *["number"] * len(cells)])


def columns_of(curve: Curve) -> dict[str, list[float]]:
    columns = {"force_N": curve.force}
    columns |= {f"stress_{name}_MPa": values for name, values in curve.stress.items()}
    return {key: values.tolist() for key, values in (columns | curve.curves).items()}


def write_curves(sheet: Sheet, result: Result, units: System) -> list[Chart]:
    """Both answers at every deflection. Returns the plots of them."""
    assert result.fem is not None
    columns = [("", "deflection_mm", (result.formula or result.fem).deflection.tolist())]
    columns += [(FEM, *each) for each in columns_of(result.fem).items()]
    if result.formula:
        columns += [(result.formula.name, *each) for each in columns_of(result.formula).items()]
    sheet.begin("Curves", [16] * len(columns))
    heads = [f"{by}: {label(key, units)}" if by else label(key, units) for by, key, _ in columns]
    sheet.head(heads, range(len(columns)))
    sheet.page.freeze_panes(sheet.row, 1)
    top = sheet.row
    for row in zip_longest(*(values for *_, values in columns)):
        keyed = zip(columns, row, strict=True)
        cells = [Unit.of(key).within(units, value) for (_, key, _), value in keyed]
        sheet.line(cells, [number_style(key) for _, key, _ in columns])
    plots = {
        unit: Chart(label(key, units), heads[0], [])
        for unit, key in (("N", "force_N"), ("MPa", "stress_MPa"), ("mm", "travel_mm"))
    }
    for k, (by, key, values) in enumerate(columns[1:], 1):
        if plot := plots.get(Unit.of(key).metric):
            rows = top, top + len(values) - 1
            x, y = (sheet.area(rows[0], at, rows[1], at) for at in (0, k))
            place = re.fullmatch("stress_(.+)_MPa", key)
            words = place_name(place[1], units) if place else in_words(key, units)[0]
            plot.series.append(Series(f"{by}: {words}", x, y, words, marked=by == FEM))
    return [plot for plot in plots.values() if plot.series]
