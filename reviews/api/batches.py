"""Batches: making one, choosing its reviews, recalculating it, and seeing how its states stand."""

from functools import cached_property
from typing import Any

from django.urls import path, reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.audit import EventSerializer
from reviews.api.base import VersionedView, VersionRequired, View
from reviews.api.serializers import (
    FindingSerializer,
    InputSerializer,
    OutputSerializer,
    ReasonSerializer,
    Upload,
    WaitSerializer,
    optional_text,
)
from reviews.models import Batch
from reviews.services.base.validation import require_editor
from reviews.services.batches import batches
from reviews.services.batches import status as batch_status
from reviews.services.batches import steps as batch_steps
from reviews.services.batches.edit import open_batch_for_edit, require_manager


def _of(source: str, field: type[serializers.Field[Any, Any, Any, Any]]) -> Any:
    return field(source=source, allow_null=True)


class StateSerializer(OutputSerializer):
    state = serializers.CharField(source="name")
    standing = serializers.ChoiceField(
        batch_status.CALCULATION_STATUSES, help_text="Only a state that is ready has changes."
    )
    review = _of("review.pk", serializers.IntegerField)
    title = _of("review.title", serializers.CharField)
    status = _of("review.status", serializers.CharField)
    indicated_change = _of("run.indicated_change", serializers.FloatField)
    selected_change = _of("run.selected_change", serializers.FloatField)
    filed_change = _of("run.filed_change", serializers.FloatField)
    blocked = serializers.BooleanField(help_text="It has figures, but a finding stops their approval.")
    open_checks = serializers.IntegerField()
    error = serializers.CharField(allow_blank=True)
    findings = FindingSerializer(many=True, help_text="Why its folder or the shared rows could not be taken.")


class ListedBatchSerializer(OutputSerializer):
    id = serializers.IntegerField()
    version = serializers.IntegerField()
    type = serializers.CharField()
    title = serializers.CharField()
    owner = serializers.CharField()
    findings = FindingSerializer(many=True, help_text="The warnings from reading its zip.")
    created_at = serializers.DateTimeField()
    updated_at = serializers.DateTimeField()


class BatchSerializer(ListedBatchSerializer):
    progress = serializers.FloatField(source="overview.progress", help_text="From 0 to 1.")
    waiting = serializers.BooleanField(source="overview.waiting", help_text="The queue is down or no worker is free.")
    counts = serializers.DictField(
        source="overview.counts",
        child=serializers.IntegerField(),
        help_text="How many states are pending, failed, out_of_date and ready.",
    )
    states = StateSerializer(source="overview.states", many=True, help_text="Those of which you are a member.")


class ChosenReviewsSerializer(InputSerializer):
    reviews = serializers.ListField(child=serializers.IntegerField(min_value=1, max_value=2**62), max_length=1000)


class NewBatchSerializer(ChosenReviewsSerializer):
    title = serializers.CharField()


class BatchZipSerializer(InputSerializer):
    file = Upload(help_text="A zip of the folder shared and a folder for each state.")


class NewBatchFromFileSerializer(BatchZipSerializer):
    title = optional_text()


class RenameBatchSerializer(InputSerializer):
    title = serializers.CharField()


class RecalculateBatchSerializer(InputSerializer):
    prefer_shared = serializers.BooleanField(default=False, help_text="Drop own rows that clash with shared ones.")
    reason = optional_text()


class BatchView(VersionedView):
    """A view under ``batches/{id}/``, whose ETag and If-Match are the batch's version."""

    @cached_property
    def batch(self) -> Batch:
        batch = Batch.objects.visible_to(self.actor).select_related("owner").get(pk=self.kwargs["id"])
        self.etag = batch.version
        return batch

    def edit(self, *, managing: bool = True) -> dict[str, Any]:
        """Call this before reading the body, so that a 403 or 412 comes before a 400."""
        batch = self.batch
        require_editor(self.actor)
        if managing:
            require_manager(batch, self.actor)
        if (seen_version := self.seen_version()) is None:
            raise VersionRequired('Send the version of the batch that you saw, in a header such as If-Match: "7".')
        edit: dict[str, Any] = {"batch_id": batch.pk, "actor": self.actor, "seen_version": seen_version}
        open_batch_for_edit(**edit, managing=managing)
        return edit

    def written(self, status: int = 200) -> Response:
        self.batch.refresh_from_db()
        self.etag = self.batch.version
        return Response(_shown(batch_status.overview(self.batch, self.actor)), status=status)


