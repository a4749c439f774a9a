"""A review's selections."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.base import ReviewView
from reviews.api.shapes import Body, Number, ReasonSerializer, Shape
from reviews.models import Selection
from reviews.services import selections


class NewSelectionSerializer(Body):
    figure = serializers.CharField(help_text="exhibit/row/column, where the row may be *.")
    kind = serializers.ChoiceField(Selection.Kind.values)
    value = Number(required=False, allow_null=True)
    min = Number(required=False, allow_null=True)
    max = Number(required=False, allow_null=True)
    reason = serializers.CharField()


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


class SelectionFilterSerializer(Shape):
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


urlpatterns = [
    path("reviews/<int:id>/selections/", Selections.as_view(), name="selections"),
    path("reviews/<int:id>/selections/<int:selection_id>/", OneSelection.as_view(), name="selection"),
]
