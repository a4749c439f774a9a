"""Rolling a review forward or copying it to another state, and settling what came with it."""

from django.urls import path, reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.assumptions import assumption_values
from reviews.api.base import ReviewView
from reviews.api.reviews import ReviewSerializer, written
from reviews.api.serializers import InputSerializer, NewSelectionSerializer, OutputSerializer, optional_text
from reviews.services.next_review import proposals, roll_forward


class NextReviewQuerySerializer(OutputSerializer):
    years = serializers.IntegerField(default=1, help_text="How far the dates move on. 0 keeps them.")
    state = optional_text("Another state makes it a copy for that state.")


class NextReviewSerializer(NextReviewQuerySerializer, InputSerializer):
    title = optional_text()
    tables = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="The tables to carry over, if not the plan's."
    )
    assumptions = assumption_values(required=False)
    same_members = serializers.BooleanField(default=True, help_text="Share it with those who see this review.")


class MovedAssumptionSerializer(OutputSerializer):
    key = serializers.CharField()
    name = serializers.CharField(source="spec.name")
    old = serializers.JSONField(allow_null=True)
    new = serializers.JSONField(allow_null=True)
    why = serializers.CharField()


class PlannedTableSerializer(OutputSerializer):
    name = serializers.CharField()
    holds = serializers.CharField()
    carried = serializers.BooleanField()


class NextReviewPlanSerializer(OutputSerializer):
    title = serializers.CharField()
    state = serializers.CharField(allow_blank=True)
    assumptions = MovedAssumptionSerializer(many=True, help_text="The dates and the like. The others stay as they are.")
    tables = PlannedTableSerializer(many=True)
    proposals = serializers.IntegerField()


class UncheckedSerializer(OutputSerializer):
    tables = serializers.ListField(child=serializers.CharField())
    assumptions = serializers.ListField(child=serializers.CharField(), help_text="Their addresses.")


class CheckedSerializer(InputSerializer):
    reason = optional_text("Why, for the audit trail.")


class ProposedSelectionSerializer(NewSelectionSerializer):
    later_figure = serializers.CharField(allow_blank=True, help_text="The address with its period moved on.")


def _computed(help_text: str) -> serializers.DictField:
    return serializers.DictField(child=serializers.FloatField(allow_null=True), allow_null=True, help_text=help_text)


class ProposalSerializer(OutputSerializer):
    id = serializers.IntegerField(source="proposal.pk")
    selection = ProposedSelectionSerializer(source="proposal")
    label = serializers.CharField()  # type: ignore[assignment]
    state = serializers.CharField(help_text="fits, look, gone, waiting, accepted or declined.")
    note = serializers.CharField(allow_blank=True, help_text="Why it needs a look, or no longer fits.")
    then = _computed("Computed in the source, by address. Null if you may not see that review.")
    now = _computed("Computed here, by address.")


class DecliningSerializer(InputSerializer):
    proposals = serializers.ListField(child=serializers.IntegerField(), allow_empty=False, help_text="Their ids.")
    reason = optional_text("Why, for the audit trail.")


class AcceptingSerializer(DecliningSerializer):
    later = serializers.BooleanField(default=False, help_text="Accept each at its `later_figure`.")


class NextReview(ReviewView):
    @extend_schema(parameters=[NextReviewQuerySerializer], responses=NextReviewPlanSerializer)
    def get(self, request: Request, id: int) -> Response:
        """What a review rolled forward or copied from this one would get. Nothing is stored."""
        planned = roll_forward.plan(self.review, **self.query(NextReviewQuerySerializer))
        return Response(NextReviewPlanSerializer(planned).data)

    @extend_schema(request=NextReviewSerializer, responses={201: ReviewSerializer})
    def post(self, request: Request, id: int) -> Response:
        """Create that review. This one does not change, and the ETag is the new one's."""
        edit, body = self.edit(), self.body(NextReviewSerializer)
        names, values = body.pop("tables", None), body.pop("assumptions", None)
        review = roll_forward.carry_over(**edit, **body, table_names=names, values=values)
        self.etag = review.version
        headers = {"Location": reverse("api:review", args=[review.pk])}
        return Response(ReviewSerializer(review).data, status=201, headers=headers)


class CarriedOver(ReviewView):
    @extend_schema(responses=UncheckedSerializer)
    def get(self, request: Request, id: int) -> Response:
        """The tables and assumptions that stand as they came over, and that nobody has checked."""
        left = roll_forward.unchecked(self.review)
        names = {"tables": [spec.name for spec in left.tables], "assumptions": list(map(str, left.assumptions))}
        return Response(UncheckedSerializer(names).data)

    @extend_schema(request=CheckedSerializer, responses=ReviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Record that they hold for this review."""
        return written(self, roll_forward.mark_checked(**self.edit(), **self.body(CheckedSerializer)))


class Proposals(ReviewView):
    @extend_schema(responses=ProposalSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The selections of the review that this one came from, and how each stands here."""
        return self.page(proposals.offers(self.review, self.actor), ProposalSerializer)


class AcceptProposals(ReviewView):
    @extend_schema(request=AcceptingSerializer, responses=ReviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Make proposals selections: all of them, or if one does not fit, none."""
        edit, body = self.edit(), self.body(AcceptingSerializer)
        return written(self, proposals.accept_proposals(**edit, proposal_ids=body.pop("proposals"), **body))


class DeclineProposals(ReviewView):
    @extend_schema(request=DecliningSerializer, responses=ReviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Decline proposals."""
        edit, body = self.edit(), self.body(DecliningSerializer)
        return written(self, proposals.decline_proposals(**edit, proposal_ids=body.pop("proposals"), **body))


urlpatterns = [
    path("reviews/<int:id>/next/", NextReview.as_view(), name="next-review"),
    path("reviews/<int:id>/carried-over/", CarriedOver.as_view(), name="carried-over"),
    path("reviews/<int:id>/proposals/", Proposals.as_view(), name="proposals"),
    path("reviews/<int:id>/proposals/accept/", AcceptProposals.as_view(), name="accept-proposals"),
    path("reviews/<int:id>/proposals/decline/", DeclineProposals.as_view(), name="decline-proposals"),
]
