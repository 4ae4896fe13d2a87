"""The rows of a table that are not data: comments, totals and footers."""

import re

from springfem.core.errors import InputError
from springfem.inputs.tables.blocks import RowBlock
from springfem.inputs.tables.cells import is_number, is_text, is_uncalculated
from springfem.inputs.tables.grids import Row
from springfem.inputs.tables.rows import filled, is_setting

_TOTAL = re.compile(
    r"(grand |sub)?(totals?|sum|summe|gesamt|mean|average|avg|mittelwert)\W*", re.IGNORECASE
)
_STATISTIC = re.compile(r"(max|min|peak|std|standard|median|count|range|end)", re.IGNORECASE)
_WORDS = re.compile(r"[^\W\d]{4,}\D*")  # a result under the curve, and no mistyped number
_SAMPLE = 200  # rows from which a column is judged to hold numbers


def data_rows(block: RowBlock, body: list[Row], names_rows: bool, warnings: list[str]) -> list[Row]:
    """The `body` of the block without comments, totals and footers, which a warning names.

    With `names_rows`, a label such as "max" or "#1" in a column of text is a row's name.
    """
    sample = body[:: max(1, len(body) // _SAMPLE)]
    width = max((len(row.cells) for row in body), default=0)
    columns = [[row.cells[i] for row in sample if i < len(row.cells)] for i in range(width)]
    numeric = [sum(map(is_number, cells)) >= max(1, sum(map(is_text, cells))) for cells in columns]
    named = [i < len(block.headings) and block.headings[i].name != "" for i in range(width)]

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
        is_fault = label.endswith(("!", "?")) or is_uncalculated(label)  # as #REF! and #NAME?
        comment = label.startswith(("#", "//")) and not is_fault
        remark = (
            (comment and not (naming and label[1:].isdigit()))
            or (_TOTAL.fullmatch(label) and (at_foot or not naming))
            or (alone and not label[0].isdigit() and (misplaced or (at_foot and " " in label)))
            or (at_foot and summing and (_STATISTIC.match(label) or label.endswith(":")))
            or (misplaced and not names_rows and not comment and is_setting(row))
            or (misplaced and not names_rows and at_foot and _WORDS.fullmatch(label))
        )
        (remarks if remark else kept).append(row)
    if remarks:
        first = remarks[-1]
        more = f" and {len(remarks) - 1} more" if len(remarks) > 1 else ""
        text = " ".join(filled(first))[:40]
        warnings.append(f'Left out line {first.line} ("{text}"){more}: not data.')
    return kept[::-1]


def check_width(block: RowBlock, body: list[Row]) -> None:
    """In a text file, a row that overruns the header has its cells under the wrong names."""
    grid, names = block.grid, block.header.names
    if not grid.separator or not block.headings:
        return
    width = len(names.cells if names else block.headings)
    if grid.separator == "," and names:
        width = max(i for i, cell in enumerate(names.cells, 1) if cell != "")
    top = f"the header in line {names.line}" if names else "the list of units above"
    for row in body:
        short = grid.separator == " " and len(row.cells) < width
        if short or any(map(is_number, row.cells[width:])):
            raise InputError(
                f"{grid.source}, line {row.line} has {len(row.cells)} cells, but {top} has"
                f" {width}. Give each column a heading; if numbers hold commas or spaces, save"
                " the file with semicolons or tabs between the cells."
            )
