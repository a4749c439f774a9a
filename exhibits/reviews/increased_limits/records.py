"""Checking the occurrences, and reading those in use.

Records are taken a block at a time: the work then stays in the processor's cache, and needs little memory of its own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from exhibits.figures.findings import InputError
from exhibits.inputs.table import Table
from exhibits.methods.arrays import Flags, Floats, Indices
from exhibits.reviews.increased_limits.segments import unlisted_segment
from exhibits.reviews.increased_limits.tables import FIRST_YEAR, LAST_YEAR, OCCURRENCES, SCOPES

_BLOCK = 65_536
_YEARS = LAST_YEAR - FIRST_YEAR + 1
_NUMBERS = ("accident_year", "payment_year", "indemnity", "policy_limit", "attachment")


@dataclass(frozen=True)
class Survey:
    """What the records hold, before trend or layers come into it."""

    rows: int
    unpaid: int
    outside: int
    """Paid, but not within the window."""
    first_payment_year: int
    last_payment_year: int
    accident_years: list[int]
    payment_years: list[int]
    """Like the accident years, those that the records in use have."""


@dataclass(frozen=True)
class Block:
    """The records in use from one stretch of the table."""

    segment: Indices
    """The table's position, or the number of tables if it is unknown."""
    scope: Indices
    accident_year: Indices
    payment_year: Indices
    indemnity: Floats
    limit: Floats
    attachment: Floats


def has_rows(table: Table) -> bool:
    return len(table.frame) > 0


def survey(table: Table, first: int | None, last: int | None) -> Survey:
    """Check the records, and count those that are left out. ``first`` and ``last`` are the payment years, if set."""
    frame, calendar = table.frame, np.arange(FIRST_YEAR, LAST_YEAR + 1)
    paid = _paid_by_years(frame)
    seen = calendar[paid.any(0)].tolist() or [FIRST_YEAR]
    first, last = first or min(seen), last or max(seen)
    used = paid * ((calendar >= first) & (calendar <= last))
    if too_early := int(np.tril(used, -1).sum()):
        accident, payment, indemnity, *_ = _numbers(frame)
        early = (indemnity > 0) & (payment >= first) & (payment <= last) & (payment < accident)
        others = f" So it is in {too_early:,} rows in all." if too_early > 1 else ""
        message = f"The payment year is before the accident year.{others}"
        _refuse(frame, slice(None), early, "payment_year", message, "Correct one year or the other.")
    years_in_use = (calendar[used.any(axis)].tolist() for axis in (1, 0))
    return Survey(len(frame), len(frame) - int(paid.sum()), int((paid - used).sum()), first, last, *years_in_use)


def _paid_by_years(frame: pd.DataFrame) -> NDArray[np.int64]:
    """The records with an indemnity, by accident year and payment year. Each is checked on the way."""
    accident, payment, indemnity, limit, attachment = _numbers(frame)
    by_years = np.zeros(_YEARS * _YEARS, dtype=np.int64)
    for rows in _stretches(frame):
        paid = indemnity[rows] > 0
        for name, years in (("accident_year", accident[rows]), ("payment_year", payment[rows])):
            wrong = paid & ~((years >= FIRST_YEAR) & (years <= LAST_YEAR))
            _refuse(frame, rows, wrong, name, "The year is missing or out of range.", "Write it with four digits.")
        _refuse(frame, rows, paid & ~(limit[rows] > 0), "policy_limit", "The limit is not positive.", "Correct it.")
        _refuse(frame, rows, paid & (attachment[rows] < 0), "attachment", "The attachment is negative.", "Correct it.")
        cells = ((accident[rows] - FIRST_YEAR) * _YEARS + (payment[rows] - FIRST_YEAR))[paid]
        counts = np.bincount(cells.astype(np.intp))
        by_years[: len(counts)] += counts
    return by_years.reshape(_YEARS, _YEARS)


def blocks(frame: pd.DataFrame, segments: Sequence[str], found: Survey) -> Iterator[Block]:
    accident, payment, indemnity, limit, attachment = _numbers(frame)
    segment_codes, segment_of = _codes(frame, "segment", segments, len(segments))
    scope_codes, scope_of = _codes(frame, "scope", SCOPES, 0)
    for stretch in _stretches(frame):
        rows: slice | Indices = stretch
        if found.unpaid or found.outside:
            in_window = (payment[stretch] >= found.first_payment_year) & (payment[stretch] <= found.last_payment_year)
            rows = stretch.start + np.flatnonzero((indemnity[stretch] > 0) & in_window)
        segment, scope = segment_of.take(segment_codes[rows]), scope_of.take(scope_codes[rows])
        for column, positions in (("segment", segment), ("scope", scope)):
            if len(positions) and positions.min() < 0:
                raise _unlisted(frame.iloc[rows].iloc[int(positions.argmin())], column, segments)
        years = accident[rows].astype(np.intp), payment[rows].astype(np.intp)
        yield Block(segment, scope, *years, indemnity[rows], limit[rows], np.fmax(attachment[rows], 0))


def _codes(
    frame: pd.DataFrame, column: str, names: Sequence[str], if_empty: int
) -> tuple[NDArray[np.integer], Indices]:
    """A column's codes, and for each code the position of its name, or −1. The last is for an empty cell."""
    cells = frame[column].astype("category").cat
    positions = {name: position for position, name in enumerate(names)} | {"": if_empty}
    found = [positions.get(str(name), -1) for name in cells.categories]
    return cells.codes.to_numpy(), np.array([*found, if_empty], dtype=np.intp)


def _unlisted(record: "pd.Series[float]", column: str, segments: Sequence[str]) -> InputError:
    where = {"table": OCCURRENCES.name, "row": int(str(record.name)), "column": column}
    if column == "segment":
        return unlisted_segment(str(record[column]), segments, **where)
    return InputError(
        f"The scope is '{record[column]}'.", f"Make it {' or '.join(SCOPES)}, or leave it empty.", **where
    )


def _numbers(frame: pd.DataFrame) -> list[Floats]:
    return [frame[name].to_numpy(dtype=np.float64) for name in _NUMBERS]


def _stretches(frame: pd.DataFrame) -> Iterator[slice]:
    return (slice(start, start + _BLOCK) for start in range(0, len(frame), _BLOCK))


def _refuse(frame: pd.DataFrame, rows: slice, wrong: Flags, column: str, message: str, remedy: str) -> None:
    if wrong.any():
        row = int(frame.index[rows][int(wrong.argmax())])
        raise InputError(message, remedy, table=OCCURRENCES.name, row=row, column=column)
