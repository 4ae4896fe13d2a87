"""The design checks of checks/disc.py and checks/stated.py, as live formulas."""

import math
from functools import partial
from typing import NamedTuple

from analytic import fatigue
from springfem.checks.verdicts import OR_MORE
from springfem.exports.workbook.calculations import Calculations
from springfem.exports.workbook.terms import (
    AND,
    CHOOSE,
    IF,
    ISNUMBER,
    LN,
    MAX,
    MIN,
    NOT,
    OR,
    PI,
    SQRT,
    Operand,
    Term,
    first,
    number_or,
    term,
)
from springfem.inputs.materials import HARDENED
from springfem.springs.disc import handbook as rules
from springfem.springs.disc.handbook import RANGE_SLACK
from springfem.springs.family import Family
from springfem.springs.formula import handbook_of
from springfem.springs.limits import ROUND_OFF


class LiveCheck(NamedTuple):
    """`key` ends in its unit. A value or limit that does not apply is empty text."""

    key: str
    value: Term
    limit: Term
    verdict: Term
    note: str | Term


def live_checks(calc: Calculations, family: Family) -> list[LiveCheck]:
    calc.section("checks")
    return [*_handbook(calc, family), _life(calc), *_stated(calc)]


def _check(
    calc: Calculations,
    key: str,
    value: Term,
    limit: Operand,
    note: str,
    broken: str,
    least: bool = False,
) -> LiveCheck:
    """A handbook's rule can "warn"; only one's own limit can "fail"."""
    value = calc.define(f"check_{key}", value, note)
    limit = calc.define(f"limit_{key}", term(limit), "")
    holds = value >= limit * (1 - ROUND_OFF) if least else value <= limit * (1 + ROUND_OFF)
    unknown = IF(ISNUMBER(limit), "warn", "") if broken == "fail" else ""
    verdict = first(
        (NOT(ISNUMBER(value)), unknown),
        (NOT(ISNUMBER(limit)), "info"),
        (holds, "pass"),
        otherwise=broken,
    )
    return LiveCheck(key, value, limit, verdict, note)


def _handbook(calc: Calculations, family: Family) -> list[LiveCheck]:
    given, disc, checks = calc.given, calc.disc, []

    def rule(key: str, value: Term, limit: Operand, note: str, least: bool = False) -> None:
        checks.append(_check(calc, key, value, limit, note, "warn", least))

    cone = (given["free_height"] - given["thickness"]) * disc.swell * disc.series
    cone = calc.define("full_travel_mm", cone, "l0 - t of every set, with the nominal thickness")
    strength = number_or(
        calc.strengths["yield_strength"], number_or(calc.strengths["tensile_strength"], "")
    )
    usual = AND(ISNUMBER(given["limit_at_OM"]), calc.inputs.typed["yield_strength"].equals(""))
    rule(
        "static_stress_MPa",
        -disc.stress("OM", MAX(disc.travel(cone), disc.x)),
        IF(usual, given["limit_at_OM"], strength),
        "At OM when flat, against the usual limit for steel or the strength.",
    )
    rule(
        "travel_share",
        given["deflection"] / cone,
        rules.RATED,
        "Of the cone height. Further on, a disc rolls on its plates.",
    )
    rule(
        "preload_share",
        IF(_in_service(calc), number_or(given["preload_deflection"], 0) / cone, ""),
        rules.LEAST_PRELOAD,
        "At least this, or cracks may start at point I.",
        least=True,
    )
    rule(
        "cone_ratio_in_series",
        IF(disc.series > 1, disc.nominal_cone, ""),
        rules.STEEPEST_IN_SERIES,
        "Steeper discs deflect unevenly in series, and may turn over.",
    )
    rule(
        "stack_length_mm",
        IF(disc.series * disc.parallel > 1, calc.figures["free_length_mm"] / disc.swell, ""),
        rules.LONGEST_STACK * given["outer_diameter"],
        "A longer stack bows and rubs on its guide.",
    )
    ratios = disc.ratio, given["outer_diameter"] / given["thickness"], disc.nominal_cone
    for ratio, each in zip(ratios, handbook_of(family).ranges(), strict=True):
        key, bounds, low, high = each.words.replace(" ", "_"), each.bounds, each.low, each.high
        value = calc.define(f"check_{key}", ratio, "")
        nearer = IF(value < (low * high) ** 0.5, low, high)
        within = AND(value >= round(bounds[0], 9), value <= round(bounds[1], 9))
        note = f"The formula's range is {low:g} to {high:g}, with {RANGE_SLACK:.0%} of slack."
        checks.append(LiveCheck(key, value, nearer, IF(within, "pass", "warn"), note))
    return checks


