"""The list of batches, making one, and a batch's table of states."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_http_methods, require_safe

from reviews.errors import ServiceError, StaleEdit
from reviews.forms.batches import BatchTitleForm, BatchZipForm
from reviews.models import Batch
from reviews.services.audit_trail.text import plain_entry
from reviews.services.base.validation import require_editor
from reviews.services.batches import batches
from reviews.services.batches import exports as batch_exports
from reviews.services.batches import status as batch_status
from reviews.services.batches import steps as batch_steps
from reviews.services.filing import exports
from reviews.views.base import Refusal, View, from_htmx, posted_ids, record_view, seen_version, user_of

ROWS_A_PAGE = 50
EXPORTS_LISTED = 5


def batch_view(*, writes: bool = False, viewers_may_post: bool = False) -> Callable[[View], View]:
    """Give a view the batch of its route's ``<int:pk>``, if the user may see it."""
    return record_view(
        lambda user, pk: Batch.objects.visible_to(user).select_related("owner").get(pk=pk),
        ("GET", "POST") if writes else ("GET",),
        viewers_may_post,
    )


def batch_page(request: HttpRequest, batch: Batch, template: str, context: dict[str, Any]) -> HttpResponse:
    shared = {"batch": batch, "manages": batch.can_be_managed_by(user_of(request))}
    return render(request, f"reviews/batches/{template}.html", shared | context)


def edit(request: HttpRequest, batch: Batch) -> dict[str, Any]:
    return {"batch_id": batch.pk, "actor": user_of(request), "seen_version": seen_version(request)}


def saved(request: HttpRequest, batch: Batch, message: str, url_name: str = "batch") -> HttpResponse:
    messages.success(request, message)
    return redirect(url_name, batch.pk)


def refused(error: ServiceError) -> Refusal:
    return Refusal(error.message, error.findings, stale=isinstance(error, StaleEdit))


@require_safe
def batch_list(request: HttpRequest) -> HttpResponse:
    page = Paginator(batch_status.listed(user_of(request)), ROWS_A_PAGE).get_page(request.GET.get("page"))
    return render(request, "reviews/batches/list.html", {"page": page})


@require_http_methods(["GET", "HEAD", "POST"])
def new_batch(request: HttpRequest) -> HttpResponse:
    """From a zip or from reviews, as the posted `start` says."""
    actor, start, refusal = user_of(request), request.POST.get("start"), None
    require_editor(actor)
    form, chosen = BatchTitleForm(request.POST if start == "reviews" else None), posted_ids(request, "review")
    upload = BatchZipForm(request.POST, request.FILES) if start == "file" else BatchZipForm()
    try:
        if form.is_valid():
            batch = batches.create_batch(actor=actor, review_ids=chosen, **form.cleaned_data)
            return saved(request, batch, "Created. Now share its multistate tables.")
        if upload.is_valid():
            file = upload.cleaned_data["file"]
            return saved(request, batches.import_batch(actor=actor, file=file, filename=file.name), "Created.")
    except ServiceError as error:
        refusal = refused(error)
    context = {"form": form, "upload": upload, "refusal": refusal, "chosen": chosen}
    return render(request, "reviews/batches/new.html", context | {"candidates": batches.candidates(actor)})


@batch_view(writes=True)
def states(request: HttpRequest, batch: Batch) -> HttpResponse:
    """What is posted here recalculates the batch."""
    refusal = None
    if request.method == "POST":
        try:
            prefer_shared, reason = "prefer_shared" in request.POST, request.POST.get("reason", "")
            count = batch_steps.recalculate(**edit(request, batch), prefer_shared=prefer_shared, reason=reason)
            sent = f"{count} review{pluralize(count)} sent to be calculated."
            return saved(request, batch, sent if count else "There is nothing to recalculate.")
        except ServiceError as error:
            refusal = refused(error)
    overview = batch_status.overview(batch, user_of(request))
    if from_htmx(request) and request.GET.get("seen") == overview.stamp:
        return HttpResponse(status=204)
    return batch_page(request, batch, "states", {"overview": overview, "refusal": refusal})


@batch_view(writes=True, viewers_may_post=True)
def export_list(request: HttpRequest, batch: Batch) -> HttpResponse:
    actor, refusal = user_of(request), None
    if request.method == "POST":
        try:
            batch_exports.request_export(batch_id=batch.pk, actor=actor, formats=request.POST.getlist("format"))
            return redirect("batch-exports", batch.pk)
        except ServiceError as error:
            refusal = refused(error)
    made = [batch_exports.contents(each, actor) for each in batch.exports.filter(requested_by=actor)[:EXPORTS_LISTED]]
    context = {"formats": exports.FORMATS, "made": made, "busy": not all(each.finished for each in made)}
    return batch_page(request, batch, "exports", context | {"refusal": refusal})


@batch_view()
def download(request: HttpRequest, batch: Batch, export_id: int) -> FileResponse:
    return batch_exports.download(batch.exports.get(pk=export_id, requested_by=user_of(request)), user_of(request))


@batch_view()
def trail(request: HttpRequest, batch: Batch) -> HttpResponse:
    page = Paginator(batches.events(batch), ROWS_A_PAGE).get_page(request.GET.get("page"))
    return batch_page(request, batch, "audit", {"page": page, "history": [plain_entry(event) for event in page]})
