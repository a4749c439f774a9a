"""Earned premium, brought to the current rate level and trended."""

import datetime as dt

from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import Expr
from exhibits.methods.support.dates import period_row
from exhibits.methods.trend.on_level import LEVEL
from exhibits.types.rate_indication.adjustments import two_step
from exhibits.types.rate_indication.adjustments.indexes import Indexes
from exhibits.types.rate_indication.adjustments.inputs import EXPOSURES, PREMIUM, RATE_LEVEL
from exhibits.types.rate_indication.adjustments.levels import rate_levels
from exhibits.types.rate_indication.records import on_level as extension
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import PERIOD_COLUMNS, Trends


def adjust_premium(book: Book, trends: Trends, indexes: Indexes) -> Exhibit:
    levels, in_two_steps = rate_levels(book), two_step.applies(book)
    exhibit = _start(book, indexes, in_two_steps)
    lines = {period: period_row(exhibit, period) for period in book.experience}
    total = exhibit.summary_row()
    current = total.put("current_level", levels.current)
    if in_two_steps:
        two_step.project(book, total, levels, indexes, trends)
    if extension.applies(book):
        extension.warn_of_indexes(book, indexes)
        book.calc.support(exhibit.name, "average_level", "current_level")  # for comparison with the parallelogram
    for period, row in book.experience.items():
        line = lines[period]
        average = line.put("average_level", levels.averages[period])
        on_level = _put_on_level(book, line, period, current / average, indexes)

        trends.put_period(line, period)
        trend = two_step.trend_factor(book, line, row) if in_two_steps else trends.factor("premium", line)
        premium_factor = line.put("trend_factor", indexes.applied(trend, PREMIUM, period))
        exposure_factor = line.put(
            "exposure_factor", indexes.applied(trends.factor("exposure", line), EXPOSURES, period)
        )
        line.put("trended", on_level * premium_factor * exposure_factor)
    return exhibit


def _put_on_level(book: Book, line: Line, period: dt.date, parallelogram: Expr, indexes: Indexes) -> Figure:
    earned, by_extension = line.put("earned", book.experience[period]["premium"]), extension.applies(book)
    formula = extension.factor(book, period, earned) if by_extension else parallelogram
    factor = line.put("on_level_factor", indexes.applied(formula, RATE_LEVEL, period))
    if by_extension and earned.blank:
        return line.put("on_level", indexes.applied(extension.current_premium(book, period), RATE_LEVEL, period))
    return line.put("on_level", earned * factor)


def _start(book: Book, indexes: Indexes, in_two_steps: bool) -> Exhibit:
    note = (
        "What each period's business would pay at today's rates, trended to the time when the new rates will be earned."
    )
    premium_words = indexes.in_words("The premium trend", PREMIUM) if indexes.of(PREMIUM) else ""
    exposure_words = indexes.in_words("The exposure trend", EXPOSURES) if indexes.of(EXPOSURES) else ""
    if in_two_steps:
        note += " The trend has two steps: to the latest average written premium, and from there to the future."
        premium_words = indexes.in_words(two_step.FORMULA, PREMIUM)
    on_level_formula = extension.FORMULA if extension.applies(book) else "{current_level} / {average_level}"
    on_level_words = indexes.in_words(on_level_formula, RATE_LEVEL)
    columns = [
        Column("earned", "Earned premium", AMOUNT),
        Column("average_level", "Average rate level", LEVEL, "1 + each change's rise in level × its share"),
        Column("on_level_factor", "On-level factor", LEVEL, on_level_words),
        Column("on_level", "On-level premium", AMOUNT, "{earned} × {on_level_factor}"),
        *PERIOD_COLUMNS,
        *(two_step.PERIOD_COLUMNS if in_two_steps else ()),
        Column("trend_factor", "Premium trend factor", formula=premium_words),
        Column("exposure_factor", "Exposure trend factor", formula=exposure_words),
        Column("trended", "Trended premium", AMOUNT, "{on_level} × {trend_factor} × {exposure_factor}"),
        Column("current_level", "Current rate level", LEVEL),
        *(two_step.TOTAL_COLUMNS if in_two_steps else ()),
    ]
    return book.exhibit("premium", "premium at current level", Step.ADJUSTMENTS, columns, note, book.period_heading)
