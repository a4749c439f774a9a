"""How an exhibit is laid out. Pages, PDFs and workbooks share it, so that they look alike."""

import re
from dataclasses import dataclass

from exhibits.figures.exhibit import ASSUMPTIONS, Column, Exhibit, Row
from exhibits.figures.figure import Figure

Cell = Figure | str | None
_COLUMN_REFERENCE = re.compile(r"\{([\w-]+)\}")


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
    columns = [column for column in used if column.key not in alone]
    grid = [(row, [cells.get((row.key, column.key)) for column in columns]) for row in exhibit.rows.values()]
    return Layout(
        exhibit,
        columns,
        [(row, line) for row, line in grid if any(cell is not None for cell in line)],
        [_item(exhibit, rows_of[column.key][0], column.key) for column in used if column.key in alone],
    )


def _hidden(figure: Figure) -> bool:
    return figure.helper and not figure.is_input


def _item(exhibit: Exhibit, row: str, column: str) -> Item:
    label = exhibit.cell_label(row, column)
    return Item(label, exhibit.rows[row], exhibit.columns[column], exhibit.cells[row, column])
