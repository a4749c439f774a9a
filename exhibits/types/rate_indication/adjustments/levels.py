"""The history of a segment's rate level and of its benefit level."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace

from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.formula import ONE, Expr
from exhibits.methods.support.dates import period_row
from exhibits.methods.support.guards import above_zero
from exhibits.methods.trend import on_level
from exhibits.methods.trend.on_level import IN_FORCE, LEVEL, WRITTEN, Ladders
from exhibits.types.rate_indication.adjustments.indexes import Indexes, product
from exhibits.types.rate_indication.adjustments.inputs import LOSSES
from exhibits.types.rate_indication.adjustments.rate_history import changes_in, rate_changes
from exhibits.types.rate_indication.segment import Book

_EVENLY = "if policies are written evenly (the parallelogram method)."


@dataclass(frozen=True)
class RateLevels:
    ladders: Ladders | None
    """None for a segment with no rate changes."""
    averages: Mapping[dt.date, Expr]

    @property
    def current(self) -> Expr:
        return self.ladders.current if self.ladders else ONE


def rate_levels(book: Book) -> RateLevels:
    written, in_force = rate_changes(book)
    if not written and not in_force:
        return RateLevels(None, dict.fromkeys(book.periods, ONE))
    ladders = on_level.climb(_start_ladders(book, "rate", bool(in_force)), written, in_force)
    shares = book.exhibit(
        "parallelogram",
        "shares of premium at each rate change",
        Step.ADJUSTMENTS,
        [],
        f"The share of each period's premium that a change has reached, {_EVENLY}",
        book.period_heading,
    )
    return RateLevels(ladders, _average_levels(book, shares, ladders))


def adjustment(losses: Line) -> Expr:
    """What brings a period of ``losses.<segment>`` to the future level: its trend factor × any level factor."""
    level = losses.get("level_factor")
    return losses["trend_factor"] if level is None else losses["trend_factor"] * level


def level_factors(book: Book, indexes: Indexes) -> dict[dt.date, Expr]:
    """By period, the benefit factor × the loss indexes; nothing for a segment with neither."""
    benefits = _benefit_factors(book)
    if benefits:
        return {end: indexes.applied(factor, LOSSES, end) for end, factor in benefits.items()}
    if indexes.of(LOSSES):
        return {end: product(indexes.factors(LOSSES, end)) for end in book.periods}
    return {}


def level_column(book: Book, indexes: Indexes) -> Column:
    words = indexes.in_words("The benefit factor" if book.rows("benefit_changes") else "", LOSSES)
    return Column("level_factor", "Level factor", formula=words)


def _benefit_factors(book: Book) -> dict[dt.date, Expr]:
    """By period, the factor to the current benefit level; nothing for a segment with no benefit changes."""
    rows = book.rows("benefit_changes")
    if not rows:
        return {}
    _warn_of_later_benefits(book)
    written, in_force = changes_in(rows, WRITTEN), changes_in(rows, IN_FORCE)
    ladders = on_level.climb(_start_ladders(book, "benefit", bool(in_force)), written, in_force)
    shares = book.exhibit(
        "benefit-shares",
        "shares of losses at each benefit change",
        Step.ADJUSTMENTS,
        [],
        f"The share of each period's losses that a change has reached, {_EVENLY}",
        book.period_heading,
    )
    averages = _average_levels(book, shares, ladders)
    exhibit = book.exhibit(
        "benefits",
        "losses at the current benefit level",
        Step.ADJUSTMENTS,
        [
            Column("average_level", "Average benefit level", LEVEL, "1 + each change's rise in level × its share"),
            Column("factor", "Benefit factor", LEVEL, "{current_level} / {average_level}"),
            Column("current_level", "Current benefit level", LEVEL),
        ],
        "The factor restates a period's losses as if every benefit change had applied to all of them.",
        book.period_heading,
    )
    lines = {end: period_row(exhibit, end) for end in averages}
    current = exhibit.summary_row().put("current_level", ladders.current)
    for end, line in lines.items():
        line.put("factor", current / line.put("average_level", averages[end]))
    above_zero(book.calc, exhibit.column("factor"))
    return {end: line["factor"] for end, line in lines.items()}


def _start_ladders(book: Book, what: str, any_in_force: bool) -> Exhibit:
    note = "The level starts at 1, before the first change."
    if any_in_force:
        note += " Changes on policies in force have levels of their own, which multiply the others."
    change, level, rise = on_level.LADDER_COLUMNS
    title = what.capitalize()
    columns = [replace(change, label=f"{title} change"), replace(level, label=f"{title} level"), rise]
    return book.exhibit(f"{what}-levels", f"{what} levels", Step.ADJUSTMENTS, columns, note, "Effective")


def _average_levels(book: Book, shares: Exhibit, ladders: Ladders) -> dict[dt.date, Expr]:
    return on_level.average_levels(shares, ladders, book.periods.values(), book.term, by_policy=book.by_policy_year)


def _warn_of_later_benefits(book: Book) -> None:
    effective_date = book.calc.assumptions.optional("effective_date", book.key)
    for row in book.rows("benefit_changes"):
        if effective_date is not None and row.date("effective_date") > effective_date:
            book.calc.warn(
                f"The benefit change of {row.date('effective_date')} for '{book.key}' is dated after the effective "
                f"date, {effective_date}, but it counts in full.",
                "Select the current benefit level that will apply to the new rates.",
                code="benefit-change-after-effective-date",
                figure=f"benefits.{book.key}/total/current_level",
                **row.where("effective_date"),
            )
