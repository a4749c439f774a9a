"""How an exhibit is laid out. Pages, PDFs and workbooks share it, so that they look alike."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from exhibits.figures.exhibit import ASSUMPTIONS, TOTAL, Column, Exhibit, Row, Step
from exhibits.figures.figure import Figure

Cell = Figure | str | None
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
    cells = {
        place: cell
        for place, cell in exhibit.cells.items()
        if helpers or not (exhibit.columns[place[1]].helper or (isinstance(cell, Figure) and _hidden(cell)))
    }
    rows_of: dict[str, list[str]] = {}
    for row, column in cells:
        rows_of.setdefault(column, []).append(row)
    used = [column for column in exhibit.columns.values() if column.key in rows_of]
    if exhibit.name == ASSUMPTIONS:
        places = [(row, column) for row in exhibit.rows for column in rows_of if (row, column) in cells]
        return Layout(exhibit, [], [], [_item(exhibit, *place) for place in places])

    alone = {key for key, rows in rows_of.items() if len(rows) == 1 and not exhibit.rows[rows[0]].detail}
    alone -= {key for key in alone if _ends_its_row(exhibit, rows_of[key][0], alone, cells)}
    columns = [column for column in used if column.key not in alone]
    grid = [(row, [cells.get((row.key, column.key)) for column in columns]) for row in exhibit.rows.values()]
    return Layout(
        exhibit,
        columns,
        [(row, line) for row, line in grid if any(cell is not None for cell in line)],
        [_item(exhibit, rows_of[column.key][0], column.key) for column in used if column.key in alone],
    )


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
