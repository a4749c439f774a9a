"""Filling a table from a filing's manual page."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.base import ReviewView
from reviews.api.reviews import ReviewSerializer, written
from reviews.api.serializers import InputSerializer, OutputSerializer, ReasonSerializer, optional_text
from reviews.services.filing import adopt_loss_costs


class PageEntrySerializer(OutputSerializer):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    value = serializers.FloatField(help_text="With the digits that the page prints.")


class ManualPageSerializer(OutputSerializer):
    name = serializers.CharField(help_text="exhibit/column")
    title = serializers.CharField()
    entries = PageEntrySerializer(many=True)


class SourceSerializer(OutputSerializer):
    filing = serializers.IntegerField(min_value=1, max_value=2**31, help_text="An id from filings/.")
    page = serializers.CharField(help_text="A name from the filing's manual-pages/.")
    segment = optional_text("Whose rows to fill.")


class AdoptionSerializer(InputSerializer, SourceSerializer, ReasonSerializer):
    accept_gaps = serializers.BooleanField(default=False, help_text="Leave rows that the page lacks as they are.")


class MatchSerializer(OutputSerializer):
    key = serializers.CharField()
    old = serializers.FloatField(allow_null=True)
    new = serializers.FloatField(allow_null=True)
    entry = PageEntrySerializer(allow_null=True, help_text="Null if the page has no such row.")


class AdoptionPreviewSerializer(OutputSerializer):
    rows = MatchSerializer(many=True)
    gaps = MatchSerializer(many=True, help_text="The rows that the page lacks.")
    unused = PageEntrySerializer(many=True, help_text="The page's rows that the table lacks.")
    cautions = serializers.ListField(child=serializers.CharField())


class ManualPages(ReviewView):
    @extend_schema(responses=ManualPageSerializer(many=True))
    def get(self, request: Request, id: int, filing_id: int) -> Response:
        """The manual pages of a filing that can be adopted."""
        return self.page(adopt_loss_costs.pages(self.review.filings.get(pk=filing_id)), ManualPageSerializer)


class Adoption(ReviewView):
    @extend_schema(parameters=[SourceSerializer], responses=AdoptionPreviewSerializer)
    def get(self, request: Request, id: int, name: str) -> Response:
        """Which rows match, which do not, and old against new. Nothing is stored."""
        review, source = self.review, self.query(SourceSerializer)
        preview = adopt_loss_costs.preview(
            review=review, actor=self.actor, name=name, filing_id=source.pop("filing"), **source
        )
        return Response(AdoptionPreviewSerializer(preview).data)

    @extend_schema(request=AdoptionSerializer, responses=ReviewSerializer)
    def post(self, request: Request, id: int, name: str) -> Response:
        """Store a new version of the table with the page's numbers in it."""
        edit, body = self.edit(), self.body(AdoptionSerializer)
        return written(self, adopt_loss_costs.adopt(**edit, name=name, filing_id=body.pop("filing"), **body))


urlpatterns = [
    path("reviews/<int:id>/filings/<int:filing_id>/manual-pages/", ManualPages.as_view(), name="manual-pages"),
    path("reviews/<int:id>/tables/<str:name>/adoption/", Adoption.as_view(), name="adoption"),
]
