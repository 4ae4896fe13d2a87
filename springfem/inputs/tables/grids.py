"""A text file's rows of cells, with the separator found from its content."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from springfem.core.errors import InputError
from springfem.inputs.tables.cells import Cell, clean, is_number, is_surely_unit

MOST_ROWS = 500_000
MOST_COLUMNS = 1000
MOST_CELLS = 5_000_000
_HEADROOM = 1.1  # for the settings and repeated headers, which do not count as rows
_NUMBERS_ALONE = re.compile(r'(?m)^[ \t,;|"+.-]*\d[\d \t,;|"+.eE-]*$')
_LETTER_OR_DIGIT = re.compile(r"[^\W_]")
_BINARY = re.compile(r'\n\x00|\x00[^\x00\s,;|"]|[\x01-\x08]')  # zeros may pad a cell's end
_COMMENT = re.compile(r"(?m)^(?:#|//|%) *(?!N/A|NV\b|DIV/|VALUE!|REF!|NUM!)([^\W\d].*)")
_SAMPLE = 1000  # lines from which the separator is judged
_SEPARATORS = "\t;|,"  # in order of trust: a comma may as well be a decimal mark


class Row(NamedTuple):
    line: int
    cells: list[Cell]


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. `separator` is empty for a workbook's sheet."""

    source: str
    rows: list[Row]
    separator: str = ""
    sheet: str = ""  # of a workbook with several


def has_content(row: Row) -> bool:
    """False for an empty row and for a rule such as -----."""
    return any(_LETTER_OR_DIGIT.search(str(cell)) for cell in row.cells)


def check_size(source: str, rows: int, columns: int, headroom: float = _HEADROOM) -> None:
    too_long = rows > headroom * MOST_ROWS or rows * columns > headroom * MOST_CELLS
    if too_long or columns > MOST_COLUMNS:
        raise InputError(
            f"{source} spans {rows} rows and {columns} columns, over the limit of {MOST_ROWS} rows,"
            f" {MOST_COLUMNS} columns or {MOST_CELLS} cells. Save only the part that you need."
        )


def text_grid(source: str, text: str) -> Grid:
    if ("\x00" in text and _BINARY.search(text)) or text.startswith("%PDF"):
        raise InputError(f"{source} is not a table. Save it as CSV, TSV or XLSX.")
    if (count := text.count("\n")) > MOST_ROWS:
        check_size(source, count, 1)
        check_size(source, sum(1 for _ in _NUMBERS_ALONE.finditer(text)), 1, headroom=1)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator("".join(islice(io.StringIO(text), _SAMPLE)))
    rows = _rows(text, separator)
    check_size(source, len(rows), max((len(row.cells) for row in rows), default=0))
    return Grid(source, rows, separator)


def _separator(sample: str) -> str:
    split = {mark: [row.cells for row in _rows(sample, mark)] for mark in _SEPARATORS + " "}
    wide = {mark: [row for row in split[mark] if _filled(row) > 1] for mark in split}
    score = {mark: sum(any(map(is_number, row)) for row in wide[mark]) for mark in _SEPARATORS}
    # In "1.250, 100" the comma parts two cells, though "1.250," alone would be a number.
    spaced = sum(
        all(map(is_number, row)) and not any(str(cell).endswith(",") for cell in row[:-1])
        for row in wide[" "]
    )
    if not spaced and not any(score.values()):
        score = {mark: len(wide[mark]) for mark in _SEPARATORS}
    best = max(spaced, *score.values())
    for mark in "\t;|":
        if 2 * score[mark] > best:
            return mark
    return " " if 2 * spaced > score[","] else ","


def _filled(cells: Iterable[Cell]) -> int:
    return sum(cell != "" for cell in cells)


def _rows(text: str, separator: str) -> list[Row]:
    # A header may stand behind a comment sign, as NumPy and gnuplot write it. Data may not.
    text = _COMMENT.sub(lambda line: line[0 if _holds_number(line[1], separator) else 1], text)
    lines = text.split("\n")
    if separator == " ":
        split: Iterable[tuple[int, list[str]]] = enumerate(map(_words, lines), 1)
    else:
        try:
            split = list(_records(lines, separator))
        except csv.Error:  # a stray quote must not swallow the lines below it
            split = enumerate((_record(line, separator) for line in lines), 1)
    rows = (Row(line, [clean(cell) for cell in cells]) for line, cells in split)
    return [row for row in rows if has_content(row)]


def _holds_number(line: str, separator: str) -> bool:
    return any(is_number(clean(cell)) for cell in line.split(separator))


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """A quoted cell may span lines, but not whole rows of data, as two ditto marks would."""
    ended = (line + "\n" for line in lines)
    reader, start = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True), 0
    for cells in reader:
        spanned, start = lines[start : reader.line_num], reader.line_num
        if len(spanned) > 1 and all(
            line.count(separator) >= len(cells) - 1 and _holds_number(line, separator)
            for line in spanned
        ):
            raise csv.Error
        yield reader.line_num, cells


def _record(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True), [])
    except csv.Error:
        return line.split(separator)


def _words(line: str) -> list[str]:
    """The cells of a line set out with spaces. A unit stays with its name or number."""
    words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)]
    if all(map(is_number, words)):
        return words
    if "  " in line.strip():
        return [cell.strip('"') for cell in re.split(r"\s{2,}", line.strip())]
    if all(word == "s" or is_surely_unit(word) for word in words):
        return words
    cells: list[str] = []
    for word in words:
        if cells and is_surely_unit(word):
            cells[-1] += " " + word
        else:
            cells.append(word)
    return cells
