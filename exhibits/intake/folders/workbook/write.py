"""Writing the input workbook, blank or filled."""

import datetime as dt
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import IO, Any

import pandas as pd
import xlsxwriter

from exhibits.figures.findings import InputError
from exhibits.figures.selection import KINDS
from exhibits.inputs.assumption_spec import ALL, Assumption
from exhibits.inputs.assumptions import as_text
from exhibits.inputs.review import Review, ReviewType
from exhibits.inputs.schema import Field, Kind, TableSpec
from exhibits.intake.columns.scale import is_fraction
from exhibits.intake.folders.review_toml import TEXT_FIELDS
from exhibits.intake.folders.workbook import sheets
from exhibits.intake.folders.workbook.worksheets import worksheet_rows
from exhibits.intake.folders.write import checked_assumptions, settled_options
from exhibits.intake.reconcile.year_ends import bare_rows
from exhibits.render.safe_text import cell_text

LAST_ROW = 1_048_575
_ABOUT = {
    "type": "The kind of review. Leave it as it is.",
    "title": "The review's title.",
    "state": "The state, such as TN.",
    "filing": "The filing's number.",
    "source": "Where the data come from.",
}
_Rows = Iterable[Sequence[Any]]


class _Exact(float):
    """XlsxWriter prints 16 digits, and a float can need 17."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0")


def write_input_workbook(review: Review, kind: ReviewType, file: IO[bytes], parts: Iterable[str] = ()) -> None:
    """A sheet for each table and for assumptions and selections. For a blank one, pass ``Review(kind.name)``.

    Of the type's optional parts, it has those that the review has inputs of, and those named in ``parts``.
    """
    for name, table in review.tables.items():
        if len(table.frame) > LAST_ROW:
            message = f"The table has {len(table.frame):,} rows, and a sheet holds {LAST_ROW:,}."
            raise InputError(message, "Download the review as a zip instead.", table=name)
    kind = kind.with_worksheets(review.worksheets)
    shown = kind.showing([*kind.parts_given(review.assumptions, review.tables), *parts])
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as workbook:
        book = _Book(workbook)
        about = [(name, getattr(review, name), _ABOUT[name]) for name in TEXT_FIELDS]
        about.append(("format", sheets.FORMAT, "The version of this layout. Leave it as it is."))
        book.own_sheet(sheets.REVIEW, about, [12, 48, 50], {"help": ""})
        described = {"meaning": "", "takes": "", "default": ""}
        book.own_sheet(sheets.ASSUMPTIONS, _assumption_rows(review, shown), [26, 28, 26, 90, 44, 14], described)
        chosen = ([each.fields().get(name) for name in sheets.COLUMNS[sheets.SELECTIONS]] for each in review.selections)
        sheet = book.own_sheet(sheets.SELECTIONS, chosen, [62, 12, 12, 10, 10, 100, 16, 48])
        sheet.data_validation(1, 1, LAST_ROW, 1, {"validate": "list", "source": list(KINDS)})
        widths = [18, 32, 22, 14, 16, 32, 16, 26, 10, 48, 28]
        book.own_sheet(sheets.WORKSHEETS, worksheet_rows(review.worksheets), widths)
        titles = sheets.table_sheets(kind)
        for spec in shown.tables:
            frame = review.tables[spec.name].frame if spec.name in review.tables else None
            extra = (
                [] if frame is None else [name for name in frame.columns if kind.table(spec.name).field(name) is None]
            )
            book.table_sheet(titles[spec.name], spec, frame, extra)
        book.own_sheet(sheets.READING, _reading_rows(review, kind), [28, 28, 20])
        headers = dict.fromkeys(["sheet", "column", "holds", "meaning"], "")
        book.sheet(sheets.HELP, headers, _help(shown, titles), [28, 24, 52, 120])


class _Book:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._header = workbook.add_format({"bold": True, "bg_color": "#DDE6F0", "bottom": 1})
        self._text = workbook.add_format({"num_format": "@"})  # so that Excel leaves 01 as it is typed
        self._date = workbook.add_format({"num_format": "yyyy-mm-dd"})

    def sheet(
        self, name: str, columns: Mapping[str, str], rows: _Rows, widths: Sequence[int], texts: Sequence[int] = ()
    ) -> Any:
        """``columns`` has each header and its help; ``texts`` are the places of those that hold codes."""
        sheet = self._workbook.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        for place, ((header, note), width) in enumerate(zip(columns.items(), widths, strict=True)):
            sheet.set_column(place, place, width, self._text if place in texts else None)
            sheet.write_string(0, place, cell_text(header), self._header)
            if note:
                sheet.write_comment(0, place, note, {"width": 280, "height": 110, "font_size": 10})
        for number, row in enumerate(rows, 1):
            for place, value in enumerate(row):
                self._write(sheet, number, place, value)
        return sheet

    def _write(self, sheet: Any, row: int, column: int, value: Any) -> None:
        if value is None or value == "":
            return
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, int | float) and abs(value) < 1e300:
            sheet.write_number(row, column, _Exact(value))
        elif isinstance(value, dt.date) and value.year > 1900:
            sheet.write_datetime(row, column, value, self._date)
        else:
            text = json.dumps(value, ensure_ascii=False, default=str) if isinstance(value, list | tuple) else str(value)
            sheet.write_string(row, column, cell_text(text))

    def own_sheet(self, name: str, rows: _Rows, widths: Sequence[int], more: Mapping[str, str] | None = None) -> Any:
        return self.sheet(name, {**sheets.COLUMNS[name], **(more or {})}, rows, widths, texts=[0])

    def table_sheet(self, title: str, spec: TableSpec, frame: pd.DataFrame | None, extra: list[str]) -> None:
        fields = [*spec.fields, *(Field(name, Kind.CODE, "A rating variable.") for name in extra)]
        values = [[] if frame is None else _values(frame, field) for field in fields]
        texts = [place for place, field in enumerate(fields) if field.kind in (Kind.CODE, Kind.TEXT)]
        widths = [
            min(60, max(12, len(field.name), *(len(str(each or "")) for each in column[:200])) + 3)
            for field, column in zip(fields, values, strict=True)
        ]
        columns = {field.name: f"{field.help}\n{_holds(field)}" for field in fields}
        sheet = self.sheet(title, columns, zip(*values, strict=True), widths, texts)
        if spec.required:
            sheet.set_tab_color("#1F4E79")
        for place, field in enumerate(fields):
            if field.choices and len(",".join(field.choices)) < 255:
                sheet.data_validation(1, place, LAST_ROW, place, {"validate": "list", "source": list(field.choices)})


def _values(frame: pd.DataFrame, field: Field) -> list[Any]:
    if field.name not in frame:
        return [None] * len(frame)
    column = frame[field.name]
    values: list[Any] = (column.dt.date if column.dtype.kind == "M" else column).tolist()
    values = [None if is_empty else value for value, is_empty in zip(values, column.isna().tolist(), strict=True)]
    if (bare := bare_rows(frame).get(field.name)) is not None:
        return [value.year if is_bare else value for value, is_bare in zip(values, bare, strict=True)]
    return values


def _holds(field: Field) -> str:
    kinds = {
        Kind.CODE: f"One of {', '.join(field.choices)}" if field.choices else "A code",
        Kind.TEXT: "Text",
        Kind.DATE: "A date",
        Kind.PERIOD_END: "A date, a quarter (2017Q2) or a year",
        Kind.WHOLE: "A whole number",
        Kind.NUMBER: "A fraction (0.05 or 5%)" if is_fraction(field) else "A number",
    }
    return ", ".join(filter(None, [kinds[field.kind], str(field.bounds), "or empty" * field.may_be_empty])) + "."


def _assumption_rows(review: Review, kind: ReviewType) -> Iterator[Sequence[Any]]:
    """Those that are set, and then an empty row for each that is not set for all."""
    specs = {spec.name: spec for spec in kind.assumptions}
    written = checked_assumptions(review, kind)
    for key, values in written.items():
        for name, value in values.items():
            yield key, name, value, *_described(specs.get(name))
    for name, spec in specs.items():
        if name not in written.get(ALL, {}):
            yield ALL, name, None, *_described(spec)


def _described(spec: Assumption | None) -> Sequence[str]:
    if spec is None:
        return ()
    return f"{spec.label}. {spec.help}", spec.expected, "" if spec.default is None else as_text(spec.default)


def _reading_rows(review: Review, kind: ReviewType) -> Iterator[Sequence[Any]]:
    for name, table in review.tables.items():
        for option, answer in settled_options(kind.table(name), table.frame).answers():
            yield name, option, answer


def _help(kind: ReviewType, titles: Mapping[str, str]) -> Iterator[Sequence[Any]]:
    for name, columns in sheets.COLUMNS.items():
        yield from ((name, column, "", meaning) for column, meaning in columns.items())
    for spec in kind.tables:
        title = titles[spec.name]
        need = "Required." if spec.required else "Optional: leave the sheet empty to go without it."
        yield ()
        yield title, "", need, f"{spec.title}. {spec.help}"
        yield from ((title, field.name, _holds(field), field.help) for field in spec.fields)
        if spec.open_columns:
            yield title, "…", "Codes.", "Add a column for each rating variable, headed by its name."
        if spec.wide:
            yield title, "12, 24, …", "Numbers.", f"In place of {' and '.join(spec.wide)}, a column for each age."
