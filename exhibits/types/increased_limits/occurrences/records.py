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
from exhibits.methods.support.arrays import Flags, Floats, Indices
from exhibits.methods.support.records import numbers, refuse_first
from exhibits.types.increased_limits.schema import FIRST_YEAR, LAST_YEAR, OCCURRENCES, SCOPES
from exhibits.types.increased_limits.segments import unlisted_segment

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
    paid = _paid_by_years(table)
    seen = calendar[paid.any(0)].tolist() or [FIRST_YEAR]
    first, last = first or min(seen), last or max(seen)
    used = paid * ((calendar >= first) & (calendar <= last))
    if np.tril(used, -1).any():
        accident, payment, indemnity, *_ = _numbers(frame)
        early = (indemnity > 0) & (payment >= first) & (payment <= last) & (payment < accident)
        refuse_first(table, frame, early, "payment_year", "is before the accident year", "Correct one of the years.")
    years_in_use = (calendar[used.any(axis)].tolist() for axis in (1, 0))
    return Survey(len(frame), len(frame) - int(paid.sum()), int((paid - used).sum()), first, last, *years_in_use)


def _paid_by_years(table: Table) -> NDArray[np.int64]:
    """The records with an indemnity, by accident year and payment year. Each is checked on the way."""
    columns = _numbers(table.frame)
    by_years = np.zeros(_YEARS * _YEARS, dtype=np.int64)
    for rows in _stretches(table.frame):
        accident, payment, indemnity, *_ = stretch = [column[rows] for column in columns]
        if any(faulty.any() for faulty, *_ in _faults(*stretch)):
            for fault in _faults(*columns):
                refuse_first(table, table.frame, *fault)
        cells = ((accident - FIRST_YEAR) * _YEARS + (payment - FIRST_YEAR))[indemnity > 0]
        counts = np.bincount(cells.astype(np.intp))
        by_years[: len(counts)] += counts
    return by_years.reshape(_YEARS, _YEARS)


def _faults(
    accident: Floats, payment: Floats, indemnity: Floats, limit: Floats, attachment: Floats
) -> Iterator[tuple[Flags, str, str, str]]:
    """For each check: the records with an indemnity that fail it, the column, the problem and the remedy."""
    paid = indemnity > 0
    for name, years in (("accident_year", accident), ("payment_year", payment)):
        wrong = paid & ~((years >= FIRST_YEAR) & (years <= LAST_YEAR))
        yield wrong, name, f"is not a year from {FIRST_YEAR} to {LAST_YEAR}", "Write it with four digits."
    yield paid & ~(limit > 0), "policy_limit", "is not positive", "Correct the limit."
    yield paid & (attachment < 0), "attachment", "is negative", "Correct the attachment."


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
    return [numbers(frame, name) for name in _NUMBERS]


def _stretches(frame: pd.DataFrame) -> Iterator[slice]:
    return (slice(start, start + _BLOCK) for start in range(0, len(frame), _BLOCK))
