"""Adding and removing the optional parts of a review."""

from django.http import HttpRequest, HttpResponse

from reviews.errors import ServiceError
from reviews.models import Review
from reviews.services.inputs import optional_parts
from reviews.views.base import edit, refused, review_page, review_view, saved, type_of


@review_view("GET", "POST")
def part_list(request: HttpRequest, review: Review) -> HttpResponse:
    refusal = None
    if request.method == "POST":
        try:
            return _add_or_remove(request, review)
        except ServiceError as error:
            refusal = refused(request, review, error)
    kind = type_of(review)
    rows = []
    for state in optional_parts.states(review):
        tables = [kind.table(name) for name in state.part.tables]
        assumptions = [kind.assumption(name) for name in state.part.assumptions]
        rows.append({"state": state, "tables": tables, "assumptions": assumptions})
    return review_page(request, review, "reviews/optional_parts.html", {"rows": rows, "refusal": refusal})


def _add_or_remove(request: HttpRequest, review: Review) -> HttpResponse:
    if "remove" in request.POST:
        optional_parts.remove_part(**edit(request, review), name=request.POST["remove"])
        return saved(request, review, "The part was removed.", "parts")
    name = request.POST.get("add", "")
    optional_parts.add_part(**edit(request, review), name=name)
    back = request.POST.get("back", "")
    message = f"Added “{type_of(review).part(name).title}”."
    return saved(request, review, message, back if back in ("tables", "assumptions") else "parts")
