"""Each period's latest amounts, and its factors to ultimate, from whichever source the segment has."""

import datetime as dt
from collections.abc import Iterable

from exhibits.figures import functions as fn
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formula import BLANK, ONE, Expr, Operand
from exhibits.methods.development.development import Development
from exhibits.methods.development.factors import TO_ULTIMATE
from exhibits.methods.development.measures import CLAIMS, PAID, REPORTED, SEVERITY, STATE, WORDS
from exhibits.methods.development.settings import Subject
from exhibits.methods.support.dates import YEAR
from exhibits.methods.support.periods import spacings
from exhibits.types.rate_indication.adjustments.inputs import AS_IS
from exhibits.types.rate_indication.segment import Book

AMOUNT_COLUMNS = {REPORTED: "losses", PAID: "paid", CLAIMS: "claims"}
_FACTOR_COLUMNS = {REPORTED: "development_factor", PAID: "paid_development_factor"}


def latest_amount(book: Book, development: Development, measure: str, end: dt.date) -> Expr:
    """A period's reported losses, paid losses or claims: the experience's, else the triangle's, else blank."""
    row, column = book.experience[end], AMOUNT_COLUMNS[measure]
    if row.has(column):
        return row[column]
    amount = development.of(measure).latest_losses(book.calc, book.key, end)
    is_multistate = amount is not BLANK and STATE not in development.of(measure).triangles[book.key]
    has_own_losses = row.has("losses") or STATE in development.triangles.get(book.key, {})
    if is_multistate and has_own_losses:
        book.calc.warn(
            f"The {WORDS[measure]} of '{book.key}' are taken from its multistate triangle, although its reported "
            "losses are the state's own.",
            f"Give the state's figures in the column '{column}' of the experience.",
            code="multistate-amounts",
            table="experience",
            column=column,
        )
    return amount


def has_development(book: Book, development: Development, measure: str) -> bool:
    """Whether a measure has a triangle, link ratios, a pattern, or factors in the experience."""
    of_measure = development.of(measure)
    return book.key in of_measure.exhibits or book.key in of_measure.patterns or _has_given_factors(book, measure)


def _has_given_factors(book: Book, measure: str) -> bool:
    column = _FACTOR_COLUMNS.get(measure)
    return column is not None and any(row.has(column) for row in book.experience.values())


def period_factor(book: Book, development: Development, measure: str, end: dt.date, in_review: bool = True) -> Expr:
    """A period's factor to ultimate. One that is lacking is blank, or an error if the period is a review year."""
    row, column = book.experience[end], _FACTOR_COLUMNS.get(measure)
    if column is not None and row.has(column):
        return row[column]
    of_measure = development.of(measure)
    if book.key in of_measure.triangles:
        return _by_triangle(book, of_measure, end, in_review)
    if book.key in of_measure.exhibits or book.key in of_measure.patterns:
        return _by_age(book, of_measure, end)
    if column is None or not _has_given_factors(book, measure):
        return ONE if measure in (REPORTED, CLAIMS) else BLANK
    if book.is_dormant(end):
        return ONE
    if in_review:
        message = f"'{book.key}' has no '{column}' for {end}, although other periods have one."
        raise row.error(column, message, "Fill it in, with 1 if the period's losses are at ultimate.")
    return BLANK


def _by_triangle(book: Book, development: Development, end: dt.date, in_review: bool) -> Expr:
    age = development.greatest_age(book.key, end)
    if age is None and book.is_dormant(end):
        return ONE  # a period with no business has nothing to develop, so the triangle need not have it
    if age is None and not (in_review and development.measure == REPORTED):
        return BLANK
    factor = development.factor(book.key, end)
    assert age is not None  # or the line above has said that the triangle lacks the period
    if not book.experience[end].has("months"):
        return factor
    if _all_alike(book, [triangle.periods for triangle in development.triangles[book.key].values()]):
        return factor
    already = development.share_in_factor(book.key, end)
    if already is None:
        return _for_part_period(book, development, end, age, factor)
    return factor / already if _is_taken_as_is(book, development) else factor


