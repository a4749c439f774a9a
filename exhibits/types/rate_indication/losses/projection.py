"""The order in which a segment's losses are capped, developed to ultimate and trended."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Exhibit, Series
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import BLANK, Expr
from exhibits.methods.development.development import Development
from exhibits.methods.development.measures import ADJUSTED, CLAIMS, PAID, REPORTED, SEVERITY
from exhibits.methods.support.dates import period_row
from exhibits.types.rate_indication.adjustments.indexes import Indexes, warn_if_counted_twice
from exhibits.types.rate_indication.adjustments.levels import adjustment, level_column, level_factors
from exhibits.types.rate_indication.development import factors
from exhibits.types.rate_indication.losses import large_losses, methods, own_series
from exhibits.types.rate_indication.losses.a_priori import a_priori, has_a_priori
from exhibits.types.rate_indication.losses.base import Base
from exhibits.types.rate_indication.losses.choice import Choice, put_ultimates, read_choice
from exhibits.types.rate_indication.losses.columns import Estimates, start_losses
from exhibits.types.rate_indication.losses.inputs import DEVELOPED, METHODS, ULTIMATE, column_of
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import Trends, has_loss_series, put_loss_trends

_METHOD_COLUMNS = [column_of(method) for method in METHODS]
_ALWAYS_TOTALED = ("capped", "ultimate", "trended")
_CHARTED_FIRST = ("chain_ladder", "paid_chain_ladder", "bornhuetter_ferguson", "paid_bornhuetter_ferguson")
_MOST_CHARTED = 5  # methods, beside the ultimate losses


def project_losses(book: Book, development: Development, trends: Trends, indexes: Indexes, base: Base) -> Exhibit:
    """Build ``losses.<segment>``, and the loss trends, since those may rest on the developed losses."""
    choices = {end: read_choice(book, end) for end in book.experience}
    reported = _amounts(book, development, REPORTED)
    paid = _amounts(book, development, PAID)
    estimates = _start(book, development, indexes, base, choices, reported, paid)
    exhibit, series = estimates.exhibit, own_series.series_kind(book)

    in_capped_triangle = _put_reported(estimates, reported)
    estimates.fill("paid", paid.__getitem__)
    _put_factors(estimates, development, base)

    if series == DEVELOPED:
        own_series.fit_own_series(estimates, base, _developed(estimates, reported))
    _put_trends(estimates, trends, base, own=series == DEVELOPED and not has_loss_series(book))
    warn_if_counted_twice(book, indexes, trends)
    for end in in_capped_triangle:
        line = exhibit[end.isoformat()]
        line.put("reported", large_losses.uncapped(book, end, line, reported[end]))

    _require_date(estimates, base, trends)
    large = large_losses.large_losses(book, exhibit)
    for line in estimates.lines.values():
        line.put("capped", large_losses.capped(book, line, large))
    _warn_if_paid_exceeds(estimates)
    methods.put_development_methods(estimates)
    methods.put_expected_methods(estimates, base, a_priori(estimates, base) if has_a_priori(book) else None)
    put_ultimates(estimates, choices, base.review_years)
    for line in estimates.lines.values():
        line.put("trended", line["ultimate"] * adjustment(line))
    _put_totals(estimates, base)

    if series == ULTIMATE:
        own_series.fit_own_series(estimates, base, {end: line["ultimate"] for end, line in estimates.lines.items()})
    if estimates.wide:
        book.calc.support(exhibit.name, *_METHOD_COLUMNS, "ultimate_claims", "ultimate")
        exhibit.charts.append(_chart(estimates))
    return exhibit


def _amounts(book: Book, development: Development, measure: str) -> dict[dt.date, Expr]:
    """Each period's losses or claims so far. A period with no business has 0 of what the others have."""
    amounts = {end: factors.latest_amount(book, development, measure, end) for end in book.experience}
    if measure == REPORTED or any(amount is not BLANK for amount in amounts.values()):
        for end in filter(book.is_dormant, amounts):
            amounts[end] = fn.or_else(amounts[end], 0)
    return amounts


def _start(
    book: Book,
    development: Development,
    indexes: Indexes,
    base: Base,
    choices: Mapping[dt.date, Choice],
    reported: Mapping[dt.date, Expr],
    paid: Mapping[dt.date, Expr],
) -> Estimates:
    """The exhibit, with a row and any level factor for each period."""
    wide = any(amount is not BLANK for amount in paid.values()) or _calls_for_all_methods(book, development, choices)
    levels = level_factors(book, indexes)
    exhibit = start_losses(book, wide=wide, level=level_column(book, indexes) if levels else None)
    lines = {}
    for end in book.experience:
        line = period_row(exhibit, end)
        if levels:
            line.put("level_factor", levels[end])
        has_losses = reported[end] is not BLANK or paid[end] is not BLANK
        if end in base.review_years or (wide and has_losses):
            lines[end] = line
    chosen = {column_of(method) for end in lines for method in choices[end].weights}
    return Estimates(book, exhibit, lines, wide, chosen)


