"""One exhibit in print: its grid, the figures that stand alone, its formulas, notes and charts."""

from collections.abc import Sequence

from exhibits.figures.exhibit import Chart, Exhibit
from exhibits.figures.exhibit import Row as ExhibitRow
from exhibits.figures.figure import Figure
from exhibits.figures.layout import Layout, are_numbers, lay_out
from exhibits.figures.result import Result
from exhibits.render import charts
from exhibits.render.pdf import blocks
from exhibits.render.pdf.marks import Marks
from exhibits.render.pdf.measure import PORTRAIT
from exhibits.render.pdf.tables import Block, Cell, Head, Row, Table

_NARROWEST_CHART = 230
_CHART_HEIGHT = 135
_LONGEST_BESIDE_CHART = 45  # rows


def print_exhibit(exhibit: Exhibit, number: str, result: Result, drawn: Sequence[Chart]) -> Block:
    layout, marks = lay_out(exhibit), Marks(result.selections, result.exhibits)
    shown = _shown_columns(layout)
    grid, *further = _grids(layout, shown, marks)
    items = _items(layout, shown, marks)
    width = max(map(blocks.width_for, (grid, *further))) if grid.rows else PORTRAIT
    room = width - blocks.GUTTER - grid.easy_width - 16
    body = []
    if drawn and 0 < len(grid.rows) <= _LONGEST_BESIDE_CHART and room >= _NARROWEST_CHART:
        table = grid.block(grid.easy_width + 16, fill=True)
        body.append(blocks.beside(table, _chart(exhibit, drawn[0], room, min(max(table["height"] - 20, 130), 200))))
        drawn = drawn[1:]
    elif grid.rows:
        body += blocks.set_table(grid, width)
    for each in further:
        body += blocks.set_table(each, width)
    if items.rows:
        body.append(_beneath(items, body[-1] if body else None, width))
    body += [*blocks.notes(_formulas(layout, shown), width), *blocks.notes(marks.notes(), width)]
    body += [_chart(exhibit, chart, width, _CHART_HEIGHT) for chart in drawn]
    return blocks.exhibit_block(number, exhibit.title, exhibit.note, body, width)


def _beneath(items: Table, above: Block | None, width: float) -> Block:
    """As wide as the table above, if that is room enough, so that their last columns are in line."""
    grid_width = sum(above.get("widths", [width])) if above else 0
    return items.block(grid_width, fill=True) if items.easy_width <= grid_width else items.block(width)


def _shown_columns(layout: Layout) -> set[str]:
    """Those with something in them, and those that their formulas cite. The rest keep their numbers, unprinted."""
    placed = [(column, cell) for _, cells in layout.rows for column, cell in zip(layout.columns, cells, strict=True)]
    placed += [(item.column, item.cell) for item in layout.items]
    filled = {column for column, cell in placed if _says_something(cell)}
    formulas = " ".join(
        [*(column.formula for column in filled), *(row.formula for row in layout.exhibit.rows.values())]
    )
    return {key for key, column in layout.exhibit.columns.items() if column in filled or f"{{{key}}}" in formulas}


def _says_something(cell: Figure | str | None) -> bool:
    return bool(cell.value is not None or cell.selections or cell.note) if isinstance(cell, Figure) else bool(cell)


def _grids(layout: Layout, shown: set[str], marks: Marks) -> list[Table]:
    """One grid, unless the columns ask to be printed as several tables."""
    tables: dict[int, set[str]] = {}
    for column in layout.columns:
        if column.key in shown:
            tables.setdefault(column.table, set()).add(column.key)
    return [_grid(layout, columns, marks) for columns in list(tables.values()) or [shown]]


def _grid(layout: Layout, shown: set[str], marks: Marks) -> Table:
    numbered = layout.is_numbered
    heads = [Head(layout.exhibit.row_heading, numeric=False)]
    places = [index for index, column in enumerate(layout.columns) if column.key in shown]
    for index in places:
        numeric = are_numbers([cells[index] for _, cells in layout.rows])
        heads.append(Head(layout.columns[index].label, numeric, f"({index + 1})" if numbered else ""))
    return Table(
        heads, [_row(layout, row, [marks.cell(cells[index]) for index in places]) for row, cells in layout.rows]
    )


def _row(layout: Layout, row: ExhibitRow, cells: list[Cell]) -> Row:
    return Row([Cell(row.label), *cells], "detail" if row.detail else "total" if layout.is_total(row) else "summary")


def _items(layout: Layout, shown: set[str], marks: Marks) -> Table:
    first = len(layout.columns) + 1
    numbered = layout.is_numbered
    rows = [
        Row(
            [
                Cell(f"({first + index})  {item.label}" if numbered else item.label),
                Cell(layout.numbered(item.column.formula or item.row.formula)),
                marks.cell(item.cell),
            ]
        )
        for index, item in enumerate(layout.items)
        if item.column.key in shown
    ]
    numeric = are_numbers([item.cell for item in layout.items])
    return Table([Head(numeric=False), Head(numeric=False), Head(numeric=numeric)], rows)


def _formulas(layout: Layout, shown: set[str]) -> list[tuple[str, str]]:
    columns = [
        (f"({layout.number(each.key)})", each.label, each.formula) for each in layout.columns if each.key in shown
    ]
    rows = [("", row.label, row.formula) for row, _ in layout.rows]
    return [(sign, _defined(label, layout.numbered(formula))) for sign, label, formula in columns + rows if formula]


def _defined(label: str, formula: str) -> str:
    """A formula that starts with a capital is a sentence."""
    return f"{label}: {formula}" if formula[0].isupper() and formula[1:2].islower() else f"{label} = {formula}"


def _chart(exhibit: Exhibit, chart: Chart, width: float, height: float) -> Block:
    size = charts.size_for(exhibit, chart, (width, height))
    return blocks.chart(charts.render_chart(exhibit, chart, size=size), chart.title, *size)