def _in_service(calc: Calculations) -> Term:
    return OR(*(ISNUMBER(calc.given[name]) for name in ("preload_deflection", "cycles")))


def _life(calc: Calculations) -> LiveCheck:
    given, wanted, define = calc.given, calc.given["cycles"], calc.define
    hardened = [number_or(given[key], least) >= least for key, least in HARDENED.items()]
    steel = AND(given["standard_steel"].equals("yes"), *hardened)
    meanings = {
        "life_decades": "log10 of the cycles, by the method that applies",
        "overstress": "the upper stress over the highest that the data hold",
        "fewest_cycles": "where the data start",
        "most_cycles": "and end",
    }
    methods = zip(meanings, _steel_life(calc), _goodman_life(calc), strict=True)
    decades, overstress, fewest, most = (
        define(name, IF(steel, *both), meanings[name]) for name, *both in methods
    )
    known = AND(_in_service(calc), ISNUMBER(decades))
    asked, needed = ISNUMBER(wanted), number_or(wanted, 0)
    continued = MIN(10 ** MIN(decades, 12), most)
    continued = define("line_cycles", IF(known, continued, ""), "on the line, even past its data")
    too_short = continued < MIN(needed, most)
    past = OR(continued < fewest, AND(overstress > 1, NOT(too_short)))
    life = define("check_fatigue_life_cycles", IF(known, IF(past, "", continued), ""), "")
    verdict = first(
        (NOT(_in_service(calc)), ""),
        (NOT(known), IF(asked, "warn", "info")),
        (continued < fewest, IF(needed >= fewest, "fail", "warn")),
        (too_short, "fail"),
        (overstress > 1, "warn"),
        (NOT(asked), "info"),
        otherwise=IF(life >= wanted, "pass", "warn"),
    )
    note = first(
        (NOT(known), "There are no fatigue data, or no preload and no cycles."),
        (overstress > 1, "The upper stress is past the cap of the data."),
        (continued < fewest, "The life is under the fewest cycles that the data cover."),
        (continued >= most, str(OR_MORE)),
        otherwise="By the method on the sheet Sources.",
    )
    return LiveCheck("fatigue_life_cycles", life, wanted, verdict, note)


def _steel_life(calc: Calculations) -> tuple[Term, Term, Operand, float]:
    t = calc.given["thickness"]
    # Rounded inches must not move a standard disc into the next group.
    groups = (t < 1.25 * (1 - 1e-12), 1), (t <= 6 * (1 + 1e-12), 2)
    group = calc.define("disc_group", first(*groups, otherwise=3), "of EN 16983")
    cycles = {point: calc.cycles[point] for point in rules.FATIGUE_POINTS}
    lives = [_disc_life(calc, group, point, *cycle) for point, cycle in cycles.items()]
    upper = MAX(*(upper for upper, _ in cycles.values()))
    overstress = upper / CHOOSE(group, *fatigue.DISC_STRESS_CAPS)
    fewest = CHOOSE(group, *fatigue.DISC_FEWEST_CYCLES)
    return MIN(*lives), overstress, fewest, fatigue.DISC_CYCLES[1]


