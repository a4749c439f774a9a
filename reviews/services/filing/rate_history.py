"""The table of prior revisions: the filings of the reviews before this one, and those that analysts have entered.

Each is plain JSON: {effective_date, filing_number, filed_change, approved_change, disposition}, with an ISO date.
"""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

from exhibits.figures.formats import CHANGE
from exhibits.render.filing_details import PriorRevision
from reviews.errors import Refused
from reviews.models import Filing, Paperwork, Review, User
from reviews.services.base.validation import require_storable
from reviews.services.editing.edit import changing
from reviews.services.next_review import prior_review

Revision = dict[str, Any]

MOST_ENTERED = 100
_LARGEST_CHANGE = 10


def entered(review: Review) -> list[Revision]:
    return Paperwork.objects.filter(review=review).values_list("revisions", flat=True).first() or []


def _inherited(review: Review) -> Iterator[tuple[Review, Revision]]:
    """What each review before this one filed, and what was entered in it."""
    for prior in _prior_reviews(review):
        for filing in prior.filings.in_full():
            if filing.amendment is None or _took_effect(filing):
                yield prior, _of_filing(filing)
        for revision in entered(prior):
            yield prior, revision


def table(review: Review) -> list[Revision]:
    """The latest first. An entry with the date and number of an inherited revision takes its place."""
    once: dict[tuple[str, str], Revision] = {}
    inherited = [revision for _, revision in _inherited(review)]
    for revision in (*entered(review), *inherited):
        once.setdefault(_identity(revision), revision)
    return sorted(once.values(), key=lambda revision: revision["effective_date"] or "", reverse=True)


def sources(review: Review, revisions: Sequence[Revision]) -> list[int | None]:
    """For each revision, the id of the earlier review that it comes from, or None if it is this review's own."""
    if not revisions:
        return []
    found: dict[tuple[str, str], int | None] = dict.fromkeys(map(_identity, entered(review)))
    for prior, revision in _inherited(review):
        found.setdefault(_identity(revision), prior.pk)
    return [found.get(_identity(revision)) for revision in revisions]


def to_engine(revision: Revision) -> PriorRevision:
    date = revision["effective_date"]
    return replace(PriorRevision(**revision), effective_date=dt.date.fromisoformat(date) if date else None)


def set_revisions(
    *, review_id: int, actor: User, seen_version: int, revisions: Sequence[PriorRevision], reason: str = ""
) -> Review:
    """Make these the revisions from before RateReview."""
    wanted = [_checked(revision) for revision in revisions]
    if len(wanted) > MOST_ENTERED:
        raise Refused(f"There are {len(wanted):,} revisions. Keep the latest {MOST_ENTERED}.")
    if len(set(map(_identity, wanted))) < len(wanted):
        raise Refused("Two revisions have the same effective date and filing number. Keep one of them.")
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        before = entered(change.review)
        for action, side, these, others in (("removed", "before", before, wanted), ("added", "after", wanted, before)):
            for each in (each for each in these if each not in others):
                subject = " ".join(_identity(each)).strip()
                change.record(f"revision.{action}", subject=subject, reason=reason, **{side: each})
        if change.events:
            Paperwork.objects.update_or_create(review=change.review, defaults={"revisions": wanted})
    return change.review


def require_change(change: float | None, label: str) -> None:
    if change is not None and not (math.isfinite(change) and -1 < change <= _LARGEST_CHANGE):
        shown = CHANGE.text(change) if math.isfinite(change) and abs(change) < 1e9 else change
        raise Refused(f"The {label} is {shown}. Enter one above -100% and at most +{_LARGEST_CHANGE:,.0%}.")


def _checked(revision: PriorRevision) -> Revision:
    if revision.effective_date is None:
        raise Refused("A revision has no effective date. Enter one.")
    if revision.filed_change is None and revision.approved_change is None:
        raise Refused(f"The revision of {revision.effective_date} has no change. Enter the filed or the approved one.")
    require_change(revision.filed_change, "filed change")
    require_change(revision.approved_change, "approved change")
    require_storable(revision.filing_number, label="filing number", max_length=100)
    require_storable(revision.disposition, label="disposition", max_length=100)
    return asdict(revision) | {"effective_date": revision.effective_date.isoformat()}


def _identity(revision: Revision) -> tuple[str, str]:
    return revision["effective_date"] or "", revision["filing_number"]


def _prior_reviews(review: Review) -> Iterator[Review]:
    """A review that was copied from another state's does not inherit that state's history."""
    seen = {review.pk}
    while review.prior is not None and review.prior_id not in seen and prior_review.same_state(review, review.prior):
        review = review.prior
        seen.add(review.pk)
        yield review


def _took_effect(filing: Filing) -> bool:
    return filing.disposition is not None and filing.disposition.approved_change is not None


def _of_filing(filing: Filing) -> Revision:
    disposition = filing.disposition
    date = (disposition and disposition.effective_date) or filing.effective_date
    return {
        "effective_date": date and date.isoformat(),
        "filing_number": filing.number,
        "filed_change": filing.overall_change,
        "approved_change": disposition and disposition.approved_change,
        "disposition": str(disposition or "Pending"),
    }
