"""The preview of an upload, and the input files to download."""

from django.contrib import messages
from django.core.exceptions import BadRequest, ObjectDoesNotExist
from django.core.files.base import ContentFile, File
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe
from django_htmx.http import HttpResponseClientRefresh

import exhibits
from exhibits.intake import ReadOptions
from reviews.errors import ServiceError
from reviews.forms.uploads import posted_answers
from reviews.models import Review, Upload
from reviews.services.base import jobs
from reviews.services.base.validation import refusing_bad_input
from reviews.services.filing import input_files
from reviews.services.inputs import uploads
from reviews.views.base import SETTLE_SECONDS, Refusal, from_htmx, review_view, saved, user_of


def to_preview(
    request: HttpRequest,
    file: "File[bytes]",
    review: Review | None = None,
    table: str = "",
    reason: str = "",
) -> HttpResponse:
    """Answer a form that has sent a file: go to its preview."""
    review_id, filename = review.pk if review else None, file.name or ""
    answers = {table: ReadOptions(merge=True)} if table and request.POST.get("merge") else {}
    return _open(
        uploads.send(
            actor=user_of(request),
            file=file,
            filename=filename,
            review_id=review_id,
            table=table,
            answers=answers,
            reason=reason,
        )
    )


def _open(upload: Upload) -> HttpResponse:
    jobs.wait(upload, seconds=SETTLE_SECONDS)
    return redirect("upload", upload.pk)


@review_view("POST")
def paste(request: HttpRequest, review: Review, name: str) -> HttpResponse:
    text = request.POST.get("cells", "")  # untrimmed: a leading tab is a triangle's empty corner
    return to_preview(request, ContentFile(text.encode(errors="replace"), "pasted.tsv"), review, name)


@require_http_methods(["GET", "HEAD", "POST"])
def preview(request: HttpRequest, upload_id: int) -> HttpResponse:
    upload, refusal = get_object_or_404(uploads.visible_to(user_of(request)), pk=upload_id), None
    if from_htmx(request) and request.method != "POST":
        if upload.finished:
            return HttpResponseClientRefresh()
        return render(request, "reviews/uploads/progress.html", {"upload": upload})
    if request.method == "POST":
        try:
            return _act(request, upload)
        except ServiceError as error:
            refusal = Refusal(error.message, error.findings)
        except ObjectDoesNotExist as error:
            raise Http404 from error
    review = Review.objects.with_runs().get(pk=upload.review_id) if upload.review_id else None
    context = {
        "base": "reviews/review_base.html" if review else "reviews/base.html",
        "review": review,
        "upload": upload,
        "preview": upload.preview,
        "behind": review is not None and uploads.is_behind(upload, review),
        "reason": request.POST.get("reason", upload.reason),
        "refusal": refusal,
    }
    return render(request, "reviews/uploads/preview.html", context)


def _act(request: HttpRequest, upload: Upload) -> HttpResponse:
    """Discard, read again or accept. What is accepted is always what was on view, so a changed answer reads again."""
    actor, action, review = user_of(request), request.POST.get("action"), upload.review
    if action == "discard":
        uploads.discard(upload_id=upload.pk, actor=actor)
        messages.success(request, "Discarded. Nothing was stored.")
        return redirect("tables", review.pk) if review else redirect("new-review")
    if action not in ("accept", "read"):
        raise BadRequest("The form has no usable 'action'.")
    with refusing_bad_input():
        answers = posted_answers(upload, request.POST.dict())
    reason = request.POST.get("reason", "")
    if action == "read" or answers != uploads.answers_of(upload):
        if action == "accept":
            messages.success(request, "The file was read again with your answers. Nothing is stored yet.")
        return _open(uploads.read_again(upload_id=upload.pk, actor=actor, answers=answers, reason=reason))
    # The service refuses if what the upload replaces has changed; other changes to the review do not concern it.
    review = uploads.accept(
        upload_id=upload.pk, actor=actor, seen_version=review.version if review else 0, reason=reason
    )
    if upload.table:
        return saved(request, review, f"Uploaded {upload.filename}.", "tables")
    return saved(request, review, f"Imported {upload.filename}.", "review")


@review_view()
def download_inputs(request: HttpRequest, review: Review, extension: str) -> FileResponse:
    return input_files.filled(review, extension)


@require_safe
def blank_workbook(request: HttpRequest, name: str) -> FileResponse:
    try:
        return input_files.blank(exhibits.review_type(name), request.GET.get("parts", ""))
    except exhibits.InputError as error:
        raise Http404 from error
