"""The page on which checks are accepted."""

from django.http import HttpRequest, HttpResponse

from reviews.errors import ServiceError
from reviews.models import Review
from reviews.services.selections import checks
from reviews.views.base import edit, refused, review_page, review_view, saved, user_of


@review_view("GET", "POST")
def checks_page(request: HttpRequest, review: Review) -> HttpResponse:
    refusal = None
    if request.method == "POST":
        try:
            return _take_step(request, review)
        except ServiceError as error:
            refusal = refused(request, review, error)
    context = {
        "found": checks.of(review),
        "refusal": refusal,
        "ticked": request.POST.getlist("check"),
        "editable": user_of(request).can_edit and review.calculation == "ready" and not review.is_signed_off,
    }
    return review_page(request, review, "reviews/sign_off/checks.html", context)


def _take_step(request: HttpRequest, review: Review) -> HttpResponse:
    write = edit(request, review)
    if key := request.POST.get("reopen"):
        checks.reopen_checks(**write, keys=[key])
        return saved(request, review, "Check reopened.", "checks")
    checks.accept_checks(**write, keys=request.POST.getlist("check"), reason=request.POST.get("reason", ""))
    return saved(request, review, "Accepted.", "checks")
