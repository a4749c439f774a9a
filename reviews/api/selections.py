"""A review's selections: listing, previewing, adding, confirming and withdrawing them."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

import exhibits
from reviews.api.base import ReviewView
from reviews.api.explanations import NamedFigureSerializer
from reviews.api.reviews import ReviewSerializer, written
from reviews.api.serializers import (
    FindingSerializer,
    InputSerializer,
    NewSelectionSerializer,
    OutputSerializer,
    ReasonSerializer,
    optional_text,
)
from reviews.services.base.validation import refusing_bad_input, require_editor, require_storable
from reviews.services.selections import confirmations, previews, selections


class SelectionSerializer(NewSelectionSerializer):
    id = serializers.IntegerField()
    computed = serializers.DictField(
        child=serializers.FloatField(allow_null=True),
        allow_null=True,
        help_text="What each figure that it reaches computed to when it was made.",
    )
    added_by = serializers.CharField()
    added_at = serializers.DateTimeField()
    added_version = serializers.IntegerField()
    ended_version = serializers.IntegerField(allow_null=True, help_text="The version that withdrew it.")


class SelectionFilterSerializer(OutputSerializer):
    withdrawn = serializers.BooleanField(default=False, help_text="List the withdrawn ones instead.")


class Selections(ReviewView):
    @extend_schema(parameters=[SelectionFilterSerializer], responses=SelectionSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The selections in force, in the order that they apply."""
        rows = self.review.selections.select_related("added_by")
        withdrawn = self.query(SelectionFilterSerializer)["withdrawn"]
        return self.page(rows.filter(ended_version__isnull=not withdrawn), SelectionSerializer)

    @extend_schema(request=NewSelectionSerializer, responses={201: SelectionSerializer})
    def post(self, request: Request, id: int) -> Response:
        """Add a selection. One that names no figure, or would stop the calculation, is a 400."""
        selection = selections.add_selection(**self.edit(), **self.body(NewSelectionSerializer))
        self.etag = selection.added_version
        return Response(SelectionSerializer(selection).data, status=201)


class OneSelection(ReviewView):
    @extend_schema(responses=SelectionSerializer)
    def get(self, request: Request, id: int, selection_id: int) -> Response:
        """One selection, in force or withdrawn."""
        return Response(SelectionSerializer(self.review.selections.get(pk=selection_id)).data)

    @extend_schema(parameters=[ReasonSerializer], responses={200: SelectionSerializer})
    def delete(self, request: Request, id: int, selection_id: int) -> Response:
        """Withdraw a selection. It stays stored, and in the audit trail."""
        edit, selection = self.edit(), self.review.selections.get(pk=selection_id)
        review = selections.withdraw_selections(**edit, **self.query(ReasonSerializer), selection_ids=[selection.pk])
        self.etag = selection.ended_version = review.version
        return Response(SelectionSerializer(selection).data)


class TrialSerializer(NewSelectionSerializer):
    reason = optional_text()
    replacing = serializers.ListField(
        child=serializers.IntegerField(), default=list, help_text="The ids of selections to leave out of the trial."
    )


class ShiftSerializer(OutputSerializer):
    before = NamedFigureSerializer(allow_null=True, help_text="Null if the review does not calculate as it stands.")
    after = NamedFigureSerializer()


class SummaryLineSerializer(OutputSerializer):
    row = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    changes = serializers.DictField(child=ShiftSerializer(), help_text="By column of the summary.")


class SelectionPreviewSerializer(OutputSerializer):
    figures = ShiftSerializer(many=True, help_text="Those that the selection reaches.")
    lines = SummaryLineSerializer(many=True, help_text="The coverages that move, then the total.")
    overall = ShiftSerializer(allow_null=True)
    warnings = FindingSerializer(many=True, help_text="Those that the selection would add.")


class MoveSerializer(OutputSerializer):
    figure = serializers.CharField()
    then = serializers.FloatField(allow_null=True, help_text="Computed when the selection was made or last confirmed.")
    now = serializers.FloatField(allow_null=True)


class SelectionStandingSerializer(OutputSerializer):
    selection = SelectionSerializer()
    state = serializers.ChoiceField(["holds", "to-confirm", "error", "unknown"])
    moves = MoveSerializer(many=True)
    error = FindingSerializer(allow_null=True)


class ConfirmationSerializer(InputSerializer):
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
        return self.page(confirmations.statuses(self.review), SelectionStandingSerializer)

    @extend_schema(request=ConfirmationSerializer, responses=ReviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Confirm that selections hold against the present figures."""
        edit, body = self.edit(), self.body(ConfirmationSerializer)
        return written(self, confirmations.confirm_selections(**edit, selection_ids=body.pop("selections"), **body))


urlpatterns = [
    path("reviews/<int:id>/selections/", Selections.as_view(), name="selections"),
    path("reviews/<int:id>/selections/<int:selection_id>/", OneSelection.as_view(), name="selection"),
    path("reviews/<int:id>/selections/preview/", SelectionPreview.as_view(), name="selection-preview"),
    path("reviews/<int:id>/confirmations/", Confirmations.as_view(), name="confirmations"),
]
