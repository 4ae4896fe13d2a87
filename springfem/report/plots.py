"""Plots by matplotlib, drawn without pyplot so that no screen and no global state is involved."""

import io
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from springfem.core.amounts import System
from springfem.report.chart import (
    BAND,
    FEM_COLOUR as FEM_COLOUR,
    FORMULA_COLOUR as FORMULA_COLOUR,
    LineChart,
)
from springfem.report.raster import png_uri
from springfem.report.summary import label

_LEGEND_DROP = 0.42  # inches under the axes: past their label, where it can hide nothing


def new_axes(width: float = 6.4, height: float = 4.2) -> Axes:
    return Figure(figsize=(width, height), layout="constrained").add_subplot()


def data_uri(ax: Axes) -> str:
    """A plot as the `src` of an image in a self-contained page."""
    buffer = io.BytesIO()
    ax.figure.savefig(buffer, format="png", dpi=140)  # type: ignore[union-attr]
    return png_uri(buffer.getvalue())


def label_axes(ax: Axes, x_key: str, y_key: str, system: System) -> tuple[float, float]:
    """Name the axes after two result keys. Returns the factors to their units."""
    (x_words, x_factor), (y_words, y_factor) = label(x_key, system), label(y_key, system)
    ax.set(xlabel=x_words, ylabel=y_words)
    ax.grid(alpha=0.25)
    ax.spines[["top", "right"]].set_visible(False)
    return x_factor, y_factor


def draw_chart(ax: Axes, chart: LineChart, system: System) -> None:
    to_x, to_y = label_axes(ax, chart.x_key, chart.y_key, system)
    for name, x, y, colour, style, runs_off in chart.lines:
        look: dict[str, Any] = {"color": colour, "label": name or None}
        if x is None:
            ax.axhline(y * to_y, ls=style, lw=0.8, **look)
        elif y is None:
            ax.axvline(x * to_x, ls=style, lw=0.8, **look)
        elif style == BAND:
            ax.fill(x * to_x, y * to_y, alpha=0.18, lw=0, **look)
        else:
            points = np.multiply(x, to_x), np.multiply(y, to_y)
            ax.plot(*points, style, mfc="white", lw=0.7 if runs_off else None, **look)
    if any(line.runs_off for line in chart.lines):
        ax.set_ylim(*np.multiply(chart.limits(1), to_y))
    under = ax.transAxes + ScaledTranslation(0, -_LEGEND_DROP, ax.figure.dpi_scale_trans)
    place: dict[str, Any] = {"bbox_to_anchor": (0.5, 0), "bbox_transform": under}
    ax.legend(loc="upper center", ncols=2, frameon=False, fontsize="small", **place)
