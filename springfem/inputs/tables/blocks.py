"""A test record's rows as blocks: each run of numbers, under its own header."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile

from springfem.inputs.tables.cells import is_number, is_text, is_uncalculated, written
from springfem.inputs.tables.grids import Grid, Row
from springfem.inputs.tables.headings import Header, Heading, find_header, is_names_with_numbers
from springfem.inputs.tables.rows import filled, is_names, is_setting, label
from springfem.inputs.tables.stated_units import units_in_settings, with_stated_units


@dataclass(eq=False)
class RowBlock:
    """Rows under one set of headings. `labels` are what the file calls their specimen."""

    grid: Grid
    header: Header
    headings: list[Heading]
    body: list[Row] = field(default_factory=list)
    labels: tuple[str, ...] = ()
    starts: list[int] = field(default_factory=list)  # the first line of each block joined to it
    places: list[int] | None = None  # its own columns, where specimens stand side by side

    @property
    def title(self) -> str:
        titles = filled(self.header.titles) if self.header.titles else []
        return "; ".join(self.labels) or (titles[0] if len(set(titles)) == 1 else "")


def find_blocks(grid: Grid) -> list[RowBlock]:
    blocks: list[RowBlock] = []
    units: list[str] = []  # the settings hold until others replace them
    for above, run in _runs(grid.rows):
        if not run:
            if blocks:  # `footers` judges these
                blocks[-1].body += takewhile(lambda row: not is_names(row), above)
            break
        header = find_header(above, run[0])
        if blocks:
            strays = _strays(above, header, blocks[-1].body[-1])
            blocks[-1].body += strays
            above = above[len(strays) :]
        settings = [row for row in above if row is not header.names and row is not header.units]
        units = units_in_settings(settings) or units
        labels = tuple(filter(None, map(label, settings)))
        if header.names or not blocks:
            blocks.append(_block(grid, header, labels, units, run[0]))
            blocks[-1].body += _below(header, above)
        elif labels or any(units_in_settings([row]) for row in above):
            blocks.append(_block(grid, blocks[-1].header, labels, units, run[0]))
        else:
            blocks[-1].body += above
        blocks[-1].body += run
    return blocks


def _runs(rows: list[Row]) -> Iterator[tuple[list[Row], list[Row]]]:
    """Each run of rows of numbers with the other rows above it; last, the rows below them all."""
    above: list[Row] = []
    run: list[Row] = []
    pattern: list[bool] = []  # which cells are numbers, in the last row of the run
    for row, after in zip(rows, [*rows[1:], None], strict=False):
        numbers = _numbers_in(row)
        if sum(numbers) > 1 and (numbers == pattern or _starts_run(row, after)):
            run.append(row)
            pattern = numbers
            continue
        if run:
            yield above, run
            above, run, pattern = [], [], []
        above.append(row)
    if run:
        yield above, run
        above = []
    yield above, []


def _numbers_in(row: Row) -> list[bool]:
    return [is_number(cell) or is_uncalculated(cell) for cell in row.cells]


def _starts_run(row: Row, after: Row | None) -> bool:
    """Whether a row with two numbers is data, and not a setting or a row of names."""
    if after and _numbers_in(after) == _numbers_in(row) and "=" not in filled(row)[0]:
        return True
    return not is_setting(row) and not is_names_with_numbers(row, after)


def _strays(below: list[Row], header: Header, last: Row) -> list[Row]:
    """The rows after the `last` of a run that belong to it, though a cell is empty or mistyped."""

    def belongs(row: Row) -> bool:
        cells = filled(row)
        if row is header.names or is_setting(row) or label(row) or not any(map(is_number, cells)):
            return False
        few_words = sum(map(is_text, cells)) <= sum(map(is_text, last.cells)) + 1
        return few_words and (not is_text(cells[0]) or cells[0][0] in "#-0123456789")

    return list(takewhile(belongs, below))


def _below(header: Header, above: list[Row]) -> list[Row]:
    """The rows between a header and its first full row of numbers."""
    ends = [row.line for row in header if row]
    return [row for row in above if ends and row.line > max(ends) and not label(row)]


def _block(
    grid: Grid, header: Header, labels: tuple[str, ...], units: list[str], first: Row
) -> RowBlock:
    headings = with_stated_units(header.headings(), units, first)
    corner = written(header.names.cells[0]) if header.names else ""
    if corner.isdigit() and first.cells[0] == "":  # Bluehill's number of the specimen
        labels, headings[0] = (*labels, f"Specimen {corner}"), Heading()
    return RowBlock(grid, header, headings, labels=labels, starts=[first.line])
