"""The rows of the small tables, with each number as a figure."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import pandas as pd

from exhibits.figures.exhibit import DATA_PREFIX, Column, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formula import BLANK, Call, Constant, Expr
from exhibits.figures.functions import highest, lowest
from exhibits.figures.ledger import Ledger
from exhibits.figures.operations import evaluate
from exhibits.inputs.schema import Field, Kind, TableSpec
from exhibits.inputs.table import Table


class DataRow:
    """One uploaded row. Numbers are figures, but for those in the table's key."""

    __slots__ = ("_cells", "_read", "number", "table")

    def __init__(self, table: str, number: int, cells: dict[str, Any]) -> None:
        self.table, self.number, self._cells = table, number, cells
        self._read: frozenset[str] = frozenset()

    def __getitem__(self, column: str) -> Expr:
        """A number, or a blank for an empty cell."""
        figure = self.get(column)
        return BLANK if figure is None else figure

    def get(self, column: str) -> Figure | None:
        figure: Figure | None = self._cells[column]
        return figure

    @property
    def columns(self) -> Collection[str]:
        return self._cells.keys()

    def has(self, column: str) -> bool:
        return self._cells[column] is not None

    def need(self, column: str, why: str) -> Figure:
        """A number that may be empty elsewhere but is needed here; ``why`` ends "It is needed …"."""
        figure = self.get(column)
        if figure is None:
            raise self.error(column, f"The cell is empty. It is needed {why}.", "Fill it in.")
        return figure

    def text(self, column: str) -> str:
        """A code, text, date or key as addresses write it; empty for an empty cell."""
        if column not in self._read:
            self._read |= {column}
        return self.peek(column)

    def peek(self, column: str) -> str:
        """As `text`, for a reader that does not act on the cell, which therefore does not count as used."""
        cell = self._cells[column]
        return "" if cell is None else str(cell)

    def was_read(self, column: str) -> bool:
        return column in self._read

    def fill(self, column: str, code: str) -> None:
        """Give an empty cell the code that the rest of the input implies."""
        self._cells[column] = code

    def emptied(self, *but: str) -> DataRow:
        """A row like this one, with nothing in it but these columns."""
        cells = {column: cell if column in but else None for column, cell in self._cells.items()}
        return DataRow(self.table, self.number, cells)

    def filled(self, numbers: Mapping[str, Figure | None]) -> DataRow:
        """A row like this one, with these numbers in the cells that it leaves empty."""
        added = {column: number for column, number in numbers.items() if not self.has(column)}
        return DataRow(self.table, self.number, self._cells | added)

    def date(self, column: str = "period_end") -> dt.date:
        date: dt.date = self._cells[column]
        return date

    def whole(self, column: str) -> int:
        """A whole number that is part of the key."""
        return int(self._cells[column])

    def where(self, column: str) -> dict[str, Any]:
        """The place of a cell, as the keywords of a finding. A row that no file has is numbered 0."""
        return {"table": self.table, "row": self.number or None, "column": column}

    def error(self, column: str, message: str, remedy: str) -> InputError:
        return InputError(message, remedy, **self.where(column))


def grouped(rows: Iterable[DataRow], column: str) -> dict[str, list[DataRow]]:
    """Rows by the text of a column, in the order of first appearance."""
    groups: dict[str, list[DataRow]] = {}
    for row in rows:
        groups.setdefault(row.text(column), []).append(row)
    return groups


