"""The header above a run of numbers, and the name and unit that it gives each column."""

from itertools import pairwise, zip_longest
from typing import NamedTuple

from springfem.core.units import convert
from springfem.inputs.tables.cells import (
    bare_unit,
    is_number,
    is_surely_unit,
    is_text,
    split_heading,
    written,
)
from springfem.inputs.tables.grids import Row
from springfem.inputs.tables.quantities import DEFLECTION, FORCE
from springfem.inputs.tables.rows import UNIT_WORD, filled, is_label, is_names, is_setting, is_units


class Heading(NamedTuple):
    """`text` is as written, with any unit from the row below."""

    text: str = ""
    name: str = ""
    unit: str = ""


class Header(NamedTuple):
    """The rows that head a table. `titles` names its specimens, above the names or below."""

    names: Row | None = None
    units: Row | None = None
    titles: Row | None = None

    def headings(self) -> list[Heading]:
        names, units = (row.cells if row else [] for row in (self.names, self.units))
        pairs = zip_longest(names, units, fillvalue="")
        return [_heading(written(name), bare_unit(written(unit))) for name, unit in pairs]


def find_header(above: list[Row], first: Row) -> Header:
    """The header among the rows `above` the `first` row of numbers."""
    rows = [
        row
        for before, row, after in zip([None, *above], above, [*above[1:], first], strict=False)
        if _may_head(row, before, after, first)
    ]
    titles = rows.pop() if _ends_in_titles(rows) else None
    if not rows:
        return Header()
    names, units = rows[-1], None
    if len(rows) > 1 and is_units(names):
        names, units = rows[-2:]
    elif len(rows) > 1 and _are_units_above_names(rows[-2], names):
        units = rows[-2]
    if not titles:  # a lone title is no row of names, so it is not among `rows`
        top, below = above.index(names), above[above.index(rows[-1]) + 1 :]
        beside = [row for row in below if not any(map(is_number, row.cells))]
        beside += [row for row in above[max(top - 1, 0) : top] if row is not units]
        titles = next(filter(_is_titles, beside), None)
    return Header(names, units, titles)


def is_names_with_numbers(row: Row, after: Row | None) -> bool:
    """Whether it is a row of names, though a specimen's number or a gauge's is among them."""
    names = [split_heading(str(cell)) for cell in row.cells if is_text(cell)]
    names = [(name, unit) for name, unit in names if not is_surely_unit(name)]
    if after and is_units(after) and not UNIT_WORD.search(filled(after)[0]):
        return len(names) > 1 or (bool(names) and len(filled(row)) == len(filled(after)))
    return all(any(quantity.fits(*one) for one in names) for quantity in (FORCE, DEFLECTION))


def either_unit(unit: str, other: str) -> str:
    """One unit for a column that is given two. If they differ, neither is believed."""
    for kind in ("length", "force", "stress") if unit else ():
        try:
            same = convert(1.0, unit, kind) == convert(1.0, other, kind)
        except ValueError:
            continue
        return other if same else f"{unit} or {other}"
    return other


def _heading(text: str, below: str) -> Heading:
    name, unit = split_heading(text)
    if below and unit.lower() != below.lower():
        return Heading(f"{text} [{below}]".strip(), name, either_unit(unit, below))
    return Heading(text, name, unit)


def _may_head(row: Row, before: Row | None, after: Row, first: Row) -> bool:
    cells = filled(row)
    if is_units(row) and UNIT_WORD.search(cells[0]):
        # `Unit,N,mm` stands under names and over its columns; else it is a setting.
        in_line = "=" not in cells[0] and 2 < len(cells) <= len(filled(first))
        return in_line and before is not None and is_names(before)
    if is_setting(row):
        return False
    return is_names(row) or is_units(row) or is_names_with_numbers(row, after)


def _is_titles(row: Row) -> bool:
    return not is_setting(row) and (is_text(filled(row)[0]) or _is_spread(row))


def _is_spread(row: Row) -> bool:
    """Whether its cells stand apart, each over a group of columns."""
    places = [place for place, cell in enumerate(row.cells) if cell != ""]
    return len(places) > 1 and all(right - left > 1 for left, right in pairwise(places))


def _ends_in_titles(rows: list[Row]) -> bool:
    """Mecmesin writes the names of its samples between the units and the numbers."""
    if len(rows) < 2 or is_units(rows[-1]):
        return False
    cells = filled(rows[-1])
    plain = not any(is_number(cell) or FORCE.fits(*split_heading(cell)) for cell in cells)
    return plain and (all(map(is_label, cells)) or (is_units(rows[-2]) and _is_spread(rows[-1])))


def _are_units_above_names(units: Row, names: Row) -> bool:
    return (
        is_units(units)
        and len(filled(units)) > 1
        and not UNIT_WORD.search(filled(units)[0])
        and not any(split_heading(cell)[1] for cell in filled(names))
    )
