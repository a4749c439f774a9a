from django.db import models

from reviews import storage
from reviews.models.fields import ExactJSONField
from reviews.models.jobs import Job
from reviews.models.review import Review
from reviews.models.users import User


class Run(Job):
    """One calculation of one set of inputs. It fails if the engine finds an error in them."""

    task = "reviews.calculate"

    review = models.ForeignKey(Review, models.PROTECT, related_name="runs")
    review_version = models.PositiveIntegerField()
    inputs = ExactJSONField(packs=True, help_text="All that is calculated: see `services.snapshots`.")
    input_hash = models.CharField(max_length=64, db_index=True)
    engine_version = models.CharField(max_length=100, blank=True)
    document = models.FileField(blank=True, help_text="The figures: see `services.results`.")
    full_document = models.FileField(
        blank=True, help_text="Once it is approved: the figures of a full calculation, in a file that opens by itself."
    )
    findings = ExactJSONField(default=list)
    seconds = models.FloatField(null=True, help_text="How long the engine took.")

    # The summary's total row, copied here so that lists and the audit trail open no document.
    indicated_change = models.FloatField(null=True)
    selected_change = models.FloatField(null=True)
    filed_change = models.FloatField(null=True)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"run {self.pk} of review {self.review_id}"

    @property
    def overall_change(self) -> float | None:
        """What the revised pages achieve, once the run is done."""
        if self.status != self.Status.DONE:
            return None
        return self.selected_change if self.filed_change is None else self.filed_change


class Export(Job):
    """One file made from one run."""

    task = "reviews.export"

    review = models.ForeignKey(Review, models.PROTECT, related_name="exports")
    review_version = models.PositiveIntegerField()
    run = models.ForeignKey(Run, models.PROTECT, related_name="exports")
    format = models.CharField(max_length=16, help_text="A key of `services.exports.FORMATS`.")
    details = ExactJSONField(null=True, help_text="What it says: see `services.filing_details`.")
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    filename = models.CharField(max_length=255)
    file = models.FileField(blank=True)
    size = models.PositiveBigIntegerField(null=True, help_text="In bytes.")

    class Meta:
        ordering = ("-id",)
        constraints = (
            models.CheckConstraint(name="done_export_has_file", condition=~models.Q(status="done", file="")),
        )

    def __str__(self) -> str:
        return self.filename

    @property
    def sha256(self) -> str:
        return storage.sha256_of(str(self.file))
