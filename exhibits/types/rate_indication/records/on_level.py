"""On-level premium by extension of exposures: what the records would have paid at today's rates."""

import datetime as dt

from exhibits.figures import functions as fn
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formula import Expr
from exhibits.types.rate_indication.adjustments.indexes import Indexes
from exhibits.types.rate_indication.adjustments.inputs import RATE_LEVEL
from exhibits.types.rate_indication.records.inputs import EXTENSION, POLICY_RECORDS
from exhibits.types.rate_indication.segment import Book

FORMULA = "The policy records' premium at current rates / as charged"


def applies(book: Book) -> bool:
    return bool(book.calc.assumptions.optional("on_level_method", book.key) == EXTENSION)


def current_premium(book: Book, period: dt.date) -> Figure:
    premium = book.records.amount(period, "current_premium") if book.records else None
    if premium is None:
        raise InputError(
            f"Extension of exposures needs the premium of '{book.key}' at current rates, but no records give it.",
            "Give policy records with premium, or with exposures and a 'base_rate'. Otherwise use the parallelogram.",
            table=POLICY_RECORDS.name,
            column="premium",
        )
    return premium


def factor(book: Book, period: dt.date, earned: Expr) -> Expr:
    """``earned`` is the experience's premium, which is the divisor if the records have none."""
    charged = book.records.amount(period, "premium") if book.records else None
    divisor = earned if charged is None else charged
    current = current_premium(book, period)
    # A year with no business has no premium to bring to another level.
    return fn.when(fn.all_of(fn.equal(divisor, 0), fn.equal(current, 0)), 1, current / divisor)


def warn_of_indexes(book: Book, indexes: Indexes) -> None:
    for index in indexes.of(RATE_LEVEL):
        book.calc.warn(
            f"The rate-level index '{index.name}' multiplies the premium of '{book.key}', which extension of exposures "
            "has already brought to current rates.",
            "Remove the index, unless it is for a change that neither the manual nor the rate changes have.",
            code="index-on-rerated-premium",
            **index.first_row.where("index"),
        )
