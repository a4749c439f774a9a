"""A batch's shared tables, and its exports."""

from typing import Any

from django.http import FileResponse
from django.urls import path, reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from exhibits.intake import ReadOptions
from reviews import storage
from reviews.api.base import AnswersWithAFile
from reviews.api.batches import BatchSerializer, BatchView
from reviews.api.serializers import InputSerializer, OutputSerializer, ReasonSerializer, WaitSerializer
from reviews.api.tables import TableSerializer, TableUploadSerializer
from reviews.models import BatchExport, SharedTable
from reviews.services.base.validation import refusing_bad_input
from reviews.services.batches import exports as batch_exports
from reviews.services.batches import shared_tables
from reviews.services.filing import exports


class NewBatchExportSerializer(InputSerializer):
    formats = serializers.ListField(child=serializers.ChoiceField(list(exports.FORMATS)), allow_empty=False)


class OmissionSerializer(OutputSerializer):
    state = serializers.CharField()
    why = serializers.CharField()


class BatchExportSerializer(OutputSerializer):
    id = serializers.IntegerField(source="export.pk")
    created_at = serializers.DateTimeField(source="export.created_at")
    finished = serializers.BooleanField()
    waiting = serializers.BooleanField(help_text="The queue is down or no worker is free.")
    progress = serializers.FloatField(help_text="From 0 to 1.")
    out_of_date = serializers.BooleanField(help_text="A review's figures, wording or approval have changed since.")
    left_out = OmissionSerializer(source="omissions", many=True)
    download = serializers.SerializerMethodField(help_text="The zip's address, once it is finished.")

    def get_download(self, held: batch_exports.Contents) -> str | None:
        route = reverse("api:batch-export-file", args=[held.export.batch_id, held.export.pk])
        return self.context["request"].build_absolute_uri(route) if held.finished else None


class BatchFileView(BatchView):
    def table(self, name: str) -> SharedTable:
        table = shared_tables.current(self.batch).get(name)
        if table is None:
            raise exceptions.NotFound(f"This batch has no shared table {name!r}.")
        return table

    def export(self, export_id: int) -> BatchExport:
        return self.batch.exports.get(pk=export_id, requested_by=self.actor)

    def shown(self, export: BatchExport, seconds: float = 0) -> Any:
        held = batch_exports.wait(export, self.actor, seconds=seconds)
        return BatchExportSerializer(held, context={"request": self.request}).data


class SharedTables(BatchView):
    @extend_schema(responses=TableSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The shared tables."""
        return self.page(list(shared_tables.current(self.batch).values()), TableSerializer)


class OneSharedTable(BatchFileView):
    parser_classes = (MultiPartParser,)

    @extend_schema(request=TableUploadSerializer, responses=BatchSerializer)
    def put(self, request: Request, id: int, name: str) -> Response:
        """Share a table, or replace a shared one. The reviews that are not filed become out of date."""
        edit, body = self.edit(), self.body(TableUploadSerializer)
        with refusing_bad_input():
            body["options"] = ReadOptions.from_json(body.get("options", {}))
        shared_tables.upload(**edit, **body, name=name, filename=body["file"].name)
        return self.written()

    @extend_schema(parameters=[ReasonSerializer], responses={200: BatchSerializer})
    def delete(self, request: Request, id: int, name: str) -> Response:
        """Stop sharing a table."""
        shared_tables.remove(**self.edit(), **self.query(ReasonSerializer), name=self.table(name).name)
        return self.written()


class SharedTableFile(AnswersWithAFile, BatchFileView):
    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, id: int, name: str) -> FileResponse:
        """The file as it was uploaded."""
        table = self.table(name)
        return storage.download(str(table.upload), table.filename)


class BatchExports(BatchFileView):
    needs_version = False

    @extend_schema(request=NewBatchExportSerializer, responses={202: BatchExportSerializer})
    def post(self, request: Request, id: int) -> Response:
        """Export your reviews in the batch as one zip, for you alone. Those without current figures are left out."""
        asked = {"batch_id": self.batch.pk, "actor": self.actor, **self.body(NewBatchExportSerializer)}
        export = batch_exports.request_export(**asked)
        headers = {"Location": reverse("api:batch-export", args=[id, export.pk])}
        return Response(self.shown(export), status=202, headers=headers)


class OneBatchExport(BatchFileView):
    @extend_schema(parameters=[WaitSerializer], responses=BatchExportSerializer)
    def get(self, request: Request, id: int, export_id: int) -> Response:
        """How your export stands."""
        return Response(self.shown(self.export(export_id), self.query(WaitSerializer)["wait"]))


class BatchExportFile(AnswersWithAFile, BatchFileView):
    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    def get(self, request: Request, id: int, export_id: int) -> FileResponse:
        """The zip, or a 409 if its files are not finished."""
        return batch_exports.download(self.export(export_id), self.actor)


urlpatterns = [
    path("batches/<int:id>/tables/", SharedTables.as_view(), name="shared-tables"),
    path("batches/<int:id>/tables/<str:name>/", OneSharedTable.as_view(), name="shared-table"),
    path("batches/<int:id>/tables/<str:name>/file/", SharedTableFile.as_view(), name="shared-table-file"),
    path("batches/<int:id>/exports/", BatchExports.as_view(), name="batch-exports"),
    path("batches/<int:id>/exports/<int:export_id>/", OneBatchExport.as_view(), name="batch-export"),
    path("batches/<int:id>/exports/<int:export_id>/file/", BatchExportFile.as_view(), name="batch-export-file"),
]
