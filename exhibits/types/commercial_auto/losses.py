"""A part's losses, developed, loaded for expense and trended."""

import datetime as dt
from collections.abc import Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development.development import Development
from exhibits.methods.loads.expenses import expense_factor, stand_in_for_expenses
from exhibits.methods.support.dates import period_row, trend_period
from exhibits.types.commercial_auto.loss_trend import loss_trend
from exhibits.types.commercial_auto.segments import Part, Segment

REPORTED = Column("reported", "Reported losses", AMOUNT)
DEVELOPMENT_FACTOR = Column("development_factor", "Development factor")
EXPENSE_FACTOR = Column("expense_factor", "Expense factor")
TREND_PERIOD = Column("trend_period", "Years of trend")


def adjust_losses(calc: Calculation, segment: Segment, part: Part, development: Development) -> Exhibit:
    trend = loss_trend(calc, segment, part)
    exhibit = calc.exhibit(
        f"losses.{part.key}",
        f"{calc.name(part.key)}, adjusted losses",
        Step.ADJUSTMENTS,
        [
            REPORTED,
            DEVELOPMENT_FACTOR,
            EXPENSE_FACTOR,
            Column("developed", "Developed losses", AMOUNT, "{reported} × {development_factor} × {expense_factor}"),
            TREND_PERIOD,
            Column("trend_factor", "Trend factor", formula="(1 + loss trend) ^ {trend_period}"),
            Column("trended", "Trended losses", AMOUNT, "{developed} × {trend_factor}"),
        ],
        coverage=calc.coverage(part.key),
        note="Losses are developed to their final cost, loaded for adjustment expense, and trended to the average "
        "accident date of the policies that the revision will apply to.",
        row_heading="Year ending",
    )
    for period, amount in _reported(calc, segment, part).items():
        line = period_row(exhibit, period)
        reported = line.put("reported", amount)
        to_ultimate = line.put("development_factor", development.factor(part.key, period))
        expense = line.put("expense_factor", expense_factor(calc, part.row.text("expense_segment")))
        developed = line.put("developed", fn.rounded(reported * to_ultimate * expense, 0))
        years = line.put("trend_period", trend_years(calc, segment.key, period))
        factor = line.put("trend_factor", fn.rounded((1 + trend) ** years, 3))
        line.put("trended", fn.rounded(developed * factor, 0))
    development.stand_in_for_triangle(calc, part.key, exhibit.column("development_factor"))
    stand_in_for_expenses(calc, part.row, exhibit.column("expense_factor"))
    for column in ("reported", "developed", "trended"):
        exhibit.summary_row().put(column, fn.total(exhibit.column(column)))
    return exhibit


def trend_years(calc: Calculation, key: str, period: dt.date) -> Expr:
    return fn.rounded(trend_period(calc, key, period), 3)


def adjustment_factor(
    calc: Calculation, segment: Segment, part: Part, period: dt.date, development: Development
) -> Expr:
    """A part's development, expense and trend together, also for a period that the statewide experience lacks."""
    exhibit = calc.exhibits[f"losses.{part.key}"]
    if period.isoformat() in exhibit.rows:
        year = exhibit[period.isoformat()]
        return year["development_factor"] * year["expense_factor"] * year["trend_factor"]
    trend = calc.exhibits[f"loss-trend.{part.key}"]["selected"]["annual_change"]
    loaded = development.factor(part.key, period) * expense_factor(calc, part.row.text("expense_segment"))
    return loaded * fn.rounded((1 + trend) ** trend_years(calc, segment.key, period), 3)


def _reported(calc: Calculation, segment: Segment, part: Part) -> dict[dt.date, Expr]:
    """By period: the losses adjusted for wind and water where there are any, else those supplied."""
    wind = calc.exhibits.get(f"wind-water.{part.key}")
    reported: dict[dt.date, Expr] = {}
    for period in sorted({*segment.experience, *part.experience}):
        if wind is not None and period.isoformat() in wind.rows:
            reported[period] = wind[period.isoformat()]["adjusted_losses"]
        elif period in part.experience:
            row = part.experience[period]
            reported[period] = part.need("losses", period, "for a period without wind and water history")
            if wind is not None:
                message = f"The wind and water history of '{part.key}' lacks {period}, so that year is not adjusted."
                calc.warn(
                    message,
                    "Add the period to the table 'wind_water'.",
                    code="incomplete-history",
                    **row.where("losses"),
                )
    return reported


def trended_losses(parts: Sequence[Exhibit], period: dt.date) -> Expr:
    """The parts' trended losses of a review year, summed."""
    for exhibit in parts:
        if period.isoformat() not in exhibit.rows or exhibit[period.isoformat()]["trended"].blank:
            raise InputError(
                f"'{exhibit.name.partition('.')[2]}' has no losses for the review year ending {period}.",
                "Add that period to its experience.",
                table="experience",
                column="losses",
            )
    return fn.total(exhibit[period.isoformat()]["trended"] for exhibit in parts)
