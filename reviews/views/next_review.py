"""Starting the next review, and settling what came over with it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from exhibits.inputs.assumption_spec import ALL
from reviews.errors import ServiceError
from reviews.forms.assumptions import to_words
from reviews.forms.next_review import MoveForm, NextReviewForm
from reviews.models import Review
from reviews.services.audit_trail.text import Wording
from reviews.services.base.validation import require_editor
from reviews.services.calculation import results, runs
from reviews.services.next_review import proposals, roll_forward
from reviews.views.base import (
    SETTLE_SECONDS,
    edit,
    posted_ids,
    refused,
    review_page,
    review_view,
    saved,
    type_of,
    user_of,
)

_ORDER = ("gone", "look", "fits", "waiting")


@review_view("GET", "POST")
def start(request: HttpRequest, review: Review) -> HttpResponse:
    """The query says how far the new review is, so the plan on view is always the one that is posted."""
    require_editor(user_of(request))
    move = MoveForm({"years": 1, "state": review.state} | request.GET.dict())
    if not move.is_valid() or "ask" in request.GET:
        return review_page(request, review, "reviews/prior_review/next.html", {"move": move})
    plan = roll_forward.plan(review, **move.cleaned_data)
    form, refusal = NextReviewForm(request.POST or None, plan), None
    if form.is_valid():
        given = form.cleaned_data
        try:
            new = roll_forward.carry_over(
                **edit(request, review),
                **move.cleaned_data,
                title=given["title"],
                table_names=given["tables"],
                values=form.values,
                same_members=given["same_members"],
            )
        except ServiceError as error:
            refusal = refused(request, review, error)
        else:
            runs.wait(new, seconds=SETTLE_SECONDS)
            messages.success(request, "Review created.")
            return redirect("review", new.pk)
    wording = Wording(review, results.shown(review))
    dates = [
        (_label(moved.spec.label, moved.key, wording), to_words(moved.spec, moved.old), moved, field)
        for moved, field in form.moved
    ]
    context = {"plan": plan, "form": form, "dates": dates, "refusal": refusal}
    return review_page(request, review, "reviews/prior_review/next.html", context)


def _label(label: str, key: str, wording: Wording) -> str:
    return label if key == ALL else f"{label}, for {wording.key_label(key)}"


@review_view("GET", "POST")
def carried_over(request: HttpRequest, review: Review) -> HttpResponse:
    refusal = None
    if request.method == "POST":
        try:
            return saved(request, review, _decide(request, review), "carried-over")
        except ServiceError as error:
            refusal = refused(request, review, error)
    offers, unchecked = proposals.offers(review, user_of(request)), roll_forward.unchecked(review)
    undecided = [offer for offer in offers if offer.proposal.is_current]
    kind, wording = type_of(review), Wording(review, results.shown(review))
    specs = [(kind.assumption(row.name), row) for row in unchecked.assumptions]
    specs.sort(key=lambda pair: kind.assumptions.index(pair[0]))
    context = {
        "refusal": refusal,
        "undecided": sorted(undecided, key=lambda offer: _ORDER.index(offer.state)),
        "decided": [offer for offer in offers if not offer.proposal.is_current],
        "fitting": [offer.proposal.pk for offer in offers if offer.state == "fits"],
        "ticked": posted_ids(request, "proposal"),
        "unchecked": unchecked,
        "assumptions": [
            (spec.name, _label(spec.label, row.key, wording), to_words(spec, row.value)) for spec, row in specs
        ],
    }
    return review_page(request, review, "reviews/prior_review/carried_over.html", context)


def _decide(request: HttpRequest, review: Review) -> str:
    """Carry out the button that was pressed. One on a row names its proposal; the others act on those ticked."""
    posted, arguments = request.POST, edit(request, review)
    reason = posted.get("reason", "")
    if posted.get("action") == "checked":
        roll_forward.mark_checked(**arguments, reason=reason)
        return "Marked as checked."
    on_a_row = next((name for name in ("accept", "later", "decline") if name in posted), "")
    action, ids = on_a_row or posted.get("action"), posted_ids(request, on_a_row or "proposal")
    what = "Proposal" if len(ids) == 1 else f"{len(ids)} proposals"
    if action in ("accept", "later"):
        proposals.accept_proposals(**arguments, proposal_ids=ids, later=action == "later", reason=reason)
        return f"{what} accepted."
    proposals.decline_proposals(**arguments, proposal_ids=ids if action == "decline" else [], reason=reason)
    return f"{what} declined."
