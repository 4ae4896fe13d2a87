"""Compact views for `_repr_html_`: a table beside a picture, in the notebook's own style."""

import base64
import itertools
from collections.abc import Mapping, Sequence

from springfem.case import Case
from springfem.report import curves, overview, summary
from springfem.report.chart import COLOURS, Line, LineChart, chart_svg
from springfem.report.inputs import input_rows
from springfem.report.page import render_page
from springfem.report.sketch import sketch_svg
from springfem.report.summary import Row
from springfem.results import ResultData


def view(
    title: str,
    lines: Sequence[str],
    tables: Sequence[list[Row]],
    pictures: Sequence[str],
    warnings: Sequence[str],
) -> str:
    """A picture is SVG text or the `src` of an image. Notebooks strip SVG that is not an image."""
    sources = [
        "data:image/svg+xml;base64," + base64.b64encode(each.encode()).decode()
        if each.startswith("<svg")
        else each
        for each in filter(None, pictures)
    ]
    parts = {"lines": lines, "tables": tables, "sources": sources, "warnings": warnings}
    return render_page("notebook.html", title=title, **parts)


def result_view(result: ResultData) -> str:
    verdict = f"{result.assessment.verdict}: {overview.verdict_reason(result.assessment, 'mm')}"
    return view(
        summary.heading(result, "mm"),
        [verdict, overview.point_note(result, "mm")],
        [overview.point_rows(result, "mm")],
        [chart_svg(curves.force_chart(result, "mm"), "mm")],
        result.warnings,
    )


def case_view(case: Case) -> str:
    tables = input_rows(case)
    return view(
        case.heading,
        [overview.description(case, "mm")],
        [[[title, ""], *tables[title]] for title in ("Spring", "Load")],
        [sketch_svg(case.family, "mm", 700)],
        [],
    )


def curves_picture(results: Mapping[str, ResultData]) -> str:
    """The governing force curve of each, under its name."""
    found = {name: result.answers.governing for name, result in results.items()}
    lines = [
        Line(name, curve.deflection, curve.spring_force, colour)
        for (name, curve), colour in zip(found.items(), itertools.cycle(COLOURS))
    ]
    return chart_svg(LineChart("Force against deflection", "deflection_mm", "force_N", lines), "mm")
