"""An exhibit on a sheet: which row and column each of its parts takes."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import groupby

from exhibits.figures.exhibit import ASSUMPTIONS, Chart, Exhibit, Series
from exhibits.figures.figure import Figure
from exhibits.figures.formula import Call, Expr, Solved
from exhibits.figures.layout import Item, Layout, lay_out
from exhibits.render.workbook.cell_refs import Area, Place

CHART_ROWS = 15
_MOST_NAMED_IN_A_NOTE = 4
_ENTERED = "Supplied to the review, and not computed by it."


class Block:
    """From the top: title, note, column numbers, header, grid, the figures that stand alone, footnotes and charts.

    Working columns follow those that the PDF prints, without numbers, so that both number their columns alike.
    """

    def __init__(self, exhibit: Exhibit) -> None:
        self.exhibit = exhibit
        self.printed = lay_out(exhibit)
        self.layout = _with_workings(self.printed)
        self.numbered = self.printed.is_numbered
        self.solved = {figure: found for figure in exhibit.figures() if (found := solved_in(figure.formula))}
        self.footnotes = [*_formulas(self.printed), *_figure_notes(exhibit), *_methods(self.solved.values())]
        self.listed = _listed(self.layout)
        self.charts = [chart for chart in (_drawable(self.layout, each) for each in exhibit.charts) if chart.series]
        self.top = Place("", 0, 0)

    @property
    def width(self) -> int:
        return 1 + max(len(self.layout.columns), 1)

    @property
    def header_row(self) -> int:
        return self.top.row + 1 + bool(self.exhibit.note) + (self.numbered and bool(self.layout.rows))

    @property
    def first_item_row(self) -> int:
        return self.header_row + (len(self.layout.rows) + 2 if self.layout.rows else 0)

    @property
    def first_footnote_row(self) -> int:
        return self.first_item_row + (len(self.listed) + 1 if self.listed else 0)

    @property
    def first_chart_row(self) -> int:
        return self.first_footnote_row + len(self.footnotes) + bool(self.footnotes)

    @property
    def height(self) -> int:
        return self.first_chart_row + len(self.charts) * CHART_ROWS + 1 - self.top.row

    def items(self) -> list[tuple[int, Item]]:
        """The figures that stand alone, each with its row."""
        return [(row, line) for row, line in enumerate(self.listed, self.first_item_row) if isinstance(line, Item)]

    @property
    def area(self) -> Area:
        """The header and all the cells, with the empty row and column beyond them, where a reader might add some."""
        last_row = max(self.header_row, self.first_footnote_row - 1)
        return Area(self.top._replace(row=self.header_row), Place(self.top.sheet, last_row, self.width))

    @cached_property
    def cells(self) -> list[tuple[Place, Figure | str, bool]]:
        """Each cell's place and content, and whether it is the home of its figure. Read it once `top` is set."""
        return list(self._cells())

    def _cells(self) -> Iterator[tuple[Place, Figure | str, bool]]:
        sheet = self.top.sheet
        for offset, (row, line) in enumerate(self.layout.rows, self.header_row + 1):
            for position, (column, cell) in enumerate(zip(self.layout.columns, line, strict=True), 1):
                if cell is not None:
                    yield Place(sheet, offset, position), cell, self._is_home(cell, row.key, column.key)
        for offset, item in self.items():
            yield Place(sheet, offset, 1), item.cell, self._is_home(item.cell, item.row.key, item.column.key)

    @cached_property
    def nearby(self) -> dict[Figure, Place]:
        """The figures of other exhibits that this one shows."""
        shown = ((cell, place) for place, cell, _ in self.cells if isinstance(cell, Figure))
        return {figure: place for figure, place in shown if figure.exhibit is not self.exhibit}

    def _is_home(self, cell: Figure | str, row: str, column: str) -> bool:
        return isinstance(cell, Figure) and cell.exhibit is self.exhibit and (cell.row, cell.column) == (row, column)


def _with_workings(printed: Layout) -> Layout:
    exhibit = printed.exhibit
    full = lay_out(exhibit, helpers=True)
    shown = {*printed.columns, *printed.items}
    columns = sorted(full.columns, key=lambda column: column not in shown)
    items = sorted(full.items, key=lambda item: item not in shown)
    # A row of data may be all key, and so have no cells.
    is_table = exhibit.holds_inputs and exhibit.name != ASSUMPTIONS
    rows = exhibit.rows.values() if is_table else [row for row, _ in full.rows]
    grid = [(row, [exhibit.cells.get((row.key, column.key)) for column in columns]) for row in rows]
    return replace(full, columns=columns, rows=grid, items=items)


def _listed(layout: Layout) -> list[Item | str]:
    """The lines beneath the grid. Assumptions go under a heading for each key."""
    if layout.exhibit.name != ASSUMPTIONS:
        return list(layout.items)
    lines: list[Item | str] = []
    for row, items in groupby(lay_out(layout.exhibit, helpers=True).items, key=lambda item: item.row):
        lines += [row.label, *(replace(item, label=item.column.label) for item in items)]
    return lines


def _drawable(layout: Layout, chart: Chart) -> Chart:
    """The series that Excel can draw from the grid. It would plot a blank as 0, and spaces its points evenly."""

    def fits(series: Series) -> bool:
        cells = [layout.exhibit.cells.get((row.key, series.column)) for row, _ in layout.rows if row.detail]
        present = [cell for cell in cells if cell is not None]
        numbers = all(isinstance(cell, Figure) and cell.value is not None for cell in present)
        return len(present) > 1 and numbers and not series.before_selections

    details = [position for position, (row, _) in enumerate(layout.rows) if row.detail]
    in_one_run = bool(details) and details[-1] - details[0] + 1 == len(details)
    columns = {column.key for column in layout.columns} if in_one_run and chart.x_scale == "labels" else set()
    return replace(chart, series=tuple(each for each in chart.series if each.column in columns and fits(each)))


def _formulas(layout: Layout) -> list[str]:
    columns = [(f"({layout.number(each.key)}) {each.label}", each.formula) for each in layout.columns]
    rows = [(row.label, row.formula) for row, _ in layout.rows]
    return [f"{label} = {layout.numbered(formula)}" for label, formula in columns + rows if formula]


def _figure_notes(exhibit: Exhibit) -> list[str]:
    labels: dict[str, list[str]] = {}
    for (row, column), cell in exhibit.cells.items():
        if isinstance(cell, Figure) and (cell.note or cell.entered):
            labels.setdefault(cell.note or _ENTERED, []).append(exhibit.cell_label(row, column))
    return [f"{_some(named)}: {note}" for note, named in labels.items()]


def _some(labels: list[str]) -> str:
    more = len(labels) - _MOST_NAMED_IN_A_NOTE
    return "; ".join(labels[:_MOST_NAMED_IN_A_NOTE]) + (f" and {more} more" if more > 0 else "")


def solved_in(expr: Expr) -> list[Solved]:
    """The solved results that an expression rests on directly."""
    found: list[Solved] = []
    stack, seen = [expr], set()
    while stack:
        each = stack.pop()
        if isinstance(each, Solved):
            found.append(each)
        elif isinstance(each, Call) and each not in seen:
            seen.add(each)
            stack += each.args
    return found


def _methods(solved: Iterable[list[Solved]]) -> list[str]:
    methods = dict.fromkeys(each.method for results in solved for each in results)
    return [f"Solved in RateReview, and not recalculated here: {'; '.join(methods)}."] if methods else []
