"""Exports: ask for one, see how it stands, and download it."""

from functools import cached_property
from typing import cast

from django.http import FileResponse
from django.urls import path, reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.base import Download, ReviewView
from reviews.api.serializers import InputSerializer, JobSerializer, WaitSerializer
from reviews.models import Export
from reviews.services.base import jobs
from reviews.services.filing import exports


class NewExportSerializer(InputSerializer):
    format = serializers.ChoiceField(list(exports.FORMATS))
    what_matters = serializers.BooleanField(
        source="with_ranking", required=False, help_text="For a PDF: add the ranking of judgments. It is then a draft."
    )


class ExportSerializer(JobSerializer):
    format = serializers.CharField()
    filename = serializers.CharField()
    size = serializers.IntegerField(allow_null=True, help_text="In bytes.")
    sha256 = serializers.CharField(allow_blank=True)
    download = serializers.SerializerMethodField(help_text="The file's address, once it is done.")
    out_of_date = serializers.SerializerMethodField(help_text="The figures, wording or approval have changed since.")

    def get_out_of_date(self, export: Export) -> bool:
        return export.pk in self._out_of_date

    @cached_property
    def _out_of_date(self) -> set[int]:
        made = cast(list[Export], self.parent.instance if self.parent else [self.instance])
        return exports.out_of_date(made[0].review, made)

    def get_download(self, export: Export) -> str | None:
        route = reverse("api:export-file", args=[export.review_id, export.pk])
        return self.context["request"].build_absolute_uri(route) if export.file else None


class Exports(ReviewView):
    needs_version = False

    @extend_schema(responses=ExportSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The review's exports, the newest first."""
        return self.page(self.review.exports.all(), ExportSerializer)

    @extend_schema(request=NewExportSerializer, responses={202: ExportSerializer})
    def post(self, request: Request, id: int) -> Response:
        """Export the present figures. This changes no review, so If-Match is optional; a viewer may ask too."""
        export = exports.request_export(
            review_id=self.review.pk,
            actor=self.actor,
            seen_version=self.seen_version(),
            **self.body(NewExportSerializer),
        )
        headers = {"Location": reverse("api:export", args=[id, export.pk])}
        return Response(ExportSerializer(export, context={"request": request}).data, status=202, headers=headers)


class OneExport(ReviewView):
    @extend_schema(parameters=[WaitSerializer], responses=ExportSerializer)
    def get(self, request: Request, id: int, export_id: int) -> Response:
        """How an export stands."""
        export = self.review.exports.get(pk=export_id)
        jobs.wait(export, seconds=self.query(WaitSerializer)["wait"])
        export.refresh_from_db()
        return Response(ExportSerializer(export, context={"request": request}).data)


class ExportFile(Download):
    @extend_schema(responses={(200, each.content_type): OpenApiTypes.BINARY for each in exports.FORMATS.values()})
    def get(self, request: Request, id: int, export_id: int) -> FileResponse:
        """The file, or a 409 if the export is not done."""
        return exports.download(self.review.exports.get(pk=export_id), self.actor)


urlpatterns = [
    path("reviews/<int:id>/exports/", Exports.as_view(), name="exports"),
    path("reviews/<int:id>/exports/<int:export_id>/", OneExport.as_view(), name="export"),
    path("reviews/<int:id>/exports/<int:export_id>/file/", ExportFile.as_view(), name="export-file"),
]
