"""A table of designs: the rows under a header of known names, whose cells may be text."""

from collections.abc import Callable

from springfem.core.errors import InputError
from springfem.inputs.tables.blocks import RowBlock
from springfem.inputs.tables.cells import Cell, is_number, is_surely_unit, is_unit, split_heading
from springfem.inputs.tables.grids import Grid, Row
from springfem.inputs.tables.headings import Header
from springfem.inputs.tables.rows import is_units

_SEARCHED = 1000  # rows, for the header


def find_designs(source: str, grids: list[Grid], known: Callable[[str], bool]) -> RowBlock:
    """The table of the one sheet that has one."""
    blocks = [block for grid in grids if (block := _under_known_header(grid, known))]
    if not blocks:
        raise InputError(
            f"{source} has no header with a known name. Give each quantity a column, under its"
            " name."
        )
    blocks = [block for block in blocks if block.body] or blocks
    if len(blocks) > 1:
        listed = ", ".join(f'"{block.grid.sheet}"' for block in blocks)
        raise InputError(f"{source} has tables on the sheets {listed}. Choose one with --sheet.")
    return blocks[0]


def _under_known_header(grid: Grid, known: Callable[[str], bool]) -> RowBlock | None:
    """The table under the first row that has the most known names."""

    def score(row: Row) -> tuple[int, int]:
        if any(map(is_number, row.cells)):
            return 0, 0
        names = [_name(cell) for cell in row.cells if cell]
        return sum(map(known, names)), len(names)

    scores = [score(row) for row in grid.rows[:_SEARCHED]]
    if not scores or not max(scores)[0]:
        return None
    top, *body = grid.rows[scores.index(max(scores)) :]
    names = {i: name for i, cell in enumerate(top.cells) if known(name := _name(cell))}
    header = Header(top, body.pop(0) if body and _gives_units(body[0], names) else None)
    repeats = [row.cells for row in header if row]
    body = [row for row in body if row.cells not in repeats]
    for row in body:
        if _gives_units(row, names) or _gives_names(row, names):
            raise InputError(
                f"{grid.source}, line {row.line} has other headings or units than the table that"
                f" starts in line {top.line}. Keep one header, and convert the rows under it."
            )
    return RowBlock(grid, header, header.headings(), body)


def _name(heading: Cell) -> str:
    return split_heading(str(heading))[0]


def _gives_units(row: Row, names: dict[int, str]) -> bool:
    """A unit must stand under a known name: `min, 1` is a row of data, and not minutes."""
    texts = (str(cell).removeprefix("in ") for i, cell in enumerate(row.cells) if i in names)
    return is_units(row) and any(is_surely_unit(text) or is_unit(text) for text in texts)


def _gives_names(row: Row, names: dict[int, str]) -> bool:
    if any(map(is_number, row.cells)):
        return False
    found = {i: _name(cell).lower() for i, cell in enumerate(row.cells)}
    return all(found.get(i) == name.lower() for i, name in names.items())
