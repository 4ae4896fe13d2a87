"""What one cell holds: a number in some country's spelling, a unit, a heading or nothing."""

import re
import unicodedata
from typing import NamedTuple

Cell = str | float  # text, which may be empty, or a workbook's own number

_MISSING = {"", "-", "--", "---", "n/a", "#n/a", "na", "n.a.", "nan", "null", "#nv"}
_SIMPLE = (
    r"[mcuμ]m|in|inch|inches|zoll|mils?|thou|ft|(?:k|m|da|c)?n|kn|lbf?|lbs|kips?|[ko]zf?|kgf?|gf|kp"
    r"|(?:milli|micro|centi)?met(?:er|re)s?|(?:kilo)?newtons?|pounds?|(?:kilo)?grams?|tons?|tf|grad"
    r"|(?:mm|in|lbs?|oz|sec)\.|мм|мкм|к?н|кгс"
    r"|[kmg]?pa|[pkm]si|deg|degrees?|rad|deg[ _]?[cf]|volts?|°[cf]?|%|hz|sec|ms|min|\""
)
# Alone, these letters are as often the name of a column: s for deflection, F for force.
_LETTER = r"[smhgjvkcf]"
_ANY = rf"(?:{_SIMPLE}|{_LETTER})(?:\^?[23])?"
_SURE_UNIT = re.compile(rf"{_SIMPLE}|(?:{_SIMPLE}|[mgj])(?:/|_per_){_ANY}", re.IGNORECASE)
_UNIT = re.compile(rf"{_SURE_UNIT.pattern}|{_LETTER}", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[{<]\s*([^()\[\]{}<>]*?)\s*[)\]}>]")
_ENDING = re.compile(
    rf"(.+?)(?: in |\s*[/,:]\s*|\s+-\s+|[ _.-]+)({_SURE_UNIT.pattern}|[sm])", re.IGNORECASE
)
_PLAIN = re.compile(r"[+-]?\d+(?:([.,])(\d+))?")
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>\d(?:[\d.,]|[ '\u2019](?=\d{3}))*|[.,]\d+)"
    r"(?:[eEdD](?P<power>[+-]?\d{1,3}))?(?P<minus>-?) ?(?P<unit>\D.*)?"
)
_SPELLING = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{3}})+"
        rf"|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}})"  # as in India
        rf"(?:[{mark}]\d*)?"
    )
    for mark, group in (".,", ",.")
}
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2014\u201d", '---"', "\u200b\u200e\u200f\ufeff")
_CONTROL_CODES = re.compile(r"\x1b(?:\[[\d;]*m)?|\x00+$")  # a terminal's colours; padding
UNCALCULATED = "holds a formula that was never calculated"  # ends the text put in such a cell
_LONGEST = 200  # characters: no number or heading is longer


class Number(NamedTuple):
    """A number read with a decimal point and with a decimal comma; None where it cannot be."""

    with_point: float | None
    with_comma: float | None
    unit: str = ""
    grouped_by: str = ""  # "point" or "comma", for a whole number such as 6,000,123


def clean(text: str) -> str:
    """The text without typography, padding, or a spreadsheet's marks for "keep as text"."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    if not text.isprintable():
        text = _CONTROL_CODES.sub("", text)
    text = " ".join(text.split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text.strip("'") if text.startswith("'") else text


def written(cell: Cell) -> str:
    """The cell as text; a workbook's whole number without a decimal point."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_uncalculated(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.endswith(UNCALCULATED)


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_PLAIN.fullmatch(cell)) or number(cell) is not None


def is_text(cell: Cell) -> bool:
    return not is_missing(cell) and not is_number(cell)


def number(cell: Cell) -> Number | None:
    """The ways to read the cell as a number, perhaps with a unit; None if there is none."""
    if isinstance(cell, float):
        return Number(cell, cell)
    if (plain := _PLAIN.fullmatch(cell)) and len(plain[2] or "") != 3:  # most cells: be quick
        value = float(cell.replace(",", "."))
        return Number(None if plain[1] == "," else value, None if plain[1] == "." else value)
    if cell.startswith("(") and cell.endswith(")"):  # accountants' minus
        cell = "-" + cell[1:-1]
    match = _NUMBER.fullmatch(cell) if len(cell) <= _LONGEST else None
    if not match or (match["unit"] and not is_unit(match["unit"])):
        return None
    sign, digits, power = match["sign"] or match["minus"], match["digits"], match["power"]

    def read(mark: str) -> float | None:
        if not _SPELLING[mark].fullmatch(digits):
            return None
        whole, _, fraction = digits.partition(mark)
        if not whole.isdigit() and whole:
            if power:  # 1.234E+03 has no thousands
                return None
            whole = "".join(filter(str.isdigit, whole))
        return float(f"{sign}{whole}.{fraction}e{power or 0}")

    point, comma = read("."), read(",")
    if point is None and comma is None:
        return None
    marks = [mark for mark in digits if mark in ".,"]
    grouped_by = {".": "point", ",": "comma"}[marks[0]] if 1 == len(set(marks)) < len(marks) else ""
    return Number(point, comma, match["unit"] or "", grouped_by)


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text))


def is_surely_unit(text: str) -> bool:
    """Whether the text is a unit and could not as well be a column's name."""
    return bool(_SURE_UNIT.fullmatch(text) or _BRACKETS.fullmatch(text))


def bare_unit(text: str) -> str:
    """A cell of a row of units without its brackets; empty where it says there is no unit."""
    unit = match[1] if (match := _BRACKETS.fullmatch(text)) else text.removeprefix("in ")
    return "" if is_missing(unit) or unit == "1" else unit


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit of `Force [kN]`, `force_N`, `Kraft in N`, `F/kN` and the like."""
    heading = heading[:_LONGEST].rstrip(":* ")
    if is_surely_unit(heading):
        return bare_unit(heading), bare_unit(heading)
    brackets = list(_BRACKETS.finditer(heading))
    chosen = [match for match in brackets if is_unit(bare_unit(match[0]).removeprefix("in "))]
    if not chosen and (match := _ENDING.fullmatch(heading)):
        return match[1], match[2].replace("_per_", "/")
    if not brackets:
        return heading, ""
    match = (chosen or brackets)[-1]
    name = heading[: match.start()] + heading[match.end() :]
    return " ".join(name.split()).strip("_,/ "), bare_unit(match[1])
