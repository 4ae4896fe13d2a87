"""Units that stand outside the header: in the settings above it, or in a column of their own."""

import re
from collections.abc import Sequence
from dataclasses import replace

from springfem.inputs.tables.cells import (
    Cell,
    bare_unit,
    is_missing,
    is_number,
    is_surely_unit,
    is_unit,
)
from springfem.inputs.tables.column import Column
from springfem.inputs.tables.grids import Row
from springfem.inputs.tables.headings import Heading, either_unit
from springfem.inputs.tables.quantities import DEFLECTION, FORCE
from springfem.inputs.tables.rows import UNIT_WORD, filled

_NEXT_KEY = re.compile(r",(?=[^,:=]*[:=])")  # in `Load unit: N, Travel unit: mm`
_ANY_QUANTITY = re.compile(
    r"\W*(?:of )?(?:[xy]\W?(?:axis)?|measur\w*|data|display|length)?\W*", re.IGNORECASE
)


def units_in_settings(above: Sequence[Row]) -> list[str]:
    """The units of lines such as `UNIT = N,mm` and `Travel Unit: mm`, in their order."""
    units = []
    for row in above:
        for setting in _NEXT_KEY.split(",".join(filled(row)).replace(",=", "=")):
            key, *values = re.split(r"\s*[,;:=]+\s*", setting)
            if not values:  # set out with spaces
                key, _, value = key.rpartition(" ")
                values = [value]
            subject, found = UNIT_WORD.subn("", key)
            ours = FORCE.is_named(subject) or DEFLECTION.is_named(subject)
            if found and (ours or _ANY_QUANTITY.fullmatch(subject)):  # not `Size unit: in`
                words = (bare_unit(word) for value in values for word in value.split())
                units += [word for word in words if is_unit(word)]
    return units


def with_stated_units(headings: list[Heading], units: list[str], first: Row) -> list[Heading]:
    """Named columns take the stated unit of their kind; columns with no header, one each."""
    if not headings:
        fit = len(units) == len(filled(first)) and "" not in first.cells[: len(units)]
        return [Heading(unit=unit) for unit in units] if fit else []

    def completed(heading: Heading) -> Heading:
        for quantity in FORCE, DEFLECTION:
            if not heading.unit and quantity.is_named(heading.name):
                own = {quantity.factor(unit): unit for unit in units if quantity.factor(unit)}
                heading = heading._replace(unit=" or ".join(own.values()))
        return heading

    return list(map(completed, headings))


def with_unit_columns(columns: Sequence[Column]) -> list[Column]:
    """Each column of units is folded into the column of numbers on its left."""
    kept: list[Column] = []
    for column in columns:
        if not (kept and _holds_units(column, kept[-1])):
            kept.append(column)
            continue
        numbers = kept.pop()
        units = {str(cell) for cell in set(column.cells) if not is_missing(cell)}
        if len(units) == 1:
            kept.append(replace(numbers, unit=either_unit(numbers.unit, bare_unit(units.pop()))))
        else:  # a gauge that changes its range
            cells = tuple(map(_with_unit, numbers.cells, column.cells))
            kept.append(replace(numbers, cells=cells))
    return kept


def _holds_units(column: Column, left: Column) -> bool:
    """Under the heading "Unit"; or under none, if the numbers on its left lack a unit."""
    headed = bool(UNIT_WORD.search(column.name))
    if left.position != column.position - 1 or not (headed or not (column.name or left.unit)):
        return False
    cells = [str(cell) for cell in set(column.cells) if not is_missing(cell)]
    if not cells or any(map(is_number, cells)):
        return False
    return headed or all(is_surely_unit(cell) and cell != '"' for cell in cells)  # no ditto mark


def _with_unit(number: Cell, unit: Cell) -> Cell:
    if is_missing(number) or is_missing(unit):
        return number
    digits = f"{number:.16e}" if isinstance(number, float) else number
    return f"{digits} {bare_unit(str(unit))}"
