"""Cells that are pasted from a spreadsheet into a worksheet: headings across the top, and row names down the side."""

import csv
import io
import re
from typing import Any

import exhibits
from exhibits.formulas.worksheets import row_key, ways_to_name
from exhibits.inputs.worksheet import MOST_FIGURES, ROW_KEY
from exhibits.intake import ReadOptions, read_table
from reviews.errors import Refused
from reviews.models import Review, User
from reviews.services.base import temp_files
from reviews.services.base.validation import refusing_bad_input, require_storable
from reviews.services.calculation import results
from reviews.services.editing.edit import open_for_edit
from reviews.services.worksheets import columns, editing
from reviews.services.worksheets import values as entered
from reviews.services.worksheets.values import Values

MOST_COLUMNS = 200
_NUMBER = re.compile(r"[-+($ ]*[\d.,]+[%) ]*")
Grid = list[list[str]]


def paste(*, review_id: int, actor: User, seen_version: int, name: str, text: str, reason: str = "") -> Review:
    """The pasted columns replace those of the same heading, and a new heading adds a column. Others keep their values.

    One column by itself needs no row names: it goes into the worksheet's rows in order.
    """
    edit: dict[str, Any] = {"review_id": review_id, "actor": actor, "seen_version": seen_version}
    review = open_for_edit(**edit)
    worksheet = editing.named(review, name)
    present = entered.of(review, worksheet)
    row_keys = _row_keys(review, worksheet, present)
    grid = _grid(text)
    if len(grid[0]) == 1:
        grid = _with_row_names(grid, list(dict.fromkeys(row_keys.values())))
    worksheet, keys = _with_columns(worksheet, grid)
    table = _read(worksheet, [[ROW_KEY, *keys], *grid[1:]])
    values = _merged(present, entered.from_table(table), keys, row_keys)
    return editing.change_worksheet(**edit, worksheet=worksheet, values=values, warnings=table.findings, reason=reason)


def _grid(text: str) -> Grid:
    require_storable(text, label="pasted text")
    try:
        rows = list(csv.reader(io.StringIO(text.strip("\r\n"), newline=""), delimiter="\t"))
    except csv.Error as error:
        raise Refused("The pasted text is not cells of a spreadsheet. Copy them again.") from error
    if len(rows) < 2:
        raise Refused("There are no rows under the headings. Copy the cells together with their headings.")
    width = max(map(len, rows))
    if width > MOST_COLUMNS or (width - 1) * (len(rows) - 1) > MOST_FIGURES:
        limits = f"{MOST_COLUMNS} columns and {MOST_FIGURES:,} figures"
        raise Refused(f"There are {len(rows):,} rows of {width:,} cells, and the limit is {limits}. Paste fewer.")
    return [[*row, *[""] * (width - len(row))] for row in rows]


def _row_keys(review: Review, worksheet: exhibits.Worksheet, present: Values) -> dict[str, str]:
    """The key of the row that each name stands for, in the order of the rows."""
    if not worksheet.rows:
        return {name: row_key(name) for name in present}
    result = results.shown(review)
    source = result.exhibits.get(worksheet.rows) if result else None
    if source is None:
        return {}
    lines = source.details()
    return {line.key: line.key for line in lines} | ways_to_name(lines)


def _with_row_names(grid: Grid, names: list[str]) -> Grid:
    heading, *cells = grid
    if len(cells) != len(names):
        raise Refused(
            f"There is one column with {len(cells):,} cells under its heading, and the worksheet has {len(names):,} "
            "rows. Copy the names of the rows too, in a column to the left of the values."
        )
    return [[ROW_KEY, *heading], *([name, *cell] for name, cell in zip(names, cells, strict=True))]


def _with_columns(worksheet: exhibits.Worksheet, grid: Grid) -> tuple[exhibits.Worksheet, list[str]]:
    """The worksheet with a column for each new heading, and the key of each pasted column."""
    headings = [" ".join(heading.split()) for heading in grid[0][1:]]
    if all(_NUMBER.fullmatch(heading) and _headed(worksheet, heading) is None for heading in headings):
        raise Refused(
            "The first row holds numbers where the headings should be. Copy the headings too. "
            "If these are the headings, add their columns first."
        )
    keys: list[str] = []
    for place, heading in enumerate(headings, 1):
        if not heading:
            raise Refused(f"Pasted column {place + 1} has no heading. Give it one, or leave it out.")
        column = _headed(worksheet, heading)
        if column is None:
            worksheet = columns.added(worksheet, heading, _format_of([row[place] for row in grid[1:]]))
            column = worksheet.columns[-1]
        if column.formula:
            raise Refused(f"The column '{column.heading}' has a formula. Leave it out, or remove its formula first.")
        if column.key in keys:
            raise Refused(f"Two pasted columns are headed '{heading}'. Give one of them another heading.")
        keys.append(column.key)
    return worksheet, keys


def _headed(worksheet: exhibits.Worksheet, heading: str) -> exhibits.WorksheetColumn | None:
    for column in worksheet.columns:
        if heading.casefold() == column.heading.casefold():
            return column
    return next((column for column in worksheet.columns if column.key == heading), None)


def _format_of(cells: list[str]) -> str:
    """The format that shows the cells most nearly as they were pasted."""
    if any("%" in cell for cell in cells):
        return "percent"
    decimals = [len(digits) for cell in cells for digits in re.findall(r"\.(\d+)", cell)]
    if not decimals:
        return "amount"
    return "cents" if max(decimals) <= 2 else "ratio"


def _read(worksheet: exhibits.Worksheet, grid: Grid) -> exhibits.Table:
    """As any table is read, so that currency signs, percentages and a row of totals are understood."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(grid)
    options = ReadOptions(delimiter="tab", header_row=1)
    with refusing_bad_input(), temp_files.on_disk(io.BytesIO(text.getvalue().encode()), "pasted.tsv") as path:
        return read_table(path, worksheet.table_spec(), options)


def _merged(present: Values, pasted: Values, keys: list[str], row_keys: dict[str, str]) -> Values:
    """A row that was not pasted stays only if it has a value in a column that was not."""
    pasted_names = {row_keys.get(name, row_key(name)): name for name in pasted}
    merged: Values = {}
    for old_name, cells in present.items():
        key = row_keys.get(old_name, row_key(old_name))
        others = {column: number for column, number in cells.items() if column not in keys}
        if key in pasted_names or any(number is not None for number in others.values()):
            merged[pasted_names.get(key, old_name)] = others
    for name, cells in pasted.items():
        merged[name] = merged.get(name, {}) | {column: cells.get(column) for column in keys}
    if len(merged) > len(pasted):
        return merged
    # A paste that has every row gives their order too.
    return {name: merged[name] for name in pasted}
