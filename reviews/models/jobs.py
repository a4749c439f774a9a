from datetime import timedelta
from typing import ClassVar

from django.db import models
from django.utils import timezone

_PROMPT_START = timedelta(seconds=3)


class Job(models.Model):
    """Work for a Celery worker. This row is the record of it; the message is only a nudge.

    A subclass names its `task`, and `reviews.services.base.jobs` sends, leases and recovers it.
    """

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    task: ClassVar[str]

    status = models.CharField(max_length=16, choices=Status, default=Status.QUEUED, db_index=True)
    background = models.BooleanField(default=False, help_text="Lets others' jobs go first.")
    progress = models.FloatField(default=0, help_text="From 0 to 1.")
    step = models.CharField(max_length=200, blank=True, help_text="What it is doing now.")
    error = models.TextField(blank=True, help_text="Why it failed, with the remedy.")
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True, help_text="When the queue last accepted it.")
    heartbeat_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def finished(self) -> bool:
        return self.status in (self.Status.DONE, self.Status.FAILED)

    @property
    def waiting(self) -> bool:
        """It is saved but held up: the queue is down, or no worker is free."""
        return self.status == self.Status.QUEUED and (
            self.sent_at is None or timezone.now() - self.created_at > _PROMPT_START
        )
