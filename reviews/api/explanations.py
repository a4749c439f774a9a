"""Finding and understanding figures: contents, explanations, charts, and an exhibit's numbers for a spreadsheet."""

from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from exhibits import Exhibit, Result
from exhibits.figures.contents import at_default, by_coverage, matches
from exhibits.figures.explain import alternatives, explain
from exhibits.guide.search import search as exhibits_with
from exhibits.render.clipboard import as_tab_separated
from reviews.api.base import Download
from reviews.api.figures import PendingSerializer, ResultView, StandingSerializer
from reviews.api.serializers import OutputSerializer, WaitSerializer, optional_text
from reviews.services.calculation import listings, results


class NamedFigureSerializer(OutputSerializer):
    address = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    value = serializers.FloatField(allow_null=True)
    text = serializers.CharField(allow_blank=True, help_text="As it prints.")


class SourceSerializer(OutputSerializer):
    table = serializers.CharField()
    rows = serializers.ListField(child=serializers.IntegerField(), help_text="Of the uploaded file, from 1.")


class ExplanationSerializer(StandingSerializer, NamedFigureSerializer):
    computed = serializers.FloatField(allow_null=True, help_text="Before selections.")
    entered = serializers.BooleanField(help_text="It was supplied where the review would otherwise compute it.")
    source_row = serializers.IntegerField(allow_null=True, help_text="For an uploaded number, its row in the file.")
    words = serializers.CharField(allow_blank=True, help_text="The formula in words.")
    numbers = serializers.CharField(allow_blank=True, help_text="The formula with the numbers in.")
    selected_numbers = serializers.CharField(allow_blank=True, help_text="A formula selection, with the numbers in.")
    methods = serializers.ListField(child=serializers.CharField(), help_text="The iterations or fits that solved it.")
    inputs = NamedFigureSerializer(many=True)
    sources = SourceSerializer(many=True, help_text="The uploaded rows that it rests on, however far down.")
    feeds = NamedFigureSerializer(many=True)
    choices = NamedFigureSerializer(many=True, help_text="The fits and averages to choose a selection among.")


class AddressSerializer(WaitSerializer):
    figure = serializers.CharField(help_text="exhibit/row/column")


class SearchSerializer(WaitSerializer):
    search = optional_text(
        "Words that must all be in an exhibit's title, coverage, step or name, or in one of its rows or columns."
    )


class PlacedExhibitSerializer(OutputSerializer):
    coverage = serializers.CharField()
    step = serializers.CharField()
    name = serializers.CharField()
    title = serializers.CharField()
    charts = serializers.ListField(child=serializers.CharField(), help_text="Their titles; they are numbered from 0.")


class ContentsSerializer(StandingSerializer):
    exhibits = PlacedExhibitSerializer(many=True)


class DefaultsSerializer(StandingSerializer):
    figures = NamedFigureSerializer(many=True)


class Contents(ResultView):
    @extend_schema(parameters=[SearchSerializer], responses={200: ContentsSerializer, 202: PendingSerializer})
    def get(self, request: Request, id: int) -> Response:
        """The exhibits in reading order: by coverage, and then by step."""
        search = self.query(SearchSerializer).get("search", "")
        return self.respond(lambda result: Response({"exhibits": _placed(result, search)}))


class Explanation(ResultView):
    @extend_schema(parameters=[AddressSerializer], responses={200: ExplanationSerializer, 202: PendingSerializer})
    def get(self, request: Request, id: int) -> Response:
        """One figure's formula, its inputs down to the uploaded rows, and what it feeds."""
        address = self.query(AddressSerializer)["figure"]
        return self.respond(lambda result: Response(_explained(result, address)))


class Defaults(ResultView):
    @extend_schema(parameters=[WaitSerializer], responses={200: DefaultsSerializer, 202: PendingSerializer})
    def get(self, request: Request, id: int) -> Response:
        """The figures that are meant for judgment and have no selection yet."""

        def answer(result: Result) -> Response:
            figures = [figure for groups in at_default(result).values() for group in groups for figure in group]
            return Response({"figures": NamedFigureSerializer(figures, many=True).data})

        return self.respond(answer)


