"""What every write to a batch has in common, as `editing.edit` has it for a review."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from reviews import audit
from reviews.errors import StaleEdit
from reviews.models import AuditEvent, Batch, BatchStep, Review, User
from reviews.models.batches import BatchQuerySet
from reviews.services.base import jobs
from reviews.services.base.validation import require_editor, require_storable
from reviews.services.editing.edit import MAX_REASON_LENGTH


@dataclass
class BatchChange:
    """One write in progress. If it records no event, it leaves the batch as it was."""

    batch: Batch
    actor: User
    events: list[AuditEvent] = field(default_factory=list)
    steps: list[BatchStep] = field(default_factory=list)
    """Saved, and to be sent to the workers once the batch is."""

    @property
    def version(self) -> int:
        return self.batch.version + 1

    def record(self, action: str, *, before: Any = None, after: Any = None, reason: str = "") -> None:
        """Everyone who sees the batch reads its events, so they name no review."""
        require_storable(reason, label="reason", max_length=MAX_REASON_LENGTH)
        facts = {"before": before, "after": after, "reason": reason.strip()}
        self.events.append(AuditEvent(user=self.actor, action=action, subject=self.batch.address, **facts))

    def tell_reviews(self, action: str, *, reason: str = "", **facts: Any) -> None:
        """Add an event to the trail of each review that is not filed. It changes none of them."""
        facts |= {"user": self.actor, "action": action, "reason": reason.strip()}
        for pk, version in self.batch.reviews.exclude(status=Review.Status.FILED).values_list("pk", "version"):
            self.events.append(AuditEvent(review_id=pk, review_version=version, **facts))


def require_manager(batch: Batch, actor: User) -> None:
    if not batch.can_be_managed_by(actor):
        raise PermissionDenied("Only the batch's owner or an admin can do this.")


def open_batch_for_edit(*, batch_id: int, actor: User, seen_version: int, managing: bool = True) -> Batch:
    """The batch, if this write could go ahead now. It takes no lock, so `changing_batch` checks again."""
    return _checked(Batch.objects.all(), batch_id, actor, seen_version, managing)


@contextmanager
def changing_batch(*, batch_id: int, actor: User, seen_version: int, managing: bool = True) -> Iterator[BatchChange]:
    """Lock the batch for the block; then raise its version and write the events, or do nothing."""
    with transaction.atomic():
        batch = _checked(Batch.objects.select_for_update(no_key=True), batch_id, actor, seen_version, managing)
        change = BatchChange(batch, actor)
        yield change
        if change.events:
            batch.version, batch.updated_at = change.version, timezone.now()
            batch.save()
            audit.append(change.events)
        for step in change.steps:
            jobs.submit(step)


def _checked(batches: BatchQuerySet, batch_id: int, actor: User, seen_version: int, managing: bool) -> Batch:
    batch = batches.visible_to(actor).get(pk=batch_id)
    require_editor(actor)
    if managing:
        require_manager(batch, actor)
    if batch.version != seen_version:
        raise StaleEdit(current_version=batch.version, seen_version=seen_version, of="batch")
    return batch
