"""Dates as months, and the spans that trend runs over."""

import calendar
import datetime as dt

from exhibits.figures.exhibit import Exhibit, Line
from exhibits.figures.findings import InputError
from exhibits.figures.formula import Constant, Expr
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import Plausible
from exhibits.inputs.schema import POSITIVE

YEAR = Constant(12)
"""The months in a period that has no length of its own."""
_GROUP = "Dates"
EFFECTIVE_DATE = Assumption("effective_date", "Effective date", "When the revision applies.", Takes.DATE, group=_GROUP)
PRIOR_EFFECTIVE_DATE = Assumption(
    "prior_effective_date",
    "Prior effective date",
    "When the current loss costs or rates took effect.",
    Takes.DATE,
    group=_GROUP,
)
TREND_DATES = (
    EFFECTIVE_DATE,
    Assumption(
        "trend_date",
        "Trend date",
        "The effective date that trend assumes, if it is not the actual one.",
        Takes.DATE,
        group=_GROUP,
    ),
    Assumption(
        "rates_in_effect_months",
        "Months in effect",
        "How long the revision will be used. Policies are written, on average, halfway through.",
        default=12,
        bounds=POSITIVE,
        group=_GROUP,
        plausible=Plausible(3, 60),
    ),
    Assumption(
        "policy_term_months",
        "Policy term in months",
        "The length of a policy. Accidents happen, on average, halfway through.",
        default=12,
        bounds=POSITIVE,
        group=_GROUP,
        plausible=Plausible(1, 60),
    ),
)
ASSUMPTIONS = (*TREND_DATES, PRIOR_EFFECTIVE_DATE)


def month_of(date: dt.date) -> float:
    """The start of a day, in months since the year 0.

    >>> month_of(dt.date(2019, 2, 15)) - month_of(dt.date(2018, 2, 1))
    12.5
    """
    return 12 * date.year + date.month - 1 + (date.day - 1) / calendar.monthrange(date.year, date.month)[1]


def end_month(last_day: dt.date) -> float:
    """The end of a period, which is the start of the day after its last."""
    return month_of(last_day + dt.timedelta(days=1))


def month_end(year: int, month: int) -> dt.date:
    return dt.date(year, month, calendar.monthrange(year, month)[1])


def midpoint(period_end: dt.date, length_months: int = 12) -> float:
    return end_month(period_end) - length_months / 2


def trend_date(calc: Calculation, key: str) -> dt.date:
    date: dt.date | None = calc.assumptions.optional("trend_date", key)
    effective_is_set = calc.assumptions.is_set("effective_date", key)
    if date is None and not effective_is_set:
        raise calc.assumptions.missing("effective_date", key)
    return date or calc.assumptions.date("effective_date", key)


def months_to_writing(calc: Calculation, key: str, start_month: float, assumed: dt.date | None = None) -> Expr:
    """From a month to the average date of writing, for the review's trend date or another ``assumed`` one."""
    to_trend_date = month_of(assumed or trend_date(calc, key)) - start_month
    return to_trend_date + calc.assumptions.number("rates_in_effect_months", key) / 2


def months_to_accident(calc: Calculation, key: str, start_month: float, assumed: dt.date | None = None) -> Expr:
    """From a month to the average accident date."""
    return months_to_writing(calc, key, start_month, assumed) + calc.assumptions.number("policy_term_months", key) / 2


def trend_period(calc: Calculation, key: str, period_end: dt.date, months: Expr = YEAR) -> Expr:
    """The years from the middle of a period, of twelve ``months`` unless given, to the average accident date."""
    if trend_date(calc, key) < period_end:
        calc.warn(
            f"The effective date that trend assumes, {trend_date(calc, key)}, lies before the end of the experience.",
            "Check 'effective_date' and 'trend_date'.",
            code="trend-date-before-experience",
        )
    if months is YEAR:
        return months_to_accident(calc, key, midpoint(period_end)) / 12
    return (months_to_accident(calc, key, end_month(period_end)) + months / 2) / 12


def months_since_revision(calc: Calculation, key: str) -> Expr:
    prior, assumed = calc.assumptions.date("prior_effective_date", key), trend_date(calc, key)
    if prior > assumed:
        raise InputError(
            f"The prior effective date, {prior}, is after the date that trend assumes, {assumed}.",
            "Correct 'prior_effective_date', or 'effective_date' and 'trend_date'.",
            table="assumptions",
            column="prior_effective_date",
        )
    return Constant(month_of(assumed) - month_of(prior))


def period_row(exhibit: Exhibit, period_end: dt.date) -> Line:
    """An exhibit's row for a period."""
    return exhibit.row(period_end.isoformat())
