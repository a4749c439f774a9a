"""Excel workbooks."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from exhibits.figures.findings import InputError
from exhibits.inputs.review import name_remedy
from exhibits.inputs.schema import TableSpec
from exhibits.intake.base import limits
from exhibits.intake.base.cells import Cells, as_text
from exhibits.intake.base.read_log import Reading
from exhibits.intake.columns.codes import squashed
from exhibits.intake.columns.scale import UNITS
from exhibits.intake.formats.base import Body
from exhibits.intake.formats.excel_errors import Package, xls_dates_from_1904, xls_faults
from exhibits.intake.layout.header_row import best_row, head_rows
from exhibits.intake.layout.placement import Layout

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
Grid = list[list[Any]]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine's Rust is not an Exception
        message = "The file is not a workbook that can be read: it is damaged, has a password, or is something else."
        raise InputError(message, "Open it in Excel, and save it as xlsx without a password.") from None


class Book:
    def __init__(self, path: Path) -> None:
        limits.check_bytes(path.stat().st_size, limits.WORKBOOK_UNPACKED_BYTES, "The workbook is")
        self._data = path.read_bytes()
        self._grids: dict[str, tuple[Grid, list[Any]]] = {}
        with _refusing_damage():
            self._package = self._open_package() if self._data.startswith(ZIP) else None
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(self._data))
        sheets = [each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        self.names = [each.name for each in sheets]
        self.visible = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        self.dates_from_1904 = self._package.dates_from_1904 if self._package else xls_dates_from_1904(self._data)

    def _open_package(self) -> Package:
        archive = zipfile.ZipFile(io.BytesIO(self._data))
        unpacked = sum(entry.file_size for entry in archive.infolist())
        limits.check_bytes(unpacked, limits.WORKBOOK_UNPACKED_BYTES, "Unpacked, the workbook is")
        if "xl/workbook.xml" not in archive.namelist():
            message = "The file is a zip archive, or a spreadsheet that is neither xlsx nor xls."
            raise InputError(message, "Unpack it, or save the table as xlsx or CSV.")
        return Package(archive)

    def grid(self, name: str, spec: TableSpec | None = None) -> Grid:
        """A sheet's stored values from A1 on, with text for the cells that have an error instead.

        `spec` is the table that it is read as, whose limits then apply before it is parsed.
        """
        if name not in self._grids:
            with _refusing_damage():
                self._grids[name] = self._load(name, spec)
        return self._grids[name][0]

    def merged(self, name: str) -> list[tuple[tuple[int, int], tuple[int, int]]]:
        return self._grids[name][1]

    def percent_rows(self, name: str, column: int) -> set[int]:
        with _refusing_damage():
            return self._package.percent_rows(name, column) if self._package else set()

    def _load(self, name: str, spec: TableSpec | None) -> tuple[Grid, list[Any]]:
        if self._package:
            faults = self._package.faults(name, spec)
        else:
            faults = xls_faults(self._data, self._book.sheet_names.index(name))
        sheet = self._book.get_sheet_by_name(name)
        grid: Grid = sheet.to_python(skip_empty_area=False)
        height = max([len(grid), *(row + 1 for row, _ in faults)])
        width = max([*map(len, grid[:1]), *(column + 1 for _, column in faults)], default=0)
        limits.check_cells(width, height, name)
        if faults:
            grid = [row + [""] * (width - len(row)) for row in [*grid, *[[]] * (height - len(grid))]]
        for (row, column), text in faults.items():
            if self._package or grid[row][column] == "":
                grid[row][column] = text
        return grid, sheet.merged_cell_ranges or []


def head_of(grid: Grid, reading: Reading) -> list[list[str]]:
    return [list(map(as_text, row)) for row in grid[: head_rows(reading)]]


class Sheet:
    def __init__(self, book: Book, name: str, reading: Reading) -> None:
        self._grid, self._reading = book.grid(name, reading.spec), reading
        self._book, self._name, self._merged = book, name, book.merged(name)
        self.head = head_of(self._grid, reading)
        reading.used.add("range")
        reading.dates_from_1904 = book.dates_from_1904
        reading.note(f"The table is on the sheet '{name}' of a workbook.")

    def body(self, layout: Layout) -> Body:
        rows = enumerate(self._grid[: layout.area.bottom], 1)
        numbers = [n for n, row in rows if n > layout.row and row.count("") < len(row)]
        limits.check_rows(len(numbers), self._reading.spec)
        columns: dict[int, Cells] = {}
        for each in layout.placed:
            column = [row[each.position] for row in self._grid]
            for (top, left), (bottom, _) in self._merged:
                # A merged label belongs to each of its rows; a merged amount would be counted again.
                if left == each.position and layout.row <= top < len(column) and not each.field.is_numeric:
                    column[top : bottom + 1] = [column[top]] * (bottom + 1 - top)
            columns[each.position] = Cells.of_values([column[n - 1] for n in numbers], numeric=each.field.is_numeric)
            if each.field.is_numeric and UNITS["percent"].search(each.header):
                shown = self._book.percent_rows(self._name, each.position)
                columns[each.position].percentages = np.array([n in shown for n in numbers], bool)
            self._reading.progress(len(columns) / len(layout.placed))
        return Body(pd.Index(numbers, dtype="int64"), columns)


def choose_sheet(book: Book, reading: Reading) -> Sheet:
    """The sheet asked for, else the one named for the table, else the only one that has its columns."""
    chosen, names = reading.options.sheet, book.visible or book.names
    if chosen and chosen not in book.names:
        raise reading.error(f"The workbook has no sheet '{chosen}'.", name_remedy(chosen, book.names))
    reading.used.add("sheet")
    if not names:
        raise reading.error("The workbook has no sheet of cells.", "Put the table on a worksheet.")
    own = {squashed(reading.spec.name), squashed(reading.spec.title)}
    fitting = [chosen] if chosen else [name for name in names if squashed(name) in own]
    if not fitting:
        fitting = _sheets_with_its_columns(book, names, reading)
    if len(fitting) > 1 or (chosen and len(names) > 1):
        text = "More than one sheet of the workbook could hold the table. Which is it?"
        if not reading.ask("sheet", text, {name: name for name in (names if chosen else fitting)}):
            raise InputError.of(reading.findings)
    return Sheet(book, fitting[0], reading)


def _sheets_with_its_columns(book: Book, names: list[str], reading: Reading) -> list[str]:
    """Those whose headers fit the table best. A sheet that is past a limit matters only if no other fits."""
    fits, refusal = {}, None
    for name in names:
        try:
            grid = book.grid(name, reading.spec)
        except InputError as error:
            refusal = error
        else:
            fits[name] = (best_row(head_of(grid, reading), reading)[0], bool(grid))
    whole_fit = (sum(not each.optional for each in reading.spec.fields), True)
    best = max(fits.values(), default=(0, False))
    if refusal is not None:
        if best < whole_fit:
            raise refusal
        reading.note("A sheet that is too large for this table, or cannot be read, is passed over.")
    return [name for name, fit in fits.items() if fit >= min(best, whole_fit)]
