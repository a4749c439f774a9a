"""An exhibit's charts as Excel's own, which move with their cells."""

from typing import Any

from exhibits.figures.exhibit import Chart, Series
from exhibits.render.safe_text import cell_text
from exhibits.render.workbook.block import CHART_ROWS, Block
from exhibits.render.workbook.cell_refs import Area, Place
from exhibits.render.workbook.sheet import ROW_HEIGHT, Sheet
from exhibits.render.workbook.styles import FONT, NAVY, format_of

_COLORS = (NAVY, "#C2703D", "#5B9A8B", "#8A6FA8", "#8C8C8C", "#B5A03C")
_BAR_COLORS = ("#9FB4D0", "#4A6A94", *_COLORS[1:5])
_SIZE = {"width": 600, "height": int((CHART_ROWS - 1) * ROW_HEIGHT * 4 / 3)}  # pixels
_LETTERS = {"name": FONT["font_name"], "size": 8, "bold": False}
_LONGEST_TITLE = 200


def draw_charts(sheet: Sheet, block: Block) -> None:
    for position, chart in enumerate(block.charts):
        drawing = _drawing(sheet, block, chart)
        drawing.set_size(_SIZE)
        drawing.set_title({"name": _title(chart.title), "name_font": _LETTERS | {"size": 9, "bold": True}})
        drawing.set_legend({"position": "bottom", "font": _LETTERS})
        drawing.set_chartarea({"border": {"none": True}})
        drawing.set_x_axis({"num_font": _LETTERS, "label_position": "low", "text_axis": True})
        drawing.set_y_axis(
            {
                "name": _title(chart.y_label),
                "name_font": _LETTERS,
                "num_font": _LETTERS,
                "num_format": format_of(block.exhibit.column(chart.series[0].column)[0]).replace('"N.C."', "0%"),
                "log_base": 10 if chart.y_scale == "log" else None,
                "major_gridlines": {"visible": True, "line": {"color": "#E3E3E3"}},
                "line": {"none": True},
            }
        )
        row = block.first_chart_row + position * CHART_ROWS
        sheet.page.insert_chart(row, 0, drawing, {"description": cell_text(chart.title, _LONGEST_TITLE)})


def _drawing(sheet: Sheet, block: Block, chart: Chart) -> Any:
    """Bars, with any lines and points laid over them."""
    layers = []
    for kind, colors in (("column", _BAR_COLORS), ("line", _COLORS)):
        if members := [each for each in chart.series if (each.mark in ("bars", "backdrop")) == (kind == "column")]:
            layers.append(sheet.workbook.add_chart({"type": kind}))
            for position, series in enumerate(members):
                layers[-1].add_series(_source(block, series) | _marks(series, colors[position % len(colors)]))
    if len(layers) > 1 and any(each.mark == "backdrop" for each in chart.series):
        layers.reverse()  # the first layer has the main axis
        layers[1].set_y2_axis({"num_font": _LETTERS, "num_format": "#,##0"})
    for layer in layers[1:]:
        layers[0].combine(layer)
    return layers[0]


def _source(block: Block, series: Series) -> dict[str, str]:
    rows = [position for position, (row, _) in enumerate(block.layout.rows, block.header_row + 1) if row.detail]
    column = [each.key for each in block.layout.columns].index(series.column) + 1

    def cells(column: int) -> str:
        return "=" + Area(*(Place(block.top.sheet, row, column) for row in (rows[0], rows[-1]))).fixed()

    name = series.label or block.exhibit.columns[series.column].label
    return {"name": _title(name), "categories": cells(0), "values": cells(column)}


def _marks(series: Series, color: str) -> dict[str, Any]:
    if series.mark == "bars":
        return {"fill": {"color": color}, "gap": 60}
    if series.mark == "backdrop":
        return {"fill": {"color": color, "transparency": 70}, "gap": 60, "y2_axis": True}
    if series.mark == "band":
        return {"line": {"color": _BAR_COLORS[0], "width": 1, "dash_type": "dash"}}
    if series.mark == "line":
        return {"line": {"color": color, "width": 1.5}}
    marker = {"type": "circle", "size": 5, "fill": {"color": color}, "border": {"none": True}}
    return {"line": {"none": True}, "marker": marker}


def _title(text: str) -> str:
    """XlsxWriter takes a name with an exclamation mark in it for a reference to a cell."""
    return cell_text(text, _LONGEST_TITLE).replace("!", "\uff01")
