"""The answer as HTML, from the report's charts and tables. Jinja keeps users' text as text."""

from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING, NamedTuple

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from springfem.analysis.result import Result
from springfem.app.draft import Draft
from springfem.checks.assessment import Verdict
from springfem.comparison import summary as comparison_summary
from springfem.core.amounts import System
from springfem.core.messages import Reader
from springfem.report import curves, overview, page, summary
from springfem.report.chart import COLOURS, Line, chart_svg
from springfem.report.sketch import sketch_svg
from springfem.report.wording import page_reader

if TYPE_CHECKING:
    from springfem.comparison.measured import MeasuredCurve
    from springfem.comparison.result import Comparison

KEPT_COLOURS = (*COLOURS[3:], "#7a4a21")  # the first three are the answer's own
_MEASURED_COLOUR = "#1c2430"
_FEW, _MOST_DRAWN = 40, 1500  # measured points: up to the first, each has a marker
_SKETCH_WIDTH = 520  # px
_ENVIRONMENT = Environment(
    loader=ChoiceLoader([PackageLoader("springfem.app"), PackageLoader("springfem.report")]),
    autoescape=True,
    undefined=StrictUndefined,
)


class KeptDesign(NamedTuple):
    name: str
    colour: str
    draft: Draft
    result: Result


def _html(macro: str, *arguments: object) -> str:
    return str(getattr(_ENVIRONMENT.get_template("answer.html").module, macro)(*arguments))


def sketch(result: Result, system: System) -> str:
    return sketch_svg(result.case.family, system, _SKETCH_WIDTH)


def verdict(result: Result, system: System) -> str:
    by = "the formula" if result.assessment.by_formula else "finite elements"
    return _html("verdict", result.case.heading, _verdict(result, system), by)


def _verdict(result: Result, system: System) -> page.Banner:
    """Nothing passes until the answer that governs has come."""
    found = page.verdict(result, system)
    if result.assessment.verdict is Verdict.PASS and result.assessment.provisional:
        return found._replace(kind="warn", word="PROVISIONAL")
    return found


def force_curve(
    result: Result, system: System, kept: list[KeptDesign], measured: "MeasuredCurve | None"
) -> str:
    chart, lines = curves.force_chart(result, system), []
    for design in kept:
        curve = design.result.answers.governing
        lines.append(Line(design.name, curve.deflection, curve.spring_force, design.colour))
    if measured:
        count = len(measured.force)
        drawn, style = slice(None, None, 1 + count // _MOST_DRAWN), "o" if count <= _FEW else ":"
        at, force = measured.deflection[drawn], measured.force[drawn]
        lines.append(Line("measured", at, force, _MEASURED_COLOUR, style))
    return chart_svg(replace(chart, lines=lines + chart.lines), system, 520, 290)


def working_points(result: Result, system: System) -> str:
    """With the force by both answers."""
    rows = summary.without_empty_columns(summary.comparison_rows(result, system))
    main = [summary.label(key, system)[0] for key in ("force_N", "rate_N_per_mm", "energy_J")]
    both = [rows[0], *(row for row in rows[1:] if row[0] in main)]
    warnings = page.worded(result.warnings, result, system)
    points = overview.point_rows(result, system)
    return _html("points", points, overview.point_note(result, system), both, warnings)


def checks(result: Result, system: System) -> str:
    notes = page.worded(result.notes, result, system)
    scatter = summary.scatter_rows(result, system), summary.scatter_lines(result)
    return _html(
        "checks", summary.check_rows(result, page_reader(result.case, system)), *scatter, notes
    )


def details(result: Result, system: System) -> str:
    """What takes longest to draw: the stress on the part, the further curves, and all figures."""
    return _html(
        "details",
        page.pictures(result, system),
        page.further_figures(result, system),
        summary.without_empty_columns(summary.comparison_rows(result, system)),
        summary.mesh_lines(result, system),
    )


def measurement(measured: "MeasuredCurve", comparison: "Comparison | None", system: System) -> str:
    rows, warnings, notes = [], measured.warnings, measured.notes
    if comparison:
        rows = comparison_summary.error_rows(comparison, system)
        warnings = tuple(w for w in comparison.warnings if w not in comparison.result.warnings)
        notes = (comparison_summary.note_lines(comparison)[0], *notes)
    texts = (list(map(Reader(system).say, each)) for each in (warnings, notes))
    return _html("measurement", PurePath(measured.source).name, rows, *texts)


def kept_design(design: KeptDesign, system: System) -> str:
    result = design.result
    return _html(
        "kept",
        design,
        overview.description(result.case, system),
        _verdict(result, system),
        overview.point_rows(result, system),
        overview.point_note(result, system),
    )
