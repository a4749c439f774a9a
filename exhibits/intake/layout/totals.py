"""Rows that are not data: empty ones, notes under the table, and totals, which are checked and left out."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from exhibits.inputs.schema import Field, Kind
from exhibits.intake.base.cells import Mask, Parsed, matches
from exhibits.intake.base.read_log import Reading, quoted

LABEL = r"(?i)^((grand |sub-? ?)?totals?|sum):?$|^totals?[ :]|[ :](sub-?)?totals?:?$"
_PLAIN_LABEL = re.compile(r"((grand |sub-? ?)?totals?|sum):?", re.IGNORECASE)
_ALL_ROWS = re.compile(r"all( \w+)?( combined)?|overall|combined", re.IGNORECASE)
_MOST = 500  # a label on more rows than this is a code, as "Total loss" is on any complete record
_Miss = tuple[str, float, float]
"""A column, its total, and the sum of its rows."""
_Verdict = tuple[list[str], list[_Miss]]


@dataclass(frozen=True)
class _Table:
    fields: dict[str, Field]
    columns: dict[str, Parsed]
    rows: pd.Index
    key: tuple[str, ...]

    @property
    def amounts(self) -> list[str]:
        """The columns that a total adds up."""
        counted = [name for name, field in self.fields.items() if field.is_numeric and name not in self.key]
        return [name for name in counted if not name.endswith("year")]

    @property
    def names(self) -> list[str]:
        """The columns that say what a row is about."""
        return [name for name, field in self.fields.items() if name not in self.amounts and field.kind != Kind.TEXT]

    def complete(self, positions: Any) -> Mask:
        """Whether each of these rows could pass for data."""
        found = np.ones(len(positions), bool)
        for name, field in self.fields.items():
            found &= field.may_be_empty or pd.notna(self.columns[name].values[positions])
        return found

    def is_complete(self, position: int) -> bool:
        return bool(self.complete([position])[0])


def data_rows(
    fields: dict[str, Field], columns: dict[str, Parsed], rows: pd.Index, filler: Mask, reading: Reading
) -> Mask:
    """Which rows are data. ``columns`` has only those that come from the file."""
    keep = np.zeros(len(rows), bool)
    for column in columns.values():
        keep |= ~column.empty
    keep &= ~filler
    table = _Table(fields, columns, rows, reading.spec.key)
    _drop_notes(table, keep, reading)
    labels = _labeled(table, keep, 0 if reading.spec.records else _MOST)
    detail = keep.copy()
    detail[list(labels)] = False
    if detail.any() and table.amounts:
        last = len(detail) - 1 - int(detail[::-1].argmax())
        if _is_unnamed_total(table, last, detail):
            labels[last], detail[last] = "", False
    previous = -1
    for position, name in sorted(labels.items()):
        label = columns[name].cells.text(position) if name else ""
        groups = _groups(table, position, name, label, detail, previous)
        keep[position] = _is_data(table, position, label, _verdict(table, position, groups), len(labels), reading)
        previous = position
    return keep


def _drop_notes(table: _Table, keep: Mask, reading: Reading) -> None:
    """Lines of words under the last row, such as a source or "(120 rows affected)"."""
    while len(table.columns) > 1 and keep.any():
        last = len(keep) - 1 - int(keep[::-1].argmax())
        filled = [column.cells.text(last) for column in table.columns.values() if not column.empty[last]]
        if len(filled) > 1 or table.is_complete(last) or not re.search(r"[A-Za-z]\W* \W*\w|\w [A-Za-z]|```", filled[0]):
            return
        keep[last] = False
        reading.note(f"Row {table.rows[last]}, {quoted(filled[0])}, is a note, and is left out.")


def _labeled(table: _Table, keep: Mask, most: int) -> dict[int, str]:
    """By position, the column in which a row is called a total."""
    labels: dict[int, str] = {}
    for name, column in table.columns.items():
        if any(_PLAIN_LABEL.fullmatch(choice) for choice in table.fields[name].choices):
            continue  # "total" is one of this column's own values
        found = matches(column.cells.words, LABEL)
        positions = np.flatnonzero(column.cells.rows_with(found) & keep) if found.any() else np.zeros(0, int)
        if len(positions) == keep.sum():
            continue  # there is nothing else for them to be the total of
        if len(positions) > most:
            plain = column.cells.rows_with(matches(column.cells.words, f"(?i)^{_PLAIN_LABEL.pattern}$"))[positions]
            positions = positions[(plain & (plain.sum() <= _MOST)) | ~table.complete(positions)][-_MOST:]
        for position in positions.tolist():
            if table.fields[name].kind != Kind.TEXT or not table.is_complete(position):
                labels.setdefault(position, name)
    return labels


def _is_unnamed_total(table: _Table, last: int, detail: Mask) -> bool:
    """Whether the last row has only sums: its label is like "All years", or is in no column that is read."""
    complete = table.is_complete(last)
    texts = [table.columns[name].cells.text(last) for name in table.names if not table.columns[name].empty[last]]
    if (texts and (complete or not any(map(_ALL_ROWS.fullmatch, texts)))) or (complete and detail.sum() < 4):
        return False
    above = detail.copy()
    above[last] = False
    tied, off = _verdict(table, last, [above])
    return len(tied) > 1 and not off if complete else bool(tied)


def _groups(table: _Table, position: int, labeled: str, label: str, detail: Mask, previous: int) -> list[Mask]:
    """The sets of rows that a total may be of: those that share its codes, and of those the ones just above."""
    alike = detail.copy()
    for name in table.names:
        values = table.columns[name].values
        if name != labeled and not pd.isna(values[position]) and not re.search(LABEL, str(values[position])):
            same = np.asarray(values == values[position])
            alike &= same if (same & detail).any() else True
    above = alike.copy()
    above[: previous + 1] = above[position:] = False
    groups = [alike, above]
    if labeled and table.fields[labeled].kind == Kind.CODE:
        own = re.sub(LABEL, "", label).strip()
        groups.insert(0, alike & np.asarray(table.columns[labeled].values == own))
    return [group for group in groups if group.any()]


def _verdict(table: _Table, position: int, groups: list[Mask]) -> _Verdict:
    """The columns that tie out, and those that do not with their total and sum, for the group that does best."""
    verdicts: list[_Verdict] = []
    for group in groups:
        tied: list[str] = []
        off: list[_Miss] = []
        averages: list[_Miss] = []
        for name in table.amounts:
            total, values = float(table.columns[name].values[position]), table.columns[name].values[group]
            values = values[np.isfinite(values)]
            if not np.isfinite(total) or not len(values):
                continue
            if abs(values.sum() - total) <= _rounding(total, values):
                tied.append(name)
            else:
                in_range = values.min() <= total <= values.max() and len(values) > 1
                (averages if in_range else off).append((name, total, float(values.sum())))
        # Beside a sum that ties out, a number within its column's range is an average or an overall ratio.
        verdicts.append((tied, off if tied else off + averages))
    return max(verdicts, key=lambda verdict: (not verdict[1], len(verdict[0])), default=([], []))


def _rounding(total: float, values: Any) -> float:
    """How far a total of unrounded numbers may be from the sum of the printed ones."""

    def unit(numbers: Any) -> float:
        return next((10.0**-digits for digits in range(7) if np.array_equal(np.round(numbers, digits), numbers)), 0.0)

    drift = min(unit(values[:1000]) * np.sqrt(len(values)), 0.002 * abs(total))
    return float(drift + (unit([total]) / 2 if abs(total) > 100 else 0) + 1e-11 * abs(total))


def _is_data(
    table: _Table,
    position: int,
    label: str,
    verdict: _Verdict,
    count: int,
    reading: Reading,
) -> bool:
    tied, off = verdict
    row, complete = int(table.rows[position]), table.is_complete(position)
    choices = {"leave-out": "it is a total: leave it out", "data": "it is a row of data"}
    if complete and reading.options.totals == "data":
        reading.ask("totals", f"Is the row {quoted(label)} a total?", choices)
        return True
    if tied and not off:
        sentence = f"Row {row} is a total. It agrees with the rows in {', '.join(tied)}, and is left out."
        if complete and not _PLAIN_LABEL.fullmatch(label):
            reading.ask("totals", sentence, choices, assumed="leave-out", row=row)
        reading.note(sentence)
        return False
    if not complete and not off:
        reading.note(f"Row {row} is a total with no sum to check, and is left out.")
        return False
    if complete and not tied and (not _PLAIN_LABEL.fullmatch(label) or (label == "total" and count > 1)):
        text = f"The row {quoted(label)} is not the sum of other rows. Is it a total?"
        return reading.ask("totals", text, choices, assumed="data", row=row) == "data"
    if off:
        name, total, added = off[0]
        text = f"The totals row has {total:,.12g}, but the rows add up to {added:,.12g}: some may be lost or doubled."
    else:
        name, text = "", f"The row {quoted(label)} is not the sum of other rows. Is it a total?"
    choices = choices if complete else {"leave-out": "leave the totals row out all the same"}
    return reading.ask("totals", text, choices, row=row, column=name) == "data"
