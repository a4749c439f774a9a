"""The exhibits of the analyst's worksheets. They are named after the review's own, whose rows they may take."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import replace

from exhibits.figures.address import address_of
from exhibits.figures.exhibit import TOTAL, Column, Exhibit, Line
from exhibits.figures.findings import InputError
from exhibits.figures.formula import BLANK, Expr
from exhibits.figures.language import syntax
from exhibits.figures.language.words import formula_in_words
from exhibits.figures.selection import EVERY_ROW, EXCLUDE
from exhibits.formulas import messages
from exhibits.formulas.applying import Formulas
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow
from exhibits.inputs.worksheet import FORMATS, ROW_KEY, STEPS, Worksheet, WorksheetColumn, check_figure_count

_DATE_SPELLINGS = ("%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%Y/%m/%d", "%d %b %Y")


def name_worksheets(calc: Calculation, formulas: Formulas) -> None:
    """Add an exhibit for each worksheet. Raises `InputError`."""
    worksheets = calc.review.worksheets
    rows = {worksheet.name: _row_labels(calc, worksheet) for worksheet in worksheets}
    check_figure_count((worksheet, len(rows[worksheet.name])) for worksheet in worksheets)
    for worksheet in worksheets:
        _Sheet(calc, formulas, worksheet, rows[worksheet.name]).fill()
    # A formula's words need the names of all the exhibits that it reads.
    for worksheet in worksheets:
        _describe_formulas(calc, worksheet)


def _row_labels(calc: Calculation, worksheet: Worksheet) -> dict[str, str]:
    """By key. A worksheet may take its rows from another, which takes them from a third."""
    by_name = {each.exhibit_name: each for each in calc.review.worksheets}
    followed = [worksheet.exhibit_name]
    source = worksheet
    while source.rows in by_name:
        is_circle = source.rows in followed
        followed.append(source.rows)
        if is_circle:
            message = f"The worksheets take their rows from each other in a circle: {', '.join(followed)}."
            raise InputError(message, "Give one of them rows of its own.", code="formula-circle", table=followed[0])
        source = by_name[source.rows]
    if not source.rows:
        keys = [row_key(row.text(ROW_KEY)) for row in calc.rows(source.exhibit_name)]
        return {key: key for key in keys}
    if source.rows not in calc.exhibits:
        message = f"The worksheet takes its rows from '{source.rows}', which is no exhibit of this review."
        remedy = name_remedy(source.rows, [*calc.exhibits, *by_name])
        raise InputError(message, remedy, code="formula-reference", table=source.exhibit_name)
    return {line.key: line.label for line in calc.exhibits[source.rows].details()}


def row_key(written: str) -> str:
    """A row's name. A period's end that a spreadsheet has saved as 12/31/2023 is spelled as the exhibits spell it."""
    if not re.search(r"[./ ]", written):
        return written
    for spelling in _DATE_SPELLINGS:
        with suppress(ValueError):
            date = dt.datetime.strptime(written, spelling).date()
            if date.day > 12:  # otherwise the day and the month could be either way around
                return date.isoformat()
    return written


class _Sheet:
    """One worksheet while its figures are named: column by column, so that a formula finds those to its left."""

    def __init__(self, calc: Calculation, formulas: Formulas, worksheet: Worksheet, rows: dict[str, str]) -> None:
        self._calc, self._formulas, self._worksheet = calc, formulas, worksheet
        source = calc.exhibits.get(worksheet.rows)
        self._exhibit = calc.exhibit(
            worksheet.exhibit_name,
            worksheet.heading,
            STEPS[worksheet.step],
            [Column(each.key, each.heading, FORMATS[each.format], excludable=True) for each in worksheet.columns],
            coverage=calc.coverage(worksheet.coverage) or worksheet.coverage,
            note=worksheet.note,
            row_heading=source.row_heading if source else "",
        )
        # It is printed, so its columns count as used. A check asks only whether anything follows from it as a whole.
        calc.support(worksheet.exhibit_name)
        self._lines = [self._exhibit.row(key, label) for key, label in rows.items()]
        self._entered = self._entered_rows()
        self._excluded = {line.key for line in self._lines if self._is_excluded(line)}

    def _entered_rows(self) -> dict[str, DataRow]:
        """The rows of its table, by the key of the worksheet's row that each one fills."""
        name = self._worksheet.exhibit_name
        keys = ways_to_name(self._lines)
        entered: dict[str, DataRow] = {}
        for row in self._calc.rows(name):
            written = row.text(ROW_KEY)
            key = keys.get(written) or keys.get(row_key(written))
            if key is None:
                message = f"'{written}' is not used: it is no row of '{self._worksheet.rows}'."
                remedy = name_remedy(written, self._exhibit.rows)
                self._calc.warn(message, remedy, code="rows-not-used", **row.where(ROW_KEY))
            elif entered.setdefault(key, row) is not row:
                raise row.error(ROW_KEY, f"Two rows of the table stand for '{key}'.", "Remove one of them.")
        return entered

    def _is_excluded(self, line: Line) -> bool:
        """An exclusion on any of a row's figures takes the whole row out of the totals."""
        for column in self._worksheet.columns:
            selections = self._calc.selections_on(self._exhibit.name, line.key, column.key)
            if any(selection.kind == EXCLUDE for selection in selections):
                return True
        return False

    def fill(self) -> None:
        for column in self._worksheet.columns:
            if column.formula:
                formula = syntax.parse(column.formula)
                for line in self._lines:
                    self._put(line, column, self._expression(formula, line, column))
            else:
                self._fill_entered(column)
            if column.total:
                total = self._exhibit.summary_row()
                total.put(column.key, self._expression(syntax.parse(column.total), total, column))

    def _fill_entered(self, column: WorksheetColumn) -> None:
        entered = {key: row[column.key] for key, row in self._entered.items() if row.has(column.key)}
        if entered:
            for line in self._lines:
                # An empty cell is a blank figure, so that it can take a selection.
                self._put(line, column, entered.get(line.key, BLANK))
        elif not column.total or self._adds_itself_up(column):
            message = f"The column '{column.heading}' of '{self._exhibit.title}' has neither values nor a formula."
            remedy = "Paste its values, or give it a formula."
            self._calc.warn(message, remedy, code="worksheet-column-empty", table=self._exhibit.name, column=column.key)

    def _adds_itself_up(self, column: WorksheetColumn) -> bool:
        name = self._exhibit.name
        references = syntax.parse(column.total).references
        return any(each.seen_from((name, TOTAL, column.key)) == (name, EVERY_ROW, column.key) for each in references)

    def _put(self, line: Line, column: WorksheetColumn, expr: Expr) -> None:
        figure = line.put(column.key, expr)
        figure.excluded = line.key in self._excluded

    def _expression(self, formula: syntax.Formula, line: Line, column: WorksheetColumn) -> Expr:
        where = {"table": self._exhibit.name, "column": column.key}
        if self._formulas.is_too_large:
            raise messages.too_large(where)
        return self._formulas.column_formula(formula, (self._exhibit.name, line.key, column.key), where)


