"""What people say about figures and selections. None of it enters a calculation."""

from django.db import models
from django.utils import timezone

from reviews.models.fields import ExactJSONField
from reviews.models.inputs import Selection
from reviews.models.review import Review
from reviews.models.users import User


class Comment(models.Model):
    """A note on a figure. It can be resolved, but not edited or deleted."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="comments")
    figure = models.CharField(max_length=500)
    shown = models.CharField(max_length=400, blank=True, help_text="The figure as it printed at the time.")
    text = models.TextField("comment", max_length=10_000)
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    resolved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    resolved_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"comment on {self.figure}"


class Confirmation(models.Model):
    """An analyst's word that a selection still holds, now that the figures under it have moved."""

    selection = models.ForeignKey(Selection, models.PROTECT, related_name="confirmations")
    computed = ExactJSONField(help_text="What each figure that the selection reaches computed to, by address.")
    review_version = models.PositiveIntegerField()

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"selection {self.selection_id} confirmed at version {self.review_version}"
