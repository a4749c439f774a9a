"""Batches: reviews of one type, one a state, that share their multistate tables."""

from typing import Self

from django.db import models
from django.utils import timezone

from reviews.models.fields import ExactJSONField
from reviews.models.inputs import InputQuerySet, StoredTable
from reviews.models.jobs import Job
from reviews.models.review import Review
from reviews.models.runs import Export
from reviews.models.users import User


class BatchQuerySet(models.QuerySet["Batch"]):
    def visible_to(self, user: User) -> Self:
        """An admin sees every batch; others see their own, and those that hold a review which they can see."""
        if not user.is_active:
            return self.none()
        if user.is_admin:
            return self.all()
        holding = Review.objects.visible_to(user).exclude(batch=None).values("batch_id")
        return self.filter(models.Q(owner=user) | models.Q(pk__in=holding))


class Batch(models.Model):
    type = models.CharField(max_length=100)
    title = models.CharField(max_length=200)
    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    version = models.PositiveIntegerField(default=0, help_text="Raised by every write.")
    tables_version = models.PositiveIntegerField(default=0, help_text="The version that last changed a shared table.")
    import_version = models.PositiveIntegerField(default=0, help_text="The version that last read a zip.")
    findings = ExactJSONField(default=list, help_text="The warnings from reading that zip.")
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now)

    objects = BatchQuerySet.as_manager()

    class Meta:
        ordering = ("-updated_at", "-id")

    def __str__(self) -> str:
        return self.title

    @property
    def address(self) -> str:
        """The subject of its audit events."""
        return f"batches/{self.pk}"

    def can_be_managed_by(self, user: User) -> bool:
        return user.is_admin or (user.can_edit and user.pk == self.owner_id)


class SharedTable(StoredTable):
    """One upload of rows that every review of a batch has. Its versions are the batch's."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="tables")

    objects = InputQuerySet["SharedTable"].as_manager()

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(
                fields=["batch", "name"], condition=models.Q(ended_version__isnull=True), name="one_shared_table"
            ),
        )


class BatchStep(Job):
    """One state's part of the work: making its review from a folder, or giving it the shared tables and a new run."""

    task = "reviews.batch-step"

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="steps")
    batch_version = models.PositiveIntegerField()
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    review = models.ForeignKey(Review, models.PROTECT, null=True, related_name="+")
    folder = models.CharField(max_length=200, blank=True, help_text="For a new review, its folder in the zip.")
    source = models.FileField(blank=True, help_text="That folder, zipped, with the shared settings filled in.")
    prefer_shared = models.BooleanField(default=False, help_text="A shared row replaces an own row of the same key.")
    reason = models.TextField(blank=True)
    findings = ExactJSONField(default=list, help_text="Why it failed.")

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"step {self.pk} of batch {self.batch_id}"


class BatchExport(models.Model):
    """One user's request for the files of a batch's reviews, which are downloaded as one zip."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="exports")
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    exports = models.ManyToManyField(Export, related_name="+")
    left_out = ExactJSONField(default=list, help_text="Each `state` that has no files, `why`, and its `review`.")

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"export {self.pk} of batch {self.batch_id}"
