"""One scenario: the assumptions that it varies, and each of its exhibits with the differences marked."""

from dataclasses import replace
from html import escape

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse

from exhibits import Figure
from exhibits.figures.exhibit import Column
from exhibits.figures.layout import Cell
from exhibits.inputs.assumption_spec import ALL
from reviews.errors import NotReady, Refused, ServiceError
from reviews.forms.assumptions import from_text
from reviews.models import Review, Scenario
from reviews.services.base.validation import refusing_bad_input
from reviews.services.calculation import results, snapshots
from reviews.services.inputs import optional_parts
from reviews.services.scenarios import scenario_comparison, scenario_exhibits, scenarios
from reviews.services.scenarios.scenario_exhibits import ComparedExhibit
from reviews.views.base import edit, refused, review_page, review_view, saved, type_of
from reviews.views.exhibit_table import ExhibitTable, Heading


class ScenarioTable(ExhibitTable):
    """Its cells do not open the panel, which explains the review's own figures."""

    read_only = True

    def __init__(self, compared: ComparedExhibit, *, query: str, page: str) -> None:
        self._differences = compared.differences
        super().__init__(compared.exhibit, query=query, page=page)

    def _heading(self, place: int, column: Column) -> Heading:
        return replace(super()._heading(place, column), address="")

    def _cell(self, cell: Cell, place: tuple[str, str]) -> str:
        classes = [] if isinstance(cell, Figure) else ["text"]
        shown = _shown(cell)
        if place in self._differences:
            classes.append("differs")
            own = _shown(self._differences[place]) or "blank"
            shown = f'<s><span class="unseen">the review has </span>{own}</s> <strong>{shown}</strong>'
        return f'<td class="{" ".join(classes)}">{shown}</td>'


def _shown(cell: Cell) -> str:
    if not isinstance(cell, Figure):
        return escape(cell or "")
    return f"{cell.text} (excluded)" if cell.excluded else cell.text


@review_view("GET", "POST")
def scenario_page(request: HttpRequest, review: Review, scenario_id: int) -> HttpResponse:
    scenario, refusal = review.scenarios.current().get(pk=scenario_id), None
    if request.method == "POST":
        try:
            return saved(request, review, _vary(request, review, scenario), "scenario", str(scenario.pk))
        except ServiceError as error:
            refusal = refused(request, review, error)
    kind = type_of(review).showing(optional_parts.names_shown(optional_parts.states(review)))
    stored = snapshots.assumptions_of(review)
    varied = list(scenario.assumptions.current())
    context: dict[str, object] = {
        "scenario": scenario,
        "refusal": refusal,
        "varied": scenario_comparison.assumption_differences(review, results.shown(review), stored, [varied]),
        "assumptions": sorted(kind.assumptions, key=lambda spec: (spec.group, spec.label)),
        "keys": dict.fromkeys([ALL, *stored]),
    }
    try:
        compared = scenario_exhibits.whole_scenario(review, scenario).all_compared()
    except NotReady as error:
        context["problem"] = error.message
    else:
        context["differing"] = [each for each in compared if each.differences]
        context["alike"] = [each for each in compared if not each.differences]
    return review_page(request, review, "reviews/scenarios/one.html", context)


def _vary(request: HttpRequest, review: Review, scenario: Scenario) -> str:
    """Carry out the button that was pressed, and say what was done."""
    key, name = request.POST.get("key", "").strip() or ALL, request.POST.get("name", "")
    if request.POST.get("action") == "follow":
        scenarios.follow_assumption(**edit(request, review), scenario_id=scenario.pk, key=key, name=name)
        return "The scenario has the review's assumption again."
    with refusing_bad_input():
        spec = type_of(review).assumption(name)
    try:
        value = from_text(spec, request.POST.get("value", "").strip())
    except ValidationError as error:
        raise Refused(f"{spec.label}: {error.messages[0]}") from None
    scenarios.vary_assumptions(**edit(request, review), scenario_id=scenario.pk, values={key: {name: value}})
    return "Assumption varied. The review's own figures are unchanged."


@review_view()
def exhibit_page(request: HttpRequest, review: Review, scenario_id: int, name: str) -> HttpResponse:
    scenario = review.scenarios.current().get(pk=scenario_id)
    whole = scenario_exhibits.whole_scenario(review, scenario)
    if name not in whole.result.exhibits:
        raise Http404
    compared = whole.compared(name)
    context = {
        "scenario": scenario,
        "compared": compared,
        "exhibit_table": ScenarioTable(compared, query=request.GET.get("rows", ""), page=request.GET.get("page", "")),
        "in_review": name in whole.review_result.exhibits,
        "only_in_review": sum(place not in compared.exhibit.cells for place in compared.differences),
    }
    return review_page(request, review, "reviews/scenarios/exhibit.html", context)
