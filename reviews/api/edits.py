"""Saving several selections as one version, and restoring an earlier version."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

import exhibits
from reviews.api.base import ReviewView
from reviews.api.reviews import ReviewSerializer, written
from reviews.api.serializers import InputSerializer, NewSelectionSerializer, optional_text
from reviews.services.base.validation import refusing_bad_input
from reviews.services.retention.restoring import restore_version
from reviews.services.selections.edits import Edits, require_few_enough, save_edits


class SelectionEditSerializer(NewSelectionSerializer):
    reason = optional_text("Without one, it takes the reason of all the edits.")


class EditsSerializer(InputSerializer):
    selections = serializers.ListField(child=SelectionEditSerializer(), allow_empty=False)
    reason = serializers.CharField()


class RestoreSerializer(InputSerializer):
    version = serializers.IntegerField(help_text="The version whose inputs come back.")
    reason = serializers.CharField()


class SaveEdits(ReviewView):
    @extend_schema(request=EditsSerializer, responses=ReviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Save selections as one version. Each takes the place of an earlier one of its kind on its figure."""
        edit, body = self.edit(), self.body(EditsSerializer)
        require_few_enough(body["selections"])
        edits = Edits()
        with refusing_bad_input():
            for fields in body["selections"]:
                edits.add(exhibits.Selection(**fields))
        return written(self, save_edits(**edit, edits=edits, reason=body["reason"]))


class Restore(ReviewView):
    @extend_schema(request=RestoreSerializer, responses=ReviewSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Bring back the selections, assumptions, tables and worksheets of a version, as a new version."""
        return written(self, restore_version(**self.edit(), **self.body(RestoreSerializer)))


urlpatterns = [
    path("reviews/<int:id>/edits/", SaveEdits.as_view(), name="edits"),
    path("reviews/<int:id>/restore/", Restore.as_view(), name="restore"),
]
