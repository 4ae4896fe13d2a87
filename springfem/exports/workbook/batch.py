"""The Batch sheet: a design in each row, with its own working in the columns to the right."""

from springfem.exports.workbook.database import RATIO_KEYS, Lookup, bare
from springfem.exports.workbook.equations import POINTS, Equations
from springfem.exports.workbook.fields import FIELDS, range_problems, rule_problems, validation
from springfem.exports.workbook.inputs import InputCells, not_converted
from springfem.exports.workbook.sheet import Sheet, number_style
from springfem.exports.workbook.switch import Unit
from springfem.exports.workbook.terms import AND, IF, IFERROR, ISNUMBER, Content, Term, first, term

ROWS = 50
INPUTS = (
    *("outer_diameter", "inner_diameter", "thickness", "reduced_thickness", "free_height"),
    *("material", "parallel", "series", "friction", "face_factor", "edge_factor"),
    *("deflection", "temperature"),
)
OUTPUTS = (
    *("force_N", "unloading_force_N", "rate_N_per_mm", "energy_J", "free_length_mm"),
    *(f"stress_{point}_MPa" for point in POINTS),
)
_MATERIAL = (
    *("youngs_modulus_MPa", "poisson_ratio", "modulus_coefficient_per_K"),
    *("thermal_expansion_per_K", *RATIO_KEYS.values()),
)
_DEFAULTS = {"parallel": 1, "series": 1, "temperature": 20}
_STATUS = len(INPUTS) + 1
_WORKING = _STATUS + len(OUTPUTS) + 2


def write_batch(
    sheet: Sheet, inputs: InputCells, materials: Lookup, values: dict[str, Content]
) -> None:
    """The first row is the case."""
    units = inputs.units
    widths = [16, *(16 if name == "material" else 11 for name in INPUTS), 34, *[11] * len(OUTPUTS)]
    sheet.begin("Batch", widths)
    sheet.say(
        "Type or paste a design in each row; copy a whole row for more. Units and support are as "
        "on the sheet Input. Left empty, a count is 1, the temperature 20 °C and friction no.",
        columns=_STATUS,
    )
    sheet.say(
        IF(inputs.typed_in.cell.equals(units), "", not_converted(units)), "alert", columns=_STATUS
    )
    heads = [inputs.typed_in.label(FIELDS[name].key) for name in INPUTS]
    heads += ["status", *map(inputs.shown_in.label, OUTPUTS)]
    sheet.head(["name", *heads], [k for k in range(_WORKING) if k != _STATUS])
    top = sheet.row
    case = {name: Unit.of(FIELDS[name].key).within(units, values[name]) for name in INPUTS}
    for sheet.row in range(top, top + ROWS):
        sheet.put(0, "the case" if sheet.row == top else None, "input text")
        working = _Row(sheet, inputs, materials, case if sheet.row == top else {}).working
    sheet.row = top - 1
    for column, key in enumerate(working, _WORKING):
        sheet.put(column, key.replace("_", " "), "note wrap right")
    sheet.row = top + ROWS
    sheet.colour_status(top, _STATUS)
    for column, name in enumerate(INPUTS, 1):
        sheet.page.data_validation(top, column, sheet.row - 1, column, validation(FIELDS[name]))
    sheet.page.set_column(_WORKING, _WORKING + len(working), 12, None, {"hidden": True, "level": 1})
    sheet.page.freeze_panes(top, 1)
    sheet.book.define_name("batch", "=" + sheet.area(top, 0, sheet.row - 1, _WORKING - 2))


class _Row:
    def __init__(
        self, sheet: Sheet, inputs: InputCells, materials: Lookup, values: dict[str, Content]
    ) -> None:
        self.sheet = sheet
        self.working: list[str] = []
        typed = {
            name: sheet.put(column, values.get(name), "input right")
            for column, name in enumerate(INPUTS, 1)
        }
        given = {
            name: self._cell(FIELDS[name].key, _read(name, typed[name], inputs)) for name in INPUTS
        }
        given |= {
            bare(key): self._cell(key, materials.value(typed["material"], key)) for key in _MATERIAL
        }
        given["support"] = inputs.given["support"]
        self._ok = self._status(typed, given).equals("ok")
        figures = Equations(given, self._define).at_load()
        for column, key in enumerate(OUTPUTS, _STATUS + 1):
            shown = IF(self._ok, inputs.shown_in.shown(key, figures[key]), "")
            sheet.put(column, shown, number_style(key))

    def _cell(self, key: str, value: Term) -> Term:
        self.working.append(key)
        return self.sheet.put(_WORKING + len(self.working) - 1, value)

    def _define(self, key: str, value: Term, _: str) -> Term:
        return self._cell(key, IF(self._ok, value, ""))

    def _status(self, typed: dict[str, Term], given: dict[str, Term]) -> Term:
        """The first problem. Ranges come first, since the rules need numbers."""
        ranges = {
            name: range_problems(
                FIELDS[name], given[name], (given if name == "friction" else typed)[name]
            )
            for name in INPUTS
            if name != "material"
        }
        problems = [
            (test, f"{name.replace('_', ' ')}: {message.lower()}")
            for each in (ranges, rule_problems(given))
            for name, found in each.items()
            for test, message in found
        ]
        empty = AND(*(cell.equals("") for cell in typed.values()))
        status = IFERROR(first(*problems, otherwise="ok"), "check the row")
        return self.sheet.put(_STATUS, IF(empty, "", status), "unit")


def _read(name: str, typed: Term, inputs: InputCells) -> Term:
    if name in ("material", "friction"):
        return IF(typed.equals(""), "no" if name == "friction" else "", typed)
    instead = IF(typed.equals(""), _DEFAULTS[name], "") if name in _DEFAULTS else term("")
    return IF(ISNUMBER(typed), inputs.typed_in.read(FIELDS[name].key, typed), instead)
