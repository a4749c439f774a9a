"""How a segment's records count time. A day is a whole number, counted from January 1, 1970."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from exhibits.methods.development.transactions import Valuation
from exhibits.methods.support.arrays import Floats, Indices

NO_DAY = np.iinfo(np.int64).min
"""An empty date. It is earlier than every day."""
_Result = TypeVar("_Result", bound=np.generic)


def day_of(date: dt.date) -> int:
    return (date - dt.date(1970, 1, 1)).days


def days_in(rows: pd.DataFrame, column: str) -> Indices:
    return rows[column].to_numpy().astype("datetime64[D]").view(np.int64)


def _by_day(days: Indices, function: Callable[[NDArray[np.datetime64]], NDArray[_Result]]) -> NDArray[_Result]:
    """Calendar arithmetic is slow, so it is done once for each day of the span, and the rows look theirs up."""
    first, last = (int(days.min()), int(days.max())) if len(days) else (0, 0)
    return function(np.arange(first, last + 1).astype("datetime64[D]"))[days - first]


def _days_into_month(dates: NDArray[np.datetime64]) -> NDArray[np.int64]:
    return np.asarray(dates - dates.astype("datetime64[M]")).astype(np.int64)


def _months(dates: NDArray[np.datetime64]) -> Floats:
    months = dates.astype("datetime64[M]")
    lengths = ((months + 1).astype("datetime64[D]") - months).astype(np.int64)
    return np.asarray(months.astype(np.int64) + _days_into_month(dates) / lengths, np.float64)


def months_at(days: Indices) -> Floats:
    """The start of each day in months, with each month's days as equal parts of it."""
    return _by_day(days, _months)


def days_into_month(days: Indices) -> Indices:
    return _by_day(days, _days_into_month)


def years_of(valuation: Valuation, days: Indices) -> Indices:
    """For each day, the calendar year in which its year of the review ends."""
    return _by_day(days, valuation.accident_years)


@dataclass(frozen=True)
class Clock:
    valuation: Valuation
    in_months: bool
    """Whether time is counted in months, and not in days."""
    ends_on_last_day: bool
    """Whether an expiration or cancellation date is itself a day of cover."""

    @property
    def last_day(self) -> int:
        return day_of(self.valuation.evaluation_date)

    def times(self, days: Indices) -> Floats:
        """The start of each day."""
        return months_at(days) if self.in_months else days.astype(np.float64)

    def start_of(self, date: dt.date) -> float:
        return float(self.times(np.array([day_of(date)]))[0])

    def end_of(self, date: dt.date) -> float:
        """The end of a day, or of the evaluation date if that is earlier."""
        return self.start_of(min(date, self.valuation.evaluation_date) + dt.timedelta(days=1))