class OfExhibit(Download):
    def exhibit(self, name: str) -> Exhibit:
        """A file cannot say that it is out of date, so it is made only from current figures."""
        exhibit = results.load(results.final_run(self.review)).exhibits.get(name)
        if exhibit is None:
            raise exceptions.NotFound(f"This review has no exhibit {name!r}. Its contents/ route lists them.")
        return exhibit


class ExhibitNumbers(OfExhibit):
    @extend_schema(responses={(200, "text/tab-separated-values"): OpenApiTypes.STR})
    def get(self, request: Request, id: int, name: str) -> HttpResponse:
        """An exhibit as tab-separated text, which a spreadsheet pastes as numbers."""
        text = as_tab_separated(self.exhibit(name))
        return HttpResponse(text, content_type="text/tab-separated-values; charset=utf-8")


class ExhibitRecords(Download):
    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR})
    def get(self, request: Request, id: int, name: str, row: str) -> HttpResponse:
        """The uploaded records behind an exception of a reconciliation, as CSV."""
        return listings.download(self.review, name, row)


class ExhibitChart(OfExhibit):
    @extend_schema(responses={(200, "image/svg+xml"): OpenApiTypes.BINARY})
    def get(self, request: Request, id: int, name: str, number: int) -> HttpResponse:
        """One of an exhibit's charts."""
        from exhibits.render.charts import render_chart

        exhibit = self.exhibit(name)
        if number >= len(exhibit.charts):
            raise exceptions.NotFound(f"This exhibit has {len(exhibit.charts)} charts, numbered from 0.")
        return HttpResponse(render_chart(exhibit, exhibit.charts[number]), content_type="image/svg+xml")


def _placed(result: Result, search: str) -> list[dict[str, Any]]:
    found = {hit.exhibit.name for hit in exhibits_with(result, search)}
    return [
        {"coverage": coverage.name, "step": step, "name": exhibit.name, "title": exhibit.title}
        | {"charts": [chart.title for chart in exhibit.charts]}
        for coverage in by_coverage(result)
        for step, members in coverage.steps.items()
        for exhibit in members
        if exhibit.name in found or matches(exhibit, search)
    ]


def _explained(result: Result, address: str) -> dict[str, Any]:
    figure = result.figure(address)
    if figure is None:
        raise exceptions.NotFound(f"This review has no figure {address!r}. Its figures/ route lists them.")
    explanation = explain(result, figure)
    related = {"inputs": explanation.inputs, "feeds": explanation.feeds, "choices": alternatives(figure)}
    return {
        **NamedFigureSerializer(figure).data,
        **{name: getattr(figure, name) for name in ("computed", "entered", "source_row")},
        **{name: getattr(explanation, name) for name in ("words", "numbers", "selected_numbers", "methods")},
        **{name: NamedFigureSerializer(figures, many=True).data for name, figures in related.items()},
        "sources": SourceSerializer(explanation.sources, many=True).data,
    }


urlpatterns = [
    path("reviews/<int:id>/contents/", Contents.as_view(), name="contents"),
    path("reviews/<int:id>/explanation/", Explanation.as_view(), name="explanation"),
    path("reviews/<int:id>/defaults/", Defaults.as_view(), name="defaults"),
    path("reviews/<int:id>/exhibits/<path:name>/numbers/", ExhibitNumbers.as_view(), name="exhibit-numbers"),
    path("reviews/<int:id>/exhibits/<path:name>/records/<str:row>/", ExhibitRecords.as_view(), name="exhibit-records"),
    path("reviews/<int:id>/exhibits/<path:name>/charts/<int:number>/", ExhibitChart.as_view(), name="exhibit-chart"),
]