def _calls_for_all_methods(book: Book, development: Development, choices: Mapping[dt.date, Choice]) -> bool:
    return (
        factors.has_development(book, development, PAID)
        or factors.has_development(book, development, CLAIMS)
        or has_a_priori(book)
        or own_series.series_kind(book) is not None
        or not all(choice.is_basic for choice in choices.values())
    )


def _put_reported(estimates: Estimates, reported: Mapping[dt.date, Expr]) -> list[dt.date]:
    """Returns the periods that must wait: a capped triangle's losses are made whole once their trend is known."""
    book, waiting = estimates.book, []
    for end, row in book.experience.items():
        if not row.has("losses") and large_losses.lacks_excess(book, end, reported[end]):
            waiting.append(end)
        else:
            estimates.exhibit[end.isoformat()].put("reported", reported[end])
    return waiting


def _put_factors(estimates: Estimates, development: Development, base: Base) -> None:
    """The factors to ultimate, and the claims, which need no more than that."""
    book = estimates.book

    def put(column: str, measure: str) -> None:
        estimates.fill(
            column, lambda end: factors.period_factor(book, development, measure, end, end in base.review_years)
        )

    put("development_factor", REPORTED)
    factors.stand_in_for_development(book, development, estimates.exhibit.column("development_factor"))
    put("paid_development_factor", PAID)
    put("adjusted_development_factor", ADJUSTED)
    put("severity_development_factor", SEVERITY)
    if not estimates.wide:
        return
    estimates.fill("claims", _amounts(book, development, CLAIMS).__getitem__)
    if estimates.exhibit.column("claims"):
        put("claims_development_factor", CLAIMS)
        get = estimates.get
        estimates.fill("ultimate_claims", lambda end: get(end, "claims") * get(end, "claims_development_factor"))


def _developed(estimates: Estimates, given: Mapping[dt.date, Expr]) -> dict[dt.date, Expr]:
    """Ultimate losses that owe nothing to the trend, so that it can be fitted to them."""
    developed = {}
    for end, line in estimates.lines.items():
        losses: Expr | None = line.get("reported")
        row = estimates.book.experience[end]
        if losses is None:
            losses = given[end]  # a capped triangle's, which are without the excess as they are
        elif row.has("excess"):
            losses -= row["excess"]
        developed[end] = losses * estimates.get(end, "development_factor")
    return developed


def _put_trends(estimates: Estimates, trends: Trends, base: Base, *, own: bool) -> None:
    """``own`` takes the loss trend from the series of developed losses."""
    put_loss_trends(trends, own=own)
    if own:
        own_series.warn_if_netted_twice(estimates, base, trends)
    for end in estimates.book.experience:
        line = estimates.exhibit[end.isoformat()]
        trends.put_period(line, end)
        line.put("trend_factor", trends.factor("loss", line))


def _require_date(estimates: Estimates, base: Base, trends: Trends) -> None:
    """On-level factors and ultimates need no date, but an indication and the trending of large losses do."""
    book, exhibit = estimates.book, estimates.exhibit
    has_base = any(row.has("premium") or row.has("exposures") for row in base.book.experience.values())
    has_losses = any(not figure.blank for figure in (*exhibit.column("reported"), *exhibit.column("paid")))
    if not trends.dated and has_losses and (has_base or large_losses.caps_after_trend(book)):
        raise book.calc.assumptions.missing("effective_date", book.key)


def _warn_if_paid_exceeds(estimates: Estimates) -> None:
    book = estimates.book
    for end, line in estimates.lines.items():
        paid, capped = line.get("paid"), line["capped"]
        if paid is not None and large_losses.stand_in_for_paid_cap(book, end, paid):
            continue
        if paid is not None and book.calc.warn_if(
            paid > capped,
            f"The paid losses of '{book.key}' for {end} exceed its reported losses, after any capping.",
            "Cap paid and reported losses alike, and check that both are at one date and in one unit.",
            code="paid-exceeds-reported",
            figure=paid.address,
        ):
            return


def _put_totals(estimates: Estimates, base: Base) -> None:
    exhibit = estimates.exhibit
    total = exhibit.summary_row()
    if len(estimates.lines) > len(base.review_years):
        exhibit.rows[total.key] = replace(exhibit.rows[total.key], label="Review years")
    for key, column in exhibit.columns.items():
        formula = fn.total(estimates.get(end, key) for end in base.review_years)
        is_an_amount = column.format == AMOUNT or key == "ultimate_claims"
        if key in _ALWAYS_TOTALED or (estimates.wide and is_an_amount and not formula.blank):
            total.put(key, formula)


def _chart(estimates: Estimates) -> Chart:
    """The methods that have weight, then the best known of the others, as far as one chart can tell them apart."""
    chosen = [column for column in _METHOD_COLUMNS if column in estimates.chosen]
    shown = [column for column in dict.fromkeys([*chosen, *_CHARTED_FIRST]) if estimates.exhibit.column(column)]
    series = [Series(column, "points") for column in shown[:_MOST_CHARTED]]
    return Chart("Ultimate losses by method", (Series("ultimate"), *series), "Losses")
