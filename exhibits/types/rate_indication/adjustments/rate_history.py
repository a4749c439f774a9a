"""The rate changes that bring premium to current level: those of the table, and the last revision."""

import datetime as dt

from exhibits.figures import functions as fn
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE
from exhibits.figures.formula import Expr
from exhibits.inputs.rows import DataRow
from exhibits.methods.trend.on_level import IN_FORCE, WRITTEN
from exhibits.types.rate_indication.adjustments.inputs import RATE_LEVEL
from exhibits.types.rate_indication.segment import Book

_SAME_REVISION = dt.timedelta(days=183)
"""A change in the table this shortly before the last revision may be that revision, under another date."""
_ROUNDING = 0.001


def rate_changes(book: Book) -> tuple[dict[dt.date, Expr], dict[dt.date, Expr]]:
    """By effective date: the changes on policies written from it, and those on policies in force."""
    rows = book.rows("rate_changes")
    written, in_force = changes_in(rows, WRITTEN), changes_in(rows, IN_FORCE)
    return written | _last_revision(book, in_force | written), in_force


def changes_in(rows: list[DataRow], applies_to: str) -> dict[dt.date, Expr]:
    """The changes of one kind by effective date. A row that does not say is written, and those of a day compound."""
    changes: dict[dt.date, Expr] = {}
    for row in rows:
        if (row.text("applies_to") or WRITTEN) != applies_to:
            continue
        date, change = row.date("effective_date"), row["change"]
        changes[date] = (1 + changes[date]) * (1 + change) - 1 if date in changes else change
    return changes


def _last_revision(book: Book, changes: dict[dt.date, Expr]) -> dict[dt.date, Expr]:
    """The revision that the assumptions state, as they do after a review is rolled forward, if the table lacks it."""
    assumptions = book.calc.assumptions
    date = assumptions.optional("prior_effective_date", book.key)
    if date is None or not assumptions.is_chosen("prior_filed_change", book.key):
        return {}
    filed = assumptions.number("prior_filed_change", book.key)
    has_index = any(row.text("applies_to") == RATE_LEVEL for row in book.rows("indexes"))
    if has_index and not changes:
        return {}  # the index is the whole way to current level
    # Premium that has no history of changes, although one falls within it, may have been given at current level.
    may_be_on_level = not changes and date <= max(book.experience)
    if may_be_on_level or any(each >= date - _SAME_REVISION for each in changes):
        _compare(book, changes, date, filed)
        return {}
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
    return {date: filed}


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
