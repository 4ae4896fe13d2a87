"""Self-contained HTML pages."""

from collections.abc import Callable
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.axes import Axes

from springfem.core.curves import SOLID
from springfem.core.units import System
from springfem.core.version import __version__
from springfem.report import plots, summary
from springfem.results import ResultData

_ENVIRONMENT = Environment(
    loader=PackageLoader("springfem.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render_page(template: str, **values: Any) -> str:
    """`template` is the text of a page that extends base.html, or a file of templates/."""
    is_file = template.endswith(".html") and "\n" not in template
    page = _ENVIRONMENT.get_template(template) if is_file else _ENVIRONMENT.from_string(template)
    return page.render(version=__version__, **values)


def input_rows(result: ResultData) -> dict[str, list[summary.Row]]:
    """Each table of the case as rows of key and value."""
    return {
        title: [
            [key, f"{value:.10g}" if isinstance(value, float) else str(value)]
            for key, value in keys.items()
        ]
        for title, keys in result.case.to_dict().items()
        if isinstance(keys, dict) and keys
    }


def result_page(result: ResultData, system: System) -> str:
    def plot(draw: Callable[..., None], *key: str) -> str:
        ax: Axes = plots.new_axes()
        draw(ax, result, *key, system)
        return plots.data_uri(ax)

    fem = result.fem
    dashes = " Dashed lines are the formula's." * bool(fem)
    figures = [(plot(plots.draw_force), "Force against deflection.")]
    if fem or result.formula.stress:
        figures.append(
            (plot(plots.draw_stresses), f"Stresses while loading; tension is positive.{dashes}")
        )
    for key in (fem.curves if fem else {}) | result.formula.curves:
        if not key.endswith("_force_N") and key != SOLID:
            caption = summary.sentence_case(summary.label(key, system)[0])
            figures.append((plot(plots.draw_other, key), caption))
    return render_page(
        "result.html",
        title=summary.heading(result, system),
        result=result,
        comparison=summary.comparison_rows(result, system),
        checks=summary.check_rows(result, system),
        scatter=summary.scatter_rows(result, system),
        influence=summary.scatter_lines(result),
        curve=summary.curve_rows(result, system),
        notes=[*summary.mesh_lines(result, system), *result.notes],
        figures=figures,
        pictures=_pictures(result, system),
        inputs=input_rows(result),
    )


def _pictures(result: ResultData, system: System) -> list[tuple[str, str]]:
    fem = result.fem
    if not fem or not fem.fields:
        return []
    from springfem.report.pictures import section_picture, spring_picture

    part = " One turn or set of several is shown." * (result.case.family.series > 1)
    if result.case.stack.sets:
        part = " The set with the highest stress is shown."
    whole = spring_picture(fem.fields, fem.stress["peak"][fem.reversal], system)
    pictures = [(plots.data_uri(whole), f"At the largest deflection, to scale.{part}")]
    if not fem.fields.sectors:
        section = plots.data_uri(section_picture(fem.fields, system))
        pictures.append((section, "The section and its mesh, with the unloaded shape in grey."))
    return pictures
