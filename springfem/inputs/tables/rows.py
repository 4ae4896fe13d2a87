"""What one row of a test record is: a setting, names, units or a specimen's label."""

import re
from collections.abc import Sequence

from springfem.inputs.tables.cells import (
    is_missing,
    is_number,
    is_surely_unit,
    is_text,
    is_unit,
    split_heading,
    written,
)
from springfem.inputs.tables.grids import Row
from springfem.inputs.tables.quantities import DEFLECTION, FORCE

UNIT_WORD = re.compile(
    r"(?:units?|einheit(?:en)?|unités?|unidad(?:es)?|unità|jednostka)\b|単位|单位", re.IGNORECASE
)
_SPECIMEN = (
    r"(?:specimen|sample|probe|prüfling|test[ _]?run|test|run|éprouvette|échantillon|probeta"
    r"|muestra|provino|próbka|試験片|試料|试样|образец)"
)
_IDENTIFIER = r"[ _-]?(?:label|id|i\. ?d\.|no\.?|nr\.?|number|nummer|name|bezeichnung|#)"
SPECIMEN_HEADING = re.compile(rf"{_SPECIMEN}(?:{_IDENTIFIER})?", re.IGNORECASE)
_LABEL = re.compile(
    rf"(?:[^:]* : )?{_SPECIMEN}(?:{_IDENTIFIER}(?![a-z])\W*\w.*|[ _#-]*\d.*| ?[:=] ?\w.*| [a-z])"
    r"|\d+ _ \d+",  # Shimadzu's batch and specimen
    re.IGNORECASE,
)
_KEY = re.compile(r"[^\W\d][^=(\[]*=|\d\w* [^=(\[]*=|[^\W\d][^:]*: \S")


def filled(row: Row) -> list[str]:
    return [written(cell) for cell in row.cells if cell != ""]


def lines(rows: Sequence[Row]) -> str:
    first, last = rows[0].line, rows[-1].line
    return f"line {first}" if first == last else f"lines {first} to {last}"


def is_setting(row: Row) -> bool:
    """Whether it is like `MAX FORCE = 56.1,0.6`, `Units: N` or `Data Acquisition,Time:,4.1,s`."""
    first, *others = filled(row)
    if not is_text(first):
        return False
    if _KEY.match(first):  # but `Ch 1: Force,Ch 2: Travel` and `s = travel,Force` are names
        words = all(is_text(one) and not is_unit(one) for one in others)
        return not (words and any(_is_name(one) for one in others))
    pairs = zip([first, *others], others, strict=False)
    return any(key.endswith(":") and is_number(value) for key, value in pairs)


def _is_name(text: str) -> bool:
    name, unit = split_heading(text)
    return bool(_KEY.match(text) or unit) or FORCE.is_named(name) or DEFLECTION.is_named(name)


def is_names(row: Row) -> bool:
    return sum(map(is_text, row.cells)) > 1 and not any(map(is_number, row.cells))


def is_units(row: Row) -> bool:
    cells = [cell for cell in row.cells if not is_missing(cell) and cell not in ("1", 1.0)]
    if any(map(is_number, cells)):
        return False
    texts = [str(cell).removeprefix("in ") for cell in cells]
    units = [text for text in texts if is_surely_unit(text) or is_unit(text)]
    return any(map(is_surely_unit, units)) and 2 * len(units) >= len(texts)


def is_label(text: str) -> bool:
    """Whether the text names a specimen, as `Sample 2` and `Specimen label: A` do."""
    return bool(_LABEL.fullmatch(text))


def label(row: Row) -> str:
    """The specimen that a row above a table names; empty if it names none."""
    cells = list(dict.fromkeys(filled(row)))
    text = " ".join(cells).lstrip("#/ ")
    return text if len(cells) <= 2 and is_label(text) else ""
