"""Whether a segment has more than a simple class plan. Only then do the further exhibits print."""

from exhibits.inputs.rows import grouped
from exhibits.types.rate_indication.classes import inputs
from exhibits.types.rate_indication.classes.layers import segments_with_sizes
from exhibits.types.rate_indication.classes.plan import gives
from exhibits.types.rate_indication.pricing.inputs import FACTOR_DIGITS, PROPOSED_AMOUNTS, RENEWAL_CAPS
from exhibits.types.rate_indication.rating import inputs as rating
from exhibits.types.rate_indication.rating.levels import BY
from exhibits.types.rate_indication.segment import Book

_OF_A_SEGMENT = (
    *rating.ASSUMPTIONS,
    *inputs.METHOD_ASSUMPTIONS,
    *inputs.SIZE_ASSUMPTIONS,
    *PROPOSED_AMOUNTS,
    *RENEWAL_CAPS,
    FACTOR_DIGITS,
)
_OF_A_VARIABLE = ("additive_group", "factor_digits", "relativity_volume", "relativity_standard")


def has_full_plan(book: Book) -> bool:
    assumptions, factors = book.calc.assumptions, book.rows("rating_factors")
    if book.records is not None or book.rows("rating_bands") or book.key in segments_with_sizes(book.calc):
        return True
    if any(assumptions.is_chosen(spec.name, book.key) for spec in _OF_A_SEGMENT):
        return True
    if any(row.has("proposed") for row in factors):
        return True
    if gives(book, "premium") or gives(book, "period_end"):
        return True
    for variable in grouped(factors, "variable"):
        key = f"{book.key}.{variable}"
        if BY in variable or any(assumptions.is_chosen(name, key) for name in _OF_A_VARIABLE):
            return True
        if assumptions.value("relativity_method", key) not in inputs.BASIC_METHOD.choices:
            return True
    return False
