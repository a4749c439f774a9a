import datetime as dt
from typing import Self

from django.db import models

from reviews.models.fields import ExactJSONField
from reviews.models.review import Review
from reviews.models.runs import Run
from reviews.models.users import User


class AuditEventQuerySet(models.QuerySet["AuditEvent"]):
    def matching(
        self,
        *,
        actor: str = "",
        action: str = "",
        subject: str = "",
        since: dt.date | None = None,
        until: dt.date | None = None,
    ) -> Self:
        """By one user, whose action and subject start so, within these days. What is left empty matches all."""
        lookups = {
            "actor__iexact": actor,
            "action__startswith": action,
            "subject__startswith": subject,
            "at__date__gte": since,
            "at__date__lte": until,
        }
        return self.filter(**{lookup: value for lookup, value in lookups.items() if value})

    def with_effects(self) -> Self:
        """Fetch what `overall_before` and `overall_after` need in the same query."""
        return self.select_related("run_before", "run").defer(
            "run_before__inputs", "run_before__findings", "run__inputs", "run__findings"
        )


class AuditEvent(models.Model):
    """One thing that someone did. The database refuses to change or delete it.

    Each event's hash covers its columns and the hash of the event before it, across the whole
    install. A column added here is outside the hash unless `reviews.audit.chain` takes it in.
    """

    id = models.BigIntegerField(primary_key=True, help_text="Its place in the chain, from 1.")
    at = models.DateTimeField()
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    actor = models.CharField(max_length=150, help_text="The user's name at the time.")
    review = models.ForeignKey(Review, models.PROTECT, null=True, related_name="events", db_index=False)
    review_version = models.PositiveIntegerField(null=True, help_text="The version that it made.")
    action = models.CharField(max_length=50, help_text="Such as `selection.added`.")
    subject = models.CharField(max_length=500, blank=True, help_text="A figure, table or user.")
    before = ExactJSONField(null=True)
    after = ExactJSONField(null=True)
    reason = models.TextField(blank=True)
    run_before = models.ForeignKey(Run, models.PROTECT, null=True, related_name="+", db_index=False)
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="events")
    hash = models.CharField(max_length=64)

    objects = AuditEventQuerySet.as_manager()

    class Meta:
        ordering = ("-id",)
        indexes = (
            models.Index(fields=["review", "-id"], name="events_of_review"),
            # The audit page's filter lists who has done what, which this answers without reading the events.
            models.Index(fields=["review", "action", "actor"], name="who_did_what"),
        )

    def __str__(self) -> str:
        return f"{self.actor}: {self.action} {self.subject}"

    @property
    def overall_before(self) -> float | None:
        """The overall change before the write that this event was part of."""
        return self.run_before.overall_change if self.run_before else None

    @property
    def overall_after(self) -> float | None:
        return self.run.overall_change if self.run else None


class AuditHead(models.Model):
    """The end of the chain, in one row. Writers queue on it, and it shows a removed last event."""

    id = models.SmallIntegerField(primary_key=True, default=1)
    length = models.BigIntegerField(default=0)
    hash = models.CharField(max_length=64, blank=True)

    class Meta:
        constraints = (models.CheckConstraint(name="one_audit_head", condition=models.Q(id=1)),)

    def __str__(self) -> str:
        return f"{self.length}:{self.hash}"