def _disc_life(calc: Calculations, group: Term, point: str, upper: Term, lower: Term) -> Term:
    """As `fatigue.disc_life`."""
    lines = zip(
        fatigue.DIAGRAM_CYCLES, fatigue.DIAGRAM_STARTS.T, fatigue.DIAGRAM_RISES.T, strict=True
    )
    short, middle, long = (
        calc.define(
            f"allowed_{point}_for_{cycles:.0f}_cycles_MPa",
            CHOOSE(group, *starts) + CHOOSE(group, *rises) * lower,
            "the upper stress on the maker's sloping line",
        )
        for cycles, starts, rises in lines
    )
    decades = [math.log10(cycles) for cycles in fatigue.DIAGRAM_CYCLES]
    per_stress = IF(
        upper > middle,
        (decades[1] - decades[0]) / (short - middle),
        (decades[2] - decades[1]) / (middle - long),
    )
    intercept, slope = (
        CHOOSE(group, *each[:2], 0) for each in (fatigue.DISC_INTERCEPTS, fatigue.DISC_SLOPES)
    )
    life = IF(
        AND(upper > short, group < 3),
        MIN(intercept - slope * (upper - 0.5 * lower), decades[0]),
        decades[1] + per_stress * (middle - upper),
    )
    return calc.define(
        f"steel_decades_{point}", life, "the maker's diagram, or the handbook's line"
    )


def _goodman_life(calc: Calculations) -> tuple[Term, Term, Operand, float]:
    given, limit = calc.given, calc.strengths["fatigue_limit"]
    ultimate = number_or(calc.strengths["tensile_strength"], calc.strengths["yield_strength"])
    ultimate = calc.define("goodman_strength_MPa", ultimate, "tensile, or else yield")
    known = AND(ISNUMBER(ultimate), ISNUMBER(limit), NOT(given["model"].equals("superelastic")))
    span, lives = LN(MAX(fatigue.STRENGTH_AT_1000 * ultimate / limit, 1.01)), []
    for point, (upper, lower) in calc.cycles.items():
        amplitude = (upper - lower) / 2 / MAX(1 - MAX((upper + lower) / 2, 0) / ultimate, 1e-3)
        life = IF(upper > 0, 6 - 3 * LN(MAX(amplitude / limit, 1e-3)) / span, 99)
        lives.append(
            calc.define(f"goodman_decades_{point}", IF(known, life, ""), "Goodman, Basquin")
        )
    overstress = MAX(*(upper for upper, _ in calc.cycles.values())) / ultimate
    return IF(known, MIN(*lives), ""), IF(known, overstress, 0), *fatigue.GOODMAN_CYCLES


def _stated(calc: Calculations) -> list[LiveCheck]:
    given, disc, mass = calc.given, calc.disc, calc.figures["mass_kg"]
    moving = given["moving_mass"] + number_or(mass, 0) / 3
    frequency = IF(moving > 0, SQRT(1000 * MAX(calc.least_rate, 0) / moving) / (2 * PI), "")
    per_kg, per_piece = given["price_per_kg"], given["price_per_piece"]
    cost = IF(ISNUMBER(per_kg), per_kg * mass, 0)
    cost = cost + number_or(per_piece, 0) * disc.series * disc.parallel
    priced = IF(ISNUMBER(per_kg), ISNUMBER(mass), ISNUMBER(per_piece))
    height = calc.figures["free_length_mm"] / disc.swell
    frequency = IF(ISNUMBER(given["moving_mass"]), frequency, "")
    vibrating = "At least this. Of the moving mass and a third of the discs' own."
    largest = "The largest on the way."
    own = partial(_check, calc, broken="fail")
    return [
        own("peak_stress_MPa", calc.peak, given["max_stress"], "The largest of either sign."),
        own("tensile_stress_MPa", calc.tensile, given["max_tensile_stress"], largest),
        own("height_mm", height, given["max_height"], "Unloaded, at 20 °C."),
        own("natural_frequency_Hz", frequency, given["min_frequency"], vibrating, least=True),
        own("cost", IF(priced, cost, ""), "", "Of the whole stack."),
    ]
