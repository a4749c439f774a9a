"""The loss costs, rates and factors of the manual pages as one flat table, for a rating system to load."""

import csv
import io
from collections.abc import Iterator

from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.layout import manual_rows
from exhibits.figures.result import Result
from exhibits.figures.rounding import round_half_up
from exhibits.render.safe_text import csv_text

_HEADER = ("exhibit", "title", "coverage", "row", "row_label", "column", "column_label", "current", "revised", "text")


def render_csv(result: Result) -> bytes:
    """A line for each entry of each manual page, in UTF-8. Raises `InputError` for a result with errors."""
    file = io.StringIO(newline="")
    writer = csv.writer(file)
    writer.writerow(_HEADER)
    for exhibit in result.raise_for_errors().exhibits.values():
        writer.writerows(_lines(exhibit))
    return file.getvalue().encode()


def _lines(exhibit: Exhibit) -> Iterator[list[str]]:
    for row in manual_rows(exhibit):
        for column, old_column in exhibit.manual.items():
            entry = exhibit.cells.get((row.key, column))
            if entry is None:
                continue
            label = exhibit.columns[column].label
            names = (exhibit.name, exhibit.title, exhibit.coverage, row.key, row.label, column, label)
            current = exhibit.cells.get((row.key, old_column))
            text = entry if isinstance(entry, str) else ""
            yield [*map(csv_text, names), _number(current), _number(entry), csv_text(text)]


def _number(cell: Figure | str | None) -> str:
    """With the decimals that the page prints, since the page is what is filed; a percentage is a fraction."""
    if not isinstance(cell, Figure) or cell.value is None:
        return ""
    if not cell.format.is_percentage:
        return cell.format.text(cell.value).replace(",", "")
    digits = cell.format.digits + 2
    return f"{round_half_up(cell.value, digits):.{digits}f}"
