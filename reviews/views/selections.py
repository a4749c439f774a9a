"""Selections: the list of them, and previewing, adding, withdrawing and confirming one."""

from collections.abc import Callable
from dataclasses import dataclass

from django.http import HttpRequest, HttpResponse

from exhibits import Figure, Result
from exhibits.figures.explain import figures_at, format_of, label_of
from exhibits.figures.formats import Format
from exhibits.figures.formula_text import selection_text
from reviews.errors import ServiceError
from reviews.forms.selections import SelectionForm
from reviews.models import Review
from reviews.services.calculation import results
from reviews.services.selections import confirmations, previews, selections
from reviews.views.base import Refusal, edit, from_htmx, posted_ids, refused, review_page, review_view, saved
from reviews.views.inspector import inspection_of

_FIRST = ("error", "to-confirm")


@dataclass(frozen=True)
class Listed:
    status: confirmations.SelectionStatus
    label: str
    figures: list[Figure]
    format: Format
    text: str

    @property
    def moved(self) -> int:
        return sum(figure.moved for figure in self.figures)


def _listed(status: confirmations.SelectionStatus, result: Result | None) -> Listed:
    address = status.selection.figure
    format = format_of(result, address)
    text = selection_text(status.selection.describe(), format, result.exhibits if result else {})
    return Listed(status, label_of(result, address), figures_at(result, address) if result else [], format, text)


def _list_page(request: HttpRequest, review: Review, refusal: Refusal | None = None) -> HttpResponse:
    result = results.shown(review)
    rows = [_listed(status, result) for status in confirmations.statuses(review)]
    context = {
        "rows": sorted(rows, key=lambda row: row.status.state not in _FIRST),
        "to_confirm": [row.status.selection.pk for row in rows if row.status.state == "to-confirm"],
        "errors": sum(row.status.state == "error" for row in rows),
        "ticked": posted_ids(request, "selection"),
        "refusal": refusal,
    }
    return review_page(request, review, "reviews/selections.html", context)


@review_view()
def selection_list(request: HttpRequest, review: Review) -> HttpResponse:
    return _list_page(request, review)


@review_view("GET", "POST")
def add(request: HttpRequest, review: Review) -> HttpResponse:
    """The panel posts here. As a page of its own it takes any address, for when the review has no figures to click."""
    inspection = inspection_of(review, (request.POST or request.GET).get("figure", ""))
    posted = request.method == "POST"
    form, refusal = SelectionForm(request.POST, figures=inspection.figures) if posted else inspection.blank_form(), None
    if form.is_valid():
        replacing = [old.pk for old in form.superseded(review.selections.current())]
        try:
            selections.add_selections(**edit(request, review), selections=[form.selection], replacing=replacing)
            return saved(request, review, "Selection saved.", "selections")
        except ServiceError as error:
            refusal = refused(request, review, error)
    template = "reviews/inspector/selection_form.html" if from_htmx(request) else "reviews/new_selection.html"
    return review_page(request, review, template, {"inspection": inspection, "form": form, "refusal": refusal})


@review_view("POST")
def preview(request: HttpRequest, review: Review) -> HttpResponse:
    return preview_of(request, review)


def preview_of(request: HttpRequest, review: Review) -> HttpResponse:
    """What the posted selection would do."""
    figures = inspection_of(review, request.POST.get("figure", "")).figures
    form = SelectionForm(request.POST, figures=figures, for_preview=True)
    context: dict[str, object] = {"form": form}
    if form.is_valid():
        superseded = form.superseded(review.selections.current())
        try:
            shown = previews.preview_selection(
                review=review, selection=form.selection, replacing=[old.pk for old in superseded]
            )
        except ServiceError as error:
            context["refusal"] = Refusal(error.message)
        else:
            moved = sum(shift.moves for shift in shown.figures)
            columns = {
                key: label
                for key, label in previews.CHANGES.items()
                if any(key in line.changes for line in shown.lines)
            }
            context |= {"preview": shown, "columns": columns, "moved": moved, "superseded": superseded}
    return review_page(request, review, "reviews/inspector/preview.html", context)


@review_view("POST")
def withdraw(request: HttpRequest, review: Review) -> HttpResponse:
    return _act(request, review, selections.withdraw_selections, "withdrawn")


@review_view("POST")
def confirm(request: HttpRequest, review: Review) -> HttpResponse:
    return _act(request, review, confirmations.confirm_selections, "confirmed")


def _act(request: HttpRequest, review: Review, service: Callable[..., Review], done: str) -> HttpResponse:
    ids, refusal = posted_ids(request, "selection"), Refusal("No selection is ticked. Tick one or more first.")
    if ids:
        try:
            service(**edit(request, review), selection_ids=ids, reason=request.POST.get("reason", ""))
            what = "Selection" if len(ids) == 1 else f"{len(ids)} selections"
            return saved(request, review, f"{what} {done}.", "selections")
        except ServiceError as error:
            refusal = refused(request, review, error)
    if not from_htmx(request):
        return _list_page(request, review, refusal)
    context = {"inspection": inspection_of(review, request.POST.get("figure", "")), "refusal": refusal}
    return review_page(request, review, "reviews/inspector/in_force.html", context)
