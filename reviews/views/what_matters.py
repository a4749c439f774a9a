"""What matters, and why this change: the ranking of judgments, and the steps of an indicated change."""

from dataclasses import dataclass

from django.http import Http404, HttpRequest, HttpResponse

from exhibits.figures.comparison import Waterfall
from exhibits.figures.exhibit import TOTAL
from exhibits.figures.ranking import INDICATED, MEASURES, Bar
from reviews.models import Review
from reviews.services.next_review import what_matters
from reviews.views.base import review_page, review_view, user_of
from reviews.views.prior_review import stairs


@dataclass(frozen=True)
class DrawnBar:
    """Places and lengths are percentages of the chart's width."""

    bar: Bar
    start: float
    down: float
    up: float


def _drawn(bars: list[Bar]) -> list[DrawnBar]:
    if not bars:
        return []
    left = min(bar.low for bar in bars)
    scale = 100 / (max(bar.high for bar in bars) - left)
    drawn = []
    for bar in bars:
        start = (bar.low - left) * scale
        drawn.append(DrawnBar(bar, start, -bar.low * scale, bar.high * scale))
    return drawn


@review_view()
def ranking_page(request: HttpRequest, review: Review) -> HttpResponse:
    template = "reviews/what_matters/ranking.html"
    if review.calculation != "ready":
        return review_page(request, review, template)
    measure = request.GET.get("measure", "")
    if measure not in MEASURES:
        measure = INDICATED
    ranking = what_matters.ranking(review, user_of(request), measure)
    context = {"ranking": ranking, "lines": ranking.lines, "measures": MEASURES, "measure_label": MEASURES[measure]}
    if line := _line_asked_for(request, list(ranking.lines)):
        context |= {"line": line, "present": ranking.present(line), "bars": _drawn(ranking.bars(line))}
    return review_page(request, review, template, context)


def _line_asked_for(request: HttpRequest, lines: list[str]) -> str:
    """The first, if the summary has no such line now."""
    asked = request.GET.get("line", TOTAL)
    return asked if asked in lines else next(iter(lines), "")


@review_view()
def steps_page(request: HttpRequest, review: Review) -> HttpResponse:
    template = "reviews/what_matters/steps.html"
    if review.calculation != "ready":
        return review_page(request, review, template)
    breakdowns = what_matters.breakdowns(review)
    context: dict[str, object] = {"lines": {key: breakdown.label for key, breakdown in breakdowns.items()}}
    if line := _line_asked_for(request, list(breakdowns)):
        breakdown = breakdowns[line]
        from_zero = Waterfall(0.0, breakdown.change, breakdown.steps)
        context |= {"line": line, "breakdown": breakdown, "stairs": stairs(from_zero)}
    return review_page(request, review, template, context)


@review_view()
def steps_chart(request: HttpRequest, review: Review) -> HttpResponse:
    from exhibits.render.charts import render_waterfall

    breakdown = what_matters.breakdowns(review).get(request.GET.get("line", TOTAL))
    if breakdown is None:
        raise Http404
    return HttpResponse(render_waterfall(breakdown.waterfall, breakdown.label), content_type="image/svg+xml")
