"""`read_table`: from a file to named columns."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from springfem.core.errors import InputError
from springfem.core.files import MEGABYTE, Text, read_bytes, to_text
from springfem.inputs.tables.blocks import RowBlock
from springfem.inputs.tables.column import Column, decimal_marks
from springfem.inputs.tables.designs import find_designs
from springfem.inputs.tables.footers import check_width, data_rows
from springfem.inputs.tables.grids import Grid, Row, text_grid
from springfem.inputs.tables.headings import Heading
from springfem.inputs.tables.quantities import DEFLECTION, FORCE
from springfem.inputs.tables.side_by_side import own_rows
from springfem.inputs.tables.specimens import chosen_specimen, find_specimens
from springfem.inputs.tables.stated_units import with_unit_columns
from springfem.inputs.tables.workbooks import is_workbook, sheet_grids

MOST_BYTES = 50 * MEGABYTE
_MARKS = ("point", "comma")
_HEADING_WORDS = re.compile(f"{DEFLECTION.words}|{FORCE.words}", re.IGNORECASE)


@dataclass(frozen=True)
class DataTable:
    """The columns that were read, and where in the file they stand."""

    source: str
    columns: tuple[Column, ...]
    lines: tuple[int, ...]  # of each row
    notes: tuple[str, ...]  # rows that were left out, which the user should look at
    passed_over: tuple[str, ...] = ()  # tables of settings or results that were left out
    starts: tuple[int, ...] = ()  # the first line of each block that was joined
    sheet: str | None = None  # of a workbook with several
    encoding: str | None = None  # of a text file
    encoding_is_guess: bool = False
    specimen: int = 1
    specimens: int = 1
    title: str = ""  # what the file calls the specimen


def read_table(
    path: Path,
    known: Callable[[str], bool] | None = None,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    specimen: int | None = None,
    whole_rows: bool = False,
) -> DataTable:
    """The table in a CSV, TSV or XLSX file.

    With `known`, the header is the row with the most names that it accepts, and cells may be text.
    Without, the file is a test record. `sheet` (a name or a number from 1), `decimal` ("point" or
    "comma"), `encoding` and `specimen` (from 1) settle what the file leaves open: messages call
    them by their flags. `whole_rows` keeps specimens that stand side by side in one table.
    """
    if decimal not in (None, *_MARKS):
        raise InputError(f'--decimal is "{decimal}". Choose from: {", ".join(_MARKS)}.')
    source = str(path)
    grids, text = _grids(source, read_bytes(path, MOST_BYTES), sheet, encoding)
    notes: list[str] = []
    passed_over: list[str] = []
    if known:
        blocks = [find_designs(source, grids, known)]
    elif not (blocks := find_specimens(grids, whole_rows, passed_over, notes)):
        raise InputError(
            f"{source} has no rows with two or more numbers. Give each quantity a column, under"
            " its name."
        )
    block = chosen_specimen(source, blocks, specimen)
    body = data_rows(block, own_rows(block), known is not None, notes)
    if not body:
        raise InputError(f"{block.grid.source} has a header but no rows under it. Add some.")
    kept = {row.line for row in body}
    check_width(block, [row for row in block.body if row.line in kept])
    columns = _columns(block, body, decimal)
    guessed = bool(text and text.is_guess)
    if known and text and guessed:
        notes.append(f"{source} is not UTF-8, so its encoding is a guess: {text.encoding}.")
    return DataTable(
        block.grid.source,
        tuple(columns if known else with_unit_columns(columns)),
        columns[0].lines,
        tuple(notes),
        passed_over=tuple(passed_over),
        starts=tuple(block.starts),
        sheet=block.grid.sheet or None,
        encoding=text.encoding if text else None,
        encoding_is_guess=guessed,
        specimen=blocks.index(block) + 1,
        specimens=len(blocks),
        title=block.title,
    )


def _grids(
    source: str, data: bytes, sheet: str | int | None, encoding: str | None
) -> tuple[list[Grid], Text | None]:
    if is_workbook(data):
        if encoding is not None:
            raise InputError(f"{source} is a workbook, not text. Leave out --encoding.")
        return sheet_grids(source, data, None if sheet is None else str(sheet)), None
    if sheet is not None:
        raise InputError(f"{source} is not a workbook, so it has no sheets. Leave out --sheet.")
    text = to_text(data, encoding, _HEADING_WORDS, source)
    return [text_grid(source, text.content)], text


def _columns(block: RowBlock, body: list[Row], decimal: str | None) -> list[Column]:
    width = max(len(block.headings), *(len(row.cells) for row in body))
    headings = block.headings + [Heading()] * (width - len(block.headings))
    cells = {
        place: tuple(row.cells[place] if place < len(row.cells) else "" for row in body)
        for place in sorted(block.places or range(width))
    }
    lines = tuple(row.line for row in body)
    marks = decimal_marks(list(cells.values()), block.grid.separator, decimal)
    return [
        Column(place + 1, *headings[place], column, lines, block.grid.source, marks)
        for place, column in cells.items()
        if headings[place].text or any(cell != "" for cell in column)
    ]
