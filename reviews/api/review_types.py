"""What each type of review takes: its tables and its assumptions."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

import exhibits
from reviews.api.base import View
from reviews.api.serializers import OutputSerializer


def _words(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text)


class ColumnSpecSerializer(OutputSerializer):
    name = serializers.CharField()
    kind = serializers.CharField()
    help = serializers.CharField(allow_blank=True)
    blank = serializers.BooleanField(source="may_be_empty", help_text="Its cells may be empty.")
    optional = serializers.BooleanField(help_text="The file may lack it.")
    bounds = serializers.CharField(allow_blank=True)
    choices = _words("The only values allowed, if any.")


class TableSpecSerializer(OutputSerializer):
    name = serializers.CharField()
    title = serializers.CharField()
    help = serializers.CharField(allow_blank=True)
    required = serializers.BooleanField()  # type: ignore[assignment]
    key = _words("The columns that tell rows apart.")
    columns = ColumnSpecSerializer(source="fields", many=True)


class AssumptionSpecSerializer(OutputSerializer):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    help = serializers.CharField(allow_blank=True)
    group = serializers.CharField()
    expected = serializers.CharField(help_text="What it takes, in words.")
    default = serializers.JSONField(allow_null=True)
    on = _words("The data columns whose values are its usual keys, besides `all`.")


class OptionalPartSerializer(OutputSerializer):
    name = serializers.CharField()
    title = serializers.CharField()
    help = serializers.CharField(allow_blank=True)
    tables = _words("The tables that it adds.")
    columns = _words("The columns that it adds to other tables, each as `table.column`.")
    assumptions = _words("The assumptions that it adds.")


class ListedReviewTypeSerializer(OutputSerializer):
    name = serializers.CharField()
    title = serializers.CharField()
    description = serializers.CharField(allow_blank=True)


class ReviewTypeSerializer(ListedReviewTypeSerializer):
    tables = TableSpecSerializer(many=True)
    assumptions = AssumptionSpecSerializer(many=True)
    parts = OptionalPartSerializer(many=True)


class ReviewTypes(View):
    @extend_schema(responses=ListedReviewTypeSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The review types that are installed."""
        return self.page(list(exhibits.review_types().values()), ListedReviewTypeSerializer)


class OneReviewType(View):
    @extend_schema(responses=ReviewTypeSerializer)
    def get(self, request: Request, name: str) -> Response:
        """All of a type's tables and assumptions, and the optional parts that some of them belong to."""
        try:
            return Response(ReviewTypeSerializer(exhibits.review_type(name)).data)
        except exhibits.InputError as error:
            raise exceptions.NotFound(f"{error.findings[0].message} {error.findings[0].remedy}") from error


urlpatterns = [
    path("review-types/", ReviewTypes.as_view(), name="review-types"),
    path("review-types/<str:name>/", OneReviewType.as_view(), name="review-type"),
]
