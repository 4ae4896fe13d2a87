"""Writing cells: one look for all sheets, and text that is never taken for a formula."""

import math
import textwrap
from collections.abc import Sequence
from functools import cached_property

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import quote_sheetname, xl_range_abs, xl_rowcol_to_cell

from springfem.core.errors import printable
from springfem.exports.workbook.terms import Content, Term

BLUE, RED = "#1F4E79", "#B3261E"
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 14, "font_color": BLUE},
    "head": {"bold": True, "font_color": "white", "bg_color": BLUE, "text_wrap": True},
    "input": {
        "font_color": "#0000C0",
        "bg_color": "#FFFBE6",
        "border": 1,
        "border_color": "#BBBBBB",
    },
    "note": {"font_color": "#595959"},
    "alert": {"bold": True, "font_color": RED},
    "wrap": {"text_wrap": True},
    "right": {"align": "right"},
    "unit": {"align": "left", "indent": 1},
    # Four or five digits, whether millimetres or inches. Negative numbers need a section of their
    # own: in one that they share with others, LibreOffice can drop their sign.
    "number": {"num_format": "[>=100]#,##0.0;[<0]-#,##0.0000;0.0000", "align": "right"},
    "small": {"num_format": "[>=0.1]#,##0.000;[<0]-0.0000###;0.0000###", "align": "right"},
    "stress": {"num_format": "#,##0.0", "align": "right"},
    "share": {"num_format": "+0.0%;-0.0%;0.0%", "align": "right"},
    "whole": {"num_format": "#,##0", "align": "right"},
    "text": {"num_format": "@"},
}
_COLOURS = {
    "good": {"bg_color": "#C6EFCE", "font_color": "#006100"},
    "doubtful": {"bg_color": "#FFEB9C", "font_color": "#7A4A00"},
    "bad": {"bg_color": "#FFC7CE", "font_color": "#9C0006"},
    "unused": {"font_color": "#999999", "font_strikeout": True},
}
_VERDICTS = {"pass": "good", "warn": "doubtful", "fail": "bad"}
_LINE_POINTS = 15
_PAGE_WIDTH = 145  # characters across a printed page: more would shrink the text under 8 points


def number_style(key: str) -> str:
    """A small spring's mass and energy need more decimals."""
    if key.endswith("cycles"):
        return "whole"
    if key.endswith("_MPa"):
        return "stress"
    return "small" if key.endswith(("_kg", "_J")) else "number"


class Book(Workbook):
    @cached_property
    def _styles(self) -> dict[str, Format]:
        return {}

    def style(self, names: str) -> Format:
        """Several of `_STYLES` at once, as in "head right"."""
        if names not in self._styles:
            merged = {key: value for name in names.split() for key, value in _STYLES[name].items()}
            self._styles[names] = self.add_format({"valign": "top"} | merged)
        return self._styles[names]


def _plain(text: str) -> str:
    text = printable(text)
    # XlsxWriter would take <r>...</r> for its own XML.
    return f"{text} " if text.endswith("</r>") else text


