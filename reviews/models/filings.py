"""Sign-off and filing: what the documents say, who approved them, and what was sent to the regulator."""

from functools import cached_property
from typing import Self

from django.db import models
from django.utils import timezone

from exhibits.render.filing_details import long_date
from reviews import storage
from reviews.models.fields import ExactJSONField
from reviews.models.jobs import Job
from reviews.models.review import Review
from reviews.models.runs import Run
from reviews.models.users import User


class Paperwork(models.Model):
    """What analysts enter for a review's documents. None of it enters a calculation; the trail has its history."""

    review = models.OneToOneField(Review, models.PROTECT, related_name="+")
    organisation = models.CharField(max_length=200, blank=True)
    effective_date = models.DateField(null=True, blank=True, help_text="None for the review's own.")
    renewal_effective_date = models.DateField("effective date for renewals", null=True, blank=True)
    rule_of_application = models.TextField(max_length=1000, blank=True)
    actuary_name = models.CharField("actuary's name", max_length=200, blank=True)
    actuary_qualifications = models.CharField("actuary's qualifications", max_length=200, blank=True)
    actuary_statement = models.TextField("actuary's statement", max_length=20_000, blank=True)
    narrative = ExactJSONField(default=dict, help_text="The edited sections, by key.")
    revisions = ExactJSONField(default=list, help_text="Those from before RateReview: see `services.revisions`.")

    def __str__(self) -> str:
        return f"paperwork of review {self.review_id}"


class Approval(models.Model):
    """An approver's word on one run and one wording. It stands until a write to the review ends it."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="approvals")
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    details = ExactJSONField(help_text="What the documents say: see `services.filing_details`.")
    approver = models.ForeignKey(User, models.PROTECT, related_name="+")
    own_work = models.BooleanField(help_text="The approver is an author, and was the install's only user.")
    approved_at = models.DateTimeField(default=timezone.now)
    ended_version = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ("-id",)
        constraints = (
            models.UniqueConstraint(
                fields=["review"], condition=models.Q(ended_version__isnull=True), name="one_standing_approval"
            ),
        )

    def __str__(self) -> str:
        return f"approval of run {self.run_id}"


class FilingJob(Job):
    """One attempt to make the files of a filing. The filing exists only once it has succeeded."""

    task = "reviews.file"

    review = models.ForeignKey(Review, models.PROTECT, related_name="filing_jobs")
    review_version = models.PositiveIntegerField()
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="jobs")
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    number = models.CharField("filing number", max_length=100)
    reason = models.TextField(blank=True, max_length=10_000)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"filing job {self.pk}"


class FilingQuerySet(models.QuerySet["Filing"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(review__in=Review.objects.visible_to(user))

    def in_full(self) -> Self:
        return self.select_related("filed_by", "approval__approver", "replaces", "replaced_by").prefetch_related(
            "dispositions"
        )


class Filing(models.Model):
    """A frozen run with its files, each named by its hash. The database refuses to change or delete it."""

    FILES = ("pdf", "xlsx", "csv", "inputs", "document")

    review = models.ForeignKey(Review, models.PROTECT, related_name="filings")
    review_version = models.PositiveIntegerField(help_text="The version that filing it made.")
    approval = models.OneToOneField(Approval, models.PROTECT, related_name="filing")
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replaced_by")
    filed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    filed_at = models.DateTimeField(default=timezone.now)

    number = models.CharField(max_length=100)
    title = models.CharField(max_length=200)
    effective_date = models.DateField(null=True)
    overall_change = models.FloatField(null=True)
    engine_version = models.CharField(max_length=100)
    details = ExactJSONField(help_text="What the documents say: see `services.filing_details`.")

    pdf = models.FileField()
    xlsx = models.FileField()
    csv = models.FileField()
    inputs = models.FileField(help_text="The review folder, zipped.")
    document = models.FileField(help_text="The figures.")

    objects = FilingQuerySet.as_manager()

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        """With its date, since an amendment often keeps the number."""
        return f"{self.number} of {long_date(timezone.localdate(self.filed_at))}"

    @property
    def hashes(self) -> dict[str, str]:
        return {name: storage.sha256_of(str(getattr(self, name))) for name in self.FILES}

    @cached_property
    def disposition(self) -> "Disposition | None":
        return next(iter(self.dispositions.all()), None)

    @property
    def amendment(self) -> "Filing | None":
        return getattr(self, "replaced_by", None)


class Disposition(models.Model):
    """What became of a filing. The latest one holds, so a correction is a new row."""

    class Outcome(models.TextChoices):
        APPROVED = "approved", "Approved as filed"
        MODIFIED = "modified", "Approved with changes"
        DISAPPROVED = "disapproved"
        WITHDRAWN = "withdrawn"
        PENDING = "pending"

    filing = models.ForeignKey(Filing, models.PROTECT, related_name="dispositions")
    outcome = models.CharField(max_length=16, choices=Outcome)
    approved_change = models.FloatField(null=True, blank=True)
    decided_on = models.DateField("date of the decision", null=True, blank=True)
    effective_date = models.DateField(null=True, blank=True, help_text="If it is not the one that was filed.")
    note = models.TextField(blank=True, max_length=10_000)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return self.get_outcome_display()
