from typing import Literal, Self

from django.db import models
from django.utils import timezone
from django.utils.text import slugify

from reviews.models.jobs import Job
from reviews.models.users import User


class ReviewQuerySet(models.QuerySet["Review"]):
    def visible_to(self, user: User) -> Self:
        """An admin sees every review; others see theirs, and those open to all."""
        if not user.is_active:
            return self.none()
        if user.is_admin:
            return self.all()
        theirs = Membership.objects.filter(user=user).values("review_id")
        return self.filter(models.Q(open_to_all=True) | models.Q(pk__in=theirs))

    def editable_by(self, user: User) -> Self:
        return self.visible_to(user) if user.can_edit else self.none()

    def containing(self, text: str) -> Self:
        """In the title or a filing number. A number that was given only at filing is the filing's alone."""
        filed = self.model.objects.filter(filings__number__icontains=text).values("pk")
        return self.filter(models.Q(title__icontains=text) | models.Q(filing__icontains=text) | models.Q(pk__in=filed))

    def with_runs(self) -> Self:
        """Fetch the owner, the batch and both runs in the same query, without the runs' bulky columns."""
        return self.select_related("owner", "batch", "latest_run", "good_run").defer(
            "latest_run__inputs", "latest_run__findings", "good_run__inputs", "good_run__findings"
        )


class Review(models.Model):
    """One rate review. Its inputs are rows of their own, and its figures belong to its runs."""

    class Status(models.TextChoices):
        DRAFT = "draft"
        IN_REVIEW = "in-review", "In review"
        APPROVED = "approved"
        FILED = "filed"

    type = models.CharField(max_length=100)
    title = models.CharField(max_length=200)
    state = models.CharField(max_length=50, blank=True)
    line = models.CharField(max_length=100, blank=True)
    filing = models.CharField("filing number", max_length=100, blank=True)
    source = models.TextField(blank=True, max_length=5000)
    status = models.CharField(max_length=16, choices=Status, default=Status.DRAFT)
    archived = models.BooleanField(default=False)
    example = models.CharField(max_length=100, blank=True, help_text="The shipped example that `serve --demo` loaded.")
    added_parts = models.JSONField(default=list, blank=True, help_text="The optional parts that were added by hand.")
    prior = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="followers",
        help_text="The review before this one, of the same type. Priors never lead in a circle.",
    )
    batch = models.ForeignKey("Batch", models.PROTECT, null=True, blank=True, related_name="reviews")
    batch_version = models.PositiveIntegerField(default=0, help_text="The batch's `tables_version` that it has taken.")

    owner = models.ForeignKey(User, models.PROTECT, related_name="owned_reviews")
    members = models.ManyToManyField(User, through="Membership", related_name="reviews")
    open_to_all = models.BooleanField(default=False, help_text="Every user counts as a member.")

    version = models.PositiveIntegerField(default=0, help_text="Raised by every write.")
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now, db_index=True)

    # The run of the present inputs, whatever its status; and the newest one that succeeded.
    latest_run = models.ForeignKey("Run", models.PROTECT, null=True, related_name="+")
    good_run = models.ForeignKey("Run", models.PROTECT, null=True, related_name="+")

    objects = ReviewQuerySet.as_manager()

    class Meta:
        ordering = ("-updated_at", "-id")
        constraints = (
            models.UniqueConstraint(fields=["example"], condition=~models.Q(example=""), name="example_loaded_once"),
        )

    def __str__(self) -> str:
        return self.title

    @property
    def is_signed_off(self) -> bool:
        return self.status in (self.Status.APPROVED, self.Status.FILED)

    @property
    def slug(self) -> str:
        """How the names of its files start."""
        return slugify(self.title)[:80] or "review"

    @property
    def calculation(self) -> Literal["pending", "ready", "failed"]:
        """Where the present inputs stand. `ready` means that `good_run` has their figures."""
        if self.good_run_id is not None and self.good_run_id == self.latest_run_id:
            return "ready"
        if self.latest_run and self.latest_run.status == Job.Status.FAILED:
            return "failed"
        return "pending"

    @property
    def shared_tables_changed(self) -> bool:
        """Its batch has shared tables that it has yet to be recalculated with. A filed review is left alone."""
        behind = self.batch is not None and self.batch.tables_version != self.batch_version
        return behind and self.status != self.Status.FILED

    @property
    def out_of_date(self) -> bool:
        """There are figures to show, but they are those of earlier inputs."""
        return self.good_run_id is not None and (self.good_run_id != self.latest_run_id or self.shared_tables_changed)

    def can_be_shared_by(self, user: User) -> bool:
        return user.is_admin or (user.can_edit and user.pk == self.owner_id)


class Membership(models.Model):
    """Lets a user into a review, where their role decides what they may do."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")

    class Meta:
        constraints = (models.UniqueConstraint(fields=["review", "user"], name="member_once"),)

    def __str__(self) -> str:
        return f"{self.user} in {self.review}"
