"""Scenarios: keeping them, comparing them and adopting one."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from exhibits import Figure
from reviews.api.assumptions import assumption_values
from reviews.api.base import ReviewView
from reviews.api.figures import CellSerializer, HeadingSerializer, ListedExhibitSerializer, exhibit_in_full, no_exhibit
from reviews.api.reviews import ReviewSerializer, written
from reviews.api.serializers import (
    FindingSerializer,
    InputSerializer,
    NewSelectionSerializer,
    OutputSerializer,
    ReasonSerializer,
    optional_text,
)
from reviews.models import Selection
from reviews.models.scenarios import AS_COMPUTED
from reviews.services.calculation import results
from reviews.services.scenarios import scenario_comparison, scenario_exhibits, scenarios


class DepartureSerializer(NewSelectionSerializer):
    kind = serializers.ChoiceField(
        [*Selection.Kind.values, AS_COMPUTED],
        help_text="`as-computed` leaves out the review's own selections at this address.",
    )
    reason = optional_text("If there is none, it gets the reason for adopting the scenario.")


class ScenarioSelectionSerializer(DepartureSerializer):
    id = serializers.IntegerField()


class NewScenarioSerializer(InputSerializer):
    name = serializers.CharField()
    selections = DepartureSerializer(many=True, required=False)
    assumptions = assumption_values(required=False)


class VariedAssumptionsSerializer(InputSerializer):
    assumptions = assumption_values()


class AssumptionQuerySerializer(InputSerializer):
    key = serializers.CharField()
    name = serializers.CharField()


class ScenarioNameSerializer(InputSerializer):
    name = serializers.CharField()


class ScenarioReasonSerializer(InputSerializer):
    reason = serializers.CharField()


class ScenarioSerializer(OutputSerializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    added_by = serializers.CharField()
    added_at = serializers.DateTimeField()
    selections = ScenarioSelectionSerializer(many=True, source="departures")
    assumptions = serializers.SerializerMethodField(help_text="A null does without the review's value.")

    @extend_schema_field(assumption_values())
    def get_assumptions(self, scenario: Any) -> Any:
        return scenarios.values_of(scenario.varied)


class ScenarioChangeSerializer(OutputSerializer):
    value = serializers.FloatField()
    no_change = serializers.BooleanField(help_text="It is N.C.")
    difference = serializers.FloatField(allow_null=True, help_text="From the review's own, if it differs.")


class ScenarioOutcomeSerializer(OutputSerializer):
    id = serializers.IntegerField(source="scenario.pk")
    name = serializers.CharField(source="scenario.name")
    fits = serializers.BooleanField(help_text="If not, it has no changes, and its findings say why.")
    findings = FindingSerializer(many=True, source="outcome.findings")


class ScenarioLineSerializer(OutputSerializer):
    row = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    changes = serializers.ListField(
        child=serializers.DictField(child=ScenarioChangeSerializer()),
        help_text="The review's own and then each scenario's, by column of the summary.",
    )


class ScenarioDifferenceSerializer(OutputSerializer):
    figure = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    selections = serializers.SerializerMethodField(help_text="In words: the review's own, and then each scenario's.")

    @extend_schema_field(serializers.ListField(child=serializers.CharField()))
    def get_selections(self, difference: scenario_comparison.Difference) -> Any:
        return [choice.text for choice in difference.choices]


class AssumptionDifferenceSerializer(OutputSerializer):
    key = serializers.CharField()
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    texts = serializers.ListField(
        child=serializers.CharField(allow_null=True),
        help_text="In words: the review's value, and then each scenario's, or null where it follows the review.",
    )


class ScenarioExhibitListSerializer(ListedExhibitSerializer):
    differing_cells = serializers.IntegerField()


class ReviewCellSerializer(OutputSerializer):
    row = serializers.CharField()
    column = serializers.CharField()
    text = serializers.CharField(allow_blank=True)
    value = serializers.FloatField(allow_null=True)


class ScenarioExhibitSerializer(ListedExhibitSerializer):
    columns = HeadingSerializer(many=True)
    rows = HeadingSerializer(many=True)
    cells = CellSerializer(many=True)
    differences = ReviewCellSerializer(many=True, help_text="What the review has, in each cell that differs.")


class SideBySideSerializer(OutputSerializer):
    scenarios = ScenarioOutcomeSerializer(many=True, source="sides")
    lines = ScenarioLineSerializer(many=True, help_text="The summary's rows, the total first.")
    differences = ScenarioDifferenceSerializer(many=True)
    assumptions = AssumptionDifferenceSerializer(many=True)


class ScenarioView(ReviewView):
    def scenario(self, scenario_id: int, *, status: int = 200) -> Response:
        scenario = scenarios.open_scenarios(self.review).get(pk=scenario_id)
        return Response(ScenarioSerializer(scenario).data, status=status)

    def whole(self, scenario_id: int) -> scenario_exhibits.WholeScenario:
        scenario = self.review.scenarios.current().get(pk=scenario_id)
        results.final_run(self.review)  # unlike the page, these answers have no banner
        return scenario_exhibits.whole_scenario(self.review, scenario)


class Scenarios(ScenarioView):
    @extend_schema(responses=ScenarioSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The scenarios that have been neither adopted nor discarded."""
        return self.page(scenarios.open_scenarios(self.review), ScenarioSerializer)

    @extend_schema(request=NewScenarioSerializer, responses={201: ScenarioSerializer})
    def post(self, request: Request, id: int) -> Response:
        """Add a scenario: the review's selections and assumptions, with these laid over them."""
        edit, body = self.edit(), self.body(NewScenarioSerializer)
        departures = [scenarios.Departure(**fields) for fields in body.get("selections", [])]
        values = body.get("assumptions")
        scenario = scenarios.create_scenario(**edit, name=body["name"], departures=departures, values=values)
        self.etag = scenario.added_version
        return self.scenario(scenario.pk, status=201)