class Sheet:
    """Filled from the top: `row` is the next free one, counted from 0."""

    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name, self.row = book, name, 0
        self.page = book.add_worksheet(name)
        self.page.hide_gridlines(2)
        self.page.set_landscape()
        self.page.set_paper(9)  # A4
        self.page.set_margins(0.5, 0.5, 0.6, 0.7)
        self.page.set_footer("&L&A&RPage &P of &N")
        self._widths: Sequence[float] = ()

    def begin(self, title: str, widths: Sequence[float], printed: int | None = None) -> None:
        """`printed` is the number of columns to fit on paper, if not all."""
        self._widths = widths[:printed]
        self.page.fit_to_pages(pages := math.ceil(sum(self._widths) / _PAGE_WIDTH), 0)
        if pages > 1:
            self.page.print_row_col_headers()  # by which to follow a row across them
        for column, width in enumerate(widths):
            self.page.set_column(column, column, width)
        self.page.set_row(0, 22)
        self.line([title], "title")

    def put(self, column: int, content: Content, style: str = "", name: str = "") -> Term:
        """Write a cell of the current row. Returns a term for it: by name, or within the sheet."""
        at, look = (self.row, column), self.book.style(style)
        value = content.value if isinstance(content, Term) else content
        value = float(value) if isinstance(value, float) else value  # not NumPy's
        if isinstance(content, Term):
            self.page.write_formula(*at, f"={content.text}", look, value)
        elif isinstance(content, str):
            self.page.write_string(*at, _plain(content), look)
        elif content is None or not math.isfinite(content):
            self.page.write_blank(*at, None, look)
        else:
            self.page.write_number(*at, content, look)
        if name:
            self.book.define_name(name, "=" + self.area(*at, *at))
        return Term(name or xl_rowcol_to_cell(*at), value)

    def span(self, cells: Sequence[Term]) -> Term:
        """The range from the first of these cells to the last."""
        return Term(f"{cells[0].text}:{cells[-1].text}", [cell.value for cell in cells])

    def from_afar(self, cell: Term) -> Term:
        """A cell of this sheet as another sheet names it."""
        return Term(f"{quote_sheetname(self.name)}!{cell.text}", cell.value)

    def area(self, top: int, left: int, bottom: int, right: int) -> str:
        return f"{quote_sheetname(self.name)}!{xl_range_abs(top, left, bottom, right)}"

    def line(self, cells: Sequence[Content], styles: str | Sequence[str] = "") -> list[Term]:
        """A row, with one style or one for each cell. It is as high as its wrapped text needs."""
        looks = [styles] * len(cells) if isinstance(styles, str) else styles
        terms = [self.put(k, *each) for k, each in enumerate(zip(cells, looks, strict=True))]
        wrapped = [
            _lines(each.value, width)
            for each, look, width in zip(terms, looks, self._widths, strict=False)
            if "wrap" in look or "head" in look
        ]
        self._next(max(wrapped, default=1))
        return terms

    def head(self, cells: Sequence[Content], numbers: Sequence[int] = ()) -> None:
        """A table's heading after an empty row. `numbers` are the columns that align right."""
        self.row += 1
        looks = ["head right" if k in numbers else "head unit" for k in range(1, len(cells))]
        self.line(cells, ["head", *looks])

    def say(self, text: str | Term, style: str = "note", columns: int | None = None) -> None:
        """A paragraph across the sheet."""
        widths = self._widths[:columns]
        look = self.book.style(f"{style} wrap")
        self.page.merge_range(self.row, 0, self.row, len(widths) - 1, "", look)
        self._next(_lines(self.put(0, text, f"{style} wrap").value, sum(widths)))

    def _next(self, lines: int) -> None:
        if lines > 1:
            self.page.set_row(self.row, lines * _LINE_POINTS)
        self.row += 1

    def colour(self, top: int, columns: tuple[int, int], test: str, colour: str) -> None:
        """From row `top` to the last one written, where a formula for the first cell is true."""
        rule = {
            "type": "formula",
            "criteria": test,
            "format": self.book.add_format(_COLOURS[colour]),
        }
        self.page.conditional_format(top, columns[0], max(top, self.row - 1), columns[1], rule)

    def colour_verdicts(self, top: int, column: int) -> None:
        cell = xl_rowcol_to_cell(top, column)
        for verdict, colour in _VERDICTS.items():
            self.colour(top, (column, column), f'={cell}="{verdict}"', colour)

    def colour_status(self, top: int, column: int) -> None:
        cell = xl_rowcol_to_cell(top, column)
        self.colour(top, (column, column), f'={cell}="ok"', "good")
        self.colour(top, (column, column), f'=AND({cell}<>"ok",{cell}<>"",{cell}<>"status")', "bad")


def _lines(text: object, width: float) -> int:
    return len(textwrap.wrap(text, int(width))) if isinstance(text, str) else 1