def _shown(overview: batch_status.Overview) -> Any:
    listed = {name: getattr(overview.batch, name) for name in ListedBatchSerializer().get_fields()}
    return BatchSerializer(listed | {"overview": overview}).data


class Batches(View):
    parser_classes = (JSONParser, MultiPartParser)

    @extend_schema(responses=ListedBatchSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The batches that you own, or that hold a review which you can see."""
        return self.page(Batch.objects.visible_to(self.actor).select_related("owner"), ListedBatchSerializer)

    @extend_schema(
        request={"application/json": NewBatchSerializer, "multipart/form-data": NewBatchFromFileSerializer},
        responses={201: BatchSerializer},
    )
    def post(self, request: Request) -> Response:
        """Create a batch from existing reviews, or from a zip, whose states the workers then read."""
        require_editor(self.actor)
        if request.content_type.startswith("multipart/"):
            body = self.body(NewBatchFromFileSerializer)
            batch = batches.import_batch(actor=self.actor, **body, filename=body["file"].name)
        else:
            body = self.body(NewBatchSerializer)
            batch = batches.create_batch(actor=self.actor, title=body["title"], review_ids=body["reviews"])
        headers = {"Location": reverse("api:batch", args=[batch.pk]), "ETag": f'"{batch.version}"'}
        return Response(_shown(batch_status.overview(batch, self.actor)), status=201, headers=headers)


class OneBatch(BatchView):
    @extend_schema(parameters=[WaitSerializer], responses=BatchSerializer)
    def get(self, request: Request, id: int) -> Response:
        """The batch's progress, and each state's indicated, selected and filed change."""
        return Response(_shown(batch_status.wait(self.batch, self.actor, seconds=self.query(WaitSerializer)["wait"])))

    @extend_schema(request=RenameBatchSerializer, responses=BatchSerializer)
    def patch(self, request: Request, id: int) -> Response:
        """Rename the batch."""
        batches.rename(**self.edit(), **self.body(RenameBatchSerializer))
        return self.written()


class BatchImport(BatchView):
    parser_classes = (MultiPartParser,)

    @extend_schema(request=BatchZipSerializer, responses=BatchSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Take a zip's shared tables, and the states that the batch lacks."""
        edit, file = self.edit(), self.body(BatchZipSerializer)["file"]
        batches.import_into(**edit, file=file, filename=file.name)
        return self.written()


class BatchRuns(BatchView):
    @extend_schema(request=RecalculateBatchSerializer, responses={202: BatchSerializer})
    def post(self, request: Request, id: int) -> Response:
        """Recalculate your reviews in the batch with its shared tables. Filed ones are left alone."""
        batch_steps.recalculate(**self.edit(managing=False), **self.body(RecalculateBatchSerializer))
        return self.written(202)


class BatchReviews(BatchView):
    @extend_schema(request=ChosenReviewsSerializer, responses=BatchSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Add reviews to the batch."""
        batches.add_reviews(**self.edit(), review_ids=self.body(ChosenReviewsSerializer)["reviews"])
        return self.written()


class BatchReview(BatchView):
    @extend_schema(parameters=[ReasonSerializer], responses={200: BatchSerializer})
    def delete(self, request: Request, id: int, review_id: int) -> Response:
        """Take a review out of the batch. It keeps its tables as they stand."""
        batches.remove_review(**self.edit(managing=False), **self.query(ReasonSerializer), review_id=review_id)
        return self.written()


class BatchMember(BatchView):
    @extend_schema(request=None, responses=BatchSerializer)
    def put(self, request: Request, id: int, username: str) -> Response:
        """Add a member to each review of the batch that you own, or to all if you are an admin."""
        batches.add_member(**self.edit(), username=username)
        return self.written()


class BatchAudit(BatchView):
    @extend_schema(responses=EventSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """What has been done to the batch, the newest first. Each review has its own trail too."""
        return self.page(batches.events(self.batch), EventSerializer)


urlpatterns = [
    path("batches/", Batches.as_view(), name="batches"),
    path("batches/<int:id>/", OneBatch.as_view(), name="batch"),
    path("batches/<int:id>/import/", BatchImport.as_view(), name="batch-import"),
    path("batches/<int:id>/runs/", BatchRuns.as_view(), name="batch-runs"),
    path("batches/<int:id>/reviews/", BatchReviews.as_view(), name="batch-reviews"),
    path("batches/<int:id>/reviews/<int:review_id>/", BatchReview.as_view(), name="batch-review"),
    path("batches/<int:id>/members/<str:username>/", BatchMember.as_view(), name="batch-member"),
    path("batches/<int:id>/audit/", BatchAudit.as_view(), name="batch-audit"),
]
