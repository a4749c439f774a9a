"""Which judgments could move a review's changes most, and the steps that add up to each indicated change."""

from collections.abc import Mapping

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from exhibits.figures.exhibit import TOTAL
from exhibits.figures.ranking import INDICATED, MEASURES
from reviews.api.base import ReviewView
from reviews.api.serializers import InputSerializer, OutputSerializer
from reviews.errors import Refused
from reviews.services.calculation import results
from reviews.services.next_review import what_matters


class LineQuerySerializer(InputSerializer):
    line = serializers.CharField(default=TOTAL, help_text="The key of a row of the summary.")


class RankingQuerySerializer(LineQuerySerializer):
    measure = serializers.ChoiceField(list(MEASURES), default=INDICATED)


class LineSerializer(OutputSerializer):
    line = serializers.CharField()
    lines = serializers.DictField(child=serializers.CharField(), help_text="The labels of all that can be asked for.")
    change = serializers.FloatField(help_text="As the review stands.")


class RankedAlternativeSerializer(OutputSerializer):
    label = serializers.CharField(source="alternative.label")  # type: ignore[assignment]
    text = serializers.CharField(source="alternative.text", allow_blank=True, help_text="Its values as they print.")
    change = serializers.FloatField(help_text="What the line's change would be.")
    difference = serializers.FloatField()


class RankedJudgmentSerializer(OutputSerializer):
    figure = serializers.CharField(source="judgment.address", help_text="The first of its figures.")
    figures = serializers.ListField(source="judgment.figures", child=serializers.CharField())
    label = serializers.CharField(source="judgment.label")  # type: ignore[assignment]
    step = serializers.CharField(source="judgment.step")
    coverage = serializers.CharField(source="judgment.coverage", allow_blank=True)
    text = serializers.CharField(source="judgment.text", help_text="What the review has now.")
    selected = serializers.BooleanField(source="judgment.is_selected")
    low = serializers.FloatField(help_text="The furthest move down, or 0.")
    high = serializers.FloatField(help_text="The furthest move up, or 0.")
    swing = serializers.FloatField()
    alternatives = RankedAlternativeSerializer(many=True, source="moves")


class UntriedSerializer(OutputSerializer):
    figure = serializers.CharField()
    alternative = serializers.CharField()
    error = serializers.CharField()


class RankingSerializer(LineSerializer):
    measure = serializers.ChoiceField(list(MEASURES))
    judgments = RankedJudgmentSerializer(
        many=True, help_text="Those that could move the change, the widest swing first."
    )
    untried = UntriedSerializer(many=True, help_text="Alternatives with which the review cannot be calculated.")


class ChangeStepSerializer(OutputSerializer):
    label = serializers.CharField()  # type: ignore[assignment]
    change = serializers.FloatField()


class BreakdownSerializer(LineSerializer):
    steps = ChangeStepSerializer(many=True, help_text="They add up to the change.")
    notes = serializers.ListField(child=serializers.CharField())


def _require_line(line: str, lines: Mapping[str, str]) -> None:
    if line not in lines:
        remedy = f"Use one of: {', '.join(lines)}." if lines else "No line of this review has one."
        raise Refused(f"The summary has no such change for '{line}'. {remedy}")


class WhatMatters(ReviewView):
    @extend_schema(parameters=[RankingQuerySerializer], responses=RankingSerializer)
    def get(self, request: Request, id: int) -> Response:
        """The judgments, ranked by how far their alternatives would move a change of the summary."""
        query = self.query(RankingQuerySerializer)
        results.final_run(self.review)  # unlike the page, this answer has no banner
        ranking, line = what_matters.ranking(self.review, self.actor, query["measure"]), query["line"]
        _require_line(line, ranking.lines)
        untried = []
        for judgment, alternative in ranking.untried:
            untried.append({"figure": judgment.address, "alternative": alternative.label, "error": alternative.error})
        answer = {"lines": ranking.lines, "change": ranking.present(line), "judgments": ranking.bars(line)}
        return Response(RankingSerializer(query | answer | {"untried": untried}).data)


class WhyThisChange(ReviewView):
    @extend_schema(parameters=[LineQuerySerializer], responses=BreakdownSerializer)
    def get(self, request: Request, id: int) -> Response:
        """A line's indicated change, in steps that add up."""
        line = self.query(LineQuerySerializer)["line"]
        results.final_run(self.review)
        breakdowns = what_matters.breakdowns(self.review)
        lines = {key: breakdown.label for key, breakdown in breakdowns.items()}
        _require_line(line, lines)
        return Response(BreakdownSerializer(vars(breakdowns[line]) | {"line": line, "lines": lines}).data)


urlpatterns = [
    path("reviews/<int:id>/what-matters/", WhatMatters.as_view(), name="what-matters"),
    path("reviews/<int:id>/why-this-change/", WhyThisChange.as_view(), name="why-this-change"),
]
