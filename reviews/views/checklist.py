"""The checklist of judgments, on which they are accepted as computed."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse

from reviews.errors import ServiceError
from reviews.models import Review
from reviews.services.next_review import checklist
from reviews.views.base import edit, refused, review_page, review_view, saved, user_of

STATES = {"": "All", "open": "Open", "accepted": "Accepted", "selected": "Selected"}


@review_view("GET", "POST")
def checklist_page(request: HttpRequest, review: Review) -> HttpResponse:
    """Ranking takes seconds on a large review, so the page comes first and asks for its list with `ranked`."""
    refusal = None
    if request.method == "POST":
        try:
            response = saved(request, review, record(request, review), "checklist")
            return keeping_query(request, response)
        except ServiceError as error:
            refusal = refused(request, review, error)
    is_ready = review.calculation == "ready"
    is_ranked = is_ready and ("ranked" in request.GET or refusal is not None)
    statuses = checklist.ranked(review, user_of(request)) if is_ranked else checklist.of(review)
    state = request.GET.get("state", "")
    if state not in STATES:
        state = ""
    context = {
        "statuses": [status for status in statuses if state in ("", status.state)],
        "tally": checklist.tally(statuses),
        "states": STATES,
        "state": state,
        "is_ranked": is_ranked,
        "to_rank": is_ready and not is_ranked,
        "refusal": refusal,
    }
    return review_page(request, review, "reviews/guide/checklist.html", context | form_context(request, review))


def record(request: HttpRequest, review: Review) -> str:
    """Carry out what ``reviews/guide/judgments.html`` has posted, and say what was done."""
    write = edit(request, review)
    if key := request.POST.get("reopen"):
        checklist.reopen(**write, keys=[key])
        return "Judgment reopened."
    checklist.accept(**write, keys=request.POST.getlist("judgment"), reason=request.POST.get("reason", ""))
    return "Accepted as computed."


def form_context(request: HttpRequest, review: Review) -> dict[str, object]:
    return {
        "ticked": request.POST.getlist("judgment"),
        "editable": user_of(request).can_edit and review.calculation == "ready" and not review.is_signed_off,
    }


def keeping_query(request: HttpRequest, response: HttpResponse) -> HttpResponse:
    """Lead back to the same view of the page."""
    if request.GET and "Location" in response:
        response["Location"] += f"?{urlencode(request.GET.dict())}"
    return response
