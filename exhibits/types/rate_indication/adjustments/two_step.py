"""Two-step premium trend: to the latest average written premium, and from there to the future."""

import datetime as dt

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line
from exhibits.figures.figure import kept
from exhibits.figures.findings import InputError
from exhibits.figures.formats import CENTS
from exhibits.figures.formula import BLANK, ONE, Expr
from exhibits.inputs.rows import DataRow
from exhibits.methods.support.dates import YEAR, end_month, months_to_writing
from exhibits.methods.support.guards import above_zero
from exhibits.methods.support.periods import Period
from exhibits.methods.trend.on_level import LEVEL, policy_share
from exhibits.types.rate_indication.adjustments.indexes import Indexes
from exhibits.types.rate_indication.adjustments.inputs import RATE_LEVEL, TWO_STEP
from exhibits.types.rate_indication.adjustments.levels import RateLevels
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import FUTURE, Trends

FORMULA = "{current_factor} × {projection_factor}"
PERIOD_COLUMNS = (
    Column("average_earned", "Average earned premium", CENTS, "{on_level} / earned exposures"),
    Column("current_factor", "Factor to the latest average", formula="{average_written} / {average_earned}"),
)
TOTAL_COLUMNS = (
    Column("written_level", "Average rate level of the latest written premium", LEVEL),
    Column(
        "written_factor", "On-level factor of the latest written premium", LEVEL, "{current_level} / {written_level}"
    ),
    Column("average_written", "Latest average written premium", CENTS, "At the current rate level"),
    Column("projection_period", "Years from then to the average date of writing"),
    Column("projection_factor", "Projection factor", formula="(1 + future premium trend) ^ {projection_period}"),
)


def applies(book: Book) -> bool:
    chosen = book.calc.assumptions.optional("premium_trend_method", book.key) == TWO_STEP
    return chosen and any(row.has("premium") for row in book.experience.values())


def project(book: Book, total: Line, levels: RateLevels, indexes: Indexes, trends: Trends) -> None:
    """Put the latest average written premium, and its projection, on the premium's total row."""
    latest = max(book.experience)
    if book.experience[latest].has("written_premium"):
        period = book.periods[latest]
        average = _from_written_premium(book, total, levels, period)
        _warn_of_index(book, indexes)
    else:
        period, average = _from_series(book)
    above_zero(book.calc, [total.put("average_written", average)])
    years: Expr = BLANK
    if trends.dated:
        years = (months_to_writing(book.calc, book.key, end_month(period.end)) + period.months / 2) / 12
    total.put("projection_factor", (1 + trends.exhibit["premium"][FUTURE]) ** total.put("projection_period", years))


def _from_written_premium(book: Book, total: Line, levels: RateLevels, period: Period) -> Expr:
    row, ladders = book.experience[period.end], levels.ladders
    level: Expr = ONE
    if ladders:
        level = ladders.average(policy_share(period, region, book.term) for region in ladders.regions)
    factor = total.put("written_factor", total["current_level"] / total.put("written_level", level))
    return factor * row["written_premium"] / row.need("written_exposures", "for the average written premium")


def _from_series(book: Book) -> tuple[Period, Expr]:
    """The latest kept point of the premium series, which is at current rates, and the period that it covers."""
    series, assumptions = f"{book.key}-premium", book.calc.assumptions
    exhibit = book.calc.exhibits.get(f"trend.{series}")
    if exhibit is None:
        raise InputError(
            f"The two-step premium trend of '{book.key}' needs its latest average written premium.",
            f"Give the written premium and written exposures of its latest period, or add the trend series '{series}'.",
            table="experience",
            column="written_premium",
        )
    point = kept(exhibit.column("actual"))[-1]
    months = assumptions.optional_number("written_months", book.key)
    period = Period(dt.date.fromisoformat(point.row), YEAR if months is None else months)
    return period, point / assumptions.number("trend_scale", series)


def _warn_of_index(book: Book, indexes: Indexes) -> None:
    for index in indexes.of(RATE_LEVEL):
        book.calc.warn(
            f"The index '{index.name}' brings the earned premium of '{book.key}' to current level, but it does not "
            "reach the written premium that the two-step trend starts from.",
            f"Give the average written premium at current rates as the trend series '{book.key}-premium', and empty "
            "the written premium.",
            code="index-misses-written-premium",
            **index.first_row.where("index"),
        )


def trend_factor(book: Book, line: Line, row: DataRow) -> Expr:
    """Add the first step to a period's row, and return both steps together."""
    total = line.exhibit.summary_row()
    average = line.put("average_earned", line["on_level"] / row["exposures"])
    factor = total["average_written"] / average
    if book.calc.decide(fn.unequal(row["premium"], 0), "which periods have premium"):
        book.calc.require(
            fn.is_number(factor),
            f"The two-step premium trend of '{book.key}' needs the average earned premium for {line.key}.",
            "Give that period's earned exposures.",
            **row.where("exposures"),
        )
    else:
        factor = fn.or_else(factor, 1)  # there is no premium to trend
    return line.put("current_factor", factor) * total["projection_factor"]
