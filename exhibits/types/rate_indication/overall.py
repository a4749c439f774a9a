"""The overall indication, by loss ratio or by pure premium."""

import datetime as dt
from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Column, Exhibit, Line
from exhibits.figures.formats import AMOUNT, CENTS, PERCENT
from exhibits.figures.formula import BLANK, Expr
from exhibits.methods.development.development import Development
from exhibits.methods.development.measures import CLAIMS
from exhibits.methods.indication import indication as ind
from exhibits.methods.indication.year_weights import ReviewYears
from exhibits.methods.support.dates import period_row
from exhibits.types.rate_indication.adjustments.indexes import read_indexes
from exhibits.types.rate_indication.adjustments.periods import check_periods, choose_periods
from exhibits.types.rate_indication.costs import adjustment_expense
from exhibits.types.rate_indication.costs.catastrophes import catastrophe_load
from exhibits.types.rate_indication.costs.provisions import has_provisions, provisions
from exhibits.types.rate_indication.costs.underwriting import Expenses
from exhibits.types.rate_indication.development.factors import latest_amount
from exhibits.types.rate_indication.indication.average_premium import put_average_premium
from exhibits.types.rate_indication.indication.change import (
    Loading,
    change_columns,
    put_experience_change,
    put_indicated_change,
)
from exhibits.types.rate_indication.indication.complement import complement_in_words
from exhibits.types.rate_indication.indication.credibility import put_credibility, volume_in_words
from exhibits.types.rate_indication.indication.inputs import PURE_PREMIUM
from exhibits.types.rate_indication.indication.sources import complement_kind, is_benchmark
from exhibits.types.rate_indication.losses.base import Base
from exhibits.types.rate_indication.losses.combined import segment_losses, warn_without_loss_trend
from exhibits.types.rate_indication.losses.components import Components
from exhibits.types.rate_indication.premium import adjust_premium
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import annual_trends, put_loss_trends

_RATIO_BASES = {"loss_ratio": "premium", "pure_premium": "exposures"}


def indicate(book: Book, development: Development, expenses: Expenses, standard: Expr, components: Components) -> Line:
    """Everything from the trends to the indicated change; returns the indication's total row."""
    calc, trends = book.calc, annual_trends(book)
    exhibit = ind.start_indication(calc, book.key, _columns(book), _note(book))
    years, lines, alae = ReviewYears([]), {}, None
    if book.experience:
        exhibit.row_heading = book.period_heading
        years, indexes = choose_periods(book, development), read_indexes(book)
        check_periods(book, development, ind.kept_periods(calc, book.key, list(years.periods), book.ratio_column))
        premium = adjust_premium(book, trends, indexes)
        lines = _bases(book, development, exhibit, premium, years)
        alae = segment_losses(components, development, trends, Base(book, premium, indexes, lines))
    else:
        put_loss_trends(trends)
    large = calc.exhibits.get(f"large-losses.{book.key}")
    catastrophes = catastrophe_load(book)
    total, assumed_load = exhibit.summary_row(), calc.assumptions.number("large_loss_load", book.key)
    total.put("large_loss_load", large[TOTAL]["ratio"] if large else assumed_load)
    total.put("catastrophe_load", catastrophes)
    adjustment_expense.put_expense_factor(book, total, alae)
    adjustment_expense.warn_if_charged_twice(book, total, expenses)
    _experience(book, exhibit, years, lines)
    loading = Loading(expenses, provisions(book, total), total["average_premium"])
    put_experience_change(book, total, loading)
    put_credibility(book, total, standard)
    put_indicated_change(book, total, loading, trends)
    if components.losses:
        warn_without_loss_trend(trends, total)
    return total


def _bases(
    book: Book, development: Development, exhibit: Exhibit, premium: Exhibit, years: ReviewYears
) -> dict[dt.date, Line]:
    """Start each review year's row. It comes before the ultimate losses, as Cape Cod reads its base."""
    lines, rows = {period: period_row(exhibit, period) for period in years.periods}, book.experience
    for period, line in lines.items():
        amounts = {
            "premium": premium[line.key]["trended"],
            "exposures": rows[period]["exposures"] * premium[line.key]["exposure_factor"],
            "claims": latest_amount(book, development, CLAIMS, period),
        }
        for column, amount in amounts.items():
            # A year with no business may leave empty what the other years give.
            in_triangle = column == CLAIMS and book.key in development.of(CLAIMS).triangles
            if book.is_dormant(period) and (in_triangle or any(row.has(column) for row in rows.values())):
                amount = fn.or_else(amount, 0)
            line.put(column, amount)
    return lines


