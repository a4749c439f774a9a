"""Sign-off: where it stands, and the steps from draft to approved."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.base import ReviewView
from reviews.api.checks import CheckSerializer
from reviews.api.serializers import InputSerializer, OutputSerializer, optional_text
from reviews.models import Review
from reviews.services.filing import sign_off


class BlockerSerializer(OutputSerializer):
    kind = serializers.ChoiceField(sign_off.BLOCKER_KINDS)
    message = serializers.CharField()
    remedy = serializers.CharField()
    code = serializers.CharField(source="as_finding.code", help_text="For the kind `finding`, that finding's code.")


class ApprovalSerializer(OutputSerializer):
    approver = serializers.CharField()
    approved_at = serializers.DateTimeField()
    run = serializers.IntegerField(source="run_id")
    own_work = serializers.BooleanField(help_text="The approver is an author, and was the install's only user.")


class StatedLineSerializer(OutputSerializer):
    line = serializers.CharField(source="label")
    figure = serializers.CharField(help_text="The address of its filed change.")
    filed_change = serializers.FloatField()
    basis = serializers.ChoiceField(["entered", "selected"], help_text="`selected` for want of weights.")
    lowest = serializers.FloatField(allow_null=True, help_text="The least change on its pages; null without pages.")
    highest = serializers.FloatField(allow_null=True)


class SignOffSerializer(OutputSerializer):
    version = serializers.IntegerField(source="review.version")
    status = serializers.ChoiceField(Review.Status.values, source="review.status")
    fingerprint = serializers.CharField(
        allow_blank=True, help_text="Stands for the present figures and wording. Empty without current figures."
    )
    blockers = BlockerSerializer(many=True, help_text="What stops anyone from approving it.")
    checks = CheckSerializer(many=True, source="findings.checks", help_text="Open ones do not stop approval.")
    stated_lines = StatedLineSerializer(many=True, help_text="Summary lines that are not re-rated from their pages.")
    why_not_you = serializers.CharField(source="why_not_the_user", allow_blank=True, help_text="Empty if you may.")
    authors = serializers.ListField(child=serializers.CharField())
    approvers = serializers.ListField(child=serializers.CharField(), help_text="Who may approve it.")
    omissions = serializers.ListField(child=serializers.CharField(), help_text="Not entered. They block nothing.")
    approval = ApprovalSerializer(allow_null=True)
    history_has_moved = serializers.BooleanField(help_text="The prior review or revisions changed after approval.")


class SubmissionSerializer(InputSerializer):
    comment = optional_text()


class SendBackSerializer(InputSerializer):
    comment = serializers.CharField(help_text="What has to change.")


class NewApprovalSerializer(SubmissionSerializer):
    fingerprint = serializers.CharField(help_text="From sign-off/, when you looked at the review.")


def _status_response(view: ReviewView, review: Review) -> Response:
    view.etag = review.version
    return Response(SignOffSerializer(sign_off.SignOffStatus(review, view.actor)).data)


class SignOff(ReviewView):
    @extend_schema(responses=SignOffSerializer)
    def get(self, request: Request, id: int) -> Response:
        """The status, what blocks approval, and who may approve."""
        return _status_response(self, self.review)


class Submit(ReviewView):
    @extend_schema(request=SubmissionSerializer, responses=SignOffSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Hand a draft to the approvers."""
        return _status_response(self, sign_off.submit(**self.edit(), **self.body(SubmissionSerializer)))


class SendBack(ReviewView):
    @extend_schema(request=SendBackSerializer, responses=SignOffSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Make a review that is in review or approved a draft again."""
        return _status_response(self, sign_off.send_back(**self.edit(), **self.body(SendBackSerializer)))


class Approve(ReviewView):
    @extend_schema(request=NewApprovalSerializer, responses=SignOffSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Approve the figures and wording that you saw: 403 for an author, 409 if anything blocks it."""
        return _status_response(self, sign_off.approve(**self.edit(), **self.body(NewApprovalSerializer)))


urlpatterns = [
    path("reviews/<int:id>/sign-off/", SignOff.as_view(), name="sign-off"),
    path("reviews/<int:id>/sign-off/submit/", Submit.as_view(), name="submit"),
    path("reviews/<int:id>/sign-off/send-back/", SendBack.as_view(), name="send-back"),
    path("reviews/<int:id>/sign-off/approve/", Approve.as_view(), name="approve"),
]
