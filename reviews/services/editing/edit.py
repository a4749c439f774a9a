"""What every write to a review has in common: access, the version check, the audit events and the new run.

    with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
        ...  # write rows
        change.record("table.removed", subject=name, before=old.describe(), reason=reason)

Do slow work (parsing, a calculation) before the block, after `open_for_edit`: on SQLite the block holds up
every other writer.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from django.utils import timezone

from exhibits import Finding
from reviews import audit
from reviews.errors import StaleEdit
from reviews.models import AuditEvent, Review, User
from reviews.models.inputs import Input
from reviews.models.review import ReviewQuerySet
from reviews.services.base import jobs
from reviews.services.base.validation import require_editor, require_storable
from reviews.services.calculation import runs, snapshots
from reviews.services.editing import approval_rules, outside_changes

MAX_REASON_LENGTH = 10_000


@dataclass
class Change:
    """One write in progress. If it records no event, it leaves the review as it was."""

    review: Review
    actor: User
    recalculate: bool = True
    background: bool = False
    """Whether its run lets others' jobs go first."""
    findings: list[Finding] = field(default_factory=list)
    """Warnings from reading the input, for its run to show."""
    stored_results: dict[str, runs.ResultFields] = field(default_factory=dict)
    """What `runs.store_result` has already stored, by input hash."""
    events: list[AuditEvent] = field(default_factory=list)
    events_elsewhere: list[AuditEvent] = field(default_factory=list)
    """For the trails of other reviews, which this write does not change."""

    @property
    def version(self) -> int:
        """The version that this write makes."""
        return self.review.version + 1

    @property
    def stamp(self) -> dict[str, Any]:
        """The fields that every new input row has."""
        return {"review": self.review, "added_by": self.actor, "added_version": self.version}

    def end(self, rows: Iterable[Input]) -> None:
        for row in rows:
            row.ended_version = self.version
            row.save(update_fields=["ended_version"])

    def record(
        self, action: str, *, subject: str = "", before: Any = None, after: Any = None, reason: str = ""
    ) -> None:
        require_storable(reason, label="reason", max_length=MAX_REASON_LENGTH)
        self.events.append(
            AuditEvent(action=action, subject=subject, before=before, after=after, reason=reason.strip())
        )

    def record_copy_of(self, source: Review, *, version: int, part: str = "") -> None:
        """Tell another review's trail that this one has taken its content, or a part of it, as at a version."""
        event = AuditEvent(user=self.actor, review=source, review_version=source.version, action="review.copied")
        event.subject, event.after = part[:500], {"to_review": self.review.pk, "from_version": version}
        self.events_elsewhere.append(event)


def open_for_edit(*, review_id: int, actor: User, seen_version: int) -> Review:
    """The review, if this write could go ahead now. It takes no lock, so `changing` checks again."""
    return _checked(Review.objects.all(), review_id, actor, seen_version)


@contextmanager
def changing(*, review_id: int, actor: User, seen_version: int, recalculate: bool = True) -> Iterator[Change]:
    """Lock the review for the block; then raise its version, write the events and queue its run, or do nothing."""
    with transaction.atomic():
        review = _checked(Review.objects.select_for_update(no_key=True), review_id, actor, seen_version)
        change = Change(review, actor, recalculate)
        yield change
        if change.events:
            _commit(change)


def _checked(reviews: ReviewQuerySet, review_id: int, actor: User, seen_version: int) -> Review:
    review = reviews.visible_to(actor).get(pk=review_id)
    require_editor(actor)
    if review.version != seen_version:
        raise StaleEdit(current_version=review.version, seen_version=seen_version)
    return review


def _commit(change: Change) -> None:
    review, run, run_before_id, altered = change.review, None, None, None
    review.version, review.updated_at = change.version, timezone.now()
    change.events += approval_rules.reopen(review, change.events, new_run=change.recalculate)
    if change.recalculate:
        snapshot = snapshots.take(review, findings=change.findings)
        run = runs.create(review=review, snapshot=snapshot, known=change.stored_results, background=change.background)
        altered = review.latest_run and outside_changes.event_for(review.latest_run.inputs, snapshot, change.events)
        # If something else has changed too, the difference between the two runs is not this writer's doing.
        run_before_id = None if altered else review.latest_run_id
        review.latest_run_id = run.pk
    review.save()
    for event in change.events:
        event.user, event.review, event.review_version = change.actor, review, review.version
        event.run_before_id, event.run = run_before_id, run
    if altered:
        altered.review, altered.review_version = review, review.version - 1
        change.events.insert(0, altered)
    audit.append([*change.events, *change.events_elsewhere])
    if run is not None:
        jobs.submit(run)
