"""A spring's dimensioned sketch as SVG text, from the views that its family declares.

Each kind of label has a place of its own: widths in rows under a view, heights beside it, and
callouts in rows above it. So none can cover another, whatever the proportions.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from springfem.core.amounts import System
from springfem.core.units import display
from springfem.report import svg
from springfem.springs.family import Family
from springfem.springs.views import Callout, Span, View, stack_view

_INK, _STEEL, _EDGE, _GREY = "#14508c", "#d5dbe1", "#1c2430", "#566070"
_WIDEST, _TALLEST = 300, 170  # px, of the part in a view
_ROW, _GAP, _ARROW = 19, 16, 6  # px


def sketch_svg(family: Family, system: System = "mm", width: float = 0) -> str:
    """The views stand side by side as far as `width` (px) allows, else one under another.

    Each dimension is a group whose `data-key` is its key in [spring]. Empty without views.
    """
    rows: list[list[_Sheet]] = []
    for sheet in (_Sheet(view, system) for view in _views(family)):
        if not rows or sum(each.size.real + _GAP for each in rows[-1]) + sheet.size.real > width:
            rows.append([])
        rows[-1].append(sheet)
    if not rows:
        return ""
    widths = [sum(sheet.size.real + _GAP for sheet in row) for row in rows]
    placed, y = [], 0.0
    for row, own in zip(rows, widths, strict=True):
        x, height = (max(widths) - own + _GAP) / 2, max(sheet.size.imag for sheet in row)
        for sheet in row:
            placed.append(sheet.at(complex(x, y + height - sheet.size.imag)))
            x += sheet.size.real + _GAP
        y += height + _GAP / 2
    return svg.picture(placed, max(widths), y, f"Sketch of the spring, in {_unit(system)}")


def _unit(system: System) -> str:
    return display("length_mm", system)[1]


def _views(family: Family) -> list[View]:
    parts = family.parts
    own = [part.sketch() for part in parts]
    views = own[0]
    if len(parts) > 1:
        alike: dict[str, list[int]] = {}
        for k, part in enumerate(parts):
            alike.setdefault(repr(part.drawn.with_defaults()), []).append(k + 1)
        views = [
            replace(view, title=f"{view.title} of {_sets(numbers)}")
            for numbers in alike.values()
            for view in own[numbers[0] - 1]
        ]
    sets = [
        (view, int(part.parallel), int(part.series))
        for part, each in zip(parts, own, strict=True)
        for view in each
        if view.nesting_pitch
    ]
    stacked = sum(parallel * series for _, parallel, series in sets) > 1
    return [*views, stack_view(sets)] if stacked else views


def _sets(numbers: list[int]) -> str:
    *others, last = map(str, numbers)
    return f"sets {', '.join(others)} and {last}" if others else f"set {last}"


class _Sheet:
    """One view, laid out with the part's axis at x = 0 and its top at y = 0."""

    def __init__(self, view: View, system: System) -> None:
        self.system, self.lines, self.labels = system, list[str](), list[str]()
        points = np.concatenate([*(line for part in view.parts for line in part), *view.guides])
        self.scale = min(_WIDEST / np.ptp(points.real), _TALLEST / np.ptp(points.imag))
        self.crown = points.imag.max()
        self.half = self.scale * np.abs(points.real).max()
        depth = self.scale * np.ptp(points.imag)
        self.corners = [-self.half - 2 - 6j, self.half + 2 + (depth + 6) * 1j]
        self._draw_parts(view, depth)
        for side, span in zip((1, -1), view.heights, strict=False):
            self._draw_height(span, side)
        y = depth + 10 * bool(view.marks)
        for span in sorted(view.widths, key=lambda span: abs((span.end - span.start).real)):
            y += _ROW + 3
            self._draw_width(span, y)
        for row, callout in enumerate(sorted(view.callouts, key=lambda each: each.point.real)):
            self._draw_callout(callout, -_ROW * (row + 1 + 0.3 * bool(view.marks)))
        self.labels.append(self._text((y + _ROW + 2) * 1j, view.title, fill=_GREY))
        box = np.array(self.corners)
        self.origin = complex(box.real.min(), box.imag.min())
        self.size = complex(np.ptp(box.real), np.ptp(box.imag))

    def at(self, corner: complex) -> str:
        shift = corner - self.origin
        lines = svg.group(self.lines, fill="none", stroke=_INK, stroke_width=0.6)
        return svg.group(
            [lines, *self.labels], transform=f"translate({shift.real:.1f} {shift.imag:.1f})"
        )

    def _px(self, points: Any) -> Any:
        return (np.conj(points) + 1j * self.crown) * self.scale

    def _text(self, at: complex, words: str, anchor: str = "middle", fill: str = _INK) -> str:
        """On a white patch, which interrupts any line behind it."""
        width = svg.text_width(words)
        left = at - width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
        self.corners += [left - 8j, left + width + 8j]
        patch = svg.path([left, left + width], stroke="#fff", stroke_width=12)
        text = svg.text(at, words, anchor, fill=fill)
        return patch + text if anchor == "middle" else text

    def _value(self, key: str, value: float, unit: str = "mm") -> str:
        if unit != "mm":
            return f"{value:.4g}°" if unit == "deg" else f"{value:.4g}"
        length = value * display("length_mm", self.system)[2]
        digits = np.format_float_positional(length, 4 + (length >= 100), False, False, "-")
        sign = "Ø" if key.endswith("diameter") else ""
        return f"{sign}{digits} {_unit(self.system)}"

    def _add(self, key: str, *elements: str) -> None:
        self.labels.append(svg.group(elements, data_key=key))

    def _measure(self, start: complex, end: complex) -> str:
        """A dimension line. Its arrows point inwards from outside if they have no room."""
        length = abs(end - start)
        way = _ARROW * (end - start) / (length or 1) * (1 if length > 3 * _ARROW else -1)
        heads = [
            [tip, tip + back * (1 + 0.3j), tip + back * (1 - 0.3j)]
            for tip, back in ((start, way), (end, -way))
        ]
        line = svg.path([start, end], stroke=_INK, stroke_width=0.6)
        return line + svg.path(*heads, closed=True, fill=_INK)

    def _draw_parts(self, view: View, depth: float) -> None:
        style = {"fill": _STEEL, "fill_rule": "evenodd", "stroke": _EDGE, "stroke_width": 0.8}
        parts = [svg.path(*map(self._px, part), closed=True) for part in view.parts]
        self.lines += [
            svg.group(parts, stroke_linejoin="round", **style),
            svg.path(*map(self._px, view.guides), stroke_dasharray="3 2"),
            svg.path([-5j, (depth + 5) * 1j], stroke=_GREY, stroke_dasharray="8 2 1 2"),
        ]
        for name, point, side in view.marks:
            at = self._px(point) + 9 * side.conjugate()
            self.corners += [at - 9 - 8j, at + 9 + 8j]
            self.labels.append(svg.text(at, name, fill=_EDGE, font_size=10, font_family="serif"))

    def _draw_width(self, span: Span, y: float) -> None:
        ends = self._px(np.array([span.start, span.end]))
        feet = ends.real + 1j * y
        self.lines.append(svg.path(*zip(ends + 2j, feet + 3j, strict=True)))
        value = self._value(span.key, span.value or abs((span.end - span.start).real))
        name = span.key.removesuffix("_diameter").replace("_", " ")  # its sign says that
        label = self._text(feet.mean() - 9j, f"{name} {value}")
        self._add(span.key, label, self._measure(*feet))

    def _draw_height(self, span: Span, side: int) -> None:
        ends = self._px(np.array([span.start, span.end]))
        feet = side * (self.half + _GAP) + 1j * ends.imag
        self.lines.append(svg.path(*zip(ends + 2 * side, feet + 3 * side, strict=True)))
        value = self._value(span.key, span.value or abs((span.end - span.start).imag))
        at, anchor = feet.mean() + 6 * side, "start" if side > 0 else "end"
        words = self._text(at - 7j, span.key.replace("_", " "), anchor)
        self._add(span.key, self._measure(*feet), words, self._text(at + 7j, value, anchor))

    def _draw_callout(self, callout: Callout, y: float) -> None:
        """Its text runs to the left, and those further right stand higher: no leader crosses it."""
        point = self._px(callout.point)
        knee, value = point.real + 1j * y, self._value(callout.key, callout.value, callout.unit)
        name = callout.key.replace("_", " ")
        words = f"{name} {value}" if callout.unit else f"{value} {name}"
        leader = svg.path([point, knee, knee - 5], fill="none", stroke=_INK, stroke_width=0.6)
        label = self._text(knee - 8, words, "end")
        self._add(callout.key, leader, svg.dot(point, 1.6, fill=_INK), label)
