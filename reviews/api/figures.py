"""What a review calculates to: figures, exhibits and findings."""

from collections.abc import Callable
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from exhibits import Exhibit, Figure, Result
from exhibits.figures.layout import in_words
from reviews.api.base import ReviewView
from reviews.api.serializers import FindingSerializer, OutputSerializer, WaitSerializer, optional_text
from reviews.services.calculation import results, runs


class StandingSerializer(OutputSerializer):
    version = serializers.IntegerField()
    calculation = serializers.ChoiceField(["pending", "ready", "failed"])
    out_of_date = serializers.BooleanField(help_text="They are old: the calculation failed, or shared tables changed.")


class PendingSerializer(OutputSerializer):
    version = serializers.IntegerField()
    calculation = serializers.ChoiceField(["pending"])
    waiting = serializers.BooleanField(help_text="It is saved, but the queue is down or no worker is free.")
    progress = serializers.FloatField()


class FiguresSerializer(StandingSerializer):
    figures = serializers.DictField(child=serializers.FloatField(), help_text="By address, with blanks left out.")


class FigureFilterSerializer(WaitSerializer):
    exhibit = optional_text("An exhibit's name, or its start up to a dot: `indication` gives every indication.")


class ListedExhibitSerializer(OutputSerializer):
    name = serializers.CharField()
    title = serializers.CharField()
    step = serializers.CharField()
    coverage = serializers.CharField(allow_blank=True)
    note = serializers.CharField(allow_blank=True)


class HeadingSerializer(OutputSerializer):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    formula = serializers.CharField(allow_blank=True, help_text="In words.")


class CellSerializer(OutputSerializer):
    row = serializers.CharField()
    column = serializers.CharField()
    text = serializers.CharField(allow_blank=True, help_text="As it prints.")
    address = serializers.CharField(required=False, help_text="This and the rest are absent from a cell of text.")
    value = serializers.FloatField(required=False, allow_null=True)
    computed = serializers.FloatField(required=False, allow_null=True, help_text="Before selections.")
    selections = serializers.ListField(child=serializers.CharField(), required=False, help_text="Their kinds.")
    excludable = serializers.BooleanField(required=False)
    freezable = serializers.BooleanField(required=False)


class ExhibitSerializer(StandingSerializer, ListedExhibitSerializer):
    columns = HeadingSerializer(many=True)
    rows = HeadingSerializer(many=True)
    cells = CellSerializer(many=True)


class ResultView(ReviewView):
    def respond(self, answer: Callable[[Result], Response]) -> Response:
        """202 while pending; else the last good figures, marked if out of date; or 409 if there have been none."""
        review = runs.wait(self.review, seconds=self.query(WaitSerializer)["wait"])
        self.etag = review.version
        state = {"version": review.version, "calculation": review.calculation}
        if review.calculation == "pending":
            assert review.latest_run is not None
            progress = {"waiting": review.latest_run.waiting, "progress": review.latest_run.progress}
            return Response(state | progress, status=202, headers={"Retry-After": "1"})
        response = answer(results.load(review.good_run or results.current_run(review)))
        response.data = state | {"out_of_date": review.out_of_date} | response.data
        return response


class Figures(ResultView):
    @extend_schema(parameters=[FigureFilterSerializer], responses={200: FiguresSerializer, 202: PendingSerializer})
    def get(self, request: Request, id: int) -> Response:
        """Every figure's final value."""
        name = self.query(FigureFilterSerializer).get("exhibit")
        return self.respond(lambda result: Response({"figures": _values(result, name) if name else result.figures}))


class Exhibits(ResultView):
    @extend_schema(
        parameters=[WaitSerializer], responses={200: ListedExhibitSerializer(many=True), 202: PendingSerializer}
    )
    def get(self, request: Request, id: int) -> Response:
        """The review's exhibits."""
        return self.respond(lambda result: self.page(list(result.exhibits.values()), ListedExhibitSerializer))


class OneExhibit(ResultView):
    @extend_schema(parameters=[WaitSerializer], responses={200: ExhibitSerializer, 202: PendingSerializer})
    def get(self, request: Request, id: int, name: str) -> Response:
        """One exhibit, with its headings and each cell as computed, as selected and as printed."""

        def answer(result: Result) -> Response:
            if name not in result.exhibits:
                raise no_exhibit(name)
            return Response(exhibit_in_full(result.exhibits[name]))

        return self.respond(answer)


class Findings(ReviewView):
    @extend_schema(responses=FindingSerializer(many=True))
    def get(self, request: Request, id: int) -> Response:
        """The errors and warnings of the latest calculation; none while it is pending."""
        return self.page(list(results.findings(self.review)), FindingSerializer)


def no_exhibit(name: str) -> exceptions.NotFound:
    return exceptions.NotFound(f"This review has no exhibit {name!r}. Its exhibits/ route lists them.")


def _values(result: Result, name: str) -> dict[str, float]:
    names = [name] if name in result.exhibits else [each for each in result.exhibits if each.startswith(f"{name}.")]
    if not names:
        raise no_exhibit(name)
    figures = (figure for each in names for figure in result.exhibits[each].figures())
    return {figure.address: figure.value for figure in figures if figure.value is not None}


def exhibit_in_full(exhibit: Exhibit) -> dict[str, Any]:
    headings = {
        side: [{"key": each.key, "label": each.label, "formula": in_words(exhibit, each.formula)} for each in lines]
        for side, lines in (("columns", list(exhibit.columns.values())), ("rows", list(exhibit.rows.values())))
    }
    cells = [{"row": row, "column": column, **_cell(cell)} for (row, column), cell in exhibit.cells.items()]
    return {**ListedExhibitSerializer(exhibit).data, **headings, "cells": cells}


def _cell(cell: Figure | str) -> dict[str, Any]:
    if isinstance(cell, str):
        return {"text": cell}
    facts = {name: getattr(cell, name) for name in ("text", "address", "value", "computed", "excludable", "freezable")}
    return facts | {"selections": [selection.kind for selection in cell.selections]}


urlpatterns = [
    path("reviews/<int:id>/figures/", Figures.as_view(), name="figures"),
    path("reviews/<int:id>/exhibits/", Exhibits.as_view(), name="exhibits"),
    path("reviews/<int:id>/exhibits/<path:name>/", OneExhibit.as_view(), name="exhibit"),
    path("reviews/<int:id>/findings/", Findings.as_view(), name="findings"),
]