def ways_to_name(lines: list[Line]) -> dict[str, str]:
    """The key of the row that each text stands for: its key, its label, or the year of a row that is a date."""
    candidates: dict[str, set[str]] = {}
    for line in lines:
        candidates.setdefault(line.label, set()).add(line.key)
        if date := re.fullmatch(r"(\d{4})-\d\d-\d\d", line.key):
            candidates.setdefault(date[1], set()).add(line.key)
    keys = {text: min(found) for text, found in candidates.items() if len(found) == 1}
    return keys | {line.key: line.key for line in lines}


def _describe_formulas(calc: Calculation, worksheet: Worksheet) -> None:
    exhibit = calc.exhibits[worksheet.exhibit_name]
    for column in worksheet.columns:
        words = _in_words(calc, exhibit, EVERY_ROW, column.key, column.formula)
        total = _in_words(calc, exhibit, TOTAL, column.key, column.total)
        if total and exhibit.column(column.key):
            exhibit[TOTAL][column.key].note = f"Total: {total}"
        elif total:
            words = total
        exhibit.columns[column.key] = replace(exhibit.columns[column.key], formula=words)


def _in_words(calc: Calculation, exhibit: Exhibit, row: str, column: str, text: str) -> str:
    if not text:
        return ""
    words = formula_in_words(text, address_of(exhibit.name, row, column), calc.exhibits)
    return words.replace("{", "(").replace("}", ")")  # in a column's formula, braces would stand for a column
