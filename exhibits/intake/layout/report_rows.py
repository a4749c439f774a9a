"""Rows that only lay a report out: its header again, a ruled line, column numbers, and notes under the table."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from exhibits.inputs.schema import Kind
from exhibits.intake.base.cells import Mask, Parsed, matches
from exhibits.intake.base.read_log import Reading, quoted
from exhibits.intake.layout.placement import Layout

_RULE = r"^[-=_]{3,}$"
NOTE = re.compile(r"(sources?|notes?) ?:|(prepared|exported|generated) (by|on|from) |\*+ ?\w|\(\d\) \w", re.IGNORECASE)
_Columns = Mapping[str, Parsed]


def filler_rows(columns: _Columns, layout: Layout, rows: pd.Index, reading: Reading) -> Mask:
    found = np.zeros(len(rows), bool)
    if not len(rows) or len(columns) < 2:
        return found
    headers = {each.name: f"^{re.escape(each.header)}$" for each in layout.placed if each.header}
    if not reading.spec.records or any(column.faults for column in columns.values()):  # spares millions of clean rows
        for what, patterns in (("repeats the header", headers), ("is a ruled line", dict.fromkeys(columns, _RULE))):
            if (alike := _rows_like(columns, patterns, layout)).any():
                found |= alike
                reading.note(f"Row {rows[int(alike.argmax())]} {what}; such rows are left out.")
    if _numbers_the_columns(columns):
        found[0] = True
        reading.note(f"Row {rows[0]} numbers the columns, and is left out.")
    for position in _notes(columns, layout):
        found[position] = True
        first = next(iter(columns.values())).cells.text(position)
        reading.note(f"Row {rows[position]}, {quoted(first)}, is a note, and is left out.")
    return found


def _rows_like(columns: _Columns, patterns: Mapping[str, str], layout: Layout) -> Mask:
    """Rows whose every cell fits its pattern. An age that heads a column is a number, and so is passed over."""
    names = [each.name for each in layout.placed if each.name in patterns and each.age is None]
    found = np.full(next(iter(columns.values())).cells.size, len(names) > 1)
    for name in names:
        cells = columns[name].cells
        found &= cells.rows_with(matches(cells.words, patterns[name])) if found.any() else False
    return found


def _numbers_the_columns(columns: _Columns) -> bool:
    """Whether the first row is (1), (2), (3), as under the headings of an exhibit."""
    texts = [column.cells.text(0) for column in columns.values()]
    return len(set(texts)) == len(texts) > 2 and all(re.fullmatch(r"\(\d\d?\)", text) for text in texts)


def _notes(columns: _Columns, layout: Layout) -> list[int]:
    """Last rows such as "Source: claims, June", whose commas spread them over cells that hold no number or date."""
    first, found = next(iter(columns.values())), []
    typed = {each.name for each in layout.placed if each.field.kind not in (Kind.CODE, Kind.TEXT)}
    needed = {each.name for each in layout.placed if not each.field.may_be_empty}
    for position in reversed(range(max(0, first.cells.size - 20), first.cells.size)):
        if all(column.empty[position] for column in columns.values()):
            continue
        read = {each.name for each in layout.placed if pd.notna(columns[each.name].values[position])}
        if not NOTE.match(first.cells.text(position)) or read & typed or read >= needed:
            break
        found.append(position)
    return found