def enter_table(ledger: Ledger, spec: TableSpec, table: Table) -> list[DataRow]:
    """Make the exhibit ``data.<table>``, whose row keys are the key columns joined by dots."""
    frame = table.frame
    fields, key = _fields_and_key(spec, frame)
    shown = [field for field in fields if field.name not in key]
    columns = {field.name: _plain(frame, field, in_key=field.name in key) for field in fields}
    implied = {field.name: field.if_empty for field in fields if field.if_empty}
    headed = [name for name in key if set(columns[name]) - {None, implied.get(name)}] or key
    exhibit = ledger.exhibit(
        DATA_PREFIX + spec.name,
        spec.title,
        Step.DATA,
        [Column(field.name, field.label, field.format) for field in shown],
        note=spec.help,
        row_heading=", ".join(name.replace("_", " ") for name in headed).capitalize() or "Row",
    )
    rows = []
    for position, number in enumerate(frame.index.tolist()):
        cells = {name: values[position] for name, values in columns.items()}
        parts = _key_parts(cells, key, position, implied)
        line = exhibit.row(".".join(parts).rstrip("."), ", ".join(filter(None, parts)))
        _enter_cells(line, shown, cells, number)
        rows.append(DataRow(spec.name, number, cells))
    for field in shown:
        if field.bounds.limits():
            _hold_within_bounds(ledger, spec, field, exhibit.column(field.name))
    return rows


def _fields_and_key(spec: TableSpec, frame: pd.DataFrame) -> tuple[list[Field], list[str]]:
    """The table's columns, and the names of those in its key. Columns that the analyst adds are codes in the key."""
    as_levels = [name for name in spec.or_variables if name in frame and frame[name].dtype == "category"]
    spec = spec.without(as_levels)
    # Rows are not named by a column of this kind that the table leaves empty.
    unused = [name for name in spec.or_variables if name not in frame or frame[name].isna().all()]
    added = []
    if spec.open_columns:
        added = [name for name in frame.columns if spec.field(name) is None]
    fields = list(spec.fields)
    for name in added:
        fields.append(Field(name, Kind.CODE, ""))
    if not spec.key:
        return fields, []
    return fields, [*spec.without(unused).key, *added]


def _key_parts(cells: dict[str, Any], key: list[str], position: int, implied: dict[str, str]) -> list[str]:
    """The texts that name a row. The rows of a table with no key are counted from 1."""
    if not key:
        return [str(position + 1)]
    return ["" if cells[name] in (None, implied.get(name)) else str(cells[name]) for name in key]


def _enter_cells(line: Line, fields: list[Field], cells: dict[str, Any], row_number: int) -> None:
    """Show a row in the exhibit. Each number in ``cells`` is replaced by its figure, which formulas can then cite."""
    for field in fields:
        cell = cells[field.name]
        if cell is None:
            continue
        if field.is_numeric:
            figure = line.put(field.name, cell)
            figure.source_row = row_number
            cells[field.name] = figure
        else:
            line.show(field.name, str(cell))


def _plain(frame: pd.DataFrame, field: Field, *, in_key: bool) -> list[Any]:
    if field.name not in frame:  # a table stored before this column was declared
        return [None] * len(frame)
    series = frame[field.name]
    values = series.dt.date.tolist() if field.kind in (Kind.DATE, Kind.PERIOD_END) else series.tolist()
    cells = [
        None if empty or value == "" else value for value, empty in zip(values, series.isna().tolist(), strict=True)
    ]
    if field.is_numeric and in_key:
        return [int(cell) if cell is not None and cell == int(cell) else cell for cell in cells]
    return cells


def _hold_within_bounds(ledger: Ledger, spec: TableSpec, field: Field, figures: list[Figure]) -> None:
    """Reading has checked the uploaded numbers; a selection, or an edit of the workbook, can still leave the range."""
    if not figures:
        return
    for operator, limit in field.bounds.limits():
        extreme = lowest(figures) if operator.startswith(">") else highest(figures)
        holds = Call(operator, (extreme, Constant(limit)))
        if holds.value:
            ledger.require(holds, "", "")
            continue
        worst = next((figure for figure in figures if not evaluate(operator, [figure.value, limit])), figures[0])
        ledger.require(
            holds,
            f"{field.label} is {worst.text}.",
            f"Make it {field.bounds}.",
            table=spec.name,
            row=worst.source_row,
            column=field.name,
        )
