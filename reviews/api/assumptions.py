"""A review's assumptions."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.base import ReviewView
from reviews.api.serializers import InputSerializer, OutputSerializer, optional_text
from reviews.models import Review
from reviews.services.calculation import snapshots
from reviews.services.inputs import assumptions


def assumption_values(**options: Any) -> serializers.DictField:
    by_name = serializers.DictField(child=serializers.JSONField(allow_null=True))
    return serializers.DictField(child=by_name, help_text="By key, then by name. A date is ISO text.", **options)


class AssumptionsSerializer(OutputSerializer):
    version = serializers.IntegerField()
    assumptions = assumption_values()


class AssumptionChangesSerializer(InputSerializer):
    assumptions = assumption_values()
    reason = optional_text()


class Assumptions(ReviewView):
    @extend_schema(responses=AssumptionsSerializer)
    def get(self, request: Request, id: int) -> Response:
        """The assumptions that are set. `review-types/` has the defaults."""
        return self._answer(self.review)

    @extend_schema(request=AssumptionChangesSerializer, responses=AssumptionsSerializer)
    def patch(self, request: Request, id: int) -> Response:
        """Set those that are named, and leave the rest. A null unsets one."""
        edit, body = self.edit(), self.body(AssumptionChangesSerializer)
        return self._answer(assumptions.set_assumptions(**edit, values=body.pop("assumptions"), **body))

    def _answer(self, review: Review) -> Response:
        self.etag = review.version
        return Response({"version": review.version, "assumptions": snapshots.assumptions_of(review)})


urlpatterns = [path("reviews/<int:id>/assumptions/", Assumptions.as_view(), name="assumptions")]