class ScenarioComparison(ReviewView):
    @extend_schema(responses=SideBySideSerializer)
    def get(self, request: Request, id: int) -> Response:
        """The review and its scenarios side by side, on its present data."""
        results.final_run(self.review)  # unlike the page, this answer has no banner
        return Response(SideBySideSerializer(scenario_comparison.side_by_side(self.review)).data)


class OneScenario(ScenarioView):
    @extend_schema(responses=ScenarioSerializer)
    def get(self, request: Request, id: int, scenario_id: int) -> Response:
        """One open scenario."""
        return self.scenario(scenario_id)

    @extend_schema(request=ScenarioNameSerializer, responses=ScenarioSerializer)
    def patch(self, request: Request, id: int, scenario_id: int) -> Response:
        """Rename a scenario."""
        edit, body = self.edit(), self.body(ScenarioNameSerializer)
        self.etag = scenarios.rename_scenario(**edit, **body, scenario_id=scenario_id).version
        return self.scenario(scenario_id)

    @extend_schema(parameters=[ReasonSerializer], responses={200: ReviewSerializer})
    def delete(self, request: Request, id: int, scenario_id: int) -> Response:
        """Discard a scenario. It stays in the audit trail."""
        edit, query = self.edit(), self.query(ReasonSerializer)
        return written(self, scenarios.discard_scenario(**edit, **query, scenario_id=scenario_id))


class ScenarioSelections(ReviewView):
    @extend_schema(request=DepartureSerializer, responses={201: ScenarioSelectionSerializer})
    def post(self, request: Request, id: int, scenario_id: int) -> Response:
        """Add a selection to a scenario. One that names no figure, or would stop its calculation, is a 400."""
        edit, departure = self.edit(), scenarios.Departure(**self.body(DepartureSerializer))
        row = scenarios.add_departure(**edit, scenario_id=scenario_id, departure=departure)
        self.etag = row.added_version
        return Response(ScenarioSelectionSerializer(row).data, status=201)


