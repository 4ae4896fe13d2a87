"""Drawing a study's plots and maps."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from springfem.core.units import display
from springfem.report.plots import label_axes, new_axes
from validation.study import Map, Plot, Row
from validation.text import is_share, words

_MARKERS = "osD^v"


def _distinct(rows: list[Row], key: str) -> list:
    return list(dict.fromkeys(row[key] for row in rows))


def _series_name(plot: Plot, key: str, group: object) -> str:
    name = words(display(key.removesuffix("_error"))[0])
    if not plot.by:
        return name
    which = group if isinstance(group, str) else f"{words(plot.by)} {group}"
    return f"{which}: {name}" if len(plot.lines) + len(plot.marks) > 1 else str(which)


def draw_plot(plot: Plot) -> Axes:
    ax, keys = new_axes(), [*plot.lines, *plot.marks]
    label_axes(ax, plot.x, plot.y, "mm")
    for g, group in enumerate(_distinct(list(plot.rows), plot.by) if plot.by else [None]):
        rows = [row for row in plot.rows if not plot.by or row[plot.by] == group]
        for k, key in enumerate(keys):
            points = [(row[plot.x], row[key]) for row in rows if row.get(key) is not None]
            marker = _MARKERS[(k - len(plot.lines)) % len(_MARKERS)]
            ax.plot(
                *zip(*points, strict=True),
                "-" if key in plot.lines else marker,
                color=f"C{g if plot.by else k}",
                markersize=5,
                fillstyle="none",
                label=_series_name(plot, key, group),
            )
    if is_share(plot.y):
        ax.yaxis.set_major_formatter(PercentFormatter(1.0))
        ax.axhline(0, color="0.5", linewidth=0.8)
    if isinstance(plot.rows[0][plot.x], str):
        ax.margins(x=0.2)
    ax.figure.legend(frameon=False, fontsize="small", loc="outside lower center", ncols=3)
    return ax


def draw_map(chart: Map) -> Axes:
    """Any one of its panels."""
    rows = list(chart.rows)
    xs, ys, panels = (sorted(_distinct(rows, key)) for key in (chart.x, chart.y, chart.by))
    grids = np.full((len(panels), len(ys), len(xs)), np.nan)
    for row in rows:
        at = panels.index(row[chart.by]), ys.index(row[chart.y]), xs.index(row[chart.x])
        grids[at] = 100 * row[chart.value]
    axes = Figure(figsize=(6.4, 5.6), layout="constrained").subplots(2, -(-len(panels) // 2))
    most = np.nanmax(np.abs(grids))
    for ax, panel, grid in zip(axes.flat, panels, grids, strict=False):
        ax.imshow(grid, "RdBu_r", vmin=-most, vmax=most, origin="lower", aspect="auto")
        ax.set_xticks(range(len(xs)), [f"{x:g}" for x in xs])
        ax.set_yticks(range(len(ys)), [f"{y:g}" for y in ys])
        ax.set(xlabel=words(chart.x), ylabel=words(chart.y), title=f"{words(chart.by)} {panel:g}")
        for j, i in np.argwhere(np.isfinite(grid)):
            colour = "white" if abs(grid[j, i]) > 0.6 * most else "black"
            ax.text(i, j, f"{grid[j, i]:+z.0f}", ha="center", va="center", color=colour, size=9)
    return axes.flat[0]


def draw(chart: Plot | Map) -> Axes:
    return draw_map(chart) if isinstance(chart, Map) else draw_plot(chart)
