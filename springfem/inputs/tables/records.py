"""Which of a record's blocks hold its curves, and which are settings, results or peaks."""

import re
from dataclasses import dataclass
from functools import cached_property

from springfem.inputs.tables.blocks import RowBlock
from springfem.inputs.tables.cells import is_text, written
from springfem.inputs.tables.quantities import DEFLECTION, FORCE
from springfem.inputs.tables.rows import is_units, lines

_RIVAL = 0.25  # of the rows of the longest table: another this long may be the one the user means
_MOST_SETTINGS = 50  # rows
_RESULT = re.compile(r"max|(?<![a-z])(?:min|minimum|peak|mean|average|break|at|bei)(?![a-z])|@")


@dataclass(eq=False)
class Channels:
    """All the blocks that have the same headings."""

    blocks: list[RowBlock]

    @cached_property
    def rows(self) -> int:
        return sum(len(block.body) for block in self.blocks)

    @cached_property
    def names(self) -> set[str]:
        return {heading.name.lower() for heading in self.blocks[0].headings} - {""}

    @cached_property
    def is_settings(self) -> bool:
        return all(map(_has_labelled_rows, self.blocks))

    @cached_property
    def is_curve(self) -> bool:
        """Whether it has a force and a deflection, and not only such as `Maximum force`."""
        block = self.blocks[0]
        plain = [one for one in block.headings if not _RESULT.search(one.name.lower())]
        both = all(any(q.fits(one.name, one.unit) for one in plain) for q in (FORCE, DEFLECTION))
        return both and not self.is_settings and not _lists_specimens(block)

    @property
    def is_summary(self) -> bool:
        """Whether it is plainly something other than a curve."""
        headings = self.blocks[0].headings
        told = any(one.unit or _RESULT.search(one.name.lower()) for one in headings)
        return self.is_settings or (told and not self.is_curve)

    def __str__(self) -> str:
        more = f" and {len(self.blocks) - 1} more like them" if len(self.blocks) > 1 else ""
        return lines(self.blocks[0].body) + more


def by_headings(blocks: list[RowBlock]) -> list[Channels]:
    groups: dict[tuple[object, ...], list[RowBlock]] = {}
    for block in blocks:
        named = ((i, one.name.lower(), one.unit) for i, one in enumerate(block.headings))
        groups.setdefault(tuple(one for one in named if any(one[1:])), []).append(block)
    return [Channels(group) for group in groups.values()]


def wanted_tables(tables: list[Channels], notes: list[str], warnings: list[str]) -> list[Channels]:
    """The longest curve, and any table that the user may mean instead. The rest are named."""
    has_curve = any(table.is_curve and table.rows > 2 for table in tables)
    summaries = {one for one in tables if (one.is_summary if has_curve else one.is_settings)}
    main = max(tables, key=lambda one: (one not in summaries, not _is_peaks(one), one.rows))
    wanted = []
    for table in tables:
        aside = table in summaries or (has_curve and _is_extract(table, main))
        if table is main or (not aside and _is_rival(table, main)):
            wanted.append(table)
            continue
        is_below = table.blocks[0].starts > main.blocks[0].starts
        if is_below or (table.rows > 1 and not table.is_settings):  # settings need no mention
            (notes if aside and has_curve else warnings).append(f"Left out {table}: another table.")
    return wanted


def _is_rival(table: Channels, main: Channels) -> bool:
    if table.is_curve and (table.names == main.names or table.blocks[0].labels):
        return table.rows > 2 or table.names == main.names  # a short test, or one in other units
    return table.rows > 1 and table.rows >= _RIVAL * main.rows


def _is_peaks(table: Channels) -> bool:
    """Whether no block is longer than a minimum and a maximum."""
    return all(len(block.body) <= 2 for block in table.blocks)


def _is_extract(table: Channels, main: Channels) -> bool:
    """Whether it holds the extremes of the main table's channels, as MTS writes between blocks."""
    units = [{one.unit for one in each.blocks[0].headings} for each in (table, main)]
    if not table.is_curve or table.blocks[0].labels or not units[0] <= units[1]:
        return False
    return (_is_peaks(table) and not _is_peaks(main)) or table.names < main.names


def _has_labelled_rows(block: RowBlock) -> bool:
    """Whether these are lines such as `Thickness; 2.25; 2.27`, each with a label of its own."""
    if len(block.body) >= _MOST_SETTINGS:
        return False
    labels = {row.cells[0] for row in block.body}
    words = (is_text(one) and not re.search(r"\d:\d|^#", str(one)) for one in labels)  # no clock
    return len(labels) == len(block.body) and all(words)


def _lists_specimens(block: RowBlock) -> bool:
    """Bluehill's results have a row for each specimen, numbered from 1 under no heading."""
    units, corner = block.header.units, block.headings[0]
    numbered = written(block.body[0].cells[0]) == "1" and len(block.body) < _MOST_SETTINGS
    return numbered and not corner.text and units is not None and is_units(units)
