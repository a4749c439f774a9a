"""What losses are set against. A component shares it with its parent."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from exhibits.figures.exhibit import Exhibit, Line
from exhibits.figures.formula import Expr
from exhibits.methods.indication.indication import kept_periods
from exhibits.types.rate_indication.adjustments.indexes import Indexes
from exhibits.types.rate_indication.segment import Book


@dataclass(frozen=True)
class Base:
    """The premium and exposures of a segment that has an indication."""

    book: Book
    premium: Exhibit
    indexes: Indexes
    review_years: Mapping[dt.date, Line]
    """Their rows in the indication."""

    @cached_property
    def kept_years(self) -> list[dt.date]:
        book = self.book
        return kept_periods(book.calc, book.key, list(self.review_years), book.ratio_column)

    @property
    def column(self) -> str:
        return "exposures" if self.book.by_pure_premium else "premium"

    def earned(self, end: dt.date) -> Expr:
        return self.premium[end.isoformat()]["earned"]

    def as_given(self, end: dt.date) -> Expr:
        """The indication's base, before any adjustment."""
        return self.book.experience[end]["exposures"] if self.book.by_pure_premium else self.earned(end)

    def trended(self, end: dt.date) -> Expr:
        """The indication's base, at the future level."""
        if end in self.review_years:
            return self.review_years[end][self.column]
        line = self.premium[end.isoformat()]
        return self.as_given(end) * line["exposure_factor"] if self.book.by_pure_premium else line["trended"]
