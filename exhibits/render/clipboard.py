"""An exhibit as tab-separated text, which a spreadsheet pastes as numbers."""

from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.layout import Cell, lay_out
from exhibits.render.safe_text import csv_text


def as_tab_separated(exhibit: Exhibit) -> str:
    """Final values, unrounded, with percentages as fractions and N.C. as 0."""
    layout = lay_out(exhibit)
    lines: list[list[Cell]] = [[exhibit.title]]
    if layout.rows:
        lines.append([exhibit.row_heading, *(column.label for column in layout.columns)])
    lines += [[row.label, *cells] for row, cells in layout.rows]
    lines += [[item.label, item.cell] for item in layout.items]
    return "".join("\t".join(map(_cell, line)) + "\r\n" for line in lines)


def _cell(cell: Cell) -> str:
    if isinstance(cell, Figure):
        return "" if cell.value is None else f"{cell.value:.15g}"
    text = csv_text(" ".join((cell or "").split()))
    # A spreadsheet reads a leading quotation mark as the start of a quoted cell.
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text
