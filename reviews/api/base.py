"""What the API's views share: who is asking, about which review, and at which version."""

import re
from functools import cached_property
from typing import Any, TypedDict

from django.db.models import QuerySet
from rest_framework import exceptions, serializers
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from reviews.errors import NotStored
from reviews.models import Review, User
from reviews.services.base.validation import require_editor
from reviews.services.editing.edit import open_for_edit

_ETAG = re.compile(r'(?:W/)?"?([0-9]{1,18})"?')


class VersionRequired(exceptions.APIException):
    status_code = 428
    default_detail = 'Send the version of the review that you saw, in a header such as If-Match: "7".'


class VersionUnreadable(VersionRequired):
    status_code = 412


class Edit(TypedDict):
    """The arguments that every service takes for a write to a review."""

    review_id: int
    actor: User
    seen_version: int


class View(GenericAPIView[Any]):
    @property
    def actor(self) -> User:
        assert isinstance(self.request.user, User)
        return self.request.user

    def body(self, serializer_class: type[serializers.Serializer[Any]]) -> dict[str, Any]:
        try:
            return _validated(serializer_class(data=self.request.data))
        except RecursionError as error:
            raise exceptions.ParseError("The body is nested too deeply.") from error
        except OSError as error:  # a large upload is spooled to disk as it is read
            raise NotStored(error) from error

    def query(self, serializer_class: type[serializers.Serializer[Any]]) -> dict[str, Any]:
        return _validated(serializer_class(data=self.request.query_params.dict()))

    def page(
        self, rows: QuerySet[Any] | list[Any], serializer_class: type[serializers.BaseSerializer[Any]]
    ) -> Response:
        page = self.paginate_queryset(rows)
        return self.get_paginated_response(serializer_class(page, many=True, context={"request": self.request}).data)


class VersionedView(View):
    """A view of something that has a version, which its responses carry as their ETag."""

    needs_version = True
    """Whether its unsafe methods change that thing. The OpenAPI schema reads this."""
    etag: int | None = None

    def seen_version(self) -> int | None:
        header = self.request.headers.get("If-Match", "").strip()
        if header in ("", "*"):
            return None
        if (match := _ETAG.fullmatch(header)) is None:
            raise VersionUnreadable
        return int(match[1])

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        if self.etag is not None and response.status_code < 300:
            response["ETag"] = f'"{self.etag}"'
        return super().finalize_response(request, response, *args, **kwargs)


class ReviewView(VersionedView):
    """A view under ``reviews/{id}/``."""

    @cached_property
    def review(self) -> Review:
        review = Review.objects.visible_to(self.actor).with_runs().get(pk=self.kwargs["id"])
        self.etag = review.version
        return review

    def edit(self) -> Edit:
        """Call this before reading the body, so that a 403 or 412 comes before a 400."""
        review_id = self.review.pk
        require_editor(self.actor)
        if (seen_version := self.seen_version()) is None:
            raise VersionRequired
        edit = Edit(review_id=review_id, actor=self.actor, seen_version=seen_version)
        open_for_edit(**edit)
        return edit


class AnswersWithAFile(View):
    """A view that answers with a file, whatever the client says that it accepts."""

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)


class Download(AnswersWithAFile, ReviewView):
    pass


def _validated(serializer: serializers.Serializer[Any]) -> dict[str, Any]:
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)
