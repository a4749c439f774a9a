"""An analyst's word that a check, or a judgment left as computed, has been looked at. It enters no calculation."""

from django.db import models

from reviews.models.inputs import Input, InputQuerySet
from reviews.models.review import Review


class Acceptance(Input):
    """It counts only while the review has a check or judgment with its `key`, which changes with the numbers."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="acceptances")
    key = models.CharField(max_length=64, help_text="The finding's key.")
    reason = models.TextField(max_length=10_000)

    objects = InputQuerySet["Acceptance"].as_manager()

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(
                fields=["review", "key"], condition=models.Q(ended_version__isnull=True), name="one_current_acceptance"
            ),
            models.CheckConstraint(name="acceptance_has_reason", condition=~models.Q(reason="")),
        )

    def __str__(self) -> str:
        return f"acceptance of {self.key}"
