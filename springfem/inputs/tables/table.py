"""A table as named columns, whose numbers are read with the file's own decimal mark."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from springfem.core.errors import InputError
from springfem.core.files import MEGABYTE, read_bytes
from springfem.core.units import convert
from springfem.inputs.tables.cells import Cell, Number, bare_unit, is_missing, number, split_heading
from springfem.inputs.tables.grids import Grid, Row, text_grid
from springfem.inputs.tables.layout import Layout, around_numbers, under_known_header
from springfem.inputs.tables.workbooks import is_workbook, sheet_grids

MOST_BYTES = 50 * MEGABYTE
_MARKS = ("point", "comma")
_SAMPLE = 2000  # cells of each column from which the file's decimal mark is judged


@dataclass(frozen=True)
class Column:
    """One column. `heading` is as written; `name` and `unit` are its two parts."""

    position: int  # from 1, as a spreadsheet counts
    heading: str
    name: str
    unit: str
    cells: tuple[Cell, ...]  # as written, but trimmed
    lines: tuple[int, ...] = field(repr=False)
    source: str = field(repr=False)
    file_mark: str | None = field(repr=False)  # the decimal mark, where this column shows none

    def __str__(self) -> str:
        return f"column {self.position}" + (f' ("{self.heading}")' if self.heading else "")

    def values(self) -> list[float | str | None]:
        """The cells as a case file would hold them: 2.25, "0.896 in" or "inconel"; None if empty.

        A number takes the column's unit unless it has its own.
        """
        values: list[float | str | None] = []
        for row, (cell, found) in enumerate(zip(self.cells, self._numbers, strict=True)):
            if found is None:
                values.append(None if is_missing(cell) else cell)
            else:
                value, unit = self._value(row, found), found.unit or self.unit
                values.append(f"{value!r} {unit}" if unit else value)
        return values

    def numbers(self, factor: Callable[[str], float]) -> list[float]:
        """The cells as numbers, each times the `factor` of its unit; NaN where empty."""
        factors = {unit: factor(unit) for unit in self.units}
        numbers = []
        for row, (cell, found) in enumerate(zip(self.cells, self._numbers, strict=True)):
            value = (
                self._value(row, found) * factors[found.unit or self.unit] if found else math.nan
            )
            if not math.isfinite(value) and not is_missing(cell):
                raise InputError(f"{self._at(row)} is not a number. Mend it, or empty the cell.")
            numbers.append(value)
        return numbers

    @cached_property
    def units(self) -> list[str]:
        """The units that its numbers are in, with "" for those that have none."""
        return list(dict.fromkeys(found.unit or self.unit for found in self._numbers if found))

    @cached_property
    def _numbers(self) -> list[Number | None]:
        return [number(cell) for cell in self.cells]

    @cached_property
    def _mark(self) -> str | None:
        shown = _marks_shown(self._numbers)
        return shown.pop() if len(shown) == 1 else self.file_mark

    def _value(self, row: int, found: Number) -> float:
        point, comma, _ = found
        if point is None or comma is None or point == comma:
            return point if point is not None else comma or 0.0
        if self._mark is None:
            raise InputError(
                f"{self._at(row)} could mean {point:g} or {comma:g}. Write the column without"
                " separators for thousands, or give --decimal point or --decimal comma."
            )
        return point if self._mark == "point" else comma

    def _at(self, row: int) -> str:
        return f'{self.source}, line {self.lines[row]}, {self}: "{str(self.cells[row])[:40]}"'


@dataclass(frozen=True)
class Table:
    """`lines` holds each row's line in the file; `notes` tell the user what was left out."""

    source: str
    columns: tuple[Column, ...]
    lines: tuple[int, ...]
    notes: tuple[str, ...]


