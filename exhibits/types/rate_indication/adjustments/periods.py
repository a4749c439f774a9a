"""Which of a segment's periods the indication uses, and whether they fit together."""

import datetime as dt
from collections.abc import Iterable

from exhibits.figures.formula import ZERO, Constant, Expr
from exhibits.methods.development.development import Development
from exhibits.methods.development.measures import CLAIMS, PAID, REPORTED
from exhibits.methods.indication.year_weights import ReviewYears, review_years
from exhibits.methods.support.periods import Period, warn_if_incomplete, warn_of_gap, warn_of_overlap
from exhibits.types.rate_indication.development.factors import latest_amount
from exhibits.types.rate_indication.segment import Book


def choose_periods(book: Book, development: Development) -> ReviewYears:
    ends = list(book.experience)
    count = book.calc.assumptions.optional("review_periods", book.key)
    if count not in (None, "all"):
        ends = ends[-count:]
    claims = {end: latest_amount(book, development, CLAIMS, end) for end in book.experience}
    return review_years(book.calc, book.key, ends, claims)


def check_periods(book: Book, development: Development, kept: Iterable[dt.date]) -> None:
    """``kept`` are the periods that the indication counts."""
    _check_lengths(book, development)
    for end in kept:
        age = age_of(book, development, end)
        if age is None or book.is_dormant(end):
            continue
        warn_if_incomplete(
            book.calc,
            f"'{book.key}'",
            book.periods[end],
            age,
            "Give the premium and exposures of the whole period, and then accept this check. Otherwise exclude the "
            "period" + ("." if book.by_policy_year else ", or give it its true end and its 'months'."),
            term=book.term if book.by_policy_year else ZERO,
            **book.experience[end].where("period_end"),
        )


def age_of(book: Book, development: Development, end: dt.date) -> Expr | None:
    """A period's age in months: by its triangle, or else by the evaluation date. None if neither tells."""
    for measure in (REPORTED, PAID, CLAIMS):
        if book.key in development.of(measure).triangles:
            age = development.of(measure).greatest_age(book.key, end)
            return None if age is None else Constant(age)
    evaluation_date = book.calc.assumptions.optional("evaluation_date", book.key)
    return None if evaluation_date is None else book.periods[end].age_at(evaluation_date)


def _check_lengths(book: Book, development: Development) -> None:
    calc, periods = book.calc, book.periods
    if book.inferred_months and not all(row.has("months") for row in book.experience.values()):
        calc.warn(
            f"The periods of '{book.key}' end {book.inferred_months} months apart, so each is taken to be that long.",
            f"Set 'period_months' to {book.inferred_months}, or to 12 if they are years that overlap.",
            code="period-length-assumed",
            table="assumptions",
            column="period_months",
        )
    remedy = "Give each period's length in the column 'months', or set 'period_months'."
    if warn_of_overlap(calc, f"'{book.key}'", list(periods.values()), remedy, table="experience", column="months"):
        return
    warn_of_gap(calc, f"'{book.key}'", list(periods.values()), table="experience", column="period_end")
    # Quarters in the triangle, beside years in the experience, would pass for those years.
    for triangle in development.triangles.get(book.key, {}).values():
        spans = [periods.get(end, Period(end, ZERO)) for end in triangle.periods]
        remedy = "Give the triangle the same periods as the experience."
        warn_of_overlap(calc, f"the triangle of '{book.key}'", spans, remedy, table="triangles", column="period_end")
