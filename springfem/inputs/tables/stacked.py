"""Blocks with the same headings: the parts of one test, or specimens one below the other."""

import math
import re
from dataclasses import replace
from itertools import chain, groupby, pairwise

from springfem.inputs.tables.blocks import RowBlock
from springfem.inputs.tables.cells import is_missing, is_text, number, written
from springfem.inputs.tables.grids import Row
from springfem.inputs.tables.quantities import FORCE, is_clock
from springfem.inputs.tables.rows import SPECIMEN_HEADING, filled

_UNLOADED = 0.1  # of the range of force: this near its first force, a test is back at its start
_SAMPLE = 50  # rows of a block from which its range is judged
_LEAST_ROWS = 3  # between empty lines, on average; fewer is only wide spacing
_STAGE = re.compile(r"cycle|zyklus|step|segment|block|page|seite|load|last", re.IGNORECASE)


def stacked_specimens(blocks: list[RowBlock]) -> list[RowBlock]:
    """One block for each specimen."""
    headings = [(one.name, one.unit) for one in blocks[0].headings]
    clock = next((i for i, one in enumerate(headings) if is_clock(*one)), None)
    force = next((i for i, one in enumerate(headings) if FORCE.fits(*one)), None)
    forces = [value for block in blocks for value in _sample(block, force)]
    near = _UNLOADED * (max(forces, default=0) - min(forces, default=0))

    tests: list[RowBlock] = []
    for block in chain.from_iterable(map(_pieces, blocks)):
        if tests and _continues(tests[-1], block, clock, force, near):
            tests[-1].body += block.body
            tests[-1].starts += block.starts
        elif tests and (title := _lone_title(block.body[0])):
            tests.append(replace(block, body=block.body[1:], labels=block.labels or (title,)))
        else:
            tests.append(block)
    return [specimen for test in tests for specimen in _parted_by_column(test)]


def _pieces(block: RowBlock) -> list[RowBlock]:
    """The block cut at each empty line and lone title, where another test may begin."""
    body = block.body
    cuts = [
        index
        for index, (before, row) in enumerate(pairwise(body[:-1]), 1)
        if not _lone_title(before) and (row.line > before.line + 1 or _lone_title(row))
    ]
    if not cuts or _LEAST_ROWS * len(cuts) >= len(body):
        return [block]
    later = replace(block, header=block.header._replace(titles=None), labels=())
    return [replace(block, body=body[: cuts[0]])] + [
        replace(later, body=body[start:end], starts=[body[start].line])
        for start, end in pairwise([*cuts, len(body)])
    ]


def _lone_title(row: Row) -> str:
    if len(row.cells) - row.cells.count("") > 1:
        return ""
    (text,) = filled(row)
    return text if text[0].isalpha() and is_text(text) and len(text) > 1 else ""


def _continues(
    test: RowBlock, block: RowBlock, clock: int | None, force: int | None, near: float
) -> bool:
    """Whether the block carries the test on. Labels decide, else the clock, else the force."""
    if test.labels and not set(block.labels) <= set(test.labels):
        return False
    title = _lone_title(block.body[0]) or block.title
    renamed = title not in ("", test.title)
    earlier, later = _last(test, clock), _first(block, clock)
    if later > earlier or (renamed and _STAGE.search(title)):
        return True
    start = _first(test, force)
    rise = [abs(value - start) for value in _sample(block, force)]
    if len(rise) < 2 or rise[0] > near or max(rise) <= rise[0]:
        return True  # no loading from the start; the clock may start again at each step of a test
    ended_under_load = abs(_last(test, force) - start) > near
    return not (later < earlier or ended_under_load or (renamed and test.title))


def _parted_by_column(test: RowBlock) -> list[RowBlock]:
    """The specimens of a table that names each row's specimen in a column."""
    for place, heading in enumerate(test.headings):
        if not SPECIMEN_HEADING.fullmatch(heading.name):
            continue
        names, name = [], ""
        for row in test.body:  # the name may stand in the specimen's first row alone
            cell = row.cells[place] if place < len(row.cells) else ""
            names.append(name := name if is_missing(cell) else written(cell))
        runs = groupby(zip(names, test.body, strict=True), key=lambda pair: pair[0])
        parts = [(name, [row for _, row in run]) for name, run in runs]
        # A column "Sample" may as well number the readings, and a footer is no specimen.
        if sum(len(rows) > 1 for _, rows in parts) > max(1, len(parts) / 2):
            return [
                replace(test, body=rows, labels=(_label(heading.name, name),), starts=[])
                for name, rows in parts
                if len(rows) > 1 or not is_text(name)
            ]
    return [test]


def _label(heading: str, name: str) -> str:
    return name if is_text(name) else f"{heading} {name}"


def _value(row: Row, place: int | None) -> float:
    """Near enough to tell a new test by: a mark that may be either is taken as decimal."""
    found = number(row.cells[place]) if place is not None and place < len(row.cells) else None
    readings = (found.with_point, found.with_comma) if found else ()
    return min((one for one in readings if one is not None), key=abs, default=math.nan)


def _known(rows: list[Row], place: int | None) -> list[float]:
    return [value for row in rows if not math.isnan(value := _value(row, place))]


def _sample(block: RowBlock, place: int | None) -> list[float]:
    return _known(block.body[:: max(1, len(block.body) // _SAMPLE)], place)


def _first(block: RowBlock, place: int | None) -> float:
    return next(iter(_known(block.body[:3], place)), math.nan)


def _last(block: RowBlock, place: int | None) -> float:
    return next(reversed(_known(block.body[-3:], place)), math.nan)
