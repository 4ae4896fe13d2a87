"""The Results sheet of the disc calculator, and the live curves behind its charts."""

from springfem.core.curves import FemCurve
from springfem.exports.workbook.calculations import Calculations
from springfem.exports.workbook.charts import Chart, Series
from springfem.exports.workbook.checks import LiveCheck
from springfem.exports.workbook.database import RATIO_KEYS, YIELD_KEYS
from springfem.exports.workbook.equations import POINTS
from springfem.exports.workbook.inputs import not_converted
from springfem.exports.workbook.sheet import Sheet, number_style
from springfem.exports.workbook.terms import AND, IF, ISNUMBER, NOT, OR, Term, first
from springfem.exports.workbook.values import FEM, FIGURE_WIDTHS, columns_of
from springfem.inputs.temperature import ROOM
from springfem.report.summary import is_comparable

_STEPS = 20
_ORDER = (
    *("force_N", "unloading_force_N", "rate_N_per_mm", "energy_J", "energy_lost_J", "damping"),
    *("free_length_mm", "loaded_length_mm", "mass_kg"),
    *(f"stress_{point}_MPa" for point in POINTS),
)


def write_results(
    sheet: Sheet, calc: Calculations, checks: list[LiveCheck], solved: dict[str, Term]
) -> None:
    """`solved` has the cells of the finite-element figures."""
    switch = calc.inputs.shown_in

    def shown(key: str, value: Term) -> Term:
        return IF(AND(calc.inputs.valid, ISNUMBER(value)), switch.shown(key, value), "")

    peak = solved["stress_peak_MPa"].value if solved else 0.0
    sheet.begin("Results", FIGURE_WIDTHS)
    sheet.say(_state(calc, bool(solved)), "alert")
    sheet.head(["at the load", "Almen-Laszlo", FEM, "difference"], (1, 2, 3))
    top = sheet.row
    for key, value in (
        {"deflection_mm": calc.given["deflection"]} | {k: calc.figures[k] for k in _ORDER}
    ).items():
        sheet.put(0, switch.label(key))
        sheet.put(1, shown(key, value), number_style(key), f"out_{key}")
        if key in solved:
            sheet.put(2, switch.shown(key, solved[key]), number_style(key), f"fem_{key}")
            if is_comparable(key, solved[key].value, peak):
                comparable = AND(calc.unchanged, ISNUMBER(value))
                sheet.put(3, IF(comparable, value / solved[key] - 1, ""), "share")
        sheet.row += 1
    sheet.colour(top, (2, 2), f"=NOT({calc.unchanged.text})", "unused")
    sheet.say(_caveat(calc), "alert")
    sheet.say(_strength_caveat(calc), "alert")
    sheet.head(["check, by the formula", "value", "limit", "verdict", ""], (1, 2))
    top = sheet.row
    for key, value, limit, verdict, note in checks:
        style = number_style(key)
        sheet.put(0, switch.label(key))
        sheet.put(1, shown(key, value), style, f"out_{key}")
        sheet.put(2, shown(key, limit), style)
        sheet.put(3, calc.guarded(verdict), "unit", f"verdict_{key}")
        sheet.put(4, calc.guarded(note) if isinstance(note, Term) else note, "note unit")
        sheet.row += 1
    sheet.colour_verdicts(top, 3)
    sheet.row += 1
    sheet.say(
        "Forces and lengths are those of the whole stack; tension is positive. A handbook's rule "
        "can warn, and only your own limit can fail. The sheet Finite elements has the checks and "
        "warnings of the solve."
    )


def _state(calc: Calculations, reached: bool) -> Term:
    stale = "The inputs have changed: the finite-element values are those of the OLD inputs. "
    short = "The finite-element solve stopped short of the load: see its sheet."
    return first(
        (calc.inputs.reread, not_converted(calc.inputs.units)),
        (NOT(calc.inputs.valid), "There are no results: mend the red cells of the sheet Input."),
        (NOT(calc.unchanged), stale + "Export the changed case for new ones."),
        otherwise="" if reached else short,
    )


