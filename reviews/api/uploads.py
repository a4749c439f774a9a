"""Uploads with a preview, and the input files to download."""

from django.http import FileResponse
from django.urls import path, reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

import exhibits
from exhibits.intake import ReadOptions
from reviews import models
from reviews.api.base import Download, ReviewView, VersionRequired
from reviews.api.reviews import ReviewSerializer, written
from reviews.api.serializers import InputSerializer, JobSerializer, Upload, WaitSerializer, optional_text
from reviews.errors import Refused
from reviews.services.base import jobs
from reviews.services.base.validation import refusing_bad_input, require_editor
from reviews.services.filing import input_files
from reviews.services.inputs import uploads

_OPTIONS = 'Reading options, such as {"dash": "zero"}. For a zip or a workbook, such an object for each table by name.'


class NewUploadSerializer(InputSerializer):
    file = Upload()
    review = serializers.IntegerField(
        required=False,
        min_value=1,
        max_value=2**31,
        help_text="The review that it is for. Without one it makes a new one.",
    )
    table = optional_text("The table that the file holds. Without one it is a zip or an input workbook.")
    options = serializers.JSONField(required=False, help_text=_OPTIONS)
    reason = optional_text()


class AnswersSerializer(InputSerializer):
    options = serializers.JSONField(help_text=f"{_OPTIONS} They take the place of those sent before.")


class AcceptSerializer(InputSerializer):
    reason = optional_text()


class UploadSerializer(JobSerializer):
    review = serializers.IntegerField(source="review_id", allow_null=True)
    review_version = serializers.IntegerField(allow_null=True, help_text="The version that it was compared with.")
    table = serializers.CharField(allow_blank=True)
    filename = serializers.CharField()
    preview = serializers.JSONField(
        allow_null=True,
        help_text="Once it is done: `ok`, `findings`, and `tables`, each with its `columns`, `questions`, `findings`, "
        "`totals` and `differences`.",
    )


def _answers(table: str, written: object) -> dict[str, ReadOptions]:
    by_table = {table: written} if table else written
    if not isinstance(by_table, dict):
        raise Refused(f"The options are not a JSON object. {_OPTIONS}")
    with refusing_bad_input():
        return {name: ReadOptions.from_json(options) for name, options in by_table.items()}


def _started(upload: models.Upload) -> Response:
    headers = {"Location": reverse("api:upload", args=[upload.pk])}
    return Response(UploadSerializer(upload).data, status=202, headers=headers)


class UploadView(ReviewView):
    needs_version = False

    @property
    def upload(self) -> models.Upload:
        return uploads.visible_to(self.actor).get(pk=self.kwargs["id"])


class Uploads(UploadView):
    parser_classes = (MultiPartParser,)

    @extend_schema(request=NewUploadSerializer, responses={202: UploadSerializer})
    def post(self, request: Request) -> Response:
        """Have a file read for a preview. No review changes until the upload is accepted."""
        require_editor(self.actor)
        body = self.body(NewUploadSerializer)
        answers = _answers(body.get("table", ""), body.pop("options", {}))
        review_id, filename = body.pop("review", None), body["file"].name
        return _started(uploads.send(actor=self.actor, review_id=review_id, filename=filename, answers=answers, **body))


class OneUpload(UploadView):
    @extend_schema(parameters=[WaitSerializer], responses=UploadSerializer)
    def get(self, request: Request, id: int) -> Response:
        """How the reading stands, and its preview. Only the sender sees an upload, and it lasts a day."""
        jobs.wait(self.upload, seconds=self.query(WaitSerializer)["wait"])
        return Response(UploadSerializer(self.upload).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """Discard the file."""
        uploads.discard(upload_id=id, actor=self.actor)
        return Response(status=204)


class UploadAnswers(UploadView):
    @extend_schema(request=AnswersSerializer, responses={202: UploadSerializer})
    def post(self, request: Request, id: int) -> Response:
        """Read the same file again with answers to its questions. The reading is a new upload."""
        answers = _answers(self.upload.table, self.body(AnswersSerializer)["options"])
        return _started(uploads.read_again(upload_id=id, actor=self.actor, answers=answers))


class UploadAcceptance(UploadView):
    @extend_schema(request=AcceptSerializer, responses=ReviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Store what was previewed. Unless that makes a new review, send the review's version as If-Match."""
        upload, seen_version = self.upload, self.seen_version()
        if upload.review_id is not None and seen_version is None:
            raise VersionRequired
        body = self.body(AcceptSerializer)
        return written(self, uploads.accept(upload_id=id, actor=self.actor, seen_version=seen_version or 0, **body))


class InputWorkbook(Download):
    @extend_schema(responses={(200, input_files.CONTENT_TYPES["xlsx"]): OpenApiTypes.BINARY})
    def get(self, request: Request, id: int) -> FileResponse:
        """The review's tables, assumptions and selections as an input workbook."""
        return input_files.filled(self.review, "xlsx")


class InputFolder(Download):
    @extend_schema(responses={(200, input_files.CONTENT_TYPES["zip"]): OpenApiTypes.BINARY})
    def get(self, request: Request, id: int) -> FileResponse:
        """The review's tables, assumptions and selections as a zipped review folder."""
        return input_files.filled(self.review, "zip")


class BlankWorkbookSerializer(InputSerializer):
    parts = optional_text("The optional parts to include, with commas between their names.")


class BlankWorkbook(Download):
    @extend_schema(
        parameters=[BlankWorkbookSerializer], responses={(200, input_files.CONTENT_TYPES["xlsx"]): OpenApiTypes.BINARY}
    )
    def get(self, request: Request, name: str) -> FileResponse:
        """An input workbook with nothing filled in."""
        try:
            kind = exhibits.review_type(name)
        except exhibits.InputError as error:
            raise exceptions.NotFound(f"There is no review type {name!r}.") from error
        with refusing_bad_input():
            return input_files.blank(kind, request.query_params.get("parts", ""))


urlpatterns = [
    path("uploads/", Uploads.as_view(), name="uploads"),
    path("uploads/<int:id>/", OneUpload.as_view(), name="upload"),
    path("uploads/<int:id>/answers/", UploadAnswers.as_view(), name="upload-answers"),
    path("uploads/<int:id>/accept/", UploadAcceptance.as_view(), name="accept-upload"),
    path("reviews/<int:id>/input-workbook/", InputWorkbook.as_view(), name="input-workbook"),
    path("reviews/<int:id>/input-folder/", InputFolder.as_view(), name="input-folder"),
    path("review-types/<str:name>/input-workbook/", BlankWorkbook.as_view(), name="blank-workbook"),
]