def read_table(
    path: Path,
    known: Callable[[str], bool] | None = None,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
) -> Table:
    """The table in a CSV, TSV or XLSX file.

    With `known`, the header is the row with the most names that it accepts, and cells may be text.
    Without, the table is the longest run of numbers. `sheet` (a name or a number from 1) and
    `decimal` ("point" or "comma") settle what the file leaves open: messages call them --sheet
    and --decimal.
    """
    if decimal not in (None, *_MARKS):
        raise InputError(f'--decimal is "{decimal}". Choose from: {", ".join(_MARKS)}.')
    data, source = read_bytes(path, MOST_BYTES), str(path)
    if is_workbook(data):
        grids = sheet_grids(source, data, None if sheet is None else str(sheet))
    elif sheet is not None:
        raise InputError(f"{source} is not a workbook, so it has no sheets. Leave out --sheet.")
    else:
        grids = {"": text_grid(source, data)}
    layouts = {
        name: layout
        for name, grid in grids.items()
        if (layout := under_known_header(grid, known) if known else around_numbers(grid))
    }
    if not layouts:
        lack = "no header with a known name" if known else "no rows with two or more numbers"
        raise InputError(f"{source} has {lack}. Give each quantity a column, under its name.")
    name = _only_sheet(source, layouts, least_rows=1 if known else 3)
    if not layouts[name].body:
        raise InputError(f"{grids[name].source} has a header but no rows under it. Add some.")
    return _table(grids[name], layouts[name], decimal)


def _only_sheet(source: str, layouts: dict[str, Layout], least_rows: int) -> str:
    names = [name for name, one in layouts.items() if len(one.body) >= least_rows] or list(layouts)
    if len(names) > 1:
        listed = ", ".join(f'"{name}"' for name in names)
        raise InputError(f"{source} has tables on the sheets {listed}. Choose one with --sheet.")
    return names[0]


def _table(grid: Grid, layout: Layout, decimal: str | None) -> Table:
    def cell(row: Row | None, index: int) -> Cell:
        return row.cells[index] if row and index < len(row.cells) else ""

    width = max(len(row.cells) for row in [*layout.body, layout.header] if row)
    cells = [tuple(cell(row, index) for row in layout.body) for index in range(width)]
    lines = tuple(row.line for row in layout.body)
    mark = decimal or _file_mark(cells, grid.separator)
    columns = []
    for index, column in enumerate(cells):
        heading, below = str(cell(layout.header, index)), bare_unit(str(cell(layout.units, index)))
        name, unit = split_heading(heading)
        if below and unit.lower() != below.lower():
            unit = f"{unit} or {below}" if _clash(unit, below) else below
            heading = f"{heading} [{below}]".strip()
        if heading or any(one != "" for one in column):
            columns.append(Column(index + 1, heading, name, unit, column, lines, grid.source, mark))
    return Table(grid.source, tuple(columns), lines, tuple(layout.notes))


def _clash(unit: str, other: str) -> bool:
    """Whether the header and the row of units give different units of one kind."""
    for kind in ("length", "force", "stress") if unit else ():
        try:
            return convert(1.0, unit, kind) != convert(1.0, other, kind)
        except ValueError:
            continue
    return False


def _marks_shown(numbers: list[Number | None]) -> set[str]:
    """The decimal marks of those numbers that can be read in one way only."""
    sure = (one for one in numbers if one and (one.with_point is None or one.with_comma is None))
    return {"comma" if one.with_point is None else "point" for one in sure}


def _file_mark(columns: list[tuple[Cell, ...]], separator: str) -> str | None:
    cells = [cell for column in columns for cell in column[:_SAMPLE] if isinstance(cell, str)]
    shown = _marks_shown([number(cell) for cell in cells])
    if shown:
        return shown.pop() if len(shown) == 1 else None
    # Every number with a mark is like 1.234 or 1,234. The first is a plain decimal, unless
    # semicolons or whole hundreds beside it hint that the point may stand for thousands.
    for column in columns:
        texts = [cell.lstrip("-") for cell in column[:_SAMPLE] if isinstance(cell, str)]
        hundreds = any(len(text) == 3 and text.isdigit() for text in texts)
        if any(number(t) and ("," in t or (hundreds and "." in t)) for t in texts):
            return None
    return None if separator == ";" else "point"
