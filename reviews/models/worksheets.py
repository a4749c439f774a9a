"""The analyst's worksheets. The values of each are a table of the review, named ``worksheet.<name>``."""

from django.db import models

import exhibits
from reviews.models.fields import ExactJSONField
from reviews.models.inputs import Input, InputQuerySet
from reviews.models.review import Review


class WorksheetVersion(Input):
    review = models.ForeignKey(Review, models.PROTECT, related_name="worksheets")
    name = models.CharField(max_length=60)
    position = models.PositiveIntegerField(help_text="Its place among the review's worksheets.")
    definition = ExactJSONField(help_text="Its fields as review.toml has them.")

    objects = InputQuerySet["WorksheetVersion"].as_manager()

    class Meta:
        ordering = ("position", "id")
        constraints = (
            models.UniqueConstraint(
                fields=["review", "name"], condition=models.Q(ended_version__isnull=True), name="one_current_worksheet"
            ),
        )

    def __str__(self) -> str:
        return f"worksheet {self.name}"

    @property
    def worksheet(self) -> exhibits.Worksheet:
        return exhibits.Worksheet.from_fields(self.definition)
