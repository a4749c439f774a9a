"""Adding events to the chain."""

import hashlib
import json
from collections.abc import Sequence
from datetime import UTC
from typing import Any

from django.db import transaction
from django.utils import timezone

from reviews.models import AuditEvent, AuditHead, Review, User

SYSTEM_ACTOR = "(command line)"  # no user name can have brackets

# Stored hashes depend on this list and its order, for ever.
HASHED_COLUMNS = (
    "id",
    "at",
    "user_id",
    "actor",
    "review_id",
    "review_version",
    "action",
    "subject",
    "before",
    "after",
    "reason",
    "run_before_id",
    "run_id",
)


def link(previous_hash: str, columns: Sequence[Any]) -> str:
    """The hash of an event with these `HASHED_COLUMNS`, following the given hash."""
    number, at, *rest = columns
    moment = at.astimezone(UTC).isoformat(timespec="microseconds")
    return hashlib.sha256(json.dumps([previous_hash, number, moment, *rest]).encode()).hexdigest()


def record(
    *,
    actor: User | None,
    action: str,
    review: Review | None = None,
    subject: str = "",
    before: Any = None,
    after: Any = None,
    reason: str = "",
) -> None:
    """Record something that changes no review. For what does, use `services.editing.edit`."""
    event = AuditEvent(
        user=actor,
        review=review,
        review_version=review.version if review else None,
        action=action,
        subject=subject,
        before=before,
        after=after,
        reason=reason,
    )
    append([event])


@transaction.atomic
def append(events: Sequence[AuditEvent]) -> None:
    """Number, time, hash and store the events.

    This locks the chain until the transaction ends, so make it the transaction's last step.
    """
    head, _ = AuditHead.objects.select_for_update().get_or_create(pk=1)
    # Step over a forged event rather than collide with it: work goes on, and `verify` still finds it.
    head.length = max(head.length, AuditEvent.objects.values_list("pk", flat=True).first() or 0)
    now = timezone.now()
    for event in events:
        head.length += 1
        event.id, event.at = head.length, now
        event.actor = event.user.username if event.user else event.actor or SYSTEM_ACTOR
        columns = [getattr(event, name) for name in HASHED_COLUMNS]
        event.hash = head.hash = link(head.hash, columns)
    AuditEvent.objects.bulk_create(events)
    head.save()
