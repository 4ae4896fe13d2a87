"""The plots of a comparison, and the folder that `--out` writes."""

import json
import math
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from springfem.comparison import summary
from springfem.core.amounts import System
from springfem.core.curves import Floats
from springfem.core.errors import InputError, printable
from springfem.core.files import replacing, require_folder, write_csv
from springfem.report import notebook, plots
from springfem.report.inputs import input_rows
from springfem.report.page import render_page, worded
from springfem.report.sketch import sketch_svg
from springfem.springs.formula import handbook_of

if TYPE_CHECKING:
    from springfem.comparison.result import Comparison

_MOST_DRAWN = 3000  # points
_FEW = 30  # points: a line through fewer would not show the model's shape
_PAGE = """\
{% extends "base.html" %}
{% from "parts.html" import table, figure, input_tables %}
{% block body %}
{% for warning in warnings %}
<p class="warning{{ ' incomplete' if loop.first and comparison.status != 'ok' else '' }}">
{{ warning }}</p>
{% endfor %}
<div class="pair">
{% for source, caption in figures %}{{ figure(source, caption) }}{% endfor %}
</div>
<div class="row">{% for rows in tables if rows %}{{ table(rows) }}{% endfor %}</div>
{% for note in notes %}<div class="note">{{ note }}</div>{% endfor %}
<section><h2>The case{{ ", with its fitted values" if comparison.fit else "" }}</h2>
<div class="note">The load is that of the test.</div>
{{ figure(sketch, "") }}
{{ input_tables(inputs) }}</section>
{% endblock %}
"""


def _models(comparison: "Comparison") -> list[tuple[str, str, Floats]]:
    name = "finite elements, fitted" if comparison.fit else "finite elements"
    return [
        (name, plots.FEM_COLOUR, comparison.fem_force),
        (handbook_of(comparison.case.family).name, plots.FORMULA_COLOUR, comparison.formula_force),
    ]


def _drawn(comparison: "Comparison", back: bool) -> np.ndarray:
    """The indices of one branch's points, thinned, in order of deflection."""
    points = np.flatnonzero(comparison.unloading == back)
    points = points[:: math.ceil(len(comparison.unloading) / _MOST_DRAWN)]
    return points[np.argsort(comparison.deflection[points])]


def draw_curves(ax: Axes, comparison: "Comparison", system: System) -> None:
    x, y = plots.label_axes(ax, "deflection_mm", "force_N", system)
    up, down = _drawn(comparison, False), _drawn(comparison, True)
    size = 4 if len(up) < 200 else 2
    for points, face, name in (up, "0.25", "measured"), (down, "none", "measured, unloading"):
        if points.size:
            at, force = comparison.deflection[points] * x, comparison.measured_force[points] * y
            ax.plot(at, force, "o", ms=size, mew=0.7, mfc=face, color="0.25", label=name)
    loop = np.concatenate([up, down[::-1]])
    curves, dashes = (comparison.result.fem, comparison.result.formula), ("-", "--")
    for (name, colour, force), curve, dash in zip(_models(comparison), curves, dashes, strict=True):
        at, force = comparison.deflection[loop], force[loop]
        if curve and len(up) < _FEW:
            at, force = curve.deflection, curve.spring_force
        ax.plot(at * x, force * y, dash, color=colour, label=name)
    ax.legend(frameon=False)


def draw_errors(ax: Axes, comparison: "Comparison", system: System) -> None:
    x, _ = plots.label_axes(ax, "deflection_mm", "force_N", system)
    ax.set_ylabel("model less measured (% of the peak force)")
    ax.axhline(0, color="0.25", lw=0.8)
    peak = np.abs(comparison.measured_force).max()
    for name, colour, force in _models(comparison):
        errors = 100 * (force - comparison.measured_force) / peak
        for back, face, words in (False, colour, name), (True, "none", None):
            points = _drawn(comparison, back)
            at = comparison.deflection[points] * x
            ax.plot(at, errors[points], "o", ms=3.5, mew=0.7, mfc=face, color=colour, label=words)
    ax.legend(frameon=False)


def page(comparison: "Comparison", system: System) -> str:
    hollow = " Hollow points are unloading." if comparison.unloading.any() else ""
    figures = []
    for draw, caption in (draw_curves, "The test and both models."), (draw_errors, "Their errors."):
        ax = plots.new_axes()
        draw(ax, comparison, system)
        figures.append((plots.data_uri(ax), caption + hollow))
    tables = (summary.fit_rows, summary.error_rows, summary.point_rows)
    return render_page(
        _PAGE,
        title=summary.heading(comparison),
        comparison=comparison,
        figures=figures,
        tables=[rows(comparison, system) for rows in tables],
        warnings=worded(comparison.warnings, comparison.result, system),
        notes=map(printable, worded(summary.note_lines(comparison), comparison.result, system)),
        sketch=sketch_svg(comparison.case.family, system, 900),
        inputs=input_rows(comparison.result.case, system),
    )


def notebook_view(comparison: "Comparison") -> str:
    draw_curves(ax := plots.new_axes(), comparison, "mm")
    tables = [rows(comparison, "mm") for rows in (summary.fit_rows, summary.error_rows)]
    title, pictures = summary.heading(comparison), [plots.data_uri(ax)]
    return notebook.view(title, [], tables, pictures, comparison.warnings)


def write_folder(comparison: "Comparison", folder: Path, system: System) -> None:
    """Every file is finished before any takes its place, so a failure leaves the old set whole."""
    require_folder(folder)
    data = comparison.to_dict()
    columns = {
        "deflection_mm": data["measured"]["deflection_mm"],
        "unloading": comparison.unloading.astype(int).tolist(),
        **{f"{name}_force_N": data[name]["force_N"] for name in ("measured", "fem", "formula")},
    }
    names = ["comparison.json", "comparison.csv", "report.html"]
    if comparison.fit:
        names.append("fitted.toml")
    if Path(comparison.source).resolve() in [(folder / name).resolve() for name in names]:
        raise InputError(f"The results would replace {comparison.source}. Name another folder.")
    with ExitStack() as files:
        stored, table, report, *case = (files.enter_context(replacing(folder / n)) for n in names)
        stored.write_text(json.dumps(data, allow_nan=False) + "\n", encoding="utf-8")
        write_csv(table, list(columns), zip(*columns.values(), strict=True))
        report.write_text(page(comparison, system), encoding="utf-8")
        if case:
            comparison.case.save(case[0])
