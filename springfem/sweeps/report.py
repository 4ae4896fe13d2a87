"""A sweep's report: its curves, a map of each result, and the designs that failed."""

from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from springfem.core.amounts import System, figure
from springfem.core.data import JsonObject
from springfem.core.errors import InputError
from springfem.core.files import write_text
from springfem.core.messages import sentence_case
from springfem.report import notebook, plots
from springfem.report.page import render_page
from springfem.report.summary import label, without_empty_columns
from springfem.springs.limits import LIFE
from springfem.sweeps.maps import Maps, key_words, short_text

if TYPE_CHECKING:
    from springfem.sweeps.folder import Sweep

_FIGURES = ("force_N", "rate_N_per_mm", "peak_stress_MPa", LIFE)
_SHOWN = ("status", *_FIGURES, "failed_checks", "reason")  # in a notebook
_OK = "A design that is ok was solved, but need not meet its limits."
_SHOWN_ROWS = 8
_METHODS = {
    "both": "by finite elements, beside the formula",
    "fem": "by finite elements",
    "formula": "by the formula alone",
}
_PAGE = """\
{% extends "base.html" %}
{% from "parts.html" import table, figure %}
{% block body %}
{% for warning in warnings %}<p class="warning">{{ warning }}</p>{% endfor %}
<p>{{ summary }}. They were worked out {{ method }}. Each is a row of
<a href="results.csv">results.csv</a>. {{ ok_means }}</p>
{{ table(varied) }}
<div class="note">Varied keys are in mm, N, MPa, degrees and °C.</div>
{% if curves %}
<h2>Curves</h2>
<div class="pair">{{ figure(*curves) }}</div>
<h2>Maps</h2>
<div class="note">{{ map_note }}</div>
<div class="pair">{% for source, caption in maps %}{{ figure(source, caption) }}{% endfor %}</div>
{% endif %}
{% if failures|length > 1 %}
<h2>Designs that failed</h2>
<div class="note">The first {{ failures|length - 1 }} of {{ failed }}.</div>
{{ table(failures) }}
{% endif %}
{% endblock %}
"""


def write_report(sweep: "Sweep", system: System) -> None:
    header = next(sweep.lines())
    results = header[header.index("status") + 1 : header.index("reason")]
    maps = Maps(sweep, results, [])
    shown = [*sweep.varied, "status", "reason"]
    counts = sweep.counts
    page = render_page(
        _PAGE,
        title=sweep.about["title"],
        summary=str(sweep),
        ok_means=_OK,
        method=_METHODS[sweep.about["method"]],
        warnings=sweep.warnings,
        varied=[["varied key", "values"]]
        + [[name, _values(extent)] for name, extent in sweep.about["varied"].items()],
        curves=_curves(sweep, maps, system) if maps.examples else None,
        maps=[_map(maps, name, system) for name in results if _varies(maps, name)],
        map_note=_map_note(maps),
        failures=[shown, *([row[header.index(name)] for name in shown] for row in maps.failures)],
        failed=f"{len(sweep) - counts.get('ok', 0) - counts.get('pending', 0):,}",
    )
    write_text(sweep.folder / "report.html", page)


def notebook_view(sweep: "Sweep") -> str:
    """The first rows, and the map of the force."""
    header, *rows = islice(sweep.lines(), _SHOWN_ROWS + 1)
    shown = [name for name in _SHOWN if name in header]
    table = [[*map(key_words, sweep.varied), *(label(name, "mm")[0] for name in shown)]]
    for row in rows:
        cells = dict(zip(header, row, strict=True))
        keys = [cells[name] and short_text(cells[name], 5) for name in sweep.varied]
        table.append([*keys, *(_result_text(name, cells[name]) for name in shown)])
    maps = Maps(sweep, ["force_N"], [])
    pictures = [_map(maps, "force_N", "mm")[0]] if _varies(maps, "force_N") else []
    first = f" These are the first {len(rows)}." if len(rows) < len(sweep) else ""
    lines = [f"{sweep}.{first}", _OK]
    tables = [without_empty_columns(table)]
    return notebook.view(sweep.about["title"], lines, tables, pictures, sweep.warnings)


def _result_text(name: str, cell: str) -> str:
    return figure(float(cell)) if cell and name in _FIGURES else cell


def _values(extent: JsonObject) -> str:
    if "values" not in extent:
        return f"{extent['low']:.6g} to {extent['high']:.6g}"
    values = list(map(short_text, extent["values"]))
    return ", ".join(values if len(values) <= 8 else [*values[:3], "...", values[-1]])


def _varies(maps: Maps, name: str) -> bool:
    means = maps.means(name)
    if not means.count():
        return False
    return name == "force_N" or bool(means.max() - means.min() > 1e-9 * abs(means).max())


def _map(maps: Maps, name: str, system: System) -> tuple[str, str]:
    # Fixed margins draw twice as fast, where the ticks are numbers and so are short.
    ax = plots.new_axes(5.6, 3.9)
    if all(scale.numbers() is not None for scale in maps.scales):
        ax.figure.set_layout_engine(None)  # type: ignore[union-attr]
        ax.figure.subplots_adjust(left=0.16, right=0.94, bottom=0.13, top=0.95)
    maps.draw(ax, name, system)
    return plots.data_uri(ax), sentence_case(label(name, system)[0])


def _map_note(maps: Maps) -> str:
    most = maps.most_in_a_cell("force_N")
    mean = f" Each value is the mean of up to {most:,} designs." if most > 1 else ""
    grey = " A grey cell has no design that is ok." if len(maps.scales) > 1 else ""
    return f"Each result that varies.{mean}{grey} sweep.map or --map chooses the keys."


def _curves(sweep: "Sweep", maps: Maps, system: System) -> tuple[str, str]:
    ax, scale = plots.new_axes(), maps.scales[0]
    x, y = plots.label_axes(ax, "deflection_mm", "force_N", system)
    colours = ScalarMappable(Normalize(*scale.range), colormaps["viridis"].resampled(scale.size))
    method = sweep.about["method"]
    for cells in maps.examples:
        place = scale.places([cells[maps.header.index(scale.name)]])[0]
        colour = colours.to_rgba(scale.middles[place]) if place >= 0 else "0.5"
        with suppress(InputError):  # another run has put its own table in this folder meanwhile
            result = sweep.result(sweep.typed_row(maps.header, cells))
            curve = result.answers.governing
            ax.plot(curve.deflection * x, curve.spring_force * y, color=colour, lw=1.3)
            if method == "both" and curve is result.fem and (formula := result.formula):
                ax.plot(formula.deflection * x, formula.force * y, "--", color=colour, lw=0.6)
    scale.mark(ax.figure.colorbar(colours, ax=ax).ax.yaxis)
    caption = f"{len(maps.examples)} of the {sweep.counts['ok']:,} designs that are ok."
    if method == "both":
        caption += " Dashed lines are the formula's."
    return plots.data_uri(ax), caption
