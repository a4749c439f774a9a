"""What the documents say: the filing's particulars, the narrative, and the prior revisions."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from exhibits.render.filing_details import PriorRevision
from reviews.api.base import ReviewView
from reviews.api.serializers import (
    FindingSerializer,
    InputSerializer,
    Number,
    OutputSerializer,
    ReasonSerializer,
    optional_text,
)
from reviews.models import Review
from reviews.services.filing import disclosure, narrative, rate_history


class ParticularsSerializer(InputSerializer):
    organisation = optional_text("Under whose name the documents go.")
    filing_number = optional_text("The same as the review's `filing`.")
    effective_date = serializers.DateField(required=False, allow_null=True, help_text="Null for the review's own.")
    renewal_effective_date = serializers.DateField(required=False, allow_null=True)
    rule_of_application = optional_text("It may have placeholders.")
    actuary_name = optional_text()
    actuary_qualifications = optional_text()
    actuary_statement = optional_text("It may have placeholders.")


class ParticularsEditSerializer(ParticularsSerializer, ReasonSerializer):
    pass


class SectionSerializer(OutputSerializer):
    key = serializers.CharField()
    title = serializers.CharField()
    help = serializers.CharField()
    edited = serializers.BooleanField()
    text = serializers.CharField(allow_blank=True)
    default = serializers.CharField(allow_blank=True)
    printed = serializers.CharField(allow_blank=True, help_text="The text with its placeholders filled.")


class TextSerializer(InputSerializer):
    text = serializers.CharField(allow_blank=True)


class SectionEditSerializer(TextSerializer, ReasonSerializer):
    pass


class TextPreviewSerializer(OutputSerializer):
    printed = serializers.CharField(allow_blank=True)
    findings = FindingSerializer(many=True, help_text="The placeholders that would be refused.")


class RevisionSerializer(InputSerializer):
    effective_date = serializers.DateField(allow_null=True)
    filing_number = optional_text()
    filed_change = Number(required=False, allow_null=True, help_text="A fraction: 0.05 is +5%.")
    approved_change = Number(required=False, allow_null=True)
    disposition = optional_text()


class RevisionsEditSerializer(InputSerializer, ReasonSerializer):
    entered = RevisionSerializer(many=True, help_text="Those from before RateReview.")


class RevisionsSerializer(OutputSerializer):
    entered = RevisionSerializer(many=True, help_text="Those from before RateReview.")
    printed = RevisionSerializer(many=True, help_text="Those and the prior reviews' filings, the latest first.")


def _answer(view: ReviewView, review: Review, data: Any) -> Response:
    view.etag = review.version
    return Response(data)


class Particulars(ReviewView):
    @extend_schema(responses=ParticularsSerializer)
    def get(self, request: Request, id: int) -> Response:
        """The organization, filing number, effective dates, rule of application and responsible actuary."""
        return Response(ParticularsSerializer(narrative.entered(self.review)).data)

    @extend_schema(request=ParticularsEditSerializer, responses=ParticularsSerializer)
    def patch(self, request: Request, id: int) -> Response:
        """Change those that are given."""
        edit, values = self.edit(), self.body(ParticularsEditSerializer)
        review = narrative.edit_particulars(**edit, reason=values.pop("reason", ""), values=values)
        return _answer(self, review, ParticularsSerializer(narrative.entered(review)).data)


class Narrative(ReviewView):
    @extend_schema(responses=SectionSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """Each section of the narrative, as written and as it prints."""
        return self.page(narrative.sections(self.review), SectionSerializer)


class NarrativeSection(ReviewView):
    @extend_schema(request=SectionEditSerializer, responses=SectionSerializer)
    def put(self, request: Request, id: int, key: str) -> Response:
        """Replace a section's text. An empty text leaves the section out."""
        return self._section(narrative.edit_section(**self.edit(), key=key, **self.body(SectionEditSerializer)), key)

    @extend_schema(parameters=[ReasonSerializer], responses={200: SectionSerializer})
    def delete(self, request: Request, id: int, key: str) -> Response:
        """Go back to the default text."""
        review = narrative.edit_section(**self.edit(), key=key, text=None, **self.query(ReasonSerializer))
        return self._section(review, key)

    def _section(self, review: Review, key: str) -> Response:
        return _answer(self, review, SectionSerializer(narrative.section(review, key)).data)


class TextPreview(ReviewView):
    needs_version = False

    @extend_schema(request=TextSerializer, responses=TextPreviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """How a text would print. Nothing is stored."""
        printed, findings = narrative.preview(self.review, **self.body(TextSerializer))
        return Response(TextPreviewSerializer({"printed": printed, "findings": findings}).data)


class Revisions(ReviewView):
    @extend_schema(responses=RevisionsSerializer)
    def get(self, request: Request, id: int) -> Response:
        """The table of prior revisions."""
        return self._revisions(self.review)

    @extend_schema(request=RevisionsEditSerializer, responses=RevisionsSerializer)
    def put(self, request: Request, id: int) -> Response:
        """Replace the revisions from before RateReview."""
        edit, body = self.edit(), self.body(RevisionsEditSerializer)
        entered = [PriorRevision(**fields) for fields in body.pop("entered")]
        return self._revisions(rate_history.set_revisions(**edit, revisions=entered, **body))

    def _revisions(self, review: Review) -> Response:
        both = {"entered": rate_history.entered(review), "printed": disclosure.revisions_for(review, self.actor)}
        return _answer(self, review, RevisionsSerializer(both).data)


urlpatterns = [
    path("reviews/<int:id>/wording/", Particulars.as_view(), name="wording"),
    path("reviews/<int:id>/wording/preview/", TextPreview.as_view(), name="text-preview"),
    path("reviews/<int:id>/narrative/", Narrative.as_view(), name="narrative"),
    path("reviews/<int:id>/narrative/<str:key>/", NarrativeSection.as_view(), name="narrative-section"),
    path("reviews/<int:id>/prior-revisions/", Revisions.as_view(), name="prior-revisions"),
]
