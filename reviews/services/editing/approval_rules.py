"""Which writes touch what an approver approves. `edit.changing` asks here, so no route can get past it.

An action counts unless it is listed as harmless: a new kind of write withdraws approvals until it is shown not to.
"""

from collections.abc import Sequence

from django.db.models import Q

from reviews.models import Approval, AuditEvent, Review, User

_HARMLESS_TOPICS = (
    "member.",
    "comment.",
    "check.",
    "judgment.",
    "sign-off.",
    "filing.",
    "scenario.",
    "batch.",
    "part.",
)
_EDIT, _HARMLESS_EDITS = "review.edited", ("archived", "open_to_all")
_NO_ONES_WORK = ("review.recalculated", "review.copied", "table.purged", "file.downloaded")


def in_force(review: Review) -> Approval | None:
    return review.approvals.filter(ended_version=None).select_related("approver").first()


def authors(review: Review) -> list[User]:
    """Everyone who has changed the review's inputs, selections or wording, since it began."""
    harmless = Q(action=_EDIT, subject__in=_HARMLESS_EDITS) | Q(action__in=_NO_ONES_WORK)
    for topic in _HARMLESS_TOPICS:
        harmless |= Q(action__startswith=topic)
    wrote = Q(pk__in=review.events.exclude(harmless).values("user_id"))
    # Rows that were shared before the review joined its batch, or while it was filed, left no event in its trail.
    shared = Q(pk__in=review.tables.exclude(shared=None).values("shared__added_by"))
    return list(User.objects.filter(wrote | shared))


def reopen(review: Review, events: Sequence[AuditEvent], *, new_run: bool) -> list[AuditEvent]:
    """Make an approved or filed review a draft again if these events change it, and return the event that says so."""
    if not review.is_signed_off:
        return []
    if not new_run and all(map(_is_harmless, events)):
        return []
    was, approval = review.status, in_force(review)
    end(review, version=review.version)
    facts = {"status": was, **({"approved_by": approval.approver.username} if approval else {})}
    action, reason = "sign-off.withdrawn", "The review changed after it was approved."
    if was == Review.Status.FILED:
        action, reason = "sign-off.reopened", "The review changed after it was filed. The filing stays as it was."
    return [AuditEvent(action=action, before=facts, after={"status": review.status}, reason=reason)]


def end(review: Review, *, version: int) -> None:
    review.approvals.filter(ended_version=None).update(ended_version=version)
    review.status = Review.Status.DRAFT


def _is_harmless(event: AuditEvent) -> bool:
    return event.action.startswith(_HARMLESS_TOPICS) or (event.action == _EDIT and event.subject in _HARMLESS_EDITS)
