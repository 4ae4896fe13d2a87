"""Which columns, units and rows of a file a measured curve was taken from."""

from dataclasses import dataclass

import numpy as np

from springfem.comparison.columns import Reading
from springfem.inputs.tables import DataTable

_MOST_LISTED = 4  # blocks of lines, in a sentence


@dataclass(frozen=True)
class ColumnTaken:
    """`column` counts from 1, as a spreadsheet does; `unit` is that of the file's numbers."""

    column: int
    heading: str
    unit: str


@dataclass(frozen=True)
class Origin:
    """Where in its file a curve stands. `lines` has the first and last line of each block."""

    deflection: ColumnTaken
    force: ColumnTaken
    unloading_force: ColumnTaken | None
    lines: list[list[int]]
    rows: int
    specimen: int
    specimens: int
    sheet: str | None
    encoding: str | None
    encoding_is_guess: bool


def origin_of(table: DataTable, travel: Reading, loads: list[Reading], lines: np.ndarray) -> Origin:
    """`lines` are those that gave a point, in order."""
    deflection, force, *unloading = (
        ColumnTaken(one.column.position, one.column.heading, one.unit) for one in (travel, *loads)
    )
    blocks = np.split(lines, np.searchsorted(lines, table.starts[1:]))
    return Origin(
        deflection,
        force,
        unloading[0] if unloading else None,
        [[int(block[0]), int(block[-1])] for block in blocks if block.size],
        len(lines),
        table.specimen,
        table.specimens,
        table.sheet,
        table.encoding,
        table.encoding_is_guess,
    )


def rows_note(origin: Origin, title: str) -> str:
    spans = [f"{first} to {last}" for first, last in origin.lines]
    if len(spans) > _MOST_LISTED:
        spans = [f"{origin.lines[0][0]} to {origin.lines[-1][1]}, in {len(spans):,} blocks"]
    note = f"Read {origin.rows:,} rows from lines {' and '.join(spans)}"
    if origin.sheet:
        note += f' of the sheet "{origin.sheet}"'
    if origin.specimens > 1:
        note += f": specimen {origin.specimen} of {origin.specimens}"
        note += f' ("{title[:60]}")' if title else ""
    return note + "."


def encoding_note(table: DataTable) -> str:
    return (
        f"The file is not UTF-8, so its encoding is a guess: {table.encoding}. If a heading is"
        " garbled, give the right one with --encoding."
    )
