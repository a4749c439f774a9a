"""Experience periods of any length, and the checks that they fit together and are complete."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from exhibits.figures import functions as fn
from exhibits.figures.formula import ZERO, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.support.dates import YEAR, end_month

_SLACK_MONTHS = 0.5


@dataclass(frozen=True)
class Period:
    end: dt.date
    """Its last day."""
    months: Expr = YEAR

    def age_at(self, valuation: dt.date) -> Expr:
        """Whole months from the start of the period to the end of a day.

        >>> from exhibits.figures.formula import Constant
        >>> Period(dt.date(2025, 6, 30), Constant(6)).age_at(dt.date(2025, 9, 30)).value
        9.0
        """
        return fn.rounded(end_month(valuation) - end_month(self.end) + self.months, 0)


def spacings(ends: Iterable[dt.date]) -> list[int]:
    """The whole months from each end to the next."""
    return [round(end_month(later) - end_month(earlier)) for earlier, later in pairwise(sorted(ends))]


def even_spacing(ends: Iterable[dt.date]) -> int | None:
    """The months from each end to the next, if there are three or more and they are evenly spaced.

    >>> even_spacing([dt.date(2024, 3, 31), dt.date(2024, 6, 30), dt.date(2024, 9, 30)])
    3
    """
    steps = spacings(ends)
    if len(steps) < 2 or len(set(steps)) > 1:
        return None
    return steps[0] or None


def warn_of_overlap(calc: Calculation, whose: str, periods: Sequence[Period], remedy: str, **where: Any) -> bool:
    """Warn of the first period that starts before the one before it ends, and return whether there is one."""
    for earlier, later in pairwise(periods):
        apart = end_month(later.end) - end_month(earlier.end)
        if later.months is YEAR and apart >= 12:
            continue  # the usual case, which no selection can change
        message = (
            f"The periods of {whose} that end on {earlier.end} and {later.end} overlap: they are {apart:.3g} months "
            f"apart, but the later one is taken to be {later.months.value:g} months long."
        )
        overlaps = later.months > apart + _SLACK_MONTHS
        if calc.warn_if(overlaps, message, remedy, code="periods-overlap", quoting=[later.months], **where):
            return True
    return False


def warn_of_gap(calc: Calculation, whose: str, periods: Sequence[Period], **where: Any) -> None:
    """Warn of the first period that starts well after the one before it ends."""
    for earlier, later in pairwise(periods):
        apart = end_month(later.end) - end_month(earlier.end)
        if later.months is YEAR and apart <= 12:
            continue  # the usual case, which no selection can change
        if calc.warn_if(
            later.months + _SLACK_MONTHS < apart,
            f"The experience of {whose} has nothing between its periods that end on {earlier.end} and {later.end}.",
            "Add the missing period. To leave it out on purpose, add it and exclude it with a reason.",
            code="period-missing",
            **where,
        ):
            return


def warn_if_incomplete(
    calc: Calculation, whose: str, period: Period, age: Expr, remedy: str, *, term: Expr = ZERO, **where: Any
) -> None:
    """Warn of a period that is valued before all its accidents have happened.

    For a policy period, give the policy ``term``: its last policies run that much longer.
    """
    needed = period.months + term

    def message() -> str:
        return (
            f"The period of {whose} that ends on {period.end} is incomplete: it is valued at {age.value:g} months, but "
            f"is not fully earned until {needed.value:g}. Its losses are developed to those of the whole period."
        )

    calc.warn_if(age < needed, message, remedy, code="period-incomplete", quoting=[age, needed], **where)
