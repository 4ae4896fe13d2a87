"""The charts of a result."""

import itertools

import numpy as np

from springfem.checks import scatter
from springfem.core.amounts import System, amount
from springfem.core.curves import SOLID, SPRING_FORCE
from springfem.core.messages import sentence_case
from springfem.core.units import display
from springfem.report.chart import (
    BAND,
    COLOURS,
    FEM_COLOUR,
    FORMULA_COLOUR,
    LIMIT_COLOUR,
    Line,
    LineChart,
)
from springfem.report.summary import answer_names, in_words, label, place_name, scattered_point
from springfem.results import ResultData
from springfem.springs.duty import height_lost

_NEAR = 1.4  # times the end of a curve: a limit that is further off would crowd the curve
_SLIGHT = 0.05  # of the highest stress: a place that stays under this is left out of the chart
_DASHED = " Dashed curves are the formula's."
_GREY, _BLACK = "#566070", "#1c2430"


def force_chart(result: ResultData, system: System) -> LineChart:
    answers, (fem_name, formula_name) = result.answers, answer_names(result)
    fem, formula, lines = result.fem, result.formula, _band(result)
    fem_style, formula_style = ("--", "-") if answers.by_formula else ("-", "--")
    if fem:
        name = fem_name if result.status == "ok" else f"{fem_name} (incomplete)"
        lines.append(Line(name, fem.deflection, fem.spring_force, FEM_COLOUR, fem_style))
        if SPRING_FORCE in fem.curves:
            name = "with the plates on its faces"
            lines.append(Line(name, fem.deflection, fem.force, FEM_COLOUR, runs_off=True))
        if fem.cycle:
            lines.append(Line("working cycle", fem.cycle.deflection, fem.cycle.force, COLOURS[2]))
    if formula:
        at = formula.deflection
        lines.append(Line(formula_name, at, formula.force, FORMULA_COLOUR, formula_style))
        lines += [
            Line(f"formula's {in_words(key, system)[0]}", at, values, _GREY, ":")
            for key, values in formula.curves.items()
            if key.endswith("_force_N")
        ]
    lines += _limits(result, system) + _force_limits(result, system, "")
    if (solid := (curve := fem or answers.governing).is_solid).any():
        at, force = curve.deflection[solid], curve.spring_force[solid]
        name = "a set is pressed solid" if result.case.stack.sets else "pressed solid"
        lines.append(Line(name, at, force, LIMIT_COLOUR, "s"))
    own = answers.family.duty.strokes(answers)[0]
    return LineChart(own.caption, "deflection_mm", "force_N", lines + _points(result, system, ""))


def _band(result: ResultData) -> list[Line]:
    if not result.scatter or not (formula := result.formula):
        return []
    at = formula.deflection[: formula.reversal + 1]
    low, high = scatter.force_band(result.case, result.answers, result.scatter)
    name = "tolerance band, {} to {} % of parts".format(*scatter.BAND)
    return [Line(name, np.r_[at, at[::-1]], np.r_[low, high[::-1]], FEM_COLOUR, BAND)]


def _limits(result: ResultData, system: System) -> list[Line]:
    family, top = result.case.family, result.answers.top
    lost, envelope = height_lost(family, result.fem), family.envelope
    if not envelope.travel:  # the load does not press it towards solid
        return []
    solid = min(family.solid_deflection(), family.longest_deflection()) * family.series
    stops = {family.supports.solid_name: (solid - lost, ":")}
    if family.handbook and (rated := family.handbook.rated_travel):
        stops["advised travel"] = (
            float(rated.fraction * (envelope.rated_travel_base - lost)),
            "-.",
        )
    return [
        Line(f"{name}, {amount(at, 'mm', system)}", at, None, LIMIT_COLOUR, style)
        for name, (at, style) in stops.items()
        if at <= _NEAR * top
    ]


def _force_limits(result: ResultData, system: System, stroke: str) -> list[Line]:
    """Those of [tolerances], at the point for which they were checked."""
    main = scattered_point(result)
    at, its_stroke = (main.deflection, main.stroke) if main else (result.answers.top, "")
    if its_stroke != stroke:
        return []
    lines = []
    for key, side in ("min_force", "least"), ("max_force", "greatest"):
        if force := result.case.inputs.value(f"tolerances.{key}"):
            name = f"{side} force allowed, {amount(force, 'N', system)}"
            lines.append(Line(name, [0.96 * at, 1.04 * at], [force, force], LIMIT_COLOUR))
    return lines


