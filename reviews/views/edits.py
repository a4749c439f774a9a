"""What the grid asks of the server: trying its staged edits, saving them, and undoing a save."""

from django.http import HttpRequest, JsonResponse

from reviews.errors import ServiceError, StaleEdit
from reviews.forms.staged_edits import BadEdit, read_edits
from reviews.models import Review
from reviews.services.calculation import results, runs
from reviews.services.retention.restoring import restore_version
from reviews.services.selections.edits import save_edits, try_edits
from reviews.views.base import SETTLE_SECONDS, edit, refused, review_view, seen_version


@review_view("POST")
def preview(request: HttpRequest, review: Review) -> JsonResponse:
    """The new text of each figure in `shown` that the edits move, and of each in `edited`, which a cap may hold."""
    try:
        after = try_edits(review, read_edits(review, request.POST.get("edits", "")))
    except ServiceError as error:
        return _refusal(request, review, error)
    before = results.shown(review) or after

    cells = {}
    edited = set(request.POST.get("edited", "").splitlines())
    for address in request.POST.get("shown", "").splitlines():
        old, new = before.figure(address), after.figure(address)
        if old is not None and new is not None and (old.text != new.text or address in edited):
            cells[address] = new.text

    effect = ""
    if before.overall is not None and after.overall is not None:
        effect = f"The overall change would be {after.overall.text}; it is {before.overall.text} now."
    known = {finding.message for finding in before.findings}
    warnings = [finding.message for finding in after.findings if finding.message not in known]
    return JsonResponse({"cells": cells, "effect": effect, "warnings": warnings})


@review_view("POST")
def save(request: HttpRequest, review: Review) -> JsonResponse:
    try:
        edits = read_edits(review, request.POST.get("edits", ""))
        changed = save_edits(**edit(request, review), edits=edits, reason=request.POST.get("reason", ""))
    except ServiceError as error:
        return _refusal(request, review, error)
    return _written(changed)


@review_view("POST")
def undo(request: HttpRequest, review: Review) -> JsonResponse:
    """Go back to the version before the one that is `undone`."""
    text = request.POST.get("undone", "")
    undone = int(text) if text.isdecimal() and len(text) < 10 else seen_version(request)
    try:
        changed = restore_version(**edit(request, review), version=undone - 1, reason=f"Undo of version {undone}.")
    except ServiceError as error:
        return _refusal(request, review, error)
    return _written(changed)


def _written(review: Review) -> JsonResponse:
    runs.wait(Review.objects.with_runs().get(pk=review.pk), seconds=SETTLE_SECONDS)
    return JsonResponse({"version": review.version})


def _refusal(request: HttpRequest, review: Review, error: ServiceError) -> JsonResponse:
    refusal = refused(request, review, error)
    changes = [f"{entry.event.actor}: {entry.action}, {entry.subject}." for entry in refusal.since]
    answer: dict[str, object] = {"error": " ".join([refusal.message, *changes])}
    if isinstance(error, StaleEdit):
        answer["version"] = review.version
    if isinstance(error, BadEdit):
        answer |= {"figure": error.figure, "maySpread": error.may_spread}
    return JsonResponse(answer)
