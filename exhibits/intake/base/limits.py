"""How large an input may be. Each limit is checked before the work that it guards against."""

from dataclasses import dataclass

from exhibits.figures.findings import InputError
from exhibits.inputs.schema import TableSpec

MB = 1024**2
GB = 1024**3


@dataclass(frozen=True)
class Limits:
    file_bytes: int
    rows: int


RECORDS = Limits(4 * GB, 50_000_000)
SMALL = Limits(200 * MB, 250_000)
COLUMNS = 1_000
SETTINGS_BYTES = 10 * MB
ZIP_UNPACKED_BYTES = 8 * GB
ZIP_ENTRIES = 2_000
WORKBOOK_UNPACKED_BYTES = 1 * GB
SHEET_CELLS = 50_000_000
SPARSE_SHEET_CELLS = 1_000_000
"""A sheet that spans more must have a value in one cell of fifty, since a reader makes room for every cell."""
PARQUET_UNPACKED_BYTES = 8 * GB


def limits_of(spec: TableSpec) -> Limits:
    return RECORDS if spec.records else SMALL


def size_text(size: int) -> str:
    """
    >>> size_text(4 * GB), size_text(1_500_000), size_text(300)
    ('4 GB', '1.4 MB', '300 bytes')
    """
    for unit, name in ((GB, "GB"), (MB, "MB"), (1024, "kB")):
        if size >= unit:
            return f"{round(size / unit, 1):,g} {name}"
    return f"{size} bytes"


def check_bytes(size: int, limit: int, what: str, table: str = "") -> None:
    """``what`` starts the message: "The file is"."""
    if size > limit:
        message = f"{what} {size_text(size)}, and the limit is {size_text(limit)}."
        raise InputError(message, "Leave out the columns, sheets and years that the review does not use.", table=table)


def check_rows(count: int, spec: TableSpec) -> None:
    if count > (limit := limits_of(spec).rows):
        message = f"The file has more than {limit:,} rows, which is the limit for this table."
        raise InputError(message, "Add up rows that share their codes, or leave out old years.", table=spec.name)


def check_columns(count: int, table: str = "") -> None:
    if count > COLUMNS:
        message = f"The file has {count:,} columns, and the limit is {COLUMNS:,}."
        raise InputError(message, "Delete the columns that the review does not use.", table=table)


def check_cells(columns: int, rows: int, sheet: str) -> None:
    if columns * rows > SHEET_CELLS:
        message = f"The sheet '{sheet}' spans {rows:,} rows by {columns:,} columns; the limit is {SHEET_CELLS:,} cells."
        raise InputError(message, "Delete stray cells far from the table, or save it as CSV.")


def check_density(columns: int, rows: int, values: int, sheet: str) -> None:
    if columns * rows > max(SPARSE_SHEET_CELLS, 50 * values):
        message = f"The sheet '{sheet}' spans {rows:,} rows, yet only {values:,} of its cells have a value."
        raise InputError(message, "Delete stray cells far from the table (Ctrl+End finds the last), or save it as CSV.")
