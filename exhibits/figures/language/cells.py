"""The cells of the exhibits that a reference names."""

from collections.abc import Mapping
from typing import NamedTuple

from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.language.syntax import EVERY, Place


class Cell(NamedTuple):
    row: str
    figure: Figure | None
    """None where the exhibit has this row and this column, but no figure at their crossing."""
    excluded: bool = False


def look_up(exhibits: Mapping[str, Exhibit], place: Place) -> list[Cell] | None:
    """One cell, or for the row ``*`` a cell for each detail row. None if there is no such exhibit, row or column."""
    name, row, column = place
    exhibit = exhibits.get(name)
    if exhibit is None or column not in exhibit.columns:
        return None
    if row != EVERY:
        return [Cell(row, exhibit[row].get(column))] if row in exhibit.rows else None
    cells = []
    excluded_rows = _rows_with_exclusions(exhibit)
    for line in exhibit.details():
        figure = line.get(column)
        # A link ratio is excluded by itself. A year is excluded on one of its figures, and takes the others along.
        stands_alone = figure is not None and figure.excludable
        excluded = figure.excluded if figure is not None and stands_alone else line.key in excluded_rows
        cells.append(Cell(line.key, figure, excluded))
    return cells


def has_figures(cells: list[Cell] | None) -> bool:
    return any(cell.figure is not None for cell in cells or ())


def _rows_with_exclusions(exhibit: Exhibit) -> set[str]:
    return {row for (row, _), cell in exhibit.cells.items() if isinstance(cell, Figure) and cell.excluded}