class OneScenarioSelection(ScenarioView):
    @extend_schema(responses={200: ScenarioSerializer})
    def delete(self, request: Request, id: int, scenario_id: int, selection_id: int) -> Response:
        """Take a selection out of a scenario."""
        review = scenarios.remove_departure(**self.edit(), scenario_id=scenario_id, selection_id=selection_id)
        self.etag = review.version
        return self.scenario(scenario_id)


class ScenarioAssumptions(ScenarioView):
    @extend_schema(request=VariedAssumptionsSerializer, responses=ScenarioSerializer)
    def patch(self, request: Request, id: int, scenario_id: int) -> Response:
        """Vary those that are named, and leave the rest. With a null, the scenario does without the review's value."""
        edit, values = self.edit(), self.body(VariedAssumptionsSerializer)["assumptions"]
        self.etag = scenarios.vary_assumptions(**edit, scenario_id=scenario_id, values=values).version
        return self.scenario(scenario_id)

    @extend_schema(parameters=[AssumptionQuerySerializer], responses={200: ScenarioSerializer})
    def delete(self, request: Request, id: int, scenario_id: int) -> Response:
        """Let the scenario have the review's value of one assumption again."""
        edit, query = self.edit(), self.query(AssumptionQuerySerializer)
        self.etag = scenarios.follow_assumption(**edit, **query, scenario_id=scenario_id).version
        return self.scenario(scenario_id)


class ScenarioExhibits(ScenarioView):
    @extend_schema(responses=ScenarioExhibitListSerializer(many=True))
    def get(self, request: Request, id: int, scenario_id: int) -> Response:
        """The scenario's exhibits, each with how many of its cells differ from the review's."""
        listed = []
        for compared in self.whole(scenario_id).all_compared():
            facts = ListedExhibitSerializer(compared.exhibit).data
            listed.append({**facts, "differing_cells": len(compared.differences)})
        return self.page(listed, ScenarioExhibitListSerializer)


class OneScenarioExhibit(ScenarioView):
    @extend_schema(responses=ScenarioExhibitSerializer)
    def get(self, request: Request, id: int, scenario_id: int, name: str) -> Response:
        """One exhibit as the scenario has it, with what the review has wherever that differs."""
        whole = self.whole(scenario_id)
        if name not in whole.result.exhibits:
            raise no_exhibit(name)
        compared = whole.compared(name)
        differences = []
        for (row, column), cell in compared.differences.items():
            text, value = (cell.text, cell.value) if isinstance(cell, Figure) else (cell or "", None)
            differences.append({"row": row, "column": column, "text": text, "value": value})
        return Response(exhibit_in_full(compared.exhibit) | {"differences": differences})


class AdoptScenario(ReviewView):
    @extend_schema(request=ScenarioReasonSerializer, responses=ReviewSerializer)
    def post(self, request: Request, id: int, scenario_id: int) -> Response:
        """Make the scenario's selections and assumptions the review's own, and close it."""
        edit, body = self.edit(), self.body(ScenarioReasonSerializer)
        return written(self, scenarios.adopt_scenario(**edit, **body, scenario_id=scenario_id))


_ONE = "reviews/<int:id>/scenarios/<int:scenario_id>/"
urlpatterns = [
    path("reviews/<int:id>/scenarios/", Scenarios.as_view(), name="scenarios"),
    path("reviews/<int:id>/scenarios/comparison/", ScenarioComparison.as_view(), name="scenario-comparison"),
    path(_ONE, OneScenario.as_view(), name="scenario"),
    path(f"{_ONE}selections/", ScenarioSelections.as_view(), name="scenario-selections"),
    path(f"{_ONE}selections/<int:selection_id>/", OneScenarioSelection.as_view(), name="scenario-selection"),
    path(f"{_ONE}assumptions/", ScenarioAssumptions.as_view(), name="scenario-assumptions"),
    path(f"{_ONE}exhibits/", ScenarioExhibits.as_view(), name="scenario-exhibits"),
    path(f"{_ONE}exhibits/<path:name>/", OneScenarioExhibit.as_view(), name="scenario-exhibit"),
    path(f"{_ONE}adopt/", AdoptScenario.as_view(), name="adopt-scenario"),
]
