"""Filings: making one, opening it, downloading it, and recording its disposition."""

from typing import Any

from django.http import FileResponse
from django.urls import path, reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.base import Download, ReviewView, View
from reviews.api.serializers import (
    InputSerializer,
    JobSerializer,
    Number,
    OutputSerializer,
    WaitSerializer,
    optional_text,
)
from reviews.api.sign_off import ApprovalSerializer
from reviews.models import Disposition, Filing, FilingJob
from reviews.services.base import jobs
from reviews.services.filing import filings


class DispositionSerializer(InputSerializer):
    outcome = serializers.ChoiceField(Disposition.Outcome.choices)
    approved_change = Number(required=False, allow_null=True, help_text="A fraction. Needed if `modified`.")
    decided_on = serializers.DateField(required=False, allow_null=True)
    effective_date = serializers.DateField(required=False, allow_null=True, help_text="If not the one filed.")
    note = optional_text()


class FiledFileSerializer(OutputSerializer):
    filename = serializers.CharField()
    sha256 = serializers.CharField()
    download = serializers.CharField()


class FilingSerializer(OutputSerializer):
    id = serializers.IntegerField()
    review = serializers.IntegerField(source="review_id")
    review_version = serializers.IntegerField()
    title = serializers.CharField()
    number = serializers.CharField()
    effective_date = serializers.DateField(allow_null=True)
    renewal_effective_date = serializers.DateField(source="details.renewal_effective_date", allow_null=True)
    rule_of_application = serializers.CharField(source="details.rule_of_application", allow_blank=True)
    overall_change = serializers.FloatField(allow_null=True)
    engine_version = serializers.CharField()
    approval = ApprovalSerializer()
    filed_by = serializers.CharField()
    filed_at = serializers.DateTimeField()
    replaces = serializers.IntegerField(source="replaces_id", allow_null=True, help_text="The filing that it amends.")
    replaced_by = serializers.IntegerField(source="amendment.pk", allow_null=True)
    disposition = DispositionSerializer(allow_null=True)
    files = serializers.SerializerMethodField()

    @extend_schema_field(serializers.DictField(child=FiledFileSerializer(), help_text="pdf, xlsx, csv and inputs."))
    def get_files(self, filing: Filing) -> dict[str, Any]:
        def address(key: str) -> str:
            route = reverse("api:filing-file", args=[filing.review_id, filing.pk, key])
            return str(self.context["request"].build_absolute_uri(route))

        return {
            key: {"filename": filings.filename(filing, key), "sha256": filing.hashes[key], "download": address(key)}
            for key in filings.FILES
        }


class NewFilingSerializer(InputSerializer):
    number = optional_text("The filing number, if the review was approved without one.")
    reason = optional_text()


class FilingJobSerializer(JobSerializer):
    filing = serializers.SerializerMethodField(help_text="The filing's id, once it is done.")

    def get_filing(self, job: FilingJob) -> int | None:
        return job.approval.filing.pk if job.status == job.Status.DONE else None


class FiledFiguresSerializer(OutputSerializer):
    figures = serializers.DictField(child=serializers.FloatField(), help_text="By address, with blanks left out.")


class AllFilings(View):
    @extend_schema(responses=FilingSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The filings of all the reviews that you can see, the newest first."""
        return self.page(Filing.objects.visible_to(self.actor).in_full(), FilingSerializer)


class Filings(ReviewView):
    @extend_schema(responses=FilingSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The review's filings, the newest first."""
        return self.page(self.review.filings.in_full(), FilingSerializer)

    @extend_schema(request=NewFilingSerializer, responses={202: FilingJobSerializer})
    def post(self, request: Request, id: int) -> Response:
        """File an approved review. A worker makes the files, and the version rises when the filing exists."""
        job = filings.request_filing(**self.edit(), **self.body(NewFilingSerializer))
        headers = {"Location": reverse("api:filing-job", args=[id, job.pk])}
        return Response(FilingJobSerializer(job).data, status=202, headers=headers)


class OneFilingJob(ReviewView):
    @extend_schema(parameters=[WaitSerializer], responses=FilingJobSerializer)
    def get(self, request: Request, id: int, job_id: int) -> Response:
        """How the making of a filing stands. If it failed, nothing was filed."""
        job = self.review.filing_jobs.get(pk=job_id)
        jobs.wait(job, seconds=self.query(WaitSerializer)["wait"])
        job.refresh_from_db()
        self.etag = job.review.version
        return Response(FilingJobSerializer(job).data)


class OneFiling(ReviewView):
    @extend_schema(responses=FilingSerializer)
    def get(self, request: Request, id: int, filing_id: int) -> Response:
        """A filing, with the hashes of its files."""
        return Response(FilingSerializer(self.review.filings.get(pk=filing_id), context={"request": request}).data)


class FiledFigures(ReviewView):
    @extend_schema(responses=FiledFiguresSerializer)
    def get(self, request: Request, id: int, filing_id: int) -> Response:
        """Every figure as it was filed."""
        return Response({"figures": filings.load(self.review.filings.get(pk=filing_id)).figures})


class FiledFile(Download):
    @extend_schema(responses={(200, each.content_type): OpenApiTypes.BINARY for each in filings.FILES.values()})
    def get(self, request: Request, id: int, filing_id: int, key: str) -> FileResponse:
        """The `pdf`, `xlsx`, `csv` or `inputs`, byte for byte as filed."""
        return filings.download(self.review.filings.get(pk=filing_id), key, self.actor)


class FilingDisposition(ReviewView):
    @extend_schema(request=DispositionSerializer, responses=FilingSerializer)
    def put(self, request: Request, id: int, filing_id: int) -> Response:
        """Record the regulator's decision, in place of any recorded before."""
        review = filings.record_disposition(**self.edit(), filing_id=filing_id, **self.body(DispositionSerializer))
        self.etag = review.version
        return Response(FilingSerializer(review.filings.get(pk=filing_id), context={"request": request}).data)


_FILING = "reviews/<int:id>/filings/<int:filing_id>/"
urlpatterns = [
    path("filings/", AllFilings.as_view(), name="all-filings"),
    path("reviews/<int:id>/filings/", Filings.as_view(), name="filings"),
    path("reviews/<int:id>/filing-jobs/<int:job_id>/", OneFilingJob.as_view(), name="filing-job"),
    path(_FILING, OneFiling.as_view(), name="filing"),
    path(f"{_FILING}figures/", FiledFigures.as_view(), name="filed-figures"),
    path(f"{_FILING}files/<str:key>/", FiledFile.as_view(), name="filing-file"),
    path(f"{_FILING}disposition/", FilingDisposition.as_view(), name="disposition"),
]
