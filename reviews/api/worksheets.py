"""A review's worksheets."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

import exhibits
from exhibits.inputs.worksheet import FORMATS, STEPS
from reviews.api.base import ReviewView
from reviews.api.reviews import ReviewSerializer, written
from reviews.api.serializers import InputSerializer, Number, OutputSerializer, ReasonSerializer, optional_text
from reviews.errors import Refused
from reviews.models import Review, WorksheetVersion
from reviews.services.base.validation import refusing_bad_input
from reviews.services.inputs import worksheets
from reviews.services.worksheets import editing, values


def _formula_text(help_text: str) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, trim_whitespace=False, help_text=help_text)


class WorksheetColumnSerializer(InputSerializer):
    key = serializers.CharField()
    label = optional_text()  # type: ignore[assignment]
    format = serializers.ChoiceField(list(FORMATS), required=False)
    formula = _formula_text("Without one, the column holds entered values.")
    total = _formula_text("The formula of its figure in the row `total`.")


class WorksheetRowSerializer(InputSerializer):
    row = serializers.CharField()
    cells = serializers.DictField(child=Number(allow_null=True), help_text="By the key of the column.")


class WorksheetSerializer(OutputSerializer):
    name = serializers.CharField()
    exhibit = serializers.CharField(source="worksheet.exhibit_name", help_text="How its figures' addresses start.")
    title = serializers.CharField(source="worksheet.title", allow_blank=True)
    step = serializers.CharField(source="worksheet.step")
    coverage = serializers.CharField(source="worksheet.coverage", allow_blank=True)
    note = serializers.CharField(source="worksheet.note", allow_blank=True)
    rows = serializers.CharField(source="worksheet.rows", allow_blank=True)
    columns = WorksheetColumnSerializer(source="worksheet.columns", many=True)
    added_by = serializers.CharField()
    added_at = serializers.DateTimeField()
    added_version = serializers.IntegerField()


class WorksheetChangeSerializer(InputSerializer):
    title = optional_text()
    step = serializers.CharField(required=False, help_text=f"Where it prints: {', '.join(STEPS)}.")
    coverage = optional_text()
    note = optional_text()
    rows = optional_text("The exhibit whose detail rows it takes. Without one, its rows are those of its values.")
    columns = WorksheetColumnSerializer(many=True, required=False, help_text="All of them, in order.")
    values = WorksheetRowSerializer(many=True, required=False, help_text="All of its entered values.")
    reason = optional_text("Why, for the audit trail.")


class NewWorksheetSerializer(WorksheetChangeSerializer):
    name = serializers.CharField(help_text="Its exhibit, and the table of its values, are worksheet.<name>.")


class WorksheetValuesSerializer(InputSerializer):
    values = WorksheetRowSerializer(many=True)
    reason = optional_text("Why, for the audit trail.")


class WorksheetCopySerializer(InputSerializer):
    from_review = serializers.IntegerField(min_value=1, max_value=2**31, help_text="A review that you can see.")
    name = serializers.CharField()
    with_values = serializers.BooleanField(default=True, help_text="Without them, only the rows' names come.")
    reason = optional_text("Why, for the audit trail.")


def _arguments(body: dict[str, Any], present: dict[str, Any]) -> dict[str, Any]:
    """Those of a service that stores a worksheet, whose fields are `present` but for those in the body."""
    rows, reason = body.pop("values", None), body.pop("reason", "")
    with refusing_bad_input():
        worksheet = exhibits.Worksheet.from_fields(present | body)
    return {"worksheet": worksheet, "values": None if rows is None else _values(rows), "reason": reason}


def _values(rows: list[dict[str, Any]]) -> values.Values:
    by_name: values.Values = {}
    for row in rows:
        if row["row"] in by_name:
            raise Refused(f"There are two rows named {row['row']!r}. Remove or rename one.")
        by_name[row["row"]] = dict(row["cells"])
    return by_name


class WorksheetView(ReviewView):
    def stored(self, name: str) -> WorksheetVersion:
        row = worksheets.current_worksheets(self.review).get(name)
        if row is None:
            raise exceptions.NotFound(f"This review has no worksheet {name!r}.")
        return row

    def saved(self, review: Review, name: str, status: int = 200) -> Response:
        self.etag = review.version
        row = review.worksheets.at_version(review.version).get(name=name)
        return Response(WorksheetSerializer(row).data, status)


class Worksheets(WorksheetView):
    @extend_schema(responses=WorksheetSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The worksheets in use."""
        return self.page(list(worksheets.current_worksheets(self.review).values()), WorksheetSerializer)

    @extend_schema(request=NewWorksheetSerializer, responses={201: WorksheetSerializer})
    def post(self, request: Request, id: int) -> Response:
        """Add a worksheet. One that would stop the calculation is a 400."""
        edit, arguments = self.edit(), _arguments(self.body(NewWorksheetSerializer), {})
        return self.saved(editing.add_worksheet(**edit, **arguments), arguments["worksheet"].name, 201)