def _points(result: ResultData, system: System, stroke: str) -> list[Line]:
    points = [x for x in result.assessment.points if x.stroke == stroke and np.isfinite(x.force)]
    return [
        Line(
            f"{x.name}, {amount(x.force, 'N', system)} at {amount(x.deflection, 'mm', system)}",
            *(x.deflection, x.force, _BLACK, marker),
        )
        for x, marker in zip(points[::-1], itertools.cycle("oD^"))
    ][::-1]


def stroke_charts(result: ResultData, system: System) -> list[LineChart]:
    """A chart for each further stroke of its duty, with all states of the assembly together."""
    charts = []
    for name, caption, solved, by_formula, _ in result.case.family.duty.strokes(result.answers)[1:]:
        colours = dict(zip(by_formula, itertools.cycle((FEM_COLOUR, FORMULA_COLOUR))))
        lines = [
            Line(f"{by}, {state}" if len(own) > 1 else by, *stroke, colours[state], style)
            for own, by, style in ((solved, "finite elements", "-"), (by_formula, "formula", "--"))
            for state, stroke in own.items()
        ]
        lines += _force_limits(result, system, name) + _points(result, system, name)
        charts.append(LineChart(caption, f"{name}_travel_mm", f"{name}_load_N", lines))
    return charts


def preset_chart(result: ResultData) -> LineChart | None:
    if not result.fem or not (first := result.fem.first_stroke):
        return None
    caption = "Presetting, from the formed shape: pressed once, and released with its set."
    if first.is_solid.any():
        caption += " The force of the plates at solid is left out."
    free = ~first.is_solid
    own = Line("finite elements", first.deflection[free], first.force[free], FEM_COLOUR)
    return LineChart(caption, "deflection_mm", "force_N", [own])


def stress_chart(result: ResultData, system: System) -> LineChart | None:
    curves = [curve for curve in (result.fem, result.formula) if curve and curve.stress]
    if not curves:
        return None
    sizes = {
        name: np.abs(np.nan_to_num(values)).max()
        for curve in curves[::-1]
        for name, values in curve.stress.items()
        if name != "peak_tensile"
    }
    highest, lines, colours = max(sizes.values()), [], itertools.cycle(COLOURS)
    for name in (name for name, size in sizes.items() if size >= _SLIGHT * highest):
        words = place_name(name, system)
        colour = _BLACK if name == "peak" else next(colours)
        for curve in (curve for curve in curves if name in curve.stress):
            up, style = slice(curve.reversal + 1), "-" if curve is curves[0] else "--"
            lines.append(Line(words, curve.deflection[up], curve.stress[name][up], colour, style))
            words = ""
    for limit, words, style in (
        (result.case.family.material.yield_strength, "yield strength", "-."),
        (result.case.inputs.value("service.max_stress"), "stress allowed", ":"),
        (result.case.inputs.value("service.max_tensile_stress"), "tension allowed", "--"),
    ):
        if limit and limit <= 2 * _NEAR * highest:
            name = f"{words}, {amount(limit, 'MPa', system)}"
            lines.append(Line(name, None, limit, LIMIT_COLOUR, style))
    caption = "Stresses while loading; tension is positive."
    if result.fem and result.case.preset:
        caption += " They start at the residual ones."
    caption += _DASHED if len(curves) > 1 else ""
    return LineChart(caption, "deflection_mm", "stress_MPa", lines)


def other_charts(result: ResultData, system: System) -> list[LineChart]:
    """The further curves. Those that differ only in a number, as sets and gauges do, share one."""
    fem, formula = result.fem, result.formula
    alike: dict[str, list[str]] = {}
    for key in (fem.curves if fem else {}) | (formula.curves if formula else {}):
        if not key.endswith("_force_N") and key != SOLID:
            numbered = any(letter.isdigit() for letter in key)
            kind = "_".join(key.split("_")[-1 - bool(display(key)[1]) :]) if numbered else key
            alike.setdefault(kind, []).append(key)
    charts = []
    for kind, keys in alike.items():
        lines = []
        for key, colour in zip(keys, itertools.cycle(COLOURS)):
            answers = [curve for curve in (fem, formula) if curve and key in curve.curves]
            for curve, style in zip(answers, ("-", "--"), strict=False):
                name = "finite elements" if curve is fem else "formula"
                if key != kind:
                    name = display(key)[0] if style == "-" else ""
                lines.append(Line(name, curve.deflection, curve.curves[key], colour, style))
        y_key = "deflection_of_a_set_mm" if kind == "deflection_mm" else kind
        caption = f"{sentence_case(label(y_key, system)[0])} against deflection."
        caption += "" if all(line.name for line in lines) else _DASHED
        charts.append(LineChart(caption, "deflection_mm", y_key, lines))
    return charts
