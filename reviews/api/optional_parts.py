"""The optional parts of a review."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.base import ReviewView
from reviews.api.reviews import ReviewSerializer, written
from reviews.api.serializers import OutputSerializer
from reviews.services.inputs import optional_parts


class PartStateSerializer(OutputSerializer):
    name = serializers.CharField(source="part.name")
    title = serializers.CharField(source="part.title")
    added = serializers.BooleanField(help_text="Someone has added it.")
    given = serializers.BooleanField(help_text="The review has one of its inputs.")
    shown = serializers.BooleanField(help_text="Pages list its inputs: it is added or given, or a finding needs it.")


class Parts(ReviewView):
    @extend_schema(responses=PartStateSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The optional parts of the review's type. `review-types/` has the inputs of each."""
        return self.page(optional_parts.states(self.review), PartStateSerializer)


class Part(ReviewView):
    @extend_schema(request=None, responses=ReviewSerializer)
    def put(self, request: Request, id: int, name: str) -> Response:
        """Show a part on the review's pages and in its input workbook. Its inputs can be sent without this."""
        return written(self, optional_parts.add_part(**self.edit(), name=name))

    @extend_schema(responses={200: ReviewSerializer})
    def delete(self, request: Request, id: int, name: str) -> Response:
        """Hide a part of which the review has no inputs."""
        return written(self, optional_parts.remove_part(**self.edit(), name=name))


urlpatterns = [
    path("reviews/<int:id>/parts/", Parts.as_view(), name="parts"),
    path("reviews/<int:id>/parts/<str:name>/", Part.as_view(), name="part"),
]