def _note(book: Book) -> str:
    if not book.experience:
        return "This segment has no experience, so no change is indicated for it."
    if book.by_pure_premium:
        method = "The cost of an exposure, with expenses and profit, gives the rate that is needed, which is set "
        method += "against any average premium."
    else:
        method = "Losses with their adjustment expense, and fixed expenses, are set against the share of on-level "
        method += "premium left for them."
    if is_benchmark(book):
        method = f"This segment is a benchmark, and no change is filed for it. {method}"
    return f"{method} {volume_in_words(book)}, the experience is weighted against {complement_in_words(book)}."


def _columns(book: Book) -> list[Column]:
    pure = book.by_pure_premium
    return [
        Column("premium", "Trended premium", AMOUNT),
        Column("exposures", "Trended exposures", AMOUNT),
        ind.CLAIMS,
        Column("losses", "Loaded losses", AMOUNT, "Trended × (1 + {large_loss_load}) × (1 + {catastrophe_load})"),
        ind.WEIGHT,
        Column("pure_premium", "Pure premium", CENTS, "{losses} / {exposures}", excludable=pure),
        Column("loss_lae_pure_premium", "Loss and LAE pure premium", CENTS, "{pure_premium} × {expense_factor}"),
        Column("loss_ratio", "Loss ratio", PERCENT, "{losses} / {premium}", excludable=not pure),
        Column("loss_lae_ratio", "Loss and LAE ratio", PERCENT, "{loss_ratio} × {expense_factor}"),
        Column("large_loss_load", "Large loss load", PERCENT),
        Column("catastrophe_load", "Catastrophe load", PERCENT),
        *adjustment_expense.COLUMNS,
        *change_columns(book, with_provisions=has_provisions(book)),
    ]


def _experience(book: Book, exhibit: Exhibit, years: ReviewYears, lines: Mapping[dt.date, Line]) -> None:
    """Each year's losses and ratios, and their totals."""
    calc, total, own = book.calc, exhibit.summary_row(), book.ratio_column
    (other,) = set(_RATIO_BASES) - {own}
    base, other_base = _RATIO_BASES[own], _RATIO_BASES[other]
    for line in lines.values():
        trended = calc.exhibits[f"losses.{book.key}"][line.key]["trended"]
        line.put("losses", trended * (1 + total["large_loss_load"]) * (1 + total["catastrophe_load"]))
        line.put(other, line["losses"] / line[other_base])
    sums = [other_base]
    total_claims = calc.assumptions.optional_number("total_claims", book.key)
    if total_claims is not None and all(line["claims"].blank for line in lines.values()):
        total.put("claims", total_claims, note="The total of the claims is given, without the years' counts.")
    else:
        sums.append("claims")
    if _has_experience(book, lines, base) and _has_business(book, lines, base):
        ind.weigh_years(calc, exhibit, book.key, years, digits=None, base=base, ratio=own, sums=sums)
    else:
        for line in lines.values():
            line.put(own, BLANK)
        for column in (base, "losses", *sums):
            total.put(column, fn.total(line[column] for line in lines.values() if line[own].kept))
        total.put(own, BLANK)
    average = put_average_premium(book, total)
    total.put(other, total[own] / average if book.by_pure_premium else total[own] * average)
    for line in (*lines.values(), total):
        line.put("loss_lae_ratio", line["loss_ratio"] * total["expense_factor"])
        if complement_kind(book) == PURE_PREMIUM:
            line.put("loss_lae_pure_premium", line["pure_premium"] * total["expense_factor"])


def _has_experience(book: Book, lines: Mapping[dt.date, Line], base: str) -> bool:
    """Whether the review years have their base and losses. It is an error if only some do."""
    lines = {period: line for period, line in lines.items() if not book.is_dormant(period)} or lines
    gaps = [(period, column) for period, line in lines.items() for column in (base, "losses") if line[column].blank]
    if gaps and len({period for period, _ in gaps}) < len(lines):
        period, column = gaps[0]
        message = f"The review year ending {period} has no {column}, although other years of '{book.key}' have."
        raise book.experience[period].error(column, message, "Fill it in, or take the year out.")
    return bool(lines) and not gaps


def _has_business(book: Book, lines: Mapping[dt.date, Line], base: str) -> bool:
    """Whether there is a base to set the losses against. A segment without one does not stop the others."""
    periods = ind.kept_periods(book.calc, book.key, list(lines), book.ratio_column)
    if book.calc.decide(fn.total(lines[period][base] for period in periods) > 0, "whether the segment has business"):
        return True
    book.calc.warn(
        f"The {base} of '{book.key}' in its review years come to 0 or less, so it has no indication.",
        "Correct the amounts, or exclude the years that are negative. Otherwise select its change.",
        code="no-business",
        **book.experience[periods[-1]].where(base),
    )
    return False
