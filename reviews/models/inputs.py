"""A review's inputs. A row is never edited or deleted: it is ended, and another may follow it."""

from typing import Any, Self, TypeVar

from django.db import models
from django.utils import timezone

from exhibits.figures.address import address_of
from reviews import storage
from reviews.models.fields import ExactJSONField
from reviews.models.review import Review
from reviews.models.users import User

_Row = TypeVar("_Row", bound=models.Model)
_CURRENT = models.Q(ended_version__isnull=True)


class InputQuerySet(models.QuerySet[_Row]):
    def current(self) -> Self:
        return self.filter(_CURRENT)

    def at_version(self, version: int) -> Self:
        return self.filter(added_version__lte=version).exclude(ended_version__lte=version)


class Input(models.Model):
    """In force from the review's `added_version` until just before its `ended_version`."""

    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    added_at = models.DateTimeField(default=timezone.now)
    added_version = models.PositiveIntegerField()
    ended_version = models.PositiveIntegerField(null=True)

    class Meta:
        abstract = True

    @property
    def is_current(self) -> bool:
        return self.ended_version is None


class StoredTable(Input):
    """One upload of one table: the bytes as they came, and the table as it was read."""

    name = models.CharField(max_length=100)
    filename = models.CharField(max_length=255)
    upload = models.FileField()
    parquet = models.FileField()
    digest = models.CharField(max_length=64, help_text="The engine's hash of the parsed table.")
    rows = models.PositiveBigIntegerField()
    findings = ExactJSONField(default=list, help_text="The warnings from reading it.")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.name} ({self.filename})"

    def describe(self) -> dict[str, Any]:
        """What the audit trail keeps of it."""
        return {
            "filename": self.filename,
            "rows": self.rows,
            "sha256": storage.sha256_of(str(self.upload)),
            "digest": self.digest,
        }


class TableVersion(StoredTable):
    """A review's table. In a batch it may be the `shared` rows, alone or followed by its `own`."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="tables")
    shared = models.ForeignKey("SharedTable", models.PROTECT, null=True, related_name="+")
    own = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", help_text="Never itself in force.")

    objects = InputQuerySet["TableVersion"].as_manager()

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(fields=["review", "name"], condition=_CURRENT, name="one_current_table"),
        )


class Assumption(Input):
    review = models.ForeignKey(Review, models.PROTECT, related_name="assumptions")
    key = models.CharField(max_length=200)
    name = models.CharField(max_length=100)
    value = ExactJSONField(help_text="A date is kept as its ISO text.")

    objects = InputQuerySet["Assumption"].as_manager()

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(
                fields=["review", "key", "name"], condition=_CURRENT, name="one_current_assumption"
            ),
        )

    def __str__(self) -> str:
        return address_of("assumptions", self.key, self.name)


class Selection(Input):
    """An analyst's judgment on a figure. Selections apply in the order of their ids."""

    class Kind(models.TextChoices):
        VALUE = "value"
        CAP = "cap"
        EXCLUDE = "exclude"
        NO_CHANGE = "no-change", "No change"
        FORMULA = "formula"

    review = models.ForeignKey(Review, models.PROTECT, related_name="selections")
    figure = models.CharField(max_length=500)
    kind = models.CharField(max_length=16, choices=Kind)
    value = models.FloatField(null=True, blank=True)
    min = models.FloatField(null=True, blank=True)
    max = models.FloatField(null=True, blank=True)
    after_rounding = models.BooleanField(default=False, db_default=False)
    formula = models.TextField(blank=True, default="", db_default="")
    reason = models.TextField(max_length=10_000)
    computed = ExactJSONField(
        null=True,
        help_text="What each figure that it reaches computed to when it was made, by address. "
        "An imported selection gets this from its first good run.",
    )

    objects = InputQuerySet["Selection"].as_manager()

    class Meta:
        ordering = ("id",)
        constraints = (models.CheckConstraint(name="selection_has_reason", condition=~models.Q(reason="")),)

    def __str__(self) -> str:
        return f"{self.kind} on {self.figure}"

    def describe(self) -> dict[str, Any]:
        return selection_fields(self)


def selection_fields(row: Any) -> dict[str, Any]:
    """Those of a selection as `review.toml` has them, but for the reason."""
    fields = {name: getattr(row, name) for name in ("figure", "kind", "value", "min", "max", "after_rounding")}
    fields["formula"] = row.formula or None
    return {name: value for name, value in fields.items() if value is not None and value is not False}
