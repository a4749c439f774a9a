"""Scenarios: the page that sets them side by side, and the panel's way of adding to one."""

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse

from exhibits.figures.explain import label_of
from reviews.errors import ServiceError
from reviews.forms.selections import SelectionForm
from reviews.models import Review
from reviews.models.scenarios import AS_COMPUTED
from reviews.services.calculation import results
from reviews.services.scenarios import scenario_comparison, scenarios
from reviews.views.base import Refusal, edit, from_htmx, posted_ids, refused, review_page, review_view, saved
from reviews.views.inspector import inspection_of


@review_view("GET", "POST")
def scenario_list(request: HttpRequest, review: Review) -> HttpResponse:
    refusal = None
    if request.method == "POST":
        try:
            return saved(request, review, _act(request, review), "scenarios")
        except ServiceError as error:
            refusal = refused(request, review, error)
    return review_page(request, review, "reviews/scenarios/page.html", _context(request, review, refusal))


def _context(request: HttpRequest, review: Review, refusal: Refusal | None) -> dict[str, object]:
    if review.calculation != "ready":
        return {"refusal": refusal, "waiting": list(review.scenarios.current())}
    compared, result = scenario_comparison.side_by_side(review), results.shown(review)
    column = request.GET.get("change", "")
    addresses = dict.fromkeys(review.selections.current().values_list("figure", flat=True))
    return {
        "refusal": refusal,
        "compared": compared,
        "column": column if column in compared.columns else next(reversed(compared.columns), ""),
        "selected": [(address, label_of(result, address)) for address in addresses],
    }


def _act(request: HttpRequest, review: Review) -> str:
    """Carry out the button that was pressed, and say what was done."""
    posted, arguments = request.POST, edit(request, review)
    action = posted.get("action")
    if action == "create":
        return f"Scenario '{scenarios.create_scenario(**arguments, name=posted.get('name', ''))}' added."
    scenario_id = _posted_id(request, "scenario")
    if action == "adopt":
        scenarios.adopt_scenario(**arguments, scenario_id=scenario_id, reason=posted.get("reason", ""))
        return "Scenario adopted. Its selections and assumptions are now the review's."
    if action == "rename":
        scenarios.rename_scenario(**arguments, scenario_id=scenario_id, name=posted.get("name", ""))
        return "Scenario renamed."
    if action == "discard":
        scenarios.discard_scenario(**arguments, scenario_id=scenario_id)
        return "Scenario discarded."
    if action == "leave-out":
        departure = scenarios.Departure(posted.get("figure", ""), AS_COMPUTED)
        scenarios.add_departure(**arguments, scenario_id=scenario_id, departure=departure)
        return "The scenario now does without that selection."
    scenarios.remove_departure(**arguments, scenario_id=scenario_id, selection_id=_posted_id(request, "selection"))
    return "Selection removed from the scenario."


def _posted_id(request: HttpRequest, name: str) -> int:
    if not (ids := posted_ids(request, name)):
        raise BadRequest(f"The form has no '{name}'.")
    return ids[0]


@review_view("POST")
def add_selection(request: HttpRequest, review: Review) -> HttpResponse:
    """The selection form's other button. A selection that is only being tried needs no reason."""
    inspection = inspection_of(review, request.POST.get("figure", ""))
    form, refusal = SelectionForm(request.POST, figures=inspection.figures, for_preview=True), None
    if form.is_valid():
        try:
            name = add_to_scenario(request, review, scenarios.Departure(**form.selection.fields()))
            return saved(request, review, f"Added to '{name}'. The review's own figures are unchanged.", "scenarios")
        except ServiceError as error:
            refusal = refused(request, review, error)
    template = "reviews/inspector/selection_form.html" if from_htmx(request) else "reviews/new_selection.html"
    return review_page(request, review, template, {"inspection": inspection, "form": form, "refusal": refusal})


def add_to_scenario(request: HttpRequest, review: Review, departure: scenarios.Departure) -> str:
    if not request.POST.get("scenario"):
        return scenarios.create_scenario(**edit(request, review), departures=[departure]).name
    scenario_id = _posted_id(request, "scenario")
    return scenarios.add_departure(**edit(request, review), scenario_id=scenario_id, departure=departure).scenario.name