def _by_age(book: Book, development: Development, end: dt.date) -> Expr:
    """From link ratios or a pattern, which do not say how old a period is."""
    subject = Subject(book.calc, book.key, development.measure)
    age = _age_at_evaluation(book, subject, end)
    exhibit, pattern = development.exhibits.get(book.key), development.patterns.get(book.key)
    ages = [] if exhibit is None else [int(column) for column in exhibit.columns]
    if ages and age < ages[-1] and age not in ages:
        raise InputError(
            f"The period of '{book.key}' that ends on {end} is {age} months old at the evaluation date, but the link "
            f"ratios of its {WORDS[subject.measure]} start at the ages {', '.join(map(str, ages[:-1]))}.",
            "Correct 'evaluation_date' or the ages. Otherwise give the factors as a pattern, which is interpolated.",
            table="link_ratios",
            column="age_months",
        )
    if pattern is not None:
        pattern.warn_if_outrun(age)
    if pattern is not None and age not in ages:
        factor = pattern.at(age)
    else:
        factor = development.exhibits[book.key][TO_ULTIMATE][str(min(age, ages[-1]))]
    if exhibit is not None and _all_alike(book, [[dt.date.fromisoformat(line.key) for line in exhibit.details()]]):
        return factor
    return _for_part_period(book, development, end, age, factor)


def _age_at_evaluation(book: Book, subject: Subject, end: dt.date) -> int:
    evaluation_date = subject.value("evaluation_date")
    age = book.calc.pin(book.periods[end].age_at(evaluation_date), "the age of a period")
    if age is None or age <= 0:
        raise InputError(
            f"The period of '{book.key}' that ends on {end} has not begun at the evaluation date, {evaluation_date}.",
            "Set 'evaluation_date' to the day on which the losses were valued.",
            table="assumptions",
            column="evaluation_date",
        )
    return int(age)


def _for_part_period(book: Book, development: Development, end: dt.date, age: int, factor: Expr) -> Expr:
    """A young period that is shorter than the others takes only its share of their factor to ultimate.

    At six months, the factor of a year also adds the accidents of its second half.
    """
    if not book.experience[end].has("months") or development.measure == SEVERITY or _is_taken_as_is(book, development):
        return factor
    # However closely the periods follow each other, factors from elsewhere are for years unless the analyst says not.
    is_stated = book.calc.assumptions.is_set("period_months", book.key)
    whole = book.usual_months if is_stated or book.key in development.triangles else YEAR
    months = book.periods[end].months
    return factor * fn.when(fn.all_of(months < whole, whole > age), months / whole, 1)


def _is_taken_as_is(book: Book, development: Development) -> bool:
    return bool(Subject(book.calc, book.key, development.measure).optional("part_period") == AS_IS)


def _all_alike(book: Book, triangle_ends: list[list[dt.date]]) -> bool:
    """Whether the experience and its triangles have periods of one length, so that the factors are for that length."""
    steps: list[float] = []
    for ends in triangle_ends:
        steps += spacings(ends)
    if not steps:
        return False
    lengths: list[Operand] = [*steps, *(period.months for period in book.periods.values())]
    return book.calc.decide(fn.equal(fn.lowest(lengths), fn.highest(lengths)), "whether all periods are equally long")


def stand_in_for_development(book: Book, development: Development, factors: Iterable[Figure]) -> None:
    """Say that these factors for reported losses are 1 for want of any development, if that is so."""
    if has_development(book, development, REPORTED):
        return
    developed = [WORDS[measure] for measure in (PAID, CLAIMS) if has_development(book, development, measure)]
    if not developed:
        development.stand_in_for_triangle(book.calc, book.key, factors)
        return
    book.calc.stand_in(
        factors,
        f"'{book.key}' has development for its {' and '.join(developed)}, but none for its reported losses, which are "
        "taken as fully developed.",
        "Give their triangle or pattern. If they are at ultimate, write 1 in the column 'development_factor'.",
        code="no-reported-development",
        table="experience",
        column="development_factor",
    )
