from django.db import models

from reviews.models.fields import ExactJSONField
from reviews.models.jobs import Job
from reviews.models.review import Review
from reviews.models.users import User


class Upload(Job):
    """One reading of a file that is not yet part of any review. Only its sender sees it, and it lasts a day."""

    task = "reviews.read_upload"

    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    review = models.ForeignKey(Review, models.PROTECT, null=True, related_name="+", help_text="None for a new one.")
    review_version = models.PositiveIntegerField(null=True, help_text="The version that it was compared with.")
    table = models.CharField(max_length=100, blank=True, help_text="Empty for a zip or an input workbook.")
    filename = models.CharField(max_length=255)
    reason = models.TextField(blank=True)
    folder = models.CharField(max_length=32, db_index=True, help_text="See `services.staging`.")
    answers = ExactJSONField(default=dict, help_text="Reading options, by table.")
    preview = ExactJSONField(null=True)
    parsed = ExactJSONField(null=True, help_text="What accepting it would store. None if the file has a fault.")

    def __str__(self) -> str:
        return f"upload {self.pk}"
