"""Merging an upload into the table in use by its key, as a new diagonal is added to a triangle."""

import csv
from dataclasses import replace
from pathlib import Path

import pandas as pd

from exhibits.figures.findings import InputError
from exhibits.inputs.schema import TableSpec
from exhibits.inputs.table import Table, with_declared_columns
from exhibits.intake.columns.validation import without_implied_codes
from exhibits.intake.folders.write import settled_options
from exhibits.intake.tables import Attempt, read_table
from exhibits.intake.updates.shared_rows import Part, as_texts, warnings_lost
from exhibits.render.safe_text import csv_text

_ONLY_OF_A_WHOLE_TABLE = ("triangle-gap",)
"""Warnings that a few rows draw by being few. The merged table is checked for them afresh."""


def merge_rows(attempt: Attempt, in_use: Table | None, folder: Path) -> Path | None:
    """Make the attempt's table the one in use, with the file's rows in place of those of the same key or after them.

    Returns the file, written in ``folder``, that the merged table's row numbers refer to.
    """
    reading, spec = attempt.reading, attempt.reading.spec
    if attempt.table is None or in_use is None:
        return None
    old, new = with_declared_columns(spec, in_use.frame), attempt.table.frame
    path = folder / f"{spec.name}-merged.csv"
    try:
        _require_mergeable(attempt, old)
        _write(_merged(attempt, old, new), spec, path)
        options = replace(settled_options(spec, old), year_end_month=reading.options.year_end_month)
        for option, value in settled_options(spec, new).answers():
            options = options.answer(option, value)
        merged = read_table(path, spec, options)
    except InputError as error:
        # Their row numbers would be those of a file that the analyst has never seen.
        reading.findings += [replace(each, table=spec.name, row=None) for each in error.findings]
        attempt.table = None
        return None
    reading.note("Its rows are merged into the table in use. Rows and columns that it lacks stay as they are.")
    warnings = warnings_lost(Part(attempt.table, "the uploaded file"), merged)
    warnings = [each for each in warnings if each.code not in _ONLY_OF_A_WHOLE_TABLE]
    reading.findings = [*merged.findings, *warnings]
    attempt.table = Table(spec.name, merged.frame, findings=tuple(reading.findings))
    return path


def _require_mergeable(attempt: Attempt, old: pd.DataFrame) -> None:
    assert attempt.table is not None
    reading = attempt.reading
    if not reading.spec.key:
        raise InputError("The rows of this table have no key to merge by.", "Upload the whole table.")
    if odd := sorted(set(old.columns) ^ set(attempt.table.frame.columns)):
        message = f"Only one of the file and the table in use has the column '{odd[0]}'."
        raise InputError(message, "Give both the same columns, or upload the whole table.")
    amounts = reading.questions.get("amounts")
    if "incremental" in (reading.options.amounts, amounts and (amounts.answer or amounts.assumed)):
        message = "Increments cannot be merged, since the amounts before them are not in the file."
        raise InputError(message, "Give the totals so far, or upload the whole triangle.")


def _merged(attempt: Attempt, old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """As text. A replaced row keeps its place, and its values in the columns that the file does not have."""
    assert attempt.layout is not None
    spec = attempt.reading.spec
    places = _keys(old, spec).get_indexer(_keys(new, spec))
    in_file = {each.field.name for each in attempt.layout.placed} | set(attempt.layout.constants)
    rows, arriving = as_texts(old).reset_index(drop=True), as_texts(new)
    for name in in_file & set(rows.columns):
        rows.loc[pd.Index(places[places >= 0]), name] = arriving.loc[places >= 0, name].to_numpy()
    return pd.concat([rows, arriving[places < 0]])


def _keys(frame: pd.DataFrame, spec: TableSpec) -> pd.MultiIndex:
    """A bare year counts as the date that it was read as, so that it meets the same period written in full."""
    plain = without_implied_codes(frame, spec).copy(deep=False)
    plain.attrs = {}
    added = [name for name in frame.columns if spec.field(name) is None]
    return pd.MultiIndex.from_frame(as_texts(plain)[[*spec.key, *added]])


def _write(rows: pd.DataFrame, spec: TableSpec, path: Path) -> None:
    numeric = [bool((field := spec.field(name)) and field.is_numeric) for name in rows.columns]
    with path.open("w", encoding="utf-8", newline="") as file:
        lines = csv.writer(file, lineterminator="\n")
        lines.writerow(map(csv_text, rows.columns))
        for row in rows.itertuples(index=False):
            lines.writerow(cell if is_number else csv_text(cell) for cell, is_number in zip(row, numeric, strict=True))
