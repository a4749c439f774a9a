"""Inputs that are not in force: those of a scenario, and the selections that a new review has been offered."""

from typing import Any

from django.db import models

from exhibits.figures.address import address_of
from reviews.models.fields import ExactJSONField
from reviews.models.inputs import Input, InputQuerySet, Selection, selection_fields
from reviews.models.review import Review

AS_COMPUTED = "as-computed"
"""In a scenario, the kind that leaves out the review's own selections at an address."""


class Candidate(Input):
    """The fields of a selection that may one day be made."""

    figure = models.CharField(max_length=500)
    kind = models.CharField(max_length=16)
    value = models.FloatField(null=True, blank=True)
    min = models.FloatField(null=True, blank=True)
    max = models.FloatField(null=True, blank=True)
    after_rounding = models.BooleanField(default=False, db_default=False)
    formula = models.TextField(blank=True, default="", db_default="")
    reason = models.TextField(max_length=10_000, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.kind} on {self.figure}"

    def describe(self) -> dict[str, Any]:
        return selection_fields(self)


class Scenario(Input):
    """A named departure from the review's selections and assumptions. It ends when it is adopted or discarded."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="scenarios")
    name = models.CharField(max_length=100)
    adopted = models.BooleanField(default=False)

    objects = InputQuerySet["Scenario"].as_manager()

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(
                fields=["review", "name"], condition=models.Q(ended_version__isnull=True), name="one_open_scenario"
            ),
        )

    def __str__(self) -> str:
        return self.name


class ScenarioSelection(Candidate):
    scenario = models.ForeignKey(Scenario, models.PROTECT, related_name="selections")

    objects = InputQuerySet["ScenarioSelection"].as_manager()

    class Meta:
        ordering = ("id",)


class ScenarioAssumption(Input):
    scenario = models.ForeignKey(Scenario, models.PROTECT, related_name="assumptions")
    key = models.CharField(max_length=200)
    name = models.CharField(max_length=100)
    value = ExactJSONField(null=True, help_text="A date is kept as its ISO text. Null does without the review's value.")

    objects = InputQuerySet["ScenarioAssumption"].as_manager()

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(
                fields=["scenario", "key", "name"],
                condition=models.Q(ended_version__isnull=True),
                name="one_current_scenario_assumption",
            ),
        )

    def __str__(self) -> str:
        return address_of("assumptions", self.key, self.name)

    def describe(self) -> dict[str, Any]:
        return {"assumption": str(self), "value": self.value}


class Carryover(models.Model):
    """Where a review that was rolled forward or copied came from. What came with it is its version 1."""

    review = models.OneToOneField(Review, models.PROTECT, related_name="carryover")
    source = models.ForeignKey(Review, models.PROTECT, related_name="+")
    years = models.PositiveSmallIntegerField(help_text="How far its dates were moved on.")
    other_state = models.BooleanField()
    checked_version = models.PositiveIntegerField(null=True, help_text="When an analyst vouched for what came over.")

    def __str__(self) -> str:
        return f"review {self.review_id} from review {self.source_id}"


class Proposal(Candidate):
    """A selection of the review that this one came from. It ends when it is accepted or declined."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="proposals")
    label = models.TextField(help_text="What the source called the figure.")
    format = ExactJSONField(help_text="The style and digits that the source printed it with.")
    computed = ExactJSONField(help_text="What its figures computed to in the source. Only for those who may see that.")
    caution = models.TextField(blank=True, help_text="Why its address may not mean here what it meant there.")
    later_figure = models.CharField(max_length=500, blank=True, help_text="Its address, with the period moved on.")
    selection = models.ForeignKey(Selection, models.PROTECT, null=True, related_name="+", help_text="Once accepted.")

    objects = InputQuerySet["Proposal"].as_manager()

    class Meta:
        ordering = ("id",)
