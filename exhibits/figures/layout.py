"""How an exhibit is laid out. Pages, PDFs and workbooks share it, so that they look alike."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from exhibits.figures.exhibit import ASSUMPTIONS, TOTAL, Column, Exhibit, Row, Step
from exhibits.figures.figure import Figure

Cell = Figure | str | None
_Cells = Mapping[tuple[str, str], Figure | str]
"""An exhibit's cells, by the keys of their row and column."""
_COLUMN_REFERENCE = re.compile(r"\{([\w-]+)\}")
_LONGEST_WORD_AMONG_NUMBERS = 12


@dataclass(frozen=True)
class Item:
    """A figure that stands alone, on a line beneath the grid."""

    label: str
    row: Row
    column: Column
    cell: Figure | str


@dataclass(frozen=True)
class Layout:
    """A grid, then a list of the figures that have a column to themselves. Columns and items are numbered as one."""

    exhibit: Exhibit
    columns: list[Column]
    rows: list[tuple[Row, list[Cell]]]
    items: list[Item]

    @property
    def is_numbered(self) -> bool:
        """Numbers are for formulas to cite: a triangle, whose columns have none, does without."""
        columns = [*self.columns, *(item.column for item in self.items)]
        return any(column.formula for column in columns) or any("{" in row.formula for row, _ in self.rows)

    def is_total(self, row: Row) -> bool:
        """Whether a row prints in bold: the total, and a summary's subtotals, which stand among its segments."""
        return row.key == TOTAL or (not row.detail and self.exhibit.step == Step.SUMMARY)

    def number(self, column_key: str) -> int | None:
        keys = [column.key for column in self.columns] + [item.column.key for item in self.items]
        return keys.index(column_key) + 1 if column_key in keys else None

    def numbered(self, formula: str) -> str:
        """A formula in words, with the columns as numbers: ``(3) / (2)``."""

        def reference(match: re.Match[str]) -> str:
            number = self.number(match[1])
            return f"({number})" if number else in_words(self.exhibit, match[0])

        return _COLUMN_REFERENCE.sub(reference, formula)


def in_words(exhibit: Exhibit, formula: str) -> str:
    """A formula in words, with the columns as their labels."""

    def reference(match: re.Match[str]) -> str:
        column = exhibit.columns.get(match[1])
        return column.label if column else match[1].replace("_", " ")

    return _COLUMN_REFERENCE.sub(reference, formula)


def lay_out(exhibit: Exhibit, *, helpers: bool = False) -> Layout:
    """Arrange an exhibit, with its working figures only if ``helpers`` asks for them."""
    cells = exhibit.cells if helpers else _without_helpers(exhibit)
    rows_of: dict[str, list[str]] = {}
    for row, column in cells:
        rows_of.setdefault(column, []).append(row)
    if exhibit.name == ASSUMPTIONS:
        return _as_list(exhibit, cells, list(rows_of))

    alone = _columns_alone(exhibit, cells, rows_of)
    columns = []
    items = []
    for key, heading in exhibit.columns.items():
        if key in alone:
            items.append(_item(exhibit, rows_of[key][0], key))
        elif key in rows_of:
            columns.append(heading)
    return Layout(exhibit, columns, _grid(exhibit, cells, columns), items)


def _without_helpers(exhibit: Exhibit) -> _Cells:
    shown = {}
    for place, cell in exhibit.cells.items():
        in_helper_column = exhibit.columns[place[1]].helper
        if in_helper_column or (isinstance(cell, Figure) and _hidden(cell)):
            continue
        shown[place] = cell
    return shown


def _as_list(exhibit: Exhibit, cells: _Cells, columns: list[str]) -> Layout:
    """Every cell on a line of its own, with no grid."""
    items = []
    for row in exhibit.rows:
        for column in columns:
            if (row, column) in cells:
                items.append(_item(exhibit, row, column))
    return Layout(exhibit, [], [], items)


def _columns_alone(exhibit: Exhibit, cells: _Cells, rows_of: Mapping[str, list[str]]) -> set[str]:
    """The columns whose only cell is on a summary row. They would be nearly empty in the grid, so go beneath it."""
    alone = set()
    for column, rows in rows_of.items():
        if len(rows) == 1 and not exhibit.rows[rows[0]].detail:
            alone.add(column)
    kept_in_grid = {column for column in alone if _ends_its_row(exhibit, rows_of[column][0], alone, cells)}
    return alone - kept_in_grid


def _grid(exhibit: Exhibit, cells: _Cells, columns: list[Column]) -> list[tuple[Row, list[Cell]]]:
    """The rows that have something in these columns, each with its cells."""
    grid = []
    for row in exhibit.rows.values():
        line = [cells.get((row.key, column.key)) for column in columns]
        if any(cell is not None for cell in line):
            grid.append((row, line))
    return grid


def manual_rows(exhibit: Exhibit) -> list[Row]:
    """The rows of a manual page: the detail rows that have an entry or, failing any, the other rows that do."""
    rows = [row for row in exhibit.rows.values() if any((row.key, key) in exhibit.cells for key in exhibit.manual)]
    return [row for row in rows if row.detail] or rows


def are_numbers(cells: Sequence[Cell]) -> bool:
    """Whether a column is set flush right and never wrapped: figures, with at most a short word among them."""
    texts = [cell for cell in cells if isinstance(cell, str) and cell]
    if any(len(text) > _LONGEST_WORD_AMONG_NUMBERS for text in texts):
        return False
    return any(isinstance(cell, Figure) for cell in cells) or all(text[-1].isdigit() for text in texts)


def _ends_its_row(exhibit: Exhibit, row: str, alone: set[str], places: Iterable[tuple[str, str]]) -> bool:
    """Whether a figure with a column to itself still belongs in the grid, as a tail factor or a lone fit's R² does."""
    columns = {column for each, column in places if each == row}
    if row == TOTAL or columns <= alone:
        return False
    return bool(exhibit.rows[row].formula) or len(columns & alone) == 1


def _hidden(figure: Figure) -> bool:
    return figure.helper and not figure.is_input


def _item(exhibit: Exhibit, row: str, column: str) -> Item:
    label = exhibit.cell_label(row, column)
    return Item(label, exhibit.rows[row], exhibit.columns[column], exhibit.cells[row, column])
