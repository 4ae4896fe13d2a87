"""The Calculations sheet: every step in a named cell, in mm, N and MPa."""

from collections.abc import Sequence

from springfem.exports.workbook.database import RATIO_KEYS
from springfem.exports.workbook.equations import POINTS, Equations, strength_ratio
from springfem.exports.workbook.inputs import InputCells
from springfem.exports.workbook.sheet import Sheet
from springfem.exports.workbook.switch import Unit
from springfem.exports.workbook.terms import (
    ABS,
    AND,
    IF,
    IFERROR,
    ISNUMBER,
    MAX,
    MIN,
    Term,
    is_number,
    number_or,
)
from springfem.springs.response import CURVE_SAMPLES

# The inputs on which the finite-element answer depends.
_MODEL = (
    *("outer_diameter", "inner_diameter", "thickness", "reduced_thickness", "free_height"),
    *("flat_width", "edge_radius", "youngs_modulus", "poisson_ratio", "density", "model"),
    *("modulus_coefficient", "thermal_expansion", "parallel", "series", "friction"),
    *("deflection", "temperature", "support", *RATIO_KEYS.values()),
)
_SAME = 1e-6  # a design typed again in other units differs by its rounding


class Calculations:
    def __init__(self, sheet: Sheet, inputs: InputCells) -> None:
        self.sheet, self.inputs, self.given = sheet, inputs, inputs.given
        sheet.begin("Calculations", (36, 18, *[13] * 6))
        sheet.say("Always in mm, N and MPa, at the working temperature. Nothing here is typed in.")
        self.section("Almen and Laszlo, as in EN 16984")
        self.disc = Equations(self.given, self.define)
        self.figures = self.disc.at_load()
        loss, energy = self.disc.loss, self.figures["energy_J"]
        damping = self.define("damping", 2 * loss / (1 + loss), "2 w / (1 + w): the fraction lost")
        self.figures |= {
            "energy_lost_J": self.define("energy_lost_J", damping * energy, "in one cycle"),
            "damping": damping,
        }
        loaded = self.figures["free_length_mm"] - self.given["deflection"]
        self.figures["loaded_length_mm"] = self.define("loaded_length_mm", loaded, "")
        self.section("strengths, at the working temperature")
        ratio = self.define("strength_ratio", strength_ratio(self.given), "by the yield ratios")
        self.strengths = {
            name: self.define(f"warm_{name}_MPa", IF(ISNUMBER(cold), cold * ratio, ""), "")
            for name, cold in self.given.items()
            if name in ("yield_strength", "tensile_strength", "fatigue_limit")
        }
        self.section("mass, at 20 °C")
        self.figures["mass_kg"] = self.disc.mass()
        self._sample()
        self.unchanged = self._compare()

    def section(self, title: str) -> None:
        self.sheet.head([title, "value", "unit", *[""] * 5], (1,))

    def guarded(self, value: Term) -> Term:
        return IF(self.inputs.valid, value, "")

    def define(self, key: str, value: Term, meaning: str) -> Term:
        sheet, unit = self.sheet, Unit.of(key)
        cell = sheet.put(1, self.guarded(value), "right", key)
        sheet.put(0, unit.words)
        sheet.put(2, unit.metric, "unit")
        sheet.put(3, meaning, "note")
        sheet.row += 1
        return cell

    def _sample(self) -> None:
        """The deflections at which the checks look, as in checks/response.py."""
        top, sheet = self.given["deflection"], self.sheet
        low = number_or(self.given["preload_deflection"], 0)
        fractions = [k / (CURVE_SAMPLES - 1) for k in range(CURVE_SAMPLES)]
        heads = ["x", "rate (N/mm)", *(f"{point} (MPa)" for point in POINTS)]
        sheet.head(["samples for the checks", *heads], range(1, 8))
        rows = [self._row("on the way", fraction * top) for fraction in fractions]
        rows += [self._row("working", MAX(fraction * top, low)) for fraction in fractions]
        rows += [self._row("working", low + fraction * (top - low)) for fraction in fractions]
        rates, *stresses = zip(*rows, strict=True)
        whole = [sheet.span(column) for column in stresses]
        self.section("extremes")
        self.tensile = self.define("tensile_stress_MPa", MAX(*whole), "anywhere on the way")
        self.peak = self.define(
            "peak_stress_MPa", MAX(self.tensile, -MIN(*whole)), "of either sign"
        )
        least = IF(
            ISNUMBER(self.given["preload_deflection"]),
            MIN(sheet.span(rates[CURVE_SAMPLES:])),
            self.figures["rate_N_per_mm"],
        )
        self.least_rate = self.define("least_rate_N_per_mm", least, "between the working points")
        strokes = zip(POINTS, (column[-CURVE_SAMPLES:] for column in stresses), strict=True)
        self.cycles = {point: self._cycle(point, stroke) for point, stroke in strokes}

    def _cycle(self, point: str, stroke: Sequence[Term]) -> tuple[Term, Term]:
        """The upper and lower stress, as `fatigue.stress_cycle`."""
        start, middle, end = stroke[0], stroke[len(stroke) // 2], stroke[-1]
        slope, bend = (end - start) / 2, (start + end) / 2 - middle
        vertex = IF(ABS(slope) < 2 * ABS(bend), middle - slope**2 / (4 * bend), middle)
        return (
            self.define(f"upper_{point}_MPa", MAX(start, end, vertex), "likewise"),
            self.define(f"lower_{point}_MPa", MIN(start, end, vertex), "likewise"),
        )

    def _row(self, title: str, deflection: Term) -> list[Term]:
        sheet, disc = self.sheet, self.disc
        sheet.put(0, title)
        x = sheet.put(1, self.guarded(disc.travel(deflection)), "number")
        values = [disc.rate(MAX(x, 1e-3 * disc.x)), *(disc.stress(point, x) for point in POINTS)]
        cells = [
            sheet.put(k, self.guarded(each), "number" if k == 2 else "stress")
            for k, each in enumerate(values, 2)
        ]
        sheet.row += 1
        return cells

    def _compare(self) -> Term:
        """Whether the inputs are still those that finite elements solved."""
        sheet, tests = self.sheet, []
        sheet.head(["finite elements solved", "then", "the same now"], (1, 2))
        for name in _MODEL:
            now = self.given[name]
            sheet.put(0, name.replace("_", " "))
            then = sheet.put(1, now.value or (0 if now.value == 0 else "none"), "right")
            if is_number(now.value):
                same = IFERROR(ABS(now - then) <= _SAME * ABS(then), False)
            else:
                same = now.equals(then) if now.value else now.equals("")
            tests.append(sheet.put(2, same, "right"))
            sheet.row += 1
        sheet.put(0, "all")
        unchanged = sheet.put(2, AND(self.inputs.valid, *tests), "right", "inputs_unchanged")
        sheet.row += 1
        return unchanged
