"""Comments on figures. They change no figure, so they take no If-Match and raise no version."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.api.base import ReviewView
from reviews.api.serializers import InputSerializer, OutputSerializer, optional_text
from reviews.services.base.validation import require_editor
from reviews.services.selections import comments


class NewCommentSerializer(InputSerializer):
    figure = serializers.CharField(help_text="exhibit/row/column")
    text = serializers.CharField()


class CommentSerializer(NewCommentSerializer):
    id = serializers.IntegerField()
    shown = serializers.CharField(allow_blank=True, help_text="The figure as it printed at the time.")
    author = serializers.CharField()
    created_at = serializers.DateTimeField()
    resolved_by = serializers.CharField(allow_null=True)
    resolved_at = serializers.DateTimeField(allow_null=True)


class CommentFilterSerializer(OutputSerializer):
    figure = optional_text("The start of an address.")
    open = serializers.BooleanField(default=False, help_text="Leave out the resolved ones.")


class Comments(ReviewView):
    needs_version = False

    @extend_schema(parameters=[CommentFilterSerializer], responses=CommentSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The comments, the oldest first."""
        found, wanted = comments.of(self.review), self.query(CommentFilterSerializer)
        found = found.filter(figure__startswith=wanted.get("figure", ""))
        return self.page(found.filter(resolved_at=None) if wanted["open"] else found, CommentSerializer)

    @extend_schema(request=NewCommentSerializer, responses={201: CommentSerializer})
    def post(self, request: Request, id: int) -> Response:
        """Comment on a figure."""
        review_id = self.review.pk
        require_editor(self.actor)
        comment = comments.add_comment(review_id=review_id, actor=self.actor, **self.body(NewCommentSerializer))
        return Response(CommentSerializer(comment).data, status=201)


class ResolveComment(ReviewView):
    needs_version = False

    @extend_schema(request=None, responses=CommentSerializer)
    def post(self, request: Request, id: int, comment_id: int) -> Response:
        """Mark a comment as dealt with. It stays stored."""
        comment = comments.resolve_comment(review_id=self.review.pk, actor=self.actor, comment_id=comment_id)
        return Response(CommentSerializer(comment).data)


urlpatterns = [
    path("reviews/<int:id>/comments/", Comments.as_view(), name="comments"),
    path("reviews/<int:id>/comments/<int:comment_id>/resolve/", ResolveComment.as_view(), name="resolve-comment"),
]
