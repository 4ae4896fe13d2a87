"""The sheets of a workbook as rows of cells."""

import io
import re
import zipfile
import zlib

from springfem.core.errors import InputError, suggestion
from springfem.core.files import MEGABYTE
from springfem.inputs.tables.cells import UNCALCULATED, Cell, clean
from springfem.inputs.tables.grids import Grid, Row, check_size, has_content

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # XLSX and ODS; XLS
_MOST_UNPACKED = 300 * MEGABYTE
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_FORMULA_CELL = re.compile(
    rb"<(?P<space>(?:\w+:)?)c (?P<attributes>[^>]*)(?<!/)>\s*<(?P=space)f\b[^>]*>"
    rb"(?:[^<]*</(?P=space)f>)?\s*(?:<(?P=space)v ?/>|<(?P=space)v>(?P<value>[^<]*)</(?P=space)v>)?"
    rb"\s*</(?P=space)c>"
)
_ADDRESS = re.compile(rb'\br="(([A-Z]+)\d+)"')
# A library that writes formulas, but cannot calculate them, asks the next program to.
_CALCULATE_ON_LOAD = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


def sheet_grids(source: str, data: bytes, sheet: str | None) -> list[Grid]:
    """The visible sheets, or the one that `sheet` gives by name or number."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        content = _with_faults_shown(source, data) if data.startswith(b"PK") else data
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        if sheet is None:
            names = [one.name for one in sheets if one.visible == SheetVisibleEnum.Visible]
        else:
            names = [_named(source, sheet, [one.name for one in sheets])]
        grids, several = [], len(sheets) > 1
        for name in names:
            place = f'{source}, sheet "{name}"' if several else source
            found = book.get_sheet_by_name(name)
            check_size(place, found.total_height + 1, found.total_width + 1)
            values = found.to_python(skip_empty_area=False)
            rows = (Row(line, list(map(_cell, row))) for line, row in enumerate(values, 1))
            filled = list(filter(has_content, rows))
            grids.append(Grid(place, filled, sheet=name if several else ""))
        return grids
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InputError(
            f"{source} is damaged, locked with a password, or not a workbook."
            " Save it again as XLSX or CSV."
        ) from None


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    return float(value) if isinstance(value, int | float) else clean(str(value))


def _named(source: str, sheet: str, names: list[str]) -> str:
    for name in names:
        if name.strip().lower() == sheet.strip().lower():
            return name
    if sheet.isdecimal() and 1 <= int(sheet[:9]) <= len(names):
        return names[int(sheet) - 1]
    raise InputError(f'{source} has no sheet "{sheet}". {suggestion(sheet, names)}')


def _with_faults_shown(source: str, data: bytes) -> bytes:
    """The workbook with text in each failed formula, which calamine would give as empty.

    Sizes are checked here, because calamine fills the whole span of a sheet in memory.
    """
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(copy, "w") as new:
        if sum(part.file_size for part in old.infolist()) > _MOST_UNPACKED:
            raise InputError(
                f"{source} unpacks to over the limit of {_MOST_UNPACKED // MEGABYTE} MB."
                " Save only the sheet that you need."
            )
        book = old.read("xl/workbook.xml") if "xl/workbook.xml" in old.namelist() else b""
        never_opened = bool(_CALCULATE_ON_LOAD.search(book))
        for name in dict.fromkeys(old.namelist()):
            part = old.read(name)
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                check_size(source, *_span(part))
                part = _with_uncalculated_shown(part.replace(b' t="e"', b' t="str"'), never_opened)
            new.writestr(name, part)
    return copy.getvalue()


def _with_uncalculated_shown(sheet: bytes, never_opened: bool) -> bytes:
    """The sheet with text in each formula that has no result.

    openpyxl stores none. XlsxWriter stores 0 unless it is told the result, so in a workbook that
    was `never_opened` a 0 is believed only if another formula in its column has a true result.
    """
    calculated = {
        address[2]
        for cell in _FORMULA_CELL.finditer(sheet)
        if cell["value"] not in (None, b"", b"0") and (address := _ADDRESS.search(cell[0]))
    }

    def shown(cell: re.Match[bytes]) -> bytes:
        address, value = _ADDRESS.search(cell["attributes"]), cell["value"]
        if not address:
            return cell[0]
        is_stand_in = never_opened and address[2] not in calculated
        has_result = bool(value) or b't="str"' in cell["attributes"]  # which may be ""
        if has_result and not is_stand_in:
            return cell[0]
        space, name = cell["space"].decode(), address[1].decode()
        text = f"<{space}v>#cell {name} {UNCALCULATED}</{space}v>"
        return f'<{space}c r="{name}" t="str">{text}</{space}c>'.encode()

    return _FORMULA_CELL.sub(shown, sheet)


def _span(sheet: bytes) -> tuple[int, int]:
    rows, columns = 0, set()
    for cell in _FILLED_CELL.finditer(sheet):
        rows = max(rows, int(cell[2]))
        columns.add(cell[1])
    numbers = (sum((c - 64) * 26**i for i, c in enumerate(reversed(name))) for name in columns)
    return rows, max(numbers, default=0)
