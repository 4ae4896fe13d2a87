"""The charts of a result."""

import itertools
from contextlib import suppress

import numpy as np

from springfem.checks import scatter
from springfem.core.amounts import System, amount
from springfem.core.curves import SOLID, SPRING_FORCE
from springfem.core.errors import InputError
from springfem.core.messages import sentence_case
from springfem.core.units import display
from springfem.report import overview
from springfem.report.chart import (
    BAND,
    COLOURS,
    FEM_COLOUR,
    FORMULA_COLOUR,
    LIMIT_COLOUR,
    Line,
    LineChart,
)
from springfem.report.summary import answer_names, label, stress_name
from springfem.results import ResultData

_NEAR = 1.4  # times the end of a curve: a limit that is further off would crowd the curve
_SLIGHT = 0.05  # of the highest stress: a place that stays under this is left out of the chart
_GREY, _BLACK = "#566070", "#1c2430"


def force_chart(result: ResultData, system: System) -> LineChart:
    fem, formula, family = result.fem, result.formula, result.case.family
    fem_name, formula_name = answer_names(result)
    leads = overview.governing(result) is formula
    lines = _band(result)
    if fem:
        name = fem_name + " (incomplete)" * (result.status != "ok")
        lines.append(Line(name, fem.deflection, fem.spring_force, FEM_COLOUR, "-" + "-" * leads))
        if SPRING_FORCE in fem.curves:
            name = "with the plates on its faces"
            lines.append(Line(name, fem.deflection, fem.force, FEM_COLOUR, runs_off=True))
        if fem.cycle:
            lines.append(Line("working cycle", fem.cycle.deflection, fem.cycle.force, COLOURS[2]))
    style = "-" if leads else "--"
    lines.append(Line(formula_name, formula.deflection, formula.force, FORMULA_COLOUR, style))
    lines += [
        Line(
            f"formula's {label(key, 'mm')[0].removesuffix(' (N)')}",
            formula.deflection,
            values,
            _GREY,
            ":",
        )
        for key, values in formula.curves.items()
        if key.endswith("_force_N")
    ]
    lines += _limits(result, system)
    if (solid := (curve := fem or formula).is_solid).any():
        at, force = curve.deflection[solid], curve.spring_force[solid]
        name = "a set is pressed solid" if result.case.stack.sets else "pressed solid"
        lines.append(Line(name, at, force, LIMIT_COLOUR, "s"))
    lines += _points(result, system, [""])
    caption = "Force against deflection" + ", up and back" * family.load.unload + "."
    if family.own_points() and "clamp" not in overview.strokes(result)[1]:
        caption = "Clamp load against the plate's travel. Wear moves the working point to the left."
    return LineChart(caption, "deflection_mm", "force_N", lines)


def _band(result: ResultData) -> list[Line]:
    formula = result.formula
    with suppress(InputError):  # the first samples may hold too many that cannot be made
        if result.scatter:
            low, high = scatter.force_band(result.case, formula, result.fem)
            at = formula.deflection[: formula.reversal + 1]
            name = "tolerance band, {} to {} % of parts".format(*scatter.BAND)
            return [Line(name, np.r_[at, at[::-1]], np.r_[low, high[::-1]], FEM_COLOUR, BAND)]
    return []


def _limits(result: ResultData, system: System) -> list[Line]:
    family, top = result.case.family, result.formula.deflection.max()
    lost = overview.height_lost(result)
    if not family.rules.nominal_travel:  # the load does not press it towards solid
        return []
    solid = min(family.solid_deflection(), family.longest_deflection()) * family.series
    stops = {family.solid_name.partition(",")[0]: (solid - lost, ":")}
    if (fraction := family.rules.most_travel) is not None:
        stops["advised travel"] = (fraction * (family.rules.full_travel - lost), "-.")
    lines = [
        Line(f"{name}, {amount(at, 'mm', system)}", at, None, LIMIT_COLOUR, style)
        for name, (at, style) in stops.items()
        if at <= _NEAR * top
    ]
    for key, side in ("min_force", "least"), ("max_force", "greatest"):
        if force := result.case.inputs.value(f"tolerances.{key}"):
            name = f"{side} force allowed, {amount(force, 'N', system)}"
            lines.append(Line(name, [0.96 * top, 1.04 * top], [force, force], LIMIT_COLOUR))
    return lines


def _points(result: ResultData, system: System, strokes: list[str]) -> list[Line]:
    points = [point for point in overview.working_points(result) if point.stroke in strokes]
    return [
        Line(
            f"{name}, {amount(force, 'N', system)} at {amount(at, 'mm', system)}",
            *(at, force, _BLACK, marker),
        )
        for (name, at, force, *_), marker in zip(points[::-1], itertools.cycle("oD^"))
    ][::-1]


def stroke_charts(result: ResultData, system: System) -> list[LineChart]:
    """A chart for each kind of further stroke, with the new and the worn part together."""
    solved, by_formula = overview.strokes(result)
    charts = []
    for kind in (name for name in by_formula if not name.startswith("worn_")):
        states = {kind: ("new", FEM_COLOUR), f"worn_{kind}": ("worn", FORMULA_COLOUR)}
        answers = (solved, "finite elements", "-"), (by_formula, "formula", "--")
        lines = [
            Line(f"{by}, {state}" if f"worn_{kind}" in own else by, *own[name], colour, style)
            for own, by, style in answers
            for name, (state, colour) in states.items()
            if name in own
        ]
        caption = f"The {kind} load against its travel."
        if kind == "release":
            caption = "Release load against the bearing's travel from engaged. The formula's "
            caption += "fingers are rigid; real ones bend until the plate lifts off."
        lines += _points(result, system, list(states))
        charts.append(LineChart(caption, f"{kind}_travel_mm", f"{kind}_load_N", lines))
    return charts


def preset_chart(result: ResultData) -> LineChart | None:
    if not result.fem or not (first := result.fem.first_stroke):
        return None
    caption = "Presetting, from the formed shape: pressed once, and released with its set."
    caption += " The force of the plates at solid is left out." * bool(first.is_solid.any())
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
        words = stress_name(name).removeprefix("stress ").removesuffix(" stress")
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
    dashes = " Dashed curves are the formula's." * (len(curves) > 1)
    residual = " They start at the residual ones." * bool(result.fem and result.case.preset)
    caption = f"Stresses while loading; tension is positive.{residual}{dashes}"
    return LineChart(caption, "deflection_mm", "stress_MPa", lines)


def other_charts(result: ResultData, system: System) -> list[LineChart]:
    """The further curves. Those that differ only in a number, as sets and gauges do, share one."""
    fem, formula = result.fem, result.formula
    alike: dict[str, list[str]] = {}
    for key in (fem.curves if fem else {}) | formula.curves:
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
                    name = display(key)[0] * (style == "-")
                lines.append(Line(name, curve.deflection, curve.curves[key], colour, style))
        y_key = "deflection_of_a_set_mm" if kind == "deflection_mm" else kind
        caption = f"{sentence_case(label(y_key, system)[0])} against deflection."
        caption += " Dashed curves are the formula's." * any(not line.name for line in lines)
        charts.append(LineChart(caption, "deflection_mm", y_key, lines))
    return charts
