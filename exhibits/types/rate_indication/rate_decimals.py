"""The decimals that a segment's revised rates are rounded to."""

from collections.abc import Iterable

from exhibits.figures import functions as fn
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE
from exhibits.figures.formula import Expr
from exhibits.methods.rates.decimals import decimals_of
from exhibits.types.rate_indication.segment import Book

_COARSE = 0.025  # rounding that moves a rate by more than this share of it is worth a look


def rate_decimals(book: Book, rates_in_force: Iterable[Expr]) -> int:
    """Rates per $100 of payroll or of insurance often have three or four."""
    chosen: int | None = book.calc.assumptions.optional("rate_decimals", book.key)
    return decimals_of(book.calc, rates_in_force, at_least=2) if chosen is None else chosen


def warn_if_coarse(book: Book, exact: Expr, revised: Figure) -> bool:
    """Warn if rounding has moved a revised rate far from the amount that it was rounded from."""
    moved = revised.formula / exact - 1
    return book.calc.warn_if(
        fn.absolute(moved) > _COARSE,
        lambda: f"Rounding moves '{revised.label}' by {CHANGE.text(moved.value)}: it has too few decimals.",
        "Set 'rate_decimals' to more, if the manual may have them.",
        code="coarse-rounding",
        quoting=[moved],
        figure=revised.address,
    )