def _caveat(calc: Calculations) -> Term:
    given = calc.given
    own_factors = AND(ISNUMBER(given["face_factor"]), ISNUMBER(given["edge_factor"]))
    temperature, linear = given["temperature"], ISNUMBER(given["modulus_coefficient"])
    warm = NOT(temperature.equals(ROOM))
    tabled = {at: ISNUMBER(given[key]) for at, key in RATIO_KEYS.items()}
    inside = OR(*(AND(has, temperature >= ROOM, temperature <= at) for at, has in tabled.items()))
    return first(
        (NOT(calc.inputs.valid), ""),
        (given["model"].equals("superelastic"), "The formula leaves out superelasticity."),
        (
            AND(warm, NOT(OR(linear, *tabled.values()))),
            "The modulus does not follow the temperature: its coefficient and ratios are n/a.",
        ),
        (
            AND(warm, NOT(OR(linear, inside))),
            "The temperature is outside the material's table: the modulus is extrapolated.",
        ),
        (
            AND(warm, NOT(ISNUMBER(given["thermal_expansion"]))),
            "The dimensions do not follow the temperature: the thermal expansion is n/a.",
        ),
        (
            AND(given["friction"].equals("yes"), NOT(own_factors)),
            "The formula's friction is assumed: it takes the handbook's wM and wR.",
        ),
        otherwise="",
    )


def _strength_caveat(calc: Calculations) -> Term:
    given, temperature = calc.given, calc.given["temperature"]
    hot = {at: ISNUMBER(given[key]) for at, key in YIELD_KEYS.items() if at > ROOM}
    return first(
        (OR(NOT(calc.inputs.valid), temperature <= ROOM), ""),
        (NOT(OR(*hot.values())), "The strengths are those at 20 °C: the yield ratios are n/a."),
        (
            OR(*(AND(has, temperature <= at) for at, has in hot.items())),
            "Every strength follows the yield ratios in the Database.",
        ),
        otherwise="The temperature is past the yield ratios: the strengths are extrapolated.",
    )


def write_live_curves(sheet: Sheet, calc: Calculations, fem: FemCurve) -> list[Chart]:
    """The formula's curve, and beside it the solved one, which shrinks to nothing when stale."""
    switch, disc = calc.inputs.shown_in, calc.disc
    stresses = [f"stress_{point}_MPa" for point in POINTS]
    keys = ["deflection_mm", "force_N", "unloading_force_N", *stresses]
    solved = {key: values for key, values in columns_of(fem).items() if key in keys}
    sheet.begin("Curves", [13] * (len(keys) + 1 + len(solved)))
    sheet.put(0, "Almen-Laszlo", "note")
    right = len(keys) + 1
    sheet.put(right, IF(calc.unchanged, FEM, f"{FEM}: old inputs, not shown"), "note")
    fem_name = "=" + sheet.area(*(sheet.row, right) * 2)
    sheet.head([*map(switch.label, keys), "x = s / t", *map(switch.label, solved)], range(99))
    top = sheet.row
    sheet.page.freeze_panes(top, 1)
    for step in range(_STEPS + 1):
        x = sheet.put(len(keys), calc.guarded(disc.x * step / _STEPS), "number")
        values = [calc.given["deflection"] * step / _STEPS, disc.force(x), disc.force(x, True)]
        values += [disc.stress(point, x) for point in POINTS]
        cells = [calc.guarded(switch.shown(*each)) for each in zip(keys, values, strict=True)]
        sheet.line(cells, [*map(number_style, keys)])
    for sheet.row, row in enumerate(zip(*solved.values(), strict=True), top):
        for column, (key, value) in enumerate(zip(solved, row, strict=True), right):
            sheet.put(column, switch.shown(key, IF(calc.unchanged, value, 0)), number_style(key))

    def series(name: str, key: str, marked: bool = False) -> Series:
        left, among, count = (
            (right, list(solved), len(fem.force)) if marked else (0, keys, _STEPS + 1)
        )
        x, y = (sheet.area(top, left + k, top + count - 1, left + k) for k in (0, among.index(key)))
        return Series(name, x, y, key, marked)

    forces = [
        series("formula, unloading", keys[2]),
        series("formula, loading", "force_N"),
        series(fem_name, "force_N", True),
    ]
    points = [series(point, key) for point, key in zip(POINTS, stresses, strict=True)]
    points += [series(f"{p}, {FEM}", key, True) for p, key in zip(POINTS, stresses, strict=True)]
    # An axis takes its title from a cell.
    sheet.row = top + _STEPS + 2
    sheet.line([switch.label(key) for key in ("deflection_mm", "force_N", "stress_MPa")], "note")
    travel, force, stress = ("=" + sheet.area(*(sheet.row - 1, k) * 2) for k in range(3))
    return [Chart(force, travel, forces), Chart(stress, travel, points)]
