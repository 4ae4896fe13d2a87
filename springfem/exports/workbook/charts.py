"""The Charts sheet: the spreadsheet's own charts, which follow their cells."""

from typing import NamedTuple

from springfem.exports.workbook.sheet import Sheet

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#888888")
_MARKERS = ("circle", "triangle", "square")
_WIDTH, _HEIGHT, _ROW = 640, 320, 20  # pixels
_COLUMNS = 10  # under a chart: LibreOffice does not shrink a single column to fit the page


class Series(NamedTuple):
    """`name` is text or a reference. Those of one `quantity` share a colour."""

    name: str
    x: str
    y: str
    quantity: str
    marked: bool = False


class Chart(NamedTuple):
    y_title: str
    x_title: str
    series: list[Series]


def write_charts(sheet: Sheet, plots: list[Chart]) -> None:
    sheet.begin("Charts", [_WIDTH / 7 / _COLUMNS] * _COLUMNS)
    sheet.page.set_portrait()
    sheet.page.fit_to_pages(1, 1)
    for plot in plots:
        chart = sheet.book.add_chart({"type": "scatter", "subtype": "straight"})
        quantities = list(dict.fromkeys(each.quantity for each in plot.series))
        for each in plot.series:
            lap, colour = divmod(quantities.index(each.quantity), len(_COLOURS))
            marker = _MARKERS[lap % len(_MARKERS)] if each.marked else None
            where = {"name": each.name, "categories": f"={each.x}", "values": f"={each.y}"}
            chart.add_series(where | _look(_COLOURS[colour], marker))
        grid = {"visible": True, "line": {"color": "#E3E3E3"}}
        axis = {"major_gridlines": grid, "num_format": "General", "label_position": "low"}
        chart.set_x_axis(axis | {"name": plot.x_title, "min": 0})
        chart.set_y_axis(axis | {"name": plot.y_title})
        chart.set_legend({"position": "bottom"})
        chart.set_title({"none": True})
        height = _HEIGHT + _ROW * (len(plot.series) // 2)  # the legend has two or more to a row
        chart.set_size({"width": _WIDTH, "height": height})
        sheet.page.insert_chart(sheet.row + 1, 0, chart)
        sheet.row += height // _ROW + 1
    sheet.page.print_area(0, 0, sheet.row, _COLUMNS - 1)


def _look(colour: str, marker: str | None) -> dict[str, object]:
    if not marker:
        return {"line": {"color": colour, "width": 1.75}, "marker": {"type": "none"}}
    paint = {"fill": {"color": colour}, "border": {"color": colour}}
    return {"line": {"none": True}, "marker": {"type": marker, "size": 5} | paint}
