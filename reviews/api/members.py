"""Who may see a review."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.base import ReviewView, View
from reviews.api.reviews import ReviewSerializer, written
from reviews.api.serializers import InputSerializer, OutputSerializer
from reviews.models import Role
from reviews.services.inputs import review_details


class UserSerializer(OutputSerializer):
    username = serializers.CharField()
    role = serializers.ChoiceField(Role.values)


class SharingSerializer(InputSerializer):
    open_to_all = serializers.BooleanField(help_text="Whether every user counts as a member.")


class Me(View):
    @extend_schema(responses=UserSerializer)
    def get(self, request: Request) -> Response:
        """Whose token this is."""
        return Response(UserSerializer(self.actor).data)


class Members(ReviewView):
    @extend_schema(responses=UserSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The review's members."""
        return self.page(self.review.members.all(), UserSerializer)


class Member(ReviewView):
    @extend_schema(request=None, responses=ReviewSerializer)
    def put(self, request: Request, id: int, username: str) -> Response:
        """Add a member. Only the owner or an admin may."""
        return written(self, review_details.add_member(**self.edit(), username=username))

    @extend_schema(responses={200: ReviewSerializer})
    def delete(self, request: Request, id: int, username: str) -> Response:
        """Remove a member. Only the owner or an admin may."""
        return written(self, review_details.remove_member(**self.edit(), username=username))


class Sharing(ReviewView):
    @extend_schema(request=SharingSerializer, responses=ReviewSerializer)
    def put(self, request: Request, id: int) -> Response:
        """Open the review to all users, or close it to all but its members. Only the owner or an admin may."""
        return written(self, review_details.set_open_to_all(**self.edit(), **self.body(SharingSerializer)))


urlpatterns = [
    path("me/", Me.as_view(), name="me"),
    path("reviews/<int:id>/members/", Members.as_view(), name="members"),
    path("reviews/<int:id>/members/<str:username>/", Member.as_view(), name="member"),
    path("reviews/<int:id>/sharing/", Sharing.as_view(), name="sharing"),
]
