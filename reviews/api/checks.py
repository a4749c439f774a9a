"""A review's checks, and accepting them."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.base import ReviewView
from reviews.api.reviews import ReviewSerializer, written
from reviews.api.serializers import FindingSerializer, InputSerializer, OutputSerializer, optional_text
from reviews.services.calculation import results
from reviews.services.selections import checks


class AcceptanceSerializer(OutputSerializer):
    accepted_by = serializers.CharField(source="added_by")
    accepted_at = serializers.DateTimeField(source="added_at")
    reason = serializers.CharField()


class CheckSerializer(OutputSerializer):
    key = serializers.CharField(source="finding.key", help_text="It changes with the numbers that the check quotes.")
    finding = FindingSerializer()
    acceptance = AcceptanceSerializer(allow_null=True, help_text="Null while the check is open.")


class ReopenChecksSerializer(InputSerializer):
    keys = serializers.ListField(child=serializers.CharField(), allow_empty=False, help_text="From checks/.")
    reason = optional_text("Why, for the audit trail.")


class AcceptChecksSerializer(ReopenChecksSerializer):
    reason = serializers.CharField(help_text="Why the figures are right as they stand.")


class Checks(ReviewView):
    @extend_schema(responses=CheckSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The findings of weight `check`, open and accepted: 409 without current figures."""
        results.current_run(self.review)
        return self.page(checks.of(self.review).checks, CheckSerializer)


class AcceptChecks(ReviewView):
    @extend_schema(request=AcceptChecksSerializer, responses=ReviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Accept checks with a reason. An acceptance lapses when the check's numbers change."""
        return written(self, checks.accept_checks(**self.edit(), **self.body(AcceptChecksSerializer)))


class ReopenChecks(ReviewView):
    @extend_schema(request=ReopenChecksSerializer, responses=ReviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Withdraw the acceptance of checks."""
        return written(self, checks.reopen_checks(**self.edit(), **self.body(ReopenChecksSerializer)))


urlpatterns = [
    path("reviews/<int:id>/checks/", Checks.as_view(), name="checks"),
    path("reviews/<int:id>/checks/accept/", AcceptChecks.as_view(), name="accept-checks"),
    path("reviews/<int:id>/checks/reopen/", ReopenChecks.as_view(), name="reopen-checks"),
]
