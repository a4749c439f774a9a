"""Reading the input workbook."""

import datetime as dt
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from exhibits.figures.findings import Finding, InputError
from exhibits.inputs.assumption_spec import ALL, ITEM_OF, NAME, Assumption, Takes
from exhibits.inputs.review import ReviewType, name_remedy
from exhibits.intake.base.cells import SPREADSHEET_ERROR, as_text
from exhibits.intake.base.options import ReadOptions
from exhibits.intake.base.read_log import Reading
from exhibits.intake.columns.codes import squashed
from exhibits.intake.columns.dates import plain_date
from exhibits.intake.columns.numbers import plain_number
from exhibits.intake.folders.review_toml import FindType, Settings, settings_from
from exhibits.intake.folders.workbook import sheets
from exhibits.intake.folders.workbook.worksheets import written_worksheets
from exhibits.intake.formats.excel import Book, Sheet
from exhibits.intake.tables import Attempt, attempt

_BOOLEANS = {"true": True, "yes": True, "false": False, "no": False}


def workbook_settings(book: Book, find_type: FindType) -> Settings:
    if _sheet(book, sheets.REVIEW) is None:
        message = f"The workbook has no sheet '{sheets.REVIEW}', so it is not an input workbook."
        raise InputError(
            message, "Start from the blank input workbook; or, for a single table, choose the table first."
        )
    faults: list[Finding] = []
    about = {
        as_text(cells["field"]).lower(): as_text(cells["value"]) for _, cells in _rows(book, sheets.REVIEW, faults)
    }
    if about.pop("format", "") not in ("", str(sheets.FORMAT)):
        raise InputError("The workbook is laid out for a later release.", "Upgrade RateReview.")
    about = {name: text for name, text in about.items() if text}
    kind = settings_from(about, find_type, f"The sheet '{sheets.REVIEW}'").kind
    written = {
        **about,
        "assumptions": _assumptions(book, kind, faults),
        "selections": [_selection(cells) for _, cells in _rows(book, sheets.SELECTIONS, faults)],
        "worksheets": written_worksheets(_rows(book, sheets.WORKSHEETS, faults), faults),
        "reading": _reading(book, faults),
    }
    settings = settings_from(written, find_type, f"The sheet '{sheets.REVIEW}'")
    settings.faults += faults
    return settings


def workbook_tables(book: Book, settings: Settings) -> Iterator[tuple[str, Attempt]]:
    """Each table whose sheet has more than a header. A sheet that is no part of the layout draws a warning."""
    titles = sheets.table_sheets(settings.kind)
    names = {squashed(title): name for name, title in titles.items()}
    own = {squashed(name) for name in (*sheets.COLUMNS, sheets.HELP)}
    taken: dict[str, str] = {}
    for title in book.names:
        name = names.get(squashed(title))
        if squashed(title) in own:
            continue
        grid = book.grid(title, settings.kind.table(name) if name else None)
        if sum(row.count("") < len(row) for row in grid) < 2:
            continue
        if name is None:
            message = f"The sheet '{title}' is not read: a review of type '{settings.kind.name}' has no such table."
            settings.faults.append(
                Finding(message, name_remedy(title, titles.values()), "warning", code="file-not-read")
            )
        elif taken.setdefault(name, title) != title:
            message = f"Both the sheets '{taken[name]}' and '{title}' hold this table."
            settings.faults.append(Finding(message, "Delete or rename one of them.", table=name))
        else:
            reading = Reading(settings.kind.table(name), settings.options(name))
            yield name, attempt(partial(Sheet, book, title, reading), reading)


def _sheet(book: Book, wanted: str) -> str | None:
    return next((name for name in book.names if squashed(name) == squashed(wanted)), None)


def _rows(book: Book, wanted: str, faults: list[Finding]) -> Iterator[tuple[int, dict[str, Any]]]:
    """The number and the cells of each row of one of the workbook's own sheets."""
    filled = _filled_rows(book, wanted, faults)
    if not filled:
        return
    table = wanted.lower()
    columns = list(sheets.COLUMNS[wanted])
    top, headers = _find_header(filled, columns)
    columns = [column for column in columns if column in headers or column not in sheets.OPTIONAL_COLUMNS]
    missing = [column for column in columns if column not in headers]
    if missing:
        where: dict[str, Any] = {"table": table, "row": filled[top][0]}
        for column in missing:
            faults.append(Finding("The column is missing.", "Put its header back.", column=column, **where))
        return
    for number, row in filled[top + 1 :]:
        cells = _named_cells(row, headers, columns)
        broken = _column_with_error(cells)
        if broken:
            message = "The cell has a spreadsheet error, or a formula that was saved without its value."
            faults.append(Finding(message, "Type the value.", table=table, row=number, column=broken))
        elif any(cell != "" for cell in cells.values()):
            yield number, cells


