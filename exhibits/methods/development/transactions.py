"""Triangles from a claim system's transactions.

An accident year ends with ``year_end_month``. It is valued at ``evaluation_date`` and every twelve months before,
back to its start; its losses at a valuation are the sum of its transactions up to and including that day.
"""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from exhibits.figures.findings import InputError
from exhibits.inputs.assumption_spec import YEAR_END_MONTH, Assumption, Takes
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.schema import SEGMENT, Field, Kind, TableSpec, number
from exhibits.inputs.table import Table
from exhibits.methods.development.measures import SCOPE
from exhibits.methods.support.dates import month_end

TRANSACTIONS = TableSpec(
    "transactions",
    "Claim transactions",
    "Payments, recoveries and changes of reserves, one a row. They build a segment's triangle.",
    (
        SEGMENT,
        SCOPE,
        Field("accident_date", Kind.DATE, "The day of the accident."),
        Field("transaction_date", Kind.DATE, "The day that the amount was booked."),
        number("amount", "The change in the claim's losses, which may be negative."),
    ),
    records=True,
)
EVALUATION_DATE = Assumption(
    "evaluation_date",
    "Evaluation date",
    "The date of the latest valuation. Later transactions are left out, and without a triangle it gives each "
    "period its age.",
    Takes.DATE,
    group="Development",
)
_CHUNK_ROWS = 500_000
_MOST_CELLS = 2_000_000
_NAME = TRANSACTIONS.name
Amounts = dict[tuple[dt.date, int], float]
"""Cumulative losses by period end and age in months."""


@dataclass(frozen=True)
class Valuation:
    evaluation_date: dt.date
    year_end_month: int

    @property
    def latest_year(self) -> int:
        """The calendar year in which the year of the evaluation ends."""
        return self.evaluation_date.year + (self.evaluation_date.month > self.year_end_month)

    def year_end(self, year: int) -> dt.date:
        return month_end(year, self.year_end_month)

    def date(self, years_back: int) -> dt.date:
        """The evaluation date, some years earlier. The end of February stays the end of February."""
        latest = self.evaluation_date
        end = month_end(latest.year - years_back, latest.month)
        return end if latest == month_end(latest.year, latest.month) else end.replace(day=latest.day)

    def age(self, accident_year: int, years_back: int) -> int:
        """Months from the start of the year that ends in ``accident_year``; a month that has begun counts.

        >>> Valuation(dt.date(2017, 9, 30), 6).age(2017, years_back=0)
        15
        """
        date = self.evaluation_date
        return 12 * (date.year - years_back - accident_year + 1) + date.month - self.year_end_month

    def accident_years(self, days: NDArray[np.datetime64]) -> NDArray[np.int64]:
        """For each day, the calendar year in which its accident year ends."""
        return (days.astype("datetime64[M]").astype(np.int64) - self.year_end_month) // 12 + 1971

    def years_back(self, days: NDArray[np.datetime64]) -> NDArray[np.int64]:
        """For each day, the earliest valuation that counts it; -1 if it is after the last."""
        span = max(0, self.evaluation_date.year - days[0].item().year)
        dates = np.array([self.date(back) for back in range(span, -1, -1)], "datetime64[D]")
        return span - np.searchsorted(dates, days)


@dataclass(frozen=True)
class Built:
    triangles: dict[tuple[str, str], Amounts]
    """By segment and scope."""
    late: int
    """How many transactions come after their evaluation date."""


def read_valuation(calc: Calculation, segment: str) -> Valuation:
    assumptions = calc.assumptions
    return Valuation(assumptions.date(EVALUATION_DATE.name, segment), assumptions.value(YEAR_END_MONTH.name, segment))


def transaction_triangles(calc: Calculation) -> dict[tuple[str, str], Amounts]:
    """By segment and scope; nothing if the review has no transactions."""
    table = calc.table(_NAME)
    if table is None:
        return {}
    valuations = {segment: read_valuation(calc, segment) for segment in calc.reduce(_segments, table)}
    for date in {each.evaluation_date for each in valuations.values()}:
        if date != month_end(date.year, date.month):
            message = f"The evaluation date, {date}, is not the end of a month, so ages are rounded up to whole months."
            calc.warn(
                message,
                "Use the last day of a month.",
                code="evaluation-date-within-month",
                table="assumptions",
                column=EVALUATION_DATE.name,
            )
    built = calc.reduce(build_triangles, table, valuations)
    if built.late:
        message = f"{built.late:,} transaction(s) come after the evaluation date, and are left out."
        calc.warn(
            message,
            "To count them, set a later 'evaluation_date'.",
            code="records-left-out",
            table=_NAME,
            column="transaction_date",
        )
    return {
        (segment, scope): _with_quiet_years(calc, segment, amounts, valuations[segment])
        for (segment, scope), amounts in built.triangles.items()
    }


