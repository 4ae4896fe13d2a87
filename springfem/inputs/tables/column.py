"""A named column, whose numbers are read with the file's own decimal mark."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from springfem.core.errors import InputError
from springfem.inputs.tables.cells import Cell, Number, is_missing, is_uncalculated, number

_SAMPLE = 2000  # cells of each column from which the file's decimal mark is judged


class DecimalMarks(NamedTuple):
    """Marks are "point" and "comma". `assumed` reads a column that shows none itself."""

    shown: frozenset[str]
    assumed: str | None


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
    file_marks: DecimalMarks = field(repr=False)

    def __str__(self) -> str:
        return f"column {self.position}" + (f' ("{self.heading}")' if self.heading else "")

    def values(self) -> list[float | str | None]:
        """The cells as a case file would hold them: 2.25, "0.896 in" or "inconel"; None if empty.

        A number takes the column's unit unless it has its own.
        """
        self._require_calculated()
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
        self._require_calculated()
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
        units = list(dict.fromkeys(found.unit or self.unit for found in self._numbers if found))
        return units or ([self.unit] if any(map(is_uncalculated, self.cells)) else [])

    @cached_property
    def _numbers(self) -> list[Number | None]:
        return [number(cell) for cell in self.cells]

    @cached_property
    def _shown(self) -> frozenset[str]:
        return _marks_shown(self._numbers)

    @cached_property
    def _mark(self) -> str | None:
        return next(iter(self._shown)) if len(self._shown) == 1 else self.file_marks.assumed

    def _value(self, row: int, found: Number) -> float:
        point, comma, _, grouped_by = found
        if grouped_by and grouped_by in (self._shown or self.file_marks.shown):
            raise InputError(
                f"{self._at(row)} has its digits grouped by the {grouped_by}, which is the decimal"
                " mark of the other numbers. A spreadsheet may have rewritten it: mend the cell,"
                " or export the file again."
            )
        if point is None or comma is None or point == comma:
            return point if point is not None else comma or 0.0
        if self._mark is None:
            raise InputError(
                f"{self._at(row)} could mean {point:g} or {comma:g}. Write the column without"
                " separators for thousands, or give --decimal point or --decimal comma."
            )
        return point if self._mark == "point" else comma

    def _require_calculated(self) -> None:
        if cell := next(filter(is_uncalculated, self.cells), None):
            raise InputError(
                f"{self.source}, {self}: {str(cell).lstrip('#')}. Open the workbook in a"
                " spreadsheet program, recalculate it and save it."
            )

    def _at(self, row: int) -> str:
        return f'{self.source}, line {self.lines[row]}, {self}: "{str(self.cells[row])[:40]}"'


def decimal_marks(
    columns: Sequence[Sequence[Cell]], separator: str, given: str | None
) -> DecimalMarks:
    """What the table as a whole says of its decimal mark, unless the user has `given` it."""
    if given:
        return DecimalMarks(frozenset([given]), given)
    texts = [[cell for cell in column[:_SAMPLE] if isinstance(cell, str)] for column in columns]
    numbers = [number(cell) for column in texts for cell in column]
    shown = _marks_shown(numbers)
    grouping = {one.grouped_by for one in numbers if one and one.grouped_by}
    if implied := shown or {"point" if mark == "comma" else "comma" for mark in grouping}:
        return DecimalMarks(shown, next(iter(implied)) if len(implied) == 1 else None)
    # Every number with a mark is like 1.234 or 1,234. The first is a plain decimal, unless
    # semicolons or whole hundreds beside it hint that the point may stand for thousands.
    for column in texts:
        digits = [text.lstrip("-") for text in column]
        hundreds = any(len(text) == 3 and text.isdigit() for text in digits)
        if any(number(t) and ("," in t or (hundreds and "." in t)) for t in digits):
            return DecimalMarks(shown, None)
    return DecimalMarks(shown, None if separator == ";" else "point")


def _marks_shown(numbers: Iterable[Number | None]) -> frozenset[str]:
    """The decimal marks of those numbers that have one and can be read in one way only."""
    marked = (one for one in numbers if one and not one.grouped_by)
    sure = (one for one in marked if one.with_point is None or one.with_comma is None)
    return frozenset("comma" if one.with_point is None else "point" for one in sure)
