"""Specimens side by side, each in a group of columns with the same headings."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from springfem.inputs.tables.blocks import RowBlock
from springfem.inputs.tables.cells import is_missing, number, written
from springfem.inputs.tables.grids import Row
from springfem.inputs.tables.headings import Heading
from springfem.inputs.tables.quantities import FORCE, is_clock
from springfem.inputs.tables.rows import is_label


def with_headings_repeated(block: RowBlock) -> RowBlock:
    """Mecmesin heads only the first group, and marks where each begins with its sample's name."""
    titles, names = block.header.titles, block.header.names
    starts = [place for place, cell in enumerate(titles.cells if titles else []) if cell != ""]
    widths = {right - left for left, right in pairwise(starts)}
    if not names or len(widths) != 1 or starts[0] != 0:
        return block
    width = widths.pop()
    if width < 2 or any(heading.text for heading in block.headings[width:]):
        return block
    group = [*block.headings, *[Heading()] * width][:width] * len(starts)
    wide = Row(names.line, [heading.text for heading in group])
    return replace(block, headings=group, header=block.header._replace(names=wide))


def side_by_side_specimens(block: RowBlock) -> list[RowBlock]:
    """One block for each group. A column that is not repeated belongs to them all."""
    # `Force 1` and `Force 2` are one heading, but `Load [N]` and `Load [lbf]` are two.
    keys = [(re.sub(r"[\d\W_]+", "", one.name.lower()), one.unit) for one in block.headings]
    counts = Counter(key for key in keys if any(key))
    forces = [i for i, one in enumerate(block.headings) if FORCE.fits(one.name, one.unit)]
    groups = min((counts[keys[place]] for place in forces), default=0)
    if groups < 2:
        return [block]
    repeated = [i for i, key in enumerate(keys) if any(key) and counts[key] % groups == 0]
    width = len(repeated) // groups
    parts = [repeated[start : start + width] for start in range(0, len(repeated), width)]
    if any([keys[i] for i in part] != [keys[i] for i in parts[0]] for part in parts):
        return [block]
    titles = [
        _title(block, part[0], before) for before, part in zip([[-1], *parts], parts, strict=False)
    ]
    if len({keys[i] for i in parts[0]}) < 2 and not all(map(is_label, titles)):
        return [block]  # two load cells on one specimen
    shared = [i for i, key in enumerate(keys) if any(key) and i not in repeated]
    return [
        replace(block, places=[*part, *shared], labels=(title,) if title else ())
        for part, title in zip(parts, titles, strict=True)
    ]


def own_rows(block: RowBlock) -> list[Row]:
    """The body with the other specimens' cells emptied, down to where this one's test ended."""
    if block.places is None:
        return block.body
    own = set(block.places)
    rows = [
        Row(line, [cell if place in own else "" for place, cell in enumerate(cells)])
        for line, cells in block.body
    ]
    force = block.places[:1] + [i for i in own if FORCE.fits(*block.headings[i][1:])]
    timed = any(is_clock(*block.headings[place][1:]) for place in own)
    while len(rows) > 1 and (_is_empty(rows[-1], force) or (timed and _is_zeros(rows[-1]))):
        rows.pop()
    return [row for row in rows if not all(map(is_missing, row.cells))]


def _is_empty(row: Row, places: list[int]) -> bool:
    return all(is_missing(row.cells[place]) for place in places if place < len(row.cells))


def _is_zeros(row: Row) -> bool:
    numbers = [number(cell) for cell in row.cells if cell != ""]
    return all(one and not one.with_point and not one.with_comma for one in numbers)


def _title(block: RowBlock, first: int, before: list[int]) -> str:
    """The title over a group's first column, or over the empty columns on its left."""
    if is_label(name := block.headings[first].name):
        return name
    cells = block.header.titles.cells if block.header.titles else []
    if len([cell for cell in cells if cell != ""]) < 2:
        return ""
    return next((written(cell) for cell in cells[before[-1] + 1 : first + 1] if cell != ""), "")
