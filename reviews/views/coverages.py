"""A coverage's page: its steps from the data to the filed change, with the judgments at each."""

from dataclasses import dataclass

from django.http import Http404, HttpRequest, HttpResponse

from exhibits import Exhibit, Figure, Result
from exhibits.figures.contents import WHOLE_REVIEW, by_coverage, summaries
from exhibits.figures.exhibit import Step
from exhibits.guide.coverages import Walk, coverage_of_lines, name_of, walk
from reviews.errors import ServiceError
from reviews.models import Review
from reviews.services.calculation import results
from reviews.services.next_review import checklist
from reviews.views.base import refused, review_page, review_view, saved
from reviews.views.checklist import form_context, keeping_query, record


@dataclass(frozen=True)
class Stage:
    step: Step
    own: list[Exhibit]
    shared: list[Exhibit]
    """Those of the whole review that the coverage reads."""
    statuses: list[checklist.Status]


@review_view("GET", "POST")
def coverage_page(request: HttpRequest, review: Review) -> HttpResponse:
    """The coverage is named in the query, since its name is the analyst's own text."""
    refusal = None
    if request.method == "POST":
        try:
            return keeping_query(request, saved(request, review, record(request, review), "coverage"))
        except ServiceError as error:
            refusal = refused(request, review, error)
    result = results.shown(review)
    names = [coverage.name for coverage in by_coverage(result)] if result else []
    name = request.GET.get("name", WHOLE_REVIEW)
    if result is None or name not in names:
        raise Http404
    way = walk(result, name)
    stages = _stages(way, name, checklist.of(review))
    place = names.index(name)
    context = {
        "coverage": name,
        "stages": stages,
        "rests_on": way.rests_on,
        "lines": _lines(result, name),
        "tally": checklist.tally(status for stage in stages for status in stage.statuses),
        "previous": names[place - 1] if place else "",
        "next": names[place + 1] if place + 1 < len(names) else "",
        "refusal": refusal,
    }
    return review_page(request, review, "reviews/guide/coverage.html", context | form_context(request, review))


def _stages(way: Walk, coverage: str, statuses: list[checklist.Status]) -> list[Stage]:
    stages = []
    for step, exhibits in way.steps.items():
        names = {exhibit.name for exhibit in exhibits}
        here = [status for status in statuses if status.item.exhibit in names]
        stage = Stage(
            step,
            own=[exhibit for exhibit in exhibits if name_of(exhibit) == coverage],
            shared=[exhibit for exhibit in exhibits if name_of(exhibit) != coverage],
            statuses=[status for status in here if not way.addresses.isdisjoint(status.item.figures)],
        )
        stages.append(stage)
    return stages


def _lines(result: Result, coverage: str) -> list[tuple[str, list[tuple[str, Figure]]]]:
    """The coverage's lines of the summaries: each one's label, and its figures under their headings."""
    lines = []
    for summary in summaries(result):
        for row, name in coverage_of_lines(result, summary).items():
            if name != coverage:
                continue
            figures = []
            for column in summary.columns.values():
                figure = summary[row].get(column.key)
                if figure is not None and not figure.blank and not column.helper:
                    figures.append((column.label, figure))
            lines.append((summary.rows[row].label, figures))
    return lines
