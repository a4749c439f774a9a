"""The checks of cells and keys, and how their faults are listed."""

import operator
import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from exhibits.inputs.schema import Field, Kind, TableSpec
from exhibits.intake.base.cells import NOT_AVAILABLE, SPREADSHEET_ERROR, UNCALCULATED, Fault, Mask, Parsed, matches
from exhibits.intake.base.read_log import LISTED, Reading, quoted

_BREAKS = {">=": operator.lt, ">": operator.le, "<=": operator.gt, "<": operator.ge}
_ADDS_UP = re.compile(r"(^|_)(premium|losses|claims|exposures|risks|loss_costs|expenses?)$")
_LARGEST = 1e100  # products of a few such numbers are still finite


def check_column(column: Parsed, field: Field, name: str, rows: pd.Index, keep: Mask, reading: Reading) -> None:
    """List what is wrong in the kept rows. A cell is named for its first fault only."""
    unseen = keep
    for fault in _faults(column, field):
        found = fault.rows & unseen
        if not found.any():
            continue
        positions = np.flatnonzero(found)
        listed = 1 if fault.warning else LISTED
        more = f" {len(positions) - listed:,} more row(s) of the column are like it." if len(positions) > listed else ""
        for count, position in enumerate(positions[:listed].tolist(), 1):
            message = fault.message.replace("{cell}", quoted(column.cells.text(position)))
            if count == listed:
                message += more
            row = int(rows[position])
            if fault.warning:
                reading.warn(message, fault.remedy, code="doubtful-cell", row=row, column=name)
            else:
                reading.fault(message, fault.remedy, row=row, column=name)
        unseen = unseen if fault.warning else unseen & ~found


def _faults(column: Parsed, field: Field) -> Iterator[Fault]:
    yield from _spreadsheet_errors(column, field)
    yield from column.faults
    if not field.may_be_empty:
        yield Fault(
            column.empty,
            "The cell is empty, or marked as missing.",
            "Fill it in. Delete the row only if it is not data.",
        )
    if not field.is_numeric or not len(column.values):
        return
    values = column.values
    lowest, highest = np.fmin.reduce(values), np.fmax.reduce(values)
    if max(-lowest, highest) > _LARGEST:
        yield Fault(np.abs(values) > _LARGEST, "{cell} is infinite, or too large to be meant.", "Write the amount.")
    if field.kind == Kind.WHOLE:
        yield Fault(np.floor(values) < values, "{cell} is not a whole number.", "Write it without decimals.")
    for sign, limit in field.bounds.limits():
        if _BREAKS[sign](lowest, limit) or _BREAKS[sign](highest, limit):
            yield Fault(_BREAKS[sign](values, limit), f"{field.label} is {{cell}}.", f"Make it {field.bounds}.")


def _spreadsheet_errors(column: Parsed, field: Field) -> Iterator[Fault]:
    cells = column.cells
    if not (errors := matches(cells.words, SPREADSHEET_ERROR)).any():
        return
    uncalculated, unavailable = (matches(cells.words, f"^{text}$") for text in (UNCALCULATED, NOT_AVAILABLE))
    message = "The cell has a formula that was saved without its value."
    yield Fault(cells.rows_with(uncalculated), message, "Open the workbook in Excel, let it calculate, and save it.")
    message = "The cell shows the spreadsheet error {cell}."
    yield Fault(cells.rows_with(errors & ~unavailable), message, "Correct its formula, or type the value.")
    message = f"{message} It is read as an empty cell." if field.may_be_empty else message
    yield Fault(cells.rows_with(unavailable), message, "If a look-up failed, correct it.", warning=field.may_be_empty)


def without_implied_codes(frame: pd.DataFrame, spec: TableSpec) -> pd.DataFrame:
    """The frame with an empty cell for each code that an empty cell stands for, so that the two compare as equal."""
    for field in spec.fields:
        if field.if_empty and field.name in frame:
            codes = frame[field.name]
            frame = frame.assign(**{field.name: codes.mask(codes == field.if_empty)})
    return frame


def check_key(frame: pd.DataFrame, key: list[str], reading: Reading) -> None:
    """List the rows that repeat the key of an earlier one."""
    if not key or len(frame) < 2:
        return
    groups = np.zeros(len(frame), np.int64)
    plain = without_implied_codes(frame, reading.spec)
    for name in key:
        places, values = pd.factorize(plain[name].array)
        groups = pd.factorize(groups * (len(values) + 1) + places + 1)[0]
    if groups.max() + 1 == len(frame):
        return
    firsts = np.unique(groups, return_index=True)[1][groups]
    repeats = np.flatnonzero(firsts != np.arange(len(frame)))
    for position in repeats[:LISTED].tolist():
        named = ", ".join(f"{name} {cell_text(frame[name].iloc[position]) or 'empty'}" for name in key)
        message = f"The row is a duplicate of row {frame.index[firsts[position]]}: both have {named}."
        reading.fault(message, _duplicate_remedy(reading.spec), row=int(frame.index[position]), column=", ".join(key))
    if len(repeats) > LISTED:
        reading.fault(f"{len(repeats) - LISTED:,} more rows are duplicates.", "Keep one row for each key.")


def _duplicate_remedy(spec: TableSpec) -> str:
    """Only amounts can be added: changes compound, and the rows of two triangles must stay apart."""
    if spec.wide:
        owner = "segment or measure" if spec.field("measure") else "segment"
        return (
            f"If one is a copy, delete it. If they are of two triangles, give each its own {owner}, or mark the range "
            "of the one that is wanted."
        )
    numbers = [field.name for field in spec.fields if field.is_numeric and field.name not in spec.key]
    if "change" in numbers:
        return "If one is a copy, delete it. Otherwise compound them in one row: +10% and +5% make +15.5%."
    if numbers and all(_ADDS_UP.search(name) for name in numbers):
        return "If one is a copy, delete it. If each is a part of the whole, add them together."
    return "Keep the one that is right, or correct what names the other."


def cell_text(value: object) -> str:
    """A value of a table's frame, as a clean file has it."""
    if isinstance(value, pd.Timestamp):
        return value.date().isoformat()
    if value is None or value is pd.NaT or value != value:
        return ""
    return f"{value:.15g}" if isinstance(value, float) else str(value)
