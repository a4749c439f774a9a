"""Trying a selection before it is saved, and confirming selections after new data."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

import exhibits
from reviews.api.base import ReviewView
from reviews.api.explanations import NamedFigureSerializer
from reviews.api.reviews import ReviewSerializer, written
from reviews.api.selections import NewSelectionSerializer, SelectionSerializer
from reviews.api.shapes import Body, FindingSerializer, Shape, optional_text
from reviews.services import confirmations, previews
from reviews.services.checks import refusing_bad_input, require_editor, require_storable


class TrialSerializer(NewSelectionSerializer):
    reason = optional_text()
    replacing = serializers.ListField(
        child=serializers.IntegerField(), default=list, help_text="The ids of selections to leave out of the trial."
    )


class ShiftSerializer(Shape):
    before = NamedFigureSerializer(allow_null=True, help_text="Null if the review does not calculate as it stands.")
    after = NamedFigureSerializer()


class SummaryLineSerializer(Shape):
    row = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    changes = serializers.DictField(child=ShiftSerializer(), help_text="By column of the summary.")


class SelectionPreviewSerializer(Shape):
    figures = ShiftSerializer(many=True, help_text="Those that the selection reaches.")
    lines = SummaryLineSerializer(many=True, help_text="The coverages that move, then the total.")
    overall = ShiftSerializer(allow_null=True)
    warnings = FindingSerializer(many=True, help_text="Those that the selection would add.")


class MoveSerializer(Shape):
    figure = serializers.CharField()
    then = serializers.FloatField(allow_null=True, help_text="Computed when the selection was made or last confirmed.")
    now = serializers.FloatField(allow_null=True)


class SelectionStandingSerializer(Shape):
    selection = SelectionSerializer()
    state = serializers.ChoiceField(["holds", "to-confirm", "error", "unknown"])
    moves = MoveSerializer(many=True)
    error = FindingSerializer(allow_null=True)


class ConfirmationSerializer(Body):
    selections = serializers.ListField(child=serializers.IntegerField(), allow_empty=False, help_text="Their ids.")
    reason = optional_text("Why, for the audit trail.")


class SelectionPreview(ReviewView):
    needs_version = False

    @extend_schema(request=TrialSerializer, responses=SelectionPreviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """What a selection would do to its figures, its coverage and the overall change. Nothing is stored."""
        review = self.review
        require_editor(self.actor)
        fields = self.body(TrialSerializer)
        replacing = fields.pop("replacing")
        require_storable(fields["figure"], label="figure")
        with refusing_bad_input():
            selection = exhibits.Selection(**fields)
        preview = previews.preview_selection(review=review, selection=selection, replacing=replacing)
        return Response(SelectionPreviewSerializer(preview).data)


class Confirmations(ReviewView):
    @extend_schema(responses=SelectionStandingSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """Each selection in force: whether it holds, waits to be confirmed, or has lost its figure."""
        return self.page(confirmations.standings(self.review), SelectionStandingSerializer)

    @extend_schema(request=ConfirmationSerializer, responses=ReviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Confirm that selections hold against the present figures."""
        edit, body = self.edit(), self.body(ConfirmationSerializer)
        return written(self, confirmations.confirm_selections(**edit, selection_ids=body.pop("selections"), **body))


urlpatterns = [
    path("reviews/<int:id>/selections/preview/", SelectionPreview.as_view(), name="selection-preview"),
    path("reviews/<int:id>/confirmations/", Confirmations.as_view(), name="confirmations"),
]
