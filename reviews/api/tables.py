"""A review's tables."""

from django.http import FileResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from exhibits.intake import ReadOptions
from reviews import storage
from reviews.api.base import Download, ReviewView
from reviews.api.reviews import ReviewSerializer, written
from reviews.api.serializers import (
    FindingSerializer,
    InputSerializer,
    OutputSerializer,
    ReasonSerializer,
    Upload,
    optional_text,
)
from reviews.models import TableVersion
from reviews.services.base.validation import refusing_bad_input
from reviews.services.inputs import tables


class TableSerializer(OutputSerializer):
    name = serializers.CharField()
    filename = serializers.CharField()
    rows = serializers.IntegerField()
    digest = serializers.CharField(help_text="A hash of the table as it was read.")
    findings = FindingSerializer(many=True, help_text="The warnings from reading it.")
    added_by = serializers.CharField()
    added_at = serializers.DateTimeField()
    added_version = serializers.IntegerField()


class ReviewTableSerializer(TableSerializer):
    shared = TableSerializer(allow_null=True, help_text="In a batch, the shared rows that it starts with.")
    own = TableSerializer(allow_null=True, help_text="The review's own rows, if they follow shared ones.")


class TableUploadSerializer(InputSerializer):
    file = Upload()
    options = serializers.JSONField(required=False, help_text='Reading options, such as {"dash": "zero"}.')
    reason = optional_text()


class TableView(ReviewView):
    def table(self, name: str) -> TableVersion:
        table = tables.current_tables(self.review).get(name)
        if table is None:
            raise exceptions.NotFound(f"This review has no table {name!r}.")
        return table


class Tables(ReviewView):
    @extend_schema(responses=ReviewTableSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The tables in use."""
        return self.page(list(tables.current_tables(self.review).values()), ReviewTableSerializer)


class Table(TableView):
    parser_classes = (MultiPartParser,)

    @extend_schema(responses=ReviewTableSerializer)
    def get(self, request: Request, id: int, name: str) -> Response:
        """The version of a table that is in use."""
        return Response(ReviewTableSerializer(self.table(name)).data)

    @extend_schema(request=TableUploadSerializer, responses=ReviewSerializer)
    def put(self, request: Request, id: int, name: str) -> Response:
        """Upload a table. A fault within the file is a 400; one across tables fails the calculation."""
        edit, body = self.edit(), self.body(TableUploadSerializer)
        with refusing_bad_input():
            body["options"] = ReadOptions.from_json(body.get("options", {}))
        return written(self, tables.upload_table(**edit, **body, name=name, filename=body["file"].name))

    @extend_schema(parameters=[ReasonSerializer], responses={200: ReviewSerializer})
    def delete(self, request: Request, id: int, name: str) -> Response:
        """Take a table out of the review."""
        edit = self.edit()
        return written(self, tables.remove_table(**edit, **self.query(ReasonSerializer), name=self.table(name).name))


class TableFile(Download, TableView):
    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, id: int, name: str) -> FileResponse:
        """The file as it was uploaded."""
        table = self.table(name)
        return storage.download(str(table.upload), table.filename)


urlpatterns = [
    path("reviews/<int:id>/tables/", Tables.as_view(), name="tables"),
    path("reviews/<int:id>/tables/<str:name>/", Table.as_view(), name="table"),
    path("reviews/<int:id>/tables/<str:name>/file/", TableFile.as_view(), name="table-file"),
]