class Worksheet(WorksheetView):
    @extend_schema(responses=WorksheetSerializer)
    def get(self, request: Request, id: int, name: str) -> Response:
        """The version of a worksheet that is in use. Its figures are those of its exhibit."""
        return Response(WorksheetSerializer(self.stored(name)).data)

    @extend_schema(request=WorksheetChangeSerializer, responses=WorksheetSerializer)
    def patch(self, request: Request, id: int, name: str) -> Response:
        """Supersede a worksheet by one that differs in the fields sent."""
        edit, present = self.edit(), self.stored(name).definition
        arguments = _arguments(self.body(WorksheetChangeSerializer), present)
        return self.saved(editing.change_worksheet(**edit, **arguments), name)

    @extend_schema(parameters=[ReasonSerializer], responses={200: ReviewSerializer})
    def delete(self, request: Request, id: int, name: str) -> Response:
        """Take a worksheet out of the review. It is a 400 while a formula reads it."""
        edit, query = self.edit(), self.query(ReasonSerializer)
        return written(self, editing.remove_worksheet(**edit, **query, name=self.stored(name).name))


class WorksheetValues(WorksheetView):
    @extend_schema(responses=WorksheetValuesSerializer)
    def get(self, request: Request, id: int, name: str) -> Response:
        """A worksheet's entered values."""
        entered = values.of(self.review, self.stored(name).worksheet)
        return Response({"values": [{"row": row, "cells": cells} for row, cells in entered.items()]})

    @extend_schema(request=WorksheetValuesSerializer, responses=ReviewSerializer)
    def put(self, request: Request, id: int, name: str) -> Response:
        """Replace a worksheet's entered values."""
        edit, present = self.edit(), self.stored(name).definition
        arguments = _arguments(self.body(WorksheetValuesSerializer), present)
        return written(self, editing.change_worksheet(**edit, **arguments))


class WorksheetCopies(WorksheetView):
    @extend_schema(request=WorksheetCopySerializer, responses={201: WorksheetSerializer})
    def post(self, request: Request, id: int) -> Response:
        """Copy a worksheet of another review into this one."""
        edit, body = self.edit(), self.body(WorksheetCopySerializer)
        return self.saved(editing.copy_worksheet(**edit, **body), body["name"], 201)


urlpatterns = [
    path("reviews/<int:id>/worksheets/", Worksheets.as_view(), name="worksheets"),
    path("reviews/<int:id>/worksheets/<str:name>/", Worksheet.as_view(), name="worksheet"),
    path("reviews/<int:id>/worksheets/<str:name>/values/", WorksheetValues.as_view(), name="worksheet-values"),
    path("reviews/<int:id>/worksheet-copies/", WorksheetCopies.as_view(), name="worksheet-copies"),
]