def _with_quiet_years(calc: Calculation, segment: str, amounts: Amounts, valuation: Valuation) -> Amounts:
    """Add zeros for the years of the experience that have begun but have had no transaction yet.

    Other years are not added: an extract may well leave out accident years that the review does not use.
    """
    last = max((end for end, _ in amounts), default=dt.date.max)
    zeros: Amounts = {}
    for end in _experience_periods(calc, segment):
        if end <= last or end != valuation.year_end(end.year):
            continue
        ages = range(valuation.age(end.year, years_back=0), 0, -12)
        zeros.update({(end, age): 0.0 for age in ages})
        if ages:
            calc.warn(
                f"'{segment}' has no transactions for the accident year ending {end}, so its losses so far are 0.",
                "Check that the transactions are complete to the evaluation date.",
                code="year-without-claims",
                table=_NAME,
                column="accident_date",
            )
    return amounts | zeros


def _experience_periods(calc: Calculation, segment: str) -> list[dt.date]:
    """Nothing for a review type whose table ``experience`` is not by segment and period."""
    rows = calc.rows("experience")
    if not rows or not {"segment", "period_end"} <= set(calc.review_type.table("experience").key):
        return []
    return [row.date() for row in rows if row.text("segment") == segment]


def _segments(table: Table) -> list[str]:
    return list(table.frame["segment"].cat.categories)


def build_triangles(table: Table, valuations: dict[str, Valuation]) -> Built:
    """A triangle runs from its own first accident year to the table's last: a year without a claim has zeros."""
    frame = table.frame
    if frame.empty:
        return Built({}, 0)
    _check_order(frame)
    segments, scopes = _segments(table), list(frame["scope"].cat.categories)
    first_year, (counts, sums, sizes) = _increments(frame, [valuations[segment] for segment in segments])
    years = np.flatnonzero(counts[..., 1:].any(axis=(0, 1, 3)))
    triangles = {}
    for segment, scope in np.argwhere(counts[..., 1:].any(axis=(2, 3))).tolist():
        valuation, place = valuations[segments[segment]], (segment, scope, slice(None), slice(None, 0, -1))
        losses, gross = (np.cumsum(each[place], axis=1)[:, ::-1] for each in (sums, sizes))
        losses[np.abs(losses) <= 1e-13 * gross] = 0  # amounts that cancel leave a float's crumbs
        own_first = int(counts[place].any(axis=1).argmax())
        triangles[segments[segment], scopes[scope]] = {
            (valuation.year_end(first_year + year), age): float(f"{losses[year, back]:.15g}")
            for year in range(own_first, int(years[-1]) + 1)
            for back in range(losses.shape[1])
            if (age := valuation.age(first_year + year, back)) > 0
        }
    return Built(triangles, int(counts[..., 0].sum()))


def _check_order(frame: pd.DataFrame) -> None:
    early = frame["transaction_date"].to_numpy() < frame["accident_date"].to_numpy()
    if early.any():
        raise InputError(
            f"{int(early.sum()):,} transaction(s), from this one on, are dated before their accident.",
            "Correct the dates; the two columns may be swapped.",
            table=_NAME,
            row=int(frame.index[int(early.argmax())]),
            column="transaction_date",
        )


def _increments(frame: pd.DataFrame, valuations: list[Valuation]) -> tuple[int, NDArray[np.float64]]:
    """The first accident year; and the count, sum and sum of sizes by segment, scope, year and 1 + years back."""
    accidents, booked = frame["accident_date"].to_numpy(), frame["transaction_date"].to_numpy()
    days = np.arange(accidents.min().astype("datetime64[D]"), booked.max().astype("datetime64[D]") + 1)
    kinds = list(dict.fromkeys(valuations))
    kind_of = np.array([kinds.index(each) for each in valuations])
    # Each day is worked out once for each way of valuing, and the rows look theirs up.
    years = np.array([each.accident_years(days) for each in kinds])
    backs = np.array([each.years_back(days) for each in kinds]) + 1
    first_year = int(years.min())
    years -= first_year
    shape = (len(valuations), len(frame["scope"].cat.categories), int(years.max()) + 1, int(backs.max()) + 2)
    if np.prod(shape) > _MOST_CELLS:
        message = f"The transactions have {shape[0]:,} segments and span {shape[2]} years, which is too many."
        raise InputError(message, "Look for a mistyped year, and check the column segment.", table=_NAME)
    totals = np.zeros((3, int(np.prod(shape))))
    segments, scopes = frame["segment"].cat.codes.to_numpy(), frame["scope"].cat.codes.to_numpy()
    amounts, one_day = frame["amount"].to_numpy(), np.timedelta64(1, "D")
    for start in range(0, len(frame), _CHUNK_ROWS):
        rows = slice(start, start + _CHUNK_ROWS)
        offset = kind_of[segments[rows]] * len(days)
        year = years.take(offset + (accidents[rows] - days[0]) // one_day)
        back = backs.take(offset + (booked[rows] - days[0]) // one_day)
        cells = ((segments[rows].astype(np.int64) * shape[1] + scopes[rows]) * shape[2] + year) * shape[3] + back
        for total, weights in zip(totals, (None, amounts[rows], np.abs(amounts[rows])), strict=True):
            total += np.bincount(cells, weights, len(total))
    return first_year, totals.reshape(3, *shape)
