"""Where a table stands among a file's rows: its header, its row of units, its body and footer."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from springfem.core.errors import InputError
from springfem.inputs.tables.cells import (
    Cell,
    bare_unit,
    is_missing,
    is_number,
    is_surely_unit,
    is_text,
    is_unit,
    split_heading,
)
from springfem.inputs.tables.grids import Grid, Row

_TOTAL = re.compile(
    r"(grand |sub)?(totals?|sum|summe|gesamt|mean|average|avg|mittelwert)\W*", re.IGNORECASE
)
_STATISTIC = re.compile(r"(max|min|peak|std|standard|median|count|range|end)", re.IGNORECASE)
_RIVAL = 0.25  # of the longest run of numbers: another this long may be the one the user means


@dataclass
class Layout:
    header: Row | None = None
    units: Row | None = None
    body: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def under_known_header(grid: Grid, known: Callable[[str], bool]) -> Layout | None:
    """The table under the first row that has the most known names."""

    def score(row: Row) -> tuple[int, int]:
        if any(map(is_number, row.cells)):
            return 0, 0
        names = [_name(cell) for cell in row.cells if cell]
        return sum(map(known, names)), len(names)

    scores = [score(row) for row in grid.rows[:1000]]
    if not scores or not max(scores)[0]:
        return None
    header, *body = grid.rows[scores.index(max(scores)) :]
    names = {i: name for i, cell in enumerate(header.cells) if known(name := _name(cell))}
    units = body.pop(0) if body and _gives_units(body[0], names) else None
    repeats = [row.cells for row in (header, units) if row]
    body = [row for row in body if row.cells not in repeats]
    for row in body:
        if _gives_units(row, names) or _gives_names(row, names):
            raise InputError(
                f"{grid.source}, line {row.line} has other headings or units than the table that"
                f" starts in line {header.line}. Keep one header, and convert the rows under it."
            )
    return _without_remarks(grid, Layout(header, units, body), names_rows=True)


def _name(heading: Cell) -> str:
    return split_heading(str(heading))[0]


def _gives_units(row: Row, names: dict[int, str]) -> bool:
    """A unit must stand under a known name: `min, 1` is a row of data, and not minutes."""
    texts = (str(cell).removeprefix("in ") for i, cell in enumerate(row.cells) if i in names)
    return _is_units(row) and any(is_surely_unit(text) or is_unit(text) for text in texts)


def _gives_names(row: Row, names: dict[int, str]) -> bool:
    if any(map(is_number, row.cells)):
        return False
    found = {i: _name(cell).lower() for i, cell in enumerate(row.cells)}
    return all(found.get(i) == name.lower() for i, name in names.items())


def around_numbers(grid: Grid) -> Layout | None:
    """The table of the longest run of rows with two or more numbers."""
    blocks = _blocks(grid.rows)
    if not blocks:
        return None
    sizes = [0 if _is_settings(one) else sum(map(_has_numbers, one.body)) for one in blocks]
    layout = max(zip(blocks, sizes, strict=True), key=lambda one: (one[1], len(one[0].body)))[0]
    for block, size in zip(blocks, sizes, strict=True):
        if block is layout:
            continue
        if size > 1 and size >= _RIVAL * max(sizes):
            raise InputError(
                f"{grid.source} holds two tables, in {lines(layout.body)} and in"
                f" {lines(block.body)}. Save the one that you want in a file of its own."
            )
        if size > 1 or block.body[0].line > layout.body[0].line:
            layout.notes.append(f"Left out {lines(block.body)}: another table.")
    return _without_remarks(grid, layout, names_rows=False)


def lines(rows: Sequence[Row]) -> str:
    first, last = rows[0].line, rows[-1].line
    return f"line {first}" if first == last else f"lines {first} to {last}"


def _has_numbers(row: Row) -> bool:
    numbers = filter(is_number, row.cells)
    return next(numbers, None) is not None and next(numbers, None) is not None


def _is_settings(block: Layout) -> bool:
    """Whether these are lines such as `Thickness; 2.25; 2.27`, each with a label of its own."""
    labels = {row.cells[0] for row in block.body}
    words = (is_text(label) and not str(label)[0].isdigit() for label in labels)  # not times of day
    return len(labels) == len(block.body) < 50 and all(words)


def _is_heading(row: Row) -> bool:
    return sum(map(is_text, row.cells)) > 1 and not any(map(is_number, row.cells))


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row.cells if not is_missing(cell) and cell not in ("1", 1.0)]
    if any(map(is_number, cells)):
        return False
    texts = [str(cell).removeprefix("in ") for cell in cells]
    units = [text for text in texts if is_surely_unit(text) or is_unit(text)]
    return any(map(is_surely_unit, units)) and 2 * len(units) >= len(texts)


def _blocks(rows: list[Row]) -> list[Layout]:
    """Each run of numbers with the headings above it. A repeated header starts no new one."""
    blocks: list[Layout] = []
    above: list[Row] = []  # rows since the last run ended
    for row in rows:
        if not _has_numbers(row):
            if blocks and not above and not _is_heading(row):
                blocks[-1].body.append(row)
            else:
                above.append(row)
            continue
        if above or not blocks:
            block = _headed(above)
            if not blocks or _headings(block) != _headings(blocks[-1]):
                blocks.append(block)
            top = max((one.line for one in (block.header, block.units) if one), default=row.line)
            blocks[-1].body += [one for one in above if one.line > top]
            above = []
        blocks[-1].body.append(row)
    return blocks


def _headed(above: list[Row]) -> Layout:
    """An empty table under the last of these rows that are headings."""
    *others, last = [None, *(row for row in above if _is_heading(row) or _is_units(row))]
    before = others[-1] if others else None
    if last and before:
        if _is_units(last):
            return Layout(before, last)
        if _is_units(before) and not any(split_heading(str(c))[1] for c in last.cells):
            return Layout(last, before)
    return Layout(last)


def _headings(layout: Layout) -> list[list[str]]:
    rows = (layout.header, layout.units)
    return [[bare_unit(str(cell)) for cell in row.cells] for row in rows if row]


def _without_remarks(grid: Grid, layout: Layout, names_rows: bool) -> Layout:
    """Leave out comments, totals and footers, and say so.

    With `names_rows`, a label such as "max" or "#1" in a column of text is a row's name.
    """
    body = layout.body
    sample = body[:: max(1, len(body) // 200)]
    width = max((len(row.cells) for row in body), default=0)
    columns = [[row.cells[i] for row in sample if i < len(row.cells)] for i in range(width)]
    numeric = [sum(map(is_number, cells)) >= max(1, sum(map(is_text, cells))) for cells in columns]
    headings = layout.header.cells if layout.header else []
    named = [i < len(headings) and headings[i] != "" for i in range(width)]

    kept: list[Row] = []
    remarks: list[Row] = []
    for row in reversed(body):
        place, label = next((i, cell) for i, cell in enumerate(row.cells) if cell != "")
        if not isinstance(label, str) or not is_text(label):
            kept.append(row)
            continue
        alone = sum(named) != 1 and not any(cell != "" for cell in row.cells[place + 1 :])
        misplaced = numeric[place] or not named[place]
        at_foot = not kept
        summing = misplaced or not (names_rows or label in body[0].cells)
        naming = names_rows and not misplaced and not alone
        comment = label.startswith(("#", "//")) and not label.endswith(("!", "?", "calculated"))
        remark = (
            (comment and not (naming and label[1:].isdigit()))
            or (_TOTAL.fullmatch(label) and (at_foot or not naming))
            or (alone and not label[0].isdigit() and (misplaced or (at_foot and " " in label)))
            or (at_foot and summing and (_STATISTIC.match(label) or label.endswith(":")))
        )
        (remarks if remark else kept).append(row)
    layout.body = kept[::-1]
    if remarks:
        first = remarks[-1]
        text = " ".join(str(cell) for cell in first.cells if cell != "")[:40]
        more = f" and {len(remarks) - 1} more" if len(remarks) > 1 else ""
        layout.notes.append(f'Left out line {first.line} ("{text}"){more}: not data.')
    _check_width(grid, layout)
    return layout


def _check_width(grid: Grid, layout: Layout) -> None:
    """In a text file, a row that overruns the header has its cells under the wrong names."""
    if not grid.separator or not layout.header:
        return
    width = len(layout.header.cells)
    if grid.separator == ",":
        width = max(i for i, cell in enumerate(layout.header.cells, 1) if cell != "")
    for row in layout.body:
        short = grid.separator == " " and len(row.cells) < width
        if short or any(map(is_number, row.cells[width:])):
            raise InputError(
                f"{grid.source}, line {row.line} has {len(row.cells)} cells, but the header in line"
                f" {layout.header.line} has {width}. Give each column a heading; if numbers hold"
                " commas or spaces, save the file with semicolons or tabs between the cells."
            )
