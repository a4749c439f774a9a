"""Which of a segment's periods the indication uses, whether they fit together, and how a short one develops."""

import datetime as dt
from collections.abc import Iterable

from exhibits.figures import functions as fn
from exhibits.figures.formula import ZERO, Constant, Expr, Operand
from exhibits.methods.development.development import Development
from exhibits.methods.indication.year_weights import ReviewYears, review_years
from exhibits.methods.support.periods import Period, spacings, warn_if_incomplete, warn_of_overlap
from exhibits.types.rate_indication.adjustments.inputs import AS_IS
from exhibits.types.rate_indication.segment import Book


def choose_periods(book: Book) -> ReviewYears:
    ends = list(book.experience)
    count = book.calc.assumptions.optional("review_periods", book.key)
    if count not in (None, "all"):
        ends = ends[-count:]
    claims = {end: row["claims"] for end, row in book.experience.items()}
    return review_years(book.calc, book.key, ends, claims)


def for_part_period(book: Book, development: Development, end: dt.date, factor: Expr) -> Expr:
    """A young period that is shorter than the others takes only its share of their factor to ultimate.

    At six months, the factor of a year also adds the accidents of its second half.
    """
    months, whole = book.periods[end].months, book.usual_months
    if months is whole or book.key not in development.triangles or _all_alike(book, development):
        return factor
    as_is = book.calc.assumptions.optional("part_period", book.key) == AS_IS
    already = development.share_in_factor(book.key, end)
    if already is not None:
        return factor / already if as_is else factor
    age = age_of(book, development, end)
    if age is None or as_is:
        return factor
    return factor * fn.when(fn.all_of(months < whole, age < whole), months / whole, 1)


def _all_alike(book: Book, development: Development) -> bool:
    """Whether the experience and its triangles have periods of one length, so that the factors are for that length."""
    steps: list[float] = []
    for triangle in development.triangles[book.key].values():
        steps += spacings(triangle.periods)
    if not steps:
        return False
    lengths: list[Operand] = [*steps, *(period.months for period in book.periods.values())]
    return book.calc.decide(fn.equal(fn.lowest(lengths), fn.highest(lengths)), "whether all periods are equally long")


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
    if book.key in development.triangles:
        age = development.greatest_age(book.key, end)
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
    # Quarters in the triangle, beside years in the experience, would pass for those years.
    for triangle in development.triangles.get(book.key, {}).values():
        spans = [periods.get(end, Period(end, ZERO)) for end in triangle.periods]
        remedy = "Give the triangle the same periods as the experience."
        warn_of_overlap(calc, f"the triangle of '{book.key}'", spans, remedy, table="triangles", column="period_end")
