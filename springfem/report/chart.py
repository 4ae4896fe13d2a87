"""A line chart as plain data, and as SVG text.

Loading matplotlib and drawing with it takes longer than most solves, so a result's page draws its
own charts. `plots.draw_chart` draws the same data on matplotlib axes.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from springfem.core.amounts import System
from springfem.report import svg
from springfem.report.summary import label

FEM_COLOUR, FORMULA_COLOUR, LIMIT_COLOUR = "#14508c", "#c8551b", "#b3261e"
COLOURS = (FEM_COLOUR, FORMULA_COLOUR, "#1b7a3d", "#8e44ad", "#b8860b", "#17a2b8", "#d6438a")
BAND = "band"
_DASHES = {"-": "none", "--": "6 4", ":": "1.5 3", "-.": "8 3 1.5 3"}
_MARKERS = {"o": (16, 0.0), "s": (4, 0.5), "D": (4, 0.0), "^": (3, -0.75)}  # corners, and turn
_HEADROOM = 1.3  # over the other lines, to show one that runs off the top leaving them
_ROW = 17  # px, of the legend


class Line(NamedTuple):
    """In mm, N and MPa. Without `x` or `y` it runs right across the chart.

    `style` is a line or a marker as matplotlib spells it, or `BAND` for an outline to fill.
    """

    name: str
    x: Any
    y: Any
    colour: str
    style: str = "-"
    runs_off: bool = False  # it does not set the scale


@dataclass(frozen=True)
class LineChart:
    caption: str
    x_key: str
    y_key: str
    lines: list[Line] = field(default_factory=list)

    def limits(self, axis: int) -> tuple[float, float]:
        """Of x (0) or y (1), with zero among them."""
        own = [line[1 + axis] for line in self.lines if not line.runs_off]
        values = np.concatenate([[0.0], *(np.ravel(each) for each in own if each is not None)])
        low, high = np.nanmin(values), np.nanmax(values)
        if axis and any(line.runs_off for line in self.lines):
            high *= _HEADROOM
        room = 0.04 * (high - low) or 1.0
        return (low - room if low < -room / 10 else 0.0), high + room


def ticks(limits: Any, most: int) -> list[tuple[float, str]]:
    """Round values between the two limits, with their text."""
    low, high = limits
    rough = (high - low) / most
    decade = int(np.floor(np.log10(rough)))
    step = next(k * 10.0**decade for k in (1, 2, 5, 10) if k * 10.0**decade >= rough)
    decimals = max(0, -int(np.floor(np.log10(step) + 1e-9)))
    values = np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step
    return [(value, f"{value:z,.{decimals}f}") for value in values]


def chart_svg(chart: LineChart, system: System, width: float = 440, height: float = 260) -> str:
    """The legend stands under the axes, where it can hide nothing, and adds to the `height`."""
    (x_words, x_factor), (y_words, y_factor) = (
        label(k, system) for k in (chart.x_key, chart.y_key)
    )
    x_limits, y_limits = chart.limits(0), chart.limits(1)
    y_ticks = ticks(np.multiply(y_limits, y_factor), 7)
    left = 30 + max(svg.text_width(words) for _, words in y_ticks)
    right, top, bottom = width - 20, 8, height - 40

    def px(x: Any, y: Any) -> Any:
        across = (np.ravel(x_limits if x is None else x) - x_limits[0]) / np.ptp(x_limits)
        up = (np.ravel(y_limits if y is None else y) - y_limits[0]) / np.ptp(y_limits)
        return left + across * (right - left) + 1j * (bottom + up * (top - bottom))

    grid, words = [], []
    for value, text in ticks(np.multiply(x_limits, x_factor), int(width // 65)):
        grid.append(px(value / x_factor, None))
        words.append(svg.text(grid[-1][0] + 12j, text))
    for value, text in y_ticks:
        grid.append(px(None, value / y_factor))
        words.append(svg.text(grid[-1][0] - 6, text, "end"))
    words.append(svg.text((left + right) / 2 + 1j * (bottom + 29), x_words))
    turned = f"translate(9 {(top + bottom) / 2}) rotate(-90)"
    words.append(svg.text(0j, y_words, transform=turned))
    drawn = "".join(_drawn(line, px(line.x, line.y)) for line in chart.lines)
    legend, depth = _legend(chart.lines, complex(10, height + 10), width)
    elements = [
        svg.path(*grid, stroke="#e6e9ee"),
        svg.path(px(None, 0), px(0, None), stroke="#566070"),
        f'<svg width="{width}" height="{bottom + 6}">{drawn}</svg>',  # which clips them
        svg.group([*words, *legend], fill="#1c2430"),
    ]
    return svg.picture(elements, width, depth, chart.caption)


def _drawn(line: Line, points: Any) -> str:
    points = points[np.isfinite(points)]
    if line.style == BAND:
        return svg.path(points, closed=True, fill=line.colour, fill_opacity=0.18)
    if line.style in _MARKERS:
        corners, turn = _MARKERS[line.style]
        shape = (4.5 if corners > 4 else 5.5) * np.exp(
            2j * np.pi * (np.arange(corners) + turn) / corners
        )
        marks = points[:, None] + shape
        return svg.path(*marks, closed=True, fill="#fff", stroke=line.colour, stroke_width=1.8)
    thin = line.runs_off or line.x is None or line.y is None
    look: dict[str, Any] = {
        "stroke_width": 1 if thin else 1.8,
        "stroke_dasharray": _DASHES[line.style],
    }
    return svg.path(points, fill="none", stroke=line.colour, stroke_linejoin="round", **look)


def _legend(lines: list[Line], start: complex, width: float) -> tuple[list[str], float]:
    """Its elements, and the y at which it ends."""
    elements, at = [], start
    for line in (line for line in lines if line.name):
        room = 38 + svg.text_width(line.name)
        if at.real + room > width and at.real > start.real:
            at = complex(start.real, at.imag + _ROW)
        sample = [-5j, 22 - 5j, 22 + 5j, 5j] if line.style == BAND else [0, 22]
        sample = [11] if line.style in _MARKERS else sample
        elements += [_drawn(line, at + np.array(sample)), svg.text(at + 27, line.name, "start")]
        at += room
    return elements, at.imag + _ROW / 2 + 2
