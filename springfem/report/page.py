"""Self-contained HTML pages."""

from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from springfem.checks.assessment import Verdict
from springfem.core.amounts import System
from springfem.core.version import __version__
from springfem.report import curves, overview, summary
from springfem.report.chart import chart_svg
from springfem.report.inputs import input_rows
from springfem.report.sketch import sketch_svg
from springfem.report.wording import page_reader
from springfem.results import ResultData

if TYPE_CHECKING:
    from springfem.report.pictures import Picture

_COLOURS = {Verdict.PASS: "pass", Verdict.FAIL: "fail", Verdict.INCOMPLETE: "fail"}
_SKETCH_WIDTH = 900  # px: in print it shrinks to a page's width, and its text can still be read
_REPEATED = ("turns", "elements")  # keys of [spring] that count parts of which one is solved
_ENVIRONMENT = Environment(
    loader=PackageLoader("springfem.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render_page(template: str, **values: object) -> str:
    """`template` is the text of a page that extends base.html, or a file of templates/."""
    is_file = template.endswith(".html") and "\n" not in template
    page = _ENVIRONMENT.get_template(template) if is_file else _ENVIRONMENT.from_string(template)
    return page.render(version=__version__, today=date.today().isoformat(), **values)


def result_page(result: ResultData, system: System) -> str:
    force = curves.force_chart(result, system)
    return render_page(
        "result.html",
        title=summary.heading(result, system),
        description=overview.description(result.case, system),
        verdict=verdict(result, system),
        points=overview.point_rows(result, system),
        point_note=overview.point_note(result, system),
        warnings=worded(result.assessment.warnings, result, system),
        notes=worded(result.assessment.notes, result, system),
        sketch=sketch_svg(result.case.family, system, _SKETCH_WIDTH),
        force=(chart_svg(force, system, 560, 290), force.caption),
        figures=further_figures(result, system),
        pictures=pictures(result, system),
        checks=summary.check_rows(result, page_reader(result.case, system)),
        scatter=summary.scatter_rows(result, system),
        influence=summary.scatter_lines(result),
        comparison=summary.without_empty_columns(summary.comparison_rows(result, system)),
        mesh=summary.mesh_lines(result, system),
        curve=summary.curve_rows(result, system, most=10),
        inputs=input_rows(result.case, system),
    )


def worded(texts: Iterable[str], result: ResultData, system: System) -> list[str]:
    return list(map(page_reader(result.case, system).say, texts))


class Banner(NamedTuple):
    kind: str  # its colour: "pass", "warn" or "fail"
    word: str
    reason: str
    is_incomplete: bool


def verdict(result: ResultData, system: System) -> Banner:
    assessment = result.assessment
    (reason,) = worded([overview.verdict_reason(assessment, system)], result, system)
    kind = _COLOURS.get(assessment.verdict, "warn")
    return Banner(kind, assessment.verdict, reason, bool(assessment.shortfall))


def further_figures(result: ResultData, system: System) -> list[tuple[str, str]]:
    """Every chart but that of the force, as SVG text with its caption."""
    charts = [*curves.stroke_charts(result, system), curves.stress_chart(result, system)]
    charts += [curves.preset_chart(result), *curves.other_charts(result, system)]
    return [(chart_svg(chart, system), chart.caption) for chart in charts if chart]


def _part_shown(result: ResultData) -> str:
    stack, keys = result.case.stack, result.case.spring.with_defaults()
    if stack.sets:
        return " The set with the highest stress is shown."
    repeated = [f"{keys[key]} {key}" for key in _REPEATED if keys.get(key, 1) > 1]
    repeated += [f"{stack.series} sets in series"] if stack.series > 1 else []
    return f" One of the {repeated[0]} is shown." if repeated else ""


def pictures(result: ResultData, system: System) -> list["Picture"]:
    """Of the fields, which a stored result and the formula do not have."""
    fem = result.fem
    if not fem or not (fields := fem.fields):
        return []
    from springfem.report.pictures import section_picture, spring_picture

    part = _part_shown(result)
    caption = f"By finite elements at the largest deflection, from above and below.{part} The "
    caption += "colours end at the peak stress, which leaves out the pressure under a support."
    peak = fem.stress["peak"][fem.reversal]
    found = [spring_picture(fields, "von_mises_MPa", peak, system, caption)]
    if not fields.sectors:
        caption = "The section and its mesh, with the axis to the left. Grey is the unloaded shape."
        found.append(section_picture(fields, "hoop_stress_MPa", system, caption))
    if top := fem.figures.get("plastic_strain"):
        caption = "The plastic strain, where the spring has yielded."
        if fields.sectors:
            found.append(spring_picture(fields, "plastic_strain", top, system, caption))
        else:
            found.append(section_picture(fields, "plastic_strain", system, caption, top))
    return found
