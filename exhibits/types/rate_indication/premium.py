"""Earned premium, brought to the current rate level and trended."""

import datetime as dt
from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.formats import AMOUNT, CHANGE, decimals
from exhibits.figures.formula import ONE, Expr
from exhibits.methods.support.dates import end_month, month_of, period_row
from exhibits.methods.trend.on_level import share_of_calendar_year, share_of_policy_year
from exhibits.types.rate_indication.assumptions import POLICY_YEAR
from exhibits.types.rate_indication.rate_history import rate_changes
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import PERIOD_COLUMNS, Trends

_LEVEL = decimals(4)


def adjust_premium(book: Book, trends: Trends) -> Exhibit:
    changes = rate_changes(book)
    levels = _rate_levels(book, changes) if changes else None
    shares = _shares(book, levels) if levels else None
    exhibit = book.exhibit(
        "premium",
        "premium at current level",
        Step.ADJUSTMENTS,
        [
            Column("earned", "Earned premium", AMOUNT),
            Column("average_level", "Average rate level", _LEVEL, "1 + each change's rise in level × its share"),
            Column("on_level_factor", "On-level factor", _LEVEL, "{current_level} / {average_level}"),
            Column("on_level", "On-level premium", AMOUNT, "{earned} × {on_level_factor}"),
            *PERIOD_COLUMNS,
            Column("trend_factor", "Premium trend factor"),
            Column("exposure_factor", "Exposure trend factor"),
            Column("trended", "Trended premium", AMOUNT, "{on_level} × {trend_factor} × {exposure_factor}"),
            Column("current_level", "Current rate level", _LEVEL),
        ],
        "What each year's business would pay at today's rates, trended to the time when the new rates will be earned.",
        "Year ending",
    )
    lines = {period: period_row(exhibit, period) for period in book.experience}
    current = exhibit.summary_row().put("current_level", levels.column("level")[-1] if levels else ONE)
    for period, row in book.experience.items():
        line, average = lines[period], _average_level(levels, shares, period.isoformat())
        factor = line.put("on_level_factor", current / line.put("average_level", average))
        on_level = line.put("on_level", line.put("earned", row["premium"]) * factor)
        trends.put_period(line, period)
        premium_factor = line.put("trend_factor", trends.factor("premium", line))
        line.put("trended", on_level * premium_factor * line.put("exposure_factor", trends.factor("exposure", line)))
    return exhibit


def _average_level(levels: Exhibit | None, shares: Exhibit | None, period: str) -> Expr:
    if levels is None or shares is None:
        return ONE
    return 1 + fn.sumproduct([shares[period][change] for change in levels.rows], levels.column("rise"))


def _rate_levels(book: Book, changes: Mapping[dt.date, Expr]) -> Exhibit:
    exhibit = book.exhibit(
        "rate-levels",
        "rate levels",
        Step.ADJUSTMENTS,
        [
            Column("change", "Rate change", CHANGE),
            Column("level", "Rate level", _LEVEL, "The level before × (1 + {change})"),
            Column("rise", "Rise in level", _LEVEL),
        ],
        "The level starts at 1, before the first change.",
        "Effective",
    )
    before: Expr = ONE
    for date in sorted(changes):
        line = exhibit.row(date.isoformat())
        level = line.put("level", before * (1 + line.put("change", changes[date])))
        line.put("rise", level - before)
        before = level
    return exhibit


def _shares(book: Book, levels: Exhibit) -> Exhibit:
    exhibit = book.exhibit(
        "parallelogram",
        "shares of premium at each rate change",
        Step.ADJUSTMENTS,
        [Column(change, f"From {change}", _LEVEL) for change in levels.rows],
        "The share of each year's premium that comes from policies written on or after a change, if policies are "
        "written evenly (the parallelogram method).",
        "Year ending",
    )
    term = book.calc.assumptions.number("policy_term_months", book.key)
    by_policy_year = book.calc.assumptions.value("experience_basis", book.key) == POLICY_YEAR
    changes = [dt.date.fromisoformat(key) for key in levels.rows]
    for period in book.experience:
        for change in changes:
            months = end_month(period) - month_of(change)
            share = share_of_policy_year(months) if by_policy_year else share_of_calendar_year(months, term)
            period_row(exhibit, period).put(change.isoformat(), share)
    return exhibit
