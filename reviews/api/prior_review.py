"""A review's prior, and the comparison with it."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.base import ReviewView
from reviews.api.reviews import ReviewSerializer, written
from reviews.api.serializers import InputSerializer, OutputSerializer, optional_text
from reviews.services.next_review import prior_review


class PriorChoiceSerializer(InputSerializer):
    prior = serializers.IntegerField(
        allow_null=True, min_value=1, max_value=2**63 - 1, help_text="The id of a review of the same type, or null."
    )
    reason = optional_text("Why, for the audit trail.")


class ComparedFactorSerializer(OutputSerializer):
    address = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    group = serializers.CharField()
    prior = serializers.FloatField(allow_null=True)
    current = serializers.FloatField(allow_null=True)
    prior_text = serializers.CharField(allow_blank=True)
    current_text = serializers.CharField(allow_blank=True)


class WaterfallStepSerializer(OutputSerializer):
    label = serializers.CharField()  # type: ignore[assignment]
    change = serializers.FloatField()


class WaterfallSerializer(OutputSerializer):
    start = serializers.FloatField(help_text="The prior review's overall indicated change.")
    end = serializers.FloatField(help_text="This review's.")
    steps = WaterfallStepSerializer(many=True, help_text="They add up to the difference.")


class ComparisonSerializer(OutputSerializer):
    prior_title = serializers.CharField()
    waterfall = WaterfallSerializer(allow_null=True)
    factors = ComparedFactorSerializer(many=True)
    note = serializers.CharField()


class PriorReview(ReviewView):
    @extend_schema(request=PriorChoiceSerializer, responses=ReviewSerializer)
    def put(self, request: Request, id: int) -> Response:
        """Choose the review that came before this one."""
        edit, body = self.edit(), self.body(PriorChoiceSerializer)
        return written(self, prior_review.set_prior(**edit, prior_id=body.pop("prior"), **body))


class PriorComparison(ReviewView):
    @extend_schema(responses=ComparisonSerializer)
    def get(self, request: Request, id: int) -> Response:
        """Factors then and now, and the waterfall. It is a 403 unless you may see the prior review too."""
        return Response(ComparisonSerializer(prior_review.comparison(self.review, self.actor)).data)


urlpatterns = [
    path("reviews/<int:id>/prior/", PriorReview.as_view(), name="prior"),
    path("reviews/<int:id>/comparison/", PriorComparison.as_view(), name="comparison"),
]
