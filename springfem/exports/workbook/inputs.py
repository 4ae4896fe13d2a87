"""The Input sheet of the disc calculator."""

from dataclasses import dataclass

from springfem.core.amounts import System
from springfem.exports.workbook.database import SIZE_KEYS, Lookup, bare
from springfem.exports.workbook.fields import (
    FIELDS,
    GROUPS,
    range_problems,
    rule_problems,
    validation,
)
from springfem.exports.workbook.sheet import Sheet
from springfem.exports.workbook.switch import Switch, Unit
from springfem.exports.workbook.terms import (
    AND,
    IF,
    IFERROR,
    ISNUMBER,
    NOT,
    OR,
    Content,
    Term,
    first,
    term,
)

_WIDTHS = (24, 16, 8, 13, 8, 13, 8, 30, 56)
_TYPED, _USED, _STATUS = 1, 3, 7  # columns


@dataclass(frozen=True)
class InputCells:
    given: dict[str, Term]  # in use, in mm, N and MPa, by the case file's keys
    typed: dict[str, Term]
    valid: Term
    reread: Term  # whether a number is read in other units than it was written in
    units: System  # as written
    shown_in: Switch
    typed_in: Switch


def write_inputs(
    sheet: Sheet,
    name: str,
    values: dict[str, Content],
    units: System,
    materials: Lookup,
    sizes: Lookup,
) -> InputCells:
    sheet.begin("Disc spring calculator", _WIDTHS, printed=_STATUS + 1)  # not the hints
    sheet.say("Type in the yellow cells. Results and Charts follow at once; there are no macros.")
    sheet.put(0, "name")
    sheet.page.merge_range(sheet.row, 1, sheet.row, 6, "", sheet.book.style("input text"))
    sheet.put(1, name, "input text", "case_name")
    sheet.row += 1
    shown_in = _switch(
        sheet, "units of the results", "result_units", units, "Converts what is shown."
    )
    hint = "How yellow numbers are read, in Batch too. Converts nothing: retype them."
    typed_in = _switch(sheet, "units of the inputs", "input_units", units, hint)
    alert, sheet.row = sheet.row, sheet.row + 1
    rows, typed = _write_typed(sheet, values, units, typed_in)
    rows |= _write_looked_up(sheet, materials)
    given = {}
    for key, sheet.row in rows.items():
        used = _in_use(key, typed, typed_in, materials, sizes)
        given[bare(key)] = _write_used(sheet, key, used)
    valid = _write_statuses(sheet, rows, given, typed, (shown_in, typed_in))
    sheet.page.print_area(0, 0, sheet.row, _STATUS)
    sheet.row = alert
    reread = _reread(typed, typed_in, units)
    invalid = IF(valid, "", "There are no results: mend the red inputs.")
    sheet.say(IF(reread, not_converted(units), invalid), "alert")
    return InputCells(given, typed, valid, reread, units, shown_in, typed_in)


def _switch(sheet: Sheet, words: str, name: str, units: System, hint: str) -> Switch:
    sheet.put(0, words)
    cell = sheet.put(_TYPED, units, "input right", name)
    sheet.put(2, hint, "note unit")
    at = (sheet.row, _TYPED) * 2
    sheet.page.data_validation(*at, {"validate": "list", "source": ["mm", "inch"]})
    sheet.row += 1
    return Switch(cell)


def _write_typed(
    sheet: Sheet, values: dict[str, Content], units: System, typed_in: Switch
) -> tuple[dict[str, int], dict[str, Term]]:
    """Returns each key's row, and each name's cell."""
    rows, typed = {}, {}
    for title, fields in GROUPS.items():
        sheet.head([title, "input", "", "in use", "", "which is", "", "status", ""], (1, 3, 5))
        for field in fields:
            unit, rows[field.key] = Unit.of(field.key), sheet.row
            sheet.put(0, unit.words)
            value = unit.within(units, values[field.name])
            typed[field.name] = sheet.put(_TYPED, value, "input right", f"in_{field.name}")
            sheet.put(_TYPED + 1, typed_in.unit(field.key), "unit")
            sheet.put(_STATUS + 1, field.hint, "note unit")
            sheet.page.data_validation(*(sheet.row, _TYPED) * 2, validation(field))
            sheet.row += 1
            if field.key in SIZE_KEYS:
                sheet.colour(sheet.row - 1, (_TYPED, _TYPED), '=in_size<>""', "unused")
    return rows, typed


def _write_looked_up(sheet: Sheet, materials: Lookup) -> dict[str, int]:
    sheet.head(["from the Database", "", "", "in use", "", "which is", ""], (3, 5))
    rows = {}
    for key in (key for key in materials.keys if bare(key) not in FIELDS):
        rows[key] = sheet.row
        sheet.line([Unit.of(key).words])
    return rows


def _in_use(
    key: str, typed: dict[str, Term], typed_in: Switch, materials: Lookup, sizes: Lookup
) -> Term:
    name, instead = bare(key), term("")
    if key in materials.keys:
        instead = materials.value(typed["material"], key)
    if name not in typed:
        return instead
    if FIELDS[name].is_word:
        return IF(typed[name].equals(""), "", typed[name])
    own = IF(ISNUMBER(typed[name]), typed_in.read(key, typed[name]), instead)
    if key in SIZE_KEYS:
        return IF(typed["size"].equals(""), own, sizes.value(typed["size"], key))
    return own


def _write_used(sheet: Sheet, key: str, used: Term) -> Term:
    unit = Unit.of(key)
    cell = sheet.put(_USED, used, "right", f"use_{bare(key)}")
    sheet.put(_USED + 1, unit.metric, "unit")
    if unit.inch != unit.metric:
        sheet.put(_USED + 2, IF(ISNUMBER(cell), unit.to_inch(cell), ""), "number")
        sheet.put(_USED + 3, unit.inch, "unit")
    return cell


def _write_statuses(
    sheet: Sheet,
    rows: dict[str, int],
    given: dict[str, Term],
    typed: dict[str, Term],
    switches: tuple[Switch, Switch],
) -> Term:
    """Returns whether all is well."""
    rules, cells = rule_problems(given), []
    size_known = OR(typed["size"].equals(""), ISNUMBER(given["outer_diameter"]))
    rules["size"] = [(NOT(size_known), "Not in the Database")]
    for name, field in FIELDS.items():
        sheet.row, problems = rows[field.key], rules.get(name, [])
        if name not in ("size", "material"):
            problems = range_problems(field, given[name], typed[name]) + problems
        status = IFERROR(first(*problems, otherwise="ok"), "See the others")
        cells.append(sheet.put(_STATUS, status, "unit"))
        sheet.row += 1
    sheet.colour_status(min(rows.values()), _STATUS)
    sheet.row = max(rows.values()) + 1
    chosen = (OR(each.cell.equals("mm"), each.cell.equals("inch")) for each in switches)
    sheet.put(0, "all inputs are valid")
    return sheet.put(_USED, AND(*chosen, *(c.equals("ok") for c in cells)), "right", "inputs_valid")


def _reread(typed: dict[str, Term], typed_in: Switch, units: System) -> Term:
    """Whether any number that was written in the other units still stands."""
    same = [
        typed[name].equals(typed[name].value)
        for name, field in FIELDS.items()
        if Unit.of(field.key).factor != 1 and typed[name].value
    ]
    return AND(NOT(typed_in.cell.equals(units)), OR(*same))


def not_converted(units: System) -> str:
    other = "inches, °F, ksi and lb" if units == "mm" else "mm, °C, MPa and kg"
    return f"Typed numbers were NOT converted: they are now read as {other}. Check every one."
