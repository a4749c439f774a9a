"""Reviews: listing, creating, importing, editing, sharing and recalculating."""

from typing import Any

from django.urls import path, reverse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

import exhibits
from reviews.api.assumptions import assumption_values
from reviews.api.base import ReviewView, View
from reviews.api.serializers import (
    FindingSerializer,
    InputSerializer,
    JobSerializer,
    NewSelectionSerializer,
    OutputSerializer,
    Upload,
    WaitSerializer,
    optional_text,
)
from reviews.models import Review
from reviews.services.base.validation import refusing_bad_input, require_editor
from reviews.services.calculation import results, runs
from reviews.services.inputs import imports, review_details


class RunSerializer(JobSerializer):
    input_hash = serializers.CharField()
    engine_version = serializers.CharField(allow_blank=True)
    indicated_change = serializers.FloatField(allow_null=True)
    selected_change = serializers.FloatField(allow_null=True)
    filed_change = serializers.FloatField(allow_null=True)
    overall_change = serializers.FloatField(allow_null=True, help_text="The filed change, or else the selected.")


class ListedReviewSerializer(serializers.ModelSerializer[Review]):
    owner = serializers.CharField(source="owner.username")
    calculation = serializers.ChoiceField(["pending", "ready", "failed"])
    out_of_date = serializers.BooleanField(help_text="The figures on view are those of earlier inputs.")
    shared_tables_changed = serializers.BooleanField(help_text="It has yet to be recalculated with its batch's tables.")
    latest_run = RunSerializer(help_text="The run of the present inputs.")
    good_run = RunSerializer(allow_null=True, help_text="The newest run that has figures.")

    class Meta:
        model = Review
        fields: tuple[str, ...] = (
            *("id", "version", "type", *review_details.TEXTS, "status", "archived", "owner", "open_to_all", "prior"),
            *("batch", "shared_tables_changed"),
            *("calculation", "out_of_date", "latest_run", "good_run", "created_at", "updated_at"),
        )


class ReviewSerializer(ListedReviewSerializer):
    findings = serializers.SerializerMethodField()

    class Meta(ListedReviewSerializer.Meta):
        fields = (*ListedReviewSerializer.Meta.fields, "findings")

    @extend_schema_field(FindingSerializer(many=True))
    def get_findings(self, review: Review) -> Any:
        return FindingSerializer(results.findings(review), many=True).data


class DetailsSerializer(InputSerializer):
    title = optional_text()
    state = optional_text()
    line = optional_text("The line of business. The review type's title unless given.")
    filing = optional_text("The filing number.")
    source = optional_text("Where the data came from.")  # type: ignore[assignment]


class NewReviewSerializer(DetailsSerializer):
    type = serializers.CharField(help_text="A name from review-types/.")
    assumptions = assumption_values(required=False)
    selections = NewSelectionSerializer(many=True, required=False)


class NewReviewFromFileSerializer(DetailsSerializer):
    file = Upload(help_text="A zipped review folder, or an input workbook.")


class EditSerializer(DetailsSerializer):
    archived = serializers.BooleanField(required=False)
    reason = optional_text()


class ImportSerializer(InputSerializer):
    file = Upload(help_text="A zipped review folder, or an input workbook.")
    reason = optional_text()


class ReviewFilterSerializer(OutputSerializer):
    type = optional_text()
    state = optional_text()
    line = optional_text()
    status = serializers.ChoiceField(Review.Status.values, required=False)
    archived = serializers.BooleanField(default=False)
    search = optional_text("Part of a title or a filing number.")


def written(view: ReviewView, review: Review) -> Response:
    """The answer to a write: the review, with the version that this write made as the ETag."""
    view.etag = review.version
    return Response(ReviewSerializer(review).data)


class Reviews(View):
    parser_classes = (JSONParser, MultiPartParser)

    @extend_schema(parameters=[ReviewFilterSerializer], responses=ListedReviewSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The reviews that you can see, the latest changed first."""
        wanted = {name: value for name, value in self.query(ReviewFilterSerializer).items() if value != ""}
        reviews = Review.objects.visible_to(self.actor).with_runs()
        if words := wanted.pop("search", ""):
            reviews = reviews.containing(words)
        return self.page(reviews.filter(**wanted), ListedReviewSerializer)

    @extend_schema(
        request={"application/json": NewReviewSerializer, "multipart/form-data": NewReviewFromFileSerializer},
        responses={201: ReviewSerializer},
    )
    def post(self, request: Request) -> Response:
        """Create a review from the fields of `review.toml`, or from a zipped review folder or an input workbook."""
        require_editor(self.actor)
        review = self._from_file() if request.content_type.startswith("multipart/") else self._from_fields()
        headers = {"Location": reverse("api:review", args=[review.pk]), "ETag": f'"{review.version}"'}
        return Response(ReviewSerializer(review).data, status=201, headers=headers)

    def _from_file(self) -> Review:
        texts = self.body(NewReviewFromFileSerializer)
        file = texts.pop("file")
        return imports.import_review(actor=self.actor, file=file, filename=file.name, texts=texts)

    def _from_fields(self) -> Review:
        texts = self.body(NewReviewSerializer)
        with refusing_bad_input():
            selections = [exhibits.Selection(**fields) for fields in texts.pop("selections", [])]
        review = exhibits.Review(texts.pop("type"), assumptions=texts.pop("assumptions", {}), selections=selections)
        return imports.create_from(actor=self.actor, incoming=imports.Incoming(review), texts=texts)


class OneReview(ReviewView):
    @extend_schema(parameters=[WaitSerializer], responses=ReviewSerializer)
    def get(self, request: Request, id: int) -> Response:
        """The review, its version, and where its calculation stands."""
        return written(self, runs.wait(self.review, seconds=self.query(WaitSerializer)["wait"]))

    @extend_schema(request=EditSerializer, responses=ReviewSerializer)
    def patch(self, request: Request, id: int) -> Response:
        """Change the details that are given, or archive the review."""
        return written(self, review_details.edit_details(**self.edit(), **self.body(EditSerializer)))


class Import(ReviewView):
    parser_classes = (MultiPartParser,)

    @extend_schema(request=ImportSerializer, responses=ReviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Make the review's tables, assumptions and selections those of a file."""
        edit, body = self.edit(), self.body(ImportSerializer)
        return written(self, imports.import_into(**edit, **body, filename=body["file"].name))


class Runs(ReviewView):
    @extend_schema(responses=RunSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """Every calculation of the review, the newest first."""
        return self.page(self.review.runs.defer("inputs", "findings"), RunSerializer)

    @extend_schema(request=None, responses=ReviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Calculate again: after a crash, under a new release, or with the changed shared tables of its batch."""
        return written(self, review_details.recalculate(**self.edit()))


urlpatterns = [
    path("reviews/", Reviews.as_view(), name="reviews"),
    path("reviews/<int:id>/", OneReview.as_view(), name="review"),
    path("reviews/<int:id>/import/", Import.as_view(), name="import"),
    path("reviews/<int:id>/runs/", Runs.as_view(), name="runs"),
]
