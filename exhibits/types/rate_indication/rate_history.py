"""The rate changes that bring premium to current level: those of the table, and the last revision."""

import datetime as dt

from exhibits.figures import functions as fn
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE
from exhibits.figures.formula import Expr
from exhibits.types.rate_indication.segment import Book

_SAME_REVISION = dt.timedelta(days=183)
"""A change in the table this shortly before the last revision may be that revision, under another date."""
_ROUNDING = 0.001


def rate_changes(book: Book) -> dict[dt.date, Expr]:
    """By effective date. The assumptions state the last revision too, as they do after a review is rolled forward."""
    changes = {row.date("effective_date"): row["change"] for row in book.rows("rate_changes")}
    assumptions = book.calc.assumptions
    date = assumptions.optional("prior_effective_date", book.key)
    if date is None or not assumptions.is_chosen("prior_filed_change", book.key):
        return changes
    filed = assumptions.number("prior_filed_change", book.key)
    if any(each >= date - _SAME_REVISION for each in changes):
        _compare(book, changes, date, filed)
        return changes
    book.calc.warn_if(
        fn.unequal(filed, 0),
        f"The past rate changes of '{book.key}' lack the last revision, {CHANGE.text(filed.value)} on {date}, so it "
        "is added to them to bring premium to current level.",
        "Add it to the table 'rate_changes', with any other changes since the experience began.",
        code="last-revision-added",
        # With no history at all, earlier changes may be missing too.
        weight="note" if changes else "check",
        quoting=[filed],
        table="rate_changes",
    )
    return {**changes, date: filed}


def _compare(book: Book, changes: dict[dt.date, Expr], date: dt.date, filed: Figure) -> None:
    listed = changes.get(date)
    quoted: list[Expr]
    gap: Expr
    if listed is None:
        gap, quoted, instead = filed, [filed], "no change on that day"
    else:
        gap, quoted, instead = filed - listed, [filed, listed], CHANGE.text(listed.value)
    book.calc.warn_if(
        fn.absolute(gap) > _ROUNDING,
        f"The last revision of '{book.key}' was {CHANGE.text(filed.value)} on {date}, but its past rate changes have "
        f"{instead}. Premium is brought to current level by the past rate changes alone.",
        "Correct the table 'rate_changes', or 'prior_filed_change' and 'prior_effective_date'.",
        code="last-revision-differs",
        quoting=quoted,
        table="rate_changes",
    )