def _filled_rows(book: Book, wanted: str, faults: list[Finding]) -> list[tuple[int, Sequence[Any]]]:
    """The rows of a sheet that are not empty, each with its number."""
    name = _sheet(book, wanted)
    if name is None:
        if wanted not in sheets.OPTIONAL_SHEETS:
            message = f"The workbook has no sheet '{wanted}', so the review has none."
            faults.append(Finding(message, "If it was renamed, name it back.", "warning", code="sheet-missing"))
        return []
    return [(number, row) for number, row in enumerate(book.grid(name), 1) if row.count("") < len(row)]


def _find_header(filled: list[tuple[int, Sequence[Any]]], columns: list[str]) -> tuple[int, list[str]]:
    """The place and the names of the row that names the most columns. Notes may stand above it."""
    by_spelling = {squashed(column): column for column in columns}
    candidates = []
    for _, row in filled[:20]:
        candidates.append([by_spelling.get(squashed(as_text(cell)), "") for cell in row])
    counts = [len(set(columns) & set(names)) for names in candidates]
    top = counts.index(max(counts))
    return top, candidates[top]


def _named_cells(row: Sequence[Any], headers: list[str], columns: list[str]) -> dict[str, Any]:
    cells = {}
    for column in columns:
        cell = row[headers.index(column)]
        cells[column] = cell.strip() if isinstance(cell, str) else cell
    return cells


def _column_with_error(cells: Mapping[str, Any]) -> str | None:
    for column, cell in cells.items():
        if re.match(SPREADSHEET_ERROR, as_text(cell)):
            return column
    return None


def _assumptions(book: Book, kind: ReviewType, faults: list[Finding]) -> dict[str, dict[str, Any]]:
    specs = {squashed(spec.name): spec for spec in (*kind.assumptions, NAME)}
    assumptions: dict[str, dict[str, Any]] = {}
    for number, cells in _rows(book, sheets.ASSUMPTIONS, faults):
        if cells["value"] == "":
            continue
        key, name = as_text(cells["key"]), as_text(cells["name"])
        key = ALL if key.lower() == ALL else key
        try:
            spec = specs.get(squashed(name)) or kind.assumption(name)
            if not key:
                raise InputError(f"The assumption '{name}' has no key.", "Write 'all', or a segment.", column="key")
            if spec.name in assumptions.get(key, {}):
                raise InputError(f"'{name}' is set twice under '{key}'.", "Delete one row.", column="name")
            assumptions.setdefault(key, {})[spec.name] = spec.check(_value(cells["value"], spec), key)
        except InputError as error:
            faults += [Finding(f.message, f.remedy, "error", "assumptions", number, f.column) for f in error.findings]
    return assumptions


def _value(cell: Any, spec: Assumption) -> Any:
    is_list = isinstance(cell, str) and re.search(r"[\[,;]", cell)
    if spec.or_single and not is_list:
        return _typed(cell, ITEM_OF[spec.takes])
    return _typed(cell, spec.takes)


def _typed(cell: Any, takes: Takes) -> Any:
    """A cell as the kind of value that is wanted. One that is not is returned as it is, for the check to name."""
    if takes in ITEM_OF:
        return _list(cell, takes)
    if takes == Takes.TEXT:
        return as_text(cell)
    if not isinstance(cell, str):
        return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53 else cell
    if takes == Takes.BOOLEAN:
        return _BOOLEANS.get(cell.lower(), cell)
    read: dt.date | float | None = plain_date(cell) if takes == Takes.DATE else plain_number(cell)
    return cell if read is None else _typed(read, takes)


def _list(cell: Any, takes: Takes) -> Any:
    if not isinstance(cell, str):
        return [_typed(cell, ITEM_OF[takes])]
    if re.search(r"\d,\d{3}(?!\d)", cell) and takes != Takes.TEXTS:
        return cell  # 2,500,000 could be one number or three
    with suppress(ValueError, RecursionError):
        if isinstance(items := json.loads(cell), list):
            return [_typed(item, ITEM_OF[takes]) for item in items]
    if takes != Takes.TEXTS and cell[0].isalpha():
        return cell  # a word in place of the list
    parts = re.split(r";" if ";" in cell else ",", cell.strip("[]"))
    return [_typed(part.strip(" \"'"), ITEM_OF[takes]) for part in parts]


def _selection(cells: Mapping[str, Any]) -> dict[str, Any]:
    takes = {"value": Takes.NUMBER, "min": Takes.NUMBER, "max": Takes.NUMBER, "after_rounding": Takes.BOOLEAN}
    fields = {name: _typed(cell, takes.get(name, Takes.TEXT)) for name, cell in cells.items()}
    fields["kind"] = re.sub(r"[ _]", "-", fields["kind"].lower())
    return {name: value for name, value in fields.items() if value != ""}


def _reading(book: Book, faults: list[Finding]) -> dict[str, dict[str, Any]]:
    options: dict[str, ReadOptions] = {}
    for number, cells in _rows(book, sheets.READING, faults):
        table, option, answer = map(as_text, cells.values())
        try:
            options[table] = options.get(table, ReadOptions()).answer(option, answer)
        except InputError as error:
            faults += [Finding(each.message, each.remedy, table="reading", row=number) for each in error.findings]
    return {table: each.to_json() for table, each in options.items()}
