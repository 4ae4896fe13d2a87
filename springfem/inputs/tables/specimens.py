"""The specimens of a test record, and the choice of one."""

from numbers import Integral

from springfem.core.errors import InputError
from springfem.inputs.tables.blocks import RowBlock, find_blocks
from springfem.inputs.tables.grids import Grid
from springfem.inputs.tables.records import Channels, by_headings, wanted_tables
from springfem.inputs.tables.rows import lines
from springfem.inputs.tables.side_by_side import side_by_side_specimens, with_headings_repeated
from springfem.inputs.tables.stacked import stacked_specimens

_LEAST_ROWS = 3  # of a sheet's table, if another sheet has that many
_MOST_LISTED = 12


def find_specimens(
    grids: list[Grid], whole_rows: bool, notes: list[str], warnings: list[str]
) -> list[RowBlock]:
    """In the file's order. With `whole_rows`, those side by side stay together."""
    sheets = [tables for grid in grids if (tables := by_headings(find_blocks(grid)))]
    specimens = []
    for tables in _sheets_with_curves(sheets):
        wanted = wanted_tables(tables, notes, warnings)
        tests = [test for table in wanted for test in stacked_specimens(table.blocks)]
        for test in map(with_headings_repeated, sorted(tests, key=lambda one: one.body[0].line)):
            specimens += [test] if whole_rows else side_by_side_specimens(test)
    return specimens


def chosen_specimen(source: str, specimens: list[RowBlock], choice: int | None) -> RowBlock:
    if choice is not None and (isinstance(choice, bool) or not isinstance(choice, Integral)):
        raise InputError(f"--specimen is {choice!r}. Give a whole number from 1.")
    if choice is None and len(specimens) > 1:
        raise InputError(_several(source, specimens))
    if choice is not None and not 1 <= choice <= len(specimens):
        held = "only one specimen" if len(specimens) == 1 else _listed(specimens)
        raise InputError(f"--specimen is {choice}, but {source} holds {held}. Count from 1.")
    return specimens[(choice or 1) - 1]


def _sheets_with_curves(sheets: list[list[Channels]]) -> list[list[Channels]]:
    """Without the sheets of parameters, results and statistics that come with a series."""
    sheets = [one for one in sheets if any(table.rows >= _LEAST_ROWS for table in one)] or sheets
    if any(table.is_curve for tables in sheets for table in tables):
        return [tables for tables in sheets if not all(table.is_summary for table in tables)]
    return sheets


def _several(source: str, specimens: list[RowBlock]) -> str:
    sheets = list(dict.fromkeys(one.grid.sheet for one in specimens))
    first, second = specimens[:2]
    if len(sheets) == len(specimens):
        listed = ", ".join(f'"{sheet}"' for sheet in sheets)
        return (
            f"{source} has tables on the sheets {listed}. Choose one with --sheet, or with"
            f" --specimen 1 to {len(sheets)}."
        )
    if len(specimens) == 2 and first.headings != second.headings and not second.title:
        return (
            f"{source} holds two tables, in {lines(first.body)} and in {lines(second.body)}."
            " Choose one with --specimen 1 or --specimen 2."
        )
    return f"{source} holds {_listed(specimens)}. Choose one with --specimen, as in --specimen 1."


def _listed(specimens: list[RowBlock]) -> str:
    shown = [f"{n} ({_place(one)})" for n, one in enumerate(specimens[:_MOST_LISTED], 1)]
    more = ", ..." if len(specimens) > _MOST_LISTED else ""
    return f"{len(specimens)} specimens: {', '.join(shown)}{more}"


def _place(specimen: RowBlock) -> str:
    parts = [f'"{specimen.title[:60]}"'] if specimen.title else []
    if specimen.grid.sheet:
        parts.append(f'sheet "{specimen.grid.sheet}"')
    where = f"from column {specimen.places[0] + 1}" if specimen.places else lines(specimen.body)
    return ", ".join([*parts, where])
