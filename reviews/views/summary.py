"""A review's first page, its state, and its details."""

from django.http import HttpRequest, HttpResponse

from exhibits.figures.contents import summaries
from reviews.errors import ServiceError
from reviews.forms.details import DetailsForm
from reviews.models import Review
from reviews.services.calculation import results
from reviews.services.inputs import review_details, tables
from reviews.services.next_review import checklist
from reviews.services.selections import checks, confirmations
from reviews.views.base import edit, refused, review_page, review_view, saved, type_of
from reviews.views.exhibit_table import table_of
from reviews.views.inspector import inspected


@review_view()
def summary(request: HttpRequest, review: Review) -> HttpResponse:
    result = results.shown(review)
    if result is None:
        present = tables.current_tables(review)
        missing = [spec for spec in type_of(review).tables if spec.required and spec.name not in present]
        return review_page(request, review, "reviews/start.html", {"present": present, "missing": missing})
    shown = summaries(result)
    acceptances = checks.acceptances_of(review)
    context = {
        "exhibit_table": table_of(request, review, shown[0]) if shown else None,
        "other_summaries": shown[1:],
        "findings": results.findings(review),
        "found": checks.of(review, acceptances),
        "to_confirm": [each for each in confirmations.statuses(review) if each.state == "to-confirm"],
        "open_comments": review.comments.filter(resolved_at=None).count(),
        "judgments": checklist.tally(checklist.of(review, acceptances)),
        "panel": inspected(request, review),
    }
    return review_page(request, review, "reviews/summary.html", context)


@review_view()
def state(request: HttpRequest, review: Review) -> HttpResponse:
    """The heading and banner alone. Open pages ask for it, to learn that their figures are no longer current."""
    return review_page(request, review, "reviews/parts/state.html")


@review_view("POST")
def recalculate(request: HttpRequest, review: Review) -> HttpResponse:
    review_details.recalculate(**edit(request, review))
    return saved(request, review, "Sent to be calculated again.", "review")


@review_view("GET", "POST")
def edit_details(request: HttpRequest, review: Review) -> HttpResponse:
    stored = {name: getattr(review, name) for name in (*review_details.TEXTS, "archived")}
    form, refusal = DetailsForm(request.POST or None, initial=stored), None
    if form.is_valid():
        try:
            review_details.edit_details(**edit(request, review), **form.cleaned_data)
            return saved(request, review, "Details saved.", "details")
        except ServiceError as error:
            refusal = refused(request, review, error)
    return review_page(request, review, "reviews/details.html", {"form": form, "refusal": refusal})
