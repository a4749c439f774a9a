"""The audit trail."""

from django.http import StreamingHttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.base import Download, ReviewView, View
from reviews.api.serializers import OutputSerializer, optional_text
from reviews.models import AuditEvent
from reviews.models.audit import AuditEventQuerySet
from reviews.services.audit_trail import query as audit_query
from reviews.services.base.validation import require_admin


class EventSerializer(OutputSerializer):
    id = serializers.IntegerField(help_text="Its place in the chain of the whole install.")
    at = serializers.DateTimeField()
    actor = serializers.CharField()
    action = serializers.CharField()
    subject = serializers.CharField(allow_blank=True)
    reason = serializers.CharField(allow_blank=True)
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)
    review = serializers.IntegerField(source="review_id", allow_null=True)
    review_version = serializers.IntegerField(allow_null=True)
    run = serializers.IntegerField(source="run_id", allow_null=True)
    overall_before = serializers.FloatField(allow_null=True, help_text="The overall change before the write.")
    overall_after = serializers.FloatField(allow_null=True, help_text="After it; null until its run is done.")
    hash = serializers.CharField()


class EventFilterSerializer(OutputSerializer):
    actor = optional_text()
    action = optional_text("An action, or its start: `selection` gives those added and withdrawn.")
    subject = optional_text("The start of an address or name.")
    since = serializers.DateField(required=False)
    until = serializers.DateField(required=False)


class Trail(View):
    def events(self, events: AuditEventQuerySet) -> Response:
        return self.page(events.matching(**self.query(EventFilterSerializer)).with_effects(), EventSerializer)


class ReviewTrail(Trail, ReviewView):
    @extend_schema(parameters=[EventFilterSerializer], responses=EventSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """What was done to the review, the newest first."""
        return self.events(AuditEvent.objects.filter(review=self.review))


class TrailFile(Download):
    @extend_schema(parameters=[EventFilterSerializer], responses={(200, "text/csv"): OpenApiTypes.STR})
    def get(self, request: Request, id: int) -> StreamingHttpResponse:
        """The same events as CSV, in words."""
        return audit_query.download(self.review, audit_query.events(self.review, **self.query(EventFilterSerializer)))


class WholeTrail(Trail):
    @extend_schema(parameters=[EventFilterSerializer], responses=EventSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Every event, those about users and tokens included. Only an admin may read this."""
        require_admin(self.actor)
        return self.events(AuditEvent.objects.all())


urlpatterns = [
    path("audit/", WholeTrail.as_view(), name="whole-audit"),
    path("reviews/<int:id>/audit/", ReviewTrail.as_view(), name="audit"),
    path("reviews/<int:id>/audit/file/", TrailFile.as_view(), name="audit-file"),
]
