"""The input workbook's sheet of worksheets, which has a row for each of their columns."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from typing import Any

from exhibits.figures.findings import Finding
from exhibits.inputs.worksheet import Worksheet, WorksheetColumn
from exhibits.intake.base.cells import as_text
from exhibits.intake.folders.workbook import sheets

_OF_A_COLUMN = [field.name for field in fields(WorksheetColumn)]


def worksheet_rows(worksheets: Iterable[Worksheet]) -> Iterator[Sequence[Any]]:
    """What describes a worksheet as a whole stands in its first row."""
    for worksheet in worksheets:
        about = worksheet.fields()
        for column in about.pop("columns") or [{}]:
            cells = {**about, **column, "worksheet": worksheet.name}
            yield [cells.get(name) for name in sheets.COLUMNS[sheets.WORKSHEETS]]
            about = {}


def written_worksheets(rows: Iterable[tuple[int, Mapping[str, Any]]], faults: list[Finding]) -> list[dict[str, Any]]:
    """The worksheets as ``review.toml`` has them. A row that names none belongs to the one above."""
    worksheets: dict[str, dict[str, Any]] = {}
    name = ""
    for number, cells in rows:
        texts = {header: as_text(cell) for header, cell in cells.items() if cell != ""}
        name = texts.pop("worksheet", name)
        worksheet = worksheets.setdefault(name, {"name": name, "columns": []})
        column = {header: texts.pop(header) for header in _OF_A_COLUMN if header in texts}
        if column:
            worksheet["columns"].append(column)
        for header, text in texts.items():
            if worksheet.setdefault(header, text) != text:
                message = f"The worksheet '{name}' is given two different entries here."
                faults.append(Finding(message, "Keep the one in its first row.", "error", "worksheets", number, header))
    return list(worksheets.values())
